"""The formulas of EN 1991-2, against values worked out separately from the formulas in docs/standards.md."""

import math

import pytest
from pytest import approx

from dynamics import (
    KMH,
    code_damping,
    determinant_length,
    dynamic_analysis_need,
    fatigue_train_factor,
    load_model_factor,
    real_train_factor,
    track_defect_factor,
)
from dynamics.codes.en1991 import frequency_band
from fem import ModelError


@pytest.mark.parametrize(
    ("length", "careful", "standard", "band", "fatigue", "additional"),
    [
        (5, 1.5272, 1.7909, (16.0, 28.431), 1.2403, 0.1105),
        (10, 1.3061, 1.4592, (8.0, 16.929), 1.1828, 0.3289),
        (20, 1.1571, 1.2356, (4.0, 10.080), 1.1338, 0.2965),
        (40, 1.0551, 1.0827, (2.655, 6.002), 1.0930, 0),
    ],
)
def test_the_factors_and_limits_of_a_span(length, careful, standard, band, fatigue, additional):
    factors = load_model_factor(length, "careful"), load_model_factor(length)
    assert (*factors, fatigue_train_factor(length, 120 * KMH)) == approx(
        (careful, standard, fatigue), abs=5e-5
    )
    assert frequency_band(length) == approx(band, abs=5e-4)
    added = code_damping("steel", length, additional=True) - code_damping("steel", length)
    assert 100 * added == approx(additional, abs=5e-5)


def test_the_factors_on_load_models_keep_their_bounds():
    assert [load_model_factor(length, "careful") for length in (0.01, 3, 100)] == [1.67, 1.67, 1]
    assert [load_model_factor(length) for length in (0.01, 3, 100)] == [2, 2, 1]


@pytest.mark.parametrize(
    ("deck", "span", "percent"),
    [("steel", 12, 1.5), ("composite", 45, 0.5), ("prestressed", 10, 1.7), ("reinforced", 15, 1.85)],
)
def test_the_least_damping_rises_on_short_spans(deck, span, percent):
    assert 100 * code_damping(deck, span) == approx(percent)


@pytest.mark.parametrize(
    ("spans", "length"), [(17, 17), ([20, 20], 24), ([20, 26, 20], 28.6), ([10, 40, 10], 40), ([20] * 7, 30)]
)
def test_the_determinant_length_of_a_girder(spans, length):
    assert determinant_length(spans) == approx(length)


def test_the_factor_of_a_real_train_has_a_part_for_speed_and_one_for_defects():
    # With L = 10 m and n0 = 8 Hz, φ'' is 0.56/e alone, and 80 m/s makes K a half.
    defects = 0.56 / math.e
    assert track_defect_factor(10, 8, 80) == approx(1 + defects)
    assert track_defect_factor(10, 8, 11, "careful") == approx(1 + defects / 4)
    assert track_defect_factor(20, 8, 80) == approx(1 + 0.56 / math.e**4 + 0.5 / math.e)
    assert track_defect_factor(30, 2, 80) == 1
    assert real_train_factor(10, 8, 80) == approx(1 + 8 / 9 + defects)
    assert real_train_factor(10, 8, 160, "careful") == approx(1 + 1.325 + defects / 2)


@pytest.mark.parametrize(
    ("kmh", "spans", "bending", "torsion", "simple", "answers", "outcome"),
    [
        (200, [20, 20], 1, 1, True, "yy", "not needed"),
        (160, 20, 6, 6, True, "yny", "not needed"),
        (160, 20, 3, 9, True, "ynnyn", "with bending modes"),
        (160, 20, 11, 12, True, "ynnn", "torsional"),
        (160, 120, 1, 9, True, "ynnyn", "with bending modes"),
        (201, [20, 20], 6, 9, True, "nn", "torsional"),
        (300, 45, 3, 9, False, "nn", "torsional"),
        (300, 40, 3, 9, True, "nyyy", "not needed"),
        (300, 45, 2, 9, True, "nyynyn", "with bending modes"),
        (300, 39, 3, 3.5, True, "nynn", "torsional"),
    ],
)
def test_each_way_through_the_flow_chart(kmh, spans, bending, torsion, simple, answers, outcome):
    need = dynamic_analysis_need(kmh * KMH, spans, bending, torsion, simple=simple)
    assert "".join("y" if answer else "n" for _, answer in need.steps) == answers
    assert outcome in need.conclusion and need.needed == (outcome != "not needed")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: code_damping("stel", 20), "did you mean steel"),
        (lambda: load_model_factor(20, "good"), "standard, careful"),
        (lambda: fatigue_train_factor(20, 120), "does not hold at 432 km/h"),
        (lambda: determinant_length([20, 0]), "above zero"),
        (lambda: real_train_factor(20, 0, 30), "frequency_hz is 0"),
    ],
)
def test_values_outside_the_code_are_refused(call, message):
    with pytest.raises(ModelError, match=message):
        call()
