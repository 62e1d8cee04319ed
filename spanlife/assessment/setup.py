"""Everything that an assessment names, built and put on its bridge but not yet solved."""

import warnings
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
from spanlife.assessment.locating import locate, own_place
from spanlife.assessment.own_names import places_by_name
from spanlife.assessment.planning import PlannedTrip, mix_by_period, plan_trips
from spanlife.assessment.plausibility import warn_of_unlikely_densities
from spanlife.assessment.prepared import Prepared
from spanlife.assessment.ranking.search import FoundWelds, WeldSearch, search_model
from spanlife.assessment.request import UNCOUNTED, Request
from spanlife.assessment.slips import warn_of_slips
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
                welds[name] = locate(Weld(name), place, bridge, request.named_curves, _defaults(request))
    if found is not None and (twice := sorted(welds.keys() & {place.name for place in found.points})):
        raise ArgumentError("a weld that is found has this name too; rename it", "welds", twice[0])
    if not welds and not probes and found is None:
        raise ArgumentError("there is nothing to report; add `points` or `welds`")
    setup = Setup(request, replace(bridge, points=positions), probes, welds, trips, found, names)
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


def _trips(request: Request, bridge: Bridge) -> list[PlannedTrip]:
    trips: list[PlannedTrip] = []
    for index, entry in enumerate(request.crossings):
        with at("traffic", index):
            trips += plan_trips(entry, index, bridge, request.periods)
            if len(trips) > MOST_PASSAGES:
                raise ArgumentError(f"this makes {len(trips):,} passages, and the limit is {MOST_PASSAGES:,}")
    return trips


def _defaults(request: Request) -> dict[str, Any]:
    return {key: getattr(request, key) for key in ("extrapolation", "coupled", "thickness_correction")}


def _found(request: Request, bridge: Bridge, trips: list[PlannedTrip]) -> FoundWelds | None:
    """None if only the bridge's own welds are asked for, and it has no steel shells."""
    search = request.all_welds if isinstance(request.all_welds, WeldSearch) else None
    if search is None and (bridge.welds or bridge.nominal_welds) and not len(Shells(bridge.model)):
        return None
    loaded = np.zeros(len(bridge.model.nodes), dtype=bool)
    for name in {lane for trip in trips for lane in trip.lanes}:
        if bridge.lanes[name].spread is None:
            with at("lanes", name):
                loads = placed(bridge.model, bridge.lanes[name]).loads
            loaded[(loads.weights @ loads.patterns).nonzero()[1] // 6] = True
    search = (search or WeldSearch()).on(bridge)
    return search_model(bridge.model, search, request.named_curves, loaded, request.thickness_correction)


def _listed_welds(request: Request, bridge: Bridge) -> tuple[dict[str, LocatedWeld], dict[str, object]]:
    """Also the places of the bridge's other welds, if all are asked for."""
    welds, taken, curves, defaults = {}, [], request.named_curves, _defaults(request)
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
