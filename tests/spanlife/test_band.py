"""The band of a life and its error budget."""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

import spanlife as sl
from benchmarks.settling import assessed
from fem.adjusting import adjusted
from spanlife.assessment.evidence import gathering
from spanlife.assessment.evidence.trials import Variant
from spanlife.report.numbers import format_life
from support.bridges import small_bridge
from support.cases import FAST_BEAM, SLOW_BEAM, changed, run

SOURCES = ["global_mesh", "basis", "time_step", "cut", "solid_mesh"]


def life_of(results):
    return results["details"]["flange"]["lives"][0]


def test_a_static_life_goes_with_the_cube_of_the_steels_stiffness(tmp_path):
    """So it is lognormal, and has its band and its mean from the normal distribution."""
    results = run(tmp_path, SLOW_BEAM + "[scatter]\nsteel_stiffness_percent = 5\nsamples = 200\n")
    life, spread = life_of(results), 3 * math.sqrt(math.log1p(0.05**2))
    ends = [life["life_years"] * math.exp(spread * NormalDist().inv_cdf(p)) for p in (0.05, 0.95)]
    assert life["life_band_years"] == pytest.approx(ends, rel=0.003)
    assert life["mean_life_years"] == pytest.approx(life["life_years"] * math.exp(-(spread**2) / 2), rel=1e-3)
    assert any("steel's stiffness 5 %" in note for note in results["assumptions"])
    budget = results["details"]["flange"]["error_budget"]
    assert list(budget) == SOURCES
    assert [entry["stress_percent"] for entry in budget.values()] == [None] * 5
    assert budget["global_mesh"]["status"] == "not estimated"


def test_no_samples_give_no_band_and_the_same_life(tmp_path):
    with_band, without = run(tmp_path, SLOW_BEAM), run(tmp_path, SLOW_BEAM + "[scatter]\nsamples = 0\n")
    assert "life_band_years" not in life_of(without)
    assert life_of(without)["life_years"] == life_of(with_band)["life_years"]


def beam_life(stiffness=1.0, weight=1.0, pace=1.0, **scatter):
    """At the first resonance of order 3 of a 20 m span, where the life is steep in all three."""
    bridge = sl.beam_bridge(20.0, 3e10 * stiffness, 14e3 * weight, elements_per_span=10)
    flange = sl.beam_moment_probe(bridge.model, 10.0, section_modulus=0.04 * stiffness)
    train = sl.Crossings("ICE2", speeds=pace * 180 * sl.KMH, per_day=10)
    dynamics = sl.Dynamics(0.01, up_to_hz=60, free_vibration=1.0, check_higher_modes=False)
    given = {"welds": {"flange": flange}, "dynamics": dynamics, "scatter": sl.Scatter(**scatter), "frames": 0}
    return sl.assess(bridge, train, "ec3:71", **given).details["flange"].lives[0]


@pytest.mark.parametrize(
    ("key", "argument"), [("speed", "pace"), ("steel_stiffness", "stiffness"), ("mass", "weight")]
)
def test_the_band_is_that_of_whole_runs_on_bridges_that_are_built_anew(key, argument):
    none = {"speed": 0, "steel_stiffness": 0, "mass": 0, "samples": 10}
    normals = np.array([NormalDist().inv_cdf((k + 0.5) / 10) for k in range(10)])
    factors = np.exp(normals / normals.std() * math.sqrt(math.log1p(0.03**2)))
    lives = [beam_life(**{argument: factor}, samples=0).years for factor in factors]
    assert beam_life(**none | {key: 0.03}).band == pytest.approx((min(lives), max(lives)), rel=0.02)


@pytest.mark.filterwarnings("ignore::spanlife.CaseWarning")
def test_a_softer_slab_and_heavier_webs_in_the_reduced_basis_give_the_stress_of_that_bridge(monkeypatch):
    bridge = small_bridge(lanes=[sl.DeckLane("track", 0.25, 1.435, spread=sl.Track(0.35))], bracing=None)
    top = sl.NominalWeld(point=(1.5, 1.485, 8.2), direction="z", blocks="top-flanges", face="mid")
    given = {"welds": {"top": top}, "dynamics": sl.Dynamics(0.02, free_vibration=0.5), "frames": 0}
    train, found = sl.Crossings("ICE2", speeds=50.0, per_day=10), {}

    def stress_range(model):
        return (
            sl.assess(replace(bridge, model=model), train, "ec3:80", **given)
            .passages[0]
            .details["top"]
            .max_range
        )

    def try_a_change(setup, parted, trials, *_):
        stiffnesses = {name: 1.0 if name == "steel" else 0.85 for name in parted.stiffnesses}
        masses = {name: 1.3 if name == "webs" else 1.0 for name in parted.inertia}
        drawn, _ = parted.changed(stiffnesses, masses, np.eye(len(parted.bridge.frequencies_hz)))
        traffic = trials.run(Variant(drawn, trials.plain.options), trials.worst)["top"]
        found.setdefault("drawn", traffic.histories[0].max_range)
        return {}

    monkeypatch.setattr(gathering, "bands", try_a_change)
    before = stress_range(bridge.model)
    after = stress_range(adjusted(adjusted(bridge.model, "modulus", 0.85, "slab"), "density", 1.3, "webs"))
    assert abs(after / before - 1) > 0.1
    # The static part is of the first order, so its error may be as large a share as the change itself.
    assert found["drawn"] - before == pytest.approx(after - before, rel=-math.log(0.85))


def test_the_error_of_a_coarse_time_step_is_measured_and_warned_of(tmp_path):
    text = changed(FAST_BEAM, "[160, 180, 200]", "[180]", "[dynamics]", "[dynamics]\nup_to_hz = 60")
    with pytest.warns(Warning) as caught:
        coarse = run(tmp_path, changed(text, "[dynamics]", "[dynamics]\ntime_step_s = 0.025"))
    assert any("time step is too long" in str(each.message) for each in caught)
    fine = run(tmp_path, text)
    ranges = [each["passages"][0]["details"]["flange"]["equivalent_range_mpa"] for each in (coarse, fine)]
    entries = [
        each["details"]["flange"]["error_budget"]["time_step"]["stress_percent"] for each in (coarse, fine)
    ]
    assert entries[0] == pytest.approx(100 * abs(ranges[1] / ranges[0] - 1), rel=0.3)
    assert entries[1] < 0.1


@pytest.mark.parametrize(
    ("years", "band", "text"),
    [
        (38.9, (33.2, 46.1), "39 years (band 33 to 47)"),
        (143.0, (81.0, 262.0), "140 years (band 81 to 270)"),
        (489.0, (349.0, 8912.0), "500 years (band 340 to 9000)"),
        (1372.0, (400.0, 9000.0), "1400 years (band 400 to 9000)"),
        (19.612, (19.612, 19.612), "19.6 years"),
        (7.1, (6.7, 17122.0), "7 years (band 6.7 to 18\u202f000)"),
        (61.0, (20.0, math.inf), "60 years (band 20 to unlimited)"),
        (math.inf, (812.0, math.inf), "unlimited (band 810 to unlimited)"),
        (math.inf, (math.inf, math.inf), "unlimited"),
    ],
)
def test_a_life_is_printed_to_the_digits_that_its_band_supports(years, band, text):
    assert format_life(years, band) == text


def test_a_life_that_fails_is_not_rounded_up_to_the_design_life():
    assert format_life(96.2, (50.0, 190.0), wanted=100).startswith("96.2 years")
    assert format_life(96.2, (50.0, 190.0), wanted=120).startswith("100 years")


@pytest.mark.parametrize(
    "slip", [{"speed": 2}, {"mass": -0.1}, {"samples": 3}, {"samples": 20.5}, {"speed": None}]
)
def test_a_slip_in_the_scatter_is_refused_by_name(slip):
    with pytest.raises(sl.InputError, match=f"^{next(iter(slip))}"):
        sl.Scatter(**slip)


def test_a_train_beside_a_resonance_widens_the_band_of_a_mix_though_it_does_no_damage_as_it_is():
    """More traffic can only shorten a life, so the mix's band ends no higher than that of the one train."""
    bridge = sl.beam_bridge(20.0, 3e10, 14e3, elements_per_span=10)
    flange = sl.beam_moment_probe(bridge.model, 10.0, section_modulus=0.11)
    train, mix = sl.Crossings("ICE2", 177 * sl.KMH, per_day=40), sl.Crossings(mix="standard", slow=True)
    given = {"welds": {"flange": flange}, "dynamics": sl.Dynamics(0.01, free_vibration=1.0), "frames": 0}
    alone, both = (
        sl.assess(bridge, each, "ec3:90", **given).details["flange"].lives[0]
        for each in (train, [train, mix])
    )
    assert math.isinf(alone.years)
    assert both.band[0] < alone.band[0] < math.inf


def test_a_scatter_that_is_a_ratio_where_per_cent_is_asked_is_warned_of(tmp_path):
    with pytest.warns(sl.CaseWarning, match="mass_percent: this is only 0.05 %"):
        run(tmp_path, SLOW_BEAM + "[scatter]\nmass_percent = 0.05\n")


@pytest.mark.long
@pytest.mark.parametrize("name", ["starter", "two-spans"])
def test_the_life_settles_with_the_mesh_or_the_run_warns(name):
    default = assessed(name, 1.0).details["centre"].shortest_life
    for factor in (2 / 3, 1.5):
        results = assessed(name, factor)
        if factor < 1 or not any("shells are too" in warning for warning in results.warnings):
            life = results.details["centre"].shortest_life
            assert life.years == pytest.approx(default.years, rel=0.3)
            assert life.band[0] < default.years < life.band[1]
            assert default.band[0] < life.years < default.band[1]
