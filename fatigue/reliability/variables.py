"""Random variables: scipy.stats distributions set by mean and coefficient of variation, and mixtures."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fatigue.errors import FatigueError
from fatigue.inputs import Floats, choose, finite, require_positive

# A frozen scipy.stats distribution, a Mixture, or a plain number.
Variable = Any


def log_deviation(cov: float) -> float:
    """The standard deviation of the logarithm of a lognormal variable."""
    return math.sqrt(math.log1p(cov**2))


def _weibull(mean: float, cov: float) -> dict[str, float]:
    def excess(shape: float) -> float:
        return math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) - math.log1p(cov**2)

    if not 1e-4 <= cov <= 100:
        raise FatigueError(
            f"a Weibull variable needs a coefficient of variation from 1e-4 to 100, not {cov:g}"
        )
    shape = scipy.optimize.brentq(excess, 0.05, 1e5)
    return {"c": shape, "scale": mean / math.gamma(1 + 1 / shape)}


def _gumbel(mean: float, cov: float) -> dict[str, float]:
    scale = abs(mean) * cov * math.sqrt(6) / math.pi
    return {"loc": mean - np.euler_gamma * scale, "scale": scale}


def _uniform(mean: float, cov: float) -> dict[str, float]:
    half = abs(mean) * cov * math.sqrt(3)
    return {"loc": mean - half, "scale": 2 * half}


# The name in scipy.stats, and its parameters from the mean and the coefficient of variation.
_KINDS: dict[str, tuple[str, Callable[[float, float], dict[str, float]]]] = {
    "normal": ("norm", lambda mean, cov: {"loc": mean, "scale": abs(mean) * cov}),
    "lognormal": ("lognorm", lambda mean, cov: {"s": log_deviation(cov), "scale": mean / math.hypot(1, cov)}),
    "weibull": ("weibull_min", _weibull),
    "gumbel": ("gumbel_r", _gumbel),
    "gamma": ("gamma", lambda mean, cov: {"a": cov**-2, "scale": mean * cov**2}),
    "uniform": ("uniform", _uniform),
}


def random_variable(distribution: str, mean: float, cov: float) -> Variable:
    """A frozen scipy.stats distribution with this mean and coefficient of variation.

    Args:
        distribution: "normal", "lognormal", "weibull", "gumbel" (maxima), "gamma" or "uniform".
        mean: In any unit.
        cov: The standard deviation over the mean.

    Examples:
        >>> import spanlife as sl
        >>> print(f"{sl.random_variable('lognormal', mean=300, cov=0.1).std():.1f}")
        30.0
    """
    name, parameters = choose("distribution", distribution, _KINDS)
    require_positive(cov=cov)
    if finite("mean", mean) == 0:
        raise FatigueError("a mean of zero has no coefficient of variation; pass a scipy.stats distribution")
    if mean < 0 and distribution in ("lognormal", "weibull", "gamma"):
        raise FatigueError(f"a {distribution} variable is positive, so its mean cannot be {mean:g}")
    return getattr(scipy.stats, name)(**parameters(mean, cov))


@dataclass(frozen=True)
class Mixture:
    """A variable drawn from one of several.

    Args:
        parts: Pairs of a distribution and its probability.
    """

    parts: Sequence[tuple[Variable, float]]

    def __post_init__(self) -> None:
        shares = finite("probabilities", [share for _, share in self.parts], least=0)
        if abs(shares.sum() - 1) > 1e-3:
            raise FatigueError(f"the probabilities of a mixture add up to {shares.sum():.6g}, not to 1")
        if not all(hasattr(part, "rvs") for part, _ in self.parts):
            raise FatigueError("each part of a mixture is a pair of a distribution and its probability")
        object.__setattr__(self, "parts", tuple((part, share / shares.sum()) for part, share in self.parts))

    def rvs(self, size: int, random_state: np.random.Generator) -> Floats:
        chosen = random_state.choice(len(self.parts), size, p=[share for _, share in self.parts])
        values = np.empty(size)
        for index, (part, _) in enumerate(self.parts):
            these = chosen == index
            values[these] = part.rvs(size=int(these.sum()), random_state=random_state)
        return values

    def mean(self) -> float:
        return float(sum(share * part.mean() for part, share in self.parts))

    def std(self) -> float:
        mean = self.mean()
        return math.sqrt(sum(p * (part.std() ** 2 + (part.mean() - mean) ** 2) for part, p in self.parts))

    def cdf(self, x: ArrayLike) -> Floats:
        return np.sum([share * part.cdf(x) for part, share in self.parts], axis=0)

    def sf(self, x: ArrayLike) -> Floats:
        return np.sum([share * part.sf(x) for part, share in self.parts], axis=0)

    def ppf(self, q: Floats) -> Floats:
        return _bisect(lambda x: self.cdf(x) < q, [part.ppf(q) for part, _ in self.parts])

    def isf(self, q: Floats) -> Floats:
        return _bisect(lambda x: self.sf(x) > q, [part.isf(q) for part, _ in self.parts])


def _bisect(too_low: Callable[[Floats], Any], quantiles: Sequence[Floats]) -> Floats:
    """A mixture's quantile, which lies between those of its parts."""
    low, high = np.min(quantiles, axis=0), np.max(quantiles, axis=0)
    for _ in range(50):
        middle = (low + high) / 2
        rise = too_low(middle)
        low, high = np.where(rise, middle, low), np.where(rise, high, middle)
    return (low + high) / 2


def split_variables(variables: Mapping[str, Variable]) -> tuple[dict[str, Variable], dict[str, float]]:
    """The random ones and the constants."""
    constants = {name: float(value) for name, value in variables.items() if isinstance(value, Real)}
    random = {name: value for name, value in variables.items() if name not in constants}
    for name, value in random.items():
        if not hasattr(value, "rvs"):
            raise FatigueError(f"{name} must be a number, a frozen scipy.stats distribution or a Mixture")
    if not random:
        raise FatigueError("none of the variables is random")
    return random, constants


def evaluate(function: Callable[..., ArrayLike], values: Mapping[str, Any], size: int) -> Floats:
    """Call a vectorised function on samples, and refuse an answer that would count as neither outcome."""
    with np.errstate(invalid="ignore", divide="ignore"):
        result = np.asarray(function(**values), dtype=np.float64)
    if result.shape != (size,):
        raise FatigueError(f"the function must give one value for each of {size} samples, not {result.shape}")
    if not np.isfinite(result).all():
        index = int(np.argmin(np.isfinite(result)))
        inputs = ", ".join(f"{name} = {np.broadcast_to(v, size)[index]:.4g}" for name, v in values.items())
        raise FatigueError(
            f"the function gives {result[index]} for {inputs}; if a value there is impossible, choose a "
            "distribution that cannot reach it, such as the lognormal"
        )
    return result
