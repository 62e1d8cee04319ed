"""Which columns of a record are its time, which are channels, and why the others are left out."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spanlife.errors import CaseWarning, InputError
from spanlife.tables.cells import as_number
from spanlife.tables.channel_units import MEASURED, names_another, names_stress, quantity_of, stated_unit
from spanlife.tables.columns import Column, names_time
from spanlife.tables.table import TableFile
from spanlife.tables.units import find_scale, key_of

_COUNTER = re.compile(
    r"|i|id|idx|index|n|no|nr|num|number|counter|seq|sequence|unnamed0"
    r"|(?:record|rec|row|line|samples?|scan|step|frame)(?:no|nr|nbr|num|number|id|index|count)?"
)
_LETTER = re.compile(r"(.*\S)\s*[(\[]([A-Za-z])[)\]]")
_MICROSTRAIN = ("uS", "µS", "μS")


@dataclass(frozen=True)
class Roles:
    """`left_out` has the reason for each column that is no channel, the time among them."""

    time: list[Column]
    channels: list[Column]
    left_out: dict[str, str]


def find_roles(table: TableFile, names: Sequence[str] | None, *, unit_given: bool, option: str) -> Roles:
    """`names` may be None where there is only one channel; no names at all means all."""
    columns = _with_true_units(table)
    time = [column for column in columns if _is_time(table, column)]
    reasons: dict[Column, str] = {}
    if names:
        by_index = {column.index: column for column in columns}
        chosen = list(dict.fromkeys(by_index[table.column(name).index] for name in names))
    else:
        chosen, reasons = _sorted_out(table, columns, time, unit_given)
    if names is None and len(chosen) > 1:
        listed = ", ".join(f"'{column.label}'" for column in chosen)
        raise InputError(f"{table.name}: the channels are {listed}; choose with {option}")
    for column in chosen:
        if column in time and len(columns) > 1 and key_of(column.name) != "data":
            raise InputError(f"{table.name}: {column.described} is the time; name a channel of stress")
    time = [column for column in time if column not in chosen]
    if not time and columns[0] not in chosen and not any(column.heading for column in columns):
        time = columns[:1] if _counts_rows(table, columns[0]) else []
    reasons |= dict.fromkeys(time, "it is the time")
    counted = set(chosen)
    left_out = {
        each.label: reasons.get(each, "it was not asked for") for each in columns if each not in counted
    }
    return Roles(time, chosen, left_out | table.layout.left_out)


def _steps(table: TableFile, column: Column) -> np.ndarray:
    values = np.array([as_number(cell) for cell in table.layout.first_cells(column)], float)
    return np.diff(values[np.abs(values) < 1e300])


def _runs_on(table: TableFile, column: Column) -> bool:
    """A clock may stand still between its ticks, or start again; it does not go to and fro."""
    steps = _steps(table, column)
    return not len(steps) or (steps > 0).sum() > 10 * (steps < 0).sum()


def _is_time(table: TableFile, column: Column) -> bool:
    quantity = quantity_of(column)
    if column.holds == "instants" or (names_time(column.heading) and quantity in (None, "time")):
        # T is also a temperature or a top gauge, and "data" anything; but only a clock's values run on.
        vague = key_of(column.name) == "data" or (key_of(column.name) == "t" and column.index > 0)
        return not vague or column.holds != "numbers" or _runs_on(table, column)
    return quantity == "time" and _runs_on(table, column)


def _with_true_units(table: TableFile) -> list[Column]:
    """Loggers write uS for microstrain, and in "Girder (N)" beside "Girder (S)" the letters are no units."""
    letters = {
        column: (re.sub(r"\d", "", key_of(match[1])), match[2].upper())
        for column in table.columns
        if (match := _LETTER.fullmatch(column.heading))
        and column.unit in ("", match[2])
        and not (names_time(column.heading) or names_another(column))
    }

    clock = any(names_time(other.heading) or other.holds == "instants" for other in table.columns)

    def is_tag(column: Column) -> bool:
        if quantity_of(column) != "time":
            return not column.unit
        return not _runs_on(table, column) or (clock and column.unit.isupper())

    tags = {column: pair for column, pair in letters.items() if is_tag(column)}
    stems, compass = {stem for stem, _ in tags.values()}, any(tag in "SEW" for _, tag in tags.values())
    columns = []
    for column in table.columns:
        stem, letter = letters.get(column, (None, None))
        if column in tags or stem in stems or (letter == "N" and compass):
            column = replace(column, name=column.heading, unit="")
        elif column.unit in _MICROSTRAIN and not names_time(column.name):
            column = replace(column, unit="microstrain")
        columns.append(column)
    return columns


def _counts_rows(table: TableFile, column: Column) -> bool:
    """Whether a column without a unit numbers the rows, or is an axis such as an unnamed time."""
    steps = _steps(table, column)
    if column.unit == "RN" or column.heading.startswith("__index_level_"):  # Campbell's, and pandas'.
        return True
    if quantity_of(column) or names_stress(column):
        return False
    leading = column.index == table.columns[0].index
    if _COUNTER.fullmatch(key_of(column.name)) and (column.heading or leading):
        return bool(np.all(steps > 0) or np.all(steps == -1) or np.mean(steps == 1) > 0.8)
    if len(steps) <= 3 or steps[0] <= 0:
        return False
    return bool(np.allclose(steps, steps[0], rtol=0.01, atol=0) if leading else np.all(steps == 1))


def _sorted_out(
    table: TableFile, columns: list[Column], time: list[Column], unit_given: bool
) -> tuple[list[Column], dict[Column, str]]:
    numeric = [column for column in columns if column.holds == "numbers" and column not in time]
    numeric = numeric or [each for each in time if each.holds == "numbers" and key_of(each.name) == "data"]
    reasons = {column: "it holds text" for column in columns if column.holds == "text"}
    doubtful = []
    for column in numeric:
        unit, quantity = stated_unit(column), quantity_of(column)
        named = column.heading and _COUNTER.fullmatch(key_of(column.name)) and len(columns) > 1
        if (len(numeric) > 1 or named) and _counts_rows(table, column):
            reasons[column] = "it is a row number, or only rises like one"
        elif names_another(column) and quantity in (None, "share"):
            reasons[column] = "its name is that of another quantity"
        elif column.heading in ("t", "T") and not unit:
            reasons[column] = "its name is that of a time or a temperature"
            doubtful.append(column)
        elif quantity == "time" and unit_given:
            continue  # It is no clock, so it is the logger's own spelling of the unit given.
        elif quantity and quantity not in MEASURED:
            reasons[column] = f"'{unit}' is a unit of {quantity}"
            doubtful += [column] * (quantity == "time" or (unit == "N" and not names_another(column)))
        elif unit and not (quantity or unit_given or names_stress(column) or find_scale(f"({unit})")):
            reasons[column] = f"'{unit}' is no unit known here"
            doubtful.append(column)
    found = [column for column in numeric if column not in reasons]
    if found:
        for column in doubtful:
            warnings.warn(
                f"{table.name}: {column.described} is left out, as {reasons[column]}; "
                "if it is a gauge, name it with --column and give --unit",
                CaseWarning,
                stacklevel=2,
            )
    # Reading such a column names its unit, or its first cell that is no number.
    others = [column for column in numeric if "only rises" not in reasons.get(column, "")]
    if not found and len(others) > 1 and unit_given:
        others = [column for column in others if not names_another(column)] or others
    text = [column for column in columns if column.holds == "text" and not names_time(column.heading)]
    found = (found or others) + [column for column in text if quantity_of(column) in MEASURED]
    if not found and len(text) != 1:
        why = "".join(f"; {column.described} is left out, as {reason}" for column, reason in reasons.items())
        raise InputError(f"{table.name}: no column holds numbers that could be stress or strain{why}")
    for label, count in Counter(column.label for column in found).items():
        if count > 1:
            table.column(label)
    return found or text, reasons
