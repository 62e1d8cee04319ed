"""The check of a submodel's cut.

Driving a solid by displacements is sound if the solid then pulls on its cut as the global model does. If not,
the global model would have moved otherwise with the detail in it: the cut is too near, or the two differ in
stiffness.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.elements.base import stress_rotation
from fem.errors import ModelWarning, format_point
from submodel.drive.cut_stresses import bending_at_joint, compare_at_cut
from submodel.drive.linear_map import Drive
from submodel.toes.hot_spots import HotSpot

ERROR_LIMIT = 0.05
STIFFNESS_LIMIT = 0.10
FORCE_LIMIT = 0.10  # Applies where the error cannot be estimated.
NEAREST = 3.0  # Plate thicknesses.
# Shares of the weld's stress that are bending at a joint of shells: past the first no error is estimated, and past
# the second the stress is said to be high.
SOME_BENDING, MUCH_BENDING = 0.2, 0.35


@dataclass(frozen=True, eq=False)
class CutCheck:
    """How well the solid and the global model agree at the cut, in one state.

    Attributes:
        estimated_error: The share by which the imbalance of forces at the cut raises the weld's stress. It is None
            where the cut is not convex or runs through a beam between its nodes, for a coupled solid, and where a
            good `bending_share` of the stress comes from shells that bend at a joint: most of that error arises
            beyond the cut.
        force_difference: Of the forces and moments in the worst plate, as a share of `reference`.
        stress_difference: Over the whole cut, as a share of `reference`.
        stiffness_ratio: The solid's stress over the global one.
        reference: The global stress at the cut, in Pa.
        point: Where the worst plate is, in m.
        distance: From the weld's worst point to the cut, in m.
        clearance: The same in plate thicknesses.
        coupled: Whether the solid acts back on the global model.
        bending_share: The shells' bending stress across the toe over the weld's stress.
        least_error: The part of the error that arises inside the cut.
    """

    estimated_error: float | None
    force_difference: float
    stress_difference: float
    stiffness_ratio: float
    reference: float
    point: np.ndarray
    distance: float
    clearance: float
    coupled: bool = False
    bending_share: float = 0.0
    least_error: float | None = None

    @property
    def problems(self) -> list[str]:
        """What is wrong, in words."""
        found = []
        error = self.least_error if self.estimated_error is None else self.estimated_error
        if self.clearance < NEAREST - 1e-6:
            found.append(
                f"the cut is too near: {self.distance * 1e3:.0f} mm from the weld's worst point, less than "
                f"{NEAREST:g} plate thicknesses; make the detail larger"
            )
        forces = f"differ by {self.force_difference:.0%} near {format_point(self.point)}"
        if abs(self.stiffness_ratio - 1) > STIFFNESS_LIMIT:
            found.append(
                f"the two models differ in stiffness: at the cut the solid has {self.stiffness_ratio:.2f} times the "
                "global stress; give both the same plates and material, and refine the global mesh"
            )
        elif error is not None and abs(error) > ERROR_LIMIT:
            wrong, solid = ("high", "stiffer") if error > 0 else ("low", "softer")
            found.append(
                f"the weld's stress is {abs(error):.0%} or more too {wrong}, as the solid is {solid} than the part "
                f"that it replaces (their forces at the cut {forces}); move the cut further out, or couple the "
                "submodel"
            )
        elif error is None and not self.coupled and self.force_difference > FORCE_LIMIT:
            found.append(f"the two models' forces at the cut {forces}; move the cut further out")
        if self.bending_share > MUCH_BENDING:
            found.append(
                "the weld's stress may be up to 30% too high: the plate bends out of its plane there, and shells that "
                "meet at their mid-surfaces bend more than a welded joint; take the neighbouring joints into the solid"
            )
        return found

    @property
    def passed(self) -> bool:
        return not self.problems

    def warn(self, subject: str) -> None:
        for problem in self.problems:
            warnings.warn(f"{subject}: {problem}", ModelWarning, stacklevel=4)

    def figures(self) -> dict[str, Any]:
        """Plain numbers, with their units in their names."""
        return {
            "passed": self.passed,
            "estimated_error": self.estimated_error,
            "force_difference": self.force_difference,
            "stress_difference": self.stress_difference,
            "stiffness_ratio": self.stiffness_ratio,
            "reference_stress_mpa": self.reference / 1e6,
            "cut_distance_mm": self.distance * 1e3,
            "cut_clearance": self.clearance,
        }


def check_cut(
    drive: Drive,
    vector: np.ndarray,
    solid_vector: np.ndarray,
    spot: HotSpot,
    excess: float | None,
    coupled: bool,
) -> CutCheck:
    """`vector` is the region's, and `excess` the estimated error of the spot's stress in Pa."""
    model, cut = drive.region.model, drive.cut
    # Under a rigid motion both models' stresses are round-off.
    young = max(block.section.material.young for block in model.blocks)
    noise = 1e-8 * young * float(np.abs(vector).max()) / model.size
    stress = drive.solid.cut_stress(solid_vector) @ stress_rotation(drive.placement.axes).T
    found = compare_at_cut(drive, vector, stress, noise)
    scale = max(found.reference, noise) or 1.0
    # A disturbance at the cut fades over the thickness of the plate that is cut, if that is the thinner.
    distances = np.linalg.norm(
        drive.detail.model.nodes[cut.nodes] - drive.placement.to_detail(spot.point), axis=1
    )
    counted = max(abs(spot.stress), scale)
    error = None if excess is None else excess / counted
    bending = bending_at_joint(drive, vector, spot) / counted
    return CutCheck(
        error if bending <= SOME_BENDING else None,
        found.force / scale,
        found.stress / scale,
        found.stiffness_ratio,
        found.reference,
        found.point,
        float(distances.min()),
        float((distances / np.fmin(spot.thickness, cut.hosts.thickness)).min()),
        coupled,
        bending,
        error,
    )
