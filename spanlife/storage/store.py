"""The costly steps of a run, kept under a digest of all that they depend on."""

import os
import shutil
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from fem import Modes, System
from spanlife.assessment.results import drawn_shapes
from spanlife.errors import CaseWarning
from spanlife.runtime.kept_warnings import Noted, noted, raise_notes
from spanlife.runtime.output_folder import OutputFolder, atomic_path
from spanlife.storage.hdf5 import DamagedFileError, read_entry, write_entries
from spanlife.storage.modes import MODES_FILE, ModesOutline, stamp_in
from spanlife.storage.packing import Rounding

RESULTS_FILE = "results.h5"

Value = TypeVar("Value")


class Store:
    """Finds a step in the last run's results file, or among the checkpoints of a run that did not finish.

    A step is a checkpoint as soon as it is computed. The results file takes in every step that the run used, so
    stale ones drop out. The warnings that a step raised are kept with it, and raised again on reuse.
    Without an ``output`` the steps are only held in memory, as are those of an ``earlier`` store.
    """

    def __init__(
        self, output: OutputFolder | None, *, fresh: bool = False, earlier: "Store | None" = None
    ) -> None:
        self.output, self._fresh = output, fresh
        self.reused: set[str] = set()
        self.kept_modes: StoredModes | None = None if earlier is None or fresh else earlier.kept_modes
        self._earlier = {} if earlier is None or fresh else earlier._used
        self._used: dict[str, Noted[Any]] = {}
        self._unreadable: set[Path] = set()
        if output is not None:
            if fresh:
                shutil.rmtree(output.checkpoints, ignore_errors=True)
            output.checkpoints.mkdir(parents=True, exist_ok=True)

    def checkpoint(self, key: str) -> Path | None:
        return None if self.output is None else self.output.checkpoints / f"{key}.h5"

    def files(self, key: str, finished: str) -> list[Path]:
        """Where a step may be: in its checkpoint, or in a file of a finished run."""
        checkpoint = self.checkpoint(key)
        return (
            [] if self.output is None or checkpoint is None else [checkpoint, self.output.folder / finished]
        )

    def read(self, path: Path, entry: str) -> Any:
        """An entry that may be reused, or None. A damaged file is passed over with a warning."""
        if self._fresh or path in self._unreadable or not path.is_file():
            return None
        try:
            return read_entry(path, entry)
        except LookupError:
            return None
        except DamagedFileError as error:
            self._unreadable.add(path)
            message = f"{str(error).rpartition(';')[0]}; nothing more in it is reused"
            warnings.warn(message, CaseWarning, stacklevel=2)
            return None

    def find(self, key: str, *, accept: Callable[[Any], bool] = lambda _: True) -> Any:
        """The stored step, or None if there is none that ``accept`` takes."""
        stored = (self.read(path, f"steps/{key}") for path in self.files(key, RESULTS_FILE))
        for step in chain([self._earlier.get(key)], stored):
            if step is not None and accept(step[0]):
                self.reused.add(key.rpartition("-")[0])
                return self.keep(key, step, checkpoint=False)
        return None

    def keep(self, key: str, step: Noted[Value], *, checkpoint: bool = True) -> Value:
        if checkpoint and (file := self.checkpoint(key)):
            with atomic_path(file) as path:
                write_entries(path, {f"steps/{key}": step})
        self._used[key] = step
        return raise_notes(step)

    def step(self, key: str, compute: Callable[[], Value], *, checkpoint: bool = True) -> Value:
        found: Value | None = self.find(key)
        return self.keep(key, noted(compute), checkpoint=checkpoint) if found is None else found

    def modes(self, key: str, system: System, solve: Callable[[], Modes]) -> tuple[Modes, str, float]:
        kept = self.kept_modes = StoredModes(self, key, system, solve)
        return kept.whole, kept.outline.stamp, kept.outline.mass

    def stage(self, results: Any, output: OutputFolder | None = None) -> None:
        """The steps go first, since the results hold rows of their arrays."""
        output = output or self.output
        assert output is not None
        steps = {f"steps/{key}": step for key, step in self._used.items()}
        ranking = {"ranking": results.ranking} if getattr(results, "ranking", None) else {}
        write_entries(output.stage(RESULTS_FILE), {**steps, "results": results, **ranking})


class StoredModes:
    """The modes under ``key``: those that the store holds, or else those that ``solve`` gives."""

    def __init__(self, store: Store, key: str, system: System, solve: Callable[[], Modes]) -> None:
        self._output = store.output
        self._file: Path | None = None
        self._step: Noted[ModesOutline]
        self.whole: Modes
        if self._find(store, key, system):
            store.reused.add("modes")
        else:
            self.whole, notes = noted(solve)
            if rounding := Rounding.of(self.whole):  # At once, so that this run has what a later one reads.
                self.whole = rounding.rounded(self.whole)
            self._step = ModesOutline.of(key, self.whole, rounding), notes
            if file := store.checkpoint(key):
                with atomic_path(file) as path:
                    self._write(path)
                self._file = file
        self.outline = raise_notes(self._step)

    def _find(self, store: Store, key: str, system: System) -> bool:
        if (earlier := store.kept_modes) is not None and earlier.outline.key == key:
            self._step, self.whole = earlier._step, replace(earlier.whole, system=system)
            return True
        for file in store.files(key, MODES_FILE):
            step = store.read(file, "outline")
            if step is not None and step[0].key == key and (shapes := store.read(file, "shapes")) is not None:
                self._step, self._file = step, file
                self.whole = step[0].modes(system, shapes)
                return True
        return False

    def _write(self, path: Path) -> None:
        rounding, shapes = self._step[0].rounding, self.whole.shapes
        write_entries(
            path, {"outline": self._step, "shapes": rounding.packed(shapes) if rounding else shapes}
        )

    def drawn(self, count: int) -> np.ndarray:
        """At least the first ``count`` shapes."""
        return drawn_shapes(self.whole, count)

    def stage(self, output: OutputFolder | None = None) -> None:
        """A file that still holds these modes is kept or linked, since they are most of what a run writes."""
        output = output or self._output
        assert output is not None
        if self._file is not None and stamp_in(self._file) == self.outline.stamp:
            if self._file == output.folder / MODES_FILE:
                output.keep(MODES_FILE)
                return
            with suppress(OSError):  # Not every file system has links.
                os.link(self._file, output.stage(MODES_FILE))
                return
        self._write(output.stage(MODES_FILE))
