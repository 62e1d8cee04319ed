"""`assess` and `read_case` on small bridges, through both doors. Beam theory gives the values."""

import re
import shutil
import subprocess
import sys
from dataclasses import fields, is_dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import spanlife as sl
from support.cases import FAST_BEAM, SLOW_BEAM, assert_same_run, changed, run, write_case

ROOT = Path(__file__).parents[2]
BEAM = sl.beam_bridge(20.0, 3e10, 14e3)
AXLE = sl.Vehicle("axle", [0], 200e3)
FLANGE = sl.beam_moment_probe(BEAM.model, 10.0, section_modulus=0.01)  # The axle gives it 100 MPa.
SLOW = {
    "bridge": BEAM,
    "traffic": sl.Crossings(AXLE, slow=True, per_day=100),
    "curves": "ec3:71",
    "welds": {"flange": FLANGE},
}


def years(results, name="flange"):
    return results.details[name].lives[0].years


def objects_in(value):
    yield value
    if is_dataclass(value):
        value = [getattr(value, item.name) for item in fields(value)]
    elif isinstance(value, partial):
        value = [value.args, value.keywords]
    for item in (
        value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else ()
    ):
        yield from objects_in(item)


@pytest.mark.parametrize(
    "case", ["road-flm4.toml", "beam-hslm.toml", "concrete-bridge.toml", "own-mesh/case.toml"]
)
def test_a_case_is_plain_library_objects(case):
    modules = {type(each).__module__ for each in objects_in(sl.read_case(ROOT / "examples" / case))}
    assert "models.bridge" in modules or "models.concrete_bridge" in modules
    assert not [
        name for name in modules if name.startswith(("pydantic", "spanlife.cases", "spanlife.report"))
    ]


def test_a_case_read_and_assessed_writes_what_run_writes_with_the_warnings_of_its_reading(tmp_path):
    with pytest.warns(sl.CaseWarning, match="vibrates at"):
        run(tmp_path, changed(SLOW_BEAM, "14000", "14"))
        results = sl.assess(**sl.read_case(tmp_path / "case.toml"))
    assert len(results.write(tmp_path / "script")["warnings"]) == 1
    assert_same_run(tmp_path / "out", tmp_path / "script")


def test_a_study_may_put_another_bridge_under_a_cases_details_and_points(tmp_path):
    case = sl.read_case(write_case(tmp_path, SLOW_BEAM))
    results = sl.assess(**case | {"bridge": sl.beam_bridge(40.0, 3e10, 14e3)})
    moment = results.passages[0].details["flange"].max_range * 0.01
    assert moment == pytest.approx(
        200e3 * 10 * 30 / 40, abs=200e3 * 1.0 / 8
    )  # The probe's own bound is P h / 8.


def test_only_a_moving_load_case_can_be_read_for_assess():
    with pytest.raises(sl.InputError, match=r"line \d+: analysis: .*run_case"):
        sl.read_case(ROOT / "examples" / "attachment.toml")


def test_a_curve_of_ones_own_gives_its_life_by_hand_in_both_doors(tmp_path):
    own = "reference_mpa = 120\nreference_cycles = 1e6\nslopes = [4, 7]\nknee_cycles = 1e7\npartial_factor = 1.1"
    expected = 1e6 * (120 / 110) ** 4 / 36_500
    (life,) = run(tmp_path, changed(SLOW_BEAM, 'curve = "ec3:71"', own))["details"]["flange"]["lives"]
    curve = sl.SNCurve(120e6, 1e6, (4, 7), knee_cycles=1e7, partial_factor=1.1)
    assert [life["life_years"], years(sl.assess(**SLOW | {"curves": curve}))] == pytest.approx([expected] * 2)
    graded = sl.assess(**SLOW | {"curves": curve, "welds": sl.Weld("flange", FLANGE, category=90)})
    assert years(graded) == pytest.approx(2e6 * (90 / 110) ** 4 / 36_500)


def test_a_second_row_adds_its_shear_by_the_codes_rule():
    weld = sl.Weld("flange", FLANGE.combine([[1.0], [0.9]]), shear_category=80)
    damage = (100 / 71) ** 3 / 2e6 + (90 / 80) ** 5 / 2e6
    assert years(sl.assess(**SLOW | {"welds": weld})) == pytest.approx(1 / damage / 36_500)


@pytest.mark.long
def test_direct_integration_from_a_case_is_that_of_a_script_and_near_the_modes(tmp_path):
    rayleigh = 'rayleigh = { low_hz = 5, high_hz = 30, damping_percent = 1 }\nmethod = "direct"'
    text = changed(
        FAST_BEAM, "damping_percent = 1.0", rayleigh, '"ICE2"', '"axle.csv"', "[160, 180, 200]", "180"
    )
    run(tmp_path, text)
    (passage,) = sl.open_results(tmp_path / "out").passages
    options = {"speed": 50.0, "damping": sl.Rayleigh.between(5, 30, 0.01), "free_vibration": 1.0}
    probe, modes = FLANGE.combine([[0.01 / 0.075]]), sl.open_modes(tmp_path / "out")
    direct = sl.cross_directly(
        BEAM.model, BEAM.track, AXLE, probes={"f": probe}, needed_hz=modes.up_to_hz, **options
    )
    assert passage.details["flange"].stress == pytest.approx(direct.stress("f"), abs=1.0)
    (modal,) = run(tmp_path, changed(text, '"direct"', '"exact"'))["passages"]
    assert (
        0
        < abs(modal["details"]["flange"]["max_range_mpa"] * 1e6 / passage.details["flange"].max_range - 1)
        < 0.01
    )
    assert modal["points"]["midspan"]["max_acceleration_ms2"] == pytest.approx(
        passage.points["midspan"].max_acceleration, rel=0.02
    )


def test_the_bars_and_stirrups_of_a_concrete_case_have_the_lives_of_the_steps_taken_by_hand():
    case = sl.read_case(ROOT / "examples" / "concrete-bridge.toml")
    results, bridge = sl.assess(**case), case["bridge"]
    section = sl.ConcreteSection(
        flange_width=2.35, flange_depth=0.25, web_width=0.35, height=1.2, bars=[(48e-4, 1.10)]
    )
    mix, sizes = (
        sl.road_mix("long", category=2),
        {"effective_depth": 1.1, "area_per_length": 48e-4, "concrete_shear": 296e3},
    )
    passages = {name: sl.cross_slowly(bridge.system, bridge.track, name, factor=1.33) for name in mix}
    midspan, near_support = bridge.girder_cut(0, 5.0), bridge.girder_cut(0, 1.0)
    bars = {name: section.bar_stress(midspan.moment(each)) for name, each in passages.items()}
    stirrups = {
        name: sl.nbr.stirrup_stress(near_support.shear(each), **sizes) for name, each in passages.items()
    }
    assert years(results, "bars") == pytest.approx(
        sl.traffic_life(bars, sl.bar_curve("nbr6118", 0.032), mix).years
    )
    curve = sl.bar_curve("nbr6118", 0.01, "stirrup")
    assert years(results, "stirrups") == pytest.approx(sl.traffic_life(stirrups, curve, mix).years)
    assert list(results.to_frame("lives")["Curve"]) == list(results.details)
    with pytest.raises(sl.InputError, match=r"height is 1\.2 m, but the girder's is 0\.8 m"):
        sl.assess(**case | {"bridge": replace(bridge.template, girder_depth=0.8)})
    with pytest.raises(sl.InputError, match="a curve for welds"):
        sl.assess(**case | {"curves": {"bars": "ec3:71", "stirrups": "ec3:71"}})


def test_a_script_reuses_earlier_results_or_their_folder_and_writes_anywhere(tmp_path):
    case = sl.read_case(write_case(tmp_path, FAST_BEAM))
    first = sl.assess(**case)
    first.write(tmp_path / "a")
    with pytest.raises(ValueError, match="read-only"):
        first.passages[0].details["flange"].stress[:] /= 1e6
    faster = case | {"traffic": sl.Crossings("ICE2", 70.0)}
    fresh = sl.assess(**faster, reuse=first, fresh=True)
    assert fresh.write(tmp_path / "fresh")["reused"] == []
    for reuse in (first, tmp_path / "a"):
        again = sl.assess(**faster, reuse=reuse)
        if reuse is not first:  # Another run takes the folder before these results are written.
            sl.assess(**case | {"bridge": sl.beam_bridge(20.0, 4e10, 14e3)}).write(tmp_path / "a")
        assert again.write(tmp_path / "b")["reused"] == ["influence", "modes"]
        assert_same_run(tmp_path / "fresh", tmp_path / "b")
        assert np.array_equal(sl.open_modes(tmp_path / "b").shapes, first.modes.shapes)


def test_nothing_is_reused_after_a_change_to_the_code(tmp_path):
    for package in ("spanlife", "models", "submodel", "dynamics", "fem", "fatigue"):
        shutil.copytree(ROOT / package, tmp_path / package)
    run(tmp_path, SLOW_BEAM)
    script = "import spanlife as sl; print(sl.run_case('case.toml', 'out')['reused'])"

    def reused():
        return subprocess.check_output(
            [sys.executable, "-c", script], cwd=tmp_path, text=True, timeout=300
        ).strip()

    assert reused() == "['evidence', 'influence', 'passages']"
    with (tmp_path / "fem/elements/beam.py").open("a") as source:
        source.write("FIXED = True\n")
    assert reused() == "[]"


def test_results_show_themselves_briefly_and_as_frames_also_when_reopened(tmp_path):
    results = sl.assess(**SLOW | {"welds": {"<b>": FLANGE}})
    results.write(tmp_path)
    for each in (results, sl.open_results(tmp_path)):
        detail = each.details["<b>"]
        assert all(len(repr(part)) < 120 for part in (each, detail, each.passages, each.passages[0].details))
        assert (
            "&lt;b&gt;" in each._repr_html_()
            and "<b>" not in each._repr_html_()
            and "19.61" in detail._repr_html_()
        )
        assert each.to_frame()["Shortest life (years)"][0] == pytest.approx(2e6 * 0.71**3 / 36_500)
        with pytest.raises(sl.InputError, match="did you mean 'lives'"):
            each.to_frame("life")
    assert "has a life of 20 years (band 16 to 23)" in str(results)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: {"bridge": BEAM.model}, r"bridge: .*Bridge\(model"),
        (lambda: {"traffic": sl.Traffic(100)}, r"traffic\[0\]: should be Crossings.*Period"),
        (lambda: {"traffic": sl.Crossings("ICE2", 50.0)}, "needs `dynamics`"),
        (
            lambda: {"traffic": sl.Crossings(AXLE, slow=True, lane="trak")},
            r"traffic\[0\].lane: .*did you mean 'track'",
        ),
        (
            lambda: {"traffic": sl.Crossings(AXLE, slow=True, per_day=-1)},
            "per_day: should be a number from zero",
        ),
        (lambda: {"traffic": sl.Crossings(AXLE, slow=True, per_day={"past": 1})}, "no `Period` named 'past'"),
        (lambda: {"traffic": sl.Crossings("HSLM-A", 50.0, per_day=1)}, "set of 10 vehicles"),
        (lambda: {"traffic": sl.Crossings(AXLE, [30, 40], per_day=1)}, "one speed"),
        (lambda: {"traffic": sl.Crossings(AXLE, 30, dynamic_factor=1.2)}, "for `slow=True`"),
        (lambda: {"curves": ["ec3:71", "ec3:71"]}, "named 'ec3:71' too"),
        (lambda: {"curves": sl.ec3_curve(80, shear=True)}, "for normal stress"),
        (lambda: {"curves": ()}, "at least one `curve`"),
        (lambda: {"bridge": sl.beam_bridge(20.0, 6e10, 14e3)}, "made on another model"),
        (lambda: {"thickness_correction": "no"}, "should be True or False"),
        (lambda: {"passages_per_day": -1}, "^passages_per_day: "),
        (lambda: {"welds": sl.Weld("a", FLANGE, category=71e6)}, "category: .*in MPa"),
        (lambda: {"welds": {"a": sl.Probe.stack([FLANGE] * 2)}}, "welds.a.place: the probe has 2 rows"),
        (lambda: {"welds": sl.Weld("a", FLANGE, crack=sl.Crack())}, "welds.a.crack: this needs a submodel"),
        (lambda: {"welds": sl.Weld("a", crack=sl.Crack(depth=2))}, "depth: .*check its unit"),
        (lambda: {"bridge": sl.beam_bridge(20.0, 3e10, 14e3, elements_per_span=8)}, "model with 41 nodes"),
        (lambda: {"dynamics": sl.Dynamics(2)}, "damping: .*fraction of critical"),
        (lambda: {"dynamics": sl.Dynamics(0.01, method="direct")}, "`Rayleigh` damping"),
        (lambda: {"present_year": 2026}, "needs a `Period`"),
    ],
)
def test_a_slip_in_a_script_is_refused_with_its_argument(change, message):
    with pytest.raises(sl.InputError, match=message):
        sl.assess(**SLOW | change())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "per_day = 100",
            "per_day = 100\nspeeds_kmh = [50, 60]",
            "line 24: traffic[1].speeds_kmh: traffic that is",
        ),
        (
            "per_day = 100",
            "per_day = 100\nper_year = 3",
            "line 24: traffic[1].per_year: give either per_day or per_year",
        ),
        ("per_day = 100", 'lane = "x"', "line 23: traffic[1].lane: there is no lane 'x'"),
        ("0.01 }", "0.01 }\nrefine = true", "line 16: detail[1].refine: this needs a submodel"),
        (
            "0.01 }",
            '0.01 }\ncurves = ["iiw"]',
            "line 16: detail[1].curves: there is no [[curve]] named 'iiw'",
        ),
        ("along_m = 10.0\n", 'along_m = 10.0\nlane = "x"\n', "line 12: point[1].lane: there is no lane 'x'"),
        (
            "= 100",
            "= 100\n[assessment]\npresent_year = 2020",
            "line 25: assessment.present_year: this needs a [[period]]",
        ),
    ],
)
def test_a_rule_of_the_library_finds_its_line_in_a_case_and_speaks_of_its_keys(tmp_path, old, new, message):
    with pytest.raises(sl.InputError, match=re.escape(message)):
        run(tmp_path, changed(SLOW_BEAM, old, new))
