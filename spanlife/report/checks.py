"""The code check in sentences and tables: the verdict, each weld's checks, and what would make it pass."""

import math
from collections.abc import Mapping
from typing import Any

from spanlife.assessment.judgements import MINER, Check, Judgement
from spanlife.assessment.outcome import Overall
from spanlife.assessment.ranking.ranked import WeldRanking
from spanlife.report.blocks import Block, Cell, Finding, Status, Table, Text
from spanlife.report.numbers import format_number, format_years

_TREATMENTS = {"grinding": "Grinding the toe", "hfmi": "HFMI treatment of the toe"}


def format_utilisation(value: float) -> str:
    """One that fails never reads as 1."""
    return f"{max(value, 1.001):.3f}" if 1 < value < 1.006 else f"{value:.2f}"


def overall_status(found: Overall) -> Status:
    if found.passed is None or (not found.passed and not found.judgement.lead.for_life):
        return "info"
    return "pass" if found.passed else "fail"


def overall_sentence(found: Overall) -> str:
    lead, many = found.judgement.lead, found.judged > 1
    aim = f"for a design life of {format_years(found.judgement.life)}, by {lead.title}"
    used = f"a utilisation of {format_utilisation(lead.utilisation)}"
    if not lead.for_life:
        shown = "is shown" if not found.failing else f"is not shown for {found.failing:,} of {found.judged:,}"
        text = f"An unlimited life {shown}, by {lead.title}: “{found.name}” has {used}."
    elif not many:
        text = f"“{found.name}” {'fails' if found.failing else 'passes'} {aim}, with {used}."
    elif found.failing:
        verb = "fails" if found.failing == 1 else "fail"
        text = f"{found.failing:,} of {found.judged:,} places {verb} {aim}: “{found.name}” has {used}."
    else:
        text = f"All {found.judged:,} places pass {aim}: “{found.name}” has {used}."
    if found.passed is None:
        text += f" That is no verdict on the bridge, as {'; and '.join(found.open_because)}."
    return text


def check_figures(judgement: Judgement) -> dict[str, Cell]:
    figures = judgement.lead.figures
    found: dict[str, Cell] = {"Utilisation": format_utilisation(judgement.utilisation)}
    if "range_2e6_mpa" in figures:
        found["ΔσE,2"] = f"{format_number(figures['range_2e6_mpa'], 3)} MPa"
    if "damage" in figures:
        found[f"Damage in {format_years(judgement.life)}"] = format_number(figures["damage"], 3)
    if (left := figures.get("years_left")) is not None:
        found["Years left"] = (
            "unlimited" if math.isinf(left) else format_number(left, 2) if left > 0 else "none"
        )
    return found


def check_findings(
    found: Overall, judgements: Mapping[str, Judgement | None], ranking: WeldRanking | None
) -> list[Finding]:
    """The partial factors, the checks beside the leading one, and what to do."""
    lines = {line.label: line for line in found.judgement.lead.resistance}
    findings = []
    if found.judgement.lead.key != "aashto" or lines["γMf"].value != 1:
        strength, load = lines["γMf"], lines["γFf"]
        findings.append(
            Finding(f"γMf is {strength.value:.3g} ({strength.rule}), and γFf is {load.value:.3g}.")
        )
    beside: dict[str, tuple[Check, dict[str, float]]] = {}
    for name, judgement in judgements.items():
        for check in judgement.checks if judgement else ():
            if check.key != found.judgement.lead.key:
                beside.setdefault(check.key, (check, {}))[1][name] = check.utilisation
    for key, (check, used) in beside.items():
        used = {
            weld.name: weld.beside[key] for weld in (ranking.welds if ranking else ()) if key in weld.beside
        } | used
        findings.append(_beside(check, used))
    if found.judgement.remedies:
        findings.append(Finding(_first_remedies(found.name, found.judgement.remedies)))
    return findings


def _beside(check: Check, used: dict[str, float]) -> Finding:
    name, over = max(used, key=used.__getitem__), sum(value > 1 for value in used.values())
    text = f"By {check.title}, “{name}” has a utilisation of {format_utilisation(used[name])}"
    text += f", and {over:,} of {len(used):,} places are over 1" * (over > 1)
    if not check.for_life:
        return Finding(f"{text}: an unlimited life is {'not ' * bool(over)}shown.")
    return Finding(f"{text}: that check {'fails' if over else 'passes'}.", "fail" if over else "pass")


def _when(year: float, earliest: float, is_dated: bool) -> str:
    if is_dated:
        return f"in {year:g} or earlier" if year > earliest else f"in {year:g}"
    return f"within {format_years(year)} of opening" if year else "before it opens"


def _roughly(years: float) -> str:
    """Rounded down, to two digits."""
    unit = 10.0 ** (math.floor(math.log10(years)) - 1)
    return format_years(math.floor(years / unit) * unit)


def _reduction(remedies: Mapping[str, Any]) -> str:
    since = f" from {remedies['from_year']:g}" * bool(remedies["from_year"])
    return f"{remedies['stress_reduction_percent']:g} % less stress{since}"


def _first_remedies(name: str, remedies: Mapping[str, Any]) -> str:
    interval = remedies["inspection"].get("interval_years", math.inf)
    inspection = [f"an inspection every {_roughly(interval)}"] if math.isfinite(interval) else []
    if not remedies["stress_reduction_percent"]:
        meanwhile = f" Until then it needs {inspection[0]}." if inspection else ""
        return f"The life of “{name}” is used up: inspect it, and repair or replace it.{meanwhile}"
    since = " from the start" * bool(remedies["from_year"])
    ways = [f"category {remedies['category']}{since}"] if remedies["category"] else []
    ways.append(_reduction(remedies))
    for method, each in remedies["treatments"].items():
        if "latest_year" in each:
            when = _when(each["latest_year"], remedies["from_year"], bool(remedies["from_year"]))
            ways.append(f"{'HFMI' if method == 'hfmi' else method} {when}")
    return f"For “{name}” to pass: {', or '.join(ways + inspection)}."


def remedy_blocks(judgement: Judgement) -> list[Block]:
    if not (remedies := judgement.remedies):
        return []
    category, inspection = remedies["category"], remedies["inspection"]
    rows: list[list[Cell]] = [
        [
            "A better detail",
            f"Category {category}, from the start." if category else "No category of its code is enough.",
        ],
        [
            "Less stress",
            f"{_reduction(remedies)}."
            if remedies["stress_reduction_percent"]
            else "Too late: the life is used up.",
        ],
    ]
    for method, each in remedies["treatments"].items():
        words = f"No: {each.get('why_not')}."
        if "latest_year" in each:
            words = _when(
                each["latest_year"], remedies["from_year"], bool(remedies["from_year"])
            ).capitalize()
            words += ". The damage done by then stays, and the root gains nothing."
            words += " It is credited with its least gain, that at a stress ratio of 0.5." * (
                method == "hfmi"
            )
        rows.append([_TREATMENTS[method], words])
    words = f"No interval: {inspection.get('why_not')}."
    if "interval_years" in inspection:
        depth = f"A crack {inspection['detectable_depth_mm']:g} mm deep"
        words = f"{depth} does not grow."
        if math.isfinite(inspection["interval_years"]):
            words = (
                f"Every {_roughly(inspection['interval_years'])}. {depth} must be found; it then "
                f"meets two inspections before it is {inspection['final_depth_mm']:.3g} mm deep."
            )
    rows.append(["Inspection", words])
    return [Table(["Measure", "What is enough"], rows, "What would make it pass, each on its own")]


def checks_table(judgements: Mapping[str, Judgement], caption: str) -> Table:
    rows: list[list[Cell]] = [
        [
            name,
            check.title[:1].upper() + check.title[1:],
            check.curve,
            check.figures["damage"] if check.key == MINER else None,
            None if check.key == MINER else check.figures.get("range_mpa"),
            check.figures.get("range_2e6_mpa"),
            check.figures.get("strength_mpa"),
            check.utilisation,
            check.verdict,
        ]
        for name, judgement in judgements.items()
        for check in judgement.checks
    ]
    columns = [
        "Weld",
        "Check",
        "Curve",
        "Damage",
        "Range (MPa)",
        "ΔσE,2 (MPa)",
        "Design strength (MPa)",
        "Utilisation",
        "Verdict",
    ]
    shown = [k for k in range(len(columns)) if any(row[k] is not None for row in rows)]
    return Table([columns[k] for k in shown], [[row[k] for k in shown] for row in rows], caption)


def judgement_blocks(name: str, judgement: Judgement | None) -> list[Block]:
    if judgement is None:
        return []
    table = checks_table({name: judgement}, f"The checks for a design life of {format_years(judgement.life)}")
    return [table, *remedy_blocks(judgement), *map(Text, judgement.doubts)]
