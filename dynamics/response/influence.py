"""Influence lines and surfaces of any probe: the static response to a unit load, wherever it stands."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from dynamics.inputs import unknown
from dynamics.traffic.lane_loads import LaneLoads, place_lane
from dynamics.traffic.lanes import Lane
from fem.errors import ModelError, ModelWarning
from fem.modal import Modes
from fem.model import Blocks, Model
from fem.notebook import Columns, Tabular, short_repr
from fem.probes import Probe, displacement_probe
from fem.section_forces import ForceProbe
from fem.system import System, as_system

Progress = Callable[[int, int], None]
Structure = Model | System | Modes

BLOCK = 32
MOST_KEPT_BYTES = 4e8


def system_of(structure: Structure) -> System:
    if not isinstance(structure, Structure):
        raise ModelError(
            f"expected a Model, a System or Modes, such as bridge.system, not a {type(structure).__name__}"
        )
    return structure.system if isinstance(structure, Modes) else as_system(structure)


def probe_of(subject: Any, model: Model) -> Probe:
    """A probe, or that of a weld, checked against the model."""
    probe = getattr(subject, "probe", subject)
    if not isinstance(probe, Probe):
        raise ModelError(f"expected a Probe or a weld, not {subject!r}")
    if probe.matrix.shape[1] != model.n_dofs:
        raise ModelError(
            f"the probe is of a model with {probe.matrix.shape[1] // 6} nodes, but this one has {len(model.nodes)}"
        )
    return probe


def warn_if_no_stress(subject: Any) -> None:
    if isinstance(subject, ForceProbe):
        message = (
            "this probe gives a force or a moment, not a stress, and a life counted from it is wrong; give "
            "beam_moment_probe its section_modulus, or read the moment with `response`"
        )
        warnings.warn(message, ModelWarning, stacklevel=4)


def _solutions(
    system: System, rows: sparse.csr_matrix, progress: Progress | None
) -> Iterator[tuple[slice, np.ndarray]]:
    """K⁻¹ times the rows, a block of columns at a time. Probes may touch unknowns that nothing carries."""
    free = system.constraints.free
    reduced = (rows @ free).tocsr()
    for start in range(0, rows.shape[0], BLOCK):
        part = slice(start, min(start + BLOCK, rows.shape[0]))
        yield part, free @ system.factorisation.solve(reduced[part].toarray().T)
        if progress:
            progress(part.stop, rows.shape[0])


def flexibility(
    system: System, loads: sparse.csr_matrix, responses: sparse.csr_matrix, progress: Progress | None = None
) -> np.ndarray:
    """``loads K⁻¹ responsesᵀ``. K is symmetric, so the solves are for whichever has fewer rows."""
    if len(filled := np.flatnonzero(np.diff(responses.indptr))) < responses.shape[0]:
        # Two of a nominal stress's three rows are empty.
        result = np.zeros((loads.shape[0], responses.shape[0]))
        result[:, filled] = flexibility(system, loads, responses[filled], progress)
        return result
    if loads.shape[0] < responses.shape[0]:
        return flexibility(system, responses, loads, progress).T
    result = np.empty((loads.shape[0], responses.shape[0]))
    for part, solved in _solutions(system, responses, progress):
        result[:, part] = loads @ solved
    return result


def direct_part(loads: LaneLoads, probe: Probe) -> np.ndarray | None:
    """What the axle at each station does to the probe without moving the model."""
    if probe.load_matrix is None:
        return None
    return loads.weights @ (loads.patterns @ probe.load_matrix.T).toarray()


class PlacedLane:
    """A lane on one model, which remembers the influence lines that it has been asked for.

    Probes that come one by one are solved for their own rows, until that has cost as much as solving for the
    lane's loads once. Those solutions are then kept, if they are not too large, and serve every later probe.
    """

    def __init__(self, loads: LaneLoads) -> None:
        self.loads = loads
        self._lines: WeakKeyDictionary[Probe, np.ndarray] = WeakKeyDictionary()
        self._rows_asked = 0
        self._deflected: np.ndarray | None = None

    def influence(self, system: System, probe: Probe) -> np.ndarray:
        """The table of the probe's displacement part."""
        if probe not in self._lines:
            patterns = self.loads.patterns
            self._rows_asked += len(probe)
            worth_keeping = self._rows_asked > patterns.shape[0]
            if self._deflected is None and worth_keeping and 8 * np.prod(patterns.shape) < MOST_KEPT_BYTES:
                deflected = np.empty(patterns.shape[::-1])
                for part, solved in _solutions(system, patterns, None):
                    deflected[:, part] = solved
                self._deflected = deflected
            if self._deflected is None:
                values = flexibility(system, patterns, probe.matrix)
            else:
                values = (probe.matrix @ self._deflected).T
            self._lines[probe] = self.loads.weights @ values
        return self._lines[probe]


_placed: WeakKeyDictionary[Model, WeakKeyDictionary[Lane, PlacedLane]] = WeakKeyDictionary()


def placed(model: Model, lane: Lane) -> PlacedLane:
    """The lane on the model, kept for as long as both exist."""
    if not isinstance(lane, Lane):
        raise ModelError(f"expected a Lane, such as bridge.track, not {lane!r}")
    lanes = _placed.setdefault(model, WeakKeyDictionary())
    if lane not in lanes:
        lanes[lane] = PlacedLane(place_lane(model, lane))
    return lanes[lane]


@dataclass(frozen=True, eq=False)
class InfluenceLine(Tabular):
    """What `influence_line` returns. It is straight between its distances.

    Attributes:
        distances: Along the lane, in m.
        values: (distances, responses), per N of axle load.
    """

    distances: np.ndarray
    values: np.ndarray

    __repr__ = short_repr

    def _columns(self) -> Columns:
        responses = {f"Response {k} (per N)": values for k, values in enumerate(self.values.T)}
        return {"Distance (m)": self.distances, **responses}

    def at(self, distances: ArrayLike) -> np.ndarray:
        """The values for an axle at any distances; zero off the lane."""
        along = np.asarray(distances, dtype=float)
        return np.stack([np.interp(along, self.distances, line, 0, 0) for line in self.values.T], axis=-1)


def influence_line(
    structure: Structure, lane: Lane, probe: Any, *, wheel: str | None = None
) -> InfluenceLine:
    """The static response of a probe or a weld to a unit axle along the lane, spread as the lane spreads it.

    Args:
        structure: A `Model`, its `System` or its `Modes`.
        lane: A `Lane`.
        probe: A `Probe` or a weld. Each of its responses takes one solve.
        wheel: A wheel type, on a lane with `Tyres`.

    Examples:
        >>> import spanlife as sl
        >>> bridge = sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3)
        >>> line = sl.influence_line(bridge.system, bridge.track, sl.beam_moment_probe(bridge.model, 10.0))
        >>> print(line.values.max().round(3))  # L / 4
        5.0
    """
    system = system_of(structure)
    probe, on_deck = probe_of(probe, system.model), placed(system.model, lane)
    stations, direct = on_deck.loads.stations, direct_part(on_deck.loads, probe)
    if (wheel or "") not in stations.wheels:
        raise unknown("wheel type on this lane", wheel, stations.wheels[1:])
    table = on_deck.influence(system, probe) + (0 if direct is None else direct)
    values = np.split(table, len(stations.wheels))[stations.wheels.index(wheel or "")]
    return InfluenceLine(stations.distances.copy(), values)


@dataclass(frozen=True, eq=False)
class InfluenceSurface:
    """What `influence_surface` returns.

    Attributes:
        points: Where the load stands, in m.
        values: (points, responses), per N.
    """

    points: np.ndarray
    values: np.ndarray

    __repr__ = short_repr


def influence_surface(
    structure: Structure,
    probe: Any,
    points: ArrayLike | None = None,
    *,
    blocks: Blocks = None,
    tolerance: float | None = None,
    gravity: ArrayLike = (0.0, -1.0, 0.0),
) -> InfluenceSurface:
    """The static response of a probe or a weld to a unit load at each of many points.

    Args:
        structure: A `Model`, its `System` or its `Modes`.
        probe: A `Probe` or a weld. Each of its responses takes one solve.
        points: In m. By default every node of `blocks`.
        blocks: The names or indices of the blocks to look in. By default all.
        tolerance: How far a point may lie off the elements, in m, as for `locate`.
        gravity: The direction of the load.
    """
    system = system_of(structure)
    model, probe = system.model, probe_of(probe, system.model)
    if points is None:
        cells = [model.blocks[index].cells.ravel() for index in model.block_indices(blocks)]
        points = model.nodes[np.unique(np.concatenate(cells))]
    loads = displacement_probe(model, points, gravity, blocks=blocks, tolerance=tolerance).matrix
    values = flexibility(system, loads, probe.matrix)
    if probe.load_matrix is not None:
        values += (loads @ probe.load_matrix.T).toarray()
    return InfluenceSurface(np.atleast_2d(np.array(points, dtype=float)), values)
