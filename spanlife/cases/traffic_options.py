"""Keys that several tables share: the damping, a slow passage's dynamic factor, and a vehicle's ride."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from dynamics import Bump, Rayleigh, Vehicle
from dynamics.codes import en1991
from dynamics.response.damping import Damping
from dynamics.traffic.roughness import Roughness
from spanlife.cases import Positive, Table, refuse
from spanlife.cases.suspension import BumpTable, RoughnessTable, SuspensionTable
from spanlife.errors import InputError


def _is_no_ratio(percent: float) -> float:
    if 0 < percent < 0.1:
        refuse(
            f"no bridge has as little damping as {percent:g} %; for a ratio of {percent:g} write {100 * percent:g}"
        )
    return percent


def _amplifies(factor: float) -> float:
    if factor < 1:
        refuse(f"a dynamic factor is 1 + φ, so at least 1, not {factor:g}; load_factor makes loads lighter")
    return factor


Percent = Annotated[float, Field(ge=0, le=20), AfterValidator(_is_no_ratio)]
DynamicFactor = Annotated[float, AfterValidator(_amplifies)]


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
        for key in self.given("additional_damping", "span_m") if self.deck is None else ():
            refuse("this key belongs to the code's damping, which the key deck asks for", key)
        return self

    def damping(self, spans: Sequence[float] | None) -> Damping:
        """What `cross` takes. `spans` are the model's own, if it knows them; the longest counts."""
        if self.rayleigh is not None:
            return Rayleigh.between(**self.rayleigh.si())
        if self.deck is None:
            return (np.array(self.damping_percent) / 100).tolist()
        span = self.span_m or max(spans or [0.0])
        if not span:
            raise InputError(
                "the code's damping depends on the span, which this model does not tell; give span_m"
            )
        return en1991.code_damping(self.deck, span, additional=self.additional_damping)

    def describe_damping(self, spans: Sequence[float] | None) -> str:
        damping = self.damping(spans)
        if self.rayleigh is not None:
            table = self.rayleigh
            return f"Rayleigh, {table.damping_percent} % at {table.low_hz:g} and {table.high_hz:g} Hz"
        if isinstance(damping, float):
            table_of = f" (EN 1991-2 for a {self.deck} deck)" if self.deck else ""
            return f"{100 * damping:.4g} %{table_of}"
        return f"{self.damping_percent} %, by mode"

    @property
    def damping_standards(self) -> list[str]:
        """Keys in `spanlife.standards`."""
        return ["damping"] * bool(self.deck) + ["additional-damping"] * self.additional_damping


class CodeFactorTable(Table):
    """A dynamic factor of EN 1991-2. "track-defects" is for a dynamic passage, the others for a slow one."""

    rule: Literal["fatigue", "real-train", "load-model", "track-defects"]
    length_m: Positive | None = None
    frequency_hz: Positive | None = None
    maintenance: en1991.Maintenance = "standard"

    @model_validator(mode="after")
    def _has_the_keys_of_its_rule(self) -> Self:
        if self.rule in ("real-train", "track-defects"):
            if self.frequency_hz is None:
                refuse(f"the {self.rule} rule needs the first bending frequency", "frequency_hz")
        else:
            for key in self.given("frequency_hz", *["maintenance"] * (self.rule == "fatigue")):
                refuse(f"the {self.rule} rule takes no {key}", key)
        return self

    @property
    def is_for_slow_passage(self) -> bool:
        return self.rule != "track-defects"

    @property
    def standards(self) -> list[str]:
        """Keys in `spanlife.standards`."""
        own = [f"{self.rule}-factor"] * self.is_for_slow_passage
        own += ["track-defects", "defect-share"] if self.frequency_hz else []
        return own + ["determinant-length"] * (self.length_m is None)

    def factor(self, speed: float | None, spans: Sequence[float] | None) -> float:
        """The factor at a speed in m/s. Without `length_m`, it is that of a main girder over `spans`."""
        if self.length_m is None and not spans:
            raise InputError("the factor depends on a length that this model does not tell; give length_m")
        length = self.length_m or en1991.determinant_length(spans or ())
        if self.rule == "load-model":
            return en1991.load_model_factor(length, self.maintenance)
        if speed is None:
            raise InputError(f"the {self.rule} factor depends on the speed; give speeds_kmh")
        if self.frequency_hz is None:
            return en1991.fatigue_train_factor(length, speed)
        formula = en1991.real_train_factor if self.is_for_slow_passage else en1991.track_defect_factor
        return formula(length, self.frequency_hz, speed, self.maintenance)


class RideKeys(Table):
    """A vehicle's suspension, and the surface that it feels."""

    suspension: SuspensionTable | None = None
    roughness: RoughnessTable | None = None
    bumps: list[BumpTable] = Field(default_factory=list, max_length=100)

    @model_validator(mode="after")
    def _surface_is_felt(self) -> Self:
        for key in self.given("roughness", "bumps") if self.suspension is None else ():
            refuse("moving forces do not feel the surface; give the vehicle a suspension", key)
        return self

    def fitted(self, vehicle: Vehicle) -> Vehicle:
        return vehicle if self.suspension is None else self.suspension.fit(vehicle)

    def surface(self) -> list[Roughness | Bump]:
        return [table.build() for table in (self.roughness, *self.bumps) if table is not None]

    @property
    def ride_standards(self) -> list[str]:
        """Keys in `spanlife.standards`."""
        return [] if self.roughness is None else [self.roughness.standard]
