"""Normal and shear stress together, and the counting of many histories at once."""

import numpy as np
import pytest

import fatigue
from fatigue.codes.interaction import shear_curve, with_shear
from fatigue.counting.rows import rainflow_rows


@pytest.mark.parametrize(("in_phase", "limit"), [(True, 1.0), (False, 0.5)])
def test_on_gough_and_pollards_ellipse_the_sum_is_one(in_phase, limit):
    curve, ranges = fatigue.iiw_curve(100), np.sqrt(limit) * np.array([0.6 * 100e6, 0.8 * 80e6])
    damages = (ranges / [100e6, 80e6]) ** [3, 5]
    assert with_shear(curve, damages, ranges, in_phase=in_phase) == pytest.approx(1)
    assert 2e6 * shear_curve(curve, 80).damage_per_cycle(ranges[1]) == pytest.approx(damages[1])


def test_iiw_lets_a_small_shear_go_and_the_eurocode_adds_it():
    assert with_shear(fatigue.iiw_curve(100), (0.3, 0.01), (100e6, 14e6)) == 0.3
    assert with_shear(fatigue.ec3_curve(100), (0.3, 0.01), (100e6, 14e6)) == 0.31


@pytest.mark.parametrize("residue", ["half", "repeat"])
@pytest.mark.parametrize("steps", [1, 2, 3, 40])
def test_rows_are_counted_as_each_alone(residue, steps):
    histories = np.random.default_rng(steps).integers(-4, 5, (200, steps)).astype(float)
    found = rainflow_rows(histories, residue)
    alone = [fatigue.rainflow(history, residue) for history in histories]
    sums = np.bincount(found.rows, found.counts * found.ranges**3, len(histories))
    assert sums == pytest.approx([each.counts @ each.ranges**3 for each in alone])
