"""The front door in Python: run a case file, reopen its results, read users' tables, share out the work."""

from pathlib import Path
from typing import Any

from fatigue.inputs import MPA
from spanlife.analyses import pipeline
from spanlife.errors import CaseWarning, InputError
from spanlife.runtime.console import progress_bars
from spanlife.runtime.executors import chosen_executor, cluster_executor, local_executor
from spanlife.storage import open_modes, open_results
from spanlife.tables import read_record, read_spectrum, read_table, read_vehicle

__all__ = [
    "MPA",
    "CaseWarning",
    "InputError",
    "cluster_executor",
    "local_executor",
    "open_modes",
    "open_results",
    "read_record",
    "read_spectrum",
    "read_table",
    "read_vehicle",
    "run_case",
]


def run_case(
    case: str | Path,
    out: str | Path,
    *,
    executor: Any = None,
    all_welds: bool = False,
    fresh: bool = False,
    progress: bool = False,
) -> dict[str, Any]:
    """Do what ``spanlife run CASE --out OUT`` does, and return the content of results.json.

    ``executor`` is a ``concurrent.futures`` executor, a ``dask.distributed`` client or a scheduler's address;
    by default the work runs on this machine's cores. ``fresh`` reuses nothing that ``out`` holds.
    """
    with progress_bars(enabled=progress) as bars, chosen_executor(executor) as chosen:
        return pipeline.run(
            case, out, progress=bars, executor=chosen, fresh=fresh, all_welds=all_welds
        ).results
