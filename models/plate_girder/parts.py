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
    """A tee.

    Args:
        depth: Overall, in m. That of a stiffener runs from the girder web's mid-plane to the mid-plane of the tee's
            flange.
        width: Of its flange, in m.
        web: The stem's thickness, in m.
        flange: The flange's thickness, in m.
    """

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
    """A flat stiffener.

    Args:
        depth: Square to the web and from its mid-plane, in m.
        thickness: Of the flat, in m.
    """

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
    """A circular tube.

    Args:
        diameter: The outer one, in m.
        wall: The wall's thickness, in m.
    """

    diameter: float
    wall: float

    def __post_init__(self) -> None:
        check_fields(self, lengths="diameter", plates="wall")
        if 2 * self.wall > self.diameter:
            raise ModelError(f"the wall of {self} is thicker than its radius")


@dataclass(frozen=True, kw_only=True)
class GirderSegment:
    """A length of girder between shop splices.

    Args:
        length: Along the bridge, in m.
        web: The web's thickness, in m.
        top_flange: That flange's thickness, in m.
        bottom_flange: That flange's thickness, in m.
    """

    length: float = field(metadata=LENGTH)
    web: float
    top_flange: float
    bottom_flange: float

    def __post_init__(self) -> None:
        check_fields(self, lengths="length", plates="web top_flange bottom_flange")


@dataclass(frozen=True, kw_only=True)
class Haunch:
    """A place where the girders deepen. The slab stays level.

    Args:
        at: The z of the deepest point, in m.
        depth: Of the girders there, in m.
        length: Over which it runs out on each side, in m.
        curve: The soffit is "straight", or "parabolic" and level where it begins.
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
    """A plate on the outer face of a flange of every girder. It has square ends, and is welded all round.

    Args:
        start: The z of its first end, in m.
        end: That of its other end, in m.
        width: Across the flange, in m.
        thickness: Of the cover plate alone, in m.
        flange: The flange that it lies on.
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
    """How one girder differs from the rest. What is not given stays as theirs.

    Args:
        number: Of the girder, counted from 1 at -x.
        depth: Overall, in m.
        top_width: Of the top flange, in m.
        bottom_width: Of the bottom flange, in m.
        segments: Its own lengths between splices.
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
    """Two or more I-girders. Their flanges thicken towards the web.

    Args:
        positions: The x of each web, from the deck's axis, in m.
        depth: Overall, in m.
        top_width: Of the top flange, in m.
        bottom_width: Of the bottom flange, in m.
        segments: The lengths between splices, from the first bearing to the last.
        overhang: How far the steel goes on past the end bearings, in m.
        haunches: They deepen all the girders.
        cover_plates: They strengthen all the girders.
        variants: They make some girders unlike the rest.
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

    Args:
        width: Of the whole slab, in m.
        thickness: Between the outer girders, in m.
        edge_thickness: At its edges, if the cantilevers taper, in m.
        cracked_length: On each side of an inner support, in m; EN 1994-2 takes 15 % of the span. There the slab
            keeps its mass, and has the steel's modulus times the share of `reinforcement`, in every direction. 0
            says that it does not crack. A continuous bridge without this gets a warning.
        reinforcement: The bars' share of the slab's area, where it is cracked.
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

    Args:
        profile: The tee at every cross-frame and between them, on each side of a web that faces another girder.
        bearing_profile: The tee on both sides of the web over each bearing.
        per_bay: How many stand between two cross-frames.
        flat: A flat in place of `profile`.
        bearing_flat: A flat in place of `bearing_profile`.
        bottom_gap: Between the supports they stop so far short of the bottom flange, in m.
        top_gap: The same at the top flange, in m.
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

    Args:
        spacing: Of those between the supports, in m. They are centred in their span.
        chord: The tube of the two chords.
        diagonal: That of the diagonals.
        support: That of all members of the frame at each support.
        bottom_level: Of the bottom chord above the girders' soffit, in m.
        top_level: Of the top chord below the slab, in m.
        slab_ends: At the two ends of the bridge the slab's edge is "propped" on the top chord, "composite" with it,
            or "free" to span between the girders.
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
    """Welded I-beams from web to web of the main girders.

    Args:
        spacing: From one to the next, in m.
        level: Of their underside above the main girders' soffit, in m.
        depth: Overall, in m.
        web: The web's thickness, in m.
        flange_width: Of each flange, in m.
        flange: Each flange's thickness, in m.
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

    The tees lap onto gussets that are welded to the web and round the stiffener.

    Args:
        profile: The braces' tee.
        gusset_length: Along the web and centred on its frame, in m.
        gusset_width: From the web's mid-plane, in m.
        gusset_thickness: Of the gusset's plate, in m.
        joint_stiffness: Of each lap along its tee, as of bolts that give, in N/m. By default a lap is rigid.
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
