"""The parts of an orthotropic deck. Sizes are in m, and run between the plates' mid-planes."""

import math
from dataclasses import dataclass, field

from models.drafting.checks import (
    COORDINATE,
    LENGTH,
    Misfit,
    check_fields,
    freeze_list,
    require_fit,
    require_kind,
)

CLEAR = 0.05  # m of plate that is left beside a cut-out, and for a weld.
_NARROWEST = 0.1  # m, between two walls.
_STEEPEST_WALL = 0.5  # Its run over its rise.


@dataclass(frozen=True, kw_only=True)
class DeckRibs:
    """Closed troughs along the deck; or without their two widths, open flats.

    Args:
        spacing: From one rib's axis to the next, in m.
        depth: Under the deck plate, in m.
        thickness: Of a rib's wall, in m.
        top_width: Of a trough at the deck plate, in m.
        bottom_width: Of its foot, in m.
        penetration: The share of the rib's thickness that its weld to the deck plate fuses. By default there is
            none.
    """

    spacing: float
    depth: float
    thickness: float
    top_width: float | None = None
    bottom_width: float | None = None
    penetration: float = field(default=0.0, metadata={"unit": "percent", "may_be_zero": True})

    def __post_init__(self) -> None:
        check_fields(self, lengths="spacing depth", plates="thickness")
        require_fit("penetration", self.penetration, "it is a share of the rib", least=0, most=1, unit="")
        require_fit("depth", self.depth, "the rib is too shallow for a plate", least=5 * self.thickness)
        room = (self.top_width or 0.0) + _NARROWEST
        require_fit("spacing", self.spacing, "the ribs leave no room to weld between them", least=room)
        if self.top_width is None and self.bottom_width is None:
            return
        if self.top_width is None or self.bottom_width is None:
            given = "top_width" if self.bottom_width is None else "bottom_width"
            raise Misfit(given, "a trough needs both its widths, and an open rib neither")
        check_fields(self, lengths="top_width bottom_width")
        require_fit(
            "bottom_width",
            self.bottom_width,
            "a trough narrows towards its foot, with walls at 2 in 1 or steeper",
            least=max(self.top_width - 2 * _STEEPEST_WALL * self.depth, CLEAR),
            most=self.top_width,
        )

    @property
    def is_closed(self) -> bool:
        return self.top_width is not None


@dataclass(frozen=True, kw_only=True)
class CrossBeams:
    """Inverted tees across the whole deck. The ribs run through their webs.

    Args:
        spacing: From one to the next, in m. It must divide each span.
        depth: From the deck plate to the flange, in m.
        web: The web's thickness, in m.
        flange_width: Of the bottom flange, in m.
        flange: That flange's thickness, in m.
        cut_out: How far the web is cut away round each rib's foot, in m. By default it is welded all round.
    """

    spacing: float = field(metadata=LENGTH)
    depth: float
    web: float
    flange_width: float
    flange: float
    cut_out: float | None = None

    def __post_init__(self) -> None:
        check_fields(self, lengths="spacing depth flange_width", plates="web flange")
        require_fit("flange_width", self.flange_width, "the flange is too narrow", least=0.12)
        require_fit("spacing", self.spacing, "the cross-beams are too close", least=self.flange_width + 0.8)


@dataclass(frozen=True, kw_only=True)
class OrthotropicDeck:
    """A deck plate, centred on x = 0, with as many ribs as fit between the main webs and beyond them.

    Args:
        width: Of the deck plate, in m.
        thickness: Of the deck plate, in m.
        ribs: The troughs or flats along the deck.
        cross_beams: The tees across the deck.
        surfacing: Its thickness, in m. It adds mass and spreads the tyres, but adds no stiffness.
        panel: The first and the last z of the part that has fine shells, in m. The deck's welds are assessed there
            alone. By default it is one bay, centred on the cross-beam in the middle of the longest span.
    """

    width: float = field(metadata=LENGTH)
    thickness: float
    ribs: DeckRibs
    cross_beams: CrossBeams
    surfacing: float = field(default=0.0, metadata={"may_be_zero": True})
    panel: tuple[float, float] | None = field(default=None, metadata=COORDINATE)

    def __post_init__(self) -> None:
        check_fields(self, lengths="width", plates="thickness")
        require_kind("OrthotropicDeck.ribs", self.ribs, DeckRibs)
        require_kind("OrthotropicDeck.cross_beams", self.cross_beams, CrossBeams)
        require_fit("surfacing", self.surfacing, "this is no thickness of surfacing", least=0, most=0.3)
        if self.panel is not None:
            freeze_list(self, "panel")
            if len(self.panel) != 2:
                raise Misfit("panel", "give the z of its start and of its end")
            require_fit("panel.0", self.panel[0], "")
            require_fit("panel.1", self.panel[1], "the panel is too short", least=self.panel[0] + 0.3)
        ribs, beams = self.ribs, self.cross_beams
        if beams.cut_out is not None:
            foot, top = ribs.bottom_width or 0.0, ribs.top_width or 0.0
            require_fit(
                "cross_beams.cut_out",
                beams.cut_out,
                "a cut-out must clear the rib, and leave web beside it and half the rib's wall to weld to",
                least=max(0.02, 2 * ribs.thickness),
                most=min((ribs.spacing - foot) / 2 - CLEAR, math.hypot(ribs.depth, (top - foot) / 2) / 2),
            )
        room = ribs.depth + (beams.cut_out or 0.0) + 2 * CLEAR
        require_fit("cross_beams.depth", beams.depth, "too little web is left under the ribs", least=room)


@dataclass(frozen=True, kw_only=True)
class DeckGirders:
    """Two equal main girders, whose top flange is the deck plate. They have a stiffener under each cross-beam.

    Args:
        spacing: Between their webs, in m.
        depth: From the deck plate to the bottom flange, in m.
        web: The thickness of the webs and of the stiffeners, in m.
        flange_width: Of the bottom flange, in m.
        flange: That flange's thickness, in m.
        full_penetration: The welds of the webs and the stiffeners to the flanges have no unfused root.
    """

    spacing: float = field(metadata=LENGTH)
    depth: float
    web: float
    flange_width: float
    flange: float
    full_penetration: bool = False

    def __post_init__(self) -> None:
        check_fields(self, lengths="spacing depth flange_width", plates="web flange")
        most = min(self.spacing / 2, 1.5)
        require_fit(
            "flange_width", self.flange_width, "the flange does not suit the girders", least=0.2, most=most
        )
