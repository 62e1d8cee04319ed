"""A cope hole in a web, over the flange."""

from dataclasses import dataclass, replace

import numpy as np

from fatigue import CrackSite, nominal_category
from fem.errors import ModelError
from models.details.description import Solid, WeldedDetail
from models.details.meshing.cells import COINCIDENT, Cells, Points, Section, grid, sweep
from models.details.meshing.grading import subdivide
from models.details.meshing.plan import Rectangle, welded_plate


@dataclass(frozen=True, kw_only=True)
class CopeHole(WeldedDetail):
    """A web on a flange, with a hole that breaks its fillet welds. They return round the web in the hole.

    The hole is a half circle that springs from the top of the welds. The origin is on the flange's mid-surface
    under its centre. The other arguments are those of `WeldedDetail`.

    Args:
        flange_thickness: Of the stressed flange, in m.
        flange_width: Along y, in m.
        web_thickness: Along y, in m.
        web_height: From the flange's surface, in m.
        hole_radius: Of the half circle, in m. The two toes in it must be 1.9 flange thicknesses apart; for a
            thicker flange use the notch stress.
        flange_length: Of both plates, each way from the origin, in m. By default two flange widths past the hole.
        web_cut: The web goes on past its height.
    """

    flange_thickness: float
    flange_width: float
    web_thickness: float
    web_height: float
    hole_radius: float
    flange_length: float | None = None
    web_cut: bool = False

    def nominal_category(self) -> int:
        return nominal_category("cope-hole", height=self.weld_leg + self.hole_radius)

    @property
    def misaligned_as(self) -> str:
        return "end"

    def crack_site(self) -> CrackSite:
        length = (self.flange_length or self.hole_radius + 2 * self.flange_width) - self.hole_radius
        return CrackSite(self.flange_thickness, weld_length=length, width=self.flange_width)

    def _solid(self, alone: bool) -> Solid:
        radius, length = self.hole_radius, self.flange_length or self.hole_radius + 2 * self.flange_width
        if min(length, self.web_height - self.weld_leg) < 1.5 * radius:
            raise ModelError(
                "web_height and flange_length must reach at least half a hole_radius past the hole"
            )
        between_toes = 2 * (radius - self.weld_leg)
        if between_toes < 1.9 * self.flange_thickness and not self.rounded:
            raise ModelError(
                f"the toes in the hole are {between_toes * 1e3:g} mm apart, so the read-out points of one come "
                f"within 0.4 t of the other; they need {1.9e3 * self.flange_thickness:g} mm. Use the effective "
                "notch stress"
            )
        flange = Rectangle(
            (-length, length), (0.0 if alone else -self.flange_width / 2, self.flange_width / 2)
        )
        web = self._centred(self.web_thickness)
        self._require_inside(web[1], flange.y[1], "web_thickness", "flange_width")
        joint = self._joint(self.flange_thickness, self.weld_leg)
        plate = welded_plate(
            flange, [Rectangle((-length, -radius), web), Rectangle((radius, length), web)], joint
        )
        x, y = plate.core_lines
        arch = self._arch(x[x > radius - COINCIDENT], y[np.abs(y) < web[1] + COINCIDENT])
        cuts = {"x": flange.x, "z": (joint.surface + self.web_height,) if self.web_cut else ()}
        whole = replace(plate, cells=plate.cells + arch.with_mirror_image(0))
        return replace(Solid.of(whole, joint, cuts, halved=alone), bending_level=joint.surface)

    def _arch(self, x: Points, y: Points) -> Cells:
        """The web over the welds at x > 0: rays from the hole to the web's end and then to its top."""
        length, height = x[-1], self.web_height - self.weld_leg
        corner = np.arctan2(height, length)
        rays = grid((x - x[0]) / (length - x[0]), subdivide(np.array([0.0, 1.0, 2.0]), 4 * self.refinement))
        share, turn = np.moveaxis(rays.quads, -1, 0)
        angle = np.interp(turn, [0, 1, 2], [0, (corner + np.pi / 4) / 2, np.pi / 2])
        hole = self.hole_radius * np.stack([np.cos(angle), np.sin(angle)], axis=-1)
        rim = np.stack([length * np.minimum(1, 2 - turn), height * np.minimum(1, turn)], axis=-1)
        base = self.flange_thickness / 2 + self.weld_leg
        return sweep(Section(hole + share[..., None] * (rim - hole)), y, lambda x, z, y: (x, y, base + z))
