"""The submodels of one geometry, which share a factorisation. Their work can go to a worker whole."""

import threading
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fem import Model
from fem.errors import ModelError
from models import WeldSite
from spanlife.assessment.results import SubmodelField
from spanlife.runtime.kept_warnings import Noted, noted
from spanlife.runtime.limits import model_bytes
from submodel import Submodel
from submodel.toes.hot_spots import WeldProbe

# Meshing and the catching of warnings each allow one thread of a process at a time.
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Wanted:
    """What is asked of a submodel beside the check of its cut, under the passage whose key is ``loading``."""

    loading: str
    field: bool
    refine: bool
    bending: bool


@dataclass(frozen=True, eq=False)
class Request:
    """A global state to put on a submodel."""

    state: np.ndarray
    caption: str
    wanted: Wanted


@dataclass(frozen=True, eq=False)
class Proof:
    loading: str
    checks: dict[str, Any]
    field: SubmodelField | None
    bending_share: float | None


class Solids:
    """``members`` gives each detail's site and the options of its ``Submodel``."""

    def __init__(self, model: Model, members: dict[str, tuple[WeldSite, dict[str, Any]]]) -> None:
        self.model, self.members = model, members
        self._made: dict[str, Noted[Submodel]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {"model": self.model, "members": self.members, "_made": {}}

    @cached_property
    def bytes(self) -> float:
        return model_bytes(next(iter(self.members.values()))[0].detail.model)

    def place(self, name: str) -> list[str]:
        """The warnings of meshing a detail and of finding its cut on the model."""
        if name not in self._made:
            site, options = self.members[name]
            try:
                self._made[name] = noted(lambda: Submodel(self.model, site.detail, site.placement, **options))
            except ModelError as error:
                raise ModelError(f"detail '{name}': {error}") from error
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

    def prove(self, requests: dict[str, Request]) -> dict[str, Noted[Proof]]:
        with _one_at_a_time:
            found = {}
            for name, request in requests.items():
                proof, notes = noted(self._prove, name, request)
                found[name] = proof, [f"detail '{name}', {note}" for note in notes]
            self.release()
            return found

    def release(self) -> None:
        for submodel, _ in self._made.values():
            submodel.release()

    def _prove(self, name: str, request: Request) -> Proof:
        submodel = self.submodel(name)
        result = submodel.solve(request.state)
        assert result.check is not None
        checks = {"load": request.caption, "cut": result.check.figures()}
        if request.wanted.refine:
            finer = submodel.refinement(request.state)
            checks["refinement"] = {
                "stress_mpa": finer.stress / 1e6,
                "finer_stress_mpa": finer.finer_stress / 1e6,
                "change_percent": 100 * finer.change,
            }
        share = None
        if request.wanted.bending:
            linear, index = result.linearised, result.hot_spot.index
            share = float(linear.bending[index] / (linear.membrane[index] + linear.bending[index]))
        return Proof(
            request.wanted.loading,
            checks,
            SubmodelField.of(result, request.caption) if request.wanted.field else None,
            share,
        )
