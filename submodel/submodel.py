"""A detail placed in a global model and driven by its displacements."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from fem.decks.writer import write_deck
from fem.errors import ModelError, format_point
from fem.mechanisms import MechanismError
from fem.model import Model
from fem.notebook import html_facts
from fem.plotting import Plottable
from fem.probes import Probe
from fem.static import Action, StaticResult
from fem.text import FilePath
from submodel.cut.misfits import misfits
from submodel.drive.coupling import Coupling
from submodel.drive.cut_check import CutCheck, check_cut
from submodel.drive.linear_map import Drive
from submodel.result import SubmodelResult
from submodel.solids.detail import Detail
from submodel.solids.placement import Placement
from submodel.solids.refining import refine
from submodel.toes.hot_spots import HotSpot, WeldProbe
from submodel.toes.principal import resolve
from submodel.toes.read_out import weld_probe

# How far around the detail, in its own lengths, the global model gives way.
_CHECKED_REACH, _COUPLED_REACH = 1.0, 3.0


@dataclass(frozen=True)
class Refinement:
    """The stress of the worst point on the detail's mesh, and on one with elements half the size."""

    stress: float
    finer_stress: float

    @property
    def change(self) -> float:
        """The change in magnitude, as a share of the greater."""
        coarse, fine = abs(self.stress), abs(self.finer_stress)
        return (fine - coarse) / (max(coarse, fine) or 1.0)


class Submodel(Plottable):
    """A solid detail, cut out of a global model of shells, solids or beams.

    Nothing is solved until a result is asked for.

    Args:
        global_model: The `Model` whose displacements drive it.
        detail: A meshed `Detail`.
        placement: Its `Placement`. By default its axes are the global ones.
        extrapolation: Any method of `weld_probe`.
        coupled: The solid also acts back on the global model around it, which takes some tens of solves in place of
            one.
        tolerance: How far a cut node may lie outside the global model, in m. By default a tenth of its plate's
            thickness.
    """

    def __init__(
        self,
        global_model: Model,
        detail: Detail,
        placement: Placement | None = None,
        *,
        extrapolation: str = "quadratic",
        coupled: bool = False,
        tolerance: float | None = None,
    ) -> None:
        if not isinstance(global_model, Model):
            raise ModelError(
                f"a submodel needs a Model to be cut out of, not a {type(global_model).__name__}"
            )
        if not isinstance(placement, Placement | None):
            raise ModelError(f"a submodel needs a Placement(origin, axes), not {placement!r:.60}")
        if not isinstance(detail, Detail):
            advice = "; call its mesh()" if hasattr(detail, "mesh") else ""
            raise ModelError(f"a submodel needs a Detail, not a {type(detail).__name__}{advice}")
        if detail.model.supports:
            raise ModelError(f"detail '{detail.name}' has supports; in a submodel only its cut holds it")
        if tolerance is not None and not 0 <= tolerance < np.inf:
            raise ModelError(f"a submodel's tolerance is a distance in metres, not {tolerance}")
        self.global_model, self.detail, self.placement = global_model, detail, placement or Placement()
        self.extrapolation, self.coupled, self.tolerance = extrapolation, coupled, tolerance
        self._own_weld = weld_probe(detail, method=extrapolation)
        self._drive = Drive(global_model, detail, self.placement, tolerance)

    def __repr__(self) -> str:
        return f"submodel '{self.detail.name}' at {format_point(self.placement.origin)}"

    def _repr_html_(self) -> str:
        facts = {"Solid": self.detail, "Extrapolation": self.extrapolation, "Coupled": self.coupled}
        return html_facts(repr(self), facts)

    @cached_property
    def model(self) -> Model:
        """The solid in global axes."""
        return self.placement.place(self.detail.model)

    @property
    def cut_nodes(self) -> np.ndarray:
        return self._drive.cut.nodes

    @cached_property
    def weld(self) -> WeldProbe:
        """The weld's stress per global displacement, as plain arrays. It takes one adjoint solve a row."""
        return self._on_global_model(self._own_weld)

    def weld_at(self, points: str | ArrayLike) -> WeldProbe:
        """As `weld`, but solved only for some of its points.

        Args:
            points: Their indices, or the name of a toe.
        """
        return self._on_global_model(self._own_weld.select(points))

    @property
    def probe(self) -> Probe:
        return self.weld.probe

    def counted_stress(self, values: ArrayLike) -> np.ndarray:
        """The history at the worst point of the weld, from the values (steps, rows) of `probe`."""
        return self._own_weld.counted_stress(values)

    def solved_values(self, displacements: ArrayLike) -> np.ndarray:
        """The values (k, rows) of `probe` by one solve of the solid for each of k columns: modes, or time steps.

        Args:
            displacements: Of the global model, with six entries a node in each column, in m and radians.
        """
        columns = self._columns(displacements)
        starts = range(0, columns.shape[1], 32)
        return np.hstack(
            [self._own_weld.probe.apply(self._solve(columns[:, at : at + 32])) for at in starts]
        ).T

    def solve(self, displacements: ArrayLike | StaticResult) -> SubmodelResult:
        """The whole field for one global state. The cut is checked, and a `ModelWarning` says if it fails.

        Args:
            displacements: A `StaticResult` of the global model, or its vector of six entries a node.
        """
        return self._result(displacements)[0]

    def check(self, displacements: ArrayLike | StaticResult) -> CutCheck:
        """The cut check of `solve` alone.

        Args:
            displacements: A `StaticResult` of the global model, or its vector of six entries a node.
        """
        return self._result(displacements)[1]

    def misfits(self) -> list[str]:
        """Where the solid's plates and its cut are not those of the global model, in words. It takes no solve."""
        return misfits(self._drive.region, self.detail, self.placement, self._drive.cut)

    def refinement(self, displacements: ArrayLike | StaticResult) -> Refinement:
        """Solve once more with elements half the size. That takes about eight times the memory.

        Args:
            displacements: A `StaticResult` of the global model, or its vector of six entries a node.
        """
        finer = self._with(refine(self.detail))
        state = self._state(displacements)
        try:
            return Refinement(
                *(one._own_weld.worst(one.solved_values(state)).stress for one in (self, finer))
            )
        finally:
            finer.release()

    def write_deck(self, path: FilePath, displacements: ArrayLike | StaticResult) -> np.ndarray:
        """Write the solid, in the detail's axes, as a deck for CalculiX. Returns each node's number there.

        Each global state, or column, is a static step with the motion of the cut and the loads inside it.

        Args:
            path: The file.
            displacements: A `StaticResult` of the global model, or a column for each state.
        """
        one = isinstance(displacements, StaticResult) or np.size(displacements) == self.global_model.n_dofs
        columns = self._columns(self._state(displacements) if one else np.asarray(displacements))
        model, loads = self._load_cases(columns)
        cases = {str(number): case for number, case in enumerate(loads, start=1)}
        model = replace(model, node_sets={**model.node_sets, "cut": self.cut_nodes})
        return write_deck(path, model, cases, title=f"The {self!r}, in its own axes")

    def release(self) -> None:
        """Free the factors and adjoint fields, which equal details share. `weld` stays, once it has been made."""
        self._drive.solid.release()
        self.__dict__.pop("_coupling", None)

    def _with(self, detail: Detail) -> "Submodel":
        """Another mesh in the same place."""
        options: dict[str, Any] = {
            name: getattr(self, name) for name in ("extrapolation", "coupled", "tolerance")
        }
        return Submodel(self.global_model, detail, self.placement, **options)

    def _load_cases(self, columns: np.ndarray) -> tuple[Model, list[list[Action]]]:
        """The solid with its supports, and what acts on it for each column."""
        moved = self._moved(columns)
        cases = [self._drive.load_case(moved[:, [k]], columns[:, [k]]) for k in range(moved.shape[1])]
        return self._drive.solid.system.model, cases

    @property
    def _dofs(self) -> np.ndarray:
        """The global ones that the solid depends on."""
        return self._drive.region.dofs

    def _state(self, displacements: ArrayLike | StaticResult) -> np.ndarray:
        vector = (
            displacements.vector if isinstance(displacements, StaticResult) else np.asarray(displacements)
        )
        if vector.size != self.global_model.n_dofs:
            raise self._wrong_shape(vector)
        return vector.ravel()

    def _columns(self, displacements: ArrayLike) -> np.ndarray:
        """The region's rows of one global vector or of several."""
        array = np.asarray(displacements, dtype=float)
        if array.ndim not in (1, 2) or len(array) != self.global_model.n_dofs or not array.size:
            raise self._wrong_shape(array)
        columns = array[self._dofs].reshape(len(self._dofs), -1)
        if len(faulty := np.flatnonzero(~np.isfinite(columns).all(axis=1))):
            raise ModelError(
                f"the displacement of {self.global_model.describe_dof(self._dofs[faulty[0]])} is not a number"
            )
        return columns

    def _wrong_shape(self, array: np.ndarray) -> ModelError:
        return ModelError(
            f"{self!r} takes global displacements with {self.global_model.n_dofs} rows, six a node; "
            f"these have the shape {array.shape}"
        )

    @cached_property
    def _coupling(self) -> Coupling:
        coupling = Coupling.of(self._drive, _COUPLED_REACH)
        if coupling is None:
            raise ModelError(
                f"{self!r} cannot be coupled: its cut is not convex, or cuts a beam between its nodes"
            )
        return coupling

    def _moved(self, columns: np.ndarray) -> np.ndarray:
        """The global displacements that the cut follows."""
        if not self.coupled:
            return columns
        held = self._drive.solve(columns, columns)[1]
        return columns + self._coupling.correction(self._coupling.imbalance(columns, held))

    def _solve(self, columns: np.ndarray) -> np.ndarray:
        return self._drive.solve(self._moved(columns), columns)[0]

    def _global_rows(self, weld: WeldProbe) -> sparse.csr_array:
        through_cut, inner = self._drive.adjoint(weld)
        rows = through_cut + inner + (self._coupling.adjoint(through_cut) if self.coupled else 0)
        return self._drive.region.widen(rows)

    def _on_global_model(self, weld: WeldProbe) -> WeldProbe:
        return replace(
            weld,
            probe=Probe(self._global_rows(weld), stamp=self.global_model.stamp),
            points=self.placement.to_global(weld.points),
        )

    def _excess(self, columns: np.ndarray, held: np.ndarray, spot: HotSpot) -> float | None:
        """By how much the spot's stress would fall in a first step of the coupling, in Pa."""
        if self.coupled:
            return None  # Those steps have all been taken, and what error is left arises beyond the cut.
        coupling = Coupling.of(self._drive, _CHECKED_REACH)
        if coupling is None:
            return None
        try:
            step = coupling.first_step(coupling.imbalance(columns, held))
        except MechanismError:  # The global model has parts that float, as in a free vibration.
            return None
        change = self._drive.solid.values(self._own_weld, self._drive.motion(step)).reshape(-1, 3, 1)
        return float(-np.sign(spot.stress) * resolve(change[[spot.index]], np.radians([[spot.angle]])).item())

    def _result(self, displacements: ArrayLike | StaticResult) -> tuple[SubmodelResult, CutCheck]:
        columns = self._columns(self._state(displacements))
        moved = self._moved(columns)
        vectors, held = self._drive.solve(moved, columns)
        weld = replace(self._own_weld, points=self.placement.to_global(self._own_weld.points))
        result = SubmodelResult(self.detail, self.placement, vectors[:, 0], weld)
        excess = self._excess(columns, held, result.hot_spot)
        check = check_cut(self._drive, moved[:, 0], result.vector, result.hot_spot, excess, self.coupled)
        check.warn(repr(self))
        return replace(result, check=check), check
