"""Natural modes, with proof that none is missing."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fem.dofs import rigid_arm
from fem.errors import ModelError, ModelWarning
from fem.factorisation import Singular, count_negative
from fem.lanczos import Lanczos
from fem.mechanisms import MechanismError, factorise_stiffness
from fem.model import Model
from fem.notebook import Columns, Tabular
from fem.plotting import Plottable
from fem.reduction import full_symmetric, reduce_upper
from fem.system import System, as_system

# The Lanczos vectors of more modes than this, times the unknowns, would take over 30 GB.
MOST_ENTRIES = 1e9
MOST_MODES = 5000


@dataclass(frozen=True, eq=False)
class Modes(Plottable, Tabular):
    """What `solve_modes` returns.

    Attributes:
        system: The model with its factorisation.
        frequencies_hz: In rising order.
        shapes: Mass-normalised, a column each, with six entries a node.
        up_to_hz: The model has no other mode below this.
    """

    system: System
    frequencies_hz: np.ndarray
    shapes: np.ndarray
    up_to_hz: float

    def __repr__(self) -> str:
        span = f", from {self.frequencies_hz[0]:.4g} to {self.frequencies_hz[-1]:.4g} Hz" if len(self) else ""
        return f"<Modes: {len(self):,}{span}>"

    def _columns(self) -> Columns:
        shares = 100 * self.effective_masses / np.where(self.total_mass > 0, self.total_mass, np.inf)
        masses = {f"Effective mass, {axis} (%)": shares[:, k].round(6) for k, axis in enumerate("xyz")}
        return {"Mode": range(1, len(self) + 1), "Frequency (Hz)": self.frequencies_hz, **masses}

    @property
    def model(self) -> Model:
        return self.system.model

    def __len__(self) -> int:
        return len(self.frequencies_hz)

    def displacements(self, mode: int) -> np.ndarray:
        """The translations (nodes, 3) of a mode, counted from zero."""
        return self.shapes[:, mode].reshape(-1, 6)[:, :3]

    @cached_property
    def _rigid_inertia(self) -> tuple[np.ndarray, np.ndarray]:
        rigid = rigid_arm(self.model.nodes).reshape(-1, 6)
        inertia = self.system.mass @ rigid
        return inertia, (rigid * inertia).sum(axis=0)

    @property
    def total_mass(self) -> np.ndarray:
        """The model's mass in x, y and z, and its inertia about those axes through the origin."""
        return self._rigid_inertia[1]

    @property
    def effective_masses(self) -> np.ndarray:
        """(φᵀ M r)² for each mode and each of the six rigid motions r: its share of `total_mass`."""
        return (self.shapes.T @ self._rigid_inertia[0]) ** 2


def solve_modes(
    structure: Model | System,
    count: int | None = None,
    *,
    up_to_hz: float | None = None,
    rigid_body_modes: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Modes:
    """The natural modes of a model.

    The negative pivots of K - ω²M count the modes below ω, and the search goes on until it has as many.

    Args:
        structure: A `Model`, or a `System` that keeps its factorisation between calls.
        count: At least so many of the lowest, up to 5,000.
        up_to_hz: All up to this frequency.
        rigid_body_modes: Allow them in a partly supported model, where they are otherwise an error. A model with no
            support at all has them anyway, at 0 Hz.
        progress: Called with the work done and its total.

    Examples:
        >>> import spanlife as sl
        >>> model = sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3).model
        >>> print(sl.solve_modes(model, 2).frequencies_hz.round(1))  # n² π √(EI/m) / 2 L²
        [ 5.7 23. ]
    """
    _check_request(count, up_to_hz)
    system = as_system(structure)
    free = system.constraints.free
    mass = reduce_upper(system.mass, free)
    if not mass.diagonal().any():
        raise ModelError("nothing that can move has mass; give the materials a density, or add point masses")

    solve, shift = _operator(system, mass, rigid_body_modes or not system.model.supports)
    limit = (2 * math.pi * (up_to_hz or 0)) ** 2
    below = _count_below(system, mass, limit) if up_to_hz else 0
    wanted = max(below, count or 0)
    if wanted > MOST_MODES or wanted * free.shape[1] > MOST_ENTRIES:
        raise ModelError(
            f"{wanted:,} modes of {free.shape[1]:,} unknowns are too many; check the units, or ask for fewer"
        )
    if not wanted:
        raise ModelError(f"the model has no mode below {up_to_hz:g} Hz; check its units, or ask for a count")

    lanczos = Lanczos(solve, full_symmetric(mass), int(np.clip(wanted // 6, 6, 16)))
    if wanted > below:
        lanczos.find(wanted, progress=progress)
        if len(lanczos.eigenvalues) < wanted:
            warnings.warn(
                f"the model has only {len(lanczos.eigenvalues)} modes, not {wanted}",
                ModelWarning,
                stacklevel=2,
            )
            wanted = len(lanczos.eigenvalues)
        limit = lanczos.eigenvalues[wanted - 1] * (1 + 1e-3) - shift
        below = _count_below(system, mass, limit)
    reach = (limit + shift) * (1 + 1e-4)
    lanczos.find(below, reach, progress)
    if (found := int((lanczos.eigenvalues < reach).sum())) < below:
        raise ModelError(
            f"the model has {below} modes below {_hertz(limit):.6g} Hz, but only {found} were found"
        )
    if progress:
        progress(wanted, wanted)

    squares = lanczos.eigenvalues[:wanted] - shift
    squares[squares < 1e-6 * shift] = 0
    vectors = lanczos.vectors(wanted)
    del lanczos
    vectors *= np.sign(vectors.max(axis=0) + vectors.min(axis=0) + 1e-9 * vectors.max(axis=0))
    frequencies = np.sqrt(squares) / (2 * math.pi)
    return Modes(system, frequencies, free @ vectors, max(up_to_hz or 0, float(frequencies[-1])))


def _hertz(square: float) -> float:
    return math.sqrt(max(square, 0)) / (2 * math.pi)


def _check_request(count: int | None, up_to_hz: float | None) -> None:
    if count is None and up_to_hz is None:
        raise ModelError("say which modes are wanted: give count, up_to_hz or both")
    if count is not None and not (isinstance(count, int | np.integer) and count > 0):
        raise ModelError(f"the count of modes is {count}; it must be a whole number above zero")
    if up_to_hz is not None and not 0 < up_to_hz < 1e100:
        raise ModelError(f"up_to_hz is {up_to_hz}; it must be a positive number")


def shifted(stiffness: sparse.csr_matrix, mass: sparse.csr_matrix, factor: float) -> sparse.csr_matrix:
    """K + factor · M, with every diagonal entry stored even where it comes to zero."""
    total = (stiffness + factor * mass).tocsr()
    if not total.diagonal().all():
        total = (total + sparse.diags(np.where(total.diagonal() == 0, 1e-300, 0))).tocsr()
    return total


def _count_below(system: System, mass: sparse.csr_matrix, square: float) -> int:
    for nudge in (1, 1 + 1e-6, 1 + 1e-5):  # The limit may be an eigenvalue itself.
        try:
            return count_negative(shifted(system.reduced_stiffness, mass, -square * nudge), system.order)
        except Singular:
            continue
    raise ModelError(f"the modes below {_hertz(square):.6g} Hz cannot be counted; try a slightly other limit")


def _operator(
    system: System, mass: sparse.csr_matrix, may_float: bool
) -> tuple[Callable[[np.ndarray], np.ndarray], float]:
    """A solve with K + shift · M, and the shift: zero where K itself, which static work needs too, is sound."""
    try:
        return system.factorisation.solve, 0.0
    except MechanismError:
        if not may_float:
            raise
    stiffness = system.reduced_stiffness
    heavy = (mass.diagonal() > 0) & (stiffness.diagonal() > 0)
    shift = (
        1e-8 * float(stiffness.diagonal()[heavy].sum() / mass.diagonal()[heavy].sum()) if heavy.any() else 1.0
    )
    return factorise_stiffness(
        system.model, system.constraints.unknowns, shifted(stiffness, mass, shift), system.order
    ).solve, shift
