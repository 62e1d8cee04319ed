"""The curves of steel details by name, from whichever code."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fatigue.codes import aashto, bs7608, dnv, master
from fatigue.codes.en1993 import ec3_curve, nominal_category, stud_curve
from fatigue.codes.iiw import iiw_curve
from fatigue.codes.lettered import LetteredCode, Stress
from fatigue.codes.rivets import rivet_curve
from fatigue.endurance.curves import CATEGORY_CYCLES, SNCurve, category_range
from fatigue.errors import FatigueError
from fatigue.inputs import choose

_FAMILIES: dict[str, Callable[[float, float], SNCurve]] = {
    "ec3": ec3_curve,
    "iiw": iiw_curve,
    "ec3-shear": partial(ec3_curve, shear=True),
    "iiw-shear": partial(iiw_curve, shear=True),
    "ec3-stud": stud_curve,
    "rivet": rivet_curve,
}
LETTERED: dict[str, LetteredCode] = {
    "aashto": aashto.CODE,
    "dnv": dnv.CODE,
    "bs7608": bs7608.CODE,
    "master": master.CODE,
}
WITH_CLASSES = LETTERED.keys() - {"master"}  # A category is turned into one of their letters.
WELD_FAMILIES = ("ec3", "iiw", *LETTERED)
_ROUNDING = 1.015  # Categories are rounded: 90 MPa is BS 7608's class D, which has 91.3.


def parse_curve(
    text: str,
    partial_factor: float = 1.0,
    *,
    cutoff_cycles: float | None = None,
    damage_limit: float | None = None,
) -> SNCurve:
    """A code's S-N curve, by its name.

    Args:
        text: The code and the category in MPa: "ec3:71", "iiw:90", "ec3-shear:80", "iiw-shear:80", "ec3-stud:90" or
            "rivet:71". Other codes go by letters: "aashto:C'", "dnv:D", "bs7608:F2", and "master:design".
        partial_factor: It divides the whole curve, knee and cut-off included.
        cutoff_cycles: Ranges that would last longer do no damage. By default the code's.
        damage_limit: The Miner sum that ends the life. By default the code's.

    Examples:
        >>> import spanlife as sl
        >>> print(f"{sl.parse_curve('ec3:71').strength(2e6) / sl.MPA:.0f}")
        71
    """
    family, colon, grade = text.partition(":")
    family = family.strip().lower()
    if family in LETTERED:
        curve = LETTERED[family].curve(grade, partial_factor)
    else:
        if colon:
            choose("curve family", family, {**_FAMILIES, **LETTERED})
        try:
            category = float(grade)
        except ValueError:
            raise FatigueError(
                f"{text!r} names no curve; write the code and the category in MPa, like 'ec3:71' or 'iiw:90'"
            ) from None
        curve = _FAMILIES[family](category, partial_factor)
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
    return replace(curve, reference_range=reference, name=name, scale=1.0, letter="").scaled(curve.scale)


def classified(
    curve: SNCurve, category: float | None, stress: Stress, *, proposed: bool = False
) -> tuple[SNCurve, str]:
    """The curve of the same code for a weld of a category, in MPa; and in words how its letter was chosen.

    A lettered code gives its strongest class that is not above the category at two million cycles, and for hot-spot
    stress none above its class for that. A category that is only `proposed` yields to the code's own class for the
    kind of stress. Without a category the curve stays as it is.
    """
    code = LETTERED.get(curve.family)
    if code is None:
        return (curve if category is None else with_category(curve, category)), ""
    if stress == "notch":
        raise FatigueError(f"{code.title} has no curve here for the notch stress; take an iiw or ec3 curve")
    if code is master.CODE:
        return _on_master_curve(curve, category, stress)
    if category is None:
        return curve, ""
    own = code.own.get(stress)
    if own and (proposed or (stress == "hot-spot" and category >= category_of(code.curves[own]))):
        kind = {"hot-spot": "hot-spot stress", "root": "a root", "along": "the stress along a weld"}[stress]
        return with_letter(curve, own), f"{code.title} has class {own} for {kind}"
    letters = sorted(code.curves, key=lambda letter: -category_of(code.curves[letter]))
    fitting = [letter for letter in letters if category_of(code.curves[letter]) <= _ROUNDING * category]
    if fitting:
        words = f"class {fitting[0]} is the strongest of {code.title} that is not above {category:g} MPa"
        return with_letter(curve, fitting[0]), words
    lowest = with_letter(curve, letters[-1])
    words = f"{code.title} has no class as low as {category:g} MPa, so its class {lowest.letter} is lowered to that"
    return lowest.scaled(category / category_of(lowest)), words


def with_letter(curve: SNCurve, letter: str) -> SNCurve:
    """Another class of a lettered curve's code, with the same factors and limits."""
    other = LETTERED[curve.family].curve(letter, curve.partial_factor)
    return replace(other, cutoff_cycles=curve.cutoff_cycles, damage_limit=curve.damage_limit).scaled(
        curve.scale
    )


def of_two_fillets(
    curve: SNCurve, thickness: float, leg: float, penetration: float, throat: float
) -> tuple[SNCurve, str]:
    """As `classified`, for the stress on each `throat` of two fillets that carry a plate's load. Sizes are in m.

    AASHTO's rule is for the plate's stress, and is turned into one for the throat's.
    """
    if curve.family != "aashto":
        return classified(curve, nominal_category("cruciform-root"), "root", proposed=True)
    factor, ratio = aashto.root_factor(thickness, leg, penetration), thickness / (2 * throat)
    words = f"AASHTO LRFD has class C × {factor:.3f} for the plate's stress, and the throat's is {ratio:.3f} times that"
    return with_letter(curve, "C").scaled(factor * ratio), words


def _on_master_curve(curve: SNCurve, category: float | None, stress: Stress) -> tuple[SNCurve, str]:
    if stress == "hot-spot":
        return curve, "the master curve serves every toe, whatever its category"
    if category is None:
        raise FatigueError("the master curve is for hot-spot stress; give a nominal stress its own category")
    other = ec3_curve(category, curve.partial_factor, damage_limit=curve.damage_limit).scaled(curve.scale)
    return other, "the master curve is for hot-spot stress, so this takes the curve of EN 1993-1-9"
