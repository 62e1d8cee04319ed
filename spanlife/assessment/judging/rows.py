"""The verdict on every place of a ranking."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fatigue import SNCurve
from fatigue.inputs import MPA
from spanlife.assessment.corrections import design_shear_curve
from spanlife.assessment.design.load_model import Figures, LoadModel, Resistance
from spanlife.assessment.judgements import MINER, Judgement
from spanlife.assessment.judging.influences import Influences
from spanlife.assessment.judging.miner import utilisation_of
from spanlife.assessment.judging.model_loading import POWER
from spanlife.assessment.judging.subject import design_strength
from spanlife.assessment.ranking.rank import Ranked
from spanlife.assessment.ranking.ranked import RankedWeld, WeldRanking
from spanlife.assessment.ranking.screening import Entry
from spanlife.assessment.ranking.search import FoundWelds
from spanlife.assessment.response import Response
from spanlife.assessment.setup import Setup
from spanlife.assessment.traffic_loading import PROBE
from submodel import WeldProbe


def curve_of(found: FoundWelds, entry: Entry, key: str) -> SNCurve:
    return found.design(entry.place, key, float(found.shell.probe.thickness_factors[entry.points[0]])).curve


def shear_curve_of(found: FoundWelds, entry: Entry, key: str) -> SNCurve | None:
    category = entry.place.category.shear
    return (
        design_shear_curve(found.curves[key], category, found.conditions[entry.place]) if category else None
    )


def by_miner(found: FoundWelds, ranked: Ranked) -> Ranked:
    """Each row with the utilisation of its damage in the design life."""
    rows = []
    for entry, row in zip(ranked.entries, ranked.ranking.welds, strict=True):
        curve = curve_of(found, entry, row.curve)
        used = utilisation_of(entry.score.at_design / curve.damage_limit, curve)
        rows.append(replace(row, utilisation=used, range_2e6=used * design_strength(curve) * MPA))
    return replace(ranked, ranking=replace(ranked.ranking, welds=rows))


def _worst_points(found: FoundWelds, entries: list[Entry]) -> WeldProbe:
    solids = [entry.solid for entry in entries if entry.solid is not None]
    shells = found.shell.probe.select([entry.points[0] for entry in entries])
    numbers = len(entries) - 1 + np.cumsum([entry.solid is not None for entry in entries])
    order = [k if entry.solid is None else numbers[k] for k, entry in enumerate(entries)]
    return WeldProbe.join([shells, *solids]).select(order)


def _under(
    model: LoadModel, life: float, influences: Influences, found: FoundWelds, entries: list[Entry]
) -> dict[str, Figures]:
    """On each curve that goes with the model."""
    is_sheared = any(entry.place.category.shear for entry in entries)
    loaded, by_curve = influences.under(model, life, np.arange(len(entries)), with_shear=is_sheared), {}
    for key in (key for key, curve in found.curves.items() if curve.family == model.family):
        normal = [curve_of(found, entry, key) for entry in entries]
        shear = [shear_curve_of(found, entry, key) for entry in entries]
        shear = [each and model.shear_curve(curve, each) for curve, each in zip(normal, shear, strict=True)]
        by_curve[key] = loaded.against(Resistance.of(normal), Resistance.of(shear))
    return by_curve


def _led_by(row: RankedWeld, curve: str, utilisation: float, range_2e6_mpa: float | None) -> RankedWeld:
    equivalent = None if range_2e6_mpa is None else range_2e6_mpa * MPA
    return replace(
        row, curve=curve, damage=row.limit * utilisation**POWER, utilisation=utilisation, range_2e6=equivalent
    )


def judged_places(setup: Setup, response: Response, ranked: Ranked) -> Ranked:
    """A leading load model also sets their order, now that the welds have their names."""
    request, found, entries = setup.request, setup.found, ranked.entries
    if request.basis is None or found is None:
        return ranked
    rows = list((by_miner(found, ranked) if request.is_counted else ranked).ranking.welds)
    if request.models:
        probe, names = _worst_points(found, entries), np.array([entry.name for entry in entries])
        influences = Influences(setup.bridge, response.reduced_for({PROBE: probe.probe}), PROBE, probe, names)
    for model in request.models:
        by_curve = _under(model, request.basis.life, influences, found, entries)
        for k, row in enumerate(rows if by_curve else ()):
            key = max(by_curve, key=lambda key: by_curve[key]["utilisation"][k])
            own = {
                name: float(by_curve[key][name][k])
                for name in ("utilisation", "range_2e6_mpa")
                if name in by_curve[key]
            }
            if model is request.leading_model:
                rows[k] = _led_by(row, key, own["utilisation"], own.get("range_2e6_mpa"))
            else:
                rows[k] = replace(row, beside=row.beside | {model.key: own["utilisation"]})
    order = list(range(len(rows)))
    if request.leading_model is not None:
        order.sort(key=lambda k: -(rows[k].utilisation or 0.0))
    return Ranked([entries[k] for k in order], replace(ranked.ranking, welds=[rows[k] for k in order]))


def with_judgements(ranking: WeldRanking, judgements: Mapping[str, Judgement | None]) -> WeldRanking:
    """The rows of details take the figures of their own checks."""
    rows = []
    for row in ranking.welds:
        if (judgement := judgements.get(row.name)) is None:
            rows.append(row)
            continue
        lead, equivalent = judgement.lead, judgement.lead.figures.get("range_2e6_mpa")
        own = _led_by(row, lead.curve, lead.utilisation, equivalent)
        own = replace(own, damage=row.damage) if lead.key == MINER else own
        rows.append(replace(own, beside={check.key: check.utilisation for check in judgement.checks[1:]}))
    return replace(ranking, welds=sorted(rows, key=lambda weld: -weld.damage / weld.limit))
