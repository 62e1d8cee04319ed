"""Vehicles, the lanes that they follow, and the loads that they put on a mesh."""
