"""Small probabilities: the first-order reliability method, and sampling around its design point."""

import math
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fatigue.errors import FatigueError, FatigueWarning
from fatigue.inputs import Floats
from fatigue.reliability.probability import CONFIDENCE, Probability
from fatigue.reliability.sampling import Progress, monte_carlo
from fatigue.reliability.variables import Variable, evaluate, split_variables

FARTHEST = 37.0  # Standard deviations. Beyond them a tail probability underflows.


@dataclass(frozen=True)
class DesignPoint:
    """The most likely way to fail.

    ``values`` are the variables there. ``sensitivities`` are the direction cosines α, positive for a load
    and negative for a resistance; their squares add up to 1.
    """

    beta: float
    values: dict[str, float]
    sensitivities: dict[str, float]

    @property
    def probability(self) -> float:
        """``Φ(-β)``, which is exact if the limit state is a plane in standard normal space."""
        return float(scipy.special.ndtr(-self.beta))


@dataclass(frozen=True)
class _StandardSpace:
    """A limit state as a function of independent standard normal variables, one to a row."""

    limit_state: Callable[..., ArrayLike]
    random: dict[str, Variable]
    constants: dict[str, float]

    def values(self, u: Floats) -> dict[str, Floats]:
        values = {}
        for row, (name, variable) in zip(u, self.random.items(), strict=True):
            # Each tail from its own end keeps the digits.
            tail, upper = scipy.special.ndtr(-np.abs(row)), row > 0
            values[name] = np.empty(len(row))
            values[name][upper] = variable.isf(tail[upper])
            values[name][~upper] = variable.ppf(tail[~upper])
        return values

    def __call__(self, u: Floats) -> Floats:
        return evaluate(self.limit_state, self.values(u) | self.constants, u.shape[1])

    def linearise(self, u: Floats) -> tuple[float, Floats]:
        size, step = len(u), 1e-4
        g = self(u[:, None] + step * np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)]))
        return g[0], (g[1 : size + 1] - g[size + 1 :]) / (2 * step)


def first_order_reliability(
    limit_state: Callable[..., ArrayLike], variables: Mapping[str, Variable]
) -> DesignPoint:
    """FORM for a smooth, vectorised limit state that fails where it is zero or less.

    It uses the iteration of Hasofer, Lind, Rackwitz and Fiessler with a line search. It finds one design
    point, so a limit state with several ways to fail needs one call for each.

    Args:
        limit_state: It takes the variables as keyword arguments.
        variables: By name, each a number, a frozen scipy.stats distribution or a `Mixture`. They are independent.
    """
    space = _StandardSpace(limit_state, *split_variables(variables))
    u = np.zeros(len(space.random))
    for _ in range(200):
        g, gradient = space.linearise(u)
        slope = float(np.linalg.norm(gradient))
        if slope == 0:
            raise FatigueError("FORM is stuck where the limit state is flat; use Monte Carlo sampling")
        alpha = -gradient / slope
        beta = float(alpha @ u + g / slope)
        if abs(g) < 1e-7 * slope and np.linalg.norm(beta * alpha - u) < 1e-4:
            values = {name: float(value[0]) for name, value in space.values(u[:, None]).items()}
            return DesignPoint(beta, values, dict(zip(space.random, alpha.tolist(), strict=True)))
        u = _line_search(space, u, beta * alpha - u, g, (2 * float(np.linalg.norm(u)) + 10) / slope)
    raise FatigueError(
        f"FORM found no design point; it ended {np.linalg.norm(u):.3g} standard deviations out. The limit "
        "state may never fail, or may not be smooth; use Monte Carlo sampling"
    )


def _line_search(space: _StandardSpace, u: Floats, step: Floats, g: float, penalty: float) -> Floats:
    """Halve the step until the merit ``|u|²/2 + c |g|`` of Zhang and Der Kiureghian falls."""
    step = step / max(1.0, float(np.linalg.norm(step)) / 2)
    for _ in range(20):
        trial = np.clip(u + step, -FARTHEST, FARTHEST)
        if trial @ trial / 2 + penalty * abs(space(trial[:, None])[0]) < u @ u / 2 + penalty * abs(g):
            break
        step = step / 2
    return trial


def _weighted_hits(space: _StandardSpace, centre: Floats, failing: bool, /, **noise: Floats) -> Floats:
    z = np.array([noise[name] for name in space.random])
    weights = np.exp(-np.einsum("i,ij->j", centre, z) - centre @ centre / 2)
    return weights * ((space(z + centre[:, None]) <= 0) == failing)


def importance_sampling(
    limit_state: Callable[..., ArrayLike],
    variables: Mapping[str, Variable],
    *,
    samples: int = 100_000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Probability:
    """``P(g ≤ 0)`` from samples centred on FORM's design point, which corrects FORM for curvature.

    Args:
        limit_state: g, as for `first_order_reliability`.
        variables: By name, each a number, a frozen scipy.stats distribution or a `Mixture`. They are independent.
        samples: How many to draw.
        seed: The same seed gives the same draw.
        executor: A ``concurrent.futures`` executor or a Dask client. By default this machine's cores.
        progress: Called with the work done and its total.
    """
    point = first_order_reliability(limit_state, variables)
    space = _StandardSpace(limit_state, *split_variables(variables))
    centre = point.beta * np.array(list(point.sensitivities.values()))
    failing = point.beta >= 0  # Sample whichever outcome is the rare one.
    hits = monte_carlo(
        partial(_weighted_hits, space, centre, failing),
        dict.fromkeys(space.random, scipy.stats.norm()),
        samples=samples,
        seed=seed,
        executor=executor,
        progress=progress,
    )
    if hits.mean == 0:
        raise FatigueError(f"none of {samples} samples lies beyond the design point; take more")
    error = float(scipy.special.ndtri((1 + CONFIDENCE) / 2)) * hits.std / math.sqrt(samples - 1)
    if error > 0.3 * hits.mean:
        message = f"importance sampling is uncertain by {error / hits.mean:.0%}; take more samples"
        warnings.warn(message, FatigueWarning, stacklevel=2)
    value = hits.mean if failing else 1 - hits.mean
    return Probability(*np.clip([value, value - error, value + error], 0, 1).tolist())
