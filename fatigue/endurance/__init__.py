"""From cycles to damage and life."""
