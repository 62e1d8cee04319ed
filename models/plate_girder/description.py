"""The description of a composite plate-girder bridge, and the checks that its parts fit together."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fem.errors import ModelError
from fem.materials import Material
from models.bridge import Bridge
from models.drafting.checks import (
    Misfit,
    freeze_list,
    require_fit,
    require_kind,
    require_positive,
    require_template_numbers,
    require_whole,
)
from models.drafting.deck import DeckLane, DeckMass
from models.drafting.division import MOST_SHELLS
from models.known_welds import KnownWelds
from models.plate_girder.cracking import slab_assumptions, with_cracked_slab
from models.plate_girder.dimensions import Dimensions
from models.plate_girder.layout import CLEARANCE, JOINT, LAP, Layout
from models.plate_girder.mesh import draft_bridge
from models.plate_girder.nominal_welds import nominal_welds
from models.plate_girder.options import check_options
from models.plate_girder.parts import (
    BottomBracing,
    CrossFrames,
    CrossGirders,
    DeckSlab,
    PlateGirders,
    WebStiffeners,
)
from models.plate_girder.traffic_lines import deck_points
from models.plate_girder.welds import headline_details, weld_sites


@dataclass(frozen=True, kw_only=True)
class PlateGirderBridge(Dimensions):
    """A bridge of steel I-girders under a concrete slab, in SI units. `build` meshes it.

    x runs across the deck from its axis, y up from the girders' soffit, z along from the first bearing.

    Args:
        spans: The length of each, in m. Several are continuous.
        girders: The main girders.
        slab: The concrete deck.
        stiffeners: Those of the webs.
        cross_frames: Trusses of tubes between the girders; or else give `cross_girders`.
        lanes: Each a `DeckLane`.
        bracing: A horizontal cross in each bay, with `cross_frames` only.
        added_mass: Strips of ballast, surfacing or fittings.
        steel: The plates' material.
        concrete: The slab's material.
        fixed_support: The support whose bearings all hold x, y and z: 0 is the first, and -1 the last. Elsewhere
            all hold y, and the first girder's holds x too.
        bearing_size: The side of a bearing's rigid square plate, which is free to turn, in m.
        weld_leg: Of the fillets in the submodels, in m.
        mesh_size: The length of the largest shells, in m.
        fine_size: That of the shells round the welds, in m.
        cross_girders: Welded I-beams between the girders. They lie clear of the slab, but prop its two ends.
        skew: Of the supports, the cross-members and the stiffeners, in radians, up to 45°. z grows by x tan(skew).
        radius: Of the axis in plan, in m. It curves towards +x, or towards -x if this is negative. Lengths count
            along the axis, and bearings slide along the tangent. No centrifugal force is added.
        bearing_stiffness: Of each bearing, vertically, in N/m. By default they are rigid.
        full_penetration: No weld that is found has a root, unless an edit gives it one.
    """

    def __post_init__(self) -> None:
        for name, kind in (("spans", object), ("lanes", DeckLane), ("added_mass", DeckMass)):
            freeze_list(self, name, kind)
        layout = Layout(self)
        _check_parts(self)
        _check_numbers(self)
        _check_deck(self)
        _check_section(self, layout)
        _check_lengths(self, layout)
        check_options(layout)

    @property
    def known_welds(self) -> KnownWelds:
        """What the finder cannot see in the shells."""
        return KnownWelds(fused=self.full_penetration, members=("cross-frames", "bracing"))

    def build(self) -> Bridge:
        """The shell and beam model, with its lanes and mid-span points.

        The welds of stiffeners and gussets have names and solids of their own only where those solids are true:
        on a straight, square bridge of equal, plain girders with whole tees and cross-frames.
        """
        layout, unlike = Layout(self), _departures(self)
        welds = {} if unlike else weld_sites(layout)
        notes = ["The curve adds no centrifugal force, and the deck has no cant."] * (self.radius is not None)
        notes += ["All joints of plates have full penetration."] * self.full_penetration
        if self.cross_frames is not None:
            notes.append("The joints of the cross-frames' tubes and of the braces are not assessed.")
        if unlike:
            notes.append(f"With {unlike[0]}, the template names no welds; they are found on the shells.")
        bridge = draft_bridge(layout).bridge(
            points=deck_points(layout),
            details={} if unlike else headline_details(layout, welds),
            welds=welds,
            nominal_welds={} if unlike else nominal_welds(layout),
            spans=self.spans,
            assumptions=slab_assumptions(layout) + notes,
            template=self,
        )
        return replace(bridge, model=with_cracked_slab(bridge.model, layout))


def _departures(bridge: PlateGirderBridge) -> list[str]:
    girders, stiffeners = bridge.girders, bridge.stiffeners
    given = {
        "skew": bridge.skew,
        "a curve": bridge.radius,
        "haunches": girders.haunches,
        "cover plates": girders.cover_plates,
        "unequal girders": girders.variants,
        "flat stiffeners": stiffeners.flat or stiffeners.bearing_flat,
        "web gaps": stiffeners.bottom_gap or stiffeners.top_gap,
        "cross-girders": bridge.cross_girders,
    }
    return [name for name, value in given.items() if value]


def _check_parts(bridge: PlateGirderBridge) -> None:
    kinds: dict[str, type] = {
        "girders": PlateGirders,
        "slab": DeckSlab,
        "stiffeners": WebStiffeners,
        "steel": Material,
        "concrete": Material,
    }
    if (bridge.cross_frames is None) == (bridge.cross_girders is None):
        raise Misfit(
            "cross_frames", "the girders need either `cross_frames` or `cross_girders`, and not both"
        )
    if bridge.cross_girders is not None and bridge.bracing is not None:
        raise Misfit(
            "bracing", "its gussets would lie in the cross-girders' flanges; it needs `cross_frames`"
        )
    kinds |= (
        {"cross_frames": CrossFrames} if bridge.cross_girders is None else {"cross_girders": CrossGirders}
    )
    if bridge.bracing is not None:
        kinds["bracing"] = BottomBracing
    for name, kind in kinds.items():
        require_kind(name, getattr(bridge, name), kind)


def _check_numbers(bridge: PlateGirderBridge) -> None:
    if not bridge.spans:
        raise ModelError("spans is empty; give the length of each span")
    for span in bridge.spans:
        require_positive("each of spans", span)
    require_template_numbers(bridge)
    require_whole("fixed_support", bridge.fixed_support, -len(bridge.spans) - 1, len(bridge.spans))

    girders, length = bridge.girders, sum(bridge.spans)
    if bridge.frame_spacing < girders.depth / 2:
        raise ModelError(
            f"cross-frames {bridge.frame_spacing:g} m apart are closer than half the girders' depth "
            f"of {girders.depth:g} m; give both in metres"
        )
    count = len(girders.positions)
    perimeter = bridge.slab.width + count * (girders.depth + girders.top_width + girders.bottom_width)
    stations = length / bridge.frame_spacing * (bridge.stiffeners.per_bay + 1) + 1
    shells = length * perimeter / bridge.mesh_size**2 + 2 * count * stations / bridge.fine_size**2
    if shells > MOST_SHELLS:
        raise ModelError(
            f"a bridge {length:g} m long would have about {shells:,.0f} shells, and the limit is "
            f"{MOST_SHELLS:,}; check that lengths are in metres, or raise mesh_size and fine_size"
        )


def _check_deck(bridge: PlateGirderBridge) -> None:
    edge, girders = bridge.slab.width / 2 + 1e-9, bridge.girders
    for index, x in enumerate(girders.positions):
        least = 2 * abs(x) + girders.girder(index).top_width
        require_fit(
            "slab.width", bridge.slab.width, f"it must cover the top flange at x = {x:g}", least=least
        )
    extents = [(f"lane '{lane.name}'", abs(lane.offset) + lane.gauge / 2) for lane in bridge.lanes]
    extents += [(str(strip), max(-strip.start, strip.end)) for strip in bridge.added_mass]
    for what, extent in extents:
        if extent > edge:
            raise ModelError(f"{what} reaches {extent:g} m from the axis, past the slab's edge at {edge:g} m")
    if bridge.slab.cracked_length is not None and len(bridge.spans) < 2:
        raise ModelError("a single span has no inner support, so its slab takes no `cracked_length`")
    if (bridge.slab.cracked_length or 0) > max(bridge.spans):
        raise ModelError("the slab's `cracked_length` is more than the longest span; give it in metres")
    names = [lane.name for lane in bridge.lanes]
    if not names or len(set(names)) < len(names):
        raise ModelError(f"lanes are named {names}; give at least one DeckLane, each with its own name")


def _check_section(bridge: PlateGirderBridge, layout: Layout) -> None:
    girders, stiffeners, bracing = bridge.girders, bridge.stiffeners, bridge.bracing
    narrowest = min(own.bottom_width for own in layout.girders)
    outstand = min(narrowest, *(own.top_width for own in layout.girders)) / 2
    deepest = max(stiffeners.in_spans.depth, stiffeners.at_bearings.depth)
    for key in ("profile", "flat", "bearing_profile", "bearing_flat"):
        if (profile := getattr(stiffeners, key)) is not None:
            require_fit(f"stiffeners.{key}.depth", profile.depth, "it overhangs a flange", most=outstand)
    require_fit("bearing_size", bridge.bearing_size, "it is wider than the flange", most=narrowest)
    needed = max(bridge.bearing_size, stiffeners.at_bearings.width) / 2
    require_fit(
        "girders.overhang", girders.overhang, "it must hold the bearing and its stiffener", least=needed
    )

    if bridge.cross_girders is not None:
        return _check_cross_girders(bridge.cross_girders, layout)
    bottom_chord, top_chord = layout.chord_ys
    lowest, highest = (
        layout.bottom_y + 4 * CLEARANCE,
        layout.top_y - JOINT - CLEARANCE,
    )
    if bottom_chord < lowest - 1e-9 or top_chord > highest + 1e-9 or top_chord - bottom_chord < 4 * JOINT:
        raise Misfit(
            "cross_frames",
            f"the cross-frames' chords are at y = {bottom_chord:g} and {top_chord:g} m; they must lie "
            f"between {lowest:g} and {highest:g} m, and {4 * JOINT:g} m or more apart. "
            "Change bottom_level or top_level",
        )
    if bracing is None:
        return
    widest = max(stiffeners.in_spans.width, stiffeners.at_bearings.width)
    shortest = max((widest + 2 * CLEARANCE) / LAP, widest + 6 * CLEARANCE)
    narrowest = max(deepest, 4 * CLEARANCE / LAP)
    cause = "the gusset leaves no room for the braces beside the stiffener"
    require_fit("bracing.gusset_length", bracing.gusset_length, cause, least=shortest)
    require_fit("bracing.gusset_width", bracing.gusset_width, cause, least=narrowest)
    cause = "the gussets take over a third of the girder spacing"
    require_fit(
        "bracing.gusset_width", bracing.gusset_width, cause, most=np.diff(girders.positions).min() / 3
    )


def _check_cross_girders(cross: CrossGirders, layout: Layout) -> None:
    cause = "there is no room to weld between them and a main flange"
    require_fit("cross_girders.level", cross.level, cause, least=layout.bottom_y + 2 * CLEARANCE)
    require_fit("cross_girders.depth", cross.depth, cause, most=layout.top_y - 2 * CLEARANCE - cross.level)
    needed = CLEARANCE - layout.cross_flange_edges(layout.stations[0])[0]
    cause = "the girders end short of the end cross-girder"
    require_fit("girders.overhang", layout.bridge.girders.overhang, cause, least=needed)


def _check_lengths(bridge: PlateGirderBridge, layout: Layout) -> None:
    for index, variant in enumerate(bridge.girders.variants):
        total = sum(segment.length for segment in variant.segments)
        if variant.segments and abs(total - layout.length) > 1e-6:
            cause = f"they add up to {total:g} m, but the spans to {layout.length:g} m"
            raise Misfit(f"girders.variants.{index}.segments", cause)
    total = sum(segment.length for segment in bridge.girders.segments)
    if abs(total - layout.length) > 1e-6:
        raise Misfit("girders.segments", f"they add up to {total:g} m, but the spans to {layout.length:g} m")
    zones = [(station.z, *layout.weld_zone(station)) for station in layout.stations]
    for (z, _, end), (next_z, start, _) in pairwise(zones):
        if start < end - 1e-9:
            raise Misfit(
                "stiffeners",
                f"the stiffeners at z = {z:g} and {next_z:g} m are too close for their welds to be cut out "
                "apart; widen the cross-frames' spacing, shorten the gussets or lower per_bay",
            )
    for splice in layout.splices:
        for z, start, end in zones:
            if start < splice < end:
                raise Misfit(
                    "girders.segments",
                    f"girder segments meet at z = {splice:g} m, among the welds of the stiffener at {z:g} m; "
                    f"move the splice out of {start:g} to {end:g} m",
                )
