"""Ready-made structures and welded details."""

from models.alcacer import ALCACER, alcacer
from models.beam_bridge import beam_bridge, beam_moment_probe
from models.box.description import BoxGirderBridge
from models.box.parts import BoxGirder, BoxStiffeners, Diaphragms
from models.bridge import Bridge, NominalWeld, WeldSite
from models.composite import SlabBars, Studs
from models.concrete_bridge import ConcreteBridge
from models.details import (
    CopeHole,
    CoverPlateEnd,
    CruciformJoint,
    EdgeGusset,
    LongitudinalAttachment,
    Specimen,
    StiffenerFoot,
    TransverseStiffener,
    WebGusset,
    WeldedDetail,
    read_detail,
)
from models.drafting.deck import DeckLane, DeckMass
from models.drafting.draft import Draft
from models.half_through.description import HalfThroughBridge
from models.half_through.parts import DeckPlate, FloorSlab, MainGirders, UFrames
from models.orthotropic.description import OrthotropicBridge
from models.orthotropic.parts import CrossBeams, DeckGirders, DeckRibs, OrthotropicDeck
from models.plate_girder.description import PlateGirderBridge
from models.plate_girder.parts import (
    BottomBracing,
    CoverPlate,
    CrossFrames,
    CrossGirders,
    DeckSlab,
    FlatProfile,
    GirderSegment,
    GirderVariant,
    Haunch,
    PlateGirders,
    TeeProfile,
    TubeProfile,
    WebStiffeners,
)
from models.reinforcement import Bars, Stirrups
from models.truss.description import TrussBridge
from models.truss.parts import TrussBracing, TrussFloor, TrussMember

__all__ = [
    "ALCACER",
    "Bars",
    "BottomBracing",
    "BoxGirder",
    "BoxGirderBridge",
    "BoxStiffeners",
    "Bridge",
    "ConcreteBridge",
    "CopeHole",
    "CoverPlate",
    "CoverPlateEnd",
    "CrossBeams",
    "CrossFrames",
    "CrossGirders",
    "CruciformJoint",
    "DeckGirders",
    "DeckLane",
    "DeckMass",
    "DeckPlate",
    "DeckRibs",
    "DeckSlab",
    "Diaphragms",
    "Draft",
    "EdgeGusset",
    "FlatProfile",
    "FloorSlab",
    "GirderSegment",
    "GirderVariant",
    "HalfThroughBridge",
    "Haunch",
    "LongitudinalAttachment",
    "MainGirders",
    "NominalWeld",
    "OrthotropicBridge",
    "OrthotropicDeck",
    "PlateGirderBridge",
    "PlateGirders",
    "SlabBars",
    "Specimen",
    "StiffenerFoot",
    "Stirrups",
    "Studs",
    "TeeProfile",
    "TransverseStiffener",
    "TrussBracing",
    "TrussBridge",
    "TrussFloor",
    "TrussMember",
    "TubeProfile",
    "UFrames",
    "WebGusset",
    "WebStiffeners",
    "WeldSite",
    "WeldedDetail",
    "alcacer",
    "beam_bridge",
    "beam_moment_probe",
    "read_detail",
]
