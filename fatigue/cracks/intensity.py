"""Stress intensity of a semi-elliptical surface crack: depth a, half-length c, plate thickness t."""

import math
from dataclasses import KW_ONLY, dataclass

from fatigue.errors import FatigueError
from fatigue.inputs import MM, require_positive, require_thickness

DEEPEST = 0.8  # The greatest a/t, and the greatest 2c/W, for which the formulas hold.
SURFACE_DEPTH = 0.15 * MM  # The magnification is infinite at a sharp toe, so BS 7910 reads it at this depth.


def membrane_factors(aspect: float, depth: float) -> tuple[float, float]:
    """Y at the deepest point and at the surface, for ``a/c`` and ``a/t`` (Newman and Raju 1981, 1984)."""
    r = min(aspect, 1 / aspect)
    if aspect <= 1:
        m1, m2, m3 = 1.13 - 0.09 * r, 0.89 / (0.2 + r) - 0.54, 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24
        deepest, surface = 1.0, (1.1 + 0.35 * depth**2) * math.sqrt(r)
    else:
        m1, m2, m3 = math.sqrt(r) * (1 + 0.04 * r), 0.2 * r**4, -0.11 * r**4
        deepest, surface = math.sqrt(r), 1.1 + 0.35 * r * depth**2
    common = (m1 + m2 * depth**2 + m3 * depth**4) / math.sqrt(1 + 1.464 * r**1.65)
    return common * deepest, common * surface


def bending_factors(aspect: float, depth: float) -> tuple[float, float]:
    """H, the ratio of Y in bending to Y in tension, at the deepest point and at the surface."""
    r = min(aspect, 1 / aspect)
    if aspect <= 1:
        deepest = 1 - (1.22 + 0.12 * r) * depth + (0.55 - 1.05 * r**0.75 + 0.47 * r**1.5) * depth**2
        return deepest, 1 - (0.34 + 0.11 * r) * depth
    deepest = 1 - (2.11 - 0.77 * r) * depth + (0.55 - 0.72 * r**0.75 + 0.14 * r**1.5) * depth**2
    return deepest, 1 - (0.04 + 0.41 * r) * depth + (0.55 - 1.93 * r**0.75 + 1.38 * r**1.5) * depth**2


def weld_magnification(depth: float, length: float) -> tuple[float, float]:
    """Mk in tension and in bending, for ``a/t`` and the toe-to-toe length over t (Maddox et al. 1986)."""
    if length <= 2:
        shallow = depth <= 0.05 * length**0.55
        membrane = 0.51 * length**0.27 * depth**-0.31 if shallow else 0.83 * depth ** (-0.15 * length**0.46)
    else:
        membrane = 0.615 * depth**-0.31 if depth <= 0.073 else 0.83 * depth**-0.2
    r = min(length, 1.0)
    shallow = depth <= 0.03 * r**0.55
    bending = 0.45 * r**0.21 * depth**-0.31 if shallow else 0.68 * depth ** (-0.19 * r**0.21)
    return max(membrane, 1.0), max(bending, 1.0)


@dataclass(frozen=True)
class CrackSite:
    """Where a surface crack grows.

    Args:
        thickness: Of the cracked plate, in m.
        weld_length: From toe to toe across the attachment, along the stress, in m. None says that the plate is
            plain.
        width: The plate's full width, in m.
        bending_share: The part of the surface stress that is plate bending.
    """

    thickness: float
    _: KW_ONLY
    weld_length: float | None
    width: float = math.inf
    bending_share: float = 0.0

    def __post_init__(self) -> None:
        require_thickness(thickness=self.thickness)
        if self.weld_length is not None:
            require_positive(weld_length=self.weld_length)
        if not self.width > 0:
            raise FatigueError(f"the plate's width must be positive, not {self.width}")
        if not -1 <= self.bending_share <= 2:
            raise FatigueError(
                f"bending_share is {self.bending_share:g}; it is 0 in pure tension and 1 in pure bending"
            )

    def intensity(self, depth: float, half_length: float) -> tuple[float, float]:
        """K per unit of surface stress, in √m, at the deepest point and at the surface."""
        aspect, relative = depth / half_length, depth / self.thickness
        finite_width = math.cos(math.pi * half_length / self.width * math.sqrt(relative)) ** -0.5
        scale = finite_width * math.sqrt(math.pi * depth)
        y, h = membrane_factors(aspect, relative), bending_factors(aspect, relative)
        return scale * y[0] * self._stress(depth, h[0]), scale * y[1] * self._stress(SURFACE_DEPTH, h[1])

    def _stress(self, depth: float, bending_factor: float) -> float:
        membrane, bending = 1.0, 1.0
        if self.weld_length is not None:
            membrane, bending = weld_magnification(depth / self.thickness, self.weld_length / self.thickness)
        return abs(membrane * (1 - self.bending_share) + bending * bending_factor * self.bending_share)
