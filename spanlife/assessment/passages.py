"""What is kept of one passage: the histories of its points and welds. It runs on any worker."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from dynamics import DirectPassage, Passage
from dynamics.response.many_rows import responses
from submodel import WeldProbe

POINTS, DEFLECTIONS, ACCELERATIONS = "points", "deflections", "accelerations"


def weld_key(name: str) -> str:
    """A weld's name among the reduced bridge's probes, which no name can share with the points."""
    return f"detail {name}"


@dataclass(frozen=True, eq=False)
class Histories:
    """A passage as one array, which is stored and sent whole: a column for each step, and first the time.

    ``spans`` gives the first row and the end of ``DEFLECTIONS``, of ``ACCELERATIONS`` and of each weld's key.
    ``toe_points`` has each weld's governing point.
    """

    rows: np.ndarray
    spans: dict[str, tuple[int, int]]
    toe_points: dict[str, int]

    def __getitem__(self, key: str) -> np.ndarray:
        return self.rows[slice(*self.spans[key])]

    def scaled(self, weld: str, factor: float) -> "Histories":
        """The time, and this weld alone with its stresses times a factor."""
        rows = np.vstack([self.rows[0], factor * self[weld_key(weld)]])
        return Histories(rows, {weld_key(weld): (1, len(rows))}, self.toe_points)


@dataclass(frozen=True, eq=False)
class HistoryReader:
    """Reads the points, if there are any, and each weld at its governing point; of the ``sheared``, the shear too."""

    has_points: bool
    welds: dict[str, WeldProbe]
    sheared: frozenset[str]

    def __call__(self, passage: Passage, direct: DirectPassage | None = None) -> Histories:
        """With a ``direct`` passage of the same step, only the accelerations are those of the modes."""
        source = direct or passage
        parts, toe_points = {}, {}
        if self.has_points:
            parts[DEFLECTIONS] = source.response(POINTS).T
            if passage.coordinates.shape[1]:
                parts[ACCELERATIONS] = passage.acceleration(POINTS)[: len(source.time)].T
        keys = list(map(weld_key, self.welds))
        every = map(direct.response, keys) if direct else responses(passage, keys)
        for (name, weld), values in zip(self.welds.items(), every, strict=True):
            spot = weld.worst(values)
            shear = [values[:, 3 * spot.index + 2]] if name in self.sheared else []
            parts[weld_key(name)], toe_points[name] = np.array([spot.history, *shear]), spot.index
        spans = dict(zip(parts, pairwise(accumulate(map(len, parts.values()), initial=1)), strict=True))
        return Histories(np.ascontiguousarray(np.vstack([source.time, *parts.values()])), spans, toe_points)
