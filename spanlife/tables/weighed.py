"""Weigh-in-motion tables: one row a vehicle, or one row an axle."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from dynamics.traffic.measured import DAY, MOST_AXLES, MOST_VEHICLES, MeasuredTraffic
from fem.errors import ModelError
from spanlife.errors import CaseWarning, InputError, suggest
from spanlife.tables.cells import as_text, trimmed
from spanlife.tables.columns import Column
from spanlife.tables.decimals import BadCell
from spanlife.tables.instants import Clock
from spanlife.tables.table import Block, TableFile
from spanlife.tables.timing import stamp_columns
from spanlife.tables.units import find_scale, find_unit
from spanlife.tables.weighed_columns import CALENDAR, WeighedColumns, calendar_of, weighed_columns

MOST_LANES = 100
_GROSS_LIMIT = 0.1

Arrays = dict[str, np.ndarray]


def read_traffic(
    path: str | Path,
    *,
    duration: float | None = None,
    lanes: Mapping[str, str] | None = None,
    reverse: Sequence[str] | None = None,
    at: float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> MeasuredTraffic:
    """Measured lorries or trains from a table with their time, lane, speed, axle loads and spacings.

    The table is read a piece at a time. docs/traffic.md gives its headings.

    Args:
        path: The table of vehicles.
        duration: The time that it stands for, in s. By default from its first vehicle to its last.
        lanes: The bridge's name for each lane of the table, or "" for one that does not cross the bridge.
        reverse: The table's lanes whose vehicles start from the far end.
        at: The distance along the lanes at which the times were taken, in m. By default where each vehicle enters.
        sheet: The sheet of a workbook, where several have numbers.
        encoding: The code page, such as "cp1250", where it is not found by itself.
        decimal: The decimal sign, where the file leaves it open.
    """
    table = TableFile(path, sheet=sheet, encoding=encoding, decimal=decimal)
    reader = _Reader(table, weighed_columns(table))
    found = reader.read()
    names, codes, backwards = _lanes(table.name, reader, found.pop("lane"), lanes, reverse)
    if not (kept := codes >= 0).all():
        if not kept.any():
            raise InputError(f"{table.name}: `lanes` leaves out every vehicle")
        repeats = {"loads": found["axles"], "spacings": found["axles"] - 1}
        found = {key: values[np.repeat(kept, repeats.get(key, 1))] for key, values in found.items()}
    try:
        return MeasuredTraffic(
            **found,
            lane=codes[kept] if names else None,
            lanes=names,
            reverse=backwards[kept],
            duration=duration,
            at=at,
            name=Path(table.name).name if table.name == str(path) else table.name,
        )
    except ModelError as error:
        raise InputError(str(error)) from None


def _texts(block: Block, column: Column) -> list[str]:
    cells = map(trimmed, as_text(block.cells[column.index]))
    if column.holds != "numbers":
        return list(cells)
    return [cell[:-2] if cell.endswith((".0", ",0")) else cell for cell in cells]  # Lane 1.0 is lane 1.


class _Reader:
    """`labels` numbers each pair of a lane and a direction that has been met."""

    def __init__(self, table: TableFile, columns: WeighedColumns) -> None:
        self._table, self._columns = table, columns
        self.labels: dict[tuple[str, str], int] = {}
        self._numbers: dict[Column, Callable[[Block], np.ndarray]] = {}
        self._clock, self._first_clock = Clock(), 0.0
        self._stamps, self._calendar = stamp_columns(table, columns.times), calendar_of(columns.times)
        self._latest_vehicle = ""
        self._doubted = False

    def _require(self, sound: np.ndarray, lines: Sequence[int] | np.ndarray, cause: str) -> None:
        if not sound.all():
            raise InputError(f"{self._table.place(int(lines[int(sound.argmin())]))}: {cause}")

    def _values(self, block: Block, column: Column, *, gaps: bool = False) -> np.ndarray:
        """In SI. With `gaps`, an empty cell is zero."""
        if column not in self._numbers:
            self._numbers[column] = self._table.number_reader(column, gaps=gaps)
        cells = block.cells[column.index]
        if (
            gaps and not isinstance(cells, np.ndarray) and "" in cells
        ):  # Most cells of the last axles are empty.
            every = list(block.cells)
            every[column.index] = [cell or "0" for cell in cells]
            block = Block(block.lines, every)
        values = self._numbers[column](block).clip(-1e200, 1e200) * self._columns.sizes.get(column, 1.0)
        return np.nan_to_num(values)

    def read(self) -> Arrays:
        parts: dict[str, list[np.ndarray]] = {}
        vehicles = axles = 0
        for block in self._table.blocks():
            found = self._common(block) | (self._rows(block) if self._columns.by_axle else self._wide(block))
            for key, values in found.items():
                parts.setdefault(key, []).append(values)
            vehicles += 0 if self._columns.by_axle else len(block.lines)
            axles += len(found["loads"])
            if vehicles > MOST_VEHICLES or axles > MOST_AXLES:
                limits = f"{MOST_VEHICLES:,} vehicles or {MOST_AXLES:,} axles"
                raise InputError(f"{self._table.name}: there are over {limits}, the limit; split the record")
        if not parts:
            raise InputError(f"{self._table.name}: there is no vehicle")
        whole = {key: np.concatenate(parts.pop(key)) for key in list(parts)}
        whole = self._vehicles_of_rows(whole) if self._columns.by_axle else whole
        if self._columns.kind == "distance":
            self._refuse_rising(whole)
        return whole

    def _common(self, block: Block) -> Arrays:
        single, count = self._columns.single, len(block.lines)
        lanes, ways = (
            _texts(block, single[key]) if key in single else [""] * count for key in ("lane", "direction")
        )
        for key, cells in (("lane", lanes), ("direction", ways)):
            if key in single and "" in cells:
                raise InputError(
                    f"{self._table.place(block.lines[cells.index('')], single[key])}: the cell is empty"
                )
        codes = [self.labels.setdefault(pair, len(self.labels)) for pair in zip(lanes, ways, strict=True)]
        if len(self.labels) > MOST_LANES:
            raise InputError(
                f"{self._table.name}: there are over {MOST_LANES} lanes; check the column of lanes"
            )
        return {
            "time": self._time(block),
            "speed": self._values(block, single["speed"]),
            "lane": np.array(codes, dtype=np.int8),
            "lines": np.array(block.lines, dtype=np.int32),
        }

    def _time(self, block: Block) -> np.ndarray:
        if self._calendar and not self._stamps:
            return self._time_in_parts(block)
        if self._stamps:
            return self._stamped(block)
        column, *others = self._columns.times
        unit = find_unit(column.unit)
        if others or unit is None or unit.quantity != "time" or find_scale(column.heading):
            raise InputError(
                f"{self._table.name}: {column.described} does not give the time; write timestamps such as "
                "2024-02-01 08:15:03.25, or one column of numbers with a unit, such as time_s"
            )
        return self._values(block, column) * unit.size

    def _stamped(self, block: Block) -> np.ndarray:
        rows = zip(*(_texts(block, column) for column in self._stamps), strict=True)
        stamps = [" ".join(row).replace(" 00:00:00 ", " ") for row in rows]
        try:
            time = self._clock.read(stamps)
            if not self._clock.dated and not self._first_clock:
                self._first_clock = float(Clock().read(["0:00:00", stamps[0]])[1]) or 1e-9
        except BadCell as error:
            raise InputError(
                f"{self._table.place(block.lines[error.index], self._stamps[0])}: {error}"
            ) from None
        if not self._clock.dated:
            self._require(
                time + self._first_clock < DAY, block.lines, "a record past midnight needs its dates"
            )
        for column in self._columns.times:
            if column.holds == "numbers" and find_unit(column.heading) is not None:
                raise InputError(
                    f"{self._table.name}: {column.described} may be part of the time; join it to the rest"
                )
        return time

    def _time_in_parts(self, block: Block) -> np.ndarray:
        parts = {part: self._values(block, column) for part, column in self._calendar.items()}
        year, month, day, hour, minute, second = (parts[part] for part in CALENDAR)
        limits = (
            (year, 0, 9999),
            (month, 1, 12),
            (day, 1, 31),
            (hour, 0, 24),
            (minute, 0, 59),
            (second, 0, 61),
        )
        sound = np.all([(values >= low) & (values <= high) for values, low, high in limits], axis=0)
        self._require(sound, block.lines, "this is no date and time")
        months = (12 * (year + 2000 * (year < 100) - 1970) + month - 1).astype("datetime64[M]")
        days = months.astype("datetime64[D]").astype(float) + day - 1
        fraction = parts.get("millisecond", 0.0) / 1000 + parts.get("hundredth", 0.0) / 100
        return days * DAY + 3600 * hour + 60 * minute + second + fraction

    def _wide(self, block: Block) -> Arrays:
        columns, lines = self._columns, block.lines
        loads, gaps = (
            np.column_stack([self._values(block, column, gaps=True) for column in own])
            for own in (columns.loads, columns.gaps)
        )
        axles = (loads != 0).sum(axis=1)
        carried = np.arange(loads.shape[1]) < axles[:, None]
        self._require(axles > 0, lines, "this vehicle has no axle load")
        self._require(((loads != 0) == carried).all(axis=1), lines, "an axle before the last has no load")
        # The first column may be that of the first axle, which has no spacing before it.
        gaps = np.pad(gaps, ((0, 0), (0, 1)))
        gaps = np.where(gaps[:, :1] == 0, np.roll(gaps, -1, axis=1), gaps)
        between = np.arange(gaps.shape[1]) < axles[:, None] - 1
        cause = f"the {columns.kind}s do not match the loads: there is one for each axle after the first"
        self._require(((gaps != 0) == between).all(axis=1) & (axles <= gaps.shape[1]), lines, cause)
        if columns.kind == "position":
            gaps = np.diff(gaps, axis=1, prepend=0.0)
        if "axles" in columns.single:
            stated = self._values(block, columns.single["axles"])
            self._require(stated == axles, lines, "the number of axles is not that of the loads")
        if (
            (gross := columns.single.get("gross")) in columns.sizes
            and gross is not None
            and not self._doubted
        ):
            stated = self._values(block, gross, gaps=True)
            if (apart := (stated > 0) & (np.abs(loads.sum(axis=1) - stated) > _GROSS_LIMIT * stated)).any():
                place, self._doubted = self._table.place(lines[int(apart.argmax())], gross), True
                message = f"{place}: the axle loads do not add up to this; they are used, so check their unit"
                warnings.warn(message, CaseWarning, stacklevel=4)
        return {"loads": loads[carried], "spacings": gaps[between], "axles": axles}

    def _rows(self, block: Block) -> Arrays:
        single = self._columns.single
        found = {
            "loads": self._values(block, self._columns.loads[0]),
            "spacings": self._values(block, self._columns.gaps[0], gaps=True),
        }
        if "vehicle" in single:
            names = [self._latest_vehicle, *_texts(block, single["vehicle"])]
            found["renamed"], self._latest_vehicle = np.array(names[1:]) != np.array(names[:-1]), names[-1]
        if "axle" in single:
            found["number"] = self._values(block, single["axle"]).clip(-1, 30_000).astype(np.int16)
        return found

    def _vehicles_of_rows(self, rows: Arrays) -> Arrays:
        """A vehicle's rows follow one another, and have one time and one lane."""
        lines, gaps = rows["lines"], rows.pop("spacings")
        opens = np.r_[True, (np.diff(rows["time"]) != 0) | (np.diff(rows["lane"]) != 0)]
        moved = opens.copy()
        if "renamed" in rows:
            opens |= rows.pop("renamed")
        if "number" in rows:
            numbers = rows.pop("number")
            cause = "the axles of a vehicle follow one another in their order, all with its time and its lane"
            opens |= numbers == numbers[0]
            self._require(
                np.where(opens, numbers == numbers[0], np.diff(numbers, prepend=0) == 1), lines, cause
            )
        starts = np.flatnonzero(opens)
        ends = np.r_[starts[1:], len(opens)] - 1
        alone = (starts == ends) & moved[starts]
        cause = (
            "this row is a vehicle of one axle; the rows of a vehicle follow one another, all with its time"
        )
        self._require(~alone, lines[starts], cause)
        if self._columns.kind == "position":
            self._require(
                gaps[starts] == 0, lines[starts], "positions run from the first axle, which is at 0"
            )
            spacings = np.diff(gaps, prepend=0.0)[~opens]
        else:
            cause = "the spacing of a vehicle's first axle, or else of its last, is 0 or empty"
            before = gaps[0] == 0
            unused = starts if before else ends
            self._require(gaps[unused] == 0, lines[unused], cause)
            spacings = np.delete(gaps, unused)
        axles = ends - starts + 1
        found = {key: rows[key][starts] for key in ("time", "lane", "lines")}
        speed = np.add.reduceat(rows["speed"], starts) / axles
        return found | {"speed": speed, "loads": rows["loads"], "spacings": spacings, "axles": axles}

    def _refuse_rising(self, found: Arrays) -> None:
        """A distance may run from the axle before or from the first. Only one that falls tells which."""
        owners = np.repeat(np.arange(len(found["axles"])), found["axles"] - 1)
        steps = np.diff(found["spacings"])[np.diff(owners) == 0]
        if len(steps) and (steps > 0).mean() > 0.99:
            raise InputError(
                f"{self._table.name}: {self._columns.gaps[0].described} may run from the axle before or from the "
                "first; head these columns spacing or position"
            )


def _lanes(
    name: str,
    reader: _Reader,
    codes: np.ndarray,
    lanes: Mapping[str, str] | None,
    reverse: Sequence[str] | None,
) -> tuple[list[str], np.ndarray, np.ndarray]:
    """The lanes' names, and each vehicle's number among them (-1 if it is left out) and whether it is reversed.

    Where a lane has vehicles in both directions, each direction is a lane of its own, such as "1 north".
    """
    pairs = list(reader.labels)
    own = [lane for lane, _ in pairs]
    labels = [f"{lane} {way}".strip() if own.count(lane) > 1 else lane for lane, way in pairs]
    if reverse is None and len({way for _, way in pairs}) > 1:
        raise InputError(
            f"{name}: the vehicles run in several directions; list in `reverse` those of "
            f"{', '.join(map(repr, labels))} that start from the far end, if any"
        )
    turned = [str(each) for each in ([reverse] if isinstance(reverse, str) else reverse or ())]
    renamed = {str(key): value for key, value in (lanes or {}).items()}
    for option, asked in (("reverse", turned), ("lanes", renamed)):
        for label in asked:
            if label not in labels and (option == "reverse" or label not in own):
                hint = suggest(label, filter(None, labels))
                raise InputError(f"{name}: there is no lane '{label}', which `{option}` names; {hint}")
    targets = [renamed.get(label, renamed.get(lane, lane)) for label, lane in zip(labels, own, strict=True)]
    left_out = [
        not target and bool({*pair} & renamed.keys())
        for target, *pair in zip(targets, labels, own, strict=True)
    ]
    names = list(dict.fromkeys(filter(None, targets)))
    if names and not all(target or out for target, out in zip(targets, left_out, strict=True)):
        raise InputError(f"{name}: `lanes` must name each of {', '.join(map(repr, labels))}")
    numbers = [
        -1 if out else names.index(each) if each else 0 for each, out in zip(targets, left_out, strict=True)
    ]
    return (
        names,
        np.array(numbers, dtype=np.int8)[codes],
        np.array([label in turned for label in labels])[codes],
    )
