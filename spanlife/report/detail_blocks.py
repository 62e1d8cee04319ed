"""What the report of a moving-load run shows of one detail."""

import re
from collections.abc import Mapping
from typing import Any

from fatigue.endurance.miner import DAYS_PER_YEAR
from spanlife.assessment.findings import DetailLife, DetailResult, PassageResult
from spanlife.assessment.results import MovingLoadResults
from spanlife.report.blocks import Block, Cell, Columns, Facts, Table, Text
from spanlife.report.checks import format_utilisation, judgement_blocks
from spanlife.report.endless import endless_texts
from spanlife.report.evidence import budget_blocks
from spanlife.report.fatigue_plots import spectrum_plot
from spanlife.report.model_scenes import format_position
from spanlife.report.numbers import format_life, format_number, labelled
from spanlife.report.plots import Limit, Plot, Series
from spanlife.report.submodel_checks import check_blocks
from spanlife.report.sweep_plots import most_names, route_of, sweep_plot
from spanlife.report.weld import extrapolation_plots, submodel_scene

_SPECTRUM_YEARS = 100
_ENDINGS = {
    "depth": "it reaches its final depth",
    "width": "it spans most of the plate",
    "arrest": "it stops",
}


def describe_passage(results: MovingLoadResults, passage: PassageResult) -> str:
    speed = "a crawl" if passage.is_crawl else f"{format_number(passage.speed_kmh)} km/h"
    return f"{passage.vehicle} at {speed}{route_of(passage, results.passages)}"


def time_label(passage: PassageResult) -> str:
    """The clock of a crawl is arbitrary, and runs at a metre a second."""
    return "Distance travelled (m)" if passage.is_crawl else "Time (s)"


def detail_facts(results: MovingLoadResults, name: str) -> dict[str, str]:
    detail = results.details[name]
    passage, life = results.passages[detail.worst], detail.shortest_life
    lives = (
        {"Life": format_life(life.years, life.band), "Under": f"{life.curve}, {life.traffic}"} if life else {}
    )
    return {
        **lives,
        **({"Utilisation": format_utilisation(detail.judgement.utilisation)} if detail.judgement else {}),
        "Worst passage": describe_passage(results, passage),
        "Its greatest range": f"{format_number(passage.details[name].max_range / 1e6)} MPa",
        "x, y, z (m)": format_position(detail.position),
    }


def detail_blocks(results: MovingLoadResults, name: str, *, with_scene: bool) -> list[Block]:
    detail = results.details[name]
    passage = results.passages[detail.worst]
    found, under = passage.details[name], describe_passage(results, passage)
    about = f"{detail.description}. At x, y, z = {format_position(detail.position)} m."
    if found.thickness_factor != 1:
        about += f" The plate's thickness scales the category by {format_number(found.thickness_factor, 3)}."
    blocks: list[Block] = [Text(about), *judgement_blocks(name, detail.judgement), *_life_tables(detail)]
    plots: list[Block] = []
    if detail.submodel is not None:
        blocks += [submodel_scene(detail.submodel, up=results.up)] if with_scene else []
        plots += extrapolation_plots(detail.submodel)
    lines = [Series(passage.time, found.stress / 1e6, "Normal" * (found.shear is not None))]
    lines += [] if found.shear is None else [Series(passage.time, found.shear / 1e6, "Shear")]
    plots.append(Plot(lines, time_label(passage), "Stress (MPa)", f"Counted stress under {under}"))
    plots.append(_spectrum(results, name))
    # The section on speeds has this plot for the first details, on one curve.
    plotted = name in list(results.details)[: most_names(results.passages)]
    if len(results.passages) > 1 and len(detail.curves) > plotted:
        plots.append(_damage_plot(results, name))
    plots += [*_shares_plot(detail), *reliability_plot(detail.reliability)]
    return [
        *blocks,
        Columns(plots),
        *crack_facts(detail.crack),
        *budget_blocks(detail),
        *check_blocks(detail.checks),
    ]


def _spectrum(results: MovingLoadResults, name: str) -> Plot:
    detail = results.details[name]
    passage, life = results.passages[detail.worst], detail.shortest_life
    cycles, under = passage.details[name].cycles, describe_passage(results, passage)
    repeats, amount = 1.0, f"One passage of {under}"
    if life is not None and life.passages_per_day:
        repeats = life.passages_per_day * DAYS_PER_YEAR * _SPECTRUM_YEARS
        amount = f"{_SPECTRUM_YEARS} years at {format_number(life.passages_per_day)} a day of {under}"
    elif life is not None and detail.mix_cycles is not None:
        cycles, repeats, amount = detail.mix_cycles, _SPECTRUM_YEARS, f"{_SPECTRUM_YEARS} years of the mix"
        amount += " as in its heaviest year" * (life.end_year is not None)
    caption = amount + ", against the design curves" * bool(detail.curves)
    return spectrum_plot(cycles, detail.curves, repeats=repeats, caption=caption)


def _damage_plot(results: MovingLoadResults, name: str) -> Plot:
    def damage(passage: PassageResult, curve: str) -> float:
        return passage.details[name].damage[curve]

    curves = list(results.details[name].curves)
    return sweep_plot(results.passages, curves, damage, "Damage", "Damage of one passage")


def life_cell(life: DetailLife) -> Cell:
    """For a column in years."""
    return (
        life.years if life.band is None else re.sub(r" years?|band ", "", format_life(life.years, life.band))
    )


def _life_tables(detail: DetailResult) -> list[Block]:
    if not detail.lives:
        return []
    curves, traffics = (
        list(dict.fromkeys(getattr(life, key) for life in detail.lives)) for key in ("curve", "traffic")
    )
    years = {(life.traffic, life.curve): life_cell(life) for life in detail.lives}
    rows: list[list[Cell]] = [
        [traffic, *(years.get((traffic, curve)) for curve in curves)] for traffic in traffics
    ]
    tables: list[Block] = [
        Table(
            ["Traffic", *(f"Life, {curve} (years)" for curve in curves)],
            rows,
            "Lives, with their bands" if detail.lives[0].band else "Lives",
        )
    ]
    if dated := [life for life in detail.lives if life.damage_so_far is not None]:
        rows = [[life.curve, life.damage_so_far, format_year(life.end_year)] for life in dated]
        tables.append(Table(["Curve", "Damage so far", "Limit reached in"], rows, "The dated traffic"))
    return [Columns(tables), *endless_texts(detail)]


def format_year(year: float | None) -> str | None:
    return None if year is None else "a year after 9999" if year >= 10_000 else str(int(year))


def _shares_plot(detail: DetailResult) -> list[Block]:
    bars = [
        Series(list(life.shares), [100 * share for share in life.shares.values()], life.curve, style="bars")
        for life in detail.lives
        if len(life.shares) > 1
    ]
    return [Plot(bars, "Vehicle", "Share of the damage (%)", "Which vehicles do the damage")] if bars else []


def reliability_plot(figures: Mapping[str, Any]) -> list[Block]:
    if not figures:
        return []
    beta = Series(figures["years"], [float("nan") if value is None else value for value in figures["beta"]])
    target = Limit(figures["target_beta"], f"target {figures['target_beta']:g}")
    caption = f"Reliability against time ({figures['curve']})"
    return [Plot([beta], "Years of traffic", "Reliability index β", caption, limits=[target])]


def crack_facts(figures: Mapping[str, Any]) -> list[Block]:
    if not figures:
        return []
    worded = {**figures, "ending": _ENDINGS.get(figures["ending"], figures["ending"])}
    return [Facts(labelled(worded), "Crack growth")]
