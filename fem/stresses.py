"""Stress fields. Neighbouring elements are averaged only where they belong to one plate and one material."""

from dataclasses import replace

import numpy as np

from fem.assembly import batches
from fem.dofs import element_dofs
from fem.elements.base import VOIGT
from fem.elements.elasticity import is_orthotropic
from fem.errors import ModelError
from fem.model import Block, Model
from fem.sections import ShellSection

FACES = {"bottom": -1.0, "mid": 0.0, "top": 1.0}

# Shells that meet at a sharper fold than this are different plates.
SAME_PLATE_DEGREES = 30


def face_level(face: str) -> float:
    if face not in FACES:
        raise ModelError(f"a shell has no face '{face}'; use top (the side of its normal), mid or bottom")
    return FACES[face]


def stress_tensors(stresses: np.ndarray) -> np.ndarray:
    """Components (..., 6) in the order xx, yy, zz, xy, yz, zx as tensors (..., 3, 3)."""
    tensors = np.empty((*stresses.shape[:-1], 3, 3))
    tensors[..., VOIGT[0], VOIGT[1]] = tensors[..., VOIGT[1], VOIGT[0]] = stresses
    return tensors


def von_mises(stresses: np.ndarray) -> np.ndarray:
    """The equivalent stress of von Mises.

    Args:
        stresses: The components xx, yy, zz, xy, yz, zx as (..., 6), in any unit.
    """
    normal, shear = stresses[..., :3], stresses[..., 3:]
    return np.sqrt(
        ((normal - np.roll(normal, 1, axis=-1)) ** 2).sum(axis=-1) / 2 + 3 * (shear**2).sum(axis=-1)
    )


def _alike(one: Block, other: Block) -> bool:
    """Of one family and material. A named material is still the same where it carries added mass."""
    first, second = one.section.material, other.section.material
    if first.name and first.name == second.name:
        second = replace(second, density=first.density)
    if is_orthotropic(one.section) and one is not other and not (one.name and one.name == other.name):
        return False  # Their axes may differ.
    return one.element.family == other.element.family and first == second


def plate_traits(model: Model, index: int, elements: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """What tells plates apart at places in a block's elements: part, thickness, offset vector, normal.

    `weights` are the shape functions there, (elements or 1, places, nodes). Returns (elements, places, 8).
    """
    block = model.blocks[index]
    traits = np.zeros((len(elements), weights.shape[1], 8))
    traits[..., 0] = next(at for at, other in enumerate(model.blocks) if _alike(block, other))
    traits[..., 5] = 1
    if isinstance(block.section, ShellSection):
        thickness, offset = (
            weights @ values[elements, :, None] for values in block.section.at_nodes(block.cells.shape)
        )
        normal = block.element.normals_at(
            model.nodes[block.cells[elements]], weights @ block.element.shape.nodes
        )
        traits[..., 1:2], traits[..., 2:5], traits[..., 5:] = thickness, offset * normal, normal
    elif block.element.shape.dimension == 1:
        traits[..., 0] = -1 - model.element_starts[index] - elements[:, None]  # Each member stands alone.
    return traits


def plate_groups(places: np.ndarray, traits: np.ndarray, level: float) -> np.ndarray:
    """For each row, the first row at the same place that lies in the same plate, on the same face of it."""
    groups, left = np.arange(len(places)), np.arange(len(places))
    while len(left):
        _, first, inverse = np.unique(places[left], return_index=True, return_inverse=True)
        seeds = left[first][inverse]
        own, seed = traits[left], traits[seeds]
        cosine = (own[:, 5:] * seed[:, 5:]).sum(axis=1)
        offsets = (own[:, 2:5] * own[:, 5:]).sum(axis=1) * np.sign(cosine) - (seed[:, 2:5] * seed[:, 5:]).sum(
            axis=1
        )
        same = (own[:, 0] == seed[:, 0]) & (
            np.abs(own[:, 1] - seed[:, 1]) + np.abs(offsets) <= 1e-4 * seed[:, 1]
        )
        same &= (cosine if level else np.abs(cosine)) > np.cos(np.radians(SAME_PLATE_DEGREES))
        same |= left == seeds
        groups[left[same]] = seeds[same]
        left = left[~same]
    return groups


def element_stresses(
    model: Model, vector: np.ndarray, *, face: str = "mid", averaged: bool = True
) -> list[np.ndarray]:
    """For each block the stresses (elements, nodes, 6) at its elements' nodes, in global axes.

    Beams have NaN: their stress depends on the place in the section, so ask a probe.
    """
    level, displacements = face_level(face), np.ravel(vector)
    if len(displacements) != model.n_dofs:
        raise ModelError(
            f"stresses need one vector of {model.n_dofs} entries, six a node, not {np.shape(vector)}"
        )
    fields = [np.full((*block.cells.shape, 6), np.nan) for block in model.blocks]
    for block, field in zip(model.blocks, fields, strict=True):
        for batch in batches(model, block) if block.element.family != "beam" else []:
            own = displacements[element_dofs(batch.cells, block.element.dofs)]
            field[batch.rows] = block.element.stresses(batch.xyz, batch.section, own, level)
    if not averaged or not fields:
        return fields
    traits = [
        plate_traits(model, index, np.arange(len(block.cells)), np.eye(block.cells.shape[1])[None]).reshape(
            -1, 8
        )
        for index, block in enumerate(model.blocks)
    ]
    groups = plate_groups(_corner_nodes(model), np.concatenate(traits), level)
    values = np.concatenate([field.reshape(-1, 6) for field in fields])
    sums = np.column_stack([np.bincount(groups, component) for component in values.T])
    means = sums[groups] / np.bincount(groups)[groups, None]
    pieces = np.split(means, np.cumsum([block.cells.size for block in model.blocks])[:-1])
    return [piece.reshape(field.shape) for piece, field in zip(pieces, fields, strict=True)]


def nodal_stresses(model: Model, vector: np.ndarray, *, face: str = "mid") -> np.ndarray:
    """Stresses (nodes, 6) in global axes: xx, yy, zz, xy, yz, zx. NaN where no shell, solid or bar has the node.

    Where plates or materials meet, a node shows the side with the greatest von Mises stress.

    Args:
        model: The `Model`.
        vector: The displacements, six entries a node, in m and radians.
        face: Of shells: "top", "mid" or "bottom".
    """
    fields = element_stresses(model, vector, face=face)
    values = np.concatenate([np.zeros((0, 6)), *(field.reshape(-1, 6) for field in fields)])
    order = np.argsort(-np.nan_to_num(von_mises(values), nan=-1), kind="stable")
    nodes, worst = np.unique(_corner_nodes(model)[order], return_index=True)
    result = np.full((len(model.nodes), 6), np.nan)
    result[nodes] = values[order[worst]]
    return result


def _corner_nodes(model: Model) -> np.ndarray:
    return np.concatenate([np.zeros(0, dtype=int), *(block.cells.ravel() for block in model.blocks)])
