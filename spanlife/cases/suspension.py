"""The tables that put a vehicle on springs and make the surface under it uneven."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from dynamics import Bump, Vehicle, rail_roughness, road_roughness, with_bogies, with_springs
from dynamics.traffic.roughness import RAIL_CLASSES, ROAD_CLASSES, Roughness
from spanlife.cases import NonNegative, Positive, Table, refuse

_BOGIE_KEYS = (
    "bogie_mass_kg",
    "bogie_inertia_kgm2",
    "wheelset_mass_kg",
    "primary_stiffness_kn_per_m",
    "primary_damping_kns_per_m",
    "secondary_stiffness_kn_per_m",
    "secondary_damping_kns_per_m",
)
# For each kind, the keys that it must have and those that it may have.
_KEYS = {
    "springs": (
        ("stiffness_kn_per_m",),
        ("damping_kns_per_m", "wheel_mass_kg", "contact_stiffness_kn_per_m"),
    ),
    "bogies": (_BOGIE_KEYS, ("body_inertia_kgm2", "contact_stiffness_kn_per_m")),
}


class SuspensionTable(Table):
    """The keys are the arguments of `with_springs` and `with_bogies`."""

    kind: Literal["springs", "bogies"]
    """"springs" puts a sprung mass on each axle, and needs `stiffness_kn_per_m`. "bogies" makes each four axles a
    car, and needs the seven keys from `bogie_mass_kg` to `secondary_damping_kns_per_m`.
    """
    stiffness_kn_per_m: Positive | None = None
    damping_kns_per_m: NonNegative | None = None
    wheel_mass_kg: Positive | None = None
    contact_stiffness_kn_per_m: Positive | None = None
    """Of an axle's tyres, under a `wheel_mass_kg`; or with bogies between a wheelset and the rails, where it is by
    default 2,800,000.
    """
    bogie_mass_kg: Positive | None = None
    bogie_inertia_kgm2: Positive | None = None
    wheelset_mass_kg: Positive | None = None
    primary_stiffness_kn_per_m: Positive | None = None
    primary_damping_kns_per_m: NonNegative | None = None
    secondary_stiffness_kn_per_m: Positive | None = None
    secondary_damping_kns_per_m: NonNegative | None = None
    body_inertia_kgm2: Positive | None = None

    @model_validator(mode="after")
    def _has_the_keys_of_its_kind(self) -> Self:
        needed, optional = _KEYS[self.kind]
        for key in sorted(self.model_fields_set - {"kind", *needed, *optional}):
            refuse(f"a suspension of {self.kind} takes no {key}", key)
        for key in (key for key in needed if not self.given(key)):
            refuse(f"a suspension of {self.kind} needs this key", key)
        return self

    def build(self) -> Callable[[Vehicle], Vehicle]:
        return partial(with_springs if self.kind == "springs" else with_bogies, **self.si("kind"))


class RoughnessTable(Table):
    kind: Literal["road", "rail"]
    """A road of ISO 8608, or track by the German spectra."""
    grade: str
    """For a road "A" (very good) to "H". For track "low" or "high"."""
    seed: Annotated[int, Field(ge=0)]
    """Of the waves' random phases. Run several."""
    shortest_m: Annotated[float, Field(ge=0.01)] | None = None
    """The least wavelength. By default 0.35 for a road, and 3 for track."""
    longest_m: Positive | None = None
    """The greatest. By default 90 for a road, and 80 for track."""

    @model_validator(mode="after")
    def _has_a_known_grade(self) -> Self:
        grades = ROAD_CLASSES if self.kind == "road" else RAIL_CLASSES
        if self.grade not in grades:
            refuse(f"the grade of a {self.kind} is one of {', '.join(grades)}", "grade")
        return self

    def build(self) -> Roughness:
        return (road_roughness if self.kind == "road" else rail_roughness)(**self.si("kind"))


class BumpTable(Table):
    """The keys are the arguments of `Bump`."""

    at_m: float
    rise_mm: float
    length_m: Annotated[float, Field(ge=0.01)]

    def build(self) -> Bump:
        return Bump(**self.si())
