"""What the text of a cell is: a number, an instant, a gap or words."""

import re
from collections.abc import Sequence

import numpy as np

Cells = Sequence[str] | np.ndarray  # A binary file gives its numbers as they are.

_GROUPS = "'’\u00a0\u202f\u2009 "
NUMBER = re.compile(
    rf"[+\-−–]?(?:\d{{1,3}}(?:[.,{_GROUPS}]\d{{3}})+(?:[.,]\d*)?|\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][+\-−]?\d+)?"
)
_MONTH = r"[^\W\d]{3,9}"
DATE = rf"\d{{1,4}}[-/.](?:\d\d?|{_MONTH})[-/.]\d{{1,4}}|\d\d?\.? {_MONTH}\.? \d{{4}}|{_MONTH} \d\d?, \d{{4}}"
CLOCK = r"\d{1,3}:\d\d(?::\d\d)?(?:[.,:]\d+)?(?: ?[AaPp][Mm])?(?: ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?"
INSTANT = re.compile(rf"(?P<date>{DATE})?(?:(?:^|,?\s+|[T_])(?P<clock>{CLOCK}))?")
_GAP = re.compile(
    r"[+-]?(?:nan|inf|infinity)|n/?a|n\.a\.|null|none|[-–—]+|\?|#{3,}|#n/[ad]|#nv|#[\w/¡]+[!?]", re.IGNORECASE
)
_PLAIN = str.maketrans({"−": "-", "–": "-", "d": "e", "D": "e", **dict.fromkeys(_GROUPS)})


class Exact(str):
    """A workbook's number, in Python's own spelling, whatever decimal sign the text cells use."""


def as_text(cells: Cells) -> Sequence[str]:
    if not isinstance(cells, np.ndarray):
        return cells
    return ["" if value != value else Exact(str(value).removesuffix(".0")) for value in cells.tolist()]


def trimmed(cell: str) -> str:
    """Without the spaces, and the marks with which spreadsheets force a cell to be text."""
    if isinstance(cell, Exact):
        return cell
    cell = cell.strip().strip("\ufeff\u200b\x1a").strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and is_number(cell[1:]) else cell


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell.removesuffix("%").rstrip()))


def is_instant(cell: str) -> bool:
    return bool(cell and INSTANT.fullmatch(cell))


def is_value(cell: str) -> bool:
    return is_number(cell) or is_instant(cell)


def is_gap(cell: str) -> bool:
    """Whether the cell is empty or says that its value is missing."""
    return not cell or bool(_GAP.fullmatch(cell))


def to_float(cell: str, mark: str) -> float | None:
    """The number, given the decimal sign; None if it is none, or misplaces the other sign."""
    if isinstance(cell, Exact):
        return float(cell)
    if not NUMBER.fullmatch(cell):
        return None
    other = "," if mark == "." else "."
    plain = cell.translate(_PLAIN)
    if other in plain and not re.fullmatch(
        rf"[+-]?[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+(?:[{mark}]\d*)?", plain
    ):
        return None
    return float(plain.replace(other, "").replace(",", ".")) if plain.count(mark) < 2 else None


def as_number(cell: str) -> float | None:
    """The likeliest value of a cell, for telling what a row or a column is. Data are never read by it."""
    value = to_float(cell, "," if "," in cell else ".")
    return to_float(cell, ".") if value is None else value
