"""What all checks by a code's load model share: the influence lines that they are given, and what they give."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dynamics import Vehicle
from dynamics.codes.critical_length import RULES, CriticalLengths, critical_lengths
from dynamics.codes.load_models import LaneLines
from dynamics.traffic.lanes import ShiftedLane
from fatigue import SNCurve
from fatigue.inputs import MPA
from models import Bridge
from models.supports import distances_along, support_distances
from spanlife.assessment.arguments import require_choice, require_number
from spanlife.errors import ArgumentError

Figures = dict[str, np.ndarray]  # A value for each point, under its key in results.json.
ByName = float | Mapping[str, float]


class Step(NamedTuple):
    """A line of a calculation: one of the figures, its label with its unit, how it is found, and its standard."""

    key: str
    label: str
    rule: str
    standard: str = ""


@dataclass(frozen=True, eq=False)
class Stresses:
    """The influence lines of some points of welds, by lane. `names` has each point's weld."""

    bridge: Bridge
    lanes: dict[str, LaneLines]
    points: np.ndarray
    names: np.ndarray

    def critical(self, lanes: np.ndarray) -> CriticalLengths:
        """Each point's, on the lane of that number."""
        found = CriticalLengths(np.zeros(len(lanes)), np.zeros(len(lanes), dtype=int), np.zeros(len(lanes)))
        for number, (name, lines) in enumerate(self.lanes.items()):
            if len(own := np.flatnonzero(lanes == number)):
                lane = self.bridge.lanes[name]
                places, supports = (
                    distances_along(lane, self.points[own]),
                    support_distances(self.bridge, lane),
                )
                parts = critical_lengths(lines.stations.distances, lines.plain[:, own], places, supports)
                for whole, part in zip(found, parts, strict=True):
                    whole[own] = part
        return found

    def given(self, values: ByName | None, otherwise: np.ndarray) -> np.ndarray:
        """The user's value for all welds, or for those that it names."""
        if isinstance(values, Mapping):
            return np.array([values.get(name, own) for name, own in zip(self.names, otherwise, strict=True)])
        return otherwise if values is None else np.full(len(otherwise), float(values))

    def length_figures(self, lanes: np.ndarray, given: ByName | None) -> tuple[CriticalLengths, Figures]:
        found = self.critical(lanes)
        lengths = self.given(given, found.lengths)
        is_given = np.isfinite(self.given(given, np.full(len(lanes), np.nan)))
        rules = np.where(is_given, "as given", np.array(RULES)[found.rules])
        figures = {
            "lane": np.array(list(self.lanes))[lanes],
            "critical_length_m": lengths,
            "length_rule": rules,
        }
        return found._replace(lengths=lengths), figures


@dataclass(frozen=True, eq=False)
class Resistance:
    """For each point, its `classes` entry picks one of the `curves`, and its `scales` entry multiplies that."""

    curves: Sequence[SNCurve]
    classes: np.ndarray
    scales: np.ndarray

    @classmethod
    def of(cls, curves: Sequence[SNCurve | None], scales: ArrayLike = 1.0) -> "Resistance | None":
        """From a curve for each point. A point without one is not checked; None if that is all of them."""
        if not (distinct := {curve: k for k, curve in enumerate(dict.fromkeys(filter(None, curves)))}):
            return None
        classes = np.array([distinct[curve] if curve else 0 for curve in curves])
        return cls(list(distinct), classes, np.where([curve is None for curve in curves], np.inf, scales))

    def in_mpa(self, strength: Callable[[SNCurve], ArrayLike]) -> np.ndarray:
        """At each point, a range that a curve gives in Pa."""
        return self.scales * np.array(list(map(strength, self.curves)), dtype=float)[self.classes] / MPA


class LoadModel(ABC):
    """A check by a code's load model, in place of counted traffic or beside it.

    `key` names it in results.json. It goes with curves of its `family`. One that `is_for_life` leads the verdict where
    no traffic is counted; any other only asks whether the life is unlimited.
    """

    key: ClassVar[str]
    family: ClassVar[str] = "ec3"
    usual_curve: ClassVar[str] = "ec3:80"
    usual_life: ClassVar[float] = 100.0
    is_for_life: ClassVar[bool] = True
    is_for_roads: ClassVar[bool] = True

    @property
    @abstractmethod
    def title(self) -> str:
        """As it stands after "by"."""

    @property
    @abstractmethod
    def vehicles(self) -> list[Vehicle]:
        """They cross where no traffic is given. The first sets the direction in which a hot spot is read."""

    @abstractmethod
    def figures(self, stresses: Stresses, life: float) -> Figures:
        """What the loading gives at each point, with "range_mpa"."""

    @abstractmethod
    def verdict(self, figures: Figures, resistance: Resistance, life: float) -> Figures:
        """What follows on a curve, with "utilisation"."""

    @abstractmethod
    def steps(self, life: float) -> list[Step]:
        """The calculation, in its order."""

    def shear_curve(self, normal: SNCurve, shear: SNCurve) -> SNCurve | None:
        """That on which it checks shear, given the one that Miner's sum takes."""
        return shear

    def rule(self) -> str:
        """How the utilisation follows from the steps."""
        return "the range over the strength"

    def rule_with_shear(self) -> str:
        return "the greater of the two"

    def with_shear(self, normal: np.ndarray, shear: np.ndarray) -> np.ndarray:
        """The utilisation under both stresses."""
        return np.maximum(normal, shear)

    def lanes_on(self, bridge: Bridge) -> list[str]:
        return own_lanes(bridge)

    def doubt(self, figures: Mapping[str, object]) -> str:
        """Why the method may not hold for a weld with these figures."""
        return ""

    @property
    def by_weld(self) -> dict[str, ByName | None]:
        """The arguments that may name welds."""
        return {}

    @property
    def years_in_service(self) -> float:
        return 0.0

    @property
    def assumptions(self) -> list[str]:
        return []

    @property
    def standards(self) -> list[str]:
        own = [key for vehicle in self.vehicles for key in vehicle.standards]
        return own + [step.standard for step in self.steps(self.usual_life) if step.standard]


def values_of(given: ByName) -> list[float]:
    return list(given.values()) if isinstance(given, Mapping) else [given]


def require_numbers(
    owner: object, *names: str, zero: bool = False, least: float = 0.0, most: float = np.inf
) -> None:
    """Each is None, one number, or a mapping from names to numbers."""
    for name in names:
        for value in values_of(getattr(owner, name)):
            require_number(name, value, zero=zero, most=most)
            if value is not None and value < least:
                raise ArgumentError(f"should be at least {least:g}, not {value:g}", name)


def by_lane(given: ByName, lanes: list[str], argument: str) -> np.ndarray:
    if not isinstance(given, Mapping):
        return np.full(len(lanes), float(given))
    if missing := [lane for lane in lanes if lane not in given]:
        raise ArgumentError(f"this has no value for the lane '{missing[0]}'", argument)
    return np.array([given[lane] for lane in lanes], dtype=float)


def own_lanes(bridge: Bridge) -> list[str]:
    """Without those along which lorries wander."""
    return [name for name, lane in bridge.lanes.items() if not isinstance(lane, ShiftedLane)]


def named_lanes(given: ByName, bridge: Bridge, argument: str) -> list[str]:
    """The lanes with traffic: all of them, unless a mapping names them."""
    if not isinstance(given, Mapping):
        return own_lanes(bridge)
    for name in given:
        require_choice(name, own_lanes(bridge), argument, name, what="lane")
    if not any(given.values()):
        raise ArgumentError("no lane has any traffic", argument)
    return [name for name in bridge.lanes if given.get(name)]
