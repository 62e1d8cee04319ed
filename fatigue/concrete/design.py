"""How much steel a chosen life needs: by the old fatigue factor, by Leal's rule, and exactly."""

import math
import warnings
from dataclasses import dataclass, replace

import scipy

from fatigue.concrete.section import ConcreteSection, extremes_of
from fatigue.counting.cycles import Cycles
from fatigue.endurance.curves import SNCurve
from fatigue.errors import FatigueError, FatigueWarning
from fatigue.inputs import MPA, choose, finite, require_pascals, require_positive

KGF_PER_CM2 = 9.80665e4


def service_stress(yield_strength: float) -> float:
    """``fyk / (1.15 · 1.4)``: the stress in service of bars that are just enough at the ultimate state."""
    require_pascals(yield_strength=yield_strength)
    return yield_strength / (1.15 * 1.4)


def action_ratio(least: float, greatest: float) -> float:
    """The extreme of smaller magnitude over the other; negative if the action changes sign."""
    small, large = sorted(finite("the extremes", [least, greatest]).tolist(), key=abs)
    if large == 0:
        raise FatigueError("both extremes are zero, so there is nothing to design for")
    return small / large


def old_fatigue_factor(
    least: float, greatest: float, action: str = "moment", *, yield_strength: float = 500 * MPA
) -> float:
    """The factor on the static steel area in EB-3/67.

    A factor under 1 means that fatigue asks for no more steel.

    The range at ``σ = fyk / 1.61`` is set against 1800 kgf/cm² for bars, and 1400 for stirrups.

    Args:
        least: The least moment in N m, or shear in N.
        greatest: The greatest.
        action: "moment" or "shear".
        yield_strength: Of the bars, in Pa.
    """
    limit, reversal_weight = choose("action", action, {"moment": (1800, 0.5), "shear": (1400, 0.0)})
    ratio = action_ratio(least, greatest)
    swing = 1 - ratio if ratio >= 0 else 1 - reversal_weight * ratio
    return swing * service_stress(yield_strength) / (limit * KGF_PER_CM2)


@dataclass(frozen=True)
class LealDesign:
    """The steps of Leal's rule. ``formula_area`` may be under the static area; ``required_area`` never is."""

    design_cycles: float
    allowed_range: float
    fatigue_factor: float
    formula_area: float
    required_area: float


def leal_design(
    least_moment: float,
    greatest_moment: float,
    static_area: float,
    curve: SNCurve,
    *,
    trains_per_year: float,
    life_years: float,
    yield_strength: float = 500 * MPA,
) -> LealDesign:
    """The bars of an ore railway girder for a chosen life, by the rule of Leal (2014).

    Each loaded train counts as ``1.3 / 0.9`` main cycles: 1.3 adds the empty return, and the main cycle does
    90 % of a train's damage. Then ``kf = 1.04 (1 - Mmin/Mmax) σ / Δσlim`` and
    ``As = As0 (0.9993 kf)^(1/0.941)``.

    Args:
        least_moment: Mmin, in N m.
        greatest_moment: Mmax, in N m.
        static_area: As0, the steel that static strength asks for, in m².
        curve: That of the bars.
        trains_per_year: Loaded trains.
        life_years: The life to design for.
        yield_strength: Of the bars, in Pa.
    """
    require_positive(static_area=static_area, trains_per_year=trains_per_year, life_years=life_years)
    ratio = action_ratio(least_moment, greatest_moment)
    if ratio < 0:
        message = "Leal's rule was fitted to moments of one sign, and this moment changes sign"
        warnings.warn(f"{message}; rely on the exact steel area", FatigueWarning, stacklevel=2)
    cycles = 1.3 * trains_per_year * life_years / 0.9
    allowed = float(curve.strength(cycles / curve.damage_limit))
    factor = 1.04 * (1 - ratio) * service_stress(yield_strength) / allowed
    area = static_area * (0.9993 * factor) ** (1 / 0.941)
    return LealDesign(cycles, allowed, factor, area, max(area, static_area))


def steel_for_life(
    section: ConcreteSection, moments: Cycles, curve: SNCurve, *, passages: float, layer: int | None = None
) -> float:
    """The steel area, in m², at which Miner's sum of a layer reaches its limit after so many passages.

    All layers in that layer's half of the section are scaled together, and their total is returned. Static strength
    is not checked, so the answer may be less than the section has.

    Args:
        section: The `ConcreteSection`.
        moments: The `Cycles` of one passage, in N m, with the permanent moment in their means.
        curve: The `SNCurve`.
        passages: How many there are in the life.
        layer: The layer of bars, counted from 0. By default the lowest.
    """
    require_positive(passages=passages)
    if moments.max_range == 0:
        return 0.0
    scaled = [section._is_low(k) == section._is_low(layer) for k in range(len(section.bars))]

    def with_steel(factor: float) -> ConcreteSection:
        layers = zip(section.bars, scaled, strict=True)
        return replace(section, bars=[(area * (factor if grows else 1), d) for (area, d), grows in layers])

    def excess(factor: float) -> float:
        cycles = with_steel(factor)._elastic_bar_cycles(moments, layer)
        return passages * float(cycles.counts @ curve.damage_per_cycle(cycles.ranges)) - curve.damage_limit

    factor = 1.0
    step = 1.1 if excess(factor) > 0 else 1 / 1.1
    try:
        while (excess(factor * step) > 0) == (step > 1):
            factor *= step
            if abs(math.log10(factor)) > 4:
                raise FatigueError("the moments are out of all proportion to the section; they are in N m")
    except FatigueError as error:
        raise FatigueError(f"no steel area brings Miner's sum to its limit: {error}") from None
    factor = scipy.optimize.brentq(excess, factor, factor * step, xtol=1e-12)
    try:
        with_steel(factor)._require_elastic(extremes_of(moments))
    except FatigueError as error:
        message = f"static strength governs, not fatigue: with the area that fatigue asks for, {error}"
        warnings.warn(message, FatigueWarning, stacklevel=2)
    return factor * section.steel_area(layer)
