"""The traffic of an assessment, as the loading of a ranking."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from dynamics import Passage, ReducedBridge
from dynamics.response.many_rows import ManyRows
from dynamics.response.trips import sampled_trips
from fatigue import Traffic, TrafficLife
from fatigue.counting.mixing import NEIGHBOURS, pair_by_rank
from fatigue.endurance.miner import DAYS_PER_YEAR
from fem import Probe
from spanlife.assessment.planning import PlannedTrip
from spanlife.assessment.ranking.scoring import Event, Tally, Totals
from spanlife.assessment.request import Request
from spanlife.assessment.response import Response
from spanlife.runtime.console import Progress

_SAMPLED_TRIPS = 4
_MOST_SAMPLED_TRIPS = 24
_LEAST_INSTANTS = 256
_INSTANTS_A_METRE = 4
PROBE = "welds"


@dataclass(frozen=True, eq=False)
class Passages:
    """The events of one probe, which the reduced `bridge` knows as `PROBE`."""

    trips: list[PlannedTrip]
    bridge: ReducedBridge
    options: dict[str, Any]

    def __call__(self, number: int, sampled: bool) -> Event:
        passage = self.trips[number].cross(self.bridge, self.options)
        passage = _sampled(passage) if sampled else passage
        return Event(len(passage.time), partial(_read, ManyRows(passage, PROBE)))


class TrafficLoading:
    """A life is the one that would lead at a detail. A direct integration is screened by the modes."""

    def __init__(
        self, request: Request, response: Response, trips: list[PlannedTrip], periods: list[Traffic]
    ) -> None:
        self._request, self._response, self._trips, self.periods = request, response, trips, periods
        self.residue, self.least_range = request.residue, request.least_range
        several = len({trip.lane for trip in trips}) > 1
        self.names = [f"{trip} on {trip.lane}" if several else str(trip) for trip in trips]
        self.damage_of = "a year" if request.is_counted else "the worst passage"
        self.in_phase = np.zeros(len(trips), dtype=bool)
        self._years = np.nan if request.basis is None else request.basis.life
        counting = request.daily, self.residue, self.least_range, self._years
        self.key = response.trip_key("traffic", trips, periods, *counting)
        self.samples = sampled_trips(trips, _SAMPLED_TRIPS, _MOST_SAMPLED_TRIPS)

    def events(self, probe: Probe, progress: Progress | None = None) -> Passages:
        bridge = self._response.reduced_for({PROBE: probe}, progress)
        return Passages(self._trips, bridge, self._response.options)

    def totals(self, tally: Tally, curve: int) -> Totals:
        each, limit = tally.by_event(curve), tally.strengths.base[curve][0].damage_limit
        unknown = np.full(each.shape[1], np.nan)
        if not self._request.is_counted:
            return Totals(each.max(axis=0), unknown, unknown, each)
        with np.errstate(divide="ignore", over="ignore"):
            life = limit / (each.max(axis=0) * max(self._request.daily, default=0.0) * DAYS_PER_YEAR)
        at_design = limit / life * self._years
        if self.periods:
            rates = np.array([self._rate(tally, curve, period) for period in self.periods])
            mixes = (
                TrafficLife(tuple(self.periods), tuple({"": rate} for rate in own), limit)
                for own in rates.T.tolist()
            )
            life = np.array([mix.years for mix in mixes])
            at_design = unknown if np.isnan(self._years) else _passages(self.periods, self._years) @ rates
        return Totals(limit / life, life, at_design, each)

    def _rate(self, tally: Tally, curve: int, period: Traffic) -> np.ndarray:
        """The damage of a mean passage, with the cycles that span passages, as `traffic_life` has it."""
        assert isinstance(period.passages_per_year, dict)
        rows = tally.rows_of(list(map(int, period.passages_per_year)))
        mixed = np.unique(rows)
        counts = np.bincount(rows, list(period.passages_per_year.values()))[mixed]
        damages = counts @ tally.own[..., curve][:, mixed]
        for part in (0, 1):
            heights, depths = (np.hstack(list(ends[part, mixed])) for ends in (tally.heights, tally.depths))
            peak, valley, numbers = pair_by_rank(heights, depths, np.repeat(counts, NEIGHBOURS))
            ranges = np.take_along_axis(heights, peak, 1) + np.take_along_axis(depths, valley, 1)
            damages[part] += (
                numbers * tally.strengths.damage(part, curve, tally.points[:, None], ranges)
            ).sum(axis=1)
        return tally.together(curve, damages, tally.ranges[:, mixed].max(axis=1), False) / (
            period.total or 1.0
        )

    def state(self, event: int, high: int, low: int) -> np.ndarray:
        return self._response.changes([(self._trips[event], high, low)], by_modes=True)[:, 0]


def _passages(periods: list[Traffic], years: float) -> np.ndarray:
    """Of each period, within so many years from the first one's start."""
    starts = np.array([period.start for period in periods])
    lengths = np.minimum(np.r_[starts[1:], np.inf], starts[0] + years) - starts
    return np.array([period.passages_within(length) for period, length in zip(periods, lengths, strict=True)])


def _sampled(passage: Passage) -> Passage:
    """At uneven instants, so that no vibration falls between them all."""
    count = max(
        _LEAST_INSTANTS, int(_INSTANTS_A_METRE * max(run.speed * run.duration for run in passage.runs))
    )
    steps = np.unique((np.arange(count) * (5**0.5 - 1) / 2 % 1 * len(passage.time)).astype(int))
    loads = tuple(each[steps] if len(each) > 1 else each for each in passage.axle_loads)
    return replace(
        passage, time=passage.time[steps], coordinates=passage.coordinates[steps], axle_loads=loads
    )


def _read(rows: ManyRows, points: np.ndarray) -> np.ndarray:
    return rows[(3 * points[:, None] + np.arange(3)).ravel()].reshape(len(points), 3, -1)
