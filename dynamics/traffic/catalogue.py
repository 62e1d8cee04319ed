"""Built-in vehicles and traffic mixes, by name. Case, spaces and hyphens in a name do not matter."""

import re
from functools import cache

from dynamics.inputs import check_sizes, unknown
from dynamics.traffic.lorries import built_in_lorries
from dynamics.traffic.trains import built_in_trains, hslm_b
from dynamics.traffic.vehicles import Vehicle
from fatigue.endurance.miner import DAYS_PER_YEAR
from fem.errors import ModelError

SETS = {"HSLM-A": "HSLM-A", "FLM2": "FLM2-", "FLM4": "FLM4-", "fatigue-trains": "EN-"}

# EN 1991-2 tables D.1 to D.3: trains a day by type.
RAIL_MIXES = {
    "standard": {1: 12, 2: 12, 3: 5, 4: 5, 5: 7, 6: 12, 7: 8, 8: 6},
    "heavy": {5: 6, 6: 13, 11: 16, 12: 16},
    "light": {1: 10, 2: 5, 5: 2, 9: 190},
}
# EN 1991-2 table 4.7: the percentage of each FLM4 lorry; table 4.5(n): lorries a year in a slow lane.
ROAD_MIXES = {"long": (20, 5, 50, 15, 10), "medium": (40, 10, 30, 15, 5), "local": (80, 5, 5, 5, 5)}
ROAD_CATEGORIES = {1: 2e6, 2: 5e5, 3: 1.25e5, 4: 5e4}
HSLM_B_ADVICE = (
    'read N and d for the span off figure 6.14 of EN 1991-2, and name it as "HSLM-B:10x3.5" for 10 axles that are '
    "3.5 m apart"
)


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", str(name)).lower()


@cache
def _built_in() -> dict[str, Vehicle]:
    return {_key(each.name): each for each in built_in_trains() + built_in_lorries()}


def vehicle_names() -> list[str]:
    """The name of every built-in train and lorry."""
    return [each.name for each in _built_in().values()]


def _members(name: str) -> list[Vehicle]:
    prefix = {_key(title): prefix for title, prefix in SETS.items()}.get(_key(name))
    return [each for each in _built_in().values() if prefix and each.name.startswith(prefix)]


@cache
def _hslm_b(name: str) -> Vehicle:
    if not (found := re.fullmatch(r"[^:]*[bB]\s*:\s*(\d{1,9})\s*[xX×]\s*(\d+\.?\d*)\s*", name)):
        raise ModelError(f"'{name}' does not say which HSLM-B it is; {HSLM_B_ADVICE}")
    return hslm_b(int(found[1]), float(found[2]))


def vehicle(name: str) -> Vehicle:
    """A built-in train or lorry. `vehicle_names` lists them.

    Args:
        name: Such as "alfa-pendular", "HSLM-A1", "EN-5", "FLM4-2" or "AASHTO-fatigue". Case, spaces and hyphens do
            not matter. HSLM-B goes by its number of axles and their spacing in m, as "HSLM-B:10x3.5".

    Examples:
        >>> import spanlife as sl
        >>> print(sl.vehicle("FLM3").loads / 1e3)
        [120. 120. 120. 120.]
    """
    if _key(name).startswith("hslmb"):
        return _hslm_b(name)
    if members := _members(name):
        raise ModelError(
            f"{name} is a set of {len(members)} vehicles, {members[0].name} to {members[-1].name}; name one"
        )
    if _key(name) not in _built_in():
        raise unknown("vehicle", name, vehicle_names())
    return _built_in()[_key(name)]


def train(name: str) -> Vehicle:
    """The same as `vehicle`.

    Args:
        name: Such as "ICE2".
    """
    return vehicle(name)


def vehicle_set(name: str) -> list[Vehicle]:
    """The vehicles of a built-in set.

    Args:
        name: "HSLM-A", "FLM2", "FLM4" or "fatigue-trains". Any other name gives that one vehicle.
    """
    return _members(name) or [vehicle(name)]


def as_vehicle(given: Vehicle | str) -> Vehicle:
    if not isinstance(given, Vehicle | str):
        raise ModelError(f"expected a Vehicle or a built-in vehicle's name, not a {type(given).__name__}")
    return vehicle(given) if isinstance(given, str) else given


def rail_mix(name: str = "standard") -> dict[str, float]:
    """Passages a year of each fatigue train in a mix of EN 1991-2, annex D.

    Args:
        name: "standard", "heavy" or "light".

    Examples:
        >>> import spanlife as sl
        >>> round(sum(sl.rail_mix("standard").values()) / 365)  # trains a day
        67
    """
    if name not in RAIL_MIXES:
        raise unknown("rail mix", name, RAIL_MIXES)
    return {f"EN-{number}": float(daily * DAYS_PER_YEAR) for number, daily in RAIL_MIXES[name].items()}


def road_mix(
    distance: str = "long", *, category: int | None = None, lorries_per_year: float | None = None
) -> dict[str, float]:
    """Passages a year of each FLM4 lorry (EN 1991-2, tables 4.5 and 4.7).

    Args:
        distance: "long", "medium" or "local".
        category: The traffic category that gives their number, from 1 (a motorway) to 4.
        lorries_per_year: Their number, in place of a category's.

    Examples:
        >>> import spanlife as sl
        >>> round(sum(sl.road_mix("long", category=2).values()))
        500000
    """
    if distance not in ROAD_MIXES:
        raise unknown("road mix", distance, ROAD_MIXES)
    if (category is None) == (lorries_per_year is None):
        raise ModelError("a road mix needs either a traffic category or lorries_per_year")
    if lorries_per_year is None:
        if category not in ROAD_CATEGORIES:
            raise ModelError(f"the traffic category is {category!r}; choose from 1, 2, 3, 4")
        lorries_per_year = ROAD_CATEGORIES[category]
    check_sizes("road mix", zero=True, lorries_per_year=lorries_per_year)
    return {f"FLM4-{k}": lorries_per_year * share / 100 for k, share in enumerate(ROAD_MIXES[distance], 1)}
