"""National Instruments' TDMS files, through npTDMS, which also applies their scaling."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from spanlife.errors import CaseWarning, InputError
from spanlife.tables.formats.arrays import Arrays, Series, positive
from spanlife.tables.formats.libraries import choose, library, refusing
from spanlife.tables.units import folded, key_of, logged_unit

_UNIT_KEYS = ("unitstring", "niunitdescription", "unit", "units")


def tdms_arrays(path: Path, name: str, group: str | None) -> Arrays:
    """The channels of the named group, or else of the only one with samples."""
    with _opened(path, name) as file:
        groups = {each.name: each.channels() for each in file.groups()}
        filled = (title for title, channels in groups.items() if any(map(_has_samples, channels)))
        title = choose(name, "group", group, groups, filled)
        channels = [channel for channel in groups[title] if len(channel) > 1]
        if any(len(channel) > path.stat().st_size for channel in channels):
            raise InputError(f"{name}: the file is damaged; it states more samples than it has room for")
        series = [_series(channel) for channel in channels]
        left_out = {each.name: "it has one value or none" for each in groups[title] if len(each) <= 1}
        notes = {**file.properties, **file[title].properties}
        remarks = "\n".join(f"{key} {text}" for key, text in notes.items() if isinstance(text, str))
        names = [channel.name for channel in channels]

    def pieces(size: int) -> Iterator[list[np.ndarray]]:
        with _opened(path, name) as file:
            streams = [_in_pieces(file[title][each], size) for each in names]
            while any(map(len, piece := [next(stream, np.empty(0)) for stream in streams])):
                yield piece

    return Arrays(f"{name}, group '{title}'", series, pieces, remarks, left_out)


def _in_pieces(channel: Any, size: int) -> Iterator[np.ndarray]:
    """Read in long runs: each read costs as much as a whole chunk of the file."""
    run = 20 * size
    for start in range(0, len(channel), run):
        values = np.asarray(channel.read_data(start, run))
        yield from (values[at : at + size] for at in range(0, len(values), size))


def _has_samples(channel: Any) -> bool:
    return len(channel) > 1 and channel.dtype.kind in "fiu"


def _series(channel: Any) -> Series:
    notes = {key_of(key): value for key, value in channel.properties.items()}
    unit = next((str(notes[key]) for key in _UNIT_KEYS if notes.get(key)), "")
    timed = folded(str(notes.get("wfxunitstring", ""))) in ("", "s", "sec", "seconds")
    return Series(channel.name, logged_unit(unit), positive(notes.get("wfincrement")) if timed else None)


@contextmanager
def _opened(path: Path, name: str) -> Iterator[Any]:
    """npTDMS only logs a file that is cut short, or a scale that it cannot apply."""
    nptdms = library("nptdms", name, "a TDMS file")

    def complain(record: logging.LogRecord) -> bool:
        if record.name.endswith("scaling"):
            raise InputError(
                f"{name}: the samples cannot be scaled ({record.getMessage()}); export them scaled"
            )
        message = (
            f"{name}: the file is damaged or cut short, and samples may be lost ({record.getMessage()[:200]})"
        )
        warnings.warn(message, CaseWarning, stacklevel=2)
        return False

    loggers = list(nptdms.log.log_manager.loggers.values())
    for logger in loggers:
        logger.addFilter(complain)
    try:  # With a stream and not a path, an index file beside it is not trusted.
        with path.open("rb") as stream, refusing(name, "TDMS file, or it is damaged"):
            yield nptdms.TdmsFile.open(stream)
    finally:
        for logger in loggers:
            logger.removeFilter(complain)
