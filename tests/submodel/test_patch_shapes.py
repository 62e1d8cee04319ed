"""The bodies that thickened shells and their welds make, against volumes worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fem
from submodel.junctions.finding import find_junctions
from submodel.patches import worker
from submodel.patches.bodies import flat_faces
from submodel.patches.extent import Patch
from submodel.patches.fillets import weld_bodies
from submodel.patches.meshing import Grading, Job
from submodel.patches.plates import plate_bodies
from submodel.patches.soundness import check_mesh
from submodel.solids.placement import Placement
from support.meshes import STEEL
from support.plated import lines, shell_model

pytestmark = pytest.mark.opengl

T, LEG = 0.01, 0.006
X, Y, Z = lines(-0.1, 0.1, 8), lines(-0.05, 0.05, 4), lines(0, 0.05, 2)
BASE, FILLET = 0.2 * 0.1 * T, LEG**2 / 2
RIB = 0.1 * (0.045 * T + 2 * FILLET)
TIPS = 2 * FILLET * T + 4 * LEG**3 / 3


def short_rib():
    return shell_model({"base": (X, Y, 0, T), "rib": (0, Y[1:4], Z, T)})


def tee(**rib):
    return shell_model({"base": (X, Y, 0, T), "rib": (0, Y, Z, T)}, **rib)


def reshaped(model, move):
    return replace(model, nodes=np.column_stack(move(*model.nodes.T)))


def turned_and_rounded():
    return replace(tee(), nodes=(Rotation.from_rotvec([0.3, 0.5, 0.7]).apply(tee().nodes) + 20).round(6))


def tapered():
    model = tee()
    base = model.blocks[0]
    section = fem.ShellSection(STEEL, T * (1 + 0.8 * model.nodes[base.cells][..., 0]))
    return replace(model, blocks=[replace(base, section=section), model.blocks[1]])


def tied_over_a_gap():
    model = shell_model({"base": (X, Y, 0, T), "rib": (0, Y, lines(0.007, 0.05, 2), T)})
    return replace(model, links=[fem.RigidLink(model.nodes_at(x=0, z=0), model.nodes_at(z=0.007))])


def ring_on_a_tube(count=24):
    """Two half-turns of a flat tee, whose seams are then joined."""
    flat = shell_model(
        {"base": (X, lines(0, 2 * np.pi, count), 0, T), "rib": (0, lines(0, 2 * np.pi, count), Z, T)}
    )
    bent = reshaped(flat, lambda x, y, z: (x, (0.2 + z) * np.cos(y), (0.2 + z) * np.sin(y)))
    nodes, numbers = np.unique(bent.nodes.round(12) + 0.0, axis=0, return_inverse=True)
    return fem.Model(nodes, [replace(block, cells=numbers.ravel()[block.cells]) for block in bent.blocks])


def _ring_volume(count=24):
    """Each section's area times the polygon that its centroid runs round."""
    middle, outer = np.cos(np.pi / count) * np.array([0.2, 0.25])
    face = middle + T / 2
    moments = 0.2 * T * middle + T * (outer**2 - face**2) / 2 + 2 * FILLET * (face + LEG / 3)
    return 2 * count * np.tan(np.pi / count) * moments


SHAPES = {
    "tee": (tee, BASE + RIB),
    "triangles": (lambda: tee(triangles=True), BASE + RIB),
    "turned and rounded": (turned_and_rounded, BASE + RIB),
    "tapered": (tapered, BASE + RIB),
    "tied over a gap": (tied_over_a_gap, BASE + RIB),
    "offset": (
        lambda: shell_model({"base": (X, Y, 0, T, -T / 2), "rib": (0, Y, Z, T, T / 2)}),
        BASE + RIB + 0.1 * T * T / 2,
    ),
    "skew in plan": (
        lambda: reshaped(short_rib(), lambda x, y, z: (x + 0.5 * y, y, z)),
        BASE + RIB / 2 * np.hypot(1, 0.5) + TIPS,
    ),
    "leaning": (
        lambda: reshaped(tee(), lambda x, y, z: (x + 0.6 * z, y, 0.8 * z)),
        BASE + 0.1 * ((0.05 - T / 2 / 0.8) * T + 2 * 0.8 * FILLET),
    ),
    "cruciform": (
        lambda: shell_model({"base": (X, Y, 0, T), "rib": (0, Y, lines(-0.05, 0.05, 4), T)}),
        BASE + 2 * RIB,
    ),
    "wrapped tips": (short_rib, BASE + RIB / 2 + TIPS),
    "corner": (
        lambda: shell_model({"base": (X, Y, 0, T), "end": (0.1, Y, Z, T)}),
        BASE + 0.1 * (0.05 * T + FILLET),
    ),
    "butt step": (
        lambda: shell_model({"thin": (X[:5], Y, 0, T), "thick": (X[4:], Y, 0, 2 * T, T / 2)}),
        1.5 * BASE,
    ),
    "edge gusset": (
        lambda: shell_model({"base": (X, Y, 0, T), "gusset": (X[2:7], Y + 0.1, 0, 0.6 * T)}),
        1.3 * BASE,
    ),
    "ring on a tube": (ring_on_a_tube, _ring_volume()),
}


def meshed(model):
    junctions = find_junctions(model, leg=LEG)
    patch = Patch(junctions, np.ones(len(junctions.shells), dtype=bool))
    bodies = plate_bodies(patch) + weld_bodies(patch)
    job = Job([flat_faces(body) for body in bodies], [Grading(model.nodes[:1], 3 * T)], 0.5, 6 * T, 50_000)
    nodes, cells, volume = worker.mesh_apart(job)
    return fem.Model(nodes, [fem.Block("tet10", cells, fem.SolidSection(STEEL))]), volume, bodies


@pytest.mark.parametrize("name", SHAPES)
def test_the_solid_has_the_volume_of_its_plates_and_fillets(name):
    """Fillets are about 1 % of the volume, and the mitres round the tips 0.13 %."""
    build, expected = SHAPES[name]
    solid, volume, bodies = meshed(build())
    assert volume == pytest.approx(expected, rel=2e-4)
    check_mesh(solid, Placement(), volume, bodies)


def test_a_mesh_that_lacks_a_body_or_some_volume_is_refused():
    solid, volume, bodies = meshed(tee())
    with pytest.raises(fem.ModelError, match="does not have the volume"):
        check_mesh(solid, Placement(), 0.99 * volume, bodies)
    lost = bodies[-1]._replace(vertices=bodies[-1].vertices + np.array([0.05, 0, 0]))
    with pytest.raises(fem.ModelError, match=r"lacks the steel at \(0.0"):
        check_mesh(solid, Placement(), volume, [*bodies, lost])


def test_a_mesher_that_takes_too_long_is_stopped_and_the_next_one_works(monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(worker, "PATIENCE", 1e-3)
        with pytest.raises(fem.ModelError, match="did not finish"):
            meshed(tee())
    assert meshed(tee())[1] == pytest.approx(BASE + RIB)
