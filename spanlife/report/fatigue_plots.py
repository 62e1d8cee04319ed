"""Counted cycles against the S-N curves that judge them."""

from collections.abc import Mapping

import numpy as np

from fatigue import Cycles, SNCurve
from spanlife.report.plots import Plot, Series

_MOST_STEPS = 600


def spectrum_plot(
    cycles: Cycles,
    curves: Mapping[str, SNCurve],
    *,
    repeats: float = 1.0,
    caption: str = "",
    beside: Mapping[str, Cycles] | None = None,
) -> Plot:
    """The cumulative spectrum of cycles in Pa, `repeats` times over, the design curves, and other spectra."""
    named = {"Spectrum": cycles, **(beside or {})}
    spectra = {
        name: _steps(each.repeated(repeats)) for name, each in named.items() if each.max_range * repeats
    }
    first = min([1e4 if curves else np.inf, *(totals[0] / 3 for totals, _ in spectra.values())])
    last = max([1e9, *(3 * totals[-1] for totals, _ in spectra.values())])
    series, levels = [], []
    for index, (name, (totals, ranges)) in enumerate(spectra.items()):
        series.append(
            Series(np.r_[first, totals], np.r_[ranges[0], ranges], name, style="steps", colour=6 + index)
        )
        # Smaller ranges would squeeze those that matter.
        levels += [ranges[0], max(ranges[-1], ranges[0] / 30)]
    for index, (name, curve) in enumerate(curves.items()):
        bends = (curve.knee_cycles or curve.reference_cycles, curve.cutoff_cycles or last)
        lives = np.unique(np.clip([1e4, *bends, last], 1e4, last))
        strengths = curve.strength(lives) / 1e6
        series.append(Series(lives, strengths, name, colour=index))
        levels += [strengths[0], strengths[-1]]
    return Plot(
        series,
        "Cycles of this range or more",
        "Stress range (MPa)",
        caption or "The range spectrum against the design S-N curve",
        log_x=True,
        log_y=True,
        y_range=(min(levels) / 1.3, max(levels) * 1.3) if levels else None,
    )


def _steps(cycles: Cycles) -> tuple[np.ndarray, np.ndarray]:
    """Running totals, and the ranges in MPa from the greatest down."""
    occurring = np.flatnonzero((cycles.counts > 0) & (cycles.ranges > 0))
    order = occurring[np.argsort(-cycles.ranges[occurring])]
    kept = np.arange(len(order))
    if len(order) > _MOST_STEPS:
        kept = np.unique(np.geomspace(1, len(order), _MOST_STEPS).round().astype(int)) - 1
    return np.cumsum(cycles.counts[order])[kept], cycles.ranges[order][kept] / 1e6
