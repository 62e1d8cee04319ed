"""The Brazilian rules: the fatigue checks of NBR 6118, and the road impact factors of NBR 7187 and 7188.

Units are SI. Each check takes the two extremes of an action, as ``frequent_combination`` gives them.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from fatigue.concrete.bar_curves import NBR_CYCLES
from fatigue.concrete.code_check import CodeCheck
from fatigue.concrete.section import CONCRETE_PARTIAL_FACTOR, ConcreteSection
from fatigue.endurance.curves import SNCurve
from fatigue.errors import FatigueError
from fatigue.inputs import MPA, Floats, choose, finite, require_not_negative, require_positive

__all__ = [
    "check_bars",
    "check_compression",
    "check_stirrups",
    "check_tension",
    "cyclic_deflection",
    "frequent_combination",
    "impact_7187",
    "impact_7188",
    "stirrup_stress",
    "tendon_factor",
]

COMBINATION_FACTORS = {
    "road-girder": 0.5,
    "cross-beam": 0.7,
    "slab": 0.8,
    "railway": 1.0,
    "crane-girder": 1.0,
}


def _extremes(name: str, values: ArrayLike) -> Floats:
    array = finite(name, values)
    if array.size < 2:
        raise FatigueError(f"{name} must hold the least and the greatest value, or a whole history")
    return np.array([array.min(), array.max()])


def frequent_combination(permanent: float, traffic: ArrayLike, member: str | float = "road-girder") -> Floats:
    """The least and the greatest of ``G + ψ1 Q``, for moments or shears.

    Args:
        permanent: G, in N m or N.
        traffic: The extremes of Q with impact, in the same unit. The empty bridge counts as one of its values.
        member: ψ1, or "road-girder" (0.5), "cross-beam" (0.7), "slab" (0.8), "railway" or "crane-girder" (1).
    """
    factor = choose("member", member, COMBINATION_FACTORS) if isinstance(member, str) else member
    require_positive(combination_factor=factor)
    return finite("permanent", permanent) + factor * _extremes("traffic", np.append(traffic, 0.0))


def check_bars(
    section: ConcreteSection,
    moments: ArrayLike,
    curve: SNCurve,
    *,
    layer: int | None = None,
    stress_factor: float = 1.0,
) -> CodeCheck:
    """A layer's stress range against the strength at 2e6 cycles. The ratio is the fatigue factor.

    Args:
        section: The `ConcreteSection`.
        moments: The extremes of the frequent combination, in N m.
        curve: The `SNCurve`.
        layer: The layer of bars, counted from 0. By default the lowest.
        stress_factor: Allows for tendons; see `tendon_factor`.
    """
    require_positive(stress_factor=stress_factor)
    low, high = _extremes("moments", moments)
    stress = section.bar_stress([low, np.clip(0, low, high), high], layer=layer)
    return CodeCheck("bars", stress_factor * float(np.ptp(stress)), float(curve.strength(NBR_CYCLES)))


def stirrup_stress(
    shear: ArrayLike,
    *,
    effective_depth: float,
    area_per_length: float,
    concrete_shear: float,
    strut_angle_deg: float = 45.0,
    yield_strength: float = 500 * MPA,
) -> Floats:
    """``(|V| - 0.5 Vc) tan θcor / (0.9 d Asw/s)``, not below zero, with ``tan θcor = √tan θ ≤ 1``.

    Args:
        shear: V, in N.
        effective_depth: d, in m.
        area_per_length: Asw/s, in m²/m.
        concrete_shear: The static Vc, in N.
        strut_angle_deg: θ.
        yield_strength: Of the bars, in Pa.
    """
    require_positive(effective_depth=effective_depth, area_per_length=area_per_length)
    require_not_negative(concrete_shear=concrete_shear)
    if area_per_length > 0.1:
        raise FatigueError(f"{area_per_length:g} m² of stirrups do not fit in a metre; check the unit")
    if not 30 <= strut_angle_deg <= 45:
        raise FatigueError(f"NBR 6118 allows struts at 30 to 45 degrees, not {strut_angle_deg:g}")
    carried = np.maximum(np.abs(finite("shear", shear)) - 0.5 * concrete_shear, 0)
    stress = (
        carried
        * math.sqrt(math.tan(math.radians(strut_angle_deg)))
        / (0.9 * effective_depth * area_per_length)
    )
    if stress.max(initial=0) > yield_strength:
        raise FatigueError(
            f"the stirrups yield in service: {stress.max() / MPA:.0f} MPa, over {yield_strength / MPA:g}; "
            "S-N curves do not hold there, and the web needs more steel"
        )
    return stress


def check_stirrups(
    section: ConcreteSection,
    shears: ArrayLike,
    curve: SNCurve,
    *,
    area_per_length: float,
    concrete_shear: float,
    strut_angle_deg: float = 45.0,
) -> CodeCheck:
    """The stirrups' stress range against the strength at 2e6 cycles. A shear that reverses unloads them.

    Args:
        section: The `ConcreteSection`.
        shears: The extremes of the frequent combination, in N.
        curve: The `SNCurve`.
        area_per_length: Asw/s, in m²/m.
        concrete_shear: The static Vc, in N.
        strut_angle_deg: θ.
    """
    low, high = _extremes("shears", shears)
    stress = stirrup_stress(
        [low, np.clip(0, low, high), high],
        effective_depth=section.effective_depth,
        area_per_length=area_per_length,
        concrete_shear=concrete_shear,
        strut_angle_deg=strut_angle_deg,
        yield_strength=section.yield_strength,
    )
    return CodeCheck("stirrups", float(np.ptp(stress)), float(curve.strength(NBR_CYCLES)))


def check_compression(section: ConcreteSection, moments: ArrayLike) -> CodeCheck:
    """``ηc σc,max ≤ 0.45 fcd`` at the worse face; ηc allows for the stress gradient over 300 mm.

    ``ηc = 1 / (1.5 - 0.5 σc1/σc2)``.

    Args:
        section: The `ConcreteSection`.
        moments: The extremes of the frequent combination, in N m.
    """
    strength = section._needs("concrete_strength", "the check of concrete in compression")
    demand = 0.0
    for moment in _extremes("moments", moments):
        if moment != 0:
            face = 0.0 if moment > 0 else section._needs("height", "a hogging moment")
            greatest = float(section.concrete_compression(moment, depth=face))
            least = float(section.concrete_compression(moment, depth=face + math.copysign(0.3, moment)))
            demand = max(demand, greatest / (1.5 - 0.5 * least / greatest))
    return CodeCheck("concrete in compression", demand, 0.45 * strength / CONCRETE_PARTIAL_FACTOR)


def check_tension(section: ConcreteSection, moments: ArrayLike) -> CodeCheck:
    """``σct,max ≤ 0.3 fctd,inf`` on the uncracked section. It binds members that must not crack.

    Args:
        section: The `ConcreteSection`.
        moments: The extremes of the frequent combination, in N m.
    """
    fck = section._needs("concrete_strength", "the check of concrete in tension") / MPA
    mean_strength = 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + 0.11 * fck)
    demand = float(section.uncracked_tension(_extremes("moments", moments)).max())
    return CodeCheck("concrete in tension", demand, 0.3 * 0.7 * mean_strength * MPA / CONCRETE_PARTIAL_FACTOR)


def tendon_factor(
    *, bar_area: float, tendon_area: float, bar_diameter: float, tendon_diameter: float, bond_ratio: float
) -> float:
    """``(1 + Ap/As) / (1 + (Ap/As) √(ξ φs/φp))``, at least 1: bars bond better than tendons and take more.

    Args:
        bar_area: As, in m².
        tendon_area: Ap, in m².
        bar_diameter: φs, in m.
        tendon_diameter: φp, in m.
        bond_ratio: ξ, the tendons' bond over the bars'.
    """
    require_positive(
        bar_area=bar_area, bar_diameter=bar_diameter, tendon_diameter=tendon_diameter, bond_ratio=bond_ratio
    )
    require_not_negative(tendon_area=tendon_area)
    share = tendon_area / bar_area
    return max(1.0, (1 + share) / (1 + share * math.sqrt(bond_ratio * bar_diameter / tendon_diameter)))


def cyclic_deflection(first_deflection: float, cycles: float) -> float:
    """The deflection after n cycles, ``a1 [1.5 - 0.5 exp(-0.05 n^0.25)]``.

    Args:
        first_deflection: a1, under the first loading, in m.
        cycles: n.
    """
    require_not_negative(cycles=cycles)
    return first_deflection * (1.5 - 0.5 * math.exp(-0.05 * cycles**0.25))


def impact_7187(span: float) -> float:
    """The road impact factor of NBR 7187, ``1.4 - 0.007 L``, at least 1.

    Args:
        span: L, in m.
    """
    require_positive(span=span)
    return max(1.0, 1.4 - 0.007 * span)


def impact_7188(span: float, *, lanes: int = 2, near_joint: str | None = None) -> float:
    """The road impact factor ``CIV CNF CIA`` of NBR 7188.

    Args:
        span: In m.
        lanes: Their number.
        near_joint: "concrete" or "steel", within 5 m of a joint.
    """
    require_positive(span=span, lanes=lanes)
    if span > 200:
        raise FatigueError(f"the impact factor of NBR 7188 holds for spans up to 200 m, not {span:g}")
    vertical = 1.35 if span < 10 else 1 + 1.06 * 20 / (span + 50)
    joint = 1.0 if near_joint is None else choose("deck", near_joint, {"concrete": 1.25, "steel": 1.15})
    return vertical * max(0.9, 1 - 0.05 * (lanes - 2)) * joint
