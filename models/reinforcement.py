"""The bars and stirrups of a concrete bridge's girders, as places to assess."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass

import numpy as np

from fatigue import ConcreteSection, nbr
from fem import ModelError, Probe
from models.bridge import Bridge
from models.concrete_bridge import ConcreteBridge, TwoGirderBridge


def _check_effective_depth(depth: float, sizes: ConcreteBridge) -> None:
    if not 0.7 * sizes.girder_depth < depth < sizes.girder_depth:
        raise ModelError(
            f"an effective depth of {depth:g} m does not fit a girder {sizes.girder_depth:g} m deep"
        )


@dataclass(frozen=True, eq=False)
class Reinforcement(ABC):
    girder: int
    along: float

    def on(self, bridge: Bridge) -> tuple[np.ndarray, Probe, np.ndarray]:
        """The cut's centre, the probe of its moment and shear, and their values under the permanent load."""
        if not isinstance(bridge, TwoGirderBridge):
            raise ModelError("bars and stirrups need a concrete bridge")
        if isinstance(sizes := bridge.template, ConcreteBridge):
            self._check_fit(sizes)
        cut = bridge.girder_cut(self.girder, self.along)
        centre = np.array([*bridge.centroids[self.girder], self.along])
        return centre, cut.probe, np.array([cut.permanent_moment, cut.permanent_shear])

    @abstractmethod
    def _check_fit(self, sizes: ConcreteBridge) -> None:
        """Refuse sizes that are not the girder's, as after a study has changed the bridge alone."""

    @property
    @abstractmethod
    def force(self) -> int:
        """Which of moment and shear stresses it."""

    @abstractmethod
    def stress(self, force: np.ndarray) -> np.ndarray:
        """The stress in Pa under that force, with its permanent part."""


@dataclass(frozen=True, eq=False)
class Bars(Reinforcement):
    """The main bars of a `ConcreteBridge`, in the cracked section under the permanent moment and the traffic's.

    Args:
        girder: 0, at negative x, or 1.
        along: From the first support, in m: a tenth of a span, or one of the bridge's `cuts`.
        section: The `ConcreteSection`.
        layer: The layer of bars, counted from 0. By default the lowest.
    """

    section: ConcreteSection
    layer: int | None = None
    force = 0

    def _check_fit(self, sizes: ConcreteBridge) -> None:
        section = self.section
        pairs = {"height": (section.height, sizes.girder_depth), "web": (section.web_width, sizes.web_width)}
        for name, (own, girders) in pairs.items():
            if own is not None and abs(own / girders - 1) > 0.02:
                raise ModelError(f"the section's {name} is {own:g} m, but the girder's is {girders:g} m")
        if section.height is None:
            _check_effective_depth(max(depth for _, depth in section.bars), sizes)

    def stress(self, force: np.ndarray) -> np.ndarray:
        return self.section.bar_stress(force, layer=self.layer)


@dataclass(frozen=True, eq=False)
class Stirrups(Reinforcement):
    """The stirrups of a `ConcreteBridge`, by NBR 6118.

    Args:
        girder: 0, at negative x, or 1.
        along: From the first support, in m: a tenth of a span, or one of the bridge's `cuts`.
        effective_depth: d, from the compressed face to the main bars, in m.
        area_per_length: Asw/s, in m²/m.
        concrete_shear: The static Vc, in N.
        strut_angle_deg: Of the concrete struts to the girder's axis.
    """

    _: KW_ONLY
    effective_depth: float
    area_per_length: float
    concrete_shear: float
    strut_angle_deg: float = 45.0
    force = 1

    def _check_fit(self, sizes: ConcreteBridge) -> None:
        _check_effective_depth(self.effective_depth, sizes)

    def stress(self, force: np.ndarray) -> np.ndarray:
        sizes = {name: value for name, value in vars(self).items() if name not in ("girder", "along")}
        return nbr.stirrup_stress(force, **sizes)
