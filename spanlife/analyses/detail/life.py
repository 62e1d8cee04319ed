"""The life of one place of a detail, from its stress range and the cycles of a year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue import Cycles, SNCurve
from fatigue.codes.interaction import with_shear
from fatigue.endurance.miner import repetitions_to_failure
from spanlife.analyses.detail.case import Level
from spanlife.assessment.endless import why_endless
from spanlife.assessment.findings import Correction


@dataclass(frozen=True)
class Check:
    """A place where a crack may start, with its ranges in Pa and their design curves, after the `corrections`."""

    place: str
    stress_range: float
    curve: SNCurve
    shear_range: float = 0.0
    shear_curve: SNCurve | None = None
    corrections: Sequence[Correction] = ()

    def damages(self, factor: float = 1.0) -> tuple[float, float]:
        """Of one cycle, from normal stress and from shear."""
        shear = self.shear_curve.damage_per_cycle(factor * self.shear_range) if self.shear_curve else 0.0
        return float(self.curve.damage_per_cycle(factor * self.stress_range)), float(shear)

    def _together(self, damages: ArrayLike) -> float:
        return float(with_shear(self.curve, damages, (self.stress_range, self.shear_range), in_phase=True))

    @property
    def cycles_to_failure(self) -> float:
        return repetitions_to_failure(self._together(self.damages()))

    def life_years(self, levels: list[Level]) -> float:
        each = (level.cycles_per_year * np.array(self.damages(level.factor)) for level in levels)
        return repetitions_to_failure(self._together(sum(each, np.zeros(2))), self.curve.damage_limit)

    def why_endless(self, levels: list[Level]) -> str:
        years = self.life_years(levels) if levels else self.cycles_to_failure
        factor = max((level.factor for level in levels), default=1.0)
        if self.shear_curve is not None and self.shear_range > self.stress_range:
            return why_endless(years, factor * self.shear_range, self.shear_curve)
        return why_endless(years, factor * self.stress_range, self.curve)


def yearly_cycles(stress_range: float, levels: list[Level]) -> Cycles:
    factors, counts = np.array([(level.factor, level.cycles_per_year) for level in levels]).T
    return Cycles.from_ranges(stress_range * factors, counts)
