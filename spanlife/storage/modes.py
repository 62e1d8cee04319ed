"""The mode shapes, in a file of their own: they are most of what a run stores, and a rerun seldom reads them."""

import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from fem import Modes, System
from spanlife.runtime.kept_warnings import noted, raise_notes
from spanlife.runtime.output_folder import atomic_path
from spanlife.storage.hdf5 import checksum, read_entry, write_entries
from spanlife.storage.store import Store

MODES_FILE = "modes.h5"
DRAWN_MODES = 12


@dataclass(frozen=True, eq=False)
class ModesOutline:
    """All but the shapes. ``drawn`` has the first few, in single precision.

    ``stamp`` tells these shapes from those of another solve, whose signs may differ.
    """

    key: str
    stamp: str
    frequencies_hz: np.ndarray
    up_to_hz: float
    mass: float
    drawn: np.ndarray


def read_modes(path: Path, system: System, stamp: str) -> Modes | None:
    """The modes of this stamp, if the file is there and holds them."""
    try:
        outline = read_entry(path, "outline")[0]
    except (FileNotFoundError, LookupError):
        return None
    if outline.stamp != stamp:
        return None
    return Modes(system, outline.frequencies_hz, read_entry(path, "shapes"), outline.up_to_hz)


class StoredModes:
    """The modes under ``key``: those that the store holds, or else those that ``solve`` gives."""

    def __init__(self, store: Store, key: str, system: System, solve: Callable[[], Modes]) -> None:
        store.output.claim(MODES_FILE)
        self._output, self._system = store.output, system
        checkpoint = store.checkpoint(key)
        for self._path in (checkpoint, store.output.folder / MODES_FILE):
            step = store.read(self._path, "outline")
            if step is not None and step[0].key == key:
                store.reused.add("modes")
                break
        else:
            modes, notes = noted(solve)
            self.whole, self._path, drawn = (
                modes,
                checkpoint,
                modes.shapes[:, :DRAWN_MODES].astype(np.float32),
            )
            stamp = f"{key}-{checksum(modes.shapes):08x}"
            mass = float(modes.total_mass[:3].max())
            step = ModesOutline(key, stamp, modes.frequencies_hz, modes.up_to_hz, mass, drawn), notes
            with atomic_path(checkpoint) as path:
                write_entries(path, {"outline": step, "shapes": modes.shapes})
        self.outline: ModesOutline = raise_notes(step)

    @cached_property
    def whole(self) -> Modes:
        shapes = read_entry(self._path, "shapes")
        return Modes(self._system, self.outline.frequencies_hz, shapes, self.outline.up_to_hz)

    def drawn(self, count: int) -> np.ndarray:
        """At least the first ``count`` shapes."""
        if min(count, len(self.outline.frequencies_hz)) <= DRAWN_MODES:
            return self.outline.drawn
        return self.whole.shapes[:, :count].astype(np.float32)

    def stage(self) -> None:
        if self._path == self._output.folder / MODES_FILE:
            self._output.keep(MODES_FILE)
            return
        try:
            os.link(self._path, self._output.stage(MODES_FILE))
        except OSError:  # Not every file system has links.
            shutil.copyfile(self._path, self._output.stage(MODES_FILE))
