"""Where independent jobs run: on this machine's cores, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from spanlife.errors import InputError
from spanlife.runtime.thread_limits import one_thread_each

Result = TypeVar("Result")


class LocalExecutor(ThreadPoolExecutor):
    """One thread for each core. The kernels release the interpreter's lock, and arrays are shared."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers, thread_name_prefix="spanlife")
        self.workers = workers

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        def job() -> Result:
            with one_thread_each():
                return fn(*args, **kwargs)

        return super().submit(job)

    def __exit__(self, *_: object) -> None:
        self.shutdown(cancel_futures=True)  # After an error or Ctrl-C nobody waits for the rest.


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def local_executor(workers: int | None = None) -> Executor:
    """An executor on this machine.

    Args:
        workers: Jobs at once. By default one for each core.
    """
    if workers is not None and workers < 1:
        raise InputError(f"the number of workers should be at least 1, not {workers}")
    return LocalExecutor(workers or available_cores())


def cluster_executor(cluster: Any) -> Executor:
    """An executor on a Dask cluster.

    Each large array in the jobs reaches each worker once, and the loss of a worker loses no job.

    Args:
        cluster: A ``dask.distributed`` client, or the address of its scheduler.
    """
    try:
        from spanlife.runtime.cluster import ClusterExecutor
    except ImportError as error:
        raise InputError(f"a cluster needs Dask ({error}): pip install 'dask[distributed]'") from None
    return ClusterExecutor(cluster)


@contextmanager
def chosen_executor(choice: Any = None, workers: int | None = None) -> Iterator[Executor]:
    """The user's own executor, left open; one on their client or address; or the local one."""
    if isinstance(choice, Executor):
        yield choice
    else:
        with local_executor(workers) if choice is None else cluster_executor(choice) as executor:
            yield executor
