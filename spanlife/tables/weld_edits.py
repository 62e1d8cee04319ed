"""The user's table of edits to weld lines, as `spanlife check` writes it or with fewer columns."""

from pathlib import Path
from typing import Any

import numpy as np

from fatigue import FatigueError
from fem import ModelError
from spanlife.errors import InputError, suggest
from spanlife.tables.table import Table, read_table
from submodel.junctions.edits import WeldEdit

TOLD_COLUMNS = ("line", "found_as")  # For the reader alone.
POINT_COLUMNS = ("x_m", "y_m", "z_m")
_NUMBERS = {
    "leg_mm": "leg",
    "penetration": "penetration",
    "fillets": "fillets",
    **{f"{kind}_category_mpa": f"{kind}_category" for kind in ("toe", "end", "root", "along")},
}
EDITED_COLUMNS = (*_NUMBERS, "exclude", "note")
_CORRECTIONS = {  # A user adds these columns, and "improvement", where they are needed.
    "misalignment": "misalignment",
    "yield_strength_mpa": "yield_strength",
    "stress_ratio": "stress_ratio",
}
_RATIOS = {"penetration", "fillets", "misalignment", "stress_ratio"}
_PER_SI = {"leg_mm": 1e3, "yield_strength_mpa": 1e-6}
_WORDS = dict.fromkeys(("yes", "true", "x", "1", "1.0"), True) | dict.fromkeys(
    ("", "no", "false", "0", "0.0"), False
)


def read_weld_edits(path: str | Path) -> list[WeldEdit]:
    """A row that changes nothing is passed over. A column that is not known is refused, as it may be misspelt."""
    table = read_table(path)
    _check_headings(table)
    points, edits = np.column_stack([table.numbers(name) for name in POINT_COLUMNS]), []
    keys = _NUMBERS | _CORRECTIONS
    filled = [name for name in keys if table.has(name) and any(table.texts(name))]
    for name in set(filled) & _RATIOS:
        if (column := table._file.column(name)).unit not in ("", "-"):
            raise InputError(
                f"{table.name}: {column.described} has a unit; head it '{name}', with plain numbers"
            )
    numbers = {keys[name]: table._numbers(name, gaps=True) / _PER_SI.get(name, 1) for name in filled}
    methods = table.texts("improvement") if table.has("improvement") else [""] * len(table)
    for row, word in enumerate(table.texts("exclude") if table.has("exclude") else [""] * len(table)):
        if word.lower() not in _WORDS:
            raise InputError(f"{table.place(row, 'exclude')}: write yes or no, not '{word}'")
        given: dict[str, Any] = {
            key: float(values[row]) for key, values in numbers.items() if not np.isnan(values[row])
        }
        if methods[row].lower() not in ("", "-", "none"):
            given["improvement"] = methods[row].lower()
        try:
            edits += (
                [WeldEdit(points[row], exclude=_WORDS[word.lower()], **given)]
                if given or _WORDS[word.lower()]
                else []
            )
        except (ModelError, FatigueError) as error:
            raise InputError(f"{table.place(row)}: {error}") from None
    return edits


def _check_headings(table: Table) -> None:
    known = (
        *TOLD_COLUMNS,
        *POINT_COLUMNS,
        *EDITED_COLUMNS,
        *_CORRECTIONS,
        "improvement",
        "notes",
        "remark",
        "remarks",
        "comment",
        "comments",
    )
    matched = {column.index for name in known for column in table._file.matches(name)}
    for column in table._file.columns:
        if column.index not in matched and any(cell.strip() for cell in table._block.cells[column.index]):
            raise InputError(f"{table.name}: {column.described} is not known; {suggest(column.label, known)}")
