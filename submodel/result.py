"""What a submodel gives for one state of the global model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fem.elements.base import stress_rotation
from fem.model import Model
from fem.plotting import Plottable
from fem.stresses import nodal_stresses
from submodel.drive.cut_check import CutCheck
from submodel.solids.detail import Detail
from submodel.solids.placement import Placement
from submodel.solids.toe import WeldToe
from submodel.toes.hot_spots import HotSpot, WeldProbe
from submodel.toes.principal import resolve
from submodel.toes.read_out import (
    NEAR,
    RULES,
    LinearisedStress,
    linearise,
    on_plate,
    read_out_distances,
    surface_stress,
)


@dataclass(frozen=True, eq=False)
class SubmodelResult(Plottable):
    """The solid's fields and its weld's stress. All but `vector` is in global axes.

    Attributes:
        detail: The `Detail`.
        placement: Its `Placement`.
        vector: Its displacements in its own axes, in m.
        weld: Its `WeldProbe`.
        check: The `CutCheck`. A detail that stands alone has none.
    """

    detail: Detail
    placement: Placement
    vector: np.ndarray
    weld: WeldProbe
    check: CutCheck | None = None

    def __repr__(self) -> str:
        return f"<SubmodelResult of {self.detail!r}>"

    @classmethod
    def alone(cls, detail: Detail, vector: np.ndarray, weld: WeldProbe) -> Self:
        """Of a detail that is solved in its own axes, with no global model."""
        return cls(detail, Placement(), vector, weld)

    @cached_property
    def model(self) -> Model:
        return self.placement.place(self.detail.model)

    @cached_property
    def stress(self) -> np.ndarray:
        """(nodes, 6): xx, yy, zz, xy, yz, zx."""
        return nodal_stresses(self.detail.model, self.vector) @ stress_rotation(self.placement.axes).T

    @cached_property
    def values(self) -> np.ndarray:
        """Those of the rows of `weld`."""
        return self.weld.probe.apply(self.vector)

    @cached_property
    def hot_spot(self) -> HotSpot:
        """The worst point of the weld."""
        return self.weld.worst(self.values)

    @property
    def displacements(self) -> np.ndarray:
        return self.vector.reshape(-1, 6)[:, :3] @ self.placement.axes

    @property
    def hot_spots(self) -> list[HotSpot]:
        """The stress at every point of the weld."""
        return self.weld.hot_spots(self.values)

    @property
    def toe(self) -> np.ndarray:
        """The points of the governing toe or notch."""
        return self.weld.points[self.weld.toes == self.hot_spot.toe]

    @property
    def distances(self) -> np.ndarray:
        """How far the read-out points lie from the toe. A method that does not extrapolate has none."""
        return read_out_distances(self._toe, self.weld.method) if self.weld.method in RULES else np.zeros(0)

    @property
    def read_out(self) -> np.ndarray:
        """The read-out points of the governing toe point."""
        return (
            self.placement.to_global(self._ahead(self.distances)[0])
            if len(self.distances)
            else np.zeros((0, 3))
        )

    @cached_property
    def read_out_stress(self) -> np.ndarray:
        """The stress there, in the counted direction: it extrapolates to the hot-spot stress."""
        return self._surface_stress(self.distances) if len(self.distances) else np.zeros(0)

    @cached_property
    def profile(self) -> np.ndarray | None:
        """(samples, 2): distance and stress on the plate ahead of the governing toe point, as far as it is bare."""
        if self.weld.method == "notch":
            return None
        distances = np.linspace(0, 3, 31)[1:] * (self._toe.thickness if self._toe.kind == "a" else 0.01)
        points, axes = self._ahead(distances)
        bare = np.logical_and.accumulate(
            on_plate(self.detail.model, points, axes[:, 2], NEAR * self._toe.thickness)
        )
        return (
            np.column_stack([distances[bare], self._surface_stress(distances[bare])]) if bare.any() else None
        )

    @cached_property
    def linearised(self) -> LinearisedStress:
        """Membrane and bending stress under every toe point. `hot_spot.index` picks the governing one."""
        return linearise(self.detail, self.vector)

    @property
    def bending_share(self) -> float:
        """The part of the linearised stress that is bending, at the governing toe point."""
        bending, membrane = (
            part[self.hot_spot.index] for part in (self.linearised.bending, self.linearised.membrane)
        )
        return float(bending / (membrane + bending))

    @property
    def _toe(self) -> WeldToe:
        return next(toe for toe in self.detail.toes if toe.name == self.hot_spot.toe)

    def _ahead(self, distances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        index = self.hot_spot.index - int(np.argmax(self.weld.toes == self.hot_spot.toe))
        axes = self._toe.axes[index]
        return self._toe.points[index] + distances[:, None] * axes[0], np.tile(axes, (len(distances), 1, 1))

    def _surface_stress(self, distances: np.ndarray) -> np.ndarray:
        probe = surface_stress(self.detail.model, *self._ahead(distances), NEAR * self._toe.thickness)
        return resolve(
            probe.apply(self.vector).reshape(-1, 3, 1), np.radians([[self.hot_spot.angle]])
        ).ravel()
