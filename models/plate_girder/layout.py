"""Where everything stands on a plate-girder bridge: frames, stiffeners, gussets, levels and mesh lines."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.drafting.lines import TOLERANCE, graded_lines, nearest
from models.plate_girder.dimensions import Dimensions
from models.plate_girder.parts import FlatProfile, GirderSegment, PlateGirders, TeeProfile

REACH = 0.25  # How far the fine shells, and most submodels, reach from a weld: ten times a thick web.
CLEARANCE = 0.05  # The gap that a submodel's cut keeps from the next plate, which holds that plate's weld.
JOINT = 0.1  # Half the height of the plate that joins a cross-frame's tubes to a stiffener.
_GAP_SHELLS = 3  # Across a web gap.
LAP = 0.6  # A brace covers its gusset from this share of the width, and of the half-length, outwards.


@dataclass(frozen=True)
class Station:
    """A stiffened cross-section. Supports and frames have a cross-frame; the rest have a stiffener alone."""

    z: float
    profile: TeeProfile | FlatProfile
    is_frame: bool
    is_support: bool

    @property
    def tee(self) -> TeeProfile:
        """The named welds are those of tees."""
        assert isinstance(self.profile, TeeProfile)
        return self.profile


class GussetRoom(NamedTuple):
    """How far a gusset's submodel reaches: back along the gusset, ahead of its end, and down and up the web."""

    back: float
    ahead: float
    down: float
    up: float


@dataclass(frozen=True)
class Layout:
    """The positions that follow from a description. y = 0 at the soffit, z = 0 at the first bearing."""

    bridge: Dimensions

    @cached_property
    def supports(self) -> list[float]:
        return [0.0, *accumulate(self.bridge.spans)]

    @property
    def length(self) -> float:
        return self.supports[-1]

    @cached_property
    def frames(self) -> list[float]:
        spacing = self.bridge.frame_spacing
        frames = [0.0]
        for start, end in pairwise(self.supports):
            inner = math.ceil((end - start) / spacing - TOLERANCE) - 1
            frames += [(start + end) / 2 + (i - (inner - 1) / 2) * spacing for i in range(inner)] + [end]
        return frames

    @cached_property
    def stations(self) -> list[Station]:
        stiffeners = self.bridge.stiffeners
        stations = [
            Station(z, stiffeners.at_bearings, True, True)
            if z in self.supports
            else Station(z, stiffeners.in_spans, True, False)
            for z in self.frames
        ]
        for start, end in pairwise(self.frames):
            inner = np.linspace(start, end, stiffeners.per_bay + 2)[1:-1]
            stations += [Station(float(z), stiffeners.in_spans, False, False) for z in inner]
        return sorted(stations, key=lambda station: station.z)

    @cached_property
    def girders(self) -> list[PlateGirders]:
        """The sizes of each."""
        return [self.bridge.girders.girder(index) for index in range(len(self.bridge.girders.positions))]

    def splices_of(self, girder: int) -> list[float]:
        return list(accumulate(segment.length for segment in self.girders[girder].segments))[:-1]

    @cached_property
    def splices(self) -> list[float]:
        return sorted({z for girder in range(len(self.girders)) for z in self.splices_of(girder)})

    def segment_at(self, z: float, girder: int = 0) -> GirderSegment:
        return self.girders[girder].segments[int(np.searchsorted(self.splices_of(girder), z))]

    def inner_sides(self, girder: int) -> list[int]:
        """The directions along x, -1 or +1, in which this girder has a neighbour."""
        return [side for side in (-1, 1) if 0 <= girder + side < len(self.bridge.girders.positions)]

    def gusset_ends(self, station: Station) -> list[float]:
        """The z of a gusset's free ends. At the ends of the bridge a gusset has one, towards the span."""
        if self.bridge.bracing is None or not station.is_frame:
            return []
        half = self.bridge.bracing.gusset_length / 2
        return [z for z in (station.z - half, station.z + half) if 0 < z < self.length]

    def cross_flange_edges(self, station: Station) -> list[float]:
        """The z of the edges of a cross-girder's flanges, if one stands there."""
        if self.bridge.cross_girders is None or not station.is_frame:
            return []
        half = self.bridge.cross_girders.flange_width / 2 / math.cos(self.bridge.skew)
        return [station.z - half, station.z + half]

    def flange_thickness(self, side: str, z: NDArray[np.float64], girder: int) -> NDArray[np.float64]:
        """Of the "top" or "bottom" flange. At a splice the thinner one tapers up over one element."""
        lines = self.z_lines
        before, after = (
            [getattr(self.segment_at(at, girder), f"{side}_flange") for at in lines + shift]
            for shift in (-1e-4, 1e-4)
        )
        return np.interp(z, lines, np.maximum(before, after))

    # Levels, as drafted: with the thickest flanges all along, and no haunches.

    @cached_property
    def bottom_y(self) -> float:
        return max(segment.bottom_flange for own in self.girders for segment in own.segments)

    @cached_property
    def top_y(self) -> float:
        thickest = max(segment.top_flange for own in self.girders for segment in own.segments)
        return self.bridge.girders.depth - thickest

    @property
    def slab_y(self) -> float:
        return self.bridge.girders.depth + self.bridge.slab.thickness / 2

    @property
    def chord_ys(self) -> tuple[float, float]:
        """Of the cross-frames' chords, or of the cross-girders' flanges."""
        if self.bridge.cross_girders is not None:
            return self.bridge.cross_girders.levels
        frames = self.bridge.cross_frames
        assert frames is not None
        return frames.bottom_level, self.bridge.girders.depth - frames.top_level

    @property
    def stiffener_ys(self) -> tuple[float, float]:
        """Where a stiffener between the supports ends."""
        stiffeners = self.bridge.stiffeners
        return self.bottom_y + (stiffeners.bottom_gap or 0.0), self.top_y - (stiffeners.top_gap or 0.0)

    # The room for submodels.

    @property
    def web_gap(self) -> tuple[float, float]:
        """The y between which the web is clear of the bottom flange, the gussets and their welds."""
        return self.bottom_y + CLEARANCE, self.chord_ys[0] - CLEARANCE

    @cached_property
    def gusset_room(self) -> GussetRoom:
        """The same for every gusset, so that their submodels share a mesh."""
        assert self.bridge.bracing is not None
        bottom_chord, top_chord = self.chord_ys
        widest = max(station.profile.width for station in self.stations)
        ends = [end for station in self.stations for end in self.gusset_ends(station)]
        gaps = [abs(end - splice) for end in ends for splice in self.splices]
        for station, following in pairwise(self.stations):
            gaps += [self.fine_zone(following)[0] - end for end in self.gusset_ends(station)[-1:]]
            gaps += [end - self.fine_zone(station)[1] for end in self.gusset_ends(following)[:1]]
        return GussetRoom(
            back=min(2 * REACH, (self.bridge.bracing.gusset_length - widest) / 2 - CLEARANCE),
            ahead=max(REACH, min(2 * REACH, min(gaps) - CLEARANCE)),
            down=min(2 * REACH, bottom_chord - self.web_gap[0]),
            up=min(2 * REACH, top_chord - JOINT - bottom_chord),
        )

    @property
    def gusset_cut(self) -> float:
        """How far a gusset's submodel goes out from the web: just short of the brace's lap.

        A shell gusset starts at the web's mid-plane and a solid one at its face; the further out the cut, the
        less that matters.
        """
        assert self.bridge.bracing is not None
        return LAP * self.bridge.bracing.gusset_width - 1.5 * CLEARANCE

    def foot_reach(self, station: Station) -> float:
        """How far the submodel of a stiffener's foot goes each way along the flange."""
        return max(REACH, station.profile.width / 2 + 3.5 * self.segment_at(station.z).bottom_flange)

    def fine_zone(self, station: Station) -> tuple[float, float]:
        """The stretch of web round a station's welds that has fine shells."""
        ends = [station.z, *self.gusset_ends(station), *self.cross_flange_edges(station)]
        return min(ends) - REACH, max(ends) + REACH

    def weld_zone(self, station: Station) -> tuple[float, float]:
        """The least stretch of girder that their submodels take up, flange included."""
        start, end = self.fine_zone(station)
        return min(start, station.z - self.foot_reach(station)), max(
            end, station.z + self.foot_reach(station)
        )

    # Mesh lines. All steel plates share them, so that plates meet node to node.

    def _graded(
        self, required: list[float], zones: list[tuple[float, float]], wanted: list[float]
    ) -> NDArray[np.float64]:
        bridge = self.bridge
        return graded_lines(required, bridge.mesh_size, fine=bridge.fine_size, zones=zones, wanted=wanted)

    @cached_property
    def z_lines(self) -> NDArray[np.float64]:
        overhang, plate = self.bridge.girders.overhang, self.bridge.bearing_size / 2
        required = [-overhang, self.length + overhang, *self.splices]
        wanted = [z + side * plate for z in self.supports for side in (-1, 1)]
        for station in self.stations:
            half = station.profile.width / 2
            required += [station.z - half, station.z, station.z + half, *self.gusset_ends(station)]
            required += self.cross_flange_edges(station)
            for end in self.gusset_ends(station):
                arm = end - station.z
                back = min(REACH, self.gusset_room.back)
                wanted += [end - math.copysign(back, arm), station.z + LAP * arm]
        girders = self.bridge.girders
        ends = [z for cover in girders.cover_plates for z in (cover.start, cover.end)]
        wanted += [haunch.at + side * haunch.length for haunch in girders.haunches for side in (0, -1, 1)]
        zones = [self.fine_zone(station) for station in self.stations]
        return self._graded(required + ends, zones + [(z - REACH / 2, z + REACH / 2) for z in ends], wanted)

    @cached_property
    def y_lines(self) -> NDArray[np.float64]:
        bottom_chord, top_chord = self.chord_ys
        required = [self.bottom_y, bottom_chord, top_chord, self.top_y]
        wanted = [top_chord - JOINT, top_chord + JOINT]
        zones = [(self.bottom_y, bottom_chord + REACH)]
        for flange, end in zip((self.bottom_y, self.top_y), self.stiffener_ys, strict=True):
            required += np.linspace(flange, end, _GAP_SHELLS + 1).tolist()
        if self.bridge.cross_girders is not None or self.bridge.stiffeners.top_gap:
            zones.append((top_chord - JOINT, self.top_y))
        return self._graded(required, zones, wanted)

    def x_lines(self, girder: int) -> NDArray[np.float64]:
        """Lines across one girder's flanges, stiffeners and gussets."""
        bridge = self.bridge
        girders, stiffeners = self.girders[girder], bridge.stiffeners
        reaches = (girders.top_width / 2, girders.bottom_width / 2, stiffeners.at_bearings.depth)
        covers = [cover.width / 2 for cover in girders.cover_plates]
        flange_size = min(bridge.mesh_size, 3 * bridge.fine_size)
        offsets = [np.zeros(1)]
        for side in (-1, 1):
            required, zones, wanted = [0.0, *reaches, *covers], [], [bridge.bearing_size / 2]
            if side in self.inner_sides(girder):
                required.append(stiffeners.in_spans.depth)
                zones.append((0.0, stiffeners.in_spans.depth))
                if bridge.bracing is not None:
                    required.append(bridge.bracing.gusset_width)
                    wanted += [LAP * bridge.bracing.gusset_width, self.gusset_cut]
            lines = graded_lines(required, flange_size, fine=bridge.fine_size, zones=zones, wanted=wanted)
            offsets.append(side * lines[1:])
        return girders.positions[girder] + np.sort(np.concatenate(offsets))

    def stud_lines(self, girder: int) -> NDArray[np.float64]:
        """The x of the rows along which a top flange is tied to the slab: edges, web and stiffener tips."""
        half, tip = self.girders[girder].top_width / 2, self.bridge.stiffeners.in_spans.depth
        offsets = np.array([-half, 0.0, half, *(side * tip for side in self.inner_sides(girder))])
        return nearest(self.x_lines(girder), self.bridge.girders.positions[girder] + offsets)

    @cached_property
    def slab_x_lines(self) -> NDArray[np.float64]:
        bridge = self.bridge
        required = [-bridge.slab.width / 2, bridge.slab.width / 2]
        required += [x for girder in range(len(bridge.girders.positions)) for x in self.stud_lines(girder)]
        return graded_lines(
            required, bridge.mesh_size, wanted=[x for lane in bridge.lanes for x in lane.lines]
        )

    @cached_property
    def slab_z_lines(self) -> NDArray[np.float64]:
        """Some of the girders' lines, near evenly spaced: the slab has no use for the fine zones."""
        even = graded_lines([station.z for station in self.stations], self.bridge.mesh_size)
        return nearest(self.z_lines, even)
