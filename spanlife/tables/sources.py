"""The files that a path stands for: itself, those of a folder or a pattern, or the members of a zip archive."""

import glob
import os
import re
import shutil
import tempfile
import warnings
import weakref
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from spanlife.errors import CaseWarning, InputError
from spanlife.tables.formats import is_archive
from spanlife.tables.formats.libraries import check_size, refusing

Paths = str | Path | Sequence[str | Path]

MOST_FILES = 100_000
MOST_UNPACKED_BYTES = 4e9
_ZIP = "zip archive or workbook, or it is damaged"
_HIDDEN = re.compile(r"\..*|~\$.*|__macosx|thumbs\.db|desktop\.ini|.*\.tdms_index", re.IGNORECASE)
_NO_RECORD = re.compile(
    r"(?:read_?me|licen[cs]e).*|.*\.(?:md|pdf|png|jpe?g|svg|html?|json|xml|docx?|ini|cfg|toml|ya?ml|py|m|cr\w+)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
    """A file, or a `member` of the zip archive at `path`."""

    path: Path
    member: zipfile.ZipInfo | None = None

    @property
    def name(self) -> str:
        return f"{self.path}/{self.member.filename}" if self.member else str(self.path)

    def unpacked(self, owner: object) -> Path:
        """A file to read. That of a member is temporary, and lasts as long as `owner`."""
        if self.member is None:
            return self.path
        handle, name = tempfile.mkstemp(prefix="spanlife-")
        weakref.finalize(owner, Path(name).unlink, missing_ok=True)
        with (
            os.fdopen(handle, "wb") as copy,
            refusing(str(self.path), _ZIP),
            zipfile.ZipFile(self.path) as archive,
            archive.open(self.member) as packed,  # It gives no more bytes than the archive states.
        ):
            shutil.copyfileobj(packed, copy)
        return Path(name)


def find_sources(paths: Paths) -> list[Source]:
    """In the order of their names, in which 9 comes before 10."""
    given = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    files = {file.resolve(): file for path in given for file in _files(path)}
    sources = [source for file in files.values() for source in _members(file)]
    if not 0 < len(sources) <= MOST_FILES:
        raise InputError(f"a record is in 1 to {MOST_FILES:,} files, not in {len(sources):,}")
    return sorted(
        sources, key=lambda each: re.sub(r"\d+", lambda run: run[0].zfill(30), each.name.casefold())
    )


def only_source(path: Path) -> Source:
    _check_file(path)
    first, *others = _members(path)
    if others:
        raise InputError(f"{path}: the archive holds {len(others) + 1} files; unpack the one that is meant")
    return first


def _check_file(path: Path) -> None:
    if not path.is_file():
        raise InputError(
            f"{path}: {'this is not a plain file' if path.exists() else 'there is no such file'}"
        )


def _files(path: Path) -> list[Path]:
    if path.is_dir():
        found = sorted(path.iterdir())
    elif not path.exists() and re.search(r"[*?[]", str(path)):
        found = sorted(map(Path, glob.glob(str(path), recursive=True)))  # noqa: PTH207
        found = [file for file in found if not file.is_dir()]
    else:
        _check_file(path)
        return [path]
    kept = _records(path, [file.name + "/" * (not file.is_file()) for file in found])
    return [file for file, keep in zip(found, kept, strict=True) if keep]


def _members(path: Path) -> list[Source]:
    if not is_archive(path, str(path)):
        return [Source(path)]
    with refusing(str(path), _ZIP), zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if member.filename[-1:] not in "/"]
    kept = _records(path, [member.filename for member in members])
    members = [member for member, keep in zip(members, kept, strict=True) if keep]
    check_size(
        str(path), sum(each.file_size for each in members), MOST_UNPACKED_BYTES, "a zip archive, unpacked"
    )
    return [Source(path, member) for member in members]


def _records(place: Path, names: list[str]) -> list[bool]:
    """Whether each may be a record. The name of a folder ends in a slash."""
    shown = [not any(map(_HIDDEN.fullmatch, PurePosixPath(name).parts[-2:])) for name in names]
    other = [name.endswith("/") or bool(_NO_RECORD.fullmatch(PurePosixPath(name).name)) for name in names]
    kept = [seen and not odd for seen, odd in zip(shown, other, strict=True)]
    skipped = [name for name, seen, odd in zip(names, shown, other, strict=True) if seen and odd]
    listed = ", ".join(skipped[:10]) + f" and {len(skipped) - 10} more" * (len(skipped) > 10)
    if not any(kept):
        raise InputError(
            f"{place}: there is no such file, or no record in it" + f", only {listed}" * bool(skipped)
        )
    if skipped:
        warnings.warn(
            f"{place}: these are taken for no records, and left out: {listed}", CaseWarning, stacklevel=2
        )
    return kept
