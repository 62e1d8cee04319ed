"""US customary units: their sizes, and the figures of a text or a table turned into them.

A figure changes only together with its unit. Whatever cannot be read for certain stays in SI, and says so.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from numbers import Real
from typing import Any

INCH, FOOT, POUND, KIP, MPH = 0.0254, 0.3048, 0.45359237, 4448.2216152605, 0.44704
KSI = KIP / INCH**2
SYSTEMS = ("si", "us")

# What a report prints in place of each unit, and the factor on its figures.
_SHOWN = {
    "MPa": ("ksi", 1e6 / KSI),
    "GPa": ("ksi", 1e9 / KSI),
    "mm": ("in", 1e-3 / INCH),
    "m": ("ft", 1 / FOOT),
    "km/h": ("mph", 1 / 3.6 / MPH),
    "m/s": ("ft/s", 1 / FOOT),
    "m/s²": ("ft/s²", 1 / FOOT),
    "kN": ("kips", 1e3 / KIP),
    "kNm": ("kip ft", 1e3 / KIP / FOOT),
    "kN m": ("kip ft", 1e3 / KIP / FOOT),
    "kN/m": ("kips/ft", 1e3 / KIP * FOOT),
    "kN/mm": ("kips/in", 1e6 / KIP * INCH),
    "kg": ("lb", 1 / POUND),
    "kg/m": ("lb/ft", FOOT / POUND),
    "kg/m²": ("psf", FOOT**2 / POUND),
    "kg/m³": ("pcf", FOOT**3 / POUND),
    "mm²": ("in²", 1e-6 / INCH**2),
    "cm²": ("in²", 1e-4 / INCH**2),
    "m³": ("in³", 1 / INCH**3),
    "m⁴": ("in⁴", 1 / INCH**4),
    "cm⁴": ("in⁴", 1e-8 / INCH**4),
}
_IN_A_KEY = {"mpa": "MPa", "mm": "mm", "m": "m", "kmh": "km/h", "kn": "kN", "knm": "kNm"}
_RAISED, _LOWERED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"
_UNIT = "|".join(map(re.escape, sorted(_SHOWN, key=len, reverse=True)))
_NUMBER = rf"[-−]?\d+(?:[,\u202f]\d{{3}}(?!\d))*(?:\.\d+)?(?:e[-+]?\d+|\u00a0×\u00a010[{_RAISED}]+)?"
_QUANTITY = re.compile(
    rf"(?<![\w./:−-])(?P<numbers>{_NUMBER}(?:(?:, |,? (?:to|by|and|or|x|×|±) |–){_NUMBER})*)(?P<space>[ \u00a0])"
    rf"(?P<unit>{_UNIT})(?![\w/^·√]|\s(?:[=√]|(?:m|mm|s)\b|m[²³]))"
)
_LABEL = re.compile(rf"(?<!per )(?<!sqrt )(?<!root )\((?P<unit>{_UNIT})\)")
_KEY = re.compile(rf"(?P<stem>[a-z0-9_]+)(?<!_per)(?<!_sqrt)(?<!_root)_(?P<unit>{'|'.join(_IN_A_KEY)})")
_ONLY_NUMBERS = re.compile(rf"(?:(?>{_NUMBER})|to|[\s,()±+<>≤≥–×])*")
_OPENS_A_LIST = re.compile(r"(?:^|= |\b(?:are|of|at) )$")
NOTE = (
    "This report is in US units. Names, a category without its unit, coordinates in brackets, warnings, "
    "the values of standards and results.json stay in SI."
)


@dataclass(frozen=True)
class Units:
    """The `system` that a reader is shown, "si" or "us". Text that is `kept` is the user's, and stays as it is."""

    system: str = "si"
    kept: frozenset[str] = frozenset()

    def keeping(self, *given: Any) -> "Units":
        """The same, which also keeps every text within these arguments."""
        if self.system == "si":
            return self
        texts = (text for text in _texts(given, set()) if _QUANTITY.search(text) or _LABEL.search(text))
        return Units(self.system, self.kept.union(texts))

    def text(self, text: str) -> str:
        """A sentence, with each number that is followed by its unit."""
        return text if self.system == "si" else _QUANTITY.sub(self._quantity, text)

    def key(self, key: str) -> tuple[str, float]:
        """A heading such as "range_mpa", and the factor on its values. A category is a name, and stays in MPa."""
        found = _KEY.fullmatch(key)
        if self.system == "si" or found is None or key.endswith("category_mpa"):
            return key, 1.0
        unit, factor = _SHOWN[_IN_A_KEY[found["unit"]]]
        return f"{found['stem']}_{unit.replace(' ', '_')}", factor

    def label(self, label: str) -> tuple[str, float]:
        """A label such as "Range (MPa)", and the factor on its values."""
        if self.system == "si":
            return label, 1.0
        own = [found for found in _LABEL.finditer(label) if not self._is_kept(found)]
        if len(own) != 1:
            return self.text(label), 1.0
        unit, factor = _SHOWN[own[0]["unit"]]
        return f"{self.text(label[: own[0].start()])}({unit}){self.text(label[own[0].end() :])}", factor

    def labelled(self, label: str, cells: Sequence[Any], *, keyed: bool = False) -> tuple[str, list[Any]]:
        """A label and the cells that it heads. If `keyed`, it may be a `key` too."""
        if self.system == "us" and "mass" in label.lower():  # Elsewhere, t may be a thickness.
            cells = [_tonnes_in_kips(cell) for cell in cells]
        shown, factor = self.key(label) if keyed and _KEY.fullmatch(label) else self.label(label)
        if factor == 1 or any(map(_is_unclear, cells)):
            return self.text(label), [self._words(cell) for cell in cells]
        return shown, [self._scaled(cell, factor) for cell in cells]

    def table(
        self, columns: Sequence[str], rows: Sequence[Sequence[Any]]
    ) -> tuple[list[str], list[list[Any]]]:
        """Headings and rows. A unit stands in a heading, or else in the first cell of a row."""
        parts = [
            self.labelled(heading, [row[k] for row in rows], keyed=True) for k, heading in enumerate(columns)
        ]
        plain = [
            k for k in range(1, len(columns)) if "(" not in columns[k] and not _KEY.fullmatch(columns[k])
        ]
        shown = [list(row) for row in zip(*(cells for _, cells in parts), strict=True)]
        for row, new in zip(rows, shown, strict=True):
            values = [k for k in plain if k == 1 or not isinstance(row[k], str)]
            if values and isinstance(row[0], str) and _LABEL.search(row[0]):
                new[0], cells = self.labelled(row[0], [row[k] for k in values])
                for k, cell in zip(values, cells, strict=True):
                    new[k] = cell
        return [heading for heading, _ in parts], shown

    def _words(self, cell: Any) -> Any:
        return self.text(cell) if isinstance(cell, str) else cell

    def _scaled(self, cell: Any, factor: float) -> Any:
        if isinstance(cell, str) and _ONLY_NUMBERS.fullmatch(cell):
            return _numbers_times(cell, factor)
        is_figure = isinstance(cell, Real) and not isinstance(cell, bool)
        return float(f"{cell * factor:.12g}") if is_figure else self._words(cell)

    def _is_kept(self, found: re.Match[str]) -> bool:
        return any(
            found.string.find(text, max(found.start() - len(text) + 1, 0), found.end() + len(text) - 1) >= 0
            for text in self.kept
        )

    def _quantity(self, found: re.Match[str]) -> str:
        """In "category 80, 50 mm long" the first number is no length, so a list must be seen to begin."""
        before = found.string[: found.start()]
        if self._is_kept(found) or (", " in found["numbers"] and not _OPENS_A_LIST.search(before)):
            return found[0]
        unit, factor = _SHOWN[found["unit"]]
        return _numbers_times(found["numbers"], factor) + found["space"] + unit


def _is_unclear(cell: Any) -> bool:
    """Words with a number that may or may not be in the unit of their label."""
    if not isinstance(cell, str) or _ONLY_NUMBERS.fullmatch(cell):
        return False
    return bool(re.search(r"\d", _QUANTITY.sub("", cell)))


def _tonnes_in_kips(cell: Any) -> Any:
    found = re.fullmatch(rf"({_NUMBER}) t", cell) if isinstance(cell, str) else None
    return cell if found is None else f"{_numbers_times(found[1], 1 / POUND)} kips"


def _numbers_times(text: str, factor: float) -> str:
    """Each keeps its significant digits, and has at least three."""

    def scaled(found: re.Match[str]) -> str:
        plain = re.sub("[,\u202f]", "", found[0]).replace("−", "-").replace("\u00a0×\u00a010", "e")
        plain = plain.translate(str.maketrans(_RAISED, _LOWERED))
        digits = max(len(re.sub(r"\D", "", plain.partition("e")[0]).lstrip("0")), 3)
        value = float(f"{float(plain) * factor:.{digits}g}")
        shown = f"{value:,.12g}".replace(",", "\u202f") if abs(value) >= 1e4 else f"{value:.12g}"
        return "−" + shown[1:] if found[0].startswith("−") else shown

    return re.sub(_NUMBER, scaled, text)


def _texts(given: Any, seen: set[int]) -> Iterator[str]:
    if isinstance(given, str):
        yield given
        return
    parts: Sequence[Any] = ()
    if isinstance(given, Mapping):
        parts = [*given, *given.values()]
    elif isinstance(given, list | tuple):
        parts = given
    elif is_dataclass(given) and id(given) not in seen:
        seen.add(id(given))
        parts = [getattr(given, item.name, None) for item in fields(given)]
    for part in parts:
        yield from _texts(part, seen)
