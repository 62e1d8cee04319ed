"""A model's stiffness and mass matrices, over all six degrees of freedom of every node."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from fem.conditions import PointMass, Spring
from fem.constraints import direction_rows
from fem.dofs import parse_dofs
from fem.errors import ModelError
from fem.jit import kernel
from fem.model import Block, Model
from fem.sections import Section
from fem.threads import share_out, thread_count

# Entries of element matrices worked on at a time: few enough to stay in the processor's cache.
BATCH_ENTRIES = 300_000


class Batch(NamedTuple):
    """Some elements of a block. `rows` says where they stand among those asked for."""

    rows: slice
    cells: np.ndarray
    xyz: np.ndarray
    section: Section


def batches(model: Model, block: Block, elements: np.ndarray | None = None) -> Iterator[Batch]:
    size = max(1, BATCH_ENTRIES // (block.cells.shape[1] * block.element.dofs) ** 2)
    for start in range(0, len(block.cells if elements is None else elements), size):
        rows = slice(start, start + size)
        chosen = rows if elements is None else elements[rows]
        yield Batch(rows, block.cells[chosen], model.nodes[block.cells[chosen]], block.section.take(chosen))


def incidence(model: Model, blocks: list[Block]) -> sparse.csr_matrix:
    """Which nodes each element has: (elements of the blocks, nodes)."""
    nodes = np.concatenate([np.zeros(0, dtype=int), *(block.cells.ravel() for block in blocks)])
    counts = np.repeat([block.cells.shape[1] for block in blocks], [len(block.cells) for block in blocks])
    starts = np.concatenate([[0], np.cumsum(counts)])
    return sparse.csr_matrix(
        (np.ones(len(nodes), np.float32), nodes, starts), (len(counts), len(model.nodes))
    )


@kernel
def _scatter(
    matrices: np.ndarray, cells: np.ndarray, starts: np.ndarray, neighbours: np.ndarray, values: np.ndarray
) -> None:
    """Add element matrices to `values`, which holds one square of entries for each pair of neighbouring nodes."""
    d = values.shape[1]
    for e in range(cells.shape[0]):
        for a in range(cells.shape[1]):
            for b in range(cells.shape[1]):
                low, high = starts[cells[e, a]], starts[cells[e, a] + 1]
                while high - low > 1:
                    middle = (low + high) >> 1
                    if neighbours[middle] <= cells[e, b]:
                        low = middle
                    else:
                        high = middle
                for i in range(d):
                    for j in range(d):
                        values[low, i, j] += matrices[e, a * d + i, b * d + j]


@kernel
def _compress(
    starts: np.ndarray,
    neighbours: np.ndarray,
    values: np.ndarray,
    indptr: np.ndarray,
    indices: np.ndarray,
    data: np.ndarray,
) -> None:
    """The squares as compressed rows, six a node. Zeros go: they keep a flat plate's bending and membrane apart."""
    d, filled = values.shape[1], 0
    for node in range(len(starts) - 1):
        for i in range(6):
            if i < d:
                for pair in range(starts[node], starts[node + 1]):
                    for j in range(d):
                        if values[pair, i, j] != 0:
                            indices[filled], data[filled] = 6 * neighbours[pair] + j, values[pair, i, j]
                            filled += 1
            indptr[6 * node + i + 1] = filled


class Assembler:
    """Checks a model's elements and finds its sparsity pattern, once for both matrices."""

    def __init__(self, model: Model) -> None:
        self.model = model
        check_elements(model)
        self._groups = []
        for dofs in (3, 6):
            if blocks := [block for block in model.blocks if block.element.dofs == dofs]:
                touching = incidence(model, blocks)
                graph = touching.T.tocsr() @ touching
                graph.sort_indices()
                self._groups.append((dofs, blocks, graph.indptr, graph.indices))

    def stiffness(self) -> sparse.csr_matrix:
        return self._total("stiffness", [spring_matrix(self.model, spring) for spring in self.model.springs])

    def mass(self) -> sparse.csr_matrix:
        diagonals = [mass_diagonal(self.model, mass) for mass in self.model.masses]
        return self._total("mass", [sparse.diags(sum(diagonals), format="csr")] if diagonals else [])

    def _total(
        self, which: Literal["stiffness", "mass"], parts: list[sparse.csr_matrix]
    ) -> sparse.csr_matrix:
        n = self.model.n_dofs
        for dofs, blocks, starts, neighbours in self._groups:
            values = np.zeros((len(neighbours), dofs, dofs))
            jobs = (
                (getattr(block.element, which), batch)
                for block in blocks
                for batch in batches(self.model, block)
            )
            while some := list(islice(jobs, 8 * thread_count())):
                found = share_out(lambda job: np.ascontiguousarray(job[0](job[1].xyz, job[1].section)), some)
                for (_, batch), matrices in zip(some, found, strict=True):
                    _scatter(matrices, np.ascontiguousarray(batch.cells), starts, neighbours, values)
            count = np.count_nonzero(values)
            if count >= 2**31:
                raise ModelError(f"the {which} matrix would have {count:,} entries; the limit is {2**31:,}")
            indptr, indices, data = np.zeros(n + 1, np.int32), np.empty(count, np.int32), np.empty(count)
            _compress(starts, neighbours, values, indptr, indices, data)
            parts.append(sparse.csr_matrix((data, indices, indptr), (n, n)))
        total = sum(parts[1:], parts[0]) if parts else sparse.csr_matrix((n, n))
        if len(faulty := np.flatnonzero(~np.isfinite(total.data))):
            place = self.model.describe_dof(total.indices[faulty[0]])
            raise ModelError(f"the {which} of {place} overflows; check the sizes and units of its elements")
        return total


def check_elements(model: Model) -> None:
    """Refuse the first element that is inside out, collapsed or otherwise unusable."""
    for index, block in enumerate(model.blocks):
        for batch in batches(model, block):
            for fault, mask in block.element.faults(batch.xyz, batch.section).items():
                if len(faulty := np.flatnonzero(mask)):
                    raise ModelError(f"{model.describe_element(index, batch.rows.start + faulty[0])} {fault}")


def _per_node(model: Model, nodes: np.ndarray, values: object, what: str) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    if array.shape not in ((), (1,), nodes.shape):
        raise ModelError(f"{what} is given {array.size} times for {len(nodes)} nodes")
    array = np.broadcast_to(array, nodes.shape)
    if len(faulty := np.flatnonzero(~(np.isfinite(array) & (array >= 0)))):
        raise ModelError(
            f"{what} at {model.describe_node(nodes[faulty[0]])} is {array[faulty[0]]}; it must be zero or positive"
        )
    return array


def mass_diagonal(model: Model, mass: PointMass) -> np.ndarray:
    nodes = model.node_indices(mass.nodes, "a point mass")
    diagonal = np.zeros((len(model.nodes), 6))
    totals = np.bincount(nodes, _per_node(model, nodes, mass.mass, "the point mass"), len(model.nodes))
    diagonal[:, parse_dofs(mass.directions)] = totals[:, None]
    return diagonal.ravel()


def spring_matrix(model: Model, spring: Spring) -> sparse.csr_matrix:
    nodes = model.node_indices(spring.nodes, "a spring")
    stiffness = _per_node(model, nodes, spring.stiffness, "the spring stiffness")
    stretch = direction_rows(model, nodes, spring.dof, spring.axes)
    if spring.others is not None:
        others = model.node_indices(spring.others, "a spring")
        if others.shape != nodes.shape:
            raise ModelError(
                f"a spring joins {len(nodes)} nodes to {len(others)} others; give as many of each"
            )
        stretch = stretch - direction_rows(model, others, spring.dof, spring.axes)
    return (stretch.T @ sparse.diags(np.repeat(stiffness, len(parse_dofs(spring.dof)))) @ stretch).tocsr()
