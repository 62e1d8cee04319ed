"""What a plate-girder bridge is made of: all that its layout and its mesh need to know."""

from dataclasses import dataclass, field

from fem.materials import Material
from models.details.description import STEEL
from models.drafting.checks import ANGLE, COORDINATE, LENGTH, STIFFNESS
from models.drafting.deck import DeckLane, DeckMass
from models.plate_girder.parts import (
    BottomBracing,
    CrossFrames,
    CrossGirders,
    DeckSlab,
    PlateGirders,
    WebStiffeners,
)

CONCRETE = Material(35e9, 0.15, 2500.0, "concrete")


@dataclass(frozen=True, kw_only=True)
class Dimensions:
    """The arguments of `PlateGirderBridge`, which explains and checks them."""

    spans: tuple[float, ...] = field(metadata=LENGTH)
    girders: PlateGirders
    slab: DeckSlab
    stiffeners: WebStiffeners
    cross_frames: CrossFrames | None = None
    lanes: tuple[DeckLane, ...]
    bracing: BottomBracing | None = None
    added_mass: tuple[DeckMass, ...] = ()
    steel: Material = STEEL
    concrete: Material = CONCRETE
    fixed_support: int = 0
    bearing_size: float = 0.6
    weld_leg: float = 0.008
    mesh_size: float = 0.4
    fine_size: float = 0.0625
    cross_girders: CrossGirders | None = None
    skew: float = field(default=0.0, metadata=ANGLE)
    radius: float | None = field(default=None, metadata=COORDINATE)
    bearing_stiffness: float | None = field(default=None, metadata=STIFFNESS)
    full_penetration: bool = False

    @property
    def frame_spacing(self) -> float:
        frames = self.cross_frames or self.cross_girders
        assert frames is not None
        return frames.spacing
