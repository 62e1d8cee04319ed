"""A ``calibration`` case: keys of another case, and the measurements to fit them to."""

import re
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fatigue.inputs import MPA
from models import Bridge
from spanlife.cases import CaseFile, CaseSource, Name, Positive, Table, read_source, refuse
from spanlife.cases.details import DetailTable
from spanlife.cases.lines import Keys
from spanlife.cases.source import built_in_cases
from spanlife.cases.structure import BridgeCase, require_distinct
from spanlife.cases.traffic import DynamicsTable, TrafficTable
from spanlife.errors import InputError, suggest

_BRIDGE_KEYS = ("structure", "lane", "adjust")
_Error = Annotated[float, Field(gt=0, le=50)]


class ParameterTable(Table):
    """The value of one `key`, or a factor on all the numbers that the keys of `scales` hold."""

    name: Name
    """What the results call it."""
    key: Name | None = None
    """A key of the other case, such as "structure.mass_kg_per_m". An entry of a list is written "lane[1].offset_m"."""
    scales: Annotated[list[Name], Field(min_length=1)] | None = None
    """In place of `key`, several keys on whose numbers the parameter is a factor."""
    bounds: Annotated[list[float], Field(min_length=2, max_length=2)]
    """Its least and its greatest value."""
    start: float | None = None
    """By default the case's value, or a factor of 1."""

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        self.require_one_of("key", "scales")
        return self

    @property
    def paths(self) -> list[Keys]:
        """``lane[2].offset_m`` counts from 1, as messages do."""
        steps = (re.findall(r"\[(\d+)\]|([^.]+?)(?=\.|\[|$)", key) for key in self.scales or [self.key or ""])
        return [tuple(int(number) - 1 if number else word for number, word in each) for each in steps]

    def first_value(self, data: dict[str, Any]) -> float:
        for path in self.paths:
            if not path or path[0] not in _BRIDGE_KEYS:
                raise InputError(f"a key that is fitted starts with one of {', '.join(_BRIDGE_KEYS)}")
            table = _holder(data, path)
            if isinstance(table, dict) and path[-1] not in table:
                if self.scales or self.start is None:
                    hint = suggest(
                        str(path[-1]), table
                    ) + "; for a key that it leaves out, give start" * bool(self.key)
                    raise InputError(f"the other case has no key '{path[-1]}' there; {hint}")
                continue
            held = np.asarray(table[path[-1]])
            if held.dtype.kind not in "if" or (self.key and held.ndim):
                raise InputError(f"'{path[-1]}' must hold a number; for a list of them, use scales")
        if self.start is not None:
            return self.start
        return 1.0 if self.scales else float(_holder(data, self.paths[0])[self.paths[0][-1]])

    def apply(self, data: dict[str, Any], value: float) -> None:
        for path in self.paths:
            table = _holder(data, path)
            table[path[-1]] = np.multiply(table[path[-1]], value).tolist() if self.scales else value


def _holder(data: Any, path: Keys) -> Any:
    """The table or the list that holds the last step."""
    for depth, step in enumerate(path, start=1):
        if isinstance(step, int) and not (isinstance(data, list) and 0 <= step < len(data)):
            raise InputError(f"the other case has no entry [{step + 1}] there; entries count from 1")
        if isinstance(step, str) and not isinstance(data, dict):
            raise InputError(f"'{path[depth - 2]}' is no table; an entry of a list is written as lane[1]")
        if depth == len(path):
            break
        if isinstance(step, str) and step not in data:
            raise InputError(f"the other case has no table '{step}' there; {suggest(step, data)}")
        data = data[step]
    return data


class FrequencyTable(Table):
    mode: int | str
    """Its number from 1; "vertical", "lateral" or "torsion" for the first of that kind; or such as "vertical-2".
    Where two modes may swap, name them by kind.
    """
    measured_hz: Positive
    """Its measured frequency."""


class GaugeTable(DetailTable):
    """A gauge has no life, so it takes no category, reason, curves, crack or refinement."""

    range_mpa: Positive | Annotated[list[Positive], Field(min_length=1)]
    """The greatest range that it measured, or a list for like gauges."""


class CalibrationCase(CaseFile):
    """Keys of another case are fitted to measurements."""

    case: Name
    """The case whose `structure`, `lane` and `adjust` describe the bridge. Nothing else of it is read."""
    parameter: list[ParameterTable] = Field(min_length=1)
    """What is fitted."""
    frequency: list[FrequencyTable] = Field(default_factory=list, max_length=200)
    """The measured frequencies."""
    gauge: list[GaugeTable] = Field(default_factory=list, max_length=1000)
    """The strain gauges, each placed as a detail is."""
    traffic: list[TrafficTable] = Field(default_factory=list, max_length=100)
    """What crossed while the gauges were read. With several passages, the greatest range counts."""
    dynamics: DynamicsTable | None = None
    """Needed unless all that traffic is slow."""
    frequency_error_percent: _Error = 1.0
    """The standard deviation of a measured frequency."""
    range_error_percent: _Error = 5.0
    """That of a measured range."""

    @model_validator(mode="after")
    def _tables_fit_together(self) -> Self:
        require_distinct([each.name for each in self.parameter], "parameter")
        require_distinct([each.name for each in self.gauge], "gauge")
        for index, each in enumerate(self.frequency):
            if each.mode in (earlier.mode for earlier in self.frequency[:index]):
                refuse("an earlier [[frequency]] is of this mode too", "frequency", index, "mode")
        for index, table in enumerate(self.parameter):
            if any(path in other.paths for other in self.parameter[:index] for path in table.paths):
                refuse("an earlier [[parameter]] changes this key too", "parameter", index)
        for kind, key in (("frequency", "frequency_error_percent"), ("gauge", "range_error_percent")):
            if self.given(key) and not getattr(self, kind):
                refuse(f"this changes nothing without a [[{kind}]]", key)
        for index, gauge in enumerate(self.gauge):
            for key in gauge.given("category_mpa", "reason", "curves", "crack", "refine"):
                refuse("a gauge has no life, so this changes nothing", "gauge", index, key)
        return self

    def arguments(self, source: CaseSource) -> dict[str, Any]:
        """Those of `calibrate`."""
        built_in = self.case.lower() in built_in_cases() and not (source.folder / self.case).is_file()
        other = read_source(self.case if built_in else source.file(self.case, "case"))
        if "structure" not in other.data:
            raise source.error(f"{self.case} describes no bridge: it has no [structure]", "case")
        data = {key: other.data[key] for key in ("analysis", *_BRIDGE_KEYS) if key in other.data}
        parameters = {}
        for index, table in enumerate(self.parameter):
            with source.at("parameter", index, "key" if table.key else "scales"):
                parameters[table.name] = (table.bounds[0], table.first_value(data), table.bounds[1])
        with source.at("dynamics"):
            dynamics = None if self.dynamics is None else self.dynamics.build()
        return {
            "build": partial(self._bridge, replace(other, data=data)),
            "parameters": parameters,
            "frequencies_hz": {each.mode: each.measured_hz for each in self.frequency},
            "ranges": {each.name: np.multiply(each.range_mpa, MPA) for each in self.gauge},
            "traffic": [entry.build(source, "traffic", index) for index, entry in enumerate(self.traffic)],
            "gauges": [table.build(source, "gauge", index) for index, table in enumerate(self.gauge)],
            "dynamics": dynamics,
            "frequency_error": self.frequency_error_percent / 100,
            "range_error": self.range_error_percent / 100,
            "title": source.title,
        }

    def _bridge(self, other: CaseSource, /, **values: float) -> Bridge:
        changed = replace(other, data=deepcopy(other.data))
        for table in self.parameter:
            table.apply(changed.data, values[table.name])
        return changed.validate(BridgeCase).bridge(changed)
