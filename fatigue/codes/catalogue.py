"""The S-N curves of steel details in EN 1993-1-9:2005 and the IIW recommendations (Hobbacher 2016)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fatigue.endurance.curves import SNCurve
from fatigue.errors import FatigueError
from fatigue.inputs import MPA, choose

CATEGORY_CYCLES = 2e6


def _category_range(category: float) -> float:
    if not 1 <= category <= 1000:
        raise FatigueError(f"a detail category is a range in MPa, such as 71 or 90, not {category:g}")
    return category * MPA


def iiw_curve(
    category: float,
    partial_factor: float = 1.0,
    *,
    shear: bool = False,
    constant_amplitude: bool = False,
    cutoff_cycles: float | None = None,
    damage_limit: float = 0.5,
) -> SNCurve:
    """The IIW curve of a FAT class, given in MPa. The curve takes Pa.

    Normal stress: slope 3 to the knee at 1e7 cycles, then 5. Shear: slope 5 to the knee at 1e8, then 9
    (``2m - 1`` in both). Under ``constant_amplitude`` the second slope is 22.
    """
    slope = 5 if shear else 3
    return SNCurve(
        _category_range(category),
        CATEGORY_CYCLES,
        (slope, 22 if constant_amplitude else 2 * slope - 1),
        knee_cycles=1e8 if shear else 1e7,
        cutoff_cycles=cutoff_cycles,
        partial_factor=partial_factor,
        damage_limit=damage_limit,
        name=f"IIW FAT {category:g}{', shear' if shear else ''}",
    )


def ec3_curve(
    category: float, partial_factor: float = 1.0, *, shear: bool = False, damage_limit: float = 1.0
) -> SNCurve:
    """The EN 1993-1-9 curve of a detail category, given in MPa. The curve takes Pa.

    Normal stress: slope 3 to the knee at 5e6 cycles, then 5. Shear: slope 5. Both are cut off at 1e8.
    """
    return SNCurve(
        _category_range(category),
        CATEGORY_CYCLES,
        (5,) if shear else (3, 5),
        knee_cycles=1e8 if shear else 5e6,
        cutoff_cycles=1e8,
        partial_factor=partial_factor,
        damage_limit=damage_limit,
        name=f"EN 1993-1-9 category {category:g}{', shear' if shear else ''}",
    )


def _stud_curve(category: float, partial_factor: float) -> SNCurve:
    name = f"EN 1993-1-9 category {category:g}, headed studs"
    return SNCurve(_category_range(category), CATEGORY_CYCLES, (8,), partial_factor=partial_factor, name=name)


_FAMILIES: dict[str, Callable[[float, float], SNCurve]] = {
    "ec3": ec3_curve,
    "iiw": iiw_curve,
    "ec3-shear": partial(ec3_curve, shear=True),
    "iiw-shear": partial(iiw_curve, shear=True),
    "ec3-stud": _stud_curve,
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
