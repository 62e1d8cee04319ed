"""The welds of a shell model: where its plates meet, and the stress that the shells give there."""
