"""The time of a record's rows, and the warnings of a clock that runs backwards or jumps."""

import math
import re
import warnings
from collections.abc import Sequence

import numpy as np

from spanlife.errors import CaseWarning, InputError
from spanlife.tables.cells import Cells, as_text, trimmed
from spanlife.tables.columns import Column
from spanlife.tables.decimals import BadCell
from spanlife.tables.instants import Clock, UnclearDate
from spanlife.tables.table import Block, TableFile
from spanlife.tables.units import find_scale, find_unit, folded

_JUMP_STEPS = 10


class Timer:
    """The time of each row, through one file after another.

    It comes from a stated step, a column of numbers, one of timestamps, or a date beside a time of day.
    `restarted` says that the latest rows opened a file whose clock does not follow on from the one before.
    """

    def __init__(self) -> None:
        self._clock, self._warned = Clock(), set[str]()
        self._latest, self._usual = math.nan, 0.0
        self._shift = self._start = 0.0
        self.restarted = False

    def open(self, table: TableFile, columns: list[Column], step: float | None) -> None:
        self._table, self._step, self._rows = table, step, 0
        self._stamps = stamp_columns(table, columns)
        self._numeric = next(
            (column for column in columns if column.holds == "numbers" and not find_scale(column.heading)),
            None,
        )
        self._read = table.number_reader(self._numeric) if self._numeric else None
        if columns and not (self._numeric or self._stamps or step):
            message = f"{table.name}: {columns[0].described} holds no times that can be read"
            warnings.warn(f"{message}. The cycles do not depend on it", CaseWarning, stacklevel=2)

    def read(self, block: Block) -> np.ndarray | None:
        """Seconds from the start of the first file."""
        if (time := self._own_time(block)) is None:
            return None
        if not np.all(np.abs(time) < 1e100):
            raise InputError(f"{self._table.place(block.lines[int(np.abs(time).argmax())])}: this is no time")
        self.restarted = False
        if not self._rows:
            self._join(float(time[0]))
        self._rows += len(time)
        time = time + self._shift
        self._check_steps(block, np.diff(time, prepend=self._latest))
        self._latest = time[-1]
        return time

    def _own_time(self, block: Block) -> np.ndarray | None:
        if self._step:
            return self._step * np.arange(self._rows, self._rows + len(block.lines))
        if not (self._numeric and self._read):
            return self._stamped(block)
        unit = find_unit(self._numeric.unit)
        time = self._read(block).clip(-1e200, 1e200)
        # A spreadsheet that loses a date's format shows it as days since 1900.
        serial = re.search("date|datum|stamp", folded(self._numeric.heading)) and 3e4 < time[0] < 8e4
        return time * (unit.size if unit else 86400.0 if serial else 1.0)

    def _join(self, start: float) -> None:
        """A file whose clock starts again follows the one before by one step."""
        early = self._latest - (start + self._shift)
        again = abs(start - self._start) <= _JUMP_STEPS * self._usual
        if math.isnan(early):
            self._shift = -start
        elif early > self._usual / 2 or (early >= 0 and start == self._start):
            fault = f"{self._table.name}: it starts {early:.6g} s before the file ahead of it ends"
            if self._clock.dated and not (self._step or self._numeric):
                raise InputError(f"{fault}, so cycles would count twice; leave out one of them")
            if not again:
                warnings.warn(f"{fault}; the files count in the order of their names", CaseWarning, 2)
            self._shift += early + self._usual
            self.restarted = True
        self._start = start

    def _check_steps(self, block: Block, steps: np.ndarray) -> None:
        """Only a steady clock shows that samples are missing: a list of peaks has no usual step."""
        usual = np.sort(steps)[(len(steps) - 1) // 2]
        self._usual = usual if usual > 0 else self._usual
        steady = usual > 0 and np.mean(np.abs(steps - usual) < usual / 10) > 0.8
        faults = {
            "the time runs backwards; rows count in the file's order": steps < 0,
            "the time jumps; any cycles in the gap are lost": steady & (steps > _JUMP_STEPS * usual),
        }
        for fault, rows in faults.items():
            if rows.any() and fault not in self._warned:
                self._warned.add(fault)
                warnings.warn(
                    f"{self._table.place(block.lines[int(rows.argmax())])}: {fault}", CaseWarning, 2
                )

    def _stamped(self, block: Block) -> np.ndarray | None:
        if not self._stamps:
            return None
        try:
            return self._clock.read(_stamps([block.cells[column.index] for column in self._stamps]))
        except BadCell as error:
            message = f"{self._table.place(block.lines[error.index], self._stamps[0])}: {error}"
            if not isinstance(error, UnclearDate):
                raise InputError(message) from None
            warnings.warn(f"{message}. The cycles do not depend on it", CaseWarning, stacklevel=2)
            self._stamps = []
            return None


def stamp_columns(table: TableFile, columns: list[Column]) -> list[Column]:
    """The column of timestamps, or that of the date and that of the time of day."""
    stamps = [column for column in columns if column.holds == "instants"][:2]
    if len(stamps) < 2:
        return stamps
    last = {column: "".join(table.layout.first_cells(column)[-1:]) for column in stamps}
    date, clock = sorted(stamps, key=lambda column: (":" in last[column][:3], ":" in last[column]))
    is_date = ":" not in last[date].removesuffix(" 00:00:00")
    return (
        [date, clock] if is_date and ":" in last[clock][:3] else [date if ":" in last[clock][:3] else clock]
    )


def first_stamp(table: TableFile) -> str:
    """Empty if the table has no timestamps."""
    cells = [table.layout.first_cells(column)[:1] or [""] for column in stamp_columns(table, table.columns)]
    return "".join(_stamps(cells))


def _stamps(columns: Sequence[Cells]) -> list[str]:
    parts = (map(trimmed, as_text(cells)) for cells in columns)
    return [" ".join(row).replace(" 00:00:00 ", " ") for row in zip(*parts, strict=True)]
