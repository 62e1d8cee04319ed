"""The IIW recommendations (Hobbacher 2016): curves, thickness, misalignment, reference detail and notch stress."""

from fatigue.endurance.curves import CATEGORY_CYCLES, SNCurve, category_range
from fatigue.errors import FatigueError
from fatigue.inputs import MM, choose, require_not_negative, require_positive, require_thickness

THICKNESS_EXPONENTS = {"as-welded": 0.3, "toe-ground": 0.2, "butt": 0.2, "flush": 0.1, "edge": 0.1}
MISALIGNMENTS = {  # The default factor on the membrane stress at a toe, and the joint in words.
    "cruciform": (1.40, "a cruciform joint"),
    "one-face": (1.20, "fillets on one face of the plate"),
    "both-faces": (1.10, "fillets on both faces of the plate"),
    "butt": (1.10, "a butt weld made in the shop"),
    "end": (1.0, "the end of a weld along the stress, which does not kink the plate"),
    "nominal": (1.0, "a nominal stress, whose category holds the usual misalignment"),
    "unknown": (1.0, "a joint of unknown kind, whose misalignment is yours to give"),
}
NOTCH_CATEGORY = 225.0  # For a radius of 1 mm.
LEAST_NOTCH_FACTOR = 1.6  # IIW: the effective notch stress is at least this times the hot-spot stress.


def iiw_curve(
    category: float,
    partial_factor: float = 1.0,
    *,
    shear: bool = False,
    constant_amplitude: bool = False,
    cutoff_cycles: float | None = None,
    damage_limit: float = 0.5,
) -> SNCurve:
    """The IIW curve of a FAT class, given in MPa. The curve takes Pa.

    Normal stress: slope 3 to the knee at 1e7 cycles, then 5. Shear: slope 5 to the knee at 1e8, then 9 (``2m - 1``
    in both).

    Args:
        category: The range that lasts 2e6 cycles, in MPa.
        partial_factor: It divides the whole curve, knee and cut-off included.
        shear: The curve for shear stress.
        constant_amplitude: Make the second slope 22.
        cutoff_cycles: Ranges that would last longer do no damage. By default there is no cut-off.
        damage_limit: The Miner sum that ends the life.

    Examples:
        >>> import spanlife as sl
        >>> print(f"{sl.iiw_curve(90).cycles_to_failure(180e6):.0f}")  # 2e6 / 2³
        250000
    """
    slope = 5 if shear else 3
    return SNCurve(
        category_range(category),
        CATEGORY_CYCLES,
        (slope, 22 if constant_amplitude else 2 * slope - 1),
        knee_cycles=1e8 if shear else 1e7,
        cutoff_cycles=cutoff_cycles,
        partial_factor=partial_factor,
        damage_limit=damage_limit,
        family="iiw-shear" if shear else "iiw",
        name=f"IIW FAT {category:g}{', shear' if shear else ''}",
    )


def thickness_factor(
    thickness: float, joint: str | float = "as-welded", *, reference: float = 25 * MM
) -> float:
    """IIW's ``(25 mm / t)^n``, at most 1, to be applied with ``curve.scaled(factor)``.

    Args:
        thickness: Of the plate that would crack, in m.
        joint: The exponent n, or a kind. "as-welded" has 0.3 (cruciform and T joints, transverse attachments, ends
            of longitudinal stiffeners). "toe-ground" (the same, ground) and "butt" (transverse, as welded) have
            0.2. "flush" (butt welds ground flush, longitudinal welds, parent metal) and "edge" (attachments on a
            plate's edge) have 0.1.
        reference: The thickness up to which there is no correction, in m.

    Examples:
        >>> import spanlife as sl
        >>> print(f"{sl.thickness_factor(0.050):.3f}")  # 0.5^0.3
        0.812
    """
    require_thickness(thickness=thickness, reference=reference)
    exponent = choose("kind of joint", joint, THICKNESS_EXPONENTS) if isinstance(joint, str) else joint
    require_not_negative(exponent=exponent)
    return min(1.0, (reference / thickness) ** exponent)


def check_misalignment(factor: float | None) -> None:
    if factor is not None and not 1 <= factor <= 3:
        raise FatigueError(f"misalignment is a factor on the membrane stress, from 1 to 3, not {factor:g}")


def category_from_reference(category: float, *, reference_stress: float, detail_stress: float) -> float:
    """The nominal-stress category of a detail, ``FAT_ref σ_hs,ref / σ_hs,detail``.

    The two details must be meshed alike, and be under the same nominal stress.

    Args:
        category: That of the reference detail, in MPa.
        reference_stress: Its hot-spot stress, in Pa.
        detail_stress: That of the new detail, in Pa.
    """
    require_positive(category=category, reference_stress=reference_stress, detail_stress=detail_stress)
    return category * reference_stress / detail_stress
