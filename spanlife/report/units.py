"""A report, or any part of one, in the units that its reader asked for."""

import re
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from html import escape
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from spanlife.report.blocks import Listing, Report, Table
from spanlife.report.drawing import Drawing
from spanlife.report.plots import Plot
from spanlife.report.scene import Scene
from spanlife.runtime.summary_table import SummaryTable
from spanlife.runtime.us_units import NOTE, Units
from spanlife.standards import caveats, standard_values

Part = TypeVar("Part")


def in_units(part: Part, units: Units) -> Part:
    """`part` is a report, a block, a table, or any list, mapping or dataclass of these.

    A value is converted if its label ends in a unit in brackets, as "Range (MPa)" does, and a number in a text if
    its unit follows it.
    """
    if units.system == "si":
        return part
    return _converted(part, units.keeping(caveats(standard_values())))


def _converted(part: Any, units: Units) -> Any:
    if type(part) is str:
        return units.text(part)
    if type(part) in (list, tuple):
        return type(part)(_converted(each, units) for each in part)
    if isinstance(part, Mapping):
        return dict(_entry(label, value, units) for label, value in part.items())
    if isinstance(part, Table | Listing | SummaryTable):
        columns, rows = units.table(part.columns, part.rows)
        return _with(part, units, columns=columns, rows=rows)
    if isinstance(part, Plot):
        return _plot(part, units)
    if isinstance(part, Drawing):
        return _drawing(part, units)
    if isinstance(part, Scene):
        label, factor = units.label(part.value_label)
        values = None if part.values is None else np.multiply(part.values, factor)
        return _with(part, units, model=part.model, values=values, value_label=label)
    if isinstance(part, Report) and NOTE not in part.assumptions:
        part = replace(part, assumptions=[*part.assumptions, NOTE])
    return _with(part, units) if is_dataclass(part) else part


def _entry(label: Any, value: Any, units: Units) -> tuple[Any, Any]:
    if isinstance(label, str) and isinstance(value, str | Real | None):
        label, (value,) = units.labelled(label, [value])
        return label, value
    return _converted(label, units), _converted(value, units)


def _with(part: Any, units: Units, **done: Any) -> Any:
    """A dataclass with the fields that are `done`, and all its others converted."""
    names = [item.name for item in fields(part) if item.init and item.name not in done]
    return replace(part, **done, **{name: _converted(getattr(part, name), units) for name in names})


def _drawing(drawing: Drawing, units: Units) -> Drawing:
    caption = units.text(drawing.caption)
    svg = re.sub(r"(?<=>)[^<>]+(?=</text>)", lambda found: units.text(found[0]), drawing.svg)
    return Drawing(svg.replace(escape(drawing.caption), escape(caption)), caption)


def _plot(plot: Plot, units: Units) -> Plot:
    (x_label, x), (y_label, y) = units.label(plot.x_label), units.label(plot.y_label)
    if x != 1 and any(np.asarray(each.x).dtype.kind in "US" for each in plot.series):
        x_label, x = plot.x_label, 1.0  # Bars that are named by their ranges.
    series = [
        replace(
            each,
            x=each.x if x == 1 else np.multiply(each.x, x),
            y=np.multiply(np.asarray(each.y, float), y),
            name=units.text(each.name),
        )
        for each in plot.series
    ]
    limits = [_with(each, units, value=each.value * (x if each.axis == "x" else y)) for each in plot.limits]
    ranges = {
        name: ends and (ends[0] * factor, ends[1] * factor)
        for name, ends, factor in (("x_range", plot.x_range, x), ("y_range", plot.y_range, y))
    }
    return _with(plot, units, series=series, x_label=x_label, y_label=y_label, limits=limits, **ranges)
