"""The details once more, at their governing points and under the passages that matter, on a bridge that differs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dynamics import ReducedBridge
from dynamics.response.trips import Options
from fem import Probe
from fem.threads import share_out
from spanlife.assessment.lives import WeldTraffic
from spanlife.assessment.passages import Histories, HistoryReader, weld_key
from spanlife.assessment.planning import PlannedTrip, mix_by_period
from spanlife.assessment.response import Response

WORST_TRIPS = 4  # As a resonance shifts, one of these takes over.
LONG_TRIP = 4e6  # Steps times modes, beyond which half as many are taken.
VIBRATING_TRIPS = 24
MIXED_TRIPS, MIXED_SHARE = 8, 0.95


@dataclass(frozen=True, eq=False)
class Variant:
    """A bridge, the `options` of its passages, and what becomes of each trip."""

    bridge: ReducedBridge
    options: Options
    changed: Callable[[PlannedTrip], PlannedTrip] = lambda trip: trip


class Trials:
    """`plain` is the run's own bridge, with each detail cut down to its governing point, whose `probes` these are."""

    def __init__(self, response: Response, ranked: dict[str, WeldTraffic]) -> None:
        self.ranked, whole = ranked, response.reduced
        self._welds = {name: each.probe.select(each.worst_point) for name, each in ranked.items()}
        self.probes: dict[str, Probe] = {weld_key(name): weld.probe for name, weld in self._welds.items()}
        columns = {weld_key(name): 3 * each.worst_point + np.arange(3) for name, each in ranked.items()}
        tables = {
            key: table if key[0] == "shapes" else table.take(columns[key[-1]], axis=1)
            for key, table in whole.tables.items()
            if key[0] == "shapes" or key[-1] in columns
        }
        self.plain = Variant(replace(whole, tables=tables), response.options)
        self.leading = {name: _leading(each, len(whole.frequencies_hz)) for name, each in ranked.items()}
        self.worst = {name: [each.worst] for name, each in ranked.items()}
        self._crossed: dict[int, Histories] = {}  # The plain bridge's, by the number of their trip.

    def take(self, bridge: ReducedBridge) -> None:
        """In place of the run's own, one whose residual shapes were made anew."""
        self.plain, self._crossed = replace(self.plain, bridge=bridge), {}

    def run(self, variant: Variant, numbers: dict[str, list[int]]) -> dict[str, WeldTraffic]:
        """Each of these details under the trips of these numbers alone, which are among its `leading`."""
        if not numbers:
            return {}
        trips = next(iter(self.ranked.values())).trips
        wanted = sorted({number for own in numbers.values() for number in own})

        def read(number: int) -> Histories:
            if variant is not self.plain:
                return cross(number, numbers)
            if number not in self._crossed:
                self._crossed[number] = cross(number, self.leading)
            return self._crossed[number]

        def cross(number: int, asked: dict[str, list[int]]) -> Histories:
            welds = {name: self._welds[name] for name, own in asked.items() if number in own}
            sheared = frozenset(name for name in welds if self.ranked[name].weld.shear_category)
            passage = variant.changed(trips[number]).cross(variant.bridge, variant.options)
            return HistoryReader(False, welds, sheared)(passage)

        found = dict(zip(wanted, share_out(read, wanted), strict=True))
        return {
            name: self._under(name, [trips[k] for k in own], [found[k] for k in own])
            for name, own in numbers.items()
        }

    def _under(self, name: str, trips: list[PlannedTrip], found: list[Histories]) -> WeldTraffic:
        whole = self.ranked[name]
        periods = mix_by_period(trips, whole.request.periods)
        return replace(whole, probe=self._welds[name], trips=trips, found=found, periods=periods, measured={})


def _leading(traffic: WeldTraffic, modes: int) -> list[int]:
    """The worst passages, and those that do nearly all the damage of the mix.

    So do other vehicles that vibrate: one that does no damage as it is may lie beside a resonance.
    """
    numbers = sorted(range(len(traffic.trips)), key=traffic.severity, reverse=True)
    long = len(traffic.histories[traffic.worst].stress) * modes > LONG_TRIP
    worst = numbers[: WORST_TRIPS // (1 + long) if traffic.request.daily or not traffic.periods else 1]
    counted = [number for number in numbers if traffic.trips[number].yearly]
    others: dict[tuple[int, str], int] = {}
    for number in numbers:
        if not (trip := traffic.trips[number]).slow and (trip.yearly or traffic.request.daily):
            others.setdefault((trip.entry, trip.name), number)
    return sorted({*worst, *_most_of(traffic, counted), *list(others.values())[:VIBRATING_TRIPS]})


def _most_of(traffic: WeldTraffic, counted: Sequence[int]) -> list[int]:
    """Where nothing does damage yet, the cube of the equivalent range stands in for it."""
    severities = np.array([traffic.severity(number) for number in counted]).reshape(-1, 2)
    each = severities[:, 0] if severities[:, 0].any() else severities[:, 1] ** 3
    shares = each * [max(traffic.trips[number].yearly) for number in counted]
    order = np.argsort(-shares, kind="stable")
    enough = 1 + int(np.searchsorted(np.cumsum(shares[order]), MIXED_SHARE * shares.sum()))
    return [counted[k] for k in order[: min(max(enough, WORST_TRIPS), MIXED_TRIPS)]]
