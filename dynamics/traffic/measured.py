"""Vehicles that were weighed in motion, as flat arrays."""

import warnings
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dynamics.inputs import FASTEST, KMH, check_sizes
from dynamics.traffic.vehicles import Vehicle
from fem.errors import ModelError, ModelWarning

MOST_VEHICLES = 10_000_000
MOST_AXLES = 50_000_000
MOST_AXLES_OF_ONE = 2_000
DAY = 86_400.0
LIGHTEST_AXLE = 40e3  # N. The heaviest axles in service carry about 40 t.
HEAVIEST_AXLE = 500e3
_SPACINGS = (0.1, 100.0)  # m
_SLOWEST = 1 * KMH
_MOST_OVERLAPS = 0.05


@dataclass(frozen=True, eq=False)
class MeasuredTraffic:
    """A weigh-in-motion record, for `Crossings`: an entry for each lorry or train, in SI units and in any order.

    Args:
        time: When its first axle enters its lane, in s from any origin.
        speed: In m/s. One value serves all.
        loads: Each vehicle's axle loads, in N: lists, or rows that end in zeros or NaN.
        spacings: Likewise those from each axle to the next, in m.
        lane: Each one's lane by name, or its number among `lanes`. Without it, all take the lane of their
            `Crossings`.
        lanes: The names of the lanes, where `lane` has numbers.
        reverse: Whether each starts from its lane's far end. One value serves all.
        duration: The time that the record stands for, in s. By default it runs from the first vehicle to the last.
        at: The distance along the lanes at which the times were taken, in m, if not where each vehicle enters.
        name: What messages call the record.
        lines: Each vehicle's line in its file, for messages.
        axles: Each one's number of axles, if `loads` and `spacings` are flat arrays.

    Examples:
        >>> import spanlife as sl
        >>> sl.MeasuredTraffic([0, 60], 22.0, [[70e3, 130e3], [70e3, 120e3, 120e3]], [[4.5], [4.2, 1.3]])
        <MeasuredTraffic 'the record' of 2 vehicles with 5 axles>
    """

    time: Any
    speed: Any
    loads: Any
    spacings: Any
    _: KW_ONLY
    lane: Any = None
    lanes: Sequence[str] = ()
    reverse: Any = False
    duration: float | None = None
    at: float | None = None
    name: str = "the record"
    lines: Any = None
    axles: Any = None

    def __post_init__(self) -> None:
        try:
            arrays = self._arrays()
        except ModelError:
            raise
        except (TypeError, ValueError) as error:
            raise ModelError(
                f"{self.name}: give numbers, with one entry for each vehicle ({error})"
            ) from None
        for name, value in arrays.items():
            object.__setattr__(self, name, value)
        if self.duration is not None:
            check_sizes(self.name, duration=self.duration)
        if self.at is not None:
            check_sizes(self.name, zero=True, at=self.at)
        self._check_values()
        self._check_overlaps()

    def _arrays(self) -> dict[str, Any]:
        time = np.asarray(self.time, dtype=float)
        if time.ndim != 1 or not 0 < len(time) <= MOST_VEHICLES:
            raise ModelError(f"{self.name} has {time.size:,} vehicles; give a list of 1 to {MOST_VEHICLES:,}")
        if self.axles is None:
            (loads, axles), (spacings, gaps) = _flat(self.loads), _flat(self.spacings)
            if not len(axles) == len(gaps) == len(time):
                raise ValueError(
                    f"{len(time)} times, {len(axles)} lists of loads and {len(gaps)} of spacings"
                )
            if len(faulty := np.flatnonzero(gaps != axles - 1)):
                found = f"{axles[faulty[0]]} loads and {gaps[faulty[0]]} spacings"
                raise ModelError(
                    f"{self.place(faulty[0])} has {found}; there is a spacing between each two axles"
                )
        else:
            loads, spacings = (
                np.ascontiguousarray(each, dtype=float) for each in (self.loads, self.spacings)
            )
            axles = np.asarray(self.axles, dtype=np.int64)
            sizes = (axles.shape, loads.shape, spacings.shape)
            if sizes != (time.shape, (axles.sum(),), (axles.sum() - len(time),)):
                raise ValueError("the flat loads and spacings do not add up to the axles")
        if len(loads) > MOST_AXLES:
            raise ModelError(f"{self.name} has {len(loads):,} axles, and the limit is {MOST_AXLES:,}")
        lane, lanes = np.asarray(0 if self.lane is None else self.lane), tuple(self.lanes)
        if self.lane is not None and not lanes:
            names, lane = np.unique(lane.astype(str), return_inverse=True)
            lanes = tuple(names.tolist())
        elif lane.dtype.kind not in "iu" or lane.min() < 0 or lane.max() >= max(len(lanes), 1):
            raise ValueError("beside `lanes`, each lane is a number among them, from 0")
        if np.asarray(self.reverse).dtype != bool:
            raise ValueError("reverse is True or False")
        each = {"speed": np.asarray(self.speed, dtype=float), "lane": lane, "reverse": self.reverse}
        arrays = {name: np.broadcast_to(value, time.shape) for name, value in each.items()}
        arrays |= {"time": time, "loads": loads, "spacings": spacings, "axles": axles}
        return arrays | {"lanes": lanes, "lane": None if self.lane is None else arrays["lane"]}

    def _check_values(self) -> None:
        def refuse(sound: np.ndarray, values: np.ndarray, starts: np.ndarray | None, cause: str) -> None:
            if not sound.all():
                row = int(sound.argmin())
                vehicle = row if starts is None else int(np.searchsorted(starts, row, side="right")) - 1
                raise ModelError(f"{self.place(vehicle)}: {cause.format(values[row])}")

        axles, speed, loads, spacings = self.axles, self.speed, self.loads, self.spacings
        refuse(np.abs(self.time) < 1e11, self.time, None, "{:g} s is no time")
        cause = f"it has {{}} axles, and a vehicle has 1 to {MOST_AXLES_OF_ONE:,}"
        refuse((axles > 0) & (axles <= MOST_AXLES_OF_ONE), axles, None, cause)
        cause = "its speed is {:.4g} km/h; check the unit, or leave out a vehicle that was not measured"
        refuse((speed >= _SLOWEST) & (speed <= FASTEST), speed / KMH, None, cause)
        refuse(
            (loads > 0) & (loads < 5e6), loads, self.first, "an axle carries {:.4g} N; check it and its unit"
        )
        cause = "two axles are {:.4g} m apart; check the spacing and its unit"
        starts = self.first - np.arange(len(self) + 1)
        refuse((spacings >= _SPACINGS[0]) & (spacings <= _SPACINGS[1]), spacings, starts, cause)
        heaviest, place = (
            loads.max(),
            self.place(int(np.searchsorted(self.first, loads.argmax(), "right")) - 1),
        )
        if heaviest < LIGHTEST_AXLE:
            _warn(
                f"{self.name}: the heaviest axle carries {heaviest / 1e3:.3g} kN; check the unit of the loads"
            )
        elif heaviest > HEAVIEST_AXLE:
            _warn(
                f"{place}: an axle carries {heaviest / 1e3:.4g} kN, and one faulty reading can decide a life"
            )
        if (usual := np.median(speed)) > (45 if axles.max() < 15 else 100):
            _warn(
                f"{self.name}: half the vehicles run at over {usual / KMH:.0f} km/h; check the unit of the speeds"
            )

    def _check_overlaps(self) -> None:
        """A vehicle cannot pass the scale before the one ahead of it in its lane has left."""
        order = np.lexsort((self.time, self.reverse, self.lane_numbers))
        ahead, behind = order[:-1], order[1:]
        same = (self.lane_numbers[ahead] == self.lane_numbers[behind]) & (
            self.reverse[ahead] == self.reverse[behind]
        )
        early = same & (self.time[behind] <= (self.time + self.lengths / self.speed)[ahead])
        if not (count := int(early.sum())):
            return
        message = (
            f"{self.place(behind[early][0])}: this vehicle comes before the one ahead in its lane has passed"
            f"{f', and so do {count - 1:,} more' * (count > 1)}. Their loads would add up; check that no row is "
            "repeated, that each has its lane, and that the times are not rounded"
        )
        if count > _MOST_OVERLAPS * len(self):
            raise ModelError(message)
        _warn(message)

    def __len__(self) -> int:
        return len(self.time)

    def __repr__(self) -> str:
        return f"<MeasuredTraffic {self.name!r} of {len(self):,} vehicles with {len(self.loads):,} axles>"

    def _entry(self, number: int | np.integer) -> str:
        return f"vehicle {number + 1}" if self.lines is None else f"line {self.lines[number]}"

    def place(self, number: int | np.integer) -> str:
        return f"{self.name}, {self._entry(number)}"

    @cached_property
    def first(self) -> np.ndarray:
        """Where each vehicle starts among the `loads`, and where the last ends."""
        return np.r_[0, np.cumsum(self.axles)]

    @cached_property
    def lengths(self) -> np.ndarray:
        """From each one's first axle to its last."""
        return np.diff(np.r_[0.0, np.cumsum(self.spacings)][self.first - np.arange(len(self) + 1)])

    @property
    def lane_numbers(self) -> np.ndarray:
        return np.broadcast_to(0, len(self)) if self.lane is None else self.lane

    @property
    def span(self) -> float:
        """From the first vehicle to the last, and one mean gap more."""
        return float(np.ptp(self.time)) * len(self) / max(len(self) - 1, 1)

    def vehicle(self, number: int) -> Vehicle:
        """That of an entry, counted from 0."""
        start, end = self.first[number : number + 2]
        positions = np.r_[0.0, np.cumsum(self.spacings[start - number : end - number - 1])]
        speed = float(self.speed[number])
        return Vehicle(self._entry(number), positions, self.loads[start:end], speed=speed)


def _flat(rows: Any) -> tuple[np.ndarray, np.ndarray]:
    """The values of each row up to its last, and their number."""
    if not hasattr(rows, "shape") or len(rows.shape) != 2:
        listed = [np.atleast_1d(np.asarray(row, dtype=float)) for row in rows]
        listed = [np.trim_zeros(np.nan_to_num(row, posinf=np.inf), "b") for row in listed]
        return np.concatenate([np.zeros(0), *listed]), np.array([len(row) for row in listed], dtype=np.int64)
    table = np.asarray(rows, dtype=float)
    kept = np.logical_or.accumulate((np.abs(table) > 0)[:, ::-1], axis=1)[:, ::-1]
    return table[kept], kept.sum(axis=1)


def _warn(message: str) -> None:
    warnings.warn(message, ModelWarning, stacklevel=5)
