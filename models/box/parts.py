"""The parts of a box girder. Sizes are in m, and run between the plates' mid-planes."""

from dataclasses import dataclass, field

import numpy as np

from models.drafting.checks import LENGTH, check_fields, require_fit, require_kind, require_whole
from models.drafting.lines import Points

OUTSTAND = 0.05  # m. The flanges go on so far past the webs, for their outer fillets.
_CLOSEST = 0.3  # m, between two stiffeners.


@dataclass(frozen=True, kw_only=True)
class BoxStiffeners:
    """Flats that run along inside a box, evenly spaced. Those on a web are level.

    Args:
        count: On the bottom flange, or on each web.
        depth: How far each stands from its plate, in m.
        thickness: Of each flat, in m.
    """

    count: int
    depth: float
    thickness: float

    def __post_init__(self) -> None:
        require_whole("BoxStiffeners.count", self.count, 1, 50)
        check_fields(self, lengths="depth", plates="thickness")
        require_fit(
            "depth", self.depth, "the flat is too shallow for a plate", least=max(0.05, 4 * self.thickness)
        )


@dataclass(frozen=True, kw_only=True)
class Diaphragms:
    """Plates that fill the box. The stiffeners run through them.

    Args:
        spacing: From one to the next, in m. It must divide each span.
        thickness: Of those in the spans, in m.
        support_thickness: Of those over the bearings, in m; by default twice as much.
    """

    spacing: float = field(metadata=LENGTH)
    thickness: float
    support_thickness: float | None = None

    def __post_init__(self) -> None:
        given = " support_thickness" * (self.support_thickness is not None)
        check_fields(self, lengths="spacing", plates=f"thickness{given}")
        require_fit("spacing", self.spacing, "the diaphragms are too close", least=1.0)

    def plate_at(self, z: float, supports: Points) -> tuple[str, float]:
        """Its block and its thickness."""
        if np.abs(supports - z).min() < 1e-6:
            return "support-diaphragms", self.support_thickness or 2 * self.thickness
        return "diaphragms", self.thickness


@dataclass(frozen=True, kw_only=True)
class BoxGirder:
    """One cell of constant section, centred on x = 0.

    Args:
        depth: From the bottom flange to the top flanges or the deck plate, in m.
        top_width: Between the webs at their top, in m.
        bottom_width: Between them at the bottom flange, in m.
        web: The webs' thickness, in m.
        bottom_flange: That flange's thickness, in m.
        diaphragms: The plates that fill the box.
        top_flange_width: For an open box: the width of a top flange on each web and on each diaphragm, in m.
        top_flange: That flange's thickness, in m, under a slab only. Without a width, it closes the box.
        flange_stiffeners: Flats on the bottom flange, if it has any.
        web_stiffeners: Flats on each web, if it has any.
        full_penetration: The welds of the webs, and of the diaphragms over the bearings, have no unfused root.
    """

    depth: float
    top_width: float
    bottom_width: float
    web: float
    bottom_flange: float
    diaphragms: Diaphragms
    top_flange_width: float | None = None
    top_flange: float | None = None
    flange_stiffeners: BoxStiffeners | None = None
    web_stiffeners: BoxStiffeners | None = None
    full_penetration: bool = False

    def __post_init__(self) -> None:
        check_fields(self, lengths="depth top_width bottom_width", plates="web bottom_flange")
        require_kind("BoxGirder.diaphragms", self.diaphragms, Diaphragms)
        for key in ("flange_stiffeners", "web_stiffeners"):
            if getattr(self, key) is not None:
                require_kind(f"BoxGirder.{key}", getattr(self, key), BoxStiffeners)
        require_fit("depth", self.depth, "nobody can weld inside so shallow a box", least=0.7)
        require_fit("top_width", self.top_width, "nobody can weld inside so narrow a box", least=0.8)
        require_fit(
            "bottom_width",
            self.bottom_width,
            "the webs stand upright, or lean out by up to 1 in 2",
            least=max(0.8, self.top_width - self.depth),
            most=self.top_width,
        )
        if flats := self.flange_stiffeners:
            most = int(self.bottom_width / _CLOSEST + 1e-9) - 1
            require_fit("flange_stiffeners.count", flats.count, "the flats are too close", most=most, unit="")

    def check_stiffeners(self, height: float) -> None:
        """They share the `height` that is clear of any cross-beams. The keys are those of the bridge."""
        lowest = self.web_levels(height)[0] if self.web_stiffeners else height
        if flats := self.web_stiffeners:
            most = int(height / _CLOSEST + 1e-9) - 1
            require_fit(
                "box.web_stiffeners.count", flats.count, "the flats are too close", most=most, unit=""
            )
            require_fit(
                "box.web_stiffeners.depth", flats.depth, "the flats crowd the box", most=self.bottom_width / 4
            )
        if flats := self.flange_stiffeners:
            require_fit(
                "box.flange_stiffeners.depth",
                flats.depth,
                "the flats reach the plates above them",
                most=lowest - 0.1,
            )

    @property
    def slope(self) -> float:
        return (self.top_width - self.bottom_width) / (2 * self.depth)

    def web_at(self, y: float) -> float:
        """The x of the web at +x."""
        return self.bottom_width / 2 + self.slope * y

    @property
    def flange_places(self) -> Points:
        """The x of the stiffeners on the bottom flange."""
        count = self.flange_stiffeners.count if self.flange_stiffeners else 0
        return np.linspace(-self.bottom_width / 2, self.bottom_width / 2, count + 2)[1:-1]

    def web_levels(self, height: float) -> Points:
        """The y of those on the webs."""
        return np.linspace(0, height, (self.web_stiffeners.count if self.web_stiffeners else 0) + 2)[1:-1]
