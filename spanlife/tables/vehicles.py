"""Tables of axles."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fem.errors import ModelError
from spanlife.errors import InputError
from spanlife.tables.table import read_table

if TYPE_CHECKING:
    from dynamics import Vehicle


def read_vehicle(
    path: str | Path,
    *,
    name: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> "Vehicle":
    """A vehicle from the columns `position_m` and `load_kn`, and `wheel` if its tyres matter.

    Each row is an axle, with its distance from the first.

    Args:
        path: The file.
        name: By default that of the file.
        sheet: The sheet of a workbook, where several have numbers.
        encoding: The code page, such as "cp1250", where it is not found by itself.
        decimal: The decimal sign, where the file leaves it open.
    """
    from dynamics import Vehicle

    table = read_table(path, sheet=sheet, encoding=encoding, decimal=decimal)
    positions, loads = table.numbers("position_m"), table.numbers("load_kn") * 1e3
    for row in np.flatnonzero(np.diff(positions) <= 0)[:1] + 1:
        raise InputError(
            f"{table.place(row, 'position_m')}: the axle at {positions[row]:g} m is not behind the one at "
            f"{positions[row - 1]:g} m; list one vehicle, by distances from its first axle, not by spacings"
        )
    if len(faulty := np.flatnonzero(loads <= 0)):
        raise InputError(
            f"{table.place(faulty[0], 'load_kn')}: an axle's load is positive, not {loads[faulty[0]] / 1e3:g} kN"
        )
    wheels = [wheel.upper() for wheel in table.texts("wheel")] if table.has("wheel") else None
    try:
        return Vehicle(name or Path(path).stem, positions, loads, wheels=wheels)
    except ModelError as error:
        raise InputError(f"{table.name}: {error}") from None
