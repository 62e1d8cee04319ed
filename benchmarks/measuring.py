"""Timing a command in a process of its own, and the rows that the benchmarks print."""

import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from typing import NamedTuple


class Measured(NamedTuple):
    seconds: float
    peak_gb: float
    output: str


class Row(NamedTuple):
    """One figure. It has a target if `at_least` or `at_most` is given, and a `spread` if it is a median."""

    what: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None
    spread: tuple[float, float] | None = None

    @property
    def met(self) -> bool:
        too_low = self.at_least is not None and not self.value >= self.at_least
        return not too_low and (self.at_most is None or self.value <= self.at_most)

    def __str__(self) -> str:
        bounds = {"at least": self.at_least, "at most": self.at_most}
        target = "".join(f"{words} {bound:g}" for words, bound in bounds.items() if bound is not None)
        spread = "({} to {})".format(*map(_figure, self.spread)) if self.spread else ""
        verdict = f"{target}: {'met' if self.met else 'MISSED'}" if target else ""
        return f"  {self.what:58}{_figure(self.value):>11} {self.unit:6}{spread:24}{verdict}".rstrip()


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def medians(repeats: Sequence[Sequence[Row]]) -> list[Row]:
    """Each figure's median over the repeats of a benchmark, with its least and greatest.

    A ratio is taken within each repeat, so the machine's drift between repeats cancels. A fault must not hide
    behind a median: a count or an error (no unit, or %) shows a repeat that misses, if any does.
    """
    rows = []
    for same in zip(*repeats, strict=True):
        values = [row.value for row in same]
        spread = (min(values), max(values)) if len(set(values)) > 1 else None
        faulty = [row for row in same if not row.met and (row.unit in ("", "%") or math.isnan(row.value))]
        row = faulty[0] if faulty else same[0]._replace(value=statistics.median(values))
        rows.append(row._replace(spread=spread))
    return rows


def measure(*arguments: object, **environment: str) -> Measured:
    """Run Python with these arguments. The time includes its start and its imports."""
    command = [sys.executable, *map(str, arguments)]
    usual = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=messages, env=usual | environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        messages.seek(0)
        if process.returncode:
            raise RuntimeError(f"{' '.join(command)} ended with {process.returncode}:\n{messages.read()}")
        return Measured(
            seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024), output.read()
        )


def spanlife(*arguments: object, **environment: str) -> Measured:
    return measure("-m", "spanlife", *arguments, **environment)
