"""On the first run after installing, a second process compiles the kernels that the run will need later.

It fills Numba's cache by solving tiny problems. The run never waits for it: what it does not find in the
cache, it compiles itself.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import cast

import numpy as np
from numba.core.dispatcher import Dispatcher
from scipy import sparse

import dynamics
import fatigue
import fem
from fatigue.counting.kernels import equivalent_ranges
from fatigue.counting.rows import rainflow_rows
from fem.elements.shapes import BRICK8
from fem.elements.solid import gradients_at
from fem.factorisation import factorise, fronts
from fem.reduction import _upper_product
from models import beam_bridge
from spanlife.runtime.executors import available_cores


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Keep the second process going for as long as the block lasts, if nothing has been solved here before."""
    helper = None
    with suppress(OSError):
        if available_cores() > 1 and _is_first_run():
            _remove_outdated()
            helper = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
    try:
        yield
    finally:
        if helper:
            helper.kill()
            helper.wait()


def _is_first_run() -> bool:
    """Every solve caches this kernel, wherever a cache can be written."""
    kernel = cast(Dispatcher, _upper_product)
    return bool(kernel.stats.cache_path) and not _cached(kernel, fresh=True)


def _cached(kernel: Dispatcher, *, fresh: bool) -> list[Path]:
    """The kernel's files of machine code that are newer than its source, or those that are older."""
    source = Path(kernel.py_func.__code__.co_filename)
    files = Path(str(kernel.stats.cache_path)).glob(f"{source.stem}.{kernel.py_func.__name__}-*.nbc")
    return [file for file in files if (file.stat().st_mtime >= source.stat().st_mtime) == fresh]


def _remove_outdated() -> None:
    """Numba writes its index before the code, so in between another process would load an earlier release's."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in ("fem", "fatigue", "dynamics"):
            for kernel in vars(module).values():
                if isinstance(kernel, Dispatcher) and kernel.stats.cache_path:
                    for file in _cached(kernel, fresh=False):
                        file.unlink(missing_ok=True)


def _solve_tiny_problems() -> None:
    """The run is compiling the assembly and the fronts by now. To get ahead of it, the fronts are only interpreted."""
    from unittest import mock

    plain = {name: each.py_func for name, each in vars(fronts).items() if isinstance(each, Dispatcher)}
    with mock.patch.multiple(fronts, **plain):
        factorise(sparse.csr_matrix([[2.0, 1.0], [0.0, 2.0]]), np.arange(2)).solve(np.ones(2))
    equivalent_ranges(np.eye(3))
    fatigue.rainflow([0.0, 1.0, 0.0])
    bridge = beam_bridge(30.0, 8e10, 2e4, elements_per_span=10)
    passage = dynamics.cross(bridge.modes(count=3), bridge.track, "hslm-a1", speed=80.0, damping=0.01)
    passage.response(fem.displacement_probe(bridge.model, [bridge.model.nodes[5]]))
    gradients_at(BRICK8, BRICK8.nodes[None].astype(float), BRICK8.centre[None])
    rainflow_rows(np.eye(3), "half")


if __name__ == "__main__":
    _solve_tiny_problems()
