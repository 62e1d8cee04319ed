"""A weld toe: the line where a weld meets a plate, and the directions in which its stress is read."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.codes.iiw import thickness_factor
from fem.errors import ModelError, format_point
from fem.notebook import short_repr


def vectors(values: ArrayLike, what: str) -> np.ndarray:
    """One point or direction, or several, as a checked array (count, 3)."""
    try:
        array = np.array(values, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        raise ModelError(f"{what} must be numbers, three to a row") from None
    if array.ndim != 2 or array.shape[1] != 3 or not len(array):
        raise ModelError(f"{what} has the shape {np.shape(values)}, not (3,) or (count, 3)")
    if not np.isfinite(array).all():
        raise ModelError(f"{what} holds NaN or infinity")
    return array


def directions(values: ArrayLike, what: str) -> np.ndarray:
    """As `vectors`, scaled to length one."""
    array = vectors(values, what)
    lengths = np.linalg.norm(array, axis=1, keepdims=True)
    if not lengths.all():
        raise ModelError(f"{what} has no length; give a direction")
    return array / lengths


@dataclass(frozen=True, eq=False)
class WeldToe:
    """The points along a toe at which the hot-spot stress is found, in the detail's own axes.

    Args:
        points: In m.
        away: It lies in the plate's surface, square to the toe, and leads away from the weld. This and the next are
            one vector, or one for each point.
        normal: It leads out of that surface.
        thickness: Of the plate that would crack, in m.
        name: What the results call it.
        kind: IIW's type: "a" on a plate's surface, "b" on its edge.
        thickness_exponent: The n of the correction (25 mm / t)^n for plates over 25 mm.
    """

    points: np.ndarray
    away: np.ndarray
    normal: np.ndarray
    thickness: float
    _: KW_ONLY
    name: str = "toe"
    kind: str = "a"
    thickness_exponent: float = 0.3

    def __post_init__(self) -> None:
        label = f"weld toe '{self.name}'"
        points = vectors(self.points, f"`points` of {label}")
        object.__setattr__(self, "points", points)
        for name in ("away", "normal"):
            given = directions(getattr(self, name), f"`{name}` of {label}")
            if len(given) not in (1, len(points)):
                raise ModelError(f"{label} has {len(points)} points but {len(given)} vectors in `{name}`")
            object.__setattr__(self, name, np.broadcast_to(given, points.shape).copy())
        if len(faulty := points[np.abs((self.away * self.normal).sum(axis=1)) > 1e-6]):
            raise ModelError(f"{label} at {format_point(faulty[0])}: `away` must be square to `normal`")
        if not 0 < self.thickness < 1:
            raise ModelError(f"{label}: the thickness is {self.thickness}; it must be a plate's, in metres")
        if self.kind not in ("a", "b"):
            raise ModelError(
                f"{label}: the kind is 'a' (plate surface) or 'b' (plate edge), not {self.kind!r}"
            )
        if not 0 <= self.thickness_exponent <= 1:
            raise ModelError(f"{label}: the thickness exponent is {self.thickness_exponent}, not from 0 to 1")

    __repr__ = short_repr

    @property
    def axes(self) -> np.ndarray:
        """At each point the rows: away from the weld, along the toe, out of the surface."""
        return np.stack([self.away, np.cross(self.normal, self.away), self.normal], axis=1)

    @property
    def thickness_factor(self) -> float:
        """What the detail category is multiplied by: (25 mm / t)^n, and 1 for thinner plates."""
        return thickness_factor(self.thickness, self.thickness_exponent)
