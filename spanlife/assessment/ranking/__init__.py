"""The ranking of all the welds that are found on a model's shells, under any loading."""
