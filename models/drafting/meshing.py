"""From plates and members to the corners of their elements."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from fem.elements.shell import normals
from fem.errors import ModelError
from fem.sections import ShellSection
from models.drafting.division import divide
from models.drafting.lines import TOLERANCE, Points
from models.drafting.patches import Patch, Sheet, cells_of, imprint, merged, refuse_slanting
from models.drafting.pieces import Cells, Member, Pieces
from models.drafting.refining import refined


def _patches(pieces: Pieces) -> list[Patch]:
    plates = [Patch(corners, sheet) for corners, sheet in pieces.plates]
    return plates + [patch for panel in pieces.panels for patch in panel.patches(plates)]


def _stud_marks(pieces: Pieces, patches: Sequence[Patch]) -> Iterator[Points]:
    """A slab has lines over the edges and the middle of each flange."""
    for slab, flange in pieces.studs:
        for level in {float(patch.corners[0, 1]) for patch in patches if patch.sheet.name == slab}:
            for corners in (patch.corners for patch in patches if patch.sheet.name == flange):
                ends = (corners + np.roll(corners, 1, axis=0)) / 2
                ends = ends[np.abs(ends[:, 0] - corners[:, 0].mean()) < TOLERANCE]
                yield np.r_[corners, ends] * [1, 0, 1] + [0, level, 0]


def _section(parts: list[tuple[Points, Sheet]]) -> tuple[Points, ShellSection]:
    corners, thicknesses, offsets = [], [], []
    for cells, sheet in parts:
        if sheet.side is not None:
            cells = np.where((normals(cells) @ sheet.side < 0)[:, None, None], cells[:, ::-1], cells)
        given = np.asarray(
            sheet.thickness(cells) if callable(sheet.thickness) else sheet.thickness, dtype=float
        )
        thicknesses.append(np.broadcast_to(given[:, None] if given.ndim == 1 else given, cells.shape[:2]))
        offsets.append(thicknesses[-1] * (0.0 if sheet.side is None else 0.5))
        corners.append(cells)
    thickness, offset = (_shortest(np.concatenate(each)) for each in (thicknesses, offsets))
    return np.concatenate(corners), ShellSection(parts[0][1].material, thickness, offset)


def _shortest(values: Points) -> float | Points:
    if not np.ptp(values):
        return float(values[0, 0])
    return values if np.ptp(values, axis=1).any() else values[:, 0]


def shell_cells(pieces: Pieces) -> list[Cells]:
    """A block for each name and material."""
    if not (patches := _patches(pieces)):
        return []
    imprint(patches, np.concatenate([np.zeros((0, 3)), *pieces.marks, *_stud_marks(pieces, patches)]))
    ends = np.reshape([member.ends for member in pieces.members], (-1, 2, 3))
    refuse_slanting(patches, ends, [member.name for member in pieces.members])
    divide(patches, pieces.zones)
    each = [cells_of(patch.grid()) for patch in patches]
    cells, owners = np.concatenate(each), np.repeat(np.arange(len(each)), [len(some) for some in each])
    for box in pieces.finer_boxes:
        cells, parents = refined(cells, *box)
        if len(parents) == len(owners):
            raise ModelError(f"the box to refine, from {box[0].tolist()} to {box[1].tolist()}, holds no node")
        owners = owners[parents]
    order = np.argsort(owners, kind="stable")
    each = np.split(cells[order], np.cumsum(np.bincount(owners))[:-1])
    blocks: dict[tuple[str, int], list[tuple[Points, Sheet]]] = {}
    for own, patch in zip(each, patches, strict=True):
        blocks.setdefault((patch.sheet.name, id(patch.sheet.material)), []).append((own, patch.sheet))
    return [Cells("shell4", *_section(parts), name) for (name, _), parts in blocks.items()]


def member_cells(member: Member, stops: Points, edge_middles: KDTree) -> Points:
    """It has a node at each of the `stops` on its line. Along a shell's edge it has no others."""
    start, end = member.ends
    length = float(np.linalg.norm(end - start))

    along = ((stops - start) @ (end - start) / length**2).clip(0, 1)
    on_line = np.linalg.norm(start + along[:, None] * (end - start) - stops, axis=1) < TOLERANCE
    stops = merged(np.r_[member.ends, stops[on_line]])[0]
    stops = stops[np.argsort((stops - start) @ (end - start))]
    points = [start[None]]
    for one, other in pairwise(stops):
        on_plate = edge_middles.query((one + other) / 2)[0] < TOLERANCE
        count = 1 if on_plate else math.ceil(np.linalg.norm(other - one) / member.size - 1e-6)
        points.append(np.linspace(one, other, max(count, 1) + 1)[1:])
    line = np.concatenate(points)
    return np.stack([line[:-1], line[1:]], axis=1)
