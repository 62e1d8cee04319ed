"""What a checker must know of a run beside its figures: the values used and the assumptions made."""

from typing import Any

from dynamics.traffic.catalogue import as_vehicle
from spanlife.assessment.results import MovingLoadResults
from spanlife.cases.structure import BeamStructure
from spanlife.moving_load.setup import Setup
from spanlife.moving_load.trips import CRAWL_KMH
from spanlife.report.numbers import format_number
from spanlife.standards import caveats

_CURVE_STANDARDS = {"ec3": "ec3-curve", "iiw": "iiw-curve"}


def _span(values: list[float], form: str = "g") -> str:
    return " to ".join(dict.fromkeys(format(end, form) for end in (min(values), max(values))))


def _whole(value: float) -> str:
    return format_number(round(value), 12)


def _spread(spread: Any) -> str:
    if spread is None:
        return "point loads"
    lengths = {key.replace("_", " "): size for key, size in vars(spread).items() if isinstance(size, float)}
    sizes = [f"{name} {size * 1e3:g} mm" for name, size in lengths.items()]
    return f"spread by {type(spread).__name__.lower()} ({', '.join(sizes)})"


def inputs(setup: Setup, results: MovingLoadResults | None = None) -> dict[str, str]:
    case, trips, model = setup.case, setup.trips, setup.bridge.model
    speeds = [trip.speed_kmh for trip in (results.passages if results else trips)]
    timed = [speed for speed in speeds if speed != CRAWL_KMH]
    vehicles = {trip.vehicle.name: trip.vehicle for trip in trips}.values()
    size = f"{_whole(model.element_starts[-1])} elements, {_whole(len(model.nodes))} nodes"
    facts = {
        "Model": f"{case.structure.model}: {size}",
        "Model fingerprint": setup.fingerprint[:16],
        "Vehicles": "; ".join(
            f"{v.name} ({len(v)} axles, {_whole(v.total_load / 1e3)} kN)" for v in vehicles
        ),
        "Passages": f"{len(speeds)}, " + (f"at {_span(timed)} km/h" if timed else "at a crawl"),
    }
    if isinstance(beam := case.structure, BeamStructure):
        facts["Beam"] = (
            f"spans of {', '.join(f'{span:g}' for span in beam.spans_m)} m, "
            f"EI {_whole(beam.bending_stiffness_knm2)} kN m², {_whole(beam.mass_kg_per_m)} kg/m"
        )
    if results is not None and results.mass_kg is not None:
        facts["Mass"] = f"{format_number(results.mass_kg / 1e3)} t"
    for name, lane in setup.bridge.lanes.items():
        facts[f"Lane {name}"] = f"{lane.length:.4g} m long, gauge {lane.gauge:g} m, {_spread(lane.spread)}"
    if factors := [trip.factor for trip in trips if trip.slow or trip.factor != 1]:
        facts["Dynamic factor"] = _span(factors, ".3f")
    if case.dynamics is not None and case.is_dynamic:
        table, after = case.dynamics, case.dynamics.free_vibration_s
        facts["Damping"] = table.describe_damping(case.spans)
        facts["Integration"] = (
            f"{table.method}, {'with' if table.static_correction else 'no'} static correction"
        )
        facts["Free vibration"] = "until it has fallen to a quarter" if after is None else f"{after:g} s"
        if results is not None:
            facts["Modes"] = f"{len(results.frequencies_hz)}, up to {results.frequencies_hz[-1]:.4g} Hz"
            if not any(trip.slow for trip in trips):
                facts["Time step"] = _span([1e3 * each.time[1] for each in results.passages], ".3g") + " ms"
    if setup.sites:
        assessment = case.assessment
        facts["Counting"] = (
            f"rainflow, residue '{assessment.residue}', ranges from {assessment.least_range_mpa:g} MPa"
        )
    if any(site.weld for site in setup.sites.values()):
        facts["Thickness correction"] = (
            "applied over 25 mm" if case.assessment.thickness_correction else "not applied"
        )
    return facts


def assumptions(setup: Setup, results: MovingLoadResults) -> list[str]:
    case, notes = setup.case, ["The structure is linear and elastic, and a year has 365 days."]
    if any(site.weld for site in setup.sites.values()):
        notes.append(
            "Each passage is counted at the point of the weld toe that it stresses most, on the principal stress "
            "within 60° of the toe's normal. A hot-spot stress does not assess the weld's root."
        )
    if setup.sites and len(results.frequencies_hz):
        checked = any("higher_modes" in detail.checks for detail in results.details.values())
        notes.append(
            f"Modes above {results.frequencies_hz[-1]:.3g} Hz add at most their static part. What their "
            "vibration would add is left out of the ranges and lives"
            + ("; it is estimated for the leading details." if checked else ", and is not estimated.")
        )
    if any(site.method == "notch" for site in setup.sites.values()):
        notes.append(
            "A notch stress covers the toes and the roots that are rounded, and is not held to IIW's least value of "
            "1.6 times the hot-spot stress: list the detail a second time, with a hot-spot method."
        )
    if case.reliability and len(case.period) > 1:
        notes.append(
            "For the reliability, the periods are weighed against each other by Σ n Δσ³, with no cut-off."
        )
    if any(site.nominal for site in setup.sites.values()):
        notes.append("A nominal stress gets no thickness correction; its category must allow for the plate.")
    if any(site.nominal and not site.table.nominal for site in setup.sites.values()):
        notes.append(
            "A stiffener's head is checked at its toe. If its fillets leave an unfused root, that root is weaker: "
            "list the head as a detail with the root's category_mpa."
        )
    if case.assessment.daily and setup.sites:
        notes.append(
            "A life at so many passages a day takes every one of them to be the most damaging passage."
        )
    if case.has_mix and setup.sites:
        notes.append(
            "In the mix, cycles that span passages are counted in an unfavourable order of vehicles. Vehicles "
            "meet on the bridge only where the case gives them companions."
        )
    return notes + caveats(standards_used(setup))


def standards_used(setup: Setup) -> list[str]:
    """The keys in ``spanlife.standards`` of the values that the results rest on."""
    case, keys = setup.case, list[str]()
    for trip in setup.trips:
        for vehicle in (trip.vehicle, *(as_vehicle(other.vehicle) for other in trip.others)):
            keys += vehicle.standards
    for name in setup.used_lanes:
        keys += getattr(setup.bridge.lanes[name].spread, "standards", ())
    for entry in case.traffic:
        keys += entry.ride_standards + getattr(entry.dynamic_factor, "standards", [])
        if entry.mix:
            keys.append("road-mixes" if entry.mix.startswith("FLM4") else "rail-mixes")
    if case.dynamics is not None and case.is_dynamic:
        keys += case.dynamics.damping_standards
    for site in setup.sites.values():
        keys += [_CURVE_STANDARDS.get(curve.family, curve.family) for curve in case.curve]
        if site.method == "notch":
            keys.append("notch")
        elif site.weld:
            keys += ["hot-spot", *["thickness"] * case.assessment.thickness_correction]
        elif not site.table.nominal:
            keys.append("nominal")
        keys += ["nominal", "ec3-shear"] if site.shear_curves else []
        if (crack := site.table.crack) is not None:
            keys += ["crack-intensity", "crack-bending", "crack-growth"]
            keys += ["crack-growth-mean"] * (crack.depth_mm is None or crack.law == "bs7910-mean")
        keys += ["weld-scatter", "weld-scatter-traffic"] if case.reliability else []
    return list(dict.fromkeys(keys))
