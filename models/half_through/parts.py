"""The parts that describe a half-through bridge. Lengths are in metres."""

from dataclasses import dataclass, field

from fem.materials import Material
from models.details.description import STEEL
from models.drafting.checks import ANGLE, LENGTH, STIFFNESS, check_fields, require_kind, require_whole
from models.drafting.deck import DeckLane, DeckMass
from models.plate_girder.dimensions import CONCRETE
from models.plate_girder.parts import CrossGirders, FlatProfile


@dataclass(frozen=True, kw_only=True)
class MainGirders:
    """Two equal I-girders.

    Args:
        spacing: Between their webs, in m.
        depth: Overall, in m.
        web: The web's thickness, in m.
        top_width: Of the top flange, in m.
        top_flange: That flange's thickness, in m.
        bottom_width: Of the bottom flange, in m.
        bottom_flange: That flange's thickness, in m.
        overhang: How far the steel goes on past the end bearings, in m.
    """

    spacing: float = field(metadata=LENGTH)
    depth: float
    web: float
    top_width: float
    top_flange: float
    bottom_width: float
    bottom_flange: float
    overhang: float = 0.4

    def __post_init__(self) -> None:
        check_fields(
            self,
            lengths="spacing depth top_width bottom_width overhang",
            plates="web top_flange bottom_flange",
        )


@dataclass(frozen=True, kw_only=True)
class UFrames:
    """Flats inside the webs that make a U with a cross-girder, and so hold the top flanges.

    Args:
        flat: It runs from a cross-girder up to the top flange.
        bearing_flat: It runs from flange to flange over each bearing, on both sides of the web.
        every: A flat stands at every so many cross-girders, counted from both ends.
    """

    flat: FlatProfile
    bearing_flat: FlatProfile
    every: int = 1

    def __post_init__(self) -> None:
        for key in ("flat", "bearing_flat"):
            require_kind(f"UFrames.{key}", getattr(self, key), FlatProfile)
        require_whole("UFrames.every", self.every, 1, 20)


@dataclass(frozen=True, kw_only=True)
class DeckPlate:
    """A steel deck. It is the cross-girders' top flange, and is welded to both webs.

    Args:
        thickness: Of the plate, in m.
    """

    thickness: float

    def __post_init__(self) -> None:
        check_fields(self, plates="thickness")


@dataclass(frozen=True, kw_only=True)
class FloorSlab:
    """An uncracked concrete slab on studs on the cross-girders. It ends at the U-frames' tips.

    Args:
        thickness: Of the slab, in m.
    """

    thickness: float

    def __post_init__(self) -> None:
        check_fields(self, lengths="thickness")


@dataclass(frozen=True, kw_only=True)
class Dimensions:
    """The arguments of `HalfThroughBridge`, which explains and checks them."""

    span: float = field(metadata=LENGTH)
    girders: MainGirders
    cross_girders: CrossGirders
    u_frames: UFrames
    lanes: tuple[DeckLane, ...]
    deck_plate: DeckPlate | None = None
    slab: FloorSlab | None = None
    skew: float = field(default=0.0, metadata=ANGLE)
    added_mass: tuple[DeckMass, ...] = ()
    steel: Material = STEEL
    concrete: Material = CONCRETE
    bearing_size: float = 0.3
    bearing_stiffness: float | None = field(default=None, metadata=STIFFNESS)
    weld_leg: float = 0.008
    full_penetration: bool = False
    mesh_size: float = 0.3
    fine_size: float = 0.08
