"""The evidence that a submodel is sound: the check of its cut, and of its mesh."""

from collections.abc import Mapping
from typing import Any

from spanlife.report.blocks import Block, Cell, Facts, Table
from spanlife.report.numbers import labelled
from submodel.drive.cut_check import ERROR_LIMIT, FORCE_LIMIT, NEAREST, STIFFNESS_LIMIT


def check_blocks(checks: Mapping[str, Any]) -> list[Block]:
    """`checks` are a detail's, as in results.json."""
    others = labelled({key: value for key, value in checks.items() if key not in ("cut", "load")})
    cut: list[Block] = [_cut_table(checks["cut"], checks["load"])] if "cut" in checks else []
    return [*cut, *([Facts(others, "Further checks")] if others else [])]


def _cut_table(cut: Mapping[str, Any], load: str) -> Table:
    error = cut["estimated_error"]
    rows: list[list[Cell]] = [
        [
            "Estimated error of the weld's stress from the cut (%)",
            None if error is None else round(100 * error, 1),
            "not estimated" if error is None else f"±{100 * ERROR_LIMIT:g}",
        ],
        [
            "Stress in the solid over that in the global model",
            round(cut["stiffness_ratio"], 3),
            f"1 ± {STIFFNESS_LIMIT:g}",
        ],
        [
            "Difference of the forces, in the worst plate (%)",
            round(100 * cut["force_difference"], 1),
            f"{100 * FORCE_LIMIT:g}, unless coupled" if error is None else "",
        ],
        ["Difference of the stresses, over the whole cut (%)", round(100 * cut["stress_difference"], 1), ""],
        ["Global stress at the cut (MPa)", cut["reference_stress_mpa"], ""],
        ["From the weld to the cut (mm)", round(cut["cut_distance_mm"]), ""],
    ]
    if "cut_clearance" in cut:  # Stored results may lack it.
        rows.append(
            ["The same, in plate thicknesses", round(cut["cut_clearance"], 1), f"{NEAREST:g} or more"]
        )
    outcome = "passes" if cut["passed"] else "FAILS; see the warnings"
    return Table(["At the submodel's cut", "Value", "Limit"], rows, f"The cut check {outcome}. {load}.")
