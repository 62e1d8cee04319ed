"""The meaning and the default of each key of a case file.

A key's meaning is the string under its field. A key without one takes that of the library's argument: of the
``target`` of a generated table, or of the public names that the table's docstring gives as "the arguments of `X`".
"""

import inspect
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from docstrings import attribute_docstrings, described_arguments, prose

import spanlife as sl
from spanlife.cases.table import Table

_SI_UNIT = r"(?:N m/rad|N s/m|N m²|N m|N/m|kg m²|kg/m[²³]?|kg|m/s²?|m[²³⁴]?|N|s|MPa|Pa|radians)(?![\w/²³⁴])"


@dataclass(frozen=True)
class Argument:
    """What a key stands for in the library."""

    meaning: str
    default: Any


def meaning(table: type[Table], field: str) -> str:
    """Empty if nothing describes the key."""
    for owner in _written_classes(table):
        if text := attribute_docstrings(owner).get(field) or described_arguments(owner).get(field):
            return text
    argument = _argument(table, field)
    return _in_case_words(argument.meaning, table) if argument else ""


def default(table: type[Table], field: str) -> Any:
    """In the key's unit. Where the table leaves it to the library it is the library's, unless the meaning gives it."""
    own = table.model_fields[field].get_default(call_default_factory=True)
    argument = _argument(table, field)
    if own is not None or argument is None or "by default" in meaning(table, field).lower():
        return own
    if argument.default is inspect.Parameter.empty:
        return None
    if isinstance(argument.default, float | tuple):
        unit = table.model_construct(None, **{field: 1.0}).in_si(field)
        if isinstance(argument.default, tuple):
            return [each / unit for each in argument.default]
        return argument.default / unit
    return argument.default


def introduction(table: type[Table]) -> str:
    """What the table is, less the sentences that speak of Python."""
    text = prose(getattr(table, "target", table))
    text = _in_case_words(re.sub(r"(?:,| and) in SI units", "", text.replace("``", "`")), table)
    sentences = re.split(r"(?<=\.) ", text)
    return " ".join(each for each in sentences if not re.search(r"arguments of|`[A-Z]|`build`", each))


def _written_classes(table: type[Table]) -> list[type]:
    """The table and its bases, but for those that `table_for` made, which have no source."""
    return [each for each in table.__mro__ if issubclass(each, Table) and "target" not in vars(each)]


def _targets(table: type[Table]) -> Iterator[Callable[..., Any]]:
    if hasattr(table, "target"):
        yield table.target
    for owner in _written_classes(table):
        for names in re.findall(r"arguments of ((?:`\w+`(?: and )?)+)", prose(owner)):
            yield from (getattr(sl, name) for name in re.findall(r"`(\w+)`", names))


def _argument_name(table: type[Table], target: Callable[..., Any], field: str) -> str | None:
    """A key is its argument's name, and perhaps a unit."""
    if target is getattr(table, "target", None):
        names = [name for name, key in vars(table)["key_of"].items() if key == field]
    else:
        names = [name for name in inspect.signature(target).parameters if f"{field}_".startswith(f"{name}_")]
    return max(names, key=len, default=None)


def _argument(table: type[Table], field: str) -> Argument | None:
    found = [(name, each) for each in _targets(table) if (name := _argument_name(table, each, field))]
    if not found:
        return None
    name, target = max(found, key=lambda pair: len(pair[0]))
    return Argument(
        described_arguments(target).get(name, ""), inspect.signature(target).parameters[name].default
    )


def _in_case_words(text: str, table: type[Table]) -> str:
    """The key has its own unit, so the argument's goes; and other arguments go by their keys."""
    text = re.sub(rf",? in {_SI_UNIT}", "", text)
    text = re.sub(rf"^In {_SI_UNIT}[.,;:] ?(.?)", lambda found: found[1].upper(), text)
    text = re.sub(r" or a `ParisLaw`|, as for `\w+`", "", text).replace("a mapping", "a table")
    keys = {
        name: field
        for target in _targets(table)
        for field in table.model_fields
        if (name := _argument_name(table, target, field))
    }
    return re.sub(r"`(\w+)`", lambda found: f"`{keys.get(found[1], found[1])}`", text)
