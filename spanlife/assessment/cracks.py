"""Crack growth from a weld toe: what is asked, and the figures that answer it."""

from dataclasses import dataclass, replace
from typing import Any

from fatigue import CrackGrowth, CrackSite, Cycles, ParisLaw, grow_crack
from fatigue.cracks.growth import FLAW_DEPTH
from fatigue.cracks.paris import LAWS
from models.details import WeldedDetail
from spanlife.assessment.arguments import require_choice, require_number
from spanlife.errors import ArgumentError


@dataclass(frozen=True, kw_only=True)
class Crack:
    """A crack at a weld's governing toe point, whose remaining life is wanted.

    It grows under the stresses times the greatest partial factor. The traffic is the mix in its heaviest year of
    the coming century, or else the worst passage at the greatest of `passages_per_day`.

    Args:
        depth: Of a measured crack, in m. By default it is a typical toe flaw, 0.15 mm deep.
        length: Of that crack from tip to tip, in m.
        final_depth: The depth that ends the life, in m. By default 0.8 of the plate.
        law: The law of growth for steel in air: "iiw", "bs7910-mean", "bs7910-design" or a `ParisLaw`.
        detectable_depth: The depth that an inspection finds, in m. With it the interval between inspections is
            given.
        inspections: How many are to fall between that depth and the end.
        weld_length: From toe to toe along the stress, in m. By default the detail's own; one from a file needs it.
        plate_width: Of the cracked plate, in m. By default the detail's own.
    """

    depth: float | None = None
    length: float | None = None
    final_depth: float | None = None
    law: str | ParisLaw = "iiw"
    detectable_depth: float | None = None
    inspections: float = 2.0
    weld_length: float | None = None
    plate_width: float | None = None

    def __post_init__(self) -> None:
        for name in ("depth", "final_depth", "detectable_depth"):
            require_number(name, getattr(self, name), most=0.5)
        for name in ("length", "inspections", "weld_length", "plate_width"):
            require_number(name, getattr(self, name))
        if not isinstance(self.law, ParisLaw):
            require_choice(self.law, LAWS, "law", what="law")
        if self.length is not None and self.depth is None:
            raise ArgumentError("this needs `depth` too", "length")


def crack_standards(crack: Crack) -> list[str]:
    """Keys in `spanlife.standards`. The mean values include the typical flaw."""
    design, mean = crack.law in ("iiw", "bs7910-design"), crack.law == "bs7910-mean" or crack.depth is None
    return ["crack-intensity", "crack-bending", *["crack-growth"] * design, *["crack-growth-mean"] * mean]


def crack_site(crack: Crack, shape: object, thickness: float, bending_share: float = 0.0) -> CrackSite:
    """Where the crack grows. A shape that is not built in gives nothing but the ``thickness`` under its toe."""
    if isinstance(shape, WeldedDetail):
        own = shape.crack_site()
    elif crack.weld_length is None:
        raise ArgumentError("a detail from a file needs `weld_length`, from toe to toe along the stress")
    else:
        own = CrackSite(thickness, weld_length=None)
    length, width = crack.weld_length or own.weld_length, crack.plate_width or own.width
    return replace(own, weld_length=length, width=width, bending_share=bending_share)


def grow(crack: Crack, yearly: Cycles, site: CrackSite) -> tuple[CrackGrowth, dict[str, Any]]:
    """The crack's path under a year's hot-spot cycles, and its figures for results.json."""
    shared: dict[str, Any] = {"passages_per_year": 1.0, "final_depth": crack.final_depth, "law": crack.law}
    half_length = None if crack.length is None else crack.length / 2
    growth = grow_crack(yearly, site, depth=crack.depth or FLAW_DEPTH, half_length=half_length, **shared)
    figures = {
        "law": crack.law if isinstance(crack.law, str) else "own",
        "initial_depth_mm": float(growth.depths[0] * 1e3),
        "final_depth_mm": float(growth.depths[-1] * 1e3),
        "final_length_mm": float(growth.half_lengths[-1] * 2e3),
        "ending": growth.ending,
        "bending_share": site.bending_share,
        "remaining_life_years": growth.life_years,
    }
    if (detectable := crack.detectable_depth) is not None:
        watched = growth
        if growth.ending == "arrest" and growth.depths[-1] < detectable:
            # This crack stops, but a deeper one that an inspection just misses may not.
            watched = grow_crack(yearly, site, depth=detectable, **shared)
        figures["inspection_interval_years"] = (
            watched.life_years
            if watched.ending == "arrest"
            else watched.inspection_interval(detectable, inspections=crack.inspections)
        )
    return growth, figures
