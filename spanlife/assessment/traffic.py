"""What crosses the bridge, how often, and in which years."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dynamics import CodeFactor, Companion, Vehicle, rail_mix, road_mix
from dynamics.inputs import check_speed, numbers
from dynamics.response.sweeping import listed_vehicles
from dynamics.traffic.catalogue import RAIL_MIXES, ROAD_MIXES, as_vehicle
from dynamics.traffic.lorries import WANDER
from dynamics.traffic.measured import MeasuredTraffic
from dynamics.traffic.roughness import Surface, surface_parts
from spanlife.assessment.arguments import at, require_choice, require_kind, require_number, require_switches
from spanlife.errors import ArgumentError

Count = float | Mapping[str, float]
MIXES = (*RAIL_MIXES, *(f"FLM4-{distance}" for distance in ROAD_MIXES))
_FARTHEST_OFFSET = 3.0


@dataclass(frozen=True)
class Period:
    """The counted traffic from one year until the next period starts, or for ever.

    Args:
        start: Its first year. That of the first period is the start of the life.
        name: What the traffic's `per_day` and `per_year` call it.
        growth: Of the number of passages each year, as a fraction.
        saturation: The passages a year, of all together, at which growth stops.
    """

    start: float
    _: KW_ONLY
    name: str = "period"
    growth: float = 0.0
    saturation: float = math.inf


@dataclass(frozen=True, eq=False)
class Crossings:
    """One entry of a bridge's traffic: vehicles on a lane, at one speed or many.

    An entry with a mix, `per_day` or `per_year` is counted: all such entries together give the life under the mix.
    Any other is a sweep, which finds the worst passage.

    Args:
        vehicles: A `Vehicle`, a built-in name, a set such as "HSLM-A", or a list of these. A mapping from vehicles
            to their passages a year, as `rail_mix` gives, is a mix. `MeasuredTraffic` is counted too: it is slow,
            and has its own times and speeds.
        speeds: One or several, in m/s. By default each vehicle has its own, up to `max_speed`.
        mix: In place of vehicles, a mix of EN 1991-2: "standard", "heavy", "light", "FLM4-long", "FLM4-medium" or
            "FLM4-local".
        max_speed: The line speed, which caps each vehicle's own, in m/s.
        lane: The lane's name. By default the first.
        reverse: Start from the lane's far end.
        per_day: Passages, of all the vehicles of a mix together; or a mapping by the names of periods, in which one
            that is left out has none. A rail mix has its own number.
        per_year: The same by the year.
        slow: Cross by influence lines, with no vibration.
        dynamic_factor: A number from 1 up for a slow passage, or a `CodeFactor`.
        load_factor: Multiplies the axle loads, the companions' too.
        companions: Each a `Companion` that crosses at the same time, with its lane by name.
        suspension: A function that puts a vehicle on springs, as ``partial(with_springs, stiffness=1e6)``.
        surface: The unevenness that a suspension feels, as for `cross`.
        wander: Spread the vehicles across their lane: True for figure 4.6 of EN 1991-2, or a mapping from offsets,
            in m to the right of the lane as it is drawn, to shares that add up to 1. Companions keep their line.
    """

    vehicles: Vehicle | str | Iterable[Vehicle | str] | Mapping[Any, float] | MeasuredTraffic | None = None
    speeds: ArrayLike | None = None
    _: KW_ONLY
    mix: str | None = None
    max_speed: float | None = None
    lane: str | None = None
    reverse: bool = False
    per_day: Count | None = None
    per_year: Count | None = None
    slow: bool = False
    dynamic_factor: float | CodeFactor = 1.0
    load_factor: float = 1.0
    companions: Sequence[Companion] = ()
    suspension: Callable[[Vehicle], Vehicle] | None = None
    surface: Surface = None
    wander: bool | Mapping[float, float] = False

    def __post_init__(self) -> None:
        for one, other in (("vehicles", "mix"), ("per_day", "per_year"), ("speeds", "max_speed")):
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise ArgumentError(f"give either `{one}` or `{other}`, not both", other)
        if not isinstance(self.vehicles, Vehicle | str | Mapping | MeasuredTraffic | None):
            with at("vehicles"):
                object.__setattr__(
                    self, "vehicles", tuple(self.vehicles if np.iterable(self.vehicles) else [self.vehicles])
                )
        for name in ("per_day", "per_year"):
            given = getattr(self, name)
            for count in given.values() if isinstance(given, Mapping) else [given]:
                require_number(name, count, zero=True)
        require_number("load_factor", self.load_factor)
        require_number("max_speed", self.max_speed)
        require_switches(self, "reverse", "slow")
        if not isinstance(self.lane, str | None):
            raise ArgumentError("should be the lane's name, as in bridge.lanes", "lane")
        if isinstance(self.companions, Companion):
            object.__setattr__(self, "companions", [self.companions])
        for companion in self.companions:
            require_kind("companions", companion, Companion)
        with at("speeds"):
            for speed in self.listed_speeds:
                check_speed(speed)
        self._check_counting()
        self._check_ride()
        with at("wander"):
            self._check_wander()

    def _check_wander(self) -> None:
        if not isinstance(self.wander, Mapping | bool | np.bool_):
            raise ArgumentError("should be True, False or a mapping from offsets in m to their shares")
        if self.wander and self.measured is not None:
            raise ArgumentError("measured vehicles keep their lane's line; leave this out")
        if not isinstance(self.wander, Mapping):
            return
        offsets = numbers(list(self.wander), "the offsets")
        shares = numbers(list(self.wander.values()), "the shares")
        if (farthest := np.abs(offsets).max(initial=0)) > _FARTHEST_OFFSET:
            raise ArgumentError(f"an offset of {farthest:g} m is outside any lane; check its unit")
        if (shares < 0).any() or abs(shares.sum() - 1) > 0.005:
            total = f"{100 * shares.sum():.4g} %"
            raise ArgumentError(f"the shares must be positive and add up to 100 %; these add up to {total}")

    def _check_counting(self) -> None:
        if self.mix is not None:
            require_choice(self.mix, MIXES, "mix", what="mix")
            if self.mix not in RAIL_MIXES and self.count is None:
                raise ArgumentError(
                    "a road mix needs the lorries of its lane: give per_year or per_day", "mix"
                )
        if self.measured is not None:
            self._check_measured()
            return
        members = self.members()
        if not members:
            raise ArgumentError("nothing crosses; give `vehicles` or `mix`")
        if self.is_counted and len(self.listed_speeds) > 1:
            raise ArgumentError("traffic that is counted runs at one speed; make an entry for each", "speeds")
        if self.is_counted and not self._is_mix and len(members) > 1:
            cause = f"this is a set of {len(members)} vehicles; count each on its own, or give a mix"
            raise ArgumentError(cause, "vehicles")

    def _check_measured(self) -> None:
        for name in ("speeds", "max_speed", "companions", "suspension"):
            if getattr(self, name) is not None and (name != "companions" or len(self.companions)):
                raise ArgumentError("measured vehicles cross as they were measured; leave this out", name)
        if not self.slow:
            cause = "measured traffic crosses by influence lines, with no vibration; set `slow=True`, and allow for"
            raise ArgumentError(f"{cause} vibration with `dynamic_factor`", "vehicles")

    def _check_ride(self) -> None:
        factor = self.dynamic_factor
        if not isinstance(factor, CodeFactor):
            require_number("dynamic_factor", factor)
            if factor < 1:
                cause = f"a dynamic factor is 1 + φ, so at least 1, not {factor:g}; load_factor makes loads lighter"
                raise ArgumentError(cause, "dynamic_factor")
        for_slow = not isinstance(factor, CodeFactor) or factor.is_for_slow_passage
        if factor != 1 and for_slow != self.slow:
            raise ArgumentError(
                f"this factor is for {'`slow=True`' if for_slow else 'a dynamic passage'}", "dynamic_factor"
            )
        if self.is_sprung and (self.slow or not for_slow):
            cause = "a vehicle on a suspension crosses dynamically, and takes no dynamic factor"
            raise ArgumentError(cause, "suspension")
        if surface_parts(self.surface) and not self.is_sprung:
            raise ArgumentError(
                "moving forces do not feel the surface; give the vehicle a suspension", "surface"
            )

    @property
    def listed_speeds(self) -> list[float]:
        given = [] if self.speeds is None else numbers(self.speeds, "the speeds").ravel().tolist()
        if self.speeds is not None and not given:
            raise ArgumentError("there is no speed in this list")
        return list(dict.fromkeys(given))

    @property
    def offsets(self) -> dict[float, float]:
        """The share of the vehicles at each offset from the lane's line, to the nearest 0.01 mm."""
        if not isinstance(self.wander, Mapping):
            return dict(WANDER) if self.wander else {0.0: 1.0}
        shares: dict[float, float] = {}
        for offset, share in sorted(self.wander.items()):
            place = round(float(offset), 5) + 0.0
            shares[place] = shares.get(place, 0.0) + share / sum(self.wander.values())
        return {offset: share for offset, share in shares.items() if share}

    @property
    def count(self) -> Count | None:
        return self.per_year if self.per_day is None else self.per_day

    @property
    def measured(self) -> MeasuredTraffic | None:
        return self.vehicles if isinstance(self.vehicles, MeasuredTraffic) else None

    @property
    def _is_mix(self) -> bool:
        return self.mix is not None or isinstance(self.vehicles, Mapping | MeasuredTraffic)

    @property
    def is_counted(self) -> bool:
        return self._is_mix or self.count is not None

    @property
    def is_sprung(self) -> bool:
        vehicles = [*self.members(), *(as_vehicle(other.vehicle) for other in self.companions)]
        return self.suspension is not None or any(vehicle.suspension is not None for vehicle in vehicles)

    def members(self) -> dict[Vehicle, float]:
        """Each vehicle with its weight in the mix: unless the entry is given a count, its passages a year."""
        if isinstance(self.vehicles, MeasuredTraffic):
            return {}
        given = self.vehicles or ()
        if self.mix in RAIL_MIXES:
            given = rail_mix(self.mix)
        elif self.mix is not None:
            given = road_mix(self.mix.removeprefix("FLM4-"), lorries_per_year=1.0)
        with at("vehicles"):
            if not isinstance(given, Mapping):
                return dict.fromkeys(listed_vehicles(given), 1.0)
            members: dict[Vehicle, float] = {}
            for name, weight in given.items():
                require_number(as_vehicle(name).name, weight, zero=True)
                members[as_vehicle(name)] = members.get(as_vehicle(name), 0.0) + weight
        return members if any(members.values()) else {}
