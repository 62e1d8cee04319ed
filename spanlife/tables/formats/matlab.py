"""MATLAB files: vectors and matrices of one length are the columns, and other variables may describe them."""

import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from spanlife.errors import InputError, suggest
from spanlife.tables.columns import UNIT_LABEL, check_width
from spanlife.tables.formats.arrays import Arrays, Series, is_clock, positive
from spanlife.tables.formats.libraries import check_size, read_apart
from spanlife.tables.headings import check_setting
from spanlife.tables.units import key_of, split_heading

MOST_BYTES = 1e9
_NAMES = re.compile(r"(?:signal|channel|column|var|variable|ch)?(?:names?|labels?)|headers?|channels")
_RATE = re.compile(r"fs|rate|sampl(?:e|ing)(?:rate|freq|frequency)(?:hz)?")
_STEP = re.compile(r"dt|deltat|timestep")
_VALUES = re.compile(r"(.+)[._](?:data|values?|y)", re.IGNORECASE)
_MOST_PAIRS = 2_000_000  # Of an array and a variable that might describe it.
_MOST_SETTINGS = 32  # A vector no longer than this, beside a far longer one, is no record.


def is_matlab(start: bytes) -> bool:
    """Version 4 has no mark, but starts with a type, a shape, a flag and the length of a name."""
    if start.startswith(b"MATLAB") and start[126:128] in (b"IM", b"MI"):
        return True
    heads = (struct.unpack(f"{order}5I", start[:20].ljust(20, b"\xff")) for order in "<>")
    return any(
        kind < 1053 and rows * columns > 0 and imaginary < 2 and 1 < letters < 65
        for kind, rows, columns, imaginary, letters in heads
    )


def matlab_arrays(path: Path, name: str, variable: str | None) -> Arrays:
    """With `variable`, the table is that of the arrays as long as it, or of the fields of that struct."""
    check_size(name, path.stat().st_size, MOST_BYTES, "a MATLAB file")
    content: dict[str, Any] = read_apart("matlab", path, name, "MATLAB file, or it is damaged")
    unpacked = sum(getattr(each, "nbytes", 0) for each in content.values())
    check_size(name, unpacked, MOST_BYTES, "a MATLAB file, unpacked")
    matrices = {
        key: value.reshape(len(value), -1) if len(value) >= value.shape[-1] else value.T
        for key, value in content.items()
        if isinstance(value, np.ndarray) and value.ndim in (1, 2) and value.size > 1
    }
    chosen = _chosen(name, matrices, variable)
    check_width(name, sum(matrices[key].shape[1] for key in chosen))
    timed = any(is_clock(_field(key)) and matrices[key].shape[1] == 1 for key in chosen)
    settings = {key: value for key, value in content.items() if key not in matrices and value is not None}
    if len(settings) * len(chosen) > _MOST_PAIRS:
        raise InputError(f"{name}: there are {len(content):,} variables; save those of the record alone")
    for key, value in settings.items():
        if isinstance(value, np.ndarray) and value.size == 1:
            check_setting(name, [_field(key), str(value.item())])
    series = [each for key in chosen for each in _series(settings, key, matrices[key], timed)]
    columns = [column for key in chosen for column in matrices[key].T]

    def pieces(size: int) -> Iterator[list[np.ndarray]]:
        return ([column[at : at + size] for column in columns] for at in range(0, len(columns[0]), size))

    texts = [value for value in content.values() if isinstance(value, str | list)]
    remarks = "\n".join(text if isinstance(text, str) else " ".join(text) for text in texts)
    left_out = {key: "it is no part of the table read" for key in matrices if key not in chosen}
    odd = [key for key, value in content.items() if value is None or getattr(value, "ndim", 0) > 2]
    return Arrays(name, series, pieces, remarks, left_out | dict.fromkeys(odd, "it is no vector or matrix"))


def _chosen(name: str, matrices: dict[str, np.ndarray], variable: str | None) -> list[str]:
    if not matrices:
        raise InputError(
            f"{name}: it holds no vector or matrix of real numbers; save a table's columns as such"
        )
    if variable is not None:
        asked = [key for key in matrices if f"{key.casefold()}.".startswith(f"{variable.casefold()}.")]
        if not asked:
            raise InputError(f"{name}: there is no variable '{variable}'; {suggest(variable, matrices)}")
        if len(asked) == 1:
            return [key for key, matrix in matrices.items() if len(matrix) == len(matrices[asked[0]])]
        matrices = {key: matrices[key] for key in asked}
    by_length = defaultdict(list)
    for key, matrix in matrices.items():
        by_length[len(matrix)].append(key)
    longest = max(by_length)
    rivals = [keys[0] for length, keys in by_length.items() if length > min(_MOST_SETTINGS, longest / 2)]
    if len(rivals) > 1:
        listed = ", ".join(map(repr, rivals))
        raise InputError(f"{name}: the variables {listed} differ in length; name one with --sheet")
    return by_length[longest]


def _field(key: str) -> str:
    return key.rpartition(".")[2]


def _setting(content: dict[str, Any], key: str, pattern: re.Pattern[str]) -> Any:
    """The nearest: in the array's own header, as X_Header.Unit for X_Data; beside it; or at the top."""
    own = _VALUES.fullmatch(key)
    scopes = [f"{own[1]}_header.", f"{own[1]}_"] if own else []
    for scope in (*scopes, f"{key}_", key[: key.rfind(".") + 1], ""):
        for other, value in content.items():
            rest = other[len(scope) :]
            if (
                other.lower().startswith(scope.lower())
                and "." not in rest
                and pattern.fullmatch(key_of(rest))
            ):
                return value
    return None


def _series(content: dict[str, Any], key: str, matrix: np.ndarray, timed: bool) -> list[Series]:
    width = matrix.shape[1]
    rate = positive(_setting(content, key, _RATE))
    step = 1 / rate if rate else positive(_setting(content, key, _STEP))
    names, units = (_setting(content, key, pattern) for pattern in (_NAMES, UNIT_LABEL))
    if isinstance(names, list) and len(names) == width:
        headings = names
    elif width == 1 and isinstance(names, str) and _VALUES.fullmatch(key):
        headings = [names]
    elif width == 1:
        headings = [_field(key) if is_clock(_field(key)) else key]
    else:
        stem, unit = split_heading(key)
        suffix = key[len(stem) :] if unit else ""
        headings = [f"{stem} {number}{' ' * (not stem)}{suffix}".strip() for number in range(1, width + 1)]
        with np.errstate(all="ignore"):
            steps = np.diff(matrix[:2000, 0].astype(float))
            if (
                not timed
                and len(steps) > 2
                and steps[0] > 0
                and np.allclose(steps, steps[0], rtol=0.01, atol=0)
            ):
                headings[0] = "sample" if steps[0] == 1 or step else "time"
    if not (isinstance(units, list) and len(units) == width):
        shared = units if isinstance(units, str) else ""
        units = ["" if is_clock(each) or each == "sample" else shared for each in headings]
    return [Series(heading, unit, step) for heading, unit in zip(headings, units, strict=True)]
