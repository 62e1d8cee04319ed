"""The stress that is counted at a weld: hot-spot, notch or nominal."""
