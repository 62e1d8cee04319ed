"""The tables that say what crosses the bridge, how often, and how its vibration is followed."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatigue.endurance.miner import DAYS_PER_YEAR
from spanlife.cases import Name, NonNegative, Positive, Table, refuse
from spanlife.cases.traffic_options import CodeFactorTable, DampingKeys, DynamicFactor, RideKeys
from spanlife.runtime.limits import MOST_SPEEDS

Speed = Annotated[float, Field(gt=0, le=1000)]
Count = NonNegative | dict[str, NonNegative]


class SpeedRange(Table):
    start: Speed = Field(alias="from")
    to: Speed
    step: Positive

    @model_validator(mode="after")
    def _is_a_short_rising_range(self) -> Self:
        if self.to < self.start:
            refuse(f"the range ends at {self.to:g} km/h, under its start at {self.start:g}", "to")
        if (count := (self.to - self.start) / self.step + 1) > MOST_SPEEDS:
            refuse(f"this range has {count:,.0f} speeds, and the limit is {MOST_SPEEDS:,}", "step")
        return self

    def values(self) -> list[float]:
        """Both ends are among them, even where the step does not fit."""
        count = math.ceil((self.to - self.start) / self.step - 1e-9)
        return [round(self.start + index * self.step, 9) for index in range(count)] + [self.to]


class CompanionTable(Table):
    vehicle: Name
    lane: Name
    offset_m: float = 0.0
    speed_kmh: Speed | None = None
    reverse: bool = False


class TrafficTable(RideKeys):
    vehicle: Name | None = None
    mix: Literal["standard", "heavy", "light", "FLM4-long", "FLM4-medium", "FLM4-local"] | None = None
    lane: Name | None = None
    reverse: bool = False
    speeds_kmh: (
        Annotated[list[Speed], Field(min_length=1, max_length=MOST_SPEEDS)] | SpeedRange | Speed | None
    ) = None
    max_speed_kmh: Speed | None = None
    per_day: Count | None = None
    per_year: Count | None = None
    load_factor: Positive = 1.0
    slow: bool = False
    dynamic_factor: DynamicFactor | CodeFactorTable = 1.0
    companions: list[CompanionTable] = Field(default_factory=list, max_length=20)

    @model_validator(mode="after")
    def _keys_belong_together(self) -> Self:
        self.require_one_of("vehicle", "mix")
        self.require_one_of("per_day", "per_year", or_none=True)
        self.require_one_of("speeds_kmh", "max_speed_kmh", or_none=True)
        for_slow = getattr(self.dynamic_factor, "is_for_slow_passage", True)
        if self.given("dynamic_factor") and for_slow != self.slow:
            cause = "this factor is for slow = true" if for_slow else "this factor is for a dynamic passage"
            refuse(cause, "dynamic_factor")
        if self.suspension is not None and (self.slow or not for_slow):
            refuse("a vehicle on a suspension crosses dynamically, and takes no dynamic factor", "suspension")
        if self.is_counted and len(self.speeds) > 1:
            refuse("traffic that is counted runs at one speed; write a [[traffic]] for each", "speeds_kmh")
        if self.mix and self.mix.startswith("FLM4") and not self.given("per_day", "per_year"):
            refuse("a road mix needs the lorries of its lane: give per_year or per_day", "mix")
        return self

    @property
    def speeds(self) -> list[float]:
        given = self.speeds_kmh
        if isinstance(given, SpeedRange):
            return given.values()
        return [] if given is None else list(dict.fromkeys(given)) if isinstance(given, list) else [given]

    @property
    def is_counted(self) -> bool:
        return bool(self.given("mix", "per_day", "per_year"))

    def factor(self, speed_kmh: float | None, spans: Sequence[float] | None) -> float:
        if isinstance(self.dynamic_factor, CodeFactorTable):
            return self.dynamic_factor.factor(speed_kmh and speed_kmh / 3.6, spans)
        return self.dynamic_factor

    def yearly(self, period: str) -> float | None:
        """The passages a year at the start of a period, if the table gives a number."""
        count, days = (self.per_year, 1) if self.per_day is None else (self.per_day, DAYS_PER_YEAR)
        if count is None:
            return None
        return days * (count.get(period, 0.0) if isinstance(count, dict) else count)


class PeriodTable(Table):
    name: Name = "period"
    start_year: Annotated[float, Field(ge=0, le=9999)]
    growth_percent: Annotated[float, Field(gt=-50, lt=50)] = 0.0
    saturation_per_day: Positive | None = None
    saturation_per_year: Positive | None = None

    @model_validator(mode="after")
    def _saturates_once(self) -> Self:
        self.require_one_of("saturation_per_day", "saturation_per_year", or_none=True)
        return self

    @property
    def saturation(self) -> float:
        return self.saturation_per_year or DAYS_PER_YEAR * (self.saturation_per_day or math.inf)


class DynamicsTable(DampingKeys):
    modes: Annotated[int, Field(ge=1, le=5000)] | None = None
    up_to_hz: Annotated[float, Field(gt=0, le=10_000)] | None = None
    static_correction: bool = True
    check_higher_modes: bool = True
    free_vibration_s: NonNegative | None = None
    time_step_s: Positive | None = None
    method: Literal["exact", "newmark"] = "exact"
    resonances: Literal["warn", "add", "ignore"] = "warn"
