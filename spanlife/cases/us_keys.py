"""Keys in US units. Any key that ends in an SI unit may end in one of its US twins instead."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from spanlife.cases.lines import Keys
from spanlife.runtime.us_units import FOOT, INCH, KIP, KSI, MPH, POUND

_LENGTHS = {"ft": FOOT, "in": INCH}
_STRESSES = {"ksi": KSI, "psi": KSI / 1e3}
_AREAS = {"in2": INCH**2, "ft2": FOOT**2}
# The size of each SI unit and of its twins, in m, kg, s, N and Pa.
TWINS: dict[str, tuple[float, dict[str, float]]] = {
    "m": (1, _LENGTHS),
    "mm": (1e-3, _LENGTHS),
    "mm2": (1e-6, _AREAS),
    "knm_per_rad": (1e3, {"kip_ft_per_rad": KIP * FOOT, "kip_in_per_rad": KIP * INCH}),
    "cm2": (1e-4, _AREAS),
    "cm2_per_m": (1e-4, {"in2_per_ft": INCH**2 / FOOT}),
    "m3": (1, {"in3": INCH**3}),
    "cm4": (1e-8, {"in4": INCH**4}),
    "mpa": (1e6, _STRESSES),
    "gpa": (1e9, _STRESSES),
    "kn": (1e3, {"kips": KIP, "kip": KIP}),
    "knm": (1e3, {"kip_ft": KIP * FOOT, "kip_in": KIP * INCH}),
    "knm2": (1e3, {"kip_ft2": KIP * FOOT**2, "kip_in2": KIP * INCH**2}),
    "kn_per_m": (1e3, {"kips_per_ft": KIP / FOOT, "kips_per_in": KIP / INCH}),
    "kns_per_m": (1e3, {"kip_s_per_ft": KIP / FOOT, "kip_s_per_in": KIP / INCH}),
    "kg": (1, {"lb": POUND, "kips": 1e3 * POUND}),
    "kg_per_m": (1, {"plf": POUND / FOOT, "klf": 1e3 * POUND / FOOT}),
    "kg_per_m2": (1, {"psf": POUND / FOOT**2}),
    "kg_per_m3": (1, {"pcf": POUND / FOOT**3}),
    "kgm2": (1, {"lb_ft2": POUND * FOOT**2}),
    "kmh": (1 / 3.6, {"mph": MPH}),
    "ms2": (1, {"ft_per_s2": FOOT}),
}
US_ENDINGS = tuple({f"_{twin}" for _, twins in TWINS.values() for twin in twins})


@cache
def us_spellings(key: str) -> dict[str, float]:
    """The US spellings of an SI key, each with the factor that turns its value into that of the key."""
    unit = max((unit for unit in TWINS if key.endswith(f"_{unit}")), key=len, default="")
    stem = key.removesuffix(unit)
    if not unit or stem.endswith(("_sqrt_", "_root_")):
        return {}
    size, twins = TWINS[unit]
    power = -1 if stem.endswith("_per_") else 1
    return {stem + twin: (own / size) ** power for twin, own in twins.items()}


def scaled(value: Any, factor: float) -> Any:
    """What is no number is left for the table to refuse."""
    if isinstance(value, dict):
        return {key: scaled(each, factor) for key, each in value.items()}
    if isinstance(value, list):
        return [scaled(each, factor) for each in value]
    is_number = type(value) is float or (type(value) is int and abs(value) < 1e300)
    return float(f"{value * factor:.14g}") if is_number else value


def as_written(key: str | int, table: Any) -> str | int:
    """The key as this table of the file spells it."""
    if not isinstance(key, str) or not isinstance(table, dict) or key in table:
        return key
    return next((spelling for spelling in us_spellings(key) if spelling in table), key)


def keys_as_written(keys: Keys, data: Any) -> Keys:
    written = []
    for key in keys:
        written.append(as_written(key, data))
        data = _entry(data, written[-1])
    return tuple(written)


def words_as_written(cause: str, keys: Keys, data: Any) -> str:
    """A message with the keys as the tables on the way to `keys` spell them. A key's value follows its unit."""
    tables = list(_tables(keys, data))[::-1]

    def respelled(found: re.Match[str]) -> str:
        key = found["key"]
        table = next((table for table in tables if as_written(key, table) in table), None)
        if (written := str(as_written(key, table))) == key:
            return found[0]
        if found["value"] is None:
            return written
        return f"{written}{found['link']}{float(found['value']) / us_spellings(key)[written]:.5g}"

    number = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
    value = rf"(?:(?P<link> of |, | is | = )(?P<value>(?>{number}))(?! (?:m|mm|MPa|kN|km/h)\b))?"
    return re.sub(rf"(?<![\w'\"])(?P<key>[a-z]+(?:_[a-z0-9]+)+)\b{value}", respelled, cause)


def _entry(data: Any, key: str | int) -> Any:
    if isinstance(data, list):
        return data[key] if isinstance(key, int) and key < len(data) else None
    return data.get(key) if isinstance(data, dict) else None


def _tables(keys: Keys, data: Any) -> Iterator[dict[str, Any]]:
    for key in (*keys, ""):
        if isinstance(data, dict):
            yield data
        data = _entry(data, key)
