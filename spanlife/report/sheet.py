"""sheet.html: a calculation sheet for each governing weld, from which a checker redoes its verdict by hand."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from fatigue.inputs import MPA
from spanlife.assessment.design.sheet import FIELDS, Sheet
from spanlife.assessment.judgements import Check, Judgement, Line, Tabulated
from spanlife.report.blocks import Block, Cell, Columns, Facts, Report, Section, Table, Text
from spanlife.report.checks import checks_table, format_utilisation, remedy_blocks
from spanlife.report.numbers import format_years
from spanlife.report.weld_sketches import joint_sketch, place_sketch
from spanlife.standards import standard_values

SHEET_FILE = "sheet.html"
LINKS = {SHEET_FILE: "Calculation sheets"}
DIGITS = 5
MOST_LISTED = 20


class JudgedWeld(NamedTuple):
    """`facts` say what and where it is, and `evidence` how sure its stress is."""

    judgement: Judgement
    facts: Mapping[str, Cell]
    evidence: Sequence[Block] = ()


def sheets(report: Report, welds: Mapping[str, JudgedWeld], sheet: Sheet | None) -> Report:
    """With the verdict, the inputs and the assumptions of the run's `report`. The `welds` are in their rank."""
    sheet = sheet or Sheet()
    listed = {name: each.judgement for name, each in list(welds.items())[:MOST_LISTED]}
    caption = f"The first {len(listed)} welds by rank; the report has them all" if len(listed) > 1 else ""
    sections = [
        Section("Summary", [checks_table(listed, caption)]),
        *(Section(f"Detail “{name}”", _weld(welds[name])) for name in sheet.chosen(list(welds))),
    ]
    block = {name.capitalize(): str(getattr(sheet, name)) for name in FIELDS}
    return replace(report, sections=sections, title_block=block, links={"report.html": "Report"})


def _weld(weld: JudgedWeld) -> list[Block]:
    judgement = weld.judgement
    results: dict[str, Cell] = {
        f"By {check.title}": f"{check.verdict}, at a utilisation of {format_utilisation(check.utilisation)}"
        for check in judgement.checks
    }
    sketches: list[Block] = [joint_sketch(judgement.joint)] if judgement.joint else []
    sketches += [place_sketch(judgement.whereabouts)] if judgement.whereabouts else []
    blocks: list[Block] = [Facts({**weld.facts, "Design life": format_years(judgement.life), **results})]
    blocks += [Columns(sketches)] if sketches else []
    for number, check in enumerate(judgement.checks):
        blocks += _check(check, judgement.checks[:number])
    return [
        *blocks,
        *remedy_blocks(judgement),
        *map(Text, [*judgement.doubts, *judgement.notes]),
        *weld.evidence,
    ]


def _check(check: Check, earlier: Sequence[Check]) -> list[Block]:
    is_known = any(other.resistance[: len(check.resistance)] == check.resistance for other in earlier)
    blocks: list[Block] = (
        [] if is_known else [_lines(check.resistance, f"Resistance, on the curve “{check.curve}”")]
    )
    blocks += [_periods(check)] if check.periods else []
    blocks += [_spectrum(spectrum, kind) for kind, spectrum in check.spectra.items()]
    return [*blocks, _lines(check.steps, f"The check by {check.title}")]


def _source(key: str) -> str:
    if not key:
        return ""
    value = standard_values()[key]
    return f"{value.clause} ({value.basis})"


def _lines(lines: Sequence[Line], caption: str) -> Table:
    """Words in place of a figure go with the rule, so that the column of values stays narrow."""
    rows: list[list[Cell]] = []
    for line in lines:
        value, rule = line.value, line.rule
        if isinstance(value, str):
            value, rule = "", f"{value}: {rule}" if rule else value
        rows.append([line.label, value, rule, _source(line.standard)])
    return Table(
        ["Quantity", "Value", "How it is found", "Clause"],
        rows,
        caption,
        highlight=[len(rows) - 1] * caption.startswith("The check"),
        digits=DIGITS,
    )


def _periods(check: Check) -> Table:
    rows: list[list[Cell]] = [
        [
            f"{each.start:g} to {each.end:g}",
            each.yearly,
            100 * each.growth,
            each.passages,
            each.damage,
            each.vehicles,
        ]
        for each in check.periods
    ]
    columns = [
        "Years",
        "Passages in the first",
        "Growth (% a year)",
        "Passages in all",
        "Damage",
        "In the first year",
    ]
    return Table(columns, rows, f"Traffic: {check.figures['traffic']}", digits=DIGITS)


def _spectrum(spectrum: Tabulated, kind: str) -> Table:
    rows: list[list[Cell]] = [
        [
            float(stress) / MPA,
            float(count),
            float(endurance),
            float(damage),
        ]
        for stress, count, endurance, damage in zip(
            spectrum.ranges, spectrum.counts, spectrum.endurances, spectrum.damages, strict=True
        )
    ]
    rows.append(["Sum", float(spectrum.counts.sum()), "", float(spectrum.damages.sum())])
    symbol = "Δσ" if kind == "normal" else "Δτ"
    caption = (
        f"The cycles of {kind} stress in the design life. A row holds cycles of like size, at the range that does "
        "their damage; one that does none is at its greatest. "
        "The ranges hold the traffic's dynamic factor, and no factor of the table above."
    )
    return Table(
        [f"Range {symbol} (MPa)", "n", "N", "n/N"], rows, caption, highlight=[len(rows) - 1], digits=DIGITS
    )
