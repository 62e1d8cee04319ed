"""The analyses of reinforced concrete sections."""
