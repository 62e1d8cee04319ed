"""The mesher in a process of its own, since odd geometry can hang or crash OpenCASCADE and gmsh.

One worker serves all the solids of a run, and ends with it.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress

import numpy as np

from fem.errors import ModelError
from submodel.patches.meshing import Job, mesh_bodies

PATIENCE = 60.0  # Seconds for one mesh.

_workers: dict[int, subprocess.Popen[bytes]] = {}  # By the process that owns each: a fork needs its own.
_turn = threading.Lock()


def mesh_apart(job: Job) -> tuple[np.ndarray, np.ndarray, float]:
    """What `mesh_bodies` gives, or a `ModelError`."""
    with _turn:
        worker = _worker()
        assert worker.stdin and worker.stdout
        watch = threading.Timer(PATIENCE, worker.kill)
        watch.start()
        try:
            pickle.dump(job, worker.stdin)
            worker.stdin.flush()
            answer = pickle.load(worker.stdout)
        except BaseException as error:
            late = watch.finished.is_set()
            _dismiss()
            if not isinstance(error, OSError | EOFError | pickle.UnpicklingError):
                raise
            raise ModelError(f"gmsh did not finish in {PATIENCE:g} s" if late else "gmsh crashed") from None
        finally:
            watch.cancel()
    if isinstance(answer, ModelError):
        raise answer
    return answer


def _worker() -> subprocess.Popen[bytes]:
    if os.getpid() in _workers and _workers[os.getpid()].poll() is not None:
        _dismiss()
    if os.getpid() not in _workers:
        start = (
            f"import sys; sys.path[:] = {[str(p) for p in sys.path]!r}; from {__name__} import serve; serve()"
        )
        try:
            _workers[os.getpid()] = subprocess.Popen(
                [sys.executable, "-c", start],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        except OSError as error:
            raise ModelError(f"no process could be started for gmsh: {error}") from error
    return _workers[os.getpid()]


@atexit.register
def _dismiss() -> None:
    if worker := _workers.pop(os.getpid(), None):
        worker.kill()
        with suppress(OSError, ValueError):
            worker.communicate()


def serve() -> None:
    """Answer jobs until the input ends. What the libraries print must not get among the answers."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs = os.fdopen(0, "rb")
    while jobs.peek(1):
        answer: object
        try:
            answer = mesh_bodies(pickle.load(jobs))
        except ModelError as error:
            answer = error
        pickle.dump(answer, answers)
        answers.flush()
