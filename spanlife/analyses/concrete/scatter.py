"""The tables of a reliability case that describe scatter: random variables, and weighed lorries."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatigue import Mixture, NormalPaperLine, random_variable
from fatigue.endurance.miner import DAYS_PER_YEAR
from fatigue.inputs import MPA
from fatigue.reliability.variables import Variable
from spanlife.analyses import Job
from spanlife.analyses.concrete.tables import ReadingOptions
from spanlife.cases import Name, Positive, Table, refuse
from spanlife.cases.reinforcement import CM2, KN, together

Distribution = Literal["normal", "lognormal", "weibull", "gumbel", "gamma", "uniform"]
Cov = Annotated[float, Field(gt=0, le=3)]
Fraction = Annotated[float, Field(gt=0, le=1)]

# Each key of [random]: the variable's name in the library, and the size of its unit.
VARIABLES = {
    "traffic_moment_knm": ("traffic_moment", KN),
    "permanent_moment_knm": ("permanent_moment", KN),
    "effective_depth_m": ("effective_depth", 1.0),
    "web_width_m": ("web_width", 1.0),
    "flange_width_m": ("flange_width", 1.0),
    "flange_depth_m": ("flange_depth", 1.0),
    "tension_steel_cm2": ("steel_area", CM2),
    "concrete_strength_mpa": ("concrete_strength", MPA),
    "steel_modulus_gpa": ("steel_modulus", 1e9),
    "fatigue_strength_mpa": ("fatigue_strength", MPA),
    "knee_cycles": ("knee_cycles", 1.0),
}
_USUAL = {"concrete_strength": 30 * MPA}  # For a variable that the section need not give.


class Part(Table):
    distribution: Distribution
    """Its kind. "gumbel" is that of maxima."""
    mean: Positive
    """In the unit of the quantity's key."""
    cov: Cov
    """The standard deviation over the mean."""
    probability: Fraction
    """Of this part."""


class Scatter(Table):
    """One distribution, or a ``mixture`` of several."""

    distribution: Distribution | None = None
    """Its kind. "gumbel" is that of maxima."""
    mean: Positive | None = None
    """In the unit of the quantity's key."""
    cov: Cov | None = None
    """The standard deviation over the mean."""
    mixture: Annotated[list[Part], Field(min_length=1, max_length=100)] | None = None
    """In place of those, several distributions."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if together(self, "distribution", "mean", "cov") == (self.mixture is not None):
            refuse("give either distribution, mean and cov, or a mixture")
        return self

    def build(self, unit: float) -> Variable:
        if self.distribution and self.mean and self.cov:
            return random_variable(self.distribution, self.mean * unit, self.cov)
        parts = self.mixture or []
        return Mixture(
            [(random_variable(p.distribution, p.mean * unit, p.cov), p.probability) for p in parts]
        )


class RandomTable(Table):
    traffic_moment_knm: Scatter | None = None
    """The real traffic's moment."""
    permanent_moment_knm: Scatter | None = None
    """The real permanent moment."""
    effective_depth_m: Scatter | None = None
    """The depth of the tension steel."""
    web_width_m: Scatter | None = None
    """The web's width."""
    flange_width_m: Scatter | None = None
    """The flange's width."""
    flange_depth_m: Scatter | None = None
    """The flange's thickness."""
    tension_steel_cm2: Scatter | None = None
    """All the tension steel, so it does not go with the section's `layers` or `steel_loss_percent`."""
    concrete_strength_mpa: Scatter | None = None
    """With this or the next, Es / (0.85 · 5600 √fc) replaces the modular ratio."""
    steel_modulus_gpa: Scatter | None = None
    """The bars' modulus."""
    fatigue_strength_mpa: Scatter | None = None
    """The bars' range at 2e6 cycles."""
    knee_cycles: Scatter | None = None
    """It moves that range along with the curve, from a nominal 1e6."""

    def build(self, job: Job, nominal: Mapping[str, float | None]) -> dict[str, Variable]:
        """The variables in SI, under the library's names. One far from its nominal value gets a warning."""
        variables = {}
        for key, (name, unit) in VARIABLES.items():
            if (scatter := getattr(self, key)) is not None:
                with job.source.at("random", key):
                    variables[name] = scatter.build(unit)
                mean, usual = variables[name].mean(), nominal.get(name)
                word = "the nominal" if usual else "a usual"
                usual = usual or _USUAL.get(name)
                if usual and not 0.2 < mean / usual < 5:
                    cause = f"the mean is {mean / unit:g} and {word} value {usual / unit:g}; check its unit"
                    job.source.warn(cause, "random", key)
        return variables


class Weighing(ReadingOptions):
    """A line on normal probability paper: given by `slope_per_kn` and `intercept`, or fitted to a `file`."""

    file: Name | None = None
    """A table with the column `weight_kn` and, for classes, `count`."""
    tail: Fraction = 0.1
    """The share of the heaviest lorries to which the line is fitted."""
    slope_per_kn: Positive | None = None
    """Of the normal score against the weight."""
    intercept: float | None = None
    """The score at no weight."""
    lorries_per_day: Positive
    """On the road."""
    years: Positive
    """Over which the heaviest is sought."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if together(self, "slope_per_kn", "intercept") == (self.file is not None):
            refuse("give either a file of weights, or slope_per_kn and intercept")
        for key in self.given("tail", "sheet", "decimal", "encoding") if self.file is None else ():
            refuse("this key goes with a file of weights", key)
        return self

    def heaviest_kn(self, job: Job) -> float:
        with job.source.at("weighing"):
            if self.file is None:
                assert self.slope_per_kn and self.intercept is not None
                line = NormalPaperLine(self.slope_per_kn, self.intercept)
            else:
                table = self.read(job, self.file, "weighing")
                if table.has("share_percent") and not table.has("count"):
                    raise job.source.error("classes of lorries need a column 'count'", "weighing", "file")
                counts = table.numbers("count", least=0) if table.has("count") else None
                line = NormalPaperLine.fit(table.numbers("weight_kn", least=0), counts, tail=self.tail)
            return line.heaviest_of(self.lorries_per_day * DAYS_PER_YEAR * self.years)
