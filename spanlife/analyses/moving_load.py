"""``analysis = "moving-load"``: traffic crosses a bridge, and its details get their lives."""

from contextlib import closing
from typing import Any

import numpy as np

from spanlife.analyses import Job
from spanlife.analyses.weld_lines import with_lines
from spanlife.assessing import assess, stage_results
from spanlife.assessment.locating import kind_of
from spanlife.assessment.request import Request
from spanlife.assessment.setup import Setup, prepare
from spanlife.assessment.steps import Resources
from spanlife.assessment.submodels import Submodels
from spanlife.cases.moving_load import MovingLoadCase
from spanlife.publishing import Outcome
from spanlife.report.inputs import inputs
from spanlife.report.model_check import model_report
from spanlife.runtime.summary_table import SummaryTable
from spanlife.storage import Store
from spanlife.storage.modes import MODES_FILE
from spanlife.storage.store import RESULTS_FILE

Case = MovingLoadCase


def _arguments(case: Case, job: Job) -> dict[str, Any]:
    job.progress("Building the model")
    arguments = case.arguments(job.source)
    return arguments | {"all_welds": arguments["all_welds"] or job.all_welds}


def run(case: Case, job: Job) -> Outcome:
    job.output.claim(RESULTS_FILE, *[MODES_FILE] * any(not entry.slow for entry in case.traffic))
    results = assess(
        **_arguments(case, job),
        reuse=job.output.folder,
        fresh=job.fresh,
        executor=job.executor,
        progress=job.progress,
    )
    job.progress("Writing the results")
    return stage_results(results, job.output)


def check(case: Case, job: Job) -> Outcome:
    setup = prepare(Request(**_arguments(case, job), warnings=()))
    setup.place_lanes()
    with closing(Submodels(setup, Resources(Store(None), job.progress))) as submodels:
        submodels.place()
    facts = inputs(setup) | {"Memory": f"at least {sum(setup.memory().values()) / 1e9:.2g} GB"}
    positions = {name: weld.position for name, weld in setup.welds.items()}
    report = model_report(
        setup.bridge.model, setup.wheel_lines, setup.bridge.points, positions, facts, up=setup.up
    )
    found = [SummaryTable("check", "What the case describes", ["Item", "Value"], list(facts.items()))]
    outcome = Outcome({}, report, found + _weld_table(setup))
    if setup.found is None:
        return outcome
    return with_lines(outcome, job, case.welds, setup.bridge.model, setup.found.lines, setup.up)


def _weld_table(setup: Setup) -> list[SummaryTable]:
    welds = setup.bridge.welds.items()
    rows = [[name, kind_of(site), *site.placement.origin.round(4)] for name, site in welds]
    for name, weld in setup.bridge.nominal_welds.items():
        rows.append([name, f"{weld.kind}, by nominal stress", *np.round(np.asarray(weld.point), 4)])
    columns = ["Weld", "Kind", "x (m)", "y (m)", "z (m)"]
    return [SummaryTable("welds", "The bridge's welds", columns, rows, printed=False)] if rows else []
