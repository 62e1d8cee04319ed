"""The S-N curve: straight pieces on logarithmic axes, for welds and reinforcing bars alike."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from fatigue.errors import FatigueError
from fatigue.inputs import MPA, Floats, finite, require_pascals, require_positive

CATEGORY_CYCLES = 2e6


def category_range(category: float) -> float:
    """A detail category in Pa."""
    if not 1 <= category <= 1000:
        raise FatigueError(f"a detail category is a range in MPa, such as 71 or 90, not {category:g}")
    return category * MPA


@dataclass(frozen=True)
class SNCurve:
    """``N = reference_cycles (reference_range / (partial_factor S))^m`` for a stress range S in Pa.

    Every method and property gives design values, with the partial factor applied.

    Args:
        reference_range: The characteristic range at a point on the first slope, in Pa.
        reference_cycles: The cycles at that point.
        slopes: One m, or two.
        knee_cycles: Where the second slope starts. By default at the reference point.
        cutoff_cycles: Ranges that would last longer do no damage.
        partial_factor: It divides the whole curve, knee and cut-off included.
        damage_limit: The Miner sum that ends the life.
        name: For reports.
        family: A code's kind of curve, such as "ec3" or "iiw-shear".
        scale: The product of the factors that `scaled` has applied.
        letter: Its class, in a code whose curves go by letters.

    Examples:
        >>> import spanlife as sl
        >>> print(f"{sl.SNCurve(100e6, 2e6, (3,)).cycles_to_failure(50e6):.3g}")
        1.6e+07
    """

    reference_range: float
    reference_cycles: float
    slopes: tuple[float, ...]
    _: KW_ONLY
    knee_cycles: float | None = None
    cutoff_cycles: float | None = None
    partial_factor: float = 1.0
    damage_limit: float = 1.0
    name: str = "S-N curve"
    family: str = field(default="", compare=False, metadata={"stored": False})
    scale: float = field(default=1.0, compare=False, metadata={"stored": False})
    letter: str = field(default="", compare=False, metadata={"stored": False})

    def __post_init__(self) -> None:
        object.__setattr__(self, "slopes", tuple(float(slope) for slope in np.ravel(self.slopes)))
        if len(self.slopes) not in (1, 2):
            raise FatigueError(f"an S-N curve has one slope or two, not {len(self.slopes)}")
        if 0 < self.slopes[-1] < self.slopes[0]:
            raise FatigueError(
                f"the slopes are {self.slopes[0]:g} and {self.slopes[-1]:g}, but an S-N curve flattens beyond its "
                "knee; give the smaller first"
            )
        require_pascals(reference_range=self.reference_range)
        require_positive(
            reference_cycles=self.reference_cycles,
            first_slope=self.slopes[0],
            second_slope=self.slopes[-1],
            partial_factor=self.partial_factor,
            damage_limit=self.damage_limit,
        )
        if not self.reference_cycles <= self._knee < math.inf:
            raise FatigueError(
                f"the knee at {self._knee:g} cycles must be finite and not before the reference point at "
                f"{self.reference_cycles:g}; give a point of the first slope as the reference"
            )
        if self.cutoff_cycles is not None and not self.cutoff_cycles >= self._knee:
            raise FatigueError(
                f"the cut-off at {self.cutoff_cycles:g} cycles lies before the knee at {self._knee:g}"
            )

    def __repr__(self) -> str:
        point = f"{self.reference_range / 1e6:.4g} MPa at {self.reference_cycles:g} cycles"
        return (
            f"<SNCurve {self.name!r}: {point}, slopes {self.slopes}, partial factor {self.partial_factor:g}>"
        )

    @property
    def _knee(self) -> float:
        return self.reference_cycles if self.knee_cycles is None else self.knee_cycles

    @property
    def knee_range(self) -> float:
        """The design range at the knee: for a weld, the constant-amplitude fatigue limit."""
        design_range = self.reference_range / self.partial_factor
        return design_range * (self.reference_cycles / self._knee) ** (1 / self.slopes[0])

    @property
    def cutoff_range(self) -> float:
        """The design range under which a cycle does no damage; zero without a cut-off."""
        if self.cutoff_cycles is None:
            return 0.0
        return self.knee_range * (self._knee / self.cutoff_cycles) ** (1 / self.slopes[-1])

    def damage_per_cycle(self, stress_range: ArrayLike) -> Floats:
        """``1/N`` for each range."""
        ranges = finite("stress range", stress_range, least=0)
        ratio = ranges / self.knee_range
        per_cycle = ratio ** np.where(ratio >= 1, self.slopes[0], self.slopes[-1]) / self._knee
        return per_cycle * (ranges >= self.cutoff_range)

    def cycles_to_failure(self, stress_range: ArrayLike) -> Floats:
        """N for each range; infinite under the cut-off."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / self.damage_per_cycle(stress_range)

    def strength(self, cycles: ArrayLike) -> Floats:
        """The design range that lasts so many cycles."""
        ratio = self._knee / finite("cycles", cycles, least=0.5)
        ranges = self.knee_range * ratio ** (1 / np.where(ratio >= 1, self.slopes[0], self.slopes[-1]))
        return np.maximum(ranges, self.cutoff_range)

    def scaled(self, factor: float) -> "SNCurve":
        """The curve with every range times a factor, such as a thickness correction."""
        require_positive(factor=factor)
        if factor == 1:
            return self
        return replace(
            self,
            reference_range=self.reference_range * factor,
            name=f"{self.name} × {factor:.3f}",
            scale=self.scale * factor,
        )
