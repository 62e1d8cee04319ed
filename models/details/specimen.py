"""A detail on its own, under nominal membrane and bending stress."""

import math
import warnings
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fem.conditions import Support
from fem.errors import ModelError, ModelWarning
from fem.system import System
from submodel import Detail, HotSpot, refine, weld_probe
from submodel.result import SubmodelResult
from submodel.solids.surface import Samples, surface_of

_CLEAR = 4.0  # Plate thicknesses from a toe to the loaded end, within which that end disturbs the read-out.


@dataclass(frozen=True, eq=False)
class Specimen:
    """A detail that is pulled along x: its face at the lowest x stays plane, that at the highest is loaded.

    All else is free, cut faces too.

    Args:
        detail: A meshed `Detail`.
        mirror_axis: 1 for y or 2 for z, if the detail is the positive half of a symmetric one.
        bending_axis: That along which the bending stress varies. It is zero at the centroid of the loaded end.
        bending_level: Where on that axis it has its nominal value, in m. By default the positive face of an end
            that is a plate.
    """

    detail: Detail
    _: KW_ONLY
    mirror_axis: int | None = None
    bending_axis: int = 2
    bending_level: float | None = None

    def __post_init__(self) -> None:
        if self.mirror_axis not in (None, 1, 2) or self.bending_axis not in (1, 2):
            raise ModelError("a specimen's mirror_axis and bending_axis are 1 for y or 2 for z")

    @classmethod
    def of(cls, detail: Detail) -> Self:
        """A whole detail, bent so that the stress varies along the normal of the plate under its first toe.

        If it ends in a built-up section, the nominal bending stress is that at the level of this toe.
        """
        if not detail.toes:
            return cls(detail)
        toe = detail.toes[0]
        axis = 1 if abs(toe.normal[0, 1]) > abs(toe.normal[0, 2]) else 2
        plate = cls(detail, bending_axis=axis)
        return plate if plate._ends_as_a_plate else replace(plate, bending_level=toe.points[:, axis].mean())

    def solve(
        self, *, membrane: float = 0.0, bending: float = 0.0, method: str = "quadratic"
    ) -> SubmodelResult:
        """The stresses under a nominal stress. Only the first call factorises.

        Args:
            membrane: In Pa.
            bending: At the plate's surface, in Pa.
            method: One of those of `weld_probe`.
        """
        if not (math.isfinite(membrane) and math.isfinite(bending)):
            raise ModelError(f"the nominal stresses are {membrane} and {bending}; they must be numbers")
        if bending and not self._levers.any():
            raise ModelError(
                f"detail '{self.detail.name}' has no nominal bending stress: it does not end in a plain plate "
                "and has no toe clear of its neutral axis, or it is mirrored there; give the stress at the "
                "toe's level as membrane stress"
            )
        weld = weld_probe(self.detail, method=method)
        result = SubmodelResult.alone(self.detail, self._unit_displacements @ [membrane, bending], weld)
        self._warn_if_near_the_end(result.hot_spot)
        return result

    def refined(self) -> Self:
        """The same specimen with elements half the size."""
        return replace(self, detail=refine(self.detail))

    @cached_property
    def _unit_displacements(self) -> np.ndarray:
        """Under a unit membrane and a unit bending stress. The factors are let go afterwards."""
        model, face = self.detail.model, self._end(+1)
        forces = np.zeros((model.n_dofs, 2))
        forces[::6] = face.weights.T @ np.column_stack([face.areas, face.areas * self._levers])
        return System(replace(model, supports=self._supports()), check=self.detail.finer is None).solve(
            forces
        )

    @cached_property
    def _levers(self) -> np.ndarray:
        """The unit bending stress at the samples of the loaded end; zeros if there is no such stress."""
        face = self._end(+1)
        levels = self.detail.model.nodes[np.unique(face.weights.indices), self.bending_axis]
        centroid = np.average(face.points[:, self.bending_axis], weights=face.areas)
        arm = (levels.max() if self.bending_level is None else self.bending_level) - centroid
        defined = self._ends_as_a_plate or self.bending_level is not None
        if not defined or abs(arm) < 0.02 * np.ptp(levels) or self.mirror_axis == self.bending_axis:
            return np.zeros(len(face.areas))
        return (face.points[:, self.bending_axis] - centroid) / arm

    def _warn_if_near_the_end(self, spot: HotSpot) -> None:
        room = self.detail.model.nodes[:, 0].max() - spot.point[0]
        if room < _CLEAR * spot.thickness:
            warnings.warn(
                f"'{spot.toe}' of detail '{self.detail.name}' is {room * 1e3:.3g} mm from the loaded end, which "
                f"disturbs its stress; let the plate run on for at least {_CLEAR * spot.thickness * 1e3:.3g} mm",
                ModelWarning,
                stacklevel=3,
            )

    @cached_property
    def _ends_as_a_plate(self) -> bool:
        face = self._end(+1)
        box = np.ptp(self.detail.model.nodes[np.unique(face.weights.indices), 1:], axis=0)
        return math.isclose(face.areas.sum(), box.prod(), rel_tol=1e-6)

    def _end(self, sign: int) -> Samples:
        """The flat face at the lowest or the highest x."""
        model = self.detail.model
        x = sign * (sign * model.nodes[:, 0]).max()
        surface = surface_of(model)
        facets = surface.facets_of(model.nodes_at(x=x, tolerance=1e-6 * model.size))
        if not len(facets):
            raise ModelError(
                f"detail '{self.detail.name}' has no flat end at x = {x * 1e3:g} mm; to stand alone it must "
                "lie along x, with both ends square to x"
            )
        return surface.sample(facets)

    def _supports(self) -> list[Support]:
        """The held end, the plane of symmetry, and just enough more to stop rigid motion."""
        nodes = self.detail.model.nodes
        held = np.unique(self._end(-1).weights.indices)
        if self.mirror_axis is None:
            first, last = held[nodes[held, 1].argmin()], held[nodes[held, 1].argmax()]
            return [Support(held, "x"), Support(first, "y z"), Support(last, "z")]
        across, other = ("y", "z") if self.mirror_axis == 1 else ("z", "y")
        plane = self.detail.model.nodes_at(**{across: 0.0})
        return [Support(held, "x"), Support(plane, across), Support(held[0], other)]
