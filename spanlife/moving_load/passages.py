"""One passage, from the reduced bridge to the histories of its points and details. It runs on any worker."""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from dynamics import KMH, Lane, Passage, cross, cross_slowly
from dynamics.response.reduced import ReducedBridge
from dynamics.traffic.catalogue import as_vehicle
from spanlife.moving_load.trips import Trip
from submodel.toes.hot_spots import WeldProbe

POINTS, DEFLECTIONS, ACCELERATIONS = "points", "deflections", "accelerations"


def detail_key(name: str) -> str:
    """A detail's name among the reduced bridge's probes, which no name can share with the points."""
    return f"detail {name}"


def make_passage(
    structure: Any, trip: Trip, options: dict[str, Any], lanes: dict[str, Lane] | None = None
) -> Passage:
    """On a reduced bridge; or, given the ``lanes`` themselves, on the whole one."""
    lane: Any = lanes[trip.lane] if lanes else trip.lane
    others = [replace(other, lane=lanes[str(other.lane)]) if lanes else other for other in trip.others]
    shared: dict[str, Any] = {"speed": trip.speed_kmh * KMH, "reverse": trip.reverse, "others": others}
    if trip.slow:
        return cross_slowly(structure, lane, trip.vehicle, factor=trip.factor, **shared)
    vehicle = trip.vehicle
    if trip.factor != 1:
        vehicle = vehicle.scaled(trip.factor)
        shared["others"] = [
            replace(other, vehicle=as_vehicle(other.vehicle).scaled(trip.factor)) for other in others
        ]
    return cross(structure, lane, vehicle, surface=trip.surface, needed_hz=0.0, **shared, **options)


@dataclass(frozen=True, eq=False)
class Histories:
    """A passage as one array, which is stored and sent whole: a column for each step, and first the time.

    ``spans`` gives the first row and the end of ``DEFLECTIONS``, of ``ACCELERATIONS`` and of each detail's key.
    ``toe_points`` has each weld's governing point.
    """

    rows: np.ndarray
    spans: dict[str, tuple[int, int]]
    toe_points: dict[str, int]

    def __getitem__(self, key: str) -> np.ndarray:
        return self.rows[slice(*self.spans[key])]


def follow(
    bridge: ReducedBridge, trip: Trip, options: dict[str, Any], details: dict[str, WeldProbe | None]
) -> Histories:
    passage = make_passage(bridge, trip, options)
    parts, toe_points = {}, {}
    if POINTS in bridge.probes:
        parts[DEFLECTIONS] = passage.response(POINTS).T
        if not trip.slow:
            parts[ACCELERATIONS] = passage.acceleration(POINTS).T
    for name, weld in details.items():
        values = passage.response(detail_key(name))
        if weld is None:
            parts[detail_key(name)] = values.T
        else:
            spot = weld.worst(values)
            parts[detail_key(name)], toe_points[name] = spot.history[None], spot.index
    spans = dict(zip(parts, pairwise(accumulate(map(len, parts.values()), initial=1)), strict=True))
    return Histories(np.ascontiguousarray(np.vstack([passage.time, *parts.values()])), spans, toe_points)
