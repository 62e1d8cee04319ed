"""Two-dimensional plots, and their translation into Plotly figures."""

import base64
import html
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Okabe and Ito's colours, which colour-blind readers tell apart, then some darker ones.
COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
    *("#4d4d4d", "#7b3294", "#8c510a", "#7f8f1a", "#003f5c", "#b2182b"),
)
MOST_POINTS = 4000


@dataclass(frozen=True)
class Series:
    """Values to plot, in the units of the axis labels. `x` may hold names, for bars.

    Series with the same `colour` number share a colour. A long line is thinned, and keeps its peaks.
    "steps" holds each y up to its x, as a cumulative spectrum does.
    """

    x: ArrayLike
    y: ArrayLike
    name: str = ""
    _: KW_ONLY
    style: Literal["line", "dashed", "markers", "line+markers", "steps", "bars", "area"] = "line"
    colour: int | None = None


@dataclass(frozen=True)
class Limit:
    """A labelled line across a plot, at a value of one axis."""

    value: float
    label: str = ""
    axis: Literal["x", "y"] = "y"


@dataclass(frozen=True)
class Plot:
    """Series on common axes. Points that a logarithmic axis cannot show leave a gap."""

    series: Sequence[Series]
    x_label: str
    y_label: str
    caption: str = ""
    _: KW_ONLY
    log_x: bool = False
    log_y: bool = False
    y_from_zero: bool = False
    limits: Sequence[Limit] = ()
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None


def peaks_kept(values: NDArray[np.float64]) -> NDArray[np.intp]:
    """Indices of about `MOST_POINTS` samples that draw the same line: the least and greatest of each stretch."""
    if len(values) <= MOST_POINTS:
        return np.arange(len(values))
    width = math.ceil(2 * len(values) / MOST_POINTS)
    stretches = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    starts = width * np.arange(len(stretches))
    kept = np.r_[0, starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1), len(values) - 1]
    return np.unique(kept)


def plotly_figure(plot: Plot) -> dict[str, Any]:
    """The data and layout that plotly.js draws."""
    traces = [_trace(series, index, plot) for index, series in enumerate(plot.series)]
    layout: dict[str, Any] = {
        "xaxis": _axis(plot.x_label, plot.log_x, plot.x_range),
        "yaxis": _axis(plot.y_label, plot.log_y, plot.y_range),
        "showlegend": sum(bool(series.name) for series in plot.series) > 1,
        "shapes": [_limit(limit) for limit in plot.limits if math.isfinite(limit.value)],
    }
    levels = [limit.value for limit in plot.limits if limit.axis == "y" and math.isfinite(limit.value)]
    layout["yaxis"]["autorangeoptions"] = {"include": [1.1 * level for level in levels]}  # Off the frame.
    layout["yaxis"]["rangemode"] = "tozero" if plot.y_from_zero else "normal"
    if plot.log_x:
        _log_ticks(layout["xaxis"], plot.x_range or [series.x for series in plot.series])
    if plot.log_y:
        _log_ticks(layout["yaxis"], plot.y_range or [series.y for series in plot.series])
    for axis, log in (("x", plot.log_x), ("y", plot.log_y)):
        if not log:
            _linear_ticks(layout[f"{axis}axis"], [getattr(series, axis) for series in plot.series])
    if any(isinstance(trace["x"], list) for trace in traces):
        layout["xaxis"] = {**_axis(plot.x_label, False, None), "type": "category", "showgrid": False}
    return {"data": traces, "layout": layout}


def _linear_ticks(axis: dict[str, Any], parts: Sequence[ArrayLike]) -> None:
    """Write 20 000 rather than 0.2 x 10^5."""
    axis["nticks"] = 8
    numbers = [np.ravel(part) for part in parts if np.asarray(part).dtype.kind in "fiu"]
    sizes = np.abs(np.concatenate([[], *numbers]))
    if 1 < sizes[np.isfinite(sizes)].max(initial=0.0) < 1e6:
        axis["exponentformat"] = "none"


def _log_ticks(axis: dict[str, Any], parts: Sequence[ArrayLike]) -> None:
    """Write 20 rather than 2x10 where the numbers are modest, and only the decades where they are many."""
    values = np.concatenate([[], *(np.ravel(np.asarray(part, dtype=float)) for part in parts)])
    powers = np.log10(values[np.isfinite(values) & (values > 0)])
    if len(powers) and powers.min() > -3 and powers.max() < 5:
        axis["exponentformat"] = "none"
        axis |= {"dtick": "D2"} if 0.6 < np.ptp(powers) < 3 else {}  # At 1, 2 and 5.
    elif len(powers) and 2 < np.ptp(powers) < 12:
        axis["dtick"] = 1


def _plain(text: object) -> str:
    """Plotly reads tags and links in its labels, and entities as the characters they name."""
    return html.escape(str(text), quote=False)


def _packed(values: NDArray[np.float64], log: bool) -> dict[str, str]:
    shown = np.where(np.isfinite(values) & ((values > 0) | (not log)), values, np.nan)
    sizes = np.abs(shown[np.isfinite(shown) & (shown != 0)])
    single = len(values) > 200 and bool(np.all((sizes > 1e-30) & (sizes < 1e30)))
    kind = "f4" if single else "f8"
    return {"dtype": kind, "bdata": base64.b64encode(shown.astype("<" + kind).tobytes()).decode()}


def _trace(series: Series, index: int, plot: Plot) -> dict[str, Any]:
    x, y = np.atleast_1d(series.x), np.atleast_1d(np.asarray(series.y, dtype=float))
    if x.shape != y.shape or y.ndim != 1:
        raise ValueError(f"series {series.name!r} has x of shape {x.shape} and y of shape {y.shape}")
    if series.style not in ("markers", "bars"):
        kept = peaks_kept(y)
        x, y = x[kept], y[kept]
    named = x.dtype.kind in "US"
    colour = COLOURS[(index if series.colour is None else series.colour) % len(COLOURS)]
    trace = {
        "x": [_plain(name) for name in x] if named else _packed(x.astype(float), plot.log_x),
        "y": _packed(y, plot.log_y),
        "name": _plain(series.name),
        "showlegend": bool(series.name),
        "hoverinfo": "x+y+name" if series.name else "x+y",
    }
    if series.style == "bars":
        return {**trace, "type": "bar", "marker": {"color": colour}}
    marked = "lines+markers" if series.style == "line+markers" or len(y) == 1 else "lines"
    return {
        **trace,
        "type": "scatter",
        "mode": "markers" if series.style == "markers" else marked,
        "marker": {"color": colour, "size": 9 if series.style == "markers" and len(y) < 30 else 5},
        "line": {
            "color": colour,
            "width": 1.3 if len(y) > 500 else 2,
            "dash": "dash" if series.style == "dashed" else "solid",
            "shape": "vh" if series.style == "steps" else "linear",
        },
        **({"fill": "tozeroy", "fillcolor": colour + "30"} if series.style == "area" else {}),
    }


def _axis(label: str, log: bool, limits: tuple[float, float] | None) -> dict[str, Any]:
    axis: dict[str, Any] = {"title": {"text": _plain(label)}, "type": "log" if log else "linear"}
    if limits is not None:
        axis["range"] = [math.log10(end) if log else float(end) for end in limits]
    return axis


def _limit(limit: Limit) -> dict[str, Any]:
    along, across = ("x", "y") if limit.axis == "y" else ("y", "x")
    return {
        "type": "line",
        f"{along}ref": "paper",
        f"{along}0": 0,
        f"{along}1": 1,
        f"{across}0": float(limit.value),
        f"{across}1": float(limit.value),
        "line": {"color": "#b2182b" if limit.axis == "y" else "#667085", "width": 1.3, "dash": "dot"},
        "label": {
            "text": _plain(limit.label),
            "textposition": "start" if limit.axis == "y" else "end",
            "textangle": 0,
            "xanchor": "left",
            "yanchor": "bottom" if limit.axis == "y" else "top",
            "font": {"size": 12},
        },
    }
