"""Exact rainflow counting of a noisy record, beside pyLife and fatpack."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import fatigue
from benchmarks.measuring import Row


def best_of(repeats: int, job: Callable[[], Any]) -> tuple[float, Any]:
    """The shortest time of several runs, and the answer of the last."""
    seconds = []
    for _ in range(repeats):
        answer = None  # Each run allocates its own result.
        start = time.perf_counter()
        answer = job()
        seconds.append(time.perf_counter() - start)
    return min(seconds), answer


def _by_pylife(record: np.ndarray) -> Any:
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    return FourPointDetector(LoopValueRecorder()).process(record)


def _by_fatpack(record: np.ndarray) -> np.ndarray:
    import fatpack

    return fatpack.find_rainflow_ranges(record, k=4096)


def run(samples: int = 10_000_000) -> list[Row]:
    """Rainflow count of ten million noisy samples; the best of five runs, and one of fatpack.

    pyLife must find the same cycles. fatpack sorts the samples into 4096 bins, so only its sum can agree.
    """
    record = np.random.default_rng(0).normal(size=samples)
    for warm_up in (fatigue.rainflow, _by_pylife, _by_fatpack):
        warm_up(record[:1000])

    ours, cycles = best_of(5, lambda: fatigue.rainflow(record))
    pylife, detector = best_of(5, lambda: _by_pylife(record))
    closed = np.abs(np.subtract(detector.recorder.values_to, detector.recorder.values_from))
    theirs = np.append(np.sort(closed), np.abs(np.diff(detector.residuals)))
    found = np.append(np.sort(cycles.ranges[cycles.counts == 1]), cycles.ranges[cycles.counts == 0.5])
    differing = np.count_nonzero(found != theirs) if len(found) == len(theirs) else len(found)

    fatpack, binned = best_of(1, lambda: _by_fatpack(record))
    repeated = fatigue.equivalent_range(fatigue.rainflow(record, "repeat"))
    disagreement = abs(np.cbrt(np.sum(binned**3)) / repeated - 1)
    return [
        Row("spanlife", ours, "s"),
        Row("pyLife", pylife, "s"),
        Row("fatpack", fatpack, "s"),
        Row("pyLife over spanlife", pylife / ours, "times", at_least=5),
        Row("fatpack over spanlife", fatpack / ours, "times"),
        Row(f"cycles that differ from pyLife's, of {len(found):,}", differing, at_most=0),
        Row("equivalent range, off fatpack's", 100 * disagreement, "%", at_most=0.01),
    ]
