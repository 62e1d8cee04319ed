"""From a detail's histories to its damage, its lives, the growth of a crack and its reliability."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fatigue import CrackSite, Cycles, damage, equivalent_range, rainflow
from fatigue.counting.mixing import mix_cycles
from fatigue.endurance.miner import DAYS_PER_YEAR
from fatigue.endurance.traffic import Traffic, TrafficLife, traffic_life
from fatigue.reliability.weld import FatigueScatter, weld_reliability
from spanlife.assessment.results import DetailHistory, DetailLife
from spanlife.cases.assessment import AssessmentTable, ReliabilityTable
from spanlife.moving_load.setup import Setup
from spanlife.moving_load.sites import Site
from spanlife.moving_load.trips import Trip

CRACK_HORIZON_YEARS = 100


def count_history(
    rows: np.ndarray, site: Site, assessment: AssessmentTable, toe: str = "", factor: float = 1.0
) -> DetailHistory:
    """``rows`` holds the normal stress and perhaps the shear; ``factor`` is the thickness correction."""
    cycles, *shear = (
        rainflow(row, assessment.residue).at_least(assessment.least_range_mpa * 1e6) for row in rows
    )
    damages = {key: damage(cycles, curve.scaled(factor)) for key, curve in site.curves.items()}
    for key, curve in site.shear_curves.items():
        damages[key] += damage(shear[0], curve)
    ranges = float(np.ptp(rows[0])), equivalent_range(cycles)
    return DetailHistory(rows[0], cycles, *ranges, damages, toe, factor, rows[1] if shear else None)


def traffic_periods(setup: Setup, trips: list[Trip]) -> list[Traffic]:
    """The mix of each period, whose vehicles are named by the number of their trip."""
    periods = []
    for index in range(len(setup.case.period_names) if setup.case.has_mix else 0):
        counts = {str(number): trip.yearly[index] for number, trip in enumerate(trips) if trip.yearly}
        options = {}
        if setup.case.period:
            table = setup.case.period[index]
            options = {
                "start": table.start_year,
                "growth": table.growth_percent / 100,
                "saturation": table.saturation,
            }
        with setup.source.at("period", index):
            periods.append(Traffic(counts, **options))
    return periods


@dataclass(frozen=True, eq=False)
class DetailTraffic:
    """One detail under all the passages of a case."""

    setup: Setup
    site: Site
    trips: list[Trip]
    histories: list[DetailHistory]
    periods: list[Traffic]

    def severity(self, number: int) -> tuple[float, float]:
        """What ranks passages: the share of a life that one uses, and then its equivalent range."""
        history = self.histories[number]
        used = (history.damage[key] / curve.damage_limit for key, curve in self.site.curves.items())
        return max(used, default=0.0), history.equivalent_range / history.thickness_factor

    @cached_property
    def worst(self) -> int:
        return max(range(len(self.trips)), key=self.severity)

    def lives(self) -> list[DetailLife]:
        lives = []
        for key, curve in self.site.curves.items():
            if self.periods:
                lives.append(self._life_under_mix(key))
            number = max(
                range(len(self.trips)), key=lambda k: (self.histories[k].damage[key], self.severity(k))
            )
            for daily in self.setup.case.assessment.daily:
                yearly = self.histories[number].damage[key] * daily * DAYS_PER_YEAR
                years = curve.damage_limit / yearly if yearly else np.inf
                lives.append(DetailLife(key, f"{daily:g} a day of {self.trips[number]}", years, daily))
        return lives

    def _counted(self, *, corrected: bool) -> dict[str, np.ndarray]:
        """The histories of the mix. Dividing a stress by the thickness factor is as multiplying the category."""
        pairs = enumerate(zip(self.trips, self.histories, strict=True))
        return {
            str(k): h.stress / (h.thickness_factor if corrected else 1) for k, (t, h) in pairs if t.yearly
        }

    def _mix(self, key: str) -> TrafficLife:
        normal = traffic_life(self._counted(corrected=True), self.site.curves[key], self.periods)
        if key not in self.site.shear_curves:
            return normal
        stresses: Any = {name: self.histories[int(name)].shear for name in normal.rates[0]}
        both = zip(
            normal.rates, traffic_life(stresses, self.site.shear_curves[key], self.periods).rates, strict=True
        )
        return replace(normal, rates=tuple({name: a[name] + b[name] for name in a} for a, b in both))

    def _life_under_mix(self, key: str) -> DetailLife:
        found, case = self._mix(key), self.setup.case
        several_lanes = len({trip.lane for trip in self.trips if trip.yearly}) > 1
        shares: dict[str, float] = {}
        for number, share in found.shares.items():
            trip = self.trips[int(number)]
            label = f"{trip.name} on {trip.lane}" if several_lanes else trip.name
            shares[label] = shares.get(label, 0.0) + share
        if not case.period:
            words = f"the mix of {self.periods[0].total / DAYS_PER_YEAR:.4g} passages a day"
            return DetailLife(key, words, found.years, shares=shares)
        now = case.assessment.present_year
        return DetailLife(
            key,
            f"the mix from {self.periods[0].start:g}",
            found.years,
            shares=shares,
            damage_so_far=None if now is None else float(found.damage_by(now)),
            end_year=found.end_year,
        )

    def _steady_cycles(self, *, corrected: bool) -> Cycles:
        """A year of the worst passage, at the greatest of the daily numbers."""
        history = self.histories[self.worst]
        cycles = history.cycles.scaled(1 / history.thickness_factor if corrected else 1.0)
        return cycles.repeated(max(self.setup.case.assessment.daily) * DAYS_PER_YEAR)

    def crack(self, site: CrackSite) -> dict[str, Any]:
        """Growth under the worst passage; or under a mix, in the heaviest year of the coming century."""
        assert self.site.table.crack is not None
        if (cycles := self.heaviest_year) is not None:
            words = f"the mix in its heaviest year of the next {CRACK_HORIZON_YEARS}"
        else:
            cycles = self._steady_cycles(corrected=False)
            words = f"{max(self.setup.case.assessment.daily):g} a day of {self.trips[self.worst]}"
        factor = max((curve.partial_factor for curve in self.site.curves.values()), default=1.0)
        figures = self.site.table.crack.grow(cycles.scaled(factor), site, 1.0)[1]
        return {"traffic": words, "partial_factor": factor, **figures}

    @cached_property
    def heaviest_year(self) -> Cycles | None:
        return max(self._peak_years(), key=equivalent_range) if self.periods else None

    def _peak_years(self) -> list[Cycles]:
        """For each period within the horizon, the cycles of its busiest year there."""
        now = max(self.setup.case.assessment.present_year or 0.0, self.periods[0].start)
        ends = [*(period.start for period in self.periods[1:]), np.inf]
        years = []
        for period, end in zip(self.periods, ends, strict=True):
            first, last = max(now, period.start), min(end, now + CRACK_HORIZON_YEARS)
            if first < last:
                growing = min((last if period.growth > 0 else first) - period.start, period.years_of_growth)
                cycles = mix_cycles(self._counted(corrected=False), period.passages_per_year)  # type: ignore[arg-type]
                years.append(cycles.repeated((1 + period.growth) ** growing))
        return years

    def reliability(self, table: ReliabilityTable) -> dict[str, Any]:
        """β against years. A changing mix enters as the years of its worst period that do the same damage."""
        key = table.curve or next(iter(self.site.curves))
        curve, years = self.site.curves[key], np.linspace(0, table.years, 101)[1:]
        covs = {
            name.removesuffix("_cov"): value for name, value in table.si().items() if name.endswith("_cov")
        }
        if self.periods:
            counted = self._counted(corrected=True)
            each = [mix_cycles(counted, period.passages_per_year) for period in self.periods]  # type: ignore[arg-type]
            weights = np.array([equivalent_range(cycles) ** 3 for cycles in each])
            cycles, starts = each[int(weights.argmax())], [period.start for period in self.periods]
            steady = sum(
                weight
                / (weights.max() * period.total)
                * period.passages_within(np.minimum(starts[0] + years, end) - period.start)
                for weight, period, end in zip(weights, self.periods, [*starts[1:], np.inf], strict=True)
                if weight
            ) + np.zeros_like(years)
        else:
            cycles, steady = self._steady_cycles(corrected=True), years
        found = weld_reliability(cycles, curve, passages_per_year=1.0, scatter=FatigueScatter(**covs))
        beta, lasts = found.beta(steady), found.years_until(table.target_beta)
        until = float(np.interp(lasts, np.r_[0, steady], np.r_[0, years])) if lasts <= steady[-1] else None
        return {
            "curve": key,
            "target_beta": table.target_beta,
            "years_to_target": until,
            "years": years.tolist(),
            "beta": [value if np.isfinite(value) else None for value in beta.tolist()],
        }
