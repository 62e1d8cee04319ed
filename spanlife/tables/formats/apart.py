"""Readers that run in a process of their own: ``apart.py READER FILE BYTES`` prints the content as a pickle.

It imports nothing of spanlife, so that it starts at once.
"""

import os
import pickle
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

_DEEPEST = 8
_NUMERIC = {"double", "single", *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64))}


def workbook(file: BinaryIO) -> dict[str, tuple[bool, list[list[Any]]]]:
    """Whether each sheet is visible, and its rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(file)
    return {
        page.name: (
            page.visible == SheetVisibleEnum.Visible,
            book.get_sheet_by_name(page.name).to_python(skip_empty_area=False),
        )
        for page in book.sheets_metadata
        if page.typ == SheetTypeEnum.WorkSheet
    }


def matlab(file: BinaryIO) -> dict[str, Any]:
    """An array, a text or a list of texts for each variable or field; None for what is none of these."""
    from scipy.io.matlab import loadmat, matfile_version

    if matfile_version(file)[0] == 2:
        import h5py

        with h5py.File(file, "r") as root:
            return dict(_from_hdf5(root, root, ""))
    variables = loadmat(file, simplify_cells=True)
    return dict(pair for name, value in variables.items() if name[:2] != "__" for pair in _flat(name, value))


def _flat(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    import numpy as np

    if hasattr(value, "_fieldnames"):
        value = {field: getattr(value, field) for field in value._fieldnames}
    if isinstance(value, np.ndarray) and value.dtype.kind in "OU":
        value = value.ravel().tolist()
    if isinstance(value, dict):
        for field, inner in value.items():
            yield from _flat(f"{name}.{field}", inner)
    elif isinstance(value, list) and all(
        isinstance(each, str) or getattr(each, "size", 1) == 0 for each in value
    ):
        yield name, [each.strip() if isinstance(each, str) else "" for each in value]
    elif isinstance(value, list):
        for number, inner in enumerate(value, 1):
            yield from _flat(f"{name}{number}", inner)
    elif isinstance(value, np.ndarray | np.number | int | float) and np.asarray(value).dtype.kind in "fiu":
        yield name, np.asarray(value)
    else:
        yield name, value if isinstance(value, str) else None


def _from_hdf5(root: Any, group: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    """Version 7.3 is HDF5, with each variable's class as an attribute and its axes reversed."""
    import h5py

    for name in group:
        if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
            continue
        if isinstance(group[name], h5py.Group) and prefix.count(".") < _DEEPEST:
            yield from _from_hdf5(root, group[name], f"{prefix}{name}.")
        else:
            yield from _flat(prefix + name, _hdf5_value(root, group[name], 0))


def _hdf5_value(root: Any, item: Any, depth: int) -> Any:
    import h5py

    if not isinstance(item, h5py.Dataset) or item.external or item.is_virtual or depth > _DEEPEST:
        return None
    kind = item.attrs.get("MATLAB_class", b"")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if item.attrs.get("MATLAB_empty"):
        return ""
    if h5py.check_ref_dtype(item.dtype):
        return [_hdf5_value(root, root[each], depth + 1) for each in item[()].ravel()]
    if kind == "char":
        lines = ["".join(map(chr, row)) for row in item[()].T]
        return lines[0] if len(lines) == 1 else lines
    return item[()].T.squeeze() if kind in _NUMERIC else None


def main(reader: str, path: str, most_bytes: str) -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Each thread would claim its share of the memory.
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # Not every system allows such limits.
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (int(most_bytes), int(most_bytes)))
    warnings.filterwarnings("error", "Unreadable variable|Duplicate variable")
    with Path(path).open("rb") as file:
        content = workbook(file) if reader == "workbook" else matlab(file)
    pickle.dump(content, sys.stdout.buffer, protocol=5)


if __name__ == "__main__":
    main(*sys.argv[1:])
