"""Life under a mix of vehicles whose numbers differ by period, grow and saturate."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.counting.cycles import Cycles
from fatigue.counting.mixing import Passages, count_mix
from fatigue.endurance.curves import SNCurve
from fatigue.endurance.miner import warn_of_thick_plate, warn_of_unit_slip
from fatigue.errors import FatigueError
from fatigue.inputs import Floats, finite, require_not_negative


@dataclass(frozen=True)
class Traffic:
    """The traffic of one period, which lasts until the next starts, or for ever.

    Args:
        passages_per_year: By vehicle. A single number stands for the only vehicle.
        start: The period's first year.
        growth: All vehicles grow alike, as ``(1 + growth)^t``.
        saturation: The passages a year, of all together, at which growth stops.
    """

    passages_per_year: Mapping[str, float] | float
    _: KW_ONLY
    start: float = 0.0
    growth: float = 0.0
    saturation: float = math.inf

    def __post_init__(self) -> None:
        yearly = self.passages_per_year
        named = yearly if isinstance(yearly, Mapping) else {"the vehicle": yearly}
        require_not_negative(**{f"the passages a year of {name}": count for name, count in named.items()})
        finite("start", self.start)
        if not -0.5 < self.growth < 0.5:
            raise FatigueError(f"the growth is {self.growth}; give a fraction a year, such as 0.02 for 2 %")
        if not self.saturation >= self.total * (1 - 1e-12):
            raise FatigueError(
                f"the traffic saturates at {self.saturation:g} passages a year, but starts at {self.total:g}"
            )

    @property
    def total(self) -> float:
        """All passages a year, at the start."""
        yearly = self.passages_per_year
        return float(sum(yearly.values()) if isinstance(yearly, Mapping) else yearly)

    @property
    def years_of_growth(self) -> float:
        """How long it takes to saturate."""
        if self.growth <= 0 or self.total == 0:
            return math.inf
        return max(math.log(self.saturation / self.total), 0.0) / math.log1p(self.growth)

    def passages_within(self, years: ArrayLike) -> Floats:
        """All passages in the first so many years: the integral of the yearly number."""
        span = np.maximum(np.asarray(years, dtype=float), 0.0)
        if self.total == 0:
            return np.zeros_like(span)
        if self.growth == 0:
            return self.total * span
        rate, growing = math.log1p(self.growth), np.minimum(span, self.years_of_growth)
        with np.errstate(over="ignore"):
            grown = self.total * np.expm1(rate * growing) / rate
        return grown if math.isinf(self.years_of_growth) else grown + self.saturation * (span - growing)

    def years_for(self, passages: float) -> float:
        """The inverse of `passages_within`; infinite if there will never be so many."""
        if passages <= 0:
            return 0.0
        if self.total == 0 or math.isinf(passages):
            return math.inf
        if self.growth == 0:
            return passages / self.total
        rate, before = math.log1p(self.growth), float(self.passages_within(self.years_of_growth))
        if passages < before:
            return math.log1p(rate * passages / self.total) / rate
        return math.inf if self.growth < 0 else self.years_of_growth + (passages - before) / self.saturation


@dataclass(frozen=True, eq=False)
class TrafficLife:
    """What `traffic_life` returns.

    Attributes:
        periods: Each a `Traffic`.
        rates: For each period, each vehicle's damage per passage of the mix.
        damage_limit: The Miner sum that ends the life.
    """

    periods: tuple[Traffic, ...]
    rates: tuple[dict[str, float], ...]
    damage_limit: float

    def __repr__(self) -> str:
        return f"<TrafficLife of {self.years:.4g} years, to the year {self.end_year:.6g}>"

    @property
    def _lengths(self) -> list[float]:
        return [*np.diff([period.start for period in self.periods]).tolist(), math.inf]

    def _passages_by(self, year: ArrayLike) -> list[Floats]:
        spans = zip(self.periods, self._lengths, strict=True)
        return [each.passages_within(np.minimum(np.subtract(year, each.start), span)) for each, span in spans]

    def damage_by(self, year: ArrayLike) -> Floats:
        """Miner's sum at a date, or at each of several. With today's date, it is the damage so far."""
        dates = finite("year", year)
        total = np.zeros(dates.shape)
        for passages, rates in zip(self._passages_by(dates), self.rates, strict=True):
            if rate := sum(rates.values()):
                total = total + passages * rate
        return total

    @property
    def end_year(self) -> float:
        """The date at which the sum reaches the curve's limit; infinite if it never does."""
        left = self.damage_limit
        for period, rates, length in zip(self.periods, self.rates, self._lengths, strict=True):
            if rate := sum(rates.values()):
                if (years := period.years_for(left / rate)) <= length:
                    return period.start + years
                left -= rate * float(period.passages_within(length))
        return math.inf

    @property
    def years(self) -> float:
        """The whole life, from the start of the first period."""
        return self.end_year - self.periods[0].start

    @property
    def shares(self) -> dict[str, float]:
        """Each vehicle's fraction of the damage at the end of the life, the greatest first."""
        damage = {name: 0.0 for rates in self.rates for name in rates}
        for passages, rates in zip(self._passages_by(self.end_year), self.rates, strict=True):
            for name, rate in rates.items():
                damage[name] += float(passages) * rate if rate else 0.0
        total = sum(damage.values()) or 1.0
        return {name: damage[name] / total for name in sorted(damage, key=lambda name: -damage[name])}


def traffic_life(
    passages: Passages, curve: SNCurve, traffic: Traffic | Mapping[str, float] | Sequence[Traffic]
) -> TrafficLife:
    """The life of a detail under the traffic of one or more periods.

    Args:
        passages: Each vehicle's stress history, in Pa, by name. They are counted together, as by `mix_cycles`, so
            that cycles between passages count too. `Cycles` in place of a history are taken as they are.
        curve: The `SNCurve`.
        traffic: A `Traffic`, or a list of them. A plain mapping is a steady traffic, in passages a year.

    Examples:
        >>> import spanlife as sl
        >>> life = sl.traffic_life({"lorry": [0, 71e6, 0]}, sl.ec3_curve(71), sl.Traffic({"lorry": 20_000}, start=2000))
        >>> round(life.end_year)
        2100
    """
    if isinstance(traffic, Mapping):
        traffic = Traffic(traffic)
    periods = tuple(traffic) if isinstance(traffic, Sequence) else (traffic,)
    if not periods or not all(isinstance(period, Traffic) for period in periods):
        raise FatigueError(
            "the traffic is a mapping of passages a year, a Traffic, or a list of Traffic periods"
        )
    for number in np.flatnonzero(np.diff([period.start for period in periods]) <= 0)[:1]:
        raise FatigueError(
            f"period {number + 2} starts in {periods[number + 1].start:g}, which is not after period "
            f"{number + 1} in {periods[number].start:g}; give each its start, in order"
        )
    rates, every = [], list[Cycles]()
    for period in periods:
        counted = count_mix(passages, period.passages_per_year)
        every += counted.values()
        yearly = {
            name: float(each.counts @ curve.damage_per_cycle(each.ranges)) for name, each in counted.items()
        }
        rates.append({name: damage / (period.total or 1.0) for name, damage in yearly.items()})
    together = Cycles.join(every)
    warn_of_unit_slip(together.max_range)
    warn_of_thick_plate(together, curve)
    return TrafficLife(periods, tuple(rates), curve.damage_limit)
