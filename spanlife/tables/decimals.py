"""Numbers from cells, with the decimal sign that the file itself proves."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from spanlife.tables.cells import Cells, Exact, is_gap, to_float, trimmed
from spanlife.tables.units import find_unit

_EITHER = re.compile(r"[+\-−]?[1-9]\d{0,2}([.,])\d{3}")
_SIGNS = {".": "point", ",": "comma"}


class BadCell(ValueError):
    """What is wrong with the cell at `index` of those given."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


def proven_mark(cells: Iterable[str]) -> str | None:
    """The decimal sign of the first cell that can be read with only one of the two."""
    for cell in cells:
        if ("." in cell or "," in cell) and not isinstance(cell, Exact):
            text = trimmed(cell).removesuffix("%").rstrip()
            readable = [mark for mark in _SIGNS if to_float(text, mark) is not None]
            if len(readable) == 1:
                return readable[0]
    return None


class NumberReader:
    """Reads one column. 1,234 and 1.234 each have two meanings; other cells must tell which.

    `mark` is the decimal sign, if the user gave it, and `neighbours` the one that other columns prove.
    """

    def __init__(self, delimiter: str, unit: str, mark: str | None, neighbours: str | None) -> None:
        self._delimiter, self._mark, self._neighbours = delimiter, mark, neighbours
        self._percent = find_unit(unit) == find_unit("%")

    def read(self, cells: Cells, *, gaps: bool = False) -> np.ndarray:
        """With `gaps`, a missing value is NaN."""
        if isinstance(cells, np.ndarray):
            if len(faulty := np.flatnonzero(np.isinf(cells) if gaps else ~np.isfinite(cells))):
                raise BadCell(int(faulty[0]), f"'{cells[faulty[0]]}' stands where a number is needed")
            return cells
        text = "\n".join(cells)
        if self._mark is None and ("." in text or "," in text):
            self._mark = proven_mark(cells) or self._likely_mark(cells)
        if "_" not in text and (self._mark != "," or "." not in text):
            try:
                plain = text.replace(",", ".").split("\n") if self._mark == "," else cells
                values = np.fromiter(map(float, plain), float)
                if len(values) == len(cells) and np.isfinite(values).all():
                    return values
            except ValueError:
                pass
        return np.array([self._one(index, trimmed(cell), gaps) for index, cell in enumerate(cells)], float)

    def _one(self, index: int, cell: str, gaps: bool) -> float:
        if is_gap(cell):
            if gaps and "inf" not in cell.lower():
                return np.nan
            raise BadCell(index, f"'{cell}' stands where a number is needed" if cell else "the cell is empty")
        text = cell[:-1].rstrip() if self._percent and cell.endswith("%") else cell
        value = to_float(text, self._mark or ".")
        if value is not None and np.isfinite(value):
            return value
        if value is None and any(to_float(text, mark) is not None for mark in _SIGNS):
            raise BadCell(index, f"'{cell}' is not a number with a decimal {_SIGNS[self._mark or '.']}")
        raise BadCell(index, f"'{cell[:40]}' is not a number")

    def _likely_mark(self, cells: Sequence[str]) -> str | None:
        texts = [cell if isinstance(cell, Exact) else trimmed(cell) for cell in cells]
        either = [
            (at, _EITHER.fullmatch(text)) for at, text in enumerate(texts) if not isinstance(text, Exact)
        ]
        found = [(at, match[1]) for at, match in either if match]
        if not found:
            return None
        index, sign = found[0]
        other = "," if sign == "." else "."
        # 950 beside 1.200 looks like thousands; a logger that writes 1.200 also writes 950.000.
        mixed = any(re.fullmatch(r"[+\-−]?[1-9]\d{0,2}", text) for text in texts)
        usual = {",": ".", ";": ","}.get(self._delimiter)
        if all(each == sign for _, each in found):
            if sign == self._neighbours or (sign == usual and self._neighbours is None):
                return sign
            if self._neighbours == other and mixed:
                return other
            if sign == "." and usual is None and self._neighbours is None and not mixed:
                return sign
        raise BadCell(
            index,
            f"the {_SIGNS[sign]} in '{texts[index]}' could be a decimal sign or mark the thousands; "
            "save the numbers without thousands marks and with one more decimal, or give --decimal",
        )
