"""What the formats that libraries read have in common: a missing library, a damaged file, limits and sheets."""

import errno
import pickle
import subprocess
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from spanlife.errors import InputError, suggest

MOST_SECONDS_APART = 120
MOST_MEMORY_APART = 3e9
_PACKAGES = {"nptdms": "npTDMS", "pyarrow": "pyarrow", "python_calamine": "python-calamine"}


def library(module: str, name: str, purpose: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        package = _PACKAGES[module.partition(".")[0]]
        raise InputError(
            f"{name}: {purpose} needs {package}, of spanlife's extra 'loggers': pip install {package}"
        ) from None


@contextmanager
def refusing(name: str, kind: str) -> Iterator[None]:
    """A library meets a damaged file with any error at all."""
    try:
        yield
    except (InputError, Warning, PermissionError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise InputError(f"{name}: this is no {kind} ({str(error)[:200] or type(error).__name__})") from None


def check_size(name: str, size: float, limit: float, what: str) -> None:
    if size > limit:
        raise InputError(
            f"{name}: {size / 1e6:,.0f} MB is over the limit of {limit / 1e6:,.6g} MB for {what}"
        )


def choose(name: str, kind: str, asked: str | None, titles: Collection[str], filled: Iterable[str]) -> str:
    """The sheet or group that was asked for, or else the only one that is `filled` with numbers."""
    by_case = {title.casefold(): title for title in titles}
    if asked is not None:
        if asked.casefold() not in by_case:
            raise InputError(f"{name}: there is no {kind} '{asked}'; {suggest(asked, titles)}")
        return asked if asked in titles else by_case[asked.casefold()]
    found = list(filled)
    if len(found) > 1:
        raise InputError(
            f"{name}: the {kind}s {', '.join(map(repr, found))} all hold numbers; "
            "name one with --sheet, or save it alone"
        )
    if not titles:
        raise InputError(f"{name}: there are no numbers in it")
    return found[0] if found else next(iter(titles))


def read_apart(reader: str, path: Path, name: str, kind: str) -> Any:
    """What a reader of `apart.py` gives. Its compiled library may crash on a damaged file, or claim all memory."""
    script = Path(__file__).with_name("apart.py")
    command = [sys.executable, "-P", str(script), reader, str(path), str(int(MOST_MEMORY_APART))]
    try:
        done = subprocess.run(command, capture_output=True, timeout=MOST_SECONDS_APART, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(
            f"{name}: it could not be read in {MOST_SECONDS_APART} s; it may be damaged"
        ) from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()
        if "MemoryError" in said or "memory allocation" in said:
            raise InputError(
                f"{name}: it needs over {MOST_MEMORY_APART / 1e9:g} GB to read, or it is damaged"
            )
        cause = said.rpartition("\n")[2][:200] or "its reader crashed"
        raise InputError(f"{name}: this is no {kind} ({cause})")
    return pickle.loads(done.stdout)
