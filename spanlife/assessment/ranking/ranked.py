"""What a ranking of welds finds, in SI units. Categories are in MPa."""

import math
from dataclasses import dataclass, field

import numpy as np

from submodel.junctions.lines import WeldLine


@dataclass(frozen=True, eq=False)
class FoundLine:
    """A junction of the plates that `sets` names, through `points`. Its `anchor` is on no other line."""

    name: str
    joint: str
    sets: str
    points: np.ndarray
    anchor: np.ndarray
    length: float
    leg: float
    penetration: float
    doubt: str = ""

    @classmethod
    def of(cls, line: WeldLine) -> "FoundLine":
        sizes = line.length, line.leg, line.penetration
        return cls(line.name, line.joint, line.sets, line.points, line.anchor, *sizes, line.doubt)


@dataclass(frozen=True, eq=False, kw_only=True)
class RankedWeld:
    """One place, at its worst point `toe`. Its `kind` is toe, end, root or along, or "listed" if the user gave it.

    It stands for its `line` from point `stretch[0]` to `stretch[1]`; a listed one has no line. `method` is nominal,
    shell, solid or notch. The ranges carry no factor. `damage` and `life_years` are those of the governing `curve`,
    which ends at a damage of `limit`. `worst` names the loading that does most. A category that is not `sure` is the
    safer of two. `note` says why a place has no solid or whose it has, or what set it aside.

    With a design life it has the `utilisation` and the equivalent range `range_2e6` of the check that leads, and in
    `beside` the utilisation by each further load model.
    """

    name: str
    kind: str
    line: str = ""
    stretch: tuple[int, int] = (0, 0)
    toe: np.ndarray
    method: str
    category: float | None
    reason: str
    sure: bool = True
    thickness_factor: float = 1.0
    max_range: float
    shell_range: float | None = None
    shear_range: float | None = None
    curve: str
    damage: float
    limit: float = 1.0
    life_years: float | None = None
    infinite_because: str = ""
    worst: str = ""
    note: str = ""
    utilisation: float | None = None
    range_2e6: float | None = None
    beside: dict[str, float] = field(default_factory=dict)

    def __repr__(self) -> str:
        life = "" if self.life_years in (None, math.inf) else f", {self.life_years:.4g} years"
        return f"<RankedWeld '{self.name}' by {self.method}: {self.max_range / 1e6:.4g} MPa{life}>"


@dataclass(frozen=True, eq=False)
class WeldRanking:
    """`welds` are worst first, and each `damage` is that of `damage_of`, such as "a year".

    Places `set_aside` lie at a support or a point load, where a model's stress is false. Nothing else rests on them.
    `within` says where the places lie, if only some were asked for.
    """

    lines: list[FoundLine]
    welds: list[RankedWeld]
    damage_of: str
    set_aside: list[RankedWeld] = field(default_factory=list)
    within: str = ""

    def __repr__(self) -> str:
        return f"<WeldRanking of {len(self.welds):,} places on {len(self.lines):,} weld lines>"
