"""Jobs on a ``dask.distributed`` cluster, behind the ``concurrent.futures`` interface."""

import hashlib
import io
import pickle
import uuid
import warnings
import weakref
from collections.abc import Callable
from concurrent.futures import Executor, Future
from importlib import import_module
from typing import Any, TypeVar

import cloudpickle  # type: ignore[import-untyped]
import numpy as np
from distributed import Client

from spanlife.errors import CaseWarning, InputError
from spanlife.runtime.code_version import CODE_DIGEST
from spanlife.runtime.thread_limits import one_thread_each

Result = TypeVar("Result")

SHARED_BYTES = 2**16
CONNECT_SECONDS = 10


class ClusterExecutor(Executor):
    """Takes every large array out of a job and makes it a task of its own, which the job depends on.

    A worker then fetches the array once for all its jobs. Unlike scattered data, a task stays with the
    scheduler, which can hand it out again when the workers that held it are lost.
    """

    def __init__(self, cluster: Any) -> None:
        self._owns_client = isinstance(cluster, str)
        self._client = _connect(cluster) if self._owns_client else cluster
        if not isinstance(self._client, Client):
            raise InputError(f"expected an executor, a Dask client or a scheduler's address, not {cluster!r}")
        self._jobs = self._client.get_executor(pure=False)
        self._pending: set[Future[Any]] = set()
        self._prefix = uuid.uuid4().hex[:8]
        self._digests: dict[int, tuple[np.ndarray, str]] = {}
        self._shared: dict[str, tuple[weakref.ref[np.ndarray], Any]] = {}
        try:
            self._check_workers()
        except InputError:
            self.shutdown()
            raise

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        # Between batches the caller may have changed an array, or dropped it.
        if all(future.done() for future in list(self._pending)):
            self._digests.clear()
            self._shared = {key: held for key, held in self._shared.items() if held[0]() is not None}
        arrays: list[Any] = []
        share = self._share

        class Pickler(cloudpickle.Pickler):
            def persistent_id(self, value: object) -> int | None:
                if type(value) is not np.ndarray or value.nbytes < SHARED_BYTES or value.dtype.hasobject:
                    return None
                arrays.append(share(value))
                return len(arrays) - 1

        job = io.BytesIO()
        Pickler(job).dump((fn, args, kwargs))
        future: Future[Result] = self._jobs.submit(_run_job, job.getvalue(), *arrays)
        self._pending.add(future)
        future.add_done_callback(self._pending.discard)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._jobs.shutdown(wait=wait and not cancel_futures)
        self._digests.clear()
        self._shared.clear()
        if self._owns_client:
            self._client.close()

    def __exit__(self, *_: object) -> None:
        self.shutdown(cancel_futures=True)

    def _share(self, array: np.ndarray) -> Any:
        if id(array) not in self._digests:
            digest = hashlib.sha256(f"{array.dtype}{array.shape}".encode())
            digest.update(np.ascontiguousarray(array).view(np.uint8).data)
            self._digests[id(array)] = (array, digest.hexdigest())
        key = f"array-{self._prefix}{self._digests[id(array)][1][:32]}"
        if key not in self._shared:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                task = self._client.submit(np.asarray, array.copy(order="K"), key=key)
            self._shared[key] = (weakref.ref(array), task)
        return self._shared[key][1]

    def _check_workers(self) -> None:
        def installed() -> str | None:
            try:
                return str(import_module("spanlife.runtime.code_version").CODE_DIGEST)
            except ImportError:
                return None

        found = self._client.run(installed)
        if not found:
            warnings.warn("the cluster has no workers yet; the run waits for one", CaseWarning, stacklevel=3)
        for worker, version in found.items():
            if version != CODE_DIGEST:
                has = "other code of spanlife" if version else "no spanlife, or an old one"
                raise InputError(f"worker {worker} has {has}; install this same spanlife on every worker")


def _connect(address: str) -> Client:
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _run_job(job: bytes, *arrays: np.ndarray) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, index: int) -> np.ndarray:
            return arrays[index]

    function, args, kwargs = Unpickler(io.BytesIO(job)).load()
    with one_thread_each():
        return function(*args, **kwargs)
