"""Plates that stand across the stress: stiffeners and cruciform joints."""

import math
from dataclasses import dataclass, field, replace

from fatigue import CrackSite, nominal_category
from fem.errors import ModelError
from models.details.description import MAY_BE_ZERO, Solid, WeldedDetail
from models.details.meshing.joint import NOTCH_RADIUS
from models.details.meshing.plan import Rectangle, welded_plate


@dataclass(frozen=True, kw_only=True)
class TransverseStiffener(WeldedDetail):
    """A stiffener over a plate's whole width, on one or both faces, fused and with a fillet on each side.

    The origin is where the two mid-planes cross. The other arguments are those of `WeldedDetail`.

    Args:
        plate_thickness: Of the stressed plate, in m.
        plate_width: Of that plate, along y, in m.
        stiffener_thickness: Along x, in m.
        stiffener_height: From the plate's surface, in m.
        plate_length: Each way from the origin, in m. By default ten thicknesses past the toe.
        both_faces: The same stands on the plate's other face.
        sides_cut: The plate goes on at both sides.
        stiffener_cut: The stiffener goes on past its height.
    """

    plate_thickness: float
    plate_width: float
    stiffener_thickness: float
    stiffener_height: float
    plate_length: float | None = None
    both_faces: bool = False
    sides_cut: bool = False
    stiffener_cut: bool = False

    @property
    def misaligned_as(self) -> str:
        return "both-faces" if self.both_faces else "one-face"

    def nominal_category(self) -> int:
        return nominal_category("transverse-attachment", length=self.crack_site().weld_length)

    def crack_site(self) -> CrackSite:
        width = math.inf if self.sides_cut else self.plate_width
        return CrackSite(
            self.plate_thickness, weld_length=self.stiffener_thickness + 2 * self.weld_leg, width=width
        )

    def _solid(self, alone: bool) -> Solid:
        length = self.plate_length or self.stiffener_thickness / 2 + self.weld_leg + 10 * self.plate_thickness
        self._require_inside(self.stiffener_thickness / 2, length, "stiffener_thickness", "plate_length")
        plate = self._plate(length, self.plate_width, alone)
        stiffener = Rectangle(self._centred(self.stiffener_thickness), plate.y)
        joint = self._joint(self.plate_thickness, self.stiffener_height, both_faces=self.both_faces)
        top = joint.surface + joint.height
        tops = (-top, top) if self.both_faces else (top,)
        cuts = {"x": plate.x, "y": plate.y if self.sides_cut else (), "z": tops if self.stiffener_cut else ()}
        return Solid.of(welded_plate(plate, [stiffener], joint), joint, cuts, halved=alone)


@dataclass(frozen=True, kw_only=True)
class CruciformJoint(WeldedDetail):
    """Two loaded plates that abut a cross plate, with a fillet in each of the four corners.

    The origin is the joint's centre. The other arguments are those of `WeldedDetail`.

    Args:
        plate_thickness: Of the stressed plate, in m.
        plate_width: Of that plate, along y, in m.
        cross_plate_thickness: Along x, in m.
        cross_plate_height: From the loaded plate's surface, in m.
        full_penetration: The plates' ends are fused through. Otherwise the welds carry the load.
        penetration: Without full penetration, the fused depth under each weld, in m.
        plate_length: Each way from the origin, in m. By default ten thicknesses past the toe.
        sides_cut: The plate goes on at both sides.
        cross_plate_cut: The cross plate goes on past its height.
    """

    plate_thickness: float
    plate_width: float
    cross_plate_thickness: float
    cross_plate_height: float
    full_penetration: bool
    penetration: float = field(default=0.0, metadata=MAY_BE_ZERO)
    plate_length: float | None = None
    sides_cut: bool = False
    cross_plate_cut: bool = False

    @property
    def throat(self) -> float:
        """From an unfused root to the face of one weld."""
        return (self.weld_leg + self.penetration) / math.sqrt(2)

    @property
    def unfused_root(self) -> bool:
        return not self.full_penetration

    @property
    def misaligned_as(self) -> str:
        return "cruciform"

    def hot_spot_category(self) -> int:
        return 100 if self.full_penetration else 90

    def nominal_category(self) -> int:
        return nominal_category(
            "cruciform-toe", length=self.crack_site().weld_length, thickness=self.plate_thickness
        )

    def crack_site(self) -> CrackSite:
        width = math.inf if self.sides_cut else self.plate_width
        return CrackSite(
            self.plate_thickness, weld_length=self.cross_plate_thickness + 2 * self.weld_leg, width=width
        )

    def _solid(self, alone: bool) -> Solid:
        if self.penetration and self.full_penetration:
            raise ModelError("give a penetration only for a joint without full penetration")
        if self.plate_thickness / 2 - self.penetration < 2.25 * NOTCH_RADIUS and not self.full_penetration:
            raise ModelError(
                "the unfused root is less than 4.5 mm high; lessen the penetration or choose full penetration"
            )
        length = (
            self.plate_length or self.cross_plate_thickness / 2 + self.weld_leg + 10 * self.plate_thickness
        )
        self._require_inside(self.cross_plate_thickness / 2, length, "cross_plate_thickness", "plate_length")
        plate = self._plate(length, self.plate_width, alone)
        cross_plate = Rectangle(self._centred(self.cross_plate_thickness), plate.y)
        joint = self._joint(
            self.plate_thickness,
            self.cross_plate_height,
            both_faces=True,
            unfused=None if self.full_penetration else "plate",
            penetration=self.penetration,
        )
        tops = self._centred(self.plate_thickness + 2 * self.cross_plate_height)
        cuts = {
            "x": plate.x,
            "y": plate.y if self.sides_cut else (),
            "z": tops if self.cross_plate_cut else (),
        }
        return Solid.of(welded_plate(plate, [cross_plate], joint), joint, cuts, halved=alone)


@dataclass(frozen=True, kw_only=True)
class StiffenerFoot(WeldedDetail):
    """A web and a stiffener on one side of it, both welded to a flange. The toes lie on the flange.

    The origin is on the flange's mid-surface, under the crossing of the web's and the stiffener's mid-planes. The
    stiffener stands on +y. The other arguments are those of `WeldedDetail`.

    Args:
        flange_thickness: Of the stressed flange, in m.
        flange_width: Along y, in m.
        flange_length: Each way from the origin, in m.
        web_thickness: Along y, in m.
        stiffener_thickness: Along x, in m.
        stiffener_depth: From the web's mid-plane to the free edge of a flat, or to the mid-plane of a tee's flange,
            in m.
        height: From the origin to the cut through web and stiffener, in m.
        tee_width: Of a tee's flange, in m. It needs `tee_thickness`.
        tee_thickness: Of a tee's flange, in m.
    """

    flange_thickness: float
    flange_width: float
    flange_length: float
    web_thickness: float
    stiffener_thickness: float
    stiffener_depth: float
    height: float
    tee_width: float | None = None
    tee_thickness: float | None = None

    @property
    def misaligned_as(self) -> str:
        """At the end of a tee's flange of 100 mm, the stress is over 1.2 times that beside its web."""
        return "end" if (self.tee_width or 0.0) >= 0.1 else "one-face"

    def nominal_category(self) -> int:
        if self.tee_width:
            return nominal_category("longitudinal-attachment", length=self.tee_width)
        return nominal_category("transverse-attachment", length=self.crack_site().weld_length)

    def crack_site(self) -> CrackSite:
        length = (self.tee_width or self.stiffener_thickness) + 2 * self.weld_leg
        return CrackSite(self.flange_thickness, weld_length=length, width=self.flange_width)

    def _solid(self, alone: bool) -> Solid:
        flange = Rectangle(
            (0.0 if alone else -self.flange_length, self.flange_length), self._centred(self.flange_width)
        )
        footprints = [
            Rectangle(flange.x, self._centred(self.web_thickness)),
            Rectangle(self._centred(self.stiffener_thickness), (0.0, self.stiffener_depth)),
        ]
        if self.tee_width and self.tee_thickness:
            faces = (
                self.stiffener_depth - self.tee_thickness / 2,
                self.stiffener_depth + self.tee_thickness / 2,
            )
            footprints.append(Rectangle(self._centred(self.tee_width), faces))
        elif self.tee_width or self.tee_thickness:
            raise ModelError("a tee needs both tee_width and tee_thickness")
        self._require_inside(footprints[-1].y[1], flange.y[1], "stiffener_depth", "flange_width")
        self._require_inside(footprints[-1].x[1], flange.x[1], "the stiffener", "flange_length")
        joint = self._joint(self.flange_thickness, self.height - self.flange_thickness / 2)
        solid = Solid.of(welded_plate(flange, footprints, joint), joint, {"x": flange.x, "z": (self.height,)})
        return replace(solid, bending_level=joint.surface)
