"""Finding and screening welds, beside the same model's modes and at two sizes."""

import time
import warnings
from dataclasses import replace
from itertools import pairwise

import spanlife as sl
from benchmarks.growth import NOISE
from benchmarks.measuring import Row


def _seconds(spans: int) -> tuple[int, float, float]:
    """The shells of a bridge of so many spans, the time of its modes, and what all its welds add to one passage."""
    case = sl.read_case(sl.__path__[0] + "/cases/starters/girder.toml")
    one = case["bridge"].template
    girders = replace(one.girders, segments=[replace(one.girders.segments[0], length=spans * one.spans[0])])
    bridge = replace(one, spans=tuple(one.spans) * spans, girders=girders).build()
    start = time.perf_counter()
    sl.solve_modes(bridge.model, up_to_hz=60)
    times = [start, time.perf_counter()]
    for search in (False, sl.WeldSearch(solids=0)):
        plain = sl.Bridge(bridge.model, lanes=bridge.lanes, points=bridge.points)
        sl.assess(plain, sl.Crossings("ICE2", slow=True, per_day=10), "ec3:100", all_welds=search, frames=0)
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
