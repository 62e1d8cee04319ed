"""Everything that a case names, read and built but not yet solved."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynamics.response.influence import placed
from dynamics.response.stepping import LONGEST_TRAVEL, STEPS_IN_SHORTEST_PERIOD
from fem import Probe
from models import Bridge
from spanlife.cases import CaseSource
from spanlife.cases.moving_load import MovingLoadCase
from spanlife.moving_load.sites import Site, find_sites
from spanlife.moving_load.trips import Trip, plan_trips
from spanlife.runtime.limits import MOST_STEPS, check_memory, model_bytes

LEAST_HZ = 30.0  # EN 1990, A2.4.4.2.1


@dataclass(frozen=True, eq=False)
class Setup:
    case: MovingLoadCase
    source: CaseSource
    bridge: Bridge
    points: dict[str, Probe]
    sites: dict[str, Site]
    trips: list[Trip]

    @cached_property
    def fingerprint(self) -> str:
        return self.bridge.model.fingerprint()

    @property
    def up(self) -> np.ndarray:
        return 0.0 - self.bridge.track.down

    @property
    def wheel_lines(self) -> dict[str, list[np.ndarray]]:
        return {name: lane.wheel_lines() for name, lane in self.bridge.lanes.items()}

    def place_lanes(self) -> None:
        """Put the lanes on the mesh, so that one which leaves the deck is refused with its line."""
        for index, name in enumerate(self.case.lane_names):
            with self.source.at("lane", index):
                placed(self.bridge.model, self.bridge.lanes[name])

    def least_steps(self, trip: Trip) -> float:
        """A lower bound on a passage's time steps, known before the modes are."""
        way = self.bridge.lanes[trip.lane].length + float(trip.vehicle.positions[-1])
        table = self.case.dynamics
        if trip.slow or table is None:
            return len(trip.vehicle) * 40.0
        seconds = way * 3.6 / trip.speed_kmh + (table.free_vibration_s or 0.0)
        if table.time_step_s:
            return seconds / table.time_step_s
        # The highest mode may lie well under the frequency asked for.
        highest = (table.up_to_hz or (1.0 if table.modes else LEAST_HZ)) / 2
        return max(way / LONGEST_TRAVEL, seconds * STEPS_IN_SHORTEST_PERIOD * highest)

    @property
    def used_lanes(self) -> list[str]:
        return sorted({lane for trip in self.trips for lane in trip.lanes})

    def memory(self) -> dict[str, float]:
        modes = (self.case.dynamics.modes or 10) if self.case.dynamics and self.case.is_dynamic else 0
        rows = 1 + 2 * len(self.points) + len(self.sites)
        return {
            "the model and its modes": model_bytes(self.bridge.model, min(modes, self.bridge.model.n_dofs)),
            "the histories": 8.0 * rows * sum(map(self.least_steps, self.trips)),
            "the welds": 8.0
            * self.bridge.model.n_dofs
            * sum(bool(site.weld) for site in self.sites.values()),
        }


def prepare(case: MovingLoadCase, source: CaseSource) -> Setup:
    if case.dynamics is not None:
        with source.at("dynamics"):
            case.dynamics.damping(case.spans)
    trips = plan_trips(case, source)
    bridge = case.bridge(source)
    sites = find_sites(case, bridge, source)
    setup = Setup(case, source, bridge, case.point_probes(bridge, source), sites, trips)
    longest = max(trips, key=setup.least_steps)
    if (steps := setup.least_steps(longest)) > MOST_STEPS:
        raise source.error(
            f"{longest} needs at least {steps:,.0f} time steps, and the limit is {MOST_STEPS:,}; check the speed, "
            "time_step_s and free_vibration_s, or for a crawl set slow = true",
            "traffic",
            longest.entry,
        )
    with source.at():
        check_memory(setup.memory(), "use a coarser mesh, or fewer modes, speeds or details")
    return setup
