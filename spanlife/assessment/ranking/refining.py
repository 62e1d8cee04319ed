"""Solids at the worst places, until the worst place has one."""

import warnings
from collections.abc import Callable
from concurrent.futures import Future, as_completed
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np

from fem import ModelError
from spanlife.assessment.ranking.scoring import Loading, Score, Scorer, worst_rows
from spanlife.assessment.ranking.screening import Entry, strengths_of, worst_first
from spanlife.assessment.ranking.search import FoundWelds
from spanlife.assessment.solids import CheckRequest, SolidCheck, alone, check_solid
from spanlife.assessment.steps import Resources, step_key
from spanlife.errors import CaseWarning
from spanlife.runtime.console import no_progress
from spanlife.runtime.kept_warnings import Noted, noted, raise_notes
from submodel import Submodel, WeldProbe
from submodel.junctions.lines import Spot
from submodel.junctions.repeats import Repeats
from submodel.patches.solid import solid_at

_REACH = 6.0  # Thicknesses from its own spot within which a solid reads other places too.
_MOST_SPOTS = 10  # A root takes six.
_LEAST_SHARE = 0.25  # Of the main place's stress: a neighbour with less is not worth finer elements.
_SPEAKS_FOR_ALL = (
    1.1  # The rest of a place stays in the ranking if its shell stress is so far above the solid's.
)

Toes = dict[Entry, WeldProbe]
Changes = dict[Entry, list[Entry]]


class Refiner:
    """`scores` has a row for each point of the shells, as `screen` gives them."""

    def __init__(
        self,
        found: FoundWelds,
        scores: np.ndarray,
        loading: Loading,
        resources: Resources,
        extrapolation: str,
    ) -> None:
        self._found, self._scores, self._loading, self._resources = found, scores, loading, resources
        self._extrapolation, self._repeats = extrapolation, Repeats(found.shell)
        self._sent: dict[str, Future[Noted[Submodel]]] = {}
        # By the names of the places with a solid of their own; and of those under way, the name and the step's key.
        self._checks: dict[str, SolidCheck] = {}
        self._checking: dict[Future[Noted[SolidCheck]], tuple[str, str]] = {}

    def __call__(self, entries: list[Entry]) -> list[Entry]:
        search, built, failures, drawn = self._found.search, 0, list[str](), False
        if not search.solids:
            return entries
        most, progress = max(search.solids, search.most_solids), self._resources.progress("Solids")
        while len(failures) < most and (toes := [entry for entry in entries if not entry.place.no_solid]):
            waiting = [entry for entry in toes if entry.solid is None and not entry.note]
            if waiting and (built < search.solids or waiting[0] is toes[0]):
                main = waiting[0]
            elif toes[0].solid is not None and not self._has_its_own(toes[0]) and not drawn and built < most:
                main, drawn = toes[0], True  # It was read by another's solid, and is to be seen in its own.
            else:
                break
            if built == most:
                _warn(
                    f"after {most} solids the worst place, '{main.name}', still has only the shells' stress, "
                    "as solids lowered those before it; raise most_solids"
                )
                break
            for future in [future for future in self._checking if future.done()]:
                self._collect(future)
            progress(built - len(self._checking), max(built + 1, search.solids))
            try:
                others = [entry for entry in waiting if entry is not main]
                changes = self._refined(main, others, search.solids - built - 1)
                built += 1
            except ModelError as error:
                if main.solid is not None:
                    continue
                changes = {main: [replace(main, note=str(error))]}
                failures.append(f"'{main.name}' keeps the shells' stress, since {error}")
            entries = worst_first([each for entry in entries for each in changes.get(entry, [entry])])
        for unused in self._sent.values():
            unused.cancel()
        for future in as_completed(self._checking):
            self._collect(future)
            progress(built - len(self._checking), built)
        progress(built, built)
        if failures:
            _warn(
                failures[0]
                + f"; {len(failures) - 1} more have none, each with its note" * (len(failures) > 1)
            )
        return [replace(entry, check=self._checks.get(entry.name)) for entry in entries]

    def _has_its_own(self, entry: Entry) -> bool:
        return entry.name in self._checks or any(name == entry.name for name, _ in self._checking.values())

    def _collect(self, future: Future[Noted[SolidCheck]]) -> None:
        name, key = self._checking.pop(future)
        self._checks[name] = self._resources.steps.keep(key, future.result())

    @cached_property
    def _fingerprint(self) -> str:
        return self._found.shell.junctions.shells.model.fingerprint()

    def _within_reach(self, main: Entry, points: np.ndarray) -> np.ndarray:
        probe, centre = self._found.shell.probe, main.points[0]
        return (
            np.linalg.norm(probe.points[points] - probe.points[centre], axis=1)
            <= _REACH * probe.thicknesses[centre]
        )

    def _plan(self, main: Entry, waiting: list[Entry]) -> tuple[str, list[Spot], dict[Entry, range]]:
        """The key of the solid round `main`, its spots, and which of them each entry that it reads has."""
        shell, search = self._found.shell, self._found.search
        near = [waiting[k] for k in np.flatnonzero(self._within_reach(main, _worst_points(waiting)))]
        near = [entry for entry in near if entry.shell.stress > _LEAST_SHARE * main.shell.stress]
        spots, group = list[Spot](), dict[Entry, range]()
        for entry in (main, *near):
            if len(spots) + len(own := shell.spots(entry.place, entry.points[0])) <= _MOST_SPOTS:
                group[entry] = range(len(spots), len(spots) + len(own))
                spots += own
        joints = search.leg, search.not_welded, search.edits
        return step_key("solid", self._fingerprint, joints, spots, self._extrapolation), spots, group

    def _built(self, queue: list[Entry], ahead: int) -> Submodel:
        """The solid round the first entry. A cluster starts on so many of those that are likely to follow, too."""
        build = partial(solid_at, self._found.shell.junctions, extrapolation=self._extrapolation)
        wanted, spots, _ = self._plan(queue[0], queue[1:])
        if (cluster := self._resources.cluster) is None:
            return build(spots)
        for _ in range(1 + max(ahead, 0)):
            key, spots, group = self._plan(queue[0], queue[1:])
            if key not in self._sent:
                self._sent[key] = cluster.submit(alone, partial(_released, build, spots))
            if not (queue := [entry for entry in queue if entry not in group]):
                break
        return raise_notes(self._sent.pop(wanted).result())

    def _refined(self, main: Entry, waiting: list[Entry], ahead: int) -> Changes:
        """What becomes of each entry that the solid round `main` reads, there or at a joint that repeats it."""
        shell, steps = self._found.shell, self._resources.steps
        key, _, group = self._plan(main, waiting)
        solid = cache(partial(self._built, [main, *waiting], ahead))
        try:
            probe = WeldProbe.from_arrays(steps.step(key, lambda: solid().weld.to_arrays()))
            toes = {
                entry: shell.of_solid(entry.place, entry.points[0], [probe.select(str(k)) for k in numbers])
                for entry, numbers in group.items()
                if all(str(k) in probe.toes for k in numbers)
            }
            if main not in toes:
                raise ModelError(
                    "a solid has no bare plate on both faces there, from which to read the throat's forces"
                )
            read = self._read(toes, f"its solid is that of '{main.name}'")
            event, high, low = map(int, read[main].score[-3:])
            request = CheckRequest(
                f"The greatest range under {self._loading.names[event]}", True, False, False
            )

            proof = step_key("proof", key, main.name, self._loading.key, request, event, high, low)
            if (stored := steps.find(proof)) is not None:
                self._checks[main.name] = stored
            else:
                job = partial(_checked, main.name, solid(), request, self._loading.state(event, high, low))
                if cluster := self._resources.cluster:
                    self._checking[cluster.submit(alone, job)] = main.name, proof
                else:
                    self._checks[main.name] = steps.keep(proof, job())
            read[main] = replace(read[main], note="")
        finally:
            if solid.cache_info().currsize:
                solid().release()
        unread = [entry for entry in waiting if entry not in toes]
        above = [entry for entry in unread if entry.shell.stress > read[main].score.stress]
        if repeated := self._repeated(main, toes, above, unread):
            read |= self._read(repeated, f"its joint repeats that of '{main.name}', whose solid reads it")
        return {old: [new, *(self._rest(new) if old.solid is None else ())] for old, new in read.items()}

    def _repeated(self, main: Entry, toes: Toes, above: list[Entry], waiting: list[Entry]) -> Toes:
        """The solid's toes at each joint that is the same, and that has one of the entries `above`."""
        points, repeated = _worst_points(waiting), Toes()
        for source in toes:
            others = [
                entry for entry in above if entry not in repeated and entry.place.kind == source.place.kind
            ]
            for repeat in self._repeats.find(toes[main], source.points[0], _worst_points(others)):
                for entry, toe in toes.items():
                    image = self._repeats.image(repeat, entry.points[0], points)
                    if image is not None and waiting[image] not in repeated:
                        repeated[waiting[image]] = repeat.of_weld(toe)
        return repeated

    def _read(self, toes: Toes, note: str) -> dict[Entry, Entry]:
        """Each entry at the worst point of its toe."""
        sizes, parts = [len(toe.points) for toe in toes.values()], list(toes.values())
        factors = self._found.shell.probe.thickness_factors[_worst_points(list(toes))]
        whole = replace(WeldProbe.join(parts), thickness_factors=np.repeat(factors, sizes))
        strengths = strengths_of(self._found, [entry.place for entry in toes], sizes, whole.thickness_factors)

        def compute() -> np.ndarray:
            return Scorer(whole, strengths, self._loading)(np.arange(sum(sizes)), no_progress(""))

        scores = self._resources.steps.step(
            step_key("screening", self._loading.key, whole.probe, strengths), compute
        )
        read = {}
        for entry, own in zip(toes, np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1]), strict=True):
            worst = own[worst_rows(scores[own])[0]]
            read[entry] = replace(
                entry, score=Score(*scores[worst].tolist()), solid=whole.select(worst), note=note
            )
        return read

    def _rest(self, entry: Entry) -> list[Entry]:
        """A solid that lowers a peak says nothing of the points of its place that lie far from the peak."""
        far = entry.points[~self._within_reach(entry, entry.points)]
        if not len(far):
            return []
        rest = Entry.of(f"{entry.name}b", entry.place, far, self._scores)
        return [rest] if rest.score.stress > _SPEAKS_FOR_ALL * entry.score.stress else []


def _released(build: Callable[[list[Spot]], Submodel], spots: list[Spot]) -> Noted[Submodel]:
    """With its weld, and without its factors."""
    solid, notes = noted(build, spots)
    solid.release()
    return solid, notes


def _checked(name: str, solid: Submodel, request: CheckRequest, state: np.ndarray) -> Noted[SolidCheck]:
    check, notes = noted(check_solid, solid, request, state)
    return check, [f"the solid of '{name}', {note}" for note in notes]


def _worst_points(entries: list[Entry]) -> np.ndarray:
    return np.array([entry.points[0] for entry in entries], dtype=int)


def _warn(message: str) -> None:
    warnings.warn(message, CaseWarning, stacklevel=3)
