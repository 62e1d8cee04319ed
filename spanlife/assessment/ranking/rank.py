"""From the found welds and a loading to their ranking."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fatigue import FatigueError
from fatigue.codes.catalogue import WITH_CLASSES
from fatigue.inputs import MPA
from fem.errors import format_point
from spanlife.assessment.corrections import standards_of
from spanlife.assessment.endless import why_endless
from spanlife.assessment.ranking.ranked import RankedWeld, WeldRanking
from spanlife.assessment.ranking.refining import Refiner
from spanlife.assessment.ranking.scoring import Loading
from spanlife.assessment.ranking.screening import Entry, screen, worst_first
from spanlife.assessment.ranking.search import FoundWelds
from spanlife.assessment.steps import Resources
from spanlife.errors import ArgumentError, CaseWarning
from spanlife.runtime.limits import UNLIKELY_RANGE_MPA
from spanlife.standards import shear_standards
from submodel.junctions.places import Place


@dataclass(frozen=True, eq=False)
class Ranked:
    """The `entries` and the `ranking`'s welds are the same places, in the same order."""

    entries: list[Entry]
    ranking: WeldRanking


def rank(
    found: FoundWelds,
    loading: Loading,
    resources: Resources,
    extrapolation: str,
    names: Mapping[str, Sequence[Place]] | None = None,
) -> Ranked:
    """Each of `names` goes to the worst of its places."""
    screened, scores = screen(found, loading, resources)
    for name, places in (names or {}).items():
        own = next((k for k, entry in enumerate(screened) if entry.place in places), None)
        if own is None:  # Its worst point is that of a neighbour.
            screened.append(Entry.of(name, places[0], found.points[places[0]], scores))
        else:
            screened[own] = replace(screened[own], name=name)
    screened = worst_first(screened)
    aside = [entry for entry in screened if entry.place.disturbed_by]
    refine = Refiner(found, scores, loading, resources, extrapolation)
    entries = refine([entry for entry in screened if not entry.place.disturbed_by])
    welds, set_aside = ([_row(found, loading, entry) for entry in each] for each in (entries, aside))
    if worse := [
        row for entry, row in zip(aside, set_aside, strict=True) if entry.score.used > entries[0].score.used
    ]:
        warnings.warn(
            f"{len(worse)} of the places that are set aside would come before the governing weld: the first is "
            f"'{worse[0].name}' at {format_point(worse[0].toe)}, which {worse[0].note}. If a weld there matters, "
            "model how the force is spread",
            CaseWarning,
            stacklevel=2,
        )
    if (greatest := max(welds, key=lambda weld: weld.max_range)).max_range > UNLIKELY_RANGE_MPA * MPA:
        finding = (
            f"'{greatest.name}' has a range of {greatest.max_range / MPA:.4g} MPa, more than a weld bears"
        )
        warnings.warn(f"{finding}; check the loads and the model there", CaseWarning, stacklevel=2)
    elif greatest.max_range < 0.01 * MPA:
        finding = (
            f"the greatest range of any weld is {greatest.max_range / MPA:.4g} MPa, which is next to nothing"
        )
        warnings.warn(f"{finding}; check the loads and their units", CaseWarning, stacklevel=2)
    near = found.search.near
    within = "" if near is None else f"within {near[1]:g} m of {format_point(near[0])}"
    return Ranked(entries, WeldRanking(found.lines, welds, loading.damage_of, set_aside, within))


def _row(found: FoundWelds, loading: Loading, entry: Entry) -> RankedWeld:
    place, score, probe, point = entry.place, entry.score, found.shell.probe, entry.points[0]
    curve = list(found.curves)[int(score.curve)]
    category, on_shell = found.category(place, curve), "shell" if place.kind in ("toe", "end") else "nominal"
    design = found.design(place, curve, float(probe.thickness_factors[point]))
    improvement = found.conditions[place].improvement
    if improvement is not None and not place.disturbed_by:
        try:
            improvement.check_range(score.max_range)
        except FatigueError as error:
            raise ArgumentError(f"at '{entry.name}', {error}", "all_welds", "edits") from None
    factors = {each.what: each.factor for each in design.corrections if each.what != "Class"}
    thickness = factors.pop("Thickness", 1.0)
    stated = [f"{what.lower()} × {factor:.3f}" for what, factor in factors.items() if round(factor, 3) != 1]
    return RankedWeld(
        name=entry.name,
        kind=place.kind,
        line=found.shell.junctions.lines[place.line].name,
        stretch=place.stretch,
        toe=probe.points[point] if entry.solid is None else entry.solid.points[0],
        method=on_shell if entry.solid is None else "solid",
        category=category.value,
        reason="; ".join([category.reason, *stated]),
        sure=category.sure,
        thickness_factor=thickness,
        max_range=score.max_range,
        shell_range=entry.shell.max_range,
        shear_range=score.shear_range if category.shear else None,
        curve=curve,
        damage=score.damage,
        limit=found.curves[curve].damage_limit,
        life_years=None if math.isnan(score.life) else score.life,
        infinite_because=why_endless(score.life, score.max_range, design.curve, loading.periods),
        worst=loading.names[int(score.event)],
        note=f"lies at {place.disturbed_by}" if place.disturbed_by else entry.note or place.no_solid,
    )


def ranking_assumptions(found: FoundWelds, ranking: WeldRanking) -> list[str]:
    legs = " to ".join(
        dict.fromkeys(f"{1e3 * end(line.leg for line in ranking.lines):.3g}" for end in (min, max))
    )
    notes = [
        "Steel plates are taken to be welded wherever they meet at an angle or change in thickness. Unless an edit "
        f"says otherwise, plates at an angle have fillets with no penetration. The legs are {legs} mm"
        + (", from the plates' thickness." if found.search.leg is None else "."),
        "Cope holes, studs, bolts and splices between equal plates are not in a shell model, and are not "
        "assessed. A step in thickness across a whole plate is a splice, not a cover plate.",
        "A toe or an end is counted on the principal stress within 60° of its normal. A root is counted on its "
        "throat's stress, and a weld along the stress on the plate's; both add their shear.",
    ]
    kinds = {(each.joint, each.misalignment): each for each in found.conditions.values()}
    notes.append(f"Misalignment: {'; '.join(sorted({each.misalignment_words for each in kinds.values()}))}.")
    notes += [
        f"Found welds do not take the letter of the curve '{name}', but its code's class for each kind of place."
        for name, curve in found.curves.items()
        if curve.letter and curve.family != "master"
    ]
    if ranking.within:
        notes.append(f"Only the places {ranking.within} are assessed.")
    if ranking.set_aside:
        causes = sorted({place.disturbed_by for place in found.points} - {""})
        notes.append(
            f"{len(ranking.set_aside):,} places lie at {' or '.join(causes)}, where a model's stress is false. "
            "They are listed apart, and not assessed."
        )
    return notes


def ranking_standards(found: FoundWelds) -> list[str]:
    keys, factors = [], found.shell.probe.thickness_factors
    for name, curve in found.curves.items():
        for place, points in found.points.items():
            keys += standards_of(found.design(place, name, float(factors[points].min())))
        keys += shear_standards("ec3" if curve.family == "master" else curve.family)
        keys += ["lettered-classes"] * (curve.family in WITH_CLASSES)
        keys += ["aashto-root"] * (
            curve.family == "aashto" and any(place.kind == "root" for place in found.points)
        )
    return list(dict.fromkeys([*keys, "found-welds", "hot-spot"]))
