"""Parquet files, through pyarrow."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from spanlife.errors import InputError
from spanlife.tables.formats.arrays import Arrays, Series
from spanlife.tables.formats.libraries import check_size, library, refusing

MOST_GROUP_BYTES = 2e9
MOST_VALUES = 10**10
_KIND = "Parquet file, or it is damaged"


def parquet_arrays(path: Path, name: str) -> Arrays:
    """A unit is in a column's name, or under `unit` or `units` in its metadata."""
    parquet = library("pyarrow.parquet", name, "a Parquet file")
    types = library("pyarrow.types", name, "a Parquet file")
    with refusing(name, _KIND), parquet.ParquetFile(path) as file:
        groups = [file.metadata.row_group(at) for at in range(file.num_row_groups)]
        largest = max((group.total_byte_size for group in groups), default=0)
        check_size(name, largest, MOST_GROUP_BYTES, "a row group of a Parquet file, unpacked")
        rows = file.metadata.num_rows
        if rows * file.metadata.num_columns > MOST_VALUES:
            raise InputError(f"{name}: there are over {MOST_VALUES:,} values, the limit for a Parquet file")
        series = []
        for column in file.schema_arrow:
            notes = {key.lower(): text for key, text in (column.metadata or {}).items()}
            unit = b"s" if types.is_duration(column.type) else notes.get(b"unit", notes.get(b"units", b""))
            series.append(Series(column.name, unit.decode()))

    def pieces(size: int) -> Iterator[list[np.ndarray]]:
        done = 0
        with refusing(name, _KIND), parquet.ParquetFile(path, page_checksum_verification=True) as file:
            for batch in file.iter_batches(size, use_threads=False):
                batch.validate(full=True)
                done += len(batch)
                yield [column.to_numpy(zero_copy_only=False) for column in batch.columns]
        if done != rows:
            raise InputError(f"{name}: the file is damaged; it states {rows:,} rows and holds {done:,}")

    return Arrays(name, series, pieces)
