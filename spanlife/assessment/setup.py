"""Everything that an assessment names, built and put on its bridge but not yet solved."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dynamics.inputs import numbers
from dynamics.response.influence import placed
from dynamics.response.stepping import LEAST_HZ, LONGEST_TRAVEL, STEPS_IN_SHORTEST_PERIOD
from fatigue import FatigueScatter
from fem import Probe, displacement_probe
from models import Bridge
from models.reinforcement import Reinforcement
from spanlife.assessment.arguments import at, require_choice
from spanlife.assessment.locating import locate, own_place
from spanlife.assessment.planning import PlannedTrip, mix_by_period, plan_trips
from spanlife.assessment.plausibility import warn_of_unlikely_densities
from spanlife.assessment.request import UNCOUNTED, Request
from spanlife.assessment.weld import LocatedWeld, Weld
from spanlife.errors import ArgumentError, ArgumentWarning
from spanlife.runtime.limits import MOST_PASSAGES, MOST_STEPS, check_elements, check_memory, model_bytes


@dataclass(frozen=True, eq=False)
class Setup:
    """`bridge.points` are those asked for, and `points` has the probe of each one's downward displacement."""

    request: Request
    bridge: Bridge
    points: dict[str, Probe]
    welds: dict[str, LocatedWeld]
    trips: list[PlannedTrip]

    @cached_property
    def fingerprint(self) -> str:
        return self.bridge.model.fingerprint()

    @property
    def up(self) -> np.ndarray:
        return 0.0 - self.bridge.track.down

    @property
    def wheel_lines(self) -> dict[str, list[np.ndarray]]:
        return {name: lane.wheel_lines() for name, lane in self.bridge.lanes.items()}

    @property
    def used_lanes(self) -> list[str]:
        return sorted({lane for trip in self.trips for lane in trip.lanes})

    def place_lanes(self) -> None:
        """Put the lanes on the mesh, so that one which leaves the deck is refused by its name."""
        for name, lane in self.bridge.lanes.items():
            with at("lanes", name):
                placed(self.bridge.model, lane)

    def least_steps(self, trip: PlannedTrip) -> float:
        """A lower bound on a passage's time steps, known before the modes are."""
        way = self.bridge.lanes[trip.lane].length + float(trip.vehicle.positions[-1])
        dynamics = self.request.dynamics
        if trip.slow or dynamics is None or trip.speed is None:
            return len(trip.vehicle) * 40.0
        seconds = way / trip.speed + (dynamics.free_vibration or 0.0)
        if dynamics.time_step:
            return seconds / dynamics.time_step
        # The highest mode may lie well under the frequency asked for.
        highest = (dynamics.up_to_hz or (1.0 if dynamics.modes else LEAST_HZ)) / 2
        return max(way / LONGEST_TRAVEL, seconds * STEPS_IN_SHORTEST_PERIOD * highest)

    def memory(self) -> dict[str, float]:
        model, dynamics = self.bridge.model, self.request.vibration
        modes = 0 if dynamics is None else min(dynamics.modes or 10, model.n_dofs)
        rows = 1 + 2 * len(self.points) + len(self.welds)
        return {
            "the model and its modes": model_bytes(model, modes),
            "the histories": 8.0 * rows * sum(map(self.least_steps, self.trips)),
        }


def prepare(request: Request) -> Setup:
    with at("bridge"):
        bridge = request.bridge if isinstance(request.bridge, Bridge) else request.bridge.build()
        check_elements(bridge.model)
        bridge.track  # noqa: B018  It refuses a bridge with no lane.
    if request.vibration is not None:
        warn_of_unlikely_densities(bridge.model)
        with at("dynamics"):
            request.vibration.damping_on(bridge.spans)
    trips, welds = _trips(request, bridge), _welds(request, bridge)
    mix_by_period(trips, request.periods)  # Refuses a bad period before the long work.
    positions, probes = _points(request, bridge)
    if not welds and not probes:
        raise ArgumentError("there is nothing to report; add `points` or `welds`")
    setup = Setup(request, replace(bridge, points=positions), probes, welds, trips)
    longest = max(trips, key=setup.least_steps)
    if (steps := setup.least_steps(longest)) > MOST_STEPS:
        raise ArgumentError(
            f"{longest} needs at least {steps:,.0f} time steps, and the limit is {MOST_STEPS:,}; check the speed, "
            "`time_step` and `free_vibration`, or for a crawl set `slow=True`",
            "traffic",
            longest.entry,
        )
    check_memory(setup.memory(), "use a coarser mesh, or fewer modes, speeds or details")
    return setup


def _trips(request: Request, bridge: Bridge) -> list[PlannedTrip]:
    trips: list[PlannedTrip] = []
    for index, entry in enumerate(request.crossings):
        with at("traffic", index):
            trips += plan_trips(entry, index, list(bridge.lanes), bridge.spans, request.periods)
            if len(trips) > MOST_PASSAGES:
                raise ArgumentError(f"this makes {len(trips):,} passages, and the limit is {MOST_PASSAGES:,}")
    return trips


def _welds(request: Request, bridge: Bridge) -> dict[str, LocatedWeld]:
    defaults = {key: getattr(request, key) for key in ("extrapolation", "coupled", "thickness_correction")}
    welds, taken, curves = {}, [], request.named_curves
    for weld in request.listed_welds(bridge):
        with at("welds", weld.name):
            taken.append(own_place(weld, bridge))
            welds[weld.name] = replace(
                locate(weld, taken[-1], bridge, curves, defaults), path=("welds", weld.name)
            )
            if weld.crack is not None and not request.is_counted:
                raise ArgumentError(UNCOUNTED, "crack")
            if (
                isinstance(taken[-1], Reinforcement)
                and request.reliability
                and request.reliability.scatter == FatigueScatter()
            ):
                cause = "its reliability rests on the default scatter, which is that of welds"
                warnings.warn(ArgumentWarning(cause, "welds", weld.name), stacklevel=2)
            if weld.shear_category is not None and request.reliability is not None:
                raise ArgumentError("`reliability` is found under normal stress alone", "shear_category")
    if request.all_welds:
        own = {**bridge.welds, **bridge.nominal_welds}
        if not own:
            raise ArgumentError("only a girder model knows all its welds; list them as `welds`", "bridge")
        for name, place in own.items():
            if any(place is other for other in taken):
                continue
            if name in welds:
                raise ArgumentError("the bridge has another weld of this name; rename it", "welds", name)
            with at("bridge"):
                welds[name] = locate(Weld(name), place, bridge, curves, defaults)
    if taken and request.is_counted and not curves:
        raise ArgumentError('a life needs at least one `curve`, such as "ec3:90"', "welds")
    return welds


def _points(request: Request, bridge: Bridge) -> tuple[dict[str, np.ndarray], dict[str, Probe]]:
    """A point on a lane lies on that lane's elements."""
    positions, probes = {}, {}
    for name, given in (bridge.points if request.points is None else request.points).items():
        with at("points", name):
            lane, search = bridge.track, dict[str, Any]()
            if isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[0], str):
                require_choice(given[0], bridge.lanes, "lane", what="lane")
                lane = bridge.lanes[given[0]]
                given, search = lane.point_at(given[1]), {"blocks": lane.blocks, "tolerance": lane.tolerance}
            positions[name] = numbers(given, "a point's coordinates")
            if positions[name].shape != (3,):
                raise ArgumentError("should be three coordinates, or a lane's name and a distance along it")
            probes[name] = displacement_probe(bridge.model, positions[name], lane.down, **search)
    return positions, probes
