"""What the curves of an assessment are called where the user gave them no names."""

from collections.abc import Sequence

from fatigue import SNCurve
from fatigue.codes.catalogue import category_of


def curve_keys(families: Sequence[str], curves: Sequence[SNCurve]) -> list[str]:
    """A curve goes by its family, as "ec3", and beside another of that family also by its category, as "ec3:71"."""
    return [
        f"{family}:{curve.letter or format(category_of(curve), '.4g')}"
        if families.count(family) > 1
        else family
        for family, curve in zip(families, curves, strict=True)
    ]
