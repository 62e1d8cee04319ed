"""A weld as plain arrays: what turns displacements into the stress that is counted, with no factorisation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from fatigue.counting.history import on_plate
from fem.errors import ModelError, format_point
from fem.notebook import html_columns
from fem.probes import Probe
from submodel.toes.principal import counted_histories

_BY_POINT = ("toes", "points", "thicknesses", "thickness_factors", "angle_limits")


@dataclass(frozen=True, eq=False)
class HotSpot:
    """The counted stress at one point of a weld. A single state counts as one cycle from zero.

    Attributes:
        index: The point's number.
        toe: The name of its toe.
        point: In m.
        angle: Of the counted direction from the normal to the toe, in degrees.
        history: The direct stress in that direction, in Pa.
        stress_range: Its greatest range, in Pa.
        equivalent_range: (Σ n Δσ³)^(1/3), in Pa.
        thickness: Of the plate, in m.
        thickness_factor: It multiplies the detail category, and is not applied to any stress here.
    """

    index: int
    toe: str
    point: np.ndarray
    angle: float
    history: np.ndarray
    stress_range: float
    equivalent_range: float
    thickness: float
    thickness_factor: float

    def __repr__(self) -> str:
        return f"<HotSpot on '{self.toe}' at {format_point(self.point)}: a range of {self.stress_range / 1e6:.4g} MPa>"

    @property
    def stress(self) -> float:
        """The stress of the greatest magnitude, with its sign."""
        return float(self.history[np.abs(self.history).argmax()])

    @property
    def steps(self) -> tuple[int, int]:
        """The steps of the lowest and of the highest stress."""
        return int(self.history.argmin()), int(self.history.argmax())


@dataclass(frozen=True, eq=False)
class WeldProbe:
    """A probe with three rows for each point of a weld, and the data to count them.

    Attributes:
        probe: Its rows are the stress normal to the toe, the stress parallel to it and the shear stress.
        method: How they are found, as for `weld_probe`.
        toes: The name of the toe or notch that each point lies on.
        points: In m.
        thicknesses: Of the plate at each, in m.
        thickness_factors: On the category at each.
        angle_limits: How far the counted direction may turn from the normal to the toe, in degrees.
    """

    probe: Probe
    method: str
    toes: np.ndarray
    points: np.ndarray
    thicknesses: np.ndarray
    thickness_factors: np.ndarray
    angle_limits: np.ndarray

    def __repr__(self) -> str:
        return f"<WeldProbe of {len(self.points):,} points, by the method {self.method!r}>"

    def _repr_html_(self) -> str:
        columns = {
            "Toe": self.toes,
            "Point (m)": self.points,
            "Thickness (mm)": self.thicknesses * 1e3,
            "Thickness factor": self.thickness_factors,
        }
        return html_columns(repr(self).strip("<>"), columns)

    @classmethod
    def of_nominal(cls, probe: Probe, point: ArrayLike) -> Self:
        """A nominal stress as a weld of one point, counted as it is. A second row of `probe` is its shear."""
        rows = probe.combine(np.array([[1, 0], [0, 0], [0, 1]])[:, : len(probe)])
        zero = np.zeros(1)
        return cls(rows, "nominal", np.array([""]), np.reshape(point, (1, 3)), zero, np.ones(1), zero)

    @classmethod
    def join(cls, parts: Sequence["WeldProbe"]) -> Self:
        """The points of all parts in turn, under the first one's method."""
        by_point = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _BY_POINT}
        return cls(Probe.stack([part.probe for part in parts]), parts[0].method, **by_point)

    def _components(self, values: ArrayLike) -> np.ndarray:
        array, rows = np.atleast_2d(np.asarray(values, dtype=float)), 3 * len(self.points)
        if array.ndim != 2 or array.shape[1] != rows or not len(array):
            raise ModelError(f"the weld's values have the shape {np.shape(values)}, not (steps, {rows})")
        if not np.isfinite(array).all():
            step = np.argwhere(~np.isfinite(array))[0, 0]
            raise ModelError(f"the weld's values hold NaN or infinity at step {step}")
        return np.ascontiguousarray(array.T).reshape(len(self.points), 3, -1)

    def _counted(self, values: ArrayLike) -> tuple[np.ndarray, Callable[[int], HotSpot]]:
        """Each point's equivalent range, and what makes the hot spot of one."""
        components = self._components(values)
        single = components.shape[2] == 1
        if single:
            components = components * np.array([0.0, 1.0, 0.0])
        angles, histories, severities = counted_histories(components, np.radians(self.angle_limits))

        def spot(index: int) -> HotSpot:
            history = histories[index]
            return HotSpot(
                index,
                str(self.toes[index]),
                self.points[index],
                float(np.degrees(angles[index])),
                on_plate((history[1:2] if single else history).copy(), float(self.thickness_factors[index])),
                float(np.ptp(history)),
                float(severities[index]),
                float(self.thicknesses[index]),
                float(self.thickness_factors[index]),
            )

        return severities, spot

    def hot_spots(self, values: ArrayLike) -> list[HotSpot]:
        """Every point's counted stress, from the probe's values: (steps, rows), or (rows,) for one state."""
        return list(map(self._counted(values)[1], range(len(self.points))))

    def worst(self, values: ArrayLike) -> HotSpot:
        """The point with the greatest equivalent range, allowing for the thickness correction."""
        severities, spot = self._counted(values)
        return spot(int((severities / self.thickness_factors).argmax()))

    def counted_stress(self, values: ArrayLike) -> np.ndarray:
        """The history (steps,) of the worst point, ready for rainflow counting."""
        return self.worst(values).history

    def select(self, points: str | ArrayLike) -> Self:
        """The same weld with only some of its points: those with these indices, or those of a named toe."""
        chosen = np.flatnonzero(self.toes == points) if isinstance(points, str) else np.atleast_1d(points)
        if (
            chosen.dtype.kind not in "iu"
            or not chosen.size
            or not np.isin(chosen, np.arange(len(self.points))).all()
        ):
            raise ModelError(
                f"cannot select {points!r} of a weld with the points 0 to {len(self.points) - 1} "
                f"on {', '.join(map(repr, dict.fromkeys(self.toes.tolist())))}"
            )
        rows = (3 * chosen[:, None] + np.arange(3)).ravel()
        changes = {name: getattr(self, name)[chosen] for name in _BY_POINT}
        return replace(self, probe=self.probe[rows], **changes)

    def to_arrays(self) -> dict[str, np.ndarray]:
        """All of it as numeric arrays and UTF-8 byte strings, which HDF5 and `numpy.savez` both take."""
        matrix = self.probe.matrix
        return {name: getattr(self, name) for name in _BY_POINT} | {
            "toes": np.char.encode(self.toes, "utf-8"),
            "method": np.array([self.method.encode()]),
            "data": matrix.data,
            "indices": matrix.indices,
            "indptr": matrix.indptr,
            "shape": np.array(matrix.shape),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, ArrayLike]) -> Self:
        """The inverse of `to_arrays`."""
        try:
            data, indices, indptr, shape, method = (
                np.asarray(arrays[name]) for name in ("data", "indices", "indptr", "shape", "method")
            )
            by_point = {name: np.asarray(arrays[name]) for name in _BY_POINT}
        except KeyError as missing:
            raise ModelError(f"the stored weld lacks the array {missing}") from None
        by_point["toes"] = np.char.decode(by_point["toes"], "utf-8")
        matrix = sparse.csr_matrix((data, indices, indptr), shape=tuple(shape))
        return cls(Probe(matrix), method[0].decode(), **by_point)
