"""The reliability index of a detail against time, from the scatter of its curve, damage sum and loading."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fatigue.counting.cycles import Cycles
from fatigue.endurance.curves import SNCurve
from fatigue.endurance.miner import warn_of_thick_plate, warn_of_unit_slip, yearly_passages
from fatigue.endurance.traffic import Traffic
from fatigue.errors import FatigueError
from fatigue.inputs import Floats, finite, require_not_negative, require_positive
from fatigue.reliability.variables import log_deviation

SCORES = np.linspace(-16, 16, 6401)  # The standard normal variable behind the stress factor.
LOG_WEIGHTS = -(SCORES**2) / 2 - np.log(np.exp(-(SCORES**2) / 2).sum())


@dataclass(frozen=True, kw_only=True)
class FatigueScatter:
    """Coefficients of variation of independent lognormal variables.

    The defaults of the curve, Miner's sum and the models are those of the JCSS Probabilistic Model Code. The
    traffic's depend on the site, and their defaults are only a start. All but the curve have a mean of 1.

    Args:
        curve: The coefficient of variation of the cycles to failure on the first slope.
        curve_offset: How far their median lies above the characteristic curve, in standard deviations of log N.
        miner: That of the damage sum at failure.
        global_model: That of the stress from the global model.
        local_model: That of the stress concentration.
        traffic_load: That of the traffic's weight.
        traffic_volume: That of the number of passages.
    """

    curve: float = 0.58
    curve_offset: float = 2.0
    miner: float = 0.3
    global_model: float = 0.1
    local_model: float = 0.2
    traffic_load: float = 0.05
    traffic_volume: float = 0.1

    def __post_init__(self) -> None:
        require_not_negative(**{field.name: getattr(self, field.name) for field in fields(self)})
        require_positive(miner=self.miner)


@dataclass(frozen=True, eq=False)
class WeldReliability:
    """The probability of failure by any year. Inspections and repairs are not taken into account."""

    # At each of SCORES: the mean of ln(one passage's damage / the damage at failure).
    log_usage: Floats = field(repr=False)
    deviation: float  # The standard deviation about that mean.
    traffic: Traffic

    def beta(self, years: ArrayLike) -> Floats:
        """The reliability index of the whole period up to each of these years, not of that year alone."""
        return self._beta_after(self.traffic.passages_within(finite("years", years, least=0)))

    def _beta_after(self, passages: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            scores = (np.log(passages)[..., None] + self.log_usage) / self.deviation
        failed, sound = (
            scipy.special.logsumexp(LOG_WEIGHTS + scipy.special.log_ndtr(side), axis=-1)
            for side in (scores, -scores)
        )
        return np.where(failed < sound, -scipy.special.ndtri_exp(failed), scipy.special.ndtri_exp(sound))[()]

    def failure_probability(self, years: ArrayLike) -> Floats:
        return scipy.special.ndtr(-self.beta(years))

    def years_until(self, beta: float) -> float:
        """When the index falls to a target; infinite if it never does."""
        if not -8 <= beta <= 8:
            raise FatigueError(f"a target reliability index lies between -8 and 8, not at {beta:g}")
        if self._beta_after(1e20) > beta:
            return math.inf
        if self._beta_after(1e-9) < beta:
            return 0.0
        exponent = scipy.optimize.brentq(lambda exponent: self._beta_after(10**exponent) - beta, -9, 20)
        return self.traffic.years_for(10**exponent)


def weld_reliability(
    cycles: Cycles,
    curve: SNCurve,
    *,
    passages_per_day: float | None = None,
    passages_per_year: float | None = None,
    traffic: Traffic | None = None,
    scatter: FatigueScatter | None = None,
) -> WeldReliability:
    """The reliability of any detail under the stress cycles of one passage.

    The limit state is ``Δ - V t D(B Δσ) ≤ 0``. Δ and the volume V make one lognormal variable. The factors on
    stress and the scatter of the curve, which moves it up or down with its knee and cut-off, make another, B. The
    probability is then one integral over B, and needs no sampling however small it is.

    Args:
        cycles: `Cycles` of stress, in Pa.
        curve: The `SNCurve`. The scatter takes the place of its partial factor and damage limit.
        passages_per_day: How often these cycles recur.
        passages_per_year: The same by the year; give one of the two.
        traffic: A `Traffic` that grows, in place of a steady number. Years count from its start.
        scatter: A `FatigueScatter`.
    """
    scatter = scatter or FatigueScatter()
    warn_of_unit_slip(cycles.max_range)
    warn_of_thick_plate(cycles, curve)
    if traffic is None:
        traffic = Traffic(yearly_passages(passages_per_day, passages_per_year))
    elif (passages_per_day, passages_per_year) != (None, None):
        raise FatigueError("give either a traffic or a number of passages, not both")
    elif isinstance(traffic.passages_per_year, Mapping):
        raise FatigueError(
            "for a mix, give the cycles of one year from mix_cycles, with Traffic(1, growth=...)"
        )
    strength = log_deviation(scatter.curve) / curve.slopes[0]
    load = math.hypot(*map(log_deviation, (scatter.global_model, scatter.local_model, scatter.traffic_load)))
    factors = np.exp(-(load**2) / 2 - scatter.curve_offset * strength + math.hypot(load, strength) * SCORES)
    miner, volume = log_deviation(scatter.miner), log_deviation(scatter.traffic_volume)
    with np.errstate(divide="ignore"):
        log_damage = np.log(_damages(cycles, replace(curve, partial_factor=1.0), factors))
    return WeldReliability(log_damage + (miner**2 - volume**2) / 2, math.hypot(miner, volume), traffic)


def _damages(cycles: Cycles, curve: SNCurve, factors: Floats) -> Floats:
    """Miner's sum with the ranges times each factor, from running sums over the sorted ranges."""
    order = np.argsort(finite("ranges", cycles.ranges, least=0))
    ratios, counts = cycles.ranges[order] / curve.knee_range, finite("counts", cycles.counts, least=0)[order]
    steep, flat = curve.slopes[0], curve.slopes[-1]
    above = np.append(np.cumsum((counts * ratios**steep)[::-1])[::-1], 0)
    below = np.append(0, np.cumsum(counts * ratios**flat))
    cutoff, knee = (
        np.searchsorted(ratios, ratio / factors) for ratio in (curve.cutoff_range / curve.knee_range, 1)
    )
    total = factors**steep * above[knee] + factors**flat * (below[knee] - below[cutoff])
    return total * curve.damage_per_cycle(curve.knee_range)
