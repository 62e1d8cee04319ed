"""The tables of the code check: the design's keys of ``[assessment]``, the load models and ``[sheet]``."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from spanlife.assessment.design.aashto import AashtoFatigue
from spanlife.assessment.design.basis import Design
from spanlife.assessment.design.fatigue_limit import FatigueLimit
from spanlife.assessment.design.lambda_method import RailLambda, RoadLambda
from spanlife.assessment.design.load_model import LoadModel
from spanlife.assessment.design.sheet import Sheet
from spanlife.cases import CaseSource, Name, NonNegative, Positive, Table, refuse

Words = Annotated[str, Field(max_length=200)]
ByName = Positive | dict[str, NonNegative]
_ROAD = ("lorries_per_year", "mean_lorry_kn", "second_vehicle")
_RAIL = ("mix", "tonnes_per_year", "together_percent", "maintenance", "determinant_length_m")


class DesignKeys(Table):
    design_life_years: Positive | None = None
    method: Literal["damage-tolerant", "safe-life"] | None = None
    consequence: Literal["low", "high"] | None = None
    strength_factor: Positive | None = None
    load_factor: Positive | None = None
    yield_strength_mpa: Positive | None = None
    detectable_depth_mm: Positive | None = None

    def others(self, *left_out: str) -> dict[str, Any]:
        """The table's further values, in SI units."""
        return self.si(*DesignKeys.model_fields, *left_out)

    def design(self, source: CaseSource, usual_life: float | None = None) -> Design | None:
        """`usual_life` is that of a load model, if the case has one."""
        given = self.si(*(type(self).model_fields.keys() - DesignKeys.model_fields.keys()))
        life = given.pop("design_life_years", usual_life)
        if life is None and given:
            key = self.given(*DesignKeys.model_fields)[0]
            raise source.error("this key is for a verdict, which needs design_life_years", "assessment", key)
        with source.at("assessment"):
            return None if life is None else Design(life, **given)


class LambdaTable(Table):
    kind: Literal["road", "rail"]
    lorries_per_year: ByName | None = None
    mean_lorry_kn: ByName | None = None
    second_vehicle: bool | None = None
    mix: Literal["standard", "heavy"] | None = None
    tonnes_per_year: Positive | None = None
    together_percent: Annotated[float, Field(ge=0, le=100)] | None = None
    maintenance: Literal["careful", "standard"] | None = None
    determinant_length_m: ByName | None = None
    critical_length_m: ByName | None = None
    lambda_1: Positive | None = None
    lambda_4: Positive | None = None
    lambda_max: Positive | None = None

    @model_validator(mode="after")
    def _keys_are_of_its_kind(self) -> Self:
        if foreign := self.given(*(_RAIL if self.kind == "road" else _ROAD)):
            refuse(f'this key is not for kind = "{self.kind}"', foreign[0])
        for key in _ROAD[:2] if self.kind == "road" else ():
            if getattr(self, key) is None:
                refuse("the λ method for a road needs this key", key)
        return self

    def build(self) -> LoadModel:
        return (RoadLambda if self.kind == "road" else RailLambda)(**self.si("kind"))


class FatigueLimitTable(Table):
    model: Literal["FLM1", "FLM2"]
    lane_width_m: Positive | None = None

    def build(self) -> LoadModel:
        return FatigueLimit(**self.si())


class AashtoTable(Table):
    trucks_per_day: Positive
    truck_lanes: int | None = None
    impact_percent: NonNegative | dict[str, NonNegative] | None = None
    cycles: ByName | None = None
    orthotropic: bool = False
    infinite_life: bool = False
    age_years: NonNegative | None = None
    level: Literal["minimum", "evaluation-1", "evaluation-2", "mean"] | None = None
    estimate_factor: Positive | None = None

    def build(self) -> LoadModel:
        return AashtoFatigue(**self.si("age_years"), age=self.age_years)


class SheetTable(Table):
    project: Words = ""
    author: Words = ""
    checker: Words = ""
    date: Words | datetime.date = ""
    revision: Words = ""
    welds: Annotated[int, Field(ge=1, le=1000)] | Annotated[list[Name], Field(min_length=1)] = 3

    def build(self) -> Sheet:
        return Sheet(**dict(self))
