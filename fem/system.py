"""A model's matrices and their factorisation, made when first needed and then kept."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from fem.assembly import Assembler
from fem.constraints import Constraints, constrain
from fem.errors import ModelError
from fem.factorisation import Factorisation
from fem.factorisation.ordering import fill_reducing_order
from fem.mechanisms import factorise_stiffness
from fem.model import Model
from fem.quality import warn_about_mesh
from fem.reduction import reduce_upper

_COSTLY = ("_assembler", "stiffness", "mass", "reduced_stiffness", "factorisation")
_FEW_LOADS = 8


class System:
    """Solves a model for any number of loads on one factorisation.

    Args:
        model: The `Model`.
        check: False leaves out the guards on a model that can be solved: of its mesh, of near-mechanisms, and of
            its static answers.
    """

    _few_solves = False

    def __init__(self, model: Model, *, check: bool = True) -> None:
        self.model = model
        self.check = self._unchecked = check

    def __repr__(self) -> str:
        return f"<System of {self.model!r}>"

    @cached_property
    def _assembler(self) -> Assembler:
        assembler = Assembler(self.model)
        if self._unchecked:
            self._unchecked = False
            warn_about_mesh(self.model)
        return assembler

    @cached_property
    def stiffness(self) -> sparse.csr_matrix:
        return self._assembler.stiffness()

    @cached_property
    def mass(self) -> sparse.csr_matrix:
        return self._assembler.mass()

    @cached_property
    def constraints(self) -> Constraints:
        return constrain(self.model)

    @cached_property
    def reduced_stiffness(self) -> sparse.csr_matrix:
        """The upper triangle of the stiffness over the unknowns."""
        return reduce_upper(self.stiffness, self.constraints.free)

    @cached_property
    def order(self) -> np.ndarray:
        """The order in which factorisations eliminate the unknowns."""
        return fill_reducing_order(self.reduced_stiffness, self.constraints.unknowns // 6)

    @cached_property
    def factorisation(self) -> Factorisation:
        free = self.constraints.free if self.check else None
        return factorise_stiffness(
            self.model, self.constraints.unknowns, self.reduced_stiffness, self.order, free, self._few_solves
        )

    def solve(self, forces: np.ndarray | None, imposed: np.ndarray | None = None) -> np.ndarray:
        """Displacements under nodal `forces`, with the supports moved as `imposed` moves their nodes.

        Each is one vector of six entries a node, or a column for each load case.
        """
        constraints = self.constraints
        if forces is None:
            forces = np.zeros(self.model.n_dofs if imposed is None else np.shape(imposed))
        forces = self._checked(forces, "load")
        for entry in np.argwhere(forces[constraints.idle] != 0)[:1]:
            place = self.model.describe_dof(constraints.idle[entry[0]])
            raise ModelError(f"a load acts on {place}, which no element carries")
        moved: Any = 0.0
        if imposed is not None:
            imposed = self._checked(imposed, "imposed displacement")
            if imposed.shape != forces.shape:
                raise ModelError(
                    f"the loads have the shape {forces.shape}, the displacements {imposed.shape}"
                )
            self._check_conflicts(imposed)
            moved = constraints.imposed @ imposed
            forces = forces - self.stiffness @ moved
        if not len(constraints.unknowns):
            return np.zeros(forces.shape) + moved
        self._few_solves = forces.size <= _FEW_LOADS * len(forces)
        try:
            result = constraints.free @ self.factorisation.solve(constraints.free.T @ forces)
        finally:
            self._few_solves = False
        result += moved
        return result

    def reactions(self, displacements: np.ndarray, forces: np.ndarray | None = None) -> np.ndarray:
        """What the supports apply to the model, at their nodes. Springs to the ground are not supports."""
        internal = self.stiffness @ displacements
        return self.constraints.imposed.T @ (internal if forces is None else internal - forces)

    def release(self) -> None:
        """Free the matrices and the factors. They are made again if they are needed again."""
        for name in _COSTLY:
            self.__dict__.pop(name, None)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name not in _COSTLY}

    def _checked(self, vectors: Any, what: str) -> np.ndarray:
        array = np.asarray(vectors.toarray() if sparse.issparse(vectors) else vectors, dtype=float)
        if array.ndim not in (1, 2) or len(array) != self.model.n_dofs:
            raise ModelError(
                f"the {what} has the shape {array.shape}; it needs {self.model.n_dofs} rows, six a node"
            )
        if not np.isfinite(array).all():
            dof = np.argwhere(~np.isfinite(array))[0, 0]
            raise ModelError(f"the {what} on {self.model.describe_dof(dof)} is not a number")
        return array

    def _check_conflicts(self, imposed: np.ndarray) -> None:
        conflicts = self.constraints.conflicts
        if conflicts.nnz:
            allowed = 1e-8 * (abs(conflicts) @ np.abs(imposed)) + 1e-13 * np.abs(imposed).max(axis=0)
            for entry in np.argwhere(np.abs(conflicts @ imposed) > allowed)[:1]:
                places = " and ".join(self.model.describe_dof(dof) for dof in conflicts[entry[0]].indices[:4])
                raise ModelError(
                    f"contradictory constraints: the displacements given to {places} break a link or an equation"
                )


def as_system(structure: Model | System) -> System:
    return structure if isinstance(structure, System) else System(structure)
