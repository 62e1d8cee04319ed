"""Envelopes and critical lengths on the influence lines of beam theory."""

import numpy as np
import pytest

import spanlife as sl
from dynamics.codes import critical_length as rules
from dynamics.codes.critical_length import critical_lengths
from dynamics.codes.load_models import LaneLines, extremes, flm1_extremes, flm3_extremes, lm71_extremes
from dynamics.traffic.lane_loads import Stations


def lane(x, *lines):
    return LaneLines(Stations(np.asarray(x, dtype=float), ("",), 1.0), np.column_stack(lines).astype(float))


def moment(span, at):
    x = np.union1d(np.linspace(0, span, 41), [at])
    return lane(x, np.minimum(x * (span - at), at * (span - x)) / span)


def two_spans(x, first, second):
    """The moment over the inner support, by the equation of three moments."""
    a, b = np.clip(x, 0, first), np.clip(first + second - x, 0, second)
    return -np.where(x <= first, a * (first**2 - a**2) / first, b * (second**2 - b**2) / second) / (
        2 * (first + second)
    )


def in_first_span(x, at, first, second):
    """The moment and the shear at a section."""
    over, own = two_spans(x, first, second), x <= first
    simple = own * np.minimum(x * (first - at), at * (first - x)) / first
    return simple + over * at / first, own * ((x > at) - x / first) + over / first


@pytest.mark.parametrize(("span", "knm"), [(2, 125.8), (10, 1855.2), (20, 6075.2), (30, 12295.2)])
def test_lm71_at_midspan_is_that_of_an_axle_there(span, knm):
    """For 20 m: 250 (3.4 + 4.2 + 5 + 4.2) + 80 (7.6² + 6²) / 4. For 2 m: 250 × 0.5 + 80 × 0.2² / 4."""
    assert lm71_extremes(moment(span, span / 2))[:, 0] == pytest.approx([1e3 * knm, 0], rel=1e-6)


def test_lm71_leaves_out_what_would_relieve():
    """Shear at the middle of 20 m: 250 (0.5 + 0.42 + 0.34 + 0.26) + 80 × 4.4 × 0.22 / 2, of either sign."""
    line = lane([0, 10 - 1e-7, 10, 20], [0, -0.5, 0.5, 0])
    assert lm71_extremes(line)[:, 0] == pytest.approx([418.72e3, -418.72e3], rel=1e-6)


def test_flm1_puts_the_heavy_lane_where_it_does_most():
    """On 30 m: 210 (7.5 + 6.9) + 8.1 × 112.5, and on a lane with half the effect 140 × 14.4 + 2.25 × 112.5."""
    near = moment(30, 15)
    far = LaneLines(near.stations, near.table / 2)
    assert flm1_extremes([near], 3.0)[:, 0] == pytest.approx([3935.25e3, 0])
    assert flm1_extremes([far, near], 3.0)[0, 0] == pytest.approx(3935.25e3 + 2269.125e3 / 2)
    assert flm1_extremes([near], 4.0)[0, 0] == pytest.approx(3935.25e3 + 750 * 112.5)


def test_flm2_takes_the_worst_lorry_and_direction():
    """The third lorry with its third axle at the middle of 30 m: 90 × 3.3 + 180 × 4.9 + 120 (7.5 + 6.85 + 6.2)."""
    assert extremes([moment(30, 15)], sl.vehicle_set("FLM2"))[:, 0] == pytest.approx([3645e3, 0])


def test_the_second_flm3_vehicle_stands_where_it_adds_most():
    x = np.linspace(0, 120, 601)
    line = two_spans(x, 60, 60)
    fronts = np.arange(0, 130, 0.2)
    one = sum(120e3 * np.interp(fronts - axle, x, -line, 0, 0) for axle in (0, 1.2, 7.2, 8.4))
    pairs = np.where(np.abs(fronts[:, None] - fronts) >= 40, one[:, None] + 0.3 * one, 0)
    assert flm3_extremes(lane(x, line), second_vehicle=True)[:, 0] == pytest.approx(
        [0, -pairs.max()], rel=1e-4
    )
    assert flm3_extremes(lane(x, line), second_vehicle=False)[1, 0] == pytest.approx(-one.max(), rel=1e-4)
    assert flm3_extremes(moment(30, 15), second_vehicle=True)[0, 0] == pytest.approx(2736e3)


X = np.linspace(0, 50, 1001)
OVER = two_spans(X, 20, 30)
PEAK = np.maximum(1 - np.abs(X - 10) / 2, 0)


@pytest.mark.parametrize(
    ("line", "at", "length", "rule"),
    [
        (in_first_span(X, 8, 20, 30)[0], 8, 20, rules.MOMENT),
        (in_first_span(X, 16, 20, 30)[0], 16, 20, rules.MOMENT),
        (in_first_span(X, 17.5, 20, 30)[0], 17.5, 25, rules.SUPPORT_MOMENT),
        (OVER, 20, 25, rules.SUPPORT_MOMENT),
        (in_first_span(X, 8, 20, 30)[1], 8, 8, rules.SHEAR),
        (in_first_span(X, 0.5, 20, 30)[1], 0.5, 20, rules.MOMENT),
        (in_first_span(X, 19.5, 20, 30)[1], 19.5, 20, rules.SUPPORT_SHEAR),
        (np.minimum(X / 20, (50 - X) / 30) - OVER * (1 / 20 + 1 / 30), 20, 50, rules.REACTION),
        (PEAK, 10, 4, rules.LOCAL),
        (-PEAK + 0.01 * in_first_span(X, 10, 20, 30)[0], 10, 4, rules.LOCAL),
    ],
)
def test_a_line_gets_the_length_that_the_code_gives_its_kind(line, at, length, rule):
    found = critical_lengths(X, line[:, None], np.array([at]), np.array([0.0, 20, 50]))
    assert (found.lengths[0], found.rules[0]) == (pytest.approx(length, rel=0.05), rule)
