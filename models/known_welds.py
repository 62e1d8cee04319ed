"""What a template knows of its welds that its shells do not show. The finder still finds them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from submodel.junctions.lines import Junctions, WeldLine


class Joint(NamedTuple):
    """Plates of the block `attached` end on those of `base`, fused over the share `penetration` of their thickness."""

    attached: str
    base: str
    penetration: float = 0.0


class FinePanel(NamedTuple):
    """Welds on these `blocks` are assessed from z = `start` to `end` only, as the shells elsewhere are too coarse."""

    blocks: tuple[str, ...]
    start: float
    end: float


@dataclass(frozen=True)
class KnownWelds:
    """`folds` are pairs of blocks that meet with no weld. A template gives this as its `known_welds`.

    If all are `fused`, no weld has a root. The joints of its `members`, which are beams, are known not to be assessed.
    """

    folds: tuple[tuple[str, str], ...] = ()
    joints: tuple[Joint, ...] = ()
    panel: FinePanel | None = None
    fused: bool = False
    members: tuple[str, ...] = ()

    @property
    def assumptions(self) -> list[str]:
        """For the report, which otherwise says that no weld has any penetration."""
        fused: dict[float, dict[str, None]] = {}
        for joint in self.joints:
            fused.setdefault(joint.penetration, {})[joint.attached] = None
        return [
            f"The template gives welds of the {', '.join(names)} a penetration of {100 * share:g} %; "
            "weld-lines.csv has each line's."
            for share, names in fused.items()
            if share
        ]

    def applied_to(self, junctions: Junctions) -> Junctions:
        return replace(junctions, lines=list(map(self._sorted, junctions.lines)))

    def _sorted(self, line: WeldLine) -> WeldLine:
        names = {arm.name for arm in line.arms}
        for joint in self.joints:
            if not names >= {joint.attached, joint.base}:
                continue
            if line.joint == "cruciform" and len(names) == 2:
                arms = tuple(replace(arm, attached=arm.name == joint.attached) for arm in line.arms)
                line = replace(line, arms=arms, doubt="")
            return replace(line, penetration=joint.penetration)
        return replace(line, penetration=1.0) if self.fused else line

    def assessed(self, line: WeldLine, points: np.ndarray) -> np.ndarray:
        """Which of these points of a line have shells that are fine enough."""
        if self.panel is None or not any(arm.name in self.panel.blocks for arm in line.arms):
            return np.ones(len(points), dtype=bool)
        return (points[:, 2] >= self.panel.start - 1e-9) & (points[:, 2] <= self.panel.end + 1e-9)
