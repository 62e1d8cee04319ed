"""What a moving-load run found: the report, the views and the stored file all work from this. SI units."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fem import Model, Probe, System

if TYPE_CHECKING:
    from scipy import sparse

    from fatigue import Cycles, SNCurve
    from submodel.result import SubmodelResult

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class PointHistory:
    """A point during one passage. The deflection is positive downwards; a slow passage has no acceleration."""

    deflection: Array
    acceleration: Array | None

    @property
    def max_deflection(self) -> float:
        return float(np.abs(self.deflection).max())

    @property
    def max_acceleration(self) -> float | None:
        return None if self.acceleration is None else float(np.abs(self.acceleration).max())


@dataclass(frozen=True, eq=False)
class DetailHistory:
    """A detail during one passage. ``damage`` is the plain Miner sum under each of its curves.

    ``toe`` names the toe that governs this passage, and ``thickness_factor`` is what its plate does to the
    category. A nominal-stress detail may have a ``shear`` history, whose damage is part of the sum.
    """

    stress: Array
    cycles: "Cycles"
    max_range: float
    equivalent_range: float
    damage: dict[str, float]
    toe: str = ""
    thickness_factor: float = 1.0
    shear: Array | None = None


@dataclass(frozen=True, eq=False)
class PassageResult:
    """One vehicle at one speed on one lane. Every history has a value for each entry of ``time``.

    ``traffic_entry`` is the number of its [[traffic]], from 1.
    """

    vehicle: str
    speed_kmh: float
    lane: str
    time: Array
    points: dict[str, PointHistory]
    details: dict[str, DetailHistory]
    reverse: bool = False
    traffic_entry: int = 1


@dataclass(frozen=True)
class DetailLife:
    """A life under one curve and one traffic, which ``traffic`` puts in words ("10 a day at 230 km/h").

    ``passages_per_day`` is None for a mix, which has each vehicle's share of the damage instead, and,
    where it is dated, the damage so far and the year in which the limit is reached.
    """

    curve: str
    traffic: str
    years: float
    passages_per_day: float | None = None
    shares: dict[str, float] = field(default_factory=dict)
    damage_so_far: float | None = None
    end_year: float | None = None


@dataclass(frozen=True, eq=False)
class SubmodelField:
    """A submodel at the instant that ``caption`` names, in global axes.

    ``stress`` is (nodes, 6): xx yy zz xy yz zx. ``toe`` and ``read_out`` are (points, 3); the read-out points
    are those of the governing toe point, at ``distances`` from it, with ``read_out_stress`` normal to the
    toe, which extrapolates to ``hot_spot_stress``. ``profile`` is (samples, 2), distance from the toe and
    surface stress, where there is one.
    """

    caption: str
    model: Model
    displacements: Array
    stress: Array
    toe: Array
    read_out: Array
    distances: Array
    read_out_stress: Array
    hot_spot_stress: float
    profile: Array | None = None

    @classmethod
    def of(cls, result: "SubmodelResult", caption: str) -> "SubmodelField":
        return cls(
            caption,
            result.model,
            result.displacements,
            result.stress,
            result.toe,
            result.read_out,
            result.distances,
            result.read_out_stress,
            result.hot_spot.stress,
            result.profile,
        )


@dataclass(frozen=True, eq=False)
class DetailResult:
    """One detail over all the traffic. ``worst`` indexes the passage that damages it most.

    ``checks`` holds figures of proof, ``crack`` those of crack growth and ``reliability`` the lists
    ``years`` and ``beta``; each as in results.json, with the unit in its key. ``probe`` gives the
    stress components from the model's displacements. ``mix_cycles`` are those of a year of the mix; if it is
    dated, of its heaviest year in the coming century.
    """

    position: Array
    description: str
    curves: "dict[str, SNCurve]"
    worst: int
    lives: list[DetailLife]
    submodel: SubmodelField | None = None
    checks: dict[str, Any] = field(default_factory=dict)
    crack: dict[str, Any] = field(default_factory=dict)
    reliability: dict[str, Any] = field(default_factory=dict)
    probe: Probe | None = None
    mix_cycles: "Cycles | None" = None

    @property
    def shortest_life(self) -> DetailLife | None:
        return min(self.lives, key=lambda life: life.years, default=None)


@dataclass(frozen=True, eq=False)
class CrossingFrames:
    """Frames of passage number ``passage``: displacements (frames, nodes, 3) and axle positions
    (frames, axles, 3), NaN while an axle is off the lane."""

    passage: int
    time: Array
    displacements: NDArray[np.float32]
    axles: Array


@dataclass(frozen=True, eq=False)
class CrossingMotion:
    """What the frames of a crossing are made from, at a hundredth of their size: a row a frame of the modal
    ``coordinates``, or for a slow passage of the nodal ``forces``."""

    passage: int
    time: Array
    axles: Array
    coordinates: Array | None = None
    forces: "sparse.csr_array | None" = None


@dataclass(frozen=True, eq=False)
class MovingLoadResults:
    """A whole run. ``shapes`` is (6 nodes, modes), and may stop short of the last frequency; ``lanes`` holds
    each lane's rails or wheel lines as polylines (points, 3); ``details`` is in order of rank, the governing
    one first."""

    title: str
    model: Model
    frequencies_hz: Array
    shapes: Array
    lanes: dict[str, list[Array]]
    points: dict[str, Array]
    passages: list[PassageResult]
    details: dict[str, DetailResult]
    up: Array = field(default_factory=lambda: np.array([0.0, 1.0, 0.0]))
    acceleration_limit: float | None = None
    motion: CrossingMotion | None = None
    mass_kg: float | None = None
    modes_stamp: str = ""
    assumptions: list[str] = field(default_factory=list)

    @cached_property
    def crossing(self) -> CrossingFrames | None:
        """Frames of the worst passage, for drawing. A dynamic one shows its modes alone, and needs them all."""
        if (motion := self.motion) is None:
            return None
        if motion.forces is not None:
            vectors = System(self.model, check=False).solve(motion.forces.T.toarray()).T
        elif motion.coordinates is not None and motion.coordinates.shape[1] == self.shapes.shape[1]:
            vectors = motion.coordinates @ self.shapes.T
        else:
            return None
        moved = vectors.reshape(len(vectors), -1, 6)[:, :, :3].astype(np.float32)
        return CrossingFrames(motion.passage, motion.time, moved, motion.axles)
