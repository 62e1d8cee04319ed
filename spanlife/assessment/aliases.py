"""The bridge's own name for a weld that is assessed under another, such as "centre"."""

from models import Bridge


def alias_of(name: str, place: object, bridge: Bridge) -> str:
    """The end of the weld's description; empty if it goes by its own name."""
    for welds in (bridge.welds, bridge.nominal_welds):
        for own, other in welds.items():
            if other is place and own != name:
                return f"; it is the bridge's weld “{own}”"
    return ""
