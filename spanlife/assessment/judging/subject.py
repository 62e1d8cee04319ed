"""A weld as its verdict sees it, whatever loads it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fatigue import Cycles, SNCurve, Traffic, TrafficLife
from fatigue.codes.catalogue import category_of
from fatigue.codes.interaction import with_shear
from fatigue.endurance.curves import CATEGORY_CYCLES
from fatigue.inputs import MPA
from spanlife.assessment.corrections import Conditions
from spanlife.assessment.design.basis import Design
from spanlife.assessment.findings import Correction
from spanlife.assessment.judgements import JointShape, Line
from spanlife.standards import curve_standards


class Exposure(NamedTuple):
    """A period, and the cycles and the `vehicles`, in words, of its first year."""

    period: Traffic
    normal: Cycles
    shear: Cycles | None
    vehicles: str


@dataclass(frozen=True, eq=False)
class Subject:
    """A weld on the curve of this `key`. `curve` holds the partial factors and the `corrections`.

    `given` is the user's curve, and `reason` that of the category. Without counted traffic it has no `exposures`.
    """

    key: str
    curve: SNCurve
    shear_curve: SNCurve | None
    given: SNCurve
    reason: str
    corrections: Sequence[Correction]
    conditions: Conditions
    joint: JointShape | None
    exposures: Sequence[Exposure] = ()
    in_phase: bool = False

    @property
    def start(self) -> float:
        return self.exposures[0].period.start

    @property
    def max_range(self) -> float:
        return max(each.normal.max_range for each in self.exposures)

    def under(self, curve: SNCurve | None = None, factor: float = 1.0) -> TrafficLife:
        """Its life on its own curve or another, with every stress times a factor."""
        curve, rates = curve or self.curve, []
        sheared = max(
            (each.shear.max_range for each in self.exposures if each.shear is not None), default=0.0
        )
        for period, normal, shear, _ in self.exposures:
            yearly = damage_of(normal.scaled(factor), curve)
            if shear is not None and self.shear_curve is not None:
                both = yearly, damage_of(shear.scaled(factor), self.shear_curve)
                yearly = float(with_shear(curve, both, (self.max_range, sheared), in_phase=self.in_phase))
            rates.append({"": yearly / (period.total or 1.0)})
        return TrafficLife(tuple(each.period for each in self.exposures), tuple(rates), curve.damage_limit)

    def used(self, years: float, curve: SNCurve | None = None, factor: float = 1.0) -> float:
        """The damage over its limit, after so many years."""
        life = self.under(curve, factor)
        return float(life.damage_by(self.start + years)) / life.damage_limit

    def resistance(self, design: Design) -> list[Line]:
        """From the category to the design strength."""
        curve, load = self.curve, design.load_factor_on(self.curve)
        standard = next(iter(curve_standards(curve.family)), "")
        corrected = category_of(curve) * curve.scale
        plain = corrected / np.prod([each.factor for each in self.corrections])
        is_tabled = (
            design.why_strength_factor(self.given).endswith("consequence") and not design.strength_factor
        )
        lines = [
            Line(
                "Curve", curve.name.partition(" × ")[0], self.reason or "the curve's own category", standard
            ),
            Line("Category ΔσC (MPa)", float(plain), "the range that lasts 2 million cycles"),
            *(Line(each.what, each.factor, each.reason, each.standard) for each in self.corrections),
            Line(
                "γMf",
                curve.partial_factor / load,
                design.why_strength_factor(self.given),
                "partial-factors" * is_tabled,
            ),
            Line("γFf", load, "on the loads"),
        ]
        product = "ΔσC, times the factors above, over γFf γMf" if self.corrections else "ΔσC / (γFf γMf)"
        return [*lines, Line("Design strength Δσd (MPa)", corrected / curve.partial_factor, product)]


def damage_of(cycles: Cycles, curve: SNCurve) -> float:
    return float(cycles.counts @ curve.damage_per_cycle(cycles.ranges))


def design_strength(curve: SNCurve) -> float:
    """In MPa: the first slope at two million cycles, with all its factors."""
    return float(
        curve.reference_range
        / curve.partial_factor
        / MPA
        * (curve.reference_cycles / CATEGORY_CYCLES) ** (1 / curve.slopes[0])
    )
