"""Forces and moments over a plane cut, from the equilibrium of the elements at it.

The result is what the side that the normal points to applies to the other side: Fx, Fy, Fz, Mx, My, Mz in
global axes, with moments about the given point. Tension is a force along the normal. Nodes on the plane count
to the normal's side, except at a model's first section, which has nothing behind it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.assembly import batches
from fem.constraints import equation_terms, link_pairs
from fem.dofs import element_dofs, rigid_arm
from fem.errors import ModelError, format_point
from fem.location import as_points
from fem.model import Blocks, Model
from fem.probes import Probe, scatter_rows, unit_direction


class ForceProbe(Probe):
    """A probe of forces or moments, which are not to be counted as a stress. `combine` makes a plain one of it."""

    def __getitem__(self, rows: int | slice | Sequence[int] | np.ndarray) -> "ForceProbe":
        return ForceProbe(self.matrix[rows], stamp=self.stamp)


@dataclass(frozen=True, eq=False)
class Cut:
    """The elements that a plane cuts, by block, and the nodes `ahead` of it, whose forces on them are summed."""

    model: Model
    point: np.ndarray
    ahead: np.ndarray
    sign: float
    elements: dict[int, np.ndarray]

    def summing(self, cells: np.ndarray, dofs: int) -> np.ndarray:
        """The resultant per nodal force of these elements: (elements, 6, nodes * dofs)."""
        arms = rigid_arm(self.model.nodes[cells] - self.point)[:, :, :dofs] * self.ahead[cells, None, None]
        return self.sign * arms.reshape(len(cells), cells.shape[1] * dofs, 6).swapaxes(1, 2)

    def probe(self) -> Probe:
        parts = []
        for index, elements in self.elements.items():
            element = self.model.blocks[index].element
            for batch in batches(self.model, self.model.blocks[index], elements):
                matrices = self.summing(batch.cells, element.dofs) @ element.stiffness(
                    batch.xyz, batch.section
                )
                parts.append(
                    (np.zeros(len(matrices), dtype=int), element_dofs(batch.cells, element.dofs), matrices)
                )
        return Probe(scatter_rows(self.model, 1, parts))


def plane_cut(model: Model, point: ArrayLike, normal: ArrayLike | str, blocks: Blocks = None) -> Cut:
    origin, direction = as_points(point)[0], unit_direction(normal, "the normal of the cut")
    for sign in (1.0, -1.0):
        ahead = sign * (model.nodes - origin) @ direction > -1e-7 * model.size
        elements = {}
        for index in model.block_indices(blocks):
            sides = ahead[model.blocks[index].cells]
            if len(crossing := np.flatnonzero(sides.any(axis=1) & ~sides.all(axis=1))):
                elements[index] = crossing
        if elements:
            if blocks is None:
                _refuse_ties(model, ahead)
            return Cut(model, origin, ahead, sign, elements)
    raise ModelError(
        f"the plane through {format_point(origin)} with the normal {format_point(direction)} cuts no element"
    )


def _refuse_ties(model: Model, ahead: np.ndarray) -> None:
    groups = [np.column_stack(link_pairs(model, link)) for link in model.links]
    groups += [equation_terms(model, equation)[0] // 6 for equation in model.equations]
    for spring in model.springs:
        if spring.others is not None:
            groups.append(
                np.column_stack([model.node_indices(spring.nodes), model.node_indices(spring.others)])
            )
    for nodes in groups:
        for row in np.flatnonzero(ahead[nodes].any(axis=1) & ~ahead[nodes].all(axis=1))[:1]:
            raise ModelError(
                f"the cut crosses a link, equation or spring at {model.describe_node(nodes[row, 0])}, whose force it "
                "cannot see; move the cut, or name the blocks to sum"
            )


def section_force_probe(
    model: Model, point: ArrayLike, normal: ArrayLike | str, *, blocks: Blocks = None
) -> Probe:
    """Fx, Fy, Fz, Mx, My, Mz over a plane cut, in N and N m.

    It is exact for loads at nodes. A load that stands on a cut element counts as it is shared among the nodes.

    Args:
        model: The `Model`.
        point: On the plane, in m. Moments are taken about it.
        normal: Of the plane. Tension is along it.
        blocks: Those that are cut. By default all.
    """
    return ForceProbe(plane_cut(model, point, normal, blocks).probe().matrix, stamp=model.stamp)
