"""The stresses of a detail that stands alone, and the fatigue checks that follow from them."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fatigue import CrackGrowth, FatigueError, SNCurve, category_from_reference, nominal_category, parse_curve
from fatigue.codes.catalogue import WITH_CLASSES, category_of, classified, of_two_fillets
from fatigue.codes.iiw import LEAST_NOTCH_FACTOR
from fatigue.codes.lettered import Stress
from fatigue.endurance.miner import warn_of_unit_slip
from fatigue.inputs import MPA
from models.details import CruciformJoint, Specimen, WeldedDetail
from spanlife.analyses import Job
from spanlife.analyses.detail.case import Case
from spanlife.analyses.detail.correcting import Corrector
from spanlife.analyses.detail.life import Check, yearly_cycles
from spanlife.assessment import reliability
from spanlife.assessment.corrections import plate_factor
from spanlife.assessment.cracks import crack_site, crack_standards, grow
from spanlife.cases.geometry import Shape
from spanlife.errors import CaseWarning, InputError
from spanlife.runtime.limits import check_memory, model_bytes
from spanlife.standards import curve_standards, shear_standards
from submodel import Detail, HotSpot
from submodel.result import SubmodelResult

CONVERGED_PERCENT = 2.0
_FEWEST_CYCLES = 1e4
_LEAST_HOT_SPOT_CATEGORY, _GREATEST_HOT_SPOT_CATEGORY = 90, 112


@dataclass(frozen=True)
class DetailCheck:
    """Everything that a case can ask for. Each mesh is solved when first needed, and once."""

    case: Case
    job: Job

    @cached_property
    def description(self) -> WeldedDetail | Detail:
        return self.case.detail.build(self.job.source, "detail")

    @cached_property
    def specimen(self) -> Specimen:
        return self._specimen(self.description, "detail")

    @cached_property
    def rounded_specimen(self) -> Specimen:
        if isinstance(self.description, Detail):
            return self.specimen
        return self._specimen(self.case.detail.build(self.job.source, "detail", rounded=True), "detail")

    @cached_property
    def hot_spot(self) -> SubmodelResult | None:
        """The extrapolated stress. Nominal stress may not need it, and notch stress can do without it."""
        method = self.case.assessment.method
        optional = not (self.case.crack or self.case.reference)
        if method == "nominal" and optional:
            return None
        try:
            return self._solve(self.specimen, self.case.assessment.extrapolation)
        except InputError as error:
            if method != "notch" or not optional:
                raise
            _ = self.assessed  # A fault that the notch stress shares is an error after all.
            _warn(f"the notch stress is not held to 1.6 times the hot-spot stress, as there is none: {error}")
            return None

    @cached_property
    def assessed(self) -> SubmodelResult | None:
        """The solid's stress by the case's method."""
        method = self.case.assessment.method
        if method == "notch":
            return self._solve(self.rounded_specimen, method)
        return self._solve(self.specimen, method) if method == "through-thickness" else self.hot_spot

    @cached_property
    def checks(self) -> list[Check]:
        """The governing one first."""
        method, levels = self.case.assessment.method, self.case.load.levels
        by_method = {"nominal": self._nominal_checks, "notch": self._notch_checks}
        checks = by_method.get(method, self._toe_checks)()
        checks.sort(
            key=lambda check: (
                check.life_years(levels),
                check.cycles_to_failure,
                -check.stress_range / (category_of(check.curve) * check.curve.scale),
            )
        )
        greatest = max([level.factor for level in levels], default=1.0)
        warn_of_unit_slip(greatest * max(max(check.stress_range, check.shear_range) for check in checks))
        if max(sum(check.damages(greatest)) for check in checks) > 1 / _FEWEST_CYCLES:
            _warn("the greatest range lasts under 10,000 cycles, where the S-N curves do not hold")
        return checks

    @property
    def standards(self) -> list[str]:
        """The keys of the standards' values that the result rests on."""
        assessment, family = self.case.assessment, self.checks[0].curve.family
        used = {
            "nominal": assessment.method == "nominal",
            "notch": assessment.method == "notch",
            "hot-spot": self.hot_spot,
            "lettered-classes": assessment.method != "nominal" and family in WITH_CLASSES,
            "aashto-root": family == "aashto" and assessment.method == "nominal" and len(self.checks) > 1,
            **dict.fromkeys(reliability.STANDARDS, self.case.reliability),
        }
        keys = curve_standards(*(check.curve.family for check in self.checks))
        keys += [each.standard for check in self.checks for each in check.corrections if each.standard]
        for check in (check for check in self.checks if check.shear_curve):
            keys += shear_standards(check.curve.family)
        keys += [key for key, is_used in used.items() if is_used]
        return list(
            dict.fromkeys(keys + (crack_standards(self.case.crack.build()) if self.case.crack else []))
        )

    def refinement(self) -> dict[str, float]:
        """The governing stress again, from elements half the size."""
        assert self.assessed is not None
        notch = self.case.assessment.method == "notch"
        with self.job.source.at("assessment", "refine"):
            finer = (self.rounded_specimen if notch else self.specimen).refined()
        before = self.assessed.hot_spot.stress_range
        after = self._solve(finer, self.assessed.weld.method).hot_spot.stress_range
        change = 100 * (after / before - 1)
        if abs(change) > CONVERGED_PERCENT:
            _warn(f"halving the elements changes the stress by {change:+.1f} %; use a finer mesh")
        return {"range_mpa": before / MPA, "refined_range_mpa": after / MPA, "change_percent": change}

    def reference(self, category: float, shape: Shape) -> dict[str, float]:
        """The category for nominal stress that follows from a reference detail under the same load."""
        assert self.hot_spot is not None
        keys = ("reference", "detail")
        specimen = self._specimen(shape.build(self.job.source, *keys), *keys)
        known, own = self._solve(specimen, self.hot_spot.weld.method, *keys).hot_spot, self.hot_spot.hot_spot
        found = category_from_reference(
            category, reference_stress=known.stress_range, detail_stress=own.stress_range
        )
        return {
            "reference_category_mpa": category,
            "reference_hot_spot_range_mpa": known.stress_range / MPA,
            "category_mpa": found * self.thickness_factor(own) / self.thickness_factor(known),
        }

    def crack(self) -> tuple[CrackGrowth, dict[str, Any]]:
        """Growth from the governing toe point, with its own shares of membrane and bending stress."""
        assert self.case.crack is not None and self.hot_spot is not None
        spot, levels = self.hot_spot.hot_spot, self.case.load.levels
        with self.job.source.at("crack"):
            crack = self.case.crack.build()
            site = crack_site(crack, self.description, spot.thickness, self.hot_spot.bending_share)
            if isinstance(self.description, WeldedDetail) and self.description.unfused_root:
                _warn("the crack is grown from the toe; one from the unfused root may be faster")
            conditions = self._corrector.at(self.specimen, self.hot_spot, spot, "hot-spot")
            factor = self.case.assessment.partial_factor * conditions.stress_factor
            return grow(crack, yearly_cycles(spot.stress_range * factor, levels), site)

    def _specimen(self, detail: WeldedDetail | Detail, *keys: str) -> Specimen:
        with self.job.source.at(*keys):
            return detail.specimen() if isinstance(detail, WeldedDetail) else Specimen.of(detail)

    def _solve(self, specimen: Specimen, method: str, *keys: str) -> SubmodelResult:
        load = self.case.load
        with self.job.source.at(*keys or ("detail",)):
            check_memory({"the solid": model_bytes(specimen.detail.model)}, "make it smaller or coarser")
        advance = self.job.progress(f"Solving {3 * len(specimen.detail.model.nodes):,} unknowns")
        advance(0, 1)
        with self.job.source.at(*keys or ("detail",)):
            result = specimen.solve(
                membrane=load.membrane_range_mpa * MPA, bending=load.bending_range_mpa * MPA, method=method
            )
        advance(1, 1)
        return result

    def _curve(self, name: str, key: str = "curve") -> SNCurve:
        """Miner's sum may reach one under a single range; a spectrum takes the code's own limit."""
        assessment = self.case.assessment
        limit = assessment.damage_limit or (1.0 if len(self.case.load.levels) < 2 else None)
        with self.job.source.at("assessment", key):
            return parse_curve(name, assessment.partial_factor, damage_limit=limit)

    def thickness_factor(self, spot: HotSpot) -> float:
        """By the rule of the curve's code."""
        assessment = self.case.assessment
        factor = spot.thickness_factor if assessment.thickness_correction else 1.0
        conditions = self._corrector.conditions("hot-spot", spot.thickness)
        return plate_factor(self._curve(assessment.curve), conditions, factor) if assessment.curve else factor

    @property
    def _corrector(self) -> Corrector:
        return Corrector(self.case, self.job.source, self.description)

    def _spot_checks(self, specimen: Specimen, curve: SNCurve, stress: Stress) -> list[Check]:
        assert self.assessed is not None
        checks = []
        for spot in worst_of_each(self.assessed):
            plain = Check(spot.toe, spot.stress_range, curve)
            conditions = self._corrector.at(specimen, self.assessed, spot, stress)
            checks.append(self._corrector.corrected(plain, conditions, spot.thickness_factor))
        return checks

    def _curve_for(self, name: str, stress: Stress) -> SNCurve:
        curve = self._curve(name)
        with self.job.source.at("assessment", "curve"):
            if curve.family == "rivet":
                raise FatigueError("this is a curve for rivets, and the detail is welded")
            if curve.family == "master" and stress != "hot-spot":
                raise FatigueError('the master curve is for method = "hot-spot" or "through-thickness"')
            return classified(curve, None, stress)[0]

    def _toe_checks(self) -> list[Check]:
        curve = self._curve_for(self.case.assessment.curve or "", "hot-spot")
        built_in = self.description if isinstance(self.description, WeldedDetail) else None
        if built_in and built_in.unfused_root:
            _warn('this method checks the toes alone; check the unfused root with method = "notch"')
        greatest = built_in.hot_spot_category() if built_in else _GREATEST_HOT_SPOT_CATEGORY
        own = classified(curve, greatest, "hot-spot", proposed=True)[0]
        if curve.letter and category_of(curve) > category_of(own):
            _warn(f"{curve.name} lies above its code's class for hot-spot stress, which is {own.letter}")
        elif not curve.letter and category_of(curve) > greatest:
            _warn(
                f"{curve.name} lies above this weld's IIW category for hot-spot stress, which is {greatest}"
            )
        return self._spot_checks(self.specimen, curve, "hot-spot")

    def _notch_checks(self) -> list[Check]:
        curve = self._curve_for(self.case.assessment.curve or "iiw:225", "notch")
        if category_of(curve) <= _GREATEST_HOT_SPOT_CATEGORY:
            _warn(f"{curve.name} is no curve for the notch stress, which has FAT 225; leave the curve out")
        checks = self._spot_checks(self.rounded_specimen, curve, "notch")
        if self.hot_spot is not None:
            spot = self.hot_spot.hot_spot
            least = Check(
                f"{LEAST_NOTCH_FACTOR} × hot-spot stress", LEAST_NOTCH_FACTOR * spot.stress_range, curve
            )
            conditions = self._corrector.at(self.specimen, self.hot_spot, spot, "notch")
            checks.append(self._corrector.corrected(least, conditions))
        return checks

    def _nominal_checks(self) -> list[Check]:
        load, assessment, detail = self.case.load, self.case.assessment, self.description
        name = assessment.curve
        if name is None and not isinstance(detail, WeldedDetail):
            raise self.job.source.error(
                "a detail from a file has no category of its own; give a curve", "assessment"
            )
        if name is None and isinstance(detail, WeldedDetail):
            with self.job.source.at("detail"):
                name = f"ec3:{detail.nominal_category()}"
        normal, shear = (
            (load.membrane_range_mpa + abs(load.bending_range_mpa)) * MPA,
            load.shear_range_mpa * MPA,
        )
        curve, shear_name = self._curve_for(name or "", "nominal"), assessment.shear_curve
        if curve.family == "iiw" and not assessment.given("shear_curve"):
            shear_name = "iiw-shear:80"
        shear_curve = self._curve(shear_name, "shear_curve") if shear else None
        if category_of(curve) >= _LEAST_HOT_SPOT_CATEGORY:
            _warn(
                f"{curve.name} lies above the categories of as-welded attachments for nominal stress; "
                "is it a curve for hot-spot stress?"
            )
        conditions = self._corrector.nominal
        checks = [self._corrector.corrected(Check("toe", normal, curve, shear, shear_curve), conditions)]
        if isinstance(detail, CruciformJoint) and detail.unfused_root:
            ratio, words = detail.plate_thickness / (2 * detail.throat), ""
            root = self._curve(f"ec3:{nominal_category('cruciform-root')}")
            if curve.letter:
                fused = 2 * detail.penetration / detail.plate_thickness
                root, words = of_two_fillets(
                    curve, detail.plate_thickness, detail.weld_leg, fused, detail.throat
                )
            check = Check("root, on the weld's throat", ratio * normal, root, ratio * shear, shear_curve)
            at_root = replace(conditions, stress="root", improvement=None)
            checks.append(self._corrector.corrected(check, at_root, words=words))
        return checks


def worst_of_each(result: SubmodelResult | None) -> list[HotSpot]:
    """The point of the greatest range on each toe or notch."""
    rising = sorted(result.hot_spots if result else [], key=lambda spot: spot.stress_range)
    return list({spot.toe: spot for spot in rising}.values())


def _warn(message: str) -> None:
    warnings.warn(message, CaseWarning, stacklevel=2)
