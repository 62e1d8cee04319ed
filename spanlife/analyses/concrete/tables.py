"""The tables that the concrete analyses share: a section, a bar's curve and a history of moments."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatigue import ConcreteSection, SNCurve, bar_curve
from fatigue.inputs import MM, MPA, Floats
from spanlife import tables
from spanlife.analyses import Job, Outcome
from spanlife.cases import Name, NonNegative, Positive, Table, refuse
from spanlife.report import Facts, Report, Verdict, format_number
from spanlife.report.blocks import Cell
from spanlife.standards import caveats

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


class LayerTable(Table):
    area_cm2: Positive
    depth_m: Positive


class SectionTable(Table):
    """Bars are given as tension and compression steel, as further ``layers``, or both."""

    web_width_m: Positive
    flange_width_m: Positive | None = None
    flange_depth_m: Positive | None = None
    height_m: Positive | None = None
    effective_depth_m: Positive | None = None
    tension_steel_cm2: Positive | None = None
    compression_steel_cm2: NonNegative | None = None
    compression_steel_depth_m: Positive | None = None
    layers: Annotated[list[LayerTable], Field(max_length=50)] = Field(default_factory=list)
    steel_loss_percent: Annotated[float, Field(ge=0, lt=100)] = 0.0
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

    def build(self, job: Job) -> ConcreteSection:
        layers = [
            (self.tension_steel_cm2, self.effective_depth_m),
            (self.compression_steel_cm2, self.compression_steel_depth_m),
            *((layer.area_cm2, layer.depth_m) for layer in self.layers),
        ]
        with job.source.at("section"):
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


class CurveTable(Table):
    """A code's curve for a bar, or one of the user's own through its knee."""

    code: Code | None = None
    bar_diameter_mm: Positive | None = None
    kind: BarKind = "straight"
    mandrel_diameter_mm: Positive | None = None
    knee_mpa: Annotated[float, Field(gt=0, le=2000)] | None = None
    knee_cycles: Positive | None = None
    slopes: Annotated[list[Positive], Field(min_length=1, max_length=2)] | None = None
    partial_factor: Annotated[float, Field(ge=1, le=10)] | None = None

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

    def build(self, job: Job) -> SNCurve:
        with job.source.at("curve"):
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


class ReadingOptions(Table):
    """What a table's file may leave open."""

    sheet: Name | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Name | None = None

    def read(self, job: Job, file: str, key: str) -> tables.Table:
        with job.source.at(key, "file"):
            path = job.source.file(file, key, "file")
            return tables.read_table(path, sheet=self.sheet, decimal=self.decimal, encoding=self.encoding)


class HistoryTable(ReadingOptions):
    """A table file whose column ``moment_knm`` follows one passage, without the permanent moment."""

    file: Name
    permanent_moment_knm: float
    impact_factor: Annotated[float, Field(ge=1)] = 1.0

    def moments(self, job: Job) -> Floats:
        table = self.read(job, self.file, "history")
        with job.source.at("history", "file"):
            traffic = table.numbers("moment_knm")
        if len(set(traffic.tolist())) < 2:
            raise job.source.error("the moment in this file never changes", "history", "file")
        if max(traffic.min(), -traffic.max()) > 0.05 * np.abs(traffic).max():
            raise job.source.error(
                f"the moment runs from {traffic.min():g} to {traffic.max():g} kN m and never returns to zero; "
                "the file must hold a whole passage, from and to the empty bridge, without the permanent moment",
                "history",
                "file",
            )
        return (self.permanent_moment_knm + self.impact_factor * np.append(traffic, 0.0)) * KN


def inputs_of(**used: Table | None) -> dict[str, Cell]:
    """Every value that a run used, defaults included, under its key in the case file."""
    return {
        f"{name}.{key}": value if isinstance(value, str | float) else str(value).lower()
        for name, table in used.items()
        if table is not None
        for key, value in table.model_dump(
            exclude_none=True, exclude=getattr(table, "idle_keys", None)
        ).items()
        if value != []
    }


def only_checked(trial: Outcome) -> Outcome:
    """What ``spanlife check`` shows after a trial run, which meets every fault and takes no time."""
    verdict = Verdict("The case is valid: its files can be read, and its values fit together.")
    return Outcome({}, Report(verdict, assumptions=trial.report.assumptions, inputs=trial.report.inputs))


def section_facts(section: ConcreteSection, *, hogging: bool = False) -> Facts:
    items: dict[str, Cell] = {
        "Neutral axis, from the compressed face (m)": section.neutral_axis(hogging=hogging),
        "Second moment of area (m⁴)": section.inertia(hogging=hogging),
        "Modular ratio": section.modular_ratio,
    }
    return Facts(items, f"The linear cracked section under a {'hogging' if hogging else 'sagging'} moment")


def section_assumption(section: ConcreteSection) -> str:
    law = "follows the parabola-rectangle law, peaking at 0.85 fcd" if section.nonlinear else "is linear"
    return f"The section is cracked and stays plane. Its concrete takes no tension, and in compression {law}."


def curve_assumptions(curve: SNCurve, code: str | None) -> list[str]:
    slopes = " and ".join(f"{slope:g}" for slope in curve.slopes)
    text = f"S-N curve: {curve.name}; slopes {slopes}, partial factor {curve.partial_factor:g}, no cut-off."
    return [text, *caveats([f"{code}-bars"] if code else [])]
