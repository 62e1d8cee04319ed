"""*TIE between unmatched meshes, against theory, merged meshes and CalculiX."""

from dataclasses import replace

import numpy as np
import pytest

import fem
from fem.constraints import carried_dofs, tie_rows
from fem.dofs import rigid_arm
from support.decks import STEEL, agree, gap, part, read, solve, step
from support.tied_decks import TIE, end_to_end, on_a_plate, section

CLAMP = "*BOUNDARY\nROOT, 1, 6\n"
WEIGHT = step("*DLOAD\nA, GRAV, 9810., 0., 0.6, -0.8\nB, GRAV, 9810., 0., 0.6, -0.8")
SAG = WEIGHT.replace("0.6, -0.8", "0., -1.")
SIMPLY = "*BOUNDARY\nROOT, 2, 3\nTIP, 2, 3\n1, 1, 1\n"
BRICKS = ("C3D8I", "C3D8I", (6, 3, 2), (7, 5, 3))
LIKE = [
    BRICKS,
    ("C3D8", "C3D8", (2, 7, 5), (2, 3, 2)),
    ("C3D20", "C3D20", (4, 2, 2), (4, 3, 3)),
    ("C3D20", "C3D10", (4, 2, 2), (4, 3, 3)),
    ("S4", "S4", (10, 4), (12, 7), 10.0),
]
UNLIKE = [("C3D20", "S4", (8, 4, 2), (12, 7), 10.0), ("S4", "C3D20", (10, 4), (8, 5, 1), 10.0)]
STACKED = [
    on_a_plate("S4", "S4", (16, 4), (23, 7), upright=False),
    on_a_plate("C3D20", "S4", (10, 3, 1), (23, 7), upright=False),
    on_a_plate("S4", "C3D20", (16, 4), (17, 5, 1), upright=False),
]
TEES = [
    on_a_plate("S4", "S4", (16, 5), (23, 4), upright=True),
    on_a_plate("C3D20", "S4", (10, 4, 1), (23, 4), upright=True),
]


def clamp(inner):
    return CLAMP if inner.startswith("S") else CLAMP.replace("6", "3")


@pytest.mark.parametrize("parts", LIKE)
def test_a_uniform_stress_crosses_a_tie(parts, tmp_path):
    """Half of a bar, with its plane of symmetry held on both sides of the tie."""
    pull = "*DSLOAD\nTIP, " + ("P, -100." if parts[0].startswith("C") else "EDNOR, -1000.")
    text = end_to_end(*parts).replace("210000., 0.3", "210000., 0.") + TIE + CLAMP + "SECONDARY, 2\n"
    assert solve(tmp_path, text + step(pull))[0].stresses()[:, 0] == pytest.approx(100, rel=0.01)


@pytest.mark.calculix
@pytest.mark.parametrize("parts", [LIKE[0], *LIKE[2:], *UNLIKE])
def test_parts_tied_end_to_end_bend_as_in_calculix(parts, tmp_path):
    agree(tmp_path, end_to_end(*parts) + TIE + clamp(parts[0]) + WEIGHT, 5e-3)


@pytest.mark.calculix
@pytest.mark.parametrize("text", STACKED, ids=["shells", "shell on solid", "solid on shell"])
def test_plates_tied_face_to_face_bend_as_in_calculix(text, tmp_path):
    agree(tmp_path, text + TIE + SIMPLY + SAG, 0.03)


@pytest.mark.calculix
@pytest.mark.parametrize("text", TEES, ids=["on a shell", "on a solid"])
def test_a_web_tied_to_a_flange_bends_as_in_calculix(text, tmp_path):
    """CalculiX ties the web over its thickness, which stiffens the flange beneath it."""
    agree(tmp_path, text + TIE + SIMPLY + SAG, 0.05)


def test_a_tied_web_acts_as_one_on_rigid_links(tmp_path):
    def tee(counts):
        return on_a_plate("S4", "S4", (16, 4), counts, upright=True) + CLAMP + "BACK, 1, 6\n"

    (step_,) = read(tmp_path, tee((16, 4)) + WEIGHT).steps
    model = step_.model
    links = [fem.RigidLink(model.nodes_at(y=50, z=0), model.nodes_at(y=50, z=5))]
    linked = fem.solve_static(replace(model, links=links), step_.loads).displacements
    assert gap(solve(tmp_path, tee((16, 4)) + TIE + WEIGHT)[0].displacements, linked) < 1e-8
    assert gap(solve(tmp_path, tee((23, 4)) + TIE + WEIGHT)[0].displacements[:85], linked[:85]) < 0.01


def curved():
    """Two rings, one in the other, whose facets do not lie on each other."""

    def ring(radius):
        return lambda p: np.column_stack(
            [(radius + p[:, 0]) * np.cos(p[:, 1]), (radius + p[:, 0]) * np.sin(p[:, 1]), p[:, 2]]
        )

    text = part("A", "C3D8", (1, 7, 2), (20, 1, 50), 0, ring(100), MAIN=lambda x, y, z: x == 20)
    text += part("B", "C3D8", (1, 11, 3), (20, 1, 50), 5000, ring(120), SECONDARY=lambda x, y, z: x == 0)
    return text + STEEL + section("A", "C") + section("B", "C")


@pytest.mark.parametrize(
    "text",
    [curved(), end_to_end(*BRICKS, gap=0.5), *STACKED, *TEES, *(end_to_end(*parts) for parts in UNLIKE)],
    ids=range(9),
)
def test_a_tie_does_not_resist_a_rigid_motion(text, tmp_path):
    model = read(tmp_path, text + TIE).model
    rows = tie_rows(model, carried_dofs(model)[1])[0]
    assert rows.shape[0] >= 3 * len(model.node_sets.get("SECONDARY", [0]))
    assert np.abs(rows @ rigid_arm(model.nodes).reshape(-1, 6)).max() < 1e-6


@pytest.mark.calculix
def test_a_tie_node_by_node_is_that_of_calculix_and_warns(tmp_path):
    text = end_to_end(*BRICKS) + TIE.replace("=T", "=T, TYPE=NODE TO SURFACE") + clamp("C") + WEIGHT
    with pytest.warns(fem.ModelWarning, match="tied node by node"):
        agree(tmp_path, text, 1e-5)


def test_abaqus_hinges_a_shells_edge_on_a_solid(tmp_path):
    with (
        pytest.warns(fem.ModelWarning, match="hinged to the solid"),
        pytest.raises(fem.ModelError, match="mechanism"),
    ):
        solve(tmp_path, end_to_end(*UNLIKE[0]) + TIE + CLAMP + WEIGHT, dialect="abaqus")


def test_no_rotation_leaves_a_hinge(tmp_path):
    with pytest.raises(fem.ModelError, match="mechanism"):
        solve(tmp_path, end_to_end(*LIKE[-1]) + TIE.replace("=T", "=T, NO ROTATION") + CLAMP + WEIGHT)


def test_nodes_that_a_tie_misses_are_named(tmp_path):
    text = end_to_end(*BRICKS).replace("\n5001, 200,", "\n5001, 195,")
    with pytest.warns(fem.ModelWarning, match="1 nodes of 'SECONDARY' face 'MAIN' .* node 5001"):
        read(tmp_path, text + TIE)
    read(tmp_path, text + TIE.replace("=T", "=T, POSITION TOLERANCE=6."))


@pytest.mark.parametrize(
    ("tie", "message"),
    [
        ("*TIE, NAME=T\nTIP, MAIN\n", "of 'TIP' is not within"),
        ("*TIE, NAME=T\nSECONDARY\n", "two surfaces"),
        ("*TIE, NAME=T\n", "needs a line"),
        ("*TIE, NAME=T\nMAIN, MAIN\n", "no node that is not"),
        ("*TIE, NAME=T\nSECONDARY, MAINS\n", "no surface 'MAINS'"),
        ("*TIE, NAME=T, CYCLIC SYMMETRY\nSECONDARY, MAIN\n", "CYCLIC"),
        ("*SURFACE, NAME=N, TYPE=NODE\nMAIN\n*TIE, NAME=T\nSECONDARY, N\n", "made of nodes"),
    ],
)
def test_a_faulty_tie_is_refused(tie, message, tmp_path):
    with pytest.raises(fem.ModelError, match=rf"line \d+: .*{message}"):
        read(tmp_path, end_to_end(*BRICKS) + tie)


@pytest.mark.parametrize("setting", ["", ", tied nset=Outer.SECONDARY"])
def test_instances_are_tied_as_abaqus_writes_it(setting, tmp_path):
    """A cantilever under an end moment, whose outer half is turned over: M L²/2 E I."""
    plate = part("P", "S4", (5, 3), (200, 100), ROOT=lambda x, y, z: x == 0, END=lambda x, y, z: x == 200)
    finer = part(
        "P", "S4", (5, 7), (200, 100), SECONDARY=lambda x, y, z: x == 0, END=lambda x, y, z: x == 200
    )
    text = "".join(
        f"*Part, name={name}\n{mesh}{section('P', 'S4')}*End Part\n".replace(", S4\n", ", E2\n").replace(
            ", S6", ", E4"
        )
        for name, mesh in (("Coarse", plate), ("Fine", finer))
    )
    text += f"""*Assembly, name=A
*Instance, name=Inner, part=Coarse
*End Instance
*Instance, name=Outer, part=Fine
200., 0., 0.
0., 50., 0., 1., 50., 0., 180.
*End Instance
*Node
1, 400., 50., 0.
*Tie, name=Splice, adjust=yes{setting}
Outer.SECONDARY, Inner.END
*Coupling, constraint name=Tip, ref node=1, surface=Outer.END
*Distributing, weighting method=UNIFORM
*End Assembly
{STEEL.replace("0.3", "0.")}*Boundary
Inner.ROOT, ENCASTRE
"""
    (result,) = solve(tmp_path, text + step("*Cload\n1, 5, -1e4"))
    assert result.displacements[-1, 2] == pytest.approx(
        1e4 * 400**2 / (2 * 210000 * 100 * 10**3 / 12), rel=1e-3
    )
