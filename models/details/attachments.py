"""Plates that run along the stress and end on a plate's surface: gussets, attachments and cover plates."""

import math
from dataclasses import dataclass

from fatigue import CrackSite, nominal_category
from models.details.description import Solid, WeldedDetail
from models.details.meshing.plan import Rectangle, welded_plate

_LONG = 0.4  # m; a length over which the nominal category falls no further.


@dataclass(frozen=True, kw_only=True)
class WebGusset(WeldedDetail):
    """One square end of a gusset on a girder's web, cut out of both. The weld returns round the end.

    The origin is where the gusset's end meets the web's mid-surface; x points away from the gusset. The other
    arguments are those of `WeldedDetail`.

    Args:
        web_thickness: Of the stressed web, in m.
        gusset_thickness: Along y, in m.
        gusset_length: The part modelled, in m.
        gusset_width: From the web's mid-surface, in m.
        web_length: The web modelled past the gusset, in m.
        web_extent: The web modelled towards -y and towards +y, in m.
        gusset_edge_cut: The gusset goes on past its width. Otherwise that is its free edge.
        side_toes: Also read the toes along the gusset, for stress across it.
    """

    web_thickness: float
    gusset_thickness: float
    gusset_length: float = 0.2
    gusset_width: float = 0.2
    web_length: float = 0.3
    web_extent: tuple[float, float] = (0.2, 0.2)
    gusset_edge_cut: bool = True
    side_toes: bool = False

    def nominal_category(self) -> int:
        """That of a long gusset, since this one goes on past the cut."""
        free_edge = self.gusset_width - self.web_thickness / 2
        return nominal_category(
            "longitudinal-attachment",
            length=max(2 * self.gusset_length, _LONG),
            thickness=self.web_thickness,
            height=None if self.gusset_edge_cut else free_edge,
            attachment_thickness=None if self.gusset_edge_cut else self.gusset_thickness,
        )

    @property
    def misaligned_as(self) -> str:
        return "end"

    def crack_site(self) -> CrackSite:
        return CrackSite(self.web_thickness, weld_length=2 * (self.gusset_length + self.weld_leg))

    def _solid(self, alone: bool) -> Solid:
        below, above = self.web_extent
        halved = alone and below == above
        web = Rectangle((-self.gusset_length, self.web_length), (0.0 if halved else -below, above))
        gusset = Rectangle((-self.gusset_length, 0.0), self._centred(self.gusset_thickness))
        self._require_inside(gusset.y[1], min(below, above), "gusset_thickness", "web_extent")
        joint = self._joint(
            self.web_thickness, self.gusset_width - self.web_thickness / 2, side_toes=self.side_toes
        )
        cuts = {"x": web.x, "y": web.y, "z": (self.gusset_width,) if self.gusset_edge_cut else ()}
        return Solid.of(welded_plate(web, [gusset], joint), joint, cuts, halved=halved)


@dataclass(frozen=True, kw_only=True)
class LongitudinalAttachment(WeldedDetail):
    """A whole attachment along the stress, on one or both faces of a plate, fused and welded all round.

    The origin is on the plate's mid-surface under the attachment's middle. The other arguments are those of
    `WeldedDetail`.

    Args:
        plate_thickness: Of the stressed plate, in m.
        plate_width: Of that plate, along y, in m.
        attachment_length: Along the stress, in m.
        attachment_height: From the plate's surface, in m.
        attachment_thickness: Along y, in m.
        plate_length: Each way from the origin, in m. By default two widths past the toe.
        both_faces: The same stands on the plate's other face.
        sides_cut: The plate goes on at both sides.
        side_toes: Also read the toes along the attachment, for stress across it.
    """

    plate_thickness: float
    plate_width: float
    attachment_length: float
    attachment_height: float
    attachment_thickness: float
    plate_length: float | None = None
    both_faces: bool = False
    sides_cut: bool = False
    side_toes: bool = False

    def nominal_category(self) -> int:
        return nominal_category(
            "longitudinal-attachment",
            length=self.attachment_length,
            thickness=self.plate_thickness,
            height=self.attachment_height,
            attachment_thickness=self.attachment_thickness,
        )

    @property
    def misaligned_as(self) -> str:
        return "end"

    def crack_site(self) -> CrackSite:
        width = math.inf if self.sides_cut else self.plate_width
        return CrackSite(
            self.plate_thickness, weld_length=self.attachment_length + 2 * self.weld_leg, width=width
        )

    def _solid(self, alone: bool) -> Solid:
        length = self.plate_length or self.attachment_length / 2 + self.weld_leg + 2 * self.plate_width
        plate = self._plate(length, self.plate_width, alone)
        footprint = Rectangle(self._centred(self.attachment_length), self._centred(self.attachment_thickness))
        self._require_inside(footprint.x[1], length, "attachment_length", "plate_length")
        self._require_inside(footprint.y[1], plate.y[1], "attachment_thickness", "plate_width")
        joint = self._joint(
            self.plate_thickness, self.attachment_height, both_faces=self.both_faces, side_toes=self.side_toes
        )
        cuts = {"x": plate.x, "y": plate.y if self.sides_cut else ()}
        return Solid.of(welded_plate(plate, [footprint], joint), joint, cuts, halved=alone)


@dataclass(frozen=True, kw_only=True)
class CoverPlateEnd(WeldedDetail):
    """The square end of a cover plate that is narrower than its plate. Only the welds join the two.

    The origin is on the plate's mid-surface under the cover's end; x points away from the cover. The other
    arguments are those of `WeldedDetail`.

    Args:
        plate_thickness: Of the stressed plate, in m.
        plate_width: Of that plate, along y, in m.
        cover_thickness: Of the cover plate, in m.
        cover_width: Of the cover plate, in m.
        cover_length: The part modelled behind the end, in m. By default two plate widths.
        plate_length: The part modelled past the end, in m. By default two plate widths.
        both_faces: The same stands on the plate's other face.
        sides_cut: The plate goes on at both sides.
    """

    plate_thickness: float
    plate_width: float
    cover_thickness: float
    cover_width: float
    cover_length: float | None = None
    plate_length: float | None = None
    both_faces: bool = False
    sides_cut: bool = False

    @property
    def unfused_root(self) -> bool:
        return True

    def nominal_category(self) -> int:
        return nominal_category(
            "cover-plate", thickness=self.plate_thickness, cover_thickness=self.cover_thickness
        )

    @property
    def misaligned_as(self) -> str:
        return "both-faces" if self.both_faces else "one-face"

    def crack_site(self) -> CrackSite:
        width = math.inf if self.sides_cut else self.plate_width
        length = 2 * ((self.cover_length or 2 * self.plate_width) + self.weld_leg)
        return CrackSite(self.plate_thickness, weld_length=length, width=width)

    def _solid(self, alone: bool) -> Solid:
        ends = (-(self.cover_length or 2 * self.plate_width), self.plate_length or 2 * self.plate_width)
        plate = Rectangle(ends, (0.0 if alone else -self.plate_width / 2, self.plate_width / 2))
        cover = Rectangle((ends[0], 0.0), self._centred(self.cover_width))
        self._require_inside(cover.y[1], plate.y[1], "cover_width", "plate_width")
        joint = self._joint(
            self.plate_thickness, self.cover_thickness, both_faces=self.both_faces, unfused="attachment"
        )
        cuts = {"x": plate.x, "y": plate.y if self.sides_cut else ()}
        return Solid.of(welded_plate(plate, [cover], joint), joint, cuts, halved=alone)
