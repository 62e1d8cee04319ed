import json
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy import stats

from spanlife.analyses.pipeline import check, run
from spanlife.errors import CaseWarning, InputError

EXAMPLES = Path(__file__).parents[2] / "examples"
FEW = {"samples = 2000000": "samples = 200000"}
RECTANGLE = "[section]\nweb_width_m = 0.35\neffective_depth_m = 2.305\ntension_steel_cm2 = 91.54\n"
# The girder of Albuquerque (2012), whose neutral axis lies in the flange.
INERTIA = 2.35 * 0.2346**3 / 3 + 10 * (77e-4 * (1.10 - 0.2346) ** 2 + 10.6e-4 * (0.2346 - 0.05) ** 2)
UNIT_STRESS = 10 * (1.10 - 0.2346) / INERTIA


@pytest.fixture
def results(tmp_path):
    """Run an example, with some of its text replaced and more added."""
    shutil.copy(EXAMPLES / "road-spectrum.csv", tmp_path)

    def of(name, changes=None, more=""):
        text = (EXAMPLES / f"concrete-{name}.toml").read_text()
        for old, new in (changes or {}).items():
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "case.toml").write_text(f"{text}\n{more}")
        run(tmp_path / "case.toml", tmp_path / "out")
        assert "Assumptions" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
        return json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))

    return of


def test_the_life_case_matches_its_header(results):
    found = results("life")
    assert (found["neutral_axis_m"], found["life_years"]) == approx((0.2346, 109_323), rel=2e-4)


def test_the_design_case_matches_its_header(results):
    found = results("design")
    assert (found["fatigue_factor"], found["required_steel_cm2"]) == approx((1.081, 99.39), rel=5e-4)
    assert found["miner_steel_cm2"] == approx(91.54 * 1.081 / 1.04, rel=5e-4)


def test_the_reliability_case_matches_its_header(results):
    found = results("reliability")
    assert found["design_ratio"] == approx(0.5040, abs=0.5e-4)
    sampled = found["mean_ratio"], found["failure_probability"], found["inadequacy_probability"]
    assert sampled == (approx(0.599, abs=1e-3), approx(0.011, abs=0.5e-3), approx(0.730, abs=1.5e-3))
    assert found["load_model"]["inadequacy_probability"] == approx(0.7413, abs=1.5e-3)


def test_the_check_case_matches_its_header(results):
    found = results("check")
    demands = {name: round(check["demand_mpa"], 1) for name, check in found["checks"].items()}
    assert (demands["concrete in compression"], demands["stirrups"], found["passes"]) == (4.2, 83.6, True)
    assert found["fatigue_factor"] == approx((233.8 - 152.2) / 165, rel=2e-3)


def test_a_bump_corrosion_and_growth_shorten_the_life_as_in_the_study(results):
    changes = {"= 1.33": '= "bump_impact_factor"', "modular_ratio = 10": "steel_loss_percent = 15"}
    assert results("life", changes)["life_years"] == approx(12_818, abs=1)
    growth = "[growth]\npercent_per_year = 5\nmax_vehicles_per_year = 3438300"
    assert results("life", changes, growth)["life_years"] == approx(1_600 * 12_818 / 12_318, rel=0.01)


def test_a_history_gives_the_life_of_bars_and_concrete_and_the_steel_that_is_missing(results, tmp_path):
    (tmp_path / "train.csv").write_text("moment_knm\n0\n1600\n0\n")
    changes = {
        '[spectrum]\nfile = "road-spectrum.csv"': '[history]\npermanent_moment_knm = 1000\nfile = "train.csv"',
        "= 1.33": "= 1.0",
        "440000": "1e4",
    }
    more = (
        "[assessment]\ndesign_life_years = 100\nconcrete_mean_strength_mpa = 12\nsmith_watson_topper = true"
    )
    found, stress_range = results("life", changes, more), 1.6 * UNIT_STRESS
    assert found["life_years"] == approx(100 * (190 / stress_range) ** 5, rel=3e-3)
    assert found["design_life"]["miner_steel_cm2"] == approx(77 * stress_range / 190, rel=5e-3)
    swt = 0.5 * (np.sqrt(2.6 * 0.8) * UNIT_STRESS / 1020) ** (-1 / 0.138)
    assert found["smith_watson_topper_life_years"] == approx(swt / 1e4, rel=5e-3)
    log_cycles = (1 - 2.6 * 0.2346 / INERTIA / 12) / (0.0685 * (1 - 1 / 2.6))
    assert np.log10(found["concrete_life_years"] * 1e4) == approx(log_cycles, rel=3e-3)


def test_with_a_section_the_exact_area_gives_the_allowed_range(results, tmp_path):
    def stress_range(area_cm2):
        rho = 10 * area_cm2 * 1e-4 / (0.35 * 2.305)
        return (6322.84 - 2597.306) * 10 / (area_cm2 * 2.305 * (1 - (np.sqrt(2 * rho + rho**2) - rho) / 3))

    found = results("design", more=RECTANGLE)
    assert stress_range(found["miner_steel_cm2"]) == approx(176.02, rel=1e-4)
    (tmp_path / "train.csv").write_text(f"moment_knm\n0\n{6322.84 - 2597.306}\n0\n")
    found = results(
        "design", more=RECTANGLE + '[history]\nfile = "train.csv"\npermanent_moment_knm = 2597.306'
    )
    assert stress_range(found["miner_steel_cm2"]) == approx(175 * (2e6 / (200 * 6570)) ** (1 / 9))


def test_the_checks_take_impact_tendons_deflection_and_both_signs(results):
    changes = {
        "= 1284": '= [-3000, 1284]\nimpact_factor = "nbr7187"\nspan_m = 10\nuncracked = true',
        "web_width_m": "height_m = 1.2\nlayers = [{ area_cm2 = 50, depth_m = 0.1 }]\nweb_width_m",
    }
    more = "[tendons]\narea_cm2 = 154\ndiameter_mm = 51.2\nbar_diameter_mm = 32\nbond_ratio = 0.4\n"
    found = results("check", changes, more + "[deflection]\nfirst_mm = 2\ncycles = 160000")
    assert found["frequent_moments_knm"] == approx([1198 - 0.665 * 3000, 1198 + 0.665 * 1284])
    assert (found["tendon_factor"], found["deflection_mm"]) == approx((1.5, 3 - np.exp(-1)))
    assert found["checks"]["concrete in tension"]["ratio"] > 1 and not found["passes"]


def test_a_mixture_importance_sampling_and_a_weighing_come_from_the_case(results):
    part = '{ distribution = "normal", mean = 1042.8, cov = 0.222'
    changes = {
        **FEW,
        part + " }": f"{{ mixture = [{part}, probability = 0.5 }}, {part}, probability = 0.5 }}] }}",
    }
    changes["seed = 1"] = "importance_sampling = true"
    more = "[weighing]\nslope_per_kn = 0.004462\nintercept = 0.307542\nlorries_per_day = 73\nyears = 50"
    found = results("reliability", changes, more)
    assert found["failure_probability"] == approx(0.0111, rel=0.03)
    assert found["form"]["beta"] == approx(-stats.norm.ppf(0.0111), rel=0.03)
    assert found["heaviest_lorry_kn"] == approx(1009.1, rel=1e-3)


def test_a_file_of_weights_gives_the_heaviest_lorry(results, tmp_path):
    weights = 400 + 80 * stats.norm.ppf(np.arange(1, 200) / 200)
    np.savetxt(tmp_path / "weights.csv", weights, "%.6f", header="weight_kn", comments="")
    found = results("reliability", FEW, '[weighing]\nfile = "weights.csv"\nlorries_per_day = 100\nyears = 1')
    assert found["heaviest_lorry_kn"] == approx(400 + 80 * stats.norm.isf(1 / 36_500))


def test_no_failing_sample_gives_a_bound_and_a_mean_in_another_unit_a_warning(results):
    with pytest.warns(
        CaseWarning, match="traffic_moment_knm: the mean is 1.0428 and the nominal value 893.1"
    ):
        found = results("reliability", {**FEW, "1042.8": "1.0428"})
    assert (found["failure_probability"], found["beta"]) == (0, None)
    assert found["failure_probability_interval"] == approx([0, 3 / 200_000], rel=2e-3)


def test_a_history_that_never_unloads_the_bridge_is_refused(results, tmp_path):
    (tmp_path / "train.csv").write_text("moment_knm\n2597\n6322\n5900\n")
    with pytest.raises(InputError, match=r"history.file: .* never returns to zero"):
        results("design", more=RECTANGLE + '[history]\nfile = "train.csv"\npermanent_moment_knm = 2597')


def test_a_spectrum_may_be_one_sheet_of_several(results, tmp_path):
    book = openpyxl.Workbook()
    for name, moment in (("light", 100), ("heavy", 1600)):
        sheet = book.create_sheet(name)
        for row in (["Moment range (kN m)", "Share (%)"], [moment, 50], [moment, 50]):
            sheet.append(row)
    book.save(tmp_path / "lorries.xlsx")
    found = results("life", {'"road-spectrum.csv"': '"lorries.xlsx"\nsheet = "heavy"'})
    assert found["max_range_mpa"] == approx(1.33 * 1.6 * UNIT_STRESS, rel=1e-3)


@pytest.mark.parametrize("name", ["life", "design", "check", "reliability"])
def test_a_check_passes_the_examples_and_finds_an_impossible_section_or_bar(name, tmp_path):
    assert "valid" in check(EXAMPLES / f"concrete-{name}.toml", tmp_path).report.verdict.headline
    text = (EXAMPLES / f"concrete-{name}.toml").read_text()
    (tmp_path / "case.toml").write_text(text.replace("= 0.35\n", "= 3.5\n").replace("mm = 25", "mm = 28"))
    with pytest.raises(InputError, match=r"narrower than the web|no straight bar of 28"):
        check(tmp_path / "case.toml", tmp_path)


def test_shares_that_do_not_add_up_name_the_file_key(results, tmp_path):
    (tmp_path / "short.csv").write_text("moment_range_knm,share_percent\n100,60\n200,30\n")
    with pytest.raises(InputError, match=r"line \d+: spectrum.file: the shares add up to 90 %"):
        results("life", {"road-spectrum.csv": "short.csv"})


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("life", {"web_width_m = 0.35": "web_width_m = 3"}, "section: the flange.* is narrower than the web"),
        ("life", {"= 77": "= 7.7"}, "section: the bars at a depth of 1.1 m yield in service"),
        ("life", {"compression_steel_depth_m = 0.05": ""}, "needs compression_steel_depth_m too"),
        ("life", {"= 0.05": "= 1.15"}, "must lie above the tension steel"),
        ("life", {"= 1.33": '= "bump"'}, "spectrum.impact_factor: .* no column 'bump'"),
        (
            "life",
            {"knee_mpa = 190": 'knee_mpa = 190\ncode = "ec2"\nbar_diameter_mm = 20'},
            "give either code",
        ),
        ("life", {"modular_ratio = 10": "nonlinear = true"}, "need permanent_moment_knm"),
        ("design", {"= 25\n": "= 28\n"}, "bar_diameter_mm: the table of NBR 6118 has no straight bar of 28"),
        ("design", {"= 2597.306": "= 7000"}, "must be under moment_max_knm"),
        ("check", {"= 1284": "= -3000"}, "needs the section's height"),
        ("check", {"= 24.6": "= 2.46"}, "stirrups: the stirrups yield in service"),
        ("reliability", {"= 518.7": "= 5187"}, "design: the bars .* yield in service"),
        ("reliability", {"28, cov = 0.10": "28, cov = 0.5"}, "random: a sample of concrete_strength is -"),
        ("check", {"= 1284": "= 1284\ncombination_factor = 0.5"}, "not both"),
        (
            "reliability",
            {
                "modular_ratio = 10": "steel_loss_percent = 15",
                "[random]": '[random]\ntension_steel_cm2 = { distribution = "normal", mean = 45, cov = 0.02 }',
            },
            "would replace the section's steel_loss_percent",
        ),
        ("reliability", {'"weibull"': '"weibul"'}, "weibull"),
    ],
)
def test_bad_cases_name_the_place_and_the_cause(results, name, changes, message):
    with pytest.raises(InputError, match=message):
        results(name, changes)
