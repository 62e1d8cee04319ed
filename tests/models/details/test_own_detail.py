import json
import re
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.detail_examples import EXAMPLES, MM
from fem import ModelError, ModelWarning
from models.details import Specimen, read_detail
from models.details.step_file import edge_ends
from models.details.toe_lines import chains
from spanlife.analyses.pipeline import run
from submodel.solids.gmsh_session import gmsh_model
from support.step_files import draw_prism, draw_stiffener

STIFFENER = replace(EXAMPLES["transverse-stiffener"], plate_width=12 * MM, plate_length=0.08)
TOE = MM * np.array([(13, -6, 8), (13, 6, 8)])


def write_deck(path, model, sets):
    """An Abaqus mesh in millimetres. Its bricks and wedges have VTK's node order."""
    lines = [
        "*NODE",
        *(f"{index + 1}, {x:.9f}, {y:.9f}, {z:.9f}" for index, (x, y, z) in enumerate(model.nodes / MM)),
    ]
    for block, start in zip(model.blocks, model.element_starts, strict=False):
        lines.append(f"*ELEMENT, TYPE=C3D{block.cells.shape[1]}")
        for number, cell in enumerate(block.cells + 1, start + 1):
            lines += [", ".join(map(str, [number, *cell[:10]])) + ",", ", ".join(map(str, cell[10:]))]
    for name, nodes in sets.items():
        lines += [f"*NSET, NSET={name}", *(str(node + 1) for node in nodes)]
    path.write_text("\n".join(lines) + "\n")
    return path


def name_edges(path, name, x, z):
    """Name the edges whose ends both have these coordinates, as a CAD program would."""
    unnamed, text = "EDGE_CURVE(''", path.read_text()
    for found in reversed(list(re.finditer(re.escape(unnamed), text))):
        named = f"{text[: found.start()]}EDGE_CURVE('{name}'{text[found.end() :]}"
        if np.allclose(np.array(edge_ends(named)[name])[..., [0, 2]], (x, z)):
            text = named
    path.write_text(text)


@pytest.fixture(scope="module")
def deck(tmp_path_factory):
    model = STIFFENER.mesh().model
    toes = np.union1d(model.nodes_at(x=0.013, z=0.008), model.nodes_at(x=-0.013, z=0.008))
    sets = {"TOES": toes, "TOP": model.nodes_at(z=0.088)}
    return write_deck(tmp_path_factory.mktemp("own") / "stiffener.inp", model, sets)


@pytest.fixture(scope="module")
def step(tmp_path_factory):
    """Half of the CalculiX attachment as three solids, with the toe's edges on the upper face named."""
    path = tmp_path_factory.mktemp("own") / "attachment.step"
    with gmsh_model("drawing", {}) as gmsh:
        occ = gmsh.model.occ

        def outline(x, y, z):
            corners = [occ.addPoint(*corner, z) for corner in ((0, -y), (x, -y), (x, y), (0, y))]
            return occ.addCurveLoop([occ.addLine(corners[k - 1], corners[k]) for k in range(4)])

        occ.addBox(0, -50, -6, 283, 100, 12)
        occ.addBox(0, -6, -56, 75, 12, 112)
        for side in (1, -1):
            occ.addThruSections([outline(83, 14, 6 * side), outline(75, 6, 14 * side)], makeRuled=True)
        occ.synchronize()
        gmsh.write(str(path))
    name_edges(path, "end toe", x=83, z=6)
    return path


@pytest.mark.parametrize("toes", [TOE, "TOES"], ids=["points", "named"])
def test_a_mesh_file_gives_the_stress_of_the_detail_written_to_it(deck, toes):
    detail = read_detail(deck, toes, unit="mm")
    assert [toe.thickness for toe in detail.toes] == pytest.approx([0.016] * len(detail.toes))
    found, expected = (Specimen.of(own).solve(membrane=1e8).hot_spot for own in (detail, STIFFENER.mesh()))
    assert found.stress == pytest.approx(expected.stress, rel=1e-3)


def test_a_set_that_holds_two_toes_gives_two(deck):
    toes = read_detail(deck, "TOES", unit="mm").toes
    assert [(toe.name, round(toe.away[0, 0])) for toe in toes] == [("TOES 1", -1), ("TOES 2", 1)]


def test_shuffled_points_of_an_arc_come_back_in_order():
    angles = np.linspace(0, 2, 30) ** 2
    arc = 0.05 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    (line,) = chains(np.random.default_rng(1).permutation(arc), "arc")
    assert np.array_equal(line, arc) or np.array_equal(line, arc[::-1])


@pytest.mark.parametrize(
    ("toes", "options", "message"),
    [
        (TOE, {}, "needs its unit"),
        (TOE, {"unit": "m"}, "measures 18. m from corner to corner; check its unit"),
        (
            TOE + np.array([0, 0, 0.002]),
            {"unit": "mm"},
            r"off the solid's surface at \(0.013, -0.006, 0.01\)",
        ),
        ("TOE", {"unit": "mm"}, "no node set 'TOE'; try TOES"),
        ("TOP", {"unit": "mm"}, "'TOP' is no simple curve"),
        ((), {"unit": "mm"}, "name a weld toe"),
        (TOE, {"unit": "mm", "refinement": 0}, "refinement is 0"),
        (TOE, {"unit": "mm", "thickness": 16}, "thickness is 16 m"),
    ],
)
def test_a_mesh_with_a_wrong_toe_or_unit_is_refused(deck, toes, options, message):
    with pytest.raises(ModelError, match=f"stiffener.inp: .*{message}"):
        read_detail(deck, toes, **options)


def test_a_thickness_that_is_not_the_solids_gets_a_warning(deck):
    with pytest.warns(ModelWarning, match="is 16 mm thick, but its stress is read as on a plate of 12 mm"):
        read_detail(deck, TOE, unit="mm", thickness=12 * MM)


def test_a_case_file_takes_the_users_mesh(deck, tmp_path):
    (tmp_path / "case.toml").write_text(f"""analysis = "detail"
        [detail]
        kind = "file"
        file = '{deck}'
        unit = "mm"
        toe = [{{ name = "front", points_mm = [[13, -6, 8], [13, 6, 8]] }}]
        [load]
        bending_range_mpa = 100
        [assessment]
        curve = "ec3:100"
        """)
    run(tmp_path / "case.toml", tmp_path / "out")
    found = json.loads((tmp_path / "out" / "results.json").read_text())
    expected = STIFFENER.specimen().solve(bending=1e8).hot_spot.stress / 1e6
    assert (found["place"], found["hot_spot_range_mpa"]) == ("front", pytest.approx(expected, rel=0.005))


@pytest.mark.opengl
def test_a_step_file_with_a_named_toe_matches_calculix(step):
    specimen = Specimen.of(read_detail(step, "end toe", thickness=12 * MM))
    for method, expected in (("linear", 131.3e6), ("quadratic", 133.1e6)):
        assert specimen.solve(membrane=1e8, method=method).hot_spot.stress == pytest.approx(
            expected, rel=0.02
        )


@pytest.mark.opengl
@pytest.mark.parametrize(("scale", "prefix"), [(1, ".MILLI."), (1e-3, "$")], ids=["mm", "m"])
def test_a_step_file_in_any_unit_and_encoding_gives_the_stress_of_the_built_in_detail(
    tmp_path, scale, prefix
):
    path = draw_stiffener(tmp_path / "stiffener.step", scale, prefix)
    path.write_text(path.read_text(), encoding="utf-8-sig" if scale == 1 else "utf-16")
    found, expected = (
        specimen.solve(membrane=60e6, bending=40e6).hot_spot.stress
        for specimen in (Specimen.of(read_detail(path, TOE, thickness=16 * MM)), STIFFENER.specimen())
    )
    assert found == pytest.approx(expected, rel=0.02)


@pytest.mark.opengl
@pytest.mark.parametrize(("scale", "prefix", "fault"), [(1, "$", "large"), (1e-3, ".MILLI.", "small")])
def test_a_step_file_that_states_the_wrong_unit_is_refused(tmp_path, scale, prefix, fault):
    with pytest.raises(ModelError, match=f"too {fault} for a detail on a plate of 16 mm"):
        read_detail(draw_stiffener(tmp_path / "stiffener.step", scale, prefix), TOE, thickness=16 * MM)


@pytest.mark.opengl
def test_a_toe_on_the_edge_of_a_step_solid_gives_the_stress_of_the_built_in_gusset(tmp_path):
    half = [(180, -30), (180, 30), (83, 30), (75, 38), (75, 110)]
    path = draw_prism(tmp_path / "gusset.step", [(x, y, -4) for x, y in half], (0, 0, 8))
    own = read_detail(path, MM * np.array([(83, 30, -4), (83, 30, 4)]), thickness=8 * MM, on_edge=True)
    gusset = replace(EXAMPLES["edge-gusset"], flange_thickness=8 * MM, flange_width=0.06, flange_length=0.18)
    found, expected = (
        one.solve(membrane=1e8).hot_spot.stress for one in (Specimen.of(own), gusset.specimen())
    )
    assert found == pytest.approx(expected, rel=0.02)


@pytest.mark.opengl
def test_a_round_toe_in_a_file_in_centimetres_points_outwards_all_round(tmp_path):
    path = tmp_path / "stud é.STP"
    with gmsh_model("drawing", {}) as gmsh:
        gmsh.model.occ.addBox(-40, -40, -6, 80, 80, 12)
        gmsh.model.occ.addCone(0, 0, 6, 0, 0, 6, 16, 10)
        gmsh.model.occ.synchronize()
        gmsh.write(str(tmp_path / "stud.step"))
    path.write_text((tmp_path / "stud.step").read_text().replace(".MILLI.", ".CENTI."), newline="\r\n")
    name_edges(path, "ring", x=16, z=6)
    (toe,) = read_detail(path, "ring", thickness=0.12).toes
    assert toe.points == pytest.approx(0.16 * toe.away + (0, 0, 0.06), abs=0.004)
    assert np.linalg.norm(toe.points.mean(axis=0)[:2]) < 0.01


@pytest.mark.opengl
@pytest.mark.parametrize(
    ("change", "toes", "message"),
    [
        (lambda text: text, "toe", "no edge is named 'toe'; it names 'end toe'"),
        (lambda text: text, [(83, -14, 6), (83, 14, 6)], "28000 mm long in all.*check their units"),
        (lambda text: text[: len(text) // 2], "end toe", "cut short"),
        (lambda text: "solid bracket\nendsolid\n", "end toe", "no STEP file"),
        (
            lambda text: re.sub(r"DATA;.*ENDSEC;", "DATA;\nENDSEC;", text, flags=re.S),
            "end toe",
            "gmsh|no solid",
        ),
    ],
)
def test_a_faulty_step_file_is_refused(step, tmp_path, change, toes, message):
    (tmp_path / "faulty.stp").write_text(change(step.read_text()))
    with pytest.raises(ModelError, match=f"faulty.stp: .*({message})"):
        read_detail(tmp_path / "faulty.stp", toes, thickness=12 * MM)
