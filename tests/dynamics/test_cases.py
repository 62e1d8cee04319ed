"""Traffic and its dynamics from case files and from the examples."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import spanlife as sl
from spanlife.standards import standard_values
from support.cases import SLOW_BEAM, changed, command, read_results, run, write_case
from support.moving_loads import deflection

ROOT = Path(__file__).parents[2]
BEAM = SLOW_BEAM.partition("[[traffic]]")[0]
DYNAMIC = BEAM + "[dynamics]\ndamping_percent = 1.0\nfree_vibration_s = 0.3\n"
AXLE_AT_30 = '[[traffic]]\nvehicle = "axle.csv"\nspeeds_kmh = 108\n'
BOGIES = {
    "bogie_mass_kg": 2400,
    "bogie_inertia_kgm2": 2200,
    "wheelset_mass_kg": 1800,
    "primary_stiffness_kn_per_m": 1400,
    "primary_damping_kns_per_m": 20,
    "secondary_stiffness_kn_per_m": 600,
    "secondary_damping_kns_per_m": 12,
}


def example(name):
    return (ROOT / "examples" / name).read_text(encoding="utf-8")


def report(folder):
    return (folder / "out" / "report.html").read_text(encoding="utf-8")


def flange_range(results):
    return results["passages"][0]["details"]["flange"]["max_range_mpa"]


def test_the_beam_under_hslm_a1_is_within_half_a_per_cent_of_its_header(tmp_path):
    with pytest.warns(sl.ModelWarning, match="modes stop short"):
        results = sl.run_case(ROOT / "examples" / "beam-hslm.toml", tmp_path)
    peaks = [passage["points"]["midspan"] for passage in results["passages"]]
    assert [each["max_acceleration_ms2"] for each in peaks] == approx([1.055, 2.648, 25.57], rel=0.005)
    assert [each["max_deflection_mm"] for each in peaks] == approx([2.632, 4.259, 19.49], rel=0.005)


def test_the_rail_check_example_fails_at_the_first_resonance_of_hslm_a1(tmp_path, capsys):
    case = write_case(tmp_path, example("rail-check.toml") + "speed_step_kmh = 20\nboth_directions = false\n")
    code, printed, _ = command(capsys, "run", case, "--out", tmp_path / "out")
    assert code == 0 and "The deck fails" in printed and "Is the span, 30 m, at least 40 m?" in printed
    results = read_results(tmp_path / "out")
    first = math.pi / (2 * 30**2) * math.sqrt(1.5e11 / 22_000)
    assert results["bending_hz"] == approx(first, rel=1e-5)
    assert (results["analysis_needed"], results["passed"], results["limit_ms2"]) == (True, False, 3.5)
    assert results["worst"]["vehicle"] == "HSLM-A1"
    assert results["worst"]["speed_kmh"] == approx(3.6 * 18 * first, rel=0.01)
    assert results["unconfirmed"] == ["analysis-need", "speed-range", "defect-share"]
    assert "3 unconfirmed values" in report(tmp_path)


def test_the_road_example_gives_the_flange_stress_of_a_composite_beam(tmp_path):
    text = re.sub(r"\[\[detail\]\].*\nname = \"centre\"\n", "", example("road-flm4.toml"))
    results = run(
        tmp_path,
        changed(text, "mesh_size_mm = 500", "mesh_size_mm = 750", "fine_size_mm = 100", "fine_size_mm = 300"),
    )
    areas = np.array([0.6 * 0.04, 1.235 * 0.016, 0.4 * 0.025, 4.5 * 0.25 * 35 / 210])
    depths, heights = np.array([0.04, 1.235, 0.025, 0.25]), np.array([0.02, 0.6575, 1.2875, 1.425])
    axis = areas @ heights / areas.sum()
    modulus = areas @ ((heights - axis) ** 2 + depths**2 / 12) / axis
    moment = 130e3 * 9 * 15 / 24 + 70e3 * 9 * 10.5 / 24  # The first lorry, with its rear axle at the splice.
    # The two lanes mirror each other, so the shares that one girder takes of them add up to a whole lorry.
    lanes = [
        each["details"]["splice"]["max_range_mpa"]
        for each in results["passages"]
        if each["vehicle"] == "FLM4-1"
    ]
    assert sum(lanes) == approx(moment / modulus / 1e6, rel=0.05)
    (life,) = results["details"]["splice"]["lives"]
    assert next(iter(life["shares"])) == "FLM4-3 on north" and life["end_year"] == approx(
        1995 + life["life_years"]
    )
    assert results["unconfirmed"] == ["tyres"]
    assert "1 unconfirmed value" in report(tmp_path) and "Tyre patches" in report(tmp_path)


def test_a_result_on_confirmed_values_carries_no_caveat(tmp_path):
    results = run(
        tmp_path, changed(BEAM, "= 0.01 }", "= 0.1 }") + '[[traffic]]\nmix = "heavy"\nslow = true\n'
    )
    assert results["unconfirmed"] == []
    assert "unconfirmed value" not in report(tmp_path)
    bridge = sl.beam_bridge(20, 3e10, 14_000)
    probe = sl.beam_moment_probe(bridge.model, 10, section_modulus=0.1)
    day = [
        sl.cross_slowly(bridge.system, bridge.track, f"EN-{number}").stress(probe)
        for number, daily in ((5, 6), (6, 13), (11, 16), (12, 16))
        for _ in range(daily)
    ]
    damage = sl.damage(sl.rainflow(np.concatenate(day), "repeat"), sl.ec3_curve(71))
    assert results["details"]["flange"]["lives"][0]["life_years"] == approx(1 / (365 * damage))


@pytest.mark.parametrize(
    ("rule", "factor"),
    [
        ("1.3", 1.3),
        ('{ rule = "fatigue" }', 1.1338),
        ('{ rule = "load-model", maintenance = "careful", length_m = 10 }', 1.3061),
        (
            '{ rule = "real-train", frequency_hz = 4 }',
            1 + (5 / 24) / (19 / 24 + (5 / 24) ** 4) + 0.56 / math.e**4,
        ),
    ],
)
def test_a_slow_passage_takes_the_codes_factor(tmp_path, rule, factor):
    results = run(tmp_path, SLOW_BEAM + f"speeds_kmh = 120\ndynamic_factor = {rule}\n")
    assert flange_range(results) == approx(100 * factor, abs=0.005)


def test_a_companion_on_another_lane_meets_the_vehicle_where_its_offset_says(tmp_path):
    lanes = '[[lane]]\nname = "up"\n[[lane]]\nname = "down"\n'
    other = 'companions = [{ vehicle = "axle.csv", lane = "down", offset_m = 4, reverse = true }]\n'
    (passage,) = run(tmp_path, SLOW_BEAM + other + lanes)["passages"]
    at_8_m = 200e3 * 8 * (3 * 20**2 - 4 * 8**2) / (48 * 3e10)  # Each axle is then 2 m from mid-span.
    assert passage["points"]["midspan"]["max_deflection_mm"] == approx(2e3 * at_8_m, rel=1e-4)


def scripted(vehicle=None, **options):
    bridge, vehicle = sl.beam_bridge(20, 3e10, 14_000), vehicle or sl.Vehicle("axle", [0], 200e3)
    options = {"speed": 30, "damping": 0.01, "free_vibration": 0.3} | options
    passage = sl.cross(bridge.modes(count=3), bridge.track, vehicle, **options)
    return approx(passage.peaks(deflection(bridge))[1][0], rel=1e-6)


def acceleration(folder, text):
    return run(folder, text)["passages"][0]["points"]["midspan"]["max_acceleration_ms2"]


@pytest.mark.parametrize(
    ("keys", "options"),
    [
        ("damping_percent = [1, 4]", {"damping": [0.01, 0.04]}),
        ('deck = "reinforced"\nspan_m = 10\nadditional_damping = true', {"damping": 0.022 + 0.00123 / 0.374}),
        (
            "rayleigh = { low_hz = 5, high_hz = 30, damping_percent = [2, 3] }",
            {"damping": sl.Rayleigh.between(5, 30, [0.02, 0.03])},
        ),
        (
            'damping_percent = 1\nmethod = "newmark"\ntime_step_s = 5e-4',
            {"method": "newmark", "time_step": 5e-4},
        ),
    ],
)
def test_the_keys_of_damping_and_integration_are_those_of_a_script(tmp_path, keys, options):
    text = changed(DYNAMIC, "damping_percent = 1.0", keys) + AXLE_AT_30
    assert acceleration(tmp_path, text) == scripted(**options)


def test_springs_on_a_rough_road_with_a_bump_are_those_of_a_script(tmp_path):
    ride = (
        'suspension = { kind = "springs", stiffness_kn_per_m = 2000, damping_kns_per_m = 40, wheel_mass_kg = 900,'
        ' contact_stiffness_kn_per_m = 4000 }\nroughness = { kind = "road", grade = "B", seed = 4, shortest_m = 1 }\n'
        "bumps = [{ at_m = 3, rise_mm = 10, length_m = 2 }]\n"
    )
    car = sl.with_springs(sl.Vehicle("axle", [0], 200e3), 2e6, 4e4, wheel_mass=900, contact_stiffness=4e6)
    surface = [sl.road_roughness("B", seed=4, shortest=1), sl.Bump(3, 0.01, 2)]
    assert acceleration(tmp_path, DYNAMIC + AXLE_AT_30 + ride) == scripted(car, surface=surface)


def test_a_coach_on_bogies_is_that_of_a_script(tmp_path):
    (tmp_path / "coach.csv").write_text("position_m,load_kn\n0,130\n2.5,130\n17.5,130\n20,130\n")
    ride = '[traffic.suspension]\nkind = "bogies"\n' + "".join(
        f"{key} = {value}\n" for key, value in BOGIES.items()
    )
    values = {re.sub("_k.*", "", key): value * (1e3 if "_kn" in key else 1) for key, value in BOGIES.items()}
    coach = sl.with_bogies(sl.read_vehicle(tmp_path / "coach.csv"), **values)
    assert acceleration(tmp_path, DYNAMIC + changed(AXLE_AT_30, "axle", "coach") + ride) == scripted(coach)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("= 108", "= 0", "speeds_kmh.* greater than 0|above 0"),
        ("= 108", "= [100, -50]", "speeds_kmh.* greater than 0|above 0"),
        ("axle.csv", "HSLM-A11", "did you mean HSLM-A1"),
        (
            "= 108",
            '= 108\nroughness = { kind = "rail", grade = "low", seed = 1 }',
            "give the vehicle a suspension",
        ),
        ("= 108", '= 108\nsuspension = { kind = "springs" }', "stiffness_kn_per_m.* needs this key"),
        ("= 108", '= 108\ndynamic_factor = { rule = "fatigue" }', "for slow = true"),
        ("damping_percent = 1.0", 'damping_percent = 1.0\ndeck = "steel"', "not both"),
    ],
)
def test_impossible_traffic_is_refused_with_its_line(tmp_path, old, new, message):
    with pytest.raises(sl.InputError, match=rf"(?s)case.toml.*line \d+.*({message})"):
        run(tmp_path, changed(DYNAMIC + AXLE_AT_30, old, new))


def test_the_values_from_standards_hold_every_built_in_vehicle():
    values = standard_values()
    for name in sl.vehicle_names():
        assert sl.vehicle(name).standards and set(sl.vehicle(name).standards) <= set(values)
    assert all(row.source for row in values.values() if row.basis == "confirmed")
