"""The solids of an assessment: their probes before the traffic, and their checks after it."""

from collections.abc import Callable
from concurrent.futures import as_completed
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from models import WeldSite
from spanlife.assessment.arguments import at
from spanlife.assessment.setup import Setup
from spanlife.assessment.solids import CheckRequest, SolidCheck, Solids
from spanlife.assessment.steps import Resources, step_key
from spanlife.assessment.weld import Solid
from spanlife.runtime.executors import LocalExecutor
from spanlife.runtime.kept_warnings import Noted, raise_notes
from spanlife.runtime.limits import check_memory, machine_memory
from spanlife.runtime.worker_process import WorkerProcess
from submodel import Detail, WeldProbe

# Factors wait for the checks in up to this share of the memory. Others are dropped, and made a second time.
KEPT_SHARE = 0.3
STATES_AT_ONCE = 32
LEAST_SHARED_WELDS = 12  # Fewer do not repay the start of a process.
BYTES_LIKE_A_WELD = 5e7  # Solving factors of this size takes as long as placing and checking one weld.
REFINED_GROWTH = 10


def _geometry_key(site: WeldSite) -> str:
    shape: Any = site.description
    if isinstance(shape, Detail):
        shape = (shape.model.fingerprint(), shape.toes, shape.cut_nodes, shape.notches)
    return step_key("geometry", shape)


def _has_field(wanted: bool, check: SolidCheck) -> bool:
    return check.field is not None or not wanted


class Submodels:
    """A cluster gets one job for each geometry. On this machine a few welds are solved in turn, on all cores,
    and many are shared out by geometry among worker processes, which last until `close`.
    """

    def __init__(self, setup: Setup, resources: Resources) -> None:
        self._setup, self._resources = setup, resources
        self._remote = resources.cluster is not None
        self._homes: dict[Solids, WorkerProcess] = {}
        self._solids: dict[str, Solids] = {}
        self._probes: dict[str, WeldProbe] = {}
        self.keys: dict[str, str] = {}
        groups: dict[str, Solids] = {}
        for name, weld in setup.welds.items():
            if not isinstance(solid := weld.source, Solid):
                self._probes[name] = solid
                continue
            geometry = _geometry_key(solid.site)
            self._solids[name] = groups.setdefault(geometry, Solids(setup.bridge.model, {}))
            self._solids[name].members[name] = solid
            self.keys[name] = step_key(
                "weld", setup.fingerprint, geometry, solid.site.placement, solid.options
            )
        for name, key in self.keys.items():
            if (stored := resources.steps.find(key)) is not None:
                self._probes[name] = WeldProbe.from_arrays(stored)

    def shape(self, name: str) -> object:
        """The description of a weld's solid."""
        return self._solids[name].members[name].site.description

    @property
    def _missing(self) -> list[str]:
        return [name for name in self.keys if name not in self._probes]

    def place(self) -> None:
        """Mesh and place what is not stored, so that a detail which does not fit is refused before any solve."""
        if not (names := self._missing):
            return
        progress = self._resources.progress("Placing the submodels")
        for name in names:
            weld = self._setup.welds[name]
            with at(*weld.path or ["bridge"]):
                size = self._solids[name].bytes * (REFINED_GROWTH if weld.refine else 1)
                check_memory(
                    {f"the submodel '{name}'": size}, "make it smaller or coarser, or do not refine it"
                )
        self._share_out(names)
        sent = {
            name: self._homes[solids].submit(solids.place, name)
            for name in names
            if (solids := self._solids[name]) in self._homes
        }
        for done, name in enumerate(names, start=1):
            with at(*self._setup.welds[name].path or ["bridge"]):
                raise_notes((None, sent[name].result() if name in sent else self._solids[name].place(name)))
            progress(done, len(names))

    def _share_out(self, names: list[str]) -> None:
        """Give each geometry, the costliest first, to the process with the least to do."""
        executor = self._resources.executor
        if self._homes or not isinstance(executor, LocalExecutor) or len(names) < LEAST_SHARED_WELDS:
            return
        costs = {
            solids: len(members) + solids.bytes / BYTES_LIKE_A_WELD
            for solids, members in self._by_geometry(names).items()
            if not isinstance(self.shape(members[0]), Detail)
        }
        room = KEPT_SHARE * machine_memory() / max((solids.bytes for solids in costs), default=1.0)
        if (count := min(executor.workers, len(costs), int(room))) < 2:
            return
        loads = {WorkerProcess(executor.workers // count): 0.0 for _ in range(count)}
        for solids in sorted(costs, key=costs.__getitem__, reverse=True):
            self._homes[solids] = min(loads, key=loads.__getitem__)
            loads[self._homes[solids]] += costs[solids]

    def close(self) -> None:
        for process in set(self._homes.values()):
            process.close()

    def probes(self) -> dict[str, WeldProbe]:
        """Every weld's probe, with or without a solid."""
        calls, kept = [], 0.0
        for solids, names in self._by_geometry(self._missing).items():
            release = self._remote or kept + solids.bytes > KEPT_SHARE * machine_memory()
            kept += 0 if release else solids.bytes
            calls.append((solids.weld_probes, names, release))

        def keep(name: str, found: Noted[WeldProbe]) -> None:
            self._resources.steps.keep(self.keys[name], (found[0].to_arrays(), found[1]))
            self._probes[name] = found[0]

        self._run("Solving the submodels", calls, keep)
        return {name: self._probes[name] for name in self._setup.welds}

    def check(
        self,
        requests: dict[str, CheckRequest],
        loadings: dict[str, str],
        states: Callable[[list[str]], np.ndarray],
    ) -> dict[str, SolidCheck]:
        """Check each solid under its global state, unless it was checked under the very same.

        ``loadings`` has the key of each one's state, and ``states`` makes those of some, as columns.
        """
        steps, keys, checks = self._resources.steps, {}, {}
        for name, request in requests.items():
            # "proof" is the name under which results.json lists this step as reused.
            keys[name] = step_key(
                "proof", name, self.keys[name], loadings[name], replace(request, field=False)
            )
            stored = steps.find(keys[name], accept=partial(_has_field, request.field))
            if stored is not None:
                checks[name] = stored if request.field else replace(stored, field=None)
        missing = [name for name in requests if name not in checks]
        loaded: dict[str, tuple[CheckRequest, np.ndarray]] = {}
        for start in range(0, len(missing), STATES_AT_ONCE):
            names = missing[start : start + STATES_AT_ONCE]
            loaded |= {
                name: (requests[name], state.copy())
                for name, state in zip(names, states(names).T, strict=True)
            }
        self._share_out(missing)
        groups = self._by_geometry(missing).items()
        calls = [(solids.check, {name: loaded[name] for name in names}) for solids, names in groups]

        def keep(name: str, found: Noted[SolidCheck]) -> None:
            checks[name] = steps.keep(keys[name], found)

        self._run("Checking the cuts", calls, keep)
        return checks

    def _by_geometry(self, names: list[str]) -> dict[Solids, list[str]]:
        groups: dict[Solids, list[str]] = {}
        for name in names:
            groups.setdefault(self._solids[name], []).append(name)
        return groups

    def _run(self, label: str, calls: list[Any], keep: Callable[[str, Any], None]) -> None:
        if not calls:
            return
        progress, total, done = self._resources.progress(label), sum(len(call[1]) for call in calls), 0
        progress(0, total)
        sent, here = [], []
        for method, *arguments in calls:
            place = self._resources.executor if self._remote else self._homes.get(method.__self__)
            if place is None:
                here.append(partial(method, *arguments))
            else:
                sent.append(place.submit(method, *arguments))
        results = chain((call() for call in here), (future.result() for future in as_completed(sent)))
        for found in results:
            for name, step in found.items():
                keep(name, step)
            done += len(found)
            progress(done, total)
