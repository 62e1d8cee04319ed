"""The places to assess on the weld lines: toes, ends, roots, and the weld along its own stress."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from fatigue.codes.iiw import thickness_factor
from fem.probes import Probe
from submodel.junctions import categories
from submodel.junctions.categories import Category
from submodel.junctions.disturbances import disturbances
from submodel.junctions.gauges import Gauges, Row, place_gauges
from submodel.junctions.lines import Corner, Junctions, Spot, WeldLine
from submodel.junctions.throats import Throat
from submodel.junctions.tips import Tip, find_tips
from submodel.toes.hot_spots import WeldProbe

Kind = Literal["toe", "end", "root", "along"]
LONGEST_PLACE = 1.5  # m
_NOMINAL = "its category holds what a solid would add"
_CLEAR_OF_ENDS = 0.1  # m. A nominal stress along a weld leaves out the concentration at its ends.


@dataclass(frozen=True, eq=False)
class Place:
    """A stretch of one line, from node `stretch[0]` to `stretch[1]` of it, whose worst point is to be found.

    `points` index those of its `ShellWelds`. `disturbed_by` names what makes its stress false, if anything does.
    `no_solid` says why a solid would not tell its stress better.
    """

    name: str
    kind: Kind
    line: int
    arm: int
    points: range
    stretch: tuple[int, int]
    category: Category
    disturbed_by: str = ""
    no_solid: str = ""


@dataclass(frozen=True, eq=False)
class ShellWelds:
    """All places, and one `probe` with all their points. `axes` has each point's `away` and `normal`.

    Toes and ends are counted by the 60 degree rule, the others as nominal stress with its shear. `sources` tells
    points that two neighbouring places share. `membrane` has a row for each point: at a toe, its membrane stress.
    """

    junctions: Junctions
    places: list[Place]
    probe: WeldProbe
    axes: np.ndarray
    sources: np.ndarray
    membrane: Probe

    def spots(self, place: Place, point: int) -> list[Spot]:
        """Where a solid is read for this point of a place: at one toe, or for a root at several."""
        line, position = self.junctions.lines[place.line], self.probe.points[point]
        if place.kind == "root":
            return Throat(line, place.arm).spots(place.line, position)
        (away, normal), is_end, thickness = (
            self.axes[point],
            place.kind == "end",
            float(self.probe.thicknesses[point]),
        )
        return [
            Spot(
                place.line,
                place.arm,
                position,
                away,
                normal,
                thickness,
                is_end,
                is_end and line.joint == "edge gusset",
            )
        ]

    def of_solid(self, place: Place, point: int, toes: list[WeldProbe]) -> WeldProbe:
        """The place's probe from a solid's toes at its `spots`."""
        if place.kind != "root":
            return toes[0]
        return Throat(self.junctions.lines[place.line], place.arm).of_solid(toes, self.probe.points[point])


class _Series(NamedTuple):
    """Points at some `nodes` of a line, by their number along it. `terms` are (point, component, row, weight)."""

    kind: Kind
    arm: int
    nodes: np.ndarray
    gauges: np.ndarray
    positions: np.ndarray
    axes: np.ndarray
    terms: tuple[np.ndarray, ...]
    category: Category
    no_solid: str = ""


def find_places(junctions: Junctions, loaded: np.ndarray | None = None) -> ShellWelds:
    """`loaded` marks the nodes that carry point loads."""
    model, gauges = junctions.shells.model, place_gauges(junctions)
    tips = find_tips(junctions, gauges)
    causes = disturbances(
        junctions.shells, np.zeros(len(model.nodes), dtype=bool) if loaded is None else loaded
    )
    cause_of = np.full(len(gauges.lengths), "", dtype=object)
    nodes = np.concatenate([line.nodes for line in junctions.lines for _ in line.arms])
    for cause, (marks, alone) in reversed(causes.items()):
        cause_of[marks[nodes] | (gauges.reach @ alone > 0)] = cause

    series = [
        (number, each)
        for number, line in enumerate(junctions.lines)
        for each in _along(line, gauges.first[number], gauges)
    ]
    series += [
        (tip.spot.line, _tip(junctions, tip, gauges.rows.shape[0] + 3 * k)) for k, tip in enumerate(tips)
    ]
    starts = np.cumsum([0, *(len(each.nodes) for _, each in series)])
    places, sources, counts = [], [], Counter[tuple[int, str]]()
    total = 0
    for (number, each), start in zip(series, starts, strict=False):
        line, given = junctions.lines[number], dict(junctions.lines[number].categories).get(each.kind)
        category = (
            each.category
            if given is None
            else each.category._replace(value=given, reason="as given", sure=True, given=True)
        )
        for own, cause in _stretches(line, each, cause_of[each.gauges], gauges.free[each.gauges]):
            counts[number, each.kind] += 1
            name, points = (
                f"{line.name}-{each.kind}{counts[number, each.kind]}",
                range(total, total + len(own)),
            )
            stretch = (
                max(int(each.nodes[own].min()) - 1, 0),
                min(int(each.nodes[own].max()) + 1, len(line.tangents)),
            )
            places.append(
                Place(name, each.kind, number, each.arm, points, stretch, category, cause, each.no_solid)
            )
            sources.append(start + own)
            total += len(own)

    point, component, row, weight = (
        np.concatenate(
            [
                each.terms[k] + (start if k == 0 else 0)
                for (_, each), start in zip(series, starts, strict=False)
            ]
        )
        for k in range(4)
    )
    rows = sparse.vstack([gauges.rows, *(tip.rows for tip in tips)], format="csr")
    combining = sparse.csr_array(
        (weight, (3 * point + component, row)), shape=(3 * starts[-1], rows.shape[0])
    )
    chosen = np.concatenate(sources)
    positions, axes, own_gauges = (
        np.concatenate([getattr(each, name) for _, each in series])[chosen]
        for name in ("positions", "axes", "gauges")
    )
    thickness = gauges.thickness[own_gauges]
    sizes = [len(place.points) for place in places]
    ends = [place.points[0] for place in places if place.kind == "end"]
    thickness[ends] = [tip.spot.thickness for tip in tips]
    exponents = np.repeat([place.category.exponent for place in places], sizes)
    pairs, which = np.unique(np.c_[thickness, exponents], axis=0, return_inverse=True)
    probe = WeldProbe(
        Probe(combining[(3 * chosen[:, None] + np.arange(3)).ravel()] @ rows, stamp=model.stamp),
        "shell",
        np.repeat([place.name for place in places], sizes),
        positions,
        thickness,
        np.array([thickness_factor(*pair) for pair in pairs.tolist()])[which.ravel()],
        np.repeat([60.0 if place.kind in ("toe", "end") else 0.0 for place in places], sizes),
    )
    across = slice(Row.ACROSS, gauges.rows.shape[0], len(Row))
    membrane = Probe(combining[3 * chosen][:, across] @ rows[across], stamp=model.stamp)
    return ShellWelds(junctions, places, probe, axes, chosen, membrane)


def _stretches(
    line: WeldLine, series: _Series, causes: np.ndarray, free: np.ndarray
) -> Iterator[tuple[np.ndarray, str]]:
    """The points of each place, and what disturbs it. It is the same whichever way the line runs.

    A toe's point at a free edge is a place of its own, so that a solid there does not speak for the rest.
    """
    apart = free & (series.kind == "toe") & (len(series.nodes) > 2)
    for point in np.flatnonzero(apart):
        yield np.array([point]), causes[point]
    count = (
        1
        if line.closed or series.kind == "end"
        else 2 * math.ceil((line.length / LONGEST_PLACE - 1) / 2 - 1e-6) + 1
    )
    shares = line.distances[series.nodes] * count / line.length
    for piece in range(count):
        inside = ~apart & (np.abs(shares - piece - 0.5) <= 0.5 + 1e-6)
        for cause in dict.fromkeys(causes[inside]):
            yield np.flatnonzero(inside & (causes == cause)), cause


def _along(line: WeldLine, first: list[int], gauges: Gauges) -> Iterator[_Series]:
    for corner in line.corners:
        for arm, face in ((corner.first, 1), (corner.second, -1)):
            if corner.welded or ((corner.enclosed or line.cover) and not line.arms[arm].attached):
                yield _toe(line, corner, arm, face, first, gauges)
    for arm in (k for k, each in enumerate(line.arms) if each.attached):
        if line.joint not in ("butt", "edge gusset") and line.penetration < 1:
            yield _root(line, arm, first[arm], gauges)
        nodes = _sound(line, first[arm], gauges)
        nodes = nodes[
            np.minimum(line.distances, line.length - line.distances)[nodes]
            >= (_CLEAR_OF_ENDS - 1e-6) * (not line.closed)
        ]
        if len(nodes):
            own, points = first[arm] + nodes, np.arange(len(nodes))
            terms = _terms([(points, 0, own, Row.ALONG, 1.0), (points, 2, own, Row.SHEAR, 1.0)])
            why = _NOMINAL
            yield _Series(
                "along",
                arm,
                nodes,
                own,
                line.points[nodes],
                gauges.axes[own][:, 1:],
                terms,
                categories.along_weld(),
                why,
            )


def _sound(line: WeldLine, first: int, gauges: Gauges) -> np.ndarray:
    return np.flatnonzero(gauges.sound[first : first + len(line.nodes) - line.closed])


def _terms(
    parts: Sequence[tuple[np.ndarray, int, np.ndarray, int, np.ndarray | float]],
) -> tuple[np.ndarray, ...]:
    """From parts (points, component, their gauges, row, weights)."""
    full = (
        np.broadcast_arrays(points, component, 6 * own + row, weights)
        for points, component, own, row, weights in parts
    )
    return tuple(map(np.concatenate, zip(*full, strict=True)))


def _toe(line: WeldLine, corner: Corner, arm: int, face: int, first: list[int], gauges: Gauges) -> _Series:
    nodes = _sound(line, first[arm], gauges)
    own = first[arm] + nodes
    ahead, height = (line.at_nodes(each)[nodes] for each in line.toe_place(arm, face))
    away, normal = gauges.axes[own, 0], face * gauges.axes[own, 2]
    positions = line.points[nodes] + ahead[:, None] * away + height[:, None] * normal

    # The force at a free end is the mean (2 f0 + f1) / 3 of a line force that varies linearly.
    points, inward = np.arange(len(nodes)), np.where(nodes == 0, own + 1, own - 1)
    extended = gauges.free[own] & gauges.by_forces[own] & gauges.by_forces[inward] & ~gauges.free[inward]
    parts: list[tuple[np.ndarray, int, np.ndarray, int, np.ndarray | float]] = []
    for component in range(3):
        extra = 0.5 * extended * (component == 0)
        for row, sign in ((component, 1), (component + 3, face)):
            parts += [
                (points, component, own, row, sign * (1 + extra)),
                (points, component, inward, row, -sign * extra),
            ]
    why = _NOMINAL * bool(line.cover)
    category = categories.of_toe(line, line.arms[arm], corner.enclosed)
    return _Series(
        "toe", arm, nodes, own, positions, np.stack([away, normal], axis=1), _terms(parts), category, why
    )


def _root(line: WeldLine, arm: int, first: int, gauges: Gauges) -> _Series:
    """Each point twice, for the two faces."""
    nodes, throat = _sound(line, first, gauges), Throat(line, arm)
    own, half, along = first + nodes, throat.half_window, line.distances[nodes]
    middles = throat.middles(along)
    bounds = np.r_[0.0, (along[1:] + along[:-1]) / 2, line.length]
    low, high = np.searchsorted(bounds, middles - half, "right") - 1, np.searchsorted(bounds, middles + half)
    low, high = low.clip(0), high.clip(None, len(nodes))
    points = np.repeat(np.arange(len(nodes)), high - low)
    within = np.concatenate([np.arange(a, b) for a, b in zip(low, high, strict=True)])
    shares = np.minimum(bounds[within + 1], middles[points] + half) - np.maximum(
        bounds[within], middles[points] - half
    )
    shares = shares / np.bincount(points, shares)[points]
    (direct, bending), parts = throat.factors(gauges.thickness[own[within]]), []
    for face, shifted in ((1, points), (-1, points + len(nodes))):
        parts += [
            (shifted, 0, own[within], Row.ACROSS, shares * direct),
            (shifted, 0, own[within], Row.ACROSS_BENDING, face * shares * bending),
            (shifted, 2, own[within], Row.SHEAR, shares * direct),
        ]
    category = categories.of_root(line, throat.sides, throat.size, throat.thickness)
    axes = np.vstack([gauges.axes[own][:, ::2] * [[1], [face]] for face in (1, -1)])
    nodes, own = np.tile(nodes, 2), np.tile(own, 2)
    return _Series(
        "root",
        arm,
        nodes,
        own,
        line.points[nodes],
        axes,
        _terms(parts),
        category,
        _NOMINAL * bool(line.cover),
    )


def _tip(junctions: Junctions, tip: Tip, row: int) -> _Series:
    spot, line = tip.spot, junctions.lines[tip.spot.line]
    terms = np.zeros(3, dtype=int), np.arange(3), row + np.arange(3), np.ones(3)
    nodes, axes = np.array([tip.end % len(line.nodes)]), np.array([[spot.away, spot.normal]])
    return _Series(
        "end",
        spot.arm,
        nodes,
        np.array([tip.gauge]),
        spot.point[None],
        axes,
        terms,
        categories.of_end(line, spot.thickness),
    )
