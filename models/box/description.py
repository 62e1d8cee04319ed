"""A box girder under a concrete slab or an orthotropic deck."""

from dataclasses import dataclass, replace
from itertools import cycle, pairwise

import numpy as np

from fem.materials import Material
from models.box.parts import OUTSTAND, BoxGirder
from models.box.steel import underside
from models.bridge import Bridge
from models.drafting.checks import Misfit, check_fields, require_fit, require_kind
from models.drafting.deck import require_on_deck
from models.drafting.draft import Draft
from models.drafting.lines import Points
from models.known_welds import Joint, KnownWelds
from models.orthotropic.parts import OrthotropicDeck
from models.orthotropic.section import DeckSection, Webs
from models.orthotropic.steelwork import Steelwork
from models.plate_girder.dimensions import CONCRETE
from models.plate_girder.parts import DeckSlab
from models.spanning import Spanning

_FLANGES = ("bottom-flange", "top-flanges", "diaphragm-flanges", "cross-beam-flanges")


@dataclass(frozen=True, kw_only=True)
class BoxGirderBridge(Spanning):
    """A straight, square box girder of one cell, with either a `slab` or a steel `deck`. `build` meshes it.

    x runs across the deck from its axis, y up from the bottom flange's mid-plane, z along from the first bearing.

    Sizes run between the plates' mid-planes.

    Args:
        spans: The length of each, in m. Several are continuous.
        lanes: Each a `DeckLane`.
        added_mass: Strips of mass, besides the surfacing.
        steel: The steel's material.
        fixed_support: The support, from 0, that holds the bridge lengthwise. The bearings at -x hold it across.
        bearing_size: The side of a bearing's rigid plate, in m.
        overhang: How far the steel goes on past the end bearings, in m.
        weld_leg: Of the fillets, in m.
        mesh_size: The length of the largest shells, in m.
        fine_size: The length of the finest shells, in m. Under a slab they lie beside the junctions, and are by
            default a quarter of `mesh_size`. In a steel deck they are those of its panel, as for an orthotropic
            bridge.
        box: The box's plates.
        slab: A slab on the top flange, for a composite box.
        deck: An orthotropic deck, for a steel box. Each diaphragm stands under one of its cross-beams.
        concrete: The slab's material. By default 35 GPa, 0.15 and 2500 kg/m³.
    """

    box: BoxGirder
    slab: DeckSlab | None = None
    deck: OrthotropicDeck | None = None
    concrete: Material | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_kind("box", self.box, BoxGirder)
        cause = "the bearings are too large for the bottom flange"
        require_fit("bearing_size", self.bearing_size, cause, most=self.box.bottom_width / 3)
        if self.slab is not None and self.deck is None:
            self._check_composite(self.slab)
        elif self.deck is not None and self.slab is None:
            self._check_steel(self.deck)
        else:
            raise Misfit("slab", "a box has either a slab or a deck")

    @property
    def roadway(self) -> tuple[float, float]:
        """A slab ends on the end diaphragms."""
        return self.ends if self.deck else (0.0, sum(self.spans))

    @property
    def _diaphragms(self) -> Points:
        return self.stations("box.diaphragms.spacing", self.box.diaphragms.spacing)

    def _steelwork(self, deck: OrthotropicDeck) -> Steelwork:
        box = self.box
        return Steelwork(self, DeckSection(deck, Webs(box.top_width / 2, box.depth, box.slope)), box.web)

    def _check_steel(self, deck: OrthotropicDeck) -> None:
        require_kind("deck", deck, OrthotropicDeck)
        box, work = self.box, self._steelwork(deck)
        idle = {
            "box.top_flange_width": box.top_flange_width,
            "box.top_flange": box.top_flange,
            "concrete": self.concrete,
        }
        for key, value in idle.items():
            if value is not None:
                raise Misfit(key, "this is for a box under a slab; a steel deck is its own top flange")
        work.check("box.depth")
        if np.abs(self._diaphragms[:, None] - work.beams).min(axis=1).max() > 1e-6:
            cause = f"each must stand under a cross-beam; {deck.cross_beams.spacing:g} m would fit"
            raise Misfit("box.diaphragms.spacing", cause)
        box.check_stiffeners(box.depth - deck.cross_beams.depth)
        underside(box, work, self._diaphragms)

    def _check_composite(self, slab: DeckSlab) -> None:
        require_kind("slab", slab, DeckSlab)
        require_kind("concrete", self.concrete or CONCRETE, Material)
        box = self.box
        if box.top_flange is None:
            raise Misfit("box", "under a slab it needs the thickness of its top flange")
        check_fields(box, plates="top_flange")
        if box.top_flange_width is not None:
            most = min(box.top_width / 2, 2 * self.overhang - 0.1)
            cause = "the flanges must leave the box open, and that of the end diaphragm must lie within the overhang"
            require_fit("box.top_flange_width", box.top_flange_width, cause, least=0.15, most=most)
        least = box.top_width + (box.top_flange_width or 2 * OUTSTAND) + 0.1
        require_fit("slab.width", slab.width, "the slab must stand out beyond the top flanges", least=least)
        require_on_deck(self.lanes, self.added_mass, -slab.width / 2, slab.width / 2)
        if slab.cracked_length is not None:
            if len(self.spans) < 2:
                raise Misfit("slab.cracked_length", "a single span has no inner support to crack over")
            cause = "the cracked lengths would meet"
            require_fit("slab.cracked_length", slab.cracked_length, cause, most=0.45 * min(self.spans))
        if self.fine_size is not None:
            require_fit(
                "fine_size", self.fine_size, "it exceeds the largest shells", least=0.01, most=self.mesh_size
            )
        box.check_stiffeners(box.depth)
        _ = self._diaphragms

    @property
    def known_welds(self) -> KnownWelds:
        """What the search for welds is told of the joints."""
        fused = float(self.box.full_penetration)
        joints = (
            Joint("diaphragms", "stiffeners"),
            *(Joint("support-diaphragms", base, fused) for base in (*_FLANGES, "webs", "stiffeners")),
            *(Joint("webs", base, fused) for base in ("bottom-flange", "top-flanges", "deck")),
        )
        return self._steelwork(self.deck).known_welds(*joints) if self.deck else KnownWelds(joints=joints)

    def build(self) -> Bridge:
        """The shell model, with its lanes and its mid-span point."""
        bearing = (self.box.bottom_width - self.bearing_size) / 2
        if self.deck is not None:
            work = self._steelwork(self.deck)
            return work.build(underside(self.box, work, self._diaphragms), bearing)
        assert self.slab is not None
        draft = Draft(self.mesh_size, self.fine_size, material=self.steel)
        self._draft_box(draft)
        level = self._draft_slab(draft, self.slab)
        assumptions = ["The slab does not slip on the flanges. The diaphragms have no manholes."]
        if length := self.slab.cracked_length:
            assumptions.append(
                f"For {length:g} m each side of an inner support the slab has only its bars' stiffness."
            )
        return self.finish(
            draft, "slab", level, bearing, self.lanes, self.bearing_size, assumptions=assumptions
        )

    def _draft_box(self, draft: Draft) -> None:
        box, (start, end) = self.box, self.ends
        along, depth = (0, 0, end - start), box.depth
        low, high = box.bottom_width / 2, box.top_width / 2
        flange, half = box.top_flange or 0.0, (box.top_flange_width or 0.0) / 2
        edge = low + OUTSTAND
        draft.plate("bottom-flange", [(edge, 0, start), (-edge, 0, start)], along, box.bottom_flange)
        if not half:
            draft.plate(
                "top-flanges", [(way * (high + OUTSTAND), depth, start) for way in (1, -1)], along, flange
            )
        for way in (-1, 1):
            draft.plate("webs", [(way * low, 0, start), (way * high, depth, start)], along, box.web)
            if half:
                across = [(way * high + x, depth, start) for x in (half, -half)]
                draft.plate("top-flanges", across, along, flange)
            if flats := box.web_stiffeners:
                for y in box.web_levels(depth):
                    line = [(way * box.web_at(y), y, z) for z in self.ends]
                    draft.rib("stiffeners", line, (-way * flats.depth, 0, 0), flats.thickness)
        if flats := box.flange_stiffeners:
            for x in box.flange_places:
                draft.rib("stiffeners", [(x, 0, z) for z in self.ends], (0, flats.depth, 0), flats.thickness)
        for z in self._diaphragms:
            outline = [(-low, 0, z), (low, 0, z), (high, depth, z), (-high, depth, z)]
            name, thickness = box.diaphragms.plate_at(z, self.supports)
            draft.panel(name, outline, thickness)
            if half:
                across = [(x, depth, z - half) for x in (high - half, half - high)]
                draft.plate("diaphragm-flanges", across, (0, 0, 2 * half), flange)

    def _draft_slab(self, draft: Draft, slab: DeckSlab) -> float:
        """Returns the level of its top, where its nodes are."""
        level = self.box.depth + (self.box.top_flange or 0.0) / 2 + slab.thickness
        edge, web = slab.width / 2, self.box.top_width / 2
        thicknesses = slab.thickness, slab.edge_thickness or slab.thickness

        def thickness(corners: Points) -> Points:
            return np.interp(np.abs(corners[..., 0]), (web, edge), thicknesses)

        concrete, cracked = self.concrete or CONCRETE, slab.cracked_length
        materials, limits = [concrete], list(self.roadway)
        if cracked:
            materials.append(
                replace(
                    concrete, young=(slab.reinforcement or 0.0) * self.steel.young, name="cracked concrete"
                )
            )
            limits[1:1] = np.add.outer(self.supports[1:-1], [-cracked, cracked]).ravel()
        for (start, end), material in zip(pairwise(limits), cycle(materials)):
            across = [(x, level, start) for x in (-edge, -web, web, edge)]
            draft.plate("slab", across, (0, 0, end - start), thickness, material=material, side=(0, -1, 0))
        draft.studs("slab", "top-flanges")
        if self.box.top_flange_width:
            draft.studs("slab", "diaphragm-flanges")
        return level
