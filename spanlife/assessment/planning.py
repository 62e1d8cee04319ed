"""From the entries of the traffic to the passages to compute, and their numbers in each period."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Self

from dynamics import CodeFactor, Lane, Vehicle
from dynamics.response.trips import Trip
from dynamics.traffic.catalogue import RAIL_MIXES, as_vehicle
from dynamics.traffic.lorries import AASHTO_GAUGE
from dynamics.traffic.roughness import Roughness, surface_parts
from fatigue import Traffic
from fatigue.endurance.miner import DAYS_PER_YEAR
from models import Bridge
from spanlife.assessment.arguments import at, require_choice, require_kind
from spanlife.assessment.measured_plan import PlacedRecord, place_record
from spanlife.assessment.traffic import Crossings, Period
from spanlife.assessment.wander import lane_shares
from spanlife.errors import ArgumentError, ArgumentWarning


@dataclass(frozen=True, eq=False)
class PlannedTrip(Trip):
    """A trip of the traffic's entry number `entry`. `yearly` holds its number in each period, if it is counted.

    A trip out of a measured `record` stands for others that are like it.
    """

    entry: int = 0
    yearly: tuple[float, ...] = ()
    record: PlacedRecord | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"record": None}  # A worker needs the one passage, not a million vehicles.

    @property
    def loading(self) -> Self:
        """The same without what does not change the response."""
        return replace(self, entry=0, yearly=(), record=None)


def _yearly(entry: Crossings, periods: Sequence[Period]) -> list[float | None]:
    """The entry's passages a year at the start of each period; None where its mix says how many."""
    count, days = entry.count, 1 if entry.per_day is None else DAYS_PER_YEAR
    if not isinstance(count, Mapping):
        return [None if count is None else days * count] * max(len(periods), 1) * entry.is_counted
    for name in count:
        key = "per_year" if entry.per_day is None else "per_day"
        require_choice(name, [period.name for period in periods], key, name, what="`Period` named")
    return [days * count.get(period.name, 0.0) for period in periods] or [0.0]


def _own_speed(entry: Crossings, vehicle: Vehicle) -> float | None:
    if vehicle.speed is not None:
        return min(vehicle.speed, entry.max_speed or math.inf)
    if entry.slow and entry.max_speed is None:
        return None
    raise ArgumentError(f"{vehicle.name} has no speed of its own; give `speeds`")


def at_speed(trip: PlannedTrip, entry: Crossings, speed: float | None, spans: Sequence[float]) -> PlannedTrip:
    factor = entry.dynamic_factor
    return replace(
        trip, speed=speed, factor=factor.at(speed, spans) if isinstance(factor, CodeFactor) else factor
    )


def measured_trip(
    record: PlacedRecord, members: Sequence[int], entry: int, yearly: tuple[float, ...] = ()
) -> PlannedTrip:
    return PlannedTrip(**record.passage(members), entry=entry, yearly=yearly, record=record)


def _sampled_trips(record: PlacedRecord, number: int, periods: Sequence[Period]) -> list[PlannedTrip]:
    counts = [record.vehicles_a_year if count is None else count for count in _yearly(record.entry, periods)]
    return [
        measured_trip(
            record, members, number, tuple(weight * count / len(record.traffic) for count in counts)
        )
        for members, weight in record.sample.items()
    ]


def vehicles_a_year(trips: Sequence[PlannedTrip], period: int) -> float:
    """At a period's start. Measured vehicles that cross together are one trip, but each of them counts."""
    return sum(
        trip.yearly[period] * (1.0 if trip.record is None else trip.record.vehicles_a_group)
        for trip in trips
        if trip.yearly
    )


def _doubt_gauge(vehicles: Iterable[Vehicle], lane: Lane, number: int) -> None:
    """On an orthotropic deck the stress hangs on where each wheel is."""
    if any("aashto-tandems" in each.standards for each in vehicles) and abs(lane.gauge - AASHTO_GAUGE) > 0.03:
        cause = (
            f"this truck's wheels are 6 ft (1.829 m) apart, but its lane's gauge of {lane.gauge:g} m is taken"
        )
        warnings.warn(ArgumentWarning(cause, "traffic", number, "vehicles"), stacklevel=2)


def plan_trips(entry: Crossings, number: int, bridge: Bridge, periods: Sequence[Period]) -> list[PlannedTrip]:
    if entry.measured is not None:
        return _sampled_trips(place_record(entry, bridge, number), number, periods)
    lanes, spans = list(bridge.lanes), bridge.spans
    shares = lane_shares(entry, bridge)
    others = []
    for index, other in enumerate(entry.companions):
        with at("companions", index):
            require_kind("lane", other.lane, str)
            require_choice(other.lane, lanes, "lane", what="lane")
            others.append(replace(other, vehicle=as_vehicle(other.vehicle).scaled(entry.load_factor)))
    members, counts, trips = entry.members(), _yearly(entry, periods), []
    total, surface = sum(members.values()), tuple(surface_parts(entry.surface))
    _doubt_gauge(members, bridge.lanes[next(iter(shares))], number)
    for (vehicle, weight), (lane, share) in product(members.items(), shares.items()):
        yearly = tuple(share * (weight if count is None else count * weight / total) for count in counts)
        loaded = vehicle.scaled(entry.load_factor)
        if entry.suspension is not None:
            loaded = entry.suspension(loaded)
        trip = PlannedTrip(
            lane, loaded, None, entry.reverse, tuple(others), surface, entry.slow, 1.0, number, yearly
        )
        speeds: Sequence[float | None] = entry.listed_speeds or [_own_speed(entry, vehicle)]
        trips += [at_speed(trip, entry, speed, spans) for speed in speeds]
    return trips


def traffic_standards(entry: Crossings) -> list[str]:
    """Keys in `spanlife.standards`, beside those of its vehicles."""
    keys = [
        key for part in surface_parts(entry.surface) if isinstance(part, Roughness) for key in part.standards
    ]
    if isinstance(entry.dynamic_factor, CodeFactor):
        keys += entry.dynamic_factor.standards
    if entry.wander and not isinstance(entry.wander, Mapping):
        keys.append("wander")
    return keys + ["rail-mixes" if entry.mix in RAIL_MIXES else "road-mixes"] * bool(entry.mix)


def mix_by_period(trips: Sequence[PlannedTrip], periods: Sequence[Period]) -> list[Traffic]:
    """The mix of each period, whose vehicles are named by the number of their trip. Empty if none is counted."""
    counted = {str(number): trip.yearly for number, trip in enumerate(trips) if trip.yearly}
    if not counted:
        return []
    mixes = []
    for index, period in enumerate(periods or [Period(0.0)]):
        with at("periods", index):
            counts = {name: yearly[index] for name, yearly in counted.items()}
            vehicles = vehicles_a_year(trips, index)
            asked = Traffic(vehicles, start=period.start, growth=period.growth, saturation=period.saturation)
            share = sum(counts.values()) / vehicles if vehicles else 1.0
            mixes.append(replace(asked, passages_per_year=counts, saturation=share * period.saturation))
    return mixes
