"""`calibrate`: named parameters of a model, fitted to measured frequencies and gauge ranges."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from warnings import warn

import numpy as np
from numpy.typing import ArrayLike

from dynamics.inputs import numbers
from fatigue.inputs import MPA
from fem import Model, ModelError
from models import Bridge
from models.bridge import Template
from spanlife.assessing import assess
from spanlife.assessment.arguments import at, require_choice, require_kind, require_number
from spanlife.assessment.calibration.fitting import checked_bounds, fit
from spanlife.assessment.calibration.frequencies import Frequencies, checked_frequencies, computed_frequencies
from spanlife.assessment.calibration.outcome import Fitted, Measurement
from spanlife.assessment.request import Welds
from spanlife.assessment.traffic import Crossings
from spanlife.assessment.vibration import Dynamics
from spanlife.errors import ArgumentError, CaseWarning, InputError
from spanlife.publishing import Outcome, stage_outcome
from spanlife.report.calibration import calibration_report, calibration_verdict
from spanlife.runtime.console import Progress, progress_bars
from spanlife.runtime.kept_warnings import collected_warnings, noted
from spanlife.runtime.output_folder import OutputFolder


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """What `calibrate` returns: the fitted `values` by name, and the `bridge` that they give. Print it for the rest.

    Each of `measurements` has `name`, `measured`, `before` and `after`, in Hz or MPa. Each of `indistinct` names
    parameters that the data cannot tell apart, or one that they fix only loosely.
    """

    title: str
    values: dict[str, float]
    bridge: Bridge
    measurements: list[Measurement]
    indistinct: list[tuple[str, ...]]
    assumptions: list[str]
    warnings: list[str]
    _fitted: Fitted

    def __repr__(self) -> str:
        return f"<Calibration of {', '.join(self.values)} to {len(self.measurements)} measurements>"

    def __str__(self) -> str:
        return "\n\n".join(map(str, [*self._fitted.tables, calibration_verdict(self._fitted)]))

    def _repr_html_(self) -> str:
        return "".join(table._repr_html_() for table in self._fitted.tables)

    def write(self, folder: str | Path) -> dict[str, Any]:
        """Write what `spanlife run` writes into a folder, and return the content of its results.json."""
        with OutputFolder(folder) as output:
            return stage_outcome(
                output, outcome_of(self), "calibration", title=self.title, warnings=self.warnings
            )


def outcome_of(found: Calibration) -> Outcome:
    fitted = found._fitted
    parameters = {
        name: {
            "bounds": [each.low, each.high],
            "before": each.start,
            "after": found.values[name],
            "likely": fitted.fit.ranges[name],
        }
        for name, each in fitted.bounds.items()
    }
    measurements = {
        each.name: {"measured": each.measured, "before": each.before, "after": each.after}
        for each in found.measurements
    }
    figures = {"parameters": parameters, "measurements": measurements, "indistinct": found.indistinct}
    return Outcome(figures, calibration_report(fitted, found.assumptions), fitted.tables)


def calibrate(
    build: Callable[..., Bridge | Template | Model],
    parameters: Mapping[str, tuple[float, float, float]],
    *,
    frequencies_hz: Frequencies = (),
    ranges: Mapping[str, ArrayLike] | None = None,
    traffic: Crossings | Iterable[Crossings] = (),
    gauges: Welds | None = None,
    dynamics: Dynamics | None = None,
    frequency_error: float = 0.01,
    range_error: float = 0.05,
    title: str = "Calibration",
    assumptions: Sequence[str] = (),
    progress: bool | Callable[[str], Progress] = False,
) -> Calibration:
    """Fit parameters, within their bounds, by least squares. The search is local, so start near the truth.

    Args:
        build: Takes the parameters by name, and returns the bridge, its template or its model.
        parameters: For each name (low, start, high), in the units that `build` takes.
        frequencies_hz: A list for the first modes, or a mapping from modes. A mode is its number from 1, or
            "vertical", "lateral" or "torsion" for the first of that kind, or such as "vertical-2".
        ranges: For each gauge's name the greatest stress range that it measured, in Pa; or several, of like gauges.
        traffic: What crossed while the gauges were read, as for `assess`.
        gauges: Where they are, as `assess` takes its welds. A place must follow the model: a `NominalWeld`, or a
            function of the model.
        dynamics: As for `assess`.
        frequency_error: The standard deviation of a measured frequency, as a share of it.
        range_error: That of a measured range.
        title: Heads the report.
        assumptions: Sentences of your own for the report.
        progress: Show progress on standard error.

    Examples:
        >>> import spanlife as sl
        >>> beam = lambda ei: sl.beam_bridge(20, ei, 14e3)
        >>> fitted = sl.calibrate(beam, {"ei": (1e10, 3e10, 6e10)}, frequencies_hz=[6])
        >>> round(fitted.values["ei"] / 1e10, 2)
        3.27
    """
    with collected_warnings() as notes, ExitStack() as stack:
        if not callable(build):
            raise ArgumentError("should be a function that takes the parameters by name", "build")
        bounds, modes = checked_bounds(parameters), checked_frequencies(frequencies_hz)
        try:
            inspect.signature(build).bind(**bounds)
        except TypeError as error:
            raise ArgumentError(f"`build` must take just these names: {error}", "parameters") from None
        read = _checked_ranges(ranges, traffic, gauges, dynamics)
        require_number("frequency_error", frequency_error or 0, most=0.5)
        require_number("range_error", range_error or 0, most=0.5)
        names = [f"Mode {mode} (Hz)" for mode in modes] + [f"{label} (MPa)" for label in read]
        if not names:
            raise ArgumentError("there is nothing to fit to; give `frequencies_hz` or `ranges`")
        measured = np.array([*modes.values(), *(each / MPA for _, each in read.values())])
        errors = np.repeat([frequency_error, range_error], [len(modes), len(read)])
        bars = progress if callable(progress) else stack.enter_context(progress_bars(enabled=progress))

        def computed(values: dict[str, float]) -> tuple[np.ndarray, Bridge]:
            bridge = _as_bridge(build(**values))
            found = computed_frequencies(bridge, list(modes)) if modes else []
            if read:
                found += _computed_ranges(
                    bridge, [gauge for gauge, _ in read.values()], traffic, gauges, dynamics
                )
            return np.array(found), bridge

        def misfits(values: dict[str, float]) -> np.ndarray:
            try:
                return (noted(computed, values)[0][0] / measured - 1) / errors
            except (ModelError, InputError) as error:
                tried = ", ".join(f"{name} = {value:.6g}" for name, value in values.items())
                raise ArgumentError(
                    f"the search came to {tried}, and there: {error}", "parameters"
                ) from error

        bars("Fitting")
        before = noted(computed, {name: each.start for name, each in bounds.items()})[0][0]
        found = fit(misfits, bounds)
        after, bridge = computed(found.values)
        rows = zip(names, measured.tolist(), before.tolist(), after.tolist(), errors.tolist(), strict=True)
        fitted = Fitted(bounds, found, [Measurement(*row) for row in rows])
        for doubt in fitted.doubts:
            warn(doubt, CaseWarning, stacklevel=2)
    taken = [
        *assumptions,
        f"A frequency is taken to be good to {100 * frequency_error:g} %, and a range to {100 * range_error:g} %.",
        "The search is local. A good fit shows that these values could be the bridge's, not that they are.",
    ]
    return Calibration(
        title, found.values, bridge, fitted.measurements, found.indistinct, taken, notes, fitted
    )


def _as_bridge(built: object) -> Bridge:
    if isinstance(built, Model):
        return Bridge(built)
    if not isinstance(built, Bridge | Template):
        raise ArgumentError(f"should return a Bridge or a Model, not a {type(built).__name__}", "build")
    return built if isinstance(built, Bridge) else built.build()


def _checked_ranges(
    ranges: Mapping[str, ArrayLike] | None, traffic: object, gauges: object, dynamics: object
) -> dict[str, tuple[str, float]]:
    """Each reading by a label of its own, with its gauge."""
    require_kind("ranges", ranges, Mapping)
    if not ranges:
        for name, given in {"traffic": traffic, "gauges": gauges, "dynamics": dynamics}.items():
            if given:
                raise ArgumentError("this goes with measured `ranges`, and there are none", name)
        return {}
    read = {}
    for gauge, given in ranges.items():
        with at("ranges", gauge):
            values = np.ravel(numbers(given, "a gauge's ranges"))
            if not len(values) or values.min() < 1e3:
                raise ArgumentError(
                    f"a range is in Pa, and over a thousand of them; these are {values.tolist()}"
                )
        for number, value in enumerate(values.tolist(), start=1):
            read[f"{gauge}, {number}" if len(values) > 1 else gauge] = gauge, value
    return read


def _computed_ranges(
    bridge: Bridge, names: list[str], traffic: Any, gauges: Welds | None, dynamics: Dynamics | None
) -> list[float]:
    """In MPa: the greatest of any passage."""
    welds = list(dict.fromkeys(names)) if gauges is None else gauges
    results = assess(bridge, traffic, welds=welds, points={}, dynamics=dynamics, frames=0, drawn_welds=0)
    for name in names:
        require_choice(name, results.details, "ranges", name, what="gauge")
    return [max(each.details[name].max_range for each in results.passages) / MPA for name in names]
