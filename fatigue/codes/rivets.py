"""Riveted members, by the JRC and ECCS guide to existing steel structures (Kühn et al. 2008)."""

from fatigue.endurance.curves import CATEGORY_CYCLES, SNCurve, category_range


def rivet_curve(category: float, partial_factor: float) -> SNCurve:
    """Slope 5 with no cut-off, for the stress on the net section. The guide's `category` is 71 MPa."""
    return SNCurve(
        category_range(category),
        CATEGORY_CYCLES,
        (5,),
        partial_factor=partial_factor,
        name=f"Riveted joint, category {category:g}",
        family="rivet",
    )
