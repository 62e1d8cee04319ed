"""The description of a half-through bridge, and the checks that its parts fit together."""

from dataclasses import dataclass

from fem.materials import Material
from models.bridge import Bridge
from models.drafting.checks import (
    Misfit,
    check_fields,
    freeze_list,
    require_fit,
    require_kind,
    require_skew,
    require_template_numbers,
)
from models.drafting.deck import DeckLane, DeckMass, require_on_deck
from models.half_through.drawing import Layout, draft_bridge
from models.half_through.parts import DeckPlate, Dimensions, FloorSlab, MainGirders, UFrames
from models.known_welds import KnownWelds
from models.plate_girder.parts import CrossGirders

_ROOM = 0.05  # m, between two plates, for their welds.


@dataclass(frozen=True, kw_only=True)
class HalfThroughBridge(Dimensions):
    """One span of two plate girders with the deck low between them, in SI units. `build` meshes it.

    x runs across from the axis, y up from the main girders' soffit, and z along from the first bearings.

    Args:
        span: Between the bearings, in m. Those at -x hold the bridge sideways, and the first of them lengthwise.
        girders: The two main girders.
        cross_girders: They stand at both ends and in equal bays of at most their spacing, and are welded to the
            webs.
        u_frames: The stiffeners of the main girders.
        lanes: Each a `DeckLane`.
        deck_plate: A steel deck; or else give `slab`.
        slab: A concrete deck.
        skew: Of the ends, the cross-girders and the U-frames, in radians. z grows by x tan(skew).
        added_mass: Strips of ballast, surfacing or fittings.
        steel: The plates' material.
        concrete: The slab's material.
        bearing_size: The side of a bearing's rigid plate, in m.
        bearing_stiffness: Of each bearing, vertically, in N/m. By default they are rigid.
        weld_leg: Of the fillets, in m.
        full_penetration: All joints of plates are fused through, so that none has a root.
        mesh_size: Of the largest shells, in m.
        fine_size: Of the shells at the welds, in m.
    """

    def __post_init__(self) -> None:
        freeze_list(self, "lanes", DeckLane)
        freeze_list(self, "added_mass", DeckMass)
        kinds = {"girders": MainGirders, "cross_girders": CrossGirders, "u_frames": UFrames}
        kinds |= {"steel": Material, "concrete": Material}
        if (self.slab is None) == (self.deck_plate is None):
            raise Misfit("slab", "the deck is either a `deck_plate` or a `slab`; give one of them")
        for name, kind in (kinds | ({"slab": FloorSlab} if self.slab else {"deck_plate": DeckPlate})).items():
            require_kind(name, getattr(self, name), kind)
        check_fields(self, lengths="span")
        require_template_numbers(self)
        require_skew(self.skew)
        layout = Layout(self)
        _check_section(self, layout)
        _check_lengths(self, layout)
        require_on_deck(self.lanes, self.added_mass, -layout.deck_edge, layout.deck_edge)

    @property
    def known_welds(self) -> KnownWelds:
        """What the finder cannot see in the shells."""
        return KnownWelds(fused=self.full_penetration)

    def build(self) -> Bridge:
        """The shell model, with its lanes and the point `midspan` under the first. The finder gives its welds."""
        layout = Layout(self)
        notes = ["The slab is uncracked, and is joined to the cross-girders alone."] * bool(self.slab)
        notes += ["All joints of plates have full penetration."] * self.full_penetration
        return draft_bridge(layout).bridge(
            points={"midspan": (self.lanes[0].offset, layout.deck_y, self.span / 2)},
            spans=[self.span],
            assumptions=["The cross-girders are welded to the main girders, with no cope holes.", *notes],
            template=self,
        )


def _check_section(bridge: HalfThroughBridge, layout: Layout) -> None:
    girders, cross = bridge.girders, bridge.cross_girders
    widest = max(girders.top_width, girders.bottom_width)
    require_fit("girders.spacing", girders.spacing, "the girders leave no room for a deck", least=2 * widest)
    lowest = girders.bottom_flange + _ROOM
    require_fit(
        "cross_girders.level", cross.level, "there is no room to weld under the cross-girders", least=lowest
    )
    over = bridge.slab.thickness if bridge.slab else 0.0
    needed = cross.level + cross.depth + over + 2 * _ROOM + girders.top_flange
    require_fit("girders.depth", girders.depth, "the deck reaches the top flanges", least=needed)
    outstand = min(girders.top_width, girders.bottom_width) / 2
    for key in ("flat", "bearing_flat"):
        depth = getattr(bridge.u_frames, key).depth
        require_fit(f"u_frames.{key}.depth", depth, "the flat overhangs a flange", most=outstand)
    require_fit("bearing_size", bridge.bearing_size, "it is wider than the flange", most=girders.bottom_width)


def _check_lengths(bridge: HalfThroughBridge, layout: Layout) -> None:
    girders, cross = bridge.girders, bridge.cross_girders
    require_fit(
        "span",
        bridge.span,
        "it is out of proportion to the girders' depth",
        least=2 * girders.depth,
        most=50 * girders.depth,
    )
    least = 2 * layout.half_flange + _ROOM
    if cross.spacing < least or layout.stations[1] < least:
        fitting = bridge.span / max(bridge.span // least, 1)
        raise Misfit("cross_girders.spacing", "their flanges come too close to weld", least=fitting)
    require_fit("cross_girders.spacing", cross.spacing, "only the ends would have one", most=bridge.span / 2)
    needed = max(bridge.bearing_size / 2, layout.half_flange + _ROOM)
    cause = "the girders end short of the bearing or of the end cross-girder"
    require_fit("girders.overhang", girders.overhang, cause, least=needed)
