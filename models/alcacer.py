"""An approach span of the railway crossing of the Sado at Alcácer do Sal, Portugal, after Viana (2019, UFMG).

The drawings are not public. Values marked "given" come from the study's text, and those marked "fitted" from
examples/alcacer_calibration.py. docs/alcacer.md gives the reason for each of the others.
"""

from dataclasses import replace
from typing import Any

from dynamics.traffic.spreading import Track
from models.bridge import Bridge
from models.drafting.deck import DeckLane, DeckMass
from models.plate_girder.description import PlateGirderBridge
from models.plate_girder.parts import (
    BottomBracing,
    CrossFrames,
    DeckSlab,
    GirderSegment,
    PlateGirders,
    TeeProfile,
    TubeProfile,
    WebStiffeners,
)

_SPAN = 43.6  # The study's modelled length, of a nominal 45 m.
_IBERIAN_GAUGE = 1.668
_TRACK = Track(0.35)

# The end and middle thicknesses are given; the transition and the lengths follow the moment and the shear.
_END = GirderSegment(length=4.8, web=0.025, top_flange=0.040, bottom_flange=0.060)
_TRANSITION = GirderSegment(length=4.5, web=0.025, top_flange=0.065, bottom_flange=0.090)
_MIDDLE = GirderSegment(length=25.0, web=0.016, top_flange=0.090, bottom_flange=0.120)


def _strips(mass_per_area: float, area: float, *extents: tuple[float, float]) -> list[DeckMass]:
    """The study's mass for one kind of strip, its kg/m² times its area, spread over these extents in x."""
    width = sum(end - start for start, end in extents)
    return [DeckMass(start, end, round(mass_per_area * area / (width * _SPAN), 2)) for start, end in extents]


ALCACER = PlateGirderBridge(
    spans=(_SPAN,),
    girders=PlateGirders(
        positions=(-4.05, 4.05),  # fitted
        depth=2.6,  # given, as are the flange widths
        top_width=0.7,
        bottom_width=1.0,
        segments=(_END, _TRANSITION, _MIDDLE, _TRANSITION, _END),
    ),
    slab=DeckSlab(width=15.7, thickness=0.4, edge_thickness=0.2),  # given, the width by its strips
    stiffeners=WebStiffeners(
        profile=TeeProfile(0.2, 0.18, 0.0086, 0.0135),  # given: half an IPE 400
        bearing_profile=TeeProfile(0.35, 0.3, 0.025, 0.025),
        per_bay=1,
    ),
    cross_frames=CrossFrames(  # given
        spacing=7.5,
        chord=TubeProfile(0.1937, 0.008),
        diagonal=TubeProfile(0.1397, 0.008),
        support=TubeProfile(0.1937, 0.012),
    ),
    bracing=BottomBracing(
        profile=TeeProfile(0.195, 0.3, 0.011, 0.019),  # given: half an HEA 400
        joint_stiffness=8.1e6,  # fitted
    ),
    added_mass=(
        *_strips(1255, 200.72, (0.0, 4.75)),  # B1, the loaded track
        *_strips(1255, 200.72, (-4.75, 0.0)),  # B2, the other track
        *_strips(190, 91.63, (-5.875, -4.75), (4.75, 5.875)),  # A
        *_strips(77, 91.63, (-6.625, -5.875), (5.875, 7.85)),  # C
        *_strips(735, 47.99, (-7.85, -6.625)),  # D, the lighting
    ),
    lanes=(
        DeckLane("track-1", 2.375, _IBERIAN_GAUGE, spread=_TRACK),
        DeckLane("track-2", -2.375, _IBERIAN_GAUGE, spread=_TRACK),
    ),
    fixed_support=1,  # given: the south end
    bearing_size=0.7,
)
_ASSUMPTIONS = (
    "The drawings are not public. The girder spacing and the stiffness of the braces' joints are fitted to the study's"
    " first three frequencies, and to nothing else.",
    "The places where plates change thickness, the layout of the bracing, the order of the added masses, the track's"
    " offset and its 350 mm of ballast are assumed.",
    "The welded detail is assumed: a horizontal gusset for the bracing, fillet-welded to the web.",
    "Each axle of the Alfa Pendular is assumed to carry 132 kN.",
)


def alcacer(**changes: Any) -> Bridge:
    """The Alcácer do Sal span, as a `Bridge`.

    Args:
        **changes: They replace arguments of the `PlateGirderBridge` `ALCACER`, in SI units, as in
            ``mesh_size=0.8``.
    """
    bridge = replace(ALCACER, **changes).build()
    return replace(bridge, assumptions=(*_ASSUMPTIONS, *bridge.assumptions))
