"""From a case file to a folder of results, for every kind of analysis."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from spanlife.analyses import Job, find_analysis
from spanlife.cases import CaseFile, CaseSource, read_source
from spanlife.publishing import Outcome, stage_outcome, stage_page
from spanlife.runtime.console import Progress, no_progress
from spanlife.runtime.kept_warnings import collected_warnings
from spanlife.runtime.output_folder import OutputFolder
from spanlife.runtime.us_units import Units


def run(
    case: str | Path,
    out: str | Path,
    *,
    progress: Callable[[str], Progress] = no_progress,
    executor: Executor | None = None,
    fresh: bool = False,
    all_welds: bool = False,
) -> Outcome:
    """Run a case and publish its files. The outcome's ``results`` are the whole of results.json."""
    with collected_warnings() as notes:
        source, analysis, settings = _load(case, all_welds)
        with OutputFolder(out) as output:
            output.claim("results.json", "report.html")
            outcome = _outcome(
                analysis.run, settings, Job(source, output, progress, executor, fresh, all_welds)
            )
            page: dict[str, Any] = {"title": source.title, "warnings": notes, "case_text": source.text}
            return replace(outcome.shown(), results=stage_outcome(output, outcome, settings.analysis, **page))


def check(
    case: str | Path,
    out: str | Path,
    *,
    progress: Callable[[str], Progress] = no_progress,
    all_welds: bool = False,
) -> Outcome:
    """Read and build all that a case names, solve nothing, and draw it in check.html."""
    with collected_warnings() as notes:
        source, analysis, settings = _load(case, all_welds)
        with OutputFolder(out, tidy=False) as output:
            outcome = _outcome(analysis.check, settings, Job(source, output, progress, all_welds=all_welds))
            stage_page(
                output, "check.html", outcome, title=source.title, warnings=notes, case_text=source.text
            )
    return outcome.shown()


def _load(case: str | Path, all_welds: bool) -> tuple[CaseSource, ModuleType, CaseFile]:
    source = read_source(case)
    analysis = find_analysis(source)
    settings = source.validate(analysis.Case)
    if all_welds and settings.analysis not in ("moving-load", "load-cases"):
        raise source.error("only a moving-load or a load-cases case has welds to rank", "analysis")
    return source, analysis, settings


def _outcome(step: Callable[[Any, Job], Outcome], settings: CaseFile, job: Job) -> Outcome:
    """An analysis's run or check, with its errors and warnings at their lines and the case's own assumptions."""
    with collected_warnings(reword=job.source.placed), job.source.at():
        outcome = step(settings, job)
    assumptions = list(dict.fromkeys([*settings.assumptions, *outcome.report.assumptions]))
    units = Units(settings.report_units, outcome.units.kept).keeping(job.source.data)
    return replace(outcome, report=replace(outcome.report, assumptions=assumptions), units=units)
