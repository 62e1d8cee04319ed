"""The critical length of EN 1993-2, 9.5.2(2) and 9.5.3(4), read from the shape of influence lines.

A line that is about as broad as the weld's span is that of a main member, and gets the code's length for a moment,
a shear or a reaction there. A narrower one belongs to a stringer, a cross girder or a deck plate, and its length is
that of its main lobe.
"""

from typing import NamedTuple

import numpy as np

MOMENT, SHEAR, SUPPORT_MOMENT, SUPPORT_SHEAR, REACTION, LOCAL = range(6)
RULES = (
    "moment in a span, or shear at an end: the span",
    "shear in a span: 0.4 of the span",
    "moment at an inner support: the mean of the two spans",
    "shear at an inner support: the span",
    "reaction at an inner support: the sum of the two spans",
    "a local member: the main lobe of the influence line",
)
SUPPORT_ZONE = 0.15  # Of the span, on each side of an inner support.
_BROAD = 0.7  # Of the span: the least base of a triangle with a main member's peak and area.
_NEAR = 0.1  # Of the span.
_PEAK = 0.9
_FOOT = 0.15  # Of the peak: a lobe ends at a dip that is lower.


class CriticalLengths(NamedTuple):
    """For each line: its length in m, its index in `RULES`, and its distance from an inner support, in spans."""

    lengths: np.ndarray
    rules: np.ndarray
    from_support: np.ndarray

    @property
    def at_support(self) -> np.ndarray:
        return np.isin(self.rules, (SUPPORT_MOMENT, SUPPORT_SHEAR, REACTION))


def _lobe_end(x: np.ndarray, y: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """Where each column, which is 1 at its peak, first changes sign or bottoms out after it."""
    dips = (y < _FOOT) & (np.diff(y, axis=0, append=np.inf) >= 0)
    stops = ((y <= 0) | dips) & (np.arange(len(x))[:, None] > peaks)
    stops[-1] = True
    k, columns = stops.argmax(axis=0), np.arange(y.shape[1])
    last, before = y[k, columns], y[k - 1, columns]
    beyond = np.divide(last, last - before, out=np.zeros(len(k)), where=last < 0)
    return x[k] - beyond * (x[k] - x[k - 1])


def critical_lengths(
    distances: np.ndarray, lines: np.ndarray, places: np.ndarray, supports: np.ndarray
) -> CriticalLengths:
    """`lines` is (distances, welds). The welds' `places` and two or more `supports` are distances along the lane."""
    x, peaks = distances, np.abs(lines).argmax(axis=0)
    heights = lines[peaks, np.arange(lines.shape[1])]
    y = lines / np.where(heights == 0, 1.0, heights)
    spans = np.diff(supports)
    own = np.clip(np.searchsorted(supports, places) - 1, 0, len(spans) - 1)
    span = spans[own]

    nearest = np.abs(places[:, None] - supports).argmin(axis=1)
    is_inner = (nearest > 0) & (nearest < len(spans))
    from_support = np.where(is_inner, np.abs(places - supports[nearest]) / span, np.inf)
    pair = spans[np.maximum(nearest - 1, 0)] + spans[np.minimum(nearest, len(spans) - 1)]

    near = np.abs(x[:, None] - places) <= _NEAR * span
    beside = np.where(near, y, 1.0).min(axis=0)
    peaks_here = np.where(near, y, 0.0).max(axis=0) > _PEAK
    base = np.diff(x) @ (np.abs(y[1:]) + np.abs(y[:-1]))
    lobe = _lobe_end(x, y, peaks) + _lobe_end(-x[::-1], y[::-1], len(x) - 1 - peaks)

    in_zone = from_support <= SUPPORT_ZONE
    jumps = peaks_here & (-beside >= SUPPORT_ZONE * (1 - beside))
    kinds = {
        LOCAL: ((base < _BROAD * span) & (heights != 0), np.minimum(lobe, base)),
        REACTION: (in_zone & peaks_here & (beside > 0.7), pair),
        SUPPORT_SHEAR: (in_zone & peaks_here, span),
        SUPPORT_MOMENT: (in_zone, pair / 2),
        SHEAR: (jumps, 0.4 * span),
    }
    conditions, lengths = zip(*kinds.values(), strict=True)
    return CriticalLengths(
        np.select(conditions, lengths, span), np.select(conditions, list(kinds), MOMENT), from_support
    )
