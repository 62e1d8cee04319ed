"""Dataclasses of arrays in an HDF5 file, without pickle. docs/results.md describes the layout.

Each entry is a group with a JSON ``tree``, in which arrays are references: a large one to ``/arrays/<n>``,
a small one to a slice of the group's ``pool``, since HDF5 is slow with thousands of small datasets.
A part of a large array that is already in the file is a reference into it.
"""

import json
import math
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import is_dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy import sparse

from fem.model import given_fields
from spanlife import __version__
from spanlife.errors import InputError
from spanlife.storage.classes import STORED_AS, stored_class

FORMAT = 3
POOLED_BYTES = 2**15
_DEFLATED = {"compression": "gzip", "compression_opts": 1, "shuffle": True}


class DamagedFileError(InputError):
    """A stored file that cannot be read. One of a later format is not damaged, and stops a run."""


def write_entries(path: Path, entries: Mapping[str, Any]) -> None:
    # Through a Python file, a full disk is an OSError with its errno, and no lock is taken on the file.
    with path.open("w+b") as stream, h5py.File(stream, "w") as file:
        file.attrs.update(format=FORMAT, spanlife=__version__)
        large = _LargeArrays(file)
        for name, value in entries.items():
            encoder = _Encoder(large)
            tree = json.dumps(encoder.encode(value)).encode()
            _write(file, f"{name}/tree", np.frombuffer(tree, np.uint8))
            _write(file, f"{name}/pool", np.frombuffer(encoder.pool, np.uint8))


def read_entry(path: Path, name: str) -> Any:
    """The entry of this name; a ``LookupError`` if the file has none."""
    with _opened(path) as file:
        if name in file:
            tree, pool = json.loads(_read(file, f"{name}/tree").tobytes()), _read(file, f"{name}/pool")
            return _decode(tree, cache(partial(_read, file)), pool)
    raise LookupError(name)


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    with path.open("rb") as stream:
        try:
            with h5py.File(stream, "r") as file:
                version = int(file.attrs["format"]) if "spanlife" in file.attrs else None
                if version is None:
                    raise InputError(f"{path}: spanlife did not write this file")
                if version > FORMAT:
                    raise InputError(
                        f"{path}: this file has format {version}, and this spanlife reads up to {FORMAT}; "
                        "upgrade spanlife"
                    )
                yield file
        except InputError:
            raise
        except (OSError, LookupError, ValueError, TypeError, RuntimeError, AttributeError) as error:
            raise DamagedFileError(
                f"{path}: the file is damaged ({error}); run the case again with --fresh"
            ) from error


def checksum(array: np.ndarray) -> int:
    """Of the array's bytes in the order in which they lie in memory."""
    return zlib.crc32(array.ravel("K").view(np.uint8).data)


def _write(file: h5py.File, name: str, array: np.ndarray) -> None:
    """Only whole numbers repay compression."""
    options = {}
    if array.dtype.kind == "i":
        options = _DEFLATED | {"chunks": (1, 1, array.shape[2]) if array.ndim == 3 else True}
    file.create_dataset(name, data=array, **options).attrs["crc32"] = checksum(array)


def _read(file: h5py.File, name: str) -> np.ndarray:
    own = isinstance(file.get(name, getlink=True), h5py.HardLink)
    if not own or (dataset := file[name]).file != file or dataset.external or dataset.is_virtual:
        raise ValueError(f"{name} is not in the file itself")
    array: np.ndarray = dataset[...]
    if array.dtype.hasobject or checksum(array) != dataset.attrs["crc32"]:
        raise ValueError(f"{name} fails its checksum")
    return array


class _LargeArrays:
    """Writes each once, though several entries hold it, or its rows."""

    def __init__(self, file: h5py.File) -> None:
        self._file, self._count = file, 0
        self._written: dict[int, list[tuple[np.ndarray, str]]] = {}

    def reference(self, array: np.ndarray) -> dict[str, Any] | None:
        """None for an array that is better pooled."""
        by_columns = array.flags.f_contiguous and not array.flags.c_contiguous
        array = np.ascontiguousarray(array.T if by_columns else array)
        owner = array
        while isinstance(owner.base, np.ndarray):
            owner = owner.base
        form = {"shape": array.shape, "transposed": by_columns}
        for whole, name in self._written.get(id(owner), ()):
            start, odd = divmod(array.ctypes.data - whole.ctypes.data, array.itemsize)
            if whole.dtype == array.dtype and not odd and 0 <= start <= whole.size - array.size:
                return {"array": name, "start": start, **form}
        if array.nbytes < POOLED_BYTES:
            return None
        name, self._count = f"arrays/{self._count}", self._count + 1
        self._written.setdefault(id(owner), []).append((array, name))
        _write(self._file, name, array)
        return {"array": name, "start": 0, **form}


class _Encoder:
    def __init__(self, large: _LargeArrays) -> None:
        self.large, self.pool = large, bytearray()

    def encode(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return self._array(value)
        if isinstance(value, list):
            return [self.encode(item) for item in value]
        if isinstance(value, tuple | range):
            return {"tuple": self.encode(list(value))}
        if isinstance(value, Mapping):
            return {"dict": [self.encode([key, item]) for key, item in value.items()]}
        if sparse.issparse(value):
            matrix = value.tocsr()
            return {"csr": self.encode([matrix.data, matrix.indices, matrix.indptr]), "shape": matrix.shape}
        if is_dataclass(value) and stored_class(type(value).__name__) is type(value):
            kept = [
                item.name for item in given_fields(value) if item.init and item.metadata.get("stored", True)
            ]
            name = type(value).__name__
            return {
                "class": STORED_AS.get(name, name),
                "fields": {key: self.encode(getattr(value, key)) for key in kept},
            }
        raise TypeError(f"a {type(value).__name__} cannot be stored")

    def _array(self, array: np.ndarray) -> dict[str, Any]:
        if array.ndim and array.size and array.dtype.kind != "U" and (large := self.large.reference(array)):
            return large
        self.pool += bytes(-len(self.pool) % 8)
        reference = {"pool": len(self.pool), "dtype": array.dtype.str, "shape": array.shape}
        self.pool += array.tobytes()
        return reference


def _decode(tree: Any, large: Callable[[str], np.ndarray], pool: np.ndarray) -> Any:
    if isinstance(tree, list):
        return [_decode(item, large, pool) for item in tree]
    if not isinstance(tree, dict):
        return tree
    if "pool" in tree:
        count = math.prod(tree["shape"])
        return np.frombuffer(pool, np.dtype(tree["dtype"]), count, tree["pool"]).reshape(tree["shape"]).copy()
    if "array" in tree:
        array = (
            large(tree["array"]).ravel()[tree["start"] :][: math.prod(tree["shape"])].reshape(tree["shape"])
        )
        return array.T if tree["transposed"] else array
    if "tuple" in tree:
        return tuple(_decode(tree["tuple"], large, pool))
    if "dict" in tree:
        return dict(_decode(tree["dict"], large, pool))
    if "csr" in tree:
        matrix = sparse.csr_array(tuple(_decode(tree["csr"], large, pool)), shape=tree["shape"])
        matrix.check_format()
        return matrix
    content = {name: _decode(item, large, pool) for name, item in tree["fields"].items()}
    return stored_class(tree["class"])(**content)
