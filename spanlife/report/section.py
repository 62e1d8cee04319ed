"""The dimensioned cross-section of a bridge in shells and beams, cut from the model that is solved."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem import Block, Model
from fem.beam_faces import outline_of
from fem.elements.base import unit
from fem.elements.beam import beam_axes
from fem.sections import BeamSection, ShellSection
from spanlife.report.drawing import Drawing, Fill, Sheet, in_mm, millimetres
from spanlife.report.framing import is_straight

_LEAST_STEEL = 100e9  # Pa
_FRAME = 0.3  # m. Transverse parts that follow each other more closely are one frame.
_MOST_NOTES = 16


class _Piece(NamedTuple):
    """A plate or a member in the cut, with its `sizes` in words. `axis` has the x of a web's ends, or of a member."""

    name: str
    fill: Fill
    outlines: np.ndarray
    sizes: str
    axis: tuple[float, ...] = ()

    @property
    def corners(self) -> np.ndarray:
        return self.outlines.reshape(-1, 2)


class _View(NamedTuple):
    """The rows of `axes` point across, up and along the lane."""

    origin: np.ndarray
    axes: np.ndarray

    def of(self, points: ArrayLike) -> np.ndarray:
        return (np.asarray(points) - self.origin) @ self.axes.T


def section_drawings(model: Model, lanes: Mapping[str, Sequence[ArrayLike]], up: ArrayLike) -> list[Drawing]:
    """One, square to the first lane where that is far from the supports. `lanes` holds polylines.

    There is none without a lane, for a bridge as one beam, or if the cut meets solids.
    """
    if not lanes or is_straight(model):
        return []
    view, along, clear = _view(model, np.mean(np.array(next(iter(lanes.values()))), axis=0), np.asarray(up))
    nodes = view.of(model.nodes)
    pieces: list[_Piece] = []
    for block in model.blocks:
        cut = _in_the_cut(block, nodes)
        if len(cut) and block.element.shape.dimension == 3:
            return []
        if len(cut) and isinstance(block.section, BeamSection):
            pieces += _members(model, block, cut, view)
    for name in dict.fromkeys(block.name for block in model.blocks):
        pieces += _plates([block for block in model.blocks if block.name == name], nodes)
    if not pieces:
        return []

    behind = _frame(model, view, clear / 2)
    corners = np.vstack([piece.corners for piece in pieces])
    whole = np.vstack([corners, *behind])
    sheet = Sheet(whole.min(axis=0), whole.max(axis=0))
    sheet.shapes(behind, "behind")
    for fill in ("concrete", "member", "steel"):
        sheet.shapes((each for piece in pieces if piece.fill == fill for each in piece.outlines), fill)
    _dimension(sheet, pieces, corners)
    sheet.notes(_notes(pieces)[:_MOST_NOTES])
    _draw_lanes(sheet, lanes, view, pieces)
    return [
        sheet.drawing(
            f"The model's section {along:.3g} m along the lane “{next(iter(lanes))}”"
            + ", with a frame near it in blue" * bool(behind)
            + ". Plates have their sizes between nodes, and a beam is drawn as its outline."
        )
    ]


def _view(model: Model, path: np.ndarray, up: np.ndarray) -> tuple[_View, float, float]:
    """Also how far along the path it stands, and how far from a support."""
    distances = np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]
    stations = distances[-1] * (np.arange(200) + 0.4321) / 200  # An odd share, so that none is at a node.
    points = np.column_stack([np.interp(stations, distances, each) for each in path.T])
    held = [each.nodes for each in model.supports] + [s.nodes for s in model.springs if s.others is None]
    supports = np.vstack([path[[0, -1]], *(model.nodes[model.node_indices(each).ravel()] for each in held)])
    clear = np.array([np.linalg.norm(np.cross(supports - point, up), axis=1).min() for point in points])
    views = {}
    for index in np.argsort(-clear)[:20].tolist():
        leg = np.diff(path, axis=0)[np.searchsorted(distances, stations[index]) - 1]
        across = unit(np.cross(up, leg))
        views[index] = _View(points[index], np.array([across, up, np.cross(across, up)]))

    def parts_met(index: int) -> int:
        """The fewest are met between the frames."""
        nodes = views[index].of(model.nodes)
        return len({block.name for block in model.blocks if len(_in_the_cut(block, nodes))})

    best = min(views, key=parts_met)
    return views[best], float(stations[best]), float(clear[best])


def _in_the_cut(block: Block, nodes: np.ndarray) -> np.ndarray:
    ahead = (nodes[:, 2] > 0)[block.cells]
    return np.flatnonzero(ahead.any(axis=1) & ~ahead.all(axis=1))


def _fill(block: Block) -> Fill:
    if block.section.material.young < _LEAST_STEEL:
        return "concrete"
    return "member" if isinstance(block.section, BeamSection) else "steel"


def _corner_count(block: Block) -> int:
    return 3 if block.cells.shape[1] in (3, 6) else 4


def _plates(blocks: list[Block], nodes: np.ndarray) -> Iterator[_Piece]:
    """The shells of one name, in pieces that hang together in the cut."""
    cuts = [_cut(block, block.section, nodes) for block in blocks if isinstance(block.section, ShellSection)]
    if not cuts:
        return
    ends, outlines, thickness = map(np.concatenate, zip(*cuts, strict=True))
    if not len(ends):
        return
    joints = np.unique(ends.reshape(-1, 2).round(6) + 0.0, axis=0, return_inverse=True)[1].reshape(-1, 2)
    graph = coo_array((np.ones(len(joints)), joints.T), shape=(joints.max() + 1,) * 2)
    labels = connected_components(graph, directed=False)[1][joints[:, 0]]
    for label in np.unique(labels):
        own = labels == label
        points = ends[own].reshape(-1, 2)
        width, depth = np.ptp(points, axis=0)
        length = np.linalg.norm(ends[own, 1] - ends[own, 0], axis=1).sum()
        plate = " to ".join(dict.fromkeys(millimetres(end(thickness[own])) for end in (np.min, np.max)))
        axis: tuple[float, ...] = ()
        if length > 1.02 * np.hypot(width, depth):
            sizes = f"{millimetres(width)} × {in_mm(depth)}, {plate} mm thick"
        else:
            sizes = f"{millimetres(length)} × {plate} mm"
            if depth > width:
                axis = (points[points[:, 1].argmax(), 0], points[points[:, 1].argmin(), 0])
        yield _Piece(blocks[0].name or "plates", _fill(blocks[0]), outlines[own], sizes, axis)


def _cut(block: Block, section: ShellSection, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each shell in the cut: its ends (2, 2), its outline (4, 2) and its thickness at both ends."""
    count = _corner_count(block)
    values = np.dstack([nodes[block.cells], *section.at_nodes(block.cells.shape)])[:, :count]
    crosses = (values[..., 2] > 0) != np.roll(values[..., 2] > 0, -1, axis=1)
    values, crosses = (each[crosses.sum(axis=1) == 2] for each in (values, crosses))
    one, other = values[crosses], np.roll(values, -1, axis=1)[crosses]
    ends = (one + (other - one) * (one[:, 2] / (one - other)[:, 2])[:, None]).reshape(-1, 2, 5)
    normal = unit(np.cross(values[:, 2, :3] - values[:, 0, :3], values[:, -1, :3] - values[:, 1, :3]))
    top, bottom = (
        ends[..., :2] + (ends[..., 4:] + side * ends[..., 3:4] / 2) * normal[:, None, :2] for side in (1, -1)
    )
    return ends[..., :2], np.concatenate([top, bottom[:, ::-1]], axis=1), ends[..., 3]


def _outline(section: BeamSection) -> np.ndarray:
    """Corners as local (y, z) from the nodes. Without an outline, those of the rectangle with its radii of gyration."""
    depth, width = np.sqrt(3 * np.array([section.inertia_z, section.inertia_y]) / section.area)
    top, bottom, upper, lower = outline_of(section) or (depth, -depth, width, width)
    if not (upper or lower):
        turn = np.linspace(0, 2 * np.pi, 16, endpoint=False)
        return top * np.column_stack([np.cos(turn), np.sin(turn)]) + section.offset
    return np.array([(top, upper), (top, -upper), (bottom, -lower), (bottom, lower)]) + section.offset


def _beams(model: Model, block: Block, rows: np.ndarray, view: _View) -> tuple[np.ndarray, np.ndarray]:
    """In the view's axes: the ends (beams, 2, 3), and the arms to the outline's corners (beams, corners, 3)."""
    section = block.section.take(rows)
    assert isinstance(section, BeamSection)
    xyz = model.nodes[block.cells[rows, :2]]
    return view.of(xyz), _outline(section) @ beam_axes(xyz, section)[:, 1:] @ view.axes.T


def _members(model: Model, block: Block, rows: np.ndarray, view: _View) -> Iterator[_Piece]:
    section = block.section
    assert isinstance(section, BeamSection)
    sizes = f"{1e4 * section.area:,.0f} cm²"
    if outline_of(section):
        depth, width = np.ptp(_outline(section), axis=0)
        sizes = f"{millimetres(depth)} × {in_mm(width)}, {sizes}"
    for (start, end), arms in zip(*_beams(model, block, rows, view), strict=True):
        if abs((run := unit(end - start))[2]) > 0.1:
            centre = start - run * start[2] / run[2]
            axis = (centre[0],) * 2 if abs(run[2]) > 0.999 else ()
            yield _Piece(block.name or "beams", _fill(block), (centre + arms)[None, :, :2], sizes, axis)


def _frame(model: Model, view: _View, reach: float) -> list[np.ndarray]:
    """The outlines of the plates and members that run across, in the largest frame within `reach` of the cut."""
    parts = []
    for block in model.blocks:
        if isinstance(block.section, ShellSection):
            corners = view.of(model.nodes[block.cells[:, : _corner_count(block)]])
            normal = unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]))
            parts += list(corners[np.abs(normal[:, 2]) > 0.7])
        elif isinstance(block.section, BeamSection) and len(block.cells):
            for ends, arms in zip(*_beams(model, block, np.arange(len(block.cells)), view), strict=True):
                if abs((run := unit(ends[1] - ends[0]))[2]) < 0.1:
                    side = np.array([-run[1], run[0], 0.0])
                    edges = (ends + (arms @ side).min() * side, ends[::-1] + (arms @ side).max() * side)
                    parts.append(np.vstack(edges))
    parts = sorted((each for each in parts if abs(each[0, 2]) < reach), key=lambda each: each[0, 2])
    if not parts:
        return []
    along = np.array([each[0, 2] for each in parts])
    frames = np.r_[0, np.cumsum(np.diff(along) > _FRAME)]
    areas = np.bincount(frames, [np.linalg.norm(np.cross(p[2] - p[0], p[-1] - p[1])) for p in parts])
    large = (areas > 0.9 * areas.max())[frames]
    nearest = frames[np.where(large, np.abs(along), np.inf).argmin()]
    return [each[:, :2] for each, frame in zip(parts, frames, strict=True) if frame == nearest]


def _distinct(values: ArrayLike) -> list[float]:
    rising = np.sort(np.asarray(values))
    return rising[np.r_[True, np.diff(rising) > 1e-3]].tolist()


def _dimension(sheet: Sheet, pieces: list[_Piece], corners: np.ndarray) -> None:
    """The whole; the main webs or the members that run along; and the slab or those members' levels."""
    (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
    webs = [piece for piece in pieces if piece.axis and np.ptp(piece.corners[:, 1]) > 0.5 * (top - bottom)]
    members = [] if webs else [piece for piece in pieces if piece.axis and piece.fill != "steel"]
    chains = [_distinct([left, right, *(piece.axis[end] for piece in webs + members)]) for end in (1, 0)]
    for chain in {tuple(np.round(each, 3)): each for each in (*chains, [left, right])}.values():
        sheet.widths(chain)
    axes = _distinct([piece.corners[:, 1].mean() for piece in members]) if members else []
    levels = [axes[0], axes[-1]] if len(axes) > 1 else []
    levels += [piece.corners[:, 1].min() for piece in pieces if piece.fill == "concrete"]
    if len(chain := _distinct([bottom, top, *levels])) > 2:
        sheet.heights(chain)
    sheet.heights([bottom, top])


def _notes(pieces: list[_Piece]) -> list[tuple[ArrayLike, str]]:
    """One for all pieces of a name and a size, at the one furthest to the right."""
    groups: dict[tuple[str, str], list[_Piece]] = {}
    for piece in sorted(pieces, key=lambda piece: piece.corners[:, 0].mean()):
        groups.setdefault((piece.name, piece.sizes), []).append(piece)
    notes: list[tuple[ArrayLike, str]] = []
    for (name, sizes), group in groups.items():
        gaps = np.diff([piece.corners[:, 0].min() for piece in group])
        even = len(gaps) > 1 and gaps.min() > 0.01 and np.mean(gaps < gaps.min() + 1e-3) > 0.5
        words = f"{name}: " + f"{len(group)} of " * (len(group) > 1) + sizes
        centres = group[-1].outlines.mean(axis=1)
        aim = centres.max(axis=0)[0], centres.mean(axis=0)[1]
        tip = centres[np.linalg.norm(centres - aim, axis=1).argmin()]
        notes.append((tip, f"{words}, at {in_mm(gaps.min())}" if even else words))
    return notes


def _draw_lanes(
    sheet: Sheet, lanes: Mapping[str, Sequence[ArrayLike]], view: _View, pieces: list[_Piece]
) -> None:
    """Each wheel stands on top of what it loads. Lanes that overlap get rows of their own."""
    outlines = [outline for piece in pieces for outline in piece.outlines]
    low, high = (np.array([end(each, axis=0) for each in outlines]) for end in (np.min, np.max))
    taken: list[np.ndarray] = []
    for name, lines in lanes.items():
        wheels = []
        for path in map(view.of, lines):
            legs = np.flatnonzero((path[:-1, 2] > 0) != (path[1:, 2] > 0))
            if len(legs):
                start, end = path[legs[0] : legs[0] + 2]
                wheel = (start + (end - start) * start[2] / (start - end)[2])[:2]
                under = ((low < wheel + 0.02) & (high > wheel - 0.02)).all(axis=1)
                wheels.append((wheel[0], high[under, 1].max(initial=wheel[1])))
        if wheels:
            x = np.array(wheels)[:, 0]
            row = sum(x.min() < other.max() and other.min() < x.max() for other in taken)
            sheet.loads(wheels, name + f", {in_mm(np.ptp(x))}" * (len(x) > 1), row)
            taken.append(x)
