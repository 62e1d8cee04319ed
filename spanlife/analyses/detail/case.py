"""The tables of ``analysis = "detail"``."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spanlife.cases import CaseFile, CaseSource, Positive, Table, refuse
from spanlife.cases.assessment import ReliabilityTable
from spanlife.cases.crack import CrackTable
from spanlife.cases.geometry import Geometry
from spanlife.cases.toes import ToeKeys

_GREATEST_RANGE_MPA = 2000
Range = Annotated[float, Field(ge=0, le=_GREATEST_RANGE_MPA)]


class Level(Table):
    """So many cycles a year of ``factor`` times the load's ranges."""

    factor: Positive
    """On the load's ranges."""
    cycles_per_year: Positive
    """Of that size."""


class Load(Table):
    """Nominal ranges that act in phase."""

    membrane_range_mpa: Range = 0.0
    """Uniform through the plate."""
    bending_range_mpa: Annotated[float, Field(ge=-_GREATEST_RANGE_MPA, le=_GREATEST_RANGE_MPA)] = 0.0
    """On the plate's face at +z, which a negative one relieves. Where the end is a built-up section, it is that at
    the toes' level.
    """
    shear_range_mpa: Range = 0.0
    """For the nominal method. Its damage is added, or on an IIW curve enters by Gough and Pollard's rule."""
    cycles_per_year: Positive | None = None
    """Gives a life in years."""
    spectrum: Annotated[list[Level], Field(min_length=1)] | None = None
    """In its place, cycles of several sizes."""

    @model_validator(mode="after")
    def _something_acts(self) -> Self:
        if not (self.membrane_range_mpa or self.bending_range_mpa or self.shear_range_mpa):
            refuse("nothing loads the detail; give membrane_range_mpa or bending_range_mpa")
        self.require_one_of("cycles_per_year", "spectrum", or_none=True)
        return self

    @property
    def levels(self) -> list[Level]:
        """The cycles of a year; none if the case gives no traffic."""
        if self.cycles_per_year is None:
            return self.spectrum or []
        return [Level(factor=1.0, cycles_per_year=self.cycles_per_year)]


class Assessment(ToeKeys):
    method: Literal["hot-spot", "through-thickness", "notch", "nominal"] = "hot-spot"
    """The stress that is checked."""
    extrapolation: Literal["linear", "quadratic", "coarse"] = "quadratic"
    """The rule for the hot spot. The toe's type picks its read-out points."""
    curve: str | None = None
    """Such as "iiw:100" or "ec3:90". A hot spot needs it. By default a notch has FAT 225, and a nominal stress the
    kind's own category. One that belongs to another method gets a warning.
    """
    shear_curve: str = "ec3-shear:80"
    """For the shear. Without this key, an IIW curve takes IIW's."""
    partial_factor: Annotated[float, Field(ge=1, le=3)] = 1.0
    """On the strength, and on a crack's stress."""
    damage_limit: Annotated[float, Field(gt=0, le=1)] | None = None
    """The Miner sum that ends the life. By default 1, or the code's for a spectrum."""
    thickness_correction: bool = True
    """Lower the strength of a thick plate, as the curve's code does."""
    refine: bool = False
    """Solve again with elements half the size."""
    design_life_years: Positive | None = None
    """Gives a pass or a fail. A measured crack must last as long too."""

    @model_validator(mode="after")
    def _keys_fit_the_method(self) -> Self:
        if self.curve is None and self.method in ("hot-spot", "through-thickness"):
            refuse('this method needs a curve, such as curve = "iiw:100" or "ec3:90"')
        if self.curve is not None and any(word in self.curve.lower() for word in ("shear", "stud")):
            refuse("this must be a curve for normal stress; shear has shear_curve", "curve")
        if "shear" not in self.shear_curve.lower():
            refuse('this must be a curve for shear, such as "ec3-shear:80"', "shear_curve")
        if self.refine and self.method == "nominal":
            refuse("the nominal stress needs no mesh, so there is none to refine", "refine")
        return self


class Reference(Table):
    """A detail whose category for nominal stress is known."""

    category_mpa: Annotated[float, Field(ge=1, le=1000)]
    """That category."""
    detail: Geometry
    """Its shape."""


class Case(CaseFile):
    """One welded detail under nominal stress."""

    detail: Geometry
    """Its shape. x runs along the stressed plate, y across it and z out of it."""
    load: Load
    """The nominal stress on it."""
    assessment: Assessment
    """The method and the curve."""
    reference: Reference | None = None
    """A known detail, which gives this one's nominal category by the ratio of their hot-spot stresses and thickness
    factors. On a bridge, use that as the `category_mpa` of a nominal stress.
    """
    crack: CrackTable | None = None
    """Asks for crack growth from the toe."""
    reliability: ReliabilityTable | None = None
    """Asks for β against years, at the governing place."""

    @model_validator(mode="after")
    def _tables_fit_together(self) -> Self:
        if self.load.shear_range_mpa and self.assessment.method != "nominal":
            refuse('shear is checked only by method = "nominal"', "load", "shear_range_mpa")
        if self.load.shear_range_mpa and self.crack:
            refuse("cracks are grown under normal stress alone, and the load has shear", "crack")
        if self.reference and not (self.load.membrane_range_mpa or self.load.bending_range_mpa):
            refuse("a reference detail is compared under normal stress, and the load has none", "reference")
        traffic = "needs cycles_per_year or a spectrum in [load]"
        if self.crack and not self.load.levels:
            refuse(f"crack growth {traffic}", "crack")
        if self.reliability and not self.load.levels:
            refuse(f"reliability {traffic}", "reliability")
        if self.reliability and self.load.shear_range_mpa:
            refuse("reliability is found under normal stress alone, and the load has shear", "reliability")
        if self.reliability and self.reliability.curve:
            refuse("a detail alone has one curve, that of [assessment]", "reliability", "curve")
        for key in () if self.load.levels else self.assessment.given("design_life_years", "damage_limit"):
            refuse(f"this key {traffic}", "assessment", key)
        return self

    def warn_of_idle_keys(self, source: CaseSource) -> None:
        method = self.assessment.method
        idle = {
            "shear_curve": "the load has no shear" * (not self.load.shear_range_mpa),
            "extrapolation": "the method is nominal" * (method == "nominal" and self.reference is None),
            "thickness_correction": "a notch stress takes none"
            * (method == "notch" and self.reference is None),
        }
        for key in self.assessment.given(*idle):
            if idle[key]:
                source.warn(f"this changes nothing, as {idle[key]}", "assessment", key)
