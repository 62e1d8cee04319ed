"""The table of the S-N curves that a run's details were given."""

from collections import Counter
from collections.abc import Mapping

from fatigue import SNCurve
from spanlife.assessment.findings import DetailResult
from spanlife.report.blocks import Block, Cell, Table

_MOST_NAMES = 3


def curve_tables(details: Mapping[str, DetailResult]) -> list[Block]:
    """A curve of the case becomes several where details have their own categories or corrections."""
    takers: dict[tuple[str, SNCurve], list[str]] = {}
    for name, detail in details.items():
        for pair in detail.curves.items():
            takers.setdefault(pair, []).append(name)
    variants = Counter(key for key, _ in takers)
    rows: list[list[Cell]] = [
        [
            f"{key} at {_listed(names)}" if variants[key] > 1 else key,
            curve.name,
            ", ".join(f"{slope:g}" for slope in curve.slopes),
            curve.partial_factor,
            curve.knee_range / 1e6,
            curve.cutoff_range / 1e6 or None,
            curve.damage_limit,
        ]
        for (key, curve), names in takers.items()
    ]
    columns = ["Key", "Curve", "Slopes", "Partial factor", "Knee (MPa)", "Cut-off (MPa)", "Damage limit"]
    caption = "The S-N curves. Knee and cut-off are design values."
    caption += " A detail's own category replaces that of its key." * (len(variants) < len(takers))
    return [Table(columns, rows, caption)] if rows else []


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(f"“{name}”" for name in names[:_MOST_NAMES]) + f" and {more} more" * (more > 0)
