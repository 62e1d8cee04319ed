"""Arguments that change nothing in the run that they are given to.

The release ran such cases to the right answer, so they get a warning and not an error.
"""

import math
import warnings
from collections.abc import Iterator

from dynamics import CodeFactor, Tyres
from spanlife.assessment.prepared import Prepared
from spanlife.assessment.weld import Solid
from spanlife.errors import ArgumentWarning

Idle = Iterator[tuple[str, tuple[str | int, ...]]]  # Why, and the path of the argument.


def warn_of_idle_arguments(setup: Prepared) -> None:
    for why, path in (*_of_traffic(setup), *_of_welds(setup), *_of_solids(setup)):
        warnings.warn(ArgumentWarning(f"this changes nothing, as {why}", *path), stacklevel=2)


def _of_traffic(setup: Prepared) -> Idle:
    request = setup.request
    if request.dynamics is not None and not request.is_dynamic:
        yield "all the traffic is slow", ("dynamics",)
    if not request.is_dynamic and request.drawn_modes not in (0, 12):
        yield "all the traffic is slow", ("drawn_modes",)
    if (dynamics := request.vibration) is not None:
        swept = any(len(entry.listed_speeds) > 1 and not entry.slow for entry in request.crossings)
        if dynamics.resonances == "add" and not swept:
            yield "no traffic has several speeds", ("dynamics", "resonances")
        if request.is_direct and not dynamics.static_correction:
            yield "direct integration leaves out no modes", ("dynamics", "static_correction")
    if request.acceleration_limit and not setup.bridge.points:
        yield "there is no point at which to check it", ("acceleration_limit",)
    for index, entry in enumerate(request.crossings):
        own = [vehicle.speed or 0.0 for vehicle in entry.members()]
        if entry.max_speed is not None and entry.max_speed > max(own, default=math.inf):
            yield "every vehicle's own speed is lower", ("traffic", index, "max_speed")
        timed = isinstance(entry.dynamic_factor, CodeFactor) or entry.companions
        if entry.slow and len(entry.listed_speeds) > 1 and not timed:
            yield "a slow passage is the same at every speed", ("traffic", index, "speeds")
    for index, period in enumerate(request.periods):
        if math.isfinite(period.saturation) and period.growth <= 0:
            yield "the traffic does not grow", ("periods", index, "saturation")
    for name in setup.used_lanes:
        spread = setup.bridge.lanes[name].spread
        named = all(each.wheels for trip in setup.trips if name in trip.lanes for each in trip.vehicles)
        for size in ("width", "length") if isinstance(spread, Tyres) and named else ():
            if getattr(spread, size) != getattr(Tyres(), size):
                yield "every axle names its wheel type", ("lanes", name, "spread", size)


def _of_welds(setup: Prepared) -> Idle:
    request = setup.request
    if not setup.welds and setup.found is None:
        given = {
            "curves": bool(request.named_curves),
            "passages_per_day": bool(request.daily),
            "periods": bool(request.periods),
            "reliability": request.reliability is not None,
            "residue": request.residue != "half",
            "least_range": bool(request.least_range),
        }
        yield from (("there is no detail to assess", (name,)) for name, is_given in given.items() if is_given)
        return
    used = {name for weld in setup.welds.values() for name in (*weld.normal_curves, *(weld.curves or ()))}
    used |= set(setup.found.curves if setup.found else ())
    for index, name in enumerate(request.named_curves):
        if name not in used:
            yield "no detail takes this curve", ("curves", index)
    asked = request.reliability.curve if request.reliability else None
    for weld in (weld for weld in setup.welds.values() if weld.path):
        if asked is not None and asked not in weld.normal_curves:
            yield f"'{weld.name}' has not this curve, and takes its first", ("reliability", "curve")
        if weld.category is not None and weld.reason == "as given" and not weld.normal_curves:
            yield "there is no `curve`", (*weld.path, "category")
        if weld.tolerance is not None and weld.surroundings is None and not isinstance(weld.source, Solid):
            yield "this place is not searched for", (*weld.path, "tolerance")


def _of_solids(setup: Prepared) -> Idle:
    request = setup.request
    solids = [weld for weld in setup.welds.values() if isinstance(weld.source, Solid)]
    built = setup.found is not None and setup.found.search.solids > 0
    if request.extrapolation != "quadratic" and not built and all(weld.extrapolation for weld in solids):
        yield "no solid takes it", ("extrapolation",)
    if request.coupled and all(weld.coupled is not None for weld in solids):
        yield "no listed solid takes it", ("coupled",)
    hot_spots = any("hot-spot" in weld.standards for weld in setup.welds.values())
    if not request.thickness_correction and not hot_spots and setup.found is None:
        yield "only a hot-spot stress is corrected", ("thickness_correction",)
