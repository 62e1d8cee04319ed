"""The submodels of a run: their probes before the traffic, and their proof after it."""

import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from itertools import chain
from typing import Any

from models import WeldSite
from spanlife.analyses import Job
from spanlife.errors import CaseWarning
from spanlife.moving_load.setup import Setup
from spanlife.moving_load.solids import Proof, Request, Solids, Wanted
from spanlife.runtime.executors import LocalExecutor
from spanlife.runtime.kept_warnings import Noted, raise_notes
from spanlife.runtime.limits import check_memory, machine_memory
from spanlife.runtime.worker_process import WorkerProcess
from spanlife.storage import Store, step_key
from submodel import Detail
from submodel.toes.hot_spots import WeldProbe

# Factors wait for the proof in up to this share of the memory. Others are dropped, and made a second time.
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


class Welds:
    """A cluster gets one job for each geometry. On this machine a few welds are solved in turn, on all cores,
    and many are shared out by geometry among worker processes, which last until `close`.
    """

    def __init__(self, setup: Setup, job: Job, store: Store | None = None) -> None:
        self._setup, self._job, self._store = setup, job, store
        self.keys: dict[str, str] = {}
        self._solids: dict[str, Solids] = {}
        groups: dict[str, Solids] = {}
        for name, site in setup.sites.items():
            if site.weld is None:
                continue
            coupled = setup.case.assessment.coupled if site.table.coupled is None else site.table.coupled
            options = {
                "extrapolation": site.method,
                "tolerance": site.table.si().get("tolerance"),
                "coupled": coupled,
            }
            geometry = _geometry_key(site.weld)
            self._solids[name] = groups.setdefault(geometry, Solids(setup.bridge.model, {}))
            self._solids[name].members[name] = (site.weld, options)
            self.keys[name] = step_key("weld", setup.fingerprint, geometry, site.weld.placement, options)
        self._remote = job.executor is not None and not isinstance(job.executor, ThreadPoolExecutor)
        self._probes: dict[str, WeldProbe] = {}
        self._solved = False
        self._homes: dict[Solids, WorkerProcess] = {}
        for name, key in self.keys.items() if store else ():
            if store and (stored := store.find(key)) is not None:
                self._probes[name] = WeldProbe.from_arrays(stored)

    @property
    def _missing(self) -> list[str]:
        return [name for name in self.keys if name not in self._probes]

    def place(self) -> None:
        """Mesh and place what is not stored, so that a detail which does not fit is refused before any solve."""
        if not (names := self._missing):
            return
        progress = self._job.progress("Placing the submodels")
        for name in names:
            site = self._setup.sites[name]
            with self._setup.source.at(*site.keys):
                size = self._solids[name].bytes * (REFINED_GROWTH if site.table.refine else 1)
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
            with self._setup.source.at(*self._setup.sites[name].keys):
                raise_notes((None, sent[name].result() if name in sent else self._solids[name].place(name)))
            progress(done, len(names))

    def _share_out(self, names: list[str]) -> None:
        """Give each geometry, the costliest first, to the process with the least to do."""
        executor = self._job.executor
        if self._homes or not isinstance(executor, LocalExecutor) or len(names) < LEAST_SHARED_WELDS:
            return
        costs = {
            solids: len(members) + solids.bytes / BYTES_LIKE_A_WELD
            for solids, members in self._by_geometry(names).items()
            if not isinstance(solids.members[members[0]][0].description, Detail)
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
        calls, kept, self._solved = [], 0.0, bool(self._missing)
        for solids, names in self._by_geometry(self._missing).items():
            release = self._remote or kept + solids.bytes > KEPT_SHARE * machine_memory()
            kept += 0 if release else solids.bytes
            calls.append((solids.weld_probes, names, release))

        def keep(name: str, found: Noted[WeldProbe]) -> None:
            assert self._store is not None
            self._store.keep(self.keys[name], (found[0].to_arrays(), found[1]))
            self._probes[name] = found[0]

        self._run("Solving the submodels", calls, keep)
        return {name: self._probes[name] for name in self.keys}

    def prove(
        self, wanted: dict[str, Wanted], request: Callable[[list[str]], dict[str, Request]]
    ) -> dict[str, Proof]:
        """Each detail's proof: a stored one that will do, or else that under the state which ``request`` gives.

        A stored proof under other traffic will do if no result rests on it, since a new one needs both models
        factorised again. A run that has solved a submodel is past that saving, and renews them all.
        """
        store, redraw = self._store, self._setup.case.output.redraw_submodels or self._solved
        assert store is not None
        keys = {name: step_key("proof", name, self.keys[name]) for name in wanted}

        def will_do(want: Wanted, proof: Proof) -> bool:
            given = (proof.field is not None, "refinement" in proof.checks, proof.bending_share is not None)
            complete = all(
                has >= needs
                for has, needs in zip(given, (want.field, want.refine, want.bending), strict=True)
            )
            return complete and (proof.loading == want.loading or not (redraw or want.refine or want.bending))

        proofs = {
            name: store.find(keys[name], accept=partial(will_do, want)) for name, want in wanted.items()
        }
        if any(proof and proof.loading != wanted[name].loading for name, proof in proofs.items()):
            message = (
                "the submodels' pictures, VTU files and cut checks are kept from an earlier run, under the traffic "
                "that their captions name; all ranges and lives are new. To renew them, set redraw_submodels = true "
                "in [output]"
            )
            warnings.warn(message, CaseWarning, stacklevel=2)
        missing = [name for name, proof in proofs.items() if proof is None]
        requests: dict[str, Request] = {}
        for start in range(0, len(missing), STATES_AT_ONCE):
            requests |= request(missing[start : start + STATES_AT_ONCE])
        groups = self._by_geometry(missing)
        self._share_out(missing)
        calls = [(solids.prove, {name: requests[name] for name in names}) for solids, names in groups.items()]

        def keep(name: str, found: Noted[Proof]) -> None:
            proofs[name] = store.keep(keys[name], found)

        self._run("Checking the cuts", calls, keep)
        return proofs

    def _by_geometry(self, names: list[str]) -> dict[Solids, list[str]]:
        groups: dict[Solids, list[str]] = {}
        for name in names:
            groups.setdefault(self._solids[name], []).append(name)
        return groups

    def _run(self, label: str, calls: list[Any], keep: Callable[[str, Any], None]) -> None:
        if not calls:
            return
        progress, total, done = self._job.progress(label), sum(len(call[1]) for call in calls), 0
        progress(0, total)
        sent, here = [], []
        for method, *arguments in calls:
            place = self._job.executor if self._remote else self._homes.get(method.__self__)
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
