"""Run the benchmarks, or those named: ``python -m benchmarks [NAME ...]``. Nothing else should be running.

Each checks that the answers agree, and the exit code is 1 if a target is missed.
"""

import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context

from benchmarks.measuring import Row

BENCHMARKS = {
    "alcacer": "main_job:alcacer",
    "start": "main_job:start",
    "modes": "deck_solves:modes",
    "static": "deck_solves:static",
    "submodel": "submodel_modes:run",
    "solid": "built_solid:run",
    "sweep": "hslm_sweep:run",
    "rainflow": "rainflow_counting:run",
    "monte-carlo": "monte_carlo:run",
    "welds": "found_welds:run",
    "measured": "measured_traffic:run",
    "templates": "templates:run",
    "growth": "growth:run",
}


def _run(name: str) -> tuple[str, list[Row]]:
    module, function = BENCHMARKS[name].split(":")
    benchmark = getattr(import_module(f"benchmarks.{module}"), function)
    return benchmark.__doc__.splitlines()[0], benchmark()


def main(names: list[str]) -> int:
    if unknown := [name for name in names if name not in BENCHMARKS]:
        print(f"there is no benchmark '{unknown[0]}'; choose among {', '.join(BENCHMARKS)}", file=sys.stderr)
        return 2
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    missed = 0
    for name in names or BENCHMARKS:
        # A new process for each, so that none inherits another's memory or threads.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            title, rows = pool.submit(import_module("benchmarks.__main__")._run, name).result()
        print(f"\n{name}: {title}", *rows, sep="\n", flush=True)
        missed += sum(not row.met for row in rows)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
