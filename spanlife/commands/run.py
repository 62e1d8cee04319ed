"""``spanlife run``: a case file from model to report."""

from pathlib import Path
from typing import Annotated

import typer

from spanlife.errors import InputError


def command(
    case: Annotated[
        str, typer.Argument(metavar="CASE", help="A TOML case file, or a built-in case such as alcacer.")
    ],
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR",
            help="The folder for results.json and report.html. A later run there reuses what still holds.",
        ),
    ],
    all_welds: Annotated[
        bool, typer.Option("--all-welds", help="Find and rank every weld of the steel shells.")
    ] = False,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS", help="Share the work out on this Dask cluster, in place of --workers."
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Jobs at once on this machine; one a core by default."),
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Reuse nothing that DIR holds.")] = False,
    quiet: Annotated[bool, typer.Option("--quiet", help="Show no progress.")] = False,
) -> None:
    """Run a case, and write its results and its report.

    It prints a short table and the verdict. In Python, sl.run_case does the same.
    """
    if scheduler is not None and workers is not None:
        raise InputError("--workers is for this machine, and --scheduler for a cluster; give one of them")

    from spanlife.analyses.pipeline import run
    from spanlife.runtime.compiling import compiling_ahead
    from spanlife.runtime.console import print_tables, print_text, progress_bars
    from spanlife.runtime.executors import chosen_executor

    with (
        compiling_ahead(),
        progress_bars(enabled=not quiet) as progress,
        chosen_executor(scheduler, workers) as executor,
    ):
        outcome = run(case, out, progress=progress, executor=executor, fresh=fresh, all_welds=all_welds)
    print_tables(outcome.tables)
    print_text(str(outcome.report.verdict))
    print(f"Report: {out / 'report.html'}")
