"""A vehicle crosses a bridge: by modal superposition, or slowly, by influence lines."""

import math
from collections.abc import Sequence

import numpy as np

from dynamics.inputs import check_sizes
from dynamics.response import interaction
from dynamics.response.damping import Damping, damping_ratios
from dynamics.response.influence import Structure
from dynamics.response.integration import Method, integrate, recurrence
from dynamics.response.passage import Passage
from dynamics.response.reduced import Basis, ReducedBridge, basis_of
from dynamics.response.runs import Companion, Run, schedule
from dynamics.response.stepping import (
    STEPS_IN_A_RESIDUAL_PERIOD,
    check_modes,
    choose_step,
    fading_time,
    slow_instants,
    step_count,
    travel_step,
    true_modes,
    vibration_step,
)
from dynamics.traffic.catalogue import as_vehicle
from dynamics.traffic.lanes import Lane
from dynamics.traffic.roughness import Bump, Roughness, Surface, surface_parts
from dynamics.traffic.vehicles import Vehicle
from fem.errors import ModelError
from fem.modal import Modes

NEWMARK_REFINEMENT = 4  # 64 steps in the shortest period keep its error under 0.1 %.


def time_steps(
    basis: Basis,
    runs: Sequence[Run],
    surface: Sequence[Roughness | Bump],
    method: Method,
    given: float | None,
) -> tuple[float, float]:
    """The step while axles are on the deck, and the one for the free vibration after them."""
    every = basis.frequencies_hz
    own, finer = every[true_modes(every, basis.up_to_hz)], NEWMARK_REFINEMENT if method == "newmark" else 1
    free = vibration_step(own) / finer
    limits = {
        f"the mode at {own[-1]:.3g} Hz": free,
        "an axle's way over the mesh": min(map(travel_step, runs)),
    }
    step = choose_step(limits | interaction.step_limits(runs, surface), given)
    residual = 1 / (STEPS_IN_A_RESIDUAL_PERIOD * finer * every[-1])
    return given or min(step, residual), given or min(free, residual)


def cross(
    modes: Modes | ReducedBridge,
    lane: Lane | str,
    vehicle: Vehicle | str,
    *,
    speed: float | None = None,
    damping: Damping,
    reverse: bool = False,
    others: Sequence[Companion] = (),
    surface: Surface = None,
    static_correction: bool = True,
    free_vibration: float | None = None,
    time_step: float | None = None,
    method: Method = "exact",
    needed_hz: float | None = None,
) -> Passage:
    """Run a vehicle along a lane, and follow each mode from rest. Returns a `Passage`.

    Args:
        modes: The bridge's `Modes`, or a `ReducedBridge`.
        lane: A `Lane`, or on a reduced bridge its name.
        vehicle: A `Vehicle`, or a built-in name. One with a suspension interacts with the bridge.
        speed: In m/s. By default the vehicle's own.
        damping: A fraction of critical; a list of them by mode, whose last serves the rest; or `Rayleigh`.
        reverse: Start from the lane's far end.
        others: Each a `Companion` that crosses at the same time.
        surface: The unevenness that a suspension feels: a roughness, a `Bump`, or a list of these.
        static_correction: Add the static response that the modes miss.
        free_vibration: The time to go on after the last axle, in s. By default until the vibration has fallen to a
            quarter, but from 1 to 20 s.
        time_step: In s. By default it follows from the modes and the mesh.
        method: "exact" for a force that is linear within a step, or "newmark", the average-acceleration rule.
        needed_hz: Modes that stop short of this get a warning. By default it is that of EN 1990.

    Examples:
        >>> import spanlife as sl
        >>> bridge = sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3)
        >>> moment = sl.beam_moment_probe(bridge.model, 10.0)
        >>> axle = sl.Vehicle("axle", [0], 200e3)
        >>> passage = sl.cross(bridge.modes(count=5), bridge.track, axle, speed=2.0, damping=0.02)
        >>> print(f"{passage.response(moment).max() / 1e6:.1f} MN m")  # P L / 4, at a crawl
        1.0 MN m
    """
    basis = basis_of(modes)
    frequencies = basis.frequencies_hz
    runs, uneven = schedule(basis, lane, vehicle, speed, reverse, others), surface_parts(surface)
    check_modes(frequencies, basis.up_to_hz, needed_hz)
    omega, ratios = 2 * math.pi * frequencies, damping_ratios(damping, frequencies)
    sprung = any(run.vehicle.suspension is not None for run in runs)
    if uneven and not sprung:
        raise ModelError(
            f"{runs[0].vehicle.name} has no suspension, so it cannot feel the surface; give it one"
        )
    after = fading_time(frequencies, ratios) if free_vibration is None else free_vibration
    check_sizes("passage", zero=True, free_vibration=after)

    step, free_step = time_steps(basis, runs, uneven, method, time_step)
    if sprung:
        free_step = step
    loaded = step_count(max(run.duration for run in runs), step, len(omega))
    free = step_count(after, free_step, len(omega))
    time = np.r_[step * np.arange(loaded + 1), step * loaded + free_step * np.arange(1, free + 1)]
    factors = recurrence(omega, ratios, step, method)
    shapes = [basis.shapes(run.lane) for run in runs]
    ride = interaction.Ride(tuple(run.vehicle.loads[None] for run in runs), (), ())
    if sprung:
        ride = interaction.ride(runs, shapes, uneven, factors, step, loaded + free)

    forces, coordinates = np.zeros((len(time), len(omega))), np.empty((len(time), len(omega)))
    for run, table, loads in zip(runs, shapes, ride.loads, strict=True):
        run.add_up(table, time[: loaded + 1], loads, forces)
    state = np.zeros((3, len(omega)))
    coordinates[0] = 0
    free_factors = factors if free_step == step or not free else recurrence(omega, ratios, free_step, method)
    for each, steps in ((factors, slice(1, loaded + 1)), (free_factors, slice(loaded + 1, None))):
        integrate(each, omega**2, 2 * ratios * omega, state, forces[steps], coordinates[steps])
    return Passage(
        basis, runs, time, coordinates, forces, ride.loads, static_correction, ride.motion, ride.acceleration
    )


def cross_slowly(
    structure: Structure | ReducedBridge,
    lane: Lane | str,
    vehicle: Vehicle | str,
    *,
    factor: float = 1.0,
    speed: float | None = None,
    reverse: bool = False,
    others: Sequence[Companion] = (),
) -> Passage:
    """The static response as a vehicle moves along a lane. It needs no modes, and misses no peak.

    Args:
        structure: A `Model`, its `System` or its `Modes`, or a `ReducedBridge`.
        lane: A `Lane`, or on a reduced bridge its name.
        vehicle: A `Vehicle`, or a built-in name.
        factor: A dynamic factor on the loads.
        speed: In m/s; it only sets the clock. By default the vehicle's own, or else 1.
        reverse: Start from the lane's far end.
        others: Each a `Companion` that crosses at the same time.

    Examples:
        >>> import spanlife as sl
        >>> bridge = sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3)
        >>> flange = sl.beam_moment_probe(bridge.model, 10.0, section_modulus=0.01)
        >>> passage = sl.cross_slowly(bridge.system, bridge.track, sl.Vehicle("axle", [0], 200e3))
        >>> round(sl.rainflow(passage.stress(flange)).max_range / sl.MPA)  # P L / 4 W
        100
    """
    check_sizes("slow passage", factor=factor)
    basis, vehicle = basis_of(structure), as_vehicle(vehicle)
    runs = schedule(basis, lane, vehicle, (vehicle.speed or 1.0) if speed is None else speed, reverse, others)
    time = slow_instants(runs)
    no_modes = np.zeros((len(time), 0))
    return Passage(
        basis, runs, time, no_modes, no_modes, tuple(factor * r.vehicle.loads[None] for r in runs), True
    )
