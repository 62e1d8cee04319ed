"""From stress histories to cycles."""
