"""The histories of many responses at once: of many probes, or of one with thousands of rows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dynamics.response.passage import Passage
from dynamics.response.reduced import ReducedBridge
from fem.jit import kernel

LEAST_SINGLE = 1e6  # Modes times rows, from which their product with the coordinates is in single precision.
_VALUES_AT_ONCE = 2e6


def responses(passage: Passage, probes: Sequence[str]) -> Iterator[np.ndarray]:
    """`Passage.response` of each probe of a reduced bridge. Several share one reading of the modal coordinates."""
    bridge = passage.basis
    assert isinstance(bridge, ReducedBridge)
    widths = np.array([bridge.modal(name).shape[1] for name in probes], dtype=int)
    batches = np.cumsum(widths) * len(passage.time) // _VALUES_AT_ONCE
    for batch in np.unique(batches):
        names = [probes[k] for k in np.flatnonzero(batches == batch).tolist()]
        values = replace(passage, basis=_joined(bridge, names)).response(names[0])
        yield from np.split(np.asfortranarray(values), np.cumsum(widths[batches == batch])[:-1], axis=1)


def _joined(bridge: ReducedBridge, probes: Sequence[str]) -> ReducedBridge:
    """With the rows of these probes in turn, under the first one's name."""
    widths = {name: bridge.modal(name).shape[1] for name in probes}
    tables = {key: table for key, table in bridge.tables.items() if key[0] == "shapes"}
    kinds = {
        key[:-1]: len(table)
        for key, table in bridge.tables.items()
        if key[0] != "shapes" and key[-1] in widths
    }
    for kind, height in kinds.items():
        parts = [
            bridge.tables.get((*kind, name), np.broadcast_to(0.0, (height, width)))
            for name, width in widths.items()
        ]
        tables[*kind, probes[0]] = np.hstack(parts)
    return replace(bridge, tables=tables)


class ManyRows:
    """`Passage.response` with a row for each response, to 1e-6 of its peak if the probe is large.

    With more rows than modes, the modes' static part is taken from their coordinates, not from the influence lines.
    """

    def __init__(self, passage: Passage, probe: str) -> None:
        basis, coordinates = passage.basis, passage.coordinates
        self._passage, count = passage, coordinates.shape[1]
        self._modal = basis.modal(probe)[:count]
        self._loaded = slice(
            np.searchsorted(passage.time, max(run.duration for run in passage.runs), "right")
        )
        self._tables = []
        for run, loads in zip(passage.runs, passage.axle_loads, strict=True):
            tables = [basis.direct(run.lane, probe)]
            if passage.static_correction:
                lines, omega = basis.influence(run.lane, probe), 2 * math.pi * basis.frequencies_hz[:count]
                static = basis.shapes(run.lane)[:, :count] / omega**2
                if self._modal.shape[1] <= count:
                    lines = lines - static @ self._modal
                else:
                    coordinates = coordinates.copy()
                    run.add_up(-static, passage.time[self._loaded], loads, coordinates)
                tables.append(lines)
            self._tables += [(run, loads, table) for table in tables if table is not None]
        if self._modal.size >= LEAST_SINGLE:
            coordinates = coordinates.astype(np.float32)
            coordinates[np.abs(coordinates) < 1e-20] = 0  # Subnormal numbers are slow.
        self._coordinates = coordinates

    def __getitem__(self, rows: np.ndarray) -> np.ndarray:
        """(rows, steps)"""
        modal = self._modal.take(rows, axis=1).astype(self._coordinates.dtype, copy=False)
        values = (modal.T @ self._coordinates.T).astype(float, copy=False)
        time = self._passage.time[self._loaded]
        static = np.zeros((len(time), len(rows)))
        for run, loads, table in self._tables:
            run.add_up(table.take(rows, axis=1), time, loads, static)
        _add_transposed(static, values)
        return values


@kernel
def _add_transposed(static: np.ndarray, values: np.ndarray) -> None:
    """In strips that stay in the cache."""
    for start in range(0, len(static), 16):
        strip = static[start : start + 16]
        for row in range(len(values)):
            own = values[row, start : start + 16]
            for step in range(len(strip)):
                own[step] += strip[step, row]
