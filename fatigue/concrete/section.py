"""Rectangular and T sections of reinforced concrete, and the stresses that a moment gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from fatigue.concrete.cracked import Shape, linear_properties, nonlinear_strain
from fatigue.counting.cycles import Cycles
from fatigue.errors import FatigueError
from fatigue.inputs import MPA, Floats, finite, require_pascals, require_positive

CONCRETE_PARTIAL_FACTOR = 1.4


@dataclass(frozen=True, kw_only=True)
class ConcreteSection:
    """A cracked rectangle, or with a flange on top a T. A positive moment sags.

    Args:
        web_width: Of the web or the rectangle, in m.
        bars: A pair for each layer: its area in m², and its depth below the top in m.
        height: Overall, in m. Hogging moments and the uncracked section need it.
        flange_width: Of the flange on top, in m.
        flange_depth: That flange's thickness, in m.
        modular_ratio: The steel's modulus over the concrete's.
        yield_strength: Of the bars, in Pa. Bars that would yield are an error.
        concrete_strength: fck, in Pa. The concrete's checks and a nonlinear section need it.
        steel_modulus: Of the bars in a nonlinear section, in Pa.
        nonlinear: Take the bars' stresses from the parabola-rectangle law, peaking at 0.85 fck / 1.4, for concrete
            up to 50 MPa. All else stays that of the linear section.

    Examples:
        >>> import spanlife as sl
        >>> section = sl.ConcreteSection(web_width=0.4, bars=[(20e-4, 1.0)])
        >>> print(f"{section.neutral_axis():.3f}")  # from b x² / 2 = n As (d - x)
        0.270
    """

    web_width: float
    bars: Sequence[tuple[float, float]]
    height: float | None = None
    flange_width: float | None = None
    flange_depth: float | None = None
    modular_ratio: float = 10.0
    yield_strength: float = 500 * MPA
    concrete_strength: float | None = None
    steel_modulus: float = 210e9
    nonlinear: bool = False

    def __post_init__(self) -> None:
        layers = finite("bars", self.bars)
        if layers.ndim != 2 or layers.shape[1] != 2 or not len(layers):
            raise FatigueError("bars must hold at least one layer, each a pair (area, depth below the top)")
        object.__setattr__(self, "bars", tuple((area, depth) for area, depth in layers.tolist()))
        self._check_outline()
        self._check_bars()
        require_positive(modular_ratio=self.modular_ratio)
        require_pascals(yield_strength=self.yield_strength)
        if not 1e10 < self.steel_modulus < 1e12:
            raise FatigueError(f"steel_modulus is {self.steel_modulus:g} Pa; that of steel is about 210e9")
        if self.concrete_strength is not None:
            require_pascals(concrete_strength=self.concrete_strength)
        if self.nonlinear and self._needs("concrete_strength", "a nonlinear section") > 50 * MPA:
            raise FatigueError("the parabola-rectangle law of a nonlinear section holds up to fck = 50 MPa")

    def _check_outline(self) -> None:
        names = "web_width", "height", "flange_width", "flange_depth"
        sizes = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        require_positive(**sizes)
        for name, size in {**sizes, "the bars' depth": self.effective_depth}.items():
            if size > (50 if name.endswith("width") else 20):
                raise FatigueError(f"{name} is {size:g} m, which no girder has; sizes are in m")
        if (self.flange_width is None) != (self.flange_depth is None):
            raise FatigueError(
                "a T section needs both flange_width and flange_depth; a rectangle has neither"
            )
        if self.flange_width is not None and self.flange_width < self.web_width:
            raise FatigueError(
                f"the flange, {self.flange_width:g} m wide, is narrower than the web, {self.web_width:g} m"
            )
        if self.flange_depth is not None and self.flange_depth >= self._depth:
            raise FatigueError(
                f"the flange, {self.flange_depth:g} m deep, leaves no web in a section of {self._depth:g} m"
            )

    def _check_bars(self) -> None:
        for area, depth in self.bars:
            if area <= 0:
                raise FatigueError(f"the layer of bars at a depth of {depth:g} m has an area of {area:g}")
            if depth <= 0 or (self.height is not None and depth >= self.height):
                raise FatigueError(f"the layer of bars at a depth of {depth:g} m lies outside the section")
        steel, concrete = (
            sum(area for area, _ in self.bars),
            sum(b * h for b, h, _ in self._strips(self._depth)),
        )
        if steel > 0.25 * concrete:
            raise FatigueError(
                f"{steel:g} m² of bars do not fit in {concrete:.3g} m² of concrete; check their unit"
            )

    def _needs(self, name: str, purpose: str) -> float:
        """An optional value of the section, or an error that says what it is needed for."""
        value: float | None = getattr(self, name)
        if value is None:
            raise FatigueError(f"{purpose} needs the section's {name.replace('_', ' ')}")
        return value

    @property
    def effective_depth(self) -> float:
        """The depth of the lowest layer."""
        return max(depth for _, depth in self.bars)

    @property
    def top_layer(self) -> int:
        """The number of the highest layer, which a hogging moment stretches most."""
        return int(np.argmin([depth for _, depth in self.bars]))

    @property
    def _depth(self) -> float:
        return self.height or self.effective_depth

    def _strips(self, height: float) -> list[tuple[float, float, float]]:
        """Width, height and depth of the centre, of the flange and of the web."""
        flange = self.flange_depth or 0.0
        web = self.web_width, height - flange, (height + flange) / 2
        return [(self.flange_width or self.web_width, flange, flange / 2), web]

    def _is_low(self, layer: int | None) -> bool:
        """Whether a layer lies in the lower half, among the bars that carry a sagging moment."""
        return self._layer_depth(layer) >= self._depth / 2

    def steel_area(self, layer: int | None = None) -> float:
        """The area of all layers in the same half as this one; by default the lower half."""
        return sum(area for k, (area, _) in enumerate(self.bars) if self._is_low(k) == self._is_low(layer))

    def _layer_depth(self, layer: int | None) -> float:
        if layer is None:
            return self.effective_depth
        if not -len(self.bars) <= layer < len(self.bars):
            raise FatigueError(f"there is no layer {layer}; the section has {len(self.bars)}, counted from 0")
        return self.bars[layer][1]

    def _shape(self, *, hogging: bool = False) -> Shape:
        """The section as seen from its compressed face."""
        (top, flange, _), (web, below, _) = self._strips(self._depth)
        if not hogging:
            shape = Shape(top, flange, web, self.bars)
        else:
            height = self._needs("height", "a hogging moment")
            shape = Shape(web, below, top, [(area, height - depth) for area, depth in self.bars])
        if max(depth for _, depth in shape.bars) < self._depth / 2:
            moment, half = ("hogging", "upper") if hogging else ("sagging", "lower")
            raise FatigueError(f"a {moment} moment needs bars in the {half} half of the section; it has none")
        return shape

    def neutral_axis(self, *, hogging: bool = False) -> float:
        """The depth of the linear cracked section's neutral axis, from the compressed face."""
        return float(linear_properties(self._shape(hogging=hogging), self.modular_ratio)[0])

    def inertia(self, *, hogging: bool = False) -> float:
        """The linear cracked section's second moment of area, in m⁴ of concrete."""
        return float(linear_properties(self._shape(hogging=hogging), self.modular_ratio)[1])

    def bar_stress(self, moment: ArrayLike, *, layer: int | None = None) -> Floats:
        """The stress in a layer, by default the lowest, tension positive. Bars that yield are an error."""
        moments = finite("moment", moment)
        self._require_elastic(moments)
        return self._elastic_bar_stress(moments, layer)

    def _require_elastic(self, moments: Floats) -> None:
        """Refuse moments under which any layer yields."""
        extremes = np.array([moments.min(initial=0), moments.max(initial=0)])
        for layer, (_, depth) in enumerate(self.bars):
            for moment, stress in zip(extremes, self._elastic_bar_stress(extremes, layer), strict=True):
                if abs(stress) > self.yield_strength:
                    raise FatigueError(
                        f"the bars at a depth of {depth:g} m yield in service: {moment / 1e3:.5g} kN m gives "
                        f"{abs(stress) / MPA:.0f} MPa, over {self.yield_strength / MPA:g}; S-N curves do not "
                        "hold there, and the section needs more steel"
                    )

    def _elastic_bar_stress(self, moments: Floats, layer: int | None) -> Floats:
        """The stress that a layer would have if it never yielded."""
        return self._by_sign(moments, self._layer_depth(layer), self.nonlinear)

    def _by_sign(self, moments: Floats, depth: float, nonlinear: bool) -> Floats:
        stress = np.zeros_like(moments)
        for hogging, these in ((False, moments > 0), (True, moments < 0)):
            if these.any():
                shape, size = self._shape(hogging=hogging), np.abs(moments[these])
                from_face = self._depth - depth if hogging else depth
                if nonlinear:
                    peak = 0.85 * self._needs("concrete_strength", "this") / CONCRETE_PARTIAL_FACTOR
                    strain = nonlinear_strain(shape, size, from_face, peak, self.steel_modulus)
                    stress[these] = self.steel_modulus * strain
                else:
                    x, inertia = linear_properties(shape, self.modular_ratio)
                    stress[these] = self.modular_ratio * size * (from_face - x) / inertia
        return stress[()]

    def concrete_compression(self, moment: ArrayLike, *, depth: float = 0.0) -> Floats:
        """The compression at a depth below the top of the linear cracked section: positive, or zero."""
        return np.maximum(-self._by_sign(finite("moment", moment), depth, False), 0) / self.modular_ratio

    def uncracked_tension(self, moment: ArrayLike) -> Floats:
        """The stress at the stretched face while the section is still uncracked."""
        height = self._needs("height", "the uncracked section")
        parts = [(b * h, d, b * h**3 / 12) for b, h, d in self._strips(height)]
        parts += [((self.modular_ratio - 1) * area, depth, 0.0) for area, depth in self.bars]
        areas, depths, own = np.transpose(parts)
        centre = areas @ depths / areas.sum()
        moments = finite("moment", moment)
        lever = np.where(moments > 0, height - centre, centre)
        return np.abs(moments) * lever / (own.sum() + areas @ (depths - centre) ** 2)

    def bar_cycles(self, moments: Cycles, *, layer: int | None = None) -> Cycles:
        """The cycles of a layer's stress, from moment cycles whose means include the permanent load."""
        self._require_elastic(extremes_of(moments))
        return self._elastic_bar_cycles(moments, layer)

    def _elastic_bar_cycles(self, moments: Cycles, layer: int | None) -> Cycles:
        """The cycles that a layer would have if it never yielded."""
        ends = extremes_of(moments)
        low, high = self._elastic_bar_stress(ends, layer)
        if np.any((ends[0] < 0) & (ends[1] > 0) & (low * high > 0)):
            raise FatigueError(
                f"the bars at a depth of {self._layer_depth(layer):g} m are stretched by moments of both "
                "signs, so their cycles are not the moment's; count rainflow(section.bar_stress(history))"
            )
        return Cycles(np.abs(high - low), (high + low) / 2, moments.counts)

    def corroded(self, loss: float) -> "ConcreteSection":
        """The section after every layer has lost this fraction of its area."""
        if not 0 <= loss < 1:
            raise FatigueError(f"the loss of steel is a fraction from 0 to under 1, not {loss:g}")
        return replace(self, bars=[(area * (1 - loss), depth) for area, depth in self.bars])


def extremes_of(cycles: Cycles) -> Floats:
    """The valleys and the peaks of the cycles, as two rows. Round-off does not carry one past zero."""
    ends = np.array([cycles.means - cycles.ranges / 2, cycles.means + cycles.ranges / 2])
    return np.where(np.abs(ends) < 1e-12 * cycles.ranges, 0.0, ends)
