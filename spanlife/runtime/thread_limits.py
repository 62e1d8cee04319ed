"""Keeping a job to one thread, where jobs already fill the cores."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits


class _ProcessLimit:
    """Holds OpenBLAS to one thread while any job runs, and gives the rest back after the last.

    Its limit belongs to the process, and threadpoolctl lets only the thread that set it restore it, so one
    thread does nothing else.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._running:
                held, self._over = threading.Event(), threading.Event()
                self._keeper = threading.Thread(target=self._hold, args=(held,), daemon=True)
                self._keeper.start()
                held.wait()
            self._running += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._running -= 1
            if not self._running:
                self._over.set()
                self._keeper.join()

    def _hold(self, held: threading.Event) -> None:
        try:
            with threadpool_limits(limits=1):
                held.set()
                self._over.wait()
        finally:
            held.set()


_process_limit = _ProcessLimit()


@contextmanager
def one_thread_each() -> Iterator[None]:
    """Run a job without further threads under it. The limits of MKL and OpenMP belong to each thread."""
    with _process_limit, threadpool_limits(limits=1):
        yield
