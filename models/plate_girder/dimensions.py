"""What a plate-girder bridge is made of: all that its layout and its mesh need to know."""

from dataclasses import dataclass, field

from fem.materials import Material
from models.details.description import STEEL
from models.drafting.checks import LENGTH
from models.drafting.deck import DeckLane, DeckMass
from models.plate_girder.parts import BottomBracing, CrossFrames, DeckSlab, PlateGirders, WebStiffeners

CONCRETE = Material(35e9, 0.15, 2500.0, "concrete")


@dataclass(frozen=True, kw_only=True)
class Dimensions:
    """The arguments of `PlateGirderBridge`, which explains and checks them."""

    spans: tuple[float, ...] = field(metadata=LENGTH)
    girders: PlateGirders
    slab: DeckSlab
    stiffeners: WebStiffeners
    cross_frames: CrossFrames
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
