"""The ranking of a deck's welds under its own steps, from a case file and from a script."""

import csv
import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import meshio
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fem
import spanlife as sl
from fem.decks.deck import DeckStep
from submodel.junctions.finding import find_junctions
from submodel.junctions.places import find_places
from submodel.junctions.repeats import Repeats
from submodel.patches.solid import solid_at
from submodel.solids.gmsh_session import GmshMissing
from support import decks, welded_girder
from support.cases import assert_same_run, changed, command, run
from support.plated import lines, shell_model
from support.tied_decks import TIE, on_a_plate

EXAMPLE = Path(__file__).parents[2] / "examples" / "welded-girder"
CASE = changed((EXAMPLE / "case.toml").read_text(), "solids = 3", "solids = 0")
SHELLS = sl.WeldSearch(leg=0.006, solids=0)


@pytest.fixture
def folder(tmp_path):
    shutil.copy(EXAMPLE / "girder.inp", tmp_path)
    return tmp_path


@cache
def girder():
    return sl.read_deck(EXAMPLE / "girder.inp")


def ranking(cycles, curves="ec3:100", search=SHELLS):
    return sl.assess_load_cases(girder(), cycles, curves, units="mm-t", all_welds=search).ranking


@pytest.mark.filterwarnings("error::spanlife.CaseWarning")
@pytest.mark.long
def test_the_example_ends_with_a_solid_within_five_per_cent_of_the_reference(tmp_path):
    results = sl.run_case(EXAMPLE / "case.toml", tmp_path)
    worst, damages = results["welds"][0], [weld["damage"] for weld in results["welds"]]
    assert sum(line["length_m"] for line in results["weld_lines"]) == pytest.approx(6.06)
    assert worst["method"] == "solid" and worst["toe_m"] == pytest.approx([0, 0.006, 0.074], abs=1e-3)
    assert worst["max_range_mpa"] == pytest.approx(120.4, rel=0.05) and worst["shell_range_mpa"] > 120.4
    assert worst["damage"] == pytest.approx(2e5 / 2e6 * (worst["max_range_mpa"] / 100) ** 3)
    assert damages == sorted(damages, reverse=True) and len(results["solids"]) >= 3
    assert len(list(tmp_path.glob("submodel-l4-end1*.vtu"))) == 1


def test_a_script_writes_what_the_command_does_and_csv_and_vtu_carry_the_same(folder):
    results = run(folder, CASE)
    sl.assess_load_cases(**sl.read_case(folder / "case.toml")).write(folder / "script")
    assert_same_run(folder / "out", folder / "script")
    with (folder / "out" / "welds.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    mesh = meshio.read(folder / "out" / "welds.vtu")
    for key in ("damage", "max_range_mpa", "category_mpa"):
        listed = [weld[key] for weld in results["welds"]]
        assert [float(row[key]) for row in rows] == pytest.approx(listed) == mesh.cell_data[key][0].tolist()
    assert mesh.points[: len(rows)] == pytest.approx(np.array([weld["toe_m"] for weld in results["welds"]]))
    edges = mesh.points[mesh.cells_dict["line"]]
    assert np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1).sum() == pytest.approx(6.06)
    assert mesh.cell_data["damage"][1].max() == results["welds"][0]["damage"]
    assert {weld["note"] for weld in results["set_aside"]} == {"lies at a support"}


def test_the_ranking_stays_when_the_model_is_turned_renumbered_and_flipped():
    model, random = welded_girder.in_shells()[0], np.random.default_rng(3)
    results = fem.solve_load_cases(model, welded_girder.loads(model))
    forces = np.array([results[name].forces.reshape(-1, 2, 3) for name in ("weight", "brace")])

    def ranked(model, forces):
        loads = ([fem.NodalLoad(np.arange(len(each)), each[:, 0], each[:, 1])] for each in forces)
        steps = [
            DeckStep("static", name, name, model, loads=each) for name, each in zip("ab", loads, strict=True)
        ]
        cycle = sl.LoadCycle([0, "a", "b"], count=1e6)
        deck = fem.Deck(model, steps, "", {})
        return sl.assess_load_cases(deck, cycle, "iiw:100", units="m-kg", all_welds=SHELLS).ranking.welds

    turn, order = Rotation.random(random_state=5).as_matrix(), random.permutation(len(model.nodes))
    number, blocks = np.argsort(order), []
    for block in model.blocks[::-1]:
        cells = random.permutation(number[block.cells])
        blocks.append(
            replace(block, cells=np.where(random.random((len(cells), 1)) < 0.5, cells, cells[:, ::-1]))
        )
    supports = [fem.Support(number[each.nodes]) for each in model.supports]
    other = fem.Model(model.nodes[order] @ turn.T + (30, -7, 4), blocks, supports=supports)
    before, after = ranked(model, forces), ranked(other, forces[:, order] @ turn.T)
    assert [weld.damage for weld in after] == pytest.approx(
        [weld.damage for weld in before], rel=1e-4, abs=1e-12
    )
    for old, new in zip(before[:20], after, strict=False):
        back = (new.toe - (30, -7, 4)) @ turn  # The girder and its loads are symmetric about x = 0.
        assert (abs(back[0]), *back[1:]) == pytest.approx((abs(old.toe[0]), *old.toe[1:]), abs=1e-6)
        assert (new.kind, new.category) == (old.kind, old.category)


def test_cycles_add_up_and_a_life_follows_from_a_yearly_number():
    def at_the_gap(*cycles):
        return next(weld for weld in ranking(list(cycles), "iiw:100").welds if weld.name == "L4-end1")

    brace, frame = (at_the_gap(sl.LoadCycle(name, count=1e5)) for name in ("brace", "FRAME"))
    both = at_the_gap(sl.LoadCycle("brace", per_year=1e5), sl.LoadCycle(["frame", 0], per_year=3e5))
    assert both.damage == pytest.approx(brace.damage + 3 * frame.damage) and brace.life_years is None
    assert both.life_years == pytest.approx(0.5 / both.damage)
    between = at_the_gap(sl.LoadCycle(["brace", "frame"], count=1e5))
    assert between.max_range == pytest.approx(brace.max_range - frame.max_range, rel=0.01)


def test_a_lower_curve_stands_unless_an_edit_gives_the_category():
    cycle, edit = sl.LoadCycle("brace", count=2e5), sl.WeldEdit((0, 0, 0.2), end_category=90, penetration=1)
    assert (
        ranking(cycle, "ec3:80").welds[0].category == 80
        and ranking(cycle, "ec3:160").welds[0].category == 100
    )
    welds = ranking(cycle, "ec3:80", replace(SHELLS, edits=[edit])).welds
    assert (welds[0].category, welds[0].reason) == (90, "as given")
    assert {weld.kind for weld in welds if weld.line == welds[0].line} == {"toe", "end", "along"}


def test_a_web_that_is_tied_on_with_its_own_mesh_ranks_as_one_that_matches(tmp_path):
    def greatest(counts):
        text = (
            on_a_plate("S4", "S4", (16, 4), counts, upright=True)
            + "*BOUNDARY\nROOT, 1, 6\nBACK, 1, 6\n"
            + TIE
        )
        deck = decks.read(tmp_path, text + decks.step("*DLOAD\nB, GRAV, 9.81e6, 0., 0.6, -0.8"))
        search = replace(SHELLS, near=((0.2, 0.05, 0), 0.03))
        welds = sl.assess_load_cases(
            deck, sl.LoadCycle(1, count=1), "iiw:100", units="mm-t", all_welds=search
        )
        return [
            max(w.max_range for w in welds.ranking.welds if w.kind == kind)
            for kind in ("toe", "root", "along")
        ]

    assert greatest((32, 4)) == pytest.approx(greatest((16, 4)), rel=0.1)


def test_near_keeps_the_places_in_its_ball(folder):
    text = changed(
        CASE, "solids = 0", "solids = 0\nnear = { position_m = [0.234, 0.06, -0.01], radius_m = 0.03 }"
    )
    distances = [
        np.linalg.norm(np.subtract(w["toe_m"], (0.234, 0.06, -0.01))) for w in run(folder, text)["welds"]
    ]
    assert min(distances) < 1e-6 and max(distances) <= 0.03


def test_a_point_load_does_not_govern_and_the_run_says_so():
    model = welded_girder.in_shells()[0]
    step = DeckStep(
        "static", "poke", "", model, loads=[fem.NodalLoad(model.nodes_at(0.72, 0, 0.6), (0, 0, -3e5))]
    )
    with pytest.warns(sl.CaseWarning, match=r"set aside would come before.*\(0\.72, .*a point load"):
        results = sl.assess_load_cases(
            fem.Deck(model, [step], "", {}),
            sl.LoadCycle(1, count=1e5),
            "iiw:100",
            units="m-kg",
            all_welds=SHELLS,
        )
    assert min(np.linalg.norm(weld.toe - (0.72, 0, 0.6)) for weld in results.ranking.welds) > 0.05
    assert any("a point load" in note for note in results.assumptions)


@pytest.mark.long
def test_a_joint_that_repeats_is_read_as_by_a_solid_of_its_own():
    """The lugs mirror each other, and a load on one side stresses them differently."""
    model = welded_girder.in_shells()[0]
    load = fem.EdgeLoad(model.nodes_at(x=0.8, z=0.6), (3e5, 2e4, -1e6))
    shell = find_places(find_junctions(model, leg=0.006))
    ends = [
        place for place in shell.places if place.kind == "end" and shell.probe.points[place.points[0], 2] < 0
    ]
    left, right = sorted(ends, key=lambda place: shell.probe.points[place.points[0], 0])[1:3]
    own = [solid_at(shell.junctions, shell.spots(place, place.points[0])).weld for place in (left, right)]
    (repeat,) = Repeats(shell).find(
        own[0], left.points[0], np.array([end.points[0] for end in ends if end is not left])
    )
    vector = fem.solve_static(model, [load]).vector
    there, mirrored, here = (
        weld.worst(weld.probe.apply(vector)) for weld in (own[0], repeat.of_weld(own[0]), own[1])
    )
    assert mirrored.stress == pytest.approx(here.stress, rel=0.02) != there.stress
    assert mirrored.point == pytest.approx(here.point, abs=1e-3)

    thicker = replace(model.blocks[-1], section=replace(model.blocks[-1].section, thickness=0.013))
    other = find_places(find_junctions(replace(model, blocks=[*model.blocks[:-1], thicker]), leg=0.006))
    assert not list(Repeats(other).find(own[0], left.points[0], np.array([right.points[0]])))


def test_a_solid_gives_a_root_the_throat_stress_of_statics():
    """A stem takes 200 kN/m along it, 4 kN/m across it and 50 kN/m of shear. It is as wide as the throat's window."""
    y, z = lines(-0.025, 0.025, 4), lines(0, 0.25, 10)
    model = shell_model({"base": (lines(-0.2, 0.2, 8), y, 0, 0.04), "stem": (0, y, z, 0.012)})
    model = replace(model, supports=[fem.Support(model.nodes_at(x=x)) for x in (-0.2, 0.2)])
    load = fem.EdgeLoad(model.nodes_at(z=0.25), (4e3, 5e4, 2e5))
    deck = fem.Deck(model, [DeckStep("static", "", "", model, loads=[load])], "", {})
    search = sl.WeldSearch(leg=0.006, solids=1, near=((0, 0, 0), 0.005))
    (root,), (shells,) = (
        [weld for weld in results.ranking.welds if weld.kind == "root"]
        for each in (search, replace(search, solids=0))
        for results in [
            sl.assess_load_cases(deck, sl.LoadCycle(1, count=1e5), "ec3:100", units="m-kg", all_welds=each)
        ]
    )
    throats = 2 * 0.006 / 2**0.5
    modulus = ((0.012 + throats) ** 3 - 0.012**3) / (6 * (0.012 + throats))
    assert (root.method, shells.method) == ("solid", "nominal")
    assert root.max_range == pytest.approx(2e5 / throats + 4e3 * (0.25 - 0.026) / modulus, rel=0.05)
    assert shells.shear_range == pytest.approx(5e4 / throats)
    assert root.shear_range == pytest.approx(5e4 / throats, rel=0.1)


def test_without_gmsh_the_shells_stand_and_the_run_says_why(monkeypatch):
    def missing(job):
        raise GmshMissing("gmsh lacks libGLU")

    monkeypatch.setattr("submodel.patches.solid.mesh_apart", missing)
    with pytest.warns(sl.CaseWarning, match="'L4-end1' keeps the shells' stress.*libGLU"):
        worst = ranking(sl.LoadCycle("brace", count=2e5), search=sl.WeldSearch(leg=0.006)).welds[0]
    assert worst.method == "shell" and worst.max_range == worst.shell_range and "libGLU" in worst.note


def test_the_table_of_a_check_comes_back_with_edits_and_is_not_overwritten(folder, capsys):
    (folder / "case.toml").write_text(CASE)
    assert command(capsys, "check", folder / "case.toml", "--out", folder / "check")[0] == 0
    table = folder / "check" / "weld-lines.csv"
    rows = table.read_text("utf-8-sig").splitlines()
    rows[4] = rows[4].removesuffix(",,,,,,,,,") + ",8,,,,71,,,,"
    rows[1] = rows[1][:-1] + "yes,not built"
    table.write_text(edited := "\n".join(rows).replace(";", "").replace(",", ";").replace(".", ","))
    results = run(folder, changed(CASE, "solids = 0", 'solids = 0\nedits = "check/weld-lines.csv"'))
    legs = {line["name"]: line["leg_mm"] for line in results["weld_lines"]}
    assert (
        legs == {"L2": 6, "L3": 6, "L4": 8, "L5": 6, "L6": 6, "L7": 6}
        and results["welds"][0]["category_mpa"] == 71
    )
    assert command(capsys, "check", folder / "case.toml", "--out", folder / "check")[0] == 0
    assert table.read_text() == edited


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('["brace"]', '["brase"]', "line 11: cycle[1].steps: the deck has no step 'brase'; it has 1 '"),
        ('["brace"]', '["brace", "BRACE"]', "cycle[1].steps: these are all one step"),
        ("count = 200_000", "", "cycle[1]: give either count or per_year"),
        ("[welds]", "[[cycle]]\nsteps = [1]\nper_year = 5\n[welds]", "cycle[2]: give all cycles a count"),
        ('"mm-t"', '"m-kg"', "structure.units: in these units"),
        ("leg_mm = 6", "leg_mm = 0.006", "welds.leg_mm: a fillet's leg lies between 2 and 50 mm"),
        (
            "leg_mm = 6",
            "near = { position_m = [0, 6, 74], radius_m = 0.1 }",
            "welds.near: no place lies within",
        ),
        ("leg_mm = 6", 'edits = "legs.csv"', "'leg_m_m'"),
    ],
)
def test_a_slip_is_refused_at_its_place(folder, old, new, message):
    (folder / "legs.csv").write_text("x_m,y_m,z_m,leg_m_m\n0,0,0.2,8\n")
    with pytest.raises(sl.InputError) as refusal:
        run(folder, changed(CASE, old, new))
    assert message in str(refusal.value)
