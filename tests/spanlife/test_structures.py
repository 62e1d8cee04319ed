"""The kinds of [structure] whose tables are generated, and the user's own mesh."""

import re
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

import meshio
import numpy as np
import pytest

import spanlife as sl
from models.drafting.checks import LENGTH
from spanlife.cases import read_source
from spanlife.cases.generated import Generated, table_for
from spanlife.cases.structure import BridgeCase
from support.cases import GIRDER_CASE, changed, run, write_case

EXAMPLE = Path(__file__).parents[2] / "examples" / "own-mesh"
MESH = (EXAMPLE / "case.toml").read_text(encoding="utf-8").partition("[[traffic]]")[0]
GIRDER = GIRDER_CASE.partition("[dynamics]")[0]
CONCRETE = """\
analysis = "moving-load"
[structure]
model = "concrete"
spans_m = [20.0]
deck_width_m = 4.0
slab_thickness_mm = 250
girder_spacing_m = 2.0
girder_depth_mm = 1000
web_width_mm = 400
surfacing_kg_per_m2 = 300
torsion_share = 0.2
cuts_m = [0.7]
mesh_size_mm = 1000
concrete = { young_gpa = 30, poisson = 0.2, density_kg_per_m3 = 2400 }
[[lane]]
name = "lane"
offset_m = 0.0
gauge_m = 2.0
"""
AXLE = '[[traffic]]\nvehicle = "axle.csv"\nslow = true\n[[point]]\nname = "middle"\nposition_m = {}\n'
STEEL = sl.Material(210e9, 0.3, 7850)


@pytest.fixture
def folder(tmp_path):
    shutil.copy(EXAMPLE / "bridge.msh", tmp_path)
    return tmp_path


def built(folder, text):
    source = read_source(write_case(folder, text))
    return source.validate(BridgeCase).bridge(source)


def deflection(folder, text, point):
    return (
        run(folder, text + AXLE.format(point))["passages"][0]["points"]["middle"]["max_deflection_mm"] / 1e3
    )


def beam_sags(slab_young, young, area, inertia, lever, shear_stiffness):
    """For 200 kN on 20 m of a slab 4 by 0.25 m on two beams: P L³/48 E I, and P L/4 G A more if they take all shear."""
    slab, beams = slab_young * 4 * 0.25, 2 * young * area
    bending = slab * 0.25**2 / 12 + 2 * young * inertia + slab * beams / (slab + beams) * lever**2
    least = 200e3 * 20**3 / (48 * bending)
    return least, least + 200e3 * 20 / (4 * 2 * shear_stiffness)


def test_a_new_field_of_a_dataclass_is_a_new_key_with_its_unit(tmp_path):
    @dataclass
    class Parapet:
        post: sl.TubeProfile
        spacing: float = field(metadata=LENGTH)
        height: float = 1.1
        rails: tuple[float, ...] = ()

    text = "post = { diameter_mm = 80, wall_mm = 4 }\nspacing_m = 2\nrails_mm = [300, 700]"
    source = read_source(write_case(tmp_path, text))
    parapet = source.validate(table_for(Parapet, Generated)).make(source)
    assert parapet == Parapet(sl.TubeProfile(0.08, 0.004), 2.0, 1.1, (0.3, 0.7))


def test_a_concrete_case_is_the_bridge_of_the_script(folder):
    script = sl.ConcreteBridge(
        spans=[20.0],
        deck_width=4.0,
        slab_thickness=0.25,
        girder_spacing=2.0,
        girder_depth=1.0,
        web_width=0.4,
        lanes=[sl.DeckLane("lane", 0.0, 2.0, spread=sl.Tyres())],
        surfacing=300,
        torsion_share=0.2,
        cuts=[0.7],
        mesh_size=1.0,
        concrete=sl.Material(30e9, 0.2, 2400, "concrete"),
    ).build()
    bridge = built(folder, CONCRETE + 'spread = { kind = "tyres" }')
    assert bridge.model.fingerprint() == script.model.fingerprint()
    assert vars(bridge.track.spread) == vars(script.track.spread)
    weight = 9.81 * (4 * (0.25 * 2400 + 300) + 2 * 0.4 * 0.75 * 2400)
    cross_beam = 9.81 * 2.0 * 0.4 * 0.6 * 2400
    moment = weight * 20**2 / 8 + cross_beam * 20 / 4
    assert bridge.girder_cut(0, 10.0).permanent_moment == pytest.approx(moment / 2, rel=0.01)


def test_a_concrete_case_sags_as_a_tee_beam(folder):
    _, with_shear = beam_sags(30e9, 30e9, 0.3, 0.4 * 0.75**3 / 12, 0.5, 30e9 / 2.4 * 0.3 * 5 / 6)
    assert deflection(folder, CONCRETE, [1.0, 0.0, 10.0]) == pytest.approx(with_shear, rel=0.02)


def test_a_mesh_case_is_the_model_of_the_script(folder):
    sections = {
        "slab": sl.ShellSection(sl.Material(35e9, 0.2, 2500, "concrete"), 0.25, 0.01),
        "girders": sl.i_section(
            replace(STEEL, name="steel"), 1.0, 0.4, 0.016, 0.03, y_axis=np.eye(3)[2], offset=(-0.625, 0)
        ),
    }
    model = sl.read_mesh(folder / "bridge.msh", sections, scale=1e-3)
    supports = [sl.Support(model.node_sets["west"], "x y z"), sl.Support(model.nodes_at(x=20), "y z")]
    model = replace(model, supports=supports, masses=[sl.PointMass(model.nodes_at(x=10), 400)])
    text = changed(MESH, "supports =", "masses = [{ x_m = 10, mass_kg = 2000 }]\nsupports =")
    text = changed(text, "thickness_mm = 250", "thickness_mm = 250\noffset_mm = 10")
    assert built(folder, text).model.fingerprint() == model.fingerprint()


def test_a_mesh_case_sags_as_a_composite_beam(folder):
    """The slab is five times as stiff in shear as the thin webs, and relieves them."""
    area, inertia = 0.4 - 0.384 * 0.94, (0.4 - 0.384 * 0.94**3) / 12
    least, most = beam_sags(35e9, 210e9, area, inertia, 0.625, 210e9 / 2.6 * 0.97 * 0.016)
    assert least < deflection(folder, MESH, [10.0, 1.0, 0.0]) < most


def test_solids_in_a_vtu_file_in_metres_carry_an_axle_and_a_group_is_left_out(folder):
    grid = np.arange(41 * 9).reshape(41, 3, 3)
    nodes = np.argwhere(grid >= 0) * [0.5, 0.5, 0.25] - [0, 0.5, 0.5]
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
    cells = [
        [grid[tuple(first + corner)] for corner in corners] for first in np.argwhere(np.ones((40, 2, 2)))
    ]
    blocks = [("hexahedron", cells), ("line", [[0, 368]])]
    meshio.write(folder / "bar.vtu", meshio.Mesh(nodes, blocks, cell_data={"part": [[1] * 160, [2]]}))
    sections = '[structure.sections]\n"part 1" = { kind = "solid", material = "steel" }\n'
    sections += '"part 2" = { kind = "none" }\n[[lane]]'
    text = re.sub(r"\[structure.sections.slab.*\[\[lane]]", sections, MESH, flags=re.S)
    text = changed(text, "bridge.msh", "bar.vtu", '"mm"', '"m"', "gauge_m = 2.0", "gauge_m = 1.0")
    text = changed(text, 'group = "west"', "x_m = 0, z_m = -0.25", "x_m = 20.0", "x_m = 20.0, z_m = -0.25")
    expected = 200e3 * 20**3 / (48 * 210e9 * 0.5**3 / 12)
    assert deflection(folder, text, [10.0, 0.0, 0.0]) == pytest.approx(expected, rel=0.02)


@pytest.mark.filterwarnings("error", "ignore:.*no section has this material")
def test_beams_on_the_nodes_of_shells_are_not_forgotten_in_silence(folder):
    built(folder, MESH)
    bare = re.sub(r"\[structure.sections.girders.*\[\[lane]]", "[[lane]]", MESH, flags=re.S)
    with pytest.warns(sl.CaseWarning, match="these groups are left out: girders;"):
        built(folder, bare)
    built(folder, bare + '[structure.sections.girders]\nkind = "none"')


def test_linear_tetrahedra_are_warned_of(folder):
    nodes = np.vstack([np.zeros(3), 20e3 * np.eye(3)])
    meshio.write(
        folder / "tet.vtu", meshio.Mesh(nodes, [("tetra", [[0, 1, 2, 3]])], cell_data={"part": [[1]]})
    )
    sections = '[structure.sections]\n"part 1" = { kind = "solid", material = "steel" }\n[[lane]]'
    text = re.sub(r"\[structure.sections.slab.*\[\[lane]]", sections, MESH, flags=re.S)
    with pytest.warns(sl.ModelWarning, match="group 'part 1': linear tet4"):
        built(folder, changed(text, "bridge.msh", "tet.vtu", 'group = "west"', "x_m = 0"))


@pytest.mark.parametrize(
    ("text", "spans"), [(CONCRETE, ""), (MESH, "spans_m = [20.0]")], ids=["concrete", "mesh"]
)
def test_the_railway_check_takes_either(folder, text, spans):
    check = f'[check]\nline_speed_kmh = 160\ndamping_percent = 2\nspeed_step_kmh = 20\nvehicles = ["ICE2"]\n{spans}'
    results = run(folder, changed(text, "moving-load", "rail-check") + check)
    assert results["frequencies_hz"][0] == pytest.approx(built(folder, text).modes(count=1).frequencies_hz[0])
    assert results["max_acceleration_ms2"] > 0


SLIPS = [
    (GIRDER, "width_m = 5.5", "width_mm = 5500", "slab.width_mm: unknown key; did you mean 'width_m'"),
    (GIRDER, "chord = { diameter_mm = 140", "chord = { diameter_mm = 14", "chord: the wall of"),
    (GIRDER, "mass_kg_per_m2 = 1200", "mass_kg_per_m2 = 0", "mass_kg_per_m2: should be greater than 0"),
    (GIRDER, "mesh_size_mm = 500", "fixed_support = 0", "numbered from 1 to 2"),
    (CONCRETE, "slab_thickness_mm = 250", "slab_thickness_mm = 0.25", "give it in mm"),
    (CONCRETE, "young_gpa = 30", "young_gpa = 30e9", "structure.concrete.young_gpa: should be less"),
    (CONCRETE, "web_width_mm", "web_width_m", "did you mean 'web_width_mm'"),
    (CONCRETE, "gauge_m = 2.0", "path_m = []", "a lane on a concrete model takes no path_m"),
    (MESH, 'unit = "mm"', 'unit = "m"', "not the size of a bridge"),
    (MESH, '"bridge.msh"', '"case.toml"', "does not tell the format"),
    (MESH, "sections.slab]", "sections.deck]", "there is no group 'deck'; the groups are"),
    (MESH, 'material = "steel"', 'material = "stel"', "did you mean 'steel'"),
    (MESH, "thickness_mm = 250", "thickness_mm = 0.25", "greater than or equal to 1"),
    (MESH, 'kind = "i"', 'kind = "angle"', "unknown value 'angle'"),
    (
        MESH,
        'sections.girders]\nkind = "i"',
        'sections.girders]\nkind = "i"\nbottom_flange_mm = 990',
        "no I-section",
    ),
    (MESH, '"west"', '"wset"', "try west"),
    (MESH, "x_m = 20.0", "x_m = 20000", "no node has x = 20000"),
    (MESH, "x_m = 20.0, ", "", "needs a group, or"),
    (MESH, '["y", "z"] }', '["y", "w"] }', "unknown value 'w'"),
]


@pytest.mark.parametrize(("text", "old", "new", "message"), SLIPS, ids=[slip[3] for slip in SLIPS])
def test_a_slip_is_refused_at_its_line(folder, text, old, new, message):
    line = text[: text.index(old)].count("\n") + 1
    with pytest.raises(sl.InputError, match=rf"case.toml, line {line}: .*{message}"):
        built(folder, changed(text, old, new))


@pytest.mark.parametrize("name", ["bridge.msh", "bridge.bdf"])
def test_a_mesh_given_as_a_deck_is_sent_to_the_right_model(folder, name):
    (folder / "bridge.bdf").write_text("$ A plate\nBEGIN BULK\nGRID,1,,0.,0.,0.\nENDDATA\n")
    text = (
        f'analysis = "moving-load"\n[structure]\nmodel = "deck"\nfile = "{name}"\nunits = "mm-t"\nup = "z"\n'
    )
    with pytest.raises(sl.InputError, match=r'line 4: .*use model = "mesh"'):
        built(folder, text + MESH[MESH.index("[[lane]]") :])


def test_a_deck_with_the_ending_of_a_mesh_is_still_read(folder):
    shutil.copy(EXAMPLE.parent / "own-bridge" / "box-girder.inp", folder / "all.msh")
    text = (
        (EXAMPLE.parent / "own-bridge" / "case.toml").read_text(encoding="utf-8").partition("[[traffic]]")[0]
    )
    assert built(folder, changed(text, "box-girder.inp", "all.msh")).track.length == 20
