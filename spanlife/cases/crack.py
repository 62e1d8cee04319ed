"""The table that asks for crack growth from a weld toe."""

from typing import Literal, Self

from pydantic import model_validator

from spanlife.assessment.cracks import Crack
from spanlife.cases.table import Positive, Table, refuse


class CrackTable(Table):
    """The arguments of `Crack`."""

    depth_mm: Positive | None = None
    length_mm: Positive | None = None
    final_depth_mm: Positive | None = None
    law: Literal["iiw", "bs7910-mean", "bs7910-design"] = "iiw"
    detectable_depth_mm: Positive | None = None
    inspections: Positive = 2.0
    weld_length_mm: Positive | None = None
    plate_width_mm: Positive | None = None

    @model_validator(mode="after")
    def _keys_belong_together(self) -> Self:
        if self.given("inspections") and self.detectable_depth_mm is None:
            refuse("this key needs detectable_depth_mm too", "inspections")
        return self

    def build(self) -> Crack:
        return Crack(**self.si())
