"""The curve of a weld toe after grinding or after HFMI, by the IIW's recommendations (2016)."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace

from fatigue.codes.catalogue import category_of, with_category
from fatigue.codes.lettered import Stress
from fatigue.endurance.curves import SNCurve
from fatigue.errors import FatigueError
from fatigue.inputs import MM, MPA, choose, require_pascals, require_thickness

METHODS = {"grinding": "ground", "hfmi": "after HFMI"}
_CLASSES = (50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160, 180, 200, 225, 250)
_GRINDING, _BEST_GROUND, _BEST_NOMINAL = 1.3, 112, 180
_HIGHEST_RATIO = 0.52


@dataclass(frozen=True)
class Improvement:
    """`method` is "grinding" or "hfmi", high-frequency mechanical impact.

    HFMI needs the steel's `yield_strength`, in Pa, and the `stress_ratio`: the least stress over the greatest, with
    whatever permanent stress comes after the treatment.
    """

    method: str
    yield_strength: float | None = None
    stress_ratio: float | None = None

    def __post_init__(self) -> None:
        choose("improvement", self.method, METHODS)
        strength, ratio = self.yield_strength, self.stress_ratio
        if self.method == "grinding":
            if strength is not None or ratio is not None:
                raise FatigueError("a yield strength and a stress ratio go with HFMI, not with grinding")
            return
        if strength is None or ratio is None:
            raise FatigueError("HFMI needs the steel's yield strength and the stress ratio")
        require_pascals(yield_strength=strength)
        if not 235 <= strength / MPA <= 960:
            raise FatigueError(f"HFMI holds for yield strengths of 235 to 960 MPa, not {strength / MPA:g}")
        if not -1e6 < ratio <= _HIGHEST_RATIO:
            raise FatigueError(f"HFMI holds for stress ratios up to {_HIGHEST_RATIO}, not {ratio:g}")

    @classmethod
    def of(
        cls, method: str | None, yield_strength: float | None, stress_ratio: float | None
    ) -> "Improvement | None":
        """None for a weld that is left as it is."""
        if method is None and (yield_strength is not None or stress_ratio is not None):
            raise FatigueError('a yield strength and a stress ratio go with improvement = "hfmi"')
        return None if method is None else cls(method, yield_strength, stress_ratio)

    def __str__(self) -> str:
        if self.yield_strength is None:
            return f"the toe is ground: {_GRINDING} times the category, and at most {_BEST_GROUND}"
        steel = f"a yield strength of {self.yield_strength / MPA:g} MPa and a stress ratio of {self.stress_ratio:g}"
        return f"HFMI at {steel}: {self.classes} classes more, with slope 5 to 1e7 cycles and then 9"

    @property
    def classes(self) -> int:
        """So many HFMI gains."""
        strength = (self.yield_strength or 0.0) / MPA
        gained = 4 + (strength >= 355) + bisect_left((550, 750, 950), strength)
        return gained - bisect_left((0.15, 0.28, 0.4), self.stress_ratio or 0.0)

    def check_range(self, max_range: float) -> None:
        """Refuse a range, in Pa, that would undo the residual stress of HFMI."""
        if self.yield_strength is None or self.stress_ratio is None:
            return
        greatest = max_range * max(1.0, -self.stress_ratio) / (1 - self.stress_ratio)
        if greatest > 0.8 * self.yield_strength:
            raise FatigueError(
                f"HFMI holds up to 0.8 of the yield strength, or {0.8 * self.yield_strength / MPA:.4g} MPa, and a "
                f"range of {max_range / MPA:.4g} MPa at this stress ratio reaches {greatest / MPA:.4g} MPa"
            )


def improved(
    curve: SNCurve,
    improvement: Improvement,
    *,
    stress: Stress = "nominal",
    thickness: float | None = None,
    max_range: float = 0.0,
) -> SNCurve:
    """An as-welded curve of EN 1993-1-9 or IIW after the improvement. Its scale and its partial factor stay.

    `stress` is the kind that the curve is for. HFMI needs the plate's `thickness`, in m, and checks the `max_range`,
    in Pa. A `FatigueError` says which condition of the rule fails.
    """
    if curve.family not in ("ec3", "iiw") or curve.slopes[0] != 3:
        raise FatigueError(
            f"the gain of an improvement is known for as-welded ec3 and iiw curves, not for {curve.name}"
        )
    if stress not in ("nominal", "hot-spot"):
        kind = {"root": "a root", "along": "the stress along a weld", "notch": "the notch stress"}[stress]
        raise FatigueError(
            f"an improvement holds for the nominal or hot-spot stress at a toe, not for {kind}"
        )
    category, most = category_of(curve), 100 if stress == "hot-spot" else 90
    if category > most:
        raise FatigueError(f"an improvement holds up to category {most} of {stress} stress, not {category:g}")
    if improvement.method == "grinding":
        better = with_category(curve, min(_GRINDING * category, _BEST_GROUND))
    else:
        better = _after_hfmi(curve, improvement, stress, thickness)
        improvement.check_range(max_range)
    return replace(better, name=f"{better.name}, {METHODS[improvement.method]}")


def _after_hfmi(curve: SNCurve, improvement: Improvement, stress: Stress, thickness: float | None) -> SNCurve:
    if thickness is None:
        raise FatigueError("HFMI holds for plates of 5 to 50 mm; give the plate's thickness")
    require_thickness(thickness=thickness)
    if not 5 <= round(thickness / MM, 6) <= 50:
        raise FatigueError(f"HFMI holds for plates of 5 to 50 mm, not {thickness / MM:.4g}")
    if (category := category_of(curve)) < _CLASSES[0]:
        raise FatigueError(
            f"HFMI holds from category {_CLASSES[0]}, not {category:g}: the root may crack first"
        )
    gained = _CLASSES[bisect_right(_CLASSES, category) - 1 + improvement.classes]
    shifted = with_category(curve, gained if stress == "hot-spot" else min(gained, _BEST_NOMINAL))
    return replace(shifted, slopes=(5, 9), knee_cycles=1e7, cutoff_cycles=None)
