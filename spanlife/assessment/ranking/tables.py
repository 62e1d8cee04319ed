"""A ranking of welds as the lists of results.json and as tables."""

from collections.abc import Sequence
from typing import Any

from spanlife.assessment.ranking.ranked import FoundLine, RankedWeld, WeldRanking
from spanlife.runtime.summary_table import SummaryTable


def _mpa(stress: float | None) -> float | None:
    return None if stress is None else stress / 1e6


def weld_figures(weld: RankedWeld) -> dict[str, Any]:
    return {
        "name": weld.name,
        "kind": weld.kind,
        "line": weld.line,
        "toe_m": weld.toe,
        "method": weld.method,
        "category_mpa": weld.category,
        "max_range_mpa": _mpa(weld.max_range),
        "shell_range_mpa": _mpa(weld.shell_range),
        "shear_range_mpa": _mpa(weld.shear_range),
        **{key: getattr(weld, key) for key in ("thickness_factor", "curve", "damage", "limit", "life_years")},
        **{key: getattr(weld, key) for key in ("worst", "sure", "reason", "note", "infinite_because")},
        **_verdict(weld),
    }


def _verdict(weld: RankedWeld) -> dict[str, Any]:
    if weld.utilisation is None:
        return {}
    figures = {
        "utilisation": weld.utilisation,
        "passed": weld.utilisation <= 1,
        "range_2e6_mpa": _mpa(weld.range_2e6),
    }
    return figures | {f"{key}_utilisation": value for key, value in weld.beside.items()}


def ranking_summary(ranking: WeldRanking) -> dict[str, Any]:
    lines = [
        {
            "name": line.name,
            "joint": line.joint,
            "length_m": line.length,
            "plates": line.sets,
            "ends_m": line.points[[0, -1]],
            "leg_mm": 1e3 * line.leg,
            "penetration": line.penetration,
        }
        for line in ranking.lines
    ]
    return {
        "weld_lines": lines,
        "damage_of": ranking.damage_of,
        "welds": list(map(weld_figures, ranking.welds)),
        "set_aside": list(map(weld_figures, ranking.set_aside)),
    }


def _weld_table(name: str, title: str, welds: Sequence[RankedWeld]) -> SummaryTable:
    rows = []
    for rank, weld in enumerate(welds, start=1):
        figures = weld_figures(weld)
        rows.append(
            {"rank": rank}
            | figures
            | dict(zip(("x_m", "y_m", "z_m"), figures["toe_m"].tolist(), strict=True))
        )
        del rows[-1]["toe_m"]
    columns = list(dict.fromkeys(key for row in rows for key in row))
    return SummaryTable(name, title, columns, [list(map(row.get, columns)) for row in rows], printed=False)


def ranking_tables(ranking: WeldRanking) -> list[SummaryTable]:
    parts = ("welds", "Welds by rank", ranking.welds), ("set-aside", "Places set aside", ranking.set_aside)
    return [_weld_table(*part) for part in parts if part[2]]


def head_table(ranking: WeldRanking) -> SummaryTable:
    """What a terminal shows."""
    columns = ["Rank", "Weld", "Method", "Category", "Range (MPa)", "Shells (MPa)", "Damage", "Life (years)"]
    rows = [
        [
            rank,
            weld.name,
            weld.method,
            weld.category,
            _mpa(weld.max_range),
            _mpa(weld.shell_range),
            weld.damage,
            weld.life_years,
        ]
        for rank, weld in enumerate(ranking.welds, start=1)
    ]
    return SummaryTable("ranking", "Welds by rank", columns, rows).head()


def joint_table(lines: Sequence[FoundLine]) -> SummaryTable:
    kinds: dict[tuple[str, str], list[float]] = {}
    for line in lines:
        kinds.setdefault((line.joint, line.sets), []).append(line.length)
    rows = [[*kind, len(lengths), sum(lengths)] for kind, lengths in sorted(kinds.items())]
    return SummaryTable("joints", "Weld lines found", ["Joint", "Plates", "Lines", "Length (m)"], rows)
