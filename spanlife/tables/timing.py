"""The time of a record's rows, and the warnings of a clock that runs backwards or jumps."""

import math
import re
import warnings

import numpy as np

from spanlife.errors import CaseWarning, InputError
from spanlife.tables.cells import trimmed
from spanlife.tables.decimals import BadCell
from spanlife.tables.instants import Clock, UnclearDate
from spanlife.tables.layout import Column
from spanlife.tables.table import Block, TableFile
from spanlife.tables.units import find_unit, folded

_JUMP_STEPS = 10


class Timer:
    """The time of each row, from a column of numbers, one of timestamps, or a date beside a time of day."""

    def __init__(self, table: TableFile, columns: list[Column]) -> None:
        self._table, self._clock = table, Clock()
        self._stamps = [column for column in columns if column.holds == "instants"][:2]
        sample = table.layout.sample[-1]
        if len(self._stamps) == 2:
            self._stamps.sort(key=lambda column: ":" in "".join(sample[column.index : column.index + 1]))
            first, second = ("".join(sample[each.index : each.index + 1]) for each in self._stamps)
            self._stamps = self._stamps if ":" not in first and second[:3].count(":") else self._stamps[1:]
        self._numeric = next((column for column in columns if column.holds == "numbers"), None)
        self._read = table.number_reader(self._numeric) if self._numeric else None
        self._first: float | None = None
        self._latest, self._warned = math.nan, set[str]()
        if columns and not (self._numeric or self._stamps):
            message = f"{table.name}: {columns[0].described} holds no times that can be read"
            warnings.warn(f"{message}. The cycles do not depend on it", CaseWarning, stacklevel=2)

    def read(self, block: Block) -> np.ndarray | None:
        if self._numeric and self._read:
            unit = find_unit(self._numeric.unit)
            time = self._read(block)
            # A spreadsheet that loses a date's format shows it as days since 1900.
            serial = re.search("date|datum|stamp", folded(self._numeric.heading)) and 3e4 < time[0] < 8e4
            time = time * (unit.size if unit else 86400.0 if serial else 1.0)
        elif (stamped := self._stamped(block)) is not None:
            time = stamped
        else:
            return None
        self._first = time[0] if self._first is None else self._first
        self._check_steps(block, np.diff(time, prepend=self._latest))
        self._latest = time[-1]
        return time - self._first

    def _check_steps(self, block: Block, steps: np.ndarray) -> None:
        """Only a steady clock shows that samples are missing: a list of peaks has no usual step."""
        usual = np.sort(steps)[(len(steps) - 1) // 2]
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
        parts = (map(trimmed, block.cells[column.index]) for column in self._stamps)
        try:
            return self._clock.read(
                [" ".join(row).replace(" 00:00:00 ", " ") for row in zip(*parts, strict=True)]
            )
        except BadCell as error:
            message = f"{self._table.place(block.lines[error.index], self._stamps[0])}: {error}"
            if not isinstance(error, UnclearDate):
                raise InputError(message) from None
            warnings.warn(f"{message}. The cycles do not depend on it", CaseWarning, stacklevel=2)
            self._stamps = []
            return None
