"""The bridge's response to its traffic: modes, influence lines and the histories of every passage."""

from functools import cached_property, partial
from itertools import groupby
from typing import Any

import numpy as np
from scipy import sparse

from dynamics import KMH, DirectPassage, ReducedBridge, cross_directly, reduce_bridge
from dynamics.response.completion import Completion, Extent
from dynamics.response.damping import damping_ratios
from dynamics.response.influence import placed
from dynamics.response.stepping import LEAST_HZ, check_modes, fading_time, needed_modes
from dynamics.response.trips import checked_speeds, run_trips
from fem import Modes, Probe, System, solve_modes
from spanlife.assessment.arguments import at
from spanlife.assessment.passages import POINTS, Histories, HistoryReader, weld_key
from spanlife.assessment.planning import PlannedTrip, at_speed
from spanlife.assessment.results import CrossingMotion
from spanlife.assessment.setup import Setup
from spanlife.assessment.steps import Resources, step_key
from spanlife.assessment.vibration import Dynamics
from spanlife.runtime.console import Progress
from spanlife.runtime.kept_warnings import noted
from spanlife.runtime.limits import check_memory
from submodel import WeldProbe

PASSAGES_A_CHECKPOINT = 100
Range = tuple[PlannedTrip, int, int]  # A trip, and the steps of the top and the bottom of a stress range.


class Response:
    """Holds the global factorisation, which is made only if a step that needs it is not in the store.

    ``options`` are what every dynamic passage is computed with. ``modes`` are those of the structure, and ``basis`` has
    any residual shapes too, as far as ``extent`` says. Those are made again when they are needed, and not stored.
    """

    def __init__(self, setup: Setup, resources: Resources) -> None:
        self._setup, self._resources, self._lanes = setup, resources, dict(setup.bridge.lanes)
        self.system = System(setup.bridge.model)
        self.modes: Modes | None = None
        self.modes_stamp = ""
        self.extent: Extent | None = None
        self.mass: float | None = None
        self.options: dict[str, Any] = {}
        if (dynamics := setup.request.vibration) is None:
            return
        key = step_key("modes", setup.fingerprint, dynamics.modes, dynamics.up_to_hz)
        setup.place_lanes()  # A fault in one should not wait for the modes.
        with at("bridge"):
            found = resources.steps.modes(key, self.system, partial(self._solve_modes, dynamics))
            self.modes, self.modes_stamp, self.mass = found
            check_modes(self.modes.frequencies_hz, self.modes.up_to_hz, None)
        self.options = {
            "damping": dynamics.damping_on(setup.bridge.spans),
            "static_correction": dynamics.static_correction,
            "free_vibration": dynamics.free_vibration,
            "time_step": dynamics.time_step,
            "method": "exact" if setup.request.is_direct else dynamics.method,
        }

    def _solve_modes(self, dynamics: Dynamics) -> Modes:
        progress = self._resources.progress("Modes")
        if dynamics.modes or dynamics.up_to_hz:
            return solve_modes(self.system, dynamics.modes, up_to_hz=dynamics.up_to_hz, progress=progress)
        return needed_modes(self.system, progress=progress)

    @cached_property
    def completion(self) -> Completion:
        assert self.modes is not None
        return Completion(self.modes, {name: self._lanes[name] for name in self._setup.used_lanes})

    def complete(self, probe: Probe, floors: np.ndarray) -> None:
        """Add residual shapes until these stresses settle. It comes before any other use of the basis."""
        trips = [trip for trip in self._setup.trips if not trip.slow]

        def compute() -> list[Any]:
            progress = self._resources.progress("Completing the modes")
            # The passages themselves will raise what these would.
            return list(noted(self.completion.settle, probe, floors, trips, self.options, progress)[0])

        self.extent = Extent(
            *self._resources.steps.step(self.trip_key("higher-modes", trips, probe, floors), compute)
        )

    @property
    def _has_shapes(self) -> bool:
        return (
            self.modes is not None and self.extent is not None and self.extent.reach_hz > self.modes.up_to_hz
        )

    @cached_property
    def basis(self) -> Modes | None:
        return self.completion.modes(self.extent) if self.extent and self._has_shapes else self.modes

    @property
    def _whole(self) -> Modes | System:
        return self.system if self.basis is None else self.basis

    @property
    def _key(self) -> Any:
        if self.extent and self._has_shapes:
            return self.modes_stamp, self.extent[:2], [self._lanes[name] for name in self._setup.used_lanes]
        return self.modes_stamp or self._setup.fingerprint

    def trip_key(self, step: str, trips: list[PlannedTrip], *inputs: Any) -> str:
        """A key that changes with all that shapes the bridge's displacements under these trips."""
        lanes = {lane: self._lanes[lane] for trip in trips for lane in trip.lanes}
        loadings = [trip.loading for trip in trips]
        return step_key(step, self._key, lanes, self.options, self._setup.request.is_direct, loadings, inputs)

    def reduce(self, welds: dict[str, WeldProbe]) -> None:
        """Unused lanes come too where that takes no more solves, so that they are there for other traffic."""
        setup, lanes, steps = self._setup, self._lanes, self._resources.steps
        probes = self._probes = {weld_key(name): welds[name].probe for name in sorted(welds)}
        if setup.points:
            probes[POINTS] = Probe.stack(list(setup.points.values()))
        static = self._is_static

        def compute() -> dict[str, np.ndarray]:
            setup.place_lanes()
            progress = self._resources.progress("Influence lines")
            used = {name: lanes[name] for name in setup.used_lanes}
            loads = sum(placed(self.system.model, lane).loads.patterns.shape[0] for lane in used.values())
            chosen = lanes if sum(map(len, probes.values())) <= loads else used
            return reduce_bridge(
                self._whole, chosen, probes, influence_lines=static, progress=progress
            ).to_arrays()

        def has_the_lanes(arrays: dict[str, np.ndarray]) -> bool:
            return set(setup.used_lanes) <= set(ReducedBridge.from_arrays(arrays).lanes)

        self.reduced_key = step_key("influence", self._key, lanes, probes, static)
        arrays = steps.find(self.reduced_key, accept=has_the_lanes)
        self.reduced = ReducedBridge.from_arrays(arrays or steps.keep(self.reduced_key, noted(compute)))

    def reduced_for(self, probes: dict[str, Probe], progress: Progress | None = None) -> ReducedBridge:
        """For probes whose tables are too large to store."""
        used = {name: self._lanes[name] for name in self._setup.used_lanes}
        stations = (placed(self.system.model, lane).loads.weights.shape[0] for lane in used.values())
        size = 16.0 * sum(map(len, probes.values())) * sum(stations)
        check_memory(
            {"the influence lines of the found welds": size}, "assess a part of the bridge with `near`"
        )
        return reduce_bridge(self._whole, used, probes, influence_lines=self._is_static, progress=progress)

    @property
    def _is_static(self) -> bool:
        is_slow = any(trip.slow for trip in self._setup.trips) or bool(self._setup.request.models)
        return self.options.get("static_correction", True) or is_slow

    def checked_trips(self) -> list[PlannedTrip]:
        """The trips with any resonance speeds added."""
        trips: list[PlannedTrip] = []
        for (entry, _), same in groupby(self._setup.trips, key=lambda trip: (trip.entry, id(trip.vehicle))):
            with at("traffic", entry):
                trips += self._with_resonances(list(same))
        return trips

    def _with_resonances(self, trips: list[PlannedTrip]) -> list[PlannedTrip]:
        first, request = trips[0], self._setup.request
        if request.dynamics is None or first.slow:
            return trips
        asked = {trip.speed: trip for trip in trips if trip.speed}
        rule = request.dynamics.resonances if len(asked) > 1 else "ignore"
        entry, spans = request.crossings[first.entry], self._setup.bridge.spans
        return [
            asked.get(speed) or at_speed(first, entry, round(speed / KMH, 2) * KMH, spans)
            for speed in checked_speeds(self.reduced, first, list(asked), self.options, rule)
        ]

    def histories(
        self, trips: list[PlannedTrip], welds: dict[str, WeldProbe], sheared: frozenset[str]
    ) -> list[Histories]:
        read = HistoryReader(bool(self._setup.points), welds, sheared)
        counting = [
            (name, w.method, w.thickness_factors, w.angle_limits) for name, w in sorted(welds.items())
        ]
        progress = self._resources.progress("Passages")
        size = 1 if self._setup.request.is_direct else PASSAGES_A_CHECKPOINT

        def compute(start: int) -> list[Histories]:
            def report(done: int, _: int) -> None:
                progress(start + done, len(trips))

            batch = trips[start : start + size]
            if not self._is_direct(batch[0]):
                return run_trips(self.reduced, batch, self.options, read, self._resources.executor, report)
            direct = self._directly(batch[0])
            report(1, 1)
            return [read(batch[0].cross(self.reduced, self.options | {"time_step": direct.time[1]}), direct)]

        found: list[Histories] = []
        for start in range(0, len(trips), size):
            key = self.trip_key(
                "passages", trips[start : start + size], self.reduced_key, counting, sorted(sheared)
            )
            found += self._resources.steps.step(
                key, partial(compute, start), checkpoint=start + size < len(trips)
            )
        for each in found:
            each.rows.flags.writeable = False  # The results hold these rows, and a later run may reuse them.
        return found

    def _is_direct(self, trip: PlannedTrip) -> bool:
        return self._setup.request.is_direct and not trip.slow

    def _directly(self, trip: PlannedTrip, keep_steps: list[int] | None = None) -> DirectPassage:
        assert self.modes is not None
        damping, after = self.options["damping"], self.options["free_vibration"]
        frequencies = self.modes.frequencies_hz
        return cross_directly(
            self.system,
            **trip.arguments(self._lanes),
            damping=damping,
            probes=self._probes,
            free_vibration=fading_time(frequencies, damping_ratios(damping, frequencies))
            if after is None
            else after,
            time_step=self.options["time_step"],
            needed_hz=max(LEAST_HZ, self.modes.up_to_hz),
            keep_steps=keep_steps or (),
        )

    def changes(self, ranges: list[Range], *, by_modes: bool = False) -> np.ndarray:
        """For each range a column: the displacements at its top less those at its bottom.

        It is `Passage.displacements` for many at once, which reads the shapes and the factors once.
        """
        shapes, omega = np.zeros((self.system.model.n_dofs, 0)), np.zeros(0)
        if self.basis is not None:
            shapes, omega = self.basis.shapes, 2 * np.pi * self.basis.frequencies_hz
        forces, coordinates = np.zeros((len(ranges), len(shapes))), np.zeros((len(ranges), len(omega)))
        dynamic = np.array([not trip.slow for trip, *_ in ranges])
        direct: dict[int, np.ndarray] = {}
        for trip in dict.fromkeys(trip for trip, *_ in ranges):
            own = {row: (high, low) for row, (other, high, low) in enumerate(ranges) if other is trip}
            if self._is_direct(trip) and not by_modes:
                kept = self._directly(trip, [step for pair in own.values() for step in pair]).states
                direct |= {row: kept[high] - kept[low] for row, (high, low) in own.items()}
                continue
            passage = trip.cross(self._whole, self.options, self._lanes)
            for row, (high, low) in own.items():
                if passage.static_correction:
                    forces[row] = passage.forces(high) - passage.forces(low)
                if not trip.slow:
                    coordinates[row] = passage.coordinates[high] - passage.coordinates[low]
        states = shapes @ (coordinates - dynamic[:, None] * (forces @ shapes) / omega**2).T
        for row, state in direct.items():
            states[:, row] = state
        return states + self.system.solve(forces.T) if forces.any() else states

    def motion(self, number: int, trip: PlannedTrip, count: int) -> CrossingMotion:
        """So many instants of a passage, while the vehicle is on the bridge."""
        passage = trip.cross(self.reduced, self.options)
        instants = np.linspace(0, max(run.duration for run in passage.runs), count)
        steps = np.minimum(np.searchsorted(passage.time, instants), len(passage.time) - 1)
        axles = []
        for run in passage.runs:
            lane, along = self._lanes[run.lane], run.distances(passage.time[steps])
            axles.append(
                np.where(((along >= 0) & (along <= lane.length))[..., None], lane.point_at(along), np.nan)
            )
        shown = number, passage.time[steps], np.concatenate(axles, axis=1)
        if self.modes is not None and not trip.slow:
            return CrossingMotion(*shown, coordinates=passage.coordinates[steps, : len(self.modes)])
        whole = trip.cross(self.system, {}, self._lanes)
        forces = sparse.vstack([sparse.csr_array(whole.forces(step)[None]) for step in steps], format="csr")
        return CrossingMotion(*shown, forces=forces)
