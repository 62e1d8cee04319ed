"""The figures of a run, as results.json and as tables."""

import math
from typing import Any

from spanlife.analyses import SummaryTable
from spanlife.assessment.results import DetailLife, DetailResult, MovingLoadResults, PassageResult
from spanlife.moving_load.trips import CRAWL_KMH

MOST_PRINTED_IN_FULL = 6
MOST_PRINTED_PASSAGES = 12


def summary(results: MovingLoadResults) -> dict[str, Any]:
    details = enumerate(results.details.items(), start=1)
    return {
        "frequencies_hz": results.frequencies_hz,
        "passages": [_passage(passage) for passage in results.passages],
        "details": {name: _detail(rank, detail, results) for rank, (name, detail) in details},
    }


def _passage(passage: PassageResult) -> dict[str, Any]:
    return {
        "vehicle": passage.vehicle,
        "speed_kmh": int(passage.speed_kmh) if float(passage.speed_kmh).is_integer() else passage.speed_kmh,
        "lane": passage.lane,
        "reverse": passage.reverse,
        "traffic_entry": passage.traffic_entry,
        "points": {
            name: {
                "max_deflection_mm": point.max_deflection * 1e3,
                "max_acceleration_ms2": point.max_acceleration,
            }
            for name, point in passage.points.items()
        },
        "details": {
            name: {
                "max_range_mpa": detail.max_range / 1e6,
                "equivalent_range_mpa": detail.equivalent_range / 1e6,
                "damage": detail.damage,
                **({"toe": detail.toe, "thickness_factor": detail.thickness_factor} if detail.toe else {}),
            }
            for name, detail in passage.details.items()
        },
    }


def _detail(rank: int, detail: DetailResult, results: MovingLoadResults) -> dict[str, Any]:
    optional = {"checks": detail.checks, "crack": detail.crack, "reliability": detail.reliability}
    return {
        "rank": rank,
        "description": detail.description,
        "position_m": detail.position,
        "worst_passage": detail.worst,
        "worst_speed_kmh": results.passages[detail.worst].speed_kmh,
        "lives": [_life(life) for life in detail.lives],
        **{key: figures for key, figures in optional.items() if figures},
    }


def _life(life: DetailLife) -> dict[str, Any]:
    optional = {
        key: getattr(life, key) for key in ("passages_per_day", "damage_so_far", "end_year", "shares")
    }
    kept = {key: value for key, value in optional.items() if value not in (None, {})}
    return {"curve": life.curve, "traffic": life.traffic, "life_years": life.years, **kept}


def tables(results: MovingLoadResults) -> list[SummaryTable]:
    found = [_passage_table(results)]
    if results.details:
        found += _detail_tables(results)
    if results.points:
        found.append(_point_table(results))
    modes = list(enumerate(results.frequencies_hz.tolist(), start=1))
    return found + [SummaryTable("modes", "Modes", ["Mode", "Frequency (Hz)"], modes, printed=False)] * bool(
        modes
    )


def _speed(passage: PassageResult) -> float | None:
    return None if passage.speed_kmh == CRAWL_KMH else passage.speed_kmh


def _passage_table(results: MovingLoadResults) -> SummaryTable:
    rows = []
    any_reversed = any(passage.reverse for passage in results.passages)
    several_entries = len({passage.traffic_entry for passage in results.passages}) > 1
    for passage in results.passages:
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
    printed = _lists_passages(results)
    return SummaryTable("passages", "Passages", list(rows[0]), [list(row.values()) for row in rows], printed)


def _lists_passages(results: MovingLoadResults) -> bool:
    return not results.details and len(results.points) == 1 and len(results.passages) <= MOST_PRINTED_PASSAGES


def _point_table(results: MovingLoadResults) -> SummaryTable:
    rows = []
    for name in results.points:
        histories = [passage.points[name] for passage in results.passages]
        peak = max(
            range(len(histories)),
            key=lambda k: (histories[k].max_acceleration or 0, histories[k].max_deflection),
        )
        deflection, passage = max(each.max_deflection for each in histories) * 1e3, results.passages[peak]
        rows.append([name, deflection, histories[peak].max_acceleration, passage.vehicle, _speed(passage)])
    columns = ["Point", "Deflection (mm)", "Acceleration (m/s²)", "Worst vehicle", "Worst speed (km/h)"]
    return SummaryTable("points", "Greatest motion", columns, rows, printed=not _lists_passages(results))


def _worst_passage(name: str, passage: PassageResult, several_vehicles: bool) -> dict[str, Any]:
    return {
        "Detail": name,
        **({"Worst vehicle": passage.vehicle} if several_vehicles else {}),
        "Worst speed (km/h)": _speed(passage),
        "Range (MPa)": passage.details[name].max_range / 1e6,
    }


def _detail_tables(results: MovingLoadResults) -> list[SummaryTable]:
    """A row for each detail and curve, and a ranking with one for each detail; the shorter is printed."""
    lives, ranking = [], []
    several_vehicles = len({passage.vehicle for passage in results.passages}) > 1
    for rank, (name, detail) in enumerate(results.details.items(), start=1):
        passage, shortest = results.passages[detail.worst], detail.shortest_life
        for curve in detail.curves:
            worst = max([passage, *results.passages], key=lambda each: each.details[name].damage[curve])
            row = _worst_passage(name, worst, several_vehicles)
            row |= {"Curve": curve, "Damage": worst.details[name].damage[curve]}
            for life in (life for life in detail.lives if life.curve == curve):
                traffic = "mix" if life.passages_per_day is None else f"{life.passages_per_day:g} a day"
                row[f"Life, {traffic} (years)"] = life.years
                year = life.end_year if life.end_year in (None, math.inf) else math.floor(life.end_year or 0)
                dated = {"Damage so far": life.damage_so_far, "Limit reached in": year}
                row |= {key: value for key, value in dated.items() if value is not None}
            lives.append(row)
        end = {"Curve": shortest.curve, "Shortest life (years)": shortest.years} if shortest else {}
        equivalent = {"Equivalent range (MPa)": passage.details[name].equivalent_range / 1e6}
        ranking.append({"Rank": rank, **_worst_passage(name, passage, several_vehicles), **equivalent, **end})
    in_full = bool(lives) and len(ranking) <= MOST_PRINTED_IN_FULL
    parts = [
        ("ranking", "Details by rank", ranking, not in_full),
        (
            "lives",
            "Each detail's worst passage, the damage of one such passage, and the life",
            lives,
            in_full,
        ),
    ]
    return [
        SummaryTable(name, title, list(rows[0]), [list(row.values()) for row in rows], printed)
        for name, title, rows, printed in parts
        if rows
    ]
