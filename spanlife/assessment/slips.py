"""Likely slips in the traffic, the categories and the model, which show before anything is solved."""

import warnings
from collections.abc import Mapping

import numpy as np

from dynamics import KMH, Tyres, Vehicle
from fatigue.codes.catalogue import WELD_FAMILIES, category_of
from fem.errors import format_point
from models import NominalWeld
from models.supports import distances_along, support_distances, support_points, support_rows
from spanlife.assessment.idle import warn_of_idle_arguments
from spanlife.assessment.likely import doubt_category, doubt_loads
from spanlife.assessment.nominal_checks import warn
from spanlife.assessment.prepared import Prepared
from spanlife.assessment.traffic import Crossings
from spanlife.assessment.wander import own_lane
from spanlife.assessment.weld import LocatedWeld, Solid
from spanlife.errors import ArgumentWarning

FASTEST_LORRY, FASTEST_TRAIN = 150 * KMH, 500 * KMH  # Studies of resonance go well past any line speed.
MOST_LORRY_AXLES = 12
BESIDE_A_WHEEL = 0.4  # m, the side of a tyre's patch.
_CONCRETE, _STEEL = (15e9, 60e9), 150e9
LEAST_SHARE, LEAST_FACTOR, MOST_A_DAY = 0.002, 0.25, 86_400


def warn_of_slips(setup: Prepared) -> None:
    for index, entry in enumerate(setup.request.crossings):
        _doubt_loads_and_speeds(entry, index)
    _doubt_numbers(setup)
    _doubt_categories(setup)
    _doubt_lanes(setup)
    _doubt_slab(setup)
    _doubt_load_models(setup)
    _doubt_spans(setup)
    _doubt_corrections(setup)
    for weld in setup.welds.values():
        if weld.path and weld.surroundings is not None:
            warn(weld.surroundings.slips, *weld.path)
    warn_of_idle_arguments(setup)


def _warn(cause: str, *path: str | int) -> None:
    warnings.warn(ArgumentWarning(cause, *path), stacklevel=3)


def _doubt_numbers(setup: Prepared) -> None:
    """Per cent for a ratio or the other way round, a factor's lost digit, and a year for a day."""
    request = setup.request
    for name in ("speed", "steel_stiffness", "other_stiffness", "mass"):
        if 0 < (share := getattr(request.scatter, name)) < LEAST_SHARE:
            _warn(f"this is only {100 * share:g} %; check its unit", "scatter", name)
    for index, period in enumerate(request.periods):
        if 0 < period.growth < LEAST_SHARE / 4:
            _warn(
                f"this is only {100 * period.growth:g} % a year; check its unit", "periods", index, "growth"
            )
    for index, entry in enumerate(request.crossings):
        if entry.load_factor < LEAST_FACTOR:
            _warn(f"this leaves only {entry.load_factor:.0%} of the loads", "traffic", index, "load_factor")
        counts = entry.per_day.values() if isinstance(entry.per_day, Mapping) else [entry.per_day or 0]
        if max(counts, default=0) > MOST_A_DAY:
            _warn(
                "that is more than one a second on one lane; is it a year's number?",
                "traffic",
                index,
                "per_day",
            )
    for weld in setup.welds.values():
        if weld.path and isinstance(weld.place, NominalWeld) and weld.place.factor < LEAST_FACTOR:
            _warn(f"its factor leaves only {weld.place.factor:.0%} of the stress", *weld.path)


def _top_speed(vehicle: Vehicle) -> float:
    if vehicle.speed is not None:
        return max(2 * vehicle.speed, FASTEST_LORRY) if vehicle.speed < FASTEST_TRAIN / 2 else FASTEST_TRAIN
    return FASTEST_LORRY if vehicle.wheels else FASTEST_TRAIN


def _doubt_loads_and_speeds(entry: Crossings, index: int) -> None:
    vehicles = list(entry.members())
    doubt_loads(vehicles, "traffic", index, "vehicles")
    for name in ("speeds", "max_speed"):
        if getattr(entry, name) is None or not vehicles:
            continue
        given = np.ravel(getattr(entry, name))
        fastest, slowest = float(given.max()), min(vehicles, key=_top_speed)
        # A speed in km/h times KMH is no integer, and a sweep of them does not go in tens.
        typed = given.dtype.kind in "iu" or (len(given) > 2 and not (given % 10).any())
        speed = f"{fastest:.4g} m/s is {fastest / KMH:.4g} km/h"
        if typed and fastest >= 60:
            _warn(f"{speed}; if km/h was meant, multiply by KMH", "traffic", index, name)
        elif name == "speeds" and fastest > _top_speed(slowest):
            _warn(f"{speed}, far more than {slowest.name} runs at; check the unit", "traffic", index, name)


def _doubt_categories(setup: Prepared) -> None:
    request = setup.request
    listed = [weld for weld in setup.welds.values() if weld.path]

    notched = {weld.name for weld in listed if "notch" in weld.standards}
    for weld in listed:
        if any(curve.family in WELD_FAMILIES for curve in weld.normal_curves.values()):
            for name in ("category", "shear_category"):
                if (category := getattr(weld, name)) is not None:
                    doubt_category(category, *weld.path, name, notch=weld.name in notched)
    for index, (name, curve) in enumerate(request.named_curves.items()):
        takers = [weld for weld in listed if weld.category is None and name in weld.normal_curves]
        if curve.family not in WELD_FAMILIES:
            continue
        if takers and not curve.letter:
            doubt_category(category_of(curve), "curves", index)
        if setup.found is not None or any(_is_hot_spot(weld) for weld in takers):
            for weld in (weld for weld in takers if not _is_hot_spot(weld) and category_of(curve) > 80):
                _warn(
                    f"this nominal stress takes the category {category_of(curve):g} of the curve '{name}', which "
                    "also serves hot-spot stress; a nominal category is mostly lower, so give its own `category`",
                    *weld.path,
                )


def _is_hot_spot(weld: LocatedWeld) -> bool:
    return isinstance(weld.source, Solid) or weld.source.method != "nominal"


def _distance(point: np.ndarray, lines: list[np.ndarray]) -> float:
    starts, legs = (
        np.vstack([line[:-1] for line in lines]),
        np.vstack([np.diff(line, axis=0) for line in lines]),
    )
    shares = (((point - starts) * legs).sum(axis=1) / (legs**2).sum(axis=1)).clip(0, 1)
    return float(np.linalg.norm(starts + shares[:, None] * legs - point, axis=1).min())


def _doubt_lanes(setup: Prepared) -> None:
    """A sweep on one named track of two is usual, unless a detail lies under the other."""
    request, used = setup.request, setup.used_lanes
    lines = {name: lane.wheel_lines() for name, lane in setup.bridge.lanes.items()}
    listed = [weld for weld in setup.welds.values() if weld.path]
    distances = [{name: _distance(weld.position, own) for name, own in lines.items()} for weld in listed]
    own = {name: own_lane(setup.bridge.lanes, name) for name in lines}
    counted = {own[lane] for trip in setup.trips if any(trip.yearly) for lane in trip.lanes}
    busy = {own[name] for name in used}
    by_default = any(entry.lane is None for entry in request.crossings)
    for name in dict.fromkeys(own.values()):
        nearest = any(each[name] < 0.99 * min(each[other] for other in used) for each in distances)
        if name not in busy and (request.has_mix or by_default or nearest):
            _warn("no traffic runs on this lane; traffic that names no `lane` takes the first", "lanes", name)
        elif name in busy and name not in counted and counted:
            _warn("none of the traffic that is counted runs on this lane", "lanes", name)
    plated = any(block.element.shape.dimension > 1 for block in setup.bridge.model.blocks)
    for weld, each in zip(listed, distances, strict=True):
        on_beam = weld.surroundings is not None and weld.surroundings.on_beam
        is_local = isinstance(weld.source, Solid) or (weld.surroundings is not None and not on_beam)
        for name in used if plated and is_local else ():
            if setup.bridge.lanes[name].spread is None and each[name] < BESIDE_A_WHEEL:
                _warn(
                    f"the wheels of lane '{name}' pass {1e3 * each[name]:.0f} mm from it as point loads, under which "
                    "a plate's stress grows with every finer mesh; give the lane a `spread`",
                    *weld.path,
                )


def _doubt_load_models(setup: Prepared) -> None:
    for model in setup.request.models:
        for name in model.lanes_on(setup.bridge):
            spread = setup.bridge.lanes[name].spread
            if spread is not None and isinstance(spread, Tyres) != model.is_for_roads:
                kinds = ("a railway", "a road")[:: 1 if model.is_for_roads else -1]
                _warn(
                    f"the lane '{name}' is {kinds[0]}, and this is for {kinds[1]}", "load_models", model.key
                )
                break


def _doubt_spans(setup: Prepared) -> None:
    """A load model takes its critical lengths from `spans`."""
    bridge, lane = setup.bridge, setup.bridge.track
    if not setup.request.models or not bridge.spans:
        return
    points = support_points(bridge.model, lane)
    along = distances_along(lane, points)
    if not len(along) or not np.ptp(along):
        return
    width = np.linalg.norm(points - [lane.point_at(np.clip(each, 0, lane.length)) for each in along], axis=1)
    gaps = np.abs(along[:, None] - support_distances(bridge, lane))
    allowed = min(width.max(), 0.3 * min(bridge.spans)) + 0.1 * min(bridge.spans)  # For skew rows.
    if gaps.min(axis=1).max() > allowed:
        rows = ", ".join(f"{each:.3g}" for each in distances_along(lane, support_rows(bridge.model, lane)))
        _warn(
            f"these do not fit the supports, at {rows} m along the lane; the critical lengths follow from them",
            "bridge",
            "spans",
        )


def _doubt_corrections(setup: Prepared) -> None:
    request = setup.request
    if request.expansion_joints is not None:
        is_rail = any(
            len(each.loads) > MOST_LORRY_AXLES
            for trip in setup.trips
            if trip.record is None
            for each in trip.vehicles
        )
        if is_rail or any(model.key == "aashto" or not model.is_for_roads for model in request.models):
            _warn(
                "this raises the loads by up to 1.3, a rule of EN 1991-2 for lorries; trains and AASHTO's truck "
                "have factors of their own",
                "expansion_joints",
            )
    if request.present_year is None:
        return
    treated = {weld.path for weld in setup.welds.values() if weld.path and weld.conditions.improvement}
    if setup.found and any(each.improvement for each in setup.found.conditions.values()):
        treated.add(("all_welds", "edits"))
    for path in sorted(treated, key=str):
        _warn(
            f"its improvement counts from {request.periods[0].start:g}, on past traffic too. For a treatment made "
            "later, leave it out, and read in the verdict by which year one is in time",
            *path,
        )


def _doubt_slab(setup: Prepared) -> None:
    """Concrete that acts with steel over an inner support, at its full stiffness."""
    model, lane = setup.bridge.model, setup.bridge.track
    plates = [block for block in model.blocks if block.element.shape.dimension > 1 and len(block.cells)]
    slabs = [block for block in plates if _CONCRETE[0] < block.section.material.young < _CONCRETE[1]]
    is_composite = slabs and any(block.section.material.young > _STEEL for block in model.blocks)
    slab = getattr(setup.bridge.template, "slab", None)
    if (
        not is_composite
        or not (setup.welds or setup.found)
        or getattr(slab, "cracked_length", None) is not None
    ):
        return
    soft = [block for block in plates if block.section.material.young <= _CONCRETE[0]]
    centres = [model.nodes[block.cells].mean(axis=1) for block in slabs + soft]
    for support in support_rows(model, lane)[1:-1]:
        gaps = [np.linalg.norm(np.cross(each - support, lane.down), axis=1).min() for each in centres]
        if np.argmin(gaps) < len(slabs):
            advice = (
                "soften it there"
                if slab is None
                else "give its `cracked_length` and `reinforcement`, or a length of 0 if it is prestressed"
            )
            _warn(
                f"the slab is uncracked over the support at {format_point(support.round(2) + 0.0)}, where hogging "
                "cracks it, so the steel's stress near the slab is far too low. EN 1994-2 takes 15 % of each span "
                f"as cracked: {advice}",
                "bridge",
                "slab",
            )
            return
