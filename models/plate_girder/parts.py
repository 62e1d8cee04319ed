"""The parts that describe a plate-girder bridge. Lengths are in metres; x runs across the deck."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal, cast, get_args

from fem.errors import ModelError
from models.drafting.checks import (
    COORDINATE,
    LENGTH,
    Misfit,
    check_fields,
    freeze_list,
    require_finite,
    require_fit,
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
class FlatProfile:
    """A flat stiffener: its `depth`, square to the web and from its mid-plane, and its `thickness`, in m."""

    depth: float
    thickness: float

    def __post_init__(self) -> None:
        check_fields(self, lengths="depth", plates="thickness")
        if self.thickness >= self.depth:
            raise ModelError(f"{self} is no flat: its thickness must be under its depth")

    @property
    def width(self) -> float:
        """It has no flange."""
        return 0.0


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
class Haunch:
    """The girders deepen to `depth` at z = `at`, over `length` on each side, all in m. The slab stays level.

    The soffit's `curve` is "straight", or "parabolic" and level where it begins.
    """

    at: float = field(metadata=COORDINATE)
    depth: float
    length: float = field(metadata=LENGTH)
    curve: Literal["parabolic", "straight"] = "parabolic"

    def __post_init__(self) -> None:
        check_fields(self, lengths="depth length")
        if self.curve not in ("parabolic", "straight"):
            raise ModelError(f"Haunch.curve is {self.curve!r}, not 'parabolic' or 'straight'")


@dataclass(frozen=True, kw_only=True)
class CoverPlate:
    """A plate on the outer face of every girder's "bottom" or "top" `flange`, from z = `start` to `end`.

    Those, its `width` and its `thickness` are in m. It has square ends, and is welded all round.
    """

    start: float = field(metadata=COORDINATE)
    end: float = field(metadata=COORDINATE)
    width: float
    thickness: float
    flange: Literal["bottom", "top"] = "bottom"

    def __post_init__(self) -> None:
        check_fields(self, lengths="width", plates="thickness")
        if self.flange not in ("bottom", "top"):
            raise ModelError(f"CoverPlate.flange is {self.flange!r}, not 'bottom' or 'top'")


@dataclass(frozen=True, kw_only=True)
class GirderVariant:
    """How the girder of this `number`, counted from 1 at -x, differs from the rest.

    `depth`, `top_width` and `bottom_width`, in m, and `segments` replace those of `PlateGirders` if they are given.
    """

    number: int
    depth: float | None = None
    top_width: float | None = None
    bottom_width: float | None = None
    segments: tuple[GirderSegment, ...] = ()

    def __post_init__(self) -> None:
        freeze_list(self, "segments", GirderSegment)
        check_fields(self, lengths=" ".join(key for key in self.changes() if key != "segments"))

    def changes(self) -> dict[str, Any]:
        given = {key: getattr(self, key) for key in ("depth", "top_width", "bottom_width", "segments")}
        return {key: value for key, value in given.items() if value not in (None, ())}


@dataclass(frozen=True, kw_only=True)
class PlateGirders:
    """Two or more I-girders of overall `depth`; their flanges thicken towards the web.

    `positions` are the x of the webs, from the deck's axis. `segments` run from the first bearing to the
    last. The steel goes on for `overhang` past the end bearings. `haunches` deepen all the girders, `cover_plates`
    strengthen them, and `variants` make some unlike the rest.
    """

    positions: tuple[float, ...] = field(metadata=COORDINATE)
    depth: float
    top_width: float
    bottom_width: float
    segments: tuple[GirderSegment, ...]
    overhang: float = 0.4
    haunches: tuple[Haunch, ...] = ()
    cover_plates: tuple[CoverPlate, ...] = ()
    variants: tuple[GirderVariant, ...] = ()

    def __post_init__(self) -> None:
        for key, kind in (("haunches", Haunch), ("cover_plates", CoverPlate), ("variants", GirderVariant)):
            freeze_list(self, key, kind)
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
        numbers = [variant.number for variant in self.variants]
        for index, variant in enumerate(self.variants):
            key, count = f"variants.{index}", len(self.positions)
            if variant.number not in range(1, count + 1) or variant.number in numbers[:index]:
                raise Misfit(f"{key}.number", f"name each of the girders 1 to {count} once at most")
            cause = "the depth that the girders share must be that of the shallowest"
            require_fit(f"{key}.depth", variant.depth or self.depth, cause, least=self.depth)
            for name in ("top_width", "bottom_width"):
                room = min(b - a for a, b in pairwise(self.positions)) - 0.05
                if width := getattr(variant, name):
                    require_fit(f"{key}.{name}", width, "it reaches the next girder's flange", most=room)

    def girder(self, index: int) -> "PlateGirders":
        """These girders, as if all were like the one at this index of `positions`."""
        own = [variant.changes() for variant in self.variants if variant.number == index + 1]
        return replace(self, variants=(), **own[0]) if own else self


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
    """Vertical tees or flats, welded to the web and to both flanges.

    A `profile` stands at every cross-frame and `per_bay` more between frames, on each side of a web that
    faces another girder. A `bearing_profile` stands on both sides of the web over each bearing. A tee's depth
    counts from the web's mid-plane to that of the tee's flange. A `flat` or a `bearing_flat` takes a tee's place.

    Between the supports they may stop short of a flange, by `bottom_gap` or `top_gap`, in m.
    """

    profile: TeeProfile | None = None
    bearing_profile: TeeProfile | None = None
    per_bay: int = 1
    flat: FlatProfile | None = None
    bearing_flat: FlatProfile | None = None
    bottom_gap: float | None = None
    top_gap: float | None = None

    def __post_init__(self) -> None:
        for tee, flat in (("profile", "flat"), ("bearing_profile", "bearing_flat")):
            if (getattr(self, tee) is None) == (getattr(self, flat) is None):
                raise ModelError(f"the stiffeners need either a tee as `{tee}` or a `{flat}`, and not both")
            key, kind = (flat, FlatProfile) if getattr(self, tee) is None else (tee, TeeProfile)
            require_kind(f"WebStiffeners.{key}", getattr(self, key), kind)
        require_whole("WebStiffeners.per_bay", self.per_bay, 0, 20)

    @property
    def in_spans(self) -> TeeProfile | FlatProfile:
        return cast(TeeProfile | FlatProfile, self.profile or self.flat)

    @property
    def at_bearings(self) -> TeeProfile | FlatProfile:
        return cast(TeeProfile | FlatProfile, self.bearing_profile or self.bearing_flat)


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
class CrossGirders:
    """Welded I-beams from web to web of the main girders, `spacing` apart. All sizes are in m.

    Their underside is `level` above the main girders' soffit. They are `depth` deep overall, with a `web` so thick,
    and flanges `flange_width` wide and `flange` thick.
    """

    spacing: float = field(metadata=LENGTH)
    level: float
    depth: float
    web: float
    flange_width: float
    flange: float

    def __post_init__(self) -> None:
        check_fields(self, lengths="spacing level depth flange_width", plates="web flange")
        require_fit("depth", self.depth, "the flanges leave no web", least=4 * self.flange)
        require_fit("flange_width", self.flange_width, "the flanges hardly stand out", least=4 * self.web)

    @property
    def levels(self) -> tuple[float, float]:
        """The y of the flanges' mid-planes."""
        return self.level + self.flange / 2, self.level + self.depth - self.flange / 2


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
