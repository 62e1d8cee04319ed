"""How an axle load spreads before it reaches the deck."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from dynamics.inputs import check_sizes
from fem.errors import ModelError

Strip = tuple[float, float, float]
"""The centre, the width and the share of the load of a uniform strip. A width of zero is a point."""

# For one wheel: the centres of its tyres, their width and their contact length. A, B, C and FLM3 are those of
# EN 1991-2 table 4.8 and figure 4.8; TB is that of NBR 7188.
WHEELS = {
    "A": ((0.0,), 0.22, 0.32),
    "B": ((-0.16, 0.16), 0.22, 0.32),
    "C": ((0.0,), 0.27, 0.32),
    "FLM3": ((0.0,), 0.40, 0.40),
    "TB": ((0.0,), 0.50, 0.20),
}


@dataclass(frozen=True)
class Footprint:
    """Where an axle bears on the deck: the product of strips along the lane and strips across it."""

    along: tuple[Strip, ...]
    across: tuple[Strip, ...]

    @property
    def reach(self) -> float:
        """How far the load extends before and behind the axle."""
        return max(abs(centre) + width / 2 for centre, width, _ in self.along)


def wheel_strips(gauge: float, tyres: tuple[float, ...] = (0.0,), width: float = 0.0) -> tuple[Strip, ...]:
    return tuple((side * gauge / 2 + tyre, width, 0.5 / len(tyres)) for side in (-1, 1) for tyre in tyres)


def _three_sleepers(spacing: float, width: float) -> tuple[Strip, ...]:
    return (-spacing, width, 0.25), (0.0, width, 0.5), (spacing, width, 0.25)


def _check_metres(owner: str, **sizes: float) -> None:
    for name, size in sizes.items():
        if size > 10:
            raise ModelError(f"{owner}: {name} is {size:g} m; if that is in mm, pass {size / 1e3:g}")


@dataclass(frozen=True)
class Sleepers:
    """Track without ballast: each rail puts 25, 50 and 25 % of a wheel load on three fastenings."""

    spacing: float = 0.6

    standards: ClassVar = ("sleepers",)

    def __post_init__(self) -> None:
        check_sizes("sleepers", spacing=self.spacing)
        _check_metres("sleepers", spacing=self.spacing)

    def footprints(self, gauge: float) -> dict[str, Footprint]:
        return {"": Footprint(_three_sleepers(self.spacing, 0.0), wheel_strips(gauge))}


@dataclass(frozen=True)
class Ballast:
    """25, 50 and 25 % on three sleepers, then down through `depth` of ballast at 4 to 1 (EN 1991-2, 6.3.6)."""

    depth: float
    _: KW_ONLY
    sleeper_spacing: float = 0.6
    sleeper_width: float = 0.26
    sleeper_length: float = 2.6

    standards: ClassVar = ("sleepers", "ballast")

    def __post_init__(self) -> None:
        check_sizes("ballast", **vars(self))
        _check_metres("ballast", **vars(self))

    def footprints(self, gauge: float) -> dict[str, Footprint]:
        along = _three_sleepers(self.sleeper_spacing, self.sleeper_width + self.depth / 2)
        return {"": Footprint(along, ((0.0, self.sleeper_length + self.depth / 2, 1.0),))}


@dataclass(frozen=True)
class Tyres:
    """Each axle's own tyre patches, widened at 1 to 1 through `depth` (EN 1991-2, 4.3.6).

    `depth` runs from the road's surface to the middle of the deck plate. An axle that names no wheel type has
    patches of this `width` and `length`.
    """

    depth: float = 0.0
    _: KW_ONLY
    width: float = 0.4
    length: float = 0.4

    standards: ClassVar = ("tyres",)

    def __post_init__(self) -> None:
        check_sizes("tyres", width=self.width, length=self.length)
        check_sizes("tyres", zero=True, depth=self.depth)
        _check_metres("tyres", **vars(self))

    def footprints(self, gauge: float) -> dict[str, Footprint]:
        wider = 2 * self.depth
        return {
            name: Footprint(((0.0, length + wider, 1.0),), wheel_strips(gauge, tyres, width + wider))
            for name, (tyres, width, length) in ({"": ((0.0,), self.width, self.length)} | WHEELS).items()
        }


Spread = Sleepers | Ballast | Tyres
