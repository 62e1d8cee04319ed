"""The lettered codes and weld improvement, against the codes' own tables and sums by hand."""

import pytest

from fatigue import FatigueError, ec3_curve, iiw_curve, parse_curve
from fatigue.codes import master
from fatigue.codes.aashto import letter_and_threshold, root_factor
from fatigue.codes.catalogue import LETTERED, category_of, classified
from fatigue.codes.improvement import Improvement, improved

S355 = Improvement("hfmi", 355e6, 0.1)


@pytest.mark.parametrize(
    ("letter", "constant", "threshold"),
    [
        ("A", 81.9, 165),
        ("B", 39.3, 110),
        ("B'", 20.0, 82.7),
        ("C", 14.4, 68.9),
        ("C'", 14.4, 82.7),
        ("D", 7.21, 48.3),
        ("E", 3.61, 31.0),
        ("E'", 1.28, 17.9),
    ],
)
def test_aashto_has_its_constants_in_si_also_under_the_threshold(letter, constant, threshold):
    curve = parse_curve(f"aashto:{letter}")
    assert curve.cycles_to_failure([200e6, 10e6]) == pytest.approx(
        [constant * 1e11 / 200**3, constant * 1e8], rel=3e-3
    )
    assert letter_and_threshold(curve.scaled(0.5)) == (letter, pytest.approx(threshold * 0.5e6, rel=3e-3))


@pytest.mark.parametrize(
    ("name", "mpa", "cycles"),
    [
        ("dnv:D", 100, 10**12.164 / 100**3),
        ("dnv:D", 30, 10**15.606 / 30**5),
        ("dnv:b1", 80, 10**17.146 / 80**5),
        ("dnv:W3", 10, 10**13.617 / 10**5),
        ("bs7608:F2", 25, 10**11.633 / 25**3),
        ("bs7608:F2", 10, 5e7 * (20.48 / 10) ** 5),
        ("bs7608:C", 120, 10**13.626 / 120**3.5),
        ("AASHTO: e′", 50, 1.28e11 / 50**3),
        ("rivet:71", 35.5, 2e6 * 32),
    ],
)
def test_a_curve_gives_the_cycles_of_its_table(name, mpa, cycles):
    assert parse_curve(name).cycles_to_failure(mpa * 1e6) == pytest.approx(cycles, rel=5e-3)


def test_the_master_curve_gives_the_published_check():
    """100 MPa of membrane stress and 50 of bending, on 20 mm."""
    factor = master.CODE.thickness_factor("design", 0.02, "hot-spot") * master.bending_factor(1 / 3)
    assert parse_curve("master:design").scaled(factor).cycles_to_failure(150e6) == pytest.approx(
        1.4365e5, rel=1e-3
    )


@pytest.mark.parametrize(
    ("family", "letter", "stress", "factor"),
    [
        ("aashto", "C", "hot-spot", 1),
        ("dnv", "D", "hot-spot", 0.5**0.2),
        ("dnv", "F", "nominal", 0.5**0.25),
        ("bs7608", "D", "hot-spot", 0.5**0.2),
        ("bs7608", "F2", "nominal", 0.5**0.25),
        ("bs7608", "W1", "root", 1),
    ],
)
def test_each_code_has_its_own_rule_for_50_mm(family, letter, stress, factor):
    assert LETTERED[family].thickness_factor(letter, 0.05, stress) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("category", "stress", "proposed", "letters"),
    [
        (100, "hot-spot", True, "C D D"),
        (112, "hot-spot", False, "C D D"),
        (90, "hot-spot", False, "C D D"),
        (71, "hot-spot", False, "D F F"),
        (80, "nominal", False, "D E E"),
        (56, "nominal", False, "E F3 G"),
        (100, "along", True, "B C2 D"),
        (36, "root", True, "E' W3 W1"),
    ],
)
def test_a_category_becomes_a_letter_and_says_how(category, stress, proposed, letters):
    for name, letter in zip(("aashto:A", "dnv:W2", "bs7608:B"), letters.split(), strict=True):
        curve, words = classified(parse_curve(name, 1.35), category, stress, proposed=proposed)
        assert (curve.letter, curve.partial_factor) == (letter, 1.35)
        assert f"class {letter} " in words
        assert proposed or category_of(curve) * curve.scale <= 1.015 * category


def test_a_root_in_aashto_follows_its_equation():
    assert root_factor(0.0254, 0.0127, 0.0) == pytest.approx(0.05 + 0.34)
    assert root_factor(0.01, 0.02, 0.5) == 1


@pytest.mark.parametrize(
    ("category", "improvement", "after"),
    [
        (80, Improvement("grinding"), 104),
        (90, Improvement("grinding"), 112),
        (80, S355, 140),
        (80, Improvement("hfmi", 235e6, 0.1), 125),
        (71, Improvement("hfmi", 690e6, 0.3), 112),
        (90, Improvement("hfmi", 960e6, -1), 180),
    ],
)
def test_an_improvement_raises_the_category_and_keeps_the_factors(category, improvement, after):
    curve = improved(ec3_curve(category, 1.15).scaled(0.9), improvement, thickness=0.02)
    assert curve.strength(2e6) == pytest.approx(after * 0.9e6 / 1.15)
    assert curve.slopes == ((3, 5) if improvement.method == "grinding" else (5, 9))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: parse_curve("aashto:F"), "choose from A, B, B'"),
        (lambda: parse_curve("dnv:90"), "has no curve '90'"),
        (lambda: parse_curve("asshto:C"), "unknown curve family"),
        (lambda: letter_and_threshold(ec3_curve(71)), "no category of AASHTO"),
        (lambda: classified(parse_curve("dnv:D"), 225, "notch"), "notch stress"),
        (lambda: classified(parse_curve("master:design"), None, "nominal"), "its own category"),
        (lambda: Improvement("hfmi"), "yield strength"),
        (lambda: Improvement("hfmi", 355, 0.1), "pass 355e6"),
        (lambda: Improvement("hfmi", 355e6, 0.6), "up to 0.52"),
        (lambda: improved(ec3_curve(36), Improvement("grinding"), stress="root"), "not for a root"),
        (lambda: improved(ec3_curve(100), Improvement("grinding")), "up to category 90"),
        (lambda: improved(parse_curve("aashto:C"), Improvement("grinding")), "ec3 and iiw"),
        (lambda: improved(iiw_curve(80), S355, thickness=0.06), "5 to 50 mm"),
        (lambda: improved(iiw_curve(45), S355, thickness=0.02), "from category 50"),
        (lambda: improved(iiw_curve(80), S355, thickness=0.02, max_range=270e6), "reaches 300 MPa"),
    ],
)
def test_what_a_rule_does_not_cover_is_refused(call, words):
    with pytest.raises(FatigueError, match=words):
        call()
