"""The tables of a reinforced section and of its bars' curve."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatigue import ConcreteSection, SNCurve, bar_curve
from fatigue.inputs import MM, MPA
from spanlife.cases import CaseSource, NonNegative, Positive, Table, refuse
from spanlife.report import format_number

CM2, KN = 1e-4, 1e3

Code = Literal["nbr6118", "ec2", "mc1990"]
SteelStrength = Annotated[float, Field(ge=100, le=2000)]
BarKind = Literal["straight", "bent", "stirrup", "welded", "coupler", "marine"]


def in_si(value: float | None, unit: float) -> float | None:
    return None if value is None else value * unit


def together(table: Table, *keys: str) -> bool:
    """Whether the table gives all of these keys. Giving only some is refused."""
    given = [key for key in keys if getattr(table, key) is not None]
    if given and len(given) < len(keys):
        refuse(f"this needs {' and '.join(key for key in keys if key not in given)} too", given[0])
    return bool(given)


def _linear_section_takes(key: str, source: CaseSource) -> bool:
    """The code checks the concrete itself, and either modulus that is random sets the ratio with the other."""
    if key == "concrete_strength_mpa" and source.data.get("analysis") == "concrete-check":
        return True
    return bool({"steel_modulus_gpa", "concrete_strength_mpa"} & set(source.data.get("random", ())))


class LayerTable(Table):
    area_cm2: Positive
    """Of all bars in the layer."""
    depth_m: Positive
    """Below the top."""


class SectionTable(Table):
    """Bars are given as tension and compression steel, as further `layers`, or both. The keys are the arguments of
    `ConcreteSection`.
    """

    web_width_m: Positive
    flange_width_m: Positive | None = None
    flange_depth_m: Positive | None = None
    height_m: Positive | None = None
    effective_depth_m: Positive | None = None
    """Of the tension steel below the top."""
    tension_steel_cm2: Positive | None = None
    """Its area."""
    compression_steel_cm2: NonNegative | None = None
    """The area of the steel near the top."""
    compression_steel_depth_m: Positive | None = None
    """Its depth below the top."""
    layers: Annotated[list[LayerTable], Field(max_length=50)] = Field(default_factory=list)
    """Further layers of bars."""
    steel_loss_percent: Annotated[float, Field(ge=0, lt=100)] = 0.0
    """Corrosion, which takes this share from every layer from the first day."""
    modular_ratio: Annotated[float, Field(ge=1, le=100)] = 10.0
    yield_strength_mpa: SteelStrength = 500.0
    steel_modulus_gpa: Positive = 210.0
    concrete_strength_mpa: Annotated[float, Field(gt=0, le=200)] | None = None
    nonlinear: bool = False

    @model_validator(mode="after")
    def _bars_are_whole(self) -> Self:
        together(self, "flange_width_m", "flange_depth_m")
        if not together(self, "tension_steel_cm2", "effective_depth_m") and not self.layers:
            refuse("the section has no bars; give tension_steel_cm2 and effective_depth_m, or layers")
        if self.compression_steel_cm2 != 0:
            together(self, "compression_steel_cm2", "compression_steel_depth_m")
        if self.effective_depth_m and (self.compression_steel_depth_m or 0) >= self.effective_depth_m:
            refuse("the compression steel must lie above the tension steel", "compression_steel_depth_m")
        return self

    def build(self, source: CaseSource, *keys: str | int) -> ConcreteSection:
        for key in self.given("steel_modulus_gpa", "concrete_strength_mpa"):
            if not self.nonlinear and not _linear_section_takes(key, source):
                source.warn(
                    "this changes nothing, as a linear section has modular_ratio", *keys, "section", key
                )
        layers = [
            (self.tension_steel_cm2, self.effective_depth_m),
            (self.compression_steel_cm2, self.compression_steel_depth_m),
            *((layer.area_cm2, layer.depth_m) for layer in self.layers),
        ]
        with source.at(*keys, "section"):
            return ConcreteSection(
                web_width=self.web_width_m,
                flange_width=self.flange_width_m,
                flange_depth=self.flange_depth_m,
                height=self.height_m,
                bars=[(area * CM2, depth) for area, depth in layers if area and depth],
                modular_ratio=self.modular_ratio,
                yield_strength=self.yield_strength_mpa * MPA,
                concrete_strength=in_si(self.concrete_strength_mpa, MPA),
                steel_modulus=self.steel_modulus_gpa * 1e9,
                nonlinear=self.nonlinear,
            ).corroded(self.steel_loss_percent / 100)


class BarCurveTable(Table):
    """Give a code's curve by `code` and `bar_diameter_mm`, or your own by `knee_mpa`, `knee_cycles` and `slopes`.
    The keys are the arguments of `bar_curve`.
    """

    code: Code | None = None
    """The code whose curve is taken."""
    bar_diameter_mm: Positive | None = None
    """NBR 6118 has only 10, 12.5, 16, 20, 22, 25, 32 and 40."""
    kind: BarKind = "straight"
    """Of the bar, on a code's curve."""
    mandrel_diameter_mm: Positive | None = None
    knee_mpa: Annotated[float, Field(gt=0, le=2000)] | None = None
    """The range at the knee of your own curve."""
    knee_cycles: Positive | None = None
    """The cycles there."""
    slopes: Annotated[list[Positive], Field(min_length=1, max_length=2)] | None = None
    """One, or two that meet at the knee."""
    partial_factor: Annotated[float, Field(ge=1, le=10)] | None = None
    """Divides the strength. By default 1.15 for "ec2" and "mc1990", and otherwise 1."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        own = together(self, "knee_mpa", "knee_cycles", "slopes")
        if own == together(self, "code", "bar_diameter_mm"):
            refuse("give either code and bar_diameter_mm, or knee_mpa, knee_cycles and slopes")
        for key in ("kind", "mandrel_diameter_mm"):
            if own and key in self.model_fields_set:
                refuse("this belongs to a code's curve, and has no effect on your own", key)
        return self

    @property
    def idle_keys(self) -> set[str]:
        return set() if self.code else {"kind"}

    def build(self, source: CaseSource, *keys: str | int) -> SNCurve:
        with source.at(*keys or ["curve"]):
            if self.code and self.bar_diameter_mm:
                return bar_curve(
                    self.code,
                    self.bar_diameter_mm * MM,
                    self.kind,
                    mandrel_diameter=in_si(self.mandrel_diameter_mm, MM),
                    partial_factor=self.partial_factor,
                )
            assert self.knee_mpa and self.knee_cycles and self.slopes
            return SNCurve(
                self.knee_mpa * MPA,
                self.knee_cycles,
                tuple(self.slopes),
                partial_factor=self.partial_factor or 1.0,
                name=f"{self.knee_mpa:g} MPa at {format_number(self.knee_cycles)} cycles",
            )
