"""The stress on a weld's throats, n / Σa ± m / W, from the forces in the attached plate.

The codes' throat stress is a mean over a length. The shells give n and m as nodal forces. A solid gives them from
sections through the plate, just ahead of the toes on its two faces.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.probes import Probe
from submodel.junctions.lines import STRAIGHT, Spot, WeldLine
from submodel.toes.hot_spots import WeldProbe

_LEAST_WINDOW = 0.05  # m
_STATIONS = np.array([0.0, -2 / 3, 2 / 3])  # The middles of a window's thirds.
_FACES = (1, -1)


@dataclass(frozen=True, eq=False)
class Throat:
    """Of one arm of a line."""

    line: WeldLine
    arm: int

    @property
    def thickness(self) -> float:
        return float(self.line.arms[self.arm].thickness.mean())

    @property
    def sides(self) -> int:
        """The outside of a corner joint takes no fillet, so it counts only where the user gives two."""
        beside = [corner for corner in self.line.corners if self.arm in corner[:2]]
        return self.line.fillets or max(1, sum(each.welded and each.angle < STRAIGHT for each in beside))

    @property
    def size(self) -> float:
        return self.line.leg / math.sqrt(2) + self.line.penetration * self.thickness / self.sides

    @property
    def half_window(self) -> float:
        return min(max(_LEAST_WINDOW, 4 * self.thickness), self.line.length) / 2

    def middles(self, distances: np.ndarray) -> np.ndarray:
        """Of the windows round these distances along the line."""
        return np.clip(distances, self.half_window, self.line.length - self.half_window)

    def factors(self, thickness: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The throats' stress over the plate's, for membrane and for bending. Two act either side of their gap."""
        gap, size = (1 - self.line.penetration) * self.thickness, self.size
        depth = gap + 2 * size
        modulus = (depth**3 - gap**3) / (6 * depth) if self.sides == 2 else min(size, self.thickness) ** 2 / 6
        bends = not self.line.cover  # A cover plate passes its moment on by contact.
        return thickness / (self.sides * size), bends * thickness**2 / (6 * modulus)

    def spots(self, number: int, point: np.ndarray) -> list[Spot]:
        """On both faces, over the window round a point of the line, whose `number` this is."""
        line, arm, spots = self.line, self.line.arms[self.arm], []
        middle = self.middles(line.distances[np.linalg.norm(line.points - point, axis=1).argmin()])
        for distance in middle + self.half_window * _STATIONS:
            edge = int(np.searchsorted(line.distances, distance)) - 1
            on_line = line.points[edge] + (distance - line.distances[edge]) * line.tangents[edge]
            for face in _FACES:
                (ahead, height), normal = line.toe_place(self.arm, face), face * arm.normal[edge]
                toe = on_line + ahead[edge] * arm.away[edge] + height[edge] * normal
                spots.append(
                    Spot(
                        number,
                        self.arm,
                        toe,
                        arm.away[edge],
                        normal,
                        float(arm.thickness[edge]),
                        for_forces=True,
                    )
                )
        return spots

    def of_solid(self, toes: Sequence[WeldProbe], point: np.ndarray) -> WeldProbe:
        """At both faces, from a solid's toes at its `spots`. The shear of the two faces is taken in opposite senses."""
        direct, bending = self.factors(np.array([toe.thicknesses[0] for toe in toes]))
        signs, weights = np.tile(_FACES, len(_STATIONS)), np.zeros((2, 3, len(toes), 3))
        weights[:, 0, :, 0] = direct + np.outer(_FACES, signs * bending)
        weights[:, 2, :, 2] = signs * direct
        probe = Probe.stack([toe.probe[:3] for toe in toes]).combine(weights.reshape(6, -1) / len(toes))
        return replace(
            toes[0].select([0, 0]), probe=probe, points=np.array([point, point]), angle_limits=np.zeros(2)
        )
