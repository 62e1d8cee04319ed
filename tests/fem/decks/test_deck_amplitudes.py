"""Amplitudes, initial conditions and frozen boundaries: lines that do little or nothing in a linear run."""

import pytest

import fem
from support.decks import CLAMP, SOLID, STEEL, agree, mesh, solve, step

BAR = mesh("C3D8", (2, 1, 1)) + STEEL + "*EXPANSION\n1.2e-5\n" + SOLID + CLAMP
RAMP = "*AMPLITUDE, NAME=A\n0., 0., 1., 0.5,\n4., 2.\n"
PUSH = "*CLOAD\nTIP, 2, 10."
SCALED = "*CLOAD, AMPLITUDE=A\nTIP, 2, 10."
MOVED = "*BOUNDARY\nTIP, 2, 2, 0.01"
HISTORIES = {
    "a force, carried on": RAMP + step(SCALED) + step("*CLOAD\n9, 3, 5."),
    "a longer step": RAMP + step(SCALED, "*STATIC\n3., 3."),
    "past the table": RAMP + step(SCALED, "*STATIC\n9., 9."),
    "total time": RAMP.replace("=A", "=A, TIME=TOTAL TIME") + step(SCALED),
    "a pressure, carried on": RAMP + step("*DLOAD, AMPLITUDE=A\n2, P1, 1.") + step(PUSH),
    "a displacement, carried on": RAMP
    + step(MOVED.replace("Y", "Y, AMPLITUDE=A"))
    + step("*CLOAD\n9, 3, 5."),
    "defined in the step": step(f"*AMPLITUDE, NAME=A\n0., 3.\n{SCALED}\n*CLOAD\nTIP, 3, 5."),
    "temperature": "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20.\n" + step(PUSH),
    "velocity": "*INITIAL CONDITIONS, TYPE=VELOCITY\nTIP, 1, 20.\n" + step(PUSH),
    "fixed from the start": step(f"*BOUNDARY, FIXED\n9, 1, 3\n{PUSH}"),
    "fixed where it was held": step(MOVED) + step("*BOUNDARY, FIXED\nTIP, 2, 2\n*CLOAD\n9, 3, 5."),
}


@pytest.mark.calculix
@pytest.mark.parametrize("name", HISTORIES)
def test_each_step_ends_as_in_calculix(name, tmp_path):
    agree(tmp_path, BAR + HISTORIES[name])


def test_a_smooth_step_follows_its_quintic(tmp_path):
    smooth = "*AMPLITUDE, NAME=A, DEFINITION=SMOOTH STEP\n0., 0., 4., 1.\n"
    assert solve(tmp_path, BAR + smooth + step(SCALED))[0].forces.sum() == pytest.approx(40 * 53 / 512)


def test_a_peak_inside_a_step_is_named(tmp_path):
    with pytest.warns(fem.ModelWarning, match="'A' reaches 2 during the step, .* where it is 0"):
        solve(tmp_path, BAR + "*AMPLITUDE, NAME=A\n0., 0., .5, 2., 1., 0.\n" + step(SCALED))


def test_abaqus_adds_loads_under_different_amplitudes(tmp_path):
    (result,) = solve(tmp_path, BAR + RAMP + step(f"{SCALED}\n{PUSH}"), dialect="abaqus")
    assert result.forces.sum() == pytest.approx(60)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RAMP + step(f"{SCALED}\n{PUSH}"), "another amplitude"),
        (RAMP + RAMP + step(SCALED), "defined twice"),
        (RAMP.replace("=A", "=A, TIME=TOTAL TIME") + step(SCALED) + step(), "total time"),
        (RAMP.replace("=A", "=A, DEFINITION=PERIODIC") + step(SCALED), "PERIODIC"),
        (RAMP.replace("=A", "=A, SCALEY=2.") + step(SCALED), "SCALEY"),
        (RAMP.replace("4.", "0.5") + step(SCALED), "rising times"),
        (RAMP.replace(", 2.", "") + step(SCALED), "pairs"),
        (RAMP + step(SCALED, head="*STEP, PERTURBATION"), "must be 1 throughout"),
        (step(PUSH) + step("*BOUNDARY, FIXED\nTIP, 2"), "FIXED would hold"),
        ("*INITIAL CONDITIONS, TYPE=PLASTIC STRAIN\n" + step(), "PLASTIC STRAIN"),
    ],
)
def test_what_would_change_the_answer_is_refused(text, message, tmp_path):
    with pytest.raises(fem.ModelError, match=rf"line \d+: .*{message}"):
        solve(tmp_path, BAR + text)
