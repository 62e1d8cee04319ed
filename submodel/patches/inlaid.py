"""The `Submodel` of a solid that replaces whole shells."""

from collections.abc import Container
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from fem.conditions import Support
from fem.loads import NodalLoad, PrescribedDisplacement
from fem.model import Model
from fem.static import Action, StaticResult
from submodel.drive.cut_check import CutCheck
from submodel.patches.cubic import CubicSolid
from submodel.patches.extent import Patch
from submodel.patches.inlay import Inlay
from submodel.result import SubmodelResult
from submodel.solids.detail import Detail
from submodel.solids.placement import Placement
from submodel.submodel import Submodel
from submodel.toes.hot_spots import WeldProbe
from submodel.toes.read_out import toe_weld

CUBIC = 0.2  # Edges longer than this many plate thicknesses get a cubic term.


class InlaidSubmodel(Submodel):
    """It is coupled from the start, and its `weld` is solved at once, so that whatever can fail does so here."""

    def __init__(
        self,
        patch: Patch,
        detail: Detail,
        placement: Placement,
        extrapolation: str,
        sections: Container[str] = (),
    ) -> None:
        self._sections = sections
        self.global_model, self.detail, self.placement = patch.shells.model, detail, placement
        self.extrapolation, self.coupled, self.tolerance = extrapolation, True, None
        self._patch = patch
        self._own_weld = toe_weld(detail, extrapolation, sections)
        read = np.unique(self._own_weld.probe.matrix.indices // 6)
        self._inlay = Inlay(patch, CubicSolid(detail.model, CUBIC * patch.typical_thickness, read), placement)
        self.__dict__["weld"] = self._on_global_model(self._own_weld)

    @property
    def cut_nodes(self) -> np.ndarray:
        """The nodes that the ties act on."""
        tied = np.unique(self._inlay.ties_of_solid.indices // 3)
        return tied[tied < len(self.detail.model.nodes)]

    def release(self) -> None:
        self._inlay.release()

    def _with(self, detail: Detail) -> Submodel:
        return InlaidSubmodel(self._patch, detail, self.placement, self.extrapolation, self._sections)

    def _load_cases(self, columns: np.ndarray) -> tuple[Model, list[list[Action]]]:
        """The tied nodes move as they do here. Another solver has no cubic terms, so its solid is stiffer."""
        nodes, model = self.cut_nodes, self.detail.model
        moved = self._solve(columns).reshape(len(model.nodes), 6, -1)[nodes, :3]
        forces = self._inlay.loads.forces(columns)
        cases: list[list[Action]] = [
            [
                PrescribedDisplacement(nodes, "x y z", moved[:, :, k]),
                NodalLoad(np.arange(len(forces)), forces[:, :, k]),
            ]
            for k in range(columns.shape[1])
        ]
        return replace(model, supports=[Support(nodes, "x y z")]), cases

    @property
    def _dofs(self) -> np.ndarray:
        return np.arange(self.global_model.n_dofs)

    def _solve(self, columns: np.ndarray) -> np.ndarray:
        return self._inlay.solve(columns)[0]

    def _global_rows(self, weld: WeldProbe) -> sparse.csr_array:
        return self._inlay.adjoint(weld.probe.matrix)

    def _result(self, displacements: ArrayLike | StaticResult) -> tuple[SubmodelResult, CutCheck]:
        columns = self._columns(self._state(displacements))
        vectors, forces = self._inlay.solve(columns)
        weld = replace(self._own_weld, points=self.placement.to_global(self._own_weld.points))
        result = SubmodelResult(self.detail, self.placement, vectors[:, 0], weld)
        check = self._inlay.check(columns[:, 0], forces[:, 0], result.hot_spot)
        check.warn(repr(self))
        return replace(result, check=check), check
