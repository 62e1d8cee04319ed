"""What the orthotropic bridge and the box girder share: spans on pairs of bearings, and what runs on them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from fem.materials import Material
from models.bridge import Bridge
from models.details.description import STEEL
from models.drafting.checks import (
    LENGTH,
    Misfit,
    check_fields,
    freeze_list,
    require_fit,
    require_kind,
    require_whole,
)
from models.drafting.deck import DeckLane, DeckMass
from models.drafting.draft import Draft
from models.drafting.lines import Points
from models.known_welds import KnownWelds


@dataclass(frozen=True, kw_only=True)
class Spanning:
    """`OrthotropicBridge` explains the arguments."""

    spans: tuple[float, ...] = field(metadata=LENGTH)
    lanes: tuple[DeckLane, ...]
    added_mass: tuple[DeckMass, ...] = ()
    steel: Material = STEEL
    fixed_support: int = 0
    bearing_size: float = 0.4
    overhang: float = 0.4
    weld_leg: float = 0.006
    mesh_size: float = 0.6
    fine_size: float | None = None

    def __post_init__(self) -> None:
        for name, kind in (("spans", object), ("lanes", DeckLane), ("added_mass", DeckMass)):
            freeze_list(self, name, kind)
        if not self.spans:
            raise Misfit("spans", "give the length of each span")
        for index, span in enumerate(self.spans):
            require_fit(f"spans.{index}", span, "this is no span in metres", least=2, most=500)
        check_fields(self, lengths="overhang mesh_size")
        require_kind("steel", self.steel, Material)
        require_fit("steel.young", self.steel.young, "this is no modulus of steel", least=150e9, unit="Pa")
        require_whole("fixed_support", self.fixed_support, -len(self.spans) - 1, len(self.spans))
        require_fit("weld_leg", self.weld_leg, "this is no fillet", least=0.003, most=0.02)
        require_fit("bearing_size", self.bearing_size, "this is too small for a bearing", least=0.15)
        cause = "the bearing must lie under the steel"
        require_fit("overhang", self.overhang, cause, least=self.bearing_size / 2 + 0.05)

    @property
    def supports(self) -> Points:
        return np.cumsum([0.0, *self.spans])

    @property
    def ends(self) -> tuple[float, float]:
        return -self.overhang, sum(self.spans) + self.overhang

    @property
    def roadway(self) -> tuple[float, float]:
        """The z of the lanes' ends."""
        return self.ends

    @property
    def known_welds(self) -> KnownWelds:
        raise NotImplementedError

    @property
    def middle(self) -> float:
        """Of the longest span."""
        longest = int(np.argmax(self.spans))
        return float(self.supports[longest] + self.spans[longest] / 2)

    def stations(self, key: str, spacing: float) -> Points:
        """The z of frames that stand at each support and `spacing` apart. That may be rounded by 0.5 %."""
        stations = [0.0]
        for span, ends in zip(self.spans, pairwise(self.supports), strict=True):
            count = max(1, round(span / spacing))
            if abs(count * spacing / span - 1) > 0.005:
                fitting = dict.fromkeys(
                    f"{span / max(1, end(span / spacing)):.4g}" for end in (np.ceil, np.floor)
                )
                raise Misfit(
                    key, f"this does not divide the span of {span:g} m; {' or '.join(fitting)} m would fit"
                )
            stations += np.linspace(*ends, count + 1)[1:].tolist()
        return np.array(stations)

    def finish(
        self,
        draft: Draft,
        deck: str,
        level: float,
        bearing: float,
        lanes: Sequence[DeckLane],
        length: float,
        **others: Any,
    ) -> Bridge:
        """Add bearings of this `length` at x = ±`bearing`, and the `lanes` and masses on the plates named `deck`."""
        fixed = self.fixed_support % len(self.supports)
        for number, z in enumerate(self.supports):
            for x, holds in ((-bearing, "x y"), (bearing, "y")):
                draft.bearing((x, 0, z), holds + " z" * (number == fixed), plate=(self.bearing_size, length))
        for strip in self.added_mass:
            draft.mass(deck, strip)
        for lane in lanes:
            draft.lane(deck, lane, level, self.roadway)
        others["assumptions"] = [*others["assumptions"], *self.known_welds.assumptions]
        return draft.bridge(
            {"midspan": (lanes[0].offset, level, self.middle)}, spans=self.spans, template=self, **others
        )
