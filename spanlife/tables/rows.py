"""The rows of a text file or a workbook, as cells of text, a piece at a time."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, repeat
from pathlib import Path

from fem.errors import ModelError
from fem.text import open_text
from spanlife.errors import InputError
from spanlife.tables.cells import is_number, trimmed
from spanlife.tables.dialect import DELIMITERS, ONE_COLUMN, find_delimiter, words

PIECE_CELLS = 60_000
HEAD_ROWS = 2000
HEAD_CELLS = 500_000
LONGEST_LINE = 1_000_000


@dataclass(frozen=True)
class Piece:
    """Some rows and the number of each one's line. Where all are equally long there are `columns` too,
    which are much quicker to make and to read."""

    lines: Sequence[int]
    rows: Iterable[list[str]]
    columns: list[list[str]] | None = None


@dataclass(frozen=True)
class Rows:
    """`pieces()` starts again from the top. `delimiter` is empty for a workbook."""

    name: str
    delimiter: str
    pieces: Callable[[], Iterator[Piece]]

    def place(self, line: int) -> str:
        return f"{self.name}, {'line' if self.delimiter else 'row'} {line}"


def text_rows(
    path: Path, name: str, *, encoding: str | None, delimiter: str | None, decimal: str | None
) -> Rows:
    """`name` is the file's in messages."""
    if delimiter is not None and delimiter.lower() not in DELIMITERS:
        raise InputError(f"the delimiter {delimiter!r} is none of , ; | tab space")

    def lines() -> Iterator[str]:
        return chain.from_iterable(_stretches(path, name, encoding))

    head = _taken(filter(str.strip, lines()), HEAD_ROWS, 4 * HEAD_CELLS)
    separator = DELIMITERS[delimiter.lower()] if delimiter else find_delimiter(name, head, decimal)
    size = max(HEAD_ROWS, PIECE_CELLS // (head[-1].count(separator) + 1 if head else 1))
    return Rows(name, separator, lambda: _pieces(name, lines(), separator, size))


def _stretches(path: Path, name: str, encoding: str | None) -> Iterator[list[str]]:
    try:
        with open_text(path, encoding) as file:
            while text := file.read(LONGEST_LINE):
                text += (rest := file.readline(LONGEST_LINE))
                if len(rest) == LONGEST_LINE:
                    raise InputError(
                        f"{name}: a line has over a million characters; put one sample on a line"
                    )
                yield text.removesuffix("\n").replace("\ufeff", "").split("\n")
    except ModelError as error:
        raise InputError(str(error).replace(str(path), name)) from None


def _taken(lines: Iterator[str], count: int, characters: int) -> list[str]:
    """So many lines, or fewer if they are long."""
    block: list[str] = []
    while (
        len(block) < count and characters > 0 and (some := list(islice(lines, min(50, count - len(block)))))
    ):
        block += some
        characters -= sum(map(len, some))
    return block


def _pieces(name: str, lines: Iterator[str], separator: str, size: int) -> Iterator[Piece]:
    done = 0
    while block := _taken(lines, size, 20 * HEAD_CELLS):
        numbers: Sequence[int] = range(done + 1, done + len(block) + 1)
        done += len(block)
        text = separator.join(block)
        if separator == " " and (not text.isascii() or re.search(r'[":(\[]', text)):
            yield Piece(numbers, map(words, block))
        elif '"' not in text:
            gap = None if separator == " " else separator
            widths = set(map(len, map(str.split, block, repeat(gap))))
            cells, width = text.split(gap), max(widths)
            columns = [cells[index::width] for index in range(width)] if len(widths) == 1 else None
            yield Piece(numbers, map(str.split, block, repeat(gap)), columns)
        else:
            numbers, rows, used = _quoted(name, chain(block, lines), separator, numbers)
            done += used - len(block)
            even = len(set(map(len, rows))) == 1
            yield Piece(
                numbers, rows, [[row[at] for row in rows] for at in range(len(rows[0]))] if even else None
            )


def _quoted(
    name: str, lines: Iterable[str], separator: str, numbers: Sequence[int]
) -> tuple[list[int], list[list[str]], int]:
    """The rows that start on these lines, and how many lines they took: a cell may hold line ends."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    starts, rows = [], []
    while reader.line_num < len(numbers):
        starts.append(numbers[reader.line_num])
        unclosed = InputError(f"{name}, line {starts[-1]}: a quotation mark opens here and is not closed")
        try:
            rows.append(next(reader))
        except csv.Error:
            raise unclosed from None
        if rows[-1] == [""] and separator == ONE_COLUMN:
            rows[-1] = ["NaN"]  # A pair of quotes is how a missing value is told from a blank line.
        if reader.line_num + numbers[0] - 1 > starts[-1] or "\n" in "".join(rows[-1][-1:]):
            swallowed = (line for cell in rows[-1] for line in cell.split("\n")[1:])
            if any(is_number(trimmed(line.split(separator)[-1])) for line in swallowed):
                raise unclosed
    return starts, rows, reader.line_num
