"""The damage at many points at once, under any loading."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, Protocol

import numpy as np

from fatigue import SNCurve, Traffic
from fatigue.codes.catalogue import with_category
from fatigue.codes.interaction import shear_curve, with_shear
from fatigue.counting.rainflow import Residue
from fatigue.counting.rows import rainflow_rows
from fem import Probe
from fem.threads import share_out
from spanlife.runtime.console import Progress
from submodel import WeldProbe
from submodel.toes.principal import counted_histories

_BASE = 100.0  # Every point is counted on the curves of this category, with its ranges scaled to suit.
_SAMPLES_AT_ONCE = 400_000


class Event(NamedTuple):
    """One passage or one cycle of loads. `read` gives the stresses (points, 3, steps) of some points."""

    steps: int
    read: Callable[[np.ndarray], np.ndarray]


class Loading(Protocol):
    """`names` has one for each event. `samples` are a few events that stand for all, and `key` changes with any."""

    names: list[str]
    samples: list[int]
    key: str
    damage_of: str
    residue: Residue
    least_range: float
    in_phase: np.ndarray
    periods: list[Traffic]

    def events(self, probe: Probe, progress: Progress | None = None) -> Callable[[int, bool], Event]:
        """What gives an event by its number: whole, or if the flag is set at a sample of its instants."""

    def totals(self, tally: "Tally", curve: int) -> "Totals": ...

    def state(self, event: int, high: int, low: int) -> np.ndarray:
        """The model's displacements at one step less those at another."""


class Totals(NamedTuple):
    """Each point's `damage`, its `life` in years and its damage `at_design` life; NaN for what the loading has not.

    `shares` is what each event (events, points) does of the damage.
    """

    damage: np.ndarray
    life: np.ndarray
    at_design: np.ndarray
    shares: np.ndarray


class Score(NamedTuple):
    """A point under the whole loading. The greater is the worse. `used` is the damage over the curve's limit.

    `stress` is the greatest equivalent range over the category, which ranks points that take no damage. `event` does
    the most, between its steps `high` and `low`. As a row of an array, all are floats.
    """

    used: float
    stress: float
    damage: float
    life: float
    at_design: float
    max_range: float
    shear_range: float
    curve: float
    event: float
    high: float
    low: float


def worst_rows(scores: np.ndarray, *groups: np.ndarray) -> np.ndarray:
    """The order of rows of `Score`, the worst first. With `groups` it is that within each, in their order."""
    return np.lexsort([*-scores[:, 1::-1].T, *groups])


@dataclass(frozen=True, eq=False)
class Strengths:
    """In MPa: `normal` is (curves, points), with the thickness factor. `shear` is infinite where none is added."""

    curves: Mapping[str, SNCurve]
    normal: np.ndarray
    shear: np.ndarray

    @cached_property
    def base(self) -> list[tuple[SNCurve, SNCurve]]:
        return [(with_category(curve, _BASE), shear_curve(curve, _BASE)) for curve in self.curves.values()]

    def damage(self, part: int, curve: int, points: np.ndarray, ranges: np.ndarray) -> np.ndarray:
        """Of one cycle of each range, at its point. `part` is 0 for normal stress and 1 for shear."""
        category = self.shear[points] if part else self.normal[curve, points]
        return self.base[curve][part].damage_per_cycle(ranges * (_BASE / category))


class Tally:
    """What each event does to some points. The arrays are (2, events, points, ...): normal stress, then shear."""

    def __init__(self, scorer: "Scorer", points: np.ndarray, events: Sequence[int]) -> None:
        self.probe, self.source, self.points = scorer.probe, scorer.source, points
        self.strengths, self._loading = scorer.strengths, scorer.loading
        self._events, size = np.array(events), (2, len(events), len(points))
        self.ranges, self.equivalents = np.zeros(size), np.zeros(size)
        self.damages, self.own = np.zeros((2, *size, len(self.strengths.curves)))
        self.heights, self.depths = np.zeros((2, *size, 2))
        self.steps = np.zeros(size, dtype=int)  # Those of the highest normal stress, then of the lowest.

    def rows_of(self, events: Sequence[int]) -> np.ndarray:
        """The next event that was counted stands for one that was not."""
        return np.searchsorted(self._events, events).clip(max=len(self._events) - 1)

    def count(self, number: int, event: Event, limits: np.ndarray, rows: np.ndarray) -> None:
        points = self.points[rows]
        components = event.read(points)
        histories = counted_histories(components, limits[points])[1]
        self.steps[:, number, rows] = histories.argmax(axis=1), histories.argmin(axis=1)
        sheared = np.isfinite(self.strengths.shear[points])
        for part, own, values in ((0, rows, histories), (1, rows[sheared], components[sheared, 2])):
            cycles, where = rainflow_rows(values, self._loading.residue), (part, number, own)
            counts = cycles.counts * (cycles.ranges >= self._loading.least_range)
            by_row = partial(np.bincount, cycles.rows, minlength=len(own))
            self.ranges[where] = np.ptp(values, axis=1)
            self.equivalents[where] = np.cbrt(by_row(counts * cycles.ranges**2 * cycles.ranges))
            self.heights[where], self.depths[where] = cycles.heights, cycles.depths
            for curve in range(len(self.strengths.curves)):
                each = self.strengths.damage(part, curve, self.points[own][cycles.rows], cycles.ranges)
                self.damages[part, number, own, curve] = by_row(counts * each)
                self.own[part, number, own, curve] = by_row(cycles.own * each)

    def together(
        self, curve: int, damages: np.ndarray, ranges: np.ndarray, in_phase: np.ndarray | bool
    ) -> np.ndarray:
        return with_shear(self.strengths.base[curve][0], damages, ranges, in_phase=in_phase)

    def by_event(self, curve: int) -> np.ndarray:
        """The damage (events, points) of normal stress and shear together."""
        return self.together(
            curve, self.damages[..., curve], self.ranges, self._loading.in_phase[self._events, None]
        )

    @property
    def stresses(self) -> np.ndarray:
        """The equivalent range (events, points) over the category."""
        categories = np.array([self.strengths.normal.min(axis=0), self.strengths.shear])[:, None, self.points]
        return (self.equivalents / categories).max(axis=0)


class Scorer:
    """Scores any points of one probe. `source` gives the loading's events for that probe, if it is at hand."""

    def __init__(
        self,
        probe: WeldProbe,
        strengths: Strengths,
        loading: Loading,
        source: Callable[[int, bool], Event] | None = None,
    ) -> None:
        self.probe, self.strengths, self.loading = probe, strengths, loading
        self.source = source or loading.events(probe.probe)
        self._limits = np.radians(probe.angle_limits)

    @property
    def steps(self) -> int:
        """Of all events, roughly."""
        loading = self.loading
        return len(loading.names) * int(np.mean([self.source(k, False).steps for k in loading.samples]))

    def _tally(self, points: np.ndarray, sampled: bool, progress: Progress) -> Tally:
        events = self.loading.samples if sampled else range(len(self.loading.names))
        tally = Tally(self, points, events)
        for done, number in enumerate(events):
            event = self.source(number, sampled)
            parts = np.array_split(np.arange(len(points)), 1 + len(points) * event.steps // _SAMPLES_AT_ONCE)
            share_out(partial(tally.count, done, event, self._limits), [part for part in parts if len(part)])
            progress(done + 1, len(events))
        return tally

    def __call__(self, points: np.ndarray, progress: Progress, *, sampled: bool = False) -> np.ndarray:
        """A `Score` for each point, as a row. A `sampled` one only tells the worse of two neighbours."""
        tally, rows = self._tally(points, sampled, progress), np.arange(len(points))
        curves = list(self.strengths.curves.values())
        damage, life, at_design, shares = map(
            np.array, zip(*(self.loading.totals(tally, k) for k in range(len(curves))), strict=True)
        )
        used, stresses = damage / np.array([[curve.damage_limit] for curve in curves]), tally.stresses
        curve = used.argmax(axis=0)
        event = np.where(
            used[curve, rows] > 0, shares[curve, :, rows].argmax(axis=1), stresses.argmax(axis=0)
        )
        totals = (
            used[curve, rows],
            stresses.max(axis=0),
            *(each[curve, rows] for each in (damage, life, at_design)),
        )
        return np.column_stack(
            [*totals, *tally.ranges.max(axis=1), curve, event, *tally.steps[:, event, rows]]
        )
