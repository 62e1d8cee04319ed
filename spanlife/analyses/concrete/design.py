"""``analysis = "concrete-design"``: the bars of a railway girder for a chosen life, by three methods."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import model_validator

from fatigue import (
    ConcreteSection,
    Cycles,
    SNCurve,
    bar_curve,
    leal_design,
    old_fatigue_factor,
    rainflow,
    steel_for_life,
)
from fatigue.concrete.design import LealDesign, action_ratio, service_stress
from fatigue.inputs import MM, MPA
from spanlife import report
from spanlife.analyses import Job
from spanlife.analyses.concrete.tables import (
    HistoryTable,
    curve_assumptions,
    inputs_of,
    only_checked,
    section_assumption,
)
from spanlife.cases import CaseFile, Positive, Table, refuse
from spanlife.cases.reinforcement import CM2, KN, SectionTable, SteelStrength, together
from spanlife.publishing import Outcome
from spanlife.runtime.summary_table import SummaryTable


class Design(Table):
    """The girder of an ore railway, for the rule of Leal (2014)."""

    moment_min_knm: float
    """The least moment."""
    moment_max_knm: float
    """The greatest."""
    tension_steel_cm2: Positive
    """The area that static strength asks for."""
    yield_strength_mpa: SteelStrength = 500.0
    """Of the bars."""
    bar_diameter_mm: Positive
    """It gives their curve in NBR 6118."""
    trains_per_year: Positive
    """Loaded trains."""
    life_years: Positive
    """The life to design for."""
    shear_min_kn: float | None = None
    """The least shear, for the old factor on stirrups."""
    shear_max_kn: float | None = None
    """The greatest."""

    @model_validator(mode="after")
    def _extremes_are_in_order(self) -> Self:
        if self.moment_min_knm >= self.moment_max_knm:
            refuse("the least moment must be under moment_max_knm", "moment_min_knm")
        together(self, "shear_min_kn", "shear_max_kn")
        return self

    def by_leal(self, curve: SNCurve, years: float) -> LealDesign:
        return leal_design(
            self.moment_min_knm * KN,
            self.moment_max_knm * KN,
            self.tension_steel_cm2 * CM2,
            curve,
            trains_per_year=self.trains_per_year,
            life_years=years,
            yield_strength=self.yield_strength_mpa * MPA,
        )


class Case(CaseFile):
    """The steel that a reinforced girder needs for a life."""

    design: Design
    """The moments, the traffic and the life."""
    section: SectionTable | None = None
    """With it the area by Miner's sum is exact. Without it a fixed lever arm is assumed."""
    history: HistoryTable | None = None
    """The moments of one passage, for that area. It needs the section."""

    @model_validator(mode="after")
    def _section_fits_the_design(self) -> Self:
        if self.history is not None and self.section is None:
            refuse("a history of moments needs a [section] to turn it into stresses", "history")
        if self.section is not None and self.section.yield_strength_mpa != self.design.yield_strength_mpa:
            refuse("[design] and [section] must have the same yield_strength_mpa", "section")
        return self


@dataclass(frozen=True)
class _Exact:
    """The area at which Miner's sum reaches its limit, and what that rests on."""

    area: float
    assumptions: list[str]


def _without_section(design: Design, leal: LealDesign) -> _Exact:
    swing = 1 - action_ratio(design.moment_min_knm, design.moment_max_knm)
    static_range = swing * service_stress(design.yield_strength_mpa * MPA)
    note = (
        "No [section] is given. So Miner's area takes the static steel to work at fyk / 1.61 under the "
        "greatest moment, and keeps the lever arm fixed; with a section it is exact."
    )
    return _Exact(design.tension_steel_cm2 * CM2 * static_range / leal.allowed_range, [note])


def _with_section(case: Case, job: Job, section: ConcreteSection, curve: SNCurve, leal: LealDesign) -> _Exact:
    design, notes = case.design, [section_assumption(section)]
    low, high = design.moment_min_knm * KN, design.moment_max_knm * KN
    if case.history is None:
        moments, passages = Cycles.from_ranges(high - low, means=(high + low) / 2), leal.design_cycles
    else:
        moments = rainflow(case.history.moments(job), "repeat")
        passages = design.trains_per_year * design.life_years
        notes.append(
            "Miner's area counts the given history once for each train; it must hold any empty return."
        )
    layer = None if high >= -low else section.top_layer
    with job.source.at("section"):
        return _Exact(steel_for_life(section, moments, curve, passages=passages, layer=layer), notes)


def _warn_of_lever_arm(design: Design, job: Job) -> None:
    """The rules use only the ratio of the moments, so nothing else would show an area that does not suit them."""
    moment = max(abs(design.moment_min_knm), abs(design.moment_max_knm)) * KN
    arm = moment / (design.tension_steel_cm2 * CM2 * service_stress(design.yield_strength_mpa * MPA))
    if not 0.1 <= arm <= 10:
        cause = f"at fyk / 1.61 this area needs a lever arm of {arm:.3g} m; check its unit and that of the moments"
        job.source.warn(cause, "design", "tension_steel_cm2")


def check(case: Case, job: Job) -> Outcome:
    return only_checked(run(case, job))


def run(case: Case, job: Job) -> Outcome:
    design, strength = case.design, case.design.yield_strength_mpa * MPA
    with job.source.at("design", "bar_diameter_mm"):
        curve = bar_curve("nbr6118", design.bar_diameter_mm * MM)
    with job.source.at("design"):
        leal = design.by_leal(curve, design.life_years)
        old = old_fatigue_factor(design.moment_min_knm, design.moment_max_knm, yield_strength=strength)
    _warn_of_lever_arm(design, job)
    if case.section is None:
        exact = _without_section(design, leal)
    else:
        exact = _with_section(case, job, case.section.build(job.source), curve, leal)

    static = design.tension_steel_cm2
    results = {
        "fatigue_factor": leal.fatigue_factor,
        "required_steel_cm2": leal.required_area / CM2,
        "formula_steel_cm2": leal.formula_area / CM2,
        "design_cycles": leal.design_cycles,
        "allowed_range_mpa": leal.allowed_range / MPA,
        "old_fatigue_factor": old,
        "old_steel_cm2": static * max(old, 1.0),
        "miner_steel_cm2": exact.area / CM2,
    }
    if design.shear_min_kn is not None and design.shear_max_kn is not None:
        with job.source.at("design", "shear_max_kn"):
            shears = design.shear_min_kn, design.shear_max_kn
            results["old_stirrup_factor"] = old_fatigue_factor(*shears, "shear", yield_strength=strength)
    areas = {
        "Leal's rule": leal.formula_area / CM2,
        "Miner's sum" + (", fixed lever arm" if case.section is None else ", exact"): exact.area / CM2,
        "Old rule (EB-3/67)": static * old,
    }
    rows = [[name, area, max(area, static), max(area, static) / static] for name, area in areas.items()]
    columns = ["Method", "For fatigue (cm²)", "Required (cm²)", "Times the static area"]
    table = SummaryTable("steel", f"Tension steel for {design.life_years:g} years", columns, rows)
    return Outcome(results, _report(case, curve, results, table, exact.assumptions), [table])


def _report(
    case: Case, curve: SNCurve, results: dict[str, float], table: SummaryTable, notes: list[str]
) -> report.Report:
    design = case.design
    required, static = results["required_steel_cm2"], design.tension_steel_cm2
    extra = (
        f"{100 * (required / static - 1):.1f} % more than" if required > static * 1.0005 else "no more than"
    )
    short = results["miner_steel_cm2"] > required
    verdict = report.Verdict(
        f"By Leal's rule, {design.life_years:g} years need {required:.4g} cm² of steel, "
        f"{extra} static strength does.",
        {
            "Fatigue factor": results["fatigue_factor"],
            "Allowed range": f"{results['allowed_range_mpa']:.4g} MPa",
            "Design cycles": results["design_cycles"],
            "Area by Miner's sum": f"{results['miner_steel_cm2']:.4g} cm²",
        },
        note="Miner's sum asks for more than the rule; use its area." if short else "",
    )
    years = np.geomspace(design.life_years / 5, design.life_years * 3, 60)
    plot = report.Plot(
        [
            report.Series(
                years, [design.by_leal(curve, y).required_area / CM2 for y in years], "Leal's rule"
            ),
            report.Series([design.life_years], [required], "This design", style="markers"),
        ],
        "Life (years)",
        "Required steel (cm²)",
        "What a longer or a shorter life would need",
    )
    blocks: list[report.blocks.Block] = [report.Table(table.columns, table.rows, highlight=[0]), plot]
    if "old_stirrup_factor" in results:
        blocks.append(report.Facts({"Old fatigue factor of the stirrups": results["old_stirrup_factor"]}))
    assumptions = [
        "Leal's rule was fitted to girders of an 18 m span on an ore railway. It counts 1.3 / 0.9 main "
        "cycles for each loaded train, which covers the empty return and the smaller cycles.",
        *notes,
        *curve_assumptions(curve, "nbr6118"),
    ]
    inputs = inputs_of(case, "design", "section", "history")
    return report.Report(verdict, [report.Section("Steel", blocks)], assumptions=assumptions, inputs=inputs)
