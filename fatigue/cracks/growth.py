"""A crack's path from a flaw to its final size, the remaining life and the inspection interval."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from fatigue.counting.cycles import Cycles
from fatigue.cracks.intensity import DEEPEST, CrackSite
from fatigue.cracks.paris import LAWS, ParisLaw
from fatigue.endurance.miner import warn_of_unit_slip, yearly_passages
from fatigue.errors import FatigueError
from fatigue.inputs import MM, Floats, choose, require_positive, require_thickness
from fatigue.notebook import frame

if TYPE_CHECKING:
    import pandas

FLAW_DEPTH, FLAW_ASPECT = 0.15 * MM, 0.62  # The mean toe flaw of the JCSS Probabilistic Model Code.
STEP = 0.01  # In ln(a c). Halving it changes a life by less than 1e-4.

Ending = Literal["depth", "width", "arrest"]


@dataclass(frozen=True, eq=False)
class CrackGrowth:
    """What `grow_crack` returns: a crack's size against time.

    Attributes:
        years: From now.
        depths: In m.
        half_lengths: In m.
        ending: Why the path stops. The crack has reached its final "depth", it spans 80 % of the plate's "width",
            or every cycle is under the threshold ("arrest").
    """

    years: Floats
    depths: Floats
    half_lengths: Floats
    ending: Ending

    def __repr__(self) -> str:
        return f"<CrackGrowth to {self.depths[-1] / MM:.4g} mm in {self.years[-1]:.4g} years, ended by {self.ending}>"

    def to_frame(self) -> "pandas.DataFrame":
        """The path as a pandas frame."""
        return frame(
            {"Time (years)": self.years, "Depth (m)": self.depths, "Half-length (m)": self.half_lengths}
        )

    @property
    def life_years(self) -> float:
        """The remaining life; infinite if the crack stops."""
        return math.inf if self.ending == "arrest" else float(self.years[-1])

    def inspection_interval(self, detectable_depth: float, *, inspections: float = 2.0) -> float:
        """Years between inspections, so that so many fall between a detectable crack and the final one.

        A small flaw may stop where a deeper crack would grow. That is refused; start the crack at the detectable depth.

        Args:
            detectable_depth: In m.
            inspections: How many are to fall between that depth and the end.
        """
        require_thickness(detectable_depth=detectable_depth)
        require_positive(inspections=inspections)
        if self.ending == "arrest":
            raise FatigueError(
                f"this crack stops at a depth of {self.depths[-1] / MM:.3g} mm, but a deeper one that an "
                "inspection misses may not; start the crack at the detectable depth, and if it stops there "
                "too, fatigue sets no interval"
            )
        if detectable_depth >= self.depths[-1]:
            raise FatigueError(
                f"the life ends at a depth of {self.depths[-1] / MM:.3g} mm, before the crack can be found "
                f"at {detectable_depth / MM:g} mm; no interval is safe with this method of inspection"
            )
        return (self.life_years - float(np.interp(detectable_depth, self.depths, self.years))) / inspections


def grow_crack(
    cycles: Cycles,
    site: CrackSite,
    *,
    passages_per_day: float | None = None,
    passages_per_year: float | None = None,
    depth: float = FLAW_DEPTH,
    half_length: float | None = None,
    final_depth: float | None = None,
    law: ParisLaw | str = "iiw",
) -> CrackGrowth:
    """Grow a semi-elliptical crack, in depth and in length, under the cycles of one passage.

    ``ΔK = (Mk_m Δσ_m + Mk_b H Δσ_b) Y √(π a)``, with Y and H of Newman and Raju and Mk of Maddox et al. Fracture is
    not checked.

    Args:
        cycles: Of the surface stress without the weld's notch, which is the hot-spot stress, in Pa.
        site: A `CrackSite`.
        passages_per_day: How often these cycles recur.
        passages_per_year: The same by the year; give one of the two.
        depth: Of the crack now, in m. The default is that of a typical toe flaw.
        half_length: Of the crack now, in m. By default its depth over 0.62.
        final_depth: The depth that ends the life, in m. By default 0.8 of the thickness.
        law: "iiw", "bs7910-mean", "bs7910-design" or a `ParisLaw`.

    Examples:
        >>> import spanlife as sl
        >>> cycles = sl.Cycles.from_ranges([80e6, 35e6], [1, 6])
        >>> site = sl.CrackSite(0.020, weld_length=0.030)
        >>> crack = sl.grow_crack(cycles, site, passages_per_day=60, depth=0.004, half_length=0.015)
        >>> print(crack.ending, f"{crack.depths[-1]:.3f}")
        depth 0.016
    """
    require_thickness(depth=depth)
    half_length = depth / FLAW_ASPECT if half_length is None else half_length
    final_depth = DEEPEST * site.thickness if final_depth is None else final_depth
    _check_sizes(site, depth, half_length, final_depth)
    warn_of_unit_slip(cycles.max_range)
    law = choose("crack growth law", law, LAWS) if isinstance(law, str) else law
    growth = law.growth_under(cycles.repeated(yearly_passages(passages_per_day, passages_per_year)))

    def rates(log_size: Floats) -> Floats:
        size = np.exp(log_size)
        return np.array([growth(intensity) for intensity in site.intensity(*size.tolist())]) / size

    ends = np.log([final_depth, DEEPEST * site.width / 2])
    path, ending = _integrate(rates, np.log([depth, half_length]), ends)
    return CrackGrowth(path[:, 2], np.exp(path[:, 0]), np.exp(path[:, 1]), ending)


def _check_sizes(site: CrackSite, depth: float, half_length: float, final_depth: float) -> None:
    require_positive(half_length=half_length, final_depth=final_depth)
    if final_depth > DEEPEST * site.thickness * (1 + 1e-12):
        raise FatigueError(
            f"the final depth of {final_depth / MM:g} mm is over 0.8 of the thickness, "
            f"{DEEPEST * site.thickness / MM:g} mm, where the crack formulas end"
        )
    if depth >= final_depth:
        raise FatigueError(
            f"the crack is {depth / MM:g} mm deep, and so already past the final {final_depth / MM:g} mm"
        )
    if depth > 2 * half_length:
        raise FatigueError(
            f"a crack {depth / MM:g} mm deep and {2 * half_length / MM:g} mm long is deeper than it is long; "
            "the crack formulas do not hold"
        )
    if 2 * half_length >= DEEPEST * site.width:
        raise FatigueError(
            f"the crack is {2 * half_length / MM:g} mm long, over 0.8 of the plate's width of "
            f"{site.width / MM:g} mm, where the crack formulas end"
        )


def _integrate(rates: Callable[[Floats], Floats], start: Floats, ends: Floats) -> tuple[Floats, Ending]:
    """Rows of ``ln a``, ``ln c`` and years, by the midpoint rule.

    The steps are equal in ``ln(a c)``, which rises even while one of the two tips is under the threshold.
    They are fixed, since the threshold makes the rates jump and would stall an adaptive method.
    """

    def slope(state: Floats) -> Floats | None:
        yearly = rates(state[:2])
        return np.append(yearly, 1) / yearly.sum() if yearly.any() else None

    path = [np.append(start, 0.0)]
    while True:
        first = slope(path[-1])
        middle = None if first is None else slope(path[-1] + STEP / 2 * first)
        if middle is None:
            return np.array(path), "arrest"
        with np.errstate(divide="ignore"):
            room = (ends - path[-1][:2]) / middle[:2]
        path.append(path[-1] + min(STEP, room.min()) * middle)
        if room.min() <= STEP:
            return np.array(path), "depth" if room[0] <= room[1] else "width"
