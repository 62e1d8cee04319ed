"""The page of the railway check: whether it is needed, and the deck's acceleration against its limit."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from dynamics import KMH, Lane, RailwayCheck
from fem import Modes
from spanlife.report.blocks import Cell, Columns, Facts, Report, Section, Table, Text, Verdict
from spanlife.report.model_scenes import format_position, modes_scene, structure_scene
from spanlife.report.numbers import format_number
from spanlife.report.plots import Limit, Plot, Series

_ACCELERATION = "Acceleration (m/s²)"


def worst_by_train(found: RailwayCheck) -> tuple[list[str], list[list[Cell]]]:
    """Headings, and a row for each train."""
    rows: list[list[Cell]] = []
    for name in dict.fromkeys(passage.vehicle for passage in found.passages):
        own = [passage for passage in found.passages if passage.vehicle == name]
        worst = max(own, key=lambda passage: passage.acceleration)
        result = "pass" if worst.acceleration <= found.limit else "fail"
        rows.append([name, worst.lane, round(worst.speed / KMH, 1), worst.acceleration, result])
    return ["Train", "Track", "Speed (km/h)", _ACCELERATION, "Result"], rows


def _against_speed(found: RailwayCheck, quantity: str, scale: float) -> list[Series]:
    """A line for each train: the envelope of its tracks and directions, each of which has speeds of its own."""
    runs: dict[str, dict[tuple[str, bool], list[tuple[float, float]]]] = {}
    for each in found.passages:
        point = each.speed / KMH, scale * getattr(each, quantity)
        runs.setdefault(each.vehicle, {}).setdefault((each.lane, each.reverse), []).append(point)
    lines = []
    for name, ways in runs.items():
        curves = [np.array(points).T for points in ways.values()]
        speeds = np.unique(np.concatenate([curve[0] for curve in curves]))
        values = np.max([np.interp(speeds, *curve) for curve in curves], axis=0)
        lines.append(Series(speeds, values, name, style="line" if len(speeds) > 1 else "markers"))
    return lines


def _along_deck(found: RailwayCheck) -> list[Series]:
    lines = []
    for name, rows in found.points_of.items():
        along, station = np.unique(found.distances[rows], return_inverse=True)
        greatest = np.zeros(len(along))
        np.maximum.at(greatest, station, found.envelope[rows])
        lines.append(Series(along, greatest, name))
    return lines


def _verdict(found: RailwayCheck, line_speed_kmh: float) -> Verdict:
    worst, excess = found.worst, found.first_excess
    headline = (
        f"The deck {'passes' if found.passed else 'fails'} at a line speed of {line_speed_kmh:g} km/h: it reaches "
        f"{format_number(worst.acceleration)} m/s², and the limit is {found.limit:g} m/s²."
    )
    figures: dict[str, Cell] = {
        "Worst train": worst.vehicle,
        "At": f"{worst.speed / KMH:.4g} km/h",
        "Dynamic analysis": "needed" if found.need.needed else "not needed",
    }
    if excess is not None:
        figures["First over the limit at"] = f"{excess / KMH:.4g} km/h"
    fastest = max(passage.speed for passage in found.passages) / KMH
    note = f"The design speed, up to which the trains run, is {fastest:.4g} km/h."
    if not found.need.needed:
        note += " EN 1991-2 does not ask for this analysis here; it is for information."
    return Verdict(headline, figures, status="pass" if found.passed else "fail", note=note)


def rail_check_report(
    found: RailwayCheck,
    modes: Modes,
    lanes: Mapping[str, Lane],
    line_speed_kmh: float,
    assumptions: Sequence[str],
    inputs: Mapping[str, Cell],
) -> Report:
    limit, line_speed = (
        Limit(found.limit, f"limit {found.limit:g} m/s²"),
        Limit(line_speed_kmh, "line speed", "x"),
    )
    columns, rows = worst_by_train(found)
    failing = [index for index, row in enumerate(rows) if row[-1] == "fail"]
    caption = "The greatest acceleration under the rails, with track defects"
    sweep = Plot(
        _against_speed(found, "acceleration", 1),
        "Speed (km/h)",
        _ACCELERATION,
        caption,
        limits=[limit, line_speed],
    )
    along = Plot(
        _along_deck(found),
        "Along the track (m)",
        _ACCELERATION,
        "The greatest acceleration of all trains and speeds",
        limits=[limit],
    )
    deflection = Plot(
        _against_speed(found, "deflection", 1e3), "Speed (km/h)", "Deflection (mm)", "The greatest deflection"
    )
    facts: dict[str, Cell] = {
        "Passages": len(found.passages),
        "Of them at a resonance speed f D/k": sum(passage.resonant for passage in found.passages),
        "Factor for track defects": found.defect_factor,
        "Worst place, x, y, z (m)": format_position(found.points[found.worst.point]),
    }
    answers = [[question, "Yes" if answer else "No"] for question, answer in found.need.steps]
    torsion = (
        f"{format_number(found.torsion_hz)} Hz" if math.isfinite(found.torsion_hz) else "none among the modes"
    )
    frequencies = {
        "First bending frequency": f"{format_number(found.bending_hz)} Hz",
        "First torsional frequency": torsion,
        "Modes": f"{len(modes)}, up to {format_number(modes.up_to_hz)} Hz",
    }
    up, rails = -next(iter(lanes.values())).down, {name: lane.wheel_lines() for name, lane in lanes.items()}
    worst_place = {"greatest acceleration": found.points[found.worst.point]}
    scenes = [
        structure_scene(
            modes.model, "The tracks and the worst place", lanes=rails, points=worst_place, up=up
        ),
        modes_scene(modes.model, modes.frequencies_hz, modes.shapes, up=up),
    ]
    return Report(
        _verdict(found, line_speed_kmh),
        [
            Section(
                "Deck acceleration",
                [sweep, Table(columns, rows, highlight=failing), Columns([along, deflection]), Facts(facts)],
            ),
            Section(
                "Is a dynamic analysis needed?",
                [
                    Text(found.need.conclusion),
                    Table(["Question of EN 1991-2, figure 6.9", "Answer"], answers),
                ],
            ),
            Section("Structure and modes", [Facts(frequencies), *scenes]),
        ],
        assumptions=assumptions,
        inputs=inputs,
    )
