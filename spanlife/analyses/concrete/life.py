"""``analysis = "concrete-life"``: the life of a section's bars under a lorry spectrum or a moment history."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fatigue import (
    ConcreteSection,
    Cycles,
    SNCurve,
    Traffic,
    concrete_damage,
    damage,
    lorry_spectrum,
    model_code_levels,
    rainflow,
    smith_watson_topper_damage,
    steel_for_life,
)
from fatigue.concrete.section import extremes_of
from fatigue.endurance.miner import repetitions_to_failure
from fatigue.inputs import MPA, Floats
from spanlife.analyses import Job
from spanlife.analyses.concrete.life_report import life_report
from spanlife.analyses.concrete.tables import (
    HistoryTable,
    ReadingOptions,
    curve_assumptions,
    inputs_of,
    only_checked,
    section_assumption,
    section_facts,
)
from spanlife.assessment.endless import why_endless
from spanlife.cases import CaseFile, Name, Positive, Table, refuse
from spanlife.cases.reinforcement import CM2, KN, BarCurveTable, SectionTable
from spanlife.publishing import Outcome
from spanlife.runtime.summary_table import SummaryTable
from spanlife.standards import caveats


class Spectrum(ReadingOptions):
    """Each class of lorry makes one cycle."""

    file: Name
    """A table with the columns `moment_range_knm` and `share_percent`. The shares must add up to 100 within 0.5."""
    vehicles_per_year: Positive
    """Of all classes together."""
    impact_factor: Annotated[float, Field(ge=1)] | Name = 1.0
    """A number, or the name of a column with one for each class."""
    permanent_moment_knm: float | None = None
    """A nonlinear section and the rules for mean stress need it."""

    def cycles(self, job: Job) -> Cycles:
        table = self.read(job, self.file, "spectrum")
        with job.source.at("spectrum", "file"):
            moments, shares = table.numbers("moment_range_knm"), table.numbers("share_percent", least=0)
        with job.source.at("spectrum", "impact_factor"):
            factor = self.impact_factor
            impact = table.numbers(factor, least=1) if isinstance(factor, str) else factor
        with job.source.at("spectrum", "file"):
            permanent = (self.permanent_moment_knm or 0.0) * KN
            cycles = lorry_spectrum(moments * KN, shares, impact=impact, permanent_moment=permanent)
        if cycles.max_range == 0:
            raise job.source.error("every lorry in this file has a moment range of zero", "spectrum", "file")
        return cycles


class History(HistoryTable):
    vehicles_per_year: Positive
    """Passages like this one."""


class Growth(Table):
    percent_per_year: Annotated[float, Field(gt=-50, lt=50)]
    """Of the number of vehicles."""
    max_vehicles_per_year: Positive | None = None
    """Where growth stops."""


class Assessment(Table):
    design_life_years: Annotated[float, Field(gt=0, le=1000)] | None = None
    """Adds a verdict, and the three levels of the Model Code."""
    concrete_mean_strength_mpa: Annotated[float, Field(gt=0, le=200)] | None = None
    """Adds the concrete's own life."""
    smith_watson_topper: bool = False
    """Adds the bars' life by that rule for mean stress. The verdict does not rest on it."""


class Case(CaseFile):
    """The life of the bars of a reinforced section, under a `spectrum` or a `history`."""

    section: SectionTable
    """The cracked section."""
    spectrum: Spectrum | None = None
    """Classes of lorries."""
    history: History | None = None
    """In their place, the moments of one passage."""
    curve: BarCurveTable
    """That of the bars."""
    growth: Growth | None = None
    """Of the traffic."""
    assessment: Assessment = Field(default_factory=Assessment)
    """Further checks."""

    @model_validator(mode="after")
    def _loading_is_whole(self) -> Self:
        if (self.spectrum is None) == (self.history is None):
            refuse("give either a [spectrum] of lorries or a [history] of one passage")
        mean_matters = self.assessment.concrete_mean_strength_mpa or self.assessment.smith_watson_topper
        if self.loading.permanent_moment_knm is None and (mean_matters or self.section.nonlinear):
            refuse("a nonlinear section and the rules for mean stress need permanent_moment_knm", "spectrum")
        return self

    @property
    def loading(self) -> Spectrum | History:
        given = self.spectrum or self.history
        assert given is not None
        return given

    def traffic(self, job: Job) -> Traffic:
        if self.growth is None:
            return Traffic(self.loading.vehicles_per_year)
        with job.source.at("growth"):
            most = self.growth.max_vehicles_per_year or math.inf
            return Traffic(
                self.loading.vehicles_per_year, growth=self.growth.percent_per_year / 100, saturation=most
            )


@dataclass(frozen=True)
class _Passage:
    """The average vehicle's moment cycles, and the history that they came from, if any."""

    moments: Cycles
    history: Floats | None = None

    def bar_cycles(self, section: ConcreteSection, layer: int) -> Cycles:
        if self.history is None:
            return section.bar_cycles(self.moments, layer=layer)
        return rainflow(section.bar_stress(self.history, layer=layer), "repeat")

    def concrete_damage(self, section: ConcreteSection, mean_strength: float) -> float:
        """At the worse of the two faces."""
        sums = []
        for face in (0.0, *([section.height] if section.height else [])):
            stress = section.concrete_compression(extremes_of(self.moments), depth=face)
            if stress.any():
                cycles = Cycles(np.ptp(stress, axis=0), stress.mean(axis=0), self.moments.counts)
                sums.append(concrete_damage(cycles, mean_strength))
        return max(sums, default=0.0)


def _years(traffic: Traffic, damage_per_vehicle: float) -> float:
    return traffic.years_for(repetitions_to_failure(damage_per_vehicle))


def _design_life(
    section: ConcreteSection, passage: _Passage, layer: int, curve: SNCurve, vehicles: float
) -> dict[str, Any]:
    levels = model_code_levels(passage.bar_cycles(section, layer), curve, passages=vehicles)
    results = {"damage": levels.miner_sum.demand, "model_code_ratios": [level.ratio for level in levels]}
    if not levels.miner_sum.passes:
        results["miner_steel_cm2"] = (
            steel_for_life(section, passage.moments, curve, passages=vehicles, layer=layer) / CM2
        )
    return results


def check(case: Case, job: Job) -> Outcome:
    return only_checked(run(case, job))


def run(case: Case, job: Job) -> Outcome:
    section, curve, traffic = case.section.build(job.source), case.curve.build(job.source), case.traffic(job)
    if isinstance(case.loading, Spectrum):
        passage = _Passage(case.loading.cycles(job))
    else:
        history = case.loading.moments(job)
        passage = _Passage(rainflow(history, "repeat"), history)
    ends = extremes_of(passage.moments)
    hogging = bool(-ends.min() > ends.max())
    with job.source.at("section"):
        cycles = [passage.bar_cycles(section, layer) for layer in range(len(section.bars))]
    # Bars at the neutral axis may be all but unstressed, which is no slip of units.
    damages = [float(each.counts @ curve.damage_per_cycle(each.ranges)) for each in cycles]
    worst = int(np.argmax(damages))
    results: dict[str, Any] = {
        "neutral_axis_m": section.neutral_axis(hogging=hogging),
        "inertia_m4": section.inertia(hogging=hogging),
        "life_years": _years(traffic, damages[worst]),
        "bar_depth_m": section.bars[worst][1],
        "max_range_mpa": cycles[worst].max_range / MPA,
        "damage_per_vehicle": damage(cycles[worst], curve),
    }
    if why := why_endless(results["life_years"], cycles[worst].max_range, curve, [traffic]):
        results["infinite_because"] = why
    wanted = case.assessment
    with job.source.at("assessment"):
        if wanted.design_life_years:
            vehicles = float(traffic.passages_within(wanted.design_life_years))
            design_life = _design_life(section, passage, worst, curve, vehicles)
            results["design_life"] = {"years": wanted.design_life_years, **design_life}
        if wanted.concrete_mean_strength_mpa:
            per_vehicle = passage.concrete_damage(section, wanted.concrete_mean_strength_mpa * MPA)
            results["concrete_life_years"] = _years(traffic, per_vehicle)
        if wanted.smith_watson_topper:
            results["smith_watson_topper_life_years"] = _years(
                traffic, smith_watson_topper_damage(cycles[worst])
            )

    rows = [
        [depth, area / CM2, each.max_range / MPA, per_vehicle, _years(traffic, per_vehicle)]
        for (area, depth), each, per_vehicle in zip(section.bars, cycles, damages, strict=True)
    ]
    columns = ["Depth (m)", "Area (cm²)", "Greatest range (MPa)", "Damage per vehicle", "Life (years)"]
    table = SummaryTable("bars", "Life of each layer of bars", columns, rows)
    page = life_report(
        results,
        table,
        cycles[worst],
        curve,
        traffic,
        section_facts(section, hogging=hogging),
        assumptions=_assumptions(case, section, curve),
        inputs=inputs_of(case, "section", "spectrum", "history", "curve", "growth", "assessment"),
    )
    return Outcome(results, page, [table])


def _assumptions(case: Case, section: ConcreteSection, curve: SNCurve) -> list[str]:
    notes = {
        "Each lorry crosses alone and makes one cycle.": case.spectrum is not None,
        "The history is counted as one block of an endless repetition.": case.history is not None,
        "No permanent moment is given. The bars are checked for yield under the traffic alone, and the "
        "moment is taken not to change sign.": case.loading.permanent_moment_knm is None,
        "The loss of steel applies to every layer from the first day. Pits that weaken the curve are left "
        "out.": case.section.steel_loss_percent > 0,
        "The traffic stays as it is.": case.growth is None,
    }
    return [
        section_assumption(section),
        *(note for note, holds in notes.items() if holds),
        *curve_assumptions(curve, case.curve.code),
        *caveats(["mc1990-levels"] if case.assessment.design_life_years else []),
    ]
