import re
import shlex
from pathlib import Path

import pytest

from spanlife.runtime import limits
from support.cases import FAST_BEAM, command, read_results, run

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def in_code(text):
    """The words of a page that stand in backticks or in a block of code."""
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"```.*?```|`[^`\n]+`", text, re.S))))


@pytest.mark.long
def test_the_tutorial_runs_as_it_is_written_and_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    printed, verdict, case = "", "", tmp_path / "bridge.toml"
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page("tutorial"), re.S):
        if language == "sh":
            for line in block.splitlines():
                code, printed, errors = command(capsys, *shlex.split(line)[1:])
                assert code == 0, errors
                verdict = printed if " run " in line else verdict
        elif language == "toml":
            case.write_text(case.read_text("utf-8") + "\n" + block, "utf-8")
        elif language == "python":
            exec(block, {})
            assert "quarter" in capsys.readouterr().out
        elif block.startswith("error"):
            good = case.read_bytes()
            case.write_bytes(good.replace(b"depth_mm = 1500", b"dept_mm = 1500"))
            assert command(capsys, "check", "bridge.toml")[2] == block
            case.write_bytes(good)
        else:
            assert block.strip() in " ".join(printed.split())
    results = read_results(tmp_path / "out")
    centre = results["details"]["centre"]
    assert "the traffic is the mix from 1990" in " ".join(verdict.split())
    assert centre["lives"][0]["end_year"] > 1990 and centre["reliability"]["target_beta"] == 2.3


def test_the_page_of_results_has_every_key_file_and_limit_and_its_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    results, text = run(tmp_path, FAST_BEAM), page("results")
    passage, detail = results["passages"][0], results["details"]["flange"]
    keys = {
        *results,
        *passage,
        *passage["points"]["midspan"],
        *passage["details"]["flange"],
        *detail,
        *detail["lives"][0],
    }
    assert not keys - in_code(text)
    assert all(f"`{name.replace('flange', 'NAME')}`" in text for name in results["files"])
    assert all(f"| {value:,} |" in text for name, value in vars(limits).items() if name.startswith("MOST_"))
    exec(re.search(r"```python\n(.*?)```", text, re.S)[1], {})
    assert float(capsys.readouterr().out.split()[-1]) == results["frequencies_hz"][0]
