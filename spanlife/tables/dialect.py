"""What sets the cells of a text file apart. Each delimiter is tried, and must explain headings and data alike."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from spanlife.errors import InputError
from spanlife.tables.cells import CLOCK, DATE, is_gap, is_number, is_value, trimmed
from spanlife.tables.columns import names_time
from spanlife.tables.units import find_unit

DELIMITERS = {",": ",", ";": ";", "|": "|", "tab": "\t", "\t": "\t", "\\t": "\t", "space": " ", " ": " "}
ONE_COLUMN = "\x1f"
_NEVER_IN_A_NUMBER = ";|\t"
_LINES_TRIED = 200
_NO_ZONE = r"(?<! [+-]\d\d)(?<! [+-][1-9]\d{3})"  # In "10:00:00 -50" the last word is a value.
_WORD = re.compile(
    rf'"([^"]*)"(?![^ \t])|((?:{DATE})[ T](?:{CLOCK}){_NO_ZONE}(?![^ \t])|[^ \t]+(?: +[(\[][^)\]]{{0,80}}[)\]])?)',
)
_OWN_UNIT = re.compile(r"[(\[][^)\]]*[)\]]")
_COMMENT = re.compile(r"^\s*(?:#+|//|%\s)\s*")
_STARTS_AS_DATA = re.compile(r'[\s",;|]*[-+−.]?\d')


@dataclass(frozen=True)
class _Reading:
    """It is `clean` if no column of text has numbers caught in it, and `headed` if a line names its columns.

    It is `even` if all rows have as many cells.
    """

    separator: str
    clean: bool
    headed: bool
    even: bool


def words(line: str) -> list[str]:
    """The cells between spaces. A date keeps its time of day, and a name its unit in brackets."""
    if _OWN_UNIT.match(line.strip()):
        return line.split()
    return [quoted or word for quoted, word in _WORD.findall(line)]


def regrouped(cells: list[str], width: int) -> list[str]:
    """In a table set apart by spaces, a name may be followed by its unit or its number as a word of its own."""
    for belongs in (find_unit, lambda word: find_unit(word) or re.match(r"\d+(?:$|[ _])", word)):
        joined: list[str] = []
        for word in cells:
            if joined and belongs(word) and not find_unit(joined[-1]) and not is_value(joined[-1]):
                joined[-1] += f" {word}"
            else:
                joined.append(word)
        if len(cells) > width == len(joined):
            return joined
    return cells


def find_delimiter(name: str, head: list[str], decimal: str | None) -> str:
    """The one delimiter that explains the first lines, none of which is blank."""
    if head and (declared := re.fullmatch(r'"?sep=([^"])"?[,;\s]*', head[0], re.IGNORECASE)):
        return declared[1]
    numeric = [line for line in head if re.search(r"\d", line) and not re.match(r"\s*(#|//)", line)]
    body = numeric[len(numeric) // 2 :][-_LINES_TRIED:]
    if body and _STARTS_AS_DATA.match(body[-1]):  # A short record may have more settings than samples.
        body = list(filter(_STARTS_AS_DATA.match, body))
    tried = (_reading(each, head, body) for each in (*_NEVER_IN_A_NUMBER, ",", " ", ONE_COLUMN))
    readings = {reading.separator: reading for reading in tried if reading}
    if any(reading.headed for separator, reading in readings.items() if separator in _NEVER_IN_A_NUMBER):
        readings.pop(" ", None)  # Spaces also stand within cells, and a tab counts as one.
    clean = [separator for separator, reading in readings.items() if reading.clean]
    if ONE_COLUMN in clean and len(clean) > 1:
        if clean[0] in _NEVER_IN_A_NUMBER or not _is_one_column(name, head, clean[0], decimal):
            clean.remove(ONE_COLUMN)
        else:
            return ONE_COLUMN
    if marks := [separator for separator in clean if separator in _NEVER_IN_A_NUMBER]:
        clean = [max(marks, key=lambda separator: readings[separator].headed)]
    if decimal == "," and len(clean) > 1:
        clean = [separator for separator in clean if separator != ","]
    headed = [separator for separator, reading in readings.items() if reading.headed]
    if "," in headed and readings[","].even:  # As with a list of loads, 70;130;90, in one cell.
        clean = [separator for separator in clean if readings[separator].even or separator in headed]
    best = [separator for separator in clean if separator in headed]
    best = best or [separator for separator in headed if separator in _NEVER_IN_A_NUMBER][:1]
    best = best or clean + [separator for separator in headed if separator != " "]
    if len(best) > 1 and ONE_COLUMN not in best:
        flags = " or ".join(
            "--delimiter " + {" ": "space", "\t": "tab"}.get(each, f"'{each}'") for each in best
        )
        raise InputError(f"{name}: '{body[0][:60]}' can be split into cells in two ways; give {flags}")
    # With no sound reading, the likeliest one leads to a message that names the faulty cell.
    common = [each for each in ";|\t," if 2 * sum(each in line for line in body) > len(body)]
    return [*best, *readings, *common, ONE_COLUMN][0]


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return words(line)
    try:
        return [
            trimmed(cell) for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    except csv.Error:
        return [line]


def _reading(separator: str, head: list[str], body: list[str]) -> _Reading | None:
    """None unless most lines split, and give a column of values."""
    if separator not in (ONE_COLUMN, " ") and not any(separator in line for line in body):
        return None
    rows = [_cells(line, separator) for line in body]
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda each: (widths[each], each), default=0)
    if separator != ONE_COLUMN and 2 * widths[1] > len(rows):
        return None
    valued, clean = [], True
    for index in range(min(width, 100)):
        cells = [row[index] for row in rows if index < len(row) and not is_gap(row[index])]
        test = is_number if separator == ONE_COLUMN else is_value
        if cells and 2 * sum(test(cell) and not cell.endswith(",") for cell in cells) >= len(cells):
            valued.append(index)
        elif 2 * sum(map(_hides_values, cells)) > len(cells):
            clean = False
    if not valued:
        return None

    def is_heading(line: str) -> bool:
        marks = _COMMENT.match(line)
        row = _cells(line[marks.end() :] if marks else line, separator) if line.strip("#/% \t") else []
        if separator == " ":
            row = [] if re.search(r"\w[,;]\w", line) else regrouped(row, width)
        elif separator == "," and not clean and "\t" in line:
            return False
        named = max((index + 1 for index, cell in enumerate(row) if cell), default=0)
        fits = len(row) == width if separator == " " else 1 < named <= max(widths) and len(row) >= width
        cells = [row[index] for index in valued] if fits else []
        return any(re.search(r"[^\W\d]", cell) and not (is_value(cell) or is_gap(cell)) for cell in cells)

    return _Reading(
        separator, clean, width > 1 and any(map(is_heading, head[:_LINES_TRIED])), len(widths) == 1
    )


def _hides_values(cell: str) -> bool:
    """Whether another delimiter would find values here. "Lorry 4" is only a name."""
    if re.search(r"[,;|\t]", cell):
        return any(map(is_value, re.split(r"[,;|\s]+", cell)))
    return " " in cell and all(is_value(word) or is_gap(word) for word in words(cell))


def _is_one_column(name: str, head: list[str], rival: str, decimal: str | None) -> bool:
    """Lines such as 12,5 or 1 250 are one number or two. A heading tells which, or a line that does not split."""
    start = next(index for index, line in enumerate(head) if is_number(_cells(line, ONE_COLUMN)[0]))
    rows = [_cells(line, rival) for line in head[start:] if is_number(line.strip())] or [[""]]
    widths = set(map(len, rows))
    if rival == "," and decimal == ",":
        return True
    above = [_cells(_COMMENT.sub("", line, 1) or "-", rival) for line in head[max(0, start - 2) : start]]
    if len(above) == 2 and len(above[0]) == len(above[1]) and names_time(above[0][0]):
        above.pop()  # A row of units.
    headings = above[-1] if above else []
    unit = headings[-1] if len(headings) == 2 and not names_time(headings[0]) else ""
    name_and_unit = len(unit) > 1 and find_unit(unit) and not find_unit(headings[0])
    padded = any(re.match(r"0\d", cell) for row in rows for cell in row[1:])  # As in 12,05.
    # Whole parts that only rise are more likely the numbers of the samples.
    firsts = [row[0] for row in rows]
    counting_up = all(map(str.isdecimal, firsts)) and all(float(a) < float(b) for a, b in pairwise(firsts))
    if rival == " " and (len(widths) > 1 or firsts[0] == "0" or (counting_up and len(rows) > 1)):
        return len(widths) > 1 and not (len(headings) > 1 and names_time(headings[0]))
    if len(headings) > 1 and not name_and_unit and len(headings) in widths:
        if names_time(headings[0]) or not padded:
            return False
    elif (name_and_unit or len(headings) == 1 or len(widths) > 1) and not (counting_up and len(rows) > 2):
        return True
    if rival == "," and (decimal == "." or len(rows[0]) > 2 or any("." in "".join(row) for row in rows)):
        return False
    flags = (
        "--decimal , for one or --delimiter , for two"
        if rival == ","
        else "--delimiter tab for one or space for two"
    )
    raise InputError(
        f"{name}: '{head[start].strip()}' could be one number or two; add a line of headings, or give {flags}"
    )
