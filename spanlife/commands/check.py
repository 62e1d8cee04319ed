"""``spanlife check``: look at a case or a deck before solving it."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    case: Annotated[
        str,
        typer.Argument(metavar="CASE", help="A TOML case file, a built-in case such as alcacer, or a deck."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="The folder for these files; by default the case's name with -check."
        ),
    ] = None,
    all_welds: Annotated[
        bool,
        typer.Option("--all-welds", help="Find the weld lines, draw them, and list them in weld-lines.csv."),
    ] = False,
) -> None:
    """Validate a case, or a deck alone, and draw its model, without solving.

    It reads every file that the case names, builds the model, and puts the lanes and the details on it.
    check.html draws them, with the supports and the points. For a template, welds.csv lists the welds that have
    names. A fault that only a solve shows, such as a missing support, is left to run.

    Of a deck alone, the blocks and the steps are listed, in blocks.csv and steps.csv too.
    """
    from spanlife.analyses.deck import check_deck, is_deck
    from spanlife.analyses.pipeline import check
    from spanlife.errors import InputError
    from spanlife.runtime.console import print_tables, progress_bars

    folder = out or Path(f"{Path(case).stem}-check")
    if not is_deck(case):
        with progress_bars() as progress:
            outcome = check(case, folder, progress=progress, all_welds=all_welds)
    elif all_welds:
        raise InputError(f"{case}: --all-welds needs a case file that names this deck and its units")
    else:
        outcome = check_deck(case, folder)
    print_tables(outcome.tables)
    print(f"{case} is valid. Look at {folder / 'check.html'}")
