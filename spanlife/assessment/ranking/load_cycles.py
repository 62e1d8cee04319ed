"""Cycles of a deck's static steps, as the loading of a ranking."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from fatigue import Traffic
from fatigue.counting.rainflow import Residue
from fem import Probe
from spanlife.assessment.arguments import require_number
from spanlife.assessment.ranking.scoring import Event, Tally, Totals
from spanlife.assessment.steps import step_key
from spanlife.errors import ArgumentError
from spanlife.runtime.console import Progress


@dataclass(frozen=True)
class LoadCycle:
    """A cycle of a deck's own static steps.

    Args:
        steps: By name, or by number from 1. One step is a cycle from no load to that step. Several are passed in
            their order, again and again; 0 stands for no load.
        count: How often in all, which gives a damage. With a design life, it is the count of that whole life.
        per_year: Or how often each year, which gives a life too. All cycles take the same one of the two.
    """

    steps: Sequence[str | int] | str | int
    _: KW_ONLY
    count: float | None = None
    per_year: float | None = None

    def __post_init__(self) -> None:
        require_number("count", self.count)
        require_number("per_year", self.per_year)
        if (self.count is None) == (self.per_year is None):
            raise ArgumentError("give either count or per_year")
        for step in self.states:
            if not isinstance(step, str | int) or isinstance(step, bool):
                raise ArgumentError(f"a step goes by its name or its number, not by {step!r:.60}", "steps")
        if len(set(self.states)) < 2:
            raise ArgumentError("these make no cycle; name one step, or several that differ", "steps")

    @property
    def states(self) -> list[str | int]:
        steps: list[Any] = list(self.steps) if isinstance(self.steps, list | tuple | range) else [self.steps]
        return [0, *steps] if len(steps) == 1 else steps

    def __str__(self) -> str:
        return " → ".join(
            step if isinstance(step, str) else f"step {step}" if step else "no load" for step in self.states
        )


class CycleLoading:
    """`states` has the displacements, in SI, of each step by what the cycles call it. `years` is the design life."""

    residue: Residue = "repeat"

    def __init__(
        self,
        cycles: Sequence[LoadCycle],
        states: Mapping[str | int, np.ndarray],
        least_range: float,
        years: float = np.nan,
    ) -> None:
        self.names, self.samples = list(map(str, cycles)), list(range(len(cycles)))
        self._states = [np.column_stack([states[step] for step in cycle.states]) for cycle in cycles]
        self._counts = np.array([cycle.count or cycle.per_year for cycle in cycles], dtype=float)
        self._yearly, self.least_range = cycles[0].count is None, least_range
        self._years = years
        self.periods: list[Traffic] = []
        self.damage_of = "a year" if self._yearly else "all the cycles"
        self.in_phase = np.array([len(cycle.states) == 2 for cycle in cycles])
        self.key = step_key("cycles", self._states, self._counts, self._yearly, least_range, years)

    @property
    def yearly(self) -> np.ndarray:
        """A count in all is spread over the design life."""
        return self._counts if self._yearly else self._counts / self._years

    def events(self, probe: Probe, progress: Progress | None = None) -> Callable[[int, bool], Event]:
        def event(number: int, sampled: bool) -> Event:
            steps = self._states[number].shape[1]
            return Event(steps, (probe.matrix @ self._states[number]).reshape(-1, 3, steps).__getitem__)

        return event

    def totals(self, tally: Tally, curve: int) -> Totals:
        each = tally.damages[..., curve] * self._counts[:, None]
        damage = tally.together(curve, each.sum(axis=1), tally.ranges.max(axis=1), bool(self.in_phase.all()))
        with np.errstate(divide="ignore"):
            life = tally.strengths.base[curve][0].damage_limit / damage
        if self._yearly:
            return Totals(damage, life, damage * self._years, each.sum(axis=0))
        return Totals(damage, np.full(len(damage), np.nan), damage, each.sum(axis=0))

    def state(self, event: int, high: int, low: int) -> np.ndarray:
        return self._states[event][:, high] - self._states[event][:, low]
