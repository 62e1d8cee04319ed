"""Write result files so that a kill or a full disk leaves the earlier ones whole."""

import csv
import errno
import hashlib
import json
import math
import os
import re
import shutil
import sys
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType
from typing import IO, Any, Self

from spanlife.errors import InputError

RESULTS_FORMAT = 1
WORK_FOLDER = ".spanlife"


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """A temporary path with the same suffix, which takes the place of ``path`` once the block ends well."""
    path = Path(path)
    temporary = path.with_name(f".{uuid.uuid4().hex[:12]}.partial{path.suffix}")
    try:
        yield temporary
        _flush(temporary)
        temporary.replace(path)
    except OSError as error:
        if error.filename is None or Path(error.filename) == temporary:
            raise OSError(error.errno, os.strerror(error.errno or errno.EIO), str(path)) from error
        raise
    finally:
        with suppress(OSError):
            temporary.unlink()


def plain(value: Any, where: str = "the results") -> Any:
    """``value`` in JSON's own types. Infinity, the life under no damage, becomes None; NaN is a fault."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(inner, str(key)) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [plain(inner, where) for inner in value]
    if isinstance(value, float) and not math.isfinite(value):
        if math.isnan(value):
            raise InputError(f"{where} came out as not a number; check the sizes and units of the input")
        return None
    return value


def write_json(path: Path, data: Any) -> None:
    path.write_text(json.dumps(plain(data), indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """A table for spreadsheets: UTF-8 with a mark, and no text that would be taken for a formula."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_cell, columns))
        writer.writerows([_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)


def _cell(value: str) -> str:
    # Where the list separator is a semicolon, what follows one inside the text starts a cell too.
    return re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])", r"\1'", value)


def file_stem(name: str) -> str:
    """A user's name for something as part of a file name that is valid, and distinct, on every system."""
    stem = re.sub(r"[^a-z0-9_-]+", "-", name.lower()).strip("-")[:60]
    return stem if stem == name else f"{stem}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"


class OutputFolder:
    """The files of one run, which all take their places when the ``with`` block ends well, or none does.

    A ledger lists the files that spanlife wrote here. No other is replaced or removed. With ``tidy``, an
    earlier run's file that this run does not write again is removed, unless it has been edited since.
    What a run leaves in ``checkpoints`` stays until a run ends well.
    """

    def __init__(self, folder: str | Path, *, tidy: bool = True) -> None:
        self.folder = Path(folder).expanduser()
        for place in (self.folder, *self.folder.parents):
            if place.exists() and not place.is_dir():
                raise InputError(f"{place}: this is a file; name a folder for the results")
        self.work = self.folder / WORK_FOLDER
        self.checkpoints = self.work / "checkpoints"
        self._tidy = tidy
        self._staging = self.work / "staging"
        self._staged: dict[str, str] = {}
        self._kept: dict[str, str] = {}

    def __enter__(self) -> Self:
        self.work.mkdir(parents=True, exist_ok=True)
        self._lock = (self.work / "lock").open("a")
        if not _try_lock(self._lock):
            self._lock.close()
            raise InputError(f"{self.folder}: another run is writing here; wait, or name another folder")
        self._ours = self._read_ledger()
        shutil.rmtree(self._staging, ignore_errors=True)
        self._staging.mkdir()
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        try:
            if error is None:
                self._publish()
                if self._tidy:
                    shutil.rmtree(self.checkpoints, ignore_errors=True)
            elif isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                cause = f"{os.strerror(error.errno)}; earlier results are whole: make room and run again"
                raise OSError(error.errno, cause, str(self.folder)) from error
        finally:
            shutil.rmtree(self._staging, ignore_errors=True)
            self._lock.close()

    @property
    def staged(self) -> list[str]:
        return sorted(self._staged | self._kept)

    def claim(self, *names: str) -> None:
        """Refuse now, before any long work, if one of these files is there and is someone else's."""
        for name in names:
            if os.path.lexists(self.folder / name) and name not in self._ours:
                raise InputError(
                    f"{self.folder / name}: spanlife did not write this file and will not replace it; "
                    "move it, or name another folder"
                )

    def stage(self, name: str, content: str = "") -> Path:
        """Where to write the file that is to become ``name``. ``content`` is a key for `still_holds`."""
        self.claim(name)
        self._staged[name] = content
        return self._staging / name

    def keep(self, name: str) -> None:
        """Make a file of an earlier run one of this run's too."""
        self.claim(name)
        self._kept[name] = self._ours[name]

    def still_holds(self, name: str, content: str) -> bool:
        """Whether an earlier run wrote this file under the same key and nobody has changed it. If so, it stays."""
        holds = (self.folder / name).is_file() and self._ours.get(
            name
        ) == f"{_stamp(self.folder / name)}/{content}"
        if holds:
            self.keep(name)
        return holds

    def _read_ledger(self) -> dict[str, str]:
        ours: dict[str, str] = {}
        with suppress(OSError, ValueError, TypeError, KeyError):  # A folder copied without its hidden part.
            results = json.loads((self.folder / "results.json").read_bytes())
            if "spanlife" in results["versions"]:
                ours = dict.fromkeys([*results["files"], "results.json"], "")
        with suppress(OSError, ValueError, TypeError):
            ours.update(json.loads((self.work / "files.json").read_bytes()))
        return {
            name: stamp for name, stamp in ours.items() if isinstance(name, str) and Path(name).name == name
        }

    def _publish(self) -> None:
        written = {}
        for name, content in self._staged.items():
            _flush(self._staging / name)
            written[name] = f"{_stamp(self._staging / name)}/{content}"
        self.claim(*written)
        with atomic_path(self.work / "files.json") as ledger:
            write_json(ledger, self._ours | written)
        for name in sorted(written, key=lambda name: name == "results.json"):  # It marks a finished run.
            (self._staging / name).replace(self.folder / name)
        kept = {name: stamp for name, stamp in self._ours.items() if (self.folder / name).is_file()}
        for name in kept.keys() - written.keys() - self._kept.keys() if self._tidy else ():
            if _stamp(self.folder / name) == str(kept.pop(name)).partition("/")[0]:
                (self.folder / name).unlink()
        with suppress(OSError), atomic_path(self.work / "files.json") as ledger:
            write_json(ledger, kept | written)


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _stamp(path: Path) -> str:
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns}"


def _try_lock(file: IO[str]) -> bool:
    """Take a lock that the system drops when the process ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)  # Some network drives have no locks.
    return True
