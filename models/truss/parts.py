"""The members of a truss bridge. Sizes are in m."""

from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from fem.materials import Material
from fem.profiles import box_section, i_section
from fem.sections import BeamSection
from models.drafting.checks import (
    COORDINATE,
    LENGTH,
    Misfit,
    check_fields,
    freeze_list,
    require_finite,
    require_fit,
    require_kind,
)

Shape = Literal["i", "h", "box"]
_CONSTANTS = ("area", "inertia", "other_inertia", "torsion_constant")
_INERTIA = {"unit": "cm4"}


@dataclass(frozen=True, kw_only=True)
class TrussMember:
    """A section, by its `shape` or by its four constants, and the joints at its ends.

    Its main plane is the truss's for chords and web members, and the upright one for the others.

    Args:
        shape: "i" has its web in the main plane, "h" has it across, and "box" is a rectangular tube.
        depth: Overall, in the main plane, in m. With `width` it gives the corners, where the stress is read.
        width: Overall, across the main plane, in m.
        web: The thickness of a shape's web, or of a box's two walls in the main plane, in m.
        flange: That of its other plates, in m.
        area: Of a section with no `shape`, in m². With no `depth` and `width` it is read on its axis.
        inertia: For bending in the main plane, in m⁴.
        other_inertia: For bending out of it, in m⁴.
        torsion_constant: St Venant's, in m⁴.
        joint_stiffness: Of each end against turning in the main plane, in N m/rad. 0 is a pin; by default it is
            rigid.
        net_area: The share of the section that holes leave; by default 85 % if riveted. The stress then holds it,
            so give the detail no `net_area_ratio` too.
        category: Of its details, in MPa. By default that of the bridge's `connections`.
    """

    shape: Shape | None = None
    depth: float | None = None
    width: float | None = None
    web: float | None = None
    flange: float | None = None
    area: float | None = field(default=None, metadata={"unit": "mm2"})
    inertia: float | None = field(default=None, metadata=_INERTIA)
    other_inertia: float | None = field(default=None, metadata=_INERTIA)
    torsion_constant: float | None = field(default=None, metadata=_INERTIA)
    joint_stiffness: float | None = field(default=None, metadata={"unit": "knm_per_rad", "may_be_zero": True})
    net_area: float | None = field(default=None, metadata={"unit": "percent"})
    category: float | None = field(default=None, metadata={"key": "category_mpa", "unit": ""})

    def __post_init__(self) -> None:
        if self.shape is None:
            self._check_constants()
        else:
            self._check_shape()
        if self.joint_stiffness is not None:
            require_fit("joint_stiffness", self.joint_stiffness, "it cannot be negative", least=0, unit="")
        if self.net_area is not None:
            require_fit("net_area", self.net_area, "it is a share of the section", least=0.5, most=1, unit="")
        if self.category is not None:
            require_fit(
                "category", self.category, "this is no detail category", least=12, most=160, unit="MPa"
            )

    def _require(self, needed: tuple[str, ...], idle: tuple[str, ...]) -> None:
        rule = "a member has a shape with its depth, width, web and flange, or else its four constants"
        for key in idle:
            if getattr(self, key) is not None:
                raise Misfit(key, rule)
        for key in needed:
            if getattr(self, key) is None:
                raise Misfit(key, f"this is missing; {rule}")
        check_fields(self, lengths=" ".join(needed))

    def _check_shape(self) -> None:
        if self.shape not in get_args(Shape):
            raise Misfit("shape", f"{self.shape!r} is not one of {get_args(Shape)}")
        self._require(("depth", "width", "web", "flange"), _CONSTANTS)
        depth, width, web, flange = self._sizes
        require_fit("depth", self.depth or 0, "this is no member's size in metres", most=5)
        require_fit("web", web, "it does not fit within the outline", most=width / 4)
        require_fit("flange", flange, "it does not fit within the outline", most=depth / 4)

    def _check_constants(self) -> None:
        outline = ("depth", "width") * (self.depth is not None or self.width is not None)
        self._require((*_CONSTANTS, *outline), ("web", "flange"))
        require_fit("area", self.area or 0, "this is no member's area in m²", most=2, unit="m²")
        for key, inertia in zip(outline, (self.inertia, self.other_inertia), strict=False):
            least = 2 * np.sqrt((inertia or 0) / (self.area or 1))
            require_fit(
                key, getattr(self, key), "no section of this size has that area and inertia", least=least
            )

    @property
    def _sizes(self) -> tuple[float, float, float, float]:
        """As those of an I, whose depth lies along its web."""
        depth, width = (self.width, self.depth) if self.shape == "h" else (self.depth, self.width)
        return depth or 0.0, width or 0.0, self.web or 0.0, self.flange or 0.0

    def section(self, steel: Material, y_axis: ArrayLike) -> BeamSection:
        """`y_axis` lies in the main plane."""
        depth, width = self.depth or 0.0, self.width or 0.0
        outline = (depth / 2, -depth / 2, width / 2, width / 2) if depth else ()
        if self.shape is None:
            area, inertia, other, torsion = (getattr(self, key) for key in _CONSTANTS)
            return BeamSection(steel, area, other, inertia, torsion, y_axis=y_axis, outline=outline)
        made = (box_section if self.shape == "box" else i_section)(steel, *self._sizes, y_axis=y_axis)
        if self.shape != "h":
            return made
        return replace(
            made,
            inertia_y=made.inertia_z,
            inertia_z=made.inertia_y,
            shear_area_y=made.shear_area_z,
            shear_area_z=made.shear_area_y,
            outline=outline,
        )


@dataclass(frozen=True, kw_only=True)
class TrussFloor:
    """A cross-girder at each bottom joint, and stringers between them at the same level.

    Args:
        cross_girder: The member across each bottom joint.
        stringer: The member under each rail. Its joints are those to each cross-girder.
        positions: The x of each stringer, in m. A track lies on two.
        level: Of the floor's axes above the bottom chords', in m.
        track_mass: On each stringer, in kg/m.
    """

    cross_girder: TrussMember
    stringer: TrussMember
    positions: tuple[float, ...] = field(metadata=COORDINATE)
    level: float = field(default=0.0, metadata={"may_be_zero": True})
    track_mass: float = field(default=0.0, metadata={"unit": "kg_per_m", "may_be_zero": True})

    def __post_init__(self) -> None:
        freeze_list(self, "positions")
        for key in ("cross_girder", "stringer"):
            require_kind(f"TrussFloor.{key}", getattr(self, key), TrussMember)
        if len(self.positions) < 2:
            raise Misfit("positions", "a track needs two stringers")
        require_finite("TrussFloor.positions", self.positions[0])
        for index, x in enumerate(self.positions[1:], start=1):
            least = self.positions[index - 1] + max(self.stringer.width or 0.0, 0.2)
            require_fit(
                f"positions.{index}", x, "the stringers must stand apart, in rising order", least=least
            )
        require_fit("track_mass", self.track_mass, "it cannot be negative", least=0, unit="kg/m")
        if self.level:
            require_fit(
                "level", self.level, "the floor is level with the chords, or clearly above", least=0.05
            )


@dataclass(frozen=True, kw_only=True)
class TrussBracing:
    """Members that stiffen the bridge and are not assessed. Each is a `TrussMember`, or is left out.

    Args:
        bottom_laterals: A cross in each panel between the bottom chords.
        top_laterals: The same between the top chords.
        portals: Across the first and the last top joints.
        sway_girders: Across the other top joints.
        knees: From each of those to the rakers and the verticals.
        knee_reach: How far a knee reaches each way, in m.
        stringer_crosses: Between a track's two stringers, at the third points of each panel.
        stringer_laterals: A zigzag between them, through the same points.
    """

    bottom_laterals: TrussMember | None = None
    top_laterals: TrussMember | None = None
    portals: TrussMember | None = None
    sway_girders: TrussMember | None = None
    knees: TrussMember | None = None
    knee_reach: float = field(default=1.0, metadata=LENGTH)
    stringer_crosses: TrussMember | None = None
    stringer_laterals: TrussMember | None = None

    def __post_init__(self) -> None:
        check_fields(self, lengths="knee_reach")
        for key, member in vars(self).items():
            if key == "knee_reach" or member is None:
                continue
            require_kind(f"TrussBracing.{key}", member, TrussMember)
            for idle in ("net_area", "category"):
                if getattr(member, idle) is not None:
                    raise Misfit(f"{key}.{idle}", "bracing is not assessed, so this would change nothing")
        if self.knees and not (self.portals or self.sway_girders):
            raise Misfit("knees", "they need portals or sway girders to brace")
