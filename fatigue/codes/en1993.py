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

COMPRESSION_SHARE = 0.6
_LAP = 45  # Table 8.5, detail 5.


class Size(dict[str, float]):
    """The dimensions that were given of a `kind` of detail, in mm or degrees."""

    def __init__(self, kind: str, given: dict[str, float]) -> None:
        super().__init__(given)
        self.kind = kind

    def __missing__(self, name: str) -> float:
        raise FatigueError(f"the category of a {self.kind} depends on its {name}; give it in m")


def ec3_curve(
    category: float, partial_factor: float = 1.0, *, shear: bool = False, damage_limit: float = 1.0
) -> SNCurve:
    """The EN 1993-1-9 curve of a detail category, given in MPa. The curve takes Pa.

    Normal stress: slope 3 to the knee at 5e6 cycles, then 5. Shear: slope 5. Both are cut off at 1e8.

    Args:
        category: The range that lasts 2e6 cycles, in MPa.
        partial_factor: It divides the whole curve, knee and cut-off included.
        shear: The curve for shear stress.
        damage_limit: The Miner sum that ends the life.

    Examples:
        >>> import spanlife as sl
        >>> print(f"{sl.ec3_curve(71).knee_range / sl.MPA:.1f}")  # 0.737 of the category
        52.3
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


def _longitudinal_attachment(size: Size) -> int:
    """Table 8.4, details 1 to 3. One that is no thinner than it is high takes the lower of 8.5's details 5 and 6."""
    if ("height" in size or "attachment_thickness" in size) and size["attachment_thickness"] >= size[
        "height"
    ]:
        return min(_LAP, _cover_end(size["thickness"], size["height"]))
    if size.get("radius", 0) > 150:
        return 80
    by_length = _step(size["length"], (50, 80, 100), (80, 71, 63, 56))
    return 71 if size["length"] > 100 and size.get("end_angle_degrees", 90) < 45 else by_length


def _transverse_attachment(size: Size) -> int:
    """Table 8.4, details 6 to 8."""
    if size["length"] > 80:
        raise FatigueError(
            f"EN 1993-1-9 lists transverse attachments up to 80 mm from toe to toe, not {size['length']:g}"
        )
    return _step(size["length"], (50,), (80, 71))


def _edge_gusset(size: Size) -> int:
    """Table 8.4, details 4 and 5."""
    if "radius" not in size:
        return 40
    if size["radius"] > 150 or 3 * size["radius"] >= size["width"]:
        return 90
    return 71 if 6 * size["radius"] >= size["width"] else 50


def _cope_hole(size: Size) -> int:
    """Table 8.2, detail 9. A higher hole is the end of a long attachment: table 8.4, detail 1."""
    return 71 if size.get("height", 0) <= 60 else 56


def _cruciform_toe(size: Size) -> int:
    """Table 8.5, detail 1: a long joint falls under category 56 only if its plate is thick too."""
    if "offset" in size and size["offset"] > 0.15 * size["attachment_thickness"]:
        raise FatigueError(
            f"EN 1993-1-9 lists cruciform joints whose plates are offset by up to 15 % of the plate between them, "
            f"not {size['offset'] / size['attachment_thickness']:.0%}; take the hot-spot stress with its misalignment"
        )
    by_length = _step(size["length"], (50, 80, 100, 120, 200, 300), (80, 71, 63, 56, 50, 45, 40))
    if by_length >= 56:
        return by_length
    return max(by_length, _step(size["thickness"], (20, 30, 50), (56, 50, 45, 40)))


def _cover_end(thickness: float, cover: float) -> int:
    return _step(thickness, (20, 30, 50), (56, 50, 45, 40) if cover < thickness else (50, 45, 40, 36))


def _cover_plate(size: Size) -> int:
    """Table 8.5, detail 6. A plate under 300 mm long is no better than a lap."""
    category = _cover_end(size["thickness"], size["cover_thickness"])
    return category if size.get("length", 300) >= 300 else min(category, _LAP)


_CATEGORIES: dict[str, Callable[[Size], int]] = {
    "longitudinal-attachment": _longitudinal_attachment,
    "transverse-attachment": _transverse_attachment,
    "edge-gusset": _edge_gusset,
    "cope-hole": _cope_hole,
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
    height: float | None = None,
    attachment_thickness: float | None = None,
    width: float | None = None,
    radius: float | None = None,
    offset: float | None = None,
    end_angle_degrees: float | None = None,
) -> int:
    """The category of a detail in EN 1993-1-9, tables 8.2 to 8.5, in MPa.

    A row's condition is checked if its sizes are given, and is otherwise taken as met.

    Args:
        kind: "longitudinal-attachment", "transverse-attachment" or "cruciform-toe", which need `length`;
            "cover-plate", which needs `thickness` and `cover_thickness`; "edge-gusset"; "cope-hole"; or
            "cruciform-root", for the stress in the weld's throat.
        length: Along the stress, in m, as are the other sizes.
        thickness: Of the stressed plate.
        cover_thickness: That of a cover plate.
        height: Of a longitudinal attachment or a cope hole.
        attachment_thickness: Of a longitudinal attachment, or of the middle plate of a cruciform joint.
        width: Of the stressed plate.
        radius: Of the ground transition at a gusset's end.
        offset: Between the two loaded plates of a cruciform joint.
        end_angle_degrees: The slope of a longitudinal attachment's end.

    Examples:
        >>> import spanlife as sl
        >>> print(f"{sl.nominal_category('longitudinal-attachment', length=0.150):g}")
        56
    """
    rule, sizes = choose("kind of detail", kind, _CATEGORIES), {}
    given = {
        "length": length,
        "thickness": thickness,
        "cover_thickness": cover_thickness,
        "height": height,
        "attachment_thickness": attachment_thickness,
        "width": width,
        "radius": radius or None,
        "offset": offset or None,
    }
    for name, value in given.items():
        if value is not None:
            (require_thickness if name.endswith("thickness") else require_positive)(**{name: value})
            if value >= 5:
                raise FatigueError(f"{name} is {value:g} m; if that is in mm, pass {value * MM:g}")
            sizes[name] = round(value / MM, 6)
    if end_angle_degrees is not None:
        require_positive(end_angle_degrees=end_angle_degrees)
        sizes["end_angle_degrees"] = end_angle_degrees
    return rule(Size(kind, sizes))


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
    """Check nominal normal and shear stress by EN 1993-1-9, 8(3): ``(ΔσE,2 / ΔσC)³ + (ΔτE,2 / ΔτC)⁵ ≤ 1``.

    Args:
        normal: The `Cycles` of normal stress in one passage, in Pa.
        shear: Those of shear stress, in Pa.
        category: For normal stress, in MPa.
        shear_category: In MPa: 80 for fillet welds, and 100 for parent metal and full-penetration butt welds.
        partial_factor: γMf.
        passages: How many there are in all.
    """
    require_not_negative(passages=passages)
    normal_damage = damage(normal, ec3_curve(category, partial_factor))
    shear_curve = ec3_curve(shear_category, partial_factor, shear=True)
    shear_damage = 0.0 if shear is None else damage(shear, shear_curve)
    return NominalCheck(passages * normal_damage, passages * shear_damage)


def reduce_compression(cycles: Cycles) -> Cycles:
    """Count 60 % of each range's compressive part (EN 1993-1-9, 7.2.1).

    This holds for details that are not welded, or are stress-relieved.

    Args:
        cycles: In Pa. Their means must include the permanent stress, with tension positive.
    """
    compressive = np.clip(cycles.ranges / 2 - cycles.means, 0, cycles.ranges)
    return replace(cycles, ranges=cycles.ranges - (1 - COMPRESSION_SHARE) * compressive)
