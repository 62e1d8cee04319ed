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

    Normal stress: slope 3 to the knee at 1e7 cycles, then 5. Shear: slope 5 to the knee at 1e8, then 9
    (``2m - 1`` in both). Under ``constant_amplitude`` the second slope is 22.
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


def check_misalignment(factor: float | None) -> None:
    if factor is not None and not 1 <= factor <= 3:
        raise FatigueError(f"misalignment is a factor on the membrane stress, from 1 to 3, not {factor:g}")


def category_from_reference(category: float, *, reference_stress: float, detail_stress: float) -> float:
    """The nominal-stress category of a detail, ``FAT_ref σ_hs,ref / σ_hs,detail``.

    The hot-spot stresses come from a detail of known ``category`` and from the new one, meshed alike and
    under the same nominal stress.
    """
    require_positive(category=category, reference_stress=reference_stress, detail_stress=detail_stress)
    return category * reference_stress / detail_stress
