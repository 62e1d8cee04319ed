"""One solid built from shells, and CalculiX solving its mesh once."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.calculix import run_calculix
from benchmarks.measuring import Row
from fem import Gravity, solve_static
from models import alcacer
from spanlife.runtime.executors import available_cores
from submodel.junctions.finding import find_junctions
from submodel.junctions.places import find_places
from submodel.patches.solid import solid_at


def run() -> list[Row]:
    """A solid built from the shells at a gusset's end on Alcácer, and CalculiX solving the same mesh once.

    Our time takes in the geometry, the mesh, the coupling and the probe. CalculiX is given the mesh and the motion of
    its cut, and has neither the cubic terms nor the surrounding shells.
    """
    bridge = alcacer()
    welds = find_places(find_junctions(bridge.model))
    lines = welds.junctions.lines
    ends = [
        place for place in welds.places if place.kind == "end" and lines[place.line].sets == "gussets on webs"
    ]
    warm_up, spots = (welds.spots(place, place.points[0]) for place in (ends[0], ends[len(ends) // 2]))
    solid_at(welds.junctions, warm_up).release()

    start = time.perf_counter()
    solid = solid_at(welds.junctions, spots)
    ours = time.perf_counter() - start

    state = solve_static(bridge.system, Gravity((0, -9.81, 0)))
    moved = solid.solve(state).vector.reshape(-1, 6)[:, :3]
    with tempfile.TemporaryDirectory() as folder:
        numbers = solid.write_deck(Path(folder, "solid.inp"), state)
        peer = run_calculix(Path(folder, "solid.inp"), threads=available_cores())
        difference = np.abs(peer.displacements(numbers) - moved).max() / np.ptp(moved, axis=0).max()
    return [
        Row("nodes of the solid", len(solid.detail.model.nodes)),
        Row("spanlife", ours, "s"),
        Row("CalculiX", peer.seconds, "s"),
        Row("as fast as CalculiX", peer.seconds / ours, "times", at_least=1),
        Row("greatest difference in displacement", 100 * difference, "%", at_most=2),
    ]
