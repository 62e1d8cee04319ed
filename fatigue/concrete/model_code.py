"""The three levels at which the CEB-FIP Model Code 1990 checks bars."""

from typing import NamedTuple

from fatigue.concrete.code_check import CodeCheck
from fatigue.counting.cycles import Cycles
from fatigue.endurance.curves import SNCurve
from fatigue.endurance.miner import damage, equivalent_range
from fatigue.inputs import require_positive


class Levels(NamedTuple):
    """From the simplest check to the closest. Passing any one of them is enough."""

    greatest_range: CodeCheck
    equivalent_range: CodeCheck
    miner_sum: CodeCheck


def model_code_levels(cycles: Cycles, curve: SNCurve, *, passages: float, load_factor: float = 1.0) -> Levels:
    """The three checks of bars in the CEB-FIP Model Code 1990, 6.7.

    The first sets the greatest range against the strength at 1e8 cycles, or at the design number if that is more.
    The second sets the equivalent range against the strength at the design number; it is taken on the curve's
    flatter slope, which is never on the unsafe side of Miner's sum. The third is Miner's sum.

    Args:
        cycles: Those of one passage, in Pa.
        curve: That of the bars, which carries γs,fat.
        passages: How many there are in the design life.
        load_factor: γSd.
    """
    require_positive(passages=passages, load_factor=load_factor)
    design = cycles.scaled(load_factor).repeated(passages)
    count = max(float(design.counts.sum()), 1.0)
    equivalent = equivalent_range(design, slope=max(curve.slopes), count=count)
    needed = count / curve.damage_limit
    return Levels(
        CodeCheck("level 1, greatest range", design.max_range, float(curve.strength(max(1e8, needed)))),
        CodeCheck("level 2, equivalent range", equivalent, float(curve.strength(needed))),
        CodeCheck("level 3, Miner's sum", damage(design, curve), curve.damage_limit),
    )
