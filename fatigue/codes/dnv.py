"""DNV-RP-C203 (2005 to 2012): the curves in air."""

from fatigue.codes.lettered import LetteredCode
from fatigue.endurance.curves import SNCurve
from fatigue.inputs import MPA

_KNEE = 1e7
_CURVES = {  # The first slope, its log a for MPa, and the thickness exponent.
    "B1": (4, 15.117, 0.0),
    "B2": (4, 14.885, 0.0),
    "C": (3, 12.592, 0.15),
    "C1": (3, 12.449, 0.15),
    "C2": (3, 12.301, 0.15),
    "D": (3, 12.164, 0.20),
    "E": (3, 12.010, 0.20),
    "F": (3, 11.855, 0.25),
    "F1": (3, 11.699, 0.25),
    "F3": (3, 11.546, 0.25),
    "G": (3, 11.398, 0.25),
    "W1": (3, 11.261, 0.25),
    "W2": (3, 11.107, 0.25),
    "W3": (3, 10.970, 0.25),
}


def _curve(letter: str, slope: int, log_a: float) -> SNCurve:
    at_knee, name = (10**log_a / _KNEE) ** (1 / slope) * MPA, f"DNV-RP-C203 curve {letter}"
    return SNCurve(at_knee, _KNEE, (slope, 5), name=name, family="dnv", letter=letter)


CODE = LetteredCode(
    "DNV-RP-C203",
    {letter: _curve(letter, slope, log_a) for letter, (slope, log_a, _) in _CURVES.items()},
    {"hot-spot": "D", "root": "W3", "along": "C2"},
    exponent=lambda letter, stress: _CURVES[letter][2],
)
