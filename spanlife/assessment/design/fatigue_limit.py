"""The check for an unlimited life, by FLM1 or FLM2 of EN 1991-2."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from dynamics import Vehicle, vehicle_set
from dynamics.codes.load_models import FLM1_TANDEM, NOTIONAL_WIDTH, extremes, flm1_extremes
from fatigue.inputs import MPA
from spanlife.assessment.arguments import require_choice, require_number
from spanlife.assessment.design.load_model import Figures, LoadModel, Resistance, Step, Stresses
from spanlife.errors import ArgumentError


@dataclass(frozen=True, eq=False)
class FatigueLimit(LoadModel):
    """Whether the greatest range stays under the fatigue limit ΔσD. Give it to `assess` among its `load_models`.

    Args:
        model: "FLM1", on all lanes at once, or "FLM2", whose five lorries cross alone.
        lane_width: For FLM1, the width of carriageway that each of the bridge's lanes stands for, in m. By default
            3 m.
    """

    key: ClassVar[str] = "fatigue_limit"
    is_for_life: ClassVar[bool] = False

    model: str
    _: KW_ONLY
    lane_width: float | None = None

    def __post_init__(self) -> None:
        require_choice(self.model, ("FLM1", "FLM2"), "model", what="load model")
        require_number("lane_width", self.lane_width, most=30)
        if self.lane_width is not None and self.model != "FLM1":
            raise ArgumentError("only FLM1 has a load that is spread over a width", "lane_width")
        if self._width < NOTIONAL_WIDTH:
            raise ArgumentError(
                f"a notional lane is {NOTIONAL_WIDTH:g} m wide, so this is at least that", "lane_width"
            )

    @property
    def _width(self) -> float:
        return self.lane_width or NOTIONAL_WIDTH

    @property
    def title(self) -> str:
        return f"the fatigue limit under {self.model}"

    @property
    def vehicles(self) -> list[Vehicle]:
        return [FLM1_TANDEM] if self.model == "FLM1" else vehicle_set("FLM2")[::-1]

    def figures(self, stresses: Stresses, life: float) -> Figures:
        lanes = list(stresses.lanes.values())
        high, low = (
            flm1_extremes(lanes, self._width) if self.model == "FLM1" else extremes(lanes, self.vehicles)
        )
        return {
            "model": np.full(len(high), self.model),
            "greatest_mpa": high / MPA,
            "least_mpa": low / MPA,
            "range_mpa": (high - low) / MPA,
        }

    def verdict(self, figures: Figures, resistance: Resistance, life: float) -> Figures:
        limit = resistance.in_mpa(lambda curve: curve.knee_range)
        return {"strength_mpa": limit, "utilisation": figures["range_mpa"] / limit}

    def steps(self, life: float) -> list[Step]:
        how = (
            "with the lanes in their worst order"
            if self.model == "FLM1"
            else "from any one lorry on any lane"
        )
        return [
            Step("greatest_mpa", "Greatest stress (MPa)", f"{self.model}, {how}", self.model.lower()),
            Step("least_mpa", "Least stress (MPa)", "the same", self.model.lower()),
            Step("range_mpa", "Range Δσ (MPa)", "their difference"),
            Step("strength_mpa", "ΔσD / (γFf γMf) (MPa)", "the knee of the design curve", "ec3-curve"),
        ]

    @property
    def assumptions(self) -> list[str]:
        note = (
            f"FLM1 stands on the model's lanes, each for {self._width:g} m of the carriageway, with its pressure on "
            "their wheel lines. All its factors α are 1."
        )
        return [note] if self.model == "FLM1" else []
