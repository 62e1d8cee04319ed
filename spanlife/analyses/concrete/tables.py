"""The tables that the concrete analyses share: a section, a bar's curve and a history of moments."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fatigue import ConcreteSection, SNCurve
from fatigue.inputs import Floats
from spanlife import tables
from spanlife.analyses import Job
from spanlife.cases import Name, Table
from spanlife.cases.reinforcement import KN
from spanlife.publishing import Outcome
from spanlife.report import Facts, Report, Verdict
from spanlife.report.blocks import Cell
from spanlife.standards import caveats


class ReadingOptions(Table):
    """The keys are the arguments of `read_table`."""

    sheet: Name | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Name | None = None

    def read(self, job: Job, file: str, key: str) -> tables.Table:
        with job.source.at(key, "file"):
            path = job.source.file(file, key, "file")
            return tables.read_table(path, sheet=self.sheet, decimal=self.decimal, encoding=self.encoding)


class HistoryTable(ReadingOptions):
    """One passage, from and to the empty bridge."""

    file: Name
    """A table whose column `moment_knm` holds the traffic's moment alone. One that never returns to zero is refused."""
    permanent_moment_knm: float
    """It is added to that."""
    impact_factor: Annotated[float, Field(ge=1)] = 1.0
    """On the traffic's moment."""

    def moments(self, job: Job) -> Floats:
        table = self.read(job, self.file, "history")
        with job.source.at("history", "file"):
            traffic = table.numbers("moment_knm")
        if len(set(traffic.tolist())) < 2:
            raise job.source.error("the moment in this file never changes", "history", "file")
        if max(traffic.min(), -traffic.max()) > 0.05 * np.abs(traffic).max():
            raise job.source.error(
                f"the moment runs from {traffic.min():g} to {traffic.max():g} kN m and never returns to zero; "
                "the file must hold a whole passage, from and to the empty bridge, without the permanent moment",
                "history",
                "file",
            )
        return (self.permanent_moment_knm + self.impact_factor * np.append(traffic, 0.0)) * KN


def inputs_of(case: Table, *names: str) -> dict[str, Cell]:
    """Every value of the tables of these names, defaults included, under its key in the case file."""
    return {
        f"{name}.{key}": value if isinstance(value, str | float) else str(value).lower()
        for name in names
        if (table := getattr(case, name)) is not None
        for key, value in table.model_dump(
            exclude_none=True, exclude=getattr(table, "idle_keys", None)
        ).items()
        if value != []
    }


def only_checked(trial: Outcome) -> Outcome:
    """What ``spanlife check`` shows after a trial run, which meets every fault and takes no time."""
    verdict = Verdict("The case is valid: its files can be read, and its values fit together.")
    return Outcome({}, Report(verdict, assumptions=trial.report.assumptions, inputs=trial.report.inputs))


def section_facts(section: ConcreteSection, *, hogging: bool = False) -> Facts:
    items: dict[str, Cell] = {
        "Neutral axis, from the compressed face (m)": section.neutral_axis(hogging=hogging),
        "Second moment of area (m⁴)": section.inertia(hogging=hogging),
        "Modular ratio": section.modular_ratio,
    }
    return Facts(items, f"The linear cracked section under a {'hogging' if hogging else 'sagging'} moment")


def section_assumption(section: ConcreteSection) -> str:
    law = "follows the parabola-rectangle law, peaking at 0.85 fcd" if section.nonlinear else "is linear"
    return f"The section is cracked and stays plane. Its concrete takes no tension, and in compression {law}."


def curve_assumptions(curve: SNCurve, code: str | None) -> list[str]:
    slopes = " and ".join(f"{slope:g}" for slope in curve.slopes)
    text = f"S-N curve: {curve.name}; slopes {slopes}, partial factor {curve.partial_factor:g}, no cut-off."
    return [text, *caveats([f"{code}-bars"] if code else [])]
