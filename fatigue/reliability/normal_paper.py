"""The heaviest lorry of a long period, from the upper tail of weighed ones on normal probability paper."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fatigue.errors import FatigueError
from fatigue.inputs import finite, require_positive


@dataclass(frozen=True)
class NormalPaperLine:
    """``z = slope W + intercept``, where z is the standard normal score of a weight W. `fit` draws one through data.

    Args:
        slope: Per unit of weight, in any one unit.
        intercept: The score at no weight.
    """

    slope: float
    intercept: float

    def __post_init__(self) -> None:
        require_positive(slope=self.slope)
        finite("intercept", self.intercept)

    @classmethod
    def fit(cls, weights: ArrayLike, counts: ArrayLike | None = None, *, tail: float = 0.1) -> Self:
        """The least-squares line through the heaviest vehicles. The i-th of n is plotted at ``i / (n + 1)``.

        Args:
            weights: In any one unit.
            counts: With them, each weight is the upper edge of a class of so many vehicles.
            tail: The share of the vehicles that is fitted.
        """
        values = finite("weights", weights).ravel()
        numbers = np.ones(len(values)) if counts is None else finite("counts", counts, least=0).ravel()
        if len(numbers) != len(values):
            raise FatigueError(f"there are {len(values)} weights and {len(numbers)} counts")
        if np.any(numbers != np.round(numbers)):
            raise FatigueError("counts are whole numbers of weighed vehicles, not shares")
        if not 0 < tail <= 1:
            raise FatigueError(f"the tail is a fraction of the vehicles, over 0 and up to 1, not {tail:g}")
        distinct, index = np.unique(values[numbers > 0], return_inverse=True)
        position = np.cumsum(np.bincount(index, numbers[numbers > 0])) / (numbers.sum() + 1)
        used = position >= 1 - tail
        if used.sum() < 3:
            raise FatigueError(f"the tail holds {used.sum()} distinct weights, and a line needs 3; widen it")
        slope, intercept = np.polyfit(distinct[used], scipy.special.ndtri(position[used]), 1)
        return cls(float(slope), float(intercept))

    def heaviest_of(self, vehicles: float) -> float:
        """The weight that one in so many vehicles exceeds: the line read at ``z = -Φ⁻¹(1/N)``."""
        if not 1 < vehicles < np.inf:
            raise FatigueError(f"the number of vehicles must be over 1, not {vehicles:g}")
        return (-float(scipy.special.ndtri(1 / vehicles)) - self.intercept) / self.slope
