"""An orthotropic deck on two main girders."""

from dataclasses import dataclass

import numpy as np

from models.bridge import Bridge
from models.drafting.checks import require_fit, require_kind
from models.drafting.lines import between
from models.known_welds import Joint, KnownWelds
from models.orthotropic.nets import line, snapped
from models.orthotropic.parts import DeckGirders, OrthotropicDeck
from models.orthotropic.section import DeckSection, Webs
from models.orthotropic.steelwork import Plate, Steelwork, Underside
from models.spanning import Spanning

_STIFFENER = 0.7  # Of the flange's width.


@dataclass(frozen=True, kw_only=True)
class OrthotropicBridge(Spanning):
    """A straight, square steel deck on two girders. `build` meshes it.

    x runs across the deck from its axis, y up from the bottom flange's mid-plane, z along from the first bearing.

    Sizes run between the plates' mid-planes.

    Args:
        spans: The length of each, in m. Several are continuous.
        lanes: Each a `DeckLane`. One with no `spread` gets `Tyres` that widen through the surfacing.
        added_mass: Strips of mass, besides the surfacing.
        steel: The steel's material.
        fixed_support: The support, from 0, that holds the bridge lengthwise. The bearings at -x hold it across.
        bearing_size: The side of a bearing's rigid plate, in m.
        overhang: How far the steel goes on past the end bearings, in m.
        weld_leg: Of the fillets, in m.
        mesh_size: The length of the largest shells, in m.
        fine_size: That of the shells in the deck's panel, in m. By default a fifth of a tyre's patch, and at most
            100 mm.
        deck: The deck plate with its ribs and cross-beams.
        girders: The two main girders.
    """

    deck: OrthotropicDeck
    girders: DeckGirders

    def __post_init__(self) -> None:
        super().__post_init__()
        require_kind("deck", self.deck, OrthotropicDeck)
        require_kind("girders", self.girders, DeckGirders)
        girders = self.girders
        cause = "the deck must stand out beyond the bottom flanges"
        require_fit(
            "deck.width", self.deck.width, cause, least=girders.spacing + max(girders.flange_width, 0.6)
        )
        require_fit(
            "bearing_size",
            self.bearing_size,
            "the bearing is wider than the flange",
            most=girders.flange_width,
        )
        self._steelwork.check("girders.depth")
        self._underside()

    @property
    def _steelwork(self) -> Steelwork:
        webs = Webs(self.girders.spacing / 2, self.girders.depth)
        return Steelwork(self, DeckSection(self.deck, webs), self.girders.web)

    def _underside(self) -> Underside:
        girders, work = self.girders, self._steelwork
        web, half = girders.spacing / 2, girders.flange_width / 2
        top = girders.depth - self.deck.cross_beams.depth
        tips = web + _STIFFENER * half * np.array([-1, 1])
        flange = snapped(work.section.flange, np.r_[-tips, tips], "girders.flange_width", kept=(-web, web))
        count = max(1, round(top / self.mesh_size))
        plates = []
        for way in (-1, 1):
            x = between(flange, *way * tips)
            stiffener = line(np.c_[x, np.full(len(x), top)], np.c_[x, 0 * x], count)
            bottom = np.r_[way * web - half, x, way * web + half]
            plates += [
                Plate("webs", girders.web, line((way * web, top), (way * web, 0), count)),
                Plate("bottom-flanges", girders.flange, np.column_stack([bottom, 0 * bottom])[::-1]),
                Plate("stiffeners", girders.web, stiffener, work.beams.tolist()),
            ]
        return Underside(flange, plates)

    @property
    def known_welds(self) -> KnownWelds:
        """What the search for welds is told of the joints."""
        fused = float(self.girders.full_penetration)
        return self._steelwork.known_welds(
            Joint("stiffeners", "webs"),
            *(Joint("stiffeners", base, fused) for base in ("bottom-flanges", "cross-beam-flanges")),
            *(Joint("webs", base, fused) for base in ("bottom-flanges", "deck")),
        )

    def build(self) -> Bridge:
        """The shell model, with its lanes, its mid-span point, and the edges of the cut-outs as nominal welds."""
        return self._steelwork.build(self._underside(), self.girders.spacing / 2)
