"""Small case files, and ways to run them."""

import json
import re
from pathlib import Path

import pytest

import spanlife as sl
from spanlife.cli import main

STARTERS = Path(sl.__file__).parent / "cases" / "starters"
GIRDER_CASE = Path(__file__).with_name("girder.toml").read_text(encoding="utf-8")

# One 200 kN axle crawls over 20 m: the moment at mid-span reaches PL/4 = 1000 kN m, and the stress 100 MPa.
AXLE = "position_m,load_kn\n0,200\n"
SLOW_BEAM = """\
analysis = "moving-load"

[structure]
model = "beam"
spans_m = [20.0]
bending_stiffness_knm2 = 3.0e7
mass_kg_per_m = 14000

[[point]]
name = "midspan"
along_m = 10.0

[[detail]]
name = "flange"
nominal = { along_m = 10.0, section_modulus_m3 = 0.01 }

[[curve]]
curve = "ec3:71"

[[traffic]]
vehicle = "axle.csv"
slow = true
per_day = 100
"""
FAST_BEAM = SLOW_BEAM.partition("[[traffic]]")[0].replace("0.01 }", "0.075 }") + (
    """\
[dynamics]
damping_percent = 1.0
free_vibration_s = 1.0
resonances = "ignore"

[[traffic]]
vehicle = "ICE2"
speeds_kmh = [160, 180, 200]

[assessment]
passages_per_day = 10
"""
)


def changed(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text


def girder_case(*pairs):
    """The girder bridge at two speeds, with the modes to 30 Hz alone."""
    text = GIRDER_CASE
    text = changed(text, "[dynamics]", "[dynamics]\nup_to_hz = 30")
    return changed(text, "{ from = 100, to = 200, step = 10 }", "[160, 175]", '"add"', '"ignore"', *pairs)


def write_case(folder, text):
    (folder / "axle.csv").write_text(AXLE)
    (folder / "case.toml").write_text(text, encoding="utf-8")
    return folder / "case.toml"


def run(folder, text, out="out", **options):
    return sl.run_case(write_case(folder, text), folder / out, **options)


def read_results(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def command(capsys, *arguments):
    """The exit code, and what went to standard output and to standard error."""
    code = main([str(argument) for argument in arguments])
    return code, *capsys.readouterr()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def flat(tree, path=""):
    """The leaves of results.json, or of a part of it, by their path."""
    if not isinstance(tree, dict | list):
        return {path: tree}
    items = tree.items() if isinstance(tree, dict) else enumerate(tree)
    return {place: leaf for key, item in items for place, leaf in flat(item, f"{path}/{key}").items()}


def close_to(tree, **tolerance):
    """What the `flat` leaves of another tree equal if its words are the same and its numbers are near."""
    leaves = flat(tree).items()
    return {
        path: pytest.approx(leaf, **tolerance) if isinstance(leaf, float) else leaf for path, leaf in leaves
    }


def assert_same_run(of_case, of_script):
    """Both folders have the same figures, and reports that read the same but for the case file's text."""
    one, other = (read_results(folder) | {"reused": None} for folder in (of_case, of_script))
    assert flat(other) == close_to(one, rel=1e-6, abs=1e-9)
    assert report_words(of_script) == report_words(of_case)


def report_words(folder):
    page = re.sub(r"<(script|style).*?</\1>", "", (folder / "report.html").read_text("utf-8"), flags=re.S)
    page = re.sub(r"<h3>Input file</h3><pre>.*?</pre>", "", page, flags=re.S)
    return re.sub(r"<[^>]*>", " ", page).split()
