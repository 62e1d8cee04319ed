"""A through truss with an open railway floor."""
