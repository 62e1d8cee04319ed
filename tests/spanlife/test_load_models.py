"""The λ method, the fatigue limit and AASHTO's checks, each beside a calculation by hand."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import spanlife as sl
from support import welded_girder
from support.cases import changed, run
from support.sheets import sheet_of, values

CASE = Path(__file__).parents[2] / "examples" / "lambda-road.toml"
ROAD = sl.RoadLambda(125_000, 400e3)
FOOT, KSI = 0.3048, 6.894757e6
# `beam_moment_probe` may be off by P h/8 for the axle beside it: 120 × 0.75 / 8 of FLM3's 2,736 kNm.
PROBE = 0.0041


def check(spans, at, modulus, model, curve="ec3:80", lanes=1, **options):
    bridge = sl.beam_bridge(spans, 2e11, 9e3)
    bridge = replace(bridge, lanes={f"lane {k}": bridge.track for k in range(1, lanes + 1)})
    flange = sl.Weld(
        "flange", sl.beam_moment_probe(bridge.model, at, section_modulus=modulus), position=(0, 0, at)
    )
    results = sl.assess(bridge, curves=curve, welds=[flange], load_models=model, frames=0, **options)
    return {each.key: each.figures for each in results.details["flange"].judgement.checks}


def test_the_road_case_is_that_worked_by_hand(tmp_path):
    found = sl.run_case(CASE, tmp_path)
    detail = found["details"]["flange"]
    by_hand = {
        "lambda_1": 2.35,
        "lambda_2": 0.6315,
        "lambda_3": 1,
        "lambda_4": 1,
        "lambda_max": 2,
        "lambda": 1.484,
    }
    by_hand |= {"range_mpa": 54.72, "utilisation": 1.167}
    assert {key: detail["lambda"][key] for key in by_hand} == pytest.approx(by_hand, rel=PROBE)
    assert (detail["range_2e6_mpa"], detail["utilisation"]) == pytest.approx((81.2, 1.167), rel=PROBE)
    assert detail["passed"] is False and not found["warnings"]
    assert detail["remedies"]["category"] == "100" and detail["remedies"]["stress_reduction_percent"] == 15
    assert "critical-length" in found["unconfirmed"] and "road-lambda" not in found["unconfirmed"]
    steps = values(sheet_of(tmp_path, "flange"), "The check by the λ")
    product = steps["λ1"] * steps["λ2"] * steps["λ3"] * steps["λ4"] * steps["Range Δσ"]
    assert product / steps["ΔσC / (γFf γMf)"] == pytest.approx(steps["Utilisation"], rel=2e-4)


def test_a_support_takes_its_own_curves_and_the_mean_span():
    """L = 50 m: λ1 = 1.7 + 0.5 × 20/50, and λmax = 1.8 + 0.9 × 20/50. λ3 = 1.2^0.2."""
    found = check([40, 60], 40, 0.1, sl.RoadLambda(2e6, 480e3), design=sl.Design(120))["lambda"]
    by_hand = {
        "critical_length_m": 50,
        "lambda_1": 1.9,
        "lambda_2": 4**0.2,
        "lambda_3": 1.0371,
        "lambda": 2.16,
    }
    assert {key: found[key] for key in by_hand} == pytest.approx(by_hand, rel=1e-4)


def test_further_lanes_add_their_shares():
    """A fast lane with a tenth of the lorries gives the German annex's (1 + 0.1)^(1/5)."""
    model = sl.RoadLambda({"lane 1": 5e5, "lane 2": 5e4}, {"lane 1": 300e3, "lane 2": 300e3})
    assert check(30, 15, 0.05, model, lanes=3)["lambda"]["lambda_4"] == pytest.approx(1.1**0.2)
    assert check(30, 15, 0.05, ROAD, lanes=2)["lambda"]["lambda_4"] == pytest.approx(2**0.2)


def test_national_values_replace_the_codes():
    model = replace(ROAD, lambda_1=2.0, lambda_4=1.1, lambda_max=1.3)
    assert check(30, 15, 0.05, model)["lambda"]["lambda"] == 1.3
    found = check(30, 15, 0.05, replace(ROAD, critical_length={"flange": 10}))["lambda"]
    assert (found["lambda_1"], found["length_rule"]) == (2.55, "as given")


def test_a_length_beyond_the_codes_figure_is_warned_of():
    with pytest.warns(sl.CaseWarning, match="critical length of 6 m is outside the 10 to 80 m"):
        check(6, 3, 0.005, ROAD)


def test_a_railway_span_is_that_worked_by_hand():
    """LM71 gives 6,075.2 kNm on 20 m. Φ2 = 1.1571, λ1 = 0.67, λ2 = 1.2^0.2 and λ3 = 0.5^0.2."""
    found = check(20, 10, 0.05, sl.RailLambda(tonnes_per_year=30e6), design=sl.Design(50))["lambda"]
    by_hand = {"range_mpa": 121.504, "phi": 1.1571, "lambda": 0.60493, "range_2e6_mpa": 85.046}
    assert {key: found[key] for key in by_hand} == pytest.approx(by_hand, rel=PROBE)


def test_two_tracks_that_load_a_weld_alike_give_the_tables_0_71():
    found = check(20, 10, 0.05, sl.RailLambda(), lanes=2)["lambda"]
    assert (found["range_mpa"], found["lambda_4"]) == (
        pytest.approx(243.008, rel=PROBE),
        pytest.approx(0.71, abs=0.005),
    )


def counted_lambda_1(span, mix):
    """The range that does in 2 million cycles, on a slope of 5, what the trains do in 100 years; over Φ2 LM71."""
    bridge = sl.beam_bridge(span, 2e11, 9e3, elements_per_span=8)
    flange = {"flange": sl.beam_moment_probe(bridge.model, span / 2, section_modulus=span**1.5 / 1500)}
    trains = sl.Crossings(mix=mix, slow=True, dynamic_factor=sl.CodeFactor("fatigue"))
    options = {
        "welds": flange,
        "load_models": sl.RailLambda(mix),
        "frames": 0,
        "scatter": sl.Scatter(samples=0),
    }
    detail = sl.assess(bridge, trains, "ec3:71", **options).details["flange"]
    miner, by_lambda = detail.judgement.checks
    assert miner.key == "miner"
    counted = sl.equivalent_range(detail.mix_cycles.repeated(100), slope=5, count=2e6) / 1e6
    return counted / by_lambda.figures["range_2e6_mpa"] * by_lambda.figures["lambda"], by_lambda.figures[
        "lambda_1"
    ]


@pytest.mark.parametrize("mix", ["standard", "heavy"])
@pytest.mark.parametrize("span", [2, 4, 7, 10, 15, 20, 50, 100])
def test_counting_the_fatigue_trains_gives_lambda_1_within_15_per_cent(span, mix):
    """But for the heavy mix on 15 m, where the recalled table stands out from its neighbours too."""
    counted, tabled = counted_lambda_1(span, mix)
    assert (abs(counted / tabled - 1) <= 0.15) is ((span, mix) != (15, "heavy"))


@pytest.mark.parametrize(("model", "knm"), [("FLM1", 3935.25), ("FLM2", 3645)])
def test_the_fatigue_limit_is_checked_against_the_knee(model, knm):
    found = check(30, 15, 0.08, sl.FatigueLimit(model), sl.ec3_curve(80, 1.15))["fatigue_limit"]
    assert found["utilisation"] == pytest.approx(knm / 80 / (0.4 ** (1 / 3) * 80 / 1.15), rel=PROBE)


def test_a_life_that_is_not_unlimited_is_no_failure(tmp_path):
    text = changed(CASE.read_text(), "section_modulus_m3 = 0.05", "section_modulus_m3 = 0.065")
    found = run(tmp_path, text + '\n[fatigue_limit]\nmodel = "FLM1"\n')
    detail = found["details"]["flange"]
    assert found["verdict"]["passed"] and detail["passed"] and not detail["fatigue_limit"]["passed"]


def test_aashto_is_that_worked_by_hand():
    """On 100 ft the truck gives 32 × 25 + 8 × 18 + 32 × 10 = 1,264 kip ft: with 3,000 in³ and 15 %, 5.8144 ksi.

    Category E: Fatigue I is 1.75 × 5.8144 / 4.5. N = 365 × 75 × 850, so (11e8 / N)^(1/3) = 3.6157 ksi.
    The evaluation life is 1.2 × 11e8 / (365 × 850 × (0.95 × 0.8 × 5.8144)³) = 49.306 years.
    """
    model = sl.AashtoFatigue(1000, truck_lanes=2, age=40, level="evaluation-1", estimate_factor=0.95)
    found = check(100 * FOOT, 50 * FOOT, 3000 * 0.0254**3, model, "aashto:E")["aashto"]
    assert found["range_mpa"] * 1e6 / KSI == pytest.approx(5.056, rel=PROBE)
    by_hand = {"fatigue_1": 2.2612, "fatigue_2": 1.2865, "utilisation": 1.2865}
    assert {key: found[key] for key in by_hand} == pytest.approx(by_hand, rel=PROBE)
    assert found["years_left"] + 40 == pytest.approx(49.306, rel=3 * PROBE)


def test_aashto_passes_by_either_limit_state_unless_infinite_life_is_demanded():
    def used(trucks, curve, **options):
        model = sl.AashtoFatigue(trucks, **options)
        return check(100 * FOOT, 50 * FOOT, 3000 * 0.0254**3, model, curve)["aashto"]

    assert used(20_000, "aashto:C'", age=10)["utilisation"] == pytest.approx(1.75 * 5.8144 / 12, rel=PROBE)
    assert used(20_000, "aashto:C'", age=10)["life_years"] == np.inf
    assert used(10, "aashto:E")["utilisation"] < 1 < used(10, "aashto:E", infinite_life=True)["utilisation"]
    assert check([30, 30], 29, 0.05, sl.AashtoFatigue(1000), "aashto:C")["aashto"]["cycles_per_truck"] == 1.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": ROAD, "curve": "iiw:80"}, "the λ method needs a `curve` such as 'ec3:80'"),
        ({"model": sl.AashtoFatigue(100)}, "needs a `curve` such as 'aashto:C'"),
        ({"model": [ROAD, sl.RailLambda()]}, "give each kind once"),
        ({"model": "FLM3"}, "should be a RoadLambda"),
        ({"model": sl.RoadLambda({"lane 9": 1e5}, 400e3)}, "there is no lane 'lane 9'"),
        ({"model": sl.RoadLambda(1e5, {"lane 1": 400e3}), "lanes": 2}, "no value for the lane 'lane 2'"),
        ({"model": replace(ROAD, critical_length={"web": 5})}, "there is no weld 'web'"),
        ({"model": sl.AashtoFatigue(100, age=90), "curve": "aashto:C"}, "90 years ago, and has ended"),
    ],
)
def test_a_load_model_that_does_not_fit_is_refused(arguments, message):
    with pytest.raises(sl.InputError, match=message):
        check(30, 15, 0.05, **arguments)


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (ROAD, {"lambda_4": 0.9}),
        (ROAD, {"lambda_1": 0.02}),
        (ROAD, {"lambda_max": 0.2}),
        (sl.RailLambda(), {"lambda_4": 1.1}),
        (sl.AashtoFatigue(100), {"cycles": 0.5}),
        (sl.AashtoFatigue(100), {"impact": 0.0015}),
    ],
)
def test_a_factor_that_no_code_gives_is_refused(model, change):
    with pytest.raises(sl.InputError, match=next(iter(change))):
        replace(model, **change)


def test_spans_that_do_not_fit_the_supports_are_warned_of():
    bridge = replace(sl.beam_bridge([20, 20], 2e11, 9e3), spans=[40])
    probe = sl.beam_moment_probe(bridge.model, 8, section_modulus=0.05)
    with pytest.warns(sl.CaseWarning, match="do not fit the supports, at 0, 20, 40 m"):
        sl.assess(bridge, curves="ec3:80", welds={"flange": probe}, load_models=ROAD, frames=0)


def test_the_factor_at_an_expansion_joint_is_said_to_be_for_lorries():
    with pytest.warns(sl.CaseWarning, match="a rule of EN 1991-2 for lorries"):
        check(30, 15, 0.05, sl.RailLambda(), expansion_joints=[[(-1, 0, 0), (1, 0, 0)]])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mean_lorry_kn = 400", "mean_lorry_kn = 40", r"line \d+: lambda.mean_lorry_kn: 40 kN is too light"),
        ("mean_lorry_kn = 400", "", "lambda.mean_lorry_kn: the λ method for a road needs this key"),
        ('kind = "road"', 'kind = "rail"', 'lambda.lorries_per_year: this key is not for kind = "rail"'),
        ("125_000", "{ slow = 1 }", "lambda.lorries_per_year.slow: there is no lane"),
        (
            "life_years = 100",
            'life_years = 100\nmethod = "safe-life"',
            "assessment.method: method and consequence",
        ),
        ("life_years = 100", "life_years = 36500", "assessment.design_life_years: should be at most"),
        (
            "life_years = 100",
            "life_years = 100\nstrength_factor = 1.35",
            r"curve\[1\].partial_factor: this is 1.15",
        ),
    ],
)
def test_a_case_is_refused_at_the_key(old, new, message, tmp_path):
    with pytest.raises(sl.InputError, match=message):
        run(tmp_path, changed(CASE.read_text(), old, new))


@cache
def girder():
    model, tyres = welded_girder.in_shells()[0], sl.Tyres(width=0.06, length=0.2)
    lanes = {
        name: sl.Lane([(-1.2, y, 0.6), (1.2, y, 0.6)], gravity=(0, 0, -1), spread=tyres, blocks="top")
        for name, y in (("left", 0.03), ("right", -0.03))
    }
    return sl.Bridge(model, lanes=lanes)


@pytest.mark.parametrize(
    ("model", "curve"),
    [(sl.RailLambda(), "ec3:100"), (sl.AashtoFatigue(200), "aashto:C")],
    ids=["lambda", "aashto"],
)
@pytest.mark.long
def test_found_welds_are_ranked_by_the_model_as_each_is_checked_alone(model, curve, monkeypatch):
    """The search scores all points at once, by its own route."""
    monkeypatch.setattr("spanlife.assessment.promoting.HEAD", 25)
    monkeypatch.setattr("spanlife.assessment.solve.judged_places", lambda setup, response, ranked: ranked)
    monkeypatch.setattr("spanlife.assessment.solve.with_judgements", lambda ranking, judgements: ranking)
    results = sl.assess(
        girder(), (), curve, all_welds=sl.WeldSearch(leg=0.006, solids=0), load_models=model, frames=0
    )
    head = results.ranking.welds[:25]
    alone = [results.details[weld.name].judgement.utilisation for weld in head]
    assert [weld.damage ** (1 / 3) for weld in head] == pytest.approx(alone, rel=1e-6)
    assert len({weld.kind for weld in head}) > 1


@pytest.mark.long
def test_counted_traffic_leads_and_the_model_stands_beside_it_for_every_weld(tmp_path):
    traffic = [
        sl.Crossings(sl.Vehicle("cart", [0], 60e3), slow=True, lane=lane, per_day=50)
        for lane in girder().lanes
    ]
    options = {"all_welds": sl.WeldSearch(leg=0.006, solids=0), "frames": 0, "scatter": sl.Scatter(samples=0)}
    plain = sl.assess(girder(), traffic, "ec3:100", **options)
    found = sl.assess(girder(), traffic, "ec3:100", load_models=sl.RailLambda(), **options).write(tmp_path)
    assert [weld["life_years"] or np.inf for weld in found["welds"]] == pytest.approx(
        [weld.life_years for weld in plain.ranking.welds]
    )
    assert all(weld["lambda_utilisation"] >= 0 for weld in found["welds"])
    assert {detail["governing_check"] for detail in found["details"].values()} == {"miner"}


def test_a_roads_load_model_on_a_track_is_warned_of():
    bridge = sl.beam_bridge(30.0, 2e11, 9e3, spread=sl.Sleepers())
    flange = {"flange": sl.beam_moment_probe(bridge.model, 15.0, section_modulus=0.05)}
    with pytest.warns(sl.CaseWarning, match="the lane 'track' is a railway, and this is for a road"):
        sl.assess(bridge, (), "ec3:80", welds=flange, load_models=ROAD)
