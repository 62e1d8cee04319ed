"""What lies and runs on a deck: added mass and lanes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from dynamics.traffic.spreading import Spread
from fem.errors import ModelError
from models.drafting.checks import COORDINATE, check_fields, require_finite, require_fit


@dataclass(frozen=True)
class DeckMass:
    """Ballast, surfacing or fittings on a strip of the deck. It moves vertically only.

    Args:
        start: The x of the strip's first edge, in m.
        end: That of its other edge, in m.
        mass_per_area: The mass on the strip, in kg/m².
    """

    start: float = field(metadata=COORDINATE)
    end: float = field(metadata=COORDINATE)
    mass_per_area: float = field(metadata={"key": "mass", "unit": "kg_per_m2"})

    def __post_init__(self) -> None:
        require_finite("DeckMass.start", self.start)
        require_finite("DeckMass.end", self.end)
        check_fields(self, lengths="mass_per_area")
        if self.end <= self.start:
            raise ModelError(f"{self} must end at a greater x than it starts")


@dataclass(frozen=True)
class DeckLane:
    """A track or a road lane of a template, which runs towards +z.

    Args:
        name: What traffic calls it.
        offset: The x of its centre line, in m.
        gauge: Between its two rails or wheel lines, in m.
        spread: `Track`, `Sleepers`, `Ballast` or `Tyres`. Without one, wheels are point loads.
    """

    name: str
    offset: float
    gauge: float
    spread: Spread | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require_finite("DeckLane.offset", self.offset)
        check_fields(self, lengths="gauge")

    @property
    def lines(self) -> tuple[float, float]:
        return self.offset - self.gauge / 2, self.offset + self.gauge / 2


def require_on_deck(lanes: Sequence[DeckLane], masses: Sequence[DeckMass], left: float, right: float) -> None:
    """A template's `lanes` and `added_mass` must lie between x = `left` and `right`."""
    names = [lane.name for lane in lanes]
    if not names or len(set(names)) < len(names):
        raise ModelError(f"lanes are named {names}; give at least one DeckLane, each with its own name")
    deck = f"the deck, which runs from x = {left:g} to {right:g} m"
    for index, lane in enumerate(lanes):
        require_fit(f"lanes.{index}.gauge", lane.gauge, f"the lane is wider than {deck}", most=right - left)
        room = {"least": left + lane.gauge / 2, "most": right - lane.gauge / 2}
        require_fit(f"lanes.{index}.offset", lane.offset, f"the lane leaves {deck}", **room, unit="m")
    for index, strip in enumerate(masses):
        require_fit(f"added_mass.{index}.start", strip.start, f"the strip leaves {deck}", least=left)
        require_fit(f"added_mass.{index}.end", strip.end, f"the strip leaves {deck}", most=right)
