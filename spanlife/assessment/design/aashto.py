"""AASHTO LRFD, 6.6.1.2: Fatigue I and II. And the remaining life of the Manual for Bridge Evaluation, 7.2."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from dynamics import Vehicle, vehicle
from dynamics.codes.critical_length import LOCAL
from dynamics.codes.load_models import extremes
from fatigue import SNCurve
from fatigue.codes.catalogue import category_of, with_letter
from fatigue.endurance.miner import DAYS_PER_YEAR
from fatigue.inputs import MPA
from spanlife.assessment.arguments import require_choice, require_number, require_switches
from spanlife.assessment.design.load_model import (
    ByName,
    Figures,
    LoadModel,
    Resistance,
    Step,
    Stresses,
    require_numbers,
    values_of,
)
from spanlife.errors import ArgumentError

FATIGUE_I, FATIGUE_II, ORTHOTROPIC_FACTOR = 1.75, 0.80, 1.3
_IN_ONE_LANE = {1: 1.0, 2: 0.85}  # With more lanes, 0.8.
_CLOSE_MEMBERS = 2 * 6.096  # m: the influence line of cross members 20 ft apart.
_THROAT_SHEAR = 80.0  # Its category in EN 1993-1-9.
LEVELS = ("minimum", "evaluation-1", "evaluation-2", "mean")
_RESISTANCE_FACTORS = {
    "A": (1.0, 1.5, 2.2, 2.9),
    "B": (1.0, 1.3, 1.7, 2.0),
    "B'": (1.0, 1.3, 1.6, 1.9),
    "C": (1.0, 1.3, 1.7, 2.1),
    "C'": (1.0, 1.3, 1.7, 2.1),
    "D": (1.0, 1.3, 1.7, 2.0),
    "E": (1.0, 1.2, 1.4, 1.6),
    "E'": (1.0, 1.3, 1.6, 1.9),
}


@dataclass(frozen=True, eq=False)
class AashtoFatigue(LoadModel):
    """AASHTO's check under its fatigue truck, on `aashto` curves. Give it to `assess` among its `load_models`.

    A weld passes if it meets Fatigue I, for an infinite life, or Fatigue II, for the design life.

    Args:
        trucks_per_day: ADTT, in one direction.
        truck_lanes: How many lanes those trucks may use. It gives the share in a single lane.
        impact: The dynamic load allowance: 0.15, or 0.75 at a deck joint. For all welds, or by the names of some.
        cycles: n for each truck, for all welds or by name. By default 1; 1.5 near an inner support; 2 for a local
            member. Give 5 for a cantilever.
        orthotropic: Take the truck with tandem axles, and for local members 5 cycles and 1.3 times Fatigue I.
        infinite_life: Demand Fatigue I, as of a fracture-critical member.
        age: The bridge's, in years. With it the remaining life of the Manual for Bridge Evaluation is given, at
            this traffic throughout.
        level: That of the remaining life: "minimum", "evaluation-1", "evaluation-2" or "mean".
        estimate_factor: Rs for the remaining life, from 0.85 to 1.
    """

    key: ClassVar[str] = "aashto"
    family: ClassVar[str] = "aashto"
    usual_curve: ClassVar[str] = "aashto:C"
    usual_life: ClassVar[float] = 75.0

    trucks_per_day: float
    _: KW_ONLY
    truck_lanes: int = 1
    impact: ByName = 0.15
    cycles: ByName | None = None
    orthotropic: bool = False
    infinite_life: bool = False
    age: float | None = None
    level: str = "minimum"
    estimate_factor: float = 1.0

    def __post_init__(self) -> None:
        if self.trucks_per_day is None:
            raise ArgumentError("should be a number above zero", "trucks_per_day")
        require_number("trucks_per_day", self.trucks_per_day, most=50_000)
        require_number("truck_lanes", self.truck_lanes, most=20)
        if self.truck_lanes % 1:
            raise ArgumentError(f"should be a whole number, not {self.truck_lanes:g}", "truck_lanes")
        require_numbers(self, "impact", zero=True, most=1)
        require_numbers(self, "cycles", least=1, most=100)
        if slight := [value for value in values_of(self.impact) if 0 < value < 0.02]:
            raise ArgumentError(f"this is only {100 * slight[0]:g} %; the code has 15 %", "impact")
        require_switches(self, "orthotropic", "infinite_life")
        require_number("age", self.age, zero=True, most=300)
        require_choice(self.level, LEVELS, "level", what="level")
        require_number("estimate_factor", self.estimate_factor, most=1)
        if self.estimate_factor < 0.85:
            raise ArgumentError(f"Rs is from 0.85 to 1, not {self.estimate_factor:g}", "estimate_factor")
        for name in ("level", "estimate_factor"):
            if self.age is None and getattr(self, name) != getattr(AashtoFatigue, name):
                raise ArgumentError("this is for the remaining life, which needs the bridge's `age`", name)

    @property
    def title(self) -> str:
        return "AASHTO's Fatigue I" + " and II" * (not self.infinite_life)

    @property
    def vehicles(self) -> list[Vehicle]:
        return [vehicle("AASHTO-fatigue" + "-orthotropic" * self.orthotropic)]

    @property
    def by_weld(self) -> dict[str, ByName | None]:
        return {"impact": self.impact, "cycles": self.cycles}

    @property
    def years_in_service(self) -> float:
        return self.age or 0.0

    @property
    def _daily(self) -> float:
        return self.trucks_per_day * _IN_ONE_LANE.get(self.truck_lanes, 0.8)

    def figures(self, stresses: Stresses, life: float) -> Figures:
        ranges = np.ptp([extremes([each], self.vehicles) for each in stresses.lanes.values()], axis=1)
        lanes = ranges.argmax(axis=0)
        critical = stresses.critical(lanes)
        is_local = critical.rules == LOCAL
        kinds = {
            "a member of an orthotropic deck": (is_local & self.orthotropic, 5.0),
            "a local member, with cross members up to 20 ft apart": (
                is_local & (critical.lengths <= _CLOSE_MEMBERS),
                2.0,
            ),
            "within a tenth of the span from an inner support": (critical.from_support <= 0.1, 1.5),
        }
        conditions, numbers = zip(*kinds.values(), strict=True)
        own = np.select(conditions, numbers, 1.0)
        cycles = stresses.given(self.cycles, own)
        return {
            "lane": np.array(list(stresses.lanes))[lanes],
            "range_mpa": ranges.max(axis=0) / MPA,
            "impact": stresses.given(self.impact, np.full(len(lanes), AashtoFatigue.impact)),
            "cycles_per_truck": cycles,
            "cycles_rule": np.where(
                cycles == own, np.select(conditions, list(kinds), "a main member"), "as given"
            ),
            "cycles": DAYS_PER_YEAR * life * cycles * self._daily,
            "fatigue_1_factor": FATIGUE_I * np.where(is_local & self.orthotropic, ORTHOTROPIC_FACTOR, 1.0),
        }

    def verdict(self, figures: Figures, resistance: Resistance, life: float) -> Figures:
        stress = figures["range_mpa"] * (1 + figures["impact"])
        threshold = resistance.in_mpa(lambda curve: curve.knee_range)
        of_one_cycle = resistance.in_mpa(lambda curve: curve.knee_range * np.cbrt(curve.reference_cycles))
        finite = of_one_cycle / np.cbrt(figures["cycles"])
        first, second = figures["fatigue_1_factor"] * stress / threshold, FATIGUE_II * stress / finite
        found = {
            "threshold_mpa": threshold,
            "fatigue_1_range_mpa": figures["fatigue_1_factor"] * stress,
            "fatigue_1": first,
            "finite_resistance_mpa": finite,
            "fatigue_2_range_mpa": FATIGUE_II * stress,
            "fatigue_2": second,
            "utilisation": first if self.infinite_life else np.minimum(first, second),
        }
        if self.age is None:
            return found
        factors = np.array(list(map(self._resistance_factor, resistance.curves)))[resistance.classes]
        with np.errstate(divide="ignore"):
            years = factors * life / (self.estimate_factor * second) ** 3
        years = np.where(self.estimate_factor * first <= 1, np.inf, years)
        return found | {"resistance_factor": factors, "life_years": years, "years_left": years - self.age}

    def _resistance_factor(self, curve: SNCurve) -> float:
        return _RESISTANCE_FACTORS[curve.letter][LEVELS.index(self.level)] if curve.letter else 1.0

    def shear_curve(self, normal: SNCurve, shear: SNCurve) -> SNCurve | None:
        """The shear on a fillet's throat is category E. That in a plate is not checked."""
        if category_of(shear) > _THROAT_SHEAR:
            return None
        return with_letter(normal, "E").scaled(shear.scale / normal.scale)

    def steps(self, life: float) -> list[Step]:
        trucks = f"365 × {life:g} × n × {self._daily:g} trucks a day in a single lane"
        steps = [
            Step("lane", "Lane", "the one that gives the greatest range"),
            Step("range_mpa", "Range Δf (MPa)", "one fatigue truck, in the worse direction", "aashto-truck"),
            Step("impact", "Dynamic load allowance IM", "", "aashto-factors"),
            Step(
                "fatigue_1_range_mpa",
                "Fatigue I range (MPa)",
                "{fatigue_1_factor:g} (1 + IM) Δf",
                "aashto-factors",
            ),
            Step("threshold_mpa", "(ΔF)TH (MPa)", "with the corrections of the category"),
            Step("fatigue_1", "Fatigue I", "its range over (ΔF)TH"),
            Step("cycles_per_truck", "Cycles a truck, n", "{cycles_rule}", "aashto-cycles"),
            Step("cycles", "N", trucks, "aashto-cycles"),
            Step(
                "fatigue_2_range_mpa",
                "Fatigue II range (MPa)",
                f"{FATIGUE_II:g} (1 + IM) Δf",
                "aashto-factors",
            ),
            Step("finite_resistance_mpa", "(ΔF)n (MPa)", "(A / N)^(1/3), with the same corrections"),
            Step("fatigue_2", "Fatigue II", "its range over (ΔF)n"),
        ]
        if self.age is None:
            return steps
        factor = f"Rs = {self.estimate_factor:g}"
        total = f"RR × {life:g} / (Rs × Fatigue II)³ with {factor}; unlimited if Rs × Fatigue I is at most 1"
        return [
            *steps,
            Step("resistance_factor", "RR", f"for the {self.level} life", "aashto-remaining"),
            Step("life_years", "Life Y (years)", total, "aashto-remaining"),
            Step("years_left", "Years left", f"Y less the age of {self.age:g}"),
        ]

    def rule(self) -> str:
        return "Fatigue I" if self.infinite_life else "the lesser of Fatigue I and II"

    @property
    def standards(self) -> list[str]:
        return super().standards + ["aashto-orthotropic"] * self.orthotropic
