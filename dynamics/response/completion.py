"""A basis that is complete for stress: residual shapes are added to the modes until the ranges settle.

The shapes come from the lanes' own loads, so they serve every weld. What rings the higher modes is whatever changes
quickly as an axle moves: its entry, its exit, and its way over cross-girders and ribs.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dynamics.response.crossing import NEWMARK_REFINEMENT
from dynamics.response.influence import Progress, placed
from dynamics.response.reduced import ReducedBridge, reduce_bridge
from dynamics.response.residual_modes import ResidualSpace
from dynamics.response.runs import schedule
from dynamics.response.stepping import MOST_VALUES, STEPS_IN_A_RESIDUAL_PERIOD, needed_modes
from dynamics.response.trips import Options, Trip, evenly, sampled_trips
from dynamics.traffic.catalogue import as_vehicle
from dynamics.traffic.lane_loads import interpolation
from dynamics.traffic.lanes import Lane
from dynamics.traffic.spreading import Tyres
from fatigue.counting.kernels import equivalent_ranges
from fem.assembly import batches
from fem.dofs import element_dofs
from fem.errors import ModelWarning
from fem.modal import Modes
from fem.model import Model
from fem.parts import sparse_times
from fem.probes import Probe
from fem.system import System
from fem.threads import share_out

LOADS = 8
FIRST_VECTORS = 24
MOST_VECTORS = 768
MOST_ENTRIES = 8e7  # Of the vectors together.
HIGHEST_HZ = 480.0
# The changes of an equivalent range that are let pass: on doubling the vectors, and on dropping the highest shapes.
SETTLED, DROPPED = 0.015, 0.005
UNSETTLED = 0.03
FLOOR = 0.2  # A sampled place with under this share of the greatest range has 125 times the life, or more.
_SAMPLED_ELEMENTS = 48
JUDGED_TRIPS, MOST_JUDGED_TRIPS = 4, 8
_TRIED_TRIPS = 48
_WAVENUMBERS = np.geomspace(1.5, 15.0, 200)  # Per metre: 30 Hz at 450 km/h, and a decade beyond.
_JUDGED = "judged"


class Extent(NamedTuple):
    """The shapes up to `reach_hz` of so many `vectors`. Those up to `highest_hz` were tried.

    `change` is the greatest share by which a judged range changed when the vectors were last doubled.
    """

    vectors: int
    reach_hz: float
    highest_hz: float
    change: float

    @property
    def fewer(self) -> int:
        """The vectors before they were last doubled."""
        return self.vectors // 2 if self.vectors > FIRST_VECTORS else 0


def _quick_loads(model: Model, lane: Lane, random: np.random.Generator) -> np.ndarray:
    """The lane's loads, weighted along it by waves of random phase. The waves end sharply, as the deck does."""
    loads = placed(model, lane).loads
    stations = loads.stations.distances
    along = np.linspace(stations[0], stations[-1], int(2 * _WAVENUMBERS[-1] * np.ptp(stations)) + 2)
    phases = random.uniform(0, 2 * np.pi, (len(_WAVENUMBERS), LOADS))
    waves = (np.exp(1j * np.outer(along, _WAVENUMBERS)) @ (_WAVENUMBERS[:, None] * np.exp(1j * phases))).real
    weights = interpolation(stations, along[:, None], np.ones(1)).T @ waves
    return loads.patterns.T @ (loads.weights[: len(stations)].T @ weights)


class Completion:
    """The residual shapes of some lanes. The same modes and lanes always give the same shapes."""

    def __init__(self, modes: Modes, lanes: Mapping[str, Lane]) -> None:
        random = np.random.default_rng(0)
        loads = np.sum([_quick_loads(modes.model, lane, random) for lane in lanes.values()], axis=0)
        self._most = FIRST_VECTORS
        while 2 * self._most <= min(MOST_VECTORS, MOST_ENTRIES / modes.model.n_dofs):
            self._most *= 2
        self._lanes, self._space = lanes, ResidualSpace(modes, loads, self._most)

    def modes(self, extent: Extent) -> Modes:
        return self._space.added(extent.vectors, extent.reach_hz)

    def extended(
        self, bridge: ReducedBridge, probes: Mapping[str, Probe], vectors: int, reach_hz: float
    ) -> ReducedBridge:
        """A bridge that was reduced for these probes, with these shapes in place of any that it has."""
        modes, spanning = self._space.modes, self._space.vectors(vectors)
        frequencies, weights = self._space.ritz(vectors, reach_hz)
        tables = {key: table for key, table in bridge.tables.items() if key[0] != "shapes"}
        for name, lane in self._lanes.items():
            loads = placed(modes.model, lane).loads
            added = loads.weights @ (sparse_times(loads.patterns, spanning) @ weights)
            tables["shapes", name] = np.hstack([bridge.shapes(name)[:, : len(modes)], added])
        for name, probe in probes.items():
            added = (sparse_times(probe.matrix, spanning) @ weights).T
            tables["modal", name] = np.vstack([bridge.modal(name)[: len(modes)], added])
        return replace(bridge, frequencies_hz=np.r_[modes.frequencies_hz, frequencies], tables=tables)

    def settle(
        self,
        probe: Probe,
        floors: np.ndarray,
        trips: Sequence[Trip],
        options: Options,
        progress: Progress | None = None,
    ) -> Extent:
        """The least extent at which the equivalent range of each row of `probe` has settled, under some of the trips.

        A row's change is taken as a share of its own range, or of its `floors` times the greatest, if that is more.
        """
        modes, probes = self._space.modes, {_JUDGED: probe}
        plain = reduce_bridge(modes, self._lanes, probes)
        given = options["free_vibration"]
        brief = {**options, "free_vibration": 1.0 if given is None else min(given, 1.0)}
        judged = _judged_trips(trips, plain, brief)

        def ranges(vectors: int, reach_hz: float) -> np.ndarray:
            bridge = self.extended(plain, probes, vectors, reach_hz)
            return np.array(share_out(lambda trip: _ranges(trip, bridge, brief), judged))

        def change(rough: np.ndarray, fine: np.ndarray) -> float:
            least = np.maximum(floors, 1e-6) * fine.max(axis=1, keepdims=True)
            return float((np.abs(rough - fine) / np.maximum(np.maximum(fine, least), 1e-300)).max())

        highest = self._highest(plain, trips, options)
        vectors, rough, fine = FIRST_VECTORS, ranges(0, 0.0), ranges(FIRST_VECTORS, highest)
        while change(rough, fine) > SETTLED and vectors < self._most:
            if progress:
                for count in range(vectors, 2 * vectors, LOADS):
                    progress(self._space.vectors(count).shape[1], self._most)
            vectors *= 2
            rough, fine = fine, ranges(vectors, highest)
        reach = modes.up_to_hz
        while reach < highest and change(ranges(vectors, reach), fine) > DROPPED:
            reach *= 2
        return Extent(vectors, min(reach, highest), highest, change(rough, fine))

    def _highest(self, bridge: ReducedBridge, trips: Sequence[Trip], options: Options) -> float:
        """As high as a given time step resolves, and as leaves the longest passage room in memory."""
        runs = (schedule(bridge, t.lane, t.vehicle, t.speed, t.reverse, t.others) for t in trips)
        after = 20.0 if options["free_vibration"] is None else options["free_vibration"]
        seconds = max(run.duration for each in runs for run in each) + after
        steps = (
            STEPS_IN_A_RESIDUAL_PERIOD
            * (NEWMARK_REFINEMENT if options["method"] == "newmark" else 1)
            * seconds
        )
        columns = min(
            len(bridge.frequencies_hz) + self._most, len(self._space.modes.system.constraints.unknowns)
        )
        resolved = 1 / (2 * options["time_step"]) if options["time_step"] else np.inf
        return float(min(max(HIGHEST_HZ, 4 * bridge.up_to_hz), MOST_VALUES / (steps * columns), resolved))


def _judged_trips(trips: Sequence[Trip], plain: ReducedBridge, options: Options) -> list[Trip]:
    """Some of each vehicle's, with the fastest; and the two that the modes alone find worst."""
    tried = sampled_trips(trips, _TRIED_TRIPS, _TRIED_TRIPS)
    ranges = np.array(share_out(lambda number: _ranges(trips[number], plain, options), tried))
    severities = (ranges / np.maximum(ranges.max(axis=0), 1e-300)).mean(axis=1)
    worst = [tried[k] for k in np.argsort(-severities, kind="stable")[:2]]
    return [trips[k] for k in sorted({*worst, *sampled_trips(trips, JUDGED_TRIPS, MOST_JUDGED_TRIPS)})]


def _ranges(trip: Trip, bridge: ReducedBridge, options: Options) -> np.ndarray:
    return equivalent_ranges(np.ascontiguousarray(trip.cross(bridge, options).response(_JUDGED).T))


def complete_modes(system: System, lanes: Mapping[str, Lane]) -> Modes:
    """The modes of EN 1990 and residual shapes, for a caller who has named neither welds nor traffic yet.

    The stresses that are judged are those of a sample of the elements, under a lorry or a fast train.
    """
    modes, trips = needed_modes(system), []
    for name, lane in lanes.items():
        vehicle, speeds = ("FLM3", (17.0, 25.0)) if isinstance(lane.spread, Tyres) else ("ICE2", (45.0, 70.0))
        trips += [Trip(name, as_vehicle(vehicle), speed) for speed in speeds]
    options = {"damping": 0.01, "free_vibration": None, "time_step": None, "method": "exact"}
    completion, probe = Completion(modes, lanes), _strains(system.model)
    extent = completion.settle(probe, np.full(len(probe), FLOOR), trips, options)
    if extent.change > UNSETTLED:
        warnings.warn(
            f"the higher modes have not settled: some ranges changed by {extent.change:.0%} with the last residual "
            "shapes; give the lanes a spread, or use assess, which measures that error at each weld",
            ModelWarning,
            stacklevel=3,
        )
    return completion.modes(extent)


def _strains(model: Model) -> Probe:
    """For each of some elements, one blend of its ways to deform, scaled as the root of an energy."""
    random, rows = np.random.default_rng(0), []
    for number in evenly(range(model.element_starts[-1]), _SAMPLED_ELEMENTS):
        index = int(np.searchsorted(model.element_starts, number, side="right")) - 1
        block = model.blocks[index]
        (batch,) = batches(model, block, np.array([number - model.element_starts[index]]))
        stiffness = block.element.stiffness(batch.xyz, batch.section)[0]
        row = random.standard_normal(len(stiffness)) / np.sqrt(stiffness.diagonal() + 1e-300) @ stiffness
        dofs = element_dofs(batch.cells, block.element.dofs)[0]
        rows.append(sparse.csr_matrix((row, (0 * dofs, dofs)), (1, model.n_dofs)))
    return Probe(sparse.vstack(rows))
