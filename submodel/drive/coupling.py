"""How the global model would have moved with the solid in it (after Gendre, Allix, Gosselet and Comte 2009).

The solid needs other forces at its cut than the elements that it replaces. The difference ρ loads the global
model around it, which gives way by δ:

    (K + Tᵀ S T - K_in) δ = -ρ,    ρ = Tᵀ r - (K_in u - f_in)

T drives the cut, S is the solid's stiffness there and r its reactions; K_in and f_in are the stiffness and the
loads inside the cut. The first step, K δ = -ρ, estimates the error of a plain submodel. Conjugate gradients
finish the job for a coupled one.
"""

import numpy as np
from scipy import sparse

from fem.errors import ModelError, format_point
from fem.system import System
from submodel.cut.inner_stiffness import covered_stiffness, cut_planes
from submodel.cut.region import held_region
from submodel.drive.linear_map import Drive
from submodel.solids.surface import surface_of

# This share of the replaced elements stays, so that a node with only a sliver outside the cut is still held.
_KEPT = 0.02
_TOLERANCE, _MOST_STEPS = 1e-4, 200


class Coupling:
    """Vectors are columns over the dofs of the drive's region. The global model is held `reach` detail lengths away."""

    def __init__(self, drive: Drive, covered: sparse.csr_array, reach: float) -> None:
        self._drive, self._covered = drive, covered
        points = drive.placement.to_global(drive.detail.model.nodes[drive.cut.nodes])
        model, nodes = held_region(drive.region, points, reach)
        self._around = System(model, check=False)
        self._dofs = (6 * np.searchsorted(nodes, drive.region.nodes)[:, None] + np.arange(6)).ravel()

    @classmethod
    def of(cls, drive: Drive, reach: float) -> "Coupling | None":
        """None if the cut is not convex, or runs through a beam between its nodes."""
        planes = cut_planes(surface_of(drive.detail.model), drive.cut, drive.placement)
        covered = None if planes is None else covered_stiffness(drive.loads.replaced, planes)
        return None if covered is None else cls(drive, covered, reach)

    def imbalance(self, columns: np.ndarray, held: np.ndarray) -> np.ndarray:
        """ρ, from the forces that hold the solid's cut under these displacements."""
        return (1 - _KEPT) * (held - self._covered @ columns + self._drive.loads.taken @ columns)

    def first_step(self, imbalance: np.ndarray) -> np.ndarray:
        return -self._around.solve(self._widened(imbalance))[self._dofs]

    def correction(self, imbalance: np.ndarray) -> np.ndarray:
        """δ for each column of ρ."""
        residual = -self._widened(imbalance)
        result, direction = np.zeros_like(residual), self._around.solve(residual)
        size = first = (residual * direction).sum(axis=0)
        for _ in range(_MOST_STEPS):
            active = np.flatnonzero(size > _TOLERANCE**2 * first)
            if not len(active):
                return result[self._dofs]
            along = direction[:, active]
            inner = along[self._dofs]
            change = (1 - _KEPT) * (self._drive.solve(inner)[1] - self._covered @ inner)
            forces = self._around.stiffness @ along + self._widened(change)
            step = size[active] / (along * forces).sum(axis=0)
            result[:, active] += step * along
            residual[:, active] -= step * forces
            preconditioned = self._around.solve(residual[:, active])
            new = size.copy()
            new[active] = (preconditioned * (self._around.stiffness @ preconditioned)).sum(axis=0)
            direction[:, active], size = preconditioned + new[active] / size[active] * along, new
        raise ModelError(
            f"the coupling of detail '{self._drive.detail.name}' at {format_point(self._drive.placement.origin)} "
            "does not converge; the solid and the global model differ too much at the cut"
        )

    def adjoint(self, through_cut: np.ndarray) -> np.ndarray:
        """What δ adds to rows that act through the cut: yᵀ ρ, with y the correction for those rows as a load."""
        influence, drive = self.correction(through_cut.T), self._drive
        vectors, held = drive.solve(influence)
        rows = (held - self._covered @ influence + drive.loads.taken.T @ influence).T
        return (1 - _KEPT) * (rows - drive.loads.work(drive.solid.with_moments(vectors)))

    def _widened(self, columns: np.ndarray) -> np.ndarray:
        wide = np.zeros((self._around.model.n_dofs, columns.shape[1]))
        wide[self._dofs] = columns
        return wide
