"""A detail whose stress is read at several points, as at the corners of a member or round a cut-out."""

from dataclasses import dataclass

import numpy as np

from fem.model import Model
from fem.probes import Probe, stress_probe
from models.bridge import NominalWeld
from submodel.toes.hot_spots import WeldProbe


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class NominalZone(NominalWeld):
    """A run counts the worst of the `faces` at the `points`, each along its one of the unit `directions`.

    `places` names the points. `point` is where the report draws it, and `probe` reads the stress there alone.
    """

    points: np.ndarray
    directions: np.ndarray
    places: tuple[str, ...]
    faces: tuple[str, ...]

    def weld_probe(self, model: Model) -> WeldProbe:
        """Of all the points on the first face, then on the next."""
        x, y, z = self.directions.T
        count = len(self.points)
        weights = np.zeros((count, 3, count, 6))
        weights[range(count), 0, range(count)] = np.transpose(
            [x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * z * x]
        )
        probe = Probe.stack(
            [
                stress_probe(model, self.points, face=face, blocks=self.blocks).combine(
                    self.factor * weights.reshape(3 * count, -1)
                )
                for face in self.faces
            ]
        )
        points = np.tile(self.points, (len(self.faces), 1))
        names = [f"{face} at {place}" for face in self.faces for place in self.places]
        zero = np.zeros(len(points))
        return WeldProbe(probe, "nominal", np.array(names), points, zero, zero + 1, zero)
