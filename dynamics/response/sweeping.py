"""Many vehicles at many speeds, keeping only the peaks and the counted cycles of each passage."""

import itertools
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from dynamics.inputs import KMH, check_speed, numbers, unknown
from dynamics.response.crossing import cross, time_steps
from dynamics.response.damping import Damping, damping_ratios
from dynamics.response.influence import Progress
from dynamics.response.integration import Method
from dynamics.response.reduced import ReducedBridge, reduce_bridge
from dynamics.response.resonance import missed_resonances
from dynamics.response.runs import Companion, schedule
from dynamics.response.stepping import check_modes, swinging_time
from dynamics.traffic.catalogue import as_vehicle, vehicle_set
from dynamics.traffic.lanes import Lane
from dynamics.traffic.roughness import Surface, surface_parts
from dynamics.traffic.vehicles import Vehicle
from fatigue.counting.cycles import Cycles
from fatigue.counting.rainflow import rainflow
from fem.errors import ModelError, ModelWarning
from fem.modal import Modes
from fem.threads import share_out

Result = TypeVar("Result")
Resonances = Literal["add", "warn", "ignore"]
RESONANCE_RULES = ("add", "warn", "ignore")


@dataclass(frozen=True, eq=False)
class Sweep:
    """A row for each passage, with its vehicle's name and its speed.

    By a probe's name, `peaks` and `accelerations` hold the greatest magnitudes as (passages, responses). By a
    weld's name, `cycles` holds the rainflow count of each passage.
    """

    vehicles: list[str]
    speeds: np.ndarray
    peaks: dict[str, np.ndarray]
    accelerations: dict[str, np.ndarray]
    cycles: dict[str, list[Cycles]]

    def __len__(self) -> int:
        return len(self.speeds)


def run_jobs(
    job: Callable[..., Result],
    arguments: Sequence[tuple[Any, ...]],
    executor: Executor | None,
    progress: Progress | None,
) -> list[Result]:
    """The results in order, from an executor or a Dask client, or without one from this machine's cores."""
    report = progress or (lambda done, total: None)
    if executor is None:
        finished, lock = itertools.count(1), threading.Lock()

        def reported(each: tuple[Any, ...]) -> Result:
            result = job(*each)
            with lock:
                report(next(finished), len(arguments))
            return result

        return share_out(reported, arguments)
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not isinstance(executor, Executor):
        raise ModelError(f"expected a concurrent.futures executor or a Dask client, not {executor!r}")
    futures = [executor.submit(job, *each) for each in arguments]
    try:
        for done, future in enumerate(as_completed(futures), start=1):
            future.result()
            report(done, len(futures))
    finally:
        for future in futures:
            future.cancel()
    return [future.result() for future in futures]


def with_resonances(
    bridge: ReducedBridge,
    lane: str,
    vehicle: Vehicle,
    speeds: Sequence[float],
    damping: Damping,
    rule: Resonances,
) -> list[float]:
    """The speeds, with any resonance that falls between them added or warned of. Two speeds are no sweep."""
    if rule not in RESONANCE_RULES:
        raise unknown("rule for resonances", rule, RESONANCE_RULES)
    if rule == "ignore" or (rule == "warn" and len(speeds) < 3):
        return list(speeds)
    ratios = damping_ratios(damping, bridge.frequencies_hz)
    missed = missed_resonances(bridge.frequencies_hz, bridge.shapes(lane), ratios, vehicle, speeds)
    if rule == "add":
        return sorted([*speeds, *missed])
    if missed:
        listed = ", ".join(f"{speed / KMH:.1f}" for speed in missed[::-1][:6]) + (
            ", ..." if missed[6:] else ""
        )
        message = (
            f"the speeds of {vehicle.name} step over its resonances at {listed} km/h, so peaks may be missed"
        )
        warnings.warn(f"{message}; have them added with resonances='add'", ModelWarning, stacklevel=3)
    return list(speeds)


def _summarise(
    bridge: ReducedBridge,
    lane: str,
    vehicle: Vehicle,
    options: dict[str, Any],
    probes: list[str],
    welds: dict[str, Callable[[np.ndarray], np.ndarray] | None],
) -> tuple[list[tuple[np.ndarray, np.ndarray]], list[Cycles]]:
    passage = cross(bridge, lane, vehicle, **options)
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
    """Cross with each vehicle, or each of a set like "HSLM-A", at each speed in m/s.

    `probes` and `welds` map names to what is wanted; on a reduced bridge, a list of names will do for probes.
    `resonances` says what to do where the speeds step over one: "add", "warn" or "ignore". Without welds, the
    free vibration lasts a second or two periods, whichever is longer. The passages are shared among this
    machine's cores, or go to an `executor`. The other options are those of `cross`.
    """
    trains, asked = listed_vehicles(vehicles), np.atleast_1d(numbers(speeds, "the speeds"))
    if not trains or asked.ndim != 1 or not len(asked) or not (probes or welds):
        raise ModelError(
            "a sweep needs at least one vehicle, a list of speeds, and probes or welds to report"
        )
    check_speed(asked.min())
    if isinstance(modes, ReducedBridge):
        bridge = modes
    else:
        if not all(isinstance(wanted, Mapping) for wanted in (probes, welds) if wanted):
            raise ModelError("probes and welds go by name: give probes={'name': probe}")
        wanted = dict(probes) | dict(welds)  # type: ignore[arg-type]
        for name in set(probes) & set(welds):
            raise ModelError(f"'{name}' names both a probe and a weld; rename one")
        lanes: dict[str, Any] = {str(k): each for k, each in enumerate([lane, *(o.lane for o in others)])}
        bridge = reduce_bridge(modes, lanes, wanted, influence_lines=static_correction)
        lane, others = "0", [replace(other, lane=str(k)) for k, other in enumerate(others, start=1)]
    name, frequencies = str(lane), bridge.frequencies_hz

    # Warnings from a worker may not come back, so all that can be known now is checked now.
    check_modes(frequencies, bridge.up_to_hz, needed_hz)
    damping_ratios(damping, frequencies)
    fastest = schedule(bridge, lane, trains[0], asked.max(), reverse, others)
    time_steps(frequencies, fastest, surface_parts(surface), method, time_step)
    if free_vibration is None and not welds:
        free_vibration = swinging_time(frequencies)
    options = {
        "damping": damping,
        "reverse": reverse,
        "others": others,
        "surface": surface,
        "static_correction": static_correction,
        "free_vibration": free_vibration,
        "time_step": time_step,
        "method": method,
        "needed_hz": 0.0,
    }
    counters = {key: _counter(welds[key]) if isinstance(welds, Mapping) else None for key in welds}
    rows = [
        (t, v) for t in trains for v in with_resonances(bridge, name, t, asked.tolist(), damping, resonances)
    ]
    jobs = [(bridge, name, each, options | {"speed": speed}, list(probes), counters) for each, speed in rows]
    results = run_jobs(_summarise, jobs, executor, progress)
    return Sweep(
        [each.name for each, _ in rows],
        np.array([speed for _, speed in rows]),
        {key: np.array([peaks[k][0] for peaks, _ in results]) for k, key in enumerate(probes)},
        {key: np.array([peaks[k][1] for peaks, _ in results]) for k, key in enumerate(probes)},
        {key: [cycles[k] for _, cycles in results] for k, key in enumerate(welds)},
    )
