"""Studs and slab bars against the theory of composite beams."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import spanlife as sl
from fatigue.codes.en1994 import with_studs
from support.bridges import SMALL, uniform_girders
from support.cases import changed, girder_case, run
from support.plated import lines, quadratic, shell_model

STUDS = {"diameter": 0.022, "per_row": 3, "spacing": 0.15}
PER_FLOW = 0.15 / (3 * math.pi * 0.011**2)
AXLE, QUICK = sl.Vehicle("axle", [0], 600e3), {"scatter": sl.Scatter(samples=0), "frames": 0}
STEEL_PLATES = [(210e9, 0.6, 0.04, 0.02), (210e9, 0.02, 1.43, 0.755), (210e9, 0.4, 0.03, 1.485)]


def section(plates):
    """EI, the centroid and EQ of the last of these rectangles: modulus, width, height and level."""
    young, width, height, level = np.transpose(plates)
    stiffness = young * width * height
    centroid = stiffness @ level / stiffness.sum()
    return (
        stiffness @ (height**2 / 12 + (level - centroid) ** 2),
        centroid,
        stiffness[-1] * (level[-1] - centroid),
    )


def girders(spans, mesh=1.0, **slab):
    """Two girders, each with 2 m of slab and one of the wheels."""
    return replace(
        SMALL,
        spans=spans,
        girders=uniform_girders(sum(spans), (-1, 1)),
        slab=sl.DeckSlab(width=4, thickness=0.3, **slab),
        cross_frames=replace(SMALL.cross_frames, spacing=10),
        lanes=[sl.DeckLane("road", 0, 2.0)],
        bracing=None,
        added_mass=[],
        mesh_size=mesh,
        fine_size=0.5,
    ).build()


def under_unit_axle(bridge, probe, at):
    return float(np.ravel(sl.influence_line(bridge.system, bridge.track, probe).at([at]))[0])


@pytest.fixture(scope="module")
def span():
    return girders([30.0])


@pytest.fixture(scope="module")
def cracked():
    return girders([20.0, 20.0], 0.6, cracked_length=20, reinforcement=0.015)


@pytest.mark.parametrize(("girder", "along"), [(0, 5.0), (1, 12.3)])
def test_studs_take_the_shear_flow_of_beam_theory(span, girder, along):
    stiffness, _, moment = section([*STEEL_PLATES, (35e9, 2.0, 0.3, 1.65)])
    found = sl.Studs(girder=girder, along=along, **STUDS).on(span)
    assert abs(under_unit_axle(span, found.shear, 20)) == approx(moment / stiffness / 6 * PER_FLOW, rel=0.02)
    assert found.flange is None


@pytest.mark.parametrize("order", [lambda model: model, quadratic])
def test_studs_of_any_model_do_too(order):
    """A slab that shares its nodes with a web, along x with z up, on an uneven mesh."""
    x = 12 * lines(0, 1, 30) ** 1.2
    model = shell_model(
        {"SLAB": (x, lines(-0.3, 0.3, 2), 0.0, 0.1), "WEB": (x, 0.0, lines(-0.6, 0, 6), 0.02)}
    )
    slab = replace(model.blocks[0], section=sl.ShellSection(sl.Material(30e9, 0.0, 2500), 0.1))
    model = order(replace(model, blocks=[slab, model.blocks[1]]))
    held = [(model.nodes_at(x=0), "y z"), (model.nodes_at(x=12), "y z"), (model.nodes_at(x=0, y=0, z=0), "x")]
    model = replace(model, supports=[sl.Support(*each) for each in held])
    bridge = sl.Bridge(model, lanes={"road": sl.Lane([[0, 0, 0], [12, 0, 0]], gravity=[0, 0, -1])})
    stiffness, _, moment = section([(210e9, 0.02, 0.6, -0.3), (30e9, 0.6, 0.1, 0.0)])
    found = sl.Studs(point=[3.1, 0, 0], direction="x", length=0.5, **STUDS).on(bridge)
    assert abs(under_unit_axle(bridge, found.shear, 9)) == approx(moment / stiffness / 4 * PER_FLOW, rel=0.02)
    with pytest.raises(sl.ModelError, match="no slab at"):
        sl.Studs(point=[3.1, 0, -0.6], direction="x", **STUDS).on(bridge)
    with pytest.raises(sl.ModelError, match="no steel is joined"):
        sl.Studs(point=[3.1, 0, 0], direction="y", width=0.5, **STUDS).on(bridge)


def test_a_point_names_the_same_studs_unless_the_next_girder_is_near(span):
    named = sl.Studs(girder=1, along=12.3, **STUDS).on(span).shear
    pointed = sl.Studs(point=[1, 1.5, 12.3], direction="z", **STUDS).on(span).shear
    assert abs(named.matrix - pointed.matrix).max() == 0
    with pytest.raises(sl.ModelError, match="give the `width`"):
        sl.Studs(point=[0.5, 1.5, 12.3], direction="z", **STUDS).on(span)


def test_bars_over_a_pier_have_the_stress_of_the_cracked_section(cracked):
    """Clapeyron: a load at the middle of one of two equal spans gives 3 P L / 32."""
    stiffness, centroid, _ = section([*STEEL_PLATES, (0.015 * 210e9, 2.0, 0.3, 1.65)])
    _, probe = sl.SlabBars(girder=0, along=20, depth=0.05, tension_stiffening=1.25).on(cracked)
    by_hand = 1.25 * 210e9 * (3 * 0.5 * 20 / 32) * (1.75 - centroid) / stiffness
    assert under_unit_axle(cracked, probe, 10) == approx(by_hand, rel=0.05)


def test_each_place_takes_the_curves_of_its_kind(cracked):
    curves = ["ec3:71", "ec3-stud:90", sl.bar_curve("ec2", 0.02)]
    welds = {
        "bars": sl.SlabBars(girder=0, along=20, depth=0.05),
        "studs": sl.Studs(girder=0, along=19, flange_in_tension=False, **STUDS),
        "flange": sl.NominalWeld(point=[-1.2, 0.02, 8], direction="z", face="bottom"),
    }
    with pytest.warns(sl.CaseWarning) as caught:
        results = sl.assess(cracked, sl.Crossings(AXLE, slow=True, per_day=100), curves, welds=welds, **QUICK)
    said = " ".join(str(each.message) for each in caught)
    assert "tension_stiffening" in said and "too little shear" in said
    taken = {name: list(detail.curves) for name, detail in results.details.items()}
    assert taken == {"bars": ["ec2-bars"], "studs": ["ec3-stud"], "flange": ["ec3"]}
    cycles = results.passages[0].details["studs"].cycles
    by_hand = cycles.counts @ (cycles.ranges / 90e6) ** 8 / 2e6
    assert results.passages[0].details["studs"].damage["ec3-stud"] == approx(by_hand, rel=1e-9, abs=0)


def test_the_interaction_reaches_one_when_a_ratio_does_or_their_sum_reaches_1_3():
    flange, stud = np.array([[0.65, 0.65], [0.9, 0.4], [1.0, 0.2], [0.1, 1.0], [0.0, 1.0]]).T
    assert with_studs(flange**3, stud**8) == approx(1)
    assert with_studs(0, 0) == 0


def test_studs_on_a_flange_in_tension_end_their_life_by_the_interaction(cracked):
    studs = sl.Studs(girder=0, along=18.5, **STUDS | {"per_row": 1})
    with pytest.warns(sl.CaseWarning):
        results = sl.assess(
            cracked,
            sl.Crossings(AXLE.scaled(2), slow=True),
            ["ec3:56", "ec3-stud:90"],
            welds={"studs": studs},
            passages_per_day=100,
            **QUICK,
        )
    history, passages = results.passages[0].details["studs"], 36_500 * results.details["studs"].lives[0].years
    flange = (passages * sl.damage(sl.rainflow(history.stress), sl.ec3_curve(80))) ** (1 / 3)
    stud = (passages * sl.damage(sl.rainflow(history.shear), sl.parse_curve("ec3-stud:90"))) ** (1 / 8)
    assert flange + stud == approx(1.3) and max(flange, stud) < 1
    assert any("6.8.7.2" in note for note in results.assumptions)


def test_near_a_joint_both_stresses_grow_and_the_utilisation_is_that_of_the_three_conditions(span):
    """At 2 m from a joint the loads are times 1.3 (1 - 2 / 26)."""
    studs = sl.Studs(girder=0, along=2, flange_in_tension=True, **STUDS)
    results = sl.assess(
        span,
        sl.Crossings(AXLE, slow=True),
        ["ec3:71", "ec3-stud:90"],
        welds={"studs": studs},
        passages_per_day=100,
        design=sl.Design(100),
        expansion_joints=[[[-2, 1.5, 0], [2, 1.5, 0]]],
        **QUICK,
    )
    history, passages = results.passages[0].details["studs"], 3.65e6
    ratios = [
        (passages * sl.damage(sl.rainflow(1.2 * np.asarray(stress)), sl.parse_curve(curve))) ** (1 / slope)
        for stress, curve, slope in ((history.stress, "ec3:80", 3), (history.shear, "ec3-stud:90", 8))
    ]
    assert results.details["studs"].judgement.utilisation == approx(max(*ratios, sum(ratios) / 1.3), rel=1e-4)


@pytest.mark.parametrize(
    ("place", "curve", "message"),
    [
        (lambda: sl.SlabBars(girder=0, along=15, depth=0.05), sl.bar_curve("ec2", 0.02), "not cracked"),
        (lambda: sl.SlabBars(girder=0, along=15, depth=50), sl.bar_curve("ec2", 0.02), "check its unit"),
        (lambda: sl.SlabBars(girder=0, along=15, depth=0.05), "ec3:71", "of a bar"),
        (lambda: sl.Studs(girder=0, along=15, **STUDS), "ec3:71", "ec3-stud:90"),
        (lambda: sl.Studs(girder=0, along=15, flange_in_tension=True, **STUDS), "ec3-stud:90", "ec3:80"),
        (lambda: sl.Studs(girder=2, along=15, **STUDS), "ec3-stud:90", "has 2 girders"),
        (lambda: sl.Studs(girder=0, along=31, **STUDS), "ec3-stud:90", "not on the bridge"),
        (lambda: sl.Studs(girder=0, **STUDS), "ec3-stud:90", "give either"),
        (lambda: sl.Studs(girder=0, along=1, **STUDS | {"diameter": 22}), "ec3-stud:90", "check its unit"),
    ],
)
def test_a_place_that_cannot_be_is_refused(span, place, curve, message):
    with pytest.raises(ValueError, match=message):
        sl.assess(span, sl.Crossings(AXLE, slow=True), curve, welds={"place": place()})


@pytest.mark.long
def test_the_case_of_the_page_runs(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "composite.md").read_text(encoding="utf-8")
    case = changed(
        girder_case().partition("[structure.bracing]")[0],
        *(
            "[18.0]",
            "[20.0, 20.0]",
            "length_m = 18.0",
            "length_m = 40.0",
            "spacing_m = 4.5",
            "spacing_m = 10",
        ),
        *("fine_size_mm = 100", "fine_size_mm = 500"),
        *("thickness_mm = 300", "thickness_mm = 300\ncracked_length_m = 3\nreinforcement_percent = 1.5"),
    )
    case += '[[lane]]\nname = "road"\noffset_m = 0\ngauge_m = 2\nspread = { kind = "tyres" }\n'
    case += '[[traffic]]\nmix = "FLM4-long"\nper_year = 2e6\nslow = true\n'
    details = run(tmp_path, case + re.search(r"```toml\n(.*?)```", page, re.S)[1])["details"]
    assert {name: [life["curve"] for life in each["lives"]] for name, each in details.items()} == {
        "studs": ["ec3-stud"],
        "bars": ["bars"],
    }
