"""The rules for steel details, one module a design code."""
