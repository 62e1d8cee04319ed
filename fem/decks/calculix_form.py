"""A model recast in the terms that CalculiX takes, with the same answer at its own nodes.

- CalculiX's nodes have three unknowns. The rotations of a node without a shell or a beam become the
  displacements of a further node.
- It turns shells and beams into solids, and keeps a rotation only at a knot, where unlike elements meet. So a
  node whose rotation is tied, loaded or moved gets a stub: a short, weightless beam with a free end.
- Each of its equations needs an unknown of its own that is neither held nor loaded. So they are solved here.
"""

import numpy as np
from scipy import sparse

from fem.assembly import check_elements
from fem.constraints import carried_dofs, support_rows, tie_rows
from fem.decks import stand_ins
from fem.decks.stand_ins import Discrete, Gauges, picking
from fem.elimination import eliminate
from fem.errors import ModelError
from fem.materials import Material
from fem.model import Block, Model
from fem.profiles import rectangle_section
from fem.sections import ShellSection

# A stub's modulus beside its neighbours'.
_STUB_MODULUS = 1e-6
# Nothing in CalculiX resists a knot's rotation about a flat shell's normal. This times E t³ does.
_STEADYING = 1e-9


class CalculixForm:
    """The model's nodes come first in `nodes`. Degrees of freedom count six a node, as everywhere.

    `forces` has a column for each load case, and `values` the same for the `held` degrees of freedom. Each
    of the `dependent` ones equals its row of `equations` times the rest.
    """

    def __init__(self, model: Model, forces: np.ndarray, imposed: np.ndarray, *, for_modes: bool) -> None:
        check_elements(model)
        self._model, self.nodes = model, model.nodes
        self.native = [
            len(block.cells) > 0 and stand_ins.has_namesake(model, block, for_modes=for_modes)
            for block in model.blocks
        ]
        self.blocks = [block for block, native in zip(model.blocks, self.native, strict=True) if native]
        parts = [*stand_ins.for_springs(model), *stand_ins.for_masses(model)]
        for block, native in zip(model.blocks, self.native, strict=True):
            parts += [] if native else stand_ins.for_block(model, block)
        self.discrete = [part for part in parts if isinstance(part, Discrete)]
        gauges = [part for part in parts if isinstance(part, Gauges)]

        carried, lacking = carried_dofs(model)
        ties, preferred = tie_rows(model, lacking)
        tied = _touched(ties, *(part.rows for part in gauges))
        supports = support_rows(model)
        supports = supports[np.flatnonzero(abs(supports) @ (carried | tied))]
        skew = (np.diff(supports.indptr) > 1) | (supports.data[supports.indptr[:-1]] != 1)
        tied |= _touched(supports[skew])
        held, first = np.unique(supports[~skew].indices, return_index=True)
        values = np.vstack([(supports[~skew] @ imposed)[first], supports[skew] @ imposed])
        forces = _without_round_off(forces, model.size)
        if len(faulty := np.flatnonzero(forces.any(axis=1) & ~(carried | tied))):
            raise ModelError(f"a load acts on {model.describe_dof(faulty[0])}, which no element carries")

        self._turning = np.zeros(len(model.nodes), dtype=bool)
        for block in self.blocks:
            self._turning[block.cells] |= block.element.dofs == 6
        gauges += self._add_stubs(tied | forces.any(axis=1), held, values[: len(held)])
        own = self._add_gauges(gauges, supports[skew])
        self._anchor_masses()
        place = self._place(tied)
        readings = sparse.vstack([*(part.rows for part in gauges), supports[skew]], format="csr")
        size, spread = 6 * len(self.nodes), picking(place, 6 * len(self.nodes))
        rows = sparse.vstack([ties @ spread, picking(own, size) - readings @ spread], format="csr")
        self.held = np.concatenate([place[held], own[len(own) - skew.sum() :]])
        self.values = values
        self._solve(rows, np.concatenate([place[preferred], own]), spread.T @ forces)

    def _new_nodes(self, xyz: np.ndarray) -> np.ndarray:
        self.nodes = np.vstack([self.nodes, xyz])
        return np.arange(len(self.nodes) - len(xyz), len(self.nodes))

    def _add_stubs(self, used: np.ndarray, held: np.ndarray, values: np.ndarray) -> list[Gauges]:
        """Without a knot, CalculiX also holds and loads an offset shell at its mid-surface, not at its node."""
        model, used = self._model, used.reshape(-1, 6).copy()
        used.flat[held[values.any(axis=1)]] = True
        counts = np.bincount(held // 6, minlength=len(model.nodes))
        touched = np.logical_or(used.any(axis=1), (counts > 0) & (counts < 6))
        for part in self.discrete:
            touched[part.cells] = True
        wanted = np.asarray(used[:, 3:].any(axis=1))
        sizes, moduli = np.full((2, len(model.nodes)), np.inf)
        for block in (block for block in self.blocks if block.element.dofs == 6):
            if isinstance(block.section, ShellSection):
                size, offset = block.section.at_nodes(block.cells.shape)
                wanted[block.cells[(offset != 0) & touched[block.cells]]] = True
            else:
                size = np.sqrt(vars(block.section)["area"])
            np.minimum.at(sizes, block.cells, size)
            np.minimum.at(moduli, block.cells, block.section.material.young)
        nodes = np.flatnonzero(wanted & self._turning)
        if not len(nodes):
            return []
        size, material = sizes[nodes].min(), Material(_STUB_MODULUS * moduli[nodes].min(), 0.0, name="stub")
        tips = self._new_nodes(model.nodes[nodes] + size * np.array([0.31, 0.43, 0.53]))
        section = rectangle_section(material, size / 2, size / 2)
        self.blocks.append(Block("beam2", np.column_stack([nodes, tips]), section, "stubs"))
        rotations = (6 * nodes[:, None] + np.arange(3, 6)).ravel()
        stiffness = np.full(len(rotations), _STEADYING * (moduli * sizes**3)[nodes].min())
        return [Gauges("SPRING1", picking(rotations, model.n_dofs), stiffness)]

    def _add_gauges(self, gauges: list[Gauges], skew: sparse.csr_matrix) -> np.ndarray:
        """The degree of freedom of each gauge, and last of each skew support. Each lies on a node that it reads."""
        own = []
        for part in (*gauges, Gauges("", skew, np.zeros(0))):
            firsts = np.append(part.rows.indices, 0)[part.rows.indptr[:-1]]
            own.append(self._new_nodes(self.nodes[firsts // 6]))
            if part.type_name:
                self.discrete.append(Discrete(part.type_name, own[-1][:, None], part.values, 0))
        return 6 * np.concatenate(own)

    def _anchor_masses(self) -> None:
        """CalculiX makes room in its matrices for stiffness alone, so a mass on no element gets a spring of zero."""
        bare = np.zeros(len(self.nodes), dtype=bool)
        for part in self.discrete:
            bare[part.cells] |= part.type_name == "MASS"
        for block in self.blocks:
            bare[block.cells] = False
        self.discrete.append(Discrete("SPRING1", np.flatnonzero(bare)[:, None], np.zeros(bare.sum()), 0))

    def _place(self, tied: np.ndarray) -> np.ndarray:
        """Where each of the model's degrees of freedom stands in the deck."""
        place = np.arange(self._model.n_dofs).reshape(-1, 6)
        loose = np.flatnonzero(tied.reshape(-1, 6)[:, 3:].any(axis=1) & ~self._turning)
        place[loose, 3:] = 6 * self._new_nodes(self.nodes[loose])[:, None] + np.arange(3)
        return place.ravel()

    def _solve(self, rows: sparse.csr_matrix, preferred: np.ndarray, forces: np.ndarray) -> None:
        """Solve the equations for unknowns that are not held, and pass the loads on those to the rest."""
        size = rows.shape[1]
        # The held go last, as data. Before them stands an empty column, for the rows that preferred one.
        order = np.concatenate([np.setdiff1d(np.arange(size), self.held), [size], self.held])
        back = np.argsort(order)
        rows.resize(rows.shape[0], size + 1)
        W, dependent, conditions = eliminate(
            rows[:, order], np.minimum(back[preferred], back[size]), len(self.held)
        )
        conditions = conditions[:, back[self.held]]
        allowed = 1e-8 * (abs(conditions) @ np.abs(self.values)) + 1e-13 * np.abs(self.values).max(initial=0)
        if (np.abs(conditions @ self.values) > allowed).any():
            raise ModelError(
                "contradictory constraints: the prescribed displacements break a link or an equation"
            )
        W = W[back[:size]][:, back[:size]].tocsr()
        W.eliminate_zeros()
        self.forces = W.T @ forces
        self.dependent = np.flatnonzero(dependent[back[:size]] & (np.diff(W.indptr) > 0))
        self.equations = W[self.dependent]

        # CalculiX solves for all three displacements of every node in use, so those that move nothing are held.
        live, in_use = np.zeros((2, len(self.nodes), 6), dtype=bool)
        for block in self.blocks:
            live[block.cells, : block.element.dofs] = True
        for part in self.discrete:
            in_use[part.cells, :3] = True
            live[part.cells, slice(3) if part.dof is None else part.dof] = True
        in_use[np.union1d(self.dependent, self.equations.indices) // 6, :3] = True
        idle = (in_use | live).ravel()
        idle[W[np.flatnonzero(live)].indices] = idle[self.dependent] = idle[self.held] = False
        self.held = np.concatenate([self.held, np.flatnonzero(idle)])
        self.values = np.pad(self.values, ((0, idle.sum()), (0, 0)))


def _touched(*matrices: sparse.csr_matrix) -> np.ndarray:
    mask = np.zeros(matrices[0].shape[1], dtype=bool)
    for matrix in matrices:
        mask[matrix.indices[matrix.data != 0]] = True
    return mask


def _without_round_off(forces: np.ndarray, size: float) -> np.ndarray:
    """Round-off in a moment would cost its node a stub."""
    scaled = np.abs(forces) / np.tile(np.repeat([1, size], 3), len(forces) // 6)[:, None]
    return np.where(scaled > 1e-14 * scaled.max(axis=0), forces, 0)
