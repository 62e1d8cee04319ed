"""The keys of the damping, which two analyses share, and those of a dynamic factor."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from dynamics import Rayleigh
from dynamics.codes import en1991
from dynamics.codes.factors import Rule
from spanlife.assessment.vibration import Dynamics
from spanlife.cases import Positive, Table, refuse


def _is_no_ratio(percent: float) -> float:
    if 0 < percent < 0.1:
        refuse(
            f"no bridge has as little damping as {percent:g} %; for a ratio of {percent:g} write {100 * percent:g}"
        )
    return percent


Percent = Annotated[float, Field(ge=0, le=20), AfterValidator(_is_no_ratio)]


class RayleighTable(Table):
    low_hz: Positive
    high_hz: Positive
    damping_percent: Percent | Annotated[list[Percent], Field(min_length=2, max_length=2)]

    @model_validator(mode="after")
    def _frequencies_rise(self) -> Self:
        if self.high_hz <= self.low_hz:
            refuse(f"this frequency must be above low_hz, {self.low_hz:g}", "high_hz")
        return self


class DampingKeys(Table):
    """One of three ways to damp the modes: by number, by Rayleigh's rule, or by the code's table for a deck."""

    damping_percent: Percent | Annotated[list[Percent], Field(min_length=1)] | None = None
    rayleigh: RayleighTable | None = None
    deck: en1991.Deck | None = None
    additional_damping: bool = False
    span_m: Positive | None = None

    @model_validator(mode="after")
    def _has_one_damping(self) -> Self:
        self.require_one_of("damping_percent", "rayleigh", "deck")
        return self

    def dynamics(self, **options: Any) -> Dynamics:
        damping = self.deck or (
            Rayleigh.between(**self.rayleigh.si()) if self.rayleigh else self.si()["damping"]
        )
        return Dynamics(damping, additional_damping=self.additional_damping, span=self.span_m, **options)


class CodeFactorTable(Table):
    """The arguments of `CodeFactor`."""

    rule: Rule
    length_m: Positive | None = None
    frequency_hz: Positive | None = None
    maintenance: en1991.Maintenance = "standard"
