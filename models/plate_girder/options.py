"""The checks of what makes a plate-girder bridge other than plain: haunches, covers, gaps and the like."""

from itertools import pairwise

import numpy as np

from models.drafting.checks import Misfit, require_finite, require_fit, require_skew
from models.plate_girder.layout import CLEARANCE, JOINT, Layout

_STEEPEST = 0.4  # The slope of a haunch.


def check_options(layout: Layout) -> None:
    bridge = layout.bridge
    require_skew(bridge.skew)
    if bridge.radius is not None:
        require_finite("radius", bridge.radius)
        least = max(2 * bridge.slab.width, layout.length / np.pi)
        if abs(bridge.radius) < least:
            limit = {"most": -least} if bridge.radius < 0 else {"least": least}
            raise Misfit("radius", "the curve is too tight for this deck", **limit, unit="m")
    _check_haunches(layout)
    _check_covers(layout)
    _check_gaps(layout)


def _check_haunches(layout: Layout) -> None:
    girders = layout.bridge.girders
    for index, haunch in enumerate(girders.haunches):
        key = f"girders.haunches.{index}"
        require_fit(f"{key}.at", haunch.at, "it lies off the bridge", least=0.0, most=layout.length)
        cause = "a haunch is deeper than the girders elsewhere"
        require_fit(f"{key}.depth", haunch.depth, cause, least=girders.depth, most=None)
        rise = (haunch.depth - girders.depth) * (2 if haunch.curve == "parabolic" else 1)
        require_fit(f"{key}.length", haunch.length, "the haunch is too steep", least=rise / _STEEPEST)
    for (_, one), (index, other) in pairwise(
        sorted(enumerate(girders.haunches), key=lambda each: each[1].at)
    ):
        cause = f"it overlaps the haunch at {one.at:g} m"
        require_fit(f"girders.haunches.{index}.at", other.at, cause, least=one.at + one.length + other.length)


def _check_covers(layout: Layout) -> None:
    covers = layout.bridge.girders.cover_plates
    for index, cover in enumerate(covers):
        key = f"girders.cover_plates.{index}"
        require_fit(f"{key}.start", cover.start, "it starts before the first bearing", least=0.0)
        cause = "it must end after its start, and by the last bearing"
        require_fit(f"{key}.end", cover.end, cause, least=cover.start + cover.width, most=layout.length)
        flange = min(getattr(own, f"{cover.flange}_width") for own in layout.girders)
        cause = "it leaves no room on the flange for its fillets"
        require_fit(f"{key}.width", cover.width, cause, most=flange - 4 * layout.bridge.weld_leg)
        thickest = max(
            getattr(each, f"{cover.flange}_flange") for own in layout.girders for each in own.segments
        )
        require_fit(
            f"{key}.thickness", cover.thickness, "it is under a tenth of the flange", least=thickest / 10
        )
        for other in (each for each in covers[:index] if each.flange == cover.flange):
            if cover.start < other.end + CLEARANCE and other.start < cover.end + CLEARANCE:
                raise Misfit(f"{key}.start", "it overlaps another cover plate", least=other.end + CLEARANCE)
        taken = [(z, z) for z in layout.splices]
        taken += [
            (each.z - each.profile.width / 2, each.z + each.profile.width / 2) for each in layout.stations
        ]
        for name, z in (("start", cover.start), ("end", cover.end)):
            for low, high in taken:
                cause = f"its end weld meets the splice or the stiffener at z = {(low + high) / 2:g} m"
                if low - 2 * CLEARANCE + 1e-9 < z < high + 2 * CLEARANCE - 1e-9:
                    if name == "start":
                        raise Misfit(f"{key}.start", cause, least=high + 2 * CLEARANCE)
                    raise Misfit(f"{key}.end", cause, most=low - 2 * CLEARANCE)


def _check_gaps(layout: Layout) -> None:
    stiffeners, (bottom_chord, top_chord) = layout.bridge.stiffeners, layout.chord_ys
    for key, room in (("bottom_gap", bottom_chord - layout.bottom_y), ("top_gap", layout.top_y - top_chord)):
        if (gap := getattr(stiffeners, key)) is not None:
            cause = "a gap must hold two fillets, and leave the stiffener room for the joint on it"
            require_fit(
                f"stiffeners.{key}", gap, cause, least=4 * layout.bridge.weld_leg, most=room - JOINT - 0.03
            )
