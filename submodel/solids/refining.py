"""The same detail with elements half the size."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import sparse

from fem.elements.shapes import BRICK8, TET4, WEDGE6, Shape
from fem.errors import ModelError
from fem.model import Block, Model
from submodel.solids.detail import Detail
from submodel.solids.surface import surface_of

_LINEAR = {shape.corners: shape for shape in (BRICK8, WEDGE6, TET4)}


def _children(linear: Shape) -> np.ndarray:
    """The corners (8, corners, 3) of the eight cells that fill a cell, in its natural coordinates."""
    children = [(linear.nodes + corner) / 2 for corner in linear.nodes]
    if linear is WEDGE6:
        children += [(linear.nodes * (-1, -1, 1) + (1, 1, level)) / 2 for level in (-1, 1)]
    elif linear is TET4:
        ring = [(0, 2), (0, 3), (1, 3), (1, 2)]
        for first, second in zip(ring, ring[1:] + ring[:1], strict=True):
            child = linear.nodes[np.array([(0, 1), (2, 3), first, second])].mean(axis=1)
            children.append(child if np.linalg.det(child[1:] - child[0]) > 0 else child[[1, 0, 2, 3]])
    return np.array(children)


@cache
def _pattern(shape: Shape) -> tuple[np.ndarray, np.ndarray]:
    """The natural coordinates of the new nodes, and the cells among them."""
    linear = _LINEAR[shape.corners]
    nodes = linear.values(shape.nodes) @ _children(linear)
    natural, cells = np.unique(nodes.reshape(-1, 3).round(9) + 0.0, axis=0, return_inverse=True)
    return natural, cells.reshape(8, -1)


def _split(model: Model) -> tuple[Model, sparse.csr_array]:
    """Each element as eight, and for each new node its weights on the old corners.

    A new node is known by those weights and not by its place, so the two sides of an unfused root stay apart.
    """
    keys, places, patterns = [], [], []
    for block in model.blocks:
        shape = block.element.shape
        natural, cells = _pattern(shape)
        weights = np.rint(64 * _LINEAR[shape.corners].values(natural)).astype(int)
        key = np.where(weights > 0, 65 * block.cells[:, None, : shape.corners] + weights, 0).reshape(
            -1, shape.corners
        )
        keys.append(np.sort(np.pad(key, ((0, 0), (0, 8 - shape.corners))), axis=1))
        places.append((shape.values(natural) @ model.nodes[block.cells]).reshape(-1, 3))
        patterns.append(
            (len(natural) * np.arange(len(block.cells))[:, None, None] + cells).reshape(-1, len(shape.nodes))
        )
    unique, first, numbers = np.unique(np.vstack(keys), axis=0, return_index=True, return_inverse=True)
    starts = np.cumsum([0, *map(len, keys)])
    blocks = [
        Block(block.kind, numbers.ravel()[start + cells], block.section, block.name)
        for block, cells, start in zip(model.blocks, patterns, starts, strict=False)
    ]
    row, slot = np.nonzero(unique)
    parents = sparse.csr_array(
        (np.ones(len(row)), (row, unique[row, slot] // 65)), (len(unique), len(model.nodes))
    )
    return Model(np.vstack(places)[first], blocks), parents


def refine(detail: Detail) -> Detail:
    """The detail's own finer mesh, or else each of its elements split into eight.

    Args:
        detail: A `Detail`.
    """
    if detail.finer is not None:
        return detail.finer()
    old = detail.model
    if old.links or old.equations or old.springs or old.supports:
        raise ModelError(
            f"detail '{detail.name}' has links, equations, springs or supports; give it a `finer` mesh"
        )
    model, parents = _split(old)
    surface = surface_of(old)

    def on_facets_of(nodes: np.ndarray) -> np.ndarray:
        shared = (parents @ surface.incidence(surface.facets_of(nodes))).tocoo()
        whole = shared.row[shared.data == parents.sum(axis=1)[shared.row]]
        alone = np.flatnonzero(
            (parents.sum(axis=1) == 1) & (parents @ np.isin(np.arange(len(old.nodes)), nodes) > 0)
        )
        return np.union1d(whole, alone)

    cut_nodes = None if detail.cut_nodes is None else on_facets_of(np.asarray(detail.cut_nodes))
    notches = {name: on_facets_of(np.asarray(nodes)) for name, nodes in detail.notches.items()}
    return replace(detail, model=model, cut_nodes=cut_nodes, notches=notches)
