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
    """The first frequency."""
    high_hz: Positive
    """The second."""
    damping_percent: Percent | Annotated[list[Percent], Field(min_length=2, max_length=2)]
    """Of critical: one value for both frequencies, or one for each."""

    @model_validator(mode="after")
    def _frequencies_rise(self) -> Self:
        if self.high_hz <= self.low_hz:
            refuse(f"this frequency must be above low_hz, {self.low_hz:g}", "high_hz")
        return self


class DampingKeys(Table):
    """The damping is one of `damping_percent`, `rayleigh` and `deck`. The keys are the arguments of `Dynamics`."""

    damping_percent: Percent | Annotated[list[Percent], Field(min_length=1)] | None = None
    """Of critical: one number, or a list by mode whose last serves the rest. It is 0 or from 0.1 up, so a ratio
    such as 0.02 is refused.
    """
    rayleigh: RayleighTable | None = None
    """Rayleigh damping, through two frequencies."""
    deck: en1991.Deck | None = None
    """The kind of deck, for the damping of EN 1991-2, table 6.6."""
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
