"""Each template's starter as a user runs it, beside the Alcácer span in the same run."""

import json
import tempfile
from pathlib import Path

from benchmarks.measuring import Row, spanlife
from spanlife.commands.new import STARTERS

_NO_TEMPLATES = ("alcacer", "beam", "deck")


def run() -> list[Row]:
    """Every template's starter, from nothing stored to its report."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        spanlife("run", "alcacer", "--out", folder / "first")  # It compiles the kernels.
        peer = spanlife("run", "alcacer", "--out", folder / "alcacer")
        rows = [Row("alcacer", peer.seconds, "s")]
        for starter in (each for each in STARTERS if each not in _NO_TEMPLATES):
            found = spanlife("run", STARTERS[starter], "--out", folder / starter)
            results = json.loads((folder / starter / "results.json").read_text(encoding="utf-8"))
            rows += [
                Row(f"{starter}, over Alcácer's time", found.seconds / peer.seconds, "times", at_most=2),
                Row("peak memory of its largest process", found.peak_gb, "GB", at_most=6),
                Row("warnings", len(results["warnings"]), at_most=0),
            ]
    return rows
