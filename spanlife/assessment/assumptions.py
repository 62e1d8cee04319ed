"""What a checker must know of a run beside its figures: the assumptions made and the standards' values used."""

from spanlife.assessment import reliability
from spanlife.assessment.planning import traffic_standards
from spanlife.assessment.ranking.rank import ranking_assumptions, ranking_standards
from spanlife.assessment.results import MovingLoadResults
from spanlife.assessment.setup import Setup
from spanlife.assessment.wander import own_lane
from spanlife.standards import caveats


def assumptions(setup: Setup, results: MovingLoadResults) -> list[str]:
    request = setup.request
    notes = [*request.assumptions, *setup.bridge.assumptions]
    notes.append("The structure is linear and elastic, and a year has 365 days.")
    notes += [note for weld in setup.welds.values() for note in weld.assumptions]
    if setup.found and results.ranking:
        notes += ranking_assumptions(setup.found, results.ranking)
        notes += [
            "The found welds are screened by the modes, and only the details are integrated."
        ] * request.is_direct
    notes += [note for model in request.models for note in model.assumptions]
    if request.is_direct:
        notes.append(
            "Stresses and deflections come from direct integration of the whole model. Accelerations and the "
            f"animation are those of the modes up to {results.frequencies_hz[-1]:.3g} Hz."
        )
    elif results.details and request.vibration and request.vibration.is_completed:
        notes.append(
            "Stresses take residual shapes above the modes, as far as they matter. Accelerations and the animation "
            f"are those of the modes up to {results.frequencies_hz[-1]:.3g} Hz."
        )
    elif results.details and request.is_dynamic:
        checked = any("higher_modes" in detail.checks for detail in results.details.values())
        notes.append(
            f"Modes above {results.frequencies_hz[-1]:.3g} Hz add at most their static part. What their "
            "vibration would add is left out of the ranges and lives"
            + ("; it is estimated for the leading details." if checked else ", and is not estimated.")
        )
    if request.scatter.samples and any(detail.lives for detail in results.details.values()):
        notes.append(
            f"A life is that of the model's own values. Its band assumes these coefficients of variation: "
            f"{request.scatter}. It leaves out the scatter of the weld's strength and of the loads."
        )
    if request.reliability and len(request.periods) > 1:
        notes.append(
            "For the reliability, the periods are weighed against each other by Σ n Δσ³, with no cut-off."
        )
    if request.daily and results.details:
        notes.append(
            "A life at so many passages a day takes every one of them to be the most damaging passage."
            + " The ranking and the verdict are those of the mix." * request.has_mix
        )
    left_out = list(dict.fromkeys(trip.name for trip in setup.trips if not trip.yearly))
    if request.has_mix and results.details and left_out:
        names = ", ".join(left_out[:4]) + f" and {len(left_out) - 4} more" * (len(left_out) > 4)
        notes.append(f"Traffic without a number is left out of the mix's lives and verdict: {names}.")
    records = list(dict.fromkeys(trip.record for trip in setup.trips if trip.record is not None))
    notes += [note for record in records for note in record.assumptions]
    if records and results.ranking and len(results.ranking.welds) > len(results.details):
        notes.append(
            f"The whole record is counted at the {len(results.details)} places that are shown as details. The lives "
            "of the others are estimates from the sample."
        )
    busy = {own_lane(setup.bridge.lanes, name) for name in setup.used_lanes}
    if idle := [name for name in setup.bridge.lanes if own_lane(setup.bridge.lanes, name) not in busy]:
        notes.append(f"No traffic runs on {', '.join(idle)}.")
    if results.details and any(trip.yearly and trip.record is None for trip in setup.trips):
        notes.append(
            "In the mix, cycles that span passages are counted in an unfavourable order of vehicles. Vehicles "
            "meet on the bridge only where they are given companions."
        )
    return list(dict.fromkeys(notes + caveats(standards_used(setup, results))))


def standards_used(setup: Setup, results: MovingLoadResults) -> list[str]:
    """The keys in ``spanlife.standards`` of the values that the results rest on."""
    request = setup.request
    keys = [key for trip in setup.trips for vehicle in trip.vehicles for key in vehicle.standards]
    for name in setup.used_lanes:
        spread = setup.bridge.lanes[name].spread
        keys += () if spread is None else spread.standards
    keys += [key for entry in request.crossings for key in traffic_standards(entry)]
    keys += [] if request.vibration is None else request.vibration.standards
    keys += [key for weld in setup.welds.values() for key in weld.standards]
    keys += ranking_standards(setup.found) if setup.found else []
    keys += reliability.STANDARDS if request.reliability and (setup.welds or setup.found) else ()
    keys += [key for model in request.models for key in model.standards]
    keys += [
        key for detail in results.details.values() if detail.judgement for key in detail.judgement.standards
    ]
    return list(dict.fromkeys(keys))
