"""What an assessment finds of each passage and of each detail, in SI units."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatigue import Cycles, SNCurve
from fatigue.counting.history import on_plate
from fem import Model, Probe
from spanlife.assessment.judgements import Judgement
from spanlife.runtime.summary_table import SummaryTable
from submodel import SubmodelResult

Array = NDArray[np.float64]
CRAWL_KMH = 3.6  # The stored speed of a slow passage that was given none: its clock runs at a metre a second.


@dataclass(frozen=True, eq=False)
class PointHistory:
    """A point during one passage. The deflection is positive downwards; a slow passage has no acceleration."""

    deflection: Array
    acceleration: Array | None

    def __repr__(self) -> str:
        return f"<PointHistory of {len(self.deflection):,} steps, down to {self.max_deflection * 1e3:.4g} mm>"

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
    cycles: Cycles
    max_range: float
    equivalent_range: float
    damage: dict[str, float]
    toe: str = ""
    thickness_factor: float = 1.0
    shear: Array | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "stress", on_plate(self.stress, self.thickness_factor))
        object.__setattr__(self, "cycles", replace(self.cycles, thickness_factor=self.thickness_factor))

    def __repr__(self) -> str:
        return (
            f"<DetailHistory of {len(self.stress):,} steps, with a range of {self.max_range / 1e6:.4g} MPa>"
        )


@dataclass(frozen=True, eq=False)
class PassageResult:
    """One vehicle at one speed on one lane. Every history has a value for each entry of ``time``.

    ``traffic_entry`` is the number of its entry of the traffic, from 1.
    """

    vehicle: str
    speed_kmh: float
    lane: str
    time: Array
    points: dict[str, PointHistory]
    details: dict[str, DetailHistory]
    reverse: bool = False
    traffic_entry: int = 1

    def __repr__(self) -> str:
        return f"<PassageResult of {self.vehicle} at {self.speed_kmh:.4g} km/h on {self.lane}>"

    @property
    def is_crawl(self) -> bool:
        return self.speed_kmh == CRAWL_KMH


@dataclass(frozen=True)
class DetailLife:
    """A life under one curve and one traffic, which ``traffic`` puts in words ("10 a day at 230 km/h").

    ``passages_per_day`` is None for a mix, which has each vehicle's share of the damage instead, and,
    where it is dated, the damage so far and the year in which the limit is reached. Nine in ten of the
    bridges that the run's `Scatter` gives have a life within ``band``, and ``mean_years`` is that at their mean damage.
    An infinite life has its ``reason``.
    """

    curve: str
    traffic: str
    years: float
    passages_per_day: float | None = None
    shares: dict[str, float] = field(default_factory=dict)
    damage_so_far: float | None = None
    end_year: float | None = None
    band: tuple[float, float] | None = None
    mean_years: float | None = None
    reason: str = ""


@dataclass(frozen=True)
class Correction:
    """A `factor` on a weld's category, with its `reason` in figures and its key in `spanlife.standards`, if any."""

    what: str
    factor: float
    reason: str
    standard: str = ""


def leading_life(lives: list[DetailLife]) -> DetailLife | None:
    return min(lives, key=lambda life: (life.passages_per_day is not None, life.years), default=None)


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

    def __repr__(self) -> str:
        return f"<SubmodelField of {len(self.stress):,} nodes: {self.hot_spot_stress / 1e6:.4g} MPa at its hot spot>"

    @classmethod
    def of(cls, result: SubmodelResult, caption: str) -> "SubmodelField":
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

    ``checks`` holds the figures of the cut check, ``error_budget`` an entry for each source of error,
    ``crack`` those of crack growth and ``reliability`` the
    lists ``years`` and ``beta``; each as in results.json, with the unit in its key. ``probe`` gives the
    stress components from the model's displacements. ``mix_cycles`` are those of a year of the mix; if it is
    dated, of its heaviest year in the coming century. With a design life it has a ``judgement``.
    """

    position: Array
    description: str
    curves: dict[str, SNCurve]
    worst: int
    lives: list[DetailLife]
    submodel: SubmodelField | None = None
    checks: dict[str, Any] = field(default_factory=dict)
    crack: dict[str, Any] = field(default_factory=dict)
    reliability: dict[str, Any] = field(default_factory=dict)
    probe: Probe | None = None
    mix_cycles: Cycles | None = None
    error_budget: dict[str, dict[str, Any]] = field(default_factory=dict)
    judgement: Judgement | None = None

    def __repr__(self) -> str:
        life = self.shortest_life
        return f"<DetailResult: {self.description}" + (f"; {life.years:.4g} years>" if life else ">")

    def _repr_html_(self) -> str:
        rows = [[life.curve, life.traffic, life.years] for life in self.lives]
        return SummaryTable(
            "lives", self.description, ["Curve", "Traffic", "Life (years)"], rows
        )._repr_html_()

    @property
    def shortest_life(self) -> DetailLife | None:
        """Under the mix, if there is one: a life at so many worst passages a day is only a bound."""
        return leading_life(self.lives)
