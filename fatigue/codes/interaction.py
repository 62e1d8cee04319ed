"""The damage of normal and shear stress together, by the rule of the normal curve's code."""

import numpy as np
from numpy.typing import ArrayLike

from fatigue.codes.en1993 import ec3_curve
from fatigue.codes.en1994 import STUDDED_FLANGE, with_studs
from fatigue.codes.iiw import iiw_curve
from fatigue.endurance.curves import SNCurve

_NEGLIGIBLE = 0.15


def shear_curve(normal: SNCurve, category: float) -> SNCurve:
    """The curve that goes with a normal one. A curve of no code takes that of EN 1993-1-9."""
    make = iiw_curve if normal.family == "iiw" else ec3_curve
    return make(category, normal.partial_factor, shear=True, damage_limit=normal.damage_limit)


def with_shear(
    curve: SNCurve, damages: ArrayLike, ranges: ArrayLike, *, in_phase: ArrayLike = False
) -> np.ndarray:
    """One Miner sum that reaches the curve's limit just when the two together fail.

    `damages` and the greatest `ranges` are pairs, normal and shear. EN 1993-1-9, 8(3), adds the two sums. IIW takes
    Gough and Pollard's (σ/σR)² + (τ/τR)² ≤ CV, with CV 1 in phase and else 0.5, and lets either go if its range is
    under 15 % of the other's.
    """
    (normal, shear), (normal_range, shear_range) = np.asarray(damages, dtype=float), np.asarray(ranges)
    if curve.family == STUDDED_FLANGE:
        return with_studs(normal, shear)
    if curve.family != "iiw":
        return normal + shear
    both = np.minimum(normal_range, shear_range) > _NEGLIGIBLE * np.maximum(normal_range, shear_range)
    limit, powers = np.where(in_phase, 1.0, 0.5), (2 / curve.slopes[0], 2 / 5)
    low = np.maximum(np.maximum(normal, shear), 1e-300)
    high = 64 * low
    for _ in range(48):
        middle = (low + high) / 2
        fails = (normal / middle) ** powers[0] + (shear / middle) ** powers[1] > limit
        low, high = np.where(fails, middle, low), np.where(fails, high, middle)
    return np.where(both & (normal + shear > 0), high, np.maximum(normal, shear))
