"""The cases and the code of the pages on details run, and give the figures that the pages quote."""

import json
import re
from pathlib import Path

import pytest

from spanlife.analyses.pipeline import run
from spanlife.cli import main
from support.step_files import draw_stiffener

DOCS = Path(__file__).parents[2] / "docs"
HOW_TO = (DOCS / "check-a-welded-detail.md").read_text(encoding="utf-8")
CASES = dict(re.findall(r"```toml\n# (\w+\.toml).*?\n(.*?)```", HOW_TO, re.S))


def results(folder, name):
    with (folder / name).open("a", encoding="utf-8") as case:
        case.write("\n" + CASES[name])
    run(folder / name, folder / "out")
    found = json.loads((folder / "out" / "results.json").read_text())
    assert found["warnings"] == []
    return found


def test_the_case_the_script_and_the_text_agree(tmp_path, capsys):
    found = results(tmp_path, "lug.toml")
    figures = [found["hot_spot_range_mpa"], found["life_years"]]
    figures += [found["crack"]["remaining_life_years"], found["crack"]["inspection_interval_years"]]
    capsys.readouterr()
    exec(re.search(r"```python\n(.*?)```", HOW_TO, re.S)[1], {})
    assert [float(word) for word in re.findall(r"\d+\.\d+", capsys.readouterr().out)] == pytest.approx(
        figures
    )
    words = " ".join(HOW_TO.split())
    assert "range is {:.0f} MPa and the life is {:.0f} years".format(*figures) in words
    assert "has {2:.1f} years left, and needs an inspection every {3:.1f} years".format(*figures) in words
    assert found["passes"] is False


@pytest.mark.opengl
def test_the_joint_is_checked_at_toe_and_root(tmp_path):
    assert {"toe", "root"} < {check["place"] for check in results(tmp_path, "joint.toml")["checks"]}


def test_the_attachment_runs_on_the_starter_bridge(tmp_path):
    assert main(["new", str(tmp_path / "bridge.toml"), "--from", "deck"]) == 0
    lug = results(tmp_path, "bridge.toml")["details"]["lug"]
    assert lug["checks"]["cut"]["passed"]
    assert lug["crack"]["inspection_interval_years"] > 0


@pytest.mark.opengl
def test_a_small_stiffener_from_a_step_file_hardly_raises_the_stress(tmp_path):
    draw_stiffener(tmp_path / "stiffener.step")
    assert 1 < results(tmp_path, "own.toml")["hot_spot_range_mpa"] / 80 < 1.1
