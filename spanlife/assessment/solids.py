"""The submodels of one geometry, which share a factorisation. Their work can go to a worker whole."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fem import Model
from fem.errors import ModelError
from spanlife.assessment.findings import SubmodelField
from spanlife.assessment.weld import Solid
from spanlife.runtime.kept_warnings import Noted, Value, noted
from spanlife.runtime.limits import model_bytes
from submodel import Submodel
from submodel.toes.hot_spots import WeldProbe

# Meshing and the catching of warnings each allow one thread of a process at a time.
_one_at_a_time = threading.Lock()


@dataclass(frozen=True, eq=False)
class CheckRequest:
    """What is wanted of a submodel beside the check of its cut, under the state that ``caption`` describes."""

    caption: str
    field: bool
    refine: bool
    bending: bool


@dataclass(frozen=True, eq=False)
class SolidCheck:
    """What a submodel gives under the state that ``loading`` describes."""

    loading: str
    checks: dict[str, Any]
    field: SubmodelField | None
    bending_share: float | None


class Solids:
    """``members`` are the solids by the names of their welds."""

    def __init__(self, model: Model, members: dict[str, Solid]) -> None:
        self.model, self.members = model, members
        self._made: dict[str, Noted[Submodel]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {"model": self.model, "members": self.members, "_made": {}}

    @cached_property
    def bytes(self) -> float:
        return model_bytes(next(iter(self.members.values())).site.detail.model)

    def place(self, name: str) -> list[str]:
        """The warnings of meshing a detail and of finding its cut on the model."""
        if name not in self._made:
            site, options = self.members[name].site, self.members[name].options
            try:
                self._made[name] = noted(lambda: Submodel(self.model, site.detail, site.placement, **options))
            except ModelError as error:
                raise ModelError(f"detail '{name}': {error}") from error
            self._made[name][1].extend(f"detail '{name}': {each}" for each in self._made[name][0].misfits())
        return self._made[name][1]

    def submodel(self, name: str) -> Submodel:
        self.place(name)
        return self._made[name][0]

    def weld_probes(self, names: list[str], release: bool) -> dict[str, Noted[WeldProbe]]:
        with _one_at_a_time:
            found = {}
            for name in names:
                weld, notes = noted(getattr, self.submodel(name), "weld")
                found[name] = weld, self.place(name) + notes
            if release:
                self.release()
            return found

    def check(self, requests: dict[str, tuple[CheckRequest, np.ndarray]]) -> dict[str, Noted[SolidCheck]]:
        with _one_at_a_time:
            found = {}
            for name, request in requests.items():
                check, notes = noted(check_solid, self.submodel(name), *request)
                if any("the solid lacks" in note for note in self.place(name)):  # The estimate does not hold.
                    notes = [note for note in notes if "or more too" not in note]
                found[name] = check, [f"detail '{name}', {note}" for note in notes]
            self.release()
            return found

    def release(self) -> None:
        for submodel, _ in self._made.values():
            submodel.release()


def alone(job: Callable[[], Value]) -> Value:
    """On a worker with several threads, a job that meshes or catches warnings."""
    with _one_at_a_time:
        return job()


def check_solid(submodel: Submodel, request: CheckRequest, state: np.ndarray) -> SolidCheck:
    result = submodel.solve(state)
    assert result.check is not None
    checks = {"load": request.caption, "cut": result.check.figures()}
    if request.refine:
        finer = submodel.refinement(state)
        checks["refinement"] = {
            "stress_mpa": finer.stress / 1e6,
            "finer_stress_mpa": finer.finer_stress / 1e6,
            "change_percent": 100 * finer.change,
        }
    field = SubmodelField.of(result, request.caption) if request.field else None
    return SolidCheck(request.caption, checks, field, result.bending_share if request.bending else None)
