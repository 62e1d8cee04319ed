"""The half-through and the haunched starter, and the bridge that an example drafts. A tutorial runs the first."""

import runpy
from pathlib import Path

import pytest

import spanlife as sl
from support.cases import STARTERS, changed, command, read_results, write_case
from support.templates import section_of


@pytest.mark.long
@pytest.mark.opengl
def test_the_haunched_starter_ranks_its_welds_and_lasts_without_a_warning(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert command(capsys, "new", "mine", "--from", "haunched")[0] == 0
    code, _, _ = command(capsys, "run", "mine.toml", "--out", "out")
    results = read_results(tmp_path / "out")
    assert (code, results["warnings"]) == (0, [])
    assert results["welds"][0]["method"] == "solid"
    assert results["verdict"]["passed"] is True


@pytest.mark.parametrize(
    ("starter", "old", "new", "words"),
    [
        ("half-through", "level_mm = 300", "level_mm = 60", r"cross_girders.level_mm: .*; 100 mm or more"),
        ("half-through", "skew_deg = 10", "skew_deg = 60", r"skew_deg: .*; -45 to 45 degrees"),
        ("half-through", "offset_m = 0.0", "offset_m = 2.0", r"lane.*offset_m: .* 1.482 m would fit"),
        ("half-through", "web_mm = 18", "web_mm = 0.018", r"web_mm: .* write 18"),
        ("haunched", "length_m = 7.0 }", "length_m = 2.0 }", r"haunches.*length_m: .*; 3 m or more"),
        ("haunched", "m = 3e6", "m = 3e3", r"bearing_stiffness_kn_per_m: .*; 10000 kN/m or more"),
    ],
)
def test_a_misfit_is_told_in_the_cases_own_key_line_and_unit(tmp_path, starter, old, new, words):
    text = changed((STARTERS / f"{starter}.toml").read_text("utf-8"), old, new)
    line = text[: text.index(new)].count("\n") + 1
    with pytest.raises(sl.InputError, match=f"line {line}: .*{words}"):
        sl.read_case(write_case(tmp_path, text))


def test_the_tub_girder_of_the_example_bends_as_a_beam_and_has_its_welds_found():
    bridge = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "tub_girder.py"))["bridge"]
    web = 0.014 * (1 + (0.4 / 1.2) ** 2) ** 0.5
    centroid, inertia = section_of(
        [(2.0, 0.025, 0.0), (2 * web, 1.2, 0.6), (0.8, 0.025, 1.2), (4.4 / 6, 0.25, 1.34)]
    )
    loads = [sl.PointLoad((x, 1.34, z), (0, -5e4, 0)) for x in (-1.2, 1.2) for z in (4.0, 12.0)]
    result = sl.solve_static(bridge.system, loads)
    stress = result.response(sl.stress_probe(bridge.model, (0.5, 0, 8), face="mid"))[2]
    assert stress == pytest.approx(4e5 * centroid / inertia, rel=0.03)
    found = sl.find_welds(bridge)
    assert [line.length for line in found if line.sets == "webs on bottom"] == pytest.approx([16.6, 16.6])
