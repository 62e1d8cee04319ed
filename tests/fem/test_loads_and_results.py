import pickle
from dataclasses import replace

import numpy as np
import pytest

import fem
from fem.elements import ELEMENTS
from fem.factorisation import SOLVERS, solver_name
from fem.vtu import load_meshio
from support.meshes import STEEL, block_model

SOLIDS = [kind for kind, element in ELEMENTS.items() if element.family == "solid"]
PLAIN = replace(STEEL, poisson=0)


def clamped(model):
    return replace(model, supports=[fem.Support(model.nodes_at(x=0))])


def strip(thickness=0.02, offset=0.0, counts=(20, 2)):
    """A plate 2 long and 0.5 wide, clamped at x = 0."""
    return clamped(block_model("shell4", counts, (2, 0.5), fem.ShellSection(PLAIN, thickness, offset)))


def end_load(model, force=(0, 0, 0), moment=(0, 0, 0)):
    return fem.solve_static(model, fem.EdgeLoad(model.nodes_at(x=2), force, moment))


@pytest.mark.parametrize("kind", SOLIDS)
def test_pressure_on_every_face_is_hydrostatic(kind):
    model = block_model(kind, (2, 2, 2), (1, 2, 3), fem.SolidSection(STEEL))
    model = replace(model, supports=[fem.Support(model.nodes_at(**{axis: 0}), axis) for axis in "xyz"])
    loads = [
        fem.Pressure(5.0, nodes=model.nodes_at(**{axis: end}))
        for axis, end in zip("xyz", (1, 2, 3), strict=True)
    ]
    result = fem.solve_static(model, loads)
    assert result.stresses() == pytest.approx(np.tile([-5, -5, -5, 0, 0, 0], (len(model.nodes), 1)), abs=1e-8)
    assert result.reactions.sum(axis=0)[:3] == pytest.approx([30, 15, 10])


def test_a_face_is_chosen_by_its_number_and_an_inner_one_is_refused():
    model = block_model("brick20", (2, 1, 1), (2, 1, 3), fem.SolidSection(STEEL))
    assert fem.Pressure(2.0, elements=[1], face=3).vector(model).reshape(-1, 6).sum(axis=0) == pytest.approx(
        [-6, 0, 0, 0, 0, 0]
    )
    with pytest.raises(fem.ModelError, match="inside the solid"):
        fem.Pressure(2.0, nodes=model.nodes_at(x=1)).vector(model)


def test_a_load_that_reaches_nothing_is_refused():
    with pytest.raises(fem.ModelError, match="Pressure reaches no element"):
        fem.solve_static(strip(), fem.Pressure(1.0, nodes=[0, 1]))


def test_reactions_balance_loads_in_a_shells_own_plane():
    """No drilling spring to the ground takes a share, and the web bends like a beam."""
    result = end_load(strip(), force=(0, 2, 0))
    arms = np.cross(result.model.nodes, result.reactions[:, :3]) + result.reactions[:, 3:]
    assert result.reactions.sum(axis=0)[1] == pytest.approx(-1)
    assert arms.sum(axis=0)[2] == pytest.approx(-2)
    assert result.stress_at((1, 0, 0))[0] == pytest.approx(6 / (0.02 * 0.25), rel=0.005)


def test_a_shell_has_stresses_on_each_face_and_at_any_depth():
    result = end_load(strip(), force=(1e3, 0, 0), moment=(0, 10, 0))
    membrane, bending = 1e3 / 0.02, 60 / 0.02**2
    for face, level in (("top", 1), ("mid", 0), ("bottom", -1)):
        assert result.stresses(face)[:, 0] == pytest.approx(membrane + level * bending)
    assert result.stress_at((0.73, 0.31, 0.005))[0] == pytest.approx(membrane + bending / 2)


def test_a_pull_at_the_bottom_face_of_an_offset_shell_bends_it():
    result = end_load(strip(offset=0.01), force=(1e3, 0, 0))
    assert result.stress_at([(1, 0.2, 0), (1, 0.2, 0.02)])[:, 0] == pytest.approx([4e3 / 0.02, -2e3 / 0.02])


def test_a_tapered_plate_stretches_by_the_logarithm():
    flat = strip()
    tapered = strip(thickness=0.04 - 0.01 * flat.nodes[flat.blocks[0].cells, 0])
    assert end_load(tapered, force=(1, 0, 0)).displacement_at((2, 0.25, 0))[0] == pytest.approx(
        np.log(2) / (0.01 * STEEL.young), rel=1e-3
    )


@pytest.mark.parametrize("change", ["thickness", "material"])
def test_stresses_are_not_averaged_across_a_change_of_plate(change):
    model = strip()
    cells = model.blocks[0].cells
    other = (
        fem.ShellSection(PLAIN, 0.04)
        if change == "thickness"
        else fem.ShellSection(replace(PLAIN, young=70e9), 0.02)
    )
    near = (
        model.nodes[cells, 0].mean(axis=1) < 1
        if change == "thickness"
        else model.nodes[cells, 1].mean(axis=1) < 0.25
    )
    model = replace(
        model,
        blocks=[
            replace(model.blocks[0], cells=cells[near], name="a"),
            fem.Block("shell4", cells[~near], other, "b"),
        ],
    )
    far = model.nodes_at(x=2)
    result = fem.solve_static(
        replace(model, supports=[*model.supports, fem.Support(far)]),
        fem.PrescribedDisplacement(far, "x", 1e-3),
    )
    expected = (140e6, 70e6) if change == "thickness" else (105e6, 35e6)
    for field, stress, name in zip(result.element_stresses(), expected, "ab", strict=True):
        assert field[..., 0] == pytest.approx(stress)
        assert result.stress_at((1, 0.25, 0), blocks=name)[0] == pytest.approx(stress)
    assert result.stresses()[model.nodes_at(1, 0.25), 0] == pytest.approx(expected[0])
    with pytest.raises(fem.ModelError, match=r"stress at \(1, 0.25, 0\) is ambiguous"):
        result.stress_at((1, 0.25, 0))


def test_stresses_are_not_averaged_round_a_fold():
    model = strip()
    nodes = model.nodes.copy()
    nodes[model.nodes_at(y=0.5), 1:] = (0.25, 0.25)
    sheared = np.zeros((len(nodes), 6))
    sheared[:, 0] = 1e-3 * (nodes[:, 1] + nodes[:, 2])
    (field,) = fem.StaticResult(
        fem.System(replace(model, nodes=nodes)), sheared.ravel(), 0 * sheared.ravel()
    ).element_stresses()
    assert np.sort(field[..., [3, 5]], axis=-1).reshape(-1, 2) == pytest.approx(
        np.tile([0, 105e6], (160, 1)), abs=1
    )


@pytest.mark.parametrize("x", [0, 0.5, 1.3])
def test_section_forces_balance_the_weight_and_the_load_beyond_the_cut(x):
    weight = 7850 * 9.81 * 0.02 * 0.5 * (2 - x)
    result = fem.solve_static(strip(), [fem.Gravity((0, 0, -9.81)), fem.PointLoad((2, 0.5, 0), (7, 0, 0))])
    expected = [7, 0, -weight, 0, weight * (2 - x) / 2, -7 * 0.25]
    assert result.section_forces((x, 0.25, 0), "x") == pytest.approx(expected, abs=1e-5)


def test_a_section_force_probe_cuts_through_elements_too():
    result = end_load(strip(), force=(0, 0, 2))
    probe = fem.section_force_probe(result.model, (0.77, 0.25, 0), (1, 0.2, 0))
    assert result.response(probe) == pytest.approx([0, 0, 1, 0, -1.23, 0], abs=1e-7)


def test_a_cut_through_a_rigid_link_is_refused():
    model = strip()
    with pytest.raises(fem.ModelError, match="crosses a link"):
        fem.section_force_probe(replace(model, links=[fem.RigidLink(5, 60)]), (1, 0, 0), "x")


def test_gravity_pulls_a_directional_mass_only_in_its_direction():
    model = replace(strip(), masses=[fem.PointMass(62, 100, "z")])
    totals = fem.Gravity((1, 0, 1)).vector(model).reshape(-1, 6).sum(axis=0)
    assert totals[[0, 2]] == pytest.approx([157, 257])


def test_many_load_cases_share_one_factorisation(monkeypatch):
    kind, made = SOLVERS[solver_name()], []
    monkeypatch.setitem(SOLVERS, solver_name(), lambda *given: made.append(1) or kind(*given))
    results = fem.solve_load_cases(
        strip(), {"light": fem.Pressure(1.0), "heavy": [fem.Pressure(1.0), fem.Pressure(2.0)]}
    )
    assert len(made) == 1
    sag = -(2**4) / (8 * STEEL.young * 0.02**3 / 12)
    assert [result.displacement_at((2, 0.25, 0))[2] for result in results.values()] == pytest.approx(
        [sag, 3 * sag], rel=1e-3
    )


def test_a_system_is_sent_to_another_process_without_its_factors():
    result = end_load(strip(), force=(0, 0, 1))
    assert pickle.loads(pickle.dumps(result.system)).solve(result.forces) == pytest.approx(
        result.vector, abs=1e-12
    )


@pytest.mark.parametrize("kind", SOLIDS)
def test_points_are_found_in_curved_solids(kind):
    model = block_model(kind, (3, 3, 2), (1, 1, 0.5), fem.SolidSection(STEEL))
    x, y, z = model.nodes.T
    model = replace(model, nodes=np.column_stack([(1 + x) * np.cos(y), (1 + x) * np.sin(y), z]))
    radius, angle, height = np.random.default_rng(0).uniform((1.05, 0, 0), (1.95, 1, 0.5), (200, 3)).T
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])
    positions = np.pad(model.nodes, ((0, 0), (0, 3))).ravel()
    assert fem.displacement_probe(model, points).apply(positions) == pytest.approx(points.ravel(), abs=1e-9)


def test_a_point_off_the_model_is_refused_with_its_distance():
    with pytest.raises(
        fem.ModelError, match=r"point \(2.3, 0.1, 0\) lies outside the model, 0.3 from element 38"
    ):
        fem.displacement_probe(strip(), (2.3, 0.1, 0))


def test_probes_stack_and_combine_with_their_load_terms():
    first, second = fem.Probe(np.eye(1, 6)), fem.Probe(np.eye(1, 6, 1), np.eye(1, 6, 2))
    both = fem.Probe.stack([first, second])
    assert both.combine([[1, 10]]).apply(np.arange(1.0, 7), 100 * np.ones(6)) == pytest.approx([1021])
    assert both[1].apply(np.arange(1.0, 7)) == pytest.approx([2])


@pytest.mark.parametrize("kind", ["brick20", "wedge15", "wedge6", "tet10"])
def test_a_vtu_file_holds_the_mesh_and_its_fields(kind, tmp_path):
    model = block_model(kind, (1, 1, 1), 1, fem.SolidSection(STEEL))
    fem.write_vtu(tmp_path / "a.vtu", model, {"twice": 2 * model.nodes})
    mesh = load_meshio().read(tmp_path / "a.vtu")
    order = [0, 2, 1, 3, 5, 4] if kind == "wedge6" else slice(None)  # meshio mirrors these as it reads them.
    assert np.array_equal(mesh.cells[0].data[:, order], model.blocks[0].cells)
    assert np.array_equal(mesh.point_data["twice"], 2 * model.nodes)


@pytest.mark.opengl
@pytest.mark.parametrize("kind", SOLIDS)
def test_vtk_finds_the_volume_of_what_we_write(kind, tmp_path):
    import pyvista

    fem.write_vtu(tmp_path / "a.vtu", block_model(kind, (2, 1, 1), (1, 2, 3), fem.SolidSection(STEEL)))
    assert pyvista.read(tmp_path / "a.vtu").compute_cell_sizes()["Volume"].sum() == pytest.approx(6)
