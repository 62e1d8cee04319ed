"""What would make a failing weld pass, each measure on its own. The keys are those of results.json."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from scipy.optimize import brentq

from fatigue import CrackSite, Cycles, FatigueError, SNCurve, equivalent_range
from fatigue.codes.catalogue import LETTERED, WITH_CLASSES, category_of, with_category, with_letter
from fatigue.codes.improvement import Improvement, improved
from spanlife.assessment.cracks import Crack, grow
from spanlife.assessment.design.basis import Design
from spanlife.assessment.judgements import Check
from spanlife.assessment.judging.subject import Subject

_CATEGORIES = (36, 40, 45, 50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160)
_STRESS_RATIO = 0.5  # The permanent stress is not known, so HFMI is credited with its least gain.
_TREATMENTS = ("grinding", "hfmi")


def _stronger(curve: SNCurve) -> Iterator[tuple[str, SNCurve]]:
    """The classes of its code above its own, from the weakest."""
    others = []
    if curve.family in WITH_CLASSES:
        others = [(letter, with_letter(curve, letter)) for letter in LETTERED[curve.family].curves]
    elif curve.family in ("ec3", "iiw"):
        others = [(f"{value}", with_category(curve, value)) for value in _CATEGORIES]
    ordered = sorted(others, key=lambda item: (category_of(item[1]), item[1].knee_range))
    return (item for item in ordered if category_of(item[1]) >= category_of(curve))


def _treated(subject: Subject, design: Design, max_range: float) -> Iterator[tuple[str, SNCurve | str]]:
    """The curve after each treatment, or why it does not apply."""
    conditions = subject.conditions
    for method in _TREATMENTS:
        if conditions.improvement or conditions.net_area_ratio or not conditions.joint:
            yield method, "the toe is treated already" if conditions.improvement else "this is no weld toe"
            continue
        try:
            how = Improvement(method, *((design.yield_strength, _STRESS_RATIO) if method == "hfmi" else ()))
            yield (
                method,
                improved(
                    subject.curve,
                    how,
                    stress=conditions.stress,
                    thickness=conditions.thickness,
                    max_range=max_range,
                ),
            )
        except FatigueError as error:
            yield method, str(error)


def _category(subject: Subject, passes: Callable[[SNCurve], bool]) -> str | None:
    return next((name for name, curve in _stronger(subject.curve) if passes(curve)), None)


def _latest_year(subject: Subject, better: SNCurve, design: Design, earliest: float) -> float | None:
    """The last whole year in which a treatment is in time. The damage done before it stays."""
    before, after, end = subject.under(), subject.under(better), subject.start + design.life

    def excess(year: float) -> float:
        return (
            float(before.damage_by(year) + after.damage_by(end) - after.damage_by(year)) - before.damage_limit
        )

    if earliest >= end or excess(earliest) > 0:
        return None
    return max(math.floor(brentq(excess, earliest, end)), earliest)


def _heaviest_year(subject: Subject, design: Design, now: float) -> Cycles:
    ends = [*(each.period.start for each in subject.exposures[1:]), math.inf]
    horizon, years = max(subject.start + design.life, now + 1), []
    for (period, normal, *_), end in zip(subject.exposures, ends, strict=True):
        first, last = max(now, period.start), min(end, horizon)
        if first < last:
            growing = min((last if period.growth > 0 else first) - period.start, period.years_of_growth)
            years.append(normal.repeated((1 + period.growth) ** growing))
    return max(years, key=equivalent_range)


def _inspection(subject: Subject, design: Design, now: float) -> dict[str, Any]:
    """With all the stress taken as membrane stress, and with the partial factors."""
    conditions = subject.conditions
    if conditions.stress != "hot-spot" or conditions.thickness is None or subject.joint is None:
        return {"why_not": "a crack is grown only from a toe whose hot-spot stress and joint are known"}
    crack = Crack(depth=design.detectable_depth, detectable_depth=design.detectable_depth)
    cycles = _heaviest_year(subject, design, now).scaled(
        subject.curve.partial_factor * conditions.stress_factor
    )
    try:
        figures = grow(crack, cycles, CrackSite(conditions.thickness, weld_length=subject.joint.toe_to_toe))[
            1
        ]
    except FatigueError as error:
        return {"why_not": str(error)}
    return {
        "interval_years": figures["inspection_interval_years"],
        "detectable_depth_mm": 1e3 * design.detectable_depth,
        "final_depth_mm": figures["final_depth_mm"],
    }


def under_traffic(subject: Subject, design: Design, present_year: float | None) -> dict[str, Any]:
    """For a weld that fails by Miner's sum. Of an existing bridge, the damage so far stays."""
    now = max(present_year or 0.0, subject.start)
    past, end = subject.under(), subject.start + design.life
    left = past.damage_limit - float(past.damage_by(min(now, end)))

    def excess(factor: float) -> float:
        life = subject.under(factor=factor)
        return float(life.damage_by(end) - life.damage_by(now)) - left

    treatments = {}
    for method, better in _treated(subject, design, subject.max_range):
        year = None if isinstance(better, str) else _latest_year(subject, better, design, now)
        why_not = (
            better
            if isinstance(better, str)
            else "it gains too little"
            if left > 0
            else "the life is used up"
        )
        treatments[method] = {"why_not": why_not} if year is None else {"latest_year": year}
    return {
        "category": _category(subject, lambda curve: subject.used(design.life, curve) <= 1),
        "stress_reduction_percent": math.ceil(100 * (1 - brentq(excess, 0, 1, xtol=1e-6)))
        if left > 0
        else None,
        "from_year": now,
        "treatments": treatments,
        "inspection": _inspection(subject, design, now),
    }


def under_load_model(
    subject: Subject, design: Design, check: Check, utilisation: Callable[[SNCurve], float]
) -> dict[str, Any]:
    """For a weld that fails under a load model. `utilisation` gives what it would have on another curve."""
    treatments = {}
    for method, better in _treated(subject, design, 1e6 * check.figures["range_mpa"]):
        passes = not isinstance(better, str) and utilisation(better) <= 1
        why_not = better if isinstance(better, str) else "it gains too little"
        treatments[method] = {"latest_year": 0.0} if passes else {"why_not": why_not}
    return {
        "category": _category(subject, lambda curve: utilisation(curve) <= 1),
        "stress_reduction_percent": math.ceil(100 * (1 - 1 / check.utilisation)),
        "from_year": 0.0,
        "treatments": treatments,
        "inspection": {"why_not": "a crack is grown under counted traffic, and none is given"},
    }
