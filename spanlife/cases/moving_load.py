"""A whole ``moving-load`` case: the arguments of `assess`."""

from typing import Any, Self

from pydantic import Field, model_validator

from spanlife.cases import CaseSource, refuse
from spanlife.cases.assessment import AssessmentTable, CurveTable, OutputTable, ReliabilityTable, built_curves
from spanlife.cases.details import DetailTable
from spanlife.cases.scatter import ScatterTable
from spanlife.cases.structure import BridgeCase, require_distinct
from spanlife.cases.traffic import DynamicsTable, PeriodTable, TrafficTable
from spanlife.cases.welds import WeldsTable
from spanlife.runtime.limits import MOST_DETAILS


class MovingLoadCase(BridgeCase):
    traffic: list[TrafficTable] = Field(min_length=1, max_length=1000)
    period: list[PeriodTable] = Field(default_factory=list, max_length=200)
    dynamics: DynamicsTable | None = None
    detail: list[DetailTable] = Field(default_factory=list, max_length=MOST_DETAILS)
    welds: WeldsTable | None = None
    curve: list[CurveTable] = Field(default_factory=list, max_length=20)
    assessment: AssessmentTable = Field(default_factory=AssessmentTable)
    reliability: ReliabilityTable | None = None
    scatter: ScatterTable = Field(default_factory=ScatterTable)
    output: OutputTable = Field(default_factory=OutputTable)

    @model_validator(mode="after")
    def _tables_fit_together(self) -> Self:
        require_distinct([detail.name for detail in self.detail], "detail")
        for index, detail in enumerate(self.detail):
            if detail.nominal and (detail.nominal.along_m is None) == (self.structure.model == "beam"):
                cause = "a beam model takes along_m and section_modulus_m3; any other takes a direction"
                refuse(cause, "detail", index, "nominal")
        return self

    def arguments(self, source: CaseSource) -> dict[str, Any]:
        if self.output.given("redraw_submodels"):
            source.warn(
                "this changes nothing, as submodels always follow the traffic", "output", "redraw_submodels"
            )
        if self.welds is not None and self.assessment.given("all_welds") and not self.assessment.all_welds:
            source.warn("this changes nothing, as [welds] asks for them all", "assessment", "all_welds")
        traffic = [entry.build(source, "traffic", index) for index, entry in enumerate(self.traffic)]
        curves = built_curves(self.curve, source)
        with source.at("dynamics"):
            dynamics = None if self.dynamics is None else self.dynamics.build()
        with source.at("scatter"):
            scatter = self.scatter.build()
        points = {
            each.name: each.position_m or (each.lane or self.lane_names[0], each.along_m)
            for each in self.point
        }
        return {
            "bridge": self.bridge(source),
            "traffic": traffic,
            "curves": curves,
            "welds": [table.build(source, "detail", index) for index, table in enumerate(self.detail)],
            "points": points or None,
            "dynamics": dynamics,
            "periods": [table.build() for table in self.period],
            "reliability": None if self.reliability is None else self.reliability.build(),
            "scatter": scatter,
            **self.assessment.arguments(),
            **({} if self.welds is None else {"all_welds": self.welds.build(source)}),
            "title": source.title,
            "units": self.report_units,
            "assumptions": list(self.assumptions),
            "drawn_modes": self.output.modes,
            "drawn_welds": self.output.submodels,
            "frames": self.output.frames,
        }
