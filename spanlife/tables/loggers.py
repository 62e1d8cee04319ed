"""The text files of loggers that say on their first line what they are: Campbell TOA5, LabVIEW and catman."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, takewhile

from spanlife.errors import CaseWarning, InputError
from spanlife.tables.cells import as_number, is_gap, is_value, trimmed
from spanlife.tables.headings import Head, Headings
from spanlife.tables.rows import Piece, Rows
from spanlife.tables.units import find_unit, folded, key_of, logged_unit


def is_labview(first_row: list[str]) -> bool:
    return key_of("".join(first_row)) == "labviewmeasurement"


def stated_headings(rows: Rows, head: Head) -> tuple[Headings, int] | None:
    """The headings and the index in `head` of the first row of data, if the file is a known logger's."""
    first = head[0][1]
    if folded(first[0]) == "toa5" and len(head) > 2:
        return _campbell(rows, head)
    if is_labview(first):
        return _labview(rows, head)
    if folded(first[0]).startswith("hbm_catman_datafile"):
        return _catman(head)
    return None


def _is_data(row: list[str]) -> bool:
    return any(map(is_value, row)) and all(is_value(cell) or is_gap(cell) for cell in row)


def _campbell(rows: Rows, head: Head) -> tuple[Headings, int]:
    """The station, the names, the units, and how each value was processed. The last two may be blank."""
    start = next((at for at in range(2, min(4, len(head))) if any(map(is_value, head[at][1]))), 4)
    names, units, processing = [*(row for _, row in head[1:start]), [], []][:3]
    summed = [
        name for name, how in zip(names, processing, strict=False) if how in ("Avg", "Max", "Min", "Std")
    ]
    if summed:
        warnings.warn(
            f"{rows.name}: {', '.join(summed)} sum up intervals, so the cycles within them are lost",
            CaseWarning,
            stacklevel=2,
        )
    return Headings(names, units, ""), start


def _labview(rows: Rows, head: Head) -> tuple[Headings, int]:
    """Each setting is a tag with a value over each channel. The headings start with X_Value."""
    at = next((at for at, (_, row) in enumerate(head) if key_of(row[0]) == "xvalue"), None)
    if at is None:
        raise InputError(f"{rows.name}: this LabVIEW file has no line of headings that starts with X_Value")
    tags = {key_of(row[0]): ["", *row[1:]] for _, row in head[:at]}
    names = list(takewhile(lambda name: key_of(name) != "comment", head[at][1]))
    timed = all(folded(cell) in ("", "time") for cell in tags.get("xdimension", []))
    units = [*map(logged_unit, tags.get("yunitlabel", [])), *[""] * len(names)]
    for index, name in enumerate(names):
        if key_of(name) == "xvalue":
            units[index] = "s" if timed else "x axis"
            if not any(row[index : index + 1] != [""] for _, row in head[at + 1 : at + 2]):
                names[index] = units[index] = ""
    steps = [as_number(cell) if timed else None for cell in tags.get("deltax", [])]
    if any(key_of(name) == "xvalue" for name in names):
        steps = steps if len({*steps} - {None}) > 1 else []  # Delta_X is rounded, so the column is better.
    decimal = "".join(tags.get("decimalseparator", []))
    return Headings(names, units, "", steps, decimal if decimal in (".", ",") else None), at + 1


def without_segment_headers(rows: Rows) -> Rows:
    """LabVIEW may repeat the settings before each segment. They must name the same channels and units."""

    def pieces() -> Iterator[Piece]:
        first: dict[str, list[str]] = {}
        opened = 0
        for piece in rows.pieces():
            if piece.columns and not opened and "channels" not in "".join(piece.columns[0]).lower():
                yield piece
                continue
            lines, kept = [], []
            for line, row in zip(piece.lines, piece.rows, strict=True):
                tag = key_of(row[0]) if row and row[0].strip()[:1].isalpha() else ""
                if tag == "channels" and "xvalue" in first:
                    opened = line
                if tag in ("xvalue", "yunitlabel"):
                    cells = list(filter(None, map(trimmed, row)))
                    if (first.get(tag) if opened else first.setdefault(tag, cells)) != cells:
                        raise InputError(
                            f"{rows.place(line)}: this segment has other channels or units than the first; "
                            "save it as a file of its own"
                        )
                if not opened:
                    lines.append(line)
                    kept.append(row)
                elif tag == "xvalue":
                    opened = 0
                elif _is_data([trimmed(cell) for cell in row]):
                    raise InputError(f"{rows.place(opened)}: this segment has no line of headings")
            yield Piece(lines, kept)

    return replace(rows, pieces=pieces)


def _catman(head: Head) -> tuple[Headings, int] | None:
    """After MAXLINES come the names, the units and many rows of settings. A blank line ends them."""
    last = next((at for at, (_, row) in enumerate(head) if key_of(row[0]).startswith("maxlines")), len(head))
    width = sum(map(bool, head[-1][1]))
    at = next(
        (at for at in range(last + 1, len(head)) if sum(map(bool, head[at][1])) >= min(width, 2)), len(head)
    )
    spacing = [after[0] - before[0] for before, after in pairwise(head)]
    data = [index for index in range(at + 2, min(at + 100, len(head))) if _is_data(head[index][1])]
    if not data:
        return None
    parted = [index for index in data if spacing[index - 1] > spacing[at]]
    # A blank line among the samples is not the end of the settings.
    start = parted[0] if parted and data.index(parted[0]) < 3 else data[0]
    steps = next(([*map(_step, row)] for _, row in head[at:start] if any(map(_step, row))), [])
    rest = "\n".join(" ".join(row) for _, row in head[at + 2 : start])
    return Headings(head[at][1], head[at + 1][1], rest, steps), start


def _step(cell: str) -> float | None:
    match = re.fullmatch(r"dt ?= ?([\d.,]+) ?(\w+)", cell, re.IGNORECASE)
    value, unit = (as_number(match[1]), find_unit(match[2])) if match else (None, None)
    return value * unit.size if value and unit and unit.quantity == "time" else None
