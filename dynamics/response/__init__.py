"""A bridge's response to traffic: influence lines, passages and sweeps."""
