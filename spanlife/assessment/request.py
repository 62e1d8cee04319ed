"""What `assess` is asked, and the checks between its arguments."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatigue import SNCurve, Traffic, parse_curve
from fatigue.counting.rainflow import Residue
from models import Bridge
from models.bridge import Template
from spanlife.assessment.arguments import (
    at,
    require_choice,
    require_distinct,
    require_kind,
    require_number,
    require_switches,
)
from spanlife.assessment.curve_keys import curve_keys
from spanlife.assessment.design.basis import Design
from spanlife.assessment.design.load_model import LoadModel
from spanlife.assessment.design.sheet import Sheet
from spanlife.assessment.ranking.search import WeldSearch
from spanlife.assessment.reliability import Reliability
from spanlife.assessment.scatter import Scatter
from spanlife.assessment.traffic import Crossings, Period
from spanlife.assessment.vibration import Dynamics
from spanlife.assessment.weld import EXTRAPOLATIONS, Place, Weld
from spanlife.errors import ArgumentError, ArgumentWarning
from spanlife.runtime.us_units import SYSTEMS

Curves = SNCurve | str | Iterable[SNCurve | str] | Mapping[str, SNCurve | str]
Welds = Weld | str | Iterable[Weld | str] | Mapping[str, Place]
Points = Mapping[str, ArrayLike | tuple[str, float]]
UNCOUNTED = "this needs the number of passages: `per_day` or `passages_per_day`"


def _listed(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | Mapping) or not np.iterable(given) else list(given)


def named_curves(given: Curves) -> dict[str, SNCurve]:
    """Without a name, a curve goes by its family, or by its own name."""
    names, curves = list(given) if isinstance(given, Mapping) else [], []
    for index, each in enumerate(given.values() if isinstance(given, Mapping) else _listed(given)):
        with at("curves", index):
            curve = parse_curve(each) if isinstance(each, str) else each
            if not isinstance(curve, SNCurve):
                raise ArgumentError(f"should be an S-N curve or a name like 'ec3:90', not {each!r:.60}")
            if curve.family.endswith("-shear"):
                raise ArgumentError(
                    "this must be a curve for normal stress; shear has `shear_category`", "family"
                )
        curves.append(curve)
    names = names or curve_keys([curve.family or curve.name for curve in curves], curves)
    require_distinct(names, "curves")
    return dict(zip(names, curves, strict=True))


def check_design(design: Design | None, sheet: Sheet | None) -> None:
    require_kind("design", design, Design)
    require_kind("sheet", sheet, Sheet)
    if design is None and sheet is not None:
        raise ArgumentError("a sheet gives a verdict, which needs a design life: give `design`", "sheet")


@dataclass(frozen=True, eq=False)
class Request:
    """The arguments as they were given; `assess` describes them. The properties have each in one form."""

    bridge: Bridge | Template
    traffic: Crossings | Iterable[Crossings]
    curves: Curves
    welds: Welds | None
    all_welds: bool | WeldSearch
    points: Points | None
    dynamics: Dynamics | None
    periods: Sequence[Period]
    passages_per_day: ArrayLike
    present_year: float | None
    reliability: Reliability | None
    extrapolation: str
    coupled: bool
    thickness_correction: bool
    expansion_joints: ArrayLike | None
    residue: Residue
    least_range: float
    acceleration_limit: float | None
    title: str
    assumptions: Sequence[str]
    warnings: Sequence[str]
    drawn_modes: int
    drawn_welds: int
    frames: int
    scatter: Scatter
    units: str
    design: Design | None = None
    load_models: LoadModel | Sequence[LoadModel] = ()
    sheet: Sheet | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.bridge, Bridge | Template):
            cause = f"should be a Bridge, not a {type(self.bridge).__name__}; put a model in Bridge(model, lanes=...)"
            raise ArgumentError(cause, "bridge")
        for name in ("periods", "assumptions", "warnings"):
            object.__setattr__(self, name, _listed(getattr(self, name)))
        for name, kind in (("dynamics", Dynamics), ("reliability", Reliability), ("points", Mapping)):
            require_kind(name, getattr(self, name), kind)
        object.__setattr__(self, "scatter", self.scatter or Scatter())
        require_kind("scatter", self.scatter, Scatter)
        for name in ("present_year", "least_range", "drawn_modes", "drawn_welds", "frames"):
            require_number(name, getattr(self, name), zero=True)
        require_number("acceleration_limit", self.acceleration_limit)
        require_choice(self.units, SYSTEMS, "units")
        require_choice(self.residue, ("half", "repeat"), "residue")
        require_choice(self.extrapolation, EXTRAPOLATIONS, "extrapolation")
        require_switches(self, "coupled", "thickness_correction")
        if not isinstance(self.all_welds, WeldSearch | bool | np.bool_):
            raise ArgumentError(
                f"should be True, False or a WeldSearch, not {self.all_welds!r:.60}", "all_welds"
            )
        for number in _listed(self.passages_per_day):
            require_number("passages_per_day", number)
        if 0 < self.least_range < 1e3:
            cause = f"this is only {self.least_range:g} Pa; check its unit"
            warnings.warn(ArgumentWarning(cause, "least_range"), stacklevel=2)
        self._check_traffic()
        self._check_periods()
        self._check_design()
        if self.reliability is not None:
            if not self.is_counted or not self.named_curves:
                raise ArgumentError(UNCOUNTED if self.named_curves else "this needs a `curve`", "reliability")
            if self.reliability.curve is not None:
                require_choice(
                    self.reliability.curve, self.named_curves, "reliability", "curve", what="`curve` named"
                )

    def _check_traffic(self) -> None:
        if not self.crossings and not self.models:
            raise ArgumentError("nothing crosses the bridge; give Crossings", "traffic")
        if self.is_dynamic and self.dynamics is None:
            raise ArgumentError("traffic that is not slow needs `dynamics`, with its damping", "traffic")
        if not self.is_dynamic and self.acceleration_limit:
            raise ArgumentError("slow passages have no accelerations to check", "acceleration_limit")
        for index, entry in enumerate(self.crossings):
            if entry.is_sprung and self.dynamics and self.dynamics.additional_damping:
                cause = "the additional damping stands in for a suspension, so take one or the other"
                raise ArgumentError(cause, "traffic", index, "suspension")
            if entry.is_sprung and self.is_direct:
                raise ArgumentError(
                    "direct integration takes moving forces only", "traffic", index, "suspension"
                )

    def _check_periods(self) -> None:
        for index, period in enumerate(self.periods):
            require_kind("periods", period, Period)
            if index and period.start <= self.periods[index - 1].start:
                raise ArgumentError("each period starts after the one before it", "periods", index, "start")
        require_distinct([period.name for period in self.periods], "periods")
        if self.periods and not self.has_mix:
            raise ArgumentError(
                "periods need traffic that is counted: give it per_day, per_year or a mix", "periods"
            )
        if self.present_year is not None and not self.periods:
            raise ArgumentError("this needs a `Period` that says when the traffic began", "present_year")
        if self.present_year is not None and self.present_year < self.periods[0].start:
            cause = f"this is before the traffic began, in {self.periods[0].start:g}"
            warnings.warn(ArgumentWarning(cause, "present_year"), stacklevel=2)

    def _check_design(self) -> None:
        check_design(self.basis, self.sheet)
        for model in self.models:
            if not any(curve.family == model.family for curve in self.given_curves.values()):
                cause = f"{model.title} needs a `curve` such as '{model.usual_curve}'"
                raise ArgumentError(cause, "load_models", model.key)
        if self.basis is None:
            return
        if not self.is_counted and not self.models:
            raise ArgumentError(f"{UNCOUNTED}; or a `load model`", "design")
        if not self.named_curves:
            raise ArgumentError('a verdict needs a `curve`, such as "ec3:90"', "design")
        ages = [model.years_in_service for model in self.models]
        ages += [] if self.present_year is None else [self.present_year - self.periods[0].start]
        if (age := max(ages, default=0.0)) > self.basis.life:
            cause = (
                f"this counts from the opening, {age:g} years ago, and has ended; add the years still wanted"
            )
            raise ArgumentError(cause, "design", "life")

    @cached_property
    def models(self) -> list[LoadModel]:
        """The load models, with those that judge a life first."""
        models = _listed(self.load_models)
        for index, model in enumerate(models):
            if not isinstance(model, LoadModel):
                cause = (
                    f"should be a RoadLambda, RailLambda, FatigueLimit or AashtoFatigue, not {model!r:.60}"
                )
                raise ArgumentError(cause, "load_models", index)
            if any(other.key == model.key for other in models[:index]):
                raise ArgumentError(
                    "an earlier one is of this kind too; give each kind once", "load_models", index
                )
        return sorted(models, key=lambda model: not model.is_for_life)

    @cached_property
    def basis(self) -> Design | None:
        """The `design`, or what the load models imply; None if no verdict is asked for."""
        return self.design or (Design(self.models[0].usual_life) if self.models else None)

    @property
    def leading_model(self) -> LoadModel | None:
        """What leads the verdict and the ranking in place of Miner's sum."""
        return self.models[0] if self.models and not self.is_counted else None

    @cached_property
    def crossings(self) -> list[Crossings]:
        entries = _listed(self.traffic)
        for index, entry in enumerate(entries):
            if not isinstance(entry, Crossings):
                dated = ", and dates go in periods=[Period(start)]" * isinstance(entry, Traffic)
                cause = f"should be Crossings(vehicles, speeds, ...), not a {type(entry).__name__}{dated}"
                raise ArgumentError(cause, "traffic", index)
        return entries

    @cached_property
    def given_curves(self) -> dict[str, SNCurve]:
        return named_curves(self.curves)

    @cached_property
    def named_curves(self) -> dict[str, SNCurve]:
        """With the design's partial factors."""
        return self.given_curves if self.basis is None else self.basis.factored(self.given_curves)

    def listed_welds(self, bridge: Bridge) -> list[Weld]:
        if isinstance(self.welds, Mapping):
            return [
                replace(place, name=name) if isinstance(place, Weld) else Weld(name, place)
                for name, place in self.welds.items()
            ]
        given = list(bridge.details) if self.welds is None else _listed(self.welds)
        with at("welds"):
            welds = [weld if isinstance(weld, Weld) else Weld(weld) for weld in given]
        require_distinct([weld.name for weld in welds], "welds")
        return welds

    @cached_property
    def daily(self) -> list[float]:
        numbers = [] if self.passages_per_day is None else _listed(self.passages_per_day)
        return list(dict.fromkeys(map(float, numbers)))

    @property
    def is_dynamic(self) -> bool:
        return not all(entry.slow for entry in self.crossings)

    @property
    def vibration(self) -> Dynamics | None:
        """The `dynamics`, if any passage needs them."""
        return self.dynamics if self.is_dynamic else None

    @property
    def is_direct(self) -> bool:
        return self.vibration is not None and self.vibration.method == "direct"

    @property
    def has_mix(self) -> bool:
        return any(entry.is_counted for entry in self.crossings)

    @property
    def is_counted(self) -> bool:
        return self.has_mix or bool(self.daily)
