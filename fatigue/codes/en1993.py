"""EN 1993-1-9:2005: curves, detail categories, normal stress together with shear, and compression."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fatigue.counting.cycles import Cycles
from fatigue.endurance.curves import CATEGORY_CYCLES, SNCurve, category_range
from fatigue.endurance.miner import damage
from fatigue.errors import FatigueError
from fatigue.inputs import MM, choose, require_not_negative, require_positive, require_thickness

Size = Callable[[str], float]  # Gives a dimension of the detail in mm, by its name.


def ec3_curve(
    category: float, partial_factor: float = 1.0, *, shear: bool = False, damage_limit: float = 1.0
) -> SNCurve:
    """The EN 1993-1-9 curve of a detail category, given in MPa. The curve takes Pa.

    Normal stress: slope 3 to the knee at 5e6 cycles, then 5. Shear: slope 5. Both are cut off at 1e8.
    """
    return SNCurve(
        category_range(category),
        CATEGORY_CYCLES,
        (5,) if shear else (3, 5),
        knee_cycles=1e8 if shear else 5e6,
        cutoff_cycles=1e8,
        partial_factor=partial_factor,
        damage_limit=damage_limit,
        family="ec3-shear" if shear else "ec3",
        name=f"EN 1993-1-9 category {category:g}{', shear' if shear else ''}",
    )


def stud_curve(category: float, partial_factor: float) -> SNCurve:
    name = f"EN 1993-1-9 category {category:g}, headed studs"
    return SNCurve(
        category_range(category),
        CATEGORY_CYCLES,
        (8,),
        partial_factor=partial_factor,
        name=name,
        family="ec3-stud",
    )


def _step(size: float, limits: tuple[float, ...], categories: tuple[int, ...]) -> int:
    return categories[bisect_left(limits, size)]


def _transverse_attachment(size: Size) -> int:
    """Table 8.4, details 6 to 8."""
    if size("length") > 80:
        raise FatigueError(
            f"EN 1993-1-9 lists transverse attachments up to 80 mm from toe to toe, not {size('length'):g}"
        )
    return _step(size("length"), (50,), (80, 71))


def _cruciform_toe(size: Size) -> int:
    """Table 8.5, detail 1: a long joint falls under category 56 only if its plate is thick too."""
    by_length = _step(size("length"), (50, 80, 100, 120, 200, 300), (80, 71, 63, 56, 50, 45, 40))
    if by_length >= 56:
        return by_length
    return max(by_length, _step(size("thickness"), (20, 30, 50), (56, 50, 45, 40)))


def _cover_plate(size: Size) -> int:
    """Table 8.5, detail 6."""
    thinner = size("cover_thickness") < size("thickness")
    return _step(size("thickness"), (20, 30, 50), (56, 50, 45, 40) if thinner else (50, 45, 40, 36))


_CATEGORIES: dict[str, Callable[[Size], int]] = {
    "longitudinal-attachment": lambda size: _step(size("length"), (50, 80, 100), (80, 71, 63, 56)),
    "transverse-attachment": _transverse_attachment,
    "edge-gusset": lambda size: 40,
    "cope-hole": lambda size: 71,
    "cruciform-toe": _cruciform_toe,
    "cruciform-root": lambda size: 36,
    "cover-plate": _cover_plate,
}


def nominal_category(
    kind: str,
    *,
    length: float | None = None,
    thickness: float | None = None,
    cover_thickness: float | None = None,
) -> int:
    """The category of an as-welded detail in tables 8.2 to 8.5, in MPa.

    ``length`` runs along the stress, ``thickness`` is that of the stressed plate; all are in m.
    """
    given = {"length": length, "thickness": thickness, "cover_thickness": cover_thickness}

    def size(name: str) -> float:
        value = given[name]
        if value is None:
            raise FatigueError(f"the category of a {kind} depends on its {name}; give it in m")
        (require_positive if name == "length" else require_thickness)(**{name: value})
        if value >= 5:
            raise FatigueError(f"{name} is {value:g} m; if that is in mm, pass {value * MM:g}")
        return round(value / MM, 6)

    return choose("kind of detail", kind, _CATEGORIES)(size)


@dataclass(frozen=True)
class NominalCheck:
    """The Miner sums of normal stress and of shear over the passages checked."""

    normal_damage: float
    shear_damage: float

    @property
    def interaction(self) -> float:
        """``(Δσ_E,2 / Δσ_C)³ + (Δτ_E,2 / Δτ_C)⁵`` of clause 8(3), which is the sum of the two damages."""
        return self.normal_damage + self.shear_damage

    @property
    def passes(self) -> bool:
        return self.interaction <= 1


def check_nominal_stress(
    normal: Cycles,
    shear: Cycles | None = None,
    *,
    category: float,
    shear_category: float = 80,
    partial_factor: float = 1.0,
    passages: float = 1.0,
) -> NominalCheck:
    """Check so many ``passages`` of nominal normal and shear stress, in Pa, against EN 1993-1-9.

    The shear category is 80 for fillet welds, and 100 for parent metal and full-penetration butt welds.
    """
    require_not_negative(passages=passages)
    normal_damage = damage(normal, ec3_curve(category, partial_factor))
    shear_curve = ec3_curve(shear_category, partial_factor, shear=True)
    shear_damage = 0.0 if shear is None else damage(shear, shear_curve)
    return NominalCheck(passages * normal_damage, passages * shear_damage)


def reduce_compression(cycles: Cycles) -> Cycles:
    """Count 60 % of each range's compressive part (EN 1993-1-9, 7.2.1).

    This holds for details that are not welded, or are stress-relieved. The means must include the
    permanent stress, with tension positive.
    """
    compressive = np.clip(cycles.ranges / 2 - cycles.means, 0, cycles.ranges)
    return replace(cycles, ranges=cycles.ranges - 0.4 * compressive)
