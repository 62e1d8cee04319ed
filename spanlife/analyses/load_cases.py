"""``analysis = "load-cases"``: the welds of a deck are ranked under its own static steps."""

from spanlife.analyses import Job
from spanlife.analyses.weld_lines import with_lines
from spanlife.assessment.load_cases import load_cases
from spanlife.assessment.ranking.search import find_welds
from spanlife.cases.load_cases import LoadCasesCase
from spanlife.load_cases import assess_load_cases, stage_load_cases
from spanlife.publishing import Outcome
from spanlife.report.model_check import model_report

Case = LoadCasesCase


def run(case: Case, job: Job) -> Outcome:
    job.progress("Reading the deck")
    results = assess_load_cases(**case.arguments(job.source), progress=job.progress)
    job.progress("Writing the results")
    return stage_load_cases(results, job.output)


def check(case: Case, job: Job) -> Outcome:
    given = case.arguments(job.source)
    cases = load_cases(given["deck"], given["cycles"], given["units"])
    facts = {f"Cycle {number}": str(cycle) for number, cycle in enumerate(cases.cycles, start=1)}
    outcome = Outcome({}, model_report(cases.model, {}, {}, {}, facts, up=given["up"]))
    return with_lines(
        outcome, job, case.welds, cases.model, find_welds(cases.model, given["all_welds"]), given["up"]
    )
