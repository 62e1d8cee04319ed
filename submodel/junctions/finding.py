"""Finding the weld lines of a shell model: chains of edges where steel plates meet at an angle or change thickness."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.elements.base import unit
from fem.elements.elasticity import is_orthotropic
from fem.errors import ModelError, format_point
from fem.model import Model
from submodel.junctions.lines import STRAIGHT, Arm, Junctions, WeldLine
from submodel.junctions.shells import LEAST_STEEL_MODULUS, Shells, Sides, is_steel
from submodel.junctions.sorting import NAMED_COVER, Surroundings, sort_joint, with_covers
from submodel.junctions.ties import Contacts, find_contacts, narrow_host_notes, touching_notes

_STEP = 0.05  # A smaller change of thickness is taken for a taper.
_RAMP = 0.03  # A plate that starts to thicken by this slope is spliced there to a thicker one.
_NOTCH = np.radians(235)
_TURN = np.cos(np.radians(45))  # A line that turns more than this is two.


class _Edge(NamedTuple):
    """An edge of a junction. The arrays have a row for each plate's arm there.

    A `seam` is no more than the border of two sets. `middle` is a mid-side node that all its own shells have.
    """

    ends: tuple[int, int]
    shells: np.ndarray
    away: np.ndarray
    thickness: np.ndarray
    tied: np.ndarray
    middle: int | None
    seam: bool = False


def find_junctions(
    model: Model,
    *,
    leg: float | None = None,
    not_welded: Sequence[Sequence[str]] = (),
    members: Sequence[str] = (),
) -> Junctions:
    """`leg` is that of all fillets, in m. `not_welded` has pairs of names of blocks or element sets.

    The joints of the blocks named in `members` get no note.
    """
    shells = Shells(model)
    if not len(shells):
        raise ModelError(
            f"the model has no steel shells (isotropic, with E from {LEAST_STEEL_MODULUS / 1e9:g} GPa), "
            "so no welds can be found"
        )
    plates = _plates(shells)
    tied, touching = find_contacts(shells, plates)
    excluded = [[_members(shells, name) for name in _pair(pair)] for pair in not_welded]
    edges = [*_shared_edges(shells), *_tied_edges(shells, plates, tied)]
    edges = [edge for edge in edges if not _is_excluded(edge, plates, excluded)]
    around, lines = Surroundings(shells, plates), []
    for nodes, chain in _chains(model, edges, plates):
        nodes, points, chain = _through_middles(model, nodes, chain)
        line = WeldLine("", "unsure", nodes, points, _arms(shells, plates, nodes, points, chain), (), 0.0)
        line = sort_joint(line, around, leg)
        if line.joint != "butt" or not all(edge.seam for edge in chain):
            lines.append(line)
    lines.sort(key=lambda line: (*line.points.mean(axis=0).round(6), round(line.length, 6)))
    lines = [replace(line, name=f"L{number}") for number, line in enumerate(with_covers(lines), start=1)]
    unsure = [
        f"the joint {line.name} of {line.sets} at {format_point(line.anchor)} fits no type: {line.doubt}"
        for line in lines
        if line.joint == "unsure" and line.doubt != NAMED_COVER
    ]
    notes = touching_notes(shells, plates, touching) + narrow_host_notes(shells, plates, lines) + unsure[:5]
    notes += [f"{len(unsure) - 5} more joints fit no type"] * (len(unsure) > 5)
    return Junctions(
        shells, plates, lines, notes + _notches(shells, plates, lines) + _other_joints(shells, members)
    )


def _pair(names: Sequence[str]) -> Sequence[str]:
    if isinstance(names, str) or len(names) != 2:
        raise ModelError(
            f"sets that are not welded come in pairs, such as ('web', 'flange'), not as {names!r}"
        )
    return names


def _members(shells: Shells, name: str) -> np.ndarray:
    """Which shells are in the block or the element set of this name, in whatever case."""
    model = shells.model
    blocks = [index for index, block in enumerate(model.blocks) if block.name.lower() == name.lower()]
    sets = [members for key, members in model.element_sets.items() if key.lower() == name.lower()]
    if not blocks and not sets:
        model.block_indices(name)  # Refuses the name, with the nearest ones.
    numbers = model.element_starts[shells.block] + shells.element
    return np.isin(shells.block, blocks) | np.isin(numbers, np.concatenate([[], *sets]))


def _is_excluded(edge: _Edge, plates: np.ndarray, pairs: list[list[np.ndarray]]) -> bool:
    meeting = [(a, b) for a, b in combinations(edge.shells, 2) if plates[a] != plates[b]] or [
        tuple(edge.shells[:2])
    ]
    return all(
        any((one[a] and other[b]) or (one[b] and other[a]) for one, other in pairs) for a, b in meeting
    )


def _plates(shells: Shells) -> np.ndarray:
    """Shells are of one plate where they go on from each other, nearly straight and equally thick.

    Where more than two share an edge, each goes on only into the straightest.
    """
    sides, counts = shells.sides, np.diff(shells.edge_starts)
    first, second = [], []
    for gap in range(1, int(counts.max())):
        rows = np.flatnonzero(sides.edge[gap:] == sides.edge[:-gap])
        first.append(rows)
        second.append(rows + gap)
    a, b = (np.concatenate([np.zeros(0, dtype=int), *each]) for each in (first, second))
    cosine = (sides.away[a] * sides.away[b]).sum(axis=1)
    straightest = np.ones(len(sides.edge))
    np.minimum.at(straightest, np.r_[a, b], np.r_[cosine, cosine])
    joined = (cosine < np.cos(STRAIGHT) + 1e-9) & (cosine < np.minimum(straightest[a], straightest[b]) + 1e-9)
    joined &= np.abs(np.log(sides.thickness[a] / sides.thickness[b])) < _STEP
    links = sides.shell[a[joined]], sides.shell[b[joined]]
    return connected_components(
        sparse.coo_array((np.ones(joined.sum()), links), shape=(len(shells),) * 2), directed=False
    )[1]


def _middle(sides: Sides, rows: slice) -> int | None:
    middles = sides.middle[rows].tolist()
    return middles[0] if len(set(middles)) == 1 and middles[0] not in sides.ends[rows.start] else None


def _shared_edges(shells: Shells) -> Iterator[_Edge]:
    """Also the seams between two sets of one plate, since an edge gusset may be as thick as its flange."""
    sides, starts = shells.sides, shells.edge_starts
    counts, first = np.diff(starts), starts[:-1]
    last = first + counts - 1
    one, other = sides.shell[first], sides.shell[last]
    names = np.unique([block.name for block in shells.model.blocks], return_inverse=True)[1][shells.block]
    bent = (sides.away[first] * sides.away[last]).sum(axis=1) > np.cos(STRAIGHT) + 1e-9
    stepped = np.abs(np.log(sides.thickness[first] / sides.thickness[last])) >= _STEP
    stepped |= sides.slope[first] + sides.slope[last] > _RAMP
    joined = (counts > 2) | ((counts == 2) & (bent | stepped))
    in_plane = np.abs((sides.away * shells.normal[one][sides.edge]).sum(axis=1)) < 1e-3
    layered = (counts == 4) & np.logical_and.reduceat(in_plane, first)  # Inside two layers on the same nodes.
    for edge in np.flatnonzero((joined | (names[one] != names[other])) & ~layered):
        rows = slice(starts[edge], starts[edge + 1])
        low, high = sides.ends[rows.start].tolist()
        untied = np.zeros(counts[edge], dtype=bool)
        yield _Edge(
            (low, high),
            sides.shell[rows],
            sides.away[rows],
            sides.thickness[rows],
            untied,
            _middle(sides, rows),
            not joined[edge],
        )


def _tied_edges(shells: Shells, plates: np.ndarray, tied: Contacts) -> Iterator[_Edge]:
    """A tied side meets its host's two halves. Of two sides that are tied to each other, one stands for both."""
    sides, nodes = shells.sides, shells.model.nodes
    meeting = set(zip(plates[sides.shell[tied.sides]].tolist(), plates[tied.hosts].tolist(), strict=True))
    sizes = np.bincount(plates)
    for side, host in zip(*tied, strict=True):
        own, (low, high) = sides.shell[side], sides.ends[side].tolist()
        across = unit(np.cross(shells.normal[host], nodes[high] - nodes[low]))
        halves, thickness = [across, -across], shells.thickness[host].mean()
        if (plates[host], plates[own]) in meeting:
            if (sizes[plates[own]], plates[own]) < (sizes[plates[host]], plates[host]):
                continue
            halves = [across * np.sign(across @ (shells.centre[host] - nodes[low]))]
            goes_on = halves[0] @ sides.away[side] < np.cos(STRAIGHT)
            if goes_on and abs(np.log(thickness / sides.thickness[side])) < _STEP:
                continue  # Two meshes of one plate.
        count = len(halves)
        yield _Edge(
            (low, high),
            np.array([own, *[host] * count]),
            np.array([sides.away[side], *halves]),
            np.array([sides.thickness[side], *[thickness] * count]),
            np.arange(count + 1) > 0,
            _middle(sides, slice(side, side + 1)),
        )


def _chains(model: Model, edges: list[_Edge], plates: np.ndarray) -> Iterator[tuple[np.ndarray, list[_Edge]]]:
    """Edges between the same plates, end to end. A chain starts at its lower end, whatever the numbering."""
    at_node: dict[tuple[int, ...], list[int]] = defaultdict(list)
    kinds = [tuple(sorted(plates[edge.shells].tolist())) for edge in edges]
    for number, edge in enumerate(edges):
        for node in edge.ends:
            at_node[node, *kinds[number]].append(number)

    def far_end(number: int, node: int) -> int:
        return sum(edges[number].ends) - node

    def next_edge(number: int, node: int) -> int | None:
        there = at_node[node, *kinds[number]]
        if len(there) != 2:
            return None
        other = sum(there) - number
        back, on = (unit(model.nodes[far_end(each, node)] - model.nodes[node]) for each in (number, other))
        return other if -back @ on > _TURN else None

    left = set(range(len(edges)))
    while left:
        start = left.pop()
        nodes, numbers = list(edges[start].ends), [start]
        for _ in range(2):
            while (following := next_edge(numbers[-1], nodes[-1])) in left:
                left.remove(following)
                numbers.append(following)
                nodes.append(far_end(following, nodes[-1]))
            nodes.reverse()
            numbers.reverse()
        if tuple(model.nodes[nodes[0]].round(6)) > tuple(model.nodes[nodes[-1]].round(6)):
            nodes.reverse()
            numbers.reverse()
        yield np.array(nodes), [edges[number] for number in numbers]


def _through_middles(
    model: Model, corners: np.ndarray, chain: list[_Edge]
) -> tuple[np.ndarray, np.ndarray, list[_Edge]]:
    """The nodes, points and edges of a chain whose quadratic edges count as two, along their chords."""
    nodes, between, edges = [corners[0]], [corners[[0, 0]]], []
    for edge, (start, end) in zip(chain, pairwise(corners), strict=True):
        if edge.middle is not None:
            nodes.append(edge.middle)
            between.append(np.array([start, end]))
            edges.append(edge)
        nodes.append(end)
        between.append(np.array([end, end]))
        edges.append(edge)
    return np.array(nodes), model.nodes[np.array(between)].mean(axis=1), edges


def _arms(
    shells: Shells, plates: np.ndarray, nodes: np.ndarray, points: np.ndarray, chain: list[_Edge]
) -> tuple[Arm, ...]:
    """Each plate's arm followed along the chain, in order round it."""
    tangents, first = unit(np.diff(points, axis=0)), chain[0].away
    seed = np.array(
        [0.31, 0.57, 0.76]
    )  # Any direction that no plate is likely to have fixes where the order starts.
    orders = [
        np.argsort(
            np.arctan2(
                first @ np.cross(tangents[0], seed), first @ (seed - tangents[0] * (seed @ tangents[0]))
            )
        )
    ]
    for before, edge in pairwise(chain):
        alike = before.away[orders[-1]] @ edge.away.T + 4 * (
            plates[before.shells[orders[-1]], None] == plates[edge.shells]
        )
        orders.append(alike.argmax(axis=1))
    own, away, thickness, tied = (
        np.stack([getattr(edge, name)[order] for edge, order in zip(chain, orders, strict=True)], axis=1)
        for name in ("shells", "away", "thickness", "tied")
    )
    middles, arms = (points[:-1] + points[1:]) / 2, []
    for k in range(len(own)):
        normal = unit(np.cross(tangents, away[k]))
        on_line = (shells.cells[own[k], :, None] == np.column_stack([nodes[:-1], nodes[1:]])[:, None]).any(
            axis=2
        )
        on_line |= tied[k][:, None]
        offset = (shells.offset[own[k]] * on_line).sum(axis=1) / on_line.sum(axis=1)
        offset = offset * (shells.normal[own[k]] * normal).sum(axis=1)
        offset += tied[k] * ((shells.centre[own[k]] - middles) * normal).sum(axis=1)
        plate = int(plates[own[k, 0]])
        name = min(shells.name(shell) for shell in own[k, [0, -1]])
        arms.append(Arm(plate, name, own[k], away[k], normal, thickness[k], offset, tied=bool(tied[k, 0])))
    return tuple(arms)


def _notches(shells: Shells, plates: np.ndarray, lines: list[WeldLine]) -> list[str]:
    """A plate's own edge that turns sharply inwards, off any line, may be the end of a gusset in the same set."""
    nodes, ends = shells.model.nodes, shells.sides.ends[shells.free_sides]
    on_two = np.bincount(ends.ravel(), minlength=len(nodes)) == 2
    on_two[[node for line in lines for node in line.nodes]] = False
    row, shell, corner = shells.around(border := np.flatnonzero(on_two))
    openings = np.bincount(row, shells.corner_angles(shell, corner), len(border))
    own = np.zeros(len(border), dtype=int)
    own[row] = plates[shell]
    is_joint = np.bincount(row, plates[shell] != own[row], len(border)) > 0
    if not len(sharp := border[(openings > _NOTCH) & ~is_joint]):
        return []
    return [
        f"the edges of plates have {len(sharp)} sharp inner corners that are not assessed, as at "
        f"{format_point(nodes[sharp[0]])}; if a gusset is welded on there, give it an element set of its own"
    ]


def _other_joints(shells: Shells, members: Sequence[str]) -> list[str]:
    """Steel beams, solids and orthotropic plates on the shells' nodes have welds too, which no shell shows."""
    model, notes = shells.model, []
    on_shell = np.diff(shells.at_node.indptr) > 0
    others = [
        b for b in model.blocks if is_orthotropic(b.section) or (b.element.family != "shell" and is_steel(b))
    ]
    for name in dict.fromkeys(block.name for block in others if block.name not in members):
        own = [block for block in others if block.name == name]
        nodes = np.unique(np.concatenate([block.cells.ravel() for block in own]))
        what = "orthotropic elements" if is_orthotropic(own[0].section) else "beams or solids"
        if len(shared := nodes[on_shell[nodes]]):
            notes.append(
                f"the {what} '{name}' meet steel shells at {len(shared)} nodes, as at "
                f"{format_point(model.nodes[shared[0]])}; those joints are not assessed"
            )
    return notes
