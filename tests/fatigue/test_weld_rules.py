import pytest
from pytest import approx

from fatigue import (
    Cycles,
    FatigueError,
    category_from_reference,
    check_nominal_stress,
    iiw_curve,
    nominal_category,
    reduce_compression,
    thickness_factor,
)


@pytest.mark.parametrize(
    ("joint", "exponent"), [("as-welded", 0.3), ("butt", 0.2), ("edge", 0.1), (0.25, 0.25)]
)
def test_plates_over_25_mm_lose_strength_and_thinner_ones_gain_none(joint, exponent):
    assert thickness_factor(0.012, joint) == 1
    curve = iiw_curve(100).scaled(thickness_factor(0.050, joint))
    assert curve.strength(2e6) == approx(100e6 * 0.5**exponent)


def test_a_detail_with_more_hot_spot_stress_than_its_reference_has_a_lower_category():
    assert category_from_reference(80, reference_stress=120e6, detail_stress=150e6) == approx(64)


def test_60_percent_of_the_compressive_part_counts():
    cycles = Cycles.from_ranges(100, means=[60, 0, -60])
    assert reduce_compression(cycles).ranges == approx([100, 80, 60])


@pytest.mark.parametrize(
    ("kind", "sizes", "category"),
    [
        ("longitudinal-attachment", {"length": 0.05}, 80),
        ("longitudinal-attachment", {"length": 0.1}, 63),
        ("longitudinal-attachment", {"length": 0.15}, 56),
        ("transverse-attachment", {"length": 0.06}, 71),
        ("cruciform-toe", {"length": 0.04}, 80),
        ("cruciform-toe", {"length": 0.4, "thickness": 0.02}, 56),
        ("cruciform-toe", {"length": 0.15, "thickness": 0.06}, 50),
        ("cruciform-toe", {"length": 0.4, "thickness": 0.06}, 40),
        ("cover-plate", {"thickness": 0.02, "cover_thickness": 0.012}, 56),
        ("cover-plate", {"thickness": 0.06, "cover_thickness": 0.06}, 36),
        ("edge-gusset", {}, 40),
    ],
)
def test_categories_follow_the_tables(kind, sizes, category):
    assert nominal_category(kind, **sizes) == category


def test_normal_stress_and_shear_interact_with_powers_3_and_5():
    normal, shear = Cycles.from_ranges(60e6), Cycles.from_ranges(60e6)
    options = {"category": 80, "partial_factor": 1.15, "passages": 2e6}
    both = check_nominal_stress(normal, shear, **options)
    assert both.interaction == approx((69 / 80) ** 3 + (69 / 80) ** 5)
    assert check_nominal_stress(normal, **options).passes and not both.passes


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: nominal_category("cruciform-toe", length=0.04, offset=0.004, attachment_thickness=0.02),
            "not 20%",
        ),
        (lambda: nominal_category("edge-gusset", radius=0.05), "depends on its width"),
        (lambda: thickness_factor(40), "pass 0.04"),
        (lambda: thickness_factor(0.04, "fillet"), "'as-welded'"),
        (lambda: nominal_category("cover-plate", thickness=0.02), "depends on its cover_thickness"),
        (lambda: nominal_category("transverse-attachment", length=0.1), "up to 80 mm"),
        (lambda: nominal_category("longitudinal-attachment", length=150), "pass 0.15"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(FatigueError, match=message):
        call()


@pytest.mark.parametrize(
    ("kind", "millimetres", "category"),
    [
        (
            "longitudinal-attachment",
            {"length": 150, "thickness": 20, "height": 25, "attachment_thickness": 100},
            45,
        ),
        (
            "longitudinal-attachment",
            {"length": 150, "thickness": 60, "height": 25, "attachment_thickness": 25},
            40,
        ),
        ("longitudinal-attachment", {"length": 150, "height": 26, "attachment_thickness": 25}, 56),
        ("longitudinal-attachment", {"length": 400, "radius": 160}, 80),
        ("cope-hole", {"height": 60}, 71),
        ("cope-hole", {"height": 80}, 56),
        ("edge-gusset", {"radius": 100, "width": 300}, 90),
        ("edge-gusset", {"radius": 50, "width": 300}, 71),
        ("edge-gusset", {"radius": 40, "width": 300}, 50),
        ("cover-plate", {"length": 200, "thickness": 20, "cover_thickness": 10}, 45),
    ],
)
def test_a_row_holds_only_within_its_conditions(kind, millimetres, category):
    assert nominal_category(kind, **{name: size / 1e3 for name, size in millimetres.items()}) == category


def test_a_long_attachment_gains_by_an_end_under_45_degrees():
    found = [
        nominal_category("longitudinal-attachment", length=0.2, end_angle_degrees=each) for each in (30, 45)
    ]
    assert found == [71, 56]
