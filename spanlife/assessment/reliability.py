"""The reliability index β of a detail against years, under steady or dated traffic."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fatigue import Cycles, FatigueScatter, SNCurve, Traffic, equivalent_range, weld_reliability
from spanlife.assessment.arguments import require_kind, require_number

STANDARDS = ("weld-scatter", "weld-scatter-traffic")


@dataclass(frozen=True, kw_only=True)
class Reliability:
    """Asks for each detail's reliability index β against years.

    Args:
        years: How many, from the start of the life.
        target_beta: The results say when β falls to this.
        curve: The name of one of the assessment's curves. By default the first.
        scatter: A `FatigueScatter`.
    """

    years: float = 100.0
    target_beta: float = 3.8
    curve: str | None = None
    scatter: FatigueScatter = field(default_factory=FatigueScatter)

    def __post_init__(self) -> None:
        require_number("years", self.years)
        require_number("target_beta", self.target_beta, zero=True, most=8)
        require_kind("scatter", self.scatter, FatigueScatter)


def beta_by_year(
    asked: Reliability, curve: SNCurve, yearly: Sequence[Cycles], periods: Sequence[Traffic] = ()
) -> dict[str, Any]:
    """The figures for results.json, from the cycles of each period's first year, or of any year of steady traffic.

    A changing mix enters as the years of its worst period that give the same Σ n Δσ³. Its ``years_to_target`` is
    None if it lies past the years asked for.
    """
    years = np.linspace(0, asked.years, 101)
    weights = np.array([equivalent_range(cycles) ** 3 for cycles in yearly])
    found = weld_reliability(
        yearly[int(weights.argmax())], curve, passages_per_year=1.0, scatter=asked.scatter
    )
    steady, until = years, found.years_until(asked.target_beta)
    if periods:
        steady, starts = np.zeros_like(years), [period.start for period in periods]
        for weight, period, end in zip(weights, periods, [*starts[1:], np.inf], strict=True):
            if weight:
                passages = period.passages_within(np.minimum(starts[0] + years, end) - period.start)
                steady += weight / (weights.max() * period.total) * passages
    return {
        "target_beta": asked.target_beta,
        "years_to_target": _year_of(until, steady, years) if periods else until,
        "years": years[1:].tolist(),
        "beta": [value if np.isfinite(value) else None for value in found.beta(steady[1:]).tolist()],
    }


def _year_of(steady_years: float, steady: np.ndarray, years: np.ndarray) -> float | None:
    return float(np.interp(steady_years, steady, years)) if steady_years <= steady[-1] else None
