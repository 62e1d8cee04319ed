"""A steel deck plate on ribs and cross-beams."""
