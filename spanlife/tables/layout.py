"""Where the table is among a file's rows: its first row of data, and what each column holds."""

import re
import warnings
from itertools import pairwise, takewhile

from spanlife.errors import CaseWarning, InputError
from spanlife.tables.cells import Exact, as_number, is_gap, is_instant, is_number, is_value, trimmed
from spanlife.tables.columns import Layout, check_width, make_column, names_time
from spanlife.tables.headings import Head, find_headings, labels_a_row
from spanlife.tables.loggers import stated_headings
from spanlife.tables.rows import HEAD_CELLS, HEAD_ROWS, Rows
from spanlife.tables.units import folded

_SUMMARY = re.compile(
    r"(?:grand |sub)?totals?|sum|summe|gesamt|soma|suma|somme|mean|average|avg|min(?:imum)?|max(?:imum)?|σ|∑"
)
_DAMAGED = re.compile(r"[-+(<>~]?[\d.,]+[-)\w]?")


def is_comment(row: list[str], width: int) -> bool:
    """A row such as "#1;20" that fills the table is data, and "#N/A" is a gap."""
    if not row[0].startswith(("#", "//", "% ")) or is_gap(row[0]):
        return False
    return len(row) != width or width == 1 or not re.match(r"#\w", row[0]) or not any(map(is_value, row))


def is_summary(row: list[str]) -> bool:
    return bool(_SUMMARY.fullmatch(folded(next(filter(None, row))).rstrip(":. ")))


def head_of(rows: Rows, most: int = HEAD_ROWS) -> Head:
    """The first rows that hold anything, each with its line."""
    head: Head = []
    size = 0
    for piece in rows.pieces():
        for line, cells in zip(piece.lines, piece.rows, strict=True):
            row = [trimmed(cell) for cell in cells]
            if any(row) and not re.fullmatch(r"sep=.?|[-=_*+:]{4,}", "".join(row), re.IGNORECASE):
                check_width(rows.place(line), len(row))
                head.append((line, row))
                size += len(row) + sum(map(len, row)) // 20
            if len(head) == most or size > HEAD_CELLS:
                return head
    return head


def find_layout(rows: Rows, header_line: int | None = None) -> Layout:
    """`header_line` is the line of the headings, or 0 for none, where the user gives it."""
    head = head_of(rows)
    if header_line and header_line not in dict(head):
        raise InputError(f"{rows.place(header_line)}: there are no headings here, as --header-line says")
    stated = stated_headings(rows, head) if head and header_line is None else None
    skipped = stated[1] if stated else sum(line <= (header_line or 0) for line, _ in head)
    body = _body([row for _, row in head[skipped:]])
    if not body:
        raise InputError(f"{rows.name}: " + ("there are no numbers in it" if head else "the file is empty"))
    holds = [
        what_it_holds([row[index] for row in body if index < len(row)])
        for index in range(max(map(len, body)))
    ]
    numeric = [index for index, kind in enumerate(holds) if kind in ("numbers", "instants")]
    if stated:
        headings, start = stated
    else:
        start = skipped + _first_data_row([row for _, row in head[skipped:]], numeric, body)
        headings = find_headings(rows, head[:start], numeric, len(holds), header_line)
    width = max((index + 1 for index, text in enumerate(headings.names) if text), default=0)
    if rows.delimiter != "," or not width:
        width = max([width, *(index + 1 for index, kind in enumerate(holds) if kind)])
    names, units, holds = ([*part, *[""] * width][:width] for part in (headings.names, headings.units, holds))
    steps = [*headings.steps, *[None] * width]
    columns = [
        make_column(rows.name, index, names[index], units[index], holds[index] or "numbers", steps[index])
        for index in range(width)
        if names[index] or holds[index]
    ]
    sample = [row for _, row in head[start:] if any(map(is_value, row)) and not is_comment(row, width)]
    if not columns or not sample:
        raise InputError(f"{rows.name}: there are no numbers in it")
    if header_line is None and not any(names[1:] or names):
        _check_first_row(rows, head[start][0], sample, numeric)
    return Layout(columns, width, head[start][0], headings.rest, sample, headings.decimal)


def _body(head: list[list[str]]) -> list[list[str]]:
    """Rows that are surely data: the later half of those with values, less any settings that reach so far."""
    valued = [at for at, row in enumerate(head) if any(map(is_value, row)) and not is_comment(row, len(row))]
    valued = [at for at in valued if not is_summary(head[at])] or valued
    half = valued[len(valued) // 2 :]
    breaks = [
        index + 1 for index, (a, b) in enumerate(pairwise(half)) if names_time(head[b - 1][0]) and b > a + 1
    ]
    last = half[breaks[-1] :] if breaks else half
    return [head[at] for at in last]


def what_it_holds(cells: list[str]) -> str:
    filled = [cell for cell in cells if not is_gap(cell)]
    if not filled:
        return ""
    if 2 * sum(map(is_number, filled)) >= len(filled):
        return "numbers"
    return "instants" if 2 * sum(map(is_instant, filled)) >= len(filled) else "text"


def _rises(cells: list[str]) -> bool:
    values = [value for value in map(as_number, cells) if value is not None]
    return len(values) > 1 and all(a < b for a, b in pairwise(values))


def _first_data_row(head: list[list[str]], numeric: list[int], body: list[list[str]]) -> int:
    """The first row that is full of values, or an earlier one that joins it and might be data gone wrong."""
    width = len(body[-1])
    clocked = len(numeric) > 1 and (is_instant(body[-1][0]) or _rises([row[0] for row in body]))

    def cells(row: list[str]) -> list[str]:
        return [row[index] if index < len(row) else "" for index in numeric]

    # The last row of nothing but words, before any row that starts as the data do.
    top = takewhile(lambda row: not (is_value(row[0]) and all(cells(row))), head)
    wordy = [all(cell and not (is_value(cell) or is_gap(cell)) for cell in cells(row)) for row in top]
    headed = max((index for index, found in enumerate(wordy) if found), default=0)

    def is_setting(index: int) -> bool:
        """A word in the place of the time labels a row of settings, if it is a known one or headings follow."""
        label = head[index][0]
        worded = clocked and re.match(r"[^\W\d]", label) and not (is_gap(label) or is_value(label))
        return bool(worded) and (index < headed or labels_a_row(label))

    def score(index: int) -> int:
        row = head[index]
        if is_comment(row, width) or is_setting(index) or (not is_value(row[0]) and names_time(row[0])):
            return 0
        return sum(map(is_value, cells(row)))

    def might_be_data(index: int) -> bool:
        row, values = head[index], [folded(cell) for cell in cells(head[index])]
        if names_time(row[0]) or is_setting(index) or not any(values) or set(row) <= {"", "-"}:
            return False
        # In a single column nothing else tells a damaged first value, such as "about 2.5", from a heading.
        worded = len(row) == 1 and index > 0 and re.search(r"\s[-+]?\d+[.,]\d+$", row[0])
        return bool(score(index) or worded) or all(
            is_gap(cell) or _DAMAGED.fullmatch(cell) for cell in values
        )

    scores = [score(index) for index in range(len(head))]
    start = scores.index(max(scores))
    for index in reversed(range(start)):
        if might_be_data(index) and not is_comment(head[index], width):
            start = index
        elif not is_comment(head[index], width) and any(cells(head[index])[1:] or cells(head[index])):
            break
    return start


def _check_first_row(rows: Rows, line: int, sample: list[list[str]], numeric: list[int]) -> None:
    """Gauges may be known by their numbers, and pandas heads its columns 0, 1, 2. Such a row is no sample."""
    columns = [[row[index] if index < len(row) else "" for row in sample] for index in numeric]
    whole = [column for column in columns if re.fullmatch(r"\d{1,9}", column[0])]
    labels = [int(column[0]) for column in whole]
    unnumbered = [column[0] for column in columns if not re.fullmatch(r"\d{1,9}", column[0])]
    if not whole or len(sample) < 3 or len(set(labels)) < len(labels) or any(map(is_value, unnumbered)):
        return
    in_order = len(labels) > 1 and all(b == a + 1 for a, b in pairwise(labels))
    clock = columns[0]
    off_the_clock = len(columns) > 1 and len(clock) > 3 and _rises(clock[1:]) and not _rises(clock)
    on_the_clock = len(columns) > 1 and _rises(clock)
    worded = any(cell and not is_gap(cell) for cell in unnumbered)
    sure = off_the_clock or worded or (bool(unnumbered) and labels[0] <= 1 and not clock[0])
    doubtful = False
    for column in whole:
        rest = [value for value in map(as_number, column[1:]) if value is not None] or [0.0]
        fractions = all(re.search(r"[.,]\d", cell) or is_gap(cell) for cell in column[1:])
        # A program that writes 20.0 or 1.50 would not write a bare 0.
        padded = any(re.search(r"[.,]\d*0$", cell) and not isinstance(cell, Exact) for cell in column[1:])
        beyond = max(min(rest) - int(column[0]), int(column[0]) - max(rest), 0)
        far = len(rest) > 4 and beyond > (max(rest) - min(rest)) / 2 and not _rises(column)
        if fractions and not _rises(column):
            odd = far or (padded and (beyond > 0 or len(labels) > 1))
            sure = sure or (in_order and odd if on_the_clock else in_order or odd)
            doubtful = doubtful or padded or len(rest) > 4
        elif len(labels) > 1:
            sure = sure or (in_order and (far or (len(labels) > 2 and not on_the_clock)))
            doubtful = doubtful or far or (in_order and (len(labels) > 2 or not on_the_clock))
    text = f"{rows.place(line)}: '{' '.join(sample[0])[:60]}' could be headings or the first sample"
    if sure:
        raise InputError(f"{text}; give --header-line {line} for headings, or --header-line 0 for a sample")
    if doubtful:
        message = f"{text}, and is taken for a sample; otherwise give --header-line {line}"
        warnings.warn(message, CaseWarning, stacklevel=2)
