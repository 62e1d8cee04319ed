"""A whole ``moving-load`` case, and the checks between its tables."""

from typing import Self

from pydantic import Field, model_validator

from spanlife.cases import refuse
from spanlife.cases.assessment import AssessmentTable, CurveTable, DetailTable, OutputTable, ReliabilityTable
from spanlife.cases.structure import BridgeCase, require_distinct
from spanlife.cases.traffic import DynamicsTable, PeriodTable, TrafficTable
from spanlife.errors import suggest
from spanlife.runtime.limits import MOST_DETAILS


class MovingLoadCase(BridgeCase):
    traffic: list[TrafficTable] = Field(min_length=1, max_length=1000)
    period: list[PeriodTable] = Field(default_factory=list, max_length=200)
    dynamics: DynamicsTable | None = None
    detail: list[DetailTable] = Field(default_factory=list, max_length=MOST_DETAILS)
    curve: list[CurveTable] = Field(default_factory=list, max_length=20)
    assessment: AssessmentTable = Field(default_factory=AssessmentTable)
    reliability: ReliabilityTable | None = None
    output: OutputTable = Field(default_factory=OutputTable)

    @property
    def is_dynamic(self) -> bool:
        return not all(entry.slow for entry in self.traffic)

    @property
    def has_mix(self) -> bool:
        return any(entry.is_counted for entry in self.traffic)

    @property
    def period_names(self) -> list[str]:
        return [period.name for period in self.period] or ["period"]

    def with_all_welds(self) -> Self:
        return self.model_copy(update={"assessment": self.assessment.model_copy(update={"all_welds": True})})

    @model_validator(mode="after")
    def _traffic_is_complete(self) -> Self:
        if self.is_dynamic and self.dynamics is None:
            refuse("traffic that is not slow needs a [dynamics] table, with its damping", "traffic")
        if not self.is_dynamic and self.assessment.acceleration_limit_ms2:
            refuse("slow passages have no accelerations to check", "assessment", "acceleration_limit_ms2")
        require_distinct(self.period_names, "period")
        for index, entry in enumerate(self.traffic):
            self.require_lane(entry.lane, "traffic", index, "lane")
            for number, other in enumerate(entry.companions):
                self.require_lane(other.lane, "traffic", index, "companions", number, "lane")
            if entry.suspension is not None and self.dynamics and self.dynamics.additional_damping:
                cause = "the additional damping stands in for a suspension, so take one or the other"
                refuse(cause, "traffic", index, "suspension")
            for key in entry.given("per_day", "per_year"):
                self._require_periods(getattr(entry, key), "traffic", index, key)
        for index in range(1, len(self.period)):
            if self.period[index].start_year <= self.period[index - 1].start_year:
                refuse("each period starts after the one before it", "period", index, "start_year")
        if self.period and not self.has_mix:
            refuse(
                "periods need traffic that is counted: give a [[traffic]] per_day, per_year or mix", "period"
            )
        if self.assessment.present_year is not None and not self.period:
            refuse(
                "this key needs a [[period]] that says when the traffic began", "assessment", "present_year"
            )
        return self

    def _require_periods(self, count: object, *keys: str | int) -> None:
        known = [period.name for period in self.period]
        for name in count if isinstance(count, dict) else ():
            if name not in known:
                refuse(f"there is no [[period]] named '{name}'; {suggest(name, known)}", *keys, name)

    @model_validator(mode="after")
    def _assessment_is_complete(self) -> Self:
        require_distinct([detail.name for detail in self.detail], "detail")
        keys = [curve.key for curve in self.curve]
        require_distinct(keys, "curve")
        counted = self.has_mix or bool(self.assessment.daily)
        uncounted = (
            "this needs the number of passages: per_day in [[traffic]], or passages_per_day in [assessment]"
        )
        if counted and self.detail and not self.curve:
            refuse('a life needs at least one [[curve]], such as curve = "ec3:90"', "detail")
        for index, detail in enumerate(self.detail):
            if detail.crack is not None and not counted:
                refuse(uncounted, "detail", index, "crack")
            if detail.nominal and (detail.nominal.along_m is None) == (self.structure.model == "beam"):
                cause = "a beam model takes along_m and section_modulus_m3; any other takes a direction"
                refuse(cause, "detail", index, "nominal")
            only_ec3 = all(curve.family == "ec3" for curve in self.curve) and self.reliability is None
            if detail.nominal and detail.nominal.shear_direction and not only_ec3:
                cause = (
                    "shear is added by the rule of EN 1993-1-9, so only with ec3 curves and no [reliability]"
                )
                refuse(cause, "detail", index, "nominal", "shear_direction")
        if self.reliability is not None:
            if not counted or not keys:
                refuse(uncounted if keys else "this needs a [[curve]]", "reliability")
            if (key := self.reliability.curve) not in (None, *keys):
                refuse(
                    f"there is no [[curve]] named '{key}'; {suggest(str(key), keys)}", "reliability", "curve"
                )
        return self
