"""Lorries across their lane, on a leaf that is hinged along one edge and hangs on one rod at the other."""

import math

import numpy as np
import pytest
from pytest import approx

import spanlife as sl
from support.case_keys import write_files
from support.cases import changed, run
from support.plated import lines, shell_model

WIDTH, ROD, AREA, LOAD = 4.0, 1e8, 1e-3, 200e3
FIGURE = {-0.2: 0.07, -0.1: 0.18, 0.0: 0.5, 0.1: 0.18, 0.2: 0.07}
OWN = {-0.3: 0.6, 0.1: 0.4}
CURVE = sl.SNCurve(100e6, 2e6, (3,))
AXLE = sl.Vehicle("axle", [0], LOAD)


def leaf(middle=1.0, **lane):
    """The lane runs along x, `middle` from the hinge, which is on its right."""
    plates = {"LEAF": (lines(0, 4, 4), lines(0, WIDTH, 4), 0.0, 0.2)}
    plain = shell_model(plates)
    spring = sl.Spring(plain.nodes_at(x=2, y=WIDTH), ROD, "z")
    model = shell_model(plates, supports=[sl.Support(plain.nodes_at(y=0), "x y z")], springs=[spring])
    path = [[0, middle, 0], [4, middle, 0]]
    rod = sl.displacement_probe(model, [2, WIDTH, 0], [0, 0, -1]).combine([[ROD / AREA]])
    return sl.Bridge(model, lanes={"slow": sl.Lane(path, gravity=[0, 0, -1], **{"gauge": 1.0} | lane)}), rod


def assessed(bridge, rod, vehicle=AXLE, **options):
    traffic = sl.Crossings(vehicle, slow=True, per_year=1e5, **options)
    return sl.assess(bridge, traffic, CURVE, welds={"rod": rod}, scatter=sl.Scatter(samples=0), frames=2)


def life_by_hand(shares):
    """By the lever rule the rod takes P y / b: 50 MPa on the lane's line."""
    ranges = {offset: LOAD * (1.0 - offset) / WIDTH / AREA for offset in shares}
    return 1 / sum(1e5 * share / (2e6 * (100e6 / ranges[offset]) ** 3) for offset, share in shares.items())


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(("wander", "shares"), [(True, FIGURE), (OWN, OWN)])
def test_the_life_is_the_sum_over_the_offsets_by_the_lever_rule(wander, shares, reverse):
    results = assessed(*leaf(), wander=wander, reverse=reverse)
    assert results.details["rod"].lives[0].years == approx(life_by_hand(shares), rel=1e-3)
    assert results.passages[results.details["rod"].worst].lane == f"slow {min(shares):+g} m"
    said = " ".join(results.assumptions)
    assert f"{100 * shares[0.1]:g} % at 0.1 m" in said and "No traffic runs" not in said
    assert ("figure 4.6" in said) == (wander is True)


def test_tyre_patches_move_with_the_lorry():
    bridge, rod = leaf(spread=sl.Tyres(0.05))
    assert assessed(bridge, rod, wander=True).details["rod"].lives[0].years == approx(
        life_by_hand(FIGURE), rel=1e-3
    )


def test_the_front_tyres_of_the_truck_for_orthotropic_decks_are_half_as_wide():
    prints = sl.Lane([[0, 0, 0], [9, 0, 0]], gauge=1.8288, spread=sl.Tyres()).footprints()
    front, rear = (prints[wheel] for wheel in sl.vehicle("AASHTO-fatigue-orthotropic").wheels[:2])
    assert np.array(
        [front.across[1][1], front.along[0][1], rear.across[1][1], rear.along[0][1]]
    ) / 0.0254 == approx([10, 10, 20, 10])
    with pytest.warns(sl.CaseWarning, match="6 ft"):
        assessed(*leaf(), "AASHTO-fatigue-orthotropic")


@pytest.mark.parametrize(
    ("wander", "message"),
    [
        ({0: 50, 0.1: 50}, "add up to 1e\\+04 %"),
        ({0: 1.2, 0.1: -0.2}, "must be positive"),
        ({}, "add up to 0 %"),
        ({0: 0.5, 100: 0.5}, "check its unit"),
        ({0: 0.5, math.nan: 0.5}, "offsets"),
        ([0.1], "mapping from offsets"),
        ({0: 0.5, 0.8: 0.5}, "wander: 0.8 m to the right of 'slow', the lane leaves the deck"),
    ],
)
def test_offsets_that_cannot_be_are_refused(wander, message):
    with pytest.raises(sl.InputError, match=message):
        assessed(*leaf(), wander=wander)


def test_trains_do_not_wander_and_on_one_beam_it_changes_nothing():
    with pytest.raises(sl.InputError, match="keep to their rails"):
        assessed(*leaf(spread=sl.Sleepers()), wander=True)
    beam = sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3)
    flange = sl.beam_moment_probe(beam.model, 10.0, section_modulus=0.01)
    with pytest.warns(sl.CaseWarning, match="changes nothing"):
        assert assessed(beam, flange, wander=True).details["rod"].lives[0].years == approx(20)


CASE = """analysis = "moving-load"
structure = { model = "deck", file = "ribbed.inp", units = "m-kg", up = "z" }
lane = [{ name = "road", path_m = [[0, 0, 0], [4, 0, 0]], gauge_m = 0.4, spread = { kind = "tyres" } }]
curve = [{ curve = "iiw:100" }]
scatter = { samples = 0 }
welds = { solids = 0, leg_mm = 6 }
traffic = [{ vehicle = "axle.csv", slow = true, per_day = 100, wander = WANDER }]
"""


def test_found_welds_have_the_lives_that_lanes_drawn_at_the_offsets_give(tmp_path):
    write_files(tmp_path)
    spread = run(tmp_path, CASE.replace("WANDER", "{ offsets_m = [0, 0.1], shares_percent = [70, 30] }"))
    drawn = changed(
        CASE,
        '"tyres" } }]',
        '"tyres" } }, { name = "right", '
        'path_m = [[0, -0.1, 0], [4, -0.1, 0]], gauge_m = 0.4, spread = { kind = "tyres" } }]',
        "100, wander = WANDER }",
        '70 }, { vehicle = "axle.csv", slow = true, per_day = 30, lane = "right" }',
    )
    damages = [[weld["damage"] for weld in each["welds"]] for each in (spread, run(tmp_path, drawn, "two"))]
    assert damages[0][0] > 0 and damages[0] == approx(damages[1], rel=1e-6)


def test_a_sweep_runs_every_speed_at_every_offset():
    bridge, rod = leaf()
    traffic = sl.Crossings(AXLE, [10.0, 20.0], wander=OWN)
    results = sl.assess(
        bridge,
        traffic,
        welds={"rod": rod},
        dynamics=sl.Dynamics(0.02, modes=4, check_higher_modes=False),
        frames=2,
    )
    found = [(each.lane, each.speed_kmh) for each in results.passages]
    assert found == [(lane, speed) for lane in ("slow -0.3 m", "slow +0.1 m") for speed in (36, 72)]
