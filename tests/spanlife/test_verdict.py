"""Pass or fail by Miner's sum, what would mend a failure, and the sheet from which both are redone."""

import datetime
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import spanlife as sl
from support import welded_girder
from support.sheets import number, redone, sheet_of, table, values

AXLE = sl.Vehicle("axle", [0], 200e3)  # 100 MPa in the flange below.
SAFE = {"method": "safe-life", "consequence": "high"}
SHELLS = sl.WeldSearch(leg=0.006, solids=0)
GIRDER = Path(__file__).parents[2] / "examples" / "welded-girder" / "girder.inp"


@cache
def beam():
    return sl.beam_bridge(20.0, 3e10, 14e3)


def assess(traffic, curves="ec3:71", modulus=0.01, **options):
    flange = sl.beam_moment_probe(beam().model, 10.0, section_modulus=modulus)
    options = {"welds": {"flange": flange}, "frames": 0, "scatter": sl.Scatter(samples=0), **options}
    return sl.assess(beam(), traffic, curves, **options)


def axles(**count):
    return sl.Crossings(AXLE, slow=True, **count)


@cache
def girder():
    model, tyres = welded_girder.in_shells()[0], sl.Tyres(width=0.06, length=0.2)
    lane = sl.Lane([(-1.2, 0.03, 0.6), (1.2, 0.03, 0.6)], gravity=(0, 0, -1), spread=tyres, blocks="top")
    return sl.Bridge(model, lanes={"road": lane})


@pytest.mark.parametrize(
    ("design", "factor"),
    [
        ({}, 1.0),
        ({"method": "damage-tolerant", "consequence": "low"}, 1.0),
        ({"method": "damage-tolerant", "consequence": "high"}, 1.15),
        ({"method": "safe-life", "consequence": "low"}, 1.15),
        (SAFE, 1.35),
        (SAFE | {"strength_factor": 1.25, "load_factor": 1.1}, 1.375),
    ],
)
def test_one_range_has_the_verdict_of_a_hand_calculation(design, factor, tmp_path):
    """500,000 cycles of 100 MPa do what 2 million of 63.00 MPa do."""
    found = assess(axles(per_year=5000), design=sl.Design(100, **design)).write(tmp_path)
    detail, used = found["details"]["flange"], 62.996 * factor / 71
    assert (detail["range_2e6_mpa"], detail["utilisation"]) == pytest.approx((62.996, used), rel=1e-4)
    assert detail["miner"]["damage"] == pytest.approx(used**3, rel=1e-4)
    assert detail["passed"] is found["verdict"]["passed"] is (used < 1)
    assert detail["lives"][0]["life_years"] == pytest.approx(100 / used**3, rel=1e-4)


@pytest.mark.parametrize("curve", ["ec3:71", "iiw:71", "dnv:F", "aashto:D", "rivet:71"])
def test_a_utilisation_of_one_just_reaches_the_design_life(curve):
    traffic = sl.Crossings(mix="standard", slow=True)
    life = assess(traffic, curve, 0.08).details["flange"].shortest_life.years
    judgement = assess(traffic, curve, 0.08, design=sl.Design(life)).details["flange"].judgement
    assert judgement.utilisation == pytest.approx(1)


def test_a_verdict_within_the_band_says_so():
    """The life is 143 years, and the steel's scatter of 3 % moves it by about 15 %."""
    near, far = (
        str(assess(axles(per_year=5000), design=sl.Design(life), scatter=None)) for life in (140, 100)
    )
    assert "could go either way" in near and "could go either way" not in far


def test_no_verdict_is_given_without_a_design_life(tmp_path):
    found = assess(axles(per_year=5000)).write(tmp_path)
    assert "verdict" not in found and "passed" not in found["details"]["flange"]
    assert not (tmp_path / "sheet.html").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"traffic": axles(), "design": sl.Design(100)}, "design: this needs the number of passages"),
        (
            {"curves": sl.ec3_curve(71, 1.15), "design": sl.Design(100, **SAFE)},
            "1.15, but the design's γMf is 1.35",
        ),
        ({"sheet": sl.Sheet(author="A")}, "sheet: a sheet gives a verdict"),
        ({"design": 100}, "design: should be a Design"),
        ({"design": sl.Design(100), "sheet": sl.Sheet(welds=["flang"])}, "did you mean 'flange'"),
        ({"design": sl.Design(100), "welds": []}, "a verdict needs `welds`"),
    ],
)
def test_what_leaves_the_verdict_in_doubt_is_refused(arguments, message):
    with pytest.raises(sl.InputError, match=message):
        assess(**{"traffic": axles(per_year=5000)} | arguments)


@pytest.mark.parametrize(
    "arguments",
    [{"method": "safe-life"}, {"load_factor": 0.9}, {"life": 36500}, {"life": None}, {"yield_strength": 355}],
)
def test_a_design_that_cannot_be_meant_is_refused(arguments):
    with pytest.raises(sl.InputError, match=next(iter(arguments))):
        sl.Design(**{"life": 100} | arguments)


OLD = {
    "traffic": axles(per_year={"steam": 2000, "now": 10_000}),
    "periods": [sl.Period(1950, name="steam"), sl.Period(2000, name="now")],
    "present_year": 2025,
    "design": sl.Design(120),
}


def test_an_old_bridge_has_its_years_left_and_what_would_save_it():
    """715,822 cycles end the life: 350,000 are spent by 2025, and 450,000 more come by 2070."""
    judgement = assess(**OLD).details["flange"].judgement
    assert judgement.lead.figures["years_left"] == pytest.approx(36.582, abs=1e-3)
    assert [each.passages for each in judgement.lead.periods] == pytest.approx([1e5, 7e5])
    remedies = judgement.remedies
    # (365,822 / 450,000)^(1/3) = 0.933. Ground to 92.3, a cycle counts 0.455: 2054.6 is the last moment.
    assert (remedies["category"], remedies["stress_reduction_percent"]) == ("80", 7)
    assert remedies["treatments"]["grinding"] == {"latest_year": 2054}
    assert "thickness" in remedies["treatments"]["hfmi"]["why_not"]


def test_a_life_that_is_used_up_is_not_saved_by_less_stress():
    results = assess(**OLD | {"traffic": axles(per_year=20_000)})
    remedies = results.details["flange"].judgement.remedies
    assert remedies["stress_reduction_percent"] is None
    assert remedies["treatments"]["grinding"] == {"why_not": "the life is used up"}
    assert "Years left" in str(results.tables["checks"])
    assert "The life of “flange” is used up" in str(results)


def test_a_design_life_that_has_ended_is_refused():
    with pytest.raises(sl.InputError, match="75 years ago, and has ended"):
        assess(**OLD | {"design": sl.Design(60)})


def test_an_improvement_on_an_old_bridge_is_said_to_count_from_its_opening():
    bridge = sl.beam_bridge(10, 2e10, 9e3)
    probe = sl.beam_moment_probe(bridge.model, 5, section_modulus=0.01)
    weld = sl.Weld("flange", probe, improvement="grinding", thickness=0.02)
    with pytest.warns(sl.CaseWarning, match="counts from 1950, on past traffic too"):
        sl.assess(bridge, curves="ec3:71", welds=[weld], frames=0, **OLD)


def test_each_remedy_is_just_enough():
    traffic, design = sl.Crossings(mix="heavy", slow=True), sl.Design(100, **SAFE)

    def passes(curve="ec3:50", modulus=0.1):
        return assess(traffic, curve, modulus, design=design).details["flange"].judgement.passed

    remedies = assess(traffic, "ec3:50", 0.1, design=design).details["flange"].judgement.remedies
    category, less = int(remedies["category"]), remedies["stress_reduction_percent"]
    assert passes(f"ec3:{category}") and not passes(f"ec3:{category / 1.13}")
    assert passes(modulus=10 / (100 - less)) and not passes(modulus=10 / (101 - less))


CASES = {
    "one range": {"traffic": axles(per_year=5000)},
    "trains": {
        "traffic": sl.Crossings(mix="standard", slow=True),
        "modulus": 0.08,
        "curves": ["ec3:71", "iiw:80"],
    },
    "growth": {
        "traffic": sl.Crossings(mix="FLM4-long", slow=True, per_year={"old": 1e4, "new": 2e5}),
        "periods": [
            sl.Period(1970, name="old", growth=0.03),
            sl.Period(2010, name="new", growth=0.02, saturation=3e5),
        ],
        "modulus": 0.03,
    },
    "worst passages": {
        "traffic": sl.Crossings("HSLM-A1", [50.0, 80.0]),
        "dynamics": sl.Dynamics(0.01, modes=3, check_higher_modes=False, resonances="ignore"),
        "passages_per_day": [2, 20],
        "modulus": 0.04,
        "curves": "dnv:F",
    },
}


@pytest.mark.parametrize("case", CASES)
def test_the_sheets_sum_is_redone_from_its_printed_numbers_alone(case, tmp_path):
    detail = assess(**CASES[case], design=sl.Design(80, **SAFE, load_factor=1.05)).write(tmp_path)["details"][
        "flange"
    ]
    sheet = sheet_of(tmp_path, "flange")
    damage, check, curve = redone(sheet), values(sheet, "The check"), values(sheet, "Resistance")
    assert damage == pytest.approx(check["Damage D"], rel=1e-3) and damage > 0
    assert damage == pytest.approx(sum(number(row[4]) for row in table(sheet, "Traffic")[1:]), rel=1e-3)
    assert (damage / check["Damage limit"]) ** (1 / 3) == pytest.approx(detail["utilisation"], rel=1e-3)
    assert check["ΔσE,2"] / curve["Design strength Δσd"] == pytest.approx(check["Utilisation"], rel=1e-3)
    assert check["Life"] == pytest.approx(min(life["life_years"] for life in detail["lives"]), rel=1e-4)


def test_a_sheet_in_us_units_sums_too(tmp_path):
    detail = assess(**CASES["trains"], design=sl.Design(75), units="us").write(tmp_path)["details"]["flange"]
    sheet = sheet_of(tmp_path, "flange")
    assert table(sheet, "The cycles")[0][0] == "Range Δσ (ksi)"
    assert redone(sheet) == pytest.approx(detail["miner"]["damage"], rel=1e-3)


def test_users_text_stays_text(tmp_path):
    words = '<script>alert("x")</script> {{ 7 * 7 }} 12 mm & co'
    sheet = sl.Sheet(project=words, author="Åsa <b>", date=datetime.date(2026, 3, 1), revision="{lane}")
    weld = {words: sl.beam_moment_probe(beam().model, 10.0, section_modulus=0.01)}
    options = {"design": sl.Design(50), "sheet": sheet, "welds": weld, "title": words, "units": "us"}
    assess(axles(per_day=5), **options).write(tmp_path)
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    assert "<script>alert" not in page and "<b>" not in page
    assert all(
        each in page for each in ("{{ 7 * 7 }} 12 mm &amp; co", "Åsa &lt;b&gt;", "2026-03-01", "{lane}")
    )


def test_the_verdict_is_stored(tmp_path):
    results = assess(**OLD)
    results.write(tmp_path)
    stored = sl.open_results(tmp_path).details["flange"].judgement
    assert stored.summary() == results.details["flange"].judgement.summary()


@cache
def found_welds():
    lorry = sl.Vehicle("lorry", [0, 1.3], [40e3, 60e3])
    traffic = sl.Crossings(lorry, slow=True, per_year={"old": 2e3, "new": 2e4})
    periods = [sl.Period(1990, name="old"), sl.Period(2020, name="new", growth=0.01)]
    options = {"periods": periods, "design": sl.Design(100, **SAFE), "sheet": sl.Sheet(welds=12), "frames": 0}
    return sl.assess(girder(), traffic, "ec3:100", all_welds=SHELLS, scatter=sl.Scatter(samples=0), **options)


def test_every_found_place_passes_just_if_it_outlives_the_design_life(tmp_path):
    found = found_welds().write(tmp_path)
    assert {weld["passed"] for weld in found["welds"]} == {True, False}
    assert all(weld["passed"] == ((weld["life_years"] or 1e99) >= 100) for weld in found["welds"])
    assert found["verdict"]["failing"] == sum(not weld["passed"] for weld in found["welds"])
    for name, detail in found["details"].items():
        sheet = sheet_of(tmp_path, name)
        kinds = [kind for kind in ("normal", "shear") if any(f"of {kind} stress" in each for each in sheet)]
        assert sum(redone(sheet, kind) for kind in kinds) == pytest.approx(
            detail["utilisation"] ** 3, rel=1e-3
        )
        assert detail["miner"]["life_years"] == pytest.approx(detail["lives"][0]["life_years"])


def test_a_failing_toe_gets_the_inspection_interval_of_its_crack():
    detail = next(
        each
        for each in found_welds().details.values()
        if "interval_years" in each.judgement.remedies["inspection"]
    )
    joint, lead = detail.judgement.joint, detail.judgement.lead
    factors = {line.label: line.value for line in lead.resistance}
    yearly = detail.mix_cycles.scaled(1.35 / factors["Misalignment"])
    growth = sl.grow_crack(
        yearly,
        sl.CrackSite(joint.thicknesses[0], weld_length=joint.toe_to_toe),
        depth=0.002,
        passages_per_year=1,
    )
    assert detail.judgement.remedies["inspection"]["interval_years"] == pytest.approx(
        growth.life_years / 2, rel=1e-3
    )


def test_a_search_in_a_part_of_the_bridge_gives_no_pass_for_the_whole():
    near = replace(SHELLS, near=((0, 0, 0), 0.2))
    light = sl.Crossings(sl.Vehicle("cart", [0], 40e3), slow=True, per_day=1)
    results = sl.assess(
        girder(), light, "ec3:100", all_welds=near, design=sl.Design(100), scatter=sl.Scatter(samples=0)
    )
    assert "That is no verdict on the bridge, as only the places within" in str(results)


@pytest.mark.parametrize("count", [{"per_year": 2e4}, {"count": 1e6}])
def test_load_cases_get_the_same_verdict_and_sheet(count, tmp_path):
    options = {"units": "mm-t", "all_welds": SHELLS, "design": sl.Design(50, **SAFE)}
    found = sl.assess_load_cases(sl.read_deck(GIRDER), sl.LoadCycle(1, **count), "ec3:100", **options).write(
        tmp_path
    )
    worst = found["welds"][0]
    damage = worst["damage"] * (50 if "per_year" in count else 1)
    assert [worst["utilisation"], found["verdict"]["utilisation"]] == pytest.approx([damage ** (1 / 3)] * 2)
    sheet = sheet_of(tmp_path, worst["name"])
    kinds = [kind for kind in ("normal", "shear") if any(f"of {kind} stress" in each for each in sheet)]
    assert sum(redone(sheet, kind) for kind in kinds) == pytest.approx(damage, rel=1e-3)
    assert values(sheet, "Resistance")["γMf"] == 1.35
