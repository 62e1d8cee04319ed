"""A detail in solids: its mesh, its surface, its weld toes and where it stands."""
