"""Miner's sum, the life in years and the equivalent range."""

import math
import warnings

from fatigue.counting.cycles import Cycles
from fatigue.endurance.curves import SNCurve
from fatigue.errors import FatigueError, FatigueWarning, UnitSlipWarning
from fatigue.inputs import finite, require_not_negative, require_positive

DAYS_PER_YEAR = 365


def warn_of_unit_slip(max_range: float) -> None:
    """Warn if the greatest range of a record cannot be a stress in Pa."""
    if 0 < max_range < 1e4:
        message = f"every stress range is under 10 kPa (the greatest is {max_range:.4g} Pa)"
        warnings.warn(f"{message}; stresses in MPa must be multiplied by 1e6", UnitSlipWarning, stacklevel=3)
    elif max_range > 1e10:
        message = f"a stress range of {max_range:.4g} Pa is more than any steel bears"
        warnings.warn(f"{message}; was a record in Pa taken for MPa?", UnitSlipWarning, stacklevel=3)


def warn_of_thick_plate(cycles: Cycles, curve: SNCurve) -> None:
    """Warn if the cycles are of a thick plate and the curve does not allow for it.

    Nothing is corrected here: a script may have put the factor into its category or into its stresses.
    """
    factor = cycles.thickness_factor
    if curve.family == "aashto" or (
        curve.letter and curve.scale != 1
    ):  # The factor is IIW's, not its code's.
        return
    if factor < 1 and curve.scale > factor + 5e-4:  # The message rounds it to three decimals.
        warnings.warn(
            f"this weld is on a plate over 25 mm, whose thickness multiplies the category by {factor:.3f}, and "
            f"the curve '{curve.name}' does not allow for that, so the life is too long. Use sl.assess, which "
            f"corrects each weld, or curve.scaled({factor:.3f}). If you have allowed for it in another way, "
            "count np.asarray(stress)",
            FatigueWarning,
            stacklevel=3,
        )


def repetitions_to_failure(damage: float, limit: float = 1.0) -> float:
    """How often a damage can be done before Miner's sum reaches its limit: of a year's damage, the life."""
    return limit / damage if damage else math.inf


def yearly_passages(per_day: float | None, per_year: float | None) -> float:
    """Passages a year, from whichever of the two the user gave."""
    if per_day is not None and per_year is None:
        require_not_negative(passages_per_day=per_day)
        return per_day * DAYS_PER_YEAR
    if per_year is not None and per_day is None:
        require_not_negative(passages_per_year=per_year)
        return per_year
    raise FatigueError("give either passages_per_day or passages_per_year")


def damage(cycles: Cycles, curve: SNCurve) -> float:
    """The plain Miner sum ``Σ n/N`` of cycles in Pa. The curve's damage limit enters only the life.

    Args:
        cycles: `Cycles` of stress, in Pa.
        curve: The `SNCurve`.

    Examples:
        >>> import spanlife as sl
        >>> print(f"{sl.damage(sl.Cycles.from_ranges([71e6], [1e6]), sl.ec3_curve(71)):.2f}")
        0.50
    """
    if not isinstance(cycles, Cycles):
        raise FatigueError(
            f"expected Cycles, not {type(cycles).__name__}; count a history with rainflow first"
        )
    if not isinstance(curve, SNCurve):
        raise FatigueError(
            f"expected an S-N curve, not {curve!r}; make one with ec3_curve, iiw_curve or parse_curve"
        )
    total = float(finite("counts", cycles.counts, least=0) @ curve.damage_per_cycle(cycles.ranges))
    warn_of_unit_slip(cycles.max_range)
    warn_of_thick_plate(cycles, curve)
    return total


def life(
    cycles: Cycles,
    curve: SNCurve,
    *,
    passages_per_day: float | None = None,
    passages_per_year: float | None = None,
    fatigue_limit: bool = False,
) -> float:
    """Years of 365 days until Miner's sum reaches the curve's damage limit.

    Args:
        cycles: Those of one passage, in Pa.
        curve: The `SNCurve`.
        passages_per_day: How often these cycles recur.
        passages_per_year: The same by the year; give one of the two.
        fatigue_limit: Give an infinite life if every range is under the knee, as EN 1993-1-9 allows on a curve with
            a cut-off. That is sound only if these cycles are all that the detail ever sees.

    Examples:
        >>> import spanlife as sl
        >>> cycles = sl.Cycles.from_ranges([71e6], [1])
        >>> round(sl.life(cycles, sl.ec3_curve(71), passages_per_year=20_000))
        100
    """
    if fatigue_limit and curve.cutoff_cycles is None:
        raise FatigueError(
            f"{curve.name} has no cut-off and so no fatigue limit: ranges under its knee still do damage"
        )
    yearly = damage(cycles, curve) * yearly_passages(passages_per_day, passages_per_year)
    if fatigue_limit and cycles.max_range < curve.knee_range:
        return math.inf
    return repetitions_to_failure(yearly, curve.damage_limit)


def equivalent_range(cycles: Cycles, *, slope: float = 3.0, count: float = 1.0) -> float:
    """``(Σ n Δσ^m / count)^(1/m)``: the range that does the same damage in ``count`` cycles on one slope.

    Args:
        cycles: `Cycles` of stress, in Pa.
        slope: m.
        count: The number of equivalent cycles. There is no cut-off.

    Examples:
        >>> import spanlife as sl
        >>> print(f"{sl.equivalent_range(sl.Cycles.from_ranges([50e6], [8])) / sl.MPA:.0f}")
        100
    """
    require_positive(slope=slope, count=count)
    ranges, counts = finite("ranges", cycles.ranges, least=0), finite("counts", cycles.counts, least=0)
    return float((counts @ ranges**slope / count) ** (1 / slope))
