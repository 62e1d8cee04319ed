"""Tables of stress ranges with their counts."""

from pathlib import Path

from fatigue import Cycles
from spanlife.errors import InputError
from spanlife.tables.table import read_table


def read_spectrum(
    path: str | Path, *, sheet: str | None = None, encoding: str | None = None, decimal: str | None = None
) -> Cycles:
    """Cycles in Pa from the columns `range_mpa`, `count` and, if it is there, `mean_mpa`.

    These are the columns that `spanlife count` writes. The first two may be `stress_range_mpa` and `cycles`.

    Args:
        path: The file.
        sheet: The sheet of a workbook, where several have numbers.
        encoding: The code page, such as "cp1250", where it is not found by itself.
        decimal: The decimal sign, where the file leaves it open.
    """
    table = read_table(path, sheet=sheet, encoding=encoding, decimal=decimal)

    def either(*names: str) -> str:
        found = [name for name in names if table.has(name)]
        if len(found) > 1:
            raise InputError(f"{table.name}: the columns {' and '.join(found)} say the same; keep one")
        return (found or names)[0]

    return Cycles.from_ranges(
        table.numbers(either("range_mpa", "stress_range_mpa"), least=0) * 1e6,
        table.numbers(either("count", "cycles"), least=0),
        means=table.numbers("mean_mpa") * 1e6 if table.has("mean_mpa") else 0.0,
    )
