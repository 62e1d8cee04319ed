"""Records of stress or strain: which columns are channels, their units, and their time."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from fem.notebook import short_repr
from spanlife.errors import InputError
from spanlife.tables.cells import to_float
from spanlife.tables.layout import Column, names_time
from spanlife.tables.table import TableFile
from spanlife.tables.timing import Timer
from spanlife.tables.units import find_unit, folded, key_of

STEEL_YOUNG = 210e9
MOST_SAMPLES_AT_ONCE = 200_000_000
_COUNTER = re.compile(r"|i|id|index|n|no|nr|record|row|samples?|scan|step|unnamed0")
_STRAIN_WORDS = re.compile(r"strain|dehnung|deforma|^eps|^ε")
_OTHER_WORDS = re.compile(r"temperatur|accelerat|deflection|displacement|force|moment|voltage")
_OVER_AREA = re.compile(r"[/_ ](?:mm|cm|m|in|ft)\^?2$")
_MEASURED = ("stress", "strain", "share")
_UNIT_HINT = "give --unit, such as MPa, ksi or microstrain"


@dataclass(frozen=True)
class Channel:
    """A column, and the MPa that one of its units stands for. `basis` says how that was settled."""

    name: str
    column: Column
    to_mpa: float
    basis: str


@dataclass(frozen=True, eq=False)
class Record:
    """A record in memory: stress in Pa by channel, and seconds from its start if it has a time column."""

    stress: dict[str, np.ndarray]
    time: np.ndarray | None

    __repr__ = short_repr


class RecordFile:
    """The channels of a table. `columns` may be None where there is only one; no names at all means all."""

    def __init__(
        self,
        table: TableFile,
        columns: Sequence[str] | None = None,
        *,
        unit: str | None = None,
        young: float = STEEL_YOUNG,
        skip_gaps: bool = False,
        option: str = "--column, or take --all",
    ) -> None:
        if not 1e9 <= young <= 1e12:
            raise InputError(f"a Young's modulus of {young / 1e9:g} GPa is outside 1 to 1000 GPa")
        if len(table.layout.sample) == 1 and len(table.columns) > 2:
            raise InputError(f"{table.name}: the numbers stand in one row; put each sample on its own line")
        self.table, self._skip_gaps, self._option = table, skip_gaps, option
        self._time = [column for column in table.columns if _is_time(column)]
        chosen = list(dict.fromkeys(map(table.column, columns))) if columns else self._find(columns is None)
        for column in chosen:
            if column in self._time and len(table.columns) > 1 and key_of(column.name) != "data":
                raise InputError(f"{table.name}: {column.described} is the time; name a channel of stress")
        self._time = [column for column in self._time if column not in chosen]
        if not self._time and table.columns[0] not in chosen and not table.columns[0].heading:
            self._time = table.columns[:1] if self._rises(table.columns[0]) and not self._headed else []
        self.channels = [self._channel(column, unit, young) for column in chosen]

    @property
    def _headed(self) -> bool:
        return any(column.heading for column in self.table.columns)

    def _rises(self, column: Column) -> bool:
        cells = [row[column.index] for row in self.table.layout.sample if column.index < len(row)]
        values = [to_float(cell, "," if "," in cell else ".") for cell in cells]
        steps = np.diff([math.nan if value is None else value for value in values])
        if column.heading and not _COUNTER.fullmatch(key_of(column.name)):
            return len(steps) > 3 and steps[0] > 0 and bool(np.allclose(steps, steps[0], rtol=0.01))
        return bool(np.all(steps > 0) or np.all(steps == -1))

    def _find(self, only_one: bool) -> list[Column]:
        table = self.table
        numeric = [column for column in table.columns if column.holds == "numbers"]
        found = [column for column in numeric if column not in self._time]
        found = found or [column for column in numeric if key_of(column.name) == "data"]
        leading = found[:1] if found[:1] == table.columns[:1] else []
        counters = leading + [
            each for each in found if each.heading and _COUNTER.fullmatch(key_of(each.name))
        ]
        if len(found) > 1:
            found = [
                each for each in found if each not in counters or _quantity(each) or not self._rises(each)
            ]
        found = [column for column in found if _may_be_channel(column)] or found
        broken = [
            column for column in table.columns if column.holds == "text" and _quantity(column) in _MEASURED
        ]
        found += broken
        if not found:
            text = [
                column
                for column in table.columns
                if column.holds == "text" and not names_time(column.heading)
            ]
            if len(text) != 1:
                raise InputError(f"{table.name}: no column holds numbers that could be stress or strain")
            found = text  # Reading it names the first cell that is no number.
        if only_one and len(found) > 1:
            names = ", ".join(f"'{column.label}'" for column in found)
            raise InputError(f"{table.name}: the channels are {names}; choose with {self._option}")
        for column in found:
            if sum(other.label == column.label for other in found) > 1:
                table.column(column.label)
        return found

    def _channel(self, column: Column, option: str | None, young: float) -> Channel:
        place = f"{self.table.name}: {column.described}"
        spelling, source = _stated_unit(column), ""
        stated = find_unit(spelling)
        if option is not None:
            asked = find_unit("m/m" if folded(option) == "strain" else option)
            if asked is None or asked.quantity not in _MEASURED:
                raise InputError(f"'{option}' is no unit of stress or strain; {_UNIT_HINT}")
            if stated is not None and stated.quantity in _MEASURED and stated != asked:
                raise InputError(
                    f"{place} is in {spelling}, not in {option}; drop --unit or mend the heading"
                )
            spelling, source, stated = option, ", as given", asked
        elif spelling and (stated is None or stated.quantity not in _MEASURED):
            raise InputError(
                f"{place} is in '{spelling}', which is no stress or strain known here; {_UNIT_HINT}"
            )
        elif stated is None and _STRAIN_WORDS.search(folded(column.heading)):
            raise InputError(
                f"{place} holds strain, but in which unit? Give --unit microstrain or --unit m/m"
            )
        elif stated is None and (not _may_be_channel(column) or _OVER_AREA.search(folded(column.heading))):
            raise InputError(f"{place} does not read like a stress in MPa; {_UNIT_HINT}")
        elif stated is None:
            self._refuse_unit_in_title(place)
            return Channel(column.label, column, 1.0, "MPa, assumed")
        if stated.quantity == "stress":
            return Channel(
                column.label,
                column,
                stated.size / 1e6,
                f"{'MPa' if stated.size == 1e6 else spelling}{source}",
            )
        basis = f"{spelling}{source} × {young / 1e9:g} GPa"
        return Channel(column.label, column, stated.size * (young / 1e6), basis)

    def _refuse_unit_in_title(self, place: str) -> None:
        words = re.findall(r"[^\s,;:=()\[\]]+", self.table.layout.preamble)
        for word in words:
            unit = find_unit(word)
            other = unit and unit.quantity in ("stress", "strain") and unit != find_unit("MPa")
            if other and folded(word).rstrip(".") not in ("bar", "ue", "ust") and word != "PA":
                raise InputError(f"{place} has no unit, but the lines above it speak of {word}; {_UNIT_HINT}")

    def pieces(self) -> Iterator[tuple[np.ndarray | None, list[np.ndarray]]]:
        """Seconds from the start, and the stress in MPa of each channel. A skipped gap is NaN.

        The time is None without a time column, and from a date that cannot be read for certain.
        """
        readers = [self.table.number_reader(each.column, gaps=self._skip_gaps) for each in self.channels]
        timer = Timer(self.table, self._time)
        for block in self.table.blocks():
            time = timer.read(block)
            try:
                yield (
                    time,
                    [read(block) * each.to_mpa for read, each in zip(readers, self.channels, strict=True)],
                )
            except InputError as error:
                gap = str(error).endswith(("is empty", "is needed")) and not self._skip_gaps
                raise InputError(
                    f"{error}; fill the gap, or give --gaps skip" if gap else str(error)
                ) from None


def _stated_unit(column: Column) -> str:
    """In gauge_n or stress_min the last word is part of the name, though it spells a unit."""
    glued = column.name and re.search(rf"[\s_-]{re.escape(column.unit)}$", column.heading)
    vague = len(column.unit) == 1 or folded(column.unit) in ("min", "in", "bar", "us")
    return "" if column.unit == "-" or (glued and vague and column.unit.isalpha()) else column.unit


def _quantity(column: Column) -> str | None:
    unit = find_unit(_stated_unit(column))
    return unit.quantity if unit else None


def _may_be_channel(column: Column) -> bool:
    if quantity := _quantity(column):
        return quantity in _MEASURED
    heading = folded(column.heading)
    return "stress" in heading or bool(_STRAIN_WORDS.search(heading)) or not _OTHER_WORDS.match(heading)


def _is_time(column: Column) -> bool:
    named = names_time(column.heading) and _quantity(column) is None
    return column.holds == "instants" or _quantity(column) == "time" or named


def read_record(
    path: str | Path,
    columns: Sequence[str] | str | None = None,
    *,
    unit: str | None = None,
    young: float = STEEL_YOUNG,
    gaps: Literal["error", "skip"] = "error",
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Record:
    """Read the named channels of a record of stress or strain, or all of them, as stress in Pa.

    Values are in MPa unless the heading or `unit` says otherwise. Strain is multiplied by `young`, in Pa.
    With ``gaps="skip"`` a missing value becomes NaN.
    """
    if gaps not in ("error", "skip"):
        raise InputError(f"gaps is 'error' or 'skip', not {gaps!r}")
    table = TableFile(path, sheet=sheet, encoding=encoding, delimiter=delimiter, decimal=decimal)
    names = [columns] if isinstance(columns, str) else columns or ()
    file = RecordFile(table, names, unit=unit, young=young, skip_gaps=gaps == "skip")
    times, parts, samples = [], [], 0
    for time, stresses in file.pieces():
        times.append(time)
        parts.append(stresses)
        samples += len(stresses) * len(stresses[0])
        if samples > MOST_SAMPLES_AT_ONCE:
            raise InputError(f"{table.name}: over {MOST_SAMPLES_AT_ONCE:,} samples; use spanlife count")
    stress = {
        each.name: np.concatenate([part[at] for part in parts]) * 1e6 for at, each in enumerate(file.channels)
    }
    known = [time for time in times if time is not None]
    return Record(stress, np.concatenate(known) if len(known) == len(times) else None)
