"""`assess`: the assessment, joined to what stores its steps and writes its results."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, fields, replace
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from fatigue.counting.rainflow import Residue
from fem import Modes
from models import Bridge
from models.bridge import Template
from spanlife.assessment.assumptions import standards_used
from spanlife.assessment.design.basis import Design
from spanlife.assessment.design.load_model import LoadModel
from spanlife.assessment.design.sheet import Sheet
from spanlife.assessment.ranking.search import WeldSearch
from spanlife.assessment.reliability import Reliability
from spanlife.assessment.request import Curves, Points, Request, Welds
from spanlife.assessment.results import MovingLoadResults
from spanlife.assessment.scatter import Scatter
from spanlife.assessment.setup import Setup, prepare
from spanlife.assessment.solve import solve
from spanlife.assessment.steps import Resources
from spanlife.assessment.summary import summary
from spanlife.assessment.traffic import Crossings, Period
from spanlife.assessment.vibration import Dynamics
from spanlife.errors import ArgumentError, InputError
from spanlife.publishing import Outcome, stage_outcome
from spanlife.report.inputs import inputs
from spanlife.report.moving_load import moving_load_report
from spanlife.report.sheet import SHEET_FILE, sheets
from spanlife.report.units import in_units
from spanlife.report.verdict import judged_welds, moving_load_verdict
from spanlife.runtime.console import Progress, progress_bars
from spanlife.runtime.executors import chosen_executor
from spanlife.runtime.kept_warnings import collected_warnings
from spanlife.runtime.output_folder import OutputFolder
from spanlife.runtime.summary_table import SummaryTable
from spanlife.runtime.us_units import Units
from spanlife.standards import unconfirmed
from spanlife.storage import Store
from spanlife.storage.exports import write_exports


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Results(MovingLoadResults):
    """What `assess` returns, in SI units. Printing it gives the ranking and the verdict.

    `tables` and `to_frame` give the figures as tables: "ranking" (the default), "lives", "bands", "errors",
    "passages", "points" and "modes". Frames need pandas.

    Attributes:
        title: That of the report.
        model: The global model.
        frequencies_hz: Of the modes used, without residual shapes.
        shapes: Of those modes.
        lanes: The lines of each lane, in m.
        points: Where motion was read, in m.
        passages: Each with its `time`, and in its `details` each weld's `stress`, `cycles` and `damage`.
        details: Each weld by name, in order of rank, with its `lives`, `crack`, `reliability`, `checks` and
            `error_budget`. A life has its `curve`, `traffic`, `years`, `band` and `mean_years`.
        up: The upward direction.
        acceleration_limit: In m/s².
        motion: The frames of the worst crossing.
        mass_kg: Of the model.
        modes_stamp: It tells which stored modes belong to these results.
        assumptions: As the report lists them.
        ranking: With `all_welds`, its `welds` has every place.
        warnings: Those of the run.
    """

    warnings: list[str]
    _setup: Setup
    _store: Store

    @cached_property
    def _units(self) -> Units:
        request = self._setup.request
        return Units(request.units).keeping(request, list(self._setup.bridge.lanes))

    @cached_property
    def tables(self) -> dict[str, SummaryTable]:
        """What the CSV files hold, in the `units` that were asked for."""
        return in_units(super().tables, self._units)

    def __str__(self) -> str:
        return f"{self._main_table.head()}\n\n{in_units(moving_load_verdict(self), self._units)}"

    def _repr_html_(self) -> str:
        notes = [
            str(in_units(moving_load_verdict(self), self._units)),
            *(f"Warning: {warning}" for warning in self.warnings[:5]),
        ]
        return "".join(f"<p>{escape(note)}</p>" for note in notes) + super()._repr_html_()

    @property
    def modes(self) -> Modes:
        """The modes that were used, for `cross` and `sweep`. They lack the residual shapes that `Bridge.modes` has."""
        if not self.modes_stamp or self._store.kept_modes is None:
            raise InputError("all the traffic of this run was slow, so it has no modes")
        return self._store.kept_modes.whole

    def write(self, folder: str | Path) -> dict[str, Any]:
        """Write what `spanlife run` writes into a folder, and return the content of its results.json."""
        with OutputFolder(folder) as output:
            outcome = stage_results(self, output)
            return stage_outcome(output, outcome, "moving-load", title=self.title, warnings=self.warnings)


def stage_results(results: Results, output: OutputFolder) -> Outcome:
    """Stage the stored files and the exports. The outcome has the rest."""
    setup, store = results._setup, results._store
    stored = MovingLoadResults(
        **{item.name: getattr(results, item.name) for item in fields(MovingLoadResults)}
    )
    if results.modes_stamp and store.kept_modes is not None:
        store.kept_modes.stage(output)
    store.stage(stored, output)
    write_exports(results, output, setup.request.drawn_modes, setup.request.drawn_welds, results._units)
    origins = {"unconfirmed": unconfirmed(standards_used(setup, results)), "reused": sorted(store.reused)}
    report = replace(moving_load_report(results), inputs=inputs(setup, results))
    pages = {}
    if setup.request.basis is not None:
        pages[SHEET_FILE] = sheets(report, judged_welds(results), setup.request.sheet)
    return Outcome(summary(results) | origins, report, list(results.tables.values()), pages, results._units)


def assess(
    bridge: Bridge | Template,
    traffic: Crossings | Iterable[Crossings] = (),
    curves: Curves = (),
    *,
    welds: Welds | None = None,
    all_welds: bool | WeldSearch = False,
    points: Points | None = None,
    dynamics: Dynamics | None = None,
    periods: Sequence[Period] = (),
    passages_per_day: ArrayLike = (),
    present_year: float | None = None,
    design: Design | None = None,
    load_models: LoadModel | Sequence[LoadModel] = (),
    sheet: Sheet | None = None,
    reliability: Reliability | None = None,
    scatter: Scatter | None = None,
    extrapolation: str = "quadratic",
    coupled: bool = False,
    thickness_correction: bool = True,
    expansion_joints: ArrayLike | None = None,
    residue: Residue = "half",
    least_range: float = 0.0,
    acceleration_limit: float | None = None,
    title: str = "Fatigue assessment",
    units: str = "si",
    assumptions: Sequence[str] = (),
    warnings: Sequence[str] = (),
    drawn_modes: int = 12,
    drawn_welds: int = 6,
    frames: int = 48,
    reuse: "str | Path | Results | None" = None,
    fresh: bool = False,
    executor: Any = None,
    progress: bool | Callable[[str], Progress] = False,
) -> Results:
    """Run traffic over a bridge, and rank its welds by their lives. A case file is these same arguments.

    Args:
        bridge: A `Bridge`, or a template that builds one, such as a `PlateGirderBridge`.
        traffic: `Crossings`, or a list of them. With `load_models` it may be left out.
        curves: An S-N curve or a name like "ec3:90", a list of them, or a mapping by name.
        welds: A list of `Weld` or of the bridge's own names, or a mapping from names to places. By default, the
            bridge's `details`.
        all_welds: Also find and rank every weld of the steel shells: True, or a `WeldSearch` that says how.
        points: Where motion is read, by name: a position in m, or a lane's name and a distance along it. By
            default, the bridge's own.
        dynamics: The `Dynamics` of traffic that is not slow.
        periods: Each a `Period`, which dates the counted traffic.
        passages_per_day: One number or several: the life if every passage were the worst one.
        present_year: With `periods`, the damage up to this year is given.
        design: A `Design`, with the design life and the partial factors. Each weld then passes or fails.
        load_models: Checks by a code's load model, beside the traffic or in its place: a `RoadLambda` or a
            `RailLambda`, a `FatigueLimit`, an `AashtoFatigue`, or a list of these.
        sheet: A `Sheet`, for the title block of the calculation sheets and the welds that get one.
        reliability: A `Reliability`, for β against years.
        scatter: The `Scatter` of speed, stiffness and mass, from which each life gets its band.
        extrapolation: As for `Submodel`, for each solid that has none of its own.
        coupled: Likewise.
        thickness_correction: Lower the category of a hot spot on a plate over 25 mm.
        expansion_joints: Two points of each, in m. Within 6 m of one the loads are raised, by up to 1.3.
        residue: How one passage's open cycles are counted, as by `rainflow`.
        least_range: Smaller ranges are left out of each passage's count, in Pa. A mix counts them all.
        acceleration_limit: In m/s². The report says whether the points keep to it.
        title: Heads the report.
        units: "us" gives the report and the tables in kips, feet, inches and ksi. All else stays in SI.
        assumptions: Sentences of your own for the report.
        warnings: Earlier ones for the report. `read_case` passes on what it warned of.
        drawn_modes: How many modes get files and pictures.
        drawn_welds: How many welds do, by rank.
        frames: How many frames of the worst crossing are kept.
        reuse: Earlier results, or the folder that they were written to. Steps that still hold are not solved again.
            A folder also takes this run's checkpoints, even if the run is `fresh` and reuses nothing.
        fresh: Reuse nothing, though `reuse` names a folder.
        executor: A ``concurrent.futures`` executor, a Dask client or its address; by default this machine's cores.
        progress: Show progress on standard error.

    Examples:
        >>> import spanlife as sl
        >>> bridge = sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3)
        >>> flange = sl.beam_moment_probe(bridge.model, 10.0, section_modulus=0.01)
        >>> axles = sl.Crossings(sl.Vehicle("axle", [0], 200e3), slow=True, per_day=100)
        >>> sl.assess(bridge, axles, "ec3:71", welds={"flange": flange})
        <Results of 1 detail under 1 passage: 'flange' lasts 19.61 years>
    """
    given = locals()
    if not isinstance(reuse, str | Path | Results | None):
        raise ArgumentError(
            "should be a folder, or what assess returned; a reopened run goes by its folder", "reuse"
        )
    with collected_warnings() as notes, ExitStack() as stack:
        request = Request(**{item.name: given[item.name] for item in fields(Request)})
        setup = prepare(request)
        if isinstance(reuse, Results):
            store = Store(None, fresh=fresh, earlier=reuse._store)
        else:
            store = Store(None if reuse is None else OutputFolder(reuse), fresh=fresh)
        bars = progress if callable(progress) else stack.enter_context(progress_bars(enabled=progress))
        found = solve(setup, Resources(store, bars, stack.enter_context(chosen_executor(executor))))
    return Results(
        **vars(found), warnings=list(dict.fromkeys([*request.warnings, *notes])), _setup=setup, _store=store
    )
