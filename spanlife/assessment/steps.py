"""The costly steps of an assessment: their keys, and what is needed of whatever keeps and runs them."""

import hashlib
from collections.abc import Callable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Protocol, TypeVar

import numpy as np
import scipy
from scipy import sparse

from fem import Modes, Probe, System
from spanlife.runtime.code_version import CODE_DIGEST
from spanlife.runtime.console import Progress
from spanlife.runtime.kept_warnings import Noted

Value = TypeVar("Value")


class Steps(Protocol):
    """Keeps each step with its warnings, and raises those again when it hands the step out."""

    def find(self, key: str, *, accept: Callable[[Any], bool] = ...) -> Any: ...

    def keep(self, key: str, step: Noted[Value]) -> Value: ...

    def step(self, key: str, compute: Callable[[], Value], *, checkpoint: bool = ...) -> Value: ...

    def modes(self, key: str, system: System, solve: Callable[[], Modes]) -> tuple[Modes, str, float]:
        """The modes, a stamp that tells them from those of another solve, and the model's mass."""


@dataclass(frozen=True)
class Resources:
    """``progress(label)`` opens a bar and returns its callback."""

    steps: Steps
    progress: Callable[[str], Progress]
    executor: Executor | None = None

    @property
    def cluster(self) -> Executor | None:
        """The executor, if its jobs run in other processes."""
        return None if isinstance(self.executor, ThreadPoolExecutor) else self.executor


def step_key(step: str, *inputs: Any) -> str:
    """A name that changes with any input, and with any change to the code or its numerical libraries."""
    digest = hashlib.sha256()
    _feed(digest, (CODE_DIGEST, np.__version__, scipy.__version__, inputs))
    return f"{step}-{digest.hexdigest()[:32]}"


def _feed(digest: Any, value: Any) -> None:
    if isinstance(value, Probe):  # One that comes from a file has lost its stamp.
        value = [value.matrix, value.load_matrix]
    elif is_dataclass(value):
        value = [type(value).__name__, *(getattr(value, item.name) for item in fields(value))]
    elif sparse.issparse(value):
        matrix = value.tocsr()
        value = [matrix.shape, matrix.data, matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)]
    if isinstance(value, Mapping):
        value = list(value.items())
    if isinstance(value, list | tuple):
        digest.update(f"[{len(value)}".encode())
        for item in value:
            _feed(digest, item)
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        digest.update(f"{value.dtype}{value.shape}".encode())
        digest.update(value.tobytes())
    elif value is None or isinstance(value, str | int | float | np.generic):
        digest.update(f"{value.item() if isinstance(value, np.generic) else value!r};".encode())
    else:
        raise TypeError(f"a {type(value).__name__} has no digest")
