"""The values that an assessment used, in words for a checker."""

from typing import Any

from dynamics import KMH, Track
from spanlife.assessment.results import MovingLoadResults
from spanlife.assessment.setup import Setup
from spanlife.assessment.wander import own_lane
from spanlife.report.numbers import format_number

_MOST_NAMES = 4


def _span(values: list[float], form: str = "g") -> str:
    return " to ".join(dict.fromkeys(format(end, form) for end in (min(values), max(values))))


def _whole(value: float) -> str:
    return format_number(round(value), 12)


def _spread(spread: Any) -> str:
    if spread is None:
        return "point loads"
    if isinstance(spread, Track):
        sleepers = f"sleepers of {spread.sleeper_length:g} by {spread.sleeper_width:g} m"
        bed = f"{sleepers} on {1e3 * spread.depth:g} mm of ballast" if spread.depth else "the deck"
        seats = f"seats of {spread.seat_stiffness / 1e6:g} kN/mm, {1e3 * spread.sleeper_spacing:g} mm apart"
        return f"spread by rails of {1e8 * spread.rail_inertia:.0f} cm⁴ on {seats}, on {bed}"
    lengths = {key.replace("_", " "): size for key, size in vars(spread).items() if isinstance(size, float)}
    sizes = [f"{name} {size * 1e3:g} mm" for name, size in lengths.items()]
    return f"spread by {type(spread).__name__.lower()} ({', '.join(sizes)})"


def _categories(setup: Setup) -> str:
    groups: dict[str, list[str]] = {}
    for name, weld in setup.welds.items():
        category = "each curve's own" if weld.category is None else f"{weld.category:g}"
        groups.setdefault(f"{category} ({weld.reason})" if weld.reason else category, []).append(name)
    return "; ".join(
        f"{category} for {', '.join(names[:_MOST_NAMES])}"
        + f" and {len(names) - _MOST_NAMES} more" * (len(names) > _MOST_NAMES)
        for category, names in groups.items()
    )


def inputs(setup: Setup, results: MovingLoadResults | None = None) -> dict[str, str]:
    request, trips, bridge = setup.request, setup.trips, setup.bridge
    timed = [trip.speed / KMH for trip in trips if trip.speed]
    vehicles = {trip.vehicle.name: trip.vehicle for trip in trips if trip.record is None}.values()
    records = dict.fromkeys(trip.record.traffic for trip in trips if trip.record is not None)
    size = f"{_whole(bridge.model.element_starts[-1])} elements, {_whole(len(bridge.model.nodes))} nodes"
    facts = {
        "Model": f"{bridge.description}: {size}" if bridge.description else size,
        "Model fingerprint": setup.fingerprint[:16],
        "Vehicles": "; ".join(
            [f"{v.name} ({len(v)} axles, {_whole(v.total_load / 1e3)} kN)" for v in vehicles]
            + [f"{each.name} ({_whole(len(each))} measured vehicles)" for each in records]
        ),
        "Passages": f"{len(results.passages if results else trips)}, "
        + (f"at {_span(timed)} km/h" if timed else "at a crawl"),
    }
    if results is not None and results.mass_kg is not None:
        facts["Mass"] = f"{format_number(results.mass_kg / 1e3)} t"
    for name, lane in bridge.lanes.items():
        if own_lane(bridge.lanes, name) != name:
            continue
        facts[f"Lane {name}"] = f"{lane.length:.4g} m long, gauge {lane.gauge:g} m, {_spread(lane.spread)}"
    if factors := [trip.factor for trip in trips if trip.slow or trip.factor != 1]:
        facts["Dynamic factor"] = _span(factors, ".3f")
    if (dynamics := request.vibration) is not None:
        after, correction = dynamics.free_vibration, "with" if dynamics.static_correction else "no"
        facts["Damping"] = dynamics.describe_damping(bridge.spans)
        facts["Integration"] = dynamics.method + f", {correction} static correction" * (not request.is_direct)
        facts["Free vibration"] = "until it has fallen to a quarter" if after is None else f"{after:g} s"
        if results is not None:
            facts["Modes"] = f"{len(results.frequencies_hz)}, up to {results.frequencies_hz[-1]:.4g} Hz"
            if not any(trip.slow for trip in trips):
                facts["Time step"] = _span([1e3 * each.time[1] for each in results.passages], ".3g") + " ms"
    if setup.found:
        facts["Weld lines"] = f"{len(setup.found.lines):,}, with {len(setup.found.search.edits):,} edited"
    if setup.welds:
        facts["Categories"] = _categories(setup)
    if setup.welds or setup.found:
        if request.is_counted:
            drawn = f"{request.scatter}; {request.scatter.samples} bridges drawn"
            facts["Scatter"] = drawn if request.scatter.samples else "none, so the lives have no band"
        facts["Counting"] = (
            f"rainflow, residue '{request.residue}', ranges from {request.least_range / 1e6:g} MPa"
        )
        applied = "applied to hot-spot stress over 25 mm"
        facts["Thickness correction"] = applied if request.thickness_correction else "not applied"
    return facts
