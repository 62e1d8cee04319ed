"""`spanlife run alcacer` as users meet it: the demo, every weld, and every weld again under other traffic."""

import json
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

import spanlife as sl
from benchmarks.measuring import Row, measure, spanlife
from benchmarks.stopwatch import Stopwatch

CASE = Path(sl.__file__).parent / "cases" / "built_in" / "alcacer.toml"


def _run(case: object, out: Path) -> tuple[float, float, float, list[Row]]:
    """The whole command's seconds and memory, the seconds of its modal solve, and a row for each step."""
    whole = measure("-m", __name__, "run", case, "--out", out)
    modes, steps = json.loads(whole.output.splitlines()[-1])
    rows = [Row(f"  {label}", each, "s") for label, each in steps.items()]
    return whole.seconds, whole.peak_gb, modes, rows


def _compile(folder: Path) -> None:
    """A small case with every step, so that no timed run compiles a kernel."""
    text = (CASE.parents[1] / "starters" / "girder.toml").read_text(encoding="utf-8")
    text = text.replace("{ from = 100, to = 200, step = 10 }", "200")
    text += "[welds]\nsolids = 1\nmost_solids = 1\n"
    (folder / "small.toml").write_text(text, encoding="utf-8")
    spanlife("run", folder / "small.toml", "--out", folder / "small")


def _megabytes(folder: Path) -> float:
    return sum(file.stat().st_size for file in folder.iterdir() if file.is_file()) / 1e6


def alcacer() -> list[Row]:
    """The Alcácer span: 30,000 shells, 31 speeds, three welds, their bands and the report."""
    with tempfile.TemporaryDirectory() as name:
        _compile(folder := Path(name))
        seconds, memory, modes, steps = _run("alcacer", folder / "out")
        return [
            Row("from nothing stored", seconds, "s", at_most=60),
            *steps,
            Row("the whole, over its modal solve", seconds / modes, "times", at_most=3),
            Row("peak memory", memory, "GB", at_most=4),
            Row("written", _megabytes(folder / "out"), "MB", at_most=150),
        ]


def all_welds() -> list[Row]:
    """The same with every weld found and screened and five solids; then another train on the stored results."""
    text = CASE.read_text(encoding="utf-8") + "\n[welds]\nsolids = 5\n"
    with tempfile.TemporaryDirectory() as name:
        _compile(folder := Path(name))
        case, out = folder / "case.toml", folder / "out"
        case.write_text(text, encoding="utf-8")
        seconds, memory, modes, steps = _run(case, out)
        places, written = len(json.loads((out / "results.json").read_bytes())["welds"]), _megabytes(out)
        case.write_text(text.replace('"alfa-pendular"', '"hslm-a4"'), encoding="utf-8")
        again, _, solved_again, later_steps = _run(case, out)
    assert not solved_again
    return [
        Row(f"all {places:,} places, from nothing stored", seconds, "s"),
        *steps,
        Row("the whole, over its modal solve", seconds / modes, "times", at_most=3),
        Row("peak memory of its largest process", memory, "GB", at_most=6),
        Row("written", written, "MB"),
        Row("another train on the stored results", again, "s"),
        *later_steps,
        Row("that, over the first run", again / seconds, "times", at_most=0.2),
    ]


def start() -> list[Row]:
    """Starting up, and keeping the compiled kernels where the package's folder cannot be written."""
    asked = min(spanlife("--help").seconds for _ in range(5))
    with tempfile.TemporaryDirectory() as name:
        package = Path(name, "fatigue")
        shutil.copytree(CASE.parents[3] / "fatigue", package, ignore=shutil.ignore_patterns("__pycache__"))
        (package / "__pycache__").touch()  # A file in the cache folder's place stops root too.
        code = f"import sys; sys.path.insert(0, {name!r}); import fatigue; fatigue.rainflow([0, 1, 0])"
        cold, warm = (measure("-c", code, XDG_CACHE_HOME=str(Path(name, "user"))).seconds for _ in range(2))
    return [
        Row("spanlife --help", asked, "s", at_most=0.5),
        Row("first count of cycles, in a read-only package", cold, "s"),
        Row("the next", warm, "s"),
    ]


def _timed_command() -> int:
    """The command, and then the seconds of its modal solve and of each step that it announces."""
    from spanlife.assessment.response import Response
    from spanlife.cli import main
    from spanlife.runtime import console

    solve, modes, watch = Response._solve_modes, [], Stopwatch()

    def timed(*arguments: Any) -> Any:
        began, found = time.perf_counter(), solve(*arguments)
        modes.append(time.perf_counter() - began)
        return found

    with mock.patch.object(Response, "_solve_modes", timed), mock.patch.object(console, "_announce", watch):
        code = main()
    print(json.dumps([sum(modes), watch.seconds()]))
    return code


if __name__ == "__main__":
    sys.exit(_timed_command())
