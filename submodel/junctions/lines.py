"""A weld line: a junction of plates, with the weld that is taken to join them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from fem.elements.base import unit
from submodel.junctions.shells import Shells

Joint = Literal["tee", "cruciform", "corner", "butt", "edge gusset", "unsure"]
STRAIGHT = np.radians(150)  # Plates that open wider than this go on from each other.


@dataclass(frozen=True, eq=False)
class Arm:
    """One plate on one side of a line. The arrays have a row for each of the line's edges.

    `away` leads from the line into the plate, and `normal` is the line's direction × `away`. `offset` runs along
    `normal` from the line to the mid-surface. A plate that runs through the junction has two arms, each the
    other's `opposite`. An arm is `attached` if its plate ends at the line, so that its force crosses the weld.
    A `tied` arm has no nodes on the line: its `shells` are those under the line.
    """

    plate: int
    name: str
    shells: np.ndarray
    away: np.ndarray
    normal: np.ndarray
    thickness: np.ndarray
    offset: np.ndarray
    opposite: int | None = None
    attached: bool = True
    tied: bool = False


class Corner(NamedTuple):
    """The space between the `normal` face of arm `first` and the other face of the next arm, `second`.

    It has a fillet if it is `welded` and its `angle` is under `STRAIGHT`. Nobody can weld in an `enclosed` one.
    """

    first: int
    second: int
    angle: float
    welded: bool
    enclosed: bool = False


@dataclass(frozen=True, eq=False)
class WeldLine:
    """`points` are those of its `nodes`, in order; a closed line ends on its first again.

    The `arms` go round it anticlockwise, with one of the `corners` after each. `leg` is that of its fillets, in m.
    `penetration` is the fused share of an attached plate's thickness. `doubt` says why it fits no kind of joint,
    or what had to be assumed. `categories` has those that the user gave, by the kind of place.
    `cover` is the thickness of what may be a cover plate that ends here. `fillets` is their number, if given.
    """

    name: str
    joint: Joint
    nodes: np.ndarray
    points: np.ndarray
    arms: tuple[Arm, ...]
    corners: tuple[Corner, ...]
    leg: float
    penetration: float = 0.0
    doubt: str = ""
    categories: tuple[tuple[str, float], ...] = ()
    cover: float = 0.0
    fillets: int | None = None

    def __repr__(self) -> str:
        return f"<WeldLine {self.name}: {self.joint} of {self.sets}, {self.length:.4g} m>"

    @cached_property
    def distances(self) -> np.ndarray:
        return np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1))]

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    @cached_property
    def tangents(self) -> np.ndarray:
        """Of each edge."""
        return unit(np.diff(self.points, axis=0))

    @property
    def closed(self) -> bool:
        return bool(self.nodes[0] == self.nodes[-1])

    @property
    def sets(self) -> str:
        """The names of its plates, the attached ones first."""
        ends, through = ({arm.name for arm in self.arms if arm.attached == kind} for kind in (True, False))
        return " on ".join(" and ".join(sorted(names)) for names in (ends, through) if names)

    @property
    def anchor(self) -> np.ndarray:
        """A point that is on this line and, being between two nodes, on no other."""
        middle = len(self.tangents) // 2
        return self.points[middle : middle + 2].mean(axis=0)

    def toe_place(self, arm: int, face: int) -> tuple[np.ndarray, np.ndarray]:
        """For each edge, how far the toe on an arm's face (±1) lies along the arm's `away`, and off the line."""
        corner, own = self.corners[arm if face > 0 else arm - 1], self.arms[arm]
        other, height = self.arms[corner.first + corner.second - arm], own.thickness / 2 + face * own.offset
        if not 1e-3 < corner.angle < STRAIGHT:
            return own.thickness / 2, height
        beside = other.thickness / 2 - face * other.offset
        return (beside + height * np.cos(corner.angle)) / np.sin(
            corner.angle
        ) + self.leg * corner.welded, height

    def at_nodes(self, by_edge: np.ndarray) -> np.ndarray:
        """Values of the edges as values of the nodes: the mean of the two beside each."""
        first, last = (by_edge[-1:], by_edge[:1]) if self.closed else (by_edge[:1], by_edge[-1:])
        return (np.concatenate([first, by_edge]) + np.concatenate([by_edge, last])) / 2


@dataclass(frozen=True, eq=False)
class Junctions:
    """What the finder gives. `plates` numbers the plate of each of the `shells`: a smooth piece of one thickness.

    `notes` tell of what was seen and cannot be assessed, each with its place.
    """

    shells: Shells
    plates: np.ndarray
    lines: list[WeldLine]
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Spot:
    """A point of a weld toe, as the shells imply it: on the plate's face, one leg from the attached plate.

    `line` is its line's number, and `arm` the number of the arm whose face it lies on. `away` and `normal` are those
    of a `WeldToe`. At an `end` the toe runs across the line, round the tip of the attached plate. `on_edge` marks
    IIW's type b. A spot `for_forces` asks for the plate's section forces as a stress, not for the hot spot.
    """

    line: int
    arm: int
    point: np.ndarray
    away: np.ndarray
    normal: np.ndarray
    thickness: float
    end: bool = False
    on_edge: bool = False
    for_forces: bool = False
