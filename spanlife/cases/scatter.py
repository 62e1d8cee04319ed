"""``[scatter]``: what the band of a life is drawn from."""

from typing import Annotated

from pydantic import Field

from spanlife.assessment.scatter import MOST_SCATTER, Scatter
from spanlife.cases import Table

Percent = Annotated[float, Field(ge=0, le=100 * MOST_SCATTER)]


class ScatterTable(Table):
    """Coefficients of variation of lognormal factors. The defaults are assumed, and no standard gives them. The
    keys are the arguments of `Scatter`.
    """

    speed_percent: Percent | None = None
    steel_stiffness_percent: Percent | None = None
    other_stiffness_percent: Percent | None = None
    mass_percent: Percent | None = None
    samples: int | None = None

    def build(self) -> Scatter:
        return Scatter(**self.si())
