"""``[[adjust]]``: a factor on a property of a model that comes from a file."""

from typing import Annotated

from pydantic import Field

from fem import Model
from fem.adjusting import Property, adjusted
from spanlife.cases import CaseSource, Name, Table


class AdjustTable(Table):
    property: Property
    """What is scaled: a property of the `blocks`, or all the springs or point masses."""
    factor: Annotated[float, Field(gt=0, le=1e6)]
    """On the file's value. The report lists it among the assumptions."""
    blocks: Annotated[list[Name], Field(min_length=1)] | None = None
    """The element sets or groups. By default all."""


def with_adjustments(model: Model, tables: list[AdjustTable], source: CaseSource) -> Model:
    for index, table in enumerate(tables):
        with source.at("adjust", index):
            model = adjusted(model, table.property, table.factor, table.blocks)
    return model


def adjustment_notes(tables: list[AdjustTable]) -> list[str]:
    return [
        f"The {each.property} of {', '.join(each.blocks or ['the model'])}: the file's, times {each.factor:g}."
        for each in tables
    ]
