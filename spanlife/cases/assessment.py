"""The tables that say how stresses become lives."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fatigue import FatigueScatter, SNCurve, parse_curve
from spanlife.assessment.curve_keys import curve_keys
from spanlife.assessment.reliability import Reliability
from spanlife.cases import CaseSource, Name, NonNegative, Positive, Table, Vector, refuse
from spanlife.cases.design import DesignKeys
from spanlife.cases.reinforcement import BarCurveTable

Extrapolation = Literal["quadratic", "linear", "coarse", "through-thickness"]
Category = Annotated[float, Field(ge=1, le=1000)]
Scatter = Annotated[float, Field(ge=0, le=2)]


class CurveTable(Table):
    """Each entry gives one of `curve`, `reference_mpa` and `bar`."""

    curve: str | None = None
    """The code and the category in MPa, such as "ec3:90" or "iiw:100"; or the code and its letter, such as
    "aashto:C".
    """
    reference_mpa: Annotated[float, Field(ge=1, le=2000)] | None = None
    """For a curve of your own, the range at a point on its first slope. A detail's `category_mpa` moves the curve
    to that range at 2e6 cycles.
    """
    reference_cycles: Positive = 2e6
    """The cycles at that point."""
    slopes: Annotated[list[Positive], Field(min_length=1, max_length=2)] | None = None
    """Of a curve of your own: one or two."""
    knee_cycles: Positive | None = None
    """Where its second slope starts. By default at the reference point."""
    bar: BarCurveTable | None = None
    """A reinforcing bar's curve."""
    name: Name | None = None
    """Its key in the results. By default the code, "own" or "bars". Two curves of one code go by their categories
    too, as "ec3:71".
    """
    partial_factor: Annotated[float, Field(ge=1, le=10)] = 1.0
    """Divides the strength. Without this key a bar keeps its own."""
    cutoff_cycles: Positive | None = None
    """Ranges that would last longer do no damage. By default the code's: 1e8 for ec3, and otherwise none."""
    damage_limit: Positive | None = None
    """The Miner sum that ends the life. By default 0.5 for iiw, and otherwise 1."""

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        self.require_one_of("curve", "reference_mpa", "bar")
        if self.reference_mpa is None and (keys := self.given("reference_cycles", "slopes", "knee_cycles")):
            refuse("this key belongs to a curve of your own, which reference_mpa starts", keys[0])
        if self.reference_mpa is not None and self.slopes is None:
            refuse("a curve of your own needs this key", "slopes")
        if self.bar is not None and self.bar.partial_factor is not None and self.given("partial_factor"):
            refuse("the bar has its partial factor already", "partial_factor")
        return self

    @property
    def key(self) -> str:
        return self.name or (self.curve or ("bars" if self.bar else "own")).partition(":")[0].strip().lower()

    def build(self, source: CaseSource, *keys: str | int) -> SNCurve:
        changes = {
            key: getattr(self, key) for key in self.given("partial_factor", "cutoff_cycles", "damage_limit")
        }
        if self.curve is not None:
            return parse_curve(self.curve, **changes)
        if self.bar is not None:
            return replace(self.bar.build(source, *keys, "bar"), **changes)
        name = f"{self.reference_mpa:g} MPa at {self.reference_cycles:,.0f} cycles"
        shape = self.si()["reference"], self.reference_cycles, tuple(self.slopes or ())
        return SNCurve(*shape, knee_cycles=self.knee_cycles, name=name, **changes)


def built_curves(tables: list[CurveTable], source: CaseSource) -> dict[str, SNCurve]:
    built, curves = [], {}
    for index, table in enumerate(tables):
        with source.at("curve", index):
            built.append(table.build(source, "curve", index))
    for index, own in enumerate(curve_keys([table.key for table in tables], built)):
        if (key := tables[index].name or own) in curves:
            cause = f"an earlier [[curve]] is named '{key}' too; give each its own name"
            raise source.error(cause, "curve", index, "name")
        curves[key] = built[index]
    return curves


class AssessmentTable(DesignKeys):
    """The keys are the arguments of `assess`."""

    extrapolation: Extrapolation = "quadratic"
    """How a solid's hot-spot stress is read."""
    coupled: bool = False
    """Let each solid act back on the model around it, where the cut check advises it."""
    all_welds: bool = False
    """The same as `--all-welds`, or an empty `[welds]`."""
    thickness_correction: bool = True
    expansion_joints_m: list[list[Vector]] | None = None
    """Two points of each joint, as `[[[0, 0, 0], [8, 0, 0]]]`. Within 6 m of one the loads are raised, by up to 1.3."""
    residue: Literal["half", "repeat"] = "half"
    """One passage's open cycles count as "half" cycles, or close as if it were to "repeat"."""
    least_range_mpa: NonNegative = 0.0
    passages_per_day: Annotated[list[Positive], Field(max_length=20)] | Positive | None = None
    """Gives the life if every passage were the worst one. Beside counted traffic it is only listed, and the mix
    leads.
    """
    present_year: Annotated[float, Field(ge=0, le=9999)] | None = None
    """With periods, the damage up to this year is given."""
    acceleration_limit_ms2: Positive | None = None
    """The report says whether the points keep to it."""

    def arguments(self) -> dict[str, Any]:
        given = self.others("acceleration_limit_ms2") | {"acceleration_limit": self.acceleration_limit_ms2}
        return {"passages_per_day": (), "present_year": None, "expansion_joints": None} | given


class ReliabilityTable(Table):
    """The keys are the arguments of `FatigueScatter` and `Reliability`."""

    years: Annotated[float, Field(ge=1, le=10_000)] = 100.0
    target_beta: Annotated[float, Field(ge=0, le=8)] = 3.8
    """The results give `years_to_target`. On a bridge that is null if it lies past `years`."""
    curve: Name | None = None
    """The name of a curve. By default the first; a detail alone has only one."""
    curve_cov: Scatter | None = None
    """The coefficient of variation of the cycles to failure."""
    miner_cov: Annotated[float, Field(gt=0, le=2)] | None = None
    global_model_cov: Scatter | None = None
    local_model_cov: Scatter | None = None
    traffic_load_cov: Scatter | None = None
    traffic_volume_cov: Scatter | None = None

    def build(self) -> Reliability:
        covs = {name.removesuffix("_cov"): cov for name, cov in self.si().items() if name.endswith("_cov")}
        return Reliability(
            years=self.years, target_beta=self.target_beta, curve=self.curve, scatter=FatigueScatter(**covs)
        )


class OutputTable(Table):
    modes: Annotated[int, Field(ge=0)] = 12
    """Shapes in `modes.vtu`."""
    submodels: Annotated[int, Field(ge=0)] = 6
    """Details, by rank, that get a stress field, a VTU file and a history file."""
    redraw_submodels: bool = False  # Released, so it is only warned of.
    """It only gets a warning: submodels always follow the traffic."""
    frames: Annotated[int, Field(ge=0, le=1000)] = 48
    """Of the worst crossing, for `spanlife view`."""
