"""``analysis = "detail"``: a welded detail on its own, under nominal stress."""

import math
from typing import Any

from fatigue.inputs import MM, MPA
from fem.vtu import write_vtu
from spanlife.analyses import Job
from spanlife.analyses.detail.case import Case
from spanlife.analyses.detail.life import yearly_cycles
from spanlife.analyses.detail.report import checks_table, detail_report, mesh_report
from spanlife.analyses.detail.stresses import DetailCheck
from spanlife.assessment.reliability import beta_by_year
from spanlife.publishing import Outcome
from spanlife.runtime.summary_table import SummaryTable
from spanlife.standards import unconfirmed
from submodel import weld_probe

__all__ = ["Case", "check", "run"]


def check(case: Case, job: Job) -> Outcome:
    """Mesh the detail and find its read-out points, but solve nothing."""
    found, method = DetailCheck(case, job), case.assessment.method
    detail = (found.rounded_specimen if method == "notch" else found.specimen).detail
    if method != "nominal":
        with job.source.at("detail"):
            weld_probe(detail, method=case.assessment.extrapolation if method == "hot-spot" else method)
    return Outcome({"nodes": len(detail.model.nodes)}, mesh_report(case, detail))


def run(case: Case, job: Job) -> Outcome:
    case.warn_of_idle_keys(job.source)
    found = DetailCheck(case, job)
    results = _results(found)
    if case.assessment.refine:
        results["refinement"] = found.refinement()
    if case.reference:
        results["reference"] = found.reference(case.reference.category_mpa, case.reference.detail)
    growth = None
    if case.crack:
        growth, results["crack"] = found.crack()
    if case.reliability:
        with job.source.at("reliability"):
            worst = found.checks[0]
            yearly = yearly_cycles(worst.stress_range, case.load.levels)
            results["reliability"] = {
                "curve": worst.curve.name,
                **beta_by_year(case.reliability.build(), worst.curve, [yearly]),
            }
    if case.assessment.design_life_years is not None:
        measured = case.crack is not None and case.crack.depth_mm is not None
        life = min(results["life_years"], results["crack"]["remaining_life_years"] if measured else math.inf)
        results["passes"] = life >= case.assessment.design_life_years
    results["unconfirmed"] = unconfirmed(found.standards)
    if found.assessed is not None:
        fields = {"displacement_m": found.assessed.displacements, "stress_mpa": found.assessed.stress / MPA}
        write_vtu(job.output.stage("detail.vtu"), found.assessed.model, fields)
    summary = checks_table(found)
    tables = [SummaryTable("checks", "Fatigue checks", summary.columns, summary.rows)]
    if results["toe_points"]:
        columns = ["Toe", "x (mm)", "y (mm)", "z (mm)", "Hot-spot range (MPa)"]
        rows = [[spot["toe"], *spot["position_mm"], spot["range_mpa"]] for spot in results["toe_points"]]
        tables.append(SummaryTable("toe-points", "Along the toes", columns, rows, printed=False))
    return Outcome(results, detail_report(found, results, growth), tables)


def _results(found: DetailCheck) -> dict[str, Any]:
    case = found.case
    levels = case.load.levels
    checks = [
        {
            "place": check.place,
            "range_mpa": check.stress_range / MPA,
            "shear_range_mpa": check.shear_range / MPA,
            "curve": check.curve.name,
            "corrections": [
                {"what": each.what, "factor": each.factor, "reason": each.reason}
                for each in check.corrections
            ],
            "cycles_to_failure": check.cycles_to_failure,
        }
        | ({"life_years": check.life_years(levels)} if levels else {})
        | ({"infinite_because": why} if (why := check.why_endless(levels)) else {})
        for check in found.checks
    ]
    hot_spot = found.hot_spot
    results = {
        "method": case.assessment.method,
        "hot_spot_range_mpa": hot_spot.hot_spot.stress_range / MPA if hot_spot else None,
        **checks[0],
        "checks": checks,
        "toe_points": [
            {"toe": spot.toe, "position_mm": spot.point / MM, "range_mpa": spot.stress_range / MPA}
            for spot in (hot_spot.hot_spots if hot_spot else [])
        ],
    }
    if hot_spot:
        results["hot_spot"] = {
            "toe": hot_spot.hot_spot.toe,
            "position_mm": hot_spot.hot_spot.point / MM,
            "angle_degrees": hot_spot.hot_spot.angle,
            "thickness_mm": hot_spot.hot_spot.thickness / MM,
            "thickness_factor": found.thickness_factor(hot_spot.hot_spot),
            "read_out_mm": hot_spot.distances / MM,
            "read_out_mpa": hot_spot.read_out_stress / MPA,
        }
    if case.assessment.method == "through-thickness" and found.assessed is not None:
        split, index = found.assessed.linearised, found.assessed.hot_spot.index
        results["linearised"] = {
            "membrane_mpa": split.membrane[index] / MPA,
            "bending_mpa": split.bending[index] / MPA,
        }
    return results
