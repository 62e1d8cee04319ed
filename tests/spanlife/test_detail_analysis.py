import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from fatigue import CrackSite, Cycles, FatigueScatter, grow_crack, iiw_curve, weld_reliability
from spanlife.analyses.pipeline import run
from spanlife.errors import CaseWarning, InputError

EXAMPLES = Path(__file__).parents[2] / "examples"
STIFFENER = """kind = "transverse-stiffener"
plate_thickness_mm = 40
plate_width_mm = 20
stiffener_thickness_mm = 12
stiffener_height_mm = 40
weld_leg_mm = 6"""
CRUCIFORM = """kind = "cruciform-joint"
plate_thickness_mm = 16
plate_width_mm = 4
cross_plate_thickness_mm = 16
cross_plate_height_mm = 40
weld_leg_mm = 8
full_penetration = false"""
EDGE = """kind = "edge-gusset"
flange_thickness_mm = 8
flange_width_mm = 40
gusset_length_mm = 40
gusset_width_mm = 20
weld_leg_mm = 6"""
IIW = 'curve = "iiw:100"'


@pytest.fixture
def results(tmp_path):
    def of(detail=STIFFENER, load="membrane_range_mpa = 100", assessment=IIW, more=""):
        text = f'analysis = "detail"\n[detail]\n{detail}\n[load]\n{load}\n[assessment]\n{assessment}\n{more}'
        (tmp_path / "case.toml").write_text(text)
        run(tmp_path / "case.toml", tmp_path / "out")
        return json.loads((tmp_path / "out" / "results.json").read_text())

    return of


def test_the_attachment_example_matches_calculix_without_gmsh_or_vtk(tmp_path):
    script = "import sys; sys.modules.update(gmsh=None, vtk=None, pyvista=None); from spanlife.cli import main; main()"
    command = [sys.executable, "-c", script, "run", EXAMPLES / "attachment.toml", "--out", tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    found = json.loads((tmp_path / "results.json").read_text())
    assert found["hot_spot_range_mpa"] == pytest.approx(131.3, rel=0.02)
    assert found["cycles_to_failure"] == pytest.approx(2e6 * (100 / found["hot_spot_range_mpa"]) ** 3)
    assert found["warnings"] == []
    assert "Extrapolation" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("keys", "category"), [("", 100 * (25 / 40) ** 0.3), ("thickness_correction = false", 100)]
)
def test_a_thick_plate_lowers_the_category(results, keys, category):
    found = results(assessment=f"{IIW}\npartial_factor = 1.3\n{keys}")
    assert found["cycles_to_failure"] == pytest.approx(
        2e6 * (category / 1.3 / 1.2 / found["hot_spot_range_mpa"]) ** 3
    )


def test_linearised_stress_under_a_full_width_toe_is_the_nominal_stress(results):
    """Equilibrium demands it, whatever the weld does."""
    thin = STIFFENER.replace("plate_width_mm = 20", "plate_width_mm = 2")
    found = results(
        thin, "membrane_range_mpa = 60\nbending_range_mpa = 40", f'{IIW}\nmethod = "through-thickness"'
    )
    assert found["linearised"] == pytest.approx({"membrane_mpa": 60, "bending_mpa": 40}, abs=2)
    assert found["range_mpa"] == pytest.approx(100, rel=0.02)


def test_nominal_stress_adds_the_damage_of_shear(results):
    found = results(load="membrane_range_mpa = 100\nshear_range_mpa = 60", assessment='method = "nominal"')
    assert found["cycles_to_failure"] == pytest.approx(2e6 / ((100 / 80) ** 3 + (60 / 80) ** 5))
    assert found["hot_spot_range_mpa"] is None


def test_nominal_stress_checks_an_unfused_root_on_the_throat(results):
    found = results(CRUCIFORM, assessment='method = "nominal"')
    throat_stress = 100 * 16 / (2 * 8 / math.sqrt(2))
    assert found["cycles_to_failure"] == pytest.approx(2e6 * (36 / throat_stress) ** 3)
    assert [check["cycles_to_failure"] for check in found["checks"][1:]] == pytest.approx([2e6 * 0.8**3])


def test_the_hot_spot_method_warns_of_an_unchecked_root(results):
    with pytest.warns(CaseWarning, match="check the unfused root"):
        results(CRUCIFORM, assessment='curve = "iiw:90"')


@pytest.mark.parametrize(
    ("assessment", "message"),
    [
        ('curve = "iiw:225"', "above this weld's IIW category for hot-spot stress, which is 100"),
        (f'{IIW}\nmethod = "nominal"', "is it a curve for hot-spot stress"),
        pytest.param(f'{IIW}\nmethod = "notch"', "no curve for the notch stress", marks=pytest.mark.opengl),
    ],
)
def test_a_curve_of_another_method_gets_a_warning(results, assessment, message):
    with pytest.warns(CaseWarning, match=message):
        results(assessment=assessment)


@pytest.mark.parametrize(
    ("detail", "rule", "distances", "weights"),
    [
        (STIFFENER, "linear", [16, 40], [5 / 3, -2 / 3]),
        (STIFFENER, "quadratic", [16, 36, 56], [2.52, -2.24, 0.72]),
        (STIFFENER, "coarse", [20, 60], [1.5, -0.5]),
        (EDGE, "quadratic", [4, 8, 12], [3, -3, 1]),
        (EDGE, "coarse", [5, 15], [1.5, -0.5]),
    ],
    ids=["a linear", "a quadratic", "a coarse", "b fine", "b coarse"],
)
def test_each_of_the_five_rules_reads_its_points_with_its_weights(results, detail, rule, distances, weights):
    found = results(detail, assessment=f'{IIW}\nextrapolation = "{rule}"')
    assert found["hot_spot"]["read_out_mm"] == pytest.approx(distances)
    assert found["hot_spot_range_mpa"] == pytest.approx(np.dot(weights, found["hot_spot"]["read_out_mpa"]))


def test_reliability_is_that_of_the_corrected_curve(results):
    found = results(
        load="membrane_range_mpa = 60\ncycles_per_year = 1e5", more="[reliability]\nminer_cov = 0.4"
    )
    expected = weld_reliability(
        Cycles.from_ranges([found["hot_spot_range_mpa"] * 1e6], [1e5]),
        iiw_curve(100 * (25 / 40) ** 0.3 / 1.2),
        passages_per_year=1,
        scatter=FatigueScatter(miner=0.4),
    )
    assert found["reliability"]["beta"][-1] == pytest.approx(expected.beta(100))
    assert expected.beta(found["reliability"]["years_to_target"]) == pytest.approx(3.8)


@pytest.mark.parametrize(("years", "passes"), [(19, True), (21, False)])
def test_a_single_range_lasts_until_its_cycles_are_spent(results, years, passes):
    load = "membrane_range_mpa = 80\ncycles_per_year = 100_000"
    found = results(
        load=load, assessment=f'method = "nominal"\ncurve = "iiw:80"\ndesign_life_years = {years}'
    )
    assert (found["life_years"], found["passes"]) == (pytest.approx(20), passes)


def test_a_spectrum_ends_at_the_codes_damage_limit(results):
    levels = "[{factor = 1, cycles_per_year = 1e5}, {factor = 2, cycles_per_year = 1e4}]"
    found = results(
        load=f"membrane_range_mpa = 80\nspectrum = {levels}",
        assessment='method = "nominal"\ncurve = "iiw:80"',
    )
    assert found["life_years"] == pytest.approx(0.5 * 2e6 / (1e5 + 8 * 1e4))


@pytest.mark.opengl
def test_notch_stress_checks_toe_and_root_on_fat_225(results):
    found = results(CRUCIFORM, "membrane_range_mpa = 50", 'method = "notch"')
    assert [check["place"] for check in found["checks"]] == ["root", "toe", "1.6 × hot-spot stress"]
    assert found["checks"][2]["range_mpa"] == pytest.approx(1.6 * found["hot_spot_range_mpa"])
    assert found["cycles_to_failure"] == pytest.approx(2e6 * (225 / 1.4 / found["range_mpa"]) ** 3)


def test_refinement_reports_a_small_change(results):
    found = results(assessment=f"{IIW}\nrefine = true")
    before, after, change = found["refinement"].values()
    assert before == found["hot_spot_range_mpa"]
    assert 0 < abs(change) < 2 and change == pytest.approx(100 * (after / before - 1))


def test_a_reference_detail_scales_the_category_by_stress_and_thickness(results):
    reference = STIFFENER.replace("plate_thickness_mm = 40", "plate_thickness_mm = 10")
    found = results(more=f"[reference]\ncategory_mpa = 80\n[reference.detail]\n{reference}")
    ratio = results(reference)["hot_spot_range_mpa"] / found["hot_spot_range_mpa"]
    assert found["reference"]["category_mpa"] == pytest.approx(80 * ratio * (25 / 40) ** 0.3)


def test_a_measured_crack_grows_under_the_hot_spot_range(results):
    found = results(
        load="bending_range_mpa = 100\ncycles_per_year = 1e4",
        more="[crack]\ndepth_mm = 2\nlength_mm = 10\ndetectable_depth_mm = 3\nplate_width_mm = 500",
    )
    crack = found["crack"]
    assert crack["bending_share"] == pytest.approx(1, abs=0.03)
    site = CrackSite(0.04, weld_length=0.024, width=0.5, bending_share=crack["bending_share"])
    cycles = Cycles.from_ranges([found["hot_spot_range_mpa"] * 1e6], [1e4])
    growth = grow_crack(cycles, site, passages_per_year=1, depth=0.002, half_length=0.005)
    assert crack["remaining_life_years"] == pytest.approx(growth.life_years)
    assert crack["inspection_interval_years"] == pytest.approx(growth.inspection_interval(0.003))


@pytest.mark.parametrize(("crack", "passes"), [("", True), ("depth_mm = 20", False)])
def test_a_measured_crack_must_last_the_design_life_too(results, crack, passes):
    found = results(
        load="membrane_range_mpa = 100\ncycles_per_year = 1e4",
        assessment=f"{IIW}\ndesign_life_years = 100\nmisalignment = 1",
        more=f"[crack]\nplate_width_mm = 500\n{crack}",
    )
    assert found["life_years"] > 100 and found["passes"] is passes


def test_a_flaw_that_stops_still_sets_an_interval_for_a_detectable_crack(results):
    crack = results(
        load="membrane_range_mpa = 25\ncycles_per_year = 1e6",
        more="[crack]\ndetectable_depth_mm = 8\nplate_width_mm = 500",
    )["crack"]
    assert (crack["ending"], crack["remaining_life_years"]) == ("arrest", None)
    assert 0 < crack["inspection_interval_years"] < 100


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"detail": STIFFENER.replace("transverse-", "transvers-")},
            "line 3.*did you mean 'transverse-stiffener'",
        ),
        ({"detail": STIFFENER.replace("weld_leg_mm", "weld_leg")}, "line 8.*did you mean 'weld_leg_mm'"),
        ({"detail": STIFFENER.replace("= 6", "= 0.006")}, "detail: .*weld_leg is 0.006 mm"),
        ({"detail": STIFFENER.replace("= 6", "= 60")}, "line 2: detail: .*less than the weld_leg"),
        ({"load": "membrane_range_mpa = 0"}, "nothing loads the detail"),
        ({"load": "membrane_range_mpa = 100e6"}, "load.membrane_range_mpa"),
        ({"load": "shear_range_mpa = 10"}, 'shear is checked only by method = "nominal"'),
        ({"assessment": ""}, "needs a curve"),
        ({"assessment": 'curve = "fat100"'}, "assessment.curve: 'fat100' names no curve"),
        ({"assessment": 'curve = "ec3-shear:80"'}, "a curve for normal stress"),
        ({"assessment": f"{IIW}\ndesign_life_years = 100"}, "needs cycles_per_year"),
        ({"more": "[reliability]"}, "reliability needs cycles_per_year"),
        ({"more": "[crack]"}, "crack growth needs cycles_per_year"),
    ],
)
def test_bad_cases_are_refused_at_their_place(results, tables, message):
    with pytest.raises(InputError, match=f"case.toml.*{message}"):
        results(**tables)
