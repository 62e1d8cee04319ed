"""Numbers as an engineer reads them."""

import math
from collections.abc import Mapping
from numbers import Integral
from typing import Any

from spanlife.runtime.banded import Band, has_width, rounded

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNITS = {
    "hz": "Hz",
    "mpa": "MPa",
    "mm": "mm",
    "m": "m",
    "percent": "%",
    "years": "years",
    "kn": "kN",
    "knm": "kNm",
}


def format_number(value: float, digits: int = 4) -> str:
    """Round to significant digits, keeping whole numbers below a million whole: 2.484, 109 323, 1.3 × 10⁻⁶.

    Thousands are set apart by a narrow space, since half of the world reads a comma as a decimal sign.
    """
    if math.isnan(value):
        return "–"
    sign, size = "−" if value < 0 else "", abs(value)
    if math.isinf(value):
        return sign + "∞"
    if (
        isinstance(value, Integral)
        or size == 0
        or (size < 999_999.5 and (size >= 10 ** (digits - 1) or size % 1 == 0))
    ):
        return sign + (f"{size:,.0f}".replace(",", "\u202f") if size >= 10_000 else f"{size:.0f}")
    if 1e-3 <= size < 999_999.5:
        return sign + f"{float(f'{size:.{digits}g}'):.12g}"
    mantissa, exponent = f"{size:.{2 if digits <= 4 else digits - 1}e}".split("e")
    return f"{sign}{float(mantissa):.12g}\u00a0×\u00a010{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def format_years(years: float) -> str:
    """A life with its unit; "unlimited" where nothing does damage."""
    if math.isinf(years):
        return "unlimited"
    text = format_number(years, 3)
    return f"{text} year" if text == "1" else f"{text} years"


def format_life(years: float, band: Band | None, wanted: float | None = None) -> str:
    """A life to the digits that its band supports, with the band. It is never rounded onto or past a `wanted` one."""
    if band is None or not has_width(band):
        return format_years(years)
    short, low, high = rounded(years, band)
    years = years if wanted is not None and (short - wanted) * (years - wanted) <= 0 else short
    ends = f"{format_number(low, 3)} to {'unlimited' if math.isinf(high) else format_number(high, 3)}"
    return f"{format_years(years)} (band {ends})"


def labelled(figures: Mapping[str, Any], prefix: str = "") -> dict[str, str | float | None]:
    """Keys of results.json as labels: `depth_mm` becomes "Depth (mm)". Lists are left out."""
    facts: dict[str, str | float | None] = {}
    for key, value in figures.items():
        *words, last = key.removeprefix(prefix.rstrip(": ") + "_").split("_")
        if last in ("difference", "change", "error") and isinstance(value, float):
            words, last, value = [*words, last], "percent", 100 * value
        label = prefix + " ".join([*words, f"({_UNITS[last]})" if words and last in _UNITS else last])
        if isinstance(value, Mapping):
            facts |= labelled(value, f"{label}: ")
        elif value is None or isinstance(value, str | int | float):
            facts[label[:1].upper() + label[1:]] = value
    return facts
