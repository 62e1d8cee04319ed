"""Everything that an assessment names, built and put on its bridge but not yet solved."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from dynamics.inputs import numbers
from dynamics.response.influence import placed
from dynamics.response.stepping import LEAST_HZ, LONGEST_TRAVEL, STEPS_IN_SHORTEST_PERIOD
from fatigue import FatigueScatter
from fem import Probe, displacement_probe
from fem.in_plane import LockingWarning
from models import Bridge
from models.reinforcement import Reinforcement
from spanlife.assessment.arguments import at, require_choice
from spanlife.assessment.expansion_joints import ExpansionJoints
from spanlife.assessment.locating import locate, own_place
from spanlife.assessment.own_names import places_by_name
from spanlife.assessment.planning import PlannedTrip, mix_by_period, plan_trips
from spanlife.assessment.plausibility import warn_of_unlikely_densities
from spanlife.assessment.prepared import Prepared
from spanlife.assessment.ranking.search import FoundWelds, WeldSearch, search_model, weld_curves
from spanlife.assessment.request import UNCOUNTED, Request
from spanlife.assessment.slips import warn_of_slips
from spanlife.assessment.traffic import Crossings
from spanlife.assessment.wander import with_shifted_lanes
from spanlife.assessment.weld import LocatedWeld, Weld
from spanlife.errors import ArgumentError, ArgumentWarning
from spanlife.runtime.limits import MOST_PASSAGES, MOST_STEPS, check_elements, check_memory, model_bytes
from submodel.junctions.places import Place
from submodel.junctions.shells import Shells


@dataclass(frozen=True, eq=False)
class Setup:
    """`bridge.points` are those asked for, and `points` has the probe of each one's downward displacement.

    `found` has the welds of the shells, if they are asked for, and `own_names` the places of a template's names.
    """

    request: Request
    bridge: Bridge
    points: dict[str, Probe]
    welds: dict[str, LocatedWeld]
    trips: list[PlannedTrip]
    found: FoundWelds | None = None
    own_names: dict[str, list[Place]] = field(default_factory=dict)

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
        return _used_lanes(self.request, self.bridge, self.trips)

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
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LockingWarning)  # The run measures that error under its own loads.
        return _prepare(request)


def _prepare(request: Request) -> Setup:
    with at("bridge"):
        bridge = request.bridge if isinstance(request.bridge, Bridge) else request.bridge.build()
        check_elements(bridge.model)
        bridge.track  # noqa: B018  It refuses a bridge with no lane.
    if request.vibration is not None:
        warn_of_unlikely_densities(bridge.model)
        with at("dynamics"):
            request.vibration.damping_on(bridge.spans)
    request = _with_load_models(request, bridge)
    bridge = with_shifted_lanes(bridge, request.crossings)
    trips = _trips(request, bridge)
    mix_by_period(trips, request.periods)  # Refuses a bad period before the long work.
    try:
        positions, probes = _points(request, bridge)
    except ArgumentError:
        Setup(request, bridge, {}, {}, trips).place_lanes()  # A lane off the deck takes its points with it.
        raise
    welds, others = _listed_welds(request, bridge)
    found, names = _found(request, bridge, trips) if request.all_welds else None, {}
    if found is not None and bridge.template is not None:
        names = places_by_name(bridge, [name for name in others if name in bridge.welds], found)
    for name, place in others.items():
        if name not in names and (found is None or found.search.near is None):
            with at("bridge"):
                welds[name] = locate(
                    Weld(name), place, bridge, request.named_curves, _defaults(request, bridge)
                )
    if found is not None and (twice := sorted(welds.keys() & {place.name for place in found.points})):
        raise ArgumentError("a weld that is found has this name too; rename it", "welds", twice[0])
    if not welds and not probes and found is None:
        raise ArgumentError("there is nothing to report; add `points` or `welds`")
    setup = Setup(request, replace(bridge, points=positions), probes, welds, trips, found, names)
    _check_names(setup)
    longest = max(trips, key=setup.least_steps)
    if (steps := setup.least_steps(longest)) > MOST_STEPS:
        raise ArgumentError(
            f"{longest} needs at least {steps:,.0f} time steps, and the limit is {MOST_STEPS:,}; check the speed, "
            "`time_step` and `free_vibration`, or for a crawl set `slow=True`",
            "traffic",
            longest.entry,
        )
    check_memory(setup.memory(), "use a coarser mesh, or fewer modes, speeds or details")
    warn_of_slips(Prepared(request, setup.bridge, welds, trips, found, setup.used_lanes))
    return setup


def _with_load_models(request: Request, bridge: Bridge) -> Request:
    """Where no traffic is given, the vehicles of the load models cross, so that there is a history to show."""
    traffic = []
    for model in request.models:
        with at("load_models", model.key):
            traffic += [Crossings(model.vehicles, lane=lane, slow=True) for lane in model.lanes_on(bridge)]
    if request.crossings:
        return request
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The request has given its warnings.
        return replace(request, traffic=traffic)


def _used_lanes(request: Request, bridge: Bridge, trips: list[PlannedTrip]) -> list[str]:
    by_models = {lane for model in request.models for lane in model.lanes_on(bridge)}
    return sorted(by_models.union(*(trip.lanes for trip in trips)))


def _trips(request: Request, bridge: Bridge) -> list[PlannedTrip]:
    trips: list[PlannedTrip] = []
    for index, entry in enumerate(request.crossings):
        with at("traffic", index):
            trips += plan_trips(entry, index, bridge, request.periods)
            if len(trips) > MOST_PASSAGES:
                raise ArgumentError(f"this makes {len(trips):,} passages, and the limit is {MOST_PASSAGES:,}")
    return trips


def _check_names(setup: Setup) -> None:
    """Of the welds that the code check's arguments name."""
    request, known = setup.request, [*setup.welds, *setup.own_names]
    known += [place.name for place in setup.found.points] if setup.found else []
    if request.basis is not None and not known:
        raise ArgumentError("a verdict needs `welds` to judge", "design" if request.design else "load_models")
    if request.basis is not None and setup.found is not None and not weld_curves(request.named_curves):
        raise ArgumentError(
            'a verdict on the found welds needs a `curve` for welds, such as "ec3:90"', "curves"
        )
    for model in request.models:
        for argument, given in model.by_weld.items():
            for name in given if isinstance(given, Mapping) else ():
                require_choice(name, known, "load_models", model.key, argument, what="weld")
    for name in request.sheet.names if request.sheet else ():
        require_choice(name, known, "sheet", "welds", what="weld")


def _defaults(request: Request, bridge: Bridge) -> dict[str, Any]:
    given = {key: getattr(request, key) for key in ("extrapolation", "coupled", "thickness_correction")}
    return given | {"expansion_joints": ExpansionJoints.of(request.expansion_joints, bridge.track.down)}


def _found(request: Request, bridge: Bridge, trips: list[PlannedTrip]) -> FoundWelds | None:
    """None if only the bridge's own welds are asked for, and it has no steel shells."""
    search = request.all_welds if isinstance(request.all_welds, WeldSearch) else None
    if search is None and (bridge.welds or bridge.nominal_welds) and not len(Shells(bridge.model)):
        return None
    loaded = np.zeros(len(bridge.model.nodes), dtype=bool)
    for name in _used_lanes(request, bridge, trips):
        if bridge.lanes[name].spread is None:
            with at("lanes", name):
                loads = placed(bridge.model, bridge.lanes[name]).loads
            loaded[(loads.weights @ loads.patterns).nonzero()[1] // 6] = True
    search = (search or WeldSearch()).on(bridge)
    correct, joints = request.thickness_correction, _defaults(request, bridge)["expansion_joints"]
    return search_model(bridge.model, search, request.named_curves, loaded, correct, joints)


def _listed_welds(request: Request, bridge: Bridge) -> tuple[dict[str, LocatedWeld], dict[str, object]]:
    """Also the places of the bridge's other welds, if all are asked for."""
    welds, taken, curves, defaults = {}, [], request.named_curves, _defaults(request, bridge)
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
    own: dict[str, object] = {**bridge.welds, **bridge.nominal_welds} if request.all_welds else {}
    others = {name: place for name, place in own.items() if not any(place is other for other in taken)}
    if twice := sorted(others.keys() & welds.keys()):
        raise ArgumentError("the bridge has another weld of this name; rename it", "welds", twice[0])
    if taken and request.is_counted and not curves:
        raise ArgumentError('a life needs at least one `curve`, such as "ec3:90"', "welds")
    return welds, others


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
