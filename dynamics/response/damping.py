"""The damping of each mode, as a fraction of critical."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from dynamics.inputs import check_sizes, numbers
from fem.errors import ModelError, ModelWarning


def _checked_ratios(ratios: float | Sequence[float] | np.ndarray) -> np.ndarray:
    values = numbers(ratios, "damping ratios")
    if len(faulty := values[(values < 0) | (values >= 1)]):
        raise ModelError(
            f"the damping is {faulty[0]:g}; give a fraction of critical from 0 to 1, such as 0.02 for 2 %"
        )
    if (most := values.max(initial=0)) > 0.2:
        message = f"a damping of {most:g} is {100 * most:g} % of critical; for {most:g} % pass {most / 100:g}"
        warnings.warn(message, ModelWarning, stacklevel=4)
    return values


@dataclass(frozen=True)
class Rayleigh:
    """Damping ``C = α M + β K``, which damps a mode by ``α / 2ω + β ω / 2``. `between` finds α and β.

    Args:
        mass_factor: α, in 1/s.
        stiffness_factor: β, in s.
    """

    mass_factor: float
    stiffness_factor: float

    def __post_init__(self) -> None:
        check_sizes("Rayleigh damping", zero=True, **vars(self))

    @classmethod
    def between(cls, low_hz: float, high_hz: float, damping: float | Sequence[float]) -> Self:
        """The damping that has a given ratio at two frequencies.

        Args:
            low_hz: The first frequency.
            high_hz: The second.
            damping: A fraction of critical: one for both, or one for each.
        """
        check_sizes("Rayleigh damping", low_hz=low_hz, high_hz=high_hz)
        ratios = _checked_ratios(damping)
        if low_hz >= high_hz or ratios.shape not in ((), (2,)):
            raise ModelError("Rayleigh damping needs two rising frequencies, and one ratio or two")
        omega = 2 * math.pi * np.array([low_hz, high_hz])
        factors = np.linalg.solve(np.column_stack([1 / omega, omega]) / 2, np.broadcast_to(ratios, 2))
        if (factors < 0).any():
            raise ModelError(
                f"Rayleigh damping of {damping} at {low_hz:g} and {high_hz:g} Hz is negative elsewhere"
            )
        return cls(*factors.tolist())

    def ratios(self, frequencies_hz: np.ndarray) -> np.ndarray:
        omega = 2 * math.pi * np.asarray(frequencies_hz)
        return (self.mass_factor / omega + self.stiffness_factor * omega) / 2


Damping = float | Sequence[float] | np.ndarray | Rayleigh


def damping_ratios(damping: Damping, frequencies_hz: np.ndarray) -> np.ndarray:
    """One ratio for each mode. Of a list that is too short, the last serves the higher modes."""
    if isinstance(damping, Rayleigh):
        return damping.ratios(frequencies_hz)
    ratios = np.atleast_1d(_checked_ratios(damping))
    if ratios.ndim != 1 or not 0 < len(ratios) <= len(frequencies_hz):
        raise ModelError(f"there are {ratios.size} damping ratios for {len(frequencies_hz)} modes")
    return np.pad(ratios, (0, len(frequencies_hz) - len(ratios)), mode="edge")
