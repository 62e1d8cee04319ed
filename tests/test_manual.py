"""Every code block of the manual runs, page by page and in order, in a folder that has the examples.

| Block | What is done with it |
|---|---|
| ``python`` | Run. A page's blocks share their names |
| ``sh`` | Each line is a ``spanlife`` command, which must succeed |
| ``toml`` | Its first line names its file: ``# case.toml``, or ``# case.toml, at its end``. In the end it is run |
| ``csv title="name.csv"`` | Written to that file |
| ``text`` | The last command or script must have printed it |
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from support.cases import command

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```", re.S | re.M)
# These pages need more around them, or have their figures checked too, and so have tests of their own.
ELSEWHERE = {
    "bridges": "models/test_plate_girder.py",
    "check-a-welded-detail": "spanlife/test_detail_pages.py",
    "clusters": "spanlife/test_executors.py",
    "composite": "spanlife/test_composite.py",
    "drafting": "models/test_drafting.py",
    "results": "spanlife/test_results_page.py",
    "views": "spanlife/views/test_plot.py",
}
MARKS = {
    **dict.fromkeys(("tutorial", "tutorial-own-model", "README"), ("long", "opengl")),
    **dict.fromkeys(("tutorial-old-bridge", "steel-bridges"), ("long",)),
}
WITHOUT_WARNINGS = ("tutorial", "tutorial-old-bridge")
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if "```" in page.read_text("utf-8") and page.stem not in ELSEWHERE
]


def write_case(block):
    name, appended = re.fullmatch(r"# ([\w-]+\.toml)(, at its end)?", block.partition("\n")[0]).groups()
    with Path(name).open("a" if appended else "x", encoding="utf-8") as file:
        file.write(f"\n{block}")
    return name


def run_command(capsys, words, may_warn):
    assert words[0] == "spanlife"
    code, printed, errors = command(capsys, *words[1:])
    assert code == 0 and (may_warn or "warning" not in errors.lower()), errors
    return printed


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(
            page, id=page.stem, marks=[getattr(pytest.mark, mark) for mark in MARKS.get(page.stem, ())]
        )
        for page in PAGES
    ],
)
def test_the_blocks_of_a_page_run_and_print_what_it_shows(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    text, names, printed, waiting = page.read_text("utf-8"), {}, "", set()
    for language, title, block in BLOCK.findall(text):
        if language == "python":
            exec(block, names)
            printed = capsys.readouterr().out
            assert not re.search(r"\b(nan|inf)\b", printed)
        elif language == "sh":
            for words in (shlex.split(line, comments=True) for line in block.splitlines()):
                if (
                    words[0] == "make"
                ):  # It would make a venv, so only its target is looked for. CI runs the same jobs.
                    assert f"\n{words[1]}:" in (ROOT / "Makefile").read_text("utf-8")
                    continue
                printed = run_command(capsys, words, may_warn=page.stem not in WITHOUT_WARNINGS)
                waiting -= set(words if words[1] == "run" else ())
        elif language == "toml":
            waiting.add(write_case(block))
        elif language == "csv":
            Path(shlex.split(title)[0].removeprefix("title=")).write_text(block, encoding="utf-8")
        else:
            assert language == "text" and " ".join(block.split()) in " ".join(printed.split()), printed
    for name in sorted(waiting):
        run_command(capsys, ["spanlife", "run", name, "--out", Path(name).stem], may_warn=True)
