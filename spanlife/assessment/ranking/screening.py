"""Every found place at its worst point, from the shells alone."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from fatigue import SNCurve
from fatigue.codes.catalogue import category_of, with_category
from spanlife.assessment.ranking.scoring import Event, Loading, Score, Scorer, Strengths, worst_rows
from spanlife.assessment.ranking.search import FoundWelds
from spanlife.assessment.ranking.splitting import Splitter
from spanlife.assessment.solids import SolidCheck
from spanlife.assessment.steps import Resources, step_key
from submodel import WeldProbe
from submodel.junctions.places import Place

MOST_SAMPLES = 1e8  # Up to so many, every point is counted under every event.
LEADING_PLACES = 100  # Beyond that, only these have all their points counted.
_SHAPE = 100.0  # MPa


@dataclass(frozen=True, eq=False)
class Entry:
    """A place in the ranking. `points` are those counted, and `shell` is the score of the worst, which comes first.

    With a `solid`, which is the probe of its worst point, the `score` is that of the solid.
    """

    name: str
    place: Place
    points: np.ndarray
    shell: Score
    score: Score
    solid: WeldProbe | None = None
    check: SolidCheck | None = None
    note: str = ""

    @classmethod
    def of(cls, name: str, place: Place, points: np.ndarray, scores: np.ndarray) -> Self:
        points = points[np.isfinite(scores[points, 0])]
        points = points[worst_rows(scores[points])]
        score = Score(*scores[points[0]].tolist())
        return cls(name, place, points, score, score)

    @property
    def severity(self) -> tuple[float, float]:
        return self.score.used, self.score.stress


def worst_first(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: entry.severity, reverse=True)


@dataclass(frozen=True, eq=False)
class PlaceStrengths(Strengths):
    """A class or an improvement may change a curve's slopes. Each curve has its `shapes`, all of one category, and
    `shape_of` (curves, points) picks each point's.
    """

    shapes: list[list[SNCurve]]
    shape_of: np.ndarray

    def damage(self, part: int, curve: int, points: np.ndarray, ranges: np.ndarray) -> np.ndarray:
        if part:
            return super().damage(part, curve, points, ranges)
        scaled, (first, *others) = ranges * (_SHAPE / self.normal[curve, points]), self.shapes[curve]
        damage = first.damage_per_cycle(scaled)
        for number, shape in enumerate(others, 1):
            own = np.broadcast_to(self.shape_of[curve, points] == number, scaled.shape)
            damage[own] = shape.damage_per_cycle(scaled[own])
        return damage


def strengths_of(
    found: FoundWelds, places: list[Place], sizes: list[int], factors: np.ndarray
) -> PlaceStrengths:
    """Of points that belong to the places in turn, and have these thickness factors. They hold every correction."""
    normal, shapes, shape_of = [], [], []
    for key, given in found.curves.items():
        curves = [found.design(place, key).curve for place in places]
        categories = np.repeat([category_of(curve) * curve.scale / given.scale for curve in curves], sizes)
        normal.append(
            categories * np.where(np.repeat([bool(curve.letter) for curve in curves], sizes), 1, factors)
        )
        forms = [
            (curve.slopes, curve.reference_cycles, curve.knee_cycles, curve.cutoff_cycles) for curve in curves
        ]
        distinct = dict(zip(forms, curves, strict=True))
        shapes.append(
            [with_category(curve, _SHAPE).scaled(given.scale / curve.scale) for curve in distinct.values()]
        )
        shape_of.append(np.repeat(list(map(list(distinct).index, forms)), sizes))
    shear = [(place.category.shear or np.inf) / found.conditions[place].load_factor for place in places]
    return PlaceStrengths(found.curves, np.array(normal), np.repeat(shear, sizes), shapes, np.array(shape_of))


def screen(found: FoundWelds, loading: Loading, resources: Resources) -> tuple[list[Entry], np.ndarray]:
    """The entries, and a row of `Score` for every point; NaN where one was not counted."""
    probe, places = found.shell.probe, list(found.points)
    asked, sizes = np.concatenate(list(found.points.values())), [len(own) for own in found.points.values()]
    if len(asked) < len(probe.points):
        probe = probe.select(asked)
    splitter = Splitter(found, probe, asked)

    @cache
    def events() -> Callable[[int, bool], Event]:
        return loading.events(splitter.rows, resources.progress("Influence lines of the found welds"))

    found.split(splitter.splits(loading, events, resources))
    strengths = strengths_of(found, places, sizes, probe.thickness_factors)
    aside = np.array([bool(place.disturbed_by) for place in places])
    key = step_key("screening", loading.key, probe.probe, probe.angle_limits, strengths, sizes, aside)
    scores = np.full((len(found.shell.sources), len(Score._fields)), np.nan)
    scores[asked] = resources.steps.step(
        key, lambda: _scores(Scorer(probe, strengths, loading, events()), sizes, aside, resources)
    )
    entries = {}
    for place, points in found.points.items():
        entry = Entry.of(place.name, place, points, scores)
        entries[found.shell.sources[entry.points[0]]] = entry  # Two places may share their worst point.
    return worst_first(list(entries.values())), scores


def _scores(scorer: Scorer, sizes: list[int], aside: np.ndarray, resources: Resources) -> np.ndarray:
    points = np.arange(sum(sizes))
    if len(points) * scorer.steps <= MOST_SAMPLES:
        return scorer(points, resources.progress("Screening"))
    rough, owners = (
        scorer(points, resources.progress("Choosing points"), sampled=True),
        np.repeat(range(len(sizes)), sizes),
    )
    chosen = worst_rows(rough, owners)[np.cumsum([0, *sizes[:-1]])]
    scores = np.full((len(points), len(Score._fields)), np.nan)
    scores[chosen] = scorer(chosen, resources.progress("Screening"))
    leading = worst_rows(scores[chosen], aside)[:LEADING_PLACES]
    rest = np.setdiff1d(points[np.isin(owners, leading)], chosen)
    if len(rest):
        scores[rest] = scorer(rest, resources.progress("Screening the worst"))
    return scores


def probe_of(found: FoundWelds, entry: Entry) -> WeldProbe:
    """That of its worst point."""
    if entry.solid is not None:
        return entry.solid
    return found.shell.probe.select(entry.points[0])
