"""The order of an assessment: probes, response, histories, lives, and the checks of the worst."""

import warnings
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from dynamics import KMH
from spanlife.assessment.arguments import at
from spanlife.assessment.assumptions import assumptions
from spanlife.assessment.cracks import crack_site
from spanlife.assessment.evidence.gathering import with_evidence
from spanlife.assessment.evidence.judged import judged_rows
from spanlife.assessment.findings import CRAWL_KMH, DetailResult, PassageResult, PointHistory
from spanlife.assessment.higher_modes import check_higher_modes
from spanlife.assessment.judging.details import judged_details
from spanlife.assessment.judging.model_loading import ModelLoading
from spanlife.assessment.judging.rows import judged_places, with_judgements
from spanlife.assessment.lives import WeldTraffic
from spanlife.assessment.measured_counts import count_records, warn_of_close_estimates
from spanlife.assessment.passages import ACCELERATIONS, DEFLECTIONS, Histories
from spanlife.assessment.planning import PlannedTrip, mix_by_period
from spanlife.assessment.plausibility import warn_of_unlikely_ranges, without_unit_warnings
from spanlife.assessment.promoting import promoted, with_details
from spanlife.assessment.ranking.rank import rank
from spanlife.assessment.ranking.screening import Entry
from spanlife.assessment.response import Response
from spanlife.assessment.results import MovingLoadResults, drawn_shapes
from spanlife.assessment.setup import Setup
from spanlife.assessment.solids import CheckRequest, SolidCheck
from spanlife.assessment.steps import Resources
from spanlife.assessment.submodels import Submodels
from spanlife.assessment.traffic_loading import TrafficLoading
from spanlife.assessment.unread import probes_around, warn_of_unread_stress
from spanlife.errors import ArgumentError, CaseWarning
from submodel import WeldProbe


def solve(setup: Setup, resources: Resources) -> MovingLoadResults:
    with closing(Submodels(setup, resources)) as submodels, without_unit_warnings():
        results = _solve(setup, resources, submodels)
    warn_of_unlikely_ranges(setup.welds.values(), results.passages)
    return replace(results, assumptions=assumptions(setup, results))


def _solve(setup: Setup, resources: Resources, submodels: Submodels) -> MovingLoadResults:
    request, model = setup.request, setup.bridge.model
    submodels.place()
    response = Response(setup, resources)
    probes = {name: _corrected_once(setup, name, probe) for name, probe in submodels.probes().items()}
    if response.modes and request.vibration and request.vibration.is_completed and (probes or setup.found):
        response.complete(*judged_rows(setup, probes, response.modes))
    response.reduce(probes | probes_around(setup.welds.values()))
    trips = response.checked_trips()
    periods, welds, ranking, checks = mix_by_period(trips, request.periods), setup.welds, None, {}
    entries: list[Entry] = []
    if setup.found is not None:
        loading = TrafficLoading(request, response, trips, periods)
        if request.leading_model is not None and request.basis is not None:
            loading = ModelLoading(setup, response, trips, request.leading_model, request.basis.life)
        screened = rank(setup.found, loading, resources, request.extrapolation, setup.own_names)
        screened = judged_places(setup, response, screened)
        entries = screened.entries
        names = [
            *setup.own_names,
            *(request.sheet.chosen([each.name for each in entries]) if request.sheet else ()),
        ]
        head, ranking = promoted(setup.found, screened, names, trips), screened.ranking
        checks = {entry.name: entry.check for entry in screened.entries if entry.check}
        probes |= {name: weld.source for name, weld in head.items() if isinstance(weld.source, WeldProbe)}
        welds = welds | head
        response.reduce(probes | probes_around(setup.welds.values()))
    measured, peaks = count_records(response.reduced, trips, welds, probes, resources)
    trips = [*trips, *peaks]
    found = response.histories(trips, probes, frozenset(name for name in welds if welds[name].shear_category))

    traffic = {}
    for name, weld in welds.items():
        traffic[name] = WeldTraffic(request, weld, probes[name], trips, found, periods, measured[name])
        with at(*weld.path):
            traffic[name].lives  # noqa: B018  Bars that yield are refused here, by their name.
    ranked = dict(sorted(traffic.items(), key=lambda item: item[1].rank))
    warn_of_close_estimates(ranking, measured)
    warn_of_unread_stress(response, traffic.values())
    checks |= _check_solids(submodels, response, ranked, request.drawn_welds)
    for name in traffic.keys() & checks.keys():
        traffic[name] = traffic[name].with_bending(checks[name].bending_share)
    ranked = dict(sorted(traffic.items(), key=lambda item: item[1].rank))
    judgements = judged_details(setup, response, ranked, entries)
    ranked = {name: ranked[name] for name in judgements}
    passages = [
        _passage(setup, trip, found[number], {name: each.histories[number] for name, each in traffic.items()})
        for number, trip in enumerate(trips)
    ]
    higher = check_higher_modes(setup, resources, response, ranked)
    details = {
        name: replace(
            _detail(each, submodels, checks.get(name), higher.get(name)), judgement=judgements[name]
        )
        for name, each in ranked.items()
    }
    details = with_evidence(setup, resources, response, ranked, details)

    shown = next(iter(details.values())).worst if details else _deepest(passages)
    motion = response.motion(shown, trips[shown], request.frames) if request.frames else None
    response.system.release()
    modes = response.modes
    return MovingLoadResults(
        title=request.title,
        model=model,
        frequencies_hz=np.zeros(0) if modes is None else modes.frequencies_hz,
        shapes=np.zeros((model.n_dofs, 0)) if modes is None else drawn_shapes(modes, request.drawn_modes),
        lanes=setup.wheel_lines,
        points={name: np.asarray(point) for name, point in setup.bridge.points.items()},
        passages=passages,
        details=details,
        up=setup.up,
        acceleration_limit=request.acceleration_limit,
        motion=motion,
        mass_kg=response.mass,
        modes_stamp=response.modes_stamp,
        ranking=ranking and with_judgements(with_details(ranking, ranked), judgements),
    )


def _corrected_once(setup: Setup, name: str, probe: WeldProbe) -> WeldProbe:
    """The probe with the thickness factors that the assessment is to apply."""
    if not setup.request.thickness_correction:
        return replace(probe, thickness_factors=np.ones(len(probe.points)))
    factor = probe.thickness_factors.min()
    for key, curve in setup.welds[name].normal_curves.items():
        if factor < 1 and curve.scale < min(factor + 0.005, 1):
            raise ArgumentError(
                f"'{key}' is already scaled by {curve.scale:.3f}, which may hold the thickness factor {factor:.3f} of "
                f"'{name}'. So that it is not applied twice, give the plain curve, or thickness_correction=False",
                "curves",
            )
    return probe


def _passage(setup: Setup, trip: PlannedTrip, found: Histories, details: dict[str, Any]) -> PassageResult:
    points = {
        name: PointHistory(found[DEFLECTIONS][row], None if trip.slow else found[ACCELERATIONS][row])
        for row, name in enumerate(setup.points)
    }
    speed_kmh = CRAWL_KMH if trip.speed is None else round(trip.speed / KMH, 9)
    return PassageResult(
        trip.name, speed_kmh, trip.lane, found.rows[0], points, details, trip.reverse, trip.entry + 1
    )


def _deepest(passages: list[PassageResult]) -> int:
    return int(np.argmax([max(point.max_deflection for point in each.points.values()) for each in passages]))


def _check_solids(
    submodels: Submodels, response: Response, ranked: dict[str, WeldTraffic], drawn: int
) -> dict[str, SolidCheck]:
    """Load each solid with the greatest range of its worst passage. The first so many keep their field."""
    requests, loadings, ranges = {}, {}, {}
    for number, name in enumerate(name for name in ranked if name in submodels.keys):
        each = ranked[name]
        trip, stress, time = (
            each.worst_trip,
            each.histories[each.worst].stress,
            each.found[each.worst].rows[0],
        )
        high, low = int(stress.argmax()), int(stress.argmin())
        caption = (
            f"The greatest range under {trip}: the state at {time[high]:.3f} s less that at {time[low]:.3f} s"
        )
        bending = each.weld.crack is not None or each.needs_split
        requests[name] = CheckRequest(caption, number < drawn, each.weld.refine, bending)
        loadings[name], ranges[name] = response.trip_key("loading", [trip], high, low), (trip, high, low)
    return submodels.check(
        requests, loadings, lambda names: response.changes([ranges[name] for name in names])
    )


def _detail(
    traffic: WeldTraffic, submodels: Submodels, check: SolidCheck | None, higher_modes: dict[str, Any] | None
) -> DetailResult:
    weld, request = traffic.weld, traffic.request
    crack, reliability = {}, {}
    if weld.crack is not None and check is not None:
        with at(*weld.path, "crack"):
            thickness = float(traffic.probe.thicknesses[traffic.worst_point])
            site = crack_site(weld.crack, submodels.shape(weld.name), thickness, check.bending_share or 0.0)
            crack = traffic.crack(weld.crack, site)
    if request.reliability is not None and traffic.feels_shear:
        message = f"'{weld.name}' gets no reliability: that is found under normal stress alone, and shear matters here"
        warnings.warn(message, CaseWarning, stacklevel=2)
    elif request.reliability is not None:
        with at("reliability"):
            reliability = traffic.reliability(request.reliability)
    return DetailResult(
        position=weld.position,
        description=weld.description,
        curves={key: traffic.curve(key) for key in weld.normal_curves},
        worst=traffic.worst,
        lives=traffic.lives,
        submodel=check.field if check else None,
        checks=(check.checks if check else {}) | ({"higher_modes": higher_modes} if higher_modes else {}),
        crack=crack,
        reliability=reliability,
        probe=traffic.probe.probe[weld.reported_rows],
        mix_cycles=traffic.heaviest_year,
    )
