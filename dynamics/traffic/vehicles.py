"""A vehicle as a row of axles."""

import warnings
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

import numpy as np

from dynamics.inputs import check_sizes, numbers, unknown
from dynamics.traffic.spreading import WHEELS
from fem.errors import ModelError, ModelWarning


@dataclass(frozen=True, eq=False)
class Suspension:
    """A vehicle's vibration about its static equilibrium, positive downwards: ``M z'' + C z' + K z = -Tᵀ F``.

    `contacts` is T, which gives the displacement of each axle's wheels from z. The extra wheel load F is that
    of a spring and a damper between them and the running surface.
    """

    mass: np.ndarray
    damping: np.ndarray
    stiffness: np.ndarray
    contacts: np.ndarray
    contact_stiffness: np.ndarray
    contact_damping: np.ndarray


@dataclass(frozen=True, eq=False)
class Vehicle:
    """A train or a lorry, as a row of axles.

    Args:
        name: What the results call it.
        positions: Of the axles, back from the first, in m.
        loads: Of each whole axle, in N. One value serves all.
        length: Over the buffers, in m. By default from the first axle to the last.
        speed: Its own, where a standard gives it one, in m/s.
        wheels: Each axle's wheel type, for a lane with `Tyres`: "A", "B", "C", "FLM3", "TB", "AASHTO" or
            "AASHTO-FRONT".
        suspension: With one it interacts with the bridge; without, it is a row of moving forces. See
            `with_springs`.
        standards: The keys in docs/standards.md of the values that it rests on.

    Examples:
        >>> import spanlife as sl
        >>> crane = sl.Vehicle("crane", [0, 1.6, 5.0, 6.6], 120e3)
        >>> print(crane.loads.sum() / 1e3, crane.length)
        480.0 6.6
    """

    name: str
    positions: np.ndarray
    loads: np.ndarray
    _: KW_ONLY
    length: float | None = None
    speed: float | None = None
    wheels: Sequence[str] | None = None
    suspension: Suspension | None = None
    standards: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise ModelError("a vehicle's name comes first: Vehicle(name, positions, loads)")
        owner = f"vehicle '{self.name}'"
        positions = np.atleast_1d(numbers(self.positions, f"{owner}: the axle positions"))
        loads = numbers(self.loads, f"{owner}: the axle loads")
        if positions.ndim != 1 or not len(positions) or loads.shape not in ((), positions.shape):
            raise ModelError(
                f"{owner} has {positions.size} axle positions and {loads.size} loads; it needs at least one "
                "axle, and one load for each or for all"
            )
        loads = numbers(np.broadcast_to(loads, positions.shape), owner)
        for axle in np.flatnonzero(np.diff(positions) <= 0)[:1]:
            raise ModelError(
                f"{owner}: axle {axle + 2} at {positions[axle + 1]:g} m is not behind axle {axle + 1} at "
                f"{positions[axle]:g} m; give distances from the first axle, not spacings"
            )
        if len(faulty := np.flatnonzero(loads <= 0)):
            raise ModelError(
                f"{owner}: axle {faulty[0] + 1} carries {loads[faulty[0]]:g} N; loads are positive downwards"
            )
        positions = numbers(positions - positions[0], owner)
        object.__setattr__(self, "positions", positions)
        object.__setattr__(self, "loads", loads)
        if self.length is None:
            object.__setattr__(self, "length", float(positions[-1]))
        elif not self.length >= positions[-1] - 1e-9:
            raise ModelError(f"{owner} is {self.length:g} m long, but its axles span {positions[-1]:g} m")
        if self.speed is not None:
            check_sizes(owner, speed=self.speed)
        self._check_axle_data(owner)
        self._warn_of_unit_slip(owner)

    def _check_axle_data(self, owner: str) -> None:
        if self.wheels is not None:
            object.__setattr__(self, "wheels", tuple(self.wheels))
            if len(self.wheels) != len(self):
                raise ModelError(f"{owner} has {len(self)} axles but {len(self.wheels)} wheel types")
            for wheel in self.wheels:
                if wheel not in WHEELS:
                    raise unknown("wheel type", wheel, WHEELS)
        if self.suspension is not None and len(self.suspension.contacts) != len(self):
            raise ModelError(f"{owner} has {len(self)} axles, its suspension {len(self.suspension.contacts)}")

    def _warn_of_unit_slip(self, owner: str) -> None:
        heaviest, slip = self.loads.max(), ""
        if 1 < heaviest < 500:  # A unit load is meant as it is.
            slip = f"its heaviest axle carries {heaviest:g} N; loads in kN must be multiplied by 1000"
        elif heaviest > 5e6:
            slip = f"an axle carries {heaviest / 1e3:g} kN; were loads in N taken for kN?"
        elif len(self) > 1 and np.diff(self.positions).min() > 200:
            slip = (
                f"its closest axles are {np.diff(self.positions).min():g} m apart; are the positions in mm?"
            )
        if slip:
            warnings.warn(f"{owner}: {slip}", ModelWarning, stacklevel=4)

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        return f"<Vehicle {self.name}: {len(self)} axles, {self.total_load / 1e3:g} kN, {self.length:g} m>"

    @property
    def total_load(self) -> float:
        return float(self.loads.sum())

    @cached_property
    def coach_length(self) -> float | None:
        """The distance D after which the axles repeat, which sets the resonance speeds; None for a lorry.

        It is the commonest distance from 4 to 40 m between two axles, if it recurs at least four times.
        For HSLM-B it is the axles' spacing.
        """
        if "hslm-b" in self.standards:
            return float(self.positions[1])
        gaps = np.sort((self.positions[:, None] - self.positions).ravel())
        gaps = gaps[(gaps > 4) & (gaps < 40)]
        ends = np.searchsorted(gaps, gaps + 0.05)
        counts = ends - np.arange(len(gaps))
        if counts.max(initial=0) < 4:
            return None
        first = int(counts.argmax())
        return round(float(np.median(gaps[first : ends[first]])), 6)

    def scaled(self, factor: float) -> "Vehicle":
        """The same vehicle with every axle load times a factor."""
        check_sizes(f"vehicle '{self.name}'", factor=factor)
        return replace(self, loads=self.loads * factor)
