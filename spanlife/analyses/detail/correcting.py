"""The corrections of a detail that stands alone, from its case and from the stresses of its solid."""

from dataclasses import dataclass, replace

from fatigue.codes.improvement import Improvement
from fatigue.codes.lettered import Stress
from fatigue.inputs import MPA
from models.details import EdgeGusset, Specimen, WeldedDetail
from spanlife.analyses.detail.case import Case
from spanlife.analyses.detail.life import Check
from spanlife.assessment.corrections import Conditions, Split, design_curve, plate_factor
from spanlife.cases import CaseSource
from submodel import Detail, HotSpot
from submodel.result import SubmodelResult


@dataclass(frozen=True)
class Corrector:
    case: Case
    source: CaseSource
    detail: WeldedDetail | Detail

    def conditions(self, stress: Stress, thickness: float | None, split: Split | None = None) -> Conditions:
        assessment = self.case.assessment
        given = assessment.toe_arguments()
        joint = self.detail.misaligned_as if isinstance(self.detail, WeldedDetail) else "unknown"
        with self.source.at("assessment", "improvement"):
            improvement = Improvement.of(given["improvement"], given["yield_strength"], given["stress_ratio"])
        return Conditions(
            stress=stress,
            joint="nominal" if stress == "nominal" else joint,
            misalignment=assessment.misalignment,
            split=split,
            thickness=thickness,
            thickness_correction=assessment.thickness_correction,
            improvement=improvement,
        )

    @property
    def nominal(self) -> Conditions:
        membrane, bending = self.case.load.membrane_range_mpa, self.case.load.bending_range_mpa
        return self.conditions("nominal", self._plate, Split.of(membrane, bending, membrane + abs(bending)))

    @property
    def _plate(self) -> float | None:
        """The thickness of the plate that would crack."""
        if isinstance(self.detail, EdgeGusset):
            return self.detail.flange_thickness
        if isinstance(self.detail, WeldedDetail):
            return self.detail.crack_site().thickness
        return max((toe.thickness for toe in self.detail.toes), default=None)

    def at(self, specimen: Specimen, result: SubmodelResult, spot: HotSpot, stress: Stress) -> Conditions:
        """At a point of the specimen's `result`. Misalignment raises the part that the membrane load causes."""
        load = self.case.load
        conditions = self.conditions(stress, spot.thickness if spot.thickness > 0 else None)
        membrane, bending = float(bool(load.membrane_range_mpa)), 0.0
        if conditions.on_membrane > 1 and membrane and load.bending_range_mpa:
            alone = specimen.solve(membrane=load.membrane_range_mpa * MPA, method=result.weld.method)
            membrane = Split.of(alone.hot_spots[spot.index].stress_range, 0.0, spot.stress_range).membrane
        is_master = (self.case.assessment.curve or "").strip().lower().startswith("master")
        if is_master and all(toe.kind == "a" for toe in result.detail.toes):
            parts = result.linearised
            bending = Split.of(parts.membrane[spot.index], parts.bending[spot.index], 1.0).bending
        return replace(conditions, split=Split(membrane, bending))

    def corrected(self, check: Check, conditions: Conditions, factor: float = 1.0, words: str = "") -> Check:
        """`factor` is IIW's for the plate's thickness, and `words` say how the curve's letter was chosen."""
        plate = plate_factor(check.curve, conditions, factor if conditions.thickness_correction else 1.0)
        greatest = max([level.factor for level in self.case.load.levels], default=1.0) * check.stress_range
        with self.source.at("assessment"):
            design = design_curve(check.curve, conditions, plate, words)
            if conditions.improvement is not None:
                conditions.improvement.check_range(greatest)
        return replace(check, curve=design.curve, corrections=design.corrections)
