"""Monte Carlo simulation in chunks.

Each variable of each chunk has its own random stream, fixed by the seed, the chunk's number and the
variable's name. Chunks are summed in order. So the result does not depend on who computes which chunk.
"""

import math
import os
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass, replace
from itertools import accumulate
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatigue.errors import FatigueError
from fatigue.inputs import Floats, finite
from fatigue.reliability.probability import Probability
from fatigue.reliability.variables import Variable, evaluate, split_variables

CHUNK = 2**16  # A different size would change the samples that a seed gives.
CHUNKS_IN_FLIGHT = 256
MAX_SAMPLES = 10**10
BINS = 120

Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False)
class Simulation:
    """What is kept of the samples of a function: moments, counts above chosen levels, and a histogram."""

    samples: int
    mean: float
    std: float
    levels: tuple[float, ...]
    counts_above: NDArray[np.int64]
    bin_edges: Floats
    bin_counts: NDArray[np.int64]

    def __repr__(self) -> str:
        return f"<Simulation of {self.samples:,} samples: mean {self.mean:.4g}, deviation {self.std:.4g}>"

    @property
    def cov(self) -> float:
        return self.std / abs(self.mean) if self.mean else math.inf

    @property
    def failure(self) -> Probability:
        """``P(g ≤ 0)``, where the function is a limit state g."""
        return Probability.from_count(self.samples - self._count(0.0), self.samples)

    def above(self, level: float) -> Probability:
        """The probability that the function exceeds one of the ``levels`` that were asked for."""
        return Probability.from_count(self._count(level), self.samples)

    def _count(self, level: float) -> int:
        if level not in self.levels:
            raise FatigueError(f"samples were counted only at {self.levels}; pass levels=[{level:g}]")
        return int(self.counts_above[self.levels.index(level)])


@dataclass(frozen=True)
class _Sampler:
    function: Callable[..., ArrayLike]
    random: dict[str, Variable]
    constants: dict[str, float]
    samples: int
    seed: int
    levels: tuple[float, ...]
    span: tuple[float, float] | None = None

    def __call__(self, chunk: int) -> Simulation:
        size = min(CHUNK, self.samples - chunk * CHUNK)
        draws = {}
        for name, variable in self.random.items():
            stream = np.random.SeedSequence(self.seed, spawn_key=(chunk, *name.encode()))
            draws[name] = variable.rvs(size=size, random_state=np.random.default_rng(stream))
        values = evaluate(self.function, draws | self.constants, size)
        margin = 0.1 * np.ptp(values) + 1e-6 * np.abs(values).max()
        counts, edges = np.histogram(
            values, BINS, self.span or (values.min() - margin, values.max() + margin)
        )
        above = np.array([np.count_nonzero(values > level) for level in self.levels])
        return Simulation(size, float(values.mean()), float(values.std()), self.levels, above, edges, counts)


def _pooled(a: Simulation, b: Simulation) -> Simulation:
    samples, shift = a.samples + b.samples, b.mean - a.mean
    squares = a.samples * a.std**2 + b.samples * b.std**2 + shift**2 * a.samples * b.samples / samples
    return replace(
        a,
        samples=samples,
        mean=a.mean + shift * b.samples / samples,
        std=math.sqrt(squares / samples),
        counts_above=a.counts_above + b.counts_above,
        bin_counts=a.bin_counts + b.bin_counts,
    )


def _workers(executor: Any) -> AbstractContextManager[Executor]:
    """The user's executor or Dask client, left open; without one, a thread for each core."""
    if executor is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return ThreadPoolExecutor(cores)
    if hasattr(executor, "get_executor"):
        return nullcontext(executor.get_executor(pure=False))
    if not isinstance(executor, Executor):
        raise FatigueError(
            f"executor must be a concurrent.futures executor or a Dask client, not {executor!r}"
        )
    return nullcontext(executor)


def _chunks(sampler: _Sampler, executor: Executor) -> Generator[Simulation, None, None]:
    first = sampler(0)  # It sets the histogram's span, and fails early if the function is at fault.
    yield first
    sampler = replace(sampler, span=(first.bin_edges[0], first.bin_edges[-1]))
    count = -(-sampler.samples // CHUNK)
    for start in range(1, count, CHUNKS_IN_FLIGHT):
        yield from executor.map(sampler, range(start, min(start + CHUNKS_IN_FLIGHT, count)))


def monte_carlo(
    function: Callable[..., ArrayLike],
    variables: Mapping[str, Variable],
    *,
    samples: int = 1_000_000,
    seed: int = 0,
    levels: Sequence[float] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Sample a function of independent variables. No sample is kept, so memory does not grow.

    Args:
        function: It is vectorised, and takes the variables as keyword arguments. The result's ``.failure`` counts
            where it is zero or less.
        variables: By name, each a number, a frozen scipy.stats distribution or a `Mixture`. They are independent.
        samples: How many to draw, up to 1e10.
        seed: The same seed gives the same draw.
        levels: The values for which ``.above(level)`` is wanted.
        executor: A ``concurrent.futures`` executor or a Dask client. By default this machine's cores.
        progress: Called with the work done and its total.

    Examples:
        >>> import spanlife as sl
        >>> variables = {"load": sl.random_variable("normal", 100, 0.1)}
        >>> print(f"{sl.monte_carlo(lambda load: 120 - load, variables, samples=100_000).failure.beta:.1f}")
        2.0
    """
    if not 2 <= samples <= MAX_SAMPLES or samples != int(samples):
        raise FatigueError(
            f"samples must be a whole number from 2 to {MAX_SAMPLES:.0e}, not {samples}; for rarer failures "
            "than that many can show, use importance sampling"
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise FatigueError(f"the seed must be a whole number, zero or more, not {seed!r}")
    counted = tuple(dict.fromkeys([0.0, *finite("levels", levels).ravel().tolist()]))
    sampler = _Sampler(function, *split_variables(variables), int(samples), seed, counted)
    # Closing the chunks first cancels those that wait, so an interrupted run stops at once.
    with _workers(executor) as workers, closing(_chunks(sampler, workers)) as parts:
        for total in accumulate(parts, _pooled):
            if progress is not None:
                progress(total.samples, sampler.samples)
    return total
