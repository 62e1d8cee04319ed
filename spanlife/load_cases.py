"""`assess_load_cases`: the ranking of a deck's welds under its own static steps, and its results."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fem import Deck, Model, System
from spanlife.assessment.arguments import require_choice, require_kind, require_number
from spanlife.assessment.design.basis import Design
from spanlife.assessment.design.sheet import Sheet
from spanlife.assessment.evidence.shells import check_first_places
from spanlife.assessment.expansion_joints import ExpansionJoints
from spanlife.assessment.judgements import Judgement
from spanlife.assessment.judging.load_cycles import judged_head
from spanlife.assessment.judging.rows import by_miner
from spanlife.assessment.load_cases import load_cases
from spanlife.assessment.outcome import verdict_summary
from spanlife.assessment.ranking.load_cycles import CycleLoading, LoadCycle
from spanlife.assessment.ranking.rank import rank, ranking_assumptions, ranking_standards
from spanlife.assessment.ranking.ranked import WeldRanking
from spanlife.assessment.ranking.search import WeldSearch, weld_curves
from spanlife.assessment.ranking.tables import head_table, ranking_summary, ranking_tables
from spanlife.assessment.request import Curves, check_design, named_curves
from spanlife.assessment.solids import SolidCheck
from spanlife.assessment.steps import Resources
from spanlife.assessment.tables import check_tables
from spanlife.assessment.weld import EXTRAPOLATIONS
from spanlife.errors import ArgumentError
from spanlife.publishing import Outcome, stage_outcome
from spanlife.report.load_cases import judged_places, load_case_report, load_case_verdict
from spanlife.report.sheet import SHEET_FILE, sheets
from spanlife.report.units import in_units
from spanlife.runtime.console import Progress, progress_bars
from spanlife.runtime.kept_warnings import collected_warnings
from spanlife.runtime.output_folder import OutputFolder
from spanlife.runtime.us_units import SYSTEMS, Units
from spanlife.standards import caveats, unconfirmed
from spanlife.storage import Store
from spanlife.storage.exports import write_ranking, write_solid

if TYPE_CHECKING:
    import pandas

_APART = (
    "The structure is linear and elastic. Each cycle is counted by itself: none spans from one to another."
)


@dataclass(frozen=True, eq=False, repr=False)
class LoadCaseResults:
    """What `assess_load_cases` returns, in SI units. `ranking.welds` has every place, the worst first.

    With a design life, `judgements` has the whole check of the first places, by name.
    """

    title: str
    model: Model
    ranking: WeldRanking
    assumptions: list[str]
    warnings: list[str]
    _solids: dict[str, SolidCheck]
    _up: ArrayLike
    _inputs: dict[str, str]
    _standards: list[str]
    judgements: dict[str, Judgement]
    _sheet: Sheet
    _units: Units

    def __repr__(self) -> str:
        return (
            f"<LoadCaseResults of {len(self.ranking.welds):,} places: '{self.ranking.welds[0].name}' governs>"
        )

    def __str__(self) -> str:
        return "{}\n\n{}".format(
            *in_units(
                [head_table(self.ranking), load_case_verdict(self.ranking, self.judgements)], self._units
            )
        )

    def _repr_html_(self) -> str:
        return in_units(head_table(self.ranking), self._units)._repr_html_()

    def to_frame(self) -> "pandas.DataFrame":
        """The ranking as a pandas frame."""
        return in_units(ranking_tables(self.ranking)[0], self._units).to_frame()

    def write(self, folder: str | Path) -> dict[str, Any]:
        """Write what `spanlife run` writes into a folder, and return the content of its results.json."""
        with OutputFolder(folder) as output:
            outcome = stage_load_cases(self, output)
            return stage_outcome(output, outcome, "load-cases", title=self.title, warnings=self.warnings)


def stage_load_cases(results: LoadCaseResults, output: OutputFolder) -> Outcome:
    ranking, solids = results.ranking, results._solids
    write_ranking(output, ranking)
    for name, solid in solids.items():
        if solid.field is not None:
            write_solid(output, name, solid.field)
    report = load_case_report(
        results.model, ranking, results.judgements, solids, results._up, results.assumptions, results._inputs
    )
    figures: dict[str, Any] = {
        "solids": {name: solid.checks for name, solid in solids.items()},
        "unconfirmed": unconfirmed(results._standards),
    }
    judgements, pages = results.judgements, {}
    if judgements:
        figures |= verdict_summary(judgements, ranking) | {
            "details": {name: each.summary() for name, each in judgements.items()}
        }
        pages[SHEET_FILE] = sheets(report, judged_places(ranking, judgements), results._sheet)
    tables = [head_table(ranking), *ranking_tables(ranking), *check_tables(judgements)]
    return Outcome(ranking_summary(ranking) | figures, report, tables, pages, results._units)


def assess_load_cases(
    deck: Deck,
    cycles: LoadCycle | Sequence[LoadCycle],
    curves: Curves,
    *,
    units: str,
    all_welds: WeldSearch | None = None,
    design: Design | None = None,
    sheet: Sheet | None = None,
    extrapolation: str = "quadratic",
    thickness_correction: bool = True,
    expansion_joints: ArrayLike | None = None,
    least_range: float = 0.0,
    up: ArrayLike = (0.0, 0.0, 1.0),
    title: str = "Fatigue assessment",
    report_units: str = "si",
    assumptions: Sequence[str] = (),
    warnings: Sequence[str] = (),
    progress: bool | Callable[[str], Progress] = False,
) -> LoadCaseResults:
    """Find the welds of a shell deck, and rank them under cycles of its own static steps.

    Args:
        deck: What `read_deck` returns.
        cycles: A `LoadCycle`, or a list of them.
        curves: An S-N curve or a name like "ec3:90", a list of them, or a mapping by name.
        units: The deck's: "m-kg", "mm-t", "in-kip", "in-lb" or "ft-kip". All other arguments are in SI.
        all_welds: A `WeldSearch`.
        design: As for `assess`. A cycle's `count` is then that of the design life.
        sheet: A `Sheet`, for the title block of the calculation sheets and the welds that get one.
        extrapolation: As for `Submodel`, for each solid that has none of its own.
        thickness_correction: Lower the category of a hot spot on a plate over 25 mm.
        expansion_joints: Two points of each, in m. Within 6 m of one the loads are raised, by up to 1.3.
        least_range: Smaller ranges are left out, in Pa.
        up: The upward direction, for the report's pictures and the distance to a joint.
        title: Heads the report.
        report_units: The `units` of `assess`.
        assumptions: Sentences of your own for the report.
        warnings: Earlier ones for the report. `read_case` passes on what it warned of.
        progress: Show progress on standard error.
    """
    with collected_warnings() as notes, ExitStack() as stack:
        require_kind("all_welds", all_welds, WeldSearch)
        require_number("least_range", least_range, zero=True)
        require_choice(extrapolation, EXTRAPOLATIONS, "extrapolation")
        require_choice(report_units, SYSTEMS, "report_units")
        check_design(design, sheet)
        cases, given = load_cases(deck, cycles, units), named_curves(curves)
        named = given if design is None else design.factored(given)
        if not weld_curves(named):
            raise ArgumentError('a damage needs at least one `curve` for welds, such as "ec3:100"', "curves")
        joints = ExpansionJoints.of(expansion_joints, up)
        bars = progress if callable(progress) else stack.enter_context(progress_bars(enabled=progress))
        bars("Solving the steps")
        solved = cases.solve()
        bars("Finding the welds")
        found = cases.search(all_welds or WeldSearch(), named, solved, thickness_correction, joints)
        loading = CycleLoading(
            cases.cycles, cases.states(solved), least_range, design.life if design else np.nan
        )
        ranked = rank(found, loading, Resources(Store(None), bars), extrapolation)
        check_first_places(System(cases.model, check=False), ranked, loading)
        judgements, sheet = {}, sheet or Sheet()
        if design is not None:
            ranked = by_miner(found, ranked)
            judgements = judged_head(found, ranked, loading, design, given, sheet)
    standards, unit = ranking_standards(found), "times" if cases.cycles[0].count else "a year"
    standards += [key for each in judgements.values() for key in each.standards]
    inputs = {
        "Model": f"{cases.model.element_starts[-1]:,} elements, {len(cases.model.nodes):,} nodes, in {units}",
        "Model fingerprint": cases.model.fingerprint()[:16],
        **{
            f"Cycle {k}": f"{each}, {each.count or each.per_year:,.10g} {unit}"
            for k, each in enumerate(cases.cycles, 1)
        },
        **{
            f"Curve {name}": f"{each.name}, partial factor {each.partial_factor:g}, damage limit {each.damage_limit:g}"
            for name, each in found.curves.items()
        },
        "Counting": f"rainflow, ranges from {least_range / 1e6:g} MPa",
        "Thickness correction": "applied to hot-spot stress over 25 mm"
        if thickness_correction
        else "not applied",
    }
    return LoadCaseResults(
        title,
        cases.model,
        ranked.ranking,
        [
            *assumptions,
            _APART,
            *ranking_assumptions(found, ranked.ranking),
            *caveats(dict.fromkeys(standards)),
        ],
        list(dict.fromkeys([*warnings, *notes])),
        {entry.name: entry.check for entry in ranked.entries if entry.check},
        np.asarray(up, dtype=float),
        inputs,
        standards,
        judgements,
        sheet,
        Units(report_units).keeping(deck, cycles, curves, all_welds, assumptions, sheet),
    )
