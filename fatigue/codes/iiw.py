"""Rules that adjust a weld's curve or its stress: thickness, reference detail, notch stress, compression."""

import numpy as np

from fatigue.counting.cycles import Cycles
from fatigue.inputs import MM, choose, require_not_negative, require_positive, require_thickness

THICKNESS_EXPONENTS = {"as-welded": 0.3, "toe-ground": 0.2, "butt": 0.2, "flush": 0.1, "edge": 0.1}
LEAST_NOTCH_FACTOR = 1.6  # IIW: the effective notch stress is at least this times the hot-spot stress.


def thickness_factor(
    thickness: float, joint: str | float = "as-welded", *, reference: float = 25 * MM
) -> float:
    """``(25 mm / t)^n``, at most 1, to be applied with ``curve.scaled(factor)``.

    ``joint`` is the exponent n, or one of the IIW's kinds: ``"as-welded"`` (cruciform and T joints,
    transverse attachments, ends of longitudinal stiffeners), ``"toe-ground"`` (the same, ground),
    ``"butt"`` (transverse, as welded), ``"flush"`` (butt welds ground flush, longitudinal welds, parent
    metal) and ``"edge"`` (attachments on a plate's edge).
    """
    require_thickness(thickness=thickness, reference=reference)
    exponent = choose("kind of joint", joint, THICKNESS_EXPONENTS) if isinstance(joint, str) else joint
    require_not_negative(exponent=exponent)
    return min(1.0, (reference / thickness) ** exponent)


def category_from_reference(category: float, *, reference_stress: float, detail_stress: float) -> float:
    """The nominal-stress category of a detail, ``FAT_ref σ_hs,ref / σ_hs,detail``.

    The hot-spot stresses come from a detail of known ``category`` and from the new one, meshed alike and
    under the same nominal stress.
    """
    require_positive(category=category, reference_stress=reference_stress, detail_stress=detail_stress)
    return category * reference_stress / detail_stress


def reduce_compression(cycles: Cycles) -> Cycles:
    """Count 60 % of each range's compressive part (EN 1993-1-9, 7.2.1).

    This holds for details that are not welded, or are stress-relieved. The means must include the
    permanent stress, with tension positive.
    """
    compressive = np.clip(cycles.ranges / 2 - cycles.means, 0, cycles.ranges)
    return Cycles(cycles.ranges - 0.4 * compressive, cycles.means, cycles.counts)
