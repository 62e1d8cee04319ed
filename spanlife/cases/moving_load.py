"""A whole ``moving-load`` case: the arguments of `assess`."""

from typing import Any, Self

from pydantic import Field, model_validator

from spanlife.cases import CaseSource, refuse
from spanlife.cases.assessment import AssessmentTable, CurveTable, OutputTable, ReliabilityTable, built_curves
from spanlife.cases.design import AashtoTable, FatigueLimitTable, LambdaTable, SheetTable
from spanlife.cases.details import DetailTable
from spanlife.cases.scatter import ScatterTable
from spanlife.cases.structure import BridgeCase, require_distinct
from spanlife.cases.traffic import DynamicsTable, PeriodTable, TrafficTable
from spanlife.cases.welds import WeldsTable
from spanlife.runtime.limits import MOST_DETAILS


class MovingLoadCase(BridgeCase):
    """Traffic crosses a bridge, and its details get their lives. The case needs a structure, traffic or a load
    model, and at least one point or detail, or the table `[welds]`.
    """

    traffic: list[TrafficTable] = Field(default_factory=list, max_length=1000)
    """What crosses the bridge."""
    period: list[PeriodTable] = Field(default_factory=list, max_length=200)
    """Periods date the counted traffic. Each lasts until the next starts, and the last never ends."""
    dynamics: DynamicsTable | None = None
    """The damping and the modes. Needed unless all traffic is slow."""
    detail: list[DetailTable] = Field(default_factory=list, max_length=MOST_DETAILS)
    """The welds and the reinforcement to assess."""
    welds: WeldsTable | None = None
    """Even empty, it finds and ranks every weld of the steel shells."""
    curve: list[CurveTable] = Field(default_factory=list, max_length=20)
    """The S-N curves."""
    assessment: AssessmentTable = Field(default_factory=AssessmentTable)
    """How stresses become lives, and what each weld is to meet."""
    lambda_: LambdaTable | None = Field(None, alias="lambda")
    """The λ method of EN 1993-2, 9.5, on the ec3 curves, beside the traffic or in its place."""
    fatigue_limit: FatigueLimitTable | None = None
    """Sets the greatest range under FLM1 or FLM2 against the knee of the ec3 curves."""
    aashto: AashtoTable | None = None
    """AASHTO's Fatigue I and II, on the aashto curves. A weld passes if it meets either."""
    sheet: SheetTable | None = None
    """The title block of the calculation sheets."""
    reliability: ReliabilityTable | None = None
    """Even empty, it asks for each detail's index β against years, under the mix or else the greatest of
    `passages_per_day`.
    """
    scatter: ScatterTable = Field(default_factory=ScatterTable)
    """What the band of each life is drawn from."""
    output: OutputTable = Field(default_factory=OutputTable)
    """How much is drawn and written."""

    @model_validator(mode="after")
    def _tables_fit_together(self) -> Self:
        if not self.traffic and not self._load_models:
            refuse(
                "nothing crosses the bridge; give [[traffic]], or a load model such as [lambda]", "traffic"
            )
        require_distinct([detail.name for detail in self.detail], "detail")
        for index, detail in enumerate(self.detail):
            if detail.nominal and (detail.nominal.along_m is None) == (self.structure.model == "beam"):
                cause = "a beam model takes along_m and section_modulus_m3; any other takes a direction"
                refuse(cause, "detail", index, "nominal")
        return self

    @property
    def _load_models(self) -> dict[str, LambdaTable | AashtoTable | FatigueLimitTable]:
        tables = {"lambda": self.lambda_, "aashto": self.aashto, "fatigue_limit": self.fatigue_limit}
        return {key: table for key, table in tables.items() if table is not None}

    def _code_check(self, source: CaseSource) -> dict[str, Any]:
        models = []
        for key, table in self._load_models.items():
            with source.at(key):
                models.append(table.build())
        return {
            "design": self.assessment.design(source, models[0].usual_life if models else None),
            "load_models": models,
            "sheet": None if self.sheet is None else self.sheet.build(),
        }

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
            **self._code_check(source),
            **({} if self.welds is None else {"all_welds": self.welds.build(source)}),
            "title": source.title,
            "units": self.report_units,
            "assumptions": list(self.assumptions),
            "drawn_modes": self.output.modes,
            "drawn_welds": self.output.submodels,
            "frames": self.output.frames,
        }
