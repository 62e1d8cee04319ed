"""What a code whose curves go by letters must tell. Each such code is a module with one `CODE`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from fatigue.endurance.curves import SNCurve
from fatigue.errors import FatigueError
from fatigue.inputs import MM

Stress = Literal["hot-spot", "notch", "nominal", "root", "along"]  # The last two are nominal stresses too.


@dataclass(frozen=True, eq=False)
class LetteredCode:
    """`curves` go by their letter, and `own` has the letter that the code prescribes for a kind of stress.

    A plate over `reference_thickness`, in m, lowers a curve by the `exponent` of its letter and the kind of stress.
    """

    title: str
    curves: Mapping[str, SNCurve]
    own: Mapping[Stress, str]
    exponent: Callable[[str, Stress], float]
    reference_thickness: float = 25 * MM

    def curve(self, letter: str, partial_factor: float = 1.0) -> SNCurve:
        """A prime may be typed as ', ′ or ’, and a letter in either case."""
        typed = letter.strip().replace("′", "'").replace("’", "'").lower()
        for known, curve in self.curves.items():
            if known.lower() == typed:
                return replace(curve, partial_factor=partial_factor)
        raise FatigueError(f"{self.title} has no curve {letter!r}; choose from {', '.join(self.curves)}")

    def thickness_factor(self, letter: str, thickness: float, stress: Stress) -> float:
        """What a plate of this thickness, in m, multiplies the curve by."""
        return (self.reference_thickness / max(thickness, self.reference_thickness)) ** self.exponent(
            letter, stress
        )
