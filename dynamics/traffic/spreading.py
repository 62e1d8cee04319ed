"""How an axle load spreads before it reaches the deck."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from dynamics.inputs import check_sizes
from fem.errors import ModelError

Strip = tuple[float, float, float]
"""The centre, the width and the share of the load of a uniform strip. A width of zero is a point."""

# For one wheel: the centres of its tyres, their width and their contact length. A, B, C and FLM3 are those of
# EN 1991-2 table 4.8 and figure 4.8; TB is that of NBR 7188; the last two are those of AASHTO LRFD.
WHEELS = {
    "A": ((0.0,), 0.22, 0.32),
    "B": ((-0.16, 0.16), 0.22, 0.32),
    "C": ((0.0,), 0.27, 0.32),
    "FLM3": ((0.0,), 0.40, 0.40),
    "TB": ((0.0,), 0.50, 0.20),
    "AASHTO": ((0.0,), 0.508, 0.254),
    "AASHTO-FRONT": ((0.0,), 0.254, 0.254),
}


RAIL_YOUNG = 210e9


@dataclass(frozen=True)
class BeddedRail:
    """A rail on seats that are `spacing` apart, as a beam on an elastic bed (Zimmermann 1888).

    A seat x from the axle carries in proportion to e^(-x/l) (cos x/l + sin x/l), where l is the elastic `length`.
    """

    spacing: float
    length: float

    @property
    def reach(self) -> float:
        """The second place where the rail crosses its own line. Beyond it lies 0.3 % of the load."""
        return 7 * math.pi / 4 * self.length

    def shares(self, axles: np.ndarray, lane_length: float) -> tuple[np.ndarray, np.ndarray]:
        """Where the seats are, on the deck and beyond it, and their shares (axles, seats).

        They stand alike about the lane's middle, with the last ones about half a spacing inside its ends.
        """
        count = round(lane_length / self.spacing) + 2 * math.ceil(3 * self.reach / self.spacing)
        seats = lane_length / 2 + self.spacing * (np.arange(count) - (count - 1) / 2)
        x = np.abs(axles[:, None] - seats) / self.length
        shares = np.where(x < self.reach / self.length, np.exp(-x) * (np.cos(x) + np.sin(x)), 0.0)
        return seats, shares / shares.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Footprint:
    """Where an axle bears on the deck: the product of strips along the lane and strips across it.

    Under a `rail` the strips do not move with the axle, but lie under each seat.
    """

    along: tuple[Strip, ...]
    across: tuple[Strip, ...]
    rail: BeddedRail | None = None

    @property
    def reach(self) -> float:
        """How far the load extends before and behind the axle."""
        own = max(abs(centre) + width / 2 for centre, width, _ in self.along)
        return own + (self.rail.reach if self.rail else 0.0)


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
    """Track without ballast: each rail puts 25, 50 and 25 % of a wheel load on three fastenings.

    Args:
        spacing: From one fastening to the next, in m.
    """

    spacing: float = 0.6

    standards: ClassVar = ("sleepers",)

    def __post_init__(self) -> None:
        check_sizes("sleepers", spacing=self.spacing)
        _check_metres("sleepers", spacing=self.spacing)

    def footprints(self, gauge: float) -> dict[str, Footprint]:
        return {"": Footprint(_three_sleepers(self.spacing, 0.0), wheel_strips(gauge))}


@dataclass(frozen=True)
class Ballast:
    """25, 50 and 25 % of an axle on three sleepers, then down through the ballast at 4 to 1 (EN 1991-2, 6.3.6).

    Args:
        depth: Of the ballast under the sleepers, in m.
        sleeper_spacing: From one sleeper's axis to the next, in m.
        sleeper_width: Along the track, in m.
        sleeper_length: Across the track, in m.
    """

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
class Track:
    """Rails that bend on fixed sleepers, and so hand an axle from one to the next, and onto the deck, gradually.

    Args:
        depth: Of the ballast under the sleepers, in m. It spreads each one's load at 4 to 1. With 0, each rail
            bears on the deck at its fastenings.
        sleeper_spacing: From one sleeper's axis to the next, in m.
        sleeper_width: Along the track, in m.
        sleeper_length: Across the track, in m.
        rail_inertia: Of one rail, in m⁴. The default is that of 60E1.
        seat_stiffness: Of pad and ballast under one rail at one sleeper, in N/m. With the defaults, the sleeper
            under an axle takes 48 % of it; EN 1991-2 has 50.
    """

    depth: float
    _: KW_ONLY
    sleeper_spacing: float = 0.6
    sleeper_width: float = 0.26
    sleeper_length: float = 2.6
    rail_inertia: float = 3.0383e-5
    seat_stiffness: float = 100e6

    def __post_init__(self) -> None:
        sizes = {name: size for name, size in vars(self).items() if name != "depth"}
        check_sizes("track", **sizes)
        check_sizes("track", zero=True, depth=self.depth)
        _check_metres("track", depth=self.depth, **{name: sizes[name] for name in sizes if "sleeper" in name})
        if 0 < self.depth < 0.02:
            raise ModelError(f"track: {1e3 * self.depth:g} mm is no depth of ballast; check the units")
        if not 0.5 * self.sleeper_spacing < self._rail.length < 2.5:
            raise ModelError(
                f"track: a rail of {self.rail_inertia:g} m⁴ on seats of {self.seat_stiffness:g} N/m, "
                f"{self.sleeper_spacing:g} m apart, has an elastic length of {self._rail.length:.3g} m, and real "
                "track about 0.5 to 1.2; check the units"
            )

    @property
    def standards(self) -> tuple[str, ...]:
        return ("track", "ballast") if self.depth else ("track",)

    @property
    def _rail(self) -> BeddedRail:
        bedding = self.seat_stiffness / self.sleeper_spacing
        return BeddedRail(self.sleeper_spacing, (4 * RAIL_YOUNG * self.rail_inertia / bedding) ** 0.25)

    def footprints(self, gauge: float) -> dict[str, Footprint]:
        if not self.depth:
            return {"": Footprint(((0.0, 0.0, 1.0),), wheel_strips(gauge), self._rail)}
        along, across = (
            ((0.0, size + self.depth / 2, 1.0),) for size in (self.sleeper_width, self.sleeper_length)
        )
        return {"": Footprint(along, across, self._rail)}


@dataclass(frozen=True)
class Tyres:
    """Each axle's own tyre patches, widened at 1 to 1 through the surfacing (EN 1991-2, 4.3.6).

    Args:
        depth: From the road's surface to the middle of the deck plate, in m.
        width: Of the patches of an axle that names no wheel type, in m.
        length: Of those patches, along the lane, in m.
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


Spread = Track | Sleepers | Ballast | Tyres
