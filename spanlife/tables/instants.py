"""Timestamps as seconds since the first of them."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from spanlife.tables.cells import INSTANT, trimmed
from spanlife.tables.decimals import BadCell

_DAY = 86400.0
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"(\d+):(\d\d)(?::(\d\d))?(?:[.,:](\d+))? ?([ap]m)? ?(?:z|utc|gmt|([+-])(\d\d):?(\d\d)?)?", re.IGNORECASE
)


class UnclearDate(BadCell):
    """The date can be read in more than one way, or in none that is known here."""


class Clock:
    """Reads the timestamps of one column, piece after piece. Times without a date run on past midnight."""

    def __init__(self) -> None:
        self._date: str | None = None
        self._readings: dict[str, int] = {}
        self._days = 0
        self._first: float | None = None
        self._latest = 0.0

    @property
    def dated(self) -> bool:
        return self._date is not None

    def read(self, cells: Sequence[str]) -> np.ndarray:
        return np.array([self._seconds(index, trimmed(cell)) for index, cell in enumerate(cells)], float)

    def _seconds(self, index: int, cell: str) -> float:
        match = INSTANT.fullmatch(cell)
        if not cell or match is None:
            raise BadCell(index, f"'{cell[:40]}' is not a time" if cell else "the cell is empty")
        seconds = _time_of_day(match["clock"]) if match["clock"] else 0.0
        if match["date"] and match["date"] != self._date:
            self._move_to(index, match["date"])
        elif not match["date"] and seconds < self._latest - _DAY / 2:
            self._days += 1
        self._latest = seconds
        if self._first is None:
            self._first = seconds
        return self._days * _DAY + seconds - self._first

    def _move_to(self, index: int, date: str) -> None:
        readings = _readings(date)
        if not readings:
            raise UnclearDate(index, f"'{date}' is no date that is known here; write it as 2024-02-01")
        if self._date is not None:
            steps = {
                order: day - self._readings[order]
                for order, day in readings.items()
                if order in self._readings
            }
            # A record runs on into the next day, rather than jumping a month at midnight.
            steps = {order: step for order, step in steps.items() if abs(step) <= 1} or steps
            if len(set(steps.values())) != 1:
                raise UnclearDate(
                    index, f"'{date}' may have the day or the month first; write it as 2024-02-01"
                )
            self._days += next(iter(steps.values()))
            readings = {order: readings[order] for order in steps}
        self._date, self._readings = date, readings


def in_order(stamps: Sequence[str]) -> list[int] | None:
    """The indices of the timestamps from first to last; None unless all have dates that allow one order only."""
    moments = []
    for stamp in stamps:
        match = INSTANT.fullmatch(stamp)
        if match is None or not match["date"]:
            return None
        seconds = _time_of_day(match["clock"]) if match["clock"] else 0.0
        moments.append({order: day * _DAY + seconds for order, day in _readings(match["date"]).items()})
    orders = set.intersection(*map(set, moments))
    found = {
        tuple(at for _, at in sorted((each[order], at) for at, each in enumerate(moments)))
        for order in orders
    }
    return list(found.pop()) if len(found) == 1 else None


def _readings(date: str) -> dict[str, int]:
    """The number of the day, for each order of day, month and year that gives a real date."""
    parts = re.findall(r"\d+|[^\W\d]+", date.lower())
    named = [at for at, part in enumerate(parts) if part[:3] in _MONTHS]
    if any(not part.isdigit() and at not in named for at, part in enumerate(parts)):
        return {}
    numbers = [_MONTHS.index(part[:3]) + 1 if at in named else int(part) for at, part in enumerate(parts)]
    orders = ["ymd"] if len(parts[0]) == 4 and 0 not in named else ["dmy"] if "." in date else ["dmy", "mdy"]
    readings = {}
    for order in orders:
        year, month, day = (numbers[order.index(letter)] for letter in "ymd")
        if named in ([], [order.index("m")]) and 1 <= month <= 12:
            try:
                readings[order] = datetime.date(year + 2000 * (year < 100), month, day).toordinal()
            except ValueError:
                continue
    return readings


def _time_of_day(text: str) -> float:
    match = _CLOCK.fullmatch(text)
    assert match is not None  # INSTANT lets nothing else through.
    first, second, third, fraction, half, sign, zone_hours, zone_minutes = match.groups()
    if third is None and fraction is not None:  # 12:30.5 is minutes and seconds.
        first, second, third = "0", first, second
    hours = int(first) % 12 + 12 * (half.lower() == "pm") if half else int(first)
    zone = int(f"{sign}1") * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0)) if sign else 0
    return 3600 * hours + 60 * int(second) + float(f"{third or 0}.{fraction or 0}") - zone
