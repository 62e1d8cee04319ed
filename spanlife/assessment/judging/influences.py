"""A load model on the influence lines of any points of welds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dynamics import ReducedBridge
from dynamics.codes.load_models import LaneLines
from models import Bridge
from spanlife.assessment.design.load_model import Figures, LoadModel, Resistance, Stresses
from submodel import WeldProbe
from submodel.toes.principal import counted_histories, resolve

_VALUES_AT_ONCE = 400_000


class Loaded(NamedTuple):
    """The figures of a load model at some points, before any curve: of their normal stress, and perhaps of shear."""

    model: LoadModel
    life: float
    normal: Figures
    shear: Figures | None

    def against(self, normal: Resistance | None, shear: Resistance | None) -> Figures:
        """All the figures, on these curves."""
        assert normal is not None
        figures = self.normal | self.model.verdict(self.normal, normal, self.life)
        if shear is None or self.shear is None:
            return figures
        used = self.model.verdict(self.shear, shear, self.life)["utilisation"]
        return figures | {
            "normal_utilisation": figures["utilisation"],
            "shear_range_mpa": self.shear["range_mpa"],
            "shear_utilisation": used,
            "utilisation": self.model.with_shear(figures["utilisation"], used),
        }


@dataclass(frozen=True, eq=False)
class Influences:
    """The lines of a `weld`, which the `reduced` bridge knows as `probe`. `names` has one for each of its points."""

    bridge: Bridge
    reduced: ReducedBridge
    probe: str
    weld: WeldProbe
    names: np.ndarray

    @cached_property
    def _step(self) -> int:
        return max(1, _VALUES_AT_ONCE // max(len(each.distances) for each in self.reduced.lanes.values()))

    def _lines(self, lane: str, points: np.ndarray) -> LaneLines:
        columns = (3 * points[:, None] + np.arange(3)).ravel()
        table = self.reduced.influence(lane, self.probe)[:, columns]
        if (direct := self.reduced.direct(lane, self.probe)) is not None:
            table = table + direct[:, columns]
        return LaneLines(self.reduced.stations(lane), table)

    def _parts(self, model: LoadModel, points: np.ndarray) -> Iterator[tuple[Stresses, Stresses]]:
        """Some of the points at a time: their normal stress, in the direction that is counted, and their shear."""
        for start in range(0, len(points), self._step):
            own = points[start : start + self._step]
            lanes = {lane: self._lines(lane, own) for lane in model.lanes_on(self.bridge)}
            passages = np.vstack([lines.crossed(model.vehicles[0])[1] for lines in lanes.values()])
            components = np.ascontiguousarray(passages.T).reshape(len(own), 3, -1)
            angles = counted_histories(components, np.radians(self.weld.angle_limits[own]))[0]
            normal, shear = {}, {}
            for lane, lines in lanes.items():
                table = lines.table.T.reshape(len(own), 3, -1)
                normal[lane] = replace(
                    lines, table=np.ascontiguousarray(resolve(table, angles[:, None])[:, 0].T)
                )
                shear[lane] = replace(lines, table=np.ascontiguousarray(table[:, 2].T))
            where = self.weld.points[own], self.names[own]
            yield Stresses(self.bridge, normal, *where), Stresses(self.bridge, shear, *where)

    def under(self, model: LoadModel, life: float, points: np.ndarray, *, with_shear: bool) -> Loaded:
        normal, shear = [], []
        for stresses, sheared in self._parts(model, points):
            normal.append(model.figures(stresses, life))
            if with_shear:
                shear.append(model.figures(sheared, life))
        return Loaded(model, life, _joined(normal), _joined(shear) if shear else None)


def _joined(parts: list[Figures]) -> Figures:
    return {key: np.concatenate([each[key] for each in parts]) for key in parts[0]}
