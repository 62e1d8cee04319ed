"""Damage rules in which a cycle's mean counts. The means must include the permanent stress."""

import numpy as np

from fatigue.concrete.section import extremes_of
from fatigue.counting.cycles import Cycles
from fatigue.endurance.miner import warn_of_unit_slip
from fatigue.errors import FatigueError
from fatigue.inputs import MPA, finite, require_pascals, require_positive


def smith_watson_topper_damage(
    cycles: Cycles, *, strength_coefficient: float = 1020 * MPA, exponent: float = -0.138
) -> float:
    """Miner's sum of steel, tension positive, with ``N = 0.5 (√(σmax σa) / σf)^(1/b)``.

    The defaults are those that Braz (2019) uses for reinforcing bars. Wholly compressive cycles do no damage.

    Args:
        cycles: In Pa, with the permanent stress in their means.
        strength_coefficient: σf, in Pa.
        exponent: b.
    """
    require_pascals(strength_coefficient=strength_coefficient)
    require_positive(minus_exponent=-exponent)
    warn_of_unit_slip(cycles.max_range)
    amplitudes = finite("ranges", cycles.ranges, least=0) / 2
    equivalent = np.sqrt(np.maximum(finite("means", cycles.means) + amplitudes, 0) * amplitudes)
    return float(cycles.counts @ (2 * (equivalent / strength_coefficient) ** (-1 / exponent)))


def concrete_damage(cycles: Cycles, mean_strength: float) -> float:
    """Miner's sum of concrete, compression positive, by ``σmax/fcm = 1 - 0.0685 (1 - R) log N``.

    The relation is that of Tepfers and Kutti (1979). A valley in tension counts as zero.

    Args:
        cycles: In Pa, with the permanent stress in their means.
        mean_strength: fcm, in Pa.
    """
    require_pascals(mean_strength=mean_strength)
    warn_of_unit_slip(cycles.max_range)
    low, high = np.maximum(finite("stress", extremes_of(cycles)), 0)
    if len(cycles) and not high.any():
        raise FatigueError("no cycle has any compression; pass the concrete's compression as positive")
    if high.max(initial=0) >= mean_strength:
        raise FatigueError(
            f"a compression of {high.max() / MPA:.3g} MPa crushes concrete of {mean_strength / MPA:g} MPa"
        )
    active = high > low
    log_cycles = (1 - high[active] / mean_strength) / (0.0685 * (1 - low[active] / high[active]))
    return float(cycles.counts[active] @ 10.0**-log_cycles)
