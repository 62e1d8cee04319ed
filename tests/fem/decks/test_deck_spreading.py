"""What a deck spreads over a surface or a set: distributing couplings and nonstructural mass."""

import numpy as np
import pytest

import fem
from benchmarks.calculix import run_calculix
from support.decks import CLAMP, SOLID, STEEL, agree, gap, mesh, part, read, solve, step, strip
from support.tied_decks import section

COUPLING = (
    "*NODE\n9001, 450., 20., 30.\n*COUPLING, CONSTRAINT NAME=C, REF NODE=9001, SURFACE=TIP\n*DISTRIBUTING\n"
)
LOADS = "*CLOAD\n9001, 1, 5000.\n9001, 2, 300.\n9001, 3, 100.\n9001, 4, 1e4\n9001, 5, 2e4\n9001, 6, 3e4"


def bar(type_name):
    counts = (20, 4) if type_name == "S4" else (4, 2, 2)
    ends = {"ROOT": lambda x, y, z: x == 0, "TIP": lambda x, y, z: x == 400}
    text = (
        part("A", type_name, counts, (400, 100, 40)[: len(counts)], **ends) + STEEL + section("A", type_name)
    )
    return text + f"*BOUNDARY\nROOT, 1, {6 if type_name == 'S4' else 3}\n"


@pytest.mark.calculix
@pytest.mark.parametrize("type_name", ["C3D8I", "C3D20", "C3D10"])
def test_a_distributing_coupling_loads_a_face_as_in_calculix(type_name, tmp_path):
    agree(tmp_path, bar(type_name) + COUPLING + "1, 6\n" + step(LOADS), 1e-5)


@pytest.mark.parametrize("type_name", ["S4", "C3D20"])
def test_a_distributing_coupling_passes_on_the_whole_force_and_moment(type_name, tmp_path):
    (result,) = solve(tmp_path, bar(type_name) + COUPLING + step(LOADS))
    force, reactions = np.array([5000, 300, 100]), result.reactions
    moment = (np.cross(result.model.nodes, reactions[:, :3]) + reactions[:, 3:]).sum(axis=0)
    assert reactions[:, :3].sum(axis=0) == pytest.approx(-force)
    assert moment == pytest.approx(-np.cross((450, 20, 30), force) - (1e4, 2e4, 3e4))


def test_a_coupled_edge_takes_a_uniform_line_load_and_moment(tmp_path):
    text = bar("S4").replace("210000., 0.3", "210000., 0.") + COUPLING.replace(
        "450., 20., 30.", "400., 50., 0."
    )
    (result,) = solve(tmp_path, text + step("*CLOAD\n9001, 1, 5000.\n9001, 5, 1e4"))
    assert result.stresses("top")[:-1, 0] == pytest.approx(5000 / 1000 + 6 * 1e4 / (100 * 10**2))


def test_a_held_coupling_holds_the_mean_of_its_face(tmp_path):
    text = bar("C3D20").replace("210000., 0.3", "210000., 0.") + COUPLING.replace("20., 30.", "50., 20.")
    (result,) = solve(tmp_path, text + step("*BOUNDARY\n9001, 1, 1, 0.4"))
    assert result.reactions[-1, 0] == pytest.approx(210000 * 4000 * 0.4 / 400)


def test_a_coupled_line_of_a_solid_is_refused(tmp_path):
    text = bar("C3D8") + "*SURFACE, NAME=L, TYPE=NODE\n43\n44\n45\n" + COUPLING.replace("=TIP", "=L")
    with pytest.raises(fem.ModelError, match=r"line \d+: .* on one line"):
        read(tmp_path, text)


WEIGHT = "*DLOAD\nALL, GRAV, 9810., 0., 0.6, -0.8"
BLOCK = mesh("C3D20", (4, 1, 1)) + STEEL + SOLID + CLAMP


def added(units, amount, elements="ALL"):
    return f"*NONSTRUCTURAL MASS, ELSET={elements}, UNITS={units}\n{amount}\n"


@pytest.mark.calculix
@pytest.mark.parametrize(
    ("text", "mass", "tolerance"),
    [
        (BLOCK, added("MASS PER VOLUME", 2e-9), 1e-4),
        (BLOCK, added("TOTAL MASS", 2e-9 * 400 * 60 * 100), 1e-4),
        (strip("S4"), added("MASS PER AREA", 2e-9 * 10), 0.01),
        (strip("B31"), added("MASS PER LENGTH", 1e-9 * 800) * 2, 0.01),
    ],
    ids=["volume", "total", "area", "length"],
)
def test_added_mass_acts_as_a_higher_density_does_in_calculix(text, mass, tolerance, tmp_path):
    """CalculiX has no such keyword."""
    steps = (step(WEIGHT) + step(procedure="*FREQUENCY\n2")).replace("FILE", "FILE, OUTPUT=2D")
    weight, modes = solve(tmp_path, text + mass + steps, dialect="calculix")
    (tmp_path / "peer.inp").write_text(text.replace("7.85e-9", "9.85e-9") + steps)
    peer = run_calculix(tmp_path / "peer.inp")
    assert gap(weight.displacements, peer.displacements(weight.model.node_ids)) < tolerance
    assert modes.frequencies_hz == pytest.approx(peer.frequencies_hz[0], rel=tolerance)


def test_mass_on_part_of_a_plate_lies_there_and_leaves_it_one_plate(tmp_path):
    text = strip("S4") + "*ELSET, ELSET=END, GENERATE\n41, 80\n" + added("MASS PER AREA", 1e-7, "END")
    (result,) = solve(tmp_path, text + step("*DLOAD\nEND, GRAV, 1000., 0., 0., -1."))
    load = 1000 * (1e-7 + 7.85e-8) * 250 * 100
    assert result.reactions.sum(axis=0)[[2, 4]] == pytest.approx([load, -375 * load])
    stress = result.stress_at((250, 50, 0), face="top")[0]
    assert stress == pytest.approx(6 * 125 * load / (100 * 10**2), rel=0.03)


@pytest.mark.parametrize(("distribution", "share"), [("MASS", 0.8), ("VOLUME", 0.5)])
def test_a_total_mass_is_shared_by_mass_or_by_volume(distribution, share, tmp_path):
    heavy = STEEL.replace("STEEL", "LEAD").replace("7.85e-9", "31.4e-9")
    end = "*ELSET, ELSET=END\n3, 4\n*SOLID SECTION, ELSET=END, MATERIAL=LEAD\n"
    mass = added(f"TOTAL MASS, DISTRIBUTION={distribution} PROPORTIONAL", 0.01)
    (result,) = solve(tmp_path, BLOCK + heavy + end + mass + step("*DLOAD\nEND, GRAV, 1., 0., 0., 1."))
    assert result.forces.sum() == pytest.approx(31.4e-9 * 200 * 6000 + 0.01 * share)


def test_a_tapered_plate_keeps_its_added_mass(tmp_path):
    taper = "*NODAL THICKNESS\n" + "".join(f"{node}, {10 + node / 100}\n" for node in range(1, 106))
    text = strip("S4").replace("STEEL\n10.", "STEEL, NODAL THICKNESS\n10.") + taper
    lift = step("*DLOAD\nALL, GRAV, 1., 0., 0., 1.")
    bare, laden = (solve(tmp_path, text + mass + lift)[0] for mass in ("", added("MASS PER AREA", 1e-7)))
    assert laden.forces.sum() - bare.forces.sum() == pytest.approx(1e-7 * 500 * 100)
    assert len(laden.model.blocks) < 20


@pytest.mark.parametrize(
    ("mass", "message"),
    [
        (added("MASS PER AREA", 1.0), "does not apply to element 1"),
        (added("MASS PER VOLUME", -1.0), "negative mass"),
        (added("WEIGHT", 1.0), "UNITS=WEIGHT"),
        ("*NONSTRUCTURAL MASS, ELSET=ALL\n1.\n", "needs UNITS"),
    ],
)
def test_a_faulty_added_mass_is_refused(mass, message, tmp_path):
    with pytest.raises(fem.ModelError, match=rf"line \d+: .*{message}"):
        read(tmp_path, BLOCK + mass)
