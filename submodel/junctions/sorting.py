"""What kind of joint a line is, which of its plates end there, and where it can have been welded."""

import re
from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from fem.elements.base import unit
from submodel.junctions.lines import STRAIGHT, Arm, Corner, Joint, WeldLine
from submodel.junctions.shells import Shells

ENCLOSED = 0.6  # m. Nobody welds inside a closed cell that is smaller than this.
NAMED_COVER = "one shell stands for a cover plate and what it covers"
_COVER = re.compile(r"cover[-_ ]?plate", re.IGNORECASE)
_SHARPEST = np.radians(20)
_LEGS = (0.004, 0.008)  # m


class Surroundings:
    """What the shells round a line tell of it."""

    def __init__(self, shells: Shells, plates: np.ndarray) -> None:
        self.shells, self.plates = shells, plates

    @cached_property
    def _xyz(self) -> np.ndarray:
        return self.shells.model.nodes[self.shells.cells]

    @cached_property
    def areas(self) -> np.ndarray:
        """Of each plate."""
        xyz = self._xyz
        return np.bincount(
            self.plates, np.linalg.norm(np.cross(xyz[:, 2] - xyz[:, 0], xyz[:, 3] - xyz[:, 1]), axis=1) / 2
        )

    def opening(self, node: int, plates: list[int]) -> float:
        """The angle that these plates' shells fill at a node: 2π inside, π on a straight edge."""
        _, shell, corner = self.shells.around(np.array([node]))
        own = np.isin(self.plates[shell], plates)
        return float(self.shells.corner_angles(shell[own], corner[own]).sum())

    def enclosed(
        self, point: np.ndarray, tangent: np.ndarray, starts: np.ndarray, size: float = ENCLOSED
    ) -> np.ndarray:
        """Whether plates close in each of the `starts` on all sides, in the section through a point of a line."""
        xyz = self._xyz[self.shells.within(point, size)] - point
        height = xyz @ tangent
        following, next_height = np.roll(xyz, -1, axis=1), np.roll(height, -1, axis=1)
        crosses = (height > 0) != (next_height > 0)
        crosses &= crosses.sum(axis=1, keepdims=True) == 2
        share = height[crosses] / (height - next_height)[crosses]
        first = unit(starts[0] - point)
        axes = np.array([first, np.cross(tangent, first)])
        cuts = ((xyz[crosses] + share[:, None] * (following - xyz)[crosses]) @ axes.T) @ [1, 1j]
        a, b = (cuts[end::2] - (((starts - point) @ axes.T) @ [1, 1j])[:, None] for end in (0, 1))
        rays = np.exp(-2j * np.pi * (np.arange(24) + 0.37) / 24)[:, None, None]
        a, b = a * rays, b * rays  # Each ray now runs along the real axis.
        with np.errstate(divide="ignore", invalid="ignore"):
            reach = (a.real * b.imag - b.real * a.imag) / (b.imag - a.imag)
        return (((a.imag > 0) != (b.imag > 0)) & (reach > 0) & (reach < size)).any(axis=2).all(axis=0)


def assumed_leg(line: WeldLine) -> float:
    """0.7 of the thinnest plate, in whole millimetres from 4 to 8."""
    return float(np.clip(round(0.7 * min(arm.thickness.min() for arm in line.arms), 3), *_LEGS))


def sort_joint(line: WeldLine, around: Surroundings, leg: float | None) -> WeldLine:
    """The line with its kind and its corners."""
    middle, count = len(line.tangents) // 2, len(line.arms)
    tangent, away = line.tangents[middle], np.array([arm.away[middle] for arm in line.arms])
    following = np.roll(away, -1, axis=0)
    angles = np.arctan2(np.cross(away, following) @ tangent, (away * following).sum(axis=1))
    angles = np.where(np.abs(angles) < 1e-6, 0.0, angles % (2 * np.pi))
    pairs: list[tuple[int, int]] = []
    for a, b in sorted(combinations(range(count), 2), key=lambda pair: away[pair[0]] @ away[pair[1]]):
        if away[a] @ away[b] < np.cos(STRAIGHT) + 1e-9 and not {a, b} & {k for pair in pairs for k in pair}:
            pairs.append((a, b))

    kinds: dict[tuple[int, int], Joint] = {
        (2, 0): "corner",
        (2, 1): "butt",
        (3, 1): "tee",
        (4, 2): "cruciform",
    }
    joint, doubt = kinds.get((count, len(pairs)), "unsure"), ""
    through: tuple[int, ...] = pairs[0] if count > 2 and pairs else ()
    if joint == "unsure":
        doubt = f"{count} plates meet there, and {len(pairs) or 'none'} of them run through"
    elif joint == "butt":
        plates = [arm.plate for arm in line.arms]
        if not line.closed and any(
            1.2 * np.pi < around.opening(node, plates) < 1.9 * np.pi for node in line.nodes[[0, -1]]
        ):
            joint = "edge gusset"
    elif joint == "cruciform":
        through, doubt = _running_through(line, pairs, around)
    cover = 0.0
    if angles.min() < _SHARPEST:
        joint, doubt = "unsure", "two of its plates lie on each other, as a cover plate does"
        lapped = int(angles.argmin()), (int(angles.argmin()) + 1) % count
        upper = min(lapped, key=lambda k: around.areas[line.arms[k].plate])
        cover = float(line.arms[upper].thickness.mean())
        if count == 3:
            through = tuple(k for k in range(count) if k != upper)
            pairs = [(through[0], through[1])]

    opposite = {a: b for pair in pairs for a, b in (pair, pair[::-1])}
    arms = tuple(
        replace(arm, opposite=opposite.get(k), attached=k not in through) for k, arm in enumerate(line.arms)
    )
    inner = (angles < STRAIGHT) & (angles >= _SHARPEST)
    closed = _closed_in(line, inner, around) | _in_a_tube(replace(line, arms=arms), inner, around)
    if (closed | ~inner).all() and count > 2:
        closed[:] = False  # It was welded before its cells were closed.
    corners = tuple(
        Corner(
            k,
            (k + 1) % count,
            float(angles[k]),
            bool((inner[k] or count == 2) and not closed[k]),
            bool(closed[k]),
        )
        for k in range(count)
    )
    return replace(
        line, joint=joint, arms=arms, corners=corners, doubt=doubt, cover=cover, leg=leg or assumed_leg(line)
    )


def _closed_in(line: WeldLine, inner: np.ndarray, around: Surroundings) -> np.ndarray:
    """Which of the inner corners lie in a small closed cell, all along a line that is too long to reach into."""
    closed = inner & (line.length > ENCLOSED)
    steps = np.linspace(0, len(line.tangents) - 1, 7)
    for edge in np.unique(np.r_[np.floor(steps), np.ceil(steps)]).astype(int):
        if not closed.any():
            break
        point, away = (
            line.points[edge : edge + 2].mean(axis=0),
            np.array([arm.away[edge] for arm in line.arms]),
        )
        between = point + line.arms[0].thickness[edge] * unit(away + np.roll(away, -1, axis=0))
        closed[closed] = around.enclosed(point, line.tangents[edge], between[closed])
    return closed


def _in_a_tube(line: WeldLine, inner: np.ndarray, around: Surroundings) -> np.ndarray:
    """Which of the inner corners lie inside a narrow tube that ends here, and is too long to reach down."""
    closed, edge = np.zeros(len(inner), dtype=bool), len(line.tangents) // 2
    for k, arm in enumerate(line.arms):
        for corner, face in ((k, 1), (k - 1, -1)) if arm.attached and line.joint != "butt" else ():
            aside = face * arm.thickness[edge] * arm.normal[edge]
            levels = (
                line.anchor + depth * arm.away[edge] for depth in (1.37 * arm.thickness[edge], ENCLOSED / 2)
            )
            closed[corner] |= inner[corner] and all(
                around.enclosed(level, arm.away[edge], (level + aside)[None], ENCLOSED / 2)[0]
                for level in levels
            )
    return closed


def with_covers(lines: list[WeldLine]) -> list[WeldLine]:
    """A step in thickness that turns a corner round the thicker plate is how a cover plate is often modelled.

    One whose set is named as a cover plate is taken at its word, however wide or thin.
    """

    def thicker(line: WeldLine) -> Arm:
        return max(line.arms, key=lambda arm: arm.thickness.mean())

    def step(line: WeldLine) -> float:
        return float(np.ptp([arm.thickness.mean() for arm in line.arms]))

    steps = [line for line in lines if len(line.arms) == 2 and line.arms[0].opposite is not None]
    named = [line for line in steps if _COVER.search(thicker(line).name) and step(line) > 0]
    steps = [line for line in steps if step(line) > 0.2 * thicker(line).thickness.mean()]
    ends = Counter((thicker(line).plate, int(node)) for line in steps for node in line.nodes[[0, -1]])
    islands = {plate for (plate, _), count in ends.items() if count > 1}
    doubts = {
        id(line): "a thicker patch may be a cover plate" for line in steps if thicker(line).plate in islands
    }
    doubts |= {id(line): NAMED_COVER for line in named}
    return [
        replace(line, joint="unsure", doubt=doubts[id(line)], cover=step(line), penetration=1.0)
        if id(line) in doubts
        else line
        for line in lines
    ]


def _running_through(
    line: WeldLine, pairs: list[tuple[int, int]], around: Surroundings
) -> tuple[tuple[int, ...], str]:
    """Of two plates that cross, the one that is cut is the one in two pieces, or else by far the smaller.

    Where the model does not tell, both are taken as cut, which is the safer.
    """
    whole = [pair for pair in pairs if line.arms[pair[0]].plate == line.arms[pair[1]].plate]
    if len(whole) == 1:
        return whole[0], ""
    small, large = sorted(pairs, key=lambda pair: around.areas[line.arms[pair[0]].plate])
    if around.areas[line.arms[large[0]].plate] > 4 * around.areas[line.arms[small[0]].plate]:
        return large, ""
    return (), "the model does not tell which plate runs through"
