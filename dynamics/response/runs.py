"""Vehicles on their way along lanes: where each axle is, and what the axles add up to."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from dynamics.inputs import check_speed
from dynamics.response.reduced import Basis
from dynamics.traffic.catalogue import as_vehicle
from dynamics.traffic.lane_loads import Stations, interpolation
from dynamics.traffic.lanes import Lane
from dynamics.traffic.vehicles import Vehicle
from fem.errors import ModelError
from fem.jit import kernel


@dataclass(frozen=True, eq=False)
class Companion:
    """Another vehicle on the bridge during a passage.

    Args:
        lane: Its lane.
        vehicle: A `Vehicle`, or a built-in name.
        speed: In m/s. By default that of the first vehicle.
        offset: How far it has to go to its lane when the first vehicle enters, in m. If this is negative it is
            ahead.
        reverse: Start from the lane's far end.
    """

    lane: Lane | str
    vehicle: Vehicle | str
    _: KW_ONLY
    speed: float | None = None
    offset: float = 0.0
    reverse: bool = False


@dataclass(frozen=True, eq=False)
class Run:
    """One vehicle on one lane. At time zero its first axle has gone `start` beyond its end of the lane."""

    lane: Any
    stations: Stations
    vehicle: Vehicle
    speed: float
    start: float
    reverse: bool

    @property
    def duration(self) -> float:
        """The time at which its last axle stops loading the deck."""
        return float(self.stations.distances[-1] + self.vehicle.positions[-1] - self.start) / self.speed

    @property
    def first_rows(self) -> np.ndarray:
        """Where each axle's wheel type starts in the lane's tables."""
        known = self.stations.wheels
        wheels = self.vehicle.wheels or [""] * len(self.vehicle)
        return len(self.stations.distances) * np.array([known.index(w) if w in known else 0 for w in wheels])

    @property
    def _ends(self) -> tuple[float, float]:
        """An axle exactly at an end is off the deck, so that every history starts and ends unloaded."""
        slack = 1e-9 * self.stations.length
        return self.stations.distances[0] + slack, self.stations.distances[-1] - slack

    def _path(self, time: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """An axle is at the first of these, for the time, plus the second, for the axle."""
        gone = self.start + self.speed * np.asarray(time, dtype=float)
        if self.reverse:
            return self.stations.length - gone, self.vehicle.positions.copy()
        return gone, -self.vehicle.positions

    def distances(self, time: ArrayLike) -> np.ndarray:
        """How far along the lane each axle is: (times, axles)."""
        return np.add.outer(*self._path(time))

    def sharing(self, time: ArrayLike) -> sparse.csr_matrix:
        """The weights of the tables' rows for each axle at each time: (times × axles, rows)."""
        along, (low, high) = self.distances(time), self._ends
        along[(along <= low) | (along >= high)] = np.inf
        known = self.stations.distances
        weights = interpolation(known, along.reshape(-1, 1), np.ones(1)).tocoo()
        columns = weights.col + self.first_rows[weights.row % len(self.vehicle)]
        shape = along.size, len(known) * len(self.stations.wheels)
        return sparse.csr_matrix((weights.data, (weights.row, columns)), shape)

    def add_up(self, table: np.ndarray, time: np.ndarray, loads: np.ndarray, totals: np.ndarray) -> None:
        """Add to `totals` the table under each axle times its load. `loads` has one row, or one a time."""
        front, behind = self._path(time)
        known, table = np.array(self.stations.distances), np.require(table, float, ("C", "W"))
        _add_axles(
            known,
            *self._ends,
            table,
            self.first_rows,
            front,
            behind,
            np.require(loads, float, ("C", "W")),
            totals,
        )


@kernel
def _add_axles(
    known: np.ndarray,
    low: float,
    high: float,
    table: np.ndarray,
    first_rows: np.ndarray,
    front: np.ndarray,
    behind: np.ndarray,
    loads: np.ndarray,
    totals: np.ndarray,
) -> None:
    left = np.zeros(len(behind), dtype=np.int64)
    for step in range(len(front)):
        total, load = totals[step], loads[min(step, len(loads) - 1)]
        for axle in range(len(behind)):
            along = front[step] + behind[axle]
            if along <= low or along >= high:
                continue
            k = left[axle]
            while known[k + 1] < along:
                k += 1
            while known[k] > along:
                k -= 1
            left[axle] = k
            far = load[axle] * (along - known[k]) / (known[k + 1] - known[k])
            near = load[axle] - far
            one, other = table[first_rows[axle] + k], table[first_rows[axle] + k + 1]
            for column in range(len(total)):
                total[column] += near * one[column] + far * other[column]


def schedule(
    basis: Basis,
    lane: Any,
    vehicle: Vehicle | str,
    speed: float | None,
    reverse: bool,
    others: Sequence[Companion],
) -> tuple[Run, ...]:
    """The runs of a passage, timed so that the first load reaches the deck at time zero."""
    vehicle = as_vehicle(vehicle)
    if speed is None and vehicle.speed is None:
        raise ModelError(f"{vehicle.name} has no speed of its own; give one, such as speed=100 * KMH")
    speed = check_speed(vehicle.speed if speed is None else speed)  # type: ignore[arg-type]
    if not isinstance(others, Sequence) or not all(isinstance(other, Companion) for other in others):
        raise ModelError("the other vehicles of a passage are a list of Companion(lane, vehicle)")
    everyone = [Companion(lane, vehicle, reverse=reverse), *others]
    for each in others:
        if not math.isfinite(each.offset):
            raise ModelError(f"a companion's offset is {each.offset}; it must be a finite distance")
    stations = [basis.stations(each.lane) for each in everyone]
    speeds = [speed if each.speed is None else check_speed(each.speed) for each in everyone]
    entries = list(zip(everyone, stations, speeds, strict=True))
    first = min((each.offset - on.reach) / v for each, on, v in entries)
    return tuple(
        Run(each.lane, on, as_vehicle(each.vehicle), v, v * first - each.offset, each.reverse)
        for each, on, v in entries
    )
