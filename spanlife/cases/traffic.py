"""The tables that say what crosses the bridge, how often, and how its vibration is followed."""

import math
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from dynamics import KMH, CodeFactor, Companion, Vehicle, vehicle_set
from dynamics.traffic.measured import DAY, MeasuredTraffic
from fatigue.endurance.miner import DAYS_PER_YEAR
from spanlife.assessment.traffic import Crossings, Period
from spanlife.assessment.vibration import Dynamics
from spanlife.cases import CaseSource, Name, NonNegative, Positive, Table, refuse
from spanlife.cases.suspension import BumpTable, RoughnessTable, SuspensionTable
from spanlife.cases.traffic_options import CodeFactorTable, DampingKeys
from spanlife.runtime.limits import MOST_SPEEDS
from spanlife.tables import read_vehicle
from spanlife.tables.weighed import read_traffic

Speed = Annotated[float, Field(gt=0, le=1000)]
Count = NonNegative | dict[str, NonNegative]


_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".gz")


def find_vehicles(name: str, source: CaseSource, *keys: str | int) -> list[Vehicle]:
    with source.at(*keys):
        if Path(name).suffix.lower() in _TABLE_SUFFIXES or (source.folder / name).is_file():
            return [read_vehicle(source.file(name, *keys))]
        return vehicle_set(name)


class SpeedRange(Table):
    start: Speed = Field(alias="from")
    """The least speed, in the unit of the key. Both ends are run."""
    to: Speed
    """The greatest."""
    step: Positive
    """From one speed to the next."""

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
    """The keys are the arguments of `Companion`."""

    vehicle: Name
    """A built-in name, or a table file."""
    lane: Name
    """Its lane's name."""
    offset_m: float = 0.0
    speed_kmh: Speed | None = None
    reverse: bool = False

    def build(self, source: CaseSource, *keys: str | int) -> Companion:
        vehicle, *more = find_vehicles(self.vehicle, source, *keys, "vehicle")
        if more:
            raise source.error(f"{self.vehicle} is a set of vehicles; name one", *keys, "vehicle")
        return Companion(self.lane, vehicle, **self.si("lane", "vehicle"))


class MeasuredTable(Table):
    """The keys are the arguments of `read_traffic`."""

    file: str
    """The table of vehicles."""
    days: Positive | None = None
    """The time that it stands for. By default from its first vehicle to its last. `per_day` or `per_year` may be
    given in its place.
    """
    lanes: dict[str, str] | None = None
    """The bridge's name for each lane of the table, as `{ 1 = "north", 2 = "" }`. An empty one is left out. By
    default the names are the same.
    """
    reverse: list[str] | None = None
    """The table's lanes whose vehicles start from the far end, as `["2"]`."""
    at_m: NonNegative | None = None
    sheet: Name | None = None
    encoding: Name | None = None
    decimal: Literal[".", ","] | None = None

    def build(self, source: CaseSource, *keys: str | int) -> MeasuredTraffic:
        path = source.file(self.file, *keys, "file")
        with source.at(*keys):
            return read_traffic(path, duration=self.days and self.days * DAY, **self.si("file", "days"))


class WanderTable(Table):
    offsets_m: Annotated[list[float], Field(min_length=1, max_length=41)]
    """To the right of the lane as it is drawn, also in reverse."""
    shares_percent: list[NonNegative]
    """Of the vehicles at each offset."""

    @model_validator(mode="after")
    def _has_a_share_for_each_offset(self) -> Self:
        if len(set(self.offsets_m)) < len(self.offsets_m):
            refuse("an offset stands twice in this list", "offsets_m")
        if len(self.shares_percent) != len(self.offsets_m):
            refuse(f"give a share for each of the {len(self.offsets_m)} offsets", "shares_percent")
        return self

    def build(self) -> dict[float, float]:
        return dict(zip(self.offsets_m, self.in_si("shares_percent"), strict=True))


class TrafficTable(Table):
    """Each entry gives a `vehicle`, a `mix` or a `measured` record. One with `mix`, `measured`, `per_day` or
    `per_year` is counted: each vehicle runs at one speed, and all counted entries together give the life under the
    mix. Any other is a sweep, which finds the worst passage. The keys are the arguments of `Crossings`.
    """

    vehicle: Name | None = None
    """A built-in name, a set such as "HSLM-A", or a table file with the columns `position_m` and `load_kn`."""
    measured: MeasuredTable | None = None
    """A weigh-in-motion record. It needs `slow = true`."""
    mix: Literal["standard", "heavy", "light", "FLM4-long", "FLM4-medium", "FLM4-local"] | None = None
    """A mix of EN 1991-2: the first three for rail, and the others for road."""
    lane: Name | None = None
    reverse: bool = False
    speeds_kmh: (
        Annotated[list[Speed], Field(min_length=1, max_length=MOST_SPEEDS)] | SpeedRange | Speed | None
    ) = None
    """By default each vehicle's own."""
    max_speed_kmh: Speed | None = None
    per_day: Count | None = None
    """Passages, of all the vehicles of a mix together. A rail mix has its own number. They may go by period, as `{
    past = 40, future = 60 }`; a period that is left out has none.
    """
    per_year: Count | None = None
    load_factor: Positive = 1.0
    slow: bool = False
    dynamic_factor: float | CodeFactorTable = 1.0
    """A number from 1 up for a slow passage, or a rule of EN 1991-2."""
    companions: list[CompanionTable] = Field(default_factory=list, max_length=20)
    """Vehicles that cross at the same time."""
    suspension: SuspensionTable | None = None
    """Puts the vehicles on springs, so that they interact with the bridge."""
    roughness: RoughnessTable | None = None
    """An uneven surface, which a suspension feels."""
    bumps: list[BumpTable] = Field(default_factory=list, max_length=100)
    """Single bumps or dips, which it feels too."""
    wander: bool | WanderTable = False
    """Spreads the lorries across their lane: true for figure 4.6 of EN 1991-2, or your own lines."""

    @model_validator(mode="after")
    def _has_one_kind_of_vehicles(self) -> Self:
        for other in ("vehicle", "mix"):
            self.require_one_of(other, "measured", or_none=True)
        if self.measured and self.measured.days and (counts := self.given("per_day", "per_year")):
            refuse(
                f"{counts[0]} says how many vehicles there are, so this changes nothing", "measured", "days"
            )
        return self

    def _vehicles(self, source: CaseSource, *keys: str | int) -> list[Vehicle] | MeasuredTraffic | None:
        if self.measured is not None:
            return self.measured.build(source, *keys, "measured")
        return None if self.vehicle is None else find_vehicles(self.vehicle, source, *keys, "vehicle")

    def build(self, source: CaseSource, *keys: str | int) -> Crossings:
        speeds = self.speeds_kmh.values() if isinstance(self.speeds_kmh, SpeedRange) else self.speeds_kmh
        factor, same = (
            self.dynamic_factor,
            ("mix", "lane", "reverse", "per_day", "per_year", "load_factor", "slow"),
        )
        with source.at(*keys, "dynamic_factor"):
            built = CodeFactor(**factor.si()) if isinstance(factor, CodeFactorTable) else factor
        with source.at(*keys):
            return Crossings(
                self._vehicles(source, *keys),
                None if speeds is None else np.multiply(speeds, KMH),
                max_speed=None if self.max_speed_kmh is None else self.max_speed_kmh * KMH,
                dynamic_factor=built,
                companions=[
                    each.build(source, *keys, "companions", k) for k, each in enumerate(self.companions)
                ],
                suspension=None if self.suspension is None else self.suspension.build(),
                surface=[table.build() for table in (self.roughness, *self.bumps) if table is not None],
                wander=self.wander.build() if isinstance(self.wander, WanderTable) else self.wander,
                **{key: getattr(self, key) for key in same},
            )


class PeriodTable(Table):
    """The keys are the arguments of `Period`."""

    name: Name = "period"
    start_year: Annotated[float, Field(ge=0, le=9999)]
    growth_percent: Annotated[float, Field(gt=-50, lt=50)] = 0.0
    """Of the number of passages, each year from the period's start."""
    saturation_per_day: Positive | None = None
    """The passages, of all vehicles together, at which growth stops. By default it never does."""
    saturation_per_year: Positive | None = None
    """The same by the year; by default there is none."""

    @model_validator(mode="after")
    def _saturates_once(self) -> Self:
        self.require_one_of("saturation_per_day", "saturation_per_year", or_none=True)
        return self

    def build(self) -> Period:
        saturation = self.saturation_per_year or DAYS_PER_YEAR * (self.saturation_per_day or math.inf)
        return Period(
            self.start_year, name=self.name, growth=self.growth_percent / 100, saturation=saturation
        )


class DynamicsTable(DampingKeys):
    """It takes one of `damping_percent`, `rayleigh` and `deck`. The keys are the arguments of `Dynamics`."""

    modes: Annotated[int, Field(ge=1, le=5000)] | None = None
    up_to_hz: Annotated[float, Field(gt=0, le=10_000)] | None = None
    static_correction: bool = True
    check_higher_modes: bool = True
    free_vibration_s: NonNegative | None = None
    time_step_s: Positive | None = None
    method: Literal["exact", "newmark", "direct"] = "exact"
    resonances: Literal["warn", "add", "ignore"] = "warn"

    def build(self) -> Dynamics:
        return self.dynamics(**self.si(*DampingKeys.model_fields))
