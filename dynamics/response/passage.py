"""One crossing of a bridge, which turns any probe into a history."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dynamics.response.influence import placed, warn_if_no_stress
from dynamics.response.reduced import Basis, WholeBridge
from dynamics.response.runs import Run
from dynamics.response.stepping import true_modes
from dynamics.traffic.vehicles import Vehicle
from fem.errors import ModelError
from fem.model import Model
from fem.plotting import Plottable

VALUES_AT_ONCE = 2**18


def counted_stress(weld: Any, values: np.ndarray) -> np.ndarray:
    """The one history to count, from the responses of a weld or a probe."""
    if hasattr(weld, "counted_stress"):
        return weld.counted_stress(values)
    if values.shape[1] != 1:
        raise ModelError(f"the probe has {values.shape[1]} responses; pick the one to count: probe[row]")
    warn_if_no_stress(weld)
    return values[:, 0]


@dataclass(frozen=True, eq=False)
class Passage(Plottable):
    """What `cross` and `cross_slowly` return. Every history has a row for each step.

    Attributes:
        basis: The bridge that was crossed.
        runs: Each vehicle with its lane and its speed.
        time: Of each step, in s.
        coordinates: The modal coordinates, (steps, modes).
        modal_accelerations: Their second derivatives in time.
        axle_loads: For each vehicle, in N, a column an axle. There is one row, or with a suspension one a step.
        static_correction: Whether responses hold the static part that the modes miss.
        vehicle_motion: For each vehicle with a suspension its own unknowns, in m and radians, positive downwards.
        vehicle_acceleration: Their second derivatives in time.
    """

    basis: Basis
    runs: tuple[Run, ...]
    time: np.ndarray
    coordinates: np.ndarray
    modal_accelerations: np.ndarray
    axle_loads: tuple[np.ndarray, ...]
    static_correction: bool
    vehicle_motion: tuple[np.ndarray, ...] = field(default=())
    vehicle_acceleration: tuple[np.ndarray, ...] = field(default=())

    def __repr__(self) -> str:
        return f"<Passage of {self.vehicle.name} at {3.6 * self.speed:.4g} km/h: {len(self.time)} steps>"

    @property
    def vehicle(self) -> Vehicle:
        return self.runs[0].vehicle

    @property
    def speed(self) -> float:
        return self.runs[0].speed

    @property
    def model(self) -> Model:
        return self._whole.model

    @property
    def _whole(self) -> WholeBridge:
        if not isinstance(self.basis, WholeBridge):
            raise ModelError("a reduced bridge has no model; cross the modes themselves for whole fields")
        return self.basis

    @property
    def _kept(self) -> slice:
        """The modes in use: a slow passage has none."""
        return slice(self.coordinates.shape[1])

    @property
    def _true(self) -> slice:
        return true_modes(self.basis.frequencies_hz, self.basis.up_to_hz)

    def _static_coordinates(self, run: Run) -> np.ndarray:
        omega = 2 * math.pi * self.basis.frequencies_hz[self._kept]
        return self.basis.shapes(run.lane)[:, self._kept] / omega**2

    def _static_table(self, run: Run, probe: Any, modal: np.ndarray) -> np.ndarray | None:
        """What an axle does to the probe beside its work on the modes."""
        table = self.basis.direct(run.lane, probe)
        if not self.static_correction:
            return table
        missed = self.basis.influence(run.lane, probe) - self._static_coordinates(run) @ modal
        return missed if table is None else missed + table

    def _responses(self, probe: Any, steps_at_once: int) -> Iterator[np.ndarray]:
        modal = self.basis.modal(probe)[self._kept]
        tables = [self._static_table(run, probe, modal) for run in self.runs]
        for start in range(0, len(self.time), steps_at_once):
            steps = slice(start, start + steps_at_once)
            values = self.coordinates[steps] @ modal
            for run, table, loads in zip(self.runs, tables, self.axle_loads, strict=True):
                if table is not None:
                    run.add_up(table, self.time[steps], loads[steps] if len(loads) > 1 else loads, values)
            yield values

    def response(self, probe: Any) -> np.ndarray:
        """The history (steps, responses) of a probe, or of a weld's probe.

        Args:
            probe: A `Probe`, or a weld.
        """
        return next(self._responses(probe, len(self.time)))

    def acceleration(self, probe: Any) -> np.ndarray:
        """The second derivative in time of the modes' part of `response`. Residual shapes add nothing to it.

        Args:
            probe: A `Probe`, or a weld.
        """
        if not self.coordinates.shape[1]:
            raise ModelError("a slow passage has no accelerations; use cross with the bridge's modes")
        return self.modal_accelerations[:, self._true] @ self.basis.modal(probe)[self._true]

    def peaks(self, probe: Any) -> tuple[np.ndarray, np.ndarray]:
        """The greatest magnitude of each response and of its acceleration, without holding their histories.

        Args:
            probe: A `Probe`, or a weld.
        """
        modal = self.basis.modal(probe)[self._kept][self._true]
        at_once = max(VALUES_AT_ONCE // max(modal.shape[1], 1), 1)
        pieces = np.array_split(self.modal_accelerations[:, self._true], math.ceil(len(self.time) / at_once))
        return (
            np.max([np.abs(values).max(axis=0) for values in self._responses(probe, at_once)], axis=0),
            np.max([np.abs(piece @ modal).max(axis=0) for piece in pieces], axis=0),
        )

    def stress(self, weld: Any, *, check: bool = True) -> np.ndarray:
        """The history (steps,) to count, in Pa.

        Args:
            weld: A weld, which is read at its governing point; or a `Probe` with one response.
            check: A submodel also checks its cut, under the greatest range.
        """
        history = counted_stress(weld, self.response(weld))
        if check and hasattr(weld, "check"):
            top, bottom = int(history.argmax()), int(history.argmin())
            weld.check(self.displacements(top) - self.displacements(bottom))
        return history

    def _step(self, step: int) -> int:
        if not isinstance(step, int | np.integer) or not -len(self.time) <= step < len(self.time):
            raise ModelError(f"the step is {step}; this passage has the steps 0 to {len(self.time) - 1}")
        return int(step) % len(self.time)

    def forces(self, step: int) -> np.ndarray:
        """The nodal loads at a step, six a node."""
        step, total = self._step(step), np.zeros(self.model.n_dofs)
        for run, loads in zip(self.runs, self.axle_loads, strict=True):
            on_deck = placed(self.model, run.lane).loads
            at_stations = run.sharing(self.time[[step]]).T @ loads[min(step, len(loads) - 1)]
            total += on_deck.patterns.T @ (on_deck.weights.T @ at_stations)
        return total

    def displacements(self, step: int, *, static_correction: bool | None = None) -> np.ndarray:
        """The displacements at a step, six a node. Their static correction takes a solve, and can be left
        out.
        """
        shapes, coordinates = self._whole.vectors[:, self._kept], self.coordinates[self._step(step)]
        if not (self.static_correction if static_correction is None else static_correction):
            return shapes @ coordinates
        forces, omega = self.forces(step), 2 * math.pi * self.basis.frequencies_hz[self._kept]
        return self._whole.system.solve(forces) + shapes @ (coordinates - forces @ shapes / omega**2)

    def axle_points(self, step: int) -> np.ndarray:
        """Where the axles of all vehicles are at a step: (axles, 3), NaN for those off their lane."""
        time, points = self.time[self._step(step)], []
        for run in self.runs:
            if isinstance(run.lane, str):
                raise ModelError(
                    "a reduced bridge has no geometry; cross the modes themselves to place axles"
                )
            along = run.distances(time)
            on_lane = (along >= 0) & (along <= run.lane.length)
            points.append(np.where(on_lane[:, None], run.lane.point_at(along), np.nan))
        return np.concatenate(points)
