"""The effective notch stress of toe and root, against CalculiX on a plane mesh that is drawn independently."""

import subprocess
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.detail_examples import in_metres
from fem import Material
from models.details import CruciformJoint
from submodel.solids.gmsh_session import gmsh_model

HALF, LEG, LENGTH, TOP = 6.0, 7.0, 80.0, 46.0  # mm; both plates are 12 mm thick.


def quarter(fused):
    """Nodes and six-node triangles of a quarter of the joint, in mm."""
    options = {"Mesh.ElementOrder": 2, "Mesh.MeshSizeFromCurvature": 120, "Mesh.MeshSizeMax": 1.5}
    with gmsh_model("drawing", options) as gmsh:
        occ = gmsh.model.occ
        outline = [
            (0, 0),
            (LENGTH, 0),
            (LENGTH, HALF),
            (HALF + LEG, HALF),
            (HALF, HALF + LEG),
            (HALF, TOP),
            (0, TOP),
        ]
        corners = [occ.addPoint(x, y, 0) for x, y in outline]
        sides = [
            occ.addLine(start, end) for start, end in zip(corners, [*corners[1:], corners[0]], strict=True)
        ]
        sides.insert(3, occ.fillet2D(sides[2], sides[3], 1.0))
        face = occ.addPlaneSurface([occ.addCurveLoop(sides)])
        if not fused:
            slit, keyhole = occ.addRectangle(HALF, -1, 0, 0.01, HALF), occ.addDisk(HALF, HALF - 1, 0, 1, 1)
            occ.cut([(2, face)], [(2, slit), (2, keyhole)])
        occ.synchronize()
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        used, cells = np.unique(gmsh.model.mesh.getElementsByType(9)[1], return_inverse=True)
    order = np.argsort(tags)
    return coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2], cells.reshape(-1, 6)


def calculix_factors(folder, fused, load):
    """The greatest principal stress in each notch, per nominal stress."""
    nodes, cells = quarter(fused)
    x, y = nodes.T
    forces = np.zeros(len(nodes))
    for cell in cells[np.isclose(x[cells], LENGTH).sum(axis=1) == 3]:
        edge = cell[np.isclose(x[cell], LENGTH)]  # Two corners, then the node between them.
        stress = y[edge] / HALF if load == "bending" else 1.0
        forces[edge] += np.ptp(y[edge]) * np.array([1, 1, 4]) / 6 * stress
    # Bending is antisymmetric about the mid-plane, and one node then stops the rigid motion across it.
    mid_plane, along = np.flatnonzero(np.isclose(y, 0)), 1 if load == "bending" else 2
    held = {(node, 1) for node in np.flatnonzero(np.isclose(x, 0))} | {(node, along) for node in mid_plane}
    held.add((np.hypot(x, y).argmin(), 2))
    deck = [
        "*NODE",
        *(f"{number}, {a:.9f}, {b:.9f}" for number, (a, b) in enumerate(nodes, 1)),
        "*ELEMENT, TYPE=CPE6, ELSET=ALL",
        *(", ".join(map(str, [number, *cell])) for number, cell in enumerate(cells + 1, 1)),
        "*MATERIAL, NAME=STEEL\n*ELASTIC\n210000, 0.3\n*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL\n1\n*BOUNDARY",
        *(f"{node + 1}, {axis}" for node, axis in sorted(held)),
        "*STEP\n*STATIC\n*CLOAD",
        *(f"{node + 1}, 1, {forces[node]:.9f}" for node in np.flatnonzero(forces)),
        "*EL FILE, OUTPUT=2D\nS\n*END STEP\n",
    ]
    (folder / "joint.inp").write_text("\n".join(deck))
    subprocess.run(["ccx", "joint"], cwd=folder, check=True, capture_output=True)
    block = (folder / "joint.frd").read_text().split("STRESS")[1].split("\n -3")[0]
    rows = [line for line in block.splitlines() if line.startswith(" -1")]
    xx, yy, _, xy = np.array([[float(row[at : at + 12]) for at in (13, 25, 37, 49)] for row in rows]).T
    greatest = np.abs(xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
    places = {"toe": (HALF + LEG, HALF)} | ({} if fused else {"root": (HALF, HALF - 1)})
    return {name: greatest[np.hypot(x - a, y - b) < 1.5].max() for name, (a, b) in places.items()}


@pytest.mark.calculix
@pytest.mark.opengl
@pytest.mark.parametrize("load", ["membrane", "bending"])
@pytest.mark.parametrize("fused", [True, False], ids=["fused", "fillets"])
def test_the_notch_stresses_of_a_cruciform_joint_match_calculix(tmp_path, fused, load):
    """Without Poisson's effect a solid is plane, and a plane joint's stress does not depend on that effect."""
    joint = in_metres(
        CruciformJoint, plate_thickness=2 * HALF, plate_width=4, cross_plate_thickness=2 * HALF,
        cross_plate_height=TOP - HALF, plate_length=LENGTH, weld_leg=LEG, full_penetration=fused,
    )  # fmt: skip
    specimen = replace(joint, rounded=True, material=Material(210e9, 0.0)).specimen()
    spots = specimen.solve(**{load: 1.0}, method="notch").hot_spots
    found = {
        name: max(spot.stress_range for spot in spots if spot.toe == name) for name in specimen.detail.notches
    }
    expected = calculix_factors(tmp_path, fused, load)
    assert found == pytest.approx(expected, rel=0.02)
