"""From a weld's histories to its damage, its lives, the growth of a crack and its reliability."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fatigue import (
    CrackSite,
    Cycles,
    SNCurve,
    Traffic,
    TrafficLife,
    damage,
    equivalent_range,
    mix_cycles,
    rainflow,
    traffic_life,
)
from fatigue.codes.interaction import with_shear
from fatigue.counting.mixing import Passages
from fatigue.endurance.miner import DAYS_PER_YEAR, repetitions_to_failure
from spanlife.assessment.arguments import at
from spanlife.assessment.corrections import Conditions, Design, Split, design_curve, plate_factor
from spanlife.assessment.cracks import Crack, grow
from spanlife.assessment.endless import why_endless
from spanlife.assessment.findings import Correction, DetailHistory, DetailLife, leading_life
from spanlife.assessment.measured_counts import Measured, RecordCycles
from spanlife.assessment.passages import Histories, weld_key
from spanlife.assessment.planning import PlannedTrip, vehicles_a_year
from spanlife.assessment.reliability import Reliability, beta_by_year
from spanlife.assessment.request import Request
from spanlife.assessment.weld import LocatedWeld, Solid
from submodel import WeldProbe

CRACK_HORIZON_YEARS = 100


@dataclass(frozen=True, eq=False)
class WeldTraffic:
    """One weld under all the passages. ``found`` has each trip's histories, and ``periods`` the mix, if any.

    In the mix, the ``measured`` cycles of a whole record take the place of the trips that were drawn from it. A
    copy with other trips or histories must leave them out, and so falls back on that sample.
    """

    request: Request
    weld: LocatedWeld
    probe: WeldProbe
    trips: list[PlannedTrip]
    found: list[Histories]
    periods: list[Traffic]
    measured: Measured = field(default_factory=dict)

    @property
    def needs_split(self) -> bool:
        """Whether a factor goes by the share of bending, and the weld's solid can tell it."""
        weld = self.weld
        if not isinstance(weld.source, Solid) or not weld.conditions.needs_split(weld.normal_curves.values()):
            return False
        is_read = self.probe.method != "notch" and self.histories[self.worst].max_range > 0
        return is_read and all(toe.kind == "a" for toe in weld.source.site.detail.toes)

    def with_bending(self, share: float | None) -> "WeldTraffic":
        """Once its solid has told what `share` of the stress is bending. Until then all counts as membrane stress."""
        if share is None or not self.needs_split:
            return self
        conditions = replace(self.weld.conditions, split=Split.of(1 - share, share, 1.0))
        return replace(self, weld=replace(self.weld, conditions=conditions))

    def conditions_at(self, point: int) -> Conditions:
        conditions, thickness = self.weld.conditions, float(self.probe.thicknesses[point])
        return (
            conditions
            if conditions.thickness or not thickness > 0
            else replace(conditions, thickness=thickness)
        )

    @cached_property
    def _plates(self) -> dict[str, float]:
        """Each curve's own factor for thickness over the probe's, which is IIW's. Of several plates, the least."""
        factors = self.probe.thickness_factors
        plates = np.c_[np.nan_to_num(self.probe.thicknesses), factors]
        points = np.unique(plates, axis=0, return_index=True)[1]
        return {
            key: min(
                plate_factor(curve, self.conditions_at(k), float(factors[k])) / factors[k] for k in points
            )
            for key, curve in self.weld.normal_curves.items()
        }

    def _design(self, key: str, point: int, factor: float) -> Design:
        weld, plate = self.weld, float(self._plates[key] * factor)
        return design_curve(
            weld.normal_curves[key], self.conditions_at(point), plate, weld.classes.get(key, "")
        )

    @cached_property
    def _curves(self) -> dict[str, SNCurve]:
        """The design curves but for the probe's thickness factor, which may differ from passage to passage."""
        thickest = int(np.nan_to_num(self.probe.thicknesses).argmax())
        return {key: self._design(key, thickest, 1.0).curve for key in self.weld.normal_curves}

    @cached_property
    def histories(self) -> list[DetailHistory]:
        return [
            self._count(each[weld_key(self.weld.name)], each.toe_points[self.weld.name])
            for each in self.found
        ]

    def _counted(self, history: np.ndarray) -> Cycles:
        return rainflow(history, self.request.residue).at_least(self.request.least_range)

    def _count(self, rows: np.ndarray, point: int) -> DetailHistory:
        """``rows`` holds the response at the governing point, and perhaps the shear."""
        stress, shear = self.weld.stress(rows[0]), rows[1] if len(rows) > 1 else None
        factor = float(self.probe.thickness_factors[point])
        cycles = self._counted(stress)
        damages = {key: damage(cycles, curve.scaled(factor)) for key, curve in self._curves.items()}
        for key, curve in self.weld.shear_curves.items():
            both = damages[key], damage(self._counted(rows[1]), curve)
            damages[key] = float(with_shear(self._curves[key], both, (np.ptp(stress), np.ptp(rows[1]))))
        ranges = float(np.ptp(stress)), equivalent_range(cycles)
        return DetailHistory(stress, cycles, *ranges, damages, str(self.probe.toes[point]), factor, shear)

    def severity(self, number: int) -> tuple[float, float]:
        """What ranks passages: the share of a life that one uses, and then its equivalent range."""
        history = self.histories[number]
        used = (history.damage[key] / curve.damage_limit for key, curve in self.weld.normal_curves.items())
        return max(used, default=0.0), history.equivalent_range / history.thickness_factor

    @cached_property
    def worst(self) -> int:
        return max(range(len(self.trips)), key=self.severity)

    @property
    def worst_trip(self) -> PlannedTrip:
        return self.trips[self.worst]

    @property
    def worst_point(self) -> int:
        return self.found[self.worst].toe_points[self.weld.name]

    def curve(self, key: str) -> SNCurve:
        """The design curve at the worst point, with all its `corrections`."""
        return self._design(key, self.worst_point, self.histories[self.worst].thickness_factor).curve

    def corrections(self, key: str) -> list[Correction]:
        """What takes the category of the weld's `normal_curves` to that of `curve`."""
        return self._design(key, self.worst_point, self.histories[self.worst].thickness_factor).corrections

    def first_year(self, period: Traffic) -> tuple[Cycles, Cycles | None]:
        """The mix's cycles in a period's first year: those to count on `curve`, and those of shear if it is added."""
        normal = _first_year(self._corrected, period).scaled(self.histories[self.worst].thickness_factor)
        return normal, _first_year(self._sheared, period) if self.weld.shear_curves else None

    def _worst_on(self, key: str) -> int:
        return max(range(len(self.trips)), key=lambda k: (self.histories[k].damage[key], self.severity(k)))

    def worst_passage(self, key: str) -> tuple[Cycles, Cycles | None]:
        """The cycles of the passage that does most damage on a curve, in the form of `first_year`."""
        history = self.histories[self._worst_on(key)]
        normal = history.cycles.scaled(self.histories[self.worst].thickness_factor / history.thickness_factor)
        return normal, None if history.shear is None else self._counted(history.shear)

    @property
    def rank(self) -> tuple[float, float, float]:
        """The least governs."""
        used, stress = self.severity(self.worst)
        life = leading_life(self.lives)
        return life.years if life else np.inf, -used, -stress

    @cached_property
    def lives(self) -> list[DetailLife]:
        lives = []
        if (improvement := self.weld.conditions.improvement) is not None:
            with at("improvement"):
                improvement.check_range(max(each.max_range for each in self.histories))
        for key, curve in self._curves.items():
            if self.periods:
                lives.append(self._life_under_mix(key))
            number = self._worst_on(key)
            for daily in self.request.daily:
                yearly = self.histories[number].damage[key] * daily * DAYS_PER_YEAR
                years = repetitions_to_failure(yearly, curve.damage_limit)
                reason = why_endless(years, max(map(_corrected_range, self.histories)), curve)
                lives.append(
                    DetailLife(key, f"{daily:g} a day of {self.trips[number]}", years, daily, reason=reason)
                )
        return lives

    @property
    def _mixed(self) -> dict[str, DetailHistory]:
        return {str(number): self.histories[number] for number, trip in enumerate(self.trips) if trip.yearly}

    def _with_records(
        self, histories: Mapping[str, np.ndarray], read: Callable[[RecordCycles], Cycles | None]
    ) -> Passages:
        passages: dict[str, np.ndarray | Cycles] = dict(histories)
        for name in histories if self.measured else ():
            if self.trips[int(name)].record is not None:
                own = self.measured.get(int(name))
                passages[name] = (own and read(own)) or Cycles.join([])
        return passages

    @property
    def _corrected(self) -> Passages:
        """The histories of the mix. Dividing a stress by the thickness factor is as multiplying the category."""
        histories = {
            name: np.asarray(each.stress) / each.thickness_factor for name, each in self._mixed.items()
        }
        return self._with_records(histories, lambda own: own.normal.scaled(1 / own.thickness_factor))

    @property
    def _sheared(self) -> Passages:
        stresses = {name: each.shear for name, each in self._mixed.items() if each.shear is not None}
        return self._with_records(stresses, lambda own: own.shear)

    def mix(self, key: str) -> TrafficLife:
        normal = traffic_life(self._corrected, self._curves[key], self.periods)
        if key not in self.weld.shear_curves:
            return normal
        shear, rates = traffic_life(self._sheared, self.weld.shear_curves[key], self.periods), []
        mixed = self._mixed.values()
        ranges = max(each.max_range for each in mixed), max(np.ptp(np.asarray(each.shear)) for each in mixed)
        for a, b in zip(normal.rates, shear.rates, strict=True):
            sums = sum(a.values()), sum(b.values())
            factor = float(with_shear(self._curves[key], sums, ranges)) / (sum(sums) or 1.0)
            rates.append({name: factor * (a[name] + b[name]) for name in a})
        return replace(normal, rates=tuple(rates))

    @property
    def feels_shear(self) -> bool:
        """Whether shear adds over a twentieth to the damage of its worst passage."""
        worst = self.histories[self.worst]
        return any(
            worst.damage[key] > 1.05 * damage(replace(worst.cycles, thickness_factor=1.0), self.curve(key))
            for key in self.weld.normal_curves
        )

    def _life_under_mix(self, key: str) -> DetailLife:
        found, now = self.mix(key), self.request.present_year
        several_lanes = len({trip.lane for trip in self.trips if trip.yearly}) > 1
        shares: dict[str, float] = {}
        for number, share in found.shares.items():
            trip = self.trips[int(number)]
            label = f"{trip.name} on {trip.lane}" if several_lanes else trip.name
            label = label if trip.record is None else trip.record.traffic.name
            shares[label] = shares.get(label, 0.0) + share
        reason = ""
        if np.isinf(found.years):
            greatest = max(_first_year(self._corrected, period).max_range for period in self.periods)
            reason = why_endless(found.years, greatest, self._curves[key], self.periods)
        if not self.request.periods:
            daily = float(f"{vehicles_a_year(self.trips, 0) / DAYS_PER_YEAR:.4g}")
            words = f"the mix of {daily:g} passages a day"
            return DetailLife(key, words, found.years, shares=shares, reason=reason)
        return DetailLife(
            key,
            f"the mix from {self.periods[0].start:g}",
            found.years,
            shares=shares,
            damage_so_far=None if now is None else float(found.damage_by(now)),
            end_year=found.end_year,
            reason=reason,
        )

    @property
    def _steady_year(self) -> Cycles:
        """A year of the worst passage, at the greatest of the daily numbers."""
        return self.histories[self.worst].cycles.repeated(max(self.request.daily) * DAYS_PER_YEAR)

    @cached_property
    def heaviest_year(self) -> Cycles | None:
        """The cycles of the mix in its busiest year within the horizon."""
        if not self.periods:
            return None
        histories = {name: each.stress for name, each in self._mixed.items()}
        stresses = self._with_records(histories, lambda own: own.normal)
        now = max(self.request.present_year or 0.0, self.periods[0].start)
        ends = [*(period.start for period in self.periods[1:]), np.inf]
        years = []
        for period, end in zip(self.periods, ends, strict=True):
            first, last = max(now, period.start), min(end, now + CRACK_HORIZON_YEARS)
            if first < last:
                growing = min((last if period.growth > 0 else first) - period.start, period.years_of_growth)
                years.append(_first_year(stresses, period).repeated((1 + period.growth) ** growing))
        return max(years, key=equivalent_range)

    def crack(self, crack: Crack, site: CrackSite) -> dict[str, Any]:
        """Growth under the worst passage; or under a mix, in the heaviest year of the coming century."""
        if (cycles := self.heaviest_year) is not None:
            words = f"the mix in its heaviest year of the next {CRACK_HORIZON_YEARS}"
        else:
            cycles, words = self._steady_year, f"{max(self.request.daily):g} a day of {self.worst_trip}"
        factor = max((curve.partial_factor for curve in self.weld.normal_curves.values()), default=1.0)
        cycles = cycles.scaled(factor * self.weld.conditions.stress_factor)
        return {"traffic": words, "partial_factor": factor, **grow(crack, cycles, site)[1]}

    def reliability(self, asked: Reliability) -> dict[str, Any]:
        curves = self._curves
        key = asked.curve if asked.curve in curves else next(iter(curves))
        if self.periods:
            yearly = [_first_year(self._corrected, period) for period in self.periods]
            return {"curve": key, **beta_by_year(asked, curves[key], yearly, self.periods)}
        return {
            "curve": key,
            **beta_by_year(
                asked, self.curve(key), [replace(self._steady_year, thickness_factor=1.0)], [Traffic(1.0)]
            ),
        }


def _corrected_range(history: DetailHistory) -> float:
    return history.max_range / history.thickness_factor


def _first_year(stresses: Passages, period: Traffic) -> Cycles:
    assert isinstance(period.passages_per_year, dict)
    return mix_cycles(stresses, period.passages_per_year)
