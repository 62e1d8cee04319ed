"""Peaks and damage against the speed of the vehicle."""

from collections.abc import Callable, Sequence

from spanlife.assessment.findings import PassageResult
from spanlife.report.plots import Limit, Plot, Series

# What to plot of a passage, for the point, detail or curve of a name.
Reading = Callable[[PassageResult, str], float | None]
_MOST_LINES = 6


def route_of(passage: PassageResult, passages: Sequence[PassageResult]) -> str:
    """What tells a passage from the others but its vehicle and speed, such as " on north in reverse"."""
    lane = f" on {passage.lane}" * any(other.lane != passage.lane for other in passages)
    twin = any(
        other.traffic_entry != passage.traffic_entry and _course(other) == _course(passage)
        for other in passages
    )
    return lane + " in reverse" * passage.reverse + f" (traffic {passage.traffic_entry})" * twin


def _course(passage: PassageResult) -> tuple[str, str, bool]:
    return passage.vehicle, passage.lane, passage.reverse


def runs_of(passages: Sequence[PassageResult]) -> dict[str, list[PassageResult]]:
    """The passages of each vehicle of each [[traffic]], by rising speed."""
    kinds = list({(passage.traffic_entry, _course(passage)): passage for passage in passages}.values())
    runs: dict[str, list[PassageResult]] = {}
    for passage in passages:
        runs.setdefault(passage.vehicle + route_of(passage, kinds), []).append(passage)
    return {name: sorted(run, key=lambda passage: passage.speed_kmh) for name, run in runs.items()}


def most_names(passages: Sequence[PassageResult]) -> int:
    """How many details or points one `sweep_plot` of these passages can show."""
    runs = runs_of(passages)
    return max(1, _MOST_LINES // len(runs)) if any(len(run) > 1 for run in runs.values()) else _MOST_LINES


def sweep_plot(
    passages: Sequence[PassageResult],
    names: Sequence[str],
    reading: Reading,
    y_label: str,
    caption: str,
    *,
    limits: Sequence[Limit] = (),
) -> Plot:
    """A line over the speeds for each name and vehicle, or bars where each vehicle has one speed."""
    runs = runs_of(passages)

    def values(name: str, chosen: Sequence[PassageResult]) -> list[float]:
        return [float("nan") if (value := reading(passage, name)) is None else value for passage in chosen]

    if all(len(run) == 1 for run in runs.values()):
        singles = [run[0] for run in runs.values()]
        bars = [Series(list(runs), values(name, singles), name, style="bars") for name in names]
        return Plot(bars, "Vehicle", y_label, caption, limits=limits)
    lines = [
        Series(
            [passage.speed_kmh for passage in run],
            values(name, run),
            name if len(runs) == 1 else vehicle if len(names) == 1 else f"{name}, {vehicle}",
            style="line+markers",
        )
        for name in names
        for vehicle, run in runs.items()
    ]
    return Plot(lines, "Speed (km/h)", y_label, caption, y_from_zero=True, limits=limits)
