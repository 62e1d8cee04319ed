"""The report of a ranking under load cases."""

import math
from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from fem import Model
from spanlife.assessment.judgements import Judgement
from spanlife.assessment.outcome import overall
from spanlife.assessment.ranking.ranked import WeldRanking
from spanlife.assessment.solids import SolidCheck
from spanlife.report.blocks import Block, Cell, Choice, Columns, Finding, Report, Section, Status, Verdict
from spanlife.report.checks import check_figures, check_findings, overall_sentence, overall_status
from spanlife.report.model_check import parts_tables
from spanlife.report.model_scenes import format_position, structure_scene
from spanlife.report.numbers import format_number, format_years
from spanlife.report.scene import Marker
from spanlife.report.sheet import LINKS, JudgedWeld
from spanlife.report.submodel_checks import check_blocks
from spanlife.report.weld import extrapolation_plots, submodel_scene
from spanlife.report.weld_lines import ranking_blocks, ranking_findings, with_ranking


def load_case_verdict(ranking: WeldRanking, judgements: Mapping[str, Judgement]) -> Verdict:
    worst = ranking.welds[0]
    status: Status = "info"
    if worst.life_years is None:
        is_open = ranking.within or any(weld.damage > weld.limit for weld in ranking.set_aside)
        status = "fail" if worst.damage > worst.limit else "info" if is_open else "pass"
        damage = f"{format_number(worst.damage, 3)} against a limit of {worst.limit:g}"
        headline = f"“{worst.name}” governs, with a damage of {damage}."
    elif math.isinf(worst.life_years):
        headline = f"No weld reaches its damage limit; “{worst.name}” is the most stressed."
    else:
        headline = f"“{worst.name}” governs, with a life of {format_years(worst.life_years)}."
    figures: dict[str, Cell] = {
        "At x, y, z": f"{format_position(worst.toe)} m",
        "Worst cycle": worst.worst,
        "Greatest range": f"{format_number(worst.max_range / 1e6, 3)} MPa",
    }
    if (judged := overall(judgements, ranking)) is None:
        return Verdict(headline, figures, status=status, findings=ranking_findings(ranking))
    findings = [Finding(headline), *check_findings(judged, judgements, ranking), *ranking_findings(ranking)]
    figures = check_figures(judged.judgement) | figures
    return Verdict(overall_sentence(judged), figures, status=overall_status(judged), findings=findings)


def judged_places(ranking: WeldRanking, judgements: Mapping[str, Judgement]) -> dict[str, JudgedWeld]:
    lines, found = {line.name: line for line in ranking.lines}, {}
    for weld in (weld for weld in ranking.welds if weld.name in judgements):
        line = lines[weld.line]
        what = f"{weld.kind.capitalize()} of {line.name} ({line.joint}: {line.sets}); {weld.method} stress"
        found[weld.name] = JudgedWeld(
            judgements[weld.name], {"What": what, "x, y, z (m)": format_position(weld.toe)}
        )
    return found


def load_case_report(
    model: Model,
    ranking: WeldRanking,
    judgements: Mapping[str, Judgement],
    solids: Mapping[str, SolidCheck],
    up: ArrayLike,
    assumptions: Sequence[str],
    inputs: Mapping[str, Cell],
) -> Report:
    worst = ranking.welds[0]
    scene = structure_scene(
        model, welds=[Marker(worst.toe, worst.name, kind="weld", life_years=worst.life_years)], up=up
    )
    options: dict[str, Sequence[Block]] = {
        name: [
            submodel_scene(solid.field, up=up),
            Columns(extrapolation_plots(solid.field)),
            *check_blocks(solid.checks),
        ]
        for name, solid in solids.items()
        if solid.field is not None
    }
    sections = [
        Section("Welds", [with_ranking(scene, ranking), *ranking_blocks(ranking)]),
        Section("Solids", [Choice("Solid at", options)] if options else []),
        Section("Model", parts_tables(model)),
    ]
    verdict, links = load_case_verdict(ranking, judgements), LINKS if judgements else {}
    return Report(verdict, sections, assumptions=assumptions, inputs=inputs, links=links)
