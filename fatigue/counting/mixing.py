"""The cycles of many passages in a row, without knowing their order.

A cycle that closes within a passage closes there whatever follows. The rest is the passage's residue, whose
peaks and valleys close cycles with those of other passages: the highest peak of one train with the lowest
valley of another. Each passage offers the two largest cycles of its residue, one for each neighbour, and over
the whole traffic their peaks are paired with their valleys by rank. For a single vehicle that is the exact count.
The smaller cycles of a long ringing lie behind those two, where no other vehicle can reach them all.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from fatigue.counting.cycles import Cycles
from fatigue.counting.rainflow import RainflowCounter
from fatigue.errors import FatigueError
from fatigue.inputs import choose, require_not_negative

Passages = Mapping[str, ArrayLike | Cycles]
NEIGHBOURS = 2


def _split(name: str, passage: ArrayLike | Cycles) -> tuple[Cycles, np.ndarray, np.ndarray]:
    """A passage's own cycles, and the heights and depths, from rest, that it offers to others."""
    if isinstance(passage, Cycles):
        return passage, np.zeros(0), np.zeros(0)
    counter = RainflowCounter()
    try:
        closed = counter.feed(passage)
    except FatigueError as error:
        raise FatigueError(f"the history of {name}: {error}") from None
    rest = counter.residue[:1]
    closed, around = Cycles.join([closed, counter.feed(rest)]), counter.finish("repeat")
    heights = around.means + around.ranges / 2 - rest
    depths = around.ranges - heights
    shared = np.minimum(heights, depths) >= -1e-12 * around.ranges
    shared[np.argsort(-around.ranges * shared)[NEIGHBOURS:]] = False
    own = Cycles(around.ranges[~shared], around.means[~shared], around.counts[~shared])
    return Cycles.join([closed, own]), np.maximum(heights[shared], 0), np.maximum(depths[shared], 0)


def pair_by_rank(heights: np.ndarray, depths: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, ...]:
    """For each row, the peak, the valley and the number of each pair. Peak k and valley k come `weights[k]` times."""
    by_height, by_depth = np.argsort(-heights, axis=1), np.argsort(-depths, axis=1)
    so_far = np.hstack([np.cumsum(weights[by_height], axis=1), np.cumsum(weights[by_depth], axis=1)])
    order = np.argsort(so_far, axis=1, kind="stable")
    ranks, is_peak = np.take_along_axis(so_far, order, 1), order < len(weights)
    numbers = np.diff(ranks, axis=1, prepend=0.0)
    peak, valley = (
        np.take_along_axis(by, np.minimum(np.cumsum(ends, axis=1) - ends, len(weights) - 1), 1)
        for by, ends in ((by_height, is_peak), (by_depth, ~is_peak))
    )
    return peak, valley, numbers * (numbers > 1e-13 * ranks)


def count_mix(passages: Passages, counts: Mapping[str, float] | float) -> dict[str, Cycles]:
    """The cycles that each vehicle answers for. One between two vehicles is split as they make up its range."""
    if not isinstance(passages, Mapping):
        raise FatigueError("passages go by the vehicle's name: give {'name': history}")
    if not isinstance(counts, Mapping):
        if len(passages) != 1:
            raise FatigueError(
                f"there are {len(passages)} vehicles; give the passages of each: {{'name': number}}"
            )
        counts = dict.fromkeys(passages, counts)
    require_not_negative(**{f"the passages of {name}": count for name, count in counts.items()})
    names = list(counts)
    if not names:
        return {}
    own, heights, depths = zip(
        *(_split(name, choose("vehicle", name, passages)) for name in names), strict=True
    )
    owners = np.repeat(np.arange(len(names)), [len(each) for each in heights])
    weights = np.array([counts[name] for name in names], dtype=float)[owners]
    height, depth = np.concatenate(heights), np.concatenate(depths)
    peak, valley, numbers = (each[0] for each in pair_by_rank(height[None], depth[None], weights))
    peak, valley, numbers = (each[numbers > 0] for each in (peak, valley, numbers))
    ranges = height[peak] + depth[valley]
    from_peak = np.divide(height[peak], ranges, out=np.ones(len(ranges)), where=ranges > 0)

    counted = {}
    for index, name in enumerate(names):
        part = numbers * (from_peak * (owners[peak] == index) + (1 - from_peak) * (owners[valley] == index))
        mine = part > 0
        rest = float(np.asarray(passages[name])[0]) if mine.any() else 0.0
        between = Cycles(ranges[mine], rest + (height[peak] - ranges / 2)[mine], part[mine])
        counted[name] = Cycles.join([own[index].repeated(counts[name]), between])
    return counted


def mix_cycles(passages: Passages, counts: Mapping[str, float]) -> Cycles:
    """The cycles of so many passages of each vehicle, with those that span passages, in an unfavourable order.

    Args:
        passages: Each vehicle's stress history, in Pa, by name. It starts with the bridge at rest, and is measured
            from there: the zeros of records may differ.
        counts: How many passages each vehicle makes.
    """
    return Cycles.join(count_mix(passages, counts).values())
