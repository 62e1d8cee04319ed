"""Solving a solid under the motion of its cut, and checking that cut."""
