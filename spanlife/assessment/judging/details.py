"""The verdict on each detail of a moving-load run."""

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dynamics import Lane
from fatigue import SNCurve, Traffic
from fatigue.endurance.miner import DAYS_PER_YEAR
from spanlife.assessment.design.basis import Design
from spanlife.assessment.design.load_model import LoadModel
from spanlife.assessment.findings import DetailLife, leading_life
from spanlife.assessment.judgements import Check, JointShape, Judgement
from spanlife.assessment.judging import joints, remedies
from spanlife.assessment.judging.influences import Influences, Loaded
from spanlife.assessment.judging.miner import miner_check
from spanlife.assessment.judging.model_check import figures_on, model_check
from spanlife.assessment.judging.subject import Exposure, Subject
from spanlife.assessment.lives import WeldTraffic
from spanlife.assessment.passages import weld_key
from spanlife.assessment.ranking.screening import Entry
from spanlife.assessment.response import Response
from spanlife.assessment.setup import Setup
from spanlife.assessment.wander import own_lane
from spanlife.assessment.weld import Solid
from spanlife.errors import ArgumentWarning

_MATTERS = 0.7  # Of the greatest utilisation, or of 1.


def _vehicles(traffic: WeldTraffic, period: int, lanes: Mapping[str, Lane]) -> str:
    """Each with its passages in the period's first year."""
    counts: dict[str, float] = defaultdict(float)
    for trip in traffic.trips:
        if trip.yearly and trip.yearly[period]:
            name = (
                f"{trip.name} on {own_lane(lanes, trip.lane)}"
                if trip.record is None
                else trip.record.traffic.name
            )
            counts[name] += trip.yearly[period]
    return "; ".join(f"{name}: {count:,.7g}" for name, count in counts.items())


def _exposures(traffic: WeldTraffic, life: DetailLife, lanes: Mapping[str, Lane]) -> list[Exposure]:
    if life.passages_per_day is None:
        return [
            Exposure(period, *traffic.first_year(period), _vehicles(traffic, k, lanes))
            for k, period in enumerate(traffic.periods)
        ]
    yearly = life.passages_per_day * DAYS_PER_YEAR
    normal, shear = traffic.worst_passage(life.curve)
    return [
        Exposure(
            Traffic(yearly),
            normal.repeated(yearly),
            None if shear is None else shear.repeated(yearly),
            life.traffic,
        )
    ]


def _subject(traffic: WeldTraffic, key: str, joint: JointShape | None) -> Subject:
    weld, curve = traffic.weld, traffic.curve(key)
    return Subject(
        key,
        curve,
        weld.shear_curves.get(key),
        traffic.request.given_curves[key],
        weld.reason,
        traffic.corrections(key),
        traffic.conditions_at(traffic.worst_point),
        joint,
    )


class _Judge:
    def __init__(
        self, setup: Setup, response: Response, design: Design, traffic: WeldTraffic, entry: Entry | None
    ) -> None:
        self._setup, self._response, self._design, self._traffic = setup, response, design, traffic
        source, self._joint = traffic.weld.source, None
        if entry is not None and setup.found is not None:
            self._joint = joints.of_entry(setup.found, entry)
        elif isinstance(source, Solid):
            self._joint = joints.of_detail(source.site.description)
        self._scales = traffic.probe.thickness_factors / traffic.histories[traffic.worst].thickness_factor

    def _loaded(self, model: LoadModel) -> Loaded:
        weld, probe = self._traffic.weld, self._traffic.probe
        names = np.full(len(probe.points), weld.name)
        influences = Influences(self._setup.bridge, self._response.reduced, weld_key(weld.name), probe, names)
        return influences.under(
            model, self._design.life, np.arange(len(names)), with_shear=bool(weld.shear_curves)
        )

    def _by_model(self, model: LoadModel, leads: bool) -> tuple[Check, dict[str, Any]] | None:
        """On the worst of the weld's curves that go with the model, and the remedies if it `leads` and fails."""
        curves = self._traffic.weld.normal_curves
        subjects = [
            _subject(self._traffic, key, self._joint)
            for key, curve in curves.items()
            if curve.family == model.family
        ]
        if not subjects:
            return None
        loaded = self._loaded(model)
        checks = {subject: model_check(loaded, subject, self._design, self._scales) for subject in subjects}
        subject, check = max(checks.items(), key=lambda item: item[1].utilisation)
        if check.passed or not leads:
            return check, {}

        def utilisation(curve: SNCurve) -> float:
            return float(figures_on(loaded, subject, curve, self._scales)["utilisation"].max())

        return check, remedies.under_load_model(subject, self._design, check, utilisation)

    def __call__(self) -> Judgement | None:
        traffic, request, design = self._traffic, self._setup.request, self._design
        checks, advice, doubts = [], dict[str, Any](), []
        if (life := leading_life(traffic.lives)) is not None:
            subject = replace(
                _subject(traffic, life.curve, self._joint),
                exposures=_exposures(traffic, life, self._setup.bridge.lanes),
            )
            present = request.present_year if life.passages_per_day is None else None
            checks.append(miner_check(subject, design, life.traffic, present))
            advice = {} if checks[0].passed else remedies.under_traffic(subject, design, present)
        for model in request.models:
            if (found := self._by_model(model, not checks)) is not None:
                checks.append(found[0])
                advice = advice or found[1]
                doubts += [
                    f"By {model.title}, {doubt}." for doubt in [model.doubt(found[0].figures)] if doubt
                ]
        if not checks:
            return None
        weld = traffic.weld
        place = joints.whereabouts(self._setup.bridge, traffic.probe.points[traffic.worst_point])
        return Judgement(design.life, checks, advice, self._joint, place, list(weld.assumptions), doubts)


def judged_details(
    setup: Setup, response: Response, details: dict[str, WeldTraffic], entries: Sequence[Entry]
) -> dict[str, Judgement | None]:
    """In the order of their rank, which a leading load model sets. The `entries` are those of the found welds."""
    request, by_name = setup.request, {entry.name: entry for entry in entries}
    if request.basis is None:
        return dict.fromkeys(details)
    found = {
        name: _Judge(setup, response, request.basis, each, by_name.get(name))()
        for name, each in details.items()
    }
    if (leading := request.leading_model) is not None:

        def used(name: str) -> float:
            judgement = found[name]
            return judgement.utilisation if judgement and judgement.lead.key == leading.key else -1.0

        found = {name: found[name] for name in sorted(found, key=used, reverse=True)}
    for model in request.models:
        _warn(model, found)
    return found


def _warn(model: LoadModel, judgements: dict[str, Judgement | None]) -> None:
    checks = {
        name: next((check for check in each.checks if check.key == model.key), None) if each else None
        for name, each in judgements.items()
    }
    causes = []
    if missed := [name for name, check in checks.items() if check is None]:
        more = f" and {len(missed) - 1} more" * (len(missed) > 1)
        causes.append(
            f"'{missed[0]}'{more} got no check by {model.title}, for want of a curve like '{model.usual_curve}'"
        )
    used = {name: check for name, check in checks.items() if check is not None}
    greatest = max((check.utilisation for check in used.values()), default=0.0)
    doubted = [
        name
        for name, check in used.items()
        if model.doubt(check.figures) and check.utilisation >= _MATTERS * min(greatest, 1)
    ]
    if doubted:
        causes.append(f"at '{doubted[0]}', {model.doubt(used[doubted[0]].figures)}")
    for cause in causes:
        warnings.warn(ArgumentWarning(cause, "load_models", model.key), stacklevel=2)
