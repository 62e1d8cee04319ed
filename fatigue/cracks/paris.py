"""The Paris law with a threshold, and its sum over a spectrum of cycles."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from fatigue.counting.cycles import Cycles
from fatigue.errors import FatigueError
from fatigue.inputs import MM, MPA, finite, require_not_negative, require_positive

N_PER_MM15 = MPA * math.sqrt(MM)


@dataclass(frozen=True)
class ParisLaw:
    """``da/dN = A ΔK^m`` above a threshold, in m and Pa √m. `in_mm` takes the codes' units.

    Args:
        stages: Pairs (A, m) in the order of rising ΔK. Each gives way to the next where they meet.
        threshold: The ΔK under which a crack does not grow, in Pa √m.
        name: For reports.
    """

    stages: tuple[tuple[float, float], ...]
    threshold: float = 0.0
    name: str = "Paris law"

    def __post_init__(self) -> None:
        require_not_negative(threshold=self.threshold)
        if not self.stages:
            raise FatigueError("a Paris law needs at least one stage (A, m)")
        for coefficient, exponent in self.stages:
            require_positive(A=coefficient, m=exponent)
            if coefficient * (300 * N_PER_MM15) ** exponent > MM:
                raise FatigueError(
                    f"with A = {coefficient:g} in m and Pa a crack grows by millimetres a cycle; "
                    "for constants in N and mm use ParisLaw.in_mm"
                )
        same_slope = any(first[1] == second[1] for first, second in pairwise(self.stages))
        if same_slope or self.transitions != sorted(self.transitions):
            raise FatigueError("the stages of a Paris law must meet, in the order of rising ΔK")

    @classmethod
    def in_mm(
        cls, stages: Sequence[tuple[float, float]], threshold: float = 63.0, name: str = "Paris law"
    ) -> Self:
        """From constants as the codes print them: growth in mm a cycle, ΔK in N/mm^1.5."""
        return cls(tuple((a * MM / N_PER_MM15**m, m) for a, m in stages), threshold * N_PER_MM15, name)

    @property
    def transitions(self) -> list[float]:
        """The ΔK at which each stage meets the next."""
        return [(a2 / a1) ** (1 / (m1 - m2)) for (a1, m1), (a2, m2) in pairwise(self.stages)]

    def growth_under(self, cycles: Cycles) -> Callable[[float], float]:
        """The growth from all of the cycles, as a function of the stress intensity per unit of stress.

        Running sums of ``n Δσ^m`` make each call a search, however many cycles there are.
        """
        order = np.argsort(finite("ranges", cycles.ranges, least=0))
        ranges, counts = cycles.ranges[order], finite("counts", cycles.counts, least=0)[order]
        sums = [np.append(0, np.cumsum(counts * ranges**m)) for _, m in self.stages]
        bounds = np.maximum([0, *self.transitions, np.inf], self.threshold)

        def growth(intensity: float) -> float:
            if intensity == 0:
                return 0.0
            edges = pairwise(np.searchsorted(ranges, bounds / intensity, side="right"))
            parts = zip(self.stages, sums, edges, strict=True)
            return float(sum(a * intensity**m * (total[j] - total[i]) for (a, m), total, (i, j) in parts))

        return growth


# Steel in air. The threshold is that of as-welded joints, whose residual stress keeps a crack open.
LAWS = {
    "iiw": ParisLaw.in_mm([(5.21e-13, 3)], name="IIW, and the simple law of BS 7910"),
    "bs7910-mean": ParisLaw.in_mm([(4.80e-18, 5.10), (5.86e-13, 2.88)], name="BS 7910, mean"),
    "bs7910-design": ParisLaw.in_mm([(2.10e-17, 5.10), (1.29e-12, 2.88)], name="BS 7910, mean + 2 SD"),
}
