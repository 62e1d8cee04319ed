"""``model = "girder"`` and the other templates: the bridges that the library meshes from their sizes."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from models import (
    BoxGirderBridge,
    ConcreteBridge,
    DeckLane,
    HalfThroughBridge,
    OrthotropicBridge,
    PlateGirderBridge,
    TrussBridge,
)
from spanlife.cases import CaseSource, Positive, Table, refuse
from spanlife.cases.generated import Generated, table_for, with_keys_of

_THINNEST_CONCRETE_MM = 20
_THINNEST_STEEL_MM, _SMALLEST_PART_MM = 1, 10
_OF_STEEL = ("web_mm", "flange_mm", "wall_mm", "leg_mm", "thickness_mm")


def _refuse_metres(value: object, *keys: str | int) -> None:
    """Else a size in metres is blamed on the part that no longer fits, or passes."""
    if isinstance(value, Table | list):
        for key, inner in value if isinstance(value, Table) else enumerate(value):
            _refuse_metres(inner, *keys, key)
    elif isinstance(value, float) and str(keys[-1]).endswith("_mm"):
        least = _THINNEST_STEEL_MM if str(keys[-1]).endswith(_OF_STEEL) else _SMALLEST_PART_MM
        if value < least:
            refuse(f"{value:g} mm is too small; if that is in m, write {1e3 * value:g}", *keys)


class Template(Generated):
    model: str
    """The kind of structure."""

    @property
    def width(self) -> float | None:
        """Of the deck, in m. A template that gives none checks its own lanes."""
        return None

    def describe(self, source: CaseSource, lanes: Sequence[DeckLane]) -> Any:
        return self.make(source, "structure", lanes=lanes)


class SteelTemplate(Template):
    """A case counts the supports from 1, and the library from 0.

    Attributes:
        fixed_support: The support, counted from 1, whose bearings hold the bridge lengthwise. By default the first.
    """

    @model_validator(mode="after")
    def _sizes_are_plausible(self) -> Self:
        keys = dict(self)
        count = len(keys.get("spans_m", [0])) + 1
        if keys.get("fixed_support") is not None and not 1 <= keys["fixed_support"] <= count:
            refuse(f"the supports are numbered from 1 to {count}", "fixed_support")
        _refuse_metres(self)
        return self

    def describe(self, source: CaseSource, lanes: Sequence[DeckLane]) -> Any:
        fixed = dict(self).get("fixed_support")
        return self.make(source, "structure", lanes=lanes, **({"fixed_support": fixed - 1} if fixed else {}))


@with_keys_of(PlateGirderBridge, "lanes")
class GirderStructure(SteelTemplate):
    model: Literal["girder"]
    spans_m: Annotated[list[Positive], Field(min_length=1)]
    fixed_support: int = 1

    @property
    def width(self) -> float:
        return float(dict(self)["slab"].width_m)


@with_keys_of(ConcreteBridge, "lanes")
class ConcreteStructure(Template):
    model: Literal["concrete"]
    spans_m: Annotated[list[Positive], Field(min_length=1)]

    @property
    def width(self) -> float:
        return float(dict(self)["deck_width_m"])

    @model_validator(mode="after")
    def _sizes_are_in_millimetres(self) -> Self:
        for key, size in self:
            if key.endswith("_mm") and size is not None and size < _THINNEST_CONCRETE_MM:
                refuse(f"{size:g} mm is too small for a concrete bridge; give it in mm, not in m", key)
        return self


def _steel(model: str, description: type) -> type[Template]:
    """The table of a dataclass that has `lanes` and `build`."""
    return table_for(description, SteelTemplate, "lanes", model=(Literal[model], ...))


TEMPLATES: dict[str, type[Template]] = {
    "girder": GirderStructure,
    "half-through": _steel("half-through", HalfThroughBridge),
    "concrete": ConcreteStructure,
    "orthotropic": _steel("orthotropic", OrthotropicBridge),
    "box": _steel("box", BoxGirderBridge),
    "truss": _steel("truss", TrussBridge),
}
