"""Warnings about a static answer that the model should not be trusted for."""

import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from fem.assembly import batches
from fem.dofs import element_dofs
from fem.drilling import drilled_shells
from fem.elements.solid import Stabilised
from fem.errors import ModelWarning
from fem.loads import Pressure
from fem.model import Model
from fem.shell_normals import flipped_pairs, opposed_pressures
from fem.system import System


def warn_about_results(
    system: System, cases: Sequence[Sequence[object]], vectors: np.ndarray, forces: np.ndarray
) -> None:
    """`vectors` and `forces` have a column for each of the load `cases`."""
    model = system.model
    stabilised = any(isinstance(block.element, Stabilised) for block in model.blocks)
    if not cases or not (system.check or stabilised):
        return
    noise = 1e-13 * (system.stiffness.diagonal() @ vectors**2)
    energies = (vectors * (system.stiffness @ vectors)).sum(axis=0) + noise + 1e-300
    messages = list(_hourglassing(model, vectors, energies))
    if system.check:
        messages += _too_far(model, vectors)
        messages += drilled_shells(model, vectors, forces, energies)
        messages += _pressures(model, cases)
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=3)


def _too_far(model: Model, vectors: np.ndarray) -> Iterator[str]:
    """Only the nodes of elements count: a deck may keep a rotation as the displacement of another."""
    used = np.zeros(len(model.nodes), dtype=bool)
    for block in model.blocks:
        used[block.cells] = True
    if used.any():
        size = np.linalg.norm(np.ptp(model.nodes[used], axis=0))
        moved = np.linalg.norm(vectors.reshape(len(used), 6, -1)[:, :3], axis=1).max(axis=1) * used
        if moved.max() > size:
            yield (
                f"{model.describe_node(moved.argmax())} moves by {moved.max():.3g}, but the structure is only "
                f"{size:.3g} across; check the units, the loads and the supports"
            )


def _pressures(model: Model, cases: Sequence[Sequence[object]]) -> Iterator[str]:
    pressures = [[load for load in case if isinstance(load, Pressure)] for case in cases]
    if any(pressures) and len(pairs := flipped_pairs(model)):
        yield from opposed_pressures(model, pairs, (_pushes(model, loads) for loads in pressures))


def _pushes(model: Model, loads: list[Pressure]) -> np.ndarray:
    total = np.zeros((model.element_starts[-1], 3))
    for index, elements, forces in (part for load in loads for part in load.on_elements(model)):
        block = model.blocks[index]
        sums = forces.reshape(len(elements), block.cells.shape[1], block.element.dofs)[..., :3].sum(axis=1)
        np.add.at(total, model.element_starts[index] + elements, sums)
    return total


def _hourglassing(model: Model, vectors: np.ndarray, totals: np.ndarray) -> Iterator[str]:
    energies = {}
    for index, block in enumerate(model.blocks):
        if isinstance(block.element, Stabilised) and len(block.cells):
            parts = []
            for batch in batches(model, block):
                own = vectors[element_dofs(batch.cells, 3)]
                parts.append(
                    (own * (block.element.hourglass_stiffness(batch.xyz, batch.section) @ own)).sum(axis=1)
                )
            energies[index] = np.concatenate(parts)
    if energies:
        shares = sum(energy.sum(axis=0) for energy in energies.values()) / totals
        if shares[case := shares.argmax()] > 0.05:
            index = max(energies, key=lambda block: energies[block][:, case].max())
            yield (
                f"{shares[case]:.0%} of the strain energy is hourglassing of under-integrated solids, most of it in "
                f"{model.describe_element(index, energies[index][:, case].argmax())}; refine them, "
                "or use brick8i or wedge15"
            )
