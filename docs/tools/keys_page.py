"""The page docs/case-keys.md."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from key_meanings import default, introduction, meaning
from pydantic.fields import FieldInfo

from fem import Material
from spanlife.analyses import KINDS
from spanlife.cases.table import CaseFile, Table

_OPENING = """\
# Case keys

Every key of a [case file](case-files.md), by analysis and table. A key ends in its unit, and may end in a
[US unit](us-units.md) instead. A table that stands in several places is listed once, at the first.
"""
_PLAIN = {float: "number", int: "whole number", bool: "true or false", str: "text", Any: "name or number"}
_BOUNDS = {"gt": "over", "ge": "from", "lt": "under", "le": "up to"}


@dataclass(frozen=True)
class Listing:
    """Where a table is listed. `variant` is its ``model`` or ``kind``, if it is one of several."""

    analysis: str
    title: str
    variant: str = ""

    @property
    def anchor(self) -> str:
        return "#" + re.sub(r"[^\w -]", "", self.title.lower()).replace(" ", "-")


def listings() -> dict[type[Table], Listing]:
    """Every table of every analysis, in the order of the page."""
    found: dict[type[Table], Listing] = {CaseFile: Listing("", "Every case")}
    for analysis, module in KINDS.items():
        case = import_module(f"spanlife.analyses.{module}").Case
        found[case] = Listing(analysis, f"Analysis `{analysis}`")
        _add_inner_tables(case, [], analysis if len(found) > 2 else "", analysis, found)
    return found


def _tables(annotation: Any, form: str = "table") -> Iterator[tuple[type[Table], str]]:
    """The tables that a key may hold, each as a "table", in a "list" or in a "dict"."""
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation, form
    origin = get_origin(annotation)
    for inner in get_args(annotation):
        yield from _tables(inner, origin.__name__ if origin in (list, dict) else form)


def _add_inner_tables(
    table: type[Table], path: list[str], context: str, analysis: str, found: dict[type[Table], Listing]
) -> None:
    for name, field in table.model_fields.items():
        choices = list(_tables(field.annotation))
        for inner, form in choices:
            if inner in found:
                continue
            keys = [*path, field.alias or name, *["NAME"] * (form == "dict")]
            header = f"[[{'.'.join(keys)}]]" if form == "list" else f"[{'.'.join(keys)}]"
            variant = ""
            if len(choices) > 1:
                (variant,) = get_args(
                    (inner.model_fields.get("model") or inner.model_fields["kind"]).annotation
                )
            words = variant or context
            found[inner] = Listing(analysis, f"`{header}`" + f", {words}" * bool(words), variant)
            _add_inner_tables(inner, keys, words, analysis, found)


def _value(value: Any) -> str:
    """As TOML writes it."""
    if isinstance(value, float):
        return re.sub(r"e\+0?", "e", f"{value:g}")
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value)


def _limits(notes: Sequence[Any]) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    for note in notes:
        if isinstance(note, FieldInfo):
            limits |= _limits(note.metadata)
        for name in (*_BOUNDS, "min_length", "max_length"):
            if getattr(note, name, None) is not None:
                limits[name] = getattr(note, name)
    return limits


def _takes(annotation: Any, found: dict[type[Table], Listing], notes: Sequence[Any] = ()) -> str:
    """A type in words."""
    origin = get_origin(annotation)
    inner = get_args(annotation)
    limits = _limits(notes)
    if origin is Annotated:
        return _takes(inner[0], found, [*notes, *inner[1:]])
    if origin in (Union, UnionType):
        choices = [_takes(each, found, notes) for each in inner if each is not NoneType]
        return (", " if len(choices) > 3 else "; or ").join(choices)
    if origin is Literal:
        return ", ".join(f"`{_value(each)}`" for each in inner)
    if origin is dict:
        return f"by name: {_takes(inner[1], found)}"
    if origin is list:
        least, most = limits.get("min_length"), limits.get("max_length")
        size = "" if most is None else f" of {most}" if least == most else f" of up to {most:,}"
        return f"list{size}: {_takes(inner[0], found)}"
    if annotation in found:
        return f"[{found[annotation].variant or 'table'}]({found[annotation].anchor})"
    bounds = [f"{word} {_value(float(limits[name]))}" for name, word in _BOUNDS.items() if name in limits]
    return " ".join([_PLAIN.get(annotation) or annotation.__name__, ", ".join(bounds)]).strip()


def _default(table: type[Table], name: str) -> str:
    if table.model_fields[name].is_required():
        return "needed"
    value = default(table, name)
    if isinstance(value, Material):
        return f"{value.young / 1e9:g} GPa, {value.poisson:g}, {value.density:g} kg/m³"
    if isinstance(value, Table) or value in (None, "", [], math.inf):
        return ""
    return f"`{_value(value)}`"


def _section(table: type[Table], found: dict[type[Table], Listing]) -> list[str]:
    own = found[table]
    lines = [f"{'###' if own.title.startswith('`') else '##'} {own.title}", ""]
    words = [introduction(table)]
    base = next((each for each in table.__mro__[1:] if each in found), None)
    if base is not None:
        words.append(f"It also has the keys of [{found[base].title.lower()}]({found[base].anchor}).")
    if any(words):
        lines += [" ".join(words).strip(), ""]
    lines += ["| Key | Takes | Default | Meaning |", "|---|---|---|---|"]
    for name, field in table.model_fields.items():
        if base is not None and name in base.model_fields:
            continue
        takes = _takes(field.annotation, found, field.metadata)
        if name == "analysis":
            takes = ", ".join(f"[{kind}](#analysis-{kind})" for kind in KINDS)
        lines.append(
            f"| `{field.alias or name}` | {takes} | {_default(table, name)} | {meaning(table, name)} |"
        )
    return [*lines, ""]


def page() -> str:
    found = listings()
    return "\n".join([_OPENING, *(line for table in found for line in _section(table, found))])
