"""Cases that would give a plausible wrong life, or an infinite one, in silence."""

import math
import re
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import spanlife as sl
from spanlife.analyses.pipeline import check
from spanlife.assessment.request import Request
from spanlife.assessment.setup import prepare
from spanlife.assessment.steps import Resources
from spanlife.assessment.submodels import Submodels
from spanlife.runtime.console import no_progress
from spanlife.storage import Store
from support.bridges import SMALL, uniform_girders
from support.cases import (
    GIRDER_CASE,
    SLOW_BEAM,
    STARTERS,
    changed,
    command,
    read_results,
    report_words,
    run,
    write_case,
)
from support.meshes import STEEL
from support.plated import lines, quadratic, shell_model

pytestmark = pytest.mark.filterwarnings("ignore::spanlife.CaseWarning", "ignore::fem.ModelWarning")

NO_BAND = sl.Scatter(samples=0)
TYRES = sl.Tyres()
BRIDGES = Path(__file__).parent / "bridges"
AXLE = sl.Crossings(sl.Vehicle("axle", [0], 200e3), slow=True, per_day=100)


def assess(bridge, *welds, traffic=AXLE, curves="ec3:71", **options):
    return sl.assess(bridge, traffic, curves, welds=welds, frames=0, scatter=NO_BAND, **options)


def doubts(*arguments, **options):
    return " | ".join(assess(*arguments, **options).warnings)


def checked(folder, text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        check(write_case(folder, text), folder / "check")
    return " | ".join(str(each.message) for each in caught)


def nominal(point, direction="x", name="a", category=71, **options):
    return sl.Weld(name, sl.NominalWeld(point=point, direction=direction, **options), category=category)


@cache
def beam():
    return sl.beam_bridge(20, 3e10, 14e3, elements_per_span=4)


def flange(modulus=0.01, **options):
    return sl.Weld("a", sl.beam_moment_probe(beam().model, 10, section_modulus=modulus), **options)


# Beams


def girder(section):
    """8 m along x. The axle gives P L / 4 = 400 kN m at mid-span, and 150 kN m at 1.5 m."""
    nodes = np.column_stack([np.arange(9.0), np.zeros(9), np.zeros(9)])
    blocks = [sl.Block("beam2", np.column_stack([np.arange(8), np.arange(1, 9)]), section, "girder")]
    model = sl.Model(nodes, blocks, supports=[sl.Support(0, "x y z rx"), sl.Support(8, "y z")])
    return sl.Bridge(model, lanes={"lane": sl.Lane(nodes[[0, -1]])})


def stress_under_a_load(section, load, point=(4, 0, 0), **options):
    model = girder(section).model
    result = sl.solve_static(model, [sl.NodalLoad(4, load)])
    return float(result.response(sl.NominalWeld(point=point, direction="x", **options).probe(model))[0])


@pytest.mark.parametrize(
    ("section", "face", "y", "z"),
    [
        (sl.rectangle_section(STEEL, 0.6, 0.2), "bottom", -0.3, 0),
        (sl.rectangle_section(STEEL, 0.6, 0.2), "left", 0, -0.1),
        (sl.box_section(STEEL, 0.6, 0.3, 0.01, 0.02), "top-right", 0.3, 0.15),
        (sl.tube_section(STEEL, 0.4, 0.02), "bottom-left", -0.2 / 2**0.5, -0.2 / 2**0.5),
        # Two plates of equal area: the centroid is midway between theirs, at 0.15 and 0.31 m.
        (sl.tee_section(STEEL, 0.32, 0.3, 0.02, 0.02), "bottom", -0.23, 0),
        (sl.tee_section(STEEL, 0.32, 0.3, 0.02, 0.02), "top-left", 0.09, -0.15),
        (sl.i_section(STEEL, 0.6, 0.2, 0.01, 0.04, bottom_width=0.2), "bottom-right", -0.3, 0.1),
    ],
)
def test_a_face_or_a_corner_of_a_beam_has_the_stress_of_beam_theory(section, face, y, z):
    expected = -2 * 1e5 * y / section.inertia_z + 2 * 3e4 * z / section.inertia_y  # P L / 4 = 2 P
    load = (0, -1e5, 3e4)
    assert stress_under_a_load(section, load, face=face) == approx(expected)
    assert stress_under_a_load(section, load, point=(4, y, z)) == approx(expected)


def test_a_decks_inverted_tee_in_millimetres_keeps_its_faces(tmp_path):
    (tmp_path / "tee.inp").write_text(
        "*NODE\n1,0,0,0\n2,1000,0,0\n*ELEMENT,TYPE=B31,ELSET=T\n1,1,2\n*MATERIAL,NAME=S\n*ELASTIC\n210000,0.3\n"
        "*BEAM SECTION,ELSET=T,MATERIAL=S,SECTION=I\n90,320,300,0,20,0,20\n0,1,0\n*BOUNDARY\n1,1,6\n"
    )
    model = sl.scaled_model(sl.read_deck(tmp_path / "tee.inp").model, length=1e-3, mass=1e3)
    assert model.blocks[0].section.outline == approx((0.23, -0.09, 0.01, 0.15))


def test_a_library_section_of_nastran_keeps_its_faces(tmp_path):
    (tmp_path / "bar.bdf").write_text(
        "SOL 101\nCEND\nSPC=1\nLOAD=1\nBEGIN BULK\nGRID,1,,0.,0.,0.\nGRID,2,,2.,0.,0.\nMAT1,1,2.1+11,,.3\n"
        "PBARL,1,1,,BAR\n,.1,.2\nCBAR,1,1,1,2,0.,1.,0.\nSPC,1,1,123456\nFORCE,1,2,,1000.,0.,-1.,0.\nENDDATA\n"
    )
    (result,) = sl.read_deck(tmp_path / "bar.bdf").solve()
    top = sl.NominalWeld(point=(1, 0, 0), direction="x", face="top").probe(result.model)
    assert result.response(top) == approx([1000 * 1 * 6 / (0.1 * 0.2**2)])


def test_a_face_that_cannot_be_known_and_a_point_beyond_the_outline_are_refused():
    with pytest.raises(sl.InputError, match="gives no outline"):
        assess(girder(sl.BeamSection(STEEL, 0.02, 1e-4, 1e-3, 1e-5)), nominal((4, 0, 0), face="bottom"))
    with pytest.raises(sl.InputError, match="lies outside"):
        assess(girder(sl.rectangle_section(STEEL, 0.6, 0.2)), nominal((4, -0.31, 0)))


@pytest.mark.parametrize(
    ("section", "weld", "message"),
    [
        (sl.rectangle_section(STEEL, 0.6, 0.1), nominal((1.5, 0, 0)), "on the beam's axis"),
        (sl.BeamSection(STEEL, 0.02, 1e-4, 1e-3, 1e-5), nominal((4, 0, 0)), "a radius of gyration"),
        (sl.rectangle_section(STEEL, 0.6, 0.1), nominal((4, 0, 0), "z", face="top"), "runs along (1, 0, 0)"),
        (
            sl.rectangle_section(STEEL, 0.6, 0.1, y_axis=(0, -1, 0)),
            nominal((4, 0, 0), face="top"),
            "faces down",
        ),
    ],
)
def test_a_beam_read_on_its_axis_or_across_it_or_upside_down_is_warned_of(section, weld, message):
    assert message in doubts(girder(section), weld)


def test_the_stringer_of_a_truss_is_read_at_its_soffit(tmp_path):
    results = sl.run_case(BRIDGES / "truss.toml", tmp_path)
    worst = {
        name: max(each["details"][name]["max_range_mpa"] for each in results["passages"])
        for name in results["details"]
    }
    assert worst["face"] == approx(82.9, abs=0.05) and worst["soffit"] == approx(worst["face"])
    assert int(results["details"]["face"]["lives"][0]["end_year"]) == 1992


# Plates


@cache
def plate(spread=TYRES, thickness=0.08, ribbed=False):
    """Spanning 4 m along x."""
    plates = {"deck": (lines(0, 4, 16), lines(-1, 1, 8), 0.0, thickness)}
    plates |= {"rib": (lines(0, 4, 16), 0.0, lines(-0.2, 0, 2), 0.012)} if ribbed else {}
    model = shell_model(plates)
    held = [sl.Support(model.nodes_at(x=x, z=0), dofs) for x, dofs in ((0, "x y z"), (4, "z"))]
    lane = sl.Lane([[0, 0, 0], [4, 0, 0]], gauge=1.5, gravity=(0, 0, -1), blocks="deck", spread=spread)
    return sl.Bridge(replace(model, supports=held), lanes={"lane": lane})


def test_a_plate_read_at_its_nodes_is_told_the_range_at_its_face():
    results = assess(plate(), nominal((2.1, 0.1, 0)), nominal((2.1, 0.1, 0), name="b", face="bottom"))
    warning = results.warnings[0]
    face = results.passages[0].details["b"].max_range / 1e6
    assert warning.startswith("welds.a: this is read inside the plate") and f"it is {face:.3g} MPa" in warning
    assert "inside" not in doubts(
        plate(), nominal((2.1, 0.1, 0), face="mid"), nominal((2.1, 0.1, -0.04), name="b")
    )


def test_a_direction_across_the_stress_is_told_the_right_one():
    assert "but along (1, 0, 0) it is" in doubts(plate(), nominal((2.0, 0.0, 0), "y", face="bottom"))


def test_a_point_load_beside_a_detail_is_warned_of_and_one_far_from_it_is_not():
    found = doubts(
        plate(None), nominal((2.1, 0.7, 0), face="top"), nominal((2.1, 0.1, 0), name="b", face="top")
    )
    assert "welds.a: the wheels of lane 'lane' pass 50 mm from it" in found and "welds.b" not in found


def attachment(**changes):
    sizes = {
        "plate_thickness": 0.016,
        "plate_width": 0.2,
        "attachment_length": 0.1,
        "attachment_thickness": 0.012,
    }
    sizes |= {"attachment_height": 0.04, "weld_leg": 0.006, "sides_cut": True}
    return sl.WeldSite(sl.LongitudinalAttachment(**sizes | changes), sl.Placement([2, 0, 0]))


def misfits(bridge, site):
    return sl.Submodel(bridge.model, site.detail, site.placement).misfits()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"plate_thickness": 0.012}, "is 12 mm thick .* 'deck' of the global model has 16 mm"),
        ({"plate_thickness": 0.018}, "is 18 mm thick"),
        ({"sides_cut": False}, "ends in a free face .* set sides_cut"),
    ],
)
def test_a_solid_that_does_not_fit_its_plate_says_how(changes, message):
    (found,) = misfits(plate(thickness=0.016), attachment(**changes))
    assert re.search(message, found)


def test_the_guards_hold_on_quadratic_shells():
    thin, thick = (replace(each, model=quadratic(each.model)) for each in (plate(thickness=0.016), plate()))
    assert misfits(thin, attachment()) == []
    assert "is 12 mm thick" in misfits(thin, attachment(plate_thickness=0.012))[0]
    assert "inside the plate" in doubts(thick, nominal((2.1, 0.1, 0)))


def test_an_assessment_warns_of_a_misfit_by_the_name_of_its_weld():
    weld = sl.Weld("lug", attachment(plate_thickness=0.012), extrapolation="coarse")
    request = sl.read_case(STARTERS / "beam.toml") | {
        "bridge": plate(thickness=0.016),
        "welds": [weld],
        "points": {},
    }
    with pytest.warns(sl.ModelWarning, match="detail 'lug': the solid is 12 mm thick"):
        Submodels(prepare(Request(**request)), Resources(Store(None), no_progress)).place()


def test_a_solid_that_fits_has_no_misfit():
    assert misfits(plate(thickness=0.016), attachment()) == []


def test_the_cross_girder_that_a_stiffeners_foot_lacks_is_named():
    case = sl.read_case(BRIDGES / "uframe.toml")
    sizes = {"flange_thickness": 0.045, "flange_width": 0.6, "flange_length": 0.33, "web_thickness": 0.016}
    foot = sl.StiffenerFoot(
        **sizes, stiffener_thickness=0.02, stiffener_depth=0.15, height=0.2, weld_leg=0.008
    )
    (found,) = misfits(case["bridge"], sl.WeldSite(foot, sl.Placement([10.8735, 2.4, 0])))
    assert "the solid lacks the plate 'XWEB'" in found


def test_a_nominal_stress_on_the_curve_of_a_hot_spot_is_warned_of():
    def found(category):
        weld = nominal((1.1, 0.1, 0), face="top", category=category)
        search = sl.WeldSearch(solids=0, near=((1, 0, 0), 0.2))
        return doubts(plate(thickness=0.03, ribbed=True), weld, curves="ec3:100", all_welds=search)

    assert "takes the category 100" in found(None) and "takes the category" not in found(80)


# Traffic and categories


@pytest.mark.parametrize(
    ("traffic", "message"),
    [
        (sl.Crossings(sl.Vehicle("wagon", [0, 2], 22.5e3), slow=True), "22.5 kN; if the loads are in tonnes"),
        (sl.Crossings("ICE2", 100, slow=True), "100 m/s is 360 km/h; if km/h was meant"),
        (sl.Crossings("ICE2", np.arange(80.0, 111, 10), slow=True), "110 m/s is 396 km/h; if km/h"),
        (sl.Crossings("ICE2", 160.0, slow=True), "576 km/h, far more than ICE2"),
        (sl.Crossings("FLM3", 80.0, slow=True), "288 km/h, far more than FLM3"),
        (sl.Crossings("EN-5", 80.0, slow=True), "288 km/h, far more than EN-5"),
        (sl.Crossings(mix="standard", max_speed=120, slow=True), "max_speed: 120 m/s is 432 km/h"),
    ],
)
def test_loads_in_tonnes_and_speeds_in_kilometres_an_hour_are_warned_of(traffic, message):
    assert message in doubts(beam(), flange(0.1), traffic=traffic)


def test_the_fastest_design_speed_is_not_doubted():
    assert not doubts(beam(), flange(0.1), traffic=sl.Crossings("HSLM-A1", 420 * sl.KMH, slow=True))


def test_a_category_ten_times_too_high_is_warned_of_at_the_weld_or_the_curve():
    assert "welds.a.category: no steel detail has the category 710" in doubts(beam(), flange(category=710))
    assert "was 71 meant?" in doubts(beam(), flange(), curves="iiw:710")
    assert not doubts(beam(), flange(category=160))


def test_a_lane_with_no_traffic_is_named_at_its_line(tmp_path):
    found = checked(tmp_path, SLOW_BEAM + '[[lane]]\nname = "up"\n[[lane]]\nname = "down"\n')
    assert "line 26: lane[2]: no traffic runs on this lane" in found


def test_a_moment_is_no_stress():
    moment = sl.beam_moment_probe(beam().model, 10)
    for probe in (moment, sl.section_force_probe(beam().model, (0, 0, 10), "z")[3]):
        with pytest.raises(sl.InputError, match="not a stress; give beam_moment_probe its section_modulus"):
            assess(beam(), sl.Weld("a", probe))
    with pytest.warns(sl.ModelWarning, match="not a stress"):
        sl.cross_slowly(beam().system, beam().track, "FLM3").stress(moment)
    assert assess(beam(), sl.Weld("a", moment.combine([[100.0]]))).passages[0].details[
        "a"
    ].max_range == approx(1e8)


def test_studs_last_on_a_slope_of_eight(tmp_path):
    life = run(tmp_path, changed(SLOW_BEAM, "ec3:71", "ec3-stud:90"))["details"]["flange"]["lives"][0]
    assert life["life_years"] == approx(2e6 * 0.9**8 / 36_500)


def test_the_curve_of_studs_counts_a_shear_and_goes_to_no_weld_unasked():
    place = sl.NominalWeld(point=(0.6, 0.9, 0), direction="x", face="top")
    stud = sl.Weld("stud", place, shear_category=80, curves=["ec3-stud"])
    results = assess(
        plate(), stud, sl.Weld("weld", place, shear_category=80), curves=["ec3:71", "ec3-stud:90"]
    )
    found = results.passages[0].details
    assert list(found["weld"].damage) == ["ec3"] and np.allclose(found["stud"].stress, found["weld"].shear)


def test_the_mix_leads_and_a_life_at_so_many_worst_passages_is_only_listed():
    sweep = sl.Crossings(sl.Vehicle("crane", [0], 400e3), slow=True)
    results = assess(beam(), flange(), traffic=[AXLE, sweep], passages_per_day=100)
    mix, bound = results.details["a"].lives
    assert bound.years == approx(mix.years / 8) and results.details["a"].shortest_life is mix
    assert "the traffic is the mix of 100 passages a day" in str(results)


# Infinite lives


def test_an_infinite_life_says_why_in_the_results_the_console_and_the_report(tmp_path, capsys):
    case = write_case(
        tmp_path, changed(SLOW_BEAM, "0.01 }", "0.05 }") + "[assessment]\npassages_per_day = 5\n"
    )
    why = "its greatest range, 20 MPa, is under the curve's cut-off of 28.7 MPa"  # 0.405 · 71
    printed = command(capsys, "run", case, "--out", tmp_path / "out")[1]
    lives = sl.run_case(case, tmp_path / "out")["details"]["flange"]["lives"]
    assert [(life["life_years"], life["infinite_because"]) for life in lives] == [(None, why)] * 2
    assert why in " ".join(printed.split())
    assert why in " ".join(report_words(tmp_path / "out")).replace("&#39;", "'")


@pytest.mark.parametrize(
    ("count", "options", "why"),
    [
        (0, {}, "every number of passages is zero"),
        ({"a": 1}, {"periods": [sl.Period(1990, name="a"), sl.Period(2000, name="b")]}, "ends in 2000"),
        (1, {"periods": [sl.Period(1990, growth=-0.1)]}, "dwindles"),
        (None, {"passages_per_day": 1, "least_range": 2e8}, "under the least range"),
    ],
)
def test_each_way_to_an_infinite_life_has_its_own_reason(count, options, why):
    (life,) = assess(beam(), flange(), traffic=replace(AXLE, per_day=count), **options).details["a"].lives
    assert math.isinf(life.years) and why in life.reason


def test_a_found_weld_with_an_infinite_life_says_why_and_no_other_does():
    light = replace(AXLE, load_factor=0.4)
    welds = assess(
        plate(thickness=0.03, ribbed=True), traffic=light, all_welds=sl.WeldSearch(solids=0)
    ).ranking.welds
    assert {math.isinf(weld.life_years) for weld in welds} == {True, False}
    assert all(("cut-off" in weld.infinite_because) == math.isinf(weld.life_years) for weld in welds)


# The slab over a pier


@cache
def over_the_pier(**slab):
    parts = {"spans": [18.0, 18.0], "girders": uniform_girders(36.0), "slab": replace(SMALL.slab, **slab)}
    parts |= {"cross_frames": replace(SMALL.cross_frames, spacing=9.0), "bracing": None, "fine_size": 0.5}
    lanes = [sl.DeckLane("lane", 0.0, 3.0, spread=sl.Tyres())]
    bridge = replace(SMALL, **parts, lanes=lanes).build()
    flanges = {"top": 1.485, "bottom": 0.02}
    welds = [
        nominal((1.5, y, 15.5), "z", name, blocks=f"{name}-flanges", face="mid")
        for name, y in flanges.items()
    ]
    return bridge, assess(bridge, *welds, points={})


def test_an_uncracked_slab_over_a_pier_is_warned_of_in_a_template_and_in_any_model():
    bridge, results = over_the_pier()
    assert "the slab is uncracked over the support at (0, 0, 18)" in " ".join(results.warnings)
    own = sl.Bridge(bridge.model, lanes=bridge.lanes)
    assert "soften it there" in doubts(own, nominal((1.5, 0.02, 9), "z", blocks="bottom-flanges", face="mid"))


def test_a_cracked_slab_puts_the_neutral_axis_where_the_steel_and_the_bars_have_it():
    bridge, results = over_the_pier(cracked_length=5.4, reinforcement=0.01)
    assert "uncracked" not in " ".join(results.warnings + results.assumptions)
    assert bridge.system.mass.sum() == approx(over_the_pier()[0].system.mass.sum())
    areas, levels = [0.6 * 0.04, 1.43 * 0.02, 0.4 * 0.03, 0.01 * 2.75 * 0.3], [0.02, 0.755, 1.485, 1.65]
    axis = np.average(levels, weights=areas)
    top, bottom = (results.passages[0].details[name].stress for name in ("top", "bottom"))
    assert top[bottom.argmin()] / -bottom.min() == approx((1.485 - axis) / (axis - 0.02), rel=0.1)


# Messages


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "depth_mm = 1500",
            "depth_mm = 1.5",
            "structure.girders.depth_mm: 1.5 mm is too small; .* write 1500",
        ),
        ("thickness_mm = 300", "thickness_mm = 0.3", "structure.slab.thickness_mm: 0.3 mm is too small"),
        ("web_mm = 20, top", "web_mm = 0.02, top", r"segments\[1\].web_mm: .* write 20$"),
        ("offset_m = 0.0", "offset_m = 5.0", r"lane\[1\].offset_m: .* past the slab's edge at 2.75 m"),
        ("gauge_m = 1.435", "gauge_m = 1435", r"lane\[1\].gauge_m: "),
        (
            "thickness_mm = 300",
            "thickness_mm = 300\ncracked_length_m = 3",
            "give their reinforcement_percent",
        ),
        (
            "thickness_mm = 300",
            "thickness_mm = 300\ncracked_length_m = 0",
            "a single span has no inner support",
        ),
    ],
)
def test_a_template_blames_the_key_that_is_wrong(tmp_path, old, new, message):
    with pytest.raises(sl.InputError, match=message):
        checked(tmp_path, changed(GIRDER_CASE, old, new))


def test_a_lane_off_the_deck_is_blamed_before_a_point_on_it():
    lane = replace(plate().track, points=[[0, 5, 0], [4, 5, 0]])
    with pytest.raises(sl.InputError, match=r"^lanes\.lane: the lane leaves the deck"):
        assess(replace(plate(), lanes={"lane": lane}), points={"middle": ("lane", 2.0)})


@pytest.mark.parametrize(
    ("addition", "key"),
    [
        ("[output]\nredraw_submodels = true", "output.redraw_submodels"),
        ("[output]\nmodes = 3", "output.modes"),
        ("[dynamics]\ndamping_percent = 1", "dynamics"),
        ("[assessment]\ncoupled = true", "assessment.coupled"),
        ('[assessment]\nextrapolation = "linear"', "assessment.extrapolation"),
        ("[assessment]\nthickness_correction = false", "assessment.thickness_correction"),
        ("[[period]]\nstart_year = 2000\nsaturation_per_day = 200", "period[1].saturation_per_day"),
        ('[[traffic]]\nvehicle = "EN-5"\nslow = true\nmax_speed_kmh = 120', "traffic[2].max_speed_kmh"),
        ('[[traffic]]\nvehicle = "EN-5"\nslow = true\nspeeds_kmh = [60, 80]', "traffic[2].speeds_kmh"),
        ('[[curve]]\ncurve = "ec3-stud:90"', "curve[2]"),
    ],
)
def test_a_key_that_is_idle_where_it_stands_is_named(tmp_path, addition, key):
    assert f" {key}: this changes nothing, as " in checked(tmp_path, SLOW_BEAM + addition)


def test_a_detail_alone_says_why_it_lasts_for_ever(tmp_path, capsys):
    case = (
        (Path(__file__).parent / "keys" / "specimen-under-shear.toml")
        .read_text("utf-8")
        .partition("[other]")[0]
    )
    case = changed(case, 'test = { observe = "run" }', "", "= 100, shear_range_mpa = 60", "= 20")
    printed = command(capsys, "run", write_case(tmp_path, case), "--out", tmp_path / "out")[1]
    why = read_results(tmp_path / "out")["infinite_because"]
    assert "20 MPa, is under the curve's cut-off" in why and why in " ".join(printed.split())
