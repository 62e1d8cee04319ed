import numpy as np
import pytest
from pytest import approx

from fatigue import (
    Cycles,
    FatigueError,
    FatigueWarning,
    SNCurve,
    damage,
    ec3_curve,
    equivalent_range,
    iiw_curve,
    life,
    parse_curve,
    rainflow,
)


def test_category_71_takes_ranges_not_amplitudes():
    assert ec3_curve(71).cycles_to_failure(100e6) == approx(715_822, abs=1)
    assert damage(rainflow([-50e6, 50e6, -50e6]), ec3_curve(71)) == approx(1 / 715_822)


def test_ec3_curve_bends_at_5e6_cycles_and_ends_at_1e8():
    curve = ec3_curve(71)
    assert (curve.knee_range / 71e6, curve.cutoff_range / 71e6) == approx((0.7368, 0.4047), abs=5e-5)
    assert curve.cycles_to_failure([40e6, 28.7e6, 0]) == approx([1.913e7, np.inf, np.inf], rel=1e-3)


def test_iiw_curve_bends_at_1e7_cycles_and_has_no_cut_off_unless_asked():
    knee = iiw_curve(90).knee_range
    assert knee == approx(0.5848 * 90e6, rel=1e-4)
    assert iiw_curve(90).cycles_to_failure(knee / 4) == approx(1e7 * 4**5)
    assert iiw_curve(90, cutoff_cycles=1e9).cycles_to_failure(knee / 4) == np.inf
    assert iiw_curve(90, constant_amplitude=True).cycles_to_failure(knee / 2) == approx(1e7 * 2**22)


def test_shear_and_stud_curves_have_slopes_5_and_8():
    assert parse_curve("ec3-shear:100").cutoff_range == approx(45.73e6, rel=1e-4)
    assert parse_curve("ec3-shear:80").cycles_to_failure(160e6) == approx(2e6 / 2**5)
    assert parse_curve("iiw-shear:80").cycles_to_failure(40e6) == approx(2e6 * 2**5)
    assert parse_curve("ec3-stud:90").cycles_to_failure(9e6) == approx(2e14)


@pytest.mark.parametrize("make", [ec3_curve, iiw_curve])
def test_a_partial_factor_divides_every_range_of_the_curve(make):
    ranges = np.linspace(10e6, 200e6, 50)
    assert make(90, 1.35).cycles_to_failure(ranges) == approx(make(90).cycles_to_failure(1.35 * ranges))


def test_strength_is_the_inverse_of_cycles_to_failure():
    cycles = np.geomspace(1e4, 9e7, 20)
    curve = ec3_curve(90, 1.15)
    assert curve.cycles_to_failure(curve.strength(cycles)) == approx(cycles)
    assert curve.strength(1e10) == curve.cutoff_range


@pytest.mark.parametrize(("curve", "limit"), [(iiw_curve(90), 0.5), (ec3_curve(90), 1.0)])
def test_the_damage_limit_enters_the_life_and_not_the_damage(curve, limit):
    cycles = Cycles.from_ranges([90e6, 180e6], [2, 0.5])
    assert damage(cycles, curve) == approx(3e-6)
    assert life(cycles, curve, passages_per_day=10) == approx(limit / (3e-6 * 3650))
    assert life(cycles, curve, passages_per_year=1000) == approx(limit / 3e-3)


def test_the_fatigue_limit_holds_on_request_and_only_if_every_range_is_under_it():
    low, curve = Cycles.from_ranges(40e6), ec3_curve(71)
    assert life(low, curve, passages_per_year=1e6) == approx(19.13, rel=1e-3)
    assert life(low, curve, passages_per_year=1e6, fatigue_limit=True) == np.inf
    mixed = Cycles.from_ranges([40e6, 53e6], [1, 1e-9])
    assert life(mixed, curve, passages_per_year=1e6, fatigue_limit=True) == approx(19.13, rel=1e-3)


def test_equivalent_range_is_the_cube_root_of_the_sum_of_cubes():
    cycles = Cycles.from_ranges([3, 4, 5])
    assert equivalent_range(cycles) == approx(6)
    assert equivalent_range(cycles, slope=2, count=2) == approx(5)


@pytest.mark.parametrize(
    ("stress_range", "slip"), [(100.0, "MPa must be multiplied"), (1e14, "taken for MPa")]
)
def test_implausible_ranges_warn_of_the_unit(stress_range, slip):
    with pytest.warns(FatigueWarning, match=slip):
        damage(Cycles.from_ranges(stress_range), ec3_curve(71))


def test_curves_are_named_by_code_and_category():
    assert parse_curve(" EC3: 71 ") == ec3_curve(71)
    expected = iiw_curve(90, 1.3, cutoff_cycles=1e9, damage_limit=1)
    assert parse_curve("iiw:90", 1.3, cutoff_cycles=1e9, damage_limit=1) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: parse_curve("71"), "like 'ec3:71'"),
        (lambda: parse_curve("abs:71"), "unknown curve family 'abs'"),
        (lambda: parse_curve("ec3:nan"), "range in MPa"),
        (lambda: iiw_curve(90e6), "range in MPa"),
        (lambda: ec3_curve(71, 0), "partial_factor"),
        (lambda: SNCurve(190, 1e6, (5, 9)), "pass 190e6"),
        (lambda: SNCurve(190e6, 1e6, (5, -9)), "second_slope"),
        (lambda: iiw_curve(90, cutoff_cycles=1e6), "before the knee"),
        (lambda: Cycles.from_ranges([1, -1]), r"ranges\[1\] is -1"),
        (lambda: Cycles.from_ranges([1, 2, 3], [1, 2]), "differ in length"),
        (lambda: damage(Cycles([np.nan], [0], [1]), ec3_curve(71)), "is nan"),
        (lambda: life(rainflow([]), ec3_curve(71)), "passages_per_day or"),
        (lambda: life(rainflow([]), ec3_curve(71), passages_per_day=-1), "passages_per_day must"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(FatigueError, match=message):
        call()


def test_a_curve_without_a_cut_off_grants_no_fatigue_limit():
    with pytest.raises(FatigueError, match="no fatigue limit"):
        life(Cycles.from_ranges(80e6), parse_curve("ec3-stud:90"), passages_per_day=1, fatigue_limit=True)
