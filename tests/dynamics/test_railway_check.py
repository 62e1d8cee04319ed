import math

import numpy as np
import pytest
from pytest import approx
from scipy import signal

import fem
from dynamics import KMH, Lane, check_railway, sweep, vehicle
from dynamics.response.mode_kinds import bending_and_torsion_hz
from fem import ModelError
from models.beam_bridge import beam_bridge
from support.moving_loads import beam_of, deflection, slab

SPAN, HZ, MASS = 15.0, 4.0, 20_000.0
OPTIONS = {"line_speed": 250 * KMH, "spans": SPAN, "damping": 0.01, "both_directions": False}
DEFECTS = 1 + 0.56 * math.exp(-2.25) + 0.5 * (SPAN * HZ / 80 - 1) * math.exp(-0.5625)


@pytest.fixture(scope="module")
def bridge():
    return beam_of(SPAN, HZ, MASS)


@pytest.fixture(scope="module")
def found(bridge):
    return check_railway(bridge.modes(count=3), bridge.track, speed_step=20 * KMH, **OPTIONS)


def accelerations_by_lsim(train, speed, places, span=SPAN, hz=HZ, step=5e-4):
    """The peaks of a beam's three sine modes."""
    time = np.arange(0, (span + train.positions[-1]) / speed + 1, step)
    along, total = np.clip(speed * time[:, None] - train.positions, 0, span), 0
    for j in (1, 2, 3):
        omega, forces = 2 * math.pi * hz * j**2, np.sin(j * math.pi * along / span) @ train.loads
        modal = signal.lsim(([1, 0, 0], [1, 0.02 * omega, omega**2]), forces / (MASS * span / 2), time)[1]
        total = total + np.outer(modal, np.sin(j * math.pi * places / span))
    return np.abs(total).max(axis=0)


def test_a_short_span_takes_hslm_b_and_resonates_at_its_frequency_times_the_spacing():
    short = beam_of(5.0, 16.0, MASS)
    modes, options = short.modes(count=3), OPTIONS | {"spans": 5.0, "speed_step": 50 * KMH}
    found = check_railway(modes, short.track, vehicles="HSLM-B:15x4.5", **options)
    assert found.worst.speed == approx(16 * 4.5, rel=0.02)
    peaks = accelerations_by_lsim(
        vehicle("HSLM-B:15x4.5"), found.worst.speed, found.distances, 5.0, 16.0, 1e-4
    )
    assert found.worst.acceleration == approx(found.defect_factor * peaks.max(), rel=0.01)
    with pytest.warns(fem.ModelWarning, match="takes HSLM-B, not HSLM-A"):
        check_railway(modes, short.track, vehicles="HSLM-A1", **options | {"line_speed": 30.0})


def test_every_hslm_a_train_runs_from_40_m_s_to_a_fifth_over_the_line_speed_and_at_its_resonances(found):
    for number, coach in enumerate(range(18, 28), start=1):
        own = [each for each in found.passages if each.vehicle == f"HSLM-A{number}"]
        assert (own[0].speed, own[-1].speed) == approx((40, 300 * KMH))
        resonant = np.array([each.speed for each in own if each.resonant])
        for speed in (HZ * coach / k for k in (1, 2)):
            assert not 40.01 < speed < 300 * KMH or np.abs(resonant - speed).min() < 1e-3


def test_the_worst_passage_has_the_acceleration_of_sine_modes_by_lsim(found):
    worst = found.worst
    expected = accelerations_by_lsim(vehicle(worst.vehicle), worst.speed, found.distances)
    assert found.defect_factor == approx(max(DEFECTS, 1))
    assert worst.acceleration == approx(found.defect_factor * expected.max(), rel=0.005)
    assert found.points[worst.point, 2] == approx(found.distances[expected.argmax()])
    assert found.envelope.max() == worst.acceleration and not found.passed and found.need.needed


def test_coarse_speeds_with_their_refinement_find_the_peak_of_a_fine_sweep(bridge, found):
    speeds = found.worst.speed * np.linspace(0.97, 1.03, 31)
    options = {"damping": 0.01, "probes": {"midspan": deflection(bridge)}}
    fine = sweep(bridge.modes(count=3), bridge.track, found.worst.vehicle, speeds, **options)
    assert found.worst.acceleration >= 0.98 * found.defect_factor * fine.accelerations["midspan"].max()


def test_the_verdict_follows_the_mass_and_the_limit_of_the_track():
    def checked(mass, **options):
        bridge = beam_of(SPAN, 8.0, mass)
        options |= {"vehicles": "HSLM-A10", "speed_step": 20 * KMH}
        return check_railway(bridge.modes(count=3), bridge.track, **OPTIONS | options)

    first = checked(MASS)
    assert first.defect_factor == approx(1 + 0.56 * math.exp(-2.25) + 0.25 * math.exp(-0.5625))
    mass = MASS * first.worst.acceleration / 4  # At one frequency, accelerations fall as the mass rises.
    ballasted, direct = checked(mass), checked(mass, track="direct")
    assert (ballasted.worst.acceleration, ballasted.limit, direct.limit) == approx((4, 3.5, 5))
    assert direct.passed and direct.first_excess is None
    assert not ballasted.passed and 40 <= ballasted.first_excess <= ballasted.worst.speed
    careful = checked(mass, maintenance="careful")
    assert careful.worst.acceleration == approx(4 * (1 + 1 / first.defect_factor) / 2)


def test_the_two_directions_on_unequal_spans_are_those_of_the_mirrored_bridge():
    def accelerations(spans, reverse):
        bridge = beam_bridge(spans, 3e10, 15_000, elements_per_span=12)
        options = {"line_speed": 35.0, "spans": spans, "damping": 0.01, "vehicles": "EN-2"}
        found = check_railway(bridge.modes(up_to_hz=30, count=3), bridge.track, **options)
        return [each.acceleration for each in found.passages if each.reverse == reverse]

    assert accelerations([14, 21], True) == approx(accelerations([21, 14], False), rel=1e-4)
    assert accelerations([14, 21], True) != approx(accelerations([14, 21], False), rel=0.02)


def test_bending_and_torsion_of_a_narrow_slab_are_told_apart():
    model, lane = slab(24, 3, 32, 6, thickness=0.15), Lane([(0.5, 0, 0), (0.5, 0, 24)], gauge=1.5)
    bending, torsion = bending_and_torsion_hz(fem.solve_modes(model, 10), lane)
    assert bending == approx(math.pi / (2 * 24**2) * 0.15 * math.sqrt(35e9 / 12 / 2500), rel=0.01)
    assert torsion == approx(2 * 0.15 / 3 * math.sqrt(35e9 / 2.4 / 2500) / (2 * 24), rel=0.03)  # Saint-Venant


def test_each_of_two_tracks_is_checked_under_the_rails_of_both():
    modes = fem.solve_modes(slab(along=12, across=6), 3, up_to_hz=30)
    tracks = {name: Lane([(x, 0, 0), (x, 0, 12)], gauge=1.5) for name, x in (("left", -2), ("right", 2))}
    found = check_railway(modes, tracks, **OPTIONS | {"spans": 12, "line_speed": 35.0, "vehicles": "EN-9"})
    left, right = ([each.acceleration for each in found.passages if each.lane == name] for name in tracks)
    assert left == approx(right, rel=1e-5)
    assert set(found.points[found.points_of["left"], 0].round(9)) == {-2.75, -1.25}


@pytest.mark.parametrize(
    ("count", "options", "message"),
    [
        (2, {}, "modes stop short: 2 up to 16 Hz"),
        (3, {"spans": 6}, "HSLM-B"),
        (3, {"line_speed": 0}, "above zero"),
        (3, {"track": "slab"}, "ballasted, direct"),
        (3, {"executor": 2}, "expected a concurrent.futures executor"),
    ],
)
def test_a_check_that_would_not_be_the_codes_is_refused(bridge, count, options, message):
    with pytest.raises(ModelError, match=message):
        check_railway(bridge.modes(count=count), bridge.track, **OPTIONS | options)
