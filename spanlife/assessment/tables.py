"""The figures of a run, as tables."""

import math
from collections.abc import Mapping
from typing import Any

from spanlife.assessment.findings import Array, DetailLife, DetailResult, PassageResult
from spanlife.assessment.judgements import Judgement
from spanlife.runtime.banded import BandedYears
from spanlife.runtime.summary_table import SummaryTable

Passages = list[PassageResult]
Details = dict[str, DetailResult]

MOST_PRINTED_IN_FULL = 6
MOST_PRINTED_PASSAGES = 12
MOST_PRINTED_CHECKS = 12


def result_tables(passages: Passages, details: Details, frequencies_hz: Array) -> list[SummaryTable]:
    found = [_passage_table(passages)]
    if details:
        found += _detail_tables(passages, details) + _evidence_tables(details)
        found += check_tables({name: detail.judgement for name, detail in details.items()})
    if passages[0].points:
        found.append(_point_table(passages))
    modes = list(enumerate(frequencies_hz.tolist(), start=1))
    return found + [SummaryTable("modes", "Modes", ["Mode", "Frequency (Hz)"], modes, printed=False)] * bool(
        modes
    )


def _speed(passage: PassageResult) -> float | None:
    return None if passage.is_crawl else passage.speed_kmh


def _passage_table(passages: Passages) -> SummaryTable:
    rows = []
    any_reversed = any(passage.reverse for passage in passages)
    several_entries = len({passage.traffic_entry for passage in passages}) > 1
    for passage in passages:
        row: dict[str, Any] = {
            "Vehicle": passage.vehicle,
            "Speed (km/h)": _speed(passage),
            "Lane": passage.lane,
        }
        if any_reversed:
            row["Direction"] = "reverse" if passage.reverse else "forward"
        if several_entries:
            row["Traffic"] = passage.traffic_entry
        for name, point in passage.points.items():
            row[f"{name}: deflection (mm)"] = point.max_deflection * 1e3
            row[f"{name}: acceleration (m/s²)"] = point.max_acceleration
        for name, detail in passage.details.items():
            row[f"{name}: range (MPa)"] = detail.max_range / 1e6
            row[f"{name}: equivalent range (MPa)"] = detail.equivalent_range / 1e6
            row |= {f"{name}: damage, {curve}": value for curve, value in detail.damage.items()}
        rows.append(row)
    return _table("passages", "Passages", rows, _lists_passages(passages))


def _lists_passages(passages: Passages) -> bool:
    return not passages[0].details and len(passages[0].points) == 1 and len(passages) <= MOST_PRINTED_PASSAGES


def _point_table(passages: Passages) -> SummaryTable:
    rows = []
    for name in passages[0].points:
        histories = [passage.points[name] for passage in passages]
        peak = max(
            range(len(histories)),
            key=lambda k: (histories[k].max_acceleration or 0, histories[k].max_deflection),
        )
        deflection, passage = max(each.max_deflection for each in histories) * 1e3, passages[peak]
        rows.append([name, deflection, histories[peak].max_acceleration, passage.vehicle, _speed(passage)])
    columns = ["Point", "Deflection (mm)", "Acceleration (m/s²)", "Worst vehicle", "Worst speed (km/h)"]
    return SummaryTable("points", "Greatest motion", columns, rows, printed=not _lists_passages(passages))


def _years(life: DetailLife) -> float:
    return life.years if life.band is None else BandedYears(life.years, life.band)


def _evidence_tables(details: Details) -> list[SummaryTable]:
    bands = [
        [name, life.curve, life.traffic, life.years, *life.band, life.mean_years]
        for name, detail in details.items()
        for life in detail.lives
        if life.band
    ]
    ends = ["Life (years)", "Low (years)", "High (years)", "At the mean damage (years)"]
    errors = [
        [name, source, entry["status"], entry["stress_percent"], entry["note"]]
        for name, detail in details.items()
        for source, entry in detail.error_budget.items()
    ]
    tables = [
        SummaryTable("bands", "The band of each life", ["Detail", "Curve", "Traffic", *ends], bands, False),
        SummaryTable(
            "errors",
            "Error budget",
            ["Detail", "Source", "Status", "Of the stress (%)", "Note"],
            errors,
            False,
        ),
    ]
    return [table for table in tables if table.rows]


def check_tables(judgements: Mapping[str, Judgement | None]) -> list[SummaryTable]:
    """A row for each check of each weld."""
    rows = [
        {
            "Detail": name,
            "Check": check.key,
            "Curve": check.curve,
            "Damage": check.figures.get("damage"),
            "ΔσE,2 (MPa)": check.figures.get("range_2e6_mpa"),
            "Strength (MPa)": check.figures.get("strength_mpa"),
            "Utilisation": check.utilisation,
            "Years left": check.figures.get("years_left"),
            "Verdict": check.verdict,
        }
        for name, judgement in judgements.items()
        for check in (judgement.checks if judgement else ())
    ]
    life = next((each.life for each in judgements.values() if each), 0)
    title = f"The checks for a design life of {life:g} years"
    return [_table("checks", title, rows, len(rows) <= MOST_PRINTED_CHECKS)] if rows else []


def _worst_passage(name: str, passage: PassageResult, several_vehicles: bool) -> dict[str, Any]:
    return {
        "Detail": name,
        **({"Worst vehicle": passage.vehicle} if several_vehicles else {}),
        "Worst speed (km/h)": _speed(passage),
        "Range (MPa)": passage.details[name].max_range / 1e6,
    }


def _detail_tables(passages: Passages, details: Details) -> list[SummaryTable]:
    """A row for each detail and curve, and a ranking with one for each detail; the shorter is printed."""
    lives, ranking = [], []
    several_vehicles = len({passage.vehicle for passage in passages}) > 1
    for rank, (name, detail) in enumerate(details.items(), start=1):
        passage, shortest = passages[detail.worst], detail.shortest_life
        for curve in detail.curves:
            worst = max([passage, *passages], key=lambda each: each.details[name].damage[curve])
            row = _worst_passage(name, worst, several_vehicles)
            row |= {"Curve": curve, "Damage": worst.details[name].damage[curve]}
            for life in (life for life in detail.lives if life.curve == curve):
                traffic = "mix" if life.passages_per_day is None else f"{life.passages_per_day:g} a day"
                row[f"Life, {traffic} (years)"] = _years(life)
                year = life.end_year if life.end_year in (None, math.inf) else math.floor(life.end_year or 0)
                dated = {"Damage so far": life.damage_so_far, "Limit reached in": year}
                row |= {key: value for key, value in dated.items() if value is not None}
            lives.append(row)
        end = {"Curve": shortest.curve, "Shortest life (years)": _years(shortest)} if shortest else {}
        end |= {"Utilisation": detail.judgement.utilisation} if detail.judgement else {}
        equivalent = {"Equivalent range (MPa)": passage.details[name].equivalent_range / 1e6}
        ranking.append({"Rank": rank, **_worst_passage(name, passage, several_vehicles), **equivalent, **end})
    in_full = bool(lives) and len(ranking) <= MOST_PRINTED_IN_FULL
    parts = [
        ("ranking", "Details by rank", ranking, not in_full),
        (
            "lives",
            "Each detail's worst passage, the damage of one such passage, and the life with its band",
            lives,
            in_full,
        ),
    ]
    return [_table(*part) for part in parts if part[2]]


def _table(name: str, title: str, rows: list[dict[str, Any]], printed: bool) -> SummaryTable:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    return SummaryTable(
        name, title, columns, [[row.get(column) for column in columns] for row in rows], printed
    )
