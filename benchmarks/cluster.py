"""A portfolio of bridges, and one bridge's solids, on a local Dask cluster of one worker and of two."""

import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np
from distributed import Client, LocalCluster
from threadpoolctl import threadpool_limits

import spanlife as sl
from benchmarks.measuring import Row
from benchmarks.stopwatch import Stopwatch

STARTER = Path(sl.__file__).parent / "cases" / "starters" / "girder.toml"
WEBS_MM, SOLIDS = (16, 18, 20, 22), 6
Timed = tuple[float, list[float]]  # The seconds, and answers to compare.


def _bridge(folder: Path, web_mm: int) -> float:
    """A whole run, with its files."""
    text = STARTER.read_text(encoding="utf-8").replace("18.0, web_mm = 20", f"18.0, web_mm = {web_mm}")
    (case := folder / f"{web_mm}.toml").write_text(text, encoding="utf-8")
    with warnings.catch_warnings(action="ignore"), sl.local_executor(1) as one_core:
        results = sl.run_case(case, folder / str(web_mm), executor=one_core, fresh=True)
    return max(float(each["details"]["centre"]["max_range_mpa"]) for each in results["passages"])


def _portfolio(executor: Executor, folder: Path) -> Timed:
    start = time.perf_counter()
    ranges = list(executor.map(_bridge, [folder] * len(WEBS_MM), WEBS_MM))
    return time.perf_counter() - start, ranges


def _solids(executor: Executor, _: Path, count: int = SOLIDS) -> Timed:
    """The time from the first solid's start to the last one's check."""
    built, watch = sl.read_case(STARTER)["bridge"], Stopwatch()
    with warnings.catch_warnings(action="ignore"), threadpool_limits(1):
        ranking = sl.assess(
            sl.Bridge(built.model, lanes=built.lanes),
            sl.Crossings("ICE2", slow=True, per_day=10),
            "ec3:100",
            all_welds=sl.WeldSearch(solids=count, most_solids=count),
            executor=executor,
            progress=watch,
        ).ranking
    assert ranking is not None
    return watch.seconds()["Solids"], [weld.max_range for weld in ranking.welds[:20]]


def run() -> list[Row]:
    """The efficiency of two workers: the time on one, over twice the time on two."""
    jobs: dict[str, Callable[[Executor, Path], Timed]] = {
        f"{len(WEBS_MM)} girder bridges": _portfolio,
        f"{SOLIDS} solids of one bridge's found welds": _solids,
    }
    options: dict[str, Any] = {
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with (
        tempfile.TemporaryDirectory() as name,
        LocalCluster(n_workers=2, **options) as cluster,
        Client(cluster) as client,
    ):
        found: list[list[Timed]] = []
        for workers in (2, 1):
            cluster.scale(workers)
            while len(client.nthreads()) != workers:
                time.sleep(0.1)
            with sl.cluster_executor(client) as executor:
                if not found:  # Each worker loads the code and the kernels.
                    list(executor.map(_bridge, [Path(name)] * 2, WEBS_MM[:2]))
                    _solids(executor, Path(name), 2)
                found.append([job(executor, Path(name)) for job in jobs.values()])
    rows = []
    for what, (two, answers), (one, serial) in zip(jobs, *found, strict=True):
        rows += [
            Row(f"{what}, on one worker", one, "s"),
            Row("on two", two, "s"),
            Row("efficiency", 50 * one / two, "%"),
            Row("greatest relative difference", np.abs(np.divide(answers, serial) - 1).max(), at_most=1e-6),
        ]
    return rows
