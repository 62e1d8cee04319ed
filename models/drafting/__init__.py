"""Plates, ribs and members in; a conforming model of shells and beams out. The templates are drawn with it."""
