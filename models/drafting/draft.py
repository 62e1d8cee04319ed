"""A bridge drawn in coordinates, plate by plate."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dynamics.traffic.lanes import Lane
from fem.dofs import ALL, NAMES, parse_dofs
from fem.errors import ModelError, format_point
from fem.materials import Material
from fem.model import Model
from fem.sections import BeamSection, Section
from models.bridge import Bridge
from models.details.description import STEEL
from models.drafting.checks import require_kind, require_positive
from models.drafting.deck import DeckLane, DeckMass
from models.drafting.division import Zone
from models.drafting.lines import TOLERANCE, Points
from models.drafting.numbering import finished
from models.drafting.panels import Panel
from models.drafting.patches import Sheet, Thickness, cells_of
from models.drafting.pieces import Bearing, Cells, Member, Pieces, Stiffness
from models.drafting.shapes import Shape, curved, moved, skewed

_LANE_STEP = 0.5  # m, between the points of a lane that is not straight.


def _points(what: str, given: ArrayLike, least: int = 1) -> Points:
    try:
        points = np.atleast_2d(np.array(given, dtype=float))
    except (TypeError, ValueError):
        points = np.zeros(0)
    if points.ndim != 2 or points.shape[1] != 3 or len(points) < least or not np.isfinite(points).all():
        raise ModelError(f"{what} needs {least} or more points (x, y, z), not {given!r}")
    return points


def _box(one: ArrayLike, other: ArrayLike) -> Points:
    return np.sort(_points("a box", [one, other], 2), axis=0)  # type: ignore[arg-type]


def _springs(what: str, stiffness: Stiffness) -> dict[str, float]:
    if not isinstance(stiffness, Mapping) or not all(
        dof in NAMES and 0 <= value < math.inf for dof, value in stiffness.items()
    ):
        raise ModelError(f"{what} takes a stiffness by direction, such as {{'y': 2e9}}, not {stiffness!r}")
    return dict(stiffness)


class Draft:
    """Plates, ribs and members by their coordinates, in m. Wherever they meet they share nodes.

    x runs across the bridge, y up and z along it. Draw it straight and square, and let `shapes` bend it.

    Args:
        size: Of the largest shells and beams, in m.
        fine: Of the shells beside a junction of plates, in m. By default a quarter of `size`.
        material: Of the plates that name no other. By default steel.
        shapes: Functions that move points (n, 3) to their true places, one after the other, such as
            `Draft.skewed(angle)` and `Draft.curved(radius)`.
    """

    skewed = staticmethod(skewed)
    curved = staticmethod(curved)

    def __init__(
        self,
        size: float,
        fine: float | None = None,
        *,
        material: Material = STEEL,
        shapes: Sequence[Shape] = (),
    ) -> None:
        require_positive("a draft's size", size)
        self.size, self.fine = size, size / 4 if fine is None else fine
        require_positive("a draft's fine size", self.fine)
        self.material, self.shapes = material, tuple(shapes)
        self._pieces = Pieces()
        self._lanes: dict[str, Lane] = {}

    def _sheet(
        self,
        name: str,
        thickness: Thickness,
        *,
        material: Material | None = None,
        side: ArrayLike | None = None,
        size: float | None = None,
        fine: float | None = None,
    ) -> Sheet:
        require_kind("a plate's name", name, str)
        towards = None if side is None else _points(f"the side of '{name}'", side)[0]
        sizes = self.size if size is None else size, self.fine if fine is None else fine
        for what, value in zip(("size", "fine size", "thickness"), (*sizes, thickness), strict=True):
            if not callable(value):
                require_positive(f"the {what} of '{name}'", value)
        return Sheet(name, thickness, material or self.material, towards, *sizes)

    def plate(
        self, name: str, edge: ArrayLike, other: ArrayLike, thickness: Thickness, **options: Any
    ) -> None:
        """A flat or ruled plate between two lines, which may have kinks. Others must meet it along or across those.

        Args:
            name: Of its block. Plates may share one.
            edge: Two or more points, in m.
            other: As many points, running the same way; or one vector by which `edge` is swept.
            thickness: In m; or a function of the shells' corners (n, 4, 3), with a value for each shell or corner.
            **options: `material`; `size` and `fine` in place of the draft's, where a junction takes the larger
                `fine` of its plates; `side`, a vector towards the plate's material if the points are on its face.
        """
        first, second = _points(f"an edge of '{name}'", edge, 2), _points(f"an edge of '{name}'", other)
        if len(second) not in (1, len(first)):
            raise ModelError(
                f"the edges of '{name}' have {len(first)} and {len(second)} points; give as many"
            )
        sheet = self._sheet(name, thickness, **options)
        grid = np.stack([first, first + second if len(second) == 1 else second], axis=1)
        self._pieces.plates += [(corners, sheet) for corners in cells_of(grid)]

    def panel(
        self,
        name: str,
        outline: ArrayLike,
        thickness: Thickness,
        openings: Sequence[ArrayLike] = (),
        **options: Any,
    ) -> None:
        """A flat plate of any outline. Plates may meet it at any slant.

        Args:
            name: Of its block.
            outline: Its corners, in m. The rows of shells follow the first edge.
            thickness: In m, as for `plate`.
            openings: Each as points, in m. One may cross the outline, as a cut-out does.
            **options: Those of `plate`.
        """
        loops = [_points(f"an outline of '{name}'", loop, 3) for loop in (outline, *openings)]
        panel = Panel(loops, self._sheet(name, thickness, **options))
        panel.axes()
        self._pieces.panels.append(panel)

    def rib(
        self,
        name: str,
        line: ArrayLike,
        depth: ArrayLike,
        thickness: Thickness,
        flange: tuple[float, float] | None = None,
        **options: Any,
    ) -> None:
        """A flat or a tee that stands on a line.

        Args:
            name: Of its block.
            line: Its points, in m.
            depth: The vector by which it stands out, in m.
            thickness: In m, as for `plate`.
            flange: A tee's width and thickness, in m.
            **options: Those of `plate`.
        """
        points, out = _points(f"the line of '{name}'", line, 2), _points(f"the depth of '{name}'", depth)[0]
        self.plate(name, points, out, thickness, **options)
        if flange is not None:
            across = np.cross(points[-1] - points[0], out)
            across *= flange[0] / (np.linalg.norm(across) or 1.0)
            self.plate(name, points + out - across / 2, across, flange[1], **options)

    def member(
        self,
        name: str,
        start: ArrayLike,
        end: ArrayLike,
        section: BeamSection,
        *,
        size: float | None = None,
        joints: tuple[Stiffness | None, Stiffness | None] = (None, None),
    ) -> None:
        """A straight beam. It is joined to the members that end on it, and to a plate that it lies in.

        Args:
            name: Of its block.
            start: A point, in m. Where it is on a plate, add a `rigid` patch.
            end: The other.
            section: Its `y_axis` must not lie along the member.
            size: Of its elements, in m.
            joints: At each end None, which is rigid, or springs in the member's own axes, in N/m and N m/rad:
                ``{"rz": 5e7}``. Zero is a hinge, and directions that are left out are rigid.
        """
        ends = _points(f"the member '{name}'", [start, end], 2)  # type: ignore[arg-type]
        require_kind(f"the section of '{name}'", section, BeamSection)
        require_positive(f"the size of '{name}'", self.size if size is None else size)
        if np.linalg.norm(ends[1] - ends[0]) < 100 * TOLERANCE:
            raise ModelError(f"the member '{name}' at {format_point(ends[0])} has no length")
        first, last = (None if joint is None else _springs(f"a joint of '{name}'", joint) for joint in joints)
        self._pieces.members.append(Member(name, ends, section, size or self.size, (first, last)))
        self.mark(ends)

    def elements(self, name: str, corners: Points, section: Section) -> None:
        """Shells (n, 4, 3) or beams (n, 2, 3) that are divided already, by their `corners` in m."""
        self._pieces.cells.append(
            Cells("beam2" if corners.shape[1] == 2 else "shell4", corners, section, name)
        )

    def mark(self, points: ArrayLike) -> None:
        """Put nodes at those of the `points`, in m, that lie on a plate or a member."""
        self._pieces.marks.append(_points("a mark", points))

    def zone(self, low: ArrayLike, high: ArrayLike, size: ArrayLike) -> None:
        """Lines `size` apart, or by three sizes for x, y and z, in the box from `low` to `high`. All are in m.

        The lines run on through the whole of each plate.
        """
        sizes = np.broadcast_to(np.asarray(size, dtype=float), 3)
        require_positive("a zone's size", float(sizes.min()))
        self._pieces.zones.append(Zone(*_box(low, high), size=sizes))  # type: ignore[misc]

    def refine(self, low: ArrayLike, high: ArrayLike) -> None:
        """Shells a third as long in the box from `low` to `high`, in m, and nowhere else. Boxes may be nested.

        The ring of shells round the box is distorted, so keep it clear of the stresses that matter.
        """
        self._pieces.finer_boxes.append(_box(low, high))

    def link(self, leaders: ArrayLike, followers: ArrayLike, dofs: str = ALL) -> None:
        """Tie points rigidly in `dofs` to one leader, or each to its own. A leader may be among its followers."""
        led = _points("a link", followers)
        leading = np.broadcast_to(_points("a link", leaders), led.shape)
        apart = np.linalg.norm(led - leading, axis=1) > TOLERANCE
        self._pieces.links.setdefault(dofs, []).append(np.stack([leading[apart], led[apart]]))
        self.mark(np.r_[leading, led])

    def rigid(self, leader: ArrayLike, low: ArrayLike, high: ArrayLike, *, marked: bool = True) -> None:
        """The plates in the box from `low` to `high` follow the point `leader` as a rigid body. All are in m.

        Unless it is `marked`, it adds no mesh lines, and takes the nodes that happen to lie in it.
        """
        box = _box(low, high)
        self._pieces.rigid_boxes.append((_points("a rigid patch", leader)[0], box))
        self.mark([leader, *box] if marked else leader)  # type: ignore[arg-type]

    def studs(self, slab: str, flange: str) -> None:
        """Full shear connection of the level plate named `slab` with the plates named `flange`, under or over it."""
        self._pieces.studs.append((slab, flange))

    def bearing(
        self,
        point: ArrayLike,
        holds: str = "y",
        *,
        plate: tuple[float, float] | None = None,
        stiffness: Stiffness | None = None,
    ) -> None:
        """A support that is free to turn. On a curved bridge its x is radial and its z along the tangent.

        Args:
            point: In m.
            holds: The directions in which it is rigid, such as "x y z".
            plate: The width and the length, in m, of a level rigid plate round the point. Give one under shells.
            stiffness: Springs by direction, in N/m, in place of a rigid hold: ``{"y": 2e9}``.
        """
        at = _points("a bearing", point)[0]
        holds = " ".join(NAMES[dof] for dof in parse_dofs(holds))
        self._pieces.bearings.append(Bearing(at, holds, _springs("a bearing", stiffness or {})))
        self.mark(at)
        if plate is not None:
            half = np.array([plate[0], 0.0, plate[1]]) / 2
            self.rigid(at, at - half, at + half)

    def mass(self, on: str, strip: DeckMass, along: tuple[float, float] = (-math.inf, math.inf)) -> None:
        """A `strip` of mass on the plates named `on`, between the two values of z in `along`, in m."""
        require_kind("a strip of mass", strip, DeckMass)
        self._pieces.masses.append((on, strip, along))

    def lane(self, on: str, lane: DeckLane, level: float, along: tuple[float, float]) -> None:
        """A `lane` on the plates named `on`, at y = `level`, from the first z of `along` to the second, in m."""
        require_kind("a lane", lane, DeckLane)
        if lane.name in self._lanes:
            raise ModelError(f"the draft has a lane '{lane.name}' already; give each its own name")
        count = math.ceil(abs(along[1] - along[0]) / _LANE_STEP) + 1
        points = self.place([(lane.offset, level, z) for z in np.linspace(*along, max(count, 3))])
        if np.abs(np.diff(points, 2, axis=0)).max() < 1e-9:
            points = points[[0, -1]]
        self._lanes[lane.name] = Lane(points, gauge=lane.gauge, spread=lane.spread, blocks=on)

    def place(self, points: ArrayLike) -> Points:
        """Where the `shapes` take a point, or several, in m."""
        return moved(self.shapes, np.asarray(points, dtype=float))

    def model(self) -> Model:
        """Mesh it."""
        return finished(self._pieces, self.shapes)

    def bridge(self, points: Mapping[str, ArrayLike] | None = None, **others: Any) -> Bridge:
        """The meshed bridge with its lanes. `points` are as drafted, in m; `others` go to `Bridge`, as `spans` does."""
        placed = {name: self.place(point) for name, point in (points or {}).items()}
        return Bridge(self.model(), lanes=dict(self._lanes), points=placed, **others)
