"""The parts that describe a plate-girder bridge. Lengths are in metres; x runs across the deck."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, get_args

from fem.errors import ModelError
from models.drafting.checks import (
    COORDINATE,
    LENGTH,
    check_fields,
    freeze_list,
    require_finite,
    require_kind,
    require_whole,
)

SlabEnds = Literal["propped", "composite", "free"]


@dataclass(frozen=True)
class TeeProfile:
    """A tee: overall depth, flange width, and the thicknesses of its web (the stem) and its flange."""

    depth: float
    width: float
    web: float
    flange: float

    def __post_init__(self) -> None:
        check_fields(self, lengths="depth width", plates="web flange")
        if self.web >= self.width or self.flange >= self.depth:
            raise ModelError(
                f"{self} is no tee: its web must be under its width and its flange under its depth"
            )


@dataclass(frozen=True)
class TubeProfile:
    """A circular tube: outside diameter and wall thickness."""

    diameter: float
    wall: float

    def __post_init__(self) -> None:
        check_fields(self, lengths="diameter", plates="wall")
        if 2 * self.wall > self.diameter:
            raise ModelError(f"the wall of {self} is thicker than its radius")


@dataclass(frozen=True, kw_only=True)
class GirderSegment:
    """A length of girder between shop splices, and the thicknesses of its three plates."""

    length: float = field(metadata=LENGTH)
    web: float
    top_flange: float
    bottom_flange: float

    def __post_init__(self) -> None:
        check_fields(self, lengths="length", plates="web top_flange bottom_flange")


@dataclass(frozen=True, kw_only=True)
class PlateGirders:
    """Two or more equal I-girders of constant overall depth; their flanges thicken towards the web.

    `positions` are the x of the webs, from the deck's axis. `segments` run from the first bearing to the
    last. The steel goes on for `overhang` past the end bearings.
    """

    positions: tuple[float, ...] = field(metadata=COORDINATE)
    depth: float
    top_width: float
    bottom_width: float
    segments: tuple[GirderSegment, ...]
    overhang: float = 0.4

    def __post_init__(self) -> None:
        freeze_list(self, "positions")
        freeze_list(self, "segments", GirderSegment)
        check_fields(self, lengths="depth top_width bottom_width overhang")
        for position in self.positions:
            require_finite("each of PlateGirders.positions", position)
        widest = max(self.top_width, self.bottom_width)
        if len(self.positions) < 2 or any(b - a <= widest for a, b in pairwise(self.positions)):
            raise ModelError(
                f"PlateGirders.positions are {self.positions}; give two or more, in rising order and "
                f"further apart than the flanges are wide ({widest:g} m)"
            )
        if not self.segments:
            raise ModelError("PlateGirders.segments is empty; give at least one GirderSegment")


@dataclass(frozen=True, kw_only=True)
class DeckSlab:
    """A concrete slab centred on x = 0, with a level top.

    It is `thickness` thick between the outer girders, and its cantilevers taper to `edge_thickness`. For
    `cracked_length` on each side of an inner support it has only the stiffness of its `reinforcement`, which is a
    share of its area. A length of 0 says that it does not crack.
    """

    width: float = field(metadata=LENGTH)
    thickness: float
    edge_thickness: float | None = None
    cracked_length: float | None = field(default=None, metadata={"unit": "m", "may_be_zero": True})
    reinforcement: float | None = field(default=None, metadata={"unit": "percent"})

    def __post_init__(self) -> None:
        if self.cracked_length not in (None, 0):
            check_fields(self, lengths="cracked_length")
        if self.cracked_length and self.reinforcement is None:
            raise ModelError("a cracked slab has the stiffness of its bars; give their `reinforcement`")
        if self.reinforcement is not None:
            check_fields(self, lengths="reinforcement")
            if not self.cracked_length:
                raise ModelError(
                    "the slab's reinforcement counts only where it is cracked; give `cracked_length`"
                )
            if not 0.001 <= self.reinforcement <= 0.08:
                raise ModelError(
                    f"a slab has 0.1 to 8 % of reinforcement, not {100 * self.reinforcement:g} %"
                )
        check_fields(
            self, lengths="width thickness" + ("" if self.edge_thickness is None else " edge_thickness")
        )
        thickest = max(self.thickness, self.edge_thickness or 0.0)
        if thickest > self.width / 2:
            raise ModelError(f"a slab {thickest:g} m thick and {self.width:g} m wide is no plate; use metres")


@dataclass(frozen=True, kw_only=True)
class WebStiffeners:
    """Vertical tees, welded to the web and to both flanges.

    A `profile` stands at every cross-frame and `per_bay` more between frames, on each side of a web that
    faces another girder. A `bearing_profile` stands on both sides of the web over each bearing. A tee's depth
    counts from the web's mid-plane to that of the tee's flange.
    """

    profile: TeeProfile
    bearing_profile: TeeProfile
    per_bay: int = 1

    def __post_init__(self) -> None:
        for key in ("profile", "bearing_profile"):
            require_kind(f"WebStiffeners.{key}", getattr(self, key), TeeProfile)
        require_whole("WebStiffeners.per_bay", self.per_bay, 0, 20)


@dataclass(frozen=True, kw_only=True)
class CrossFrames:
    """Trusses of tubes between the girders: two chords and an inverted V.

    One stands at each support, made wholly of `support` tubes. The others are `spacing` apart, centred in
    their span. The bottom chord is `bottom_level` above the girders' soffit and the top chord `top_level`
    below the slab. At the two ends of the bridge the slab's edge is "propped" on the top chord, "composite"
    with it, or "free" to span between the girders, as `slab_ends` says.
    """

    spacing: float = field(metadata=LENGTH)
    chord: TubeProfile
    diagonal: TubeProfile
    support: TubeProfile
    bottom_level: float = 0.5
    top_level: float = 0.35
    slab_ends: SlabEnds = "propped"

    def __post_init__(self) -> None:
        check_fields(self, lengths="spacing bottom_level top_level")
        for key in ("chord", "diagonal", "support"):
            require_kind(f"CrossFrames.{key}", getattr(self, key), TubeProfile)
        if self.slab_ends not in get_args(SlabEnds):
            raise ModelError(f"CrossFrames.slab_ends is {self.slab_ends!r}, not one of {get_args(SlabEnds)}")


@dataclass(frozen=True, kw_only=True)
class BottomBracing:
    """A horizontal cross of tees in every bay, at the level of the cross-frames' bottom chord.

    The tees lap onto gussets that are welded to the web and round the stiffener. A gusset is `gusset_length`
    long, centred on its frame, and reaches `gusset_width` from the web's mid-plane. `joint_stiffness`, in N/m,
    is that of each lap along its tee, as of bolts that give; by default a lap is rigid.
    """

    profile: TeeProfile
    gusset_length: float = 1.2
    gusset_width: float = 0.6
    gusset_thickness: float = 0.02
    joint_stiffness: float | None = field(default=None, kw_only=True, metadata={"unit": "kn_per_m"})

    def __post_init__(self) -> None:
        require_kind("BottomBracing.profile", self.profile, TeeProfile)
        check_fields(self, lengths="gusset_length gusset_width", plates="gusset_thickness")
        check_fields(self, lengths="joint_stiffness" * (self.joint_stiffness is not None))
