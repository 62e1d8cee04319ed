"""Lines that mean one thing to Abaqus and another to CalculiX, and names that are nearly alike."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fem
from support.decks import CLAMP, SOLID, STEEL, agree, mesh, read, solve, step, strip

BAR = mesh("C3D8", (2, 1, 1)) + STEEL + SOLID + CLAMP
BODY = "*RIGID BODY, NSET=TIP, REF NODE=901, ROT NODE=902\n"
COUPLING = "*SURFACE, NAME=S, TYPE=NODE\nTIP\n*COUPLING, CONSTRAINT NAME=C, REF NODE=901, SURFACE=S\n*KINEMATIC\n1, 3\n"
TURN = "*TRANSFORM, NSET=TIP\n0., 1., 0., -1., 0., 0.\n*BOUNDARY\nTIP, 4\n"
PUSH = "*CLOAD\nTIP, 3, 20."
CONSTRAINTS = {
    "rigid body": (BODY + "*BOUNDARY\n902, 1, 3\n", "*CLOAD\n901, 3, 100."),
    "coupling": (COUPLING + "*BOUNDARY\n901, 4, 6\n", "*CLOAD\n901, 3, 100."),
    "equation": ("*EQUATION\n2\n{tip}, 3, 1., {near}, 3, -1.\n", PUSH),
    "held rotation": ("*BOUNDARY\nTIP, 5\n", PUSH),
    "turned axes": (TURN, PUSH),
}


@pytest.mark.calculix
@pytest.mark.parametrize(("type_name", "tip", "middle"), [("S4", 105, 50), ("B31", 21, 0)])
@pytest.mark.parametrize("name", CONSTRAINTS)
def test_constraints_on_shells_and_beams_are_those_of_calculix(name, type_name, tip, middle, tmp_path):
    model, loads = CONSTRAINTS[name]
    points = f"*NODE\n901, 500., {middle}, 0.\n902, 500., {middle}, 0.\n"
    agree(tmp_path, strip(type_name) + points + model.format(tip=tip, near=tip - 10) + step(loads), 0.02)


@pytest.mark.parametrize("reference", ["", ", REF NODE=103", ", REF NODE=103, ROT NODE=902"])
def test_a_rigid_skew_edge_is_free_to_turn(reference, tmp_path):
    """P L³/3 E I of the cantilever, which the clamp stiffens a little."""
    turned = strip("S4", place=Rotation.from_euler("z", 0.4).apply)
    text = turned + f"*NODE\n902, 0., 0., 0.\n*RIGID BODY, NSET=TIP{reference}\n" + step(PUSH)
    tip = solve(tmp_path, text)[0].displacements[100:105, 2]
    assert tip == pytest.approx(100 * 500**3 / (3 * 210e3 * 100 * 10**3 / 12), rel=0.03)
    assert np.ptp(tip) < 1e-6


def test_a_held_body_does_not_hold_the_rotation_of_its_reference_node(tmp_path):
    body = "*NODE\n902, 0., 0., 0.\n*RIGID BODY, NSET=TIP, REF NODE=103, ROT NODE=902\n*BOUNDARY\n902, 1, 3\n"
    free, held = (solve(tmp_path, strip("S4") + more + step(PUSH))[0] for more in ("", body))
    assert held.displacements[102, 2] == pytest.approx(free.displacements[102, 2], rel=1e-3)


STAY = "*NODE\n903, 500., 0., 200.\n*MPC\nBEAM, 141, 903\n*BOUNDARY\n903, 1, 3\n"


@pytest.mark.calculix
def test_calculixs_beam_mpc_keeps_a_distance(tmp_path):
    agree(tmp_path, mesh() + STEEL + SOLID + CLAMP + STAY + step(PUSH), 1e-3, dialect="calculix")


def test_a_beam_mpc_of_unknown_dialect_is_refused(tmp_path):
    with pytest.raises(fem.ModelError, match=r"line \d+: the MPC BEAM .* say whose deck"):
        read(tmp_path, mesh() + STEEL + SOLID + CLAMP + STAY)


@pytest.mark.parametrize(
    "lines",
    [
        "*EQUATION\n2\n21, 5, 1., 11, 5, -1.\n",
        "*ELEMENT, TYPE=SPRING1, ELSET=K\n99, 21\n*SPRING, ELSET=K\n5\n1.e9\n",
    ],
)
def test_a_rotation_that_calculix_would_leave_free_is_named(lines, tmp_path):
    with pytest.warns(fem.ModelWarning, match="rotation of node 21 .* CalculiX would"):
        read(tmp_path, strip("B31") + lines, dialect="calculix")


def test_only_calculix_moves_a_support_before_the_first_step(tmp_path):
    text = BAR + "TIP, 2, 2, 0.5\n" + step()
    assert solve(tmp_path, text)[0].displacements[-1, 1] == 0.5
    with pytest.raises(fem.ModelError, match=r"line \d+: before the first step Abaqus allows only"):
        read(tmp_path, text.replace("*STEP", "*STEP, NAME=A"))


def test_an_included_file_is_sought_beside_the_main_deck_first(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "step.inp").write_text(step("*INCLUDE, INPUT=loads.inp"))
    (tmp_path / "sub" / "loads.inp").write_text("*CLOAD\n9, 2, 7.\n")
    (tmp_path / "loads.inp").write_text("*CLOAD\n9, 2, 3.\n")
    assert solve(tmp_path, BAR + "*INCLUDE, INPUT=sub/step.inp\n")[0].forces.sum() == 3


@pytest.mark.parametrize(
    ("first", "second", "used", "loaded"),
    [
        ('"Axle 1 1"', '"Axle 11"', '"axle 1 1"', [9]),
        ('"Axle 1 1"', "Axle11", "AXLE11", [10]),
        ("Axle11", '"Axle 11"', '"Axle 11"', [10]),
        ("Axle 1", "Axle1", "Axle 1", [9, 10]),
        ("Axle 1", '"Axle 2"', '"Axle 1"', [9]),
        ("Axle 1", '"Axle 2"', "Axle 2", [10]),
    ],
)
def test_blanks_count_in_a_quoted_name(first, second, used, loaded, tmp_path):
    sets = f"*NSET, NSET={first}\n9\n*NSET, NSET={second}\n10\n"
    (result,) = solve(tmp_path, BAR + sets + step(f"*CLOAD\n{used}, 2, 1."))
    assert (np.flatnonzero(result.forces) // 6 + 1).tolist() == loaded


def test_a_load_does_not_replace_that_of_a_surface_with_a_like_name(tmp_path):
    surfaces = '*SURFACE, NAME="Lane 1 1"\n2, S2\n*SURFACE, NAME="Lane 11"\n2, S2\n'
    steps = step('*DSLOAD\n"Lane 1 1", P, 1.') + step('*DSLOAD\n"Lane 11", P, 1.')
    one, both = solve(tmp_path, BAR + surfaces + steps, dialect="abaqus")
    assert both.forces == pytest.approx(2 * one.forces)
