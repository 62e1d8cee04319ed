"""A half-through bridge: the deck hangs low between two plate girders."""
