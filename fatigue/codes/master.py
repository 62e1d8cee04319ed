"""The master curve for structural stress (Dong; ASME VIII-2, 5.5.5 and annex 3-F).

Its equivalent range is Δσ / ((1 - ν²) t^((2 - m) / 2m) I^(1/m)), and N = (C / that)^(1/h). The curves here take Δσ
itself, for membrane stress on a plate up to 16 mm. Thickness and bending are then factors, as on any other curve.
"""

from dataclasses import dataclass

from fatigue.codes.lettered import LetteredCode, Stress
from fatigue.endurance.curves import CATEGORY_CYCLES, SNCurve
from fatigue.inputs import MM, MPA

_H, _M, _POISSON = 0.3195, 3.6, 0.3
_THINNEST, _THICKEST = 16 * MM, 150 * MM
_EXPONENT = (_M - 2) / (2 * _M)
_CONSTANTS = {"mean": 19_930.2, "1sd": 16_629.7, "2sd": 13_875.7, "design": 11_577.9}


def _life_integral(bending: float) -> float:
    return (1.23 - 0.364 * bending - 0.17 * bending**2) / (1.007 - 0.306 * bending - 0.178 * bending**2)


def bending_factor(bending: float) -> float:
    """What multiplies the curve where `bending` is |Δσb| / (|Δσm| + |Δσb|)."""
    return _life_integral(bending) / _life_integral(0.0)


def _curve(level: str, constant: float) -> SNCurve:
    to_stress = (1 - _POISSON**2) * (_THINNEST / MM) ** -_EXPONENT * _life_integral(0.0)
    reference, name = constant * CATEGORY_CYCLES**-_H * to_stress * MPA, f"Master curve, {level}"
    return SNCurve(reference, CATEGORY_CYCLES, (1 / _H,), name=name, family="master", letter=level)


@dataclass(frozen=True, eq=False)
class _Master(LetteredCode):
    def thickness_factor(self, letter: str, thickness: float, stress: Stress) -> float:
        return super().thickness_factor(letter, min(thickness, _THICKEST), stress)


CODE = _Master(
    "The master curve",
    {level: _curve(level, constant) for level, constant in _CONSTANTS.items()},
    {},
    exponent=lambda letter, stress: _EXPONENT,
    reference_thickness=_THINNEST,
)
