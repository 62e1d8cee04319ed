"""AASHTO LRFD, 6.6.1.2: the categories A to E', their thresholds, and the root of fillets that carry load."""

from fatigue.codes.lettered import LetteredCode
from fatigue.endurance.curves import SNCurve
from fatigue.errors import FatigueError

KSI, INCH = 6.894757293168e6, 0.0254
_CATEGORIES = {  # A in 1e8 ksi³, and the threshold in ksi.
    "A": (250, 24),
    "B": (120, 16),
    "B'": (61, 12),
    "C": (44, 10),
    "C'": (44, 12),
    "D": (22, 7),
    "E": (11, 4.5),
    "E'": (3.9, 2.6),
}


def _curve(letter: str, constant: float, threshold: float) -> SNCurve:
    """N = A / S³ throughout: the threshold, which is the reference point, is a check apart and no cut-off."""
    cycles, name = 1e8 * constant / threshold**3, f"AASHTO category {letter}"
    return SNCurve(threshold * KSI, cycles, (3,), name=name, family="aashto", letter=letter)


CODE = LetteredCode(
    "AASHTO LRFD",
    {letter: _curve(letter, *values) for letter, values in _CATEGORIES.items()},
    {"hot-spot": "C", "along": "B"},
    exponent=lambda letter, stress: 0.0,
)


def letter_and_threshold(curve: SNCurve) -> tuple[str, float]:
    """An AASHTO curve's category and its threshold in Pa, with the curve's `scale` and with no partial factor."""
    if curve.family != "aashto" or not curve.letter:
        raise FatigueError(f"{curve.name} is no category of AASHTO; take a curve such as 'aashto:C'")
    return curve.letter, _CATEGORIES[curve.letter][1] * KSI * curve.scale


def root_factor(thickness: float, leg: float, penetration: float) -> float:
    """Equation 6.6.1.2.5-4: what multiplies category C for the stress in a plate whose two fillets carry its load.

    The plate's `thickness` and the fillets' `leg` are in m, and `penetration` is the fused share of the plate.
    """
    shape = 0.61 - 0.56 * (1 - penetration) + 0.68 * leg / thickness
    return min(1.0, shape / (thickness / INCH) ** 0.167)
