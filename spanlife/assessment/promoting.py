"""The head of a ranking as details, with their histories, and the listed details as rows of the ranking."""

import math
from collections.abc import Collection
from dataclasses import replace

from fatigue.codes.catalogue import category_of
from spanlife.assessment.corrections import design_shear_curve
from spanlife.assessment.findings import leading_life
from spanlife.assessment.lives import WeldTraffic
from spanlife.assessment.planning import PlannedTrip
from spanlife.assessment.ranking.rank import Ranked
from spanlife.assessment.ranking.ranked import RankedWeld, WeldRanking
from spanlife.assessment.ranking.screening import probe_of
from spanlife.assessment.ranking.search import FoundWelds
from spanlife.assessment.weld import LocatedWeld, Solid

HEAD = 12
MEASURED_HEAD = 40  # The other places have only been screened by a sample of the record.
_READ_AS = {
    "toe": "A toe",
    "end": "An end",
    "root": "The throat's stress at a root",
    "along": "The stress along the weld",
}
_METHODS = {
    "shell": "; structural stress of the shells",
    "solid": "; from a solid",
    "nominal": "",
}


def promoted(
    found: FoundWelds, ranked: Ranked, names: Collection[str], trips: list[PlannedTrip]
) -> dict[str, LocatedWeld]:
    """The first places, those with a solid of their own, and those that have one of the `names`."""
    welds, head = {}, MEASURED_HEAD if any(trip.record for trip in trips) else HEAD
    for rank, (entry, row) in enumerate(zip(ranked.entries, ranked.ranking.welds, strict=True)):
        if rank >= head and entry.check is None and entry.name not in names:
            continue
        line, shear = found.shell.junctions.lines[entry.place.line], entry.place.category.shear
        chosen, conditions = (
            {key: found.classified(entry.place, key) for key in found.curves},
            found.conditions[entry.place],
        )
        normal = {key: curve for key, (curve, _, _) in chosen.items()}
        welds[entry.name] = LocatedWeld(
            entry.name,
            category=row.category,
            reason=found.category(entry.place, row.curve).reason,
            shear_category=shear,
            position=row.toe,
            description=f"{_READ_AS[row.kind]} of {line.name} ({line.joint}: {line.sets}){_METHODS[row.method]}",
            source=probe_of(found, entry),
            likely_range=math.inf,
            suspects="",
            normal_curves=normal,
            shear_curves={
                key: design_shear_curve(curve, shear, conditions) for key, curve in normal.items() if shear
            },
            classes={key: words for key, (_, words, _) in chosen.items()},
            conditions=conditions,
        )
    return welds


def with_details(ranking: WeldRanking, details: dict[str, WeldTraffic]) -> WeldRanking:
    """A listed detail gets a row. The head's rows take the figures of a direct integration or a whole record."""
    rows = {weld.name: weld for weld in ranking.welds}
    for name, each in details.items():
        if each.weld.normal_curves and (name not in rows or each.request.is_direct or each.measured):
            rows[name] = _row(each, rows.get(name))
    return replace(ranking, welds=sorted(rows.values(), key=lambda weld: -weld.damage / weld.limit))


def _row(traffic: WeldTraffic, screened: RankedWeld | None) -> RankedWeld:
    weld, worst, curves = traffic.weld, traffic.histories[traffic.worst], traffic.weld.normal_curves
    life = leading_life(traffic.lives)
    key = life.curve if life else max(curves, key=lambda key: worst.damage[key] / curves[key].damage_limit)
    solid = "notch" if traffic.probe.method == "notch" else "solid"
    row = RankedWeld(
        name=weld.name,
        kind="listed",
        toe=traffic.probe.points[traffic.worst_point],
        method=solid if isinstance(weld.source, Solid) or traffic.probe.angle_limits.any() else "nominal",
        category=category_of(curves[key]),
        reason=weld.reason or "the curve's own",
        thickness_factor=next(
            (each.factor for each in traffic.corrections(key) if each.what == "Thickness"), 1.0
        ),
        max_range=max(each.max_range for each in traffic.histories),
        curve=key,
        damage=curves[key].damage_limit / life.years if life else worst.damage[key],
        limit=curves[key].damage_limit,
        life_years=life.years if life else None,
        infinite_because=life.reason if life else "",
        worst=str(traffic.worst_trip),
    )
    keys = "max_range", "curve", "damage", "limit", "life_years", "infinite_because", "worst"
    return row if screened is None else replace(screened, **{key: getattr(row, key) for key in keys})
