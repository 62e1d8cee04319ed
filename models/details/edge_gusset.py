"""A gusset in the plane of a flange, welded to its edge: IIW's type b."""

from dataclasses import dataclass, replace

import numpy as np

from fatigue import CrackSite, nominal_category
from fem.errors import ModelError
from models.details.description import Solid, WeldedDetail
from models.details.meshing.cells import COINCIDENT, Points
from models.details.meshing.plan import Rectangle, welded_plate
from submodel import WeldToe


@dataclass(frozen=True, kw_only=True)
class EdgeGusset(WeldedDetail):
    """A square-ended gusset, butt-welded to a flange's edge at +y, with a fillet at each end.

    The origin is the flange's centre, beside the gusset's middle. The toes are of IIW's type b, and bending is in
    the flange's plane. The other arguments are those of `WeldedDetail`.

    Args:
        flange_thickness: Of the stressed flange, in m.
        flange_width: Along y, in m.
        gusset_length: Along the flange, in m.
        gusset_width: From the flange's edge, in m.
        gusset_thickness: About the flange's mid-plane, in m. By default the flange's, and never more.
        flange_length: Each way from the origin, in m. By default two widths past the toe.
        both_edges: Both edges have a gusset.
        far_edge_cut: The flange goes on at -y.
        gusset_cut: The gusset goes on past its width.
    """

    flange_thickness: float
    flange_width: float
    gusset_length: float
    gusset_width: float
    gusset_thickness: float | None = None
    flange_length: float | None = None
    both_edges: bool = False
    far_edge_cut: bool = False
    gusset_cut: bool = False

    def nominal_category(self) -> int:
        return nominal_category("edge-gusset")

    @property
    def misaligned_as(self) -> str:
        return "end"

    def hot_spot_category(self) -> int:
        return 100 if self.gusset_length <= 0.1 else 90

    def crack_site(self) -> CrackSite:
        raise self._error("the crack formulas hold for a toe on a plate's surface, not for one on its edge")

    def _solid(self, alone: bool) -> Solid:
        thickness = self.gusset_thickness or self.flange_thickness
        if thickness > self.flange_thickness:
            raise ModelError("the gusset is thicker than the flange")
        if self.rounded and thickness < self.flange_thickness:
            raise ModelError("the toe can be rounded only where the gusset is as thick as the flange")
        if self.both_edges and self.far_edge_cut:
            raise ModelError("a flange with a gusset on both edges has no far edge to cut")
        length = self.flange_length or self.gusset_length / 2 + self.weld_leg + 2 * self.flange_width
        self._require_inside(self.gusset_length / 2, length, "gusset_length", "flange_length")

        # The flange's edge serves as the surface of a narrow, deep plate; then y and z change places.
        edge = self._plate(length, self.flange_thickness, quarter=alone)
        joint = self._joint(self.flange_width, self.gusset_width, both_faces=self.both_edges, on_edge=True)
        footprint = Rectangle(self._centred(self.gusset_length), edge.y)
        plate = welded_plate(edge, [footprint], joint, y_lines=self._centred(thickness))
        tip = joint.surface + joint.height
        planes = [-joint.surface] if self.far_edge_cut else []
        planes += ([-tip, tip] if self.both_edges else [tip]) if self.gusset_cut else []
        solid = Solid.of(plate, joint, {"x": edge.x, "y": planes})
        cells = solid.cells.where(
            lambda at: (abs(at[:, 2]) < joint.surface) | (abs(at[:, 1]) < thickness / 2)
        )
        return replace(
            solid,
            cells=cells.moved(_laid_flat),
            toes=[self._on_edge(toe, thickness) for toe in solid.toes],
            notches={name: _laid_flat(points) for name, points in solid.notches.items()},
            mirror_axis=2 if alone else None,
            bending_axis=1,
        )

    def _on_edge(self, toe: WeldToe, thickness: float) -> WeldToe:
        points = toe.points[np.abs(toe.points[:, 1]) < thickness / 2 + COINCIDENT]
        return WeldToe(
            _laid_flat(points),
            toe.away[0],
            _laid_flat(toe.normal[0]),
            self.flange_thickness,
            name=toe.name.replace("underside", "far edge"),
            kind="b",
            thickness_exponent=0.1,
        )


def _laid_flat(points: Points) -> Points:
    return points[..., [0, 2, 1]]
