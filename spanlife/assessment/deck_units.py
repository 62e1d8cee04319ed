"""The consistent units that a deck may be in."""

import warnings

from fem import Model
from spanlife.errors import ArgumentError, ArgumentWarning
from spanlife.runtime.us_units import FOOT, INCH, KIP

# The units of length and of mass, in m and kg. A force of one gives a mass of one an acceleration of one.
UNITS = {
    "m-kg": (1.0, 1.0),
    "mm-t": (1e-3, 1e3),
    "in-kip": (INCH, KIP / INCH),
    "in-lb": (INCH, KIP / 1e3 / INCH),
    "ft-kip": (FOOT, KIP / FOOT),
}
_STEEL = 190e9, 215e9
_STIFFEST = 300e9


def doubt_units(model: Model, units: str) -> None:
    """`model` is as in its deck. Steel in ksi passes for concrete in MPa, but not with its Poisson's ratio."""
    materials = [block.section.material for block in model.blocks]

    def has_steel(name: str) -> bool:
        length, mass = UNITS[name]
        moduli = (each.young * mass / length for each in materials if 0.27 <= each.poisson <= 0.33)
        return any(_STEEL[0] <= young <= _STEEL[1] for young in moduli)

    if has_steel(units):
        return
    length, mass = UNITS[units]
    softest = min(each.young for each in materials) * mass / length
    if units not in ("m-kg", "mm-t") and softest > _STIFFEST:
        raise ArgumentError(
            f"in these units the deck's softest material has {softest / 1e9:.4g} GPa", "units"
        )
    if likely := next(filter(has_steel, UNITS), None):
        cause = f'in these units no material of the deck is steel, but in "{likely}" one is; check them'
        warnings.warn(ArgumentWarning(cause, "units"), stacklevel=2)
