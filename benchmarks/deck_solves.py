"""`spanlife solve` and CalculiX on the same deck files, each from its start to its result files."""

import json
import tempfile
from pathlib import Path

import numpy as np

import fem
from benchmarks.calculix import CalculixRun, run_calculix
from benchmarks.measuring import Row, spanlife
from benchmarks.structures import pier, twin_girder
from fem.vtu import load_meshio
from spanlife.runtime.executors import available_cores


def _race(deck: Path, target: float) -> tuple[list[Row], CalculixRun]:
    spanlife("solve", deck, "--out", deck.parent / "first")  # Compiles the kernels; `first` times that.
    ours = spanlife("solve", deck, "--out", deck.parent / "ours")
    peer = run_calculix(deck, threads=available_cores())
    return [
        Row("spanlife", ours.seconds, "s"),
        Row("CalculiX", peer.seconds, "s"),
        Row("as fast as CalculiX", peer.seconds / ours.seconds, "times", at_least=target),
        Row("peak memory, spanlife", ours.peak_gb, "GB"),
        Row("peak memory, CalculiX", peer.peak_bytes / 1e9, "GB"),
        Row("memory of CalculiX", ours.peak_gb * 1e9 / peer.peak_bytes, "times", at_most=1),
    ], peer


def modes(fineness: int = 2) -> list[Row]:
    """100 modes of a twin-girder deck of 25,000 shells, from the deck file."""
    model = twin_girder(fineness)
    with tempfile.TemporaryDirectory() as name:
        deck = Path(name, "girders.inp")
        fem.write_deck(deck, model, mode_count=100)
        rows, peer = _race(deck, 30)
        ours = json.loads(Path(name, "ours", "results.json").read_text())["steps"][0]["frequencies_hz"]
        errors = 100 * np.abs(ours / peer.frequencies_hz[0] - 1)
    return [
        Row("shells", model.element_starts[-1]),
        *rows,
        Row("greatest difference in the first 5 frequencies", errors[:5].max(), "%", at_most=3),
        Row("greatest difference in all 100", errors.max(), "%"),
    ]


def plate() -> list[Row]:
    """A static solve of a clamped plate of 100 x 60 x 3 20-node bricks, from the deck file."""
    return static((100, 60, 3))


def static(counts: tuple[int, int, int] = (102, 20, 10)) -> list[Row]:
    """A static solve of 273,000 unknowns in 20-node bricks, from the deck file."""
    model, load = pier(counts)
    with tempfile.TemporaryDirectory() as name:
        deck = Path(name, "pier.inp")
        fem.write_deck(deck, model, load)
        rows, peer = _race(deck, 5)
        ours = load_meshio().read(Path(name, "ours", "step-1.vtu")).point_data
        theirs = peer.displacements(ours["node_id"])
    error = np.abs(ours["displacement"] - theirs).max() / np.abs(theirs).max()
    return [
        Row("unknowns", 3 * (len(model.nodes) - len(model.supports[0].nodes))),
        *rows,
        Row("greatest difference in displacement, of the largest", error, at_most=1e-4),
    ]
