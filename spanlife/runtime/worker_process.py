"""A process that keeps objects and calls their methods, for work that holds the interpreter's lock.

A pool of `multiprocessing` will not do: a job must find the factors that an earlier one left, and a user's
script must not be run a second time. The process ends when its input does, so it cannot outlive a killed run.
"""

import os
import pickle
import subprocess
import sys
import traceback
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from fem.errors import ModelError

_THREAD_LIMITS = ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class WorkerProcess:
    def __init__(self, threads: int = 1) -> None:
        settings = dict.fromkeys(_THREAD_LIMITS, str(threads)) | {"PYTHONPATH": os.pathsep.join(sys.path)}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | settings,
        )
        self._waiter = ThreadPoolExecutor(1)
        self._sent: dict[int, object] = {}

    def submit(self, method: Any, *arguments: Any) -> Future[Any]:
        """Call a bound method on the process's own copy of its object, which is sent the first time."""
        key = id(method.__self__)
        subject = None if key in self._sent else self._sent.setdefault(key, method.__self__)
        return self._waiter.submit(self._call, (key, subject, method.__name__, arguments))

    def close(self) -> None:
        self._process.kill()
        self._waiter.shutdown(cancel_futures=True)
        with suppress(OSError), self._process:
            pass

    def _call(self, message: tuple[Any, ...]) -> Any:
        assert self._process.stdin is not None and self._process.stdout is not None
        try:
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()
            result, error = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._process.kill()
            raise ChildProcessError(
                f"a worker process ended with the code {self._process.wait()}, perhaps for lack of memory; "
                "run again with --workers 1"
            ) from None
        if error is not None:
            raise error
        return result


def _serve() -> None:
    answers, subjects = os.fdopen(os.dup(1), "wb"), dict[int, Any]()
    os.dup2(2, 1)  # What a library prints must not mix with the answers.
    while True:
        key, subject, name, arguments = pickle.load(sys.stdin.buffer)
        answer: tuple[Any, Exception | None]
        try:
            answer = getattr(subjects.setdefault(key, subject), name)(*arguments), None
        except ModelError as error:
            answer = None, ModelError(str(error))
        except MemoryError:
            answer = None, MemoryError()
        except Exception:
            answer = None, RuntimeError(traceback.format_exc())
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        _serve()
