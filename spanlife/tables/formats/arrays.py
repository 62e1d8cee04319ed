"""A table whose columns are named arrays, as binary files hold them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from spanlife.errors import InputError
from spanlife.tables.cells import Cells, as_text
from spanlife.tables.columns import Layout, check_width, make_column, names_time
from spanlife.tables.layout import what_it_holds
from spanlife.tables.rows import HEAD_CELLS, HEAD_ROWS


@dataclass(frozen=True)
class Series:
    """A column's name, and the unit and the seconds between samples where the file states them."""

    heading: str
    unit: str = ""
    step: float | None = None


@dataclass(frozen=True)
class Arrays:
    """`pieces(rows)` gives all the series, at most so many rows at a time. `remarks` is the file's other text."""

    name: str
    series: list[Series]
    pieces: Callable[[int], Iterator[Sequence[np.ndarray]]]
    remarks: str = ""
    left_out: dict[str, str] = field(default_factory=dict)

    def place(self, line: int) -> str:
        return f"{self.name}, sample {line}"

    def blocks(self, most_rows: int = 100_000) -> Iterator[tuple[range, list[Cells]]]:
        done = 0
        for piece in self.pieces(min(most_rows, HEAD_CELLS // len(self.series))):
            if count := max(map(len, piece)):
                yield range(done + 1, done + count + 1), [_cells(array, count) for array in piece]
            done += count

    def layout(self) -> Layout:
        check_width(self.name, len(self.series))
        first = next(self.blocks(HEAD_ROWS), None) if self.series else None
        if first is None:
            raise InputError(f"{self.name}: there are no numbers in it")
        texts = [list(as_text(cells)) for cells in first[1]]
        holds = [
            "numbers" if isinstance(cells, np.ndarray) else what_it_holds(list(cells)) or "text"
            for cells in first[1]
        ]
        # A step is often a default that nobody set, so a column of times comes first.
        timed = "instants" in holds or any(is_clock(each.heading) for each in self.series)
        columns = [
            make_column(self.name, index, each.heading, each.unit, holds[index], None if timed else each.step)
            for index, each in enumerate(self.series)
        ]
        sample = [list(row) for row in zip(*texts, strict=True)]
        return Layout(columns, len(columns), 1, self.remarks, sample, left_out=self.left_out)


def is_clock(heading: str) -> bool:
    """Among arrays, "data" is no date."""
    return names_time(heading) and not heading.lower().startswith("data")


def positive(value: Any) -> float | None:
    """A setting as a number, if it is a positive one."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        return None
    return number if 1e-12 < number < math.inf else None


def _cells(array: np.ndarray, count: int) -> Cells:
    """Numbers as floats, and all else as text. A series that ends early has gaps."""
    if array.dtype.kind == "m":
        array = array / np.timedelta64(1, "s")
    if array.dtype.kind in "fiu":
        with np.errstate(invalid="ignore", over="ignore"):
            return np.concatenate([array.astype(float), np.full(count - len(array), np.nan)])
    if array.dtype.kind == "M":
        array = np.where(np.isnat(array), "", np.datetime_as_string(array))
    return ["" if value is None else str(value) for value in array.tolist()] + [""] * (count - len(array))
