"""The arguments of `assess` as a case file spells them, so that each rule needs one message only."""

import re
from typing import Any

from spanlife.cases.lines import Keys

_TOP: dict[str | int, Keys] = {
    "bridge": ("structure",),
    "lanes": ("lane",),
    "points": ("point",),
    "welds": ("detail",),
    "all_welds": ("welds",),
    "deck": ("structure", "file"),
    "units": ("structure", "units"),
    "cycles": ("cycle",),
    "parameters": ("parameter",),
    "frequencies_hz": ("frequency",),
    "ranges": ("gauge",),
    "gauges": ("gauge",),
    "curves": ("curve",),
    "periods": ("period",),
    "design": ("assessment", "design_life_years"),
    "load_models": (),
    "present_year": ("assessment", "present_year"),
    "acceleration_limit": ("assessment", "acceleration_limit_ms2"),
    "least_range": ("assessment", "least_range_mpa"),
    "expansion_joints": ("assessment", "expansion_joints_m"),
    "drawn_modes": ("output", "modes"),
    **{
        name: ("assessment", name)
        for name in ("passages_per_day", "residue", "extrapolation", "coupled", "thickness_correction")
    },
}
_INNER = {
    "vehicles": ["vehicle", "measured"],
    "family": ["curve"],
    "edits": ["edit"],
    "life": ["design_life_years"],
    "surface": ["roughness", "bumps"],
    "shear_category": ["nominal"],
}
_WORDS = {
    "dynamics": "a [dynamics] table",
    "Period": "[[period]]",
    "curve": "[[curve]]",
    "frequencies_hz": "a [[frequency]]",
    "ranges": "a [[gauge]]",
    "points": "a [[point]]",
    "welds": "a [[detail]]",
    "design": "design_life_years in [assessment]",
    "load model": "load model, such as [lambda]",
    "age": "age_years",
    "near": "near in [welds]",
    "reliability": "[reliability]",
    "place": "[detail.geometry] or [detail.nominal]",
    "per_day": "per_day",
    "passages_per_day": "passages_per_day in [assessment]",
    "slow=True": "slow = true",
    "vehicles": "vehicle",
    "speeds": "speeds_kmh",
    "max_speed": "max_speed_kmh",
    "shear_category": "shear_direction in [detail.nominal]",
    "Rayleigh": "rayleigh",
    **{name: f"{name}_m" for name in ("span", "length", "cracked_length", "along", "width")},
    "duration": "number of days",
    "reinforcement": "reinforcement_percent",
    "category": "category_mpa",
    **{name: f"{name}_mm" for name in ("depth", "weld_length", "diameter", "spacing", "thickness")},
    **{name: f"{name}_s" for name in ("time_step", "free_vibration")},
}


def case_words(cause: str) -> str:
    return re.sub(r"`([\w =]+)`", lambda found: _WORDS.get(found[1], found[1]), cause)


def case_keys(data: Any, keys: Keys, path: Keys) -> Keys:
    """The keys that lead furthest along the ``path`` of an argument, from the table at ``keys``."""
    if not keys and path:
        keys, path = _TOP.get(path[0], path[:1]), path[1:]
    for key in keys:
        data = data.get(key, {}) if isinstance(data, dict) else data[key]
    for step in path:
        if (found := _key_of(data, step)) is None:
            break
        keys, data = (*keys, found), data[found]
    return keys


def _key_of(data: Any, step: str | int) -> str | int | None:
    """An entry by its number or its name, or a key with or without its unit."""
    if isinstance(data, list):
        names = [entry.get("name") if isinstance(entry, dict) else None for entry in data]
        return step if isinstance(step, int) else names.index(step) if step in names else None
    if not isinstance(data, dict):
        return None
    exact = [key for key in (step, *_INNER.get(str(step), ())) if key in data]
    return next(iter(exact or [key for key in data if key.startswith(f"{step}_")]), None)
