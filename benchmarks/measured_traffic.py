"""A weigh-in-motion record over many welds, beside its bare convolutions and counting.

``python -m benchmarks.measured_traffic LORRIES`` runs it at another size.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import spanlife as sl
from benchmarks.growth import NOISE
from benchmarks.measuring import Row, measure

WELDS, SPANS, STEP, SPEED = 100, (20.0, 20.0), 0.5, 20.0
CURVE = sl.ec3_curve(71)
_PIECE = 2**15


def _bridge() -> tuple[sl.Bridge, dict[str, sl.Probe]]:
    """A strip of shells over two spans. Its influence lines have a station at each node, as the peer's have."""
    count = round(sum(SPANS) / STEP)
    nodes = np.array([(x, 0.0, STEP * k) for k in range(count + 1) for x in (-0.5, 0.5)])
    cells = 2 * np.arange(count)[:, None] + [0, 2, 3, 1]
    section = sl.ShellSection(sl.Material(210e9, 0.0, 7850.0), 0.27)
    held = sl.Support(np.flatnonzero(np.isin(nodes[:, 2], np.cumsum([0, *SPANS]))), "x y z")
    model = sl.Model(nodes, [sl.Block("shell4", cells, section)], supports=[held])
    places = np.linspace(0, sum(SPANS), WELDS + 2)[1:-1]
    welds = {f"{at:.2f}": sl.stress_probe(model, (0, 0, at), face="bottom")[2] for at in places}
    return sl.Bridge(model, lanes={name: sl.Lane([(0, 0, 0), (0, 0, sum(SPANS))]) for name in "12"}), welds


def _lorries(count: int) -> tuple[np.ndarray, ...]:
    """Times, lanes, loads and spacings. All lie on one grid of the elements' length, so that the peer is exact."""
    random, loads, spacings = np.random.default_rng(0), np.zeros((5, 5)), np.zeros((5, 4))
    for row, kind in enumerate(sl.vehicle_set("FLM4")):
        loads[row, : len(kind)], spacings[row, : len(kind) - 1] = kind.loads, np.diff(kind.positions)
    kinds, lanes = random.integers(5, size=count), np.arange(count) % 2
    steps = np.cumsum(20 + random.exponential(400, count).round())
    weighed = (loads[kinds] * random.uniform(0.4, 1.3, (count, 1))).round(-2)
    return steps * STEP / SPEED, lanes, weighed, (spacings[kinds] / STEP).round() * STEP


def _write(path: Path, count: int) -> None:
    times, lanes, loads, spacings = _lorries(count)
    headings = [f"load_{k}_kn" for k in range(1, 6)] + [f"spacing_{k}_m" for k in range(1, 5)]
    rows = np.column_stack([times, lanes + 1, np.full(count, SPEED * 3.6), loads / 1e3, spacings])
    np.savetxt(
        path, rows, "%.12g", ",", header=",".join(["time_s", "lane", "speed_kmh", *headings]), comments=""
    )


def _ours(path: str) -> dict[str, object]:
    bridge, welds = _bridge()
    warm_up = sl.MeasuredTraffic([0.0, 1.0], SPEED, [[1e5]] * 2, [[]] * 2, lane=["1", "2"])
    sl.assess(
        bridge, sl.Crossings(warm_up, slow=True, per_year=1), CURVE, welds=dict(list(welds.items())[:1])
    )
    start = time.perf_counter()
    record = sl.read_traffic(path)
    read = time.perf_counter()
    results = sl.assess(bridge, sl.Crossings(record, slow=True, per_year=len(record)), CURVE, welds=welds)
    damages = [1 / results.details[name].lives[0].years for name in welds]
    return {"reading": read - start, "seconds": time.perf_counter() - read, "damages": damages}


def _peer(count: int) -> dict[str, object]:
    """The axles on a grid with the empty road cut out, convolved by a matrix product and counted piece by piece."""
    bridge, welds = _bridge()
    line = sl.influence_line(bridge.system, bridge.track, sl.Probe.stack(list(welds.values())))
    lines = np.ascontiguousarray(line.at(np.arange(0, sum(SPANS) + STEP / 2, STEP))[::-1].T)
    times, _, loads, spacings = _lorries(count)
    sl.rainflow([0.0, 1.0])
    start, width = time.perf_counter(), lines.shape[1]
    behind = np.column_stack([np.zeros(count), np.cumsum(spacings, axis=1)]) / STEP
    gaps = np.minimum(np.diff(times * SPEED / STEP).round(), behind[:-1, -1] + width + 20)
    cells = (np.r_[0, np.cumsum(gaps)][:, None] + behind).astype(int) + width
    counters, damages = [sl.RainflowCounter() for _ in welds], np.zeros(len(welds))
    for low in range(0, int(cells.max()) + 1, _PIECE):
        first, last = np.searchsorted(cells[:, 0], [low - width, low + _PIECE + width])
        near = cells[first:last] - low
        kept = (near >= 0) & (near < _PIECE + width - 1)
        grid = np.bincount(near[kept], loads[first:last][kept], _PIECE + width - 1)
        histories = lines @ np.ascontiguousarray(sliding_window_view(grid, width)).T
        for k, (counter, history) in enumerate(zip(counters, histories, strict=True)):
            ranges = counter.feed(history).ranges
            damages[k] += CURVE.damage_per_cycle(ranges[ranges >= CURVE.cutoff_range]).sum()
    damages += [CURVE.damage_per_cycle(counter.finish("repeat").ranges).sum() for counter in counters]
    return {"seconds": time.perf_counter() - start, "damages": damages.tolist()}


def run(lorries: int = 1_000_000) -> list[Row]:
    """A million weighed lorries on two lanes over 100 welds, beside their convolutions and counting alone.

    The peer needs one speed and axles on a grid of 0.5 m. spanlife gains nothing from either.
    """
    with tempfile.TemporaryDirectory() as folder:
        found = {}
        for count in (lorries // 10, lorries):
            _write(Path(folder) / "wim.csv", count)
            found[count] = measure("-m", "benchmarks.measured_traffic", "ours", Path(folder) / "wim.csv")
    whole, bare = found[lorries], measure("-m", "benchmarks.measured_traffic", "peer", lorries)
    ours, peer = json.loads(whole.output), json.loads(bare.output)
    tenth = json.loads(found[lorries // 10].output)
    gap = np.abs(np.subtract(ours["damages"], peer["damages"])).max() / max(peer["damages"])
    growth = 1e9 * (whole.peak_gb - found[lorries // 10].peak_gb) / (lorries - lorries // 10)
    return [
        Row(f"reading the table of {lorries:,} lorries", ours["reading"], "s"),
        Row("assess", ours["seconds"], "s"),
        Row(
            "that, over a tenth of the lorries",
            ours["seconds"] / tenth["seconds"],
            "times",
            at_most=10 * NOISE,
        ),
        Row("convolutions and counting", peer["seconds"], "s"),
        Row("assess over them", ours["seconds"] / peer["seconds"], "times", at_most=1.5),
        Row("peak memory, with the reading", whole.peak_gb, "GB", at_most=1.0),
        Row("the same, for a tenth of the lorries", found[lorries // 10].peak_gb, "GB"),
        Row("peak memory of the peer", bare.peak_gb, "GB"),
        Row("memory for each further lorry", growth, "bytes"),
        Row("damage, off the peer's", 100 * gap, "%", at_most=0.1),
    ]


if __name__ == "__main__":
    if sys.argv[1] in ("ours", "peer"):
        print(json.dumps(_ours(sys.argv[2]) if sys.argv[1] == "ours" else _peer(int(sys.argv[2]))))
    else:
        print(*run(int(sys.argv[1])), sep="\n")
