"""A template whose joints all have full penetration, as a railway bridge's often do."""

from dataclasses import dataclass, replace

from models.known_welds import KnownWelds
from submodel.junctions.lines import Junctions


@dataclass(frozen=True)
class FusedWelds(KnownWelds):
    """No weld has a root, unless an edit gives it one."""

    def applied_to(self, junctions: Junctions) -> Junctions:
        return replace(junctions, lines=[replace(line, penetration=1.0) for line in junctions.lines])
