"""The curves of steel details by name, from whichever code."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fatigue.codes.en1993 import ec3_curve, stud_curve
from fatigue.codes.iiw import iiw_curve
from fatigue.endurance.curves import CATEGORY_CYCLES, SNCurve, category_range
from fatigue.errors import FatigueError
from fatigue.inputs import choose

_FAMILIES: dict[str, Callable[[float, float], SNCurve]] = {
    "ec3": ec3_curve,
    "iiw": iiw_curve,
    "ec3-shear": partial(ec3_curve, shear=True),
    "iiw-shear": partial(iiw_curve, shear=True),
    "ec3-stud": stud_curve,
}


def parse_curve(
    text: str,
    partial_factor: float = 1.0,
    *,
    cutoff_cycles: float | None = None,
    damage_limit: float | None = None,
) -> SNCurve:
    """The curve named like ``"ec3:71"``, ``"iiw:90"``, ``"ec3-shear:80"`` or ``"ec3-stud:90"``.

    ``cutoff_cycles`` and ``damage_limit`` replace the code's own values where they are given.
    """
    family, _, number = text.partition(":")
    try:
        category = float(number)
    except ValueError:
        raise FatigueError(
            f"{text!r} names no curve; write the code and the category in MPa, like 'ec3:71' or 'iiw:90'"
        ) from None
    curve = choose("curve family", family.strip().lower(), _FAMILIES)(category, partial_factor)
    if cutoff_cycles is not None:
        curve = replace(curve, cutoff_cycles=cutoff_cycles)
    return curve if damage_limit is None else replace(curve, damage_limit=damage_limit)


def category_of(curve: SNCurve) -> float:
    """The range in MPa at which the curve's first slope passes two million cycles, without its scale."""
    at_reference = curve.reference_range / curve.scale / category_range(1)
    return round(at_reference * (curve.reference_cycles / CATEGORY_CYCLES) ** (1 / curve.slopes[0]), 9)


def with_category(curve: SNCurve, category: float) -> SNCurve:
    """The curve moved up or down until its first slope passes through a category, in MPa. Its scale stays."""
    reference = category_range(category) * (CATEGORY_CYCLES / curve.reference_cycles) ** (1 / curve.slopes[0])
    name = f"{curve.name}, as category {category:g}"
    if curve.family in _FAMILIES:
        name = _FAMILIES[curve.family](category, 1.0).name
    return replace(curve, reference_range=reference, name=name, scale=1.0).scaled(curve.scale)
