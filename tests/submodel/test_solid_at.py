"""Solids built from shells, on a cantilever strip with a rib: statics gives the moment at every toe."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fem
from benchmarks.calculix import run_calculix
from submodel.junctions.finding import find_junctions
from submodel.junctions.lines import Spot
from submodel.patches import solid
from submodel.patches.cubic import CubicSolid
from submodel.patches.solid import solid_at
from submodel.solids.gmsh_session import GmshMissing
from support.meshes import block_model
from support.plated import lines, shell_model
from support.spots import spot_near

pytestmark = pytest.mark.opengl

# Without Poisson's contraction the stress is uniform across the strip.
STEEL = fem.Material(210e9, 0.0, 7850)
T, WIDTH, LEG, HEIGHT = 0.01, 0.04, 0.006, 0.1
X, Y = lines(-0.6, 0.6, 48), lines(-WIDTH / 2, WIDTH / 2, 2)
TOE, MODULUS = T / 2 + LEG, WIDTH * T**2 / 6
DIP = 0.96  # The rib's hot-spot stress over its nominal one, in 20-node bricks of 1 mm.
ON_BASE, ON_RIB = (-TOE, 0, T / 2), (-T / 2, 0, TOE)


def strip(triangles=False, foot=0.0, **others):
    model = shell_model({"base": (X, Y, 0, T), "rib": (0, Y, lines(foot, HEIGHT, 5), T), **others}, triangles)
    blocks = [replace(block, section=replace(block.section, material=STEEL)) for block in model.blocks]
    return replace(model, blocks=blocks, supports=[fem.Support(model.nodes_at(x=X[0]))])


def built(model, *points, **options):
    junctions = find_junctions(model, leg=LEG)
    return solid_at(junctions, [spot_near(junctions, point) for point in points], **options)


@cache
def plain():
    return built(strip(), ON_BASE, ON_RIB)


def across(weld, load):
    return weld.probe.apply(fem.solve_static(weld.global_model, load).vector)[::3]


def at_edge(model, force, **where):
    return fem.EdgeLoad(model.nodes_at(**where), np.array(force) / WIDTH)


def test_the_toes_are_named_by_their_spots_and_lie_where_the_fillets_end():
    weld = plain().weld
    assert weld.toes.tolist() == ["0", "1"]
    assert weld.points == pytest.approx(np.array([ON_BASE, ON_RIB]), abs=2e-5)
    assert weld.thicknesses.tolist() == [T, T]


def test_loads_beyond_and_inside_the_solid_give_the_moments_of_statics():
    """The hot-spot stress of a plate in bending is its nominal one, within a few per cent."""
    weld, model = plain(), plain().global_model
    assert across(weld, at_edge(model, (0, 0, -10), x=0.6))[0] == pytest.approx(
        10 * (0.6 + TOE) / MODULUS, rel=0.03
    )
    assert across(weld, at_edge(model, (0, 0, -10), x=0.2))[0] == pytest.approx(
        10 * (0.2 + TOE) / MODULUS, rel=0.03
    )
    pressure = 1e3 * WIDTH * (0.6 + TOE) ** 2 / 2
    assert across(weld, fem.Pressure(1e3, blocks="base"))[0] == pytest.approx(pressure / MODULUS, rel=0.03)
    moments = 100 * np.array([HEIGHT, DIP * (HEIGHT - TOE)])
    assert across(weld, at_edge(model, (100, 0, 0), z=HEIGHT)) == pytest.approx(
        moments / MODULUS + [100 / WIDTH / T, 0], rel=0.03
    )


def test_a_rigid_motion_gives_no_stress():
    xyz, turn = plain().global_model.nodes, np.array([0.01, -0.02, 0.03])
    vector = np.hstack([0.1 + np.cross(turn, xyz), np.tile(turn, (len(xyz), 1))]).ravel()
    assert plain().probe.apply(vector) == pytest.approx(0, abs=1e3)


def test_the_probe_and_the_solved_field_agree_and_the_cut_passes():
    weld = plain()
    state = fem.solve_static(weld.global_model, fem.Gravity((3, 2, -9)))
    weld.release()
    result = weld.solve(state)
    assert result.values == pytest.approx(
        weld.probe.apply(state.vector), abs=1e-6 * abs(result.hot_spot.stress)
    )
    assert result.check.passed
    assert result.check.figures()["estimated_error"] is None
    assert result.check.stiffness_ratio == pytest.approx(1, abs=0.02)


def test_the_force_of_a_tied_plate_goes_through_its_weld():
    model = strip(foot=T / 2)
    model = replace(model, links=[fem.RigidLink(model.nodes_at(x=0, z=0), model.nodes_at(z=T / 2))])
    found = across(built(model, ON_RIB), at_edge(model, (100, 0, 0), z=HEIGHT))
    assert found == pytest.approx(100 * DIP * (HEIGHT - TOE) / MODULUS, rel=0.03)


def test_a_prop_on_a_link_inside_the_solid_takes_its_share():
    """A propped cantilever under a load on its overhang: past the prop, the moment is that of statics."""
    model = strip(triangles=True)
    count = len(model.nodes)
    model = replace(
        model,
        nodes=np.vstack([model.nodes, (0.1, 0, -0.05)]),
        links=[fem.RigidLink(count, model.nodes_at(x=0.1))],
        supports=[*model.supports, fem.Support(count, "z")],
    )
    # The moment falls straight from the prop's to minus half of that at the clamp.
    moment = 10 * 0.5 * (1 - 1.5 * (0.1 + TOE) / 0.7)
    found = across(built(model, ON_BASE), at_edge(model, (0, 0, -10), x=0.6))
    assert found == pytest.approx(moment / MODULUS, rel=0.03)


def test_a_turned_model_gives_the_same_stress():
    turn, model = Rotation.from_rotvec([0.4, -0.7, 1.1]), strip()
    state = fem.solve_static(model, at_edge(model, (0, 0, -10), x=0.6))
    turned = built(replace(model, nodes=turn.apply(model.nodes) + 30), turn.apply(ON_BASE) + 30)
    found = turned.probe.apply(turn.apply(state.vector.reshape(-1, 3)).ravel())[0]
    assert found == pytest.approx(plain().probe.apply(state.vector)[0], rel=0.02)


def test_a_spot_under_another_weld_slides_clear_and_an_unreadable_neighbour_is_left_out():
    wide = lines(-0.05, 0.05, 4)
    plates = {"base": (X[20:29], wide, 0, T), "rib": (0, wide, lines(0, 0.05, 2), T)}
    model = shell_model(plates | {"gusset": (X[22:25], 0, lines(0, 0.2, 8), T)})
    junctions = find_junctions(replace(model, supports=[fem.Support(model.nodes_at(x=X[20]))]), leg=LEG)
    spot = next(
        Spot(k, a, np.array(ON_BASE), np.array([-1.0, 0, 0]), np.array([0, 0, 1.0]), T)
        for k, line in enumerate(junctions.lines)
        for a, arm in enumerate(line.arms)
        if line.sets == "rib on base" and arm.away[0, 0] < -0.9
    )
    in_the_air = replace(spot, point=np.array([0.02, 0, 0.04]))
    weld = solid_at(junctions, [spot, in_the_air]).weld
    assert weld.toes.tolist() == ["0"]
    assert TOE < abs(weld.points[0, 1]) < TOE + 0.6 * T
    with pytest.raises(
        fem.ModelError, match=r"no solid can be built at \(0.02, 0, 0.04\): its toe has no bare plate"
    ):
        solid_at(junctions, [in_the_air])


def test_an_edge_gusset_is_read_on_the_plates_edge():
    """IIW's classes for it, 100 for the hot spot and 50 nominal, imply a concentration of about 2."""
    model = shell_model(
        {"base": (X[16:33], lines(-0.05, 0.05, 4), 0, T), "gusset": (X[22:27], [0.05, 0.075, 0.1], 0, T)}
    )
    model = replace(model, supports=[fem.Support(model.nodes_at(x=X[16]))])
    spot = Spot(0, 0, np.array([0.05, 0.05, 0]), np.array([1.0, 0, 0]), np.array([0, 1.0, 0]), T, True, True)
    weld = solid_at(find_junctions(model), [spot])
    assert weld.detail.toes[0].kind == "b"
    assert 1.4 < across(weld, fem.EdgeLoad(model.nodes_at(x=X[32]), (1e6 * T, 0, 0)))[0] / 1e6 < 2.2


def test_cubic_terms_let_long_elements_bend_as_a_beam_does():
    model = block_model("tet10", (2, 1, 1), (0.4, 0.05, 0.01), fem.SolidSection(STEEL))
    tip, found = model.nodes_at(x=0.4), []
    for longest in (np.inf, 0.02):
        cubic = CubicSolid(model, longest, model.nodes_at(x=0))
        upper = cubic.stiffness().toarray()
        free = np.setdiff1d(np.arange(len(upper)), 3 * model.nodes_at(x=0)[:, None] + np.arange(3))
        forces = np.zeros(len(upper))
        forces[3 * tip + 2] = 1 / len(tip)
        found.append(
            forces[free] @ np.linalg.solve((upper + np.triu(upper, 1).T)[np.ix_(free, free)], forces[free])
        )
    exact = 0.4**3 / (3 * STEEL.young * 0.05 * 0.01**3 / 12)
    assert found[0] < 0.96 * exact
    assert found[1] == pytest.approx(exact, rel=0.005)


def test_without_gmsh_the_reason_is_given_at_once(monkeypatch):
    calls = []

    def missing(job):
        calls.append(job)
        raise GmshMissing("building a solid needs gmsh")

    monkeypatch.setattr(solid, "mesh_apart", missing)
    with pytest.raises(fem.ModelError, match=r"no solid can be built at .*needs gmsh"):
        built(strip(), ON_BASE)
    assert len(calls) == 1


@pytest.mark.parametrize("method", ["notch", "through-thickness"])
def test_only_extrapolation_reads_it(method):
    with pytest.raises(fem.ModelError, match=f"not by '{method}'"):
        built(strip(), ON_BASE, extrapolation=method)


@pytest.mark.calculix
def test_calculix_solves_the_written_solid_to_nearly_the_same_field(tmp_path):
    weld = plain()
    state = fem.solve_static(weld.global_model, fem.Gravity())
    numbers = weld.write_deck(tmp_path / "solid.inp", state)
    ours = weld.solve(state).vector.reshape(-1, 6)[:, :3]
    theirs = run_calculix(tmp_path / "solid.inp").displacements(numbers)
    assert theirs == pytest.approx(ours, abs=2e-3 * np.abs(ours).max())
