"""The bridge's response to its traffic: modes, influence lines and the histories of every passage."""

from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from scipy import sparse

from dynamics import KMH
from dynamics.response.crossing import time_steps
from dynamics.response.influence import placed
from dynamics.response.reduced import ReducedBridge, reduce_bridge
from dynamics.response.runs import schedule
from dynamics.response.stepping import check_modes, needed_frequency
from dynamics.response.sweeping import run_jobs, with_resonances
from fem import Modes, Probe, System, solve_modes
from spanlife.analyses import Job
from spanlife.assessment.results import CrossingMotion
from spanlife.moving_load.passages import POINTS, Histories, detail_key, follow, make_passage
from spanlife.moving_load.setup import LEAST_HZ, Setup
from spanlife.moving_load.trips import Trip
from spanlife.runtime.kept_warnings import noted
from spanlife.storage import Store, StoredModes, step_key
from submodel.toes.hot_spots import WeldProbe

PASSAGES_A_CHECKPOINT = 100


class Response:
    """Holds the global factorisation, which is made only if a step that needs it is not in the store."""

    def __init__(self, setup: Setup, job: Job, store: Store) -> None:
        self._setup, self._job, self._store = setup, job, store
        self._table = setup.case.dynamics if setup.case.is_dynamic else None
        self.system = System(setup.bridge.model)
        self.modes: StoredModes | None = None
        self._key = setup.fingerprint
        if self._table is not None:
            key = step_key("modes", setup.fingerprint, self._table.modes, self._table.up_to_hz)
            with setup.source.at("structure"):
                self.modes = StoredModes(store, key, self.system, self._solve_modes)
                check_modes(self.modes.outline.frequencies_hz, self.modes.outline.up_to_hz, None)
            self._key = self.modes.outline.stamp

    @property
    def _whole(self) -> Modes | System:
        return self.system if self.modes is None else self.modes.whole

    def _solve_modes(self) -> Modes:
        assert self._table is not None
        self._setup.place_lanes()  # A fault in one should not wait for the modes.
        count, up_to_hz, progress = self._table.modes, self._table.up_to_hz, self._job.progress("Modes")
        if count or up_to_hz:
            modes = solve_modes(self.system, count, up_to_hz=up_to_hz, progress=progress)
        else:
            modes = solve_modes(self.system, 3, up_to_hz=LEAST_HZ, progress=progress)
            if (needed := needed_frequency(modes.frequencies_hz)) > modes.up_to_hz:
                modes = solve_modes(self.system, 3, up_to_hz=needed, progress=progress)
        return modes

    @cached_property
    def options(self) -> dict[str, Any]:
        """What every dynamic passage is computed with."""
        if self._table is None or self.modes is None:
            return {}
        return {
            "damping": self._table.damping(self._setup.case.spans),
            "static_correction": self._table.static_correction,
            "free_vibration": self._table.free_vibration_s,
            "time_step": self._table.time_step_s,
            "method": self._table.method,
        }

    def trip_key(self, step: str, trips: list[Trip], *inputs: Any) -> str:
        """A key that changes with all that shapes the bridge's displacements under these trips."""
        lanes = {lane: self._setup.bridge.lanes[lane] for trip in trips for lane in trip.lanes}
        return step_key(step, self._key, lanes, self.options, [trip.loading for trip in trips], inputs)

    def reduce(self, welds: dict[str, WeldProbe]) -> None:
        """Unused lanes come too where that takes no more solves, so that they are there for other traffic."""
        setup, lanes = self._setup, dict(self._setup.bridge.lanes)
        probes = {
            detail_key(name): site.nominal or welds[name].probe for name, site in sorted(setup.sites.items())
        }
        if setup.points:
            probes[POINTS] = Probe.stack(list(setup.points.values()))
        static = self.options.get("static_correction", True) or any(t.slow for t in setup.trips)

        def compute() -> dict[str, np.ndarray]:
            setup.place_lanes()
            progress = self._job.progress("Influence lines")
            used = {name: lanes[name] for name in setup.used_lanes}
            loads = sum(placed(self.system.model, lane).loads.patterns.shape[0] for lane in used.values())
            chosen = lanes if sum(map(len, probes.values())) <= loads else used
            return reduce_bridge(
                self._whole, chosen, probes, influence_lines=static, progress=progress
            ).to_arrays()

        def has_the_lanes(arrays: dict[str, np.ndarray]) -> bool:
            return set(setup.used_lanes) <= set(ReducedBridge.from_arrays(arrays).lanes)

        self.reduced_key = step_key("influence", self._key, lanes, probes, static)
        arrays = self._store.find(self.reduced_key, accept=has_the_lanes)
        self.reduced = ReducedBridge.from_arrays(arrays or self._store.keep(self.reduced_key, noted(compute)))

    def checked_trips(self) -> list[Trip]:
        """The trips with any resonance speeds added. What a worker would warn of is warned of here."""
        trips: list[Trip] = []
        for (entry, _), same in groupby(self._setup.trips, key=lambda trip: (trip.entry, id(trip.vehicle))):
            with self._setup.source.at("traffic", entry):
                trips += self._checked_speeds(list(same))
        return trips

    def _checked_speeds(self, trips: list[Trip]) -> list[Trip]:
        first, table, case, bridge = trips[0], self._table, self._setup.case, self.reduced
        if table is None or first.slow:
            return trips
        asked = {trip.speed_kmh * KMH: trip for trip in trips}
        rule = table.resonances if len(asked) > 1 else "ignore"
        speeds = with_resonances(
            bridge, first.lane, first.vehicle, list(asked), self.options["damping"], rule
        )
        runs = schedule(bridge, first.lane, first.vehicle, max(speeds), first.reverse, first.others)
        time_steps(bridge.frequencies_hz, runs, first.surface, table.method, table.time_step_s)

        def added(speed_kmh: float) -> Trip:
            return replace(
                first, speed_kmh=speed_kmh, factor=case.traffic[first.entry].factor(speed_kmh, case.spans)
            )

        return [asked.get(speed) or added(round(speed / KMH, 2)) for speed in speeds]

    def histories(self, trips: list[Trip], welds: dict[str, WeldProbe]) -> list[Histories]:
        details = {name: welds.get(name) for name in self._setup.sites}
        thickness_factors = {name: weld.thickness_factors for name, weld in sorted(welds.items())}
        progress = self._job.progress("Passages")

        def batch_from(start: int) -> list[Histories]:
            batch = trips[start : start + PASSAGES_A_CHECKPOINT]
            jobs = [(self.reduced, trip, self.options, details) for trip in batch]
            return self._store.step(
                self.trip_key("passages", batch, self.reduced_key, thickness_factors),
                lambda: run_jobs(
                    follow, jobs, self._job.executor, lambda done, _: progress(start + done, len(trips))
                ),
                checkpoint=start + len(batch) < len(trips),
            )

        return [each for start in range(0, len(trips), PASSAGES_A_CHECKPOINT) for each in batch_from(start)]

    def changes(self, ranges: list[tuple[Trip, int, int]]) -> np.ndarray:
        """For each trip and two of its steps, a column: the displacements at the first less those at the second.

        It is `Passage.displacements` for many at once, which reads the shapes and the factors once.
        """
        shapes, omega = np.zeros((self.system.model.n_dofs, 0)), np.zeros(0)
        if self.modes is not None:
            shapes, omega = self.modes.whole.shapes, 2 * np.pi * self.modes.outline.frequencies_hz
        forces, coordinates = np.zeros((len(ranges), len(shapes))), np.zeros((len(ranges), len(omega)))
        lanes, dynamic = dict(self._setup.bridge.lanes), np.array([not trip.slow for trip, *_ in ranges])
        for trip in dict.fromkeys(trip for trip, *_ in ranges):
            passage = make_passage(self._whole, trip, self.options, lanes)
            for row, (_, high, low) in (item for item in enumerate(ranges) if item[1][0] is trip):
                if passage.static_correction:
                    forces[row] = passage.forces(high) - passage.forces(low)
                if not trip.slow:
                    coordinates[row] = passage.coordinates[high] - passage.coordinates[low]
        states = shapes @ (coordinates - dynamic[:, None] * (forces @ shapes) / omega**2).T
        return states + self.system.solve(forces.T) if forces.any() else states

    def motion(self, number: int, trip: Trip, count: int) -> CrossingMotion:
        """So many instants of a passage, while the vehicle is on the bridge."""
        passage = make_passage(self.reduced, trip, self.options)
        instants = np.linspace(0, max(run.duration for run in passage.runs), count)
        steps = np.minimum(np.searchsorted(passage.time, instants), len(passage.time) - 1)
        axles = []
        for run in passage.runs:
            lane, along = self._setup.bridge.lanes[run.lane], run.distances(passage.time[steps])
            axles.append(
                np.where(((along >= 0) & (along <= lane.length))[..., None], lane.point_at(along), np.nan)
            )
        shown = number, passage.time[steps], np.concatenate(axles, axis=1)
        if not trip.slow:
            return CrossingMotion(*shown, coordinates=passage.coordinates[steps])
        whole = make_passage(self.system, trip, {}, dict(self._setup.bridge.lanes))
        forces = sparse.vstack([sparse.csr_array(whole.forces(step)[None]) for step in steps], format="csr")
        return CrossingMotion(*shown, forces=forces)
