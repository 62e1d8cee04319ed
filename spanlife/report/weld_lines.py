"""Found welds on a page: their lines in 3D, and their list."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fem import Model
from spanlife.assessment.ranking.ranked import FoundLine, RankedWeld, WeldRanking
from spanlife.report.blocks import Block, Cell, Finding, Listing, Section
from spanlife.report.colours import JOINTS, SET_ASIDE, damage_key, life_key
from spanlife.report.model_scenes import format_position, structure_scene
from spanlife.report.numbers import format_number
from spanlife.report.scene import Scene, Stretch


def found_section(model: Model, lines: Sequence[FoundLine], up: ArrayLike) -> Section:
    """Before any solve."""
    by_joint = sorted(lines, key=lambda line: list(JOINTS).index(line.joint))
    stretches = [
        Stretch(line.points, line.name, line.anchor, (line.joint, JOINTS[line.joint])) for line in by_joint
    ]
    scene = replace(
        structure_scene(model, "Each weld line has the colour of its joint", up=up),
        stretches=stretches,
        see_through=True,
    )
    columns = [
        "Line",
        "Joint",
        "Plates",
        "Length (m)",
        "Leg (mm)",
        "Penetration",
        "Through x, y, z (m)",
        "Doubt",
    ]
    rows: list[list[Cell]] = [
        [
            line.name,
            line.joint,
            line.sets,
            line.length,
            1e3 * line.leg,
            line.penetration,
            format_position(line.anchor),
            line.doubt,
        ]
        for line in lines
    ]
    caption = f"{len(lines):,} weld lines, {format_number(sum(line.length for line in lines))} m in all."
    return Section("Weld lines", [scene, Listing(columns, rows, caption, shown=7)])


def with_ranking(scene: Scene, ranking: WeldRanking) -> Scene:
    """Each stretch of a line is drawn once, for its worst place."""
    lines, drawn, stretches = {line.name: line for line in ranking.lines}, set[tuple[object, ...]](), []
    worst, by_passage = ranking.welds[0], ranking.damage_of == "the worst passage"
    scale = (worst.damage / worst.limit or 1.0) if by_passage else 1.0
    for number, weld in enumerate([*ranking.welds, *ranking.set_aside]):
        key = (
            damage_key(weld.damage / weld.limit / scale)
            if weld.life_years is None
            else life_key(weld.life_years)
        )
        points = np.zeros((0, 3))
        if weld.line and (weld.line, weld.stretch) not in drawn:
            drawn.add((weld.line, weld.stretch))
            points = lines[weld.line].points[weld.stretch[0] : weld.stretch[1] + 1]
        stretches.append(
            Stretch(points, weld.name, weld.toe, key if number < len(ranking.welds) else SET_ASIDE)
        )
    meaning = "its damage, as a share of the " + ("greatest" if by_passage else "limit")
    caption = f"Each weld has the colour of {meaning if worst.life_years is None else 'its life'}"
    return replace(scene, stretches=stretches, caption=caption, see_through=True)


def ranking_blocks(ranking: WeldRanking) -> list[Block]:
    blocks: list[Block] = [
        _listing(
            ranking,
            ranking.welds,
            f"Every place by rank, with the damage of {ranking.damage_of}. The ranges carry no factor. "
            "A category marked unsure is the safer of two. Click a row for its reasons.",
        )
    ]
    if ranking.set_aside:
        caption = "Places that are set aside and not assessed: a model's stress is false at a support or a point load."
        blocks.append(_listing(ranking, ranking.set_aside, caption))
    return blocks


def _listing(ranking: WeldRanking, welds: Sequence[RankedWeld], caption: str) -> Listing:
    joints = {line.name: f"{line.joint}: {line.sets}" for line in ranking.lines}
    columns = [
        "Rank",
        "Weld",
        "Joint",
        "Method",
        "Category",
        "Range (MPa)",
        "Shells (MPa)",
        "Damage",
        "Life (years)",
    ]
    columns += [
        "Kind",
        "x, y, z (m)",
        "Shear (MPa)",
        "Thickness factor",
        "Curve",
        "Worst",
        "Why this category",
        "Note",
    ]
    rows: list[list[Cell]] = [
        [
            *(
                rank,
                weld.name,
                joints.get(weld.line, "listed"),
                weld.method + ", unsure" * (not weld.sure),
                weld.category,
            ),
            *(
                weld.max_range / 1e6,
                weld.shell_range and weld.shell_range / 1e6,
                weld.damage,
                weld.life_years,
                weld.kind,
            ),
            *(format_position(weld.toe), weld.shear_range and weld.shear_range / 1e6, weld.thickness_factor),
            *(weld.curve, weld.worst, weld.reason, _note(weld)),
        ]
        for rank, weld in enumerate(welds, start=1)
    ]
    shown = 8 + (welds[0].life_years is not None)
    if any(weld.utilisation is not None for weld in welds):
        keys = list(dict.fromkeys(key for weld in welds for key in weld.beside))
        columns[shown:shown] = ["Utilisation", *(f"Utilisation, {key.replace('_', ' ')}" for key in keys)]
        for row, weld in zip(rows, welds, strict=True):
            row[shown:shown] = [weld.utilisation, *map(weld.beside.get, keys)]
        shown += 1 + len(keys)
    return Listing(columns, rows, caption, shown=shown, named=1)


def _note(weld: RankedWeld) -> str:
    endless = f"its life is infinite, as {weld.infinite_because}" * bool(weld.infinite_because)
    return "; ".join(filter(None, (weld.note, endless)))


def ranking_findings(ranking: WeldRanking) -> list[Finding]:
    """How the governing place was read, and what stands behind it."""
    worst, solids = ranking.welds[0], sum(weld.method in ("solid", "notch") for weld in ranking.welds)
    how = {
        "shell": "that of the shells",
        "nominal": "nominal",
    }.get(worst.method, "that of a solid")
    how = f"The stress of “{worst.name}” is {how}"
    text = f"{how}{f'; {_note(worst)}' * bool(_note(worst))}. Its category is {worst.category:g}: {worst.reason}."
    aside = f" Another {len(ranking.set_aside):,} are set aside." * bool(ranking.set_aside)
    extent = (
        f"Weld lines: {len(ranking.lines):,}. Places: {len(ranking.welds):,}; solids read {solids}.{aside}"
    )
    return [
        Finding(text),
        Finding(extent + f" Only those {ranking.within} are assessed." * bool(ranking.within)),
    ]
