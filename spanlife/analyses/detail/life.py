"""The life of one place of a detail, from its stress range and the cycles of a year."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue import Cycles, FatigueScatter, SNCurve, weld_reliability
from spanlife.analyses.detail.case import Level
from spanlife.cases.assessment import ReliabilityTable


@dataclass(frozen=True)
class Check:
    """A place where a crack may start, with its ranges in Pa and their design curves."""

    place: str
    stress_range: float
    curve: SNCurve
    shear_range: float = 0.0
    shear_curve: SNCurve | None = None

    def damages(self, factor: float = 1.0) -> tuple[float, float]:
        """Of one cycle, from normal stress and from shear. EN 1993-1-9, 8(3), adds the two."""
        shear = self.shear_curve.damage_per_cycle(factor * self.shear_range) if self.shear_curve else 0.0
        return float(self.curve.damage_per_cycle(factor * self.stress_range)), float(shear)

    @property
    def cycles_to_failure(self) -> float:
        return _over(1.0, sum(self.damages()))

    def life_years(self, levels: list[Level]) -> float:
        yearly = sum(level.cycles_per_year * sum(self.damages(level.factor)) for level in levels)
        return _over(self.curve.damage_limit, yearly)

    def reliability(self, table: ReliabilityTable, levels: list[Level]) -> dict[str, Any]:
        """β against years, with the scatter in place of the partial factor and the damage limit."""
        covs = {name.removesuffix("_cov"): cov for name, cov in table.si().items() if name.endswith("_cov")}
        cycles, years = yearly_cycles(self.stress_range, levels), np.linspace(0, table.years, 101)[1:]
        found = weld_reliability(cycles, self.curve, passages_per_year=1.0, scatter=FatigueScatter(**covs))
        return {
            "curve": self.curve.name,
            "target_beta": table.target_beta,
            "years_to_target": found.years_until(table.target_beta),
            "years": years,
            "beta": found.beta(years),
        }


def yearly_cycles(stress_range: float, levels: list[Level]) -> Cycles:
    factors, counts = np.array([(level.factor, level.cycles_per_year) for level in levels]).T
    return Cycles.from_ranges(stress_range * factors, counts)


def _over(limit: float, damage: float) -> float:
    return limit / damage if damage else math.inf
