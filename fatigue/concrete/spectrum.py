"""A measured spectrum of lorries as cycles of bending moment."""

import numpy as np
from numpy.typing import ArrayLike

from fatigue.counting.cycles import Cycles
from fatigue.errors import FatigueError
from fatigue.inputs import finite

SHARE_TOLERANCE = 0.5  # Per cent: room for the rounding of a printed table, and no more.


def lorry_spectrum(
    moment_ranges: ArrayLike,
    shares_percent: ArrayLike,
    *,
    impact: ArrayLike = 1.0,
    permanent_moment: float = 0.0,
) -> Cycles:
    """The moment cycles of the average lorry: each class makes one cycle, weighted by its share.

    Args:
        moment_ranges: Of each class, in N m. Negative ones hog.
        shares_percent: Of each class. They must add up to 100 within 0.5.
        impact: A factor on the ranges: one or, as over a bump in the pavement, one for each class.
        permanent_moment: From which each cycle rises, in N m.
    """
    moments, shares = (
        finite("moment_ranges", moment_ranges),
        finite("shares_percent", shares_percent, least=0),
    )
    factors = finite("impact", impact, least=1)
    if moments.shape != shares.shape or (factors.ndim and factors.shape != shares.shape):
        raise FatigueError(
            f"there are {moments.size} moment ranges, {shares.size} shares and {factors.size} impact factors"
        )
    if abs(shares.sum() - 100) > SHARE_TOLERANCE:
        hint = "; they look like fractions, so multiply them by 100" if abs(shares.sum() - 1) < 0.01 else ""
        raise FatigueError(f"the shares add up to {shares.sum():.6g} %, not to 100 %{hint}")
    moments = moments * factors
    return Cycles.from_ranges(np.abs(moments), shares / 100, means=permanent_moment + moments / 2)
