"""Exact, unbinned rainflow counting by the four-point rule, of a whole record or piece by piece."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fatigue.counting.cycles import Cycles
from fatigue.counting.history import thickness_factor_of
from fatigue.counting.kernels import close_cycles, read_only
from fatigue.errors import FatigueError
from fatigue.inputs import Floats, choose

Residue = Literal["half", "repeat"]
Gaps = Literal["error", "skip"]


def rainflow(history: ArrayLike, residue: Residue = "half", *, gaps: Gaps = "error") -> Cycles:
    """Count the cycles of a record by the four-point rule, with no bins and no filter.

    Args:
        history: Its samples, in any unit; the cycles keep it.
        residue: What becomes of the reversals that close no cycle. With "half" each range between them is half a
            cycle, as in ASTM E1049. With "repeat" the record is one block of an endless repetition, and only whole
            cycles are left.
        gaps: "error" refuses a NaN or a masked sample. "skip" joins the samples on its two sides, and loses any
            cycles between them.

    Examples:
        >>> import spanlife as sl
        >>> cycles = sl.rainflow([0, 100, 30, 70, 0], "repeat")
        >>> sorted(cycles.ranges.tolist())
        [40.0, 100.0]
    """
    choose("residue rule", residue, _RESIDUE_RULES)
    counter = RainflowCounter(gaps=gaps)
    ranges, means = counter._close(history)
    last, closed = counter.finish(residue), len(ranges)
    # A long record has millions of cycles: grow their arrays where they lie instead of copying them.
    for column, tail in ((ranges, last.ranges), (means, last.means)):
        column.resize(closed + len(last), refcheck=False)
        column[closed:] = tail
    counts = np.ones(len(ranges))
    counts[closed:] = last.counts
    return Cycles(ranges, means, counts, thickness_factor=last.thickness_factor)


class RainflowCounter:
    """Counts a record that comes in pieces. It keeps only the residue, so memory does not grow.

    The cycles from each ``feed`` and those from ``finish`` are together those of the whole record,
    wherever it was split.

    Args:
        gaps: "error" refuses a NaN or a masked sample. "skip" joins the samples on its two sides, and loses any
            cycles between them.
    """

    def __init__(self, *, gaps: Gaps = "error") -> None:
        self._skip_gaps = choose("rule for gaps", gaps, {"error": False, "skip": True})
        self._residue: Floats = np.empty(0)
        self._samples = 0
        self._thickness_factor = 1.0

    @property
    def residue(self) -> Floats:
        """The reversals that have closed no cycle yet, from the first sample to the latest."""
        return self._residue.copy()

    def feed(self, piece: ArrayLike) -> Cycles:
        """Take the next samples, and give the whole cycles that they close.

        Args:
            piece: In the record's unit.
        """
        ranges, means = self._close(piece)
        return Cycles(ranges, means, np.ones(len(ranges)), thickness_factor=self._thickness_factor)

    def finish(self, residue: Residue = "half") -> Cycles:
        """The cycles of the residue, if the record ends here. The counter is left as it is.

        Args:
            residue: As for `rainflow`.
        """
        cycles = choose("residue rule", residue, _RESIDUE_RULES)(self._residue)
        return replace(cycles, thickness_factor=self._thickness_factor)

    def _close(self, piece: ArrayLike) -> tuple[Floats, Floats]:
        given = _samples(piece)
        self._thickness_factor = min(self._thickness_factor, thickness_factor_of(piece))
        samples = given[~np.isnan(given)] if self._skip_gaps else given
        # Room for the worst case costs nothing: pages that are never written are never mapped.
        most = len(self._residue) + len(samples)
        stack, ranges, means = np.empty(most), np.empty(most // 2 + 1), np.empty(most // 2 + 1)
        stack[: len(self._residue)] = self._residue
        height, closed = close_cycles(samples, stack, len(self._residue), ranges, means)
        if height < 0:
            index = int(np.argmax(np.isinf(given) if self._skip_gaps else ~np.isfinite(given)))
            advice = '; fill the gap, or pass gaps="skip" to join its ends' if np.isnan(given[index]) else ""
            raise FatigueError(f"the record holds {given[index]} at index {self._samples + index}{advice}")
        self._residue = stack[:height].copy()
        self._samples += len(given)
        ranges.resize(closed, refcheck=False)
        means.resize(closed, refcheck=False)
        return ranges, means


def _samples(history: ArrayLike) -> Floats:
    try:
        array = np.asarray(history)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"it holds values of type {array.dtype}")
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise FatigueError(f"a record must be a sequence of real numbers: {error}") from None
    if array.ndim != 1:
        raise FatigueError(f"a record must be one-dimensional, not of shape {array.shape}; pass one channel")
    if isinstance(history, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(history), np.nan, array)
    return read_only(array)


def _half_cycles(residue: Floats) -> Cycles:
    ranges = np.abs(np.diff(residue))
    return Cycles(ranges, (residue[:-1] + residue[1:]) / 2, np.full(len(ranges), 0.5))


def _repeated_cycles(residue: Floats) -> Cycles:
    """Counted from its peak round to its peak, a block leaves only the cycle between its extremes open."""
    if len(residue) < 2:
        return Cycles.join([])
    peak = int(np.argmax(residue))
    inner = RainflowCounter().feed(np.concatenate([residue[peak:], residue[: peak + 1]]))
    high, low = residue[peak], residue.min()
    return Cycles.join([inner, Cycles.from_ranges(high - low, means=(high + low) / 2)])


_RESIDUE_RULES = {"half": _half_cycles, "repeat": _repeated_cycles}
