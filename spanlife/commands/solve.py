"""``spanlife solve``: the steps of a deck of Abaqus, CalculiX, Nastran or ANSYS."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    deck: Annotated[
        Path, typer.Argument(metavar="DECK", help="A linear .inp, .bdf or .cdb; it may be gzipped.")
    ],
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR", help="The folder for results.json, report.html and a step-k.vtu for each step."
        ),
    ],
    dialect: Annotated[
        str | None,
        typer.Option(
            metavar="abaqus|calculix",
            help="Whose rules hold, for a deck that the two read differently and that does not show whose "
            "it is.",
        ),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The deck's code page, such as cp1250.")
    ] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Show no progress.")] = False,
) -> None:
    """Solve a linear deck of Abaqus, CalculiX, Nastran or ANSYS, in its own units."""
    from spanlife.analyses.deck import solve_deck, summary
    from spanlife.runtime.console import print_tables, progress_bars

    with progress_bars(enabled=not quiet) as progress:
        results = solve_deck(deck, out, dialect=dialect, encoding=encoding, progress=progress)
    print_tables(summary(results))
    print(f"Report: {out / 'report.html'}")
    print(f"Results: {out / 'results.json'}")
