"""Lettered curves and the corrections of a category, on listed welds, found welds and a detail alone, by hand."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import fem
import spanlife as sl
from fatigue.codes.catalogue import category_of
from fem.decks.deck import DeckStep
from spanlife.assessment import solve
from spanlife.tables.weld_edits import read_weld_edits
from support.cases import SLOW_BEAM, changed, command, run
from support.meshes import STEEL
from support.plated import lines, shell_model

COUNT = 1e5
SHELLS = sl.WeldSearch(leg=0.008, solids=0)
HFMI = {"improvement": "hfmi", "yield_strength": 355e6, "stress_ratio": 0.1}
HFMI_KEYS = 'improvement = "hfmi"\nyield_strength_mpa = 355\nstress_ratio = 0.1\n'


# A listed weld: one axle makes one cycle of 100 MPa, at 10 m along a beam.


def cycles_on_the_beam(folder, curve, keys="", more=""):
    text = changed(SLOW_BEAM, "ec3:71", curve, 'name = "flange"', f'name = "flange"\n{keys}') + more
    results = run(folder, text)
    return results["details"]["flange"]["lives"][0]["life_years"] * 36_500, results


@pytest.mark.parametrize(
    ("curve", "keys", "cycles", "marks"),
    [
        ("aashto:E'", "", 1.28e11 / 100**3, []),
        ("aashto:A", "category_mpa = 80", 7.21e11 / 100**3, []),
        ("dnv:F", "thickness_mm = 50", 10**11.855 / (100 * 2**0.25) ** 3, []),
        ("bs7608:F2", "thickness_mm = 50", 10**11.633 / (100 * 2**0.25) ** 3, ["bs7608-thickness"]),
        ("master:design", "category_mpa = 71", 2e6 * 0.71**3, []),
        ("ec3:71", "misalignment = 1.25", 2e6 * (71 / 125) ** 3, []),
        ("ec3:80", 'improvement = "grinding"', 2e6 * 1.04**3, ["grinding"]),
        ("ec3:80", f"{HFMI_KEYS}thickness_mm = 20", 1e7 * (140 * 0.2**0.2 / 100) ** 9, ["hfmi"]),
        ("rivet:71", "net_area_ratio = 0.8", 2e6 * (71 / 125) ** 5, ["rivet"]),
        ("rivet:71", "net_area_ratio = 0.8\npermanent_stress_mpa = -50", 2e6 * (71 / 100) ** 5, ["rivet"]),
    ],
)
def test_a_listed_weld_lasts_the_cycles_worked_by_hand(tmp_path, curve, keys, cycles, marks):
    found, results = cycles_on_the_beam(tmp_path, curve, keys)
    assert found == pytest.approx(cycles, rel=3e-3)
    assert set(marks) <= set(results["unconfirmed"])


@pytest.mark.parametrize(("along", "factor"), [(10, 1.3), (7.4, 1.17), (3, 1.0)])
def test_loads_are_raised_within_six_metres_of_an_expansion_joint(tmp_path, along, factor):
    joints = f"[[[-1, 2, {along}], [1, 2.5, {along}]], [[0, 0, 20], [1, 0, 20]]]"
    found, results = cycles_on_the_beam(
        tmp_path, "ec3:71", more=f"[assessment]\nexpansion_joints_m = {joints}"
    )
    assert found == pytest.approx(2e6 * (0.71 / factor) ** 3)
    assert "expansion-joint" in results["unconfirmed"]


@pytest.mark.parametrize(
    ("curve", "keys", "words"),
    [
        ("master:design", "", "its own category"),
        ("aashto:C", 'improvement = "grinding"', "ec3 and iiw curves"),
        ("ec3:80", HFMI_KEYS, "give the plate's thickness"),
        (
            "ec3:80",
            HFMI_KEYS.replace("355", "235").replace("0.1", "0.5") + "thickness_mm = 20",
            "reaches 200 MPa",
        ),
        ("ec3:80", "stress_ratio = 0.1", "go with improvement"),
        ("ec3:80", "permanent_stress_mpa = -50", "only away from welds"),
        ("aashto:D", "net_area_ratio = 0.8\npermanent_stress_mpa = -50", "60 % rule"),
        ("ec3:80", "misalignment = 0.2", "misalignment"),
    ],
)
def test_a_correction_outside_its_rule_is_refused_at_its_place(tmp_path, curve, keys, words):
    with pytest.raises(sl.InputError, match=f"case.toml.*detail.*{words}"):
        cycles_on_the_beam(tmp_path, curve, keys)


def test_a_nominal_stress_takes_its_shells_thickness_and_asks_for_that_of_a_beam(tmp_path):
    assert "give its thickness" in cycles_on_the_beam(tmp_path, "dnv:F")[1]["warnings"][0]
    weld = sl.Weld("flange", sl.NominalWeld(point=(1, 0.05, 0), direction="x", face="mid"), shear_category=80)
    axle = sl.Crossings(sl.Vehicle("axle", [0], 1e5), slow=True)
    results = sl.assess(ribbed_girder(), axle, "dnv:F", welds=weld, frames=0)
    assert results.details["flange"].curves["dnv"].scale == pytest.approx((25 / 30) ** 0.25)


def test_a_record_is_counted_on_a_lettered_curve(tmp_path, capsys):
    (tmp_path / "gauge.csv").write_text("stress_mpa\n0\n100\n0\n")
    code, *_ = command(
        capsys, "count", tmp_path / "gauge.csv", "--curve", "aashto:E'", "--out", tmp_path / "out"
    )
    assert code == 0 and '"damage": 7.82' in (tmp_path / "out" / "results.json").read_text()


# Found welds: a strip 40 mm thick and 100 wide along x, with a cross plate at x = 0.


@cache
def strip(cruciform=False):
    """The steps are 100 MPa of membrane stress, and 50 of that with 50 of bending. Poisson's ratio is zero."""
    x, y = lines(-0.4, 0.4, 20), lines(-0.05, 0.05, 2)
    plates = {
        "strip": (x, y, 0, 0.04),
        "cross": (0, y, lines(-0.16 * cruciform, 0.16, 8), 0.05 if cruciform else 0.012),
    }
    model = shell_model(plates)
    steel = replace(STEEL, poisson=0.0)
    blocks = [replace(block, section=replace(block.section, material=steel)) for block in model.blocks]
    model = replace(model, blocks=blocks, supports=[fem.Support(model.nodes_at(x=-0.4))])
    end, shares = model.nodes_at(x=0.4), np.array([[0.25], [0.5], [0.25]])
    force, moment = shares * [100e6 * 0.004, 0, 0], shares * [0, 100e6 * 0.004 * 0.04 / 6, 0]
    loads = {"pull": fem.NodalLoad(end, force), "both": fem.NodalLoad(end, force / 2, moment / 2)}
    return fem.Deck(
        model, [DeckStep("static", name, name, model, loads=[load]) for name, load in loads.items()], "", {}
    )


def worst(kind, curve, step="pull", cruciform=False, search=SHELLS, **options):
    cycle = sl.LoadCycle(step, count=COUNT)
    results = sl.assess_load_cases(strip(cruciform), cycle, curve, units="m-kg", all_welds=search, **options)
    return next(weld for weld in results.ranking.welds if weld.kind == kind), results


IIW = (25 / 40) ** 0.3


@pytest.mark.parametrize(
    ("curve", "step", "cycles"),
    [
        ("ec3:100", "pull", 2e6 * (IIW / 1.2) ** 3),
        ("ec3:100", "both", 2e6 * (IIW / 1.1) ** 3),
        ("aashto:E'", "pull", 14.4e11 / 120**3),
        ("dnv:B1", "pull", 10**12.164 / (120 * 1.6**0.2) ** 3),
        ("bs7608:F2", "both", 10**12.182 / (110 * 1.6**0.2) ** 3),
        (
            "master:design",
            "both",
            (11577.9 / (110 / 0.91 * 40 ** (1.6 / 7.2) / (1.0055 / 0.8095))) ** (1 / 0.3195),
        ),
    ],
)
def test_a_found_toe_has_its_codes_class_and_thickness_and_misalignment_on_its_membrane_stress(
    curve, step, cycles
):
    toe, results = worst("toe", curve, step)
    assert toe.max_range == pytest.approx(100e6, rel=1e-3)
    assert COUNT / toe.damage == pytest.approx(cycles, rel=5e-3)
    assert "misalignment ×" in toe.reason
    assert any("1.2 on the membrane stress for fillets on one face" in note for note in results.assumptions)
    assert any("recalled" in note and "misalignment" in note for note in results.assumptions)


THROAT = 100 * 40 / (2 * 8 / math.sqrt(2))


@pytest.mark.parametrize(
    ("curve", "cycles"),
    [
        ("ec3:100", 2e6 * (36 / THROAT) ** 3),
        ("aashto:C", 14.42e11 * ((0.05 + 0.68 * 0.2) / (40 / 25.4) ** 0.167 / 100) ** 3),
        ("dnv:D", 10**10.97 / (THROAT * 1.6**0.25) ** 3),
        ("bs7608:D", 10**10.97 / THROAT**3),
        ("master:design", 2e6 * (36 / THROAT) ** 3),
    ],
)
def test_a_found_root_has_its_codes_own_class(curve, cycles):
    assert COUNT / worst("root", curve, cruciform=True)[0].damage == pytest.approx(cycles, rel=5e-3)


def test_a_cruciform_joint_has_its_own_misalignment_unless_one_is_given():
    def strength(**changes):
        toe, _ = worst("toe", "ec3:100", cruciform=True, search=replace(SHELLS, **changes))
        return 100 * (COUNT / toe.damage / 2e6) ** (1 / 3) / IIW

    assert strength() == pytest.approx(90 / 1.4, rel=1e-3)
    assert strength(misalignment=1) == pytest.approx(90, rel=1e-3)
    edit = sl.WeldEdit((0, 0.02, 0), misalignment=1.5)
    assert strength(misalignment=1, edits=[edit]) == pytest.approx(90 / 1.5, rel=1e-3)


def test_an_edit_improves_the_toes_of_its_line_and_not_its_roots(tmp_path):
    (tmp_path / "edits.csv").write_text(
        "x_m,y_m,z_m,improvement,yield_strength_mpa,stress_ratio,misalignment\n0,0.02,0,HFMI,355,0.1,1.4\n"
    )
    search = replace(SHELLS, edits=read_weld_edits(tmp_path / "edits.csv"))
    toe, results = worst("toe", "iiw:100", cruciform=True, search=search)
    root = next(weld for weld in results.ranking.welds if weld.kind == "root")
    assert COUNT / toe.damage == pytest.approx(2e6 * (160 * IIW / 140) ** 5, rel=5e-3)
    assert COUNT / root.damage == pytest.approx(2e6 * (36 / THROAT) ** 3, rel=5e-3)
    with pytest.raises(sl.InputError, match=r"all_welds\.edits: at 'L1-toe.*not for AASHTO"):
        worst("toe", "aashto:C", search=search)


def test_a_found_weld_goes_by_its_distance_in_plan_from_a_skew_joint():
    root, _ = worst("root", "ec3:100", cruciform=True, expansion_joints=[[(3.25, 0, 9), (0.25, 4, 9)]])
    assert root.damage / COUNT == pytest.approx((THROAT * 1.3 * (1 - 2.57 / 26) / 36) ** 3 / 2e6, rel=5e-3)
    with pytest.raises(sl.InputError, match=r"expansion_joints.*two of its points"):
        worst("toe", "ec3:100", expansion_joints=[(0, 0, 0)])


# Under traffic


@pytest.fixture
def traffic(monkeypatch):
    """Each `WeldTraffic` of a run, as the results are made of it."""
    seen, detail = {}, solve._detail

    def keep(each, *others):
        seen[each.weld.name] = each
        return detail(each, *others)

    monkeypatch.setattr(solve, "_detail", keep)
    return seen


def ribbed_girder():
    """A tee over 3 m, whose 30 mm bottom flange has a stiffener at mid-span."""
    x, y = lines(0, 3, 30), lines(-0.1, 0.1, 4)
    plates = {
        "web": (x, 0, lines(0, 0.3, 3), 0.02),
        "flange": (x, y, 0, 0.03),
        "rib": (1.5, y, lines(0, 0.2, 2), 0.012),
    }
    model = shell_model(plates)
    held = [fem.Support(model.nodes_at(x=at, z=0), dofs) for at, dofs in ((0, "x y z"), (3, "y z"))]
    lane = sl.Lane([(0, 0, 0.3), (3, 0, 0.3)], gravity=(0, 0, -1), blocks="web")
    return sl.Bridge(replace(model, supports=held), lanes={"lane": lane})


@pytest.mark.parametrize(
    ("curves", "edit"),
    [(["aashto:E", "dnv:F"], {}), (["bs7608:D"], {}), (["master:design"], {}), (["iiw:100"], HFMI)],
)
@pytest.mark.long
def test_the_ranking_a_details_life_and_its_listed_corrections_all_agree(traffic, curves, edit):
    search = replace(SHELLS, edits=[sl.WeldEdit((1.5, 0.07, 0), **edit)], near=((1.5, 0.05, 0), 0.12))
    lorries = [
        sl.Crossings(sl.Vehicle(name, [0, 1], load), slow=True, per_day=500)
        for name, load in (("a", 9e4), ("b", 5e4))
    ]
    options = {"expansion_joints": [[(0, 0, 0), (0, 1, 0)]], "scatter": sl.Scatter(samples=0), "frames": 0}
    results = sl.assess(ribbed_girder(), lorries, curves, all_welds=search, **options)
    head = results.ranking.welds[:12]
    assert {"toe", "root", "along"} <= {weld.kind for weld in head}
    assert [weld.life_years for weld in head] == pytest.approx(
        [results.details[weld.name].shortest_life.years for weld in head], rel=1e-6
    )
    for each in traffic.values():
        for key, plain in each.weld.normal_curves.items():
            curve, factors = each.curve(key), [one.factor for one in each.corrections(key)]
            assert category_of(plain) * math.prod(factors) == pytest.approx(
                curve.strength(2e6) / 1e6, rel=1e-9
            )
            normal, shear = each.first_year(each.periods[0])
            if shear is None:
                assert curve.damage_limit / sl.damage(normal, curve) == pytest.approx(each.mix(key).years)


@pytest.mark.long
def test_a_listed_solid_in_pure_bending_loses_nothing_by_misalignment(traffic):
    model = shell_model({"plate": (lines(0, 2, 40), lines(-0.02, 0.02, 2), 0, 0.02)})
    model = replace(
        model, supports=[fem.Support(model.nodes_at(x=0), "x y z"), fem.Support(model.nodes_at(x=2), "y z")]
    )
    bridge = sl.Bridge(model, lanes={"lane": sl.Lane([(0, 0, 0), (2, 0, 0)], gravity=(0, 0, -1))})
    shape = sl.TransverseStiffener(
        plate_thickness=0.02,
        plate_width=0.04,
        stiffener_thickness=0.012,
        stiffener_height=0.03,
        weld_leg=0.008,
        plate_length=0.1,
    )
    weld = sl.Weld("rib", sl.WeldSite(shape, sl.place_on(model, (1, 0, 0), along="x", facing="z")))
    axle = sl.Crossings(sl.Vehicle("axle", [0], 600.0), slow=True, per_day=100)
    sl.assess(bridge, axle, ["ec3:100", "master:design"], welds=weld, frames=0, scatter=sl.Scatter(samples=0))
    factors = {each.what: each.factor for each in traffic["rib"].corrections("master")}
    assert factors == pytest.approx(
        {
            "Class": 1,
            "Thickness": 0.8 ** (2 / 9),
            "Bending": (0.696 / 0.523) / (1.23 / 1.007),
            "Misalignment": 1,
        },
        rel=0.01,
    )


# A detail alone

CRUCIFORM = """analysis = "detail"
[detail]
kind = "cruciform-joint"
plate_thickness_mm = 16
plate_width_mm = 4
cross_plate_thickness_mm = 16
cross_plate_height_mm = 40
weld_leg_mm = 8
full_penetration = true
[load]
membrane_range_mpa = 100
[assessment]
"""


def test_a_cruciform_joint_lasts_about_as_long_by_hot_spot_stress_as_by_nominal(tmp_path):
    by_hot_spot = run(tmp_path, CRUCIFORM + 'curve = "ec3:100"')
    assert by_hot_spot["hot_spot_range_mpa"] == pytest.approx(100, rel=0.05)
    assert by_hot_spot["cycles_to_failure"] == pytest.approx(
        2e6 * (100 / 1.4 / by_hot_spot["range_mpa"]) ** 3
    )
    assert "misalignment" in by_hot_spot["unconfirmed"]
    assert run(tmp_path, CRUCIFORM + 'method = "nominal"')["cycles_to_failure"] == pytest.approx(2e6 * 0.8**3)


def test_a_detail_alone_has_misalignment_on_its_membrane_load_and_the_master_curves_bending(tmp_path):
    """The published check of the master curve, on 20 mm."""
    text = changed(
        CRUCIFORM,
        "= 100",
        "= 100\nbending_range_mpa = 50",
        "\nplate_thickness_mm = 16",
        "\nplate_thickness_mm = 20",
    )
    text += 'method = "through-thickness"\ncurve = "master:design"\n'
    aligned, usual = run(tmp_path, text + "misalignment = 1"), run(tmp_path, text)
    assert aligned["range_mpa"] == usual["range_mpa"] == pytest.approx(150, rel=0.03)
    cycles = 1.4365e5 * (150 / usual["range_mpa"]) ** 3.13
    assert aligned["cycles_to_failure"] == pytest.approx(cycles, rel=0.01)
    assert usual["cycles_to_failure"] == pytest.approx(cycles * (150 / 190) ** 3.13, rel=0.01)


def test_a_detail_alone_has_its_root_by_the_curves_code_and_shear_by_its_rule(tmp_path):
    unfused = changed(CRUCIFORM, "true", "false") + 'method = "nominal"\n'
    root = run(tmp_path, unfused + 'curve = "aashto:C"')
    assert root["cycles_to_failure"] == pytest.approx(
        14.42e11 * (0.39 / (16 / 25.4) ** 0.167 / 100) ** 3, rel=2e-3
    )
    sheared = (
        changed(CRUCIFORM, "= 100", "= 64\nshear_range_mpa = 48") + 'method = "nominal"\ncurve = "iiw:80"'
    )
    assert run(tmp_path, sheared)["cycles_to_failure"] == pytest.approx(2e6)  # 0.8² + 0.6² = 1


@pytest.mark.parametrize("heading", ["penetration_mm", "penetration (%)", "misalignment (mm)"])
def test_a_ratio_in_a_table_of_edits_takes_no_unit(tmp_path, heading):
    (tmp_path / "edits.csv").write_text(f"x_m,y_m,z_m,{heading}\n0,0,0,1\n", "utf-8")
    with pytest.raises(sl.InputError, match="has a unit"):
        read_weld_edits(tmp_path / "edits.csv")
