"""The greatest and the least response to a code's fatigue load model, from influence lines.

Every function returns an array (2, responses): the greatest, which is at least 0, and then the least.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from dynamics.response.crossing import cross_slowly
from dynamics.response.reduced import ReducedBridge
from dynamics.traffic.catalogue import vehicle
from dynamics.traffic.lane_loads import Stations
from dynamics.traffic.vehicles import Vehicle

# EN 1991-2, figure 6.1.
LM71_AXLES = Vehicle("LM71's axles", 1.6 * np.arange(4), np.full(4, 250e3), standards=("lm71",))
_LM71_LINE_LOAD, _LM71_CLEAR = 80e3, 0.8
# 4.6.2 and table 4.2: 0.7 of each lane's tandem, and 0.3 of the pressure.
FLM1_TANDEM = Vehicle(
    "FLM1's tandem", np.array([0, 1.2]), np.full(2, 0.7 * 300e3), wheels=["FLM3"] * 2, standards=("flm1",)
)
_TANDEM_SHARES = (1.0, 2 / 3, 1 / 3)
_FIRST_PRESSURE, _OTHER_PRESSURE, NOTIONAL_WIDTH = 0.3 * 9e3, 0.3 * 2.5e3, 3.0
# 4.6.4(3).
_SECOND_SHARE, _SECOND_DISTANCE = 36 / 120, 40.0


@dataclass(frozen=True, eq=False)
class LaneLines:
    """A `table` with a row for each of the `stations` and a column for each response, per newton of axle load."""

    stations: Stations
    table: np.ndarray

    @property
    def plain(self) -> np.ndarray:
        """The rows of an axle that names no wheel type."""
        return self.table[: len(self.stations.distances)]

    def crossed(self, by: Vehicle, *, reverse: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Where the first axle is at each step, and the responses (steps, responses) then."""
        tables: dict[tuple[str, ...], np.ndarray] = {
            ("shapes", "lane"): np.zeros((len(self.table), 0)),
            ("modal", "probe"): np.zeros((0, self.table.shape[1])),
            ("influence", "lane", "probe"): self.table,
        }
        bridge = ReducedBridge(np.zeros(0), 0.0, {"lane": self.stations}, tables)
        passage = cross_slowly(bridge, "lane", by, reverse=reverse)
        return passage.runs[0].distances(passage.time)[:, 0], passage.response("probe")

    def adverse(self, sign: int) -> "LaneLines":
        """The parts that have this sign, as positive values."""
        return LaneLines(self.stations, np.maximum(sign * self.table, 0.0))

    def area_before(self, distances: np.ndarray) -> np.ndarray:
        """The integral of `plain` from the lane's start to each distance."""
        x, y = self.stations.distances, self.plain
        widths = np.diff(x)[:, None]
        whole = np.vstack([np.zeros_like(y[:1]), np.cumsum(widths * (y[1:] + y[:-1]) / 2, axis=0)])
        along = np.clip(distances, x[0], x[-1])
        k = np.clip(np.searchsorted(x, along) - 1, 0, len(x) - 2)
        part = (along - x[k])[:, None]
        return whole[k] + part * (y[k] + (y[k + 1] - y[k]) * part / (2 * widths[k]))

    @property
    def area(self) -> np.ndarray:
        return self.area_before(self.stations.distances[-1:])[0]


def extremes(lanes: Iterable[LaneLines], vehicles: Sequence[Vehicle]) -> np.ndarray:
    """Under any one of the vehicles alone, on any lane, in either direction."""
    found = []
    for lines in lanes:
        for each in vehicles:
            for reverse in (False, True):
                values = lines.crossed(each, reverse=reverse)[1]
                found += [values.max(axis=0), values.min(axis=0)]
    return np.array([np.max(found, axis=0), np.min(found, axis=0)])


def flm3_extremes(lines: LaneLines, *, second_vehicle: bool) -> np.ndarray:
    """The second vehicle stands wherever it adds most, before or behind, with 40 m or more between their centres."""
    fronts, values = lines.crossed(vehicle("FLM3"))
    behind = np.searchsorted(fronts, fronts - _SECOND_DISTANCE, side="right")
    ahead = np.searchsorted(fronts, fronts + _SECOND_DISTANCE)
    found = []
    for sign in (1, -1):
        own = sign * values
        if second_vehicle and behind.any():
            none = np.zeros_like(own[:1])
            before = np.maximum.accumulate(np.vstack([none, own]))
            after = np.maximum.accumulate(np.vstack([none, own[::-1]]))[::-1]
            own = own + _SECOND_SHARE * np.maximum(before[behind], after[ahead])
        found.append(sign * own.max(axis=0))
    return np.array(found)


def lm71_extremes(lines: LaneLines) -> np.ndarray:
    """Axles and the line load act only where they are unfavourable. The factor α is left out."""
    found = []
    for sign in (1, -1):
        adverse = lines.adverse(sign)
        fronts, axles = adverse.crossed(LM71_AXLES)
        rears = fronts - LM71_AXLES.positions[-1]
        clear = adverse.area_before(fronts + _LM71_CLEAR) - adverse.area_before(rears - _LM71_CLEAR)
        with_axles = (axles - _LM71_LINE_LOAD * clear).max(axis=0)
        found.append(sign * (_LM71_LINE_LOAD * adverse.area + np.maximum(with_axles, 0.0)))
    return np.array(found)


def flm1_extremes(lanes: Sequence[LaneLines], lane_width: float) -> np.ndarray:
    """Each lane stands for `lane_width` of the carriageway, and the lanes are numbered in the worst order."""
    found = []
    for sign in (1, -1):
        tandems = [np.maximum((sign * each.crossed(FLM1_TANDEM)[1]).max(axis=0), 0.0) for each in lanes]
        areas = [each.adverse(sign).area for each in lanes]
        everywhere = _OTHER_PRESSURE * lane_width * np.sum(areas, axis=0)
        most = np.zeros_like(everywhere)
        for order in permutations(range(len(lanes)), min(len(lanes), len(_TANDEM_SHARES))):
            first = (_FIRST_PRESSURE - _OTHER_PRESSURE) * NOTIONAL_WIDTH * areas[order[0]]
            axles = sum(share * tandems[lane] for share, lane in zip(_TANDEM_SHARES, order, strict=False))
            most = np.maximum(most, first + axles)
        found.append(sign * (everywhere + most))
    return np.array(found)
