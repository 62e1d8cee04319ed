"""Calibration, against a simple span whose frequency and moment are known."""

import math
import runpy
import shutil
from pathlib import Path

import pytest

import spanlife as sl
from support.cases import AXLE, SLOW_BEAM, STARTERS, changed, command, run

EXAMPLES = Path(__file__).parents[2] / "examples"


def hertz(stiffness, mass, span=20.0):
    return math.pi / (2 * span**2) * math.sqrt(stiffness / mass)


def beam(stiffness=3e10, mass=14e3, span=20.0):
    return sl.beam_bridge(span, stiffness, mass, elements_per_span=12)


def test_a_frequency_gives_the_stiffness_and_how_well():
    fitted = sl.calibrate(
        beam, {"stiffness": (1e10, 3e10, 6e10)}, frequencies_hz={"vertical": hertz(4e10, 14e3)}
    )
    (measured,) = fitted.measurements
    assert fitted.values["stiffness"] == pytest.approx(4e10, rel=1e-3)
    assert (measured.before, measured.after) == pytest.approx(
        (hertz(3e10, 14e3), measured.measured), rel=1e-3
    )
    assert fitted.indistinct == fitted.warnings == []
    assert fitted.bridge.modes(count=1).frequencies_hz[0] == pytest.approx(measured.after, rel=1e-12)


def test_frequencies_cannot_tell_stiffness_from_mass_and_a_gauge_can():
    parameters = {"stiffness": (2e10, 3e10, 6e10), "mass": (10e3, 14e3, 20e3)}
    measured = [hertz(4e10, 12e3), 4 * hertz(4e10, 12e3)]
    with pytest.warns(sl.CaseWarning, match="cannot tell 'stiffness' and 'mass' apart"):
        assert sl.calibrate(beam, parameters, frequencies_hz=measured).indistinct == [("stiffness", "mass")]

    def flange(model):
        """Half a metre from the axis, so that its stress is E × 0.5 × M/EI."""
        return sl.beam_moment_probe(model, 10.0, section_modulus=model.blocks[0].section.inertia_z / 0.5)

    axle = sl.Crossings(sl.Vehicle("axle", [0], 200e3), slow=True)
    gauge = {"ranges": {"flange": 210e9 * 0.5 * 1e6 / 4e10}, "traffic": axle, "gauges": {"flange": flange}}
    fitted = sl.calibrate(beam, parameters, frequencies_hz=measured, **gauge)
    assert fitted.values == pytest.approx({"stiffness": 4e10, "mass": 12e3}, rel=5e-3)
    assert fitted.indistinct == []


def test_a_bound_that_holds_the_fit_and_a_parameter_that_does_nothing_are_named():
    parameters = {"stiffness": (2e10, 3e10, 3.2e10), "idle": (0, 0.3, 1)}
    with pytest.warns(sl.CaseWarning):
        fitted = sl.calibrate(
            lambda stiffness, idle: beam(stiffness), parameters, frequencies_hz=[hertz(4e10, 14e3)]
        )
    assert fitted.values == pytest.approx({"stiffness": 3.2e10, "idle": 0.3}, rel=2e-3)
    for words in ("fix 'idle' only loosely", "'stiffness' ends at a bound", "do not explain the data"):
        assert any(words in warning for warning in fitted.warnings), words


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"parameters": {"mass": (1, 5, 3)}}, "parameters.mass: it starts at 5"),
        ({"parameters": {"mass": (1, 5)}}, "three numbers"),
        ({"frequencies_hz": []}, "nothing to fit to"),
        ({"frequencies_hz": {"bending": 5}}, "a mode is a number from 1"),
        ({"frequencies_hz": [6, 5]}, "cannot have a lower frequency"),
        ({"frequencies_hz": {"torsion": 5}}, "none of the first"),
        ({"ranges": {"flange": 40.0}}, "a range is in Pa"),
        (
            {"parameters": {"mass": (1e4, 14e3, 1e9)}, "frequencies_hz": [0.1]},
            "the search came to mass = .* sag",
        ),
    ],
)
def test_a_slip_is_refused_with_its_cause(given, words):
    with pytest.raises(sl.InputError, match=words):
        sl.calibrate(beam, **{"parameters": {"mass": (1e4, 14e3, 2e4)}, "frequencies_hz": [6.0]} | given)


CASE = f"""\
analysis = "calibration"
case = "bridge.toml"
range_error_percent = 1

[[parameter]]
name = "mass"
key = "structure.mass_kg_per_m"
bounds = [10000, 20000]

[[parameter]]
name = "span"
scales = ["structure.spans_m"]
bounds = [0.8, 1.2]

[[frequency]]
mode = 1
measured_hz = {hertz(3e10, 12e3, 22.0)}

[[traffic]]
vehicle = "axle.csv"
slow = true

[[gauge]]
name = "flange"
nominal = {{ along_m = 11.0, section_modulus_m3 = 0.01 }}
range_mpa = [109, 111]
"""


def test_a_case_fits_the_keys_of_another(tmp_path):
    """The gauge's moment is P a (L - a)/L, which is 1,100 kN m on a span of 22 m."""
    (tmp_path / "bridge.toml").write_text(SLOW_BEAM)
    results = run(tmp_path, CASE)
    after = {name: each["after"] for name, each in results["parameters"].items()}
    assert after == pytest.approx({"mass": 12e3, "span": 1.1}, rel=0.02)
    assert results["parameters"]["mass"]["before"] == 14e3
    assert {"report.html", "parameters.csv", "measurements.csv"} <= set(results["files"])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "structure.mass_kg_per_m",
            "structure.mass",
            "line 7: parameter[1].key: the other case has no key 'mass'",
        ),
        ('scales = ["structure.spans_m"]', 'key = "structure.spans_m"', "for a list of them, use scales"),
        ("structure.mass_kg_per_m", "structure.spans_m", "changes this key too"),
        ("structure.mass_kg_per_m", "lane[2].offset_m", "has no table 'lane'"),
        ("structure.mass_kg_per_m", "traffic[1].per_day", "starts with one of structure"),
        ("[10000, 20000]", "[15000, 20000]", "parameter[1]: it starts at 14000"),
        ("bridge.toml", "other.toml", "line 2: case: there is no file"),
    ],
)
def test_a_slip_in_a_case_is_refused_at_its_line(tmp_path, capsys, old, new, words):
    for name, text in (
        ("bridge.toml", SLOW_BEAM),
        ("axle.csv", AXLE),
        ("case.toml", changed(CASE, old, new)),
    ):
        (tmp_path / name).write_text(text)
    code, _, error = command(capsys, "run", tmp_path / "case.toml", "--out", tmp_path / "out")
    assert code == 2
    assert words in error


def test_a_decks_modulus_is_found_again_through_its_adjustment(tmp_path):
    shutil.copy(STARTERS / "bridge.inp", tmp_path)
    softer = changed((STARTERS / "bridge.inp").read_text(), "35000", "28000")
    (tmp_path / "softer.inp").write_text(softer)
    measured = sl.solve_modes(sl.read_deck(tmp_path / "softer.inp").model, 1).frequencies_hz[0]
    adjust = '[[adjust]]\nproperty = "modulus"\nblocks = ["SLAB"]\nfactor = 1.0\n'
    (tmp_path / "bridge.toml").write_text((STARTERS / "deck.toml").read_text() + adjust)
    text = CASE.partition("range_error")[0] + (
        'frequency_error_percent = 0.2\n[[parameter]]\nname = "slab"\nkey = "adjust[1].factor"\nbounds = [0.5, 1.5]\n'
        f"[[frequency]]\nmode = 1\nmeasured_hz = {measured}\n"
    )
    assert run(tmp_path, text)["parameters"]["slab"]["after"] == pytest.approx(0.8, rel=5e-3)


@pytest.mark.long
def test_the_truss_is_near_its_measurements_as_drawn_and_nearer_when_calibrated():
    """Gauges on one member differ by up to a quarter, so a fifth is allowed from their mean."""
    example = runpy.run_path(str(EXAMPLES / "measured_truss.py"))
    drawn, measured = example["computed"](example["truss"]()), example["MEASURED"]
    for name, within in {
        "deflection": 0.05,
        "vertical mode": 0.05,
        **dict.fromkeys(example["GAUGES"], 0.2),
    }.items():
        assert drawn[name] == pytest.approx(measured[name], rel=within), name
    fitted = example["computed"](example["calibrated"]().bridge)
    for name in ("deflection", "chord L0-L1"):
        assert abs(fitted[name] - measured[name]) < abs(drawn[name] - measured[name])
