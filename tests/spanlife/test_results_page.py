import re
from pathlib import Path

from spanlife.runtime import limits
from support.cases import FAST_BEAM, run

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def in_code(text):
    """The words of a page that stand in backticks or in a block of code."""
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"```.*?```|`[^`\n]+`", text, re.S))))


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
