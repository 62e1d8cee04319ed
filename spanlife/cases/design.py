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
    """The keys are the arguments of `Design`."""

    design_life_years: Positive | None = None
    """With it each weld passes or fails. With periods it counts from the first. By default it is 100 years under a
    load model, or 75 under AASHTO's.
    """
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
    """The keys are the arguments of `RoadLambda` and `RailLambda`."""

    kind: Literal["road", "rail"]
    """"road" takes FLM3, and "rail" takes LM71 with no α."""
    lorries_per_year: ByName | None = None
    """Road, needed: Nobs. One number holds on every lane; or give them by lane, as `{ slow = 5e5, fast = 5e4 }`."""
    mean_lorry_kn: ByName | None = None
    """Road, needed: Qm, the fifth-power mean of their weights, likewise."""
    second_vehicle: bool | None = None
    """Road: add FLM3's second vehicle wherever it raises the range."""
    mix: Literal["standard", "heavy"] | None = None
    """Rail: the traffic for λ1. "heavy" has 25 t axles."""
    tonnes_per_year: Positive | None = None
    """Rail: on each track."""
    together_percent: Annotated[float, Field(ge=0, le=100)] | None = None
    """Rail: the share of the traffic that meets another train."""
    maintenance: Literal["careful", "standard"] | None = None
    """Rail: "careful" gives Φ2, and "standard" gives Φ3."""
    determinant_length_m: ByName | None = None
    """Rail: for Φ, for all welds or by the names of some. By default the main girders', or a local member's
    critical length.
    """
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
    """The keys are the arguments of `FatigueLimit`."""

    model: Literal["FLM1", "FLM2"]
    lane_width_m: Positive | None = None

    def build(self) -> LoadModel:
        return FatigueLimit(**self.si())


class AashtoTable(Table):
    """The keys are the arguments of `AashtoFatigue`."""

    trucks_per_day: Positive
    truck_lanes: int | None = None
    impact_percent: NonNegative | dict[str, NonNegative] | None = None
    """The dynamic load allowance, which is 75 at a deck joint. For all welds, or by the names of some."""
    cycles: ByName | None = None
    orthotropic: bool = False
    infinite_life: bool = False
    age_years: NonNegative | None = None
    level: Literal["minimum", "evaluation-1", "evaluation-2", "mean"] | None = None
    estimate_factor: Positive | None = None

    def build(self) -> LoadModel:
        return AashtoFatigue(**self.si("age_years"), age=self.age_years)


class SheetTable(Table):
    """The keys are the arguments of `Sheet`."""

    project: Words = ""
    author: Words = ""
    checker: Words = ""
    date: Words | datetime.date = ""
    revision: Words = ""
    welds: Annotated[int, Field(ge=1, le=1000)] | Annotated[list[Name], Field(min_length=1)] = 3

    def build(self) -> Sheet:
        return Sheet(**dict(self))
