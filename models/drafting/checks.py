"""The checks that every template makes of its sizes, before anything is meshed."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

from fem.errors import ModelError

# A case file gives a field as a positive size in mm, unless its metadata says otherwise.
LENGTH = {"unit": "m"}
COORDINATE = {"unit": "m", "signed": True}
ANGLE = {"unit": "deg", "signed": True}
STIFFNESS = {"unit": "kn_per_m"}

_LARGEST_LEG = 0.025
_THICKEST_STEEL = 0.3  # No plate is rolled thicker, so more than this is a slip of units.


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def require_finite(name: str, value: float) -> None:
    if not _is_number(value):
        raise ModelError(f"{name} must be a finite number, not {value!r}")


def require_positive(name: str, value: float) -> None:
    if not _is_number(value) or value <= 0:
        raise ModelError(f"{name} must be a positive number, not {value!r}")


def require_whole(name: str, value: int, least: int, most: int) -> None:
    if not isinstance(value, Integral) or isinstance(value, bool) or not least <= value <= most:
        raise ModelError(f"{name} must be a whole number from {least} to {most}, not {value!r}")


def require_kind(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise ModelError(f"{name} must be a {kind.__name__}, not {value!r}")


def freeze_list(part: object, key: str, kind: type = object) -> None:
    """Turn a field into a tuple, so that descriptions can be compared and hashed."""
    name, values = f"{type(part).__name__}.{key}", getattr(part, key)
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise ModelError(f"{name} must be a list, even of one, not {values!r}")
    object.__setattr__(part, key, tuple(values))
    for value in getattr(part, key):
        require_kind(f"each of {name}", value, kind)


def check_fields(part: object, *, lengths: str = "", plates: str = "") -> None:
    """Check the named fields: `lengths` are positive, and `plates` are plausible steel thicknesses too."""
    for key in f"{lengths} {plates}".split():
        name, value = f"{type(part).__name__}.{key}", getattr(part, key)
        require_positive(name, value)
        if key in plates.split() and value > _THICKEST_STEEL:
            raise ModelError(f"{name} is {value:g} m of steel; give it in metres, not millimetres")


class Misfit(ModelError):
    """A part that does not fit. `key` is the argument at fault, such as "girders.segments.0.web".

    `least` or `most` is a value that would fit, in SI units. A case file reports both in its own keys and units.
    """

    def __init__(
        self, key: str, cause: str, least: float | None = None, most: float | None = None, unit: str = "m"
    ) -> None:
        super().__init__(key, cause, least, most, unit)
        self.key, self.cause, self.least, self.most, self.unit = key, cause, least, most, unit

    def advice(self, scale: float = 1.0, unit: str | None = None) -> str:
        """The cause and what would fit, rounded to the side that does."""
        unit = f" {self.unit if unit is None else unit}".rstrip()
        least, most = (
            None if value is None else f"{_rounded(scale * value, way):g}"
            for value, way in ((self.least, 1), (self.most, -1))
        )
        if least and most:
            return f"{self.cause}; {least} to {most}{unit} would fit"
        if least or most:
            return f"{self.cause}; {least or most}{unit} or {'more' if least else 'less'} would fit"
        return self.cause

    def __str__(self) -> str:
        return f"{self.key}: {self.advice()}"


def _rounded(value: float, way: int) -> float:
    step = 10.0 ** (math.floor(math.log10(abs(value) or 1.0)) - 3)
    return way * math.ceil(way * value / step - 1e-6) * step + 0.0


def require_fit(
    key: str,
    value: float,
    cause: str,
    *,
    least: float | None = None,
    most: float | None = None,
    unit: str = "m",
) -> None:
    """Raise a `Misfit` unless the value of `key` lies from `least` to `most`."""
    require_finite(key, value)
    if (least is not None and value < least - 1e-9) or (most is not None and value > most + 1e-9):
        if least is not None and most is not None and least > most:
            raise Misfit(key, f"{cause}, and no value would fit between the parts beside it")
        raise Misfit(key, cause, least, most, unit)


def require_skew(skew: float) -> None:
    limit = math.radians(45)
    require_fit("skew", skew, "the shells would be too oblique", least=-limit, most=limit, unit="radians")


def require_template_numbers(bridge: Any) -> None:
    """The arguments that steel templates share: the sizes of shells, fillets and bearings, and the materials."""
    for name in ("bearing_size", "weld_leg", "mesh_size", "fine_size"):
        require_positive(name, getattr(bridge, name))
    if bridge.bearing_stiffness is not None:
        cause = "no bearing is so soft"
        require_fit("bearing_stiffness", bridge.bearing_stiffness, cause, least=1e7, unit="N/m")
    if bridge.weld_leg > _LARGEST_LEG:
        raise ModelError(f"weld_leg is {bridge.weld_leg:g} m; the most is {_LARGEST_LEG:g} m")
    if bridge.fine_size > bridge.mesh_size:
        raise ModelError(
            f"fine_size ({bridge.fine_size:g} m) must not exceed mesh_size ({bridge.mesh_size:g} m)"
        )
    for name, material in (("steel", bridge.steel), ("concrete", bridge.concrete)):
        if material.young < 1e9:
            raise ModelError(f"{name} has a Young's modulus of {material.young:g} Pa; give it in Pa, not MPa")
