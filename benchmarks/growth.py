"""Time and memory at a usual size and at ten times that, each in a process of its own."""

import sys
import time
from collections.abc import Callable

import numpy as np

import spanlife as sl
from benchmarks.measuring import Row, measure
from benchmarks.structures import pier, twin_girder


def _balanced(model: sl.Model, load: sl.NodalLoad, total: float) -> Callable[[], None]:
    def solve() -> None:
        reactions = sl.solve_static(model, load).reactions[:, :3].sum(axis=0)
        np.testing.assert_allclose(np.linalg.norm(reactions), total, rtol=1e-5)

    return solve


def _shell_statics(fineness: int) -> tuple[int, Callable[[], object]]:
    model = twin_girder(fineness)
    return model.n_dofs, _balanced(model, sl.NodalLoad(len(model.nodes) // 2, (0, -1e5, 0)), 1e5)


def _shell_modes(fineness: int) -> tuple[int, Callable[[], object]]:
    model = twin_girder(fineness)
    return model.n_dofs, lambda: sl.solve_modes(model, 20)


def _solid_statics(along: int) -> tuple[int, Callable[[], object]]:
    model, load = pier((along, along // 2, 3))
    return 3 * len(model.nodes), _balanced(model, load, 1e6)


def _compact_statics(across: int) -> tuple[int, Callable[[], object]]:
    model, load = pier((across + 1, across, across))
    return 3 * (len(model.nodes) - len(model.supports[0].nodes)), _balanced(model, load, 1e6)


def _time_steps(steps: int) -> tuple[int, Callable[[], object]]:
    bridge = sl.beam_bridge(30.0, 8e10, 2e4, elements_per_span=100)
    modes, moment = bridge.modes(count=15), sl.beam_moment_probe(bridge.model, 15.0)

    def cross(time_step: float = 10 / steps) -> np.ndarray:
        options = {"speed": 80.0, "damping": 0.01, "free_vibration": 4.6, "time_step": time_step}
        return sl.cross(modes, bridge.track, "hslm-a1", **options).response(moment)

    return len(cross()), cross


def _samples(samples: int) -> tuple[int, Callable[[], object]]:
    record = np.random.default_rng(0).normal(size=samples)
    sl.rainflow(record[:100])
    return samples, lambda: sl.rainflow(record)


# What is counted, the job, its two sizes, and the power of the size by which its work must grow. Nested
# dissection needs n^1.5 operations on a surface, and on a slab of three layers of bricks.
JOBS = {
    "shell statics": ("unknowns", _shell_statics, (2, 6), 1.5),
    "20 shell modes": ("unknowns", _shell_modes, (1, 3), 1.5),
    "solid statics": ("unknowns", _solid_statics, (66, 210), 1.5),
    "a passage": ("time steps", _time_steps, (200_000, 2_000_000), 1.0),
    "rainflow": ("samples", _samples, (10_000_000, 100_000_000), 1.0),
}
COMPACT = "compact solid"
NOISE = 1.3  # The larger job leaves the processor's cache, and timings scatter.


def _measured(name: str, size: int) -> tuple[float, float, float]:
    """What is counted, the seconds, and the peak memory in GB."""
    process = measure("-m", __name__, name, size)
    count, seconds = map(float, process.output.split())
    return count, seconds, process.peak_gb


def compact() -> list[Row]:
    """A cube of 20-node bricks with a million unknowns; its reactions must balance its load."""
    count, seconds, peak_gb = _measured(COMPACT, 43)
    return [
        Row("unknowns", count, at_least=1_000_000),
        Row("assembled and solved", seconds, "s"),
        Row("peak memory", peak_gb, "GB", at_most=12),
    ]


def run() -> list[Row]:
    """Growth with size, up to a million unknowns in shells and in solids."""
    rows = []
    for name, (counted, _, sizes, power) in JOBS.items():
        figures = []
        for size in sizes:
            count, seconds, peak_gb = _measured(name, size)
            figures.append((count, seconds, peak_gb))
            rows.append(Row(f"{name}, {count:,.0f} {counted}", seconds, "s"))
            rows.append(Row("  its peak memory", peak_gb, "GB"))
        larger, slower, _ = np.divide(*figures[::-1])
        rows.append(
            Row(f"time at {larger:.1f} times the size", slower, "times", at_most=round(NOISE * larger**power))
        )
    return rows


if __name__ == "__main__":
    build = _compact_statics if sys.argv[1] == COMPACT else JOBS[sys.argv[1]][1]
    count, job = build(int(sys.argv[2]))
    start = time.perf_counter()
    job()
    print(count, time.perf_counter() - start)
