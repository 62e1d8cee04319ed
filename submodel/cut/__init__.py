"""The cut boundary: where a solid ends in the global model, and what each of its nodes follows."""
