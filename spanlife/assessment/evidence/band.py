"""The band of each life, from a Latin hypercube of bridges and speeds."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import ndtri

from dynamics import ReducedBridge
from dynamics.response.resonance import nearest_resonance
from dynamics.response.stepping import true_modes
from fatigue import FatigueError
from fem import ModelError
from fem.parts import STEEL
from spanlife.assessment.evidence.drawn import PartedBridge
from spanlife.assessment.evidence.trials import Trials, Variant
from spanlife.assessment.lives import WeldTraffic
from spanlife.assessment.planning import PlannedTrip
from spanlife.assessment.setup import Setup
from spanlife.runtime.console import Progress

TAIL = 0.05  # The share of the bridges that lie beyond each end of the band.
_TRIED_CUBES = 200

Band = tuple[float, float, float]  # Its low end, its high end, and the life at the mean damage.


def latin_normals(count: int, factors: int) -> np.ndarray:
    """Standard normal values (count, factors), one in each slice of equal probability, with little correlation."""
    values = ndtri((np.arange(count) + 0.5) / count)
    every = np.broadcast_to((values / values.std())[:, None], (_TRIED_CUBES, count, factors))
    cubes = np.random.default_rng(0).permuted(every, axis=1)
    return cubes[((cubes.swapaxes(1, 2) @ cubes) ** 4).sum(axis=(1, 2)).argmin()]


def _factor(normal: float, variation: float) -> float:
    return math.exp(normal * math.sqrt(math.log1p(variation**2)))


def _at_drawn_speed(
    setup: Setup, bridge: ReducedBridge, factor: float, shifts: np.ndarray, trip: PlannedTrip
) -> PlannedTrip:
    """Where resonances are added to a sweep, any speed within it may be run. So there a trip follows its resonance,
    whose mode's frequency has changed by its one of the `shifts`."""
    entry, dynamics = setup.request.crossings[trip.entry], setup.request.dynamics
    if trip.speed is None or trip.slow:
        return trip
    speeds, speed = entry.listed_speeds or [trip.speed], factor * trip.speed
    if dynamics and dynamics.resonances == "add" and min(speeds) < trip.speed < max(speeds):
        own = true_modes(bridge.frequencies_hz, bridge.up_to_hz)
        mode = nearest_resonance(
            bridge.frequencies_hz[own], bridge.shapes(trip.lane)[:, own], trip.vehicle, trip.speed
        )
        if mode is not None:
            speed = float(np.clip(shifts[mode] * trip.speed, factor * min(speeds), factor * max(speeds)))
    return trip.at(speed)


def _years(traffic: WeldTraffic, count: int, factor: float = 1.0) -> list[float]:
    """Its lives, with every stress times a factor. Bars that would yield have none."""
    found = [each.scaled(traffic.weld.name, factor) for each in traffic.found]
    try:
        return [life.years for life in replace(traffic, found=found).lives]
    except (FatigueError, ModelError):
        return [0.0] * count


def bands(
    setup: Setup,
    parted: PartedBridge,
    trials: Trials,
    errors: dict[str, float],
    extra: np.ndarray,
    progress: Progress,
) -> dict[str, list[Band]]:
    """For each life of each detail.

    `errors` are the details' measured errors, as shares of their stress, and `extra` is the mass that stands for the
    error of the shells' frequencies. The size of each is taken as the end of its own band.
    """
    scatter = setup.request.scatter
    numbers = {name: own for name, own in trials.leading.items() if trials.ranked[name].lives}
    counts = {name: len(trials.ranked[name].lives) for name in numbers}
    drawn: dict[str, list[list[float]]] = {name: [] for name in numbers}
    cube = latin_normals(scatter.samples, 3 + len(parted.stiffnesses) + len(parted.inertia))
    sizes, axes = np.linalg.eigh(extra)
    for done, (speed, error, mesh, *normals) in enumerate(cube):
        progress(done, len(cube))
        stiffnesses = {
            name: _factor(normal, scatter.steel_stiffness if name == STEEL else scatter.other_stiffness)
            for name, normal in zip(parted.stiffnesses, normals, strict=False)
        }
        masses = {
            name: _factor(normal, scatter.mass)
            for name, normal in zip(parted.inertia, normals[len(stiffnesses) :], strict=True)
        }
        root = (axes * (1 + sizes) ** (mesh / -ndtri(TAIL) / 2)) @ axes.T
        bridge, shifts = parted.changed(stiffnesses, masses, root)
        moved = partial(_at_drawn_speed, setup, trials.plain.bridge, _factor(speed, scatter.speed), shifts)
        variant = Variant(bridge, trials.plain.options, moved)
        for name, traffic in trials.run(variant, numbers).items():
            drawn[name].append(
                _years(traffic, counts[name], (1 - min(errors[name], 0.9)) ** (error / ndtri(TAIL)))
            )
    progress(len(cube), len(cube))
    found = {}
    for name, plain in trials.run(trials.plain, numbers).items():
        lives = zip(trials.ranked[name].lives, plain.lives, np.transpose(drawn[name]), strict=True)
        found[name] = [_band(life.years, same.years, years) for life, same, years in lives]
    return found


def _band(life: float, plain: float, drawn: np.ndarray) -> Band:
    """The `drawn` lives are of one point under a few passages, as `plain` is; so each counts by its ratio to that."""
    with np.errstate(divide="ignore", over="ignore"):
        rates = np.minimum((plain / life if max(life, plain) < math.inf else 1.0) / drawn, 1e300)
        low, high = 1 / np.quantile(rates, [1 - TAIL, TAIL], method="hazen")
        return min(float(low), life), max(float(high), life), float(1 / rates.mean())
