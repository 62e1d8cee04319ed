"""From a category's curve to a weld's design curve. Every correction is made here, as a factor on the curve."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from fatigue import SNCurve
from fatigue.codes.catalogue import LETTERED, category_of
from fatigue.codes.iiw import MISALIGNMENTS
from fatigue.codes.improvement import Improvement, improved
from fatigue.codes.interaction import shear_curve
from fatigue.codes.lettered import Stress
from fatigue.codes.master import bending_factor
from fatigue.inputs import MM, MPA
from spanlife.assessment.arguments import at
from spanlife.assessment.findings import Correction
from spanlife.errors import ArgumentError
from spanlife.standards import curve_standards

_MOST_MEMBRANE = 20.0  # Where bending cancels the membrane stress, their sum says nothing more.


class Split(NamedTuple):
    """`membrane` is its range over the counted range, and `bending` its share of the two parts' ranges together."""

    membrane: float
    bending: float

    @classmethod
    def of(cls, membrane: float, bending: float, counted: float) -> "Split":
        """From the three ranges, in one unit."""
        if not counted > 0 or not (both := abs(membrane) + abs(bending)):
            return cls(1.0, 0.0)
        return cls(round(min(abs(membrane) / counted, _MOST_MEMBRANE), 3), round(abs(bending) / both, 3))


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """All that corrects the strength of one place, in SI units.

    `joint` is among IIW's `MISALIGNMENTS`, or empty for reinforcement, and `misalignment` replaces its default.
    Without a `split` all the stress counts as membrane stress. `joint_distance` is that to an expansion joint.
    """

    stress: Stress = "nominal"
    joint: str = "nominal"
    misalignment: float | None = None
    split: Split | None = None
    thickness: float | None = None
    thickness_correction: bool = True
    improvement: Improvement | None = None
    net_area_ratio: float | None = None
    permanent_stress: float | None = None
    joint_distance: float | None = None

    @property
    def on_membrane(self) -> float:
        return self.misalignment or (MISALIGNMENTS[self.joint][0] if self.joint else 1.0)

    @property
    def misalignment_words(self) -> str:
        why = "as given" if self.misalignment else f"for {MISALIGNMENTS[self.joint][1]}"
        return (
            f"{self.on_membrane:.3g} on the membrane stress {why}" if self.on_membrane > 1 else f"none {why}"
        )

    @property
    def misalignment_factor(self) -> float:
        """On the whole stress."""
        return 1 + (self.on_membrane - 1) * (1.0 if self.split is None else self.split.membrane)

    @property
    def joint_factor(self) -> float:
        """EN 1991-2, 4.6.1(6)."""
        return (
            1.0 if self.joint_distance is None else max(1.0, round(1.3 * (1 - self.joint_distance / 26), 9))
        )

    @property
    def load_factor(self) -> float:
        """On shear and normal stress alike."""
        return self.joint_factor / (self.net_area_ratio or 1.0)

    @property
    def stress_factor(self) -> float:
        """The normal stress that acts, over that which the model gives."""
        return self.load_factor * self.misalignment_factor

    def needs_split(self, curves: Iterable[SNCurve]) -> bool:
        """Whether a factor on one of these curves goes by the share of bending."""
        is_master = any(curve.family == "master" for curve in curves)
        return self.stress in ("hot-spot", "notch") and (self.on_membrane > 1 or is_master)


class Design(NamedTuple):
    """The `corrections` multiply the plain category into the `curve`'s."""

    curve: SNCurve
    corrections: list[Correction]


def plate_factor(curve: SNCurve, conditions: Conditions, iiw_factor: float) -> float:
    """The thickness correction by the curve's own code. Curves that go by no letter take IIW's."""
    if not curve.letter:
        return iiw_factor
    if not (conditions.thickness and conditions.thickness_correction):
        return 1.0
    return LETTERED[curve.family].thickness_factor(curve.letter, conditions.thickness, conditions.stress)


def design_curve(curve: SNCurve, conditions: Conditions, plate: float, letter_words: str = "") -> Design:
    """`plate` is the `plate_factor`, and `letter_words` say how the curve's class was chosen."""
    if conditions.permanent_stress is not None and curve.family not in ("ec3", "rivet", ""):
        cause = f"the 60 % rule is that of EN 1993-1-9, and does not hold on {curve.name}"
        raise ArgumentError(cause, "permanent_stress")
    held = []
    if letter_words or curve.scale != 1:
        held.append(Correction("Class", curve.scale, letter_words or "the curve was given so"))
    if (improvement := conditions.improvement) is not None:
        with at("improvement"):
            better = improved(curve, improvement, stress=conditions.stress, thickness=conditions.thickness)
        gain, curve = category_of(better) / category_of(curve), better
        held.append(Correction("Improvement", gain, str(improvement), improvement.method))
    factors = list(_factors(curve, conditions, plate))
    return Design(curve.scaled(math.prod(each.factor for each in factors)), held + factors)


def _factors(curve: SNCurve, conditions: Conditions, plate: float) -> Iterator[Correction]:
    split, ratio = conditions.split, conditions.net_area_ratio
    if abs(plate - 1) > 1e-12:
        key = {"bs7608": "bs7608-thickness"}.get(curve.family, curve.family) if curve.letter else "thickness"
        words = f"a plate of {conditions.thickness / MM:.3g} mm" if conditions.thickness else "the plate's"
        yield Correction("Thickness", plate, words, key)
    if curve.family == "master":
        words = (
            "its share is not known, so none counts" if split is None else f"{split.bending:.1%} of the range"
        )
        yield Correction("Bending", bending_factor(split.bending if split else 0.0), words, "master")
    if conditions.joint:
        words, is_default = conditions.misalignment_words, conditions.misalignment is None
        if conditions.on_membrane > 1:
            words += (
                "; all the range counts as such"
                if split is None
                else f"; that is {split.membrane:.1%} of the range"
            )
        key = "misalignment" * (is_default and conditions.on_membrane > 1)
        yield Correction("Misalignment", 1 / conditions.misalignment_factor, words, key)
    if ratio is not None:
        yield Correction("Net section", ratio, f"the net area is {ratio:.1%} of the gross")
    elif curve.family == "rivet":
        yield Correction(
            "Net section", 1.0, "no net_area_ratio is given, so the stress is taken as the net section's"
        )
    if conditions.permanent_stress is not None:
        permanent = f"a permanent stress of {conditions.permanent_stress / MPA:g} MPa"
        words = f"the ranges hold 60 % of their compressive part, under {permanent}"
        yield Correction("Compression", 1.0, words, "compression")
    if conditions.joint_distance is not None:
        words = f"the loads are times {conditions.joint_factor:.3f}, {conditions.joint_distance:.2f} m from a joint"
        yield Correction("Expansion joint", 1 / conditions.joint_factor, words, "expansion-joint")


def design_shear_curve(normal: SNCurve, category: float, conditions: Conditions) -> SNCurve:
    """For a shear `category` in MPa, beside a curve for normal stress."""
    return shear_curve(normal, category).scaled(1 / conditions.load_factor)


def standards_of(design: Design) -> list[str]:
    """The keys in `spanlife.standards` of the values that it rests on."""
    return curve_standards(design.curve.family) + [
        each.standard for each in design.corrections if each.standard
    ]
