"""One way to factorise a sparse symmetric matrix, by whichever solver suits the matrix and the machine."""

import os
from functools import partial

import numpy as np
from scipy import sparse

from fem.errors import ModelError
from fem.factorisation import pardiso
from fem.factorisation.base import Factorisation, Singular, timed
from fem.factorisation.iteration import Iterated, Stage
from fem.factorisation.multifrontal import Multifrontal, Plan
from fem.factorisation.multigrid import Places, TwoGrids
from fem.machine import has_amd_processor, machine_memory

SOLVERS: dict[str, type[Factorisation]] = {"pardiso": pardiso.Pardiso, "multifrontal": Multifrontal}
MULTIGRID = "multigrid"

# A matrix with fewer entries is factorised without weighing other ways.
LARGE = 3_000_000
# Single precision repays its iterations where the factors take so many operations for each of their entries.
DENSE = 1000
# Double factors are made after all, once the vectors solved for are this share of that number.
PATIENCE = 0.05
# Bytes held beside the factors, for each entry of the triangle: it, its renumbered copy, and the whole matrix.
_BESIDE = 50


def _asked() -> str:
    return os.environ.get("SPANLIFE_SOLVER", "").lower()


def solver_name() -> str:
    """The direct solver in use: the one that SPANLIFE_SOLVER names, or else the faster on this processor."""
    name = _asked()
    if name in ("", MULTIGRID):
        return "pardiso" if not has_amd_processor() and pardiso.library() else "multifrontal"
    if name not in SOLVERS:
        raise ModelError(f"SPANLIFE_SOLVER is '{name}'; use one of {', '.join([*SOLVERS, MULTIGRID])}")
    if name == "pardiso" and not pardiso.library():
        raise ModelError("SPANLIFE_SOLVER asks for pardiso, but MKL is not installed (pip install pypardiso)")
    return name


def factorise(
    upper: sparse.csr_matrix, order: np.ndarray, places: Places | None = None, few_solves: bool = False
) -> Factorisation:
    """Factorise the positive definite matrix with this upper triangle. Raises `Singular` where a pivot fails.

    A large matrix is solved by iteration if its factors would not fit in memory, or if that is quicker for
    `few_solves`. `Singular` may then come from the first solve. Multigrid needs the `places` of the unknowns.
    """
    if (upper.diagonal() <= 0).any():
        raise Singular
    if places and _asked() == MULTIGRID:
        return Iterated(upper, order, [_multigrid(upper, order, places)])
    if _asked() or upper.nnz < LARGE:
        return _direct(upper, order)
    with timed("factorise"):
        plan = Plan(upper, order)
    memory, density = machine_memory(), plan.operations / plan.entries
    double, single = ((size * (plan.entries + plan.room) + _BESIDE * upper.nnz) / memory for size in (8, 4))
    exact = Stage(partial(_direct, upper, order, plan))
    rounded = Stage(partial(Multifrontal, upper, order, True, plan, np.float32), iterations=30, rounded=True)
    coarse = [_multigrid(upper, order, places)] if places else []
    # Factors that nearly fill the memory come last.
    if double <= 0.8:
        stages = [rounded] if few_solves and density > DENSE else []
    elif single <= 0.5:
        stages = [rounded, *coarse]
    else:
        stages = [*coarse, rounded] if single <= 1 else coarse
    if not stages:
        return exact.make()
    if double <= 1:
        stages = [*(stage._replace(patience=PATIENCE * density) for stage in stages), exact]
    return Iterated(upper, order, stages)


def _direct(upper: sparse.csr_matrix, order: np.ndarray, plan: Plan | None = None) -> Factorisation:
    solver = SOLVERS[solver_name()]
    return Multifrontal(upper, order, True, plan) if solver is Multifrontal else solver(upper, order, True)


def _multigrid(upper: sparse.csr_matrix, order: np.ndarray, places: Places) -> Stage:
    return Stage(partial(TwoGrids, upper, order, places, _direct), iterations=1000)


def count_negative(upper: sparse.csr_matrix, order: np.ndarray) -> int:
    """The number of negative eigenvalues. Raises `Singular` where one is zero."""
    return SOLVERS[solver_name()](upper, order, False).negative_pivots
