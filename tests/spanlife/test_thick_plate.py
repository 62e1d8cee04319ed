"""A stiffener's foot on a 70 mm flange: a case file, a script and the step-by-step recipe give one life."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import spanlife as sl
from support.cases import assert_same_run, changed, run

FACTOR = (25 / 70) ** 0.3  # IIW, as welded
CASE = (
    changed(
        (Path(__file__).parents[2] / "examples" / "flange-study.toml").read_text(encoding="utf-8"),
        'mix = "heavy"',
        'mix = "heavy"\nper_day = { past = 30, future = 60 }',
        'weld = "g1-foot-9.00"',
        'weld = "g1-foot-9.00"\ncrack = { depth_mm = 8, length_mm = 40, detectable_depth_mm = 10 }',
    )
    + """
[[curve]]
curve = "iiw:90"

[[traffic]]
vehicle = "axle.csv"
slow = true
load_factor = 12
per_year = { future = 500 }

[[period]]
name = "past"
start_year = 1970

[[period]]
name = "future"
start_year = 2025
growth_percent = 1.5
saturation_per_day = 100

[assessment]
present_year = 2026
passages_per_day = 4

[reliability]
years = 150
target_beta = 3.0
miner_cov = 0.4
"""
)
AXLE = sl.Vehicle("axle", [0], 200e3)
CURVE = sl.ec3_curve(100, 1.35)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("thick")
    run(folder, CASE)
    return folder


@pytest.fixture(scope="module")
def bridge():
    tube = sl.TubeProfile(0.14, 0.008)
    segment = sl.GirderSegment(length=18.0, web=0.02, top_flange=0.03, bottom_flange=0.07)
    return sl.PlateGirderBridge(
        spans=[18.0],
        girders=sl.PlateGirders(
            positions=[-1.5, 1.5], depth=1.5, top_width=0.4, bottom_width=0.6, segments=[segment]
        ),
        slab=sl.DeckSlab(width=5.5, thickness=0.3),
        stiffeners=sl.WebStiffeners(
            profile=sl.TeeProfile(0.2, 0.18, 0.01, 0.014),
            bearing_profile=sl.TeeProfile(0.2, 0.18, 0.02, 0.02),
            per_bay=0,
        ),
        cross_frames=sl.CrossFrames(spacing=9.0, chord=tube, diagonal=tube, support=tube),
        lanes=[sl.DeckLane("track", 0.0, 1.435, spread=sl.Ballast(0.35))],
        mesh_size=0.5,
        fine_size=0.1,
    ).build()


@pytest.fixture(scope="module")
def results(bridge):
    traffic = [
        sl.Crossings(
            mix="heavy",
            per_day={"past": 30, "future": 60},
            slow=True,
            dynamic_factor=sl.CodeFactor("fatigue"),
        ),
        sl.Crossings(AXLE, per_year={"future": 500}, slow=True, load_factor=12),
    ]
    return sl.assess(
        bridge,
        traffic,
        [CURVE, "iiw:90"],
        welds=[
            sl.Weld("foot", "g1-foot-9.00", crack=sl.Crack(depth=0.008, length=0.04, detectable_depth=0.01))
        ],
        periods=[
            sl.Period(1970, name="past"),
            sl.Period(2025, name="future", growth=0.015, saturation=36_500),
        ],
        present_year=2026,
        passages_per_day=4,
        reliability=sl.Reliability(years=150, target_beta=3.0, scatter=sl.FatigueScatter(miner=0.4)),
        title="Stiffener foot of an 18 m span",
    )


@pytest.fixture(scope="module")
def stress(bridge):
    weld = bridge.submodel("g1-foot-9.00")
    history = sl.cross_slowly(bridge.system, bridge.track, AXLE.scaled(12)).stress(weld, check=False)
    weld.release()
    return history


def steady_life(results):
    return results.details["foot"].lives[1].years


def test_both_doors_write_the_same_results_and_report(folder, results):
    written = results.write(folder / "script")
    foot = written["details"]["foot"]
    assert foot["lives"][0]["damage_so_far"] > 0 and foot["crack"]["inspection_interval_years"] > 0
    assert foot["reliability"]["beta"][-1] < foot["reliability"]["beta"][0]
    assert_same_run(folder / "out", folder / "script")


def test_the_life_is_that_worked_by_hand_from_the_stress_range(results):
    """The heavy axle makes one cycle, above the knee: N = 2e6 (100 (25/70)^0.3 / 1.35 / range)³."""
    stress_range = results.passages[-1].details["foot"].max_range / 1e6
    assert stress_range > 0.737 * 100 * FACTOR / 1.35
    assert steady_life(results) == pytest.approx(2e6 * (100 * FACTOR / 1.35 / stress_range) ** 3 / (4 * 365))


@pytest.mark.parametrize(
    "recipe",
    [
        lambda stress: sl.life(sl.rainflow(stress), CURVE, passages_per_day=4),
        lambda stress: sl.damage(sl.rainflow(1.1 * stress[1:], "repeat").at_least(1e6).merged(), CURVE),
        lambda stress: sl.damage(
            sl.Cycles.join([sl.rainflow(stress).repeated(2).scaled(1.35)]), CURVE.scaled(0.9)
        ),
        lambda stress: sl.damage(sl.rainflow(pickle.loads(pickle.dumps(stress))), CURVE),
        lambda stress: sl.traffic_life({"axle": stress}, CURVE, {"axle": 1000}),
        lambda stress: sl.life(sl.mix_cycles({"axle": stress}, {"axle": 1000}), CURVE, passages_per_year=1),
        lambda stress: sl.weld_reliability(sl.rainflow(stress), CURVE, passages_per_day=4),
        lambda stress: sl.damage(sl.rainflow(np.concatenate([stress, stress])), CURVE),
    ],
)
def test_the_recipe_with_a_plain_curve_warns_with_the_factor_and_the_call(stress, recipe):
    with pytest.warns(sl.FatigueWarning, match=r"sl\.assess.*curve\.scaled\(0\.734\)"):
        recipe(stress)


def test_a_script_that_corrects_for_itself_gets_the_same_life_and_no_warning(stress, results):
    lives = [
        sl.life(sl.rainflow(stress), CURVE.scaled(sl.thickness_factor(0.07)), passages_per_day=4),
        sl.life(sl.rainflow(np.asarray(stress) / FACTOR), CURVE, passages_per_day=4),
    ]
    assert lives == pytest.approx([steady_life(results)] * 2)
    assert type(stress.max()) is np.float64


def test_a_reopened_history_warns_too_but_not_with_the_curve_of_its_run(folder, results):
    stored = sl.open_results(folder / "out")
    cycles = sl.rainflow(stored.passages[-1].details["foot"].stress)
    with pytest.warns(sl.FatigueWarning, match=r"0\.734"):
        sl.damage(cycles, CURVE)
    assert sl.life(cycles, stored.details["foot"].curves["ec3"], passages_per_day=4) == pytest.approx(
        steady_life(results)
    )


def test_assess_never_corrects_twice(folder, results):
    case = sl.read_case(folder / "case.toml") | {"curves": CURVE.scaled(FACTOR), "reuse": results}
    case["welds"] = [replace(case["welds"][0], crack=None)]
    with pytest.raises(sl.InputError, match=r"already scaled by 0\.734"):
        sl.assess(**case)
    with pytest.raises(sl.InputError, match=r"already scaled by 0\.661"):
        sl.assess(**case | {"curves": CURVE.scaled(FACTOR).scaled(0.9)})
    again = sl.assess(**case | {"thickness_correction": False})
    assert steady_life(again) == pytest.approx(steady_life(results))
