"""Which of the rows above the data hold the headings and the units."""

import re
import warnings
from dataclasses import dataclass, field
from functools import cache
from itertools import zip_longest

from spanlife.errors import CaseWarning, InputError
from spanlife.tables.cells import as_number, is_instant, is_value
from spanlife.tables.columns import UNIT_LABEL, names_time
from spanlife.tables.dialect import regrouped, words
from spanlife.tables.rows import Rows
from spanlife.tables.units import find_scale, find_unit, folded, key_of, split_heading

Head = list[tuple[int, list[str]]]

_MARKS = re.compile(r"\s*(?:#+|//|%\s|%$)\s*")
_PROSE = re.compile(r"(?:in|at|of|on|to|by|is|are|and|the|for|from|with|all|und|von|der|\W+|\S*[:,.])(?: |$)")
_NAME_LABEL = re.compile(r"(?:channel|ch|signal|column)?(?:names?|titles?)|channels?|kanal(?:name)?")
_SENTENCE = re.compile(r"[A-Z][a-z]+(?: (?!(?:stress|strain)\b)[a-z]{3,})+")
_ROW_LABEL = re.compile(r"sample|scan|index|record|step|no")
_SETTING_LABEL = re.compile(
    r"rate|freq|offset|gain|range|serial|scal|factor|gauge|gage|channel|kanal|sampl|filter|excit|resist|cal|date|start"
    r"|zero|sens|unit|number|interval|delta|tare|multipl|faktor|position"
)
_SCALE_LABEL = re.compile(r"(?:scale|scaling|calibration|cal|conversion)(?:factor)?|factor|multiplier|faktor")


@dataclass(frozen=True)
class Headings:
    """A cell for each column, or none at all. `rest` is the other text above the data."""

    names: list[str]
    units: list[str]
    rest: str
    steps: list[float | None] = field(default_factory=list)
    decimal: str | None = None


def find_headings(rows: Rows, above: Head, numeric: list[int], width: int, given: int | None) -> Headings:
    """`numeric` lists the columns of values among the `width` of the data. `given` is the user's line."""
    lines = [line for line, _ in above]
    texts = [_split(row, rows.delimiter, width) for _, row in above]
    remarks = [
        (bool(_MARKS.match(row[0])) and row[0] != "#") or (row[0] == "#" and rows.delimiter == " ")
        for _, row in above
    ]

    @cache
    def filled(at: int) -> int:
        """pandas leaves its index without a name."""
        count = sum(index < len(texts[at]) and bool(texts[at][index]) for index in numeric)
        return count + (numeric[:1] == [0] and not texts[at][0] and count == len(numeric) - 1 > 0)

    def fits(at: int) -> bool:
        if rows.delimiter != " ":
            return not rows.delimiter or len(texts[at]) > max(numeric, default=0)
        return len(texts[at]) == width and not (remarks[at] and _is_prose(texts[at]))

    def labelled(at: int) -> bool:
        return bool(UNIT_LABEL.fullmatch(key_of(next(filter(None, texts[at])))))

    def is_units(at: int) -> bool:
        """Rows such as "t, s" and "time, MPa" are headings, though they spell units."""
        cells = [cell for cell in texts[at] if cell]
        known = [cell for cell in cells if find_unit(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)]
        if folded(cells[0]) in ("t", "time") or lines[at] == given:
            return False
        if labelled(at):  # "Unit: ksi" over several channels is a remark on all of them.
            return fits(at) and (len(cells) > 2 or len(numeric) <= 2 or any(map(is_timed, range(at))))
        if rows.delimiter == " " and not fits(at):
            return False
        if at and is_timed(at - 1) and (cells[0] == "TS" or texts[at][0] in known):
            return True
        measured = any(unit and unit.quantity in ("stress", "strain") for unit in map(find_unit, known))
        if at < len(texts) - 3 and not (
            at and (is_timed(at - 1) or (measured and filled(at - 1) >= filled(at) > 1))
        ):
            return False
        if any(filled(other) >= filled(at) for other in range(at)):
            return 2 * len(known) >= len(cells)
        return known == cells and any(len(cell) > 1 for cell in cells)

    @cache
    def is_timed(at: int) -> bool:
        row = texts[at]
        named = any(names_time(cell) and key_of(cell) != "data" for cell in row[:2])
        return named and filled(at) > 1 and not any(map(is_instant, row))

    def rank(at: int) -> tuple[bool, ...]:
        """Under the fullest rows, the one that names the time or says that it holds the names."""
        row = texts[at]
        plain = not remarks[at] or any(find_unit(split_heading(cell)[1]) for cell in row)
        wordy = not any(map(is_value, row))
        return is_timed(at), bool(_NAME_LABEL.fullmatch(key_of(row[0]))) and wordy, plain, wordy

    usable = [at for at in range(len(texts)) if filled(at) and (fits(at) or not remarks[at])]
    unit_at = next((at for at in reversed(usable) if is_units(at)), None)
    if given is not None:
        heading_at = lines.index(given) if given else None
    else:
        # A row of settings, such as "Rate, 100, 100", has a label and values.
        named = [at for at in usable if at != unit_at and (is_timed(at) or not _is_setting(texts[at]))]
        candidates = [at for at in named if unit_at is None or at < unit_at or is_timed(at)]
        if unit_at is not None and not any(filled(at) >= filled(unit_at) for at in candidates):
            candidates = named
        heading_at = max(reversed(candidates), key=lambda at: (filled(at), fits(at), *rank(at)), default=None)
        if heading_at is not None and len(numeric) > 1 and not any(texts[heading_at][1:]):
            heading_at = None  # A title.
    unfit = [at for at in usable if heading_at is not None and at >= heading_at and not fits(at)]
    for at in unfit if rows.delimiter != "," or given else ():
        count = len(texts[at])
        if count != width and (at == heading_at or (rows.delimiter == " " and not _is_setting(texts[at]))):
            raise InputError(
                f"{rows.place(lines[at])}: there are {'fewer' if count < width else 'more'} headings than "
                f"columns, {count} for {width}; name every column once, or give --header-line 0 if this is a title"
            )
    names, units = ([] if at is None else texts[at] for at in (heading_at, unit_at))
    if unit_at is not None and labelled(unit_at) and any(units[max(width, len(names)) :]):
        units = units[1:]  # The label stands before the first column, not over it.
    rest = [at for at in range(len(texts)) if at not in (heading_at, unit_at)]
    for at in rest:
        if _is_scales(texts[at]):
            units = [" ".join(pair).strip() for pair in zip_longest(units, texts[at], fillvalue="")]
            continue
        under = (heading_at is not None and at > heading_at) or (at == len(texts) - 1 and at in usable)
        unexplained = under and not remarks[at] and (_is_setting(texts[at]) or bool(names and not units))
        check_setting(rows.place(lines[at]), texts[at], unexplained=unexplained)
    return Headings(names, units, "\n".join(" ".join(texts[at]) for at in rest))


def labels_a_row(cell: str) -> bool:
    """Whether it is a known label of a row above the data, such as "Sample rate" or "s"."""
    return bool(
        _SETTING_LABEL.search(folded(cell))
        or _ROW_LABEL.fullmatch(key_of(cell))
        or _NAME_LABEL.fullmatch(key_of(cell))
        or (len(cell) > 1 and find_unit(cell))
        or cell == "s"
    )


def _is_prose(row: list[str]) -> bool:
    return any(map(_PROSE.match, row)) or bool(
        _SENTENCE.fullmatch(" ".join(row)) and not names_time(row[0]) and not find_unit(row[-1])
    )


def _is_scales(row: list[str]) -> bool:
    return any(row) and all(
        re.match(r"[(\[]?[x×*] ?\d", cell) and find_scale(f"- {cell}") for cell in row if cell
    )


def _is_setting(row: list[str]) -> bool:
    values = [cell for cell in row[1:] if cell]
    return (
        bool(values)
        and all(map(is_value, values))
        and not (names_time(row[0]) or _ROW_LABEL.fullmatch(key_of(row[0])))
    )


def check_setting(place: str, row: list[str], *, unexplained: bool = False) -> None:
    """Warn of a factor that the values may still need, and of a row that might have been data."""
    cells = [cell for cell in row if cell] or [""]
    factors = [cell for cell in cells[1:] if as_number(cell) not in (None, 1)]
    text = " ".join(cells)
    scaled = (
        re.search(r"stress|strain|values|mpa", folded(text))
        and re.search(r"[x×*] ?[01]", folded(text))
        and find_scale(text)
    )
    if scaled or (_SCALE_LABEL.fullmatch(key_of(cells[0])) and factors):
        cause = (
            "states a factor, which is not applied; if the values need it, give it in --unit, as '0.1 MPa'"
        )
    elif unexplained and (len(cells) > 1 or not row[0]) and not _SETTING_LABEL.search(folded(row[0])):
        cause = "is taken for a row of settings, not for headings, units or data"
    else:
        return
    warnings.warn(f"{place}: '{' '.join(cells)[:60]}' {cause}", CaseWarning, stacklevel=2)


def _split(row: list[str], delimiter: str, width: int) -> list[str]:
    """Headings may stand in a comment, as numpy writes them, and then often have a delimiter of their own."""
    marks = _MARKS.match(row[0])
    if marks and (delimiter == " " or marks.end() < len(row[0])):
        first = row[0][marks.end() :]
        row = [first, *row[1:]] if first else row[1:] or [""]
    if width > 1 and len(row) != width and (len(row) == 1 or delimiter == " "):
        spaced = regrouped(words(row[0]), width) if delimiter != " " else []
        for cells in (re.split(r" ?[,;|\t] ?", " ".join(row)), spaced):
            if len(cells) == width and all(cells) and names_time(cells[0]) and key_of(cells[0]) != "data":
                return cells
    if delimiter == " " and len(row) > width and len(row) > 1 and names_time(row[0]) and names_time(row[1]):
        row = [f"{row[0]} {row[1]}", *row[2:]]  # A date keeps its time of day.
    return regrouped(row, width) if delimiter == " " else row
