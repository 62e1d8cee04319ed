"""``analysis = "concrete-check"``: the fatigue checks of NBR 6118 under the frequent combination."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fatigue import ConcreteSection, bar_curve, nbr
from fatigue.concrete.code_check import CodeCheck
from fatigue.inputs import MM, MPA, Floats
from spanlife import report
from spanlife.analyses import Job
from spanlife.analyses.concrete.tables import (
    curve_assumptions,
    inputs_of,
    only_checked,
    section_assumption,
    section_facts,
)
from spanlife.cases import CaseFile, NonNegative, Positive, Table, refuse
from spanlife.cases.reinforcement import CM2, KN, BarCurveTable, SectionTable
from spanlife.publishing import Outcome
from spanlife.runtime.summary_table import SummaryTable
from spanlife.standards import caveats

Extremes = Annotated[list[float], Field(min_length=1, max_length=2)]


class Actions(Table):
    """The traffic's extremes are multiplied by the impact factor: a number, or a code's for ``span_m``."""

    permanent_moment_knm: float
    """Positive if it sags."""
    traffic_moment_knm: Extremes | float
    """Without impact: one value, or both extremes."""
    member: Literal["road-girder", "cross-beam", "slab", "railway", "crane-girder"] = "road-girder"
    """It gives ψ1: 0.5 for road girders, 0.7 for cross-beams, 0.8 for slabs, and 1 for railways and crane girders."""
    combination_factor: Annotated[float, Field(gt=0, le=1)] | None = None
    """ψ1, in place of the member's."""
    impact_factor: Annotated[float, Field(ge=1)] | Literal["nbr7187", "nbr7188"] = 1.0
    """A number, or a code's for `span_m`."""
    span_m: Positive | None = None
    """For a code's impact factor."""
    lanes: Annotated[int, Field(ge=1)] = 2
    """Their number, for "nbr7188"."""
    near_joint: Literal["concrete", "steel"] | None = None
    """For "nbr7188": the kind of deck, within 5 m of a joint."""
    uncracked: bool = False
    """Also check the concrete's tension, as in a member that must not crack."""

    @model_validator(mode="after")
    def _impact_has_its_inputs(self) -> Self:
        if isinstance(self.impact_factor, str) != (self.span_m is not None):
            refuse("a code's impact factor, 'nbr7187' or 'nbr7188', and span_m go together", "impact_factor")
        self.require_one_of("member", "combination_factor", or_none=True)
        for key in ("lanes", "near_joint"):
            if key in self.model_fields_set and self.impact_factor != "nbr7188":
                refuse("this has an effect only with impact_factor = 'nbr7188'", key)
        return self

    @property
    def idle_keys(self) -> set[str]:
        idle = {"member": self.combination_factor is not None, "lanes": self.impact_factor != "nbr7188"}
        return {key for key in idle if idle[key]}

    def impact(self) -> float:
        if not isinstance(self.impact_factor, str):
            return self.impact_factor
        assert self.span_m
        if self.impact_factor == "nbr7187":
            return nbr.impact_7187(self.span_m)
        return nbr.impact_7188(self.span_m, lanes=self.lanes, near_joint=self.near_joint)

    def frequent(self, permanent: float, traffic: list[float] | float) -> Floats:
        extremes = [self.impact() * value for value in (traffic if isinstance(traffic, list) else [traffic])]
        return KN * nbr.frequent_combination(permanent, extremes, self.combination_factor or self.member)


class Stirrups(Table):
    permanent_shear_kn: float
    """The shear of the permanent load."""
    traffic_shear_kn: Extremes | float
    """Without impact: one value, or both extremes."""
    concrete_shear_kn: NonNegative
    """The static Vc."""
    area_cm2_per_m: Positive
    """Asw/s, the stirrups' area per length of girder."""
    bar_diameter_mm: Positive
    """Of the stirrups."""
    strut_angle_deg: Positive = 45.0
    """Of the concrete struts to the girder's axis."""


class Tendons(Table):
    area_cm2: Positive
    """Of all the tendons."""
    diameter_mm: Positive
    """Of a tendon."""
    bar_diameter_mm: Positive
    """Of the bars beside them."""
    bond_ratio: Positive
    """ξ, the tendons' bond over the bars'."""


class Deflection(Table):
    first_mm: Positive
    """The deflection under the first loading."""
    cycles: NonNegative
    """After so many the deflection is wanted."""


class Case(CaseFile):
    """The fatigue checks of NBR 6118 on a reinforced section."""

    section: SectionTable
    """The cracked section."""
    curve: BarCurveTable
    """That of its bars."""
    actions: Actions
    """The moments on it."""
    stirrups: Stirrups | None = None
    """Also check the stirrups."""
    tendons: Tendons | None = None
    """Raise the bars' stress, as they bond better than the tendons beside them."""
    deflection: Deflection | None = None
    """Also give the deflection after many cycles."""


def _tendon_factor(tendons: Tendons | None, section: ConcreteSection, hogging: bool) -> float:
    if tendons is None:
        return 1.0
    return nbr.tendon_factor(
        bar_area=section.steel_area(section.top_layer if hogging else None),
        tendon_area=tendons.area_cm2 * CM2,
        bar_diameter=tendons.bar_diameter_mm * MM,
        tendon_diameter=tendons.diameter_mm * MM,
        bond_ratio=tendons.bond_ratio,
    )


def _check_stirrups(stirrups: Stirrups, actions: Actions, section: ConcreteSection) -> CodeCheck:
    return nbr.check_stirrups(
        section,
        actions.frequent(stirrups.permanent_shear_kn, stirrups.traffic_shear_kn),
        bar_curve("nbr6118", stirrups.bar_diameter_mm * MM, "stirrup"),
        area_per_length=stirrups.area_cm2_per_m * CM2,
        concrete_shear=stirrups.concrete_shear_kn * KN,
        strut_angle_deg=stirrups.strut_angle_deg,
    )


def check(case: Case, job: Job) -> Outcome:
    return only_checked(run(case, job))


def run(case: Case, job: Job) -> Outcome:
    section, curve, actions = case.section.build(job.source), case.curve.build(job.source), case.actions
    with job.source.at("actions"):
        moments = actions.frequent(actions.permanent_moment_knm, actions.traffic_moment_knm)
        hogging = bool(-moments[0] > moments[1])
        tendon_factor = _tendon_factor(case.tendons, section, hogging)
        checks = {
            f"bars at {depth:g} m": nbr.check_bars(
                section, moments, curve, layer=k, stress_factor=tendon_factor
            )
            for k, (_, depth) in enumerate(section.bars)
        }
        fatigue_factor = max(each.ratio for each in checks.values())
        if section.concrete_strength is not None:
            checks["concrete in compression"] = nbr.check_compression(section, moments)
        if actions.uncracked:
            checks["concrete in tension"] = nbr.check_tension(section, moments)
    if case.stirrups is not None:
        with job.source.at("stirrups"):
            checks["stirrups"] = _check_stirrups(case.stirrups, actions, section)

    results: dict[str, Any] = {
        "neutral_axis_m": section.neutral_axis(hogging=hogging),
        "impact_factor": actions.impact(),
        "frequent_moments_knm": moments / KN,
        "tendon_factor": tendon_factor,
        "fatigue_factor": fatigue_factor,
        "passes": all(each.passes for each in checks.values()),
        "checks": {
            name: {"demand_mpa": each.demand / MPA, "limit_mpa": each.limit / MPA, "ratio": each.ratio}
            for name, each in checks.items()
        },
    }
    if case.deflection is not None:
        results["deflection_mm"] = nbr.cyclic_deflection(case.deflection.first_mm, case.deflection.cycles)
    rows = [
        [name, c.demand / MPA, c.limit / MPA, c.ratio, "yes" if c.passes else "no"]
        for name, c in checks.items()
    ]
    columns = ["Check", "Demand (MPa)", "Limit (MPa)", "Ratio", "Passes"]
    table = SummaryTable("checks", "Fatigue checks of NBR 6118", columns, rows)
    assumptions = [
        section_assumption(section),
        *curve_assumptions(curve, case.curve.code),
        *caveats(_standards(actions)),
        *_left_out(case),
    ]
    blocks = [section_facts(section, hogging=hogging)]
    return Outcome(results, _report(case, results, table, blocks, assumptions), [table])


def _standards(actions: Actions) -> list[str]:
    impact = [actions.impact_factor] if isinstance(actions.impact_factor, str) else []
    return ["nbr6118-checks", *impact, *(["nbr6118-tension"] if actions.uncracked else [])]


def _left_out(case: Case) -> list[str]:
    notes = {
        "Concrete in compression is not checked, as no concrete strength is given.": (
            case.section.concrete_strength_mpa is None
        ),
        "Concrete in tension is not checked: the member may crack.": not case.actions.uncracked,
        "Stirrups are not checked, as none are given.": case.stirrups is None,
        "Tendons only raise the bars' range by their bond factor. Their force and their own fatigue are "
        "left out.": case.tendons is not None,
    }
    return [note for note, holds in notes.items() if holds]


def _report(
    case: Case,
    results: dict[str, Any],
    table: SummaryTable,
    blocks: list[report.Facts],
    assumptions: list[str],
) -> report.Report:
    names, ratios = [row[0] for row in table.rows], [row[3] for row in table.rows]
    worst = ratios.index(max(ratios))
    outcome = "passes every fatigue check made" if results["passes"] else "fails a fatigue check"
    percent = report.format_number(100 * ratios[worst], 4 if 0.99 < ratios[worst] < 1.1 else 3)
    verdict = report.Verdict(
        f"The section {outcome}. The check of {names[worst]} governs, at {percent}\u00a0% of its limit.",
        {"Fatigue factor of the bars": results["fatigue_factor"], "Impact factor": results["impact_factor"]},
        status="pass" if results["passes"] else "fail",
    )
    facts = {
        "Least moment (kN m)": results["frequent_moments_knm"][0],
        "Greatest moment (kN m)": results["frequent_moments_knm"][1],
    }
    if case.tendons is not None:
        facts["Tendon factor"] = results["tendon_factor"]
    if case.deflection is not None:
        facts["Deflection after the cycles (mm)"] = results["deflection_mm"]
    plot = report.Plot(
        [report.Series(names, ratios, style="bars")],
        "Check",
        "Demand over limit",
        limits=[report.Limit(1.0, "")],
        y_range=(0, 1.1 * max(1.0, *ratios)),
    )
    sections = [
        report.Section("Checks", [report.Table(table.columns, table.rows, highlight=[worst]), plot]),
        report.Section("Section and actions", [report.Facts(facts, "The frequent combination"), *blocks]),
    ]
    inputs = inputs_of(case, "section", "curve", "actions", "stirrups", "tendons", "deflection")
    return report.Report(verdict, sections, assumptions=assumptions, inputs=inputs)
