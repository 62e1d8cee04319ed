"""The orthotropic, box and truss starters. A tutorial runs the last."""

import pytest

import spanlife as sl
from support.cases import STARTERS, changed, command, read_results, write_case


def run(starter, folder, capsys):
    assert command(capsys, "new", folder / "mine.toml", "--from", starter)[0] == 0
    code, _, _ = command(capsys, "run", folder / "mine.toml", "--out", folder / "out")
    results = read_results(folder / "out")
    assert (code, results["warnings"]) == (0, [])
    assert "The model&#39;s section" in (folder / "out" / "report.html").read_text("utf-8")
    return results


@pytest.mark.long
@pytest.mark.opengl
@pytest.mark.parametrize("starter", ["orthotropic", "box"])
def test_a_new_bridge_ranks_its_welds_and_passes_without_a_warning(starter, tmp_path, capsys):
    results = run(starter, tmp_path, capsys)
    assert 100 < results["welds"][0]["life_years"] < 5000
    assert all(detail["passed"] for detail in results["details"].values())


@pytest.mark.parametrize(
    ("starter", "old", "new", "words"),
    [
        ("orthotropic", "cut_out_mm = 40", "cut_out_mm = 200", r"cut_out_mm: .*; 20 to 144.9 mm would fit"),
        (
            "orthotropic",
            "spacing_m = 3.0",
            "spacing_m = 3.5",
            r"cross_beams.spacing_m: .*; 3 or 4 m would fit",
        ),
        ("orthotropic", "[5.8, 7.6]", "[5.8, 17.6]", r"panel_m.*; -0.4 to 12.4 m would fit"),
        ("box", "bottom_width_mm = 2800", "bottom_width_mm = 1800", r"bottom_width_mm: .*; 2300 to 3800 mm"),
        ("truss", "panels = 6", "panels = 7", r"panels: .*; 8 would fit"),
        ("truss", "depth_mm = 0 }", "depth_mm = 300 }", r"spread: an open floor has no ballast"),
    ],
)
def test_a_misfit_is_told_in_the_cases_own_key_line_and_unit(tmp_path, starter, old, new, words):
    text = changed((STARTERS / f"{starter}.toml").read_text("utf-8"), old, new)
    line = text[: text.index(new)].count("\n") + 1
    with pytest.raises(sl.InputError, match=f"line {line}: .*{words}"):
        sl.read_case(write_case(tmp_path, text))
