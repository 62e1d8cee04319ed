"""Linear static analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fem.constraints import direction_rows
from fem.dofs import parse_dofs
from fem.errors import ModelError
from fem.loads import DistributedLoad, Load, PrescribedDisplacement
from fem.model import Blocks, Model
from fem.plotting import Plottable
from fem.probes import Probe, displacement_probe, stress_probe
from fem.section_forces import plane_cut
from fem.static_checks import warn_about_results
from fem.stresses import element_stresses, nodal_stresses
from fem.system import System, as_system

Action = Load | PrescribedDisplacement | np.ndarray
LoadCase = Action | Sequence[Action]
Name = TypeVar("Name")


@dataclass(frozen=True, eq=False)
class StaticResult(Plottable):
    """What `solve_static` returns: the answer to one load case.

    Attributes:
        system: The model with its factorisation.
        vector: The displacements and rotations, six entries a node, in m and radians.
        forces: The nodal loads, six entries a node, in N and N m.
        loads: As they were given.
    """

    system: System
    vector: np.ndarray
    forces: np.ndarray
    loads: Sequence[Action] = ()

    def __repr__(self) -> str:
        return f"<StaticResult of {self.model!r}>"

    @property
    def model(self) -> Model:
        return self.system.model

    @property
    def displacements(self) -> np.ndarray:
        return self.vector.reshape(-1, 6)[:, :3]

    @property
    def rotations(self) -> np.ndarray:
        return self.vector.reshape(-1, 6)[:, 3:]

    @cached_property
    def reactions(self) -> np.ndarray:
        """The forces and moments (nodes, 6) that the supports apply, in global axes."""
        return self.system.reactions(self.vector, self.forces).reshape(-1, 6)

    def stresses(self, face: str = "mid") -> np.ndarray:
        """Stresses (nodes, 6): xx, yy, zz, xy, yz, zx. Where plates or materials meet, those of the worse side.

        Args:
            face: Of shells: "top", "mid" or "bottom".
        """
        return nodal_stresses(self.model, self.vector, face=face)

    def element_stresses(self, face: str = "mid", *, averaged: bool = True) -> list[np.ndarray]:
        """For each block (elements, nodes, 6): every side of a junction keeps its own stresses.

        Args:
            face: Of shells: "top", "mid" or "bottom".
            averaged: Average between elements of one plate.
        """
        return element_stresses(self.model, self.vector, face=face, averaged=averaged)

    def response(self, probe: Probe) -> np.ndarray:
        """The responses of a probe.

        Args:
            probe: A `Probe` of this model.
        """
        return probe.apply(self.vector, self.forces)

    def displacement_at(
        self, points: ArrayLike, *, blocks: Blocks = None, tolerance: float | None = None
    ) -> np.ndarray:
        """The displacement in m: (3,) at a point, or (points, 3). A point outside the model is an error.

        Args:
            points: One or several, in m.
            blocks: The names or indices of the blocks to look in. By default all.
            tolerance: How far a point may lie off the elements, in m, as for `locate`.
        """
        probe = displacement_probe(self.model, points, blocks=blocks, tolerance=tolerance)
        return self.response(probe).reshape(np.shape(points))

    def stress_at(
        self,
        points: ArrayLike,
        *,
        face: str | None = None,
        blocks: Blocks = None,
        tolerance: float | None = None,
    ) -> np.ndarray:
        """The stress in Pa: (6,) at a point, or (points, 6).

        Args:
            points: One or several, in m.
            face: As for `stress_probe`.
            blocks: Which plate is meant, where several meet.
            tolerance: How far a point may lie off the elements, in m, as for `locate`.
        """
        probe = stress_probe(self.model, points, face=face, blocks=blocks, tolerance=tolerance)
        return self.response(probe).reshape(*np.shape(points)[:-1], 6)

    def section_forces(
        self, point: ArrayLike, normal: ArrayLike | str, *, blocks: Blocks = None
    ) -> np.ndarray:
        """As `section_force_probe`, and exact under distributed loads too where the cut runs along nodes.

        Args:
            point: On the plane, in m. Moments are taken about it.
            normal: Of the plane. Tension is along it.
            blocks: Those that are cut. By default all.
        """
        cut = plane_cut(self.model, point, normal, blocks)
        total = self.response(cut.probe())
        for load in self.loads:
            for index, elements, forces in (
                load.on_elements(self.model) if isinstance(load, DistributedLoad) else ()
            ):
                block, rows = self.model.blocks[index], np.isin(elements, cut.elements.get(index, []))
                total -= np.einsum(
                    "eic,ec->i", cut.summing(block.cells[elements[rows]], block.element.dofs), forces[rows]
                )
        return total


def solve_static(structure: Model | System, loads: LoadCase) -> StaticResult:
    """Solve one load case. Returns a `StaticResult`.

    Args:
        structure: A `Model`, or a `System` that keeps its factorisation between calls.
        loads: One load, or a list of loads that act together.

    Examples:
        >>> import spanlife as sl
        >>> model = sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3).model
        >>> result = sl.solve_static(model, sl.PointLoad((0, 0, 10), (0, -180e3, 0)))
        >>> print(f"{result.displacement_at((0, 0, 10))[1]:.4f}")  # P L³ / 48 EI
        -0.0010
    """
    return solve_load_cases(structure, {"": loads})[""]


def solve_load_cases(structure: Model | System, cases: Mapping[Name, LoadCase]) -> dict[Name, StaticResult]:
    """Solve many named load cases on one factorisation.

    Args:
        structure: A `Model`, or a `System` that keeps its factorisation between calls.
        cases: By name, a load or a list of loads that act together.
    """
    system = as_system(structure)
    actions = [_actions(case) for case in cases.values()]
    system.stiffness  # noqa: B018  A bad element is reported before the loads on it are worked out.
    forces, imposed = load_vectors(system, actions)
    vectors = system.solve(forces, imposed if imposed.any() else None)
    warn_about_results(system, actions, vectors, forces)
    return {
        name: StaticResult(system, vectors[:, column].copy(), forces[:, column].copy(), actions[column])
        for column, name in enumerate(cases)
    }


def load_vectors(system: System, cases: Sequence[LoadCase]) -> tuple[np.ndarray, np.ndarray]:
    """The nodal forces and the prescribed displacements, a column for each load case."""
    forces, imposed = np.zeros((2, system.model.n_dofs, len(cases)))
    for column, case in enumerate(map(_actions, cases)):
        forces[:, column] = sum(_forces(system.model, action) for action in case)
        imposed[:, column] = imposed_vector(
            system, [a for a in case if isinstance(a, PrescribedDisplacement)]
        )
    return forces, imposed


def _actions(case: LoadCase) -> tuple[Action, ...]:
    return tuple(case) if isinstance(case, Sequence) else (case,)


def _forces(model: Model, action: Action) -> np.ndarray:
    if isinstance(action, Load):
        return action.vector(model)
    if isinstance(action, PrescribedDisplacement):
        return np.zeros(model.n_dofs)
    if np.shape(action) not in ((model.n_dofs,), (len(model.nodes), 6)):
        raise ModelError(
            f"a load is one of the load classes, or an array of six forces a node, not {action!r:.60}"
        )
    return np.ravel(action)


def imposed_vector(system: System, motions: Sequence[PrescribedDisplacement]) -> np.ndarray:
    """The prescribed displacements as one vector in global axes."""
    model, vector, given = system.model, np.zeros(system.model.n_dofs), []
    for motion in motions:
        nodes = model.node_indices(motion.nodes, "a prescribed displacement")
        shape, values = (len(nodes), len(parse_dofs(motion.dofs))), np.asarray(motion.values, dtype=float)
        if values.shape not in ((), shape[1:], shape) and (shape[1] != 1 or values.shape != shape[:1]):
            raise ModelError(f"a prescribed displacement has values of the shape {values.shape}, not {shape}")
        rows = direction_rows(model, nodes, motion.dofs, motion.axes)
        values = (
            values if values.shape == shape[:1] and shape[1] == 1 else np.broadcast_to(values, shape).ravel()
        )
        if len(faulty := np.flatnonzero(~np.isfinite(values))):
            raise ModelError(
                f"the displacement of {model.describe_dof(rows[faulty[0]].indices[0])} is not a number"
            )
        # A direction is held if no unknown moves it and a support reads it.
        loose = abs(rows @ system.constraints.free).sum(axis=1).A1 > 1e-6
        unread = abs(rows @ system.constraints.imposed - rows).sum(axis=1).A1 > 1e-4
        for row in np.flatnonzero(
            loose | (unread & ~np.isin(rows.indices[rows.indptr[:-1]], system.constraints.fixed))
        )[:1]:
            place = model.describe_dof(rows[row].indices[np.abs(rows[row].data).argmax()])
            raise ModelError(f"a displacement is prescribed for {place}, which no support holds; add one")
        repeats = np.repeat(np.bincount(nodes)[nodes], shape[1])
        vector += rows.T @ ((values - rows @ vector) / repeats)
        given.append((rows, values))
    for rows, values in given:
        for row in np.flatnonzero(
            np.abs(rows @ vector - values) > 1e-5 * np.abs(values) + 1e-9 * np.abs(vector).max()
        )[:1]:
            place = model.describe_dof(rows[row].indices[0])
            raise ModelError(f"contradictory constraints: {place} is given two different displacements")
    return vector
