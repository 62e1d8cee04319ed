"""The studs and the slab bars of a composite bridge, as places to assess."""

import math
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from dynamics.inputs import check_sizes, numbers
from fem.errors import ModelError
from fem.model import Blocks
from fem.probes import Probe, unit_direction
from models.bridge import Bridge
from models.plate_girder.description import PlateGirderBridge
from models.slab import Slab
from submodel.toes.nominal import nominal_rows

HOGGING_SHARE = 0.15  # Of a span, on each side of an inner support.
_INSIDE = 1e-4  # m. A point so far under a flange's top lies in the flange alone.


def _require_within(name: str, size: float, low: float, high: float) -> None:
    if not low <= size <= high:
        raise ModelError(
            f"`{name}` is {1e3 * size:g} mm, not from {1e3 * low:g} to {1e3 * high:g}; check its unit"
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class SlabPlace:
    """A place by `girder` and `along` on a `PlateGirderBridge`, or by `point` and `direction` on any model."""

    girder: int | None = None
    along: float | None = None
    point: ArrayLike | None = None
    direction: ArrayLike | str | None = None
    slab: Blocks = None

    def __post_init__(self) -> None:
        given = [getattr(self, name) is not None for name in ("girder", "along", "point", "direction")]
        if given not in ([True, True, False, False], [False, False, True, True]):
            raise ModelError("give either `girder` and `along`, or a position and a `direction`")
        if self.point is not None and numbers(self.point, "the point").shape != (3,):
            raise ModelError("the point must be three coordinates")

    def _template(self, bridge: Bridge) -> PlateGirderBridge:
        sizes = bridge.template
        if not isinstance(sizes, PlateGirderBridge):
            raise ModelError(
                "`girder` is for a plate-girder bridge; on this one give a position and a `direction`"
            )
        count, length = len(sizes.girders.positions), sum(sizes.spans)
        if not isinstance(self.girder, Integral) or not 0 <= int(self.girder) < count:
            raise ModelError(f"the bridge has {count} girders, and this `girder` is none of them")
        if not 0 <= (self.along or 0.0) <= length:
            raise ModelError(f"{self.along:g} m is not on the bridge, which is {length:g} m long")
        return sizes

    def _frame(self, bridge: Bridge, over_flange: float) -> tuple[np.ndarray, np.ndarray]:
        """The point, and axes along, across and down. On a template it is so far over the top of the flange."""
        point, direction = self.point, self.direction
        if point is None or direction is None:
            girders = self._template(bridge).girders
            point = [girders.positions[self.girder or 0], girders.depth + over_flange, self.along or 0.0]
            direction = "z"
        along = unit_direction(direction, "the `direction`")
        if abs(along @ bridge.track.down) > 0.3:
            raise ModelError("the `direction` must run along the girder, not up or down")
        across = np.cross(bridge.track.down, along)
        across /= np.linalg.norm(across)
        return np.asarray(point, dtype=float), np.array([along, across, np.cross(along, across)])


@dataclass(frozen=True, eq=False)
class StudStresses:
    """The probes of a stud's shear stress and, where the flange is in tension, of the flange's stress."""

    position: np.ndarray
    shear: Probe
    flange: Probe | None
    is_cracked: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Studs(SlabPlace):
    """The headed studs on a girder's top flange. A stud's shear stress is v s / (n π d² / 4) under the shear flow v.

    Args:
        girder: On a girder bridge, the girder, counted from 0.
        along: On a girder bridge, the distance from the first bearing, in m.
        point: On any model, a point on top of the flange, in m.
        direction: With that point, the direction of the girder.
        slab: The slab's blocks, with any bars that are modelled in it. By default all with E up to 60 GPa.
        diameter: Of the shank, in m.
        per_row: The studs in a row.
        spacing: From row to row, in m.
        width: Of the strip in which the slab is joined to this girder and to no other, in m. By default the
            flange's, or else 1 m. Give it if steel joins the slab just outside.
        length: The length over which the shear flow is averaged, in m.
        flange_in_tension: Whether to check the flange's stress with the stud's, by EN 1994-2, 6.8.7.2. By default
            that is done where the slab is cracked, and within 15 % of a span from an inner support.
    """

    diameter: float
    per_row: int
    spacing: float
    width: float | None = None
    length: float = 1.0
    flange_in_tension: bool | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        sizes = {name: getattr(self, name) for name in ("diameter", "per_row", "spacing", "length")}
        check_sizes("studs", **sizes, width=1.0 if self.width is None else self.width)
        _require_within("diameter", self.diameter, 0.006, 0.05)
        _require_within("spacing", self.spacing, 2 * self.diameter, 3.0)
        if self.per_row % 1:
            raise ModelError(f"a row has a whole number of studs, not {self.per_row:g}")

    def on(self, bridge: Bridge) -> StudStresses:
        """Their stresses on a bridge."""
        (point, axes), slab = self._frame(bridge, -_INSIDE), Slab(bridge.model, self.slab)
        width = self.width or (None if self.girder is None else self._template(bridge).girders.top_width)
        flow, is_cracked = slab.shear_flow(point, axes, width, self.length)
        shear = flow.combine(np.array([[self.spacing / (self.per_row * math.pi * self.diameter**2 / 4)]]))
        in_tension = is_cracked or self._is_in_hogging(bridge)
        flange = None
        if in_tension if self.flange_in_tension is None else self.flange_in_tension:
            flange = nominal_rows(
                bridge.model, point, axes[0], None, False, face=None, blocks=slab.steel, tolerance=None
            )
        return StudStresses(point, shear, flange, is_cracked)

    def _is_in_hogging(self, bridge: Bridge) -> bool:
        if self.along is None:
            return False
        spans = np.array(self._template(bridge).spans)
        past = self.along - np.cumsum(spans)[:-1]
        return bool(((past >= -HOGGING_SHARE * spans[:-1]) & (past <= HOGGING_SHARE * spans[1:])).any())


@dataclass(frozen=True, eq=False, kw_only=True)
class SlabBars(SlabPlace):
    """The lengthwise bars of a composite bridge's slab, where it is cracked. Their stress is E times the slab's strain.

    Args:
        girder: On a girder bridge, the girder under them, counted from 0.
        along: On a girder bridge, the distance from the first bearing, in m.
        point: On any model, the centre of a bar, in m.
        direction: With that point, the direction of the bars.
        slab: The slab's blocks, with any bars that are modelled in it. By default all with E up to 60 GPa.
        depth: With `girder`: from the slab's top to the bars' centres, in m.
        tension_stiffening: The factor on the range, 1 + Δσs / σs,max by EN 1994-2, 6.8.5.4. Without it the run
            warns.
        young: The bars' modulus, in Pa.
        length: The length over which the strain is averaged, in m.
    """

    depth: float | None = None
    tension_stiffening: float | None = None
    young: float = 210e9
    length: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.depth is None) != (self.girder is None):
            raise ModelError("the bars' `depth` under the slab's top goes with `girder`, and that needs it")
        factor = 1.0 if self.tension_stiffening is None else self.tension_stiffening
        check_sizes("slab bars", young=self.young, length=self.length, tension_stiffening=factor)
        if not 1 <= factor <= 3:
            raise ModelError(f"`tension_stiffening` is a factor from 1 to 3, not {factor:g}")
        if not 150e9 <= self.young <= 250e9:
            raise ModelError(
                f"bars have a modulus of about 200 GPa, not {self.young / 1e9:g}; check its unit"
            )

    def on(self, bridge: Bridge) -> tuple[np.ndarray, Probe]:
        """Their position on a bridge, and the probe of their stress."""
        rise = 0.0
        if self.depth is not None:
            thickness = self._template(bridge).slab.thickness
            _require_within("depth", self.depth, 0.01, thickness)
            rise = thickness - self.depth
        point, axes = self._frame(bridge, rise)
        strain = Slab(bridge.model, self.slab).cracked_strain(point, axes[0], self.length)
        return point, strain.combine(np.array([[self.young * (self.tension_stiffening or 1.0)]]))
