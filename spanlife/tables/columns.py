"""The columns of a table, whatever its format."""

import re
from dataclasses import dataclass, field

from spanlife.errors import InputError
from spanlife.tables.units import find_unit, folded, key_of, split_heading

MOST_COLUMNS = 16_384
UNIT_LABEL = re.compile(
    r"(?:y|eng|engineering|physical)?units?(?:label|string)?|einheit(?:en)?|unités?|unidades?"
)
_TIME = re.compile(
    r"t|(?:elapsed|relative|rel|absolute|abs|sample|local|utc)?(?:time|timestamp|date|datetime|dateandtime)"
    r"(?:utc|local|elapsed|offset|ofday)?|elapsed|seconds|secs?|zeit|uhrzeit|zeitstempel|datum|datumzeit"
    r"|tempo|tiempo|temps|tijd|tid|aika|czas|čas|время|data|datahora|hora|fecha|heure|时间|時間"
)


@dataclass(frozen=True)
class Column:
    """`heading` is as written, and `name` the same without the unit. A column `holds` numbers, instants
    or text. `step` is the seconds between its samples, where the file states them."""

    index: int
    heading: str
    name: str
    unit: str
    holds: str
    step: float | None = None

    @property
    def label(self) -> str:
        return self.heading or f"column {self.index + 1}"

    @property
    def described(self) -> str:
        return f"column '{self.heading}'" if self.heading else self.label


@dataclass(frozen=True)
class Layout:
    """`preamble` is the other text above the data, and `sample` the first rows of data.

    `decimal` is the decimal sign, where the file states it. `left_out` names what the file holds beside
    the table, with the reason.
    """

    columns: list[Column]
    width: int
    first_line: int
    preamble: str
    sample: list[list[str]]
    decimal: str | None = None
    left_out: dict[str, str] = field(default_factory=dict)

    def first_cells(self, column: Column) -> list[str]:
        return [row[column.index] for row in self.sample if column.index < len(row)]


def names_time(heading: str) -> bool:
    return len(heading) < 100 and bool(
        _TIME.fullmatch(key_of(re.sub(r"[(\[].*", "", split_heading(heading)[0])))
    )


def check_width(name: str, width: int) -> None:
    if width > MOST_COLUMNS:
        raise InputError(
            f"{name}: there are {width:,} columns, and the limit is {MOST_COLUMNS:,}; put each sample on its own line"
        )


def make_column(
    place: str, index: int, heading: str, unit_cell: str, holds: str, step: float | None = None
) -> Column:
    """The unit is that of the heading or the one stated apart from it; they must not disagree."""
    heading = " ".join(heading.split())
    name, unit = split_heading(heading)
    below = unit_cell.strip("()[] ")
    if not below or holds != "numbers" or below == "-" or UNIT_LABEL.fullmatch(key_of(below)):
        return Column(index, heading, name, unit, holds, step)
    in_heading, stated = find_unit(unit), find_unit(below)
    vague = len(unit) == 1 or folded(unit) in ("min", "us")  # SG_Min is a minimum.
    if (
        in_heading
        and stated
        and in_heading != stated
        and (not vague or in_heading.quantity == stated.quantity)
    ):
        raise InputError(f"{place}: column '{heading}' has '{below}' under it; which is its unit?")
    if in_heading and not stated and not re.search(r"\d", below):
        return Column(index, heading, name, unit, holds, step)
    return Column(index, heading, name if in_heading == stated else heading, below, holds, step)
