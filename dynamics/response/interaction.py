"""Wheel loads of vehicles that ride on their suspensions over a moving, uneven deck.

The modes follow their own recurrence and the vehicles the trapezoidal rule. Both are linear in the wheel
loads at the end of a step, so each step solves for those loads and needs no iteration.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, eigh

from dynamics.response.runs import Run
from dynamics.traffic.roughness import Bump, Roughness
from dynamics.traffic.vehicles import Suspension
from fem.errors import ModelWarning

RUN_IN_SECONDS = 3.0
STEPS_AT_ONCE = 256
STEPS_IN_A_WAVE = 24
HIGHEST_RIDE_HZ = 50.0  # Above this a wheel rings on its contact spring, which no modelled wave excites.


@dataclass(frozen=True, eq=False)
class Ride:
    """For each vehicle, a row a step: its axle loads, and its own displacements and accelerations."""

    loads: tuple[np.ndarray, ...]
    motion: tuple[np.ndarray, ...]
    acceleration: tuple[np.ndarray, ...]


def _grounded(suspension: Suspension, springs: np.ndarray, contact: np.ndarray) -> np.ndarray:
    return springs + suspension.contacts.T @ (contact[:, None] * suspension.contacts)


def step_limits(runs: Sequence[Run], surface: Sequence[Roughness | Bump]) -> dict[str, float]:
    limits = {}
    for run in runs:
        if (each := run.vehicle.suspension) is not None:
            squares = eigh(
                _grounded(each, each.stiffness, each.contact_stiffness), each.mass, eigvals_only=True
            )
            highest = min(math.sqrt(squares[-1]) / (2 * math.pi), HIGHEST_RIDE_HZ)
            limits[f"the suspension of {run.vehicle.name}"] = 1 / (STEPS_IN_A_WAVE * highest)
    if surface:
        shortest = min(part.shortest for part in surface) / max(run.speed for run in runs)
        limits["the unevenness of the surface"] = shortest / STEPS_IN_A_WAVE
    return limits


def _suspension(run: Run) -> Suspension:
    """Moving forces are a suspension with no unknowns and no springs."""
    none, axles = np.zeros((0, 0)), np.zeros(len(run.vehicle))
    return run.vehicle.suspension or Suspension(none, none, none, np.zeros((len(axles), 0)), axles, axles)


def _joined(parts: Sequence[Suspension]) -> Suspension:
    names = ("mass", "damping", "stiffness", "contacts")
    mass, damping, stiffness, contacts = (
        block_diag(*(getattr(part, name) for part in parts)) for name in names
    )
    springs = np.concatenate([part.contact_stiffness for part in parts])
    return Suspension(
        mass, damping, stiffness, contacts, springs, np.concatenate([p.contact_damping for p in parts])
    )


def _run_in_steps(runs: Sequence[Run], surface: Sequence[Roughness | Bump], step: float) -> int:
    """Vehicles start early enough to settle on a rough approach, and to meet every bump before the bridge."""
    seconds = [RUN_IN_SECONDS for part in surface if isinstance(part, Roughness)]
    for run in runs:
        for bump in (part for part in surface if isinstance(part, Bump)):
            top = run.stations.length - bump.at if run.reverse else bump.at
            seconds.append(min((run.start - top + bump.length / 2) / run.speed, 10 * RUN_IN_SECONDS))
    return math.ceil(max([0.0, *seconds]) / step)


def ride(
    runs: Sequence[Run],
    shapes: Sequence[np.ndarray],
    surface: Sequence[Roughness | Bump],
    factors: np.ndarray,
    step: float,
    count: int,
) -> Ride:
    """Follow the vehicles from time zero over `count` steps. `factors` is the recurrence of the modes."""
    parts = [_suspension(run) for run in runs]
    all_cars, early = _joined(parts), _run_in_steps(runs, surface, step)
    M, C, K, T = all_cars.mass, all_cars.damping, all_cars.stiffness, all_cars.contacts
    k, c = all_cars.contact_stiffness, all_cars.contact_damping
    weights = np.concatenate([run.vehicle.loads for run in runs])
    time = step * np.arange(-early, count + 1)
    along = np.hstack([run.distances(time) for run in runs])
    dips = -sum((part.height(along) for part in surface), np.zeros(along.shape))

    # With the wheel loads F, the vehicles' accelerations are a0 - response F, and the contacts close by give
    # F.
    inverse = np.linalg.inv(M + step / 2 * C + step**2 / 4 * K)
    response, from_z, from_v = inverse @ T.T, inverse @ K, inverse @ C
    vehicles_give = np.eye(len(k)) + (k * step**2 / 4 + c * step / 2)[:, None] * (T @ response)
    off_deck = np.linalg.inv(vehicles_give)
    pull = k + 1.5 * c / step  # The surface's velocity is a backward difference of second order.

    z = np.linalg.solve(_grounded(all_cars, K, k), T.T @ (k * dips[0]))
    v, a, level, earlier = np.zeros(len(z)), np.zeros(len(z)), dips[0], dips[0]
    state = np.zeros((3, factors.shape[2]))
    extra, motion, acceleration = np.zeros(along.shape), *np.zeros((2, len(time), len(z)))
    extra[0], motion[0] = k * (T @ z - level), z
    for first in range(1, len(time), STEPS_AT_ONCE):
        instants = time[first : first + STEPS_AT_ONCE]
        under = [run.sharing(instants) @ table for run, table in zip(runs, shapes, strict=True)]
        tables = np.hstack([each.reshape(len(instants), -1, state.shape[1]) for each in under])
        for n, phi in enumerate(tables, start=first):
            coasting = (factors[:, :3] * state).sum(axis=1)
            z, v = z + step * v + step**2 / 4 * a, v + step / 2 * a
            a = -from_z @ z - from_v @ v
            unloaded = dips[n] + phi @ (coasting[0] + factors[0, 3] * (weights @ phi))
            squeeze = k * (T @ (z + step**2 / 4 * a)) + c * (T @ (v + step / 2 * a))
            squeeze += c * (2 * level - earlier / 2) / step - pull * unloaded
            deck_gives = (phi * factors[0, 3]) @ phi.T
            if n <= early:
                extra[n] = off_deck @ squeeze
            else:
                extra[n] = np.linalg.solve(vehicles_give + pull[:, None] * deck_gives, squeeze)
            level, earlier = unloaded + deck_gives @ extra[n], level
            a -= response @ extra[n]
            z, v = z + step**2 / 4 * a, v + step / 2 * a
            state[2] = (weights + extra[n]) @ phi
            state[:2] = coasting + factors[:, 3] * state[2]
            motion[n], acceleration[n] = z, a

    axles, unknowns = np.cumsum([len(run.vehicle) for run in runs]), np.cumsum([len(p.mass) for p in parts])
    loads = np.hsplit(weights + extra[early:], axles[:-1])
    for run, history in zip(runs, loads, strict=True):
        _warn_of_lifting(run, time[early:], history)
    moved, shaken = (tuple(np.hsplit(each[early:], unknowns[:-1])) for each in (motion, acceleration))
    return Ride(tuple(loads), moved, shaken)


def _warn_of_lifting(run: Run, time: np.ndarray, loads: np.ndarray) -> None:
    along = run.distances(time)
    for step, axle in np.argwhere((loads < 0) & (along > 0) & (along < run.stations.length))[:1]:
        warnings.warn(
            f"axle {axle + 1} of {run.vehicle.name} would lift off {along[step, axle]:.3g} m along the lane; the "
            "model keeps wheels in contact, so its loads are not reliable from there on",
            ModelWarning,
            stacklevel=4,
        )
