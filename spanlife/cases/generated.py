"""Tables whose keys are the arguments of a class or a function of the library.

A plain ``float`` argument is a positive length, and its key is in mm. A dataclass field says otherwise in its
metadata: ``unit`` ends the key ("" for none), ``key`` begins it in place of the field's name, and ``signed`` or
``may_be_zero`` widen its range. A tuple is a list, and a dataclass is a table.
"""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, TypeVar, Union, cast, get_args, get_origin

from pydantic import Field, create_model

from fem.materials import Material
from models.drafting.checks import Misfit
from spanlife.cases.source import CaseSource
from spanlife.cases.table import NonNegative, Positive, Table

_ADVICE_UNITS: dict[str, tuple[float, str | None]] = {
    "_mm": (1e3, "mm"),
    "_deg": (180 / math.pi, "degrees"),
    "_percent": (100.0, "%"),
    "_kn_per_m": (1e-3, "kN/m"),
}


class MaterialTable(Table):
    young_gpa: Annotated[float, Field(ge=1, le=1000)]
    """Young's modulus."""
    poisson: Annotated[float, Field(ge=0, lt=0.5)]
    """Poisson's ratio."""
    density_kg_per_m3: Annotated[float, Field(ge=100, le=20_000)]
    """It gives the mass and the weight."""

    def material(self, name: str) -> Material:
        return Material(**self.si(), name=name)


class Generated(Table):
    """``target`` is what the table describes; ``key_of`` gives the key for each of its arguments."""

    target: ClassVar[Callable[..., Any]]
    key_of: ClassVar[dict[str, str]]

    def in_si(self, key: str) -> Any:
        value = getattr(self, key) if key.endswith("category_mpa") else super().in_si(key)
        return math.radians(value) if key.endswith("_deg") else value

    def make(self, source: CaseSource, *keys: str | int, **others: Any) -> Any:
        """Call the target for the table at ``keys``, from the inside out so that an error has the nearest line."""
        arguments = {
            name: _made(self.in_si(key), source, *keys, key)
            for name, key in self.key_of.items()
            if getattr(self, key) is not None
        }
        with source.at(*keys):
            try:
                return type(self).target(**arguments | others)
            except Misfit as misfit:
                place = self._place_of(misfit, keys)
                key = next(key for key in reversed(place) if isinstance(key, str))
                unit = next((unit for end, unit in _ADVICE_UNITS.items() if key.endswith(end)), (1.0, None))
                raise source.error(misfit.advice(*unit), *place) from None

    def _place_of(self, misfit: Misfit, keys: Sequence[str | int]) -> list[str | int]:
        """The keys that lead to the argument at fault. A template's lanes are tables of their own."""
        path = misfit.key.split(".")
        if path[0] == "lanes" and len(path) == 3:
            return ["lane", int(path[1]), path[2] + "_m" * (path[2] != "spread")]
        place, table = list(keys), cast(Any, self)
        for name in path:
            if isinstance(table, list) and name.isdigit():
                place.append(int(name))
                table = table[int(name)]
            elif isinstance(table, Generated) and name in table.key_of:
                place.append(table.key_of[name])
                table = getattr(table, table.key_of[name])
        return place


Base = TypeVar("Base", bound=Generated)


def table_for(target: Callable[..., Any], base: type[Base], *left_out: str, **own: Any) -> type[Base]:
    """``base`` with a key for each argument of ``target``, unless it has that key already.

    A key that the file leaves out takes the library's default. ``own`` are further keys, as (type, default).
    """
    metadata = {item.name: item.metadata for item in fields(target)} if is_dataclass(target) else {}
    key_of = {}
    for name, argument in inspect.signature(target, eval_str=True).parameters.items():
        if name in left_out or argument.kind is argument.VAR_KEYWORD:
            continue
        notes: Mapping[str, Any] = metadata.get(name, {})
        kind, unit = _kind(argument.annotation, notes)
        key = key_of[name] = notes.get("key", name) + (f"_{unit}" if unit else "")
        if key in base.model_fields:
            continue
        if argument.default is argument.empty:
            own[key] = (kind, ...)
        elif argument.default == ():
            own[key] = (kind, Field(default_factory=list))
        else:
            own[key] = (kind, argument.default) if kind is bool else (kind | None, None)
    table = create_model(target.__name__, __base__=base, __module__=base.__module__, **own)
    table.target = target
    table.key_of = key_of
    return table


def with_keys_of(target: Callable[..., Any], *left_out: str) -> Callable[[type[Base]], type[Base]]:
    """`table_for` as a decorator of its base."""
    return lambda base: table_for(target, base, *left_out)


@cache
def _part(target: type) -> type[Table]:
    return MaterialTable if target is Material else table_for(target, Generated)


def _kind(annotation: Any, notes: Mapping[str, Any]) -> tuple[Any, str]:
    """The type of an argument's key, and its unit."""
    origin = get_origin(annotation)
    inner = get_args(annotation)
    if annotation is float:
        number = float if notes.get("signed") else NonNegative if notes.get("may_be_zero") else Positive
        return number, notes.get("unit", "mm")
    if annotation in (bool, int) or origin is Literal:
        return annotation, ""
    if origin in (UnionType, Union) and inner[1:] == (NoneType,):
        return _kind(inner[0], notes)
    if origin is tuple:
        item, unit = _kind(inner[0], notes)
        count = None if inner[-1] is ... else len(inner)
        return Annotated[list[item], Field(min_length=count, max_length=count)], unit  # type: ignore[valid-type]
    if isinstance(annotation, type) and is_dataclass(annotation):
        return _part(annotation), ""
    raise TypeError(f"a case file has no key for an argument of the type {annotation}")


def _made(value: Any, source: CaseSource, *keys: str | int) -> Any:
    if isinstance(value, list):
        return tuple(_made(item, source, *keys, index) for index, item in enumerate(value))
    if isinstance(value, MaterialTable):
        return value.material(str(keys[-1]))
    return value.make(source, *keys) if isinstance(value, Generated) else value
