"""The compiled loops of rainflow counting.

The four-point rule: of four successive reversals a, b, c, d, the pair b, c is a cycle if it lies within
the span of a and d. It is then removed. The order of the removals does not change the outcome.

On noise every branch of that rule is a coin toss, and mispredicted branches take most of the time. So the
record is taken in blocks that fit the cache, and short loops without branches, most of which the compiler
vectorises, find a block's reversals and remove most of its cycles.
Only the few reversals left go through the usual stack.
"""

from typing import Any

import numpy as np

from fatigue.inputs import Floats
from fatigue.jit import kernel

BLOCK = 4096
ONE, TWO = np.uint64(1), np.uint64(2)  # Unsigned indices need no test for wrapping round.
EMPTY: Any = np.int64(0)  # Numba would compile `close_cycles` once more for a literal zero.


@kernel
def _reversals(samples: Floats, points: Floats, steps: np.ndarray, direction: int) -> int:
    """Continue ``points`` from its first entry, which was reached going in ``direction`` (0 if unknown).

    A sample that goes on in the same direction, or stays level, overwrites the latest point. Gives the
    number of points, or -1 if a sample is not finite.
    """
    size, first = np.uint64(len(samples)), samples[0]
    steps[0] = direction
    steps[1] = int(first > points[0]) - int(first < points[0])
    moving, sound = steps[1] != 0, abs(first) < np.inf
    for i in range(size - ONE):
        previous, sample = samples[i], samples[i + ONE]
        steps[i + TWO] = int(sample > previous) - int(sample < previous)
        moving &= sample != previous
        sound &= abs(sample) < np.inf
    if not moving:
        for i in range(size):
            direction = steps[i + ONE] if steps[i + ONE] else direction
            steps[i + ONE] = direction
    turns = steps[BLOCK + 2 :]
    for i in range(size):
        turns[i] = steps[i + ONE] != steps[i]
    last = np.uint64(0)
    for i in range(size):
        last += np.uint64(turns[i])
        points[last] = samples[i]
    return int(np.int64(last)) + 1 if sound else -1


@kernel
def _sweep(
    points: Floats, size: int, inner: np.ndarray, places: np.ndarray, ranges: Floats, means: Floats
) -> int:
    """Remove, in one pass, the cycles that ``points[:size]`` shows now. Gives their number."""
    pairs = np.uint64(size - 3)
    inner[0] = 0
    for i in range(size - 3):
        a, b, c, d = points[i], points[i + 1], points[i + 2], points[i + 3]
        inner[i + 1] = ((b > c) & (a <= c) & (d >= b)) | ((b < c) & (a >= c) & (d <= b))
    inner[pairs + ONE] = inner[pairs + TWO] = 0
    taken = inner[BLOCK + 2 :]
    taken[0] = 0
    for j in range(pairs + TWO):  # Neighbouring pairs share a point: take the first of a run.
        taken[j + ONE] = inner[j + ONE] > inner[j]
    closed = np.uint64(0)
    for j in range(ONE, pairs + ONE):
        places[closed] = j
        closed += np.uint64(taken[j])
    for k in range(closed):
        b, c = points[places[k]], points[places[k] + ONE]
        ranges[k] = abs(b - c)
        means[k] = 0.5 * (b + c)
    for j in range(pairs + TWO):
        inner[j] = (taken[j] | taken[j + ONE]) == 0
    kept = ONE
    for j in range(pairs + TWO):
        points[kept] = points[j + ONE]
        kept += np.uint64(inner[j])
    return int(np.int64(closed))


@kernel
def close_cycles(
    samples: Floats, stack: Floats, height: int, ranges: Floats, means: Floats
) -> tuple[int, int]:
    """Continue the residue ``stack[:height]`` with ``samples``, and write the cycles that close.

    Gives the new height, or -1 if a sample is not finite, and the number of cycles. The top of the stack
    is the latest extreme. It may yet move outward, which undoes no cycle that it has closed.
    """
    points, marks, places = np.empty(BLOCK + 1), np.empty(2 * BLOCK + 4, np.int8), np.empty(BLOCK, np.uint16)
    closed = 0
    if height == 0 and len(samples) > 0:
        stack[0] = samples[0]
        height = 1
    for start in range(0, len(samples), BLOCK):
        direction = 0 if height < 2 else 1 if stack[height - 1] > stack[height - 2] else -1
        height -= 1
        points[0] = stack[height]
        size = _reversals(samples[start : start + BLOCK], points, marks, direction)
        if size < 0:
            return -1, 0
        while size > 16:
            found = _sweep(points, size, marks, places, ranges[closed:], means[closed:])
            closed += found
            size -= 2 * found
            if 16 * found < size:
                break
        for d in points[:size]:
            while height >= 3:
                a, b, c = stack[height - 3], stack[height - 2], stack[height - 1]
                if not (a <= c and d >= b if b > c else a >= c and d <= b):
                    break
                ranges[closed] = abs(b - c)
                means[closed] = 0.5 * (b + c)
                closed += 1
                height -= 2
            stack[height] = d
            height += 1
    return height, closed


def read_only(samples: Floats) -> Floats:
    """One array type for the kernels, so that each is compiled once."""
    array = np.require(samples, np.float64, ("C", "A", "E")).view()
    array.flags.writeable = False
    return array


def equivalent_ranges(histories: Floats) -> Floats:
    """(Σ n Δσ³)^(1/3) of each row, with half cycles for the residue. A ranking counts some 100,000 rows."""
    return _sums_of_cubes(read_only(histories)) ** (1 / 3)


@kernel
def _sums_of_cubes(histories: Floats) -> Floats:
    steps = histories.shape[1]
    stack, ranges, means = np.empty(steps), np.empty(steps // 2 + 1), np.empty(steps // 2 + 1)
    sums = np.zeros(len(histories))
    for row in range(len(histories)):
        height, closed = close_cycles(histories[row], stack, EMPTY, ranges, means)
        for cycle in range(closed):
            sums[row] += ranges[cycle] ** 3
        for half in range(1, height):
            sums[row] += abs(stack[half] - stack[half - 1]) ** 3 / 2
    return sums


CLOSED, HALF, AROUND = 0, 1, 2


@kernel
def count_rows(histories: Floats, ranges: Floats, means: Floats, kinds: np.ndarray) -> np.ndarray:
    """Write the cycles of every row, and give the number of each. The arrays hold two entries for each sample.

    A cycle is `CLOSED`, or it is of the residue: as a `HALF`, and once more `AROUND` a repetition of the row.
    """
    steps, total, counts = histories.shape[1], 0, np.zeros(len(histories), np.int64)
    stack, turned, spare = np.empty(steps), np.empty(steps + 1), np.empty(steps + 1)
    for row in range(len(histories)):
        start = total
        height, closed = close_cycles(histories[row], stack, EMPTY, ranges[total:], means[total:])
        kinds[total : total + closed] = CLOSED
        total += closed
        for half in range(1, height):
            ranges[total], means[total], kinds[total] = abs(stack[half] - stack[half - 1]), 0.0, HALF
            total += 1
        if height > 1:
            peak = np.argmax(stack[:height])
            high, low = stack[peak], stack[:height].min()
            for k in range(height + 1):
                turned[k] = stack[(peak + k) % height]
            closed = close_cycles(turned[: height + 1], spare, EMPTY, ranges[total:], means[total:])[1]
            ranges[total + closed], means[total + closed] = high - low, (high + low) / 2
            kinds[total : total + closed + 1] = AROUND
            total += closed + 1
        counts[row] = total - start
    return counts
