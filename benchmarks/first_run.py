"""A first run after installing, which compiles the kernels, beside a later one."""

import tempfile
from pathlib import Path

from benchmarks.measuring import Row, spanlife


def run() -> list[Row]:
    """A first run after installing, over a later one: the Alcácer span, and the girder starter."""
    rows = []
    with tempfile.TemporaryDirectory() as name:
        spanlife("new", Path(name, "girder"), "--from", "girder")
        for title, case in (("alcacer", "alcacer"), ("girder", Path(name, "girder.toml"))):
            cache = {"NUMBA_CACHE_DIR": str(Path(name, f"{title}-kernels"))}
            first, later = (
                spanlife("run", case, "--out", Path(name, f"{title}-{turn}"), **cache).seconds
                for turn in range(2)
            )
            rows += [
                Row(f"{title}, first", first, "s"),
                Row(f"{title}, later", later, "s"),
                Row("the first, over the later", first / later, "times", at_most=1.2),
            ]
    return rows
