"""The speeds ``f D / k`` at which a train's coaches, of length D, fall in step with a mode."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from dynamics.inputs import check_sizes, numbers
from dynamics.traffic.catalogue import as_vehicle
from dynamics.traffic.vehicles import Vehicle

MAIN_SHARE = 0.2
HIGHEST_ORDER = 12


def main_modes(frequencies_hz: np.ndarray, shapes: np.ndarray, share: float = MAIN_SHARE) -> np.ndarray:
    """The modes that carry a lane: each gives at least a `share` of the chief one's deflection."""
    deflections = (shapes**2).max(axis=0) / frequencies_hz**2
    return np.flatnonzero(deflections >= share * deflections.max())


def _resonances(
    frequencies: np.ndarray, vehicle: Vehicle, low: float, high: float
) -> list[tuple[float, int, int]]:
    """Speed, mode and order k."""
    if vehicle.coach_length is None:
        return []
    orders = range(1, HIGHEST_ORDER + 1)
    every = (
        (float(f) * vehicle.coach_length / k, mode, k) for mode, f in enumerate(frequencies) for k in orders
    )
    return sorted(each for each in every if low <= each[0] <= high)


def resonance_speeds(
    frequencies_hz: ArrayLike, vehicle: Vehicle | str, low: float, high: float
) -> np.ndarray:
    """The rising speeds f D / k in m/s, for a coach length D and k up to 12. A lorry has none.

    Args:
        frequencies_hz: Of the modes.
        vehicle: A `Vehicle`, or a built-in name.
        low: The least speed, in m/s.
        high: The greatest, in m/s.
    """
    check_sizes("resonance speeds", zero=True, low=low, high=high)
    found = _resonances(np.atleast_1d(numbers(frequencies_hz, "frequencies")), as_vehicle(vehicle), low, high)
    return np.unique([speed for speed, _, _ in found])


def nearest_resonance(
    frequencies_hz: np.ndarray, shapes: np.ndarray, vehicle: Vehicle, speed: float
) -> int | None:
    """The main mode of a lane that has a resonance nearest to this speed, if one is within a tenth."""
    chosen = main_modes(frequencies_hz, shapes)
    near = _resonances(frequencies_hz[chosen], vehicle, 0.9 * speed, 1.1 * speed)
    return int(chosen[min(near, key=lambda each: abs(each[0] - speed))[1]]) if near else None


def missed_resonances(
    frequencies_hz: np.ndarray,
    shapes: np.ndarray,
    ratios: np.ndarray,
    vehicle: Vehicle,
    speeds: Sequence[float],
) -> list[float]:
    """The resonances of a lane's main modes that lie among the speeds, with none near enough to see 95 % of
    them.

    After N coaches, a speed that is off by a fraction δ leaves sin(x)/x of the peak, with x = π N k δ.
    Damping broadens the peak to at least ζ/3.
    """
    chosen, missed = main_modes(frequencies_hz, shapes), list[float]()
    for speed, mode, order in _resonances(frequencies_hz[chosen], vehicle, min(speeds), max(speeds)):
        coaches = vehicle.positions[-1] / (vehicle.coach_length or math.inf) + 1
        width = max(0.55 / (math.pi * coaches * order), ratios[chosen[mode]] / 3)
        if min(abs(other / speed - 1) for other in (*speeds, *missed)) > width:
            missed.append(speed)
    return missed
