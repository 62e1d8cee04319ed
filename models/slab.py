"""What a composite bridge's model tells of its slab: the shear that the steel takes from it, and its strain."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.assembly import batches
from fem.constraints import equation_terms, link_pairs
from fem.dofs import element_dofs
from fem.errors import ModelError, ModelWarning, format_point
from fem.location import locate_all
from fem.model import Blocks, Model
from fem.probes import Probe, displacement_probe, scatter_rows

_STIFFEST_CONCRETE, _STIFFEST_CRACKED = 60e9, 15e9
_HAUNCH = 0.25  # m, the most between a flange and its slab.
_LONGEST = 0.8  # m. Within an element the strain is nearly constant.
_USUAL_WIDTH = 1.0
_DEEPEST = 1.0  # m, from a flange to the nodes of its slab.


@dataclass(frozen=True, eq=False)
class Slab:
    """The `named` blocks of a model; by default all that are no stiffer than concrete."""

    model: Model
    named: Blocks = None

    @cached_property
    def blocks(self) -> list[int]:
        if self.named is not None:
            found = list(self.model.block_indices(self.named))
        else:
            moduli = [block.section.material.young for block in self.model.blocks]
            found = [index for index, young in enumerate(moduli) if young <= _STIFFEST_CONCRETE]
        if not 0 < len(found) < len(self.model.blocks):
            raise ModelError("this needs a model of a concrete slab on steel, each with elements of its own")
        return found

    @property
    def steel(self) -> list[int]:
        return [index for index in range(len(self.model.blocks)) if index not in self.blocks]

    def _is_cracked(self, index: int) -> bool:
        material = self.model.blocks[index].section.material
        return min(material.young, getattr(material, "young_2", np.inf)) <= _STIFFEST_CRACKED

    def _nodes_of(self, blocks: list[int]) -> np.ndarray:
        return np.concatenate([self.model.blocks[index].cells.ravel() for index in blocks])

    @cached_property
    def _joined(self) -> np.ndarray:
        """Its nodes that the steel shares, or that are tied to a node outside it."""
        model = self.model
        own, joined = np.zeros((2, len(model.nodes)), dtype=bool)
        own[self._nodes_of(self.blocks)] = joined[self._nodes_of(self.steel)] = True
        ties = [np.column_stack(link_pairs(model, link)) for link in model.links]
        ties += [equation_terms(model, equation)[0] // 6 for equation in model.equations]
        ties += [
            np.column_stack([model.node_indices(spring.nodes), model.node_indices(spring.others)])
            for spring in model.springs
            if spring.others is not None
        ]
        outside = joined | ~own
        for nodes in ties:
            joined[nodes[outside[nodes].any(axis=1)]] = True
        return np.flatnonzero(own & joined)

    def shear_flow(
        self, point: np.ndarray, axes: np.ndarray, width: float | None, length: float
    ) -> tuple[Probe, bool]:
        """The mean force per metre that joins it to the steel, and whether it is cracked there.

        `axes` run along the girder, across it and down. The mean is over a `length` about the `point`, in a strip of
        this `width`. Each joined node's force is that of the slab's elements, spread over the length that it serves.
        """
        if not len(locate_all(self.model, point[None], blocks=self.blocks, tolerance=_HAUNCH).point):
            raise ModelError(f"there is no slab at {format_point(point)}; give a point on top of the flange")
        along, across, down = ((self.model.nodes[self._joined] - point) @ axes.T).T
        aside = np.where(np.abs(down) <= _DEEPEST, np.abs(across), np.inf)
        near = aside <= (width or _USUAL_WIDTH) / 2 + 1e-9
        if width is None and (~near & (aside <= _USUAL_WIDTH) & (np.abs(along) <= length)).any():
            raise ModelError(
                f"near {format_point(point)} the slab is joined to steel over more than {_USUAL_WIDTH:g} m across; "
                "give the `width` that belongs to this girder"
            )
        nodes = self._joined[near]
        rows, row_of = np.unique(along[near].round(5), return_inverse=True)
        if len(rows) < 2 or not rows[0] - _HAUNCH <= 0 <= rows[-1] + _HAUNCH or np.ptp(rows) < length:
            raise ModelError(
                f"no steel is joined to the slab along {length:g} m about {format_point(point)}; check the place "
                "and the `direction`"
            )
        bounds = self._bounds(rows, nodes, row_of)
        start = float(np.clip(-length / 2, rows[0], rows[-1] - length))
        weights = np.zeros(len(self.model.nodes))
        weights[nodes] = (np.diff(bounds.clip(start, start + length)) / np.diff(bounds))[row_of] / length
        return self._force(weights, axes[0])

    def _bounds(self, rows: np.ndarray, nodes: np.ndarray, row_of: np.ndarray) -> np.ndarray:
        """Of the length that each row serves. A mid-side node serves two thirds of its element."""
        blocks = [self.model.blocks[index] for index in self.blocks]
        corners = np.concatenate([block.cells[:, : block.element.shape.corners].ravel() for block in blocks])
        is_corner = np.bincount(row_of, np.isin(nodes, corners)) > 0
        share = 0.5 + np.diff(is_corner.astype(float)) / 6
        return np.r_[rows[0], rows[:-1] + share * np.diff(rows), rows[-1]]

    def _force(self, weights: np.ndarray, direction: np.ndarray) -> tuple[Probe, bool]:
        parts, is_cracked = [], False
        for index in self.blocks:
            block = self.model.blocks[index]
            element, touching = block.element, np.flatnonzero(weights[block.cells].any(axis=1))
            is_cracked |= bool(len(touching)) and self._is_cracked(index)
            for batch in batches(self.model, block, touching) if len(touching) else ():
                summing = weights[batch.cells, None] * np.r_[direction, 0, 0, 0][: element.dofs]
                rows = summing.reshape(len(summing), 1, -1) @ element.stiffness(batch.xyz, batch.section)
                parts.append((np.zeros(len(rows), dtype=int), element_dofs(batch.cells, element.dofs), rows))
        return Probe(scatter_rows(self.model, 1, parts)[:1], stamp=self.model.stamp), is_cracked

    def cracked_strain(self, point: np.ndarray, direction: np.ndarray, length: float) -> Probe:
        """The mean strain over a `length` about a point, all of which must be cracked."""
        points = point + np.outer([-length / 2, 0, length / 2], direction)
        found = locate_all(self.model, points, blocks=self.blocks)
        for index, place in enumerate(points):
            holding = found.block[found.point == index].tolist()
            if not holding:
                raise ModelError(f"{format_point(place)} lies outside the slab; give the centre of a bar")
            if not any(map(self._is_cracked, holding)):
                raise ModelError(
                    f"the slab is not cracked at {format_point(place)}, so a bar's stress would be many times too "
                    "low; give the slab its `cracked_length`, or in your own model the stiffness of its bars alone"
                )
        cells = (
            self.model.blocks[block].cells[each]
            for block, each in zip(found.block, found.element, strict=True)
        )
        if (longest := max(np.ptp(self.model.nodes[each] @ direction) for each in cells)) > _LONGEST:
            cause = f"the slab's elements at {format_point(point)} are {longest:.3g} m long"
            warnings.warn(
                f"{cause}, which can put a bar's stress 20 % off; refine them", ModelWarning, stacklevel=3
            )
        ends = displacement_probe(self.model, points[::2], direction, blocks=self.blocks)
        return ends.combine(np.array([[-1.0, 1.0]]) / length)
