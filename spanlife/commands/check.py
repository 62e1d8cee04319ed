"""``spanlife check``: look at a case before solving it."""

from pathlib import Path
from typing import Annotated

import typer

from spanlife.commands.run import AllWeldsOption, CaseArgument


def command(
    case: CaseArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder for check.html; by default NAME-check.")
    ] = None,
    all_welds: AllWeldsOption = False,
) -> None:
    """Validate a case and draw its model, without solving."""
    from spanlife.analyses.pipeline import check
    from spanlife.runtime.console import print_tables, progress_bars

    folder = out or Path(f"{Path(case).stem}-check")
    with progress_bars() as progress:
        outcome = check(case, folder, progress=progress, all_welds=all_welds)
    print_tables(outcome.tables)
    print(f"{case} is valid. Look at {folder / 'check.html'}")
