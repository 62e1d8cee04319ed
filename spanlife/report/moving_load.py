"""The report of a moving-load run."""

from dataclasses import replace

from spanlife.assessment.results import MovingLoadResults
from spanlife.report.blocks import Block, Cell, Choice, Columns, Report, Section, Table, Text
from spanlife.report.curves import curve_tables
from spanlife.report.detail_blocks import describe_passage, detail_blocks, detail_facts, life_cell, time_label
from spanlife.report.model_check import parts_tables
from spanlife.report.model_scenes import modes_scene, structure_scene
from spanlife.report.numbers import format_number
from spanlife.report.plots import Limit, Plot, Series
from spanlife.report.scene import Marker, Scene
from spanlife.report.section import section_drawings
from spanlife.report.sheet import LINKS
from spanlife.report.sweep_plots import Reading, most_names, runs_of, sweep_plot
from spanlife.report.verdict import moving_load_verdict, roughest_passages
from spanlife.report.weld_lines import ranking_blocks, with_ranking

# These keep the page of a whole bridge small enough to send by e-mail.
MOST_SUBMODELS = 6
MOST_DETAILS = 100
MOST_POINTS = 12
MOST_FREQUENCIES = 200
MOST_PASSAGES = 200


def moving_load_report(results: MovingLoadResults) -> Report:
    found, ranks = results.ranking, _ranking(results)
    section = section_drawings(results.model, results.lanes, results.up)
    sections = [
        Section("Bridge", [_overview(results), *(ranking_blocks(found) if found else ranks)]),
        Section("Details", [*(ranks if found else ()), *_details(results)]),
        Section("Speeds" if _is_sweep(results) else "Vehicles", [*_sweeps(results), *_passages(results)]),
        Section("Deck motion", _points(results)),
        Section("Modes", _modes(results)),
        Section("Model and curves", [*section, *parts_tables(results.model), *curve_tables(results.details)]),
    ]
    links = LINKS if any(detail.judgement for detail in results.details.values()) else {}
    return Report(moving_load_verdict(results), sections, assumptions=results.assumptions, links=links)


def bridge_scene(results: MovingLoadResults) -> Scene:
    """The bridge with its welds coloured by their shortest life."""
    welds = [
        Marker(
            detail.position,
            name,
            kind="weld",
            life_years=detail.shortest_life.years if detail.shortest_life else None,
            facts=detail_facts(results, name),
        )
        for name, detail in results.details.items()
    ]
    caption = "Each detail has the colour of its shortest life" if any(w.life_years for w in welds) else ""
    return structure_scene(
        results.model, caption, lanes=results.lanes, points=results.points, welds=welds, up=results.up
    )


def _overview(results: MovingLoadResults) -> Scene:
    """Markers would hide the weld lines, so among those only the first details and the listed ones keep theirs."""
    scene = bridge_scene(results)
    if results.ranking is None:
        return scene
    on_lines = {weld.name for weld in results.ranking.welds[3:] if weld.line}
    markers = [marker for marker in scene.markers if marker.name not in on_lines]
    return with_ranking(replace(scene, markers=markers), results.ranking)


def _is_sweep(results: MovingLoadResults) -> bool:
    return any(len(run) > 1 for run in runs_of(results.passages).values())


def _ranking(results: MovingLoadResults) -> list[Block]:
    if not results.details:
        return []
    curves = list(dict.fromkeys(curve for detail in results.details.values() for curve in detail.curves))
    columns = ["Rank", "Detail", "Shortest life (years)", "Worst passage", "Its range (MPa)"]
    columns += ["One-cycle range (MPa)", *(f"Damage, {curve}" for curve in curves)]
    rows: list[list[Cell]] = []
    for rank, (name, detail) in enumerate(results.details.items(), 1):
        passage, life = results.passages[detail.worst], detail.shortest_life
        found = passage.details[name]
        ranges = [found.max_range / 1e6, found.equivalent_range / 1e6]
        damages = [found.damage.get(curve) for curve in curves]
        rows.append(
            [
                rank,
                name,
                life_cell(life) if life else None,
                describe_passage(results, passage),
                *ranges,
                *damages,
            ]
        )
    caption = (
        "The details by rank. Ranges and damage are those of one passage, the most damaging for that detail. "
        "A single cycle of the one-cycle range does that passage's damage on a slope of 3; it is not ΔσE,2."
    )
    if any(judgements := [detail.judgement for detail in results.details.values()]):
        columns.insert(2, "Utilisation")
        for row, judgement in zip(rows, judgements, strict=True):
            row.insert(2, judgement.utilisation if judgement else None)
    return [Table(columns, rows, caption, highlight=[0], picks=list(results.details))]


def _details(results: MovingLoadResults) -> list[Block]:
    names = list(results.details)[:MOST_DETAILS]
    solids = [name for name in names if results.details[name].submodel]
    options = {
        name: detail_blocks(results, name, with_scene=name in solids[:MOST_SUBMODELS]) for name in names
    }
    blocks: list[Block] = [Choice("Detail", options)] if names else []
    if solids[MOST_SUBMODELS:]:
        blocks.append(
            Text(f"The first {MOST_SUBMODELS} solids are drawn in 3D; spanlife view draws the rest.")
        )
    if len(results.details) > len(names):
        blocks.append(Text(f"The list holds the first {len(names)} details; results.json has them all."))
    return blocks


def _sweeps(results: MovingLoadResults) -> list[Block]:
    if len(results.passages) < 2:
        return []
    most = most_names(results.passages)
    details, points = list(results.details)[:most], list(roughest_passages(results))[:most]
    plots: list[Block] = []

    def add(names: list[str], reading: Reading, label: str, caption: str, *limits: Limit) -> None:
        if any(reading(passage, name) is not None for passage in results.passages for name in names):
            caption += f" at “{names[0]}”" if len(names) == 1 else ""
            plots.append(sweep_plot(results.passages, names, reading, label, caption, limits=limits))

    if details and (governing := results.details[details[0]]).curves:
        curve = governing.shortest_life.curve if governing.shortest_life else next(iter(governing.curves))
        add(
            details,
            lambda run, at: run.details[at].damage.get(curve),
            "Damage",
            f"Damage of one passage ({curve})",
        )
    add(details, lambda run, at: run.details[at].max_range / 1e6, "Range (MPa)", "Greatest stress range")
    limit = results.acceleration_limit
    limits = [Limit(limit, f"limit {limit:g} m/s²")] if limit else []
    add(
        points,
        lambda run, at: run.points[at].max_acceleration,
        "Acceleration (m/s²)",
        "Peak acceleration",
        *limits,
    )
    add(points, lambda run, at: run.points[at].max_deflection * 1e3, "Deflection (mm)", "Peak deflection")
    return [Columns(plots)] if plots else []


def _passages(results: MovingLoadResults) -> list[Block]:
    """The figures of every passage, at the governing detail and the roughest point."""
    if not 1 < len(results.passages) <= MOST_PASSAGES:
        return []
    details, points = list(results.details)[:1], list(roughest_passages(results))[:1]
    table: list[dict[str, Cell]] = []
    for passage in results.passages:
        row: dict[str, Cell] = {"Passage": describe_passage(results, passage)}
        for found in (passage.details[name] for name in details):
            row["Range (MPa)"] = found.max_range / 1e6
            row |= {f"Damage, {curve}": damage for curve, damage in found.damage.items()}
        for moved in (passage.points[name] for name in points):
            row["Deflection (mm)"] = moved.max_deflection * 1e3
            row["Acceleration (m/s²)"] = moved.max_acceleration
        table.append(row)
    places = [f"stress at “{name}”" for name in details] + [f"motion at “{name}”" for name in points]
    caption = f"Each passage: {' and '.join(places)}. passages.csv has every detail and point."
    worst = [results.details[name].worst for name in details]
    return [Table(list(table[0]), [list(row.values()) for row in table], caption, highlight=worst)]


def _points(results: MovingLoadResults) -> list[Block]:
    options: dict[str, list[Block]] = {}
    for name, passage in list(roughest_passages(results).items())[:MOST_POINTS]:
        history, under = passage.points[name], describe_passage(results, passage)
        lines = {
            "Deflection downwards (mm)": history.deflection * 1e3,
            "Acceleration (m/s²)": history.acceleration,
        }
        plots = [
            Plot(
                [Series(passage.time, values)],
                time_label(passage),
                label,
                f"{label.split()[0]} under {under}",
            )
            for label, values in lines.items()
            if values is not None
        ]
        options[name] = [Columns(plots)]
    return [Choice("Point", options)] if options else []


def _modes(results: MovingLoadResults) -> list[Block]:
    frequencies = results.frequencies_hz
    if not len(frequencies):
        return []
    scene = modes_scene(results.model, frequencies, results.shapes, up=results.up)
    if len(frequencies) == 1:
        return [scene]
    rows: list[list[Cell]] = [
        [
            f"{start + 1} to {min(start + 10, len(frequencies))}",
            *[*frequencies[start : start + 10], *[""] * 9][: min(10, len(frequencies))],
        ]
        for start in range(0, min(len(frequencies), MOST_FREQUENCIES), 10)
    ]
    caption = f"Frequencies (Hz). The run uses {len(frequencies)}, up to {format_number(frequencies[-1])} Hz."
    return [scene, Table(["Modes", *[""] * (len(rows[0]) - 1)], rows, caption)]
