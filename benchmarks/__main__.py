"""Run the benchmarks, or those named: ``python -m benchmarks [NAME ...] [--repeats N]``.

Nothing else should be running. Each checks that the answers agree, and the exit code is 1 if a target is missed.
"""

import argparse
import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context

from benchmarks.measuring import Row, medians

BENCHMARKS = {
    "alcacer": "main_job:alcacer",
    "start": "main_job:start",
    "first": "first_run:run",
    "modes": "deck_solves:modes",
    "static": "deck_solves:static",
    "plate": "deck_solves:plate",
    "submodel": "submodel_modes:run",
    "solid": "built_solid:run",
    "all-welds": "main_job:all_welds",
    "weld-growth": "found_welds:growth",
    "cluster": "cluster:run",
    "sweep": "hslm_sweep:run",
    "rainflow": "rainflow_counting:run",
    "monte-carlo": "monte_carlo:run",
    "welds": "found_welds:run",
    "measured": "measured_traffic:run",
    "compact": "growth:compact",
    "templates": "templates:run",
    "growth": "growth:run",
}


def _run(name: str) -> tuple[str, list[Row]]:
    module, function = BENCHMARKS[name].split(":")
    benchmark = getattr(import_module(f"benchmarks.{module}"), function)
    return benchmark.__doc__.splitlines()[0], benchmark()


def _apart(name: str) -> tuple[str, list[Row]]:
    """In a new process, so that no benchmark inherits another's memory or threads."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(import_module("benchmarks.__main__")._run, name).result()


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--repeats", type=int, default=1, help="give the median and spread of so many runs")
    options = parser.parse_intermixed_args(arguments)
    if unknown := [name for name in options.names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark '{unknown[0]}'; choose among {', '.join(BENCHMARKS)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if options.repeats > 1:
        print(f"Medians of {options.repeats} runs, with the least and the greatest")
    missed = 0
    for name in options.names or BENCHMARKS:
        titles, repeats = zip(*(_apart(name) for _ in range(options.repeats)), strict=True)
        rows = medians(repeats)
        print(f"\n{name}: {titles[0]}", *rows, sep="\n", flush=True)
        missed += sum(not row.met for row in rows)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
