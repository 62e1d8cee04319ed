"""Mode shapes as whole numbers of small steps, which compress to under a third.

Single precision would not do: the finer a mesh, the more digits its strains need. So each step follows from the
stiffness at its node, and the rounding has the same small share of a mode's strain on any mesh.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fem import Modes

STRAIN_ERROR = 1e-5  # The root of the rounding's strain energy over the mode's.
LEAST_BYTES = 2e7  # Smaller shapes are kept as they are.


@dataclass(frozen=True, eq=False)
class Rounding:
    """An entry of the shapes is a whole number of its dof's step times its mode's."""

    by_dof: np.ndarray
    by_mode: np.ndarray

    @classmethod
    def of(cls, modes: Modes) -> Self | None:
        """Steps s have the strain energy Σ Kᵢᵢ s²/12, where a mode has ω².

        No node counts as softer than the median, since links and probes may read one that has no elements.
        """
        if modes.shapes.nbytes < LEAST_BYTES or not modes.frequencies_hz.all():
            return None
        stiffness = modes.system.stiffness.diagonal().reshape(-1, 2, 3).max(axis=2)
        usual = [np.median(each[each > 0]) if each.any() else stiffness.max() for each in stiffness.T]
        stiffness = np.maximum(stiffness, usual).repeat(3, axis=1).ravel()
        return cls(STRAIN_ERROR * np.sqrt(12 / len(stiffness) / stiffness), 2 * np.pi * modes.frequencies_hz)

    def _steps(self, shapes: np.ndarray) -> np.ndarray:
        counts = shapes / self.by_dof[:, None]
        counts /= self.by_mode
        return np.rint(counts, out=counts)

    def _shapes(self, steps: np.ndarray) -> np.ndarray:
        steps += 0.0  # A stored zero has no sign.
        steps *= self.by_mode
        steps *= self.by_dof[:, None]
        return steps

    def rounded(self, modes: Modes) -> Modes:
        """The very shapes that `unpacked` gives."""
        return replace(modes, shapes=self._shapes(np.ascontiguousarray(self._steps(modes.shapes))))

    def packed(self, shapes: np.ndarray) -> np.ndarray:
        """(modes, 6, nodes), with n steps as 2n and -n as 2n - 1, so that the high bytes are zero."""
        steps = self._steps(shapes).reshape(-1, 6, len(self.by_mode)).T.astype(np.int64, order="C")
        for each in steps:
            each[:] = (each << 1) ^ (each >> 63)
        return steps

    def unpacked(self, packed: np.ndarray) -> np.ndarray:
        steps = ((packed >> 1) ^ -(packed & 1)).T.astype(float, order="C")
        return self._shapes(steps.reshape(len(self.by_dof), -1))
