"""Records of stress or strain, in one file or in several."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from fem.notebook import short_repr
from spanlife.errors import CaseWarning, InputError
from spanlife.tables.channel_units import ASSUMED, Channel, make_channel
from spanlife.tables.channels import Roles, find_roles
from spanlife.tables.instants import in_order
from spanlife.tables.sources import Paths, find_sources
from spanlife.tables.table import TableFile
from spanlife.tables.timing import Timer, first_stamp
from spanlife.tables.treatment import Samples, Treatment
from spanlife.tables.units import key_of

STEEL_YOUNG = 210e9
MOST_SAMPLES_AT_ONCE = 200_000_000
_OVERLOAD = 1e30


@dataclass(frozen=True, eq=False)
class Record:
    """A record in memory: stress in Pa by channel, and seconds from its start if it has a time column.

    `left_out` names every other column of the file, with the reason.
    """

    stress: dict[str, np.ndarray]
    time: np.ndarray | None
    left_out: dict[str, str] = field(default_factory=dict)

    __repr__ = short_repr


class RecordFiles:
    """The channels of a record in one file or in several, which follow each other.

    `columns` may be None where there is only one channel; no names at all means all. `reading` holds the
    options of a `TableFile`.
    """

    def __init__(
        self,
        paths: Paths,
        columns: Sequence[str] | None = None,
        *,
        unit: str | None = None,
        young: float = STEEL_YOUNG,
        skip_gaps: bool = False,
        treatment: Treatment | None = None,
        option: str = "--column, or take --all",
        **reading: Any,
    ) -> None:
        if not 1e9 <= young <= 1e12:
            raise InputError(f"a Young's modulus of {young / 1e9:g} GPa is outside 1 to 1000 GPa")
        self._columns, self._unit, self._young, self._option = columns, unit, young, option
        self._skip_gaps, self._reading = skip_gaps, reading
        self.treatment = treatment or Treatment()
        self.sources = find_sources(paths)
        self._table = TableFile(self.sources[0], **reading)
        if len(self.sources) > 1 and first_stamp(self._table):
            order = in_order([first_stamp(TableFile(source, **reading)) for source in self.sources])
            self.sources = [self.sources[at] for at in order] if order else self.sources
            self._table = TableFile(self.sources[0], **reading)
        self._roles, self.channels = self._channels(self._table)
        self.left_out = dict(self._roles.left_out)
        self.name = self._table.name + f" and {len(self.sources) - 1:,} more" * (len(self.sources) > 1)

    def _channels(self, table: TableFile) -> tuple[Roles, list[Channel]]:
        if len(table.layout.sample) == 1 and len(table.columns) > 2 and len(self.sources) == 1:
            raise InputError(f"{table.name}: the numbers stand in one row; put each sample on its own line")
        roles = find_roles(table, self._columns, unit_given=self._unit is not None, option=self._option)
        channels = [make_channel(table, column, self._unit, self._young) for column in roles.channels]
        _refuse_interleaved(table, roles)
        assumed = [f"'{each.name}'" for each in channels if each.basis == ASSUMED]
        if assumed and any(each.to_mpa != 1 for each in channels):
            message = (
                f"{table.name}: MPa is assumed for {', '.join(assumed)}, beside channels in another unit"
            )
            warnings.warn(message, CaseWarning, stacklevel=2)
        return roles, channels

    def _matched(self, table: TableFile, channels: list[Channel]) -> list[Channel]:
        """A later file's channels in the first file's order. Its units may be others, if it states them."""
        wanted, found = (
            [key_of(each.column.name) or each.name for each in some] for some in (self.channels, channels)
        )
        if found != wanted:
            if sorted(found) != sorted(wanted) or len(set(found)) < len(found):
                ours, theirs = (
                    ", ".join(f"'{each.name}'" for each in some) for some in (channels, self.channels)
                )
                raise InputError(
                    f"{table.name}: its channels are {ours}, but those of {self._table.name} are {theirs}; "
                    "name the channels with --column, or the files by a pattern"
                )
            channels = [channels[found.index(name)] for name in wanted]
        for first, later in zip(self.channels, channels, strict=True):
            if ASSUMED in (first.basis, later.basis) and first.to_mpa != later.to_mpa:
                raise InputError(
                    f"{table.name}: '{later.name}' reads as {later.basis}, but in {self._table.name} as "
                    f"{first.basis}; give --unit"
                )
        return channels

    def pieces(self) -> Iterator[Samples]:
        """The record a piece at a time, filtered and levelled if that was asked for."""
        return self.treatment.apply(self._as_logged(), self.name)

    def _as_logged(self) -> Iterator[Samples]:
        timer = Timer()
        yield from self._samples(self._table, self._roles, self.channels, timer)
        for source in self.sources[1:]:
            table = TableFile(source, **self._reading)
            roles, channels = self._channels(table)
            self.left_out |= roles.left_out
            yield from self._samples(table, roles, self._matched(table, channels), timer)

    def _samples(
        self, table: TableFile, roles: Roles, channels: list[Channel], timer: Timer
    ) -> Iterator[Samples]:
        readers = [table.number_reader(each.column, gaps=self._skip_gaps) for each in channels]
        factors = np.array([[each.to_mpa] for each in channels])
        steps = {each.column.step for each in channels}
        if len(steps) > 1:
            message = (
                f"{table.name}: the channels differ in their rates, so the time is dropped; count each alone"
            )
            warnings.warn(message, CaseWarning, stacklevel=2)
            timer.open(table, [], None)
        else:
            timer.open(table, roles.time, steps.pop())
        for block in table.blocks():
            time = timer.read(block)
            try:
                values = np.array([read(block) for read in readers])
            except InputError as error:
                gap = str(error).endswith(("is empty", "is needed")) and not self._skip_gaps
                raise InputError(
                    f"{error}; fill the gap, or give --gaps skip" if gap else str(error)
                ) from None
            if (huge := np.abs(values) > _OVERLOAD).any():
                at, row = np.argwhere(huge)[0]
                raise InputError(
                    f"{table.place(block.lines[row], channels[at].column)}: {values[at, row]:g} is no reading; "
                    "remove the values that mark an overload or a gap"
                )
            yield Samples(time, values * factors, timer.restarted)


def _refuse_interleaved(table: TableFile, roles: Roles) -> None:
    """A long table has each instant once for every sensor, with a column that names the sensors in turn."""
    if not roles.time:
        return
    times = list(zip(*(table.layout.first_cells(column) for column in roles.time), strict=False))
    count = next((row for row, time in enumerate(times) if time != times[0]), 0)
    rows = count and len(times) // count * count
    if count < 2 or rows < 3 * count or any(times[row] != times[row - row % count] for row in range(rows)):
        return
    for column in table.columns:
        names = list(table.layout.first_cells(column))[:rows]
        if len(set(names)) == count and names == names[:count] * (rows // count):
            raise InputError(
                f"{table.name}: each time stands in {count} rows, for the {count} values of {column.described}, "
                "so several sensors would count as one; give each sensor a column of its own"
            )


def read_record(
    path: Paths,
    columns: Sequence[str] | str | None = None,
    *,
    unit: str | None = None,
    young: float = STEEL_YOUNG,
    gaps: Literal["error", "skip"] = "error",
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_line: int | None = None,
    drift_window: float | None = None,
    low_pass_hz: float | None = None,
    rate_hz: float | None = None,
) -> Record:
    """Read a record of stress or strain, of up to 200 million samples.

    The result has `stress`, arrays in Pa by channel; `time`, in s; and the columns `left_out`.

    Args:
        path: A file, a folder, a pattern such as ``"day-*.dat"`` or a list of these, read as one record.
        columns: The channels. By default all.
        unit: Of the values, where no heading gives it. By default MPa.
        young: The modulus that turns strain into stress, in Pa.
        gaps: With "skip" a missing value becomes NaN; otherwise it is an error.
        sheet: The sheet, TDMS group or MATLAB variable, where several have numbers.
        encoding: The code page, such as "cp1250", where it is not found by itself.
        delimiter: One of , ; tab, space or a bar, where the file leaves it open.
        decimal: The decimal sign, where the file leaves it open.
        header_line: The line of the headings, or 0 if there are none.
        drift_window: Take off a baseline through the medians of windows this long, in s.
        low_pass_hz: Filter out what is faster.
        rate_hz: Samples a second, where the file has no even clock.
    """
    if gaps not in ("error", "skip"):
        raise InputError(f"gaps is 'error' or 'skip', not {gaps!r}")
    files = RecordFiles(
        path,
        [columns] if isinstance(columns, str) else columns or (),
        unit=unit,
        young=young,
        skip_gaps=gaps == "skip",
        treatment=Treatment(drift_window, low_pass_hz, rate_hz),
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header_line=header_line,
    )
    pieces, samples = [], 0
    for piece in files.pieces():
        pieces.append(piece)
        samples += piece.stress.size
        if samples > MOST_SAMPLES_AT_ONCE:
            raise InputError(f"{files.name}: over {MOST_SAMPLES_AT_ONCE:,} samples; use spanlife count")
    if not pieces:
        raise InputError(f"{files.name}: there are no samples in it")
    stress = {
        each.name: np.concatenate([piece.stress[at] for piece in pieces]) * 1e6
        for at, each in enumerate(files.channels)
    }
    known = [piece.time for piece in pieces if piece.time is not None]
    return Record(stress, np.concatenate(known) if len(known) == len(pieces) else None, files.left_out)
