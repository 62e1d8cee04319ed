"""The costly steps of a run, kept under a digest of all that they depend on."""

import hashlib
import shutil
import warnings
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel
from scipy import sparse

from spanlife import __version__
from spanlife.errors import CaseWarning
from spanlife.runtime.kept_warnings import Noted, noted, raise_notes
from spanlife.runtime.output_folder import OutputFolder, atomic_path
from spanlife.storage.hdf5 import DamagedFileError, read_entry, write_entries

RESULTS_FILE = "results.h5"

Value = TypeVar("Value")


def step_key(step: str, *inputs: Any) -> str:
    """A name that changes with any input, and with the version of spanlife."""
    digest = hashlib.sha256()
    _feed(digest, (__version__, inputs))
    return f"{step}-{digest.hexdigest()[:32]}"


def _feed(digest: Any, value: Any) -> None:
    if isinstance(value, BaseModel):
        value = value.model_dump()
    elif is_dataclass(value):
        value = [type(value).__name__, *(getattr(value, item.name) for item in fields(value))]
    elif sparse.issparse(value):
        matrix = value.tocsr()
        value = [matrix.shape, matrix.data, matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)]
    if isinstance(value, Mapping):
        value = list(value.items())
    if isinstance(value, list | tuple):
        digest.update(f"[{len(value)}".encode())
        for item in value:
            _feed(digest, item)
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        digest.update(f"{value.dtype}{value.shape}".encode())
        digest.update(value.tobytes())
    elif value is None or isinstance(value, str | int | float | np.generic):
        digest.update(f"{value.item() if isinstance(value, np.generic) else value!r};".encode())
    else:
        raise TypeError(f"a {type(value).__name__} has no digest")


class Store:
    """Finds a step in the last run's results file, or among the checkpoints of a run that did not finish.

    A step is a checkpoint as soon as it is computed. The results file takes in every step that the run used, so
    stale ones drop out. The warnings that a step raised are kept with it, and raised again on reuse.
    """

    def __init__(self, output: OutputFolder, *, fresh: bool = False) -> None:
        output.claim(RESULTS_FILE)
        self.output, self._fresh = output, fresh
        self.reused: set[str] = set()
        self._used: dict[str, Noted[Any]] = {}
        self._unreadable: set[Path] = set()
        if fresh:
            shutil.rmtree(output.checkpoints, ignore_errors=True)
        output.checkpoints.mkdir(exist_ok=True)

    def checkpoint(self, key: str) -> Path:
        return self.output.checkpoints / f"{key}.h5"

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
        for path in (self.checkpoint(key), self.output.folder / RESULTS_FILE):
            step = self.read(path, f"steps/{key}")
            if step is not None and accept(step[0]):
                self.reused.add(key.rpartition("-")[0])
                return self.keep(key, step, checkpoint=False)
        return None

    def keep(self, key: str, step: Noted[Value], *, checkpoint: bool = True) -> Value:
        if checkpoint:
            with atomic_path(self.checkpoint(key)) as path:
                write_entries(path, {f"steps/{key}": step})
        self._used[key] = step
        return raise_notes(step)

    def step(self, key: str, compute: Callable[[], Value], *, checkpoint: bool = True) -> Value:
        found: Value | None = self.find(key)
        return self.keep(key, noted(compute), checkpoint=checkpoint) if found is None else found

    def stage(self, results: Any) -> None:
        """The steps go first, since the results hold rows of their arrays."""
        steps = {f"steps/{key}": step for key, step in self._used.items()}
        write_entries(self.output.stage(RESULTS_FILE), {**steps, "results": results})
