"""A user's table, read a piece at a time or whole."""

import re
import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, starmap
from pathlib import Path
from typing import Any

import numpy as np

from fem.notebook import Columns, Tabular
from spanlife.errors import CaseWarning, InputError, suggest
from spanlife.tables.cells import Cells, as_text, is_gap, is_value, trimmed
from spanlife.tables.columns import Column
from spanlife.tables.decimals import BadCell, NumberReader, proven_mark
from spanlife.tables.formats import open_content
from spanlife.tables.formats.arrays import Arrays
from spanlife.tables.layout import find_layout, is_comment, is_summary
from spanlife.tables.rows import HEAD_CELLS
from spanlife.tables.sources import Source, only_source
from spanlife.tables.units import find_scale, find_unit, folded, key_of, split_heading

MOST_ROWS_AT_ONCE = 2_000_000
MOST_CELLS_AT_ONCE = 100_000_000
_NOT_A_VALUE = re.compile(r"\n[ \t]*(?:[^\d \t+\-.,]|-{3}|$)")


@dataclass(frozen=True)
class Block:
    """Some rows of data: the line of each, and their cells column by column."""

    lines: Sequence[int]
    cells: Sequence[Cells]


class TableFile:
    """A table in a file of any known format. Only its top is read until `blocks` is called.

    The options override what is otherwise found from the file itself.
    """

    def __init__(
        self,
        path: str | Path | Source,
        *,
        sheet: str | None = None,
        encoding: str | None = None,
        delimiter: str | None = None,
        decimal: str | None = None,
        header_line: int | None = None,
    ) -> None:
        if decimal not in (None, ".", ","):
            raise InputError(f"the decimal sign is '.' or ',', not {decimal!r}")
        if header_line is not None and header_line < 0:
            raise InputError(f"the line of the headings is 1 or more, or 0 for none, not {header_line}")
        source = path if isinstance(path, Source) else only_source(Path(path))
        self._content = open_content(
            source.unpacked(self),
            source.name,
            sheet=sheet,
            encoding=encoding,
            delimiter=delimiter,
            decimal=decimal,
        )
        if isinstance(self._content, Arrays):
            self.layout, self._delimiter = self._content.layout(), ""
        else:
            self.layout, self._delimiter = find_layout(self._content, header_line), self._content.delimiter
        self.name, self.columns = self._content.name, self.layout.columns
        self._decimal = decimal or self.layout.decimal

    def place(self, line: int, column: Column | None = None) -> str:
        return self._content.place(line) + (f", {column.described}" if column else "")

    @cached_property
    def _proven_marks(self) -> dict[int, str]:
        numeric = [column for column in self.columns if column.holds == "numbers"]
        marks = {column.index: proven_mark(self.layout.first_cells(column)) for column in numeric}
        return {index: mark for index, mark in marks.items() if mark}

    def matches(self, name: str) -> list[Column]:
        """The columns of this heading; failing that, in any case and spacing; failing that, in any unit."""
        base, unit = split_heading(name)
        tests: list[Callable[[Column], bool]] = [
            lambda column: column.heading == name,
            lambda column: folded(column.label) == folded(name),
            lambda column: key_of(name) in (key_of(column.heading), key_of(column.name + column.unit)),
            lambda column: key_of(column.name) == key_of(name),
            lambda column: len(unit) > 0 and key_of(column.name) == key_of(base),
        ]
        found = (list(filter(test, self.columns)) for test in tests[: 5 if key_of(name) else 2])
        return next(filter(None, found), [])

    def column(self, name: str) -> Column:
        found = self.matches(name)
        if not found and not any(column.heading for column in self.columns):
            raise InputError(f"{self.name}: there is no row of headings, so no column '{name}'")
        if not found:
            hint = suggest(name, (column.label for column in self.columns))
            raise InputError(f"{self.name}: there is no column '{name}'; {hint}")
        if len(found) > 1:
            numbers = " and ".join(str(column.index + 1) for column in found)
            raise InputError(f"{self.name}: columns {numbers} are all called '{name}'; rename one")
        return found[0]

    def number_reader(self, column: Column, *, gaps: bool = False) -> Callable[[Block], np.ndarray]:
        """What turns this column of each block into numbers, in the unit of the file."""
        neighbours = next((mark for index, mark in self._proven_marks.items() if index != column.index), None)
        reader = NumberReader(self._delimiter, column.unit, self._decimal, neighbours)

        def read(block: Block) -> np.ndarray:
            try:
                return reader.read(block.cells[column.index], gaps=gaps)
            except BadCell as error:
                raise InputError(f"{self.place(block.lines[error.index], column)}: {error}") from None

        return read

    def blocks(self) -> Iterator[Block]:
        """The data, without blank rows and comments. Notes and totals may follow it, but not interrupt it."""
        if isinstance(self._content, Arrays):
            yield from starmap(Block, self._content.blocks())
            return
        width, footer = self.layout.width, list[tuple[int, str]]()
        for piece in self._content.pieces():
            above = bisect_left(piece.lines, self.layout.first_line)
            if above == len(piece.lines):
                continue
            cells = [column[above:] for column in piece.columns or ()]
            spare = any("".join(column).strip() for column in cells[width:])
            if len(cells) >= width and not (
                footer or spare or _NOT_A_VALUE.search("\n" + "\n".join(cells[0]))
            ):
                yield Block(piece.lines[above:], cells)
                continue
            lines, cells = [], [[] for _ in range(width)]
            for line, row in islice(zip(piece.lines, piece.rows, strict=True), above, None):
                if tidy := self._tidy(line, row, footer):
                    lines.append(line)
                    for column, cell in zip(cells, tidy, strict=True):
                        column.append(cell)
                if len(lines) * width > 4 * HEAD_CELLS:  # Short rows under many headings are filled up.
                    yield Block(lines, cells)
                    lines, cells = [], [[] for _ in range(width)]
            if lines:
                yield Block(lines, cells)
        for line, text in footer[:1]:
            message = f"{self.place(line)}: '{text}' and what follows is taken for a note, not for data"
            warnings.warn(message, CaseWarning, stacklevel=2)

    def _tidy(self, line: int, cells: list[str], footer: list[tuple[int, str]]) -> list[str] | None:
        """The row at the table's width, or None if it is no data. Text that ends the table joins `footer`."""
        row, width = [trimmed(cell) for cell in cells], self.layout.width
        if not any(row) or is_comment(row, width):
            return None
        first = next(filter(None, row))
        numeric = [row[each.index] for each in self.columns if each.holds != "text" and each.index < len(row)]
        has_data = any(is_value(cell) or (cell and is_gap(cell)) for cell in numeric)
        labelled = footer and not is_value(first) and self.columns[0].holds != "text"
        if is_summary(row) or labelled or not (has_data or first[0].isdigit()):
            footer.append((line, first[:40]))
            del footer[1:]
            return None
        if footer:
            at, text = footer[0]
            hint = f"; if the table starts here, give --header-line {at}" * (
                at < self.layout.first_line + 100
            )
            raise InputError(f"{self.place(at)}: '{text}' stands where numbers are needed{hint}")
        if self._delimiter and (
            any(map(is_value, row[width:])) or (self._delimiter == " " and len(row) < width)
        ):
            hint = (
                "; with decimal commas, set the cells apart by semicolons" if self._delimiter == "," else ""
            )
            raise InputError(
                f"{self.place(line)}: there are {len(row)} cells in a table of {width} columns{hint}"
            )
        return [*row, *[""] * width][:width]


class Table(Tabular):
    """A whole table. A column is asked for by a name that ends in the unit wanted, such as `load_kn`."""

    def __init__(self, file: TableFile) -> None:
        self.name = file.name
        self.lines: list[int] = []
        cells: list[list[str]] = [[] for _ in range(file.layout.width)]
        for block in file.blocks():
            self.lines += block.lines
            for column, part in zip(cells, block.cells, strict=False):
                column += as_text(part)
            if len(self.lines) > MOST_ROWS_AT_ONCE:
                raise InputError(
                    f"{self.name}: there are over {MOST_ROWS_AT_ONCE:,} rows, the limit for a table"
                )
            if len(self.lines) * len(cells) > MOST_CELLS_AT_ONCE:
                raise InputError(
                    f"{self.name}: there are over {MOST_CELLS_AT_ONCE:,} cells, the limit for a table"
                )
        self._file, self._cells, self._block = file, cells, Block(self.lines, cells)

    def __repr__(self) -> str:
        return f"<Table {self.name!r} of {len(self):,} rows and {len(self._file.columns):,} columns>"

    def _columns(self) -> Columns:
        """Under the file's own headings, and so in its units. An empty cell among numbers is NaN."""
        columns: dict[str, Any] = {}
        for column in self._file.columns:
            label = column.label + f" [{column.unit}]" * (column.unit not in column.label)
            if label in columns:
                label += f", column {column.index + 1}"
            if column.holds == "numbers":
                columns[label] = self._file.number_reader(column, gaps=True)(self._block)
            else:
                columns[label] = [trimmed(cell) for cell in self._cells[column.index]]
        return columns

    def __len__(self) -> int:
        return len(self.lines)

    def has(self, name: str) -> bool:
        return bool(self._file.matches(name))

    def place(self, row: int, name: str | None = None) -> str:
        """The file, the line and the column of a row counted from 0, for a message."""
        return self._file.place(self.lines[row], self._file.column(name) if name else None)

    def texts(self, name: str) -> list[str]:
        return [trimmed(cell) for cell in self._cells[self._file.column(name).index]]

    def numbers(self, name: str, *, least: float = -np.inf) -> np.ndarray:
        """The column in the unit that ends `name`, converted if its heading has another. None is missing."""
        return self._numbers(name, least)

    def _numbers(self, name: str, least: float = -np.inf, *, gaps: bool = False) -> np.ndarray:
        column, unit = self._file.column(name), split_heading(name)[1]
        if (scale := find_scale(f"{column.heading} ({column.unit})")) and not find_scale(name):
            raise InputError(
                f"{self.name}: {column.described} has the scale '{scale[0]}'; write the values out in full"
            )
        wanted, given = find_unit(unit), find_unit(column.unit)
        values = self._file.number_reader(column, gaps=gaps)(self._block)
        if wanted is not None and wanted != given:
            if given is None or given.quantity != wanted.quantity:
                found = f"is in '{column.unit}'" if column.unit else "gives no unit"
                raise InputError(
                    f"{self.name}: {column.described} {found}; head it '{name}', with values in that unit"
                )
            values = values * given.size / wanted.size
        if len(faulty := np.flatnonzero(values < least)):
            raise InputError(f"{self.place(faulty[0], name)}: {values[faulty[0]]:g} is less than {least:g}")
        return values


def read_table(
    path: str | Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_line: int | None = None,
) -> Table:
    """Read a table of text, a workbook or a logger's file as it was saved. See docs/records.md.

    The table has ``numbers("load_kn")``, ``texts(name)`` and ``has(name)``. The first also finds "Load (kN)" and
    converts "Load (N)", but refuses a plain "Load". It may have 2 million rows and 100 million cells.

    Args:
        path: The file.
        sheet: The sheet, TDMS group or MATLAB variable, where several have numbers.
        encoding: The code page, such as "cp1250", where it is not found by itself.
        delimiter: One of , ; tab, space or a bar, where the file leaves it open.
        decimal: The decimal sign, where the file leaves it open.
        header_line: The line of the headings, or 0 if there are none.
    """
    return Table(
        TableFile(
            path,
            sheet=sheet,
            encoding=encoding,
            delimiter=delimiter,
            decimal=decimal,
            header_line=header_line,
        )
    )
