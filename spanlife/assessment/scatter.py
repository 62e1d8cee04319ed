"""How far the real bridge and its traffic may be from the model."""

from dataclasses import dataclass
from numbers import Integral

from spanlife.assessment.arguments import require_number
from spanlife.errors import ArgumentError

MOST_SCATTER = 0.3
LEAST_SAMPLES, MOST_SAMPLES = 10, 1000


@dataclass(frozen=True, kw_only=True)
class Scatter:
    """The coefficients of variation from which the band of a life follows. Each factor is lognormal about the model.

    Args:
        speed: Of all the vehicles together.
        steel_stiffness: Of all the steel. It stands for the plates' thickness too, so stress follows strain.
        other_stiffness: Of each other material, such as concrete, and of the springs.
        mass: Of each named block, in up to six groups, and of the point masses.
        samples: How many bridges are drawn, from 10 to 1,000. 0 gives no band.
    """

    speed: float = 0.02
    steel_stiffness: float = 0.03
    other_stiffness: float = 0.10
    mass: float = 0.05
    samples: int = 20

    def __post_init__(self) -> None:
        for name in ("speed", "steel_stiffness", "other_stiffness", "mass"):
            if getattr(self, name) is None:
                raise ArgumentError("should be a number; 0 is no scatter", name)
            require_number(name, getattr(self, name), zero=True, most=MOST_SCATTER)
        count = self.samples
        if not isinstance(count, Integral) or not (count == 0 or LEAST_SAMPLES <= count <= MOST_SAMPLES):
            cause = (
                f"should be 0, or a whole number from {LEAST_SAMPLES} to {MOST_SAMPLES}, not {count!r:.60}"
            )
            raise ArgumentError(cause, "samples")

    def __str__(self) -> str:
        return (
            f"speed {100 * self.speed:g} %, the steel's stiffness {100 * self.steel_stiffness:g} %, each other "
            f"stiffness {100 * self.other_stiffness:g} % and each part's mass {100 * self.mass:g} %"
        )
