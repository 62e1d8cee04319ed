"""Beam sections from their dimensions. Depth lies along local y, width along local z.

Further keywords (`y_axis`, `offset`, `releases`) go to `BeamSection`. Root fillets and warping restraint
are left out. Shear areas of rectangles and tubes are Cowper's (1966); other shapes shear in their walls.
"""

import math
from dataclasses import replace
from typing import Any

from fem.errors import ModelError
from fem.materials import Material
from fem.sections import BeamSection


def _require(fits: bool, shape: str, **sizes: float) -> None:
    if not (fits and all(0 < size < math.inf for size in sizes.values())):
        listed = ", ".join(f"{name} {size:g}" for name, size in sizes.items())
        raise ModelError(f"no {shape} has {listed}: sizes are positive, and walls fit inside the outline")


def _rectangle_torsion(a: float, b: float) -> float:
    """Saint-Venant's series."""
    long, short = max(a, b), min(a, b)
    series = sum(math.tanh(n * math.pi * long / (2 * short)) / n**5 for n in range(1, 40, 2))
    return long * short**3 / 3 * (1 - 192 / math.pi**5 * short / long * series)


def _stack(layers: list[tuple[float, float]]) -> tuple[float, float, float, float]:
    """Area, Iy, Iz and the centroid's height, of centred rectangles (depth, width) stacked from below."""
    area = first = second = inertia_y = level = 0.0
    for depth, width in layers:
        area += depth * width
        first += width * ((level + depth) ** 2 - level**2) / 2
        second += width * ((level + depth) ** 3 - level**3) / 3
        inertia_y += depth * width**3 / 12
        level += depth
    return area, inertia_y, second - first**2 / area, first / area


def _outline(depth: float, centroid: float, top_width: float, bottom_width: float) -> tuple[float, ...]:
    return depth - centroid, -centroid, top_width / 2, bottom_width / 2


def flipped_outline(outline: tuple[float, ...]) -> tuple[float, ...]:
    return outline and (-outline[1], -outline[0], outline[3], outline[2])


def upside_down(section: BeamSection) -> BeamSection:
    """The section mirrored about its own z, with its centroid where it was."""
    outline = flipped_outline(section.outline)
    return replace(section, shear_centre=(-section.shear_centre[0], section.shear_centre[1]), outline=outline)


def rectangle_section(material: Material, depth: float, width: float, **options: Any) -> BeamSection:
    """A solid rectangle.

    Args:
        material: Its `Material`.
        depth: Along local y, in m.
        width: Along local z, in m.
        **options: Further arguments of `BeamSection`, such as `y_axis` and `offset`.
    """
    _require(True, "rectangle", depth=depth, width=width)
    area, inertia_y, inertia_z, _ = _stack([(depth, width)])
    shear = area * 10 * (1 + material.poisson) / (12 + 11 * material.poisson)
    outline = _outline(depth, depth / 2, width, width)
    options = {"shear_area_y": shear, "shear_area_z": shear, "outline": outline, **options}
    return BeamSection(material, area, inertia_y, inertia_z, _rectangle_torsion(depth, width), **options)


def tube_section(material: Material, diameter: float, wall: float, **options: Any) -> BeamSection:
    """A circular tube.

    Args:
        material: Its `Material`.
        diameter: The outer one, in m.
        wall: The wall's thickness, in m. Half the diameter gives a solid rod.
        **options: Further arguments of `BeamSection`, such as `y_axis` and `offset`.
    """
    _require(2 * wall <= diameter, "tube", diameter=diameter, wall=wall)
    bore, nu = diameter - 2 * wall, material.poisson
    area, inertia = math.pi * (diameter**2 - bore**2) / 4, math.pi * (diameter**4 - bore**4) / 64
    m2 = (bore / diameter) ** 2
    shear = area * 6 * (1 + nu) * (1 + m2) ** 2 / ((7 + 6 * nu) * (1 + m2) ** 2 + (20 + 12 * nu) * m2)
    outline = _outline(diameter, diameter / 2, 0.0, 0.0)
    options = {"shear_area_y": shear, "shear_area_z": shear, "outline": outline, **options}
    return BeamSection(material, area, inertia, inertia, 2 * inertia, **options)


def i_section(
    material: Material,
    depth: float,
    width: float,
    web: float,
    flange: float,
    *,
    bottom_width: float | None = None,
    bottom_flange: float | None = None,
    **options: Any,
) -> BeamSection:
    """An I section.

    Args:
        material: Its `Material`.
        depth: Overall, along local y, in m.
        width: Of the top flange, in m.
        web: The web's thickness, in m.
        flange: The top flange's thickness, in m.
        bottom_width: Of the bottom flange (-y), in m. By default the top one's.
        bottom_flange: The bottom flange's thickness, in m. By default the top one's.
        **options: Further arguments of `BeamSection`, such as `y_axis` and `offset`.
    """
    low_width = width if bottom_width is None else bottom_width
    low = flange if bottom_flange is None else bottom_flange
    sizes = {"depth": depth, "width": width, "web": web, "flange": flange}
    fits = flange + low < depth and web <= min(width, low_width)
    _require(fits, "I-section", **sizes, bottom_width=low_width, bottom_flange=low)
    area, inertia_y, inertia_z, centroid = _stack(
        [(low, low_width), (depth - flange - low, web), (flange, width)]
    )
    lever = depth - (flange + low) / 2
    top_share = flange * width**3 / (flange * width**3 + low * low_width**3)
    options = {
        "shear_area_y": lever * web,
        "shear_area_z": 5 / 6 * (width * flange + low_width * low),
        "shear_centre": (low / 2 + top_share * lever - centroid, 0.0),
        "outline": _outline(depth, centroid, width, low_width),
        **options,
    }
    torsion = (width * flange**3 + low_width * low**3 + lever * web**3) / 3
    return BeamSection(material, area, inertia_y, inertia_z, torsion, **options)


def tee_section(
    material: Material, depth: float, width: float, web: float, flange: float, **options: Any
) -> BeamSection:
    """A tee with its flange on top (+y). It twists about the point where web and flange meet.

    Args:
        material: Its `Material`.
        depth: Overall, along local y, in m.
        width: Of the top flange, in m.
        web: The web's thickness, in m.
        flange: The top flange's thickness, in m.
        **options: Further arguments of `BeamSection`, such as `y_axis` and `offset`.
    """
    _require(flange < depth and web <= width, "tee", depth=depth, width=width, web=web, flange=flange)
    area, inertia_y, inertia_z, centroid = _stack([(depth - flange, web), (flange, width)])
    stem = depth - flange / 2
    options = {
        "shear_area_y": 5 / 6 * depth * web,
        "shear_area_z": 5 / 6 * width * flange,
        "shear_centre": (stem - centroid, 0.0),
        "outline": _outline(depth, centroid, width, web),
        **options,
    }
    return BeamSection(
        material, area, inertia_y, inertia_z, (width * flange**3 + stem * web**3) / 3, **options
    )


def box_section(
    material: Material, depth: float, width: float, web: float, flange: float, **options: Any
) -> BeamSection:
    """A rectangular tube of this outline, with Bredt's torsion constant.

    Args:
        material: Its `Material`.
        depth: Overall, along local y, in m.
        width: Overall, in m.
        web: The thickness of each side wall, in m.
        flange: That of the top and the bottom, in m.
        **options: Further arguments of `BeamSection`, such as `y_axis` and `offset`.
    """
    _require(2 * flange < depth and 2 * web < width, "box", depth=depth, width=width, web=web, flange=flange)
    inner_depth, inner_width = depth - 2 * flange, width - 2 * web
    area = depth * width - inner_depth * inner_width
    inertia_y = (depth * width**3 - inner_depth * inner_width**3) / 12
    inertia_z = (width * depth**3 - inner_width * inner_depth**3) / 12
    h, b = depth - flange, width - web
    outline = _outline(depth, depth / 2, width, width)
    options = {"shear_area_y": 2 * h * web, "shear_area_z": 2 * b * flange, "outline": outline, **options}
    return BeamSection(
        material, area, inertia_y, inertia_z, 2 * (h * b) ** 2 / (h / web + b / flange), **options
    )
