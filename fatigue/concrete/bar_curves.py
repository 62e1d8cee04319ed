"""S-N curves of reinforcing bars in NBR 6118, EN 1992-1-1:2004 and the CEB-FIP Model Code 1990."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fatigue.endurance.curves import SNCurve
from fatigue.errors import FatigueError
from fatigue.inputs import MM, MPA, choose, require_thickness

NBR_CYCLES = 2e6  # NBR 6118 states its ranges here, not at the knee.
_NBR_DIAMETERS = (10, 12.5, 16, 20, 22, 25, 32, 40)
_NBR_RANGES = {
    "straight": (190, 190, 190, 185, 180, 175, 165, 150),
    "bent": (105, 105, 105, 105, 100, 95, 90, 85),
    "stirrup": (85,) * 3,
    "welded": (85,) * 8,
    "coupler": (85,) * 8,
    "marine": (65,) * 8,
}
_JOINTS = ("welded", "coupler", "marine")


def _nbr(kind: str, diameter: float, mandrel: float | None) -> SNCurve:
    """Tables 23.2 and 23.3: type T1, or T4 for joints and marine exposure."""
    if mandrel is not None and kind in ("bent", "stirrup"):
        least = 3 if kind == "stirrup" else 5 if diameter < 20 else 8
        if mandrel < least:
            raise FatigueError(f"NBR 6118 asks this bar for a mandrel of {least} diameters, not {mandrel:g}")
        kind = "straight" if mandrel >= 25 else kind
    ranges = dict(zip(_NBR_DIAMETERS, choose("kind of bar", kind, _NBR_RANGES), strict=False))
    listed = 16 if kind == "stirrup" and diameter < 16 else diameter
    if listed not in ranges:
        sizes = "up to 16" if kind == "stirrup" else ", ".join(f"{size:g}" for size in ranges)
        raise FatigueError(f"the table of NBR 6118 has no {kind} bar of {diameter:g} mm; it has {sizes} mm")
    if kind in _JOINTS:
        return SNCurve(ranges[listed] * MPA, NBR_CYCLES, (3, 5), knee_cycles=1e7)
    return SNCurve(ranges[listed] * MPA * 2 ** (1 / 9), 1e6, (5, 9))


def _european(kind: str, mandrel: float | None, straight: float, joints: dict[str, float]) -> SNCurve:
    knee = choose("kind of bar", kind, dict.fromkeys(("straight", "bent", "stirrup"), straight) | joints)
    if kind in joints:
        return SNCurve(knee * MPA, 1e7, (3, 5), partial_factor=1.15)
    if kind != "straight":
        if mandrel is None:
            raise FatigueError(f"the strength of a {kind} bar in this code depends on its mandrel's diameter")
        knee *= min(1.0, 0.35 + 0.026 * mandrel)
    return SNCurve(knee * MPA, 1e6, (5, 9), partial_factor=1.15)


def _eurocode(kind: str, diameter: float, mandrel: float | None) -> SNCurve:
    """Table 6.3N."""
    return _european(kind, mandrel, 162.5, {"welded": 58.5, "coupler": 35})


def _model_code(kind: str, diameter: float, mandrel: float | None) -> SNCurve:
    if diameter > 40:
        raise FatigueError(f"the table of the Model Code ends at bars of 40 mm; this one has {diameter:g}")
    straight = float(np.interp(diameter, (16, 40), (210, 160)))
    return _european(kind, mandrel, straight, {"welded": 50, "coupler": 50, "marine": 65})


_CODES: dict[str, tuple[str, Callable[[str, float, float | None], SNCurve]]] = {
    "nbr6118": ("NBR 6118", _nbr),
    "ec2": ("EN 1992-1-1", _eurocode),
    "mc1990": ("Model Code 1990", _model_code),
}


def bar_curve(
    code: str,
    diameter: float,
    kind: str = "straight",
    *,
    mandrel_diameter: float | None = None,
    partial_factor: float | None = None,
) -> SNCurve:
    """The S-N curve of a reinforcing bar. It has no cut-off.

    Args:
        code: "nbr6118", "ec2" or "mc1990".
        diameter: Of the bar, in m. NBR 6118 has only those of 10, 12.5, 16, 20, 22, 25, 32 and 40 mm.
        kind: "straight", "bent", "stirrup", "welded", "coupler" or "marine".
        mandrel_diameter: D of a bend, in m. "ec2" and "mc1990" multiply a straight bar's strength by 0.35 + 0.026
            D/φ.
        partial_factor: By default 1.0 in NBR 6118, and 1.15 in the other two.
    """
    require_thickness(diameter=diameter)
    title, make = choose("code", code.lower(), _CODES)
    size, mandrel = round(diameter / MM, 6), None
    if mandrel_diameter is not None:
        if kind not in ("bent", "stirrup"):
            raise FatigueError(f"a mandrel belongs to a 'bent' bar or a 'stirrup', not to a {kind!r} one")
        mandrel = round(mandrel_diameter / diameter, 6)
        if not 1 <= mandrel < 1000:
            raise FatigueError(f"a mandrel of {mandrel_diameter:g} m cannot bend a bar of {size:g} mm")
    curve = replace(
        make(kind, size, mandrel), name=f"{title}, {kind}, {size:g} mm", family=f"{code.lower()}-bars"
    )
    return curve if partial_factor is None else replace(curve, partial_factor=partial_factor)
