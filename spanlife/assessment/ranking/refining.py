"""Solids at the worst places, until the worst toe has one."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np

from fem import ModelError
from spanlife.assessment.ranking.scoring import Loading, Score, Scorer
from spanlife.assessment.ranking.screening import Entry, strengths_of, worst_first
from spanlife.assessment.ranking.search import FoundWelds
from spanlife.assessment.solids import CheckRequest, SolidCheck, check_solid
from spanlife.assessment.steps import Resources, step_key
from spanlife.errors import CaseWarning
from spanlife.runtime.console import no_progress
from spanlife.runtime.kept_warnings import noted
from submodel import Submodel, WeldProbe
from submodel.patches.solid import solid_at

_REACH = 6.0  # Thicknesses from its own spot within which a solid reads other places too.
_MOST_NEIGHBOURS = 5
_SPEAKS_FOR_ALL = (
    1.1  # The rest of a place stays in the ranking if its shell stress is so far above the solid's.
)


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
        self._extrapolation = extrapolation

    def __call__(self, entries: list[Entry]) -> list[Entry]:
        search, built, failures = self._found.search, 0, list[str]()
        if not search.solids:
            return entries
        most, progress = max(search.solids, search.most_solids), self._resources.progress("Solids")
        while len(failures) < most:
            toes = [entry for entry in entries if not entry.place.no_solid]
            waiting = [entry for entry in toes if entry.solid is None and not entry.note]
            if not waiting or (built >= search.solids and waiting[0] is not toes[0]):
                break
            if built == most:
                _warn(
                    f"after {most} solids the worst toe, '{waiting[0].name}', still has only the shells' stress, "
                    "as solids lowered those before it; raise most_solids"
                )
                break
            progress(built, max(built + 1, search.solids))
            group = self._with_neighbours(waiting)
            try:
                refined, built = self._refined(group), built + 1
            except ModelError as error:
                group, refined = group[:1], [replace(group[0], note=str(error))]
                failures.append(f"'{group[0].name}' keeps the shells' stress, since {refined[0].note}")
            entries = worst_first([entry for entry in entries if entry not in group] + refined)
        progress(built, built)
        if failures:
            _warn(
                failures[0]
                + f"; {len(failures) - 1} more have none, each with its note" * (len(failures) > 1)
            )
        return entries

    def _within_reach(self, main: Entry, points: np.ndarray) -> np.ndarray:
        probe, centre = self._found.shell.probe, main.points[0]
        return (
            np.linalg.norm(probe.points[points] - probe.points[centre], axis=1)
            <= _REACH * probe.thicknesses[centre]
        )

    def _with_neighbours(self, waiting: list[Entry]) -> list[Entry]:
        near = self._within_reach(waiting[0], np.array([entry.points[0] for entry in waiting]))
        return [waiting[k] for k in np.flatnonzero(near)[: 1 + _MOST_NEIGHBOURS]]

    def _refined(self, group: list[Entry]) -> list[Entry]:
        shell, search, steps = self._found.shell, self._found.search, self._resources.steps
        spots = [shell.spot(entry.place, entry.points[0]) for entry in group]
        model, joints = shell.junctions.shells.model, (search.leg, search.not_welded, search.edits)
        key = step_key("solid", model.fingerprint(), joints, spots, self._extrapolation)

        @cache
        def solid() -> Submodel:
            return solid_at(shell.junctions, spots, extrapolation=self._extrapolation)

        try:
            probe = WeldProbe.from_arrays(steps.step(key, lambda: solid().weld.to_arrays()))
            refined = [
                self._read(entry, probe.select(str(k)))
                for k, entry in enumerate(group)
                if str(k) in probe.toes
            ]
            main = refined[0]
            event, high, low = map(int, main.score[-3:])
            request = CheckRequest(
                f"The greatest range under {self._loading.names[event]}", True, False, False
            )

            def check() -> SolidCheck:
                found, notes = noted(check_solid, solid(), request, self._loading.state(event, high, low))
                for note in notes:
                    _warn(f"the solid of '{main.name}', {note}")
                return found

            proof = step_key("proof", key, main.name, self._loading.key, request, event, high, low)
            refined[0] = replace(main, check=steps.step(proof, check))
        finally:
            if solid.cache_info().currsize:
                solid().release()
        unread = [entry for k, entry in enumerate(group) if str(k) not in probe.toes]
        return [*refined, *unread, *(rest for entry in refined for rest in self._rest(entry))]

    def _read(self, entry: Entry, toe: WeldProbe) -> Entry:
        count = len(toe.points)
        toe = replace(
            toe, thickness_factors=np.full(count, self._found.shell.probe.thickness_factors[entry.points[0]])
        )
        strengths = strengths_of(self._found, [entry.place], [count], toe.thickness_factors)

        def compute() -> np.ndarray:
            return Scorer(toe, strengths, self._loading)(np.arange(count), no_progress(""))

        scores = self._resources.steps.step(
            step_key("screening", self._loading.key, toe.probe, strengths), compute
        )
        worst = int(np.lexsort(-scores[:, 1::-1].T)[0])
        return replace(entry, score=Score(*scores[worst].tolist()), solid=toe.select(worst))

    def _rest(self, entry: Entry) -> list[Entry]:
        """A solid that lowers a peak says nothing of the points of its place that lie far from the peak."""
        far = entry.points[~self._within_reach(entry, entry.points)]
        if not len(far):
            return []
        rest = Entry.of(f"{entry.name}b", entry.place, far, self._scores)
        return [rest] if rest.score.stress > _SPEAKS_FOR_ALL * entry.score.stress else []


def _warn(message: str) -> None:
    warnings.warn(message, CaseWarning, stacklevel=3)
