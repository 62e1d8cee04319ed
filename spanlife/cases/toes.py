"""The keys that correct the strength of a toe, in whichever table it is described."""

from typing import Annotated, Any, Literal

from pydantic import Field

from spanlife.cases import Positive, Table

Misalignment = Annotated[float, Field(ge=1, le=3)]


class ToeKeys(Table):
    """The keys are the arguments of `Weld`."""

    misalignment: Misalignment | None = None
    improvement: Literal["grinding", "hfmi"] | None = None
    yield_strength_mpa: Positive | None = None
    stress_ratio: float | None = None

    def toe_arguments(self) -> dict[str, Any]:
        strength = self.yield_strength_mpa and self.in_si("yield_strength_mpa")
        given = {key: getattr(self, key) for key in ("misalignment", "improvement", "stress_ratio")}
        return given | {"yield_strength": strength}
