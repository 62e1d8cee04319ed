"""From positions to nodes: parts that share a point share a node, and links, bearings and masses find theirs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from fem.conditions import Equation, PointMass, RigidLink, Spring, Support
from fem.dofs import ALL, NAMES
from fem.elements.base import unit
from fem.errors import ModelError, format_point
from fem.model import Block, Model
from fem.sections import BeamSection
from models.drafting.lines import TOLERANCE, Points, in_box
from models.drafting.meshing import member_cells, shell_cells
from models.drafting.patches import merged
from models.drafting.pieces import Cells, Member, Pieces, Stiffness
from models.drafting.shapes import Shape, moved, plan_axes, straightened

Indices = NDArray[np.int64]


def _points(cells: Sequence[Cells]) -> Points:
    return np.concatenate([np.zeros((0, 3)), *(each.corners.reshape(-1, 3) for each in cells)])


def _named(cells: Sequence[Cells], name: str) -> Points:
    shells = [each for each in cells if each.kind == "shell4"]
    if not (found := [each.corners for each in shells if each.name == name]):
        raise ModelError(f"the draft has no plate '{name}'; it has {sorted({each.name for each in shells})}")
    return np.concatenate(found)


def _box_links(pieces: Pieces, nodes: Points) -> Iterator[Points]:
    for leader, (low, high) in pieces.rigid_boxes:
        inside = nodes[in_box(nodes, low, high)]
        if not len(inside := inside[np.linalg.norm(inside - leader, axis=1) > TOLERANCE]):
            raise ModelError(f"the rigid patch at {format_point(leader)} holds no node of a plate")
        yield np.stack([np.broadcast_to(leader, inside.shape), inside])


def _stud_links(pieces: Pieces, cells: Sequence[Cells]) -> Iterator[Points]:
    """Each slab node over a flange leads the flange's node that is nearest in plan, and none leads two."""
    for slab, flange in pieces.studs:
        corners = _named(cells, flange)
        above, below = (merged(each.reshape(-1, 3))[0] for each in (_named(cells, slab), corners))
        distance, nearest = KDTree(below[:, ::2]).query(above[:, ::2])
        low, high = corners[..., ::2].min(axis=1) - TOLERANCE, corners[..., ::2].max(axis=1) + TOLERANCE
        close = np.flatnonzero(distance < np.linalg.norm(high - low, axis=1).max())
        over = [k for k in close if ((above[k, ::2] > low) & (above[k, ::2] < high)).all(axis=1).any()]
        if not over:
            raise ModelError(f"no node of '{slab}' lies over '{flange}', so studs cannot join them")
        rows = np.array(over)[np.argsort(distance[over], kind="stable")]
        rows = rows[np.unique(nearest[rows], return_index=True)[1]]
        yield np.stack([above[rows], below[nearest[rows]]])


def _lever_shares(values: Points, start: float, end: float) -> Points:
    """The share of each cell's side that lies from `start` to `end`, for each corner. It keeps the centroid."""
    first, last = values.min(axis=1, keepdims=True), values.max(axis=1, keepdims=True)
    low, high = (((limit - first) / (last - first)).clip(0, 1) for limit in (start, end))
    to_last = (high**2 - low**2) / 2
    return np.where(values > (first + last) / 2, to_last, high - low - to_last)


class _Numbering:
    def __init__(self, pieces: Pieces, shapes: Sequence[Shape]) -> None:
        self.pieces, self.shapes = pieces, shapes
        self.cells = [*shell_cells(pieces), *pieces.cells]
        if not self.cells and not pieces.members:
            raise ModelError("the draft is empty; give it a plate or a member")
        self.shell_nodes = merged(_points(self.cells))[0] if self.cells else np.zeros((0, 3))
        own = [bearing.point for bearing in pieces.bearings] + [leader for leader, _ in pieces.rigid_boxes]
        stops = np.concatenate([self.shell_nodes, *pieces.marks])
        middles = [
            each._replace(corners=(each.corners + np.roll(each.corners, 1, axis=1)) / 2)
            for each in self.cells
        ]
        edges = KDTree(_points(middles if pieces.members else []))
        self.beams = [member_cells(member, stops, edges) for member in pieces.members]
        points = [
            np.reshape(own, (-1, 3)),
            _points(self.cells),
            *(each.reshape(-1, 3) for each in self.beams),
        ]
        self.nodes = merged(np.concatenate(points))[0]
        self.tree = KDTree(self.nodes)
        self.springs: list[Spring] = []
        self.equations: list[Equation] = []

    def index(self, positions: Points) -> Indices:
        distance, found = self.tree.query(positions)
        if len(faulty := positions[distance > 2 * TOLERANCE]):
            raise ModelError(f"the bridge's mesh has no node at {format_point(faulty[0])} to connect to")
        return found

    def block(self, kind: str, cells: Indices, section: object, name: str) -> Block:
        """A beam's section turns with the bridge in plan."""
        if isinstance(section, BeamSection):
            axes = plan_axes(self.shapes, self.nodes[cells].mean(axis=1))
            if axes is not None:
                section = replace(section, y_axis=(np.asarray(section.y_axis)[..., None] * axes).sum(axis=1))
        return Block(kind, cells, section, name)  # type: ignore[arg-type]

    def member_blocks(self) -> list[Block]:
        groups: dict[tuple[str, int], tuple[BeamSection, list[Indices]]] = {}
        for member, corners in zip(self.pieces.members, self.beams, strict=True):
            cells = self.index(corners)
            for end, joint in zip((0, -1), member.joints, strict=True):
                if joint is not None:
                    cells[end, end] = self.sprung(member, cells[end], int(cells[end, end]), joint)
            groups.setdefault((member.name, id(member.section)), (member.section, []))[1].append(cells)
        return [
            self.block("beam2", np.concatenate(cells), section, name)
            for (name, _), (section, cells) in groups.items()
        ]

    def sprung(self, member: Member, cell: Indices, node: int, joint: Stiffness) -> int:
        """A node of the member's own, joined to `node` by springs, and rigidly in the other directions."""
        own = len(self.nodes)
        self.nodes = np.vstack([self.nodes, self.nodes[node]])
        along = unit(np.diff(moved(self.shapes, self.nodes[cell]), axis=0))[0]
        turned = plan_axes(self.shapes, self.nodes[[node]])
        up = np.asarray(member.section.y_axis) @ (np.eye(3) if turned is None else turned[0])
        across = unit(np.cross(along, up))
        axes = np.array([along, np.cross(across, along), across])
        for number, dof in enumerate(NAMES):
            if dof not in joint:
                used = np.flatnonzero(np.abs(axes[number % 3]) > 1e-12)
                dofs = " ".join([NAMES[number // 3 * 3 + k] for k in used] * 2)
                terms = axes[number % 3, used]
                self.equations.append(Equation(np.repeat([own, node], len(used)), dofs, np.r_[terms, -terms]))
            elif joint[dof]:
                self.springs.append(Spring([own], joint[dof], dof, others=[node], axes=axes))
        return own

    def links(self) -> list[RigidLink]:
        pairs = {dofs: list(some) for dofs, some in self.pieces.links.items()}
        for pair in (*_box_links(self.pieces, self.shell_nodes), *_stud_links(self.pieces, self.cells)):
            pairs.setdefault(ALL, []).append(pair)
        found = {dofs: self.index(np.concatenate(some, axis=1)) for dofs, some in pairs.items()}
        return [RigidLink(leaders, followers, dofs) for dofs, (leaders, followers) in found.items()]

    def held(self) -> NDArray[np.bool_]:
        """Which nodes are on a plate, or are named by a member's end, a link or a bearing."""
        named = np.concatenate(
            [_points([each for each in self.cells if each.kind == "shell4"]), *self.pieces.marks]
        )
        return KDTree(named).query(self.nodes)[0] < 2 * TOLERANCE

    def supports(self, joined: Indices) -> list[Support]:
        supports = []
        for point, holds, stiffness in self.pieces.bearings:
            node, turned = self.index(point[None]), plan_axes(self.shapes, point[None])
            if node[0] not in joined:
                raise ModelError(f"the bearing at {format_point(point)} is on no plate, member or link")
            axes = None if turned is None else turned[0]
            if rigid := " ".join(dof for dof in holds.split() if dof not in stiffness):
                supports.append(Support(node, rigid, axes))
            self.springs += [Spring(node, value, dof, axes=axes) for dof, value in stiffness.items()]
        return supports

    def masses(self) -> list[PointMass]:
        mass = np.zeros(len(self.nodes))
        for name, strip, along in self.pieces.masses:
            corners = _named(self.cells, name)
            true = moved(self.shapes, corners)
            area = np.abs(np.cross(true[:, 2] - true[:, 0], true[:, 3] - true[:, 1])[:, 1:2]) / 2
            if area.min() < TOLERANCE**2:
                raise ModelError(f"mass lies on a deck, but '{name}' has upright plates; name those apart")
            shares = _lever_shares(corners[..., 0], strip.start, strip.end) * _lever_shares(
                corners[..., 2], *along
            )
            if not shares.any():
                raise ModelError(f"{strip} lies beside the plate '{name}'")
            np.add.at(mass, self.index(corners), strip.mass_per_area * area * shares)
        loaded = np.flatnonzero(mass > 1e-12 * mass.max())
        return [PointMass(loaded, mass[loaded], "y")] if len(loaded) else []


def finished(pieces: Pieces, shapes: Sequence[Shape]) -> Model:
    """Mesh the pieces, number the nodes, and move them to their true places."""
    work = _Numbering(pieces, shapes)
    blocks = [
        work.block(kind, work.index(corners), section, name) for kind, corners, section, name in work.cells
    ]
    blocks += work.member_blocks()
    links = work.links()
    joined = [block.cells for block in blocks] + [link.leaders for link in links]
    joined += [equation.nodes for equation in work.equations]
    supports = work.supports(np.unique(np.concatenate([np.ravel(each) for each in joined])))
    beams = [block.cells for block in blocks if block.kind == "beam2"]
    bearings = np.reshape([bearing.point for bearing in pieces.bearings], (-1, 3))
    return Model(
        straightened(work.nodes, moved(shapes, work.nodes), beams, work.held()),
        blocks,
        supports=supports,
        links=links,
        equations=work.equations,
        masses=work.masses(),
        springs=work.springs,
        node_sets={"bearings": work.index(bearings)},
    )
