"""The report of a detail that stands alone."""

import math
from typing import Any, cast

import numpy as np

from fatigue import CrackGrowth, Cycles
from fatigue.inputs import MM, MPA
from fem.stresses import stress_tensors
from spanlife.analyses.detail.case import Case
from spanlife.analyses.detail.life import yearly_cycles
from spanlife.analyses.detail.stresses import DetailCheck
from spanlife.assessment.findings import SubmodelField
from spanlife.report import (
    Block,
    Columns,
    Facts,
    Finding,
    Line,
    Marker,
    Plot,
    Report,
    Scene,
    Section,
    Series,
    Table,
    Verdict,
    format_number,
    format_years,
)
from spanlife.report.blocks import Cell, Status
from spanlife.report.detail_blocks import crack_facts, reliability_plot
from spanlife.report.fatigue_plots import spectrum_plot
from spanlife.report.numbers import labelled
from spanlife.report.weld import extrapolation_plot, submodel_scene
from spanlife.standards import caveats
from submodel import Detail
from submodel.result import SubmodelResult

_UP = (0.0, 0.0, 1.0)
_STRESSES = {
    "hot-spot": "hot-spot stress",
    "through-thickness": "linearised stress",
    "notch": "effective notch stress",
    "nominal": "nominal stress",
}


def detail_report(found: DetailCheck, results: dict[str, Any], growth: CrackGrowth | None) -> Report:
    def facts(key: str) -> list[Block]:
        return [Facts(labelled(results[key]))] if key in results else []

    sections = [
        Section("Fatigue checks", [checks_table(found), _curve_plot(found)]),
        Section("Effective notch stress", _notch_blocks(found)),
        Section("Hot-spot stress", _hot_spot_blocks(found.hot_spot)),
        Section("Stress through the thickness", facts("linearised")),
        Section("Elements half the size", facts("refinement")),
        Section("Category for nominal stress, from a reference detail", facts("reference")),
        Section("Crack growth", [*crack_facts(results["crack"]), _crack_plot(growth)] if growth else []),
        Section("Reliability", reliability_plot(results.get("reliability", {}))),
    ]
    return Report(
        _verdict(found, results), sections, assumptions=_assumptions(found), inputs=_inputs(found.case)
    )


def mesh_report(case: Case, detail: Detail) -> Report:
    figures: dict[str, Cell] = {
        "Elements": int(detail.model.element_starts[-1]),
        "Nodes": len(detail.model.nodes),
    }
    toes = [Line(toe.points, "weld toe") for toe in detail.toes]
    scene = Scene(detail.model, "The mesh", lines=toes, up=_UP, edges=True)
    return Report(
        Verdict("The detail is meshed; nothing is solved.", figures),
        [Section("Mesh", [scene])],
        inputs=_inputs(case),
    )


def checks_table(found: DetailCheck) -> Table:
    levels, sheared = found.case.load.levels, bool(found.case.load.shear_range_mpa)
    columns = ["Place", "Range (MPa)", "Curve", *["Shear range (MPa)"] * sheared, "Cycles to failure"]
    rows: list[list[Cell]] = [
        [
            check.place,
            check.stress_range / MPA,
            check.curve.name,
            *[check.shear_range / MPA] * sheared,
            check.cycles_to_failure,
            *([check.life_years(levels)] if levels else []),
        ]
        for check in found.checks
    ]
    return Table(columns + ["Life (years)"] * bool(levels), rows, highlight=[0])


def _verdict(found: DetailCheck, results: dict[str, Any]) -> Verdict:
    assessment, worst = found.case.assessment, found.checks[0]
    if "life_years" in results:
        answer = f"The life is {format_years(results['life_years'])}"
    elif math.isinf(worst.cycles_to_failure):
        answer = "The range is under the curve's cut-off and does no damage"
    else:
        answer = f"The detail lasts {format_number(worst.cycles_to_failure, 3)} cycles"
    stress = _STRESSES[assessment.method]
    figures: dict[str, Cell] = {
        f"Range of {stress}": f"{format_number(worst.stress_range / MPA)} MPa",
        "Governing place": worst.place,
        "Curve": worst.curve.name,
    }
    if assessment.partial_factor != 1:
        figures["Partial factor"] = assessment.partial_factor
    note = ""
    if (
        len(found.case.load.levels) < 2
        and worst.stress_range < worst.curve.knee_range
        and not worst.shear_range
    ):
        note = "The range is under the curve's knee. Its second slope is used, as larger cycles may occur."
    headline, status = f"{answer}, by the {stress}", "info"
    if assessment.design_life_years is not None:
        headline += f", against the {format_years(assessment.design_life_years)} required"
        status = "pass" if results["passes"] else "fail"
    findings = [_crack_finding(results["crack"])] if "crack" in results else []
    if why := results.get("infinite_because"):
        findings.insert(0, Finding(f"The life is infinite, as {why}."))
    return Verdict(f"{headline}.", figures, status=cast(Status, status), findings=findings, note=note)


def _crack_finding(crack: dict[str, Any]) -> Finding:
    years = crack["remaining_life_years"]
    text = f"A crack {format_number(crack['initial_depth_mm'])} mm deep at the toe "
    text += "does not grow through." if math.isinf(years) else f"has {format_years(years)} left."
    if math.isfinite(interval := crack.get("inspection_interval_years", math.inf)):
        text += f" Inspect the toe every {format_years(interval)}."
    return Finding(text)


def _curve_plot(found: DetailCheck) -> Plot:
    worst, levels = found.checks[0], found.case.load.levels
    curves = {worst.curve.name: worst.curve}
    if levels:
        years = found.case.assessment.design_life_years or 100.0
        caption = f"{format_years(years)} of cycles against the design S-N curve"
        return spectrum_plot(
            yearly_cycles(worst.stress_range, levels), curves, repeats=years, caption=caption
        )
    cycles = Cycles.from_ranges([worst.stress_range], [min(worst.cycles_to_failure, 1e9)])
    return spectrum_plot(cycles, curves, caption="The stress range on the design S-N curve")


def _hot_spot_blocks(result: SubmodelResult | None) -> list[Block]:
    if result is None:
        return []
    field = SubmodelField.of(result, "The solid under the nominal stress range")
    series = []
    for toe in result.detail.toes:
        along = np.append(0, np.cumsum(np.linalg.norm(np.diff(toe.points, axis=0), axis=1)))
        ranges = [spot.stress_range / MPA for spot in result.hot_spots if spot.toe == toe.name]
        series.append(Series(along / MM, ranges, toe.name, style="line+markers"))
    along_toes = Plot(
        series, "Distance along the toe (mm)", "Hot-spot range (MPa)", "Along the modelled toes"
    )
    return [submodel_scene(field), Columns([extrapolation_plot(field), along_toes])]


def _notch_blocks(found: DetailCheck) -> list[Block]:
    result = found.assessed
    if result is None or found.case.assessment.method != "notch":
        return []
    spot = result.hot_spot
    principal = np.linalg.eigvalsh(stress_tensors(result.stress * np.sign(spot.stress)))[:, -1]
    scene = Scene(
        result.model,
        "The rounded weld under the nominal stress range",
        values=principal / MPA,
        value_label="Greatest principal stress (MPa)",
        markers=[
            Marker(spot.point, f"{spot.toe}: {format_number(spot.stress_range / MPA)} MPa", kind="weld")
        ],
        up=_UP,
        towards_eye=(0.45, -1.0, 0.45),
        focus=(spot.point, 0.03),
        edges=True,
    )
    return [scene]


def _crack_plot(growth: CrackGrowth) -> Plot:
    series = [
        Series(growth.years, growth.depths / MM, "Depth"),
        Series(growth.years, growth.half_lengths / MM, "Half-length"),
    ]
    return Plot(series, "Years from now", "Size (mm)", "The crack's growth")


def _assumptions(found: DetailCheck) -> list[str]:
    case, worst = found.case, found.checks[0]
    notes = ["The weld is sound, and as welded, so that the mean stress has no effect."] * (
        not case.assessment.improvement
    )
    notes += [
        f"{each.what}, × {each.factor:.3f} on the curve of the {worst.place}: {each.reason}."
        for each in worst.corrections
    ]
    if found.assessed is not None:
        notes.append(
            "The solid is linear elastic. Its end at the lowest x stays plane, the nominal stress acts on the "
            "other end, and every other face is free. A symmetric detail is modelled in part."
        )
    if case.assessment.method == "nominal":
        notes.append("The nominal range is the sum of the membrane and the bending range.")
    if worst.curve.partial_factor != 1:
        notes.append(
            f"The curve's ranges are divided by the partial factor of {worst.curve.partial_factor:g}."
        )
    if case.load.levels:
        notes.append(f"The life ends at a Miner sum of {worst.curve.damage_limit:g}.")
    if case.crack:
        notes.append(
            "The crack is a semi-ellipse at the governing toe point, under the hot-spot range times the "
            "partial factor and the misalignment. Fracture is not checked."
        )
    return notes + caveats(found.standards)


def _inputs(case: Case) -> dict[str, Cell]:
    def flat(prefix: str, value: Any) -> dict[str, Cell]:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            value = dict(enumerate(value, 1))
        if not isinstance(value, dict):
            return {prefix: value if isinstance(value, str | float) else str(value).lower()}
        return {
            key: cell
            for name, inner in value.items()
            for key, cell in flat(f"{prefix}.{name}", inner).items()
        }

    tables = case.model_dump(exclude_none=True, exclude={"title", "analysis", "assumptions"})
    return {key: cell for name, table in tables.items() for key, cell in flat(name, table).items()}
