"""Many vehicles at many speeds, keeping only the peaks and the counted cycles of each passage."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dynamics.inputs import KMH, check_speed, numbers
from dynamics.response.damping import Damping
from dynamics.response.influence import Progress
from dynamics.response.integration import Method
from dynamics.response.passage import Passage
from dynamics.response.reduced import ReducedBridge, reduce_bridge
from dynamics.response.runs import Companion
from dynamics.response.stepping import check_modes, swinging_time
from dynamics.response.trips import Resonances, Trip, checked_speeds, run_trips
from dynamics.traffic.catalogue import as_vehicle, vehicle_set
from dynamics.traffic.lanes import Lane
from dynamics.traffic.roughness import Surface, surface_parts
from dynamics.traffic.vehicles import Vehicle
from fatigue.counting.cycles import Cycles
from fatigue.counting.rainflow import rainflow
from fem.errors import ModelError
from fem.modal import Modes
from fem.notebook import Columns, Tabular, brief


@dataclass(frozen=True, eq=False)
class Sweep(Tabular):
    """What `sweep` returns, with a row for each passage.

    Attributes:
        vehicles: The vehicle's name.
        speeds: In m/s.
        peaks: By a probe's name, the greatest magnitudes as (passages, responses).
        accelerations: The same of their accelerations.
        cycles: By a weld's name, the rainflow count of each passage, in Pa.
    """

    vehicles: list[str]
    speeds: np.ndarray
    peaks: dict[str, np.ndarray]
    accelerations: dict[str, np.ndarray]
    cycles: dict[str, list[Cycles]]

    def __repr__(self) -> str:
        return f"<Sweep of {len(self):,} passages by {brief(list(dict.fromkeys(self.vehicles)))}>"

    def _columns(self) -> Columns:
        """A probe has its greatest response. Only its maker knows its unit."""
        columns: dict[str, Any] = {"Vehicle": self.vehicles, "Speed (km/h)": self.speeds / KMH}
        for name, peaks in self.peaks.items():
            columns[f"{name}: peak (probe's unit)"] = peaks.max(axis=1)
            columns[f"{name}: acceleration (probe's unit/s²)"] = self.accelerations[name].max(axis=1)
        for name, counted in self.cycles.items():
            columns[f"{name}: greatest range (MPa)"] = [cycles.max_range / 1e6 for cycles in counted]
        return columns

    def __len__(self) -> int:
        return len(self.speeds)


def _summarise(
    probes: list[str], welds: dict[str, Callable[[np.ndarray], np.ndarray] | None], passage: Passage
) -> tuple[list[tuple[np.ndarray, np.ndarray]], list[Cycles]]:
    histories = (
        count(passage.response(name)) if count else passage.stress(name) for name, count in welds.items()
    )
    return [passage.peaks(name) for name in probes], [rainflow(history) for history in histories]


def _counter(weld: Any) -> Callable[[np.ndarray], np.ndarray] | None:
    """How a weld turns its responses into one history, without a submodel's mesh in tow."""
    return getattr(getattr(weld, "weld", weld), "counted_stress", None)


def listed_vehicles(given: Vehicle | str | Iterable[Vehicle | str]) -> list[Vehicle]:
    listed = [given] if isinstance(given, Vehicle | str) else list(given)
    return [
        each
        for item in listed
        for each in (vehicle_set(item) if isinstance(item, str) else [as_vehicle(item)])
    ]


def sweep(
    modes: Modes | ReducedBridge,
    lane: Lane | str,
    vehicles: Vehicle | str | Iterable[Vehicle | str],
    speeds: ArrayLike,
    *,
    damping: Damping,
    probes: Mapping[str, Any] | Sequence[str] = (),
    welds: Mapping[str, Any] | Sequence[str] = (),
    resonances: Resonances = "warn",
    reverse: bool = False,
    others: Sequence[Companion] = (),
    surface: Surface = None,
    static_correction: bool = True,
    free_vibration: float | None = None,
    time_step: float | None = None,
    method: Method = "exact",
    needed_hz: float | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Cross with each vehicle at each speed, and keep only the peaks and the counted cycles.

    Args:
        modes: The bridge's `Modes`, or a `ReducedBridge`.
        lane: A `Lane`, or on a reduced bridge its name.
        vehicles: One, a list, or a set such as "HSLM-A".
        speeds: In m/s.
        damping: A fraction of critical; a list of them by mode, whose last serves the rest; or `Rayleigh`.
        probes: Those whose peaks are wanted, by name. On a reduced bridge a list of names will do.
        welds: Those whose cycles are wanted, by name.
        resonances: Where the speeds step over one: "add" it, "warn" or "ignore".
        reverse: Start from the lane's far end.
        others: Each a `Companion` that crosses at the same time.
        surface: The unevenness that a suspension feels: a roughness, a `Bump`, or a list of these.
        static_correction: Add the static response that the modes miss.
        free_vibration: As for `cross`, in s. Without welds it is a second or two periods, whichever is longer.
        time_step: In s. By default it follows from the modes and the mesh.
        method: "exact" for a force that is linear within a step, or "newmark", the average-acceleration rule.
        needed_hz: Modes that stop short of this get a warning. By default it is that of EN 1990.
        executor: A ``concurrent.futures`` executor or a Dask client. By default this machine's cores.
        progress: Called with the work done and its total.
    """
    trains, asked = listed_vehicles(vehicles), np.atleast_1d(numbers(speeds, "the speeds"))
    if not trains or asked.ndim != 1 or not len(asked) or not (probes or welds):
        raise ModelError(
            "a sweep needs at least one vehicle, a list of speeds, and probes or welds to report"
        )
    check_speed(asked.min())
    if isinstance(modes, ReducedBridge):
        bridge = modes
        for each in (lane, *(other.lane for other in others)):
            bridge.stations(each)  # Refuses a lane that is not one of its names.
    else:
        if not all(isinstance(wanted, Mapping) for wanted in (probes, welds) if wanted):
            raise ModelError("probes and welds go by name: give probes={'name': probe}")
        wanted = dict(probes) | dict(welds)  # type: ignore[arg-type]
        for name in set(probes) & set(welds):
            raise ModelError(f"'{name}' names both a probe and a weld; rename one")
        lanes: dict[str, Any] = {str(k): each for k, each in enumerate([lane, *(o.lane for o in others)])}
        bridge = reduce_bridge(modes, lanes, wanted, influence_lines=static_correction)
        lane, others = "0", [replace(other, lane=str(k)) for k, other in enumerate(others, start=1)]
    check_modes(bridge.frequencies_hz, bridge.up_to_hz, needed_hz)
    if free_vibration is None and not welds:
        free_vibration = swinging_time(bridge.frequencies_hz)
    options = {
        "damping": damping,
        "static_correction": static_correction,
        "free_vibration": free_vibration,
        "time_step": time_step,
        "method": method,
    }
    counters = {key: _counter(welds[key]) if isinstance(welds, Mapping) else None for key in welds}
    trips = []
    for train in trains:
        trip = Trip(str(lane), train, None, reverse, tuple(others), tuple(surface_parts(surface)))
        trips += [
            trip.at(speed) for speed in checked_speeds(bridge, trip, asked.tolist(), options, resonances)
        ]
    results = run_trips(
        bridge, trips, options, partial(_summarise, list(probes), counters), executor, progress
    )
    return Sweep(
        [trip.vehicle.name for trip in trips],
        np.array([trip.speed for trip in trips]),
        {key: np.array([peaks[k][0] for peaks, _ in results]) for k, key in enumerate(probes)},
        {key: np.array([peaks[k][1] for peaks, _ in results]) for k, key in enumerate(probes)},
        {key: [cycles[k] for _, cycles in results] for k, key in enumerate(welds)},
    )
