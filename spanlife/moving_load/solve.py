"""The order of a moving-load run."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from spanlife.analyses import Job
from spanlife.assessment.results import (
    DetailLife,
    DetailResult,
    MovingLoadResults,
    PassageResult,
    PointHistory,
)
from spanlife.moving_load.higher_modes import Worst, check_higher_modes
from spanlife.moving_load.lives import DetailTraffic, count_history, traffic_periods
from spanlife.moving_load.passages import ACCELERATIONS, DEFLECTIONS, Histories, detail_key
from spanlife.moving_load.plausibility import warn_of_unlikely_ranges, without_unit_warnings
from spanlife.moving_load.response import Response
from spanlife.moving_load.setup import Setup
from spanlife.moving_load.solids import Proof, Request, Wanted
from spanlife.moving_load.trips import Trip
from spanlife.moving_load.welds import Welds
from spanlife.storage import Store
from submodel.toes.hot_spots import WeldProbe


def solve(setup: Setup, job: Job, store: Store) -> MovingLoadResults:
    traffic_periods(setup, setup.trips)  # Refuses a bad period before the long work.
    with closing(Welds(setup, job, store)) as welds, without_unit_warnings():
        results = _solve(setup, job, store, welds)
    warn_of_unlikely_ranges(setup, results.passages)
    return results


def _solve(setup: Setup, job: Job, store: Store, welds: Welds) -> MovingLoadResults:
    welds.place()
    response = Response(setup, job, store)
    probes = welds.probes()
    if not setup.case.assessment.thickness_correction:
        probes = {name: replace(p, thickness_factors=np.ones(len(p.points))) for name, p in probes.items()}
    response.reduce(probes)
    trips = response.checked_trips()
    found = response.histories(trips, probes)
    passages = [_passage(setup, trip, each, probes) for trip, each in zip(trips, found, strict=True)]

    periods = traffic_periods(setup, trips)
    traffic = {
        name: DetailTraffic(setup, site, trips, [passage.details[name] for passage in passages], periods)
        for name, site in setup.sites.items()
    }
    lives = {name: each.lives() for name, each in traffic.items()}
    ranked = {
        name: traffic[name] for name in sorted(traffic, key=lambda name: _rank(traffic[name], lives[name]))
    }
    proofs = _prove(setup, welds, response, ranked, passages)
    details = {
        name: _detail(each, lives[name], proofs.get(name), probes.get(name)) for name, each in ranked.items()
    }

    worst = {
        name: Worst(trips[each.worst], probes.get(name), found[each.worst].toe_points.get(name, 0))
        for name, each in ranked.items()
    }
    for name, figures in check_higher_modes(setup, job, store, response, worst).items():
        details[name] = replace(details[name], checks=details[name].checks | {"higher_modes": figures})

    shown = next(iter(details.values())).worst if details else _deepest(passages)
    frames = setup.case.output.frames
    motion = response.motion(shown, trips[shown], frames) if frames else None
    response.system.release()
    modes, model = response.modes, setup.bridge.model
    if modes is not None:
        modes.stage()
    return MovingLoadResults(
        title=job.source.title,
        model=model,
        frequencies_hz=np.zeros(0) if modes is None else modes.outline.frequencies_hz,
        shapes=np.zeros((model.n_dofs, 0)) if modes is None else modes.drawn(setup.case.output.modes),
        lanes=setup.wheel_lines,
        points={name: np.asarray(point) for name, point in setup.bridge.points.items()},
        passages=passages,
        details=details,
        up=setup.up,
        acceleration_limit=setup.case.assessment.acceleration_limit_ms2,
        motion=motion,
        mass_kg=None if modes is None else modes.outline.mass,
        modes_stamp="" if modes is None else modes.outline.stamp,
    )


def _passage(setup: Setup, trip: Trip, found: Histories, welds: dict[str, WeldProbe]) -> PassageResult:
    assessment = setup.case.assessment
    points = {
        name: PointHistory(found[DEFLECTIONS][row], None if trip.slow else found[ACCELERATIONS][row])
        for row, name in enumerate(setup.points)
    }
    details = {}
    for name, site in setup.sites.items():
        toe, factor = "", 1.0
        if name in welds:
            weld, index = welds[name], found.toe_points[name]
            toe = str(weld.toes[index])
            factor = float(weld.thickness_factors[index])
        details[name] = count_history(found[detail_key(name)], site, assessment, toe, factor)
    return PassageResult(
        trip.name, trip.speed_kmh, trip.lane, found.rows[0], points, details, trip.reverse, trip.entry + 1
    )


def _rank(traffic: DetailTraffic, lives: list[DetailLife]) -> tuple[float, float, float]:
    used, stress = traffic.severity(traffic.worst)
    return min((life.years for life in lives), default=np.inf), -used, -stress


def _deepest(passages: list[PassageResult]) -> int:
    return int(np.argmax([max(point.max_deflection for point in each.points.values()) for each in passages]))


def _prove(
    setup: Setup,
    welds: Welds,
    response: Response,
    ranked: dict[str, DetailTraffic],
    passages: list[PassageResult],
) -> dict[str, Proof]:
    """Load each submodel with the greatest range of its worst passage."""
    names = [name for name in ranked if name in welds.keys]
    worst = {name: ranked[name].worst for name in names}
    wanted = {}
    for rank, name in enumerate(names):
        table, loading = (
            setup.sites[name].table,
            response.trip_key("loading", [ranked[name].trips[worst[name]]]),
        )
        wanted[name] = Wanted(
            loading, rank < setup.case.output.submodels, table.refine, table.crack is not None
        )

    def request(names: list[str]) -> dict[str, Request]:
        ranges, captions = [], []
        for name in names:
            trip, stress = ranked[name].trips[worst[name]], ranked[name].histories[worst[name]].stress
            time, high, low = passages[worst[name]].time, int(stress.argmax()), int(stress.argmin())
            ranges.append((trip, high, low))
            captions.append(
                f"The greatest range under {trip}: the state at {time[high]:.3f} s less that at {time[low]:.3f} s"
            )
        states = zip(names, response.changes(ranges).T, captions, strict=True)
        return {name: Request(state.copy(), caption, wanted[name]) for name, state, caption in states}

    return welds.prove(wanted, request)


def _detail(
    traffic: DetailTraffic, lives: list[DetailLife], proof: Proof | None, weld: WeldProbe | None
) -> DetailResult:
    site, setup, worst = traffic.site, traffic.setup, traffic.worst
    factor = traffic.histories[worst].thickness_factor
    crack, reliability = {}, {}
    if site.table.crack and site.weld and proof and weld:
        with setup.source.at(*site.keys, "crack"):
            thickness = float(weld.thicknesses[weld.toes == traffic.histories[worst].toe][0])
            plate = site.table.crack.site(site.weld.description, thickness)  # type: ignore[arg-type]
            crack = traffic.crack(replace(plate, bending_share=proof.bending_share or 0.0))
    if setup.case.reliability is not None:
        with setup.source.at("reliability"):
            reliability = traffic.reliability(setup.case.reliability)
    return DetailResult(
        position=site.position,
        description=site.description,
        curves={key: curve.scaled(factor) for key, curve in site.curves.items()},
        worst=worst,
        lives=lives,
        submodel=proof.field if proof else None,
        checks=proof.checks if proof else {},
        crack=crack,
        reliability=reliability,
        probe=weld.probe if weld else site.nominal,
        mix_cycles=traffic.heaviest_year,
    )
