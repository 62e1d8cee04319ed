"""The passages that a case's traffic asks for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import dynamics
from dynamics import KMH, Companion, Vehicle
from spanlife.cases import CaseSource
from spanlife.cases.moving_load import MovingLoadCase
from spanlife.cases.traffic import TrafficTable
from spanlife.errors import InputError
from spanlife.runtime.limits import MOST_PASSAGES

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".gz")
CRAWL_KMH = 3.6  # Only sets the clock of a slow passage that has no speed.


@dataclass(frozen=True, eq=False)
class Trip:
    """One passage to compute, from the [[traffic]] numbered ``entry``.

    ``factor`` multiplies its loads. ``yearly`` holds its number in each period, if it is part of the mix.
    """

    entry: int
    vehicle: Vehicle
    lane: str
    speed_kmh: float
    reverse: bool
    others: tuple[Companion, ...]
    surface: tuple[Any, ...]
    slow: bool
    factor: float
    yearly: tuple[float, ...]

    @property
    def name(self) -> str:
        return " with ".join([self.vehicle.name, *(other.vehicle.name for other in self.others)])  # type: ignore[union-attr]

    @property
    def lanes(self) -> list[str]:
        return [self.lane, *(str(other.lane) for other in self.others)]

    @property
    def loading(self) -> "Trip":
        """The same without what does not change the response: how often it happens, and where it was written."""
        return replace(self, entry=0, yearly=())

    def __str__(self) -> str:
        crawls = self.slow and self.speed_kmh == CRAWL_KMH
        speed = "a crawl" if crawls else f"{self.speed_kmh:.4g} km/h"
        return f"{self.name} at {speed}{' in reverse' * self.reverse}"


def plan_trips(case: MovingLoadCase, source: CaseSource) -> list[Trip]:
    trips: list[Trip] = []
    for index, entry in enumerate(case.traffic):
        with source.at("traffic", index):
            trips += _trips(case, entry, index, source)
            if len(trips) > MOST_PASSAGES:
                raise InputError(f"this makes {len(trips):,} passages, and the limit is {MOST_PASSAGES:,}")
    return trips


def _trips(case: MovingLoadCase, entry: TrafficTable, index: int, source: CaseSource) -> list[Trip]:
    others = []
    for number, other in enumerate(entry.companions):
        keys = ("traffic", index, "companions", number, "vehicle")
        vehicle, *more = find_vehicles(other.vehicle, source, *keys)
        if more:
            raise source.error(f"{other.vehicle} is a set of vehicles; name one", *keys)
        others.append(Companion(other.lane, vehicle.scaled(entry.load_factor), **other.si("lane", "vehicle")))
    members = _members(entry, index, source)
    total, surface = sum(weight for _, weight in members), tuple(entry.surface())
    trips = []
    for vehicle, weight in members:
        counts = [entry.yearly(period) for period in case.period_names] if entry.is_counted else []
        yearly = tuple(weight if count is None else count * weight / total for count in counts)
        ready = entry.fitted(vehicle.scaled(entry.load_factor))
        speeds: Sequence[float | None] = [*entry.speeds] or [_own_speed(vehicle, entry)]
        for speed in speeds:
            trip = Trip(
                entry=index,
                vehicle=ready,
                lane=entry.lane or case.lane_names[0],
                speed_kmh=speed or CRAWL_KMH,
                reverse=entry.reverse,
                others=tuple(others),
                surface=surface,
                slow=entry.slow,
                factor=entry.factor(speed, case.spans),
                yearly=yearly,
            )
            trips.append(trip)
    return trips


def _members(entry: TrafficTable, index: int, source: CaseSource) -> list[tuple[Vehicle, float]]:
    """The vehicles of an entry, each with its weight in the mix: for a rail mix, its passages a year."""
    if entry.mix is not None:
        road = entry.mix.removeprefix("FLM4-")
        mix = (
            dynamics.rail_mix(entry.mix)
            if road == entry.mix
            else dynamics.road_mix(road, lorries_per_year=1.0)
        )
        return [(dynamics.vehicle(name), weight) for name, weight in mix.items()]
    vehicles = find_vehicles(entry.vehicle or "", source, "traffic", index, "vehicle")
    if entry.is_counted and len(vehicles) > 1:
        cause = f"{entry.vehicle} is a set of {len(vehicles)} vehicles; count each on its own, or name a mix"
        raise source.error(cause, "traffic", index, "vehicle")
    return [(vehicle, 1.0) for vehicle in vehicles]


def find_vehicles(name: str, source: CaseSource, *keys: str | int) -> list[Vehicle]:
    with source.at(*keys):
        if Path(name).suffix.lower() in _TABLE_SUFFIXES or (source.folder / name).is_file():
            from spanlife.tables import read_vehicle

            return [read_vehicle(source.file(name, *keys))]
        return dynamics.vehicle_set(name)


def _own_speed(vehicle: Vehicle, entry: TrafficTable) -> float | None:
    if vehicle.speed is not None:
        return min(round(vehicle.speed / KMH, 9), entry.max_speed_kmh or float("inf"))
    if entry.slow and entry.max_speed_kmh is None:
        return None
    raise InputError(f"{vehicle.name} has no speed of its own; give speeds_kmh")
