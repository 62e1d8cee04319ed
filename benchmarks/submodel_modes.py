"""One submodel driven by many modes: the adjoint route, and CalculiX with a static step for each mode."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.calculix import CalculixRun, run_calculix
from benchmarks.measuring import Row
from models import alcacer
from spanlife.runtime.executors import available_cores
from submodel import Detail, Submodel
from submodel.toes.read_out import component_weights, extrapolation_weights, read_out_distances


def _hot_spot_components(detail: Detail, peer: CalculixRun, numbers: np.ndarray, step: int) -> np.ndarray:
    """The rows of the weld's probe, extrapolated from CalculiX's own stresses at the read-out nodes."""
    stress, rows = peer.stresses(numbers, step), []
    for toe in detail.toes:
        distances = read_out_distances(toe, "quadratic")
        for point, away, turn in zip(toe.points, toe.away, component_weights(toe.axes), strict=True):
            nodes = [detail.model.nodes_at(*(point + distance * away))[0] for distance in distances]
            rows.append(turn @ (extrapolation_weights(distances) @ stress[nodes]))
    return np.concatenate(rows)


def run(count: int = 100, sampled: int = 5) -> list[Row]:
    """Hot-spot stresses of Alcácer's centre gusset in 100 modes. CalculiX solves 1 and 5 steps, scaled to 100.

    Our time takes in placing, assembly and factorisation. Both sides start from a mesh and the mode shapes.
    """
    bridge = alcacer()
    shapes, site = bridge.modes(count=count).shapes, bridge.site("centre")
    detail = site.detail
    warm_up = bridge.submodel("support")  # Another geometry, so that only compiled code is shared.
    warm_up.probe.apply(shapes)
    warm_up.release()

    start = time.perf_counter()
    weld = Submodel(bridge.model, detail, site.placement)
    values = weld.probe.apply(shapes)
    ours = time.perf_counter() - start

    chosen = np.linspace(0, count - 1, sampled).astype(int)
    with tempfile.TemporaryDirectory() as folder:
        weld.write_deck(Path(folder, "one.inp"), shapes[:, 0])
        numbers = weld.write_deck(Path(folder, "some.inp"), shapes[:, chosen])
        one, some = (
            run_calculix(Path(folder, name), threads=available_cores()) for name in ("one.inp", "some.inp")
        )
        theirs = np.column_stack([_hot_spot_components(detail, some, numbers, k + 1) for k in range(sampled)])
    peer = one.seconds + (some.seconds - one.seconds) * (count - 1) / (sampled - 1)
    error = (np.abs(values[:, chosen] - theirs).max(axis=0) / np.abs(theirs).max(axis=0)).max()
    return [
        Row("nodes of the submodel", len(detail.model.nodes)),
        Row("spanlife", ours, "s"),
        Row("CalculiX, scaled up", peer, "s"),
        Row("as fast as CalculiX", peer / ours, "times", at_least=100),
        Row("greatest difference in a mode's hot-spot stresses", 100 * error, "%", at_most=2),
    ]
