"""Finding and screening welds, beside the same model's modes; and those steps and the band at ten times the size."""

import sys
import time
import warnings
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

import spanlife as sl
from benchmarks.growth import NOISE
from benchmarks.measuring import Row, measure
from benchmarks.stopwatch import Stopwatch
from submodel.junctions.places import find_places


def _girder(spans: int, **sizes: float) -> sl.Bridge:
    """The girder starter, continuous over so many spans, with no welds of its own."""
    one = sl.read_case(sl.__path__[0] + "/cases/starters/girder.toml")["bridge"].template
    girders = replace(one.girders, segments=[replace(one.girders.segments[0], length=spans * one.spans[0])])
    bridge = replace(one, spans=tuple(one.spans) * spans, girders=girders, **sizes).build()
    return sl.Bridge(bridge.model, lanes=bridge.lanes, points=bridge.points)


def _seconds(spans: int) -> tuple[int, float, float]:
    """The shells of a bridge of so many spans, the time of its modes, and what all its welds add to one passage."""
    bridge = _girder(spans)
    start = time.perf_counter()
    sl.solve_modes(bridge.model, up_to_hz=60)
    times = [start, time.perf_counter()]
    for search in (False, sl.WeldSearch(solids=0)):
        sl.assess(bridge, sl.Crossings("ICE2", slow=True, per_day=10), "ec3:100", all_welds=search, frames=0)
        times.append(time.perf_counter())
    modes, without, whole = (later - earlier for earlier, later in pairwise(times))
    return int(bridge.model.element_starts[-1]), modes, whole - without


def run() -> list[Row]:
    """Finding and screening every weld of the girder starter under one train, with one span and with three."""
    warnings.simplefilter("ignore", sl.CaseWarning)
    _seconds(1)  # Compiles the kernels.
    small, large, rows = _seconds(1), _seconds(3), []
    for count, modes, welds in (small, large):
        rows += [
            Row(f"{count:,} elements: finding and screening", welds, "s"),
            Row("that, over its modes to 60 Hz", welds / modes, "times", at_most=1),
        ]
    larger = large[0] / small[0]
    return [
        *rows,
        Row(
            f"time at {larger:.1f} times the size",
            large[2] / small[2],
            "times",
            at_most=round(NOISE * larger, 1),
        ),
    ]


def _assessed(labels: tuple[str, ...], *arguments: Any, **options: Any) -> tuple[sl.Results, float]:
    """The results, and the seconds in the steps whose labels start so."""
    watch = Stopwatch()
    results = sl.assess(*arguments, "ec3:71", passages_per_day=10, frames=0, progress=watch, **options)
    return results, sum(each for label, each in watch.seconds().items() if label.startswith(labels))


def _finder(spans: int) -> tuple[int, float]:
    model = _girder(spans).model
    start = time.perf_counter()
    find_places(sl.WeldSearch().junctions(model))
    return int(model.element_starts[-1]), time.perf_counter() - start


def _screening(tenths: int) -> tuple[int, float]:
    """So many tenths of one bridge's places, so that the passages stay the same."""
    bridge, centre = _girder(2), (0.0, 0.0, 0.0)
    shell = find_places(sl.WeldSearch().junctions(bridge.model))
    distances = np.linalg.norm(shell.probe.points[[place.points[0] for place in shell.places]], axis=1)
    near = (centre, float(np.quantile(distances, tenths / 10))) if tenths < 10 else None
    results, seconds = _assessed(
        ("Influence lines of the found", "Membrane", "Choosing", "Screening"),
        bridge,
        sl.Crossings("ICE2", [40.0, 50.0, 60.0]),
        all_welds=sl.WeldSearch(solids=0, near=near),
        dynamics=sl.Dynamics(0.01, up_to_hz=30, resonances="ignore", check_higher_modes=False),
        scatter=sl.Scatter(samples=0),
    )
    assert results.ranking is not None
    return len(results.ranking.welds) + len(results.ranking.set_aside), seconds


def _band(count: int) -> tuple[int, float]:
    bridge = _girder(1)
    places = np.linspace(1.0, 17.0, count)
    welds = {f"{z:.2f}": sl.stress_probe(bridge.model, (1.6, 0.0, z), face="bottom")[2] for z in places}
    dynamics = sl.Dynamics(0.01, up_to_hz=30, resonances="ignore", check_higher_modes=False)
    traffic = sl.Crossings("ICE2", [40.0, 50.0, 60.0])
    return count, _assessed(("Error budget", "Bands"), bridge, traffic, welds=welds, dynamics=dynamics)[1]


STEPS = {
    "finder": ("elements", _finder, (1, 11)),
    "screening": ("places", _screening, (1, 10)),
    "band": ("details", _band, (10, 100)),
}


def growth() -> list[Row]:
    """The finder, the screening and the band at a usual size and at ten times that, each in a process of its own."""
    rows = []
    for name, (counted, _, sizes) in STEPS.items():
        measure("-m", __name__, name, sizes[0])  # Compiles the kernels.
        figures = []
        for size in sizes:
            process = measure("-m", __name__, name, size)
            count, seconds = map(float, process.output.split())
            figures.append((count, seconds))
            rows.append(Row(f"{name}, {count:,.0f} {counted}, in {process.peak_gb:.2f} GB", seconds, "s"))
        larger, slower = np.divide(*figures[::-1])
        rows.append(
            Row(f"time at {larger:.1f} times the size", slower, "times", at_most=round(NOISE * larger))
        )
    return rows


if __name__ == "__main__":
    print(*STEPS[sys.argv[1]][1](int(sys.argv[2])))
