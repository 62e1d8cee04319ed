"""BS 7608:2014: the design curves in air, for normal stress."""

from fatigue.codes.lettered import LetteredCode, Stress
from fatigue.endurance.curves import SNCurve
from fatigue.inputs import MPA

_LIMIT, _KNEE = 1e7, 5e7
_CLASSES = {  # The slope, and log C for MPa.
    "B": (4, 15.004),
    "C": (3.5, 13.626),
    "D": (3, 12.182),
    "E": (3, 12.017),
    "F": (3, 11.799),
    "F2": (3, 11.633),
    "G": (3, 11.398),
    "G2": (3, 11.201),
    "W1": (3, 10.970),
}


def _curve(letter: str, slope: float, log_c: float) -> SNCurve:
    limit, name = (10**log_c / _LIMIT) ** (1 / slope) * MPA, f"BS 7608 class {letter}"
    return SNCurve(
        limit, _LIMIT, (slope, slope + 2), knee_cycles=_KNEE, name=name, family="bs7608", letter=letter
    )


def _exponent(letter: str, stress: Stress) -> float:
    """Only a crack from a toe feels the thickness."""
    if stress == "hot-spot":
        return 0.2
    return 0.25 if stress == "nominal" and letter not in ("B", "C") else 0.0


CODE = LetteredCode(
    "BS 7608",
    {letter: _curve(letter, *values) for letter, values in _CLASSES.items()},
    {"hot-spot": "D", "root": "W1", "along": "D"},
    _exponent,
)
