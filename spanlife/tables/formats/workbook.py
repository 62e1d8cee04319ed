"""The rows of a workbook: xlsx a piece at a time, and the other kinds whole."""

import datetime
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from spanlife.errors import CaseWarning, InputError
from spanlife.tables.cells import Exact, is_number, trimmed
from spanlife.tables.columns import check_width
from spanlife.tables.formats.libraries import check_size, choose, library, read_apart, refusing
from spanlife.tables.rows import HEAD_CELLS, HEAD_ROWS, Piece, Rows
from spanlife.tables.units import find_unit, split_heading

MOST_SHEET_BYTES = 4e9
MOST_BYTES_HELD = 2e8
MOST_ROWS = 1_048_576
_OLD = "workbook, or it is damaged or has a password; save it as xlsx or CSV"
_XLSX = "xlsx workbook, or it is damaged; save it again as xlsx or CSV"


def xlsx_rows(path: Path, name: str, sheet: str | None) -> Rows:
    """The named sheet, or else the only visible one that holds a table of numbers."""
    with refusing(name, _XLSX), zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
    held = [part for part in parts if "/media/" not in part.filename and "/worksheets/" not in part.filename]
    check_size(name, sum(part.file_size for part in parts), MOST_SHEET_BYTES, "a workbook, unpacked")
    check_size(name, sum(part.file_size for part in held), MOST_BYTES_HELD, "a workbook's texts and styles")
    with _opened(path, name) as book:
        pages = {page.title: page for page in book.worksheets}
        visible = (title for title, page in pages.items() if page.sheet_state == "visible")
        title = choose(
            name, "sheet", sheet, pages, (each for each in visible if _holds_numbers(_rows(pages[each])))
        )

    def rows() -> Iterator[list[str]]:
        with _opened(path, name) as book:
            yield from _rows(book[title])

    return _in_pieces(f"{name}, sheet '{title}'", rows)


def other_workbook_rows(path: Path, name: str, sheet: str | None) -> Rows:
    """The same for xls, xlsb and ods."""
    library("python_calamine", name, "save it as xlsx or CSV; this kind of workbook")
    check_size(name, path.stat().st_size, MOST_BYTES_HELD, "a workbook other than xlsx")
    pages = read_apart("workbook", path, name, _OLD)

    def rows(title: str) -> Iterator[list[str]]:
        return ([_text(value) for value in row] for row in pages[title][1])

    title = choose(
        name, "sheet", sheet, pages, (each for each in pages if pages[each][0] and _holds_numbers(rows(each)))
    )
    units = (
        split_heading(cell)[1] or cell
        for row in islice(rows(title), 20)
        for cell in row
        if not is_number(cell)
    )
    if find_unit("%") in map(find_unit, units):
        message = (
            "formats are not read in this kind of workbook, so a cell shown as 5 % is 0.05; save it as xlsx"
        )
        warnings.warn(f"{name}: {message}", CaseWarning, stacklevel=2)
    return _in_pieces(f"{name}, sheet '{title}'", lambda: rows(title))


def _in_pieces(name: str, rows: Callable[[], Iterator[list[str]]]) -> Rows:
    def pieces() -> Iterator[Piece]:
        piece: list[list[str]] = []
        first, size = 1, 0
        for line, row in enumerate(rows(), 1):
            if line > MOST_ROWS:
                raise InputError(f"{name}: there are over {MOST_ROWS:,} rows, more than a sheet can hold")
            check_width(name, len(row))
            piece.append(row)
            size += len(row)
            if len(piece) == 2 * HEAD_ROWS or size > HEAD_CELLS:
                yield Piece(range(first, line + 1), piece)
                piece, first, size = [], line + 1, 0
        yield Piece(range(first, first + len(piece)), piece)

    return Rows(name, "", pieces)


@contextmanager
def _opened(path: Path, name: str) -> Iterator[Any]:
    import openpyxl

    with path.open("rb") as file, refusing(name, _XLSX):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles, which are not read.
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        yield book


def _holds_numbers(rows: Iterable[list[str]]) -> bool:
    numeric = (row for row in islice(rows, HEAD_ROWS) if any(is_number(trimmed(cell)) for cell in row))
    return len(list(islice(numeric, 2))) == 2


def _rows(page: Any) -> Iterator[list[str]]:
    page.reset_dimensions()  # Some programs state too few rows.
    return ([_shown(cell) for cell in row] for row in page.iter_rows())


def _shown(cell: Any) -> str:
    text = _text(cell.value)
    if isinstance(text, Exact) and cell.number_format.endswith("%") and "\\%" not in cell.number_format:
        return f"{100 * cell.value:.14e}%"
    return text


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(str(value).removesuffix(".0"))
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return "" if value is None else str(value)
