"""The line that traffic follows over a deck."""

from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dynamics.inputs import check_sizes, numbers
from dynamics.traffic.spreading import Footprint, Spread, wheel_strips
from fem.errors import ModelError, format_point
from fem.model import Blocks
from fem.notebook import short_repr
from fem.probes import unit_direction


@dataclass(frozen=True, eq=False)
class Lane:
    """A track or a road lane, from one end of the deck to the other.

    Args:
        points: The corners of its centre line, in m, in the order of travel.
        gauge: Between the two rails or wheel lines, in m; each takes half of an axle. With 0 all runs on the centre
            line, as on a single beam, and spreads only along it.
        spread: `Track`, `Sleepers`, `Ballast` or `Tyres`. Without one, wheels are point loads.
        blocks: Those that the wheels bear on. By default any.
        tolerance: How far a wheel may lie off those elements, in m.
        gravity: The direction of the loads.
    """

    points: ArrayLike
    _: KW_ONLY
    gauge: float = 0.0
    spread: Spread | None = None
    blocks: Blocks = None
    tolerance: float | None = None
    gravity: ArrayLike = (0.0, -1.0, 0.0)

    def __post_init__(self) -> None:
        points = numbers(self.points, "a lane's points")
        if points.ndim != 2 or points.shape[1] != 3 or len(points) < 2:
            raise ModelError(
                f"a lane needs two or more points (x, y, z); these have the shape {points.shape}"
            )
        check_sizes("lane", zero=True, gauge=self.gauge, tolerance=self.tolerance or 0)
        if self.gauge > 100:
            raise ModelError(f"lane: gauge is {self.gauge:g} m; if that is in mm, pass {self.gauge / 1e3:g}")
        if not isinstance(self.spread, Spread | None):
            raise ModelError(
                f"a lane's spread is Track(depth), Sleepers(), Ballast(depth) or Tyres(), not {self.spread!r}"
            )
        object.__setattr__(self, "points", points)
        object.__setattr__(self, "gravity", unit_direction(self.gravity, "a lane's gravity"))
        legs = np.diff(points, axis=0)
        lengths = np.linalg.norm(legs, axis=1)
        if len(faulty := np.flatnonzero(lengths <= 1e-9 * lengths.max())):
            raise ModelError(f"the lane has the point {format_point(points[faulty[0]])} twice in a row")
        tangents = legs / lengths[:, None]
        if len(bad_legs := np.flatnonzero(np.abs(tangents @ self.down) > 0.7)):
            raise ModelError(
                f"from {format_point(points[bad_legs[0]])} the lane runs along gravity, {format_point(self.down)}; "
                "give the model's own direction of gravity"
            )
        for leg in np.flatnonzero((tangents[1:] * tangents[:-1]).sum(axis=1) < -1e-9)[:1]:
            raise ModelError(
                f"the lane turns back at {format_point(points[leg + 1])}; put its points in order"
            )

    __repr__ = short_repr

    @property
    def down(self) -> np.ndarray:
        return np.asarray(self.gravity)

    @cached_property
    def distances(self) -> np.ndarray:
        """How far along the lane each of its points is."""
        return np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1))]

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    def reversed(self) -> "Lane":
        """The same lane, travelled the other way."""
        return replace(self, points=np.asarray(self.points)[::-1])

    def shifted(self, right: float, origin: str) -> "ShiftedLane":
        """The lane named `origin`, with its wheels moved `right` metres to the right."""
        own = {item.name: getattr(self, item.name) for item in fields(Lane)}
        return ShiftedLane(**own, shift=right, origin=origin)

    def _legs(self, along: np.ndarray) -> np.ndarray:
        return np.clip(np.searchsorted(self.distances, along, side="right") - 1, 0, len(self.distances) - 2)

    def tangents(self, along: ArrayLike) -> np.ndarray:
        """The direction of travel at each distance."""
        directions = np.diff(self.points, axis=0) / np.diff(self.distances)[:, None]
        return directions[self._legs(np.asarray(along))]

    def point_at(self, along: ArrayLike, right: ArrayLike = 0.0) -> np.ndarray:
        """The points at distances along the lane and to the right of it. Beyond its ends it runs straight on."""
        distance, points = np.asarray(along, dtype=float), np.asarray(self.points)
        sides = np.cross(self.down, np.diff(points, axis=0))
        sides /= np.linalg.norm(sides, axis=1, keepdims=True)
        # Mitred corners keep each rail unbroken and parallel to every leg.
        before, after = np.vstack([sides[:1], sides]), np.vstack([sides, sides[-1:]])
        mitres = (before + after) / (1 + (before * after).sum(axis=1, keepdims=True))
        leg = self._legs(distance)
        part = ((distance - self.distances[leg]) / np.diff(self.distances)[leg])[..., None]
        side = mitres[leg] + np.clip(part, 0, 1) * (mitres[leg + 1] - mitres[leg])
        return points[leg] + part * (points[leg + 1] - points[leg]) + np.asarray(right)[..., None] * side

    @property
    def wheel_offsets(self) -> np.ndarray:
        return np.unique([-self.gauge / 2, self.gauge / 2])

    def wheel_lines(self) -> list[np.ndarray]:
        """The rails or wheel lines, as polylines."""
        return [self.point_at(self.distances, offset) for offset in self.wheel_offsets]

    def footprints(self) -> dict[str, Footprint]:
        """Where an axle bears, by wheel type. The name "" serves every axle that has no entry of its own."""
        point = ((0.0, 0.0, 1.0),)
        prints = {"": Footprint(point, wheel_strips(self.gauge))}
        if self.spread is not None:
            prints = self.spread.footprints(self.gauge)
        return prints if self.gauge else {name: replace(each, across=point) for name, each in prints.items()}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ShiftedLane(Lane):
    """A lane whose vehicles run `shift` metres to the right of its centre line."""

    shift: float
    origin: str

    def reversed(self) -> "Lane":
        return replace(self, points=np.asarray(self.points)[::-1], shift=-self.shift)

    @property
    def wheel_offsets(self) -> np.ndarray:
        return super().wheel_offsets + self.shift

    def footprints(self) -> dict[str, Footprint]:
        return {
            name: replace(
                each, across=tuple((at + self.shift, width, share) for at, width, share in each.across)
            )
            for name, each in super().footprints().items()
        }
