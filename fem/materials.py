"""Linear elastic materials."""

import math
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from fem.errors import ModelError


@dataclass(frozen=True)
class Material:
    """An isotropic elastic material. Materials that differ only in name are equal.

    Args:
        young: Young's modulus, in Pa.
        poisson: Poisson's ratio.
        density: In kg/m³.
        name: For messages and reports.
    """

    young: float
    poisson: float
    density: float = 0.0
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        self._check_moduli()
        if not 0 <= self.density < math.inf:
            raise ModelError(
                f"{self._label}: the density is {self.density}; it must be zero or a positive number"
            )

    @property
    def _label(self) -> str:
        return f"material '{self.name}'" if self.name else "material"

    def _check_moduli(self) -> None:
        label = self._label
        if not 0 < self.young < math.inf:
            raise ModelError(f"{label}: Young's modulus is {self.young}; it must be a positive number")
        if not -1 < self.poisson < 0.5:
            raise ModelError(f"{label}: Poisson's ratio is {self.poisson}; it must lie between -1 and 0.5")

    @property
    def shear_modulus(self) -> float:
        return self.young / (2 * (1 + self.poisson))

    @property
    def lame(self) -> float:
        """Lamé's first parameter."""
        return self.young * self.poisson / ((1 + self.poisson) * (1 - 2 * self.poisson))

    @property
    def compliance(self) -> np.ndarray:
        """Strain per stress (6, 6) in the order xx, yy, zz, xy, yz, zx, with the engineer's shear strains."""
        matrix = np.diag([1.0, 1, 1, 2, 2, 2]) * (1 + self.poisson)
        matrix[:3, :3] -= self.poisson
        return matrix / self.young


@dataclass(frozen=True)
class OrthotropicMaterial(Material):
    """Of shells and solids, along the `axes` 1, 2, 3 of their section. In a shell, 3 is the normal.

    Args:
        young: E₁, in Pa.
        poisson: ν₁₂, the contraction along 2 per stretch along 1.
        density: In kg/m³.
        name: For messages and reports.
        young_2: E₂, in Pa.
        shear_12: G₁₂, in Pa.
        shear_13: G₁₃, in Pa.
        shear_23: G₂₃, in Pa.
        young_3: E₃, in Pa; by default E₂. Only plane strain and solids feel this and the next two.
        poisson_13: ν₁₃.
        poisson_23: ν₂₃.
    """

    _: KW_ONLY
    young_2: float
    shear_12: float
    shear_13: float
    shear_23: float
    young_3: float | None = None
    poisson_13: float = 0.0
    poisson_23: float = 0.0

    @property
    def moduli(self) -> dict[str, float]:
        """By the name of their field, in the order of the stresses."""
        names = ("young", "young_2", "young_3", "shear_12", "shear_23", "shear_13")
        return {name: self.young_2 if (value := getattr(self, name)) is None else value for name in names}

    def _check_moduli(self) -> None:
        for name, value in self.moduli.items():
            if not 0 < value < math.inf:
                raise ModelError(f"{self._label}: {name} is {value}; it must be a positive number")
        roots = np.sqrt(list(self.moduli.values()))
        scaled = self.compliance * roots * roots[:, None]
        if not np.isfinite(scaled).all() or np.linalg.eigvalsh(scaled)[0] <= 1e-12:
            raise ModelError(
                f"{self._label}: Poisson's ratios {self.poisson}, {self.poisson_13} and {self.poisson_23} are too "
                "large for these moduli, so some strain would release energy; is ν21 given for ν12?"
            )

    @property
    def shear_modulus(self) -> float:
        return self.shear_12

    @property
    def compliance(self) -> np.ndarray:
        matrix = np.diag([1 / value for value in self.moduli.values()])
        matrix[0, 1] = matrix[1, 0] = -self.poisson / self.young
        matrix[0, 2] = matrix[2, 0] = -self.poisson_13 / self.young
        matrix[1, 2] = matrix[2, 1] = -self.poisson_23 / self.young_2
        return matrix
