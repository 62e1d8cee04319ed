"""The unevenness of a rail or a road, as its height over the distance along the lane."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dynamics.inputs import check_sizes, unknown
from fem.errors import ModelError

HARMONICS = 1000

# ISO 8608: the spectral density at 0.1 cycles/m, in m³. Each class has four times that of the one before.
ROAD_CLASSES = {grade: 16e-6 * 4**k for k, grade in enumerate("ABCDEFGH")}
# The German spectra of vertical level on high-speed lines: the scale in m rad, and two corners in rad/m.
RAIL_CLASSES = {"low": 4.032e-7, "high": 1.08e-6}
RAIL_CORNERS = (0.0206, 0.8246)


@dataclass(frozen=True, eq=False)
class Roughness:
    """``Σ amplitude · cos(2π x/wavelength + phase)``, from `road_roughness` or `rail_roughness`."""

    wavelengths: np.ndarray
    amplitudes: np.ndarray
    phases: np.ndarray
    standards: tuple[str, ...] = ()

    @property
    def shortest(self) -> float:
        return float(self.wavelengths.min())

    def height(self, along: ArrayLike) -> np.ndarray:
        """The height in m, positive upwards."""
        distance = np.asarray(along, dtype=float)
        step = self.shortest / 8
        grid = step * np.arange(math.floor(distance.min() / step) - 4, math.ceil(distance.max() / step) + 5)
        if len(grid) < distance.size:
            from scipy.interpolate import CubicSpline  # Slow to load, and seldom needed.

            return CubicSpline(grid, self._sum(grid))(distance)
        return self._sum(distance.ravel()).reshape(distance.shape)

    def _sum(self, along: np.ndarray) -> np.ndarray:
        pieces = np.array_split(along, len(along) // 1000 + 1)
        angles = (np.outer(piece, 2 * math.pi / self.wavelengths) + self.phases for piece in pieces)
        return np.concatenate([np.cos(angle) @ self.amplitudes for angle in angles])


@dataclass(frozen=True)
class Bump:
    """One wave of a cosine in the road or the track.

    Args:
        at: The distance of its top along the lane, in m.
        rise: Its height, in m. A negative one is a dip.
        length: Of the whole wave, in m.
    """

    at: float
    rise: float
    length: float

    def __post_init__(self) -> None:
        check_sizes("bump", length=self.length)
        if not math.isfinite(self.at) or not abs(self.rise) < 0.5:
            raise ModelError(f"a bump at {self.at} m that rises {self.rise} m is implausible; give both in m")

    @property
    def shortest(self) -> float:
        return self.length

    def height(self, along: ArrayLike) -> np.ndarray:
        phase = np.clip((np.asarray(along, dtype=float) - self.at) / self.length, -0.5, 0.5)
        return self.rise * (1 + np.cos(2 * math.pi * phase)) / 2


Surface = Roughness | Bump | Sequence[Roughness | Bump] | None


def surface_parts(surface: Surface) -> list[Roughness | Bump]:
    parts = [] if surface is None else list(surface) if isinstance(surface, Sequence) else [surface]
    if not all(isinstance(part, Roughness | Bump) for part in parts):
        raise ModelError("a surface is road_roughness(...), rail_roughness(...), a Bump, or a list of them")
    return parts


def _realise(
    density: Callable[[np.ndarray], np.ndarray], shortest: float, longest: float, seed: int, standard: str
) -> Roughness:
    """A profile with this one-sided density per cycle/m. Its bands widen in proportion, so it never repeats."""
    check_sizes("roughness", shortest=shortest, longest=longest)
    if shortest >= longest:
        raise ModelError(
            f"roughness: the shortest wave, {shortest:g} m, must be under the longest, {longest:g} m"
        )
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise ModelError(f"roughness: the seed is {seed!r}; it must be a whole number, zero or more")
    edges = np.geomspace(1 / longest, 1 / shortest, HARMONICS + 1)
    cycles = np.sqrt(edges[1:] * edges[:-1])
    phases = np.random.default_rng(seed).uniform(0, 2 * math.pi, HARMONICS)
    return Roughness(1 / cycles, np.sqrt(2 * density(cycles) * np.diff(edges)), phases, (standard,))


def road_roughness(
    grade: str = "A", *, seed: int, shortest: float = 0.35, longest: float = 90.0
) -> Roughness:
    """An uneven road, by the spectrum ``G(n) = G0 (n/0.1)^-2`` of ISO 8608.

    Args:
        grade: The class, from "A" (very good) to "H".
        seed: Of the waves' random phases. Run several.
        shortest: The least wavelength, in m.
        longest: The greatest, in m.
    """
    if grade not in ROAD_CLASSES:
        raise unknown("road class", grade, ROAD_CLASSES)
    return _realise(lambda n: ROAD_CLASSES[grade] * (0.1 / n) ** 2, shortest, longest, seed, "road-roughness")


def rail_roughness(
    grade: str = "low", *, seed: int, shortest: float = 3.0, longest: float = 80.0
) -> Roughness:
    """Uneven track, by the German spectra ``S(Ω) = A Ωc² / ((Ω² + Ωr²)(Ω² + Ωc²))``, with Ω in rad/m.

    Args:
        grade: "low" or "high" disturbance.
        seed: Of the waves' random phases. Run several.
        shortest: The least wavelength, in m.
        longest: The greatest, in m.
    """
    if grade not in RAIL_CLASSES:
        raise unknown("track class", grade, RAIL_CLASSES)
    low, high = RAIL_CORNERS

    def density(cycles: np.ndarray) -> np.ndarray:
        square = (2 * math.pi * cycles) ** 2
        return 2 * math.pi * RAIL_CLASSES[grade] * high**2 / ((square + low**2) * (square + high**2))

    return _realise(density, shortest, longest, seed, "rail-roughness")
