"""The files that every analysis leaves: results.json, its page and its tables."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from typing import Any

from spanlife import __version__
from spanlife.report import Report, render
from spanlife.report.units import in_units
from spanlife.runtime.output_folder import RESULTS_FORMAT, OutputFolder, plain, write_csv, write_json
from spanlife.runtime.summary_table import SummaryTable
from spanlife.runtime.us_units import Units


@dataclass(frozen=True)
class Outcome:
    """What an analysis returns.

    ``results`` are its keys of results.json, where numpy values may stand and infinity becomes null.
    The format, the title and the warnings raised during the run are added to them and to the report.
    ``pages`` are further pages, by the names of their files.
    """

    results: dict[str, Any]
    report: Report
    tables: Sequence[SummaryTable] = ()
    pages: Mapping[str, Report] = field(default_factory=dict)
    units: Units = field(default_factory=Units)

    def shown(self) -> "Outcome":
        """All but the ``results`` in the reader's ``units``."""
        return replace(in_units(replace(self, results={}, units=Units()), self.units), results=self.results)


def stage_page(
    output: OutputFolder, name: str, outcome: Outcome, *, title: str, warnings: list[str], case_text: str = ""
) -> None:
    outcome = outcome.shown()
    for table in outcome.tables:
        write_csv(output.stage(f"{table.name}.csv"), table.columns, table.rows)
    for file, report in {name: outcome.report, **outcome.pages}.items():
        text = render(report, title=title, warnings=warnings, case_text=case_text, versions=versions())
        output.stage(file).write_text(text, encoding="utf-8")


def stage_outcome(
    output: OutputFolder,
    outcome: Outcome,
    analysis: str,
    *,
    title: str,
    warnings: list[str],
    case_text: str = "",
) -> dict[str, Any]:
    """Stage report.html, the tables and results.json, and return the content of the last."""
    stage_page(output, "report.html", outcome, title=title, warnings=warnings, case_text=case_text)
    head = {"format": RESULTS_FORMAT, "analysis": analysis, "title": title}
    tail = {"assumptions": outcome.report.assumptions, "warnings": warnings, "files": output.staged}
    results: dict[str, Any] = plain(head | outcome.results | tail | {"versions": versions()})
    write_json(output.stage("results.json"), results)
    return results


def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba")}
    return {"spanlife": __version__, "python": platform.python_version(), **libraries}
