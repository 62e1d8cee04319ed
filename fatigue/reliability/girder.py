"""The NBR 6118 check of a girder's bars as a function of random inputs (Braz 2019)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue.concrete.cracked import Shape, linear_properties
from fatigue.concrete.section import ConcreteSection
from fatigue.errors import FatigueError
from fatigue.inputs import MPA, require_pascals, require_positive

NOMINAL_KNEE_CYCLES, SECOND_SLOPE = 1e6, 9  # Curve type T1.


@dataclass(frozen=True)
class GirderFatigueFactor:
    """``n ψ1 Mq (d - x) / (I Δf)`` of the lowest bars, under a sagging traffic moment Mq in N m.

    Called with no arguments it gives the code's value. Each keyword replaces a nominal value by samples:
    ``traffic_moment``, ``fatigue_strength`` (Δf, at 2e6 cycles), ``knee_cycles`` (which moves Δf along with
    the curve, from a nominal 1e6), ``effective_depth``, ``web_width``, ``flange_width``, ``flange_depth``,
    ``steel_area`` (of the lower half), ``concrete_strength`` and ``steel_modulus``. With either of the last
    two, ``n = Es / (0.85 · 5600 √fc)``, in MPa, replaces the section's modular ratio.

    Args:
        section: The `ConcreteSection`.
        traffic_moment: Mq, in N m.
        fatigue_strength: Δf at 2e6 cycles, in Pa.
        combination_factor: ψ1.
    """

    section: ConcreteSection
    traffic_moment: float
    fatigue_strength: float
    combination_factor: float = 0.5

    def __post_init__(self) -> None:
        require_positive(traffic_moment=self.traffic_moment, combination_factor=self.combination_factor)
        require_pascals(fatigue_strength=self.fatigue_strength)
        if self.section.nonlinear:
            raise FatigueError("the code's fatigue factor is that of the linear section, not a nonlinear one")
        self.section.bar_stress(self.combination_factor * self.traffic_moment)

    @property
    def nominal(self) -> dict[str, Any]:
        """The code's value of each variable."""
        section, shape = self.section, self.section._shape()
        return {
            "traffic_moment": self.traffic_moment,
            "fatigue_strength": self.fatigue_strength,
            "knee_cycles": NOMINAL_KNEE_CYCLES,
            "effective_depth": section.effective_depth,
            "web_width": section.web_width,
            "flange_width": shape.near_width,
            "flange_depth": shape.near_depth,
            "steel_area": section.steel_area(),
            "concrete_strength": section.concrete_strength,
            "steel_modulus": section.steel_modulus,
        }

    def __call__(self, **samples: Any) -> Any:
        self._check(samples)
        section, values = self.section, self.nominal | samples
        low = [section._is_low(layer) for layer in range(len(section.bars))]
        ratio = section.modular_ratio
        if samples.keys() & {"concrete_strength", "steel_modulus"}:
            ratio = values["steel_modulus"] / (0.85 * 5600 * MPA * np.sqrt(values["concrete_strength"] / MPA))
        depth, growth = values["effective_depth"], values["steel_area"] / section.steel_area()
        shift = depth - section.effective_depth
        bars = [
            (a * growth, d + shift) if is_low else (a, d)
            for (a, d), is_low in zip(section.bars, low, strict=True)
        ]
        shape = Shape(values["flange_width"], values["flange_depth"], values["web_width"], bars)
        x, inertia = linear_properties(shape, ratio)
        knee = values["knee_cycles"] / NOMINAL_KNEE_CYCLES
        strength = values["fatigue_strength"] * knee ** (1 / SECOND_SLOPE)
        return ratio * self.combination_factor * values["traffic_moment"] * (depth - x) / (inertia * strength)

    def _check(self, samples: dict[str, Any]) -> None:
        for name, value in samples.items():
            if name not in self.nominal:
                raise FatigueError(
                    f"the girder has no variable {name!r}; choose from {', '.join(self.nominal)}"
                )
            if name != "traffic_moment" and np.min(value) <= 0:
                raise FatigueError(
                    f"a sample of {name} is {np.min(value):.3g}, which is impossible; give it less scatter, "
                    "or a distribution that stays positive, such as the lognormal"
                )
            if name in ("fatigue_strength", "concrete_strength", "steel_modulus"):
                require_pascals(**{name: float(np.max(value))})
            if name.startswith("flange"):
                self.section._needs(name, f"a random {name.replace('_', ' ')}")
        if "steel_modulus" in samples and "concrete_strength" not in samples:
            self.section._needs("concrete_strength", "a random steel modulus")
