"""A table of results, as text for a terminal, as HTML for a notebook and as a pandas frame."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from spanlife.runtime.banded import BandedYears, has_width, rounded

if TYPE_CHECKING:
    import pandas

WIDTH = 100
ROWS_IN_A_NOTEBOOK = 10
_GAP = "  "


@dataclass(frozen=True)
class SummaryTable:
    """A table that is written as ``<name>.csv`` and, if ``printed``, shown on the terminal.

    Cells are text or numbers, unrounded; a column's heading carries its unit.
    """

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    printed: bool = True

    def __str__(self) -> str:
        return "\n".join([self.title, *_lines(self)])

    def __repr__(self) -> str:
        return f"<Table '{self.name}' of {len(self.rows):,} rows and {len(self.columns):,} columns>"

    def _repr_html_(self) -> str:
        from fem.notebook import html_table  # Not at the top: the command line starts without fem.

        head = self.head()
        return html_table(
            head.title, list(map(for_readers, self.columns)), (map(_rounded, row) for row in head.rows)
        )

    def head(self) -> "SummaryTable":
        """Its first rows, with a title that says so."""
        if len(self.rows) <= ROWS_IN_A_NOTEBOOK:
            return self
        title = f"{self.title}: the first {ROWS_IN_A_NOTEBOOK} of {len(self.rows):,}"
        return replace(self, title=title, rows=self.rows[:ROWS_IN_A_NOTEBOOK])

    def to_frame(self) -> "pandas.DataFrame":
        """The same as a pandas frame."""
        from fem.notebook import frame

        return frame(list(self.rows), list(self.columns))


def for_readers(heading: str) -> str:
    """Files and frames keep the heading that programs know, which a reader would take for ΔσE,2."""
    return heading.replace("Equivalent range", "One-cycle range").replace(
        "equivalent range", "one-cycle range"
    )


def printable(text: str) -> str:
    """A user's names must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _fits(widths: list[int]) -> bool:
    return sum(widths) + len(_GAP) * (len(widths) - 1) <= WIDTH


def _lines(table: SummaryTable) -> Iterator[str]:
    """Headings wrap before cells do, and a number never does."""
    shown = [k for k in range(len(table.columns)) if any(row[k] is not None for row in table.rows)]
    rows = [[printable(_rounded(row[k])) for k in shown] for row in table.rows]
    headings = [printable(for_readers(table.columns[k])) for k in shown]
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
    if isinstance(cell, BandedYears) and has_width(cell.band):
        return "{} ({}-{})".format(*map(_rounded, rounded(float(cell), cell.band)))
    value = float(cell)
    if math.isinf(value):
        return "infinite"
    if 1e3 <= abs(value) < 1e7:
        return f"{value:,.0f}"
    return f"{value:.4g}" if value == 0 or 1e-3 <= abs(value) < 1e3 else f"{value:.2e}"
