"""Progress bars on standard error, and result tables on standard output."""

import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from time import monotonic

from spanlife.runtime.summary_table import WIDTH, SummaryTable, printable

Progress = Callable[[int, int], None]
LOG_SECONDS = 5.0


def no_progress(label: str) -> Progress:
    return lambda done, total: None


@contextmanager
def progress_bars(*, enabled: bool = True) -> Iterator[Callable[[str], Progress]]:
    """A bar for each stage on a terminal; in a log a line for each, and its count every few seconds."""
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
    said = monotonic()

    def count(done: int, total: int) -> None:
        nonlocal said
        if monotonic() - said >= LOG_SECONDS:
            said = monotonic()
            print(f"{label}: {done:,} of {total:,} ...", file=sys.stderr, flush=True)

    return count


def print_tables(tables: Iterable[SummaryTable]) -> None:
    for table in tables:
        if table.printed and len(table.rows):
            print(table.head() if table.name == "ranking" else table, end="\n\n")


def print_text(text: str) -> None:
    for line in text.splitlines():
        print(textwrap.fill(printable(line), WIDTH))
