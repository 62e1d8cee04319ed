"""Progress bars on standard error, and result tables on standard output."""

import math
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import zip_longest
from numbers import Integral, Real
from typing import Any

from spanlife.analyses import Progress, SummaryTable, no_progress

WIDTH = 100
_GAP = "  "


@contextmanager
def progress_bars(*, enabled: bool = True) -> Iterator[Callable[[str], Progress]]:
    """A bar for each stage on a terminal; one line for each in a log."""
    if not enabled or not sys.stderr.isatty():
        yield _announce if enabled else no_progress
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bars

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
    )
    with Bars(*columns, console=Console(stderr=True)) as bars:

        def finish_open_bars() -> None:
            for task in bars.tasks:
                bars.update(task.id, total=task.total or 1, completed=task.total or 1)

        def open_bar(label: str) -> Progress:
            finish_open_bars()
            task = bars.add_task(label, total=None)
            return lambda done, total: bars.update(task, completed=done, total=total)

        yield open_bar
        finish_open_bars()


def _announce(label: str) -> Progress:
    print(f"{label} ...", file=sys.stderr, flush=True)
    return no_progress(label)


def print_tables(tables: Iterable[SummaryTable]) -> None:
    for table in tables:
        if table.printed and len(table.rows):
            print(table.title, *_lines(table), "", sep="\n")


def print_text(text: str) -> None:
    for line in text.splitlines():
        print(textwrap.fill(_printable(line), WIDTH))


def _printable(text: str) -> str:
    """A user's names must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _fits(widths: list[int]) -> bool:
    return sum(widths) + len(_GAP) * (len(widths) - 1) <= WIDTH


def _lines(table: SummaryTable) -> Iterator[str]:
    """Headings wrap before cells do, and a number never does."""
    shown = [k for k in range(len(table.columns)) if any(row[k] is not None for row in table.rows)]
    rows = [[_printable(_rounded(row[k])) for k in shown] for row in table.rows]
    headings = [_printable(table.columns[k]) for k in shown]
    numeric = [any(isinstance(row[k], Real) for row in table.rows) for k in shown]
    columns = list(zip(headings, *rows, strict=True))
    widths = [max(1, *map(len, column)) for column in columns]
    by_word = [max(len(word) for cell in column for word in [*cell.split(), "-"]) for column in columns]
    by_cell = [max(word, 1, *map(len, column[1:])) for word, column in zip(by_word, columns, strict=True)]
    if not _fits(widths):  # Units go on a line of their own.
        names = [heading.partition(" (")[0] for heading in headings]
        widths = [max(least, len(name)) for least, name in zip(by_cell, names, strict=True)]
    for least in (by_cell, by_word):
        while not _fits(widths) and widths != least:
            widths[max(range(len(widths)), key=lambda k: widths[k] - least[k])] -= 1

    def wrapped(cells: list[str]) -> Iterator[str]:
        parts = [
            textwrap.wrap(cell, width, break_on_hyphens=False)
            for cell, width in zip(cells, widths, strict=True)
        ]
        for line in zip_longest(*parts, fillvalue=""):
            placed = zip(line, widths, numeric, strict=True)
            yield _GAP.join(
                text.rjust(width) if right else text.ljust(width) for text, width, right in placed
            ).rstrip()

    yield from wrapped(headings)
    for cells in (["-" * width for width in widths], *rows):
        yield from wrapped(cells)


def _rounded(cell: Any) -> str:
    if cell is None or isinstance(cell, Integral) or not isinstance(cell, Real):
        return "" if cell is None else str(cell)
    value = float(cell)
    if math.isinf(value):
        return "infinite"
    if 1e3 <= abs(value) < 1e7:
        return f"{value:,.0f}"
    return f"{value:.4g}" if value == 0 or 1e-3 <= abs(value) < 1e3 else f"{value:.2e}"
