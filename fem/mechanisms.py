"""Telling a mechanism from a slender but sound model, and saying where it moves.

Pivots cannot do that: round-off leaves a mechanism with small positive ones. The test is the least eigenvalue
of the stiffness scaled by its diagonal, found by inverse iteration. A mechanism's is round-off, near 1e-16.
A cantilever of 1,000 beam elements has 5e-13.
"""

import warnings

import numpy as np
from scipy import sparse

from fem.errors import ModelError, ModelWarning
from fem.factorisation import Factorisation, Singular, factorise
from fem.factorisation.multigrid import Places
from fem.model import Model
from fem.near_mechanisms import is_strain_free

MECHANISM = 3e-15
DOUBTFUL = 1e-13


class MechanismError(ModelError):
    """The model can move without straining."""


def factorise_stiffness(
    model: Model,
    unknowns: np.ndarray,
    upper: sparse.csr_matrix,
    order: np.ndarray,
    free: sparse.csr_matrix | None = None,
    few_solves: bool = False,
) -> Factorisation:
    """With `free`, which takes the unknowns to the model's vectors, near-mechanisms are refused too."""
    diagonal = upper.diagonal()
    if len(faulty := np.flatnonzero(diagonal <= 0)):
        raise _mechanism(model, unknowns[faulty[0]])
    places = Places(model.nodes, unknowns)
    try:
        factors = factorise(upper, order, places, few_solves)
        stiffness, motion = _softest(factors, diagonal)
    except Singular:
        stiffened = factorise((upper + sparse.diags(1e-11 * diagonal)).tocsr(), order, places)
        raise _mechanism(model, _most_moved(unknowns, _softest(stiffened, diagonal)[1], model.size)) from None
    if not stiffness > MECHANISM:
        raise _mechanism(model, _most_moved(unknowns, motion, model.size))
    if free is not None and is_strain_free(
        model, (free @ motion).reshape(-1, 6), stiffness * diagonal @ motion**2
    ):
        raise MechanismError(
            f"the model is a mechanism: {model.describe_dof(_most_moved(unknowns, motion, model.size))} moves "
            "almost without straining it, as when supports or hinges lie on one line but for rounding; "
            "add a support there, or join that part to the rest"
        )
    if stiffness < DOUBTFUL:
        place = model.describe_dof(_most_moved(unknowns, motion, model.size))
        warnings.warn(
            f"the model is nearly a mechanism, softest at {place}: "
            f"round-off may change results by {2e-16 / stiffness:.1%}",
            ModelWarning,
            stacklevel=2,
        )
    return factors


def _softest(factors: Factorisation, diagonal: np.ndarray) -> tuple[float, np.ndarray]:
    """An upper bound on the least scaled eigenvalue, close to it when that is small, and its motion."""
    root = np.sqrt(diagonal)
    scaled = np.random.default_rng(0).standard_normal(len(root))
    # A residual only alters the vector that a step starts from. The first must be small beside the part of any
    # one motion in a random vector; by the second step, the softest motions are most of it.
    for share in (1e-3 / np.sqrt(len(root)), 0.05):
        scaled = root * factors.solve_roughly(root * scaled / np.linalg.norm(scaled), share)
    return float(1 / np.linalg.norm(scaled)), scaled / root


def _most_moved(unknowns: np.ndarray, motion: np.ndarray, size: float) -> int:
    """A translation is named rather than a rotation, unless the motion is a pure spin."""
    return int(unknowns[np.argmax(np.abs(motion) * np.where(unknowns % 6 < 3, 1, 1e-3 * size))])


def _mechanism(model: Model, dof: int) -> MechanismError:
    return MechanismError(
        f"the model is a mechanism: {model.describe_dof(dof)} moves without resistance; "
        "add a support there, or join that part to the rest"
    )
