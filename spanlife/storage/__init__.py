"""Modes, probes and histories in versioned HDF5 files."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from fem import Modes, System
from spanlife.assessment.findings import DetailResult
from spanlife.assessment.results import MovingLoadResults
from spanlife.assessment.steps import step_key
from spanlife.errors import InputError
from spanlife.storage.hdf5 import read_entry
from spanlife.storage.modes import MODES_FILE, read_modes
from spanlife.storage.store import RESULTS_FILE, Store, StoredModes

__all__ = ["Store", "StoredModes", "open_modes", "open_results", "step_key"]


def open_results(path: str | Path) -> MovingLoadResults:
    """Reopen a moving-load run. Nothing in the file is run as code.

    Without the run's modes.h5 beside it, ``shapes`` has only the first modes, in single precision.

    Args:
        path: Its folder, or its results.h5.
    """
    results, modes, _ = _read_run(path)
    details = {
        name: _on_its_plate(detail, results.passages[detail.worst].details[name].thickness_factor)
        for name, detail in results.details.items()
    }
    return replace(results, details=details, shapes=results.shapes if modes is None else modes.shapes)


def _on_its_plate(detail: DetailResult, factor: float) -> DetailResult:
    """A file does not say that a detail's curves are scaled by its thickness factor, and its cycles are not."""
    curves = {key: replace(curve, scale=factor) for key, curve in detail.curves.items()}
    cycles = None if detail.mix_cycles is None else replace(detail.mix_cycles, thickness_factor=factor)
    return replace(detail, curves=curves, mix_cycles=cycles)


def open_modes(path: str | Path) -> Modes:
    """The modes of a moving-load run with their model, ready for `cross` and `sweep`.

    Args:
        path: The run's folder.
    """
    results, modes, file = _read_run(path)
    if not results.modes_stamp:
        raise InputError(f"{path}: all the traffic of this run was slow, so it has no modes")
    if modes is None:
        raise InputError(f"{file}: this file is missing, or is from another run; run the case again")
    return modes


def _read_run(path: str | Path) -> tuple[MovingLoadResults, Modes | None, Path]:
    path = Path(path).expanduser()
    file = Path(path) / RESULTS_FILE if Path(path).is_dir() else Path(path)
    if not file.is_file():
        raise InputError(f"{file}: there is no such file; `spanlife run` writes it for a moving-load case")
    try:
        results = read_entry(file, "results")
    except LookupError:
        results = None
    if not isinstance(results, MovingLoadResults):
        raise InputError(f"{file}: this file holds no finished run; name the folder or its {RESULTS_FILE}")
    with suppress(LookupError):
        results = replace(results, ranking=read_entry(file, "ranking"))
    beside = file.with_name(MODES_FILE)
    modes = read_modes(beside, System(results.model), results.modes_stamp) if results.modes_stamp else None
    return results, modes, beside
