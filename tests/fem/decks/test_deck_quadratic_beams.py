"""Three-node beams, which become two of ours each."""

import numpy as np
import pytest

import fem
from support.decks import STEEL, agree, read, solve, step

EI, GA = 210000 * 20 * 40**3 / 12, 210000 / 2.6 * 800 * 5 / 6


def beams(type_name="B32", count=4, place=lambda s: (1000 * s, 0, 0), third=""):
    points = (place(node / (2 * count)) for node in range(2 * count + 1))
    text = "*NODE, NSET=NALL\n" + "".join(
        f"{n}, {x:.9g}, {y:.9g}, {z:.9g}\n" for n, (x, y, z) in enumerate(points, 1)
    )
    text += "*NODE\n99, 0., 50., 0.\n" * bool(third) + f"*ELEMENT, TYPE={type_name}, ELSET=ALL\n"
    text += "".join(f"{e}, {2 * e - 1}, {2 * e}, {2 * e + 1}{third}\n" for e in range(1, count + 1))
    section = "*BEAM SECTION, ELSET=ALL, MATERIAL=STEEL, SECTION=RECT\n20., 40.\n0., 0., 1.\n"
    return text + STEEL + section + "*BOUNDARY\n1, 1, 6\n"


@pytest.mark.parametrize(("third", "direction"), [("", 2), (", 99", 3)])
def test_a_cantilever_is_timoshenkos(third, direction, tmp_path):
    (result,) = solve(tmp_path, beams(third=third) + step(f"*CLOAD\n9, {direction}, 100."))
    assert result.displacements[8, direction - 1] == pytest.approx(
        100 * (1e9 / (3 * EI) + 1000 / GA), rel=1e-4
    )


def test_sets_loads_and_added_mass_reach_both_halves(tmp_path):
    more = "*ELSET, ELSET=END\n3, 4\n*NONSTRUCTURAL MASS, ELSET=END, UNITS=TOTAL MASS\n0.01\n"
    line, weight = solve(
        tmp_path,
        beams() + more + step("*DLOAD\n2, PY, 2.") + step("*DLOAD, OP=NEW\nEND, GRAV, 1e3, 0., 1., 0."),
    )
    assert line.reactions[0, [1, 5]] == pytest.approx([-500, -500 * 375])
    assert weight.reactions[0, [1, 5]] == pytest.approx(-(10 + 7.85e-6 * 800 * 500) * np.array([1, 750]))
    assert len(line.model.element_sets["END"]) == 4
    assert line.stress_at((125, 20, 0), tolerance=21)[0] == pytest.approx(-500 * 250 * 20 * 210000 / EI)


@pytest.mark.calculix
@pytest.mark.parametrize("type_name", ["B32", "B32R"])
def test_a_bent_arch_agrees_with_calculix(type_name, tmp_path):
    arch = beams(type_name, 16, lambda s: (1000 * np.sin(s), 1000 * np.cos(s), 0))
    loads = "*CLOAD\n33, 2, 10.\n*DLOAD\nALL, GRAV, 9810., 1., 0., 0."
    agree(tmp_path, arch + step(loads), 0.02)


def test_a_model_of_them_can_be_written_and_read_again(tmp_path):
    deck = read(tmp_path, beams() + step("*CLOAD\n9, 2, 100."))
    fem.write_deck(tmp_path / "again.inp", deck.model, deck.steps[0].loads)
    (again,) = fem.read_deck(tmp_path / "again.inp").solve()
    assert again.displacements[:9] == pytest.approx(deck.solve()[0].displacements)


def test_a_release_is_refused(tmp_path):
    with pytest.raises(fem.ModelError, match=r"line \d+: \*RELEASE is not supported on quadratic"):
        read(tmp_path, beams() + "*RELEASE\n1, S1, ALLM\n")
