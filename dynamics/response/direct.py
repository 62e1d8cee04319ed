"""Time integration of the whole model, with no modes: the check on their truncation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dynamics.inputs import check_sizes, unknown
from dynamics.response.damping import Rayleigh
from dynamics.response.influence import Progress, Structure, placed, probe_of
from dynamics.response.passage import counted_stress
from dynamics.response.reduced import WholeBridge
from dynamics.response.runs import Companion, schedule
from dynamics.response.stepping import STEPS_IN_LONGEST_PERIOD, choose_step, step_count, travel_step
from dynamics.traffic.lanes import Lane
from dynamics.traffic.vehicles import Vehicle
from fem.errors import ModelError
from fem.factorisation import factorise
from fem.modal import shifted
from fem.notebook import brief
from fem.probes import Probe
from fem.reduction import full_symmetric, reduce_upper


@dataclass(frozen=True, eq=False)
class DirectPassage:
    """What `cross_directly` returns.

    Attributes:
        time: Of each step, in s.
        probes: What was read, by name.
        histories: By the same names, a row for each step.
        states: The displacements at the steps that were kept, in m and radians.
    """

    time: np.ndarray
    probes: Mapping[str, Any]
    histories: dict[str, np.ndarray]
    states: dict[int, np.ndarray] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<DirectPassage of {len(self.time):,} steps, with the probes {brief(self.histories)}>"

    def response(self, name: str) -> np.ndarray:
        if name not in self.histories:
            raise unknown("probe", name, self.histories)
        return self.histories[name]

    def acceleration(self, name: str) -> np.ndarray:
        """The second differences of `response`. They hold every mode, not only those that a code counts."""
        values = self.response(name)
        inner = np.diff(values, 2, axis=0, prepend=values[:1]) / (self.time[1] - self.time[0]) ** 2
        return np.vstack([inner, inner[-1:]])

    def stress(self, name: str) -> np.ndarray:
        """The history (steps,) to count: at a weld's governing point, or of a probe with one response."""
        values = self.response(name)
        return counted_stress(self.probes[name], values)


def cross_directly(
    structure: Structure,
    lane: Lane,
    vehicle: Vehicle | str,
    *,
    speed: float | None = None,
    damping: Rayleigh,
    probes: Mapping[str, Any],
    reverse: bool = False,
    others: Sequence[Companion] = (),
    free_vibration: float = 1.0,
    time_step: float | None = None,
    needed_hz: float = 30.0,
    keep_steps: Sequence[int] = (),
    progress: Progress | None = None,
) -> DirectPassage:
    """Cross as `cross` does, but by Newmark's average-acceleration rule on every unknown, at one solve a step.

    Args:
        structure: A `Model`, its `System` or its `Modes`.
        lane: A `Lane`.
        vehicle: A `Vehicle`, or a built-in name.
        speed: In m/s. By default the vehicle's own.
        damping: `Rayleigh` damping.
        probes: The probes or welds to keep, by name.
        reverse: Start from the lane's far end.
        others: Each a `Companion` that crosses at the same time.
        free_vibration: The time to go on after the last axle, in s.
        time_step: In s. By default it resolves the mesh and `needed_hz`.
        needed_hz: The highest vibration to resolve.
        keep_steps: The steps at which all displacements are kept.
        progress: Called with the work done and its total.
    """
    if not isinstance(damping, Rayleigh):
        raise ModelError(
            "without modes there is no damping by mode; give Rayleigh.between(low_hz, high_hz, ratio)"
        )
    if not isinstance(probes, Mapping) or not probes:
        raise ModelError("say what to keep, by name: probes={'name': probe}")
    check_sizes("passage", needed_hz=needed_hz)
    check_sizes("passage", zero=True, free_vibration=free_vibration)
    basis = WholeBridge(structure)
    system, runs = basis.system, schedule(basis, lane, vehicle, speed, reverse, others)
    for run in runs:
        if run.vehicle.suspension is not None:
            raise ModelError(
                f"{run.vehicle.name} has a suspension; direct integration takes moving forces only"
            )
    rows = [probe_of(probe, basis.model) for probe in probes.values()]
    probe, free = Probe.stack(rows), system.constraints.free
    limits = {
        f"vibrations of {needed_hz:g} Hz": 1 / (STEPS_IN_LONGEST_PERIOD * needed_hz),
        "an axle's way over the mesh": min(map(travel_step, runs)),
    }
    step = choose_step(limits, time_step)
    count = step_count(max(run.duration for run in runs) + free_vibration, step, len(probe))
    time, values = step * np.arange(count + 1), np.zeros((count + 1, len(probe)))

    on_unknowns = []
    for run in runs:
        loads = placed(basis.model, run.lane).loads
        on_unknowns.append((loads.weights @ loads.patterns @ free).T.tocsr())
        if (direct := basis.direct(run.lane, probe)) is not None:
            run.add_up(direct, time, run.vehicle.loads[None], values)

    # (K + 2C/Δt + 4M/Δt²) Δu = f before + f after - 2 K u + 4 M v/Δt, which needs no inverse of M.
    system.factorisation  # noqa: B018  A mechanism is named here; mass alone would hide it below.
    upper_mass, scale = reduce_upper(system.mass, free), 1 + 2 * damping.stiffness_factor / step
    inertia = (4 / step**2 + 2 * damping.mass_factor / step) / scale
    solver = factorise(shifted(system.reduced_stiffness, upper_mass, inertia), system.order)
    K, M, reading = (
        full_symmetric(system.reduced_stiffness),
        full_symmetric(upper_mass),
        (probe.matrix @ free).tocsr(),
    )
    u, v, before = np.zeros((3, free.shape[1]))
    states = dict.fromkeys({0} & set(keep_steps), free @ u)
    for n in range(1, count + 1):
        at_stations = (run.sharing(time[[n]]).T @ run.vehicle.loads for run in runs)
        after = sum(table @ weights for table, weights in zip(on_unknowns, at_stations, strict=True))
        change = solver.solve(before + after - 2 * (K @ u) + 4 / step * (M @ v)) / scale
        u, v, before = u + change, 2 * change / step - v, after
        values[n] += reading @ u
        if n in keep_steps:
            states[n] = free @ u
        if progress:
            progress(n, count)
    histories = np.split(values, np.cumsum([len(each) for each in rows])[:-1], axis=1)
    return DirectPassage(time, dict(probes), dict(zip(probes, histories, strict=True)), states)
