"""From a case file to a folder of results, for every kind of analysis."""

import platform
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from types import ModuleType
from typing import Any

from spanlife import __version__
from spanlife.analyses import Job, Outcome, Progress, find_analysis, no_progress
from spanlife.cases import CaseFile, CaseSource, read_source
from spanlife.report import Report, Verdict, render
from spanlife.runtime.kept_warnings import collected_warnings
from spanlife.runtime.output_folder import RESULTS_FORMAT, OutputFolder, plain, write_csv, write_json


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
            with source.at():
                outcome = analysis.run(settings, Job(source, output, progress, executor, fresh))
            report = _stage(outcome, "report.html", settings, source, output, notes)
            results = {
                "format": RESULTS_FORMAT,
                "analysis": settings.analysis,
                "title": source.title,
                **outcome.results,
                "assumptions": list(report.assumptions),
                "warnings": notes,
                "files": output.staged,
                "versions": versions(),
            }
            with source.at():
                results = plain(results)
            write_json(output.stage("results.json"), results)
    return Outcome(results, report, outcome.tables)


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
            outcome = Outcome(
                {}, Report(Verdict("The case's keys and values are valid. Nothing has been solved."))
            )
            if hasattr(analysis, "check"):
                with source.at():
                    outcome = analysis.check(settings, Job(source, output, progress))
            _stage(outcome, "check.html", settings, source, output, notes)
    return outcome


def _load(case: str | Path, all_welds: bool) -> tuple[CaseSource, ModuleType, Any]:
    source = read_source(case)
    analysis = find_analysis(source)
    settings = source.validate(analysis.Case)
    if all_welds and not hasattr(settings, "with_all_welds"):
        raise source.error("only a moving-load case has welds to rank", "analysis")
    return source, analysis, settings.with_all_welds() if all_welds else settings


def _stage(
    outcome: Outcome,
    page: str,
    settings: CaseFile,
    source: CaseSource,
    output: OutputFolder,
    notes: list[str],
) -> Report:
    for table in outcome.tables:
        write_csv(output.stage(f"{table.name}.csv"), table.columns, table.rows)
    report = replace(outcome.report, assumptions=[*settings.assumptions, *outcome.report.assumptions])
    text = render(report, title=source.title, warnings=notes, case_text=source.text, versions=versions())
    output.stage(page).write_text(text, encoding="utf-8")
    return report


def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba")}
    return {"spanlife": __version__, "python": platform.python_version(), **libraries}
