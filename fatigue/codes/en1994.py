"""Headed studs on a flange in tension: EN 1994-2, 6.8.7.2."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fatigue.codes.en1993 import ec3_curve
from fatigue.endurance.curves import SNCurve

STUDDED_FLANGE = "ec4-flange"
FLANGE_CATEGORY = 80.0
RULE = "the least D that is over both, and has (normal / D)^(1/3) + (shear / D)^(1/8) ≤ 1.3, in each period"
_LIMIT, _SLOPES = 1.3, (3, 8)


def studded_flange_curve(steel: SNCurve) -> SNCurve:
    """The curve of the flange under a stud, with the factor and the limit of a curve of EN 1993-1-9.

    Its family tells `with_shear` that the shear is that of the stud.
    """
    curve = ec3_curve(FLANGE_CATEGORY, steel.partial_factor, damage_limit=steel.damage_limit)
    return replace(curve, cutoff_cycles=steel.cutoff_cycles, family=STUDDED_FLANGE)


def stud_ratios(flange: float, stud: float) -> tuple[float, float, float]:
    """From the two Miner sums over their limit: the flange's ratio of stress, the stud's, and the utilisation."""
    ratios = flange ** (1 / _SLOPES[0]), stud ** (1 / _SLOPES[1])
    return *ratios, max(*ratios, sum(ratios) / _LIMIT)


def with_studs(flange: ArrayLike, stud: ArrayLike) -> np.ndarray:
    """One Miner sum that reaches its limit when either ratio of stress reaches 1, or their sum 1.3.

    A ratio is ΔσE,2 over the design strength, which is the Miner sum to the power of one over the slope.
    """
    flange, stud = np.asarray(flange, dtype=float), np.asarray(stud, dtype=float)
    low = np.maximum(np.maximum(flange, stud), 1e-300)
    high = low / (_LIMIT / 2) ** max(_SLOPES)
    for _ in range(52):
        middle = (low + high) / 2
        fails = (flange / middle) ** (1 / _SLOPES[0]) + (stud / middle) ** (1 / _SLOPES[1]) > _LIMIT
        low, high = np.where(fails, middle, low), np.where(fails, high, middle)
    return np.where(flange + stud > 0, high, 0.0)
