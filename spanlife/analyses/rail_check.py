"""``analysis = "rail-check"``: the check of EN 1991-2 on a railway deck's acceleration."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from dynamics import KMH, RailwayCheck, Vehicle, check_railway
from dynamics.codes.en1991 import Maintenance, Track
from dynamics.codes.railway_check import CheckedPassage
from dynamics.response.influence import placed
from dynamics.response.stepping import needed_modes
from models import Bridge
from spanlife.analyses import Job
from spanlife.assessment.likely import doubt_loads
from spanlife.assessment.plausibility import warn_of_unlikely_densities
from spanlife.cases import Name, Positive, refuse
from spanlife.cases.structure import BridgeCase
from spanlife.cases.traffic import find_vehicles
from spanlife.cases.traffic_options import DampingKeys
from spanlife.publishing import Outcome
from spanlife.report.model_check import model_report
from spanlife.report.rail_check import rail_check_report, worst_by_train
from spanlife.runtime.summary_table import SummaryTable
from spanlife.standards import caveats, unconfirmed

_STANDARDS = (
    *("analysis-need", "frequency-band", "speed-range", "modes-needed", "acceleration-limit"),
    *("track-defects", "defect-share", "determinant-length"),
)


class CheckTable(DampingKeys):
    """It takes one of `damping_percent`, `rayleigh` and `deck`. The keys are the arguments of `check_railway`."""

    line_speed_kmh: Annotated[float, Field(gt=0, le=500)]
    """The trains run from 144 km/h to 1.2 times this."""
    track: Track = "ballasted"
    maintenance: Maintenance = "standard"
    simple: bool = True
    spans_m: Annotated[list[Positive], Field(min_length=1, max_length=200)] | None = None
    """For a model from a file. Several are continuous."""
    vehicles: Annotated[list[Name], Field(min_length=1, max_length=100)] | None = None
    """Built-in names or table files. By default "HSLM-A". A simple span under 7 m needs HSLM-B, named as
    "HSLM-B:10x3.5".
    """
    speed_step_kmh: Annotated[float, Field(ge=0.5, le=20)] = 5.0
    both_directions: bool = True
    up_to_hz: Annotated[float, Field(ge=30, le=1000)] = 30.0
    """Raise it for more modes than EN 1990 asks for."""


class Case(BridgeCase):
    """The check of deck acceleration of EN 1991-2."""

    check: CheckTable
    """The line speed, the damping and the trains."""

    @property
    def spans(self) -> list[float]:
        return self.check.spans_m or getattr(self.structure, "spans_m", [])

    @model_validator(mode="after")
    def _knows_its_spans(self) -> Self:
        if not self.spans:
            refuse("this model does not tell its spans, which the code's rules need", "check", "spans_m")
        if self.check.spans_m and hasattr(self.structure, "spans_m"):
            refuse("the spans are those of [structure]; leave this key out", "check", "spans_m")
        if self.point:
            refuse("the check covers the whole deck under the rails, and takes no [[point]]", "point")
        return self


@dataclass(frozen=True)
class _Setup:
    bridge: Bridge
    vehicles: list[Vehicle] | None
    inputs: dict[str, Any]


def _prepare(case: Case, job: Job) -> _Setup:
    job.progress("Building the model")
    table, source = case.check, job.source
    vehicles = [
        vehicle
        for index, name in enumerate(table.vehicles or [])
        for vehicle in find_vehicles(name, source, "check", "vehicles", index)
    ]
    doubt_loads(vehicles, "check", "vehicles")
    bridge = case.bridge(source)
    warn_of_unlikely_densities(bridge.model)
    for index, lane in enumerate(bridge.lanes.values()):
        with source.at("lane", index):
            placed(bridge.model, lane)
    with source.at("check"):
        damping = table.dynamics().describe_damping(case.spans)
    inputs = {
        "Line speed": f"{table.line_speed_kmh:g} km/h",
        "Spans": ", ".join(f"{span:g}" for span in case.spans) + " m",
        "Tracks": ", ".join(bridge.lanes) + (", both ways" if table.both_directions else ", one way"),
        "Track": f"{table.track}, with {table.maintenance} maintenance",
        "Trains": ", ".join(table.vehicles or ["HSLM-A1 to HSLM-A10"]),
        "Damping": damping,
        "Speed step": f"{table.speed_step_kmh:g} km/h",
    }
    return _Setup(bridge, vehicles or None, inputs)


def _assumptions(case: Case) -> list[str]:
    notes = [
        "Only the deck's acceleration is checked, not twist, end rotation, load effects or fatigue.",
        "The mass is that of the model. The code asks for the check with a low and with a high estimate of it.",
        "Trains are moving forces, on one track at a time.",
    ]
    if len(case.spans) > 1:
        notes.append("The spans are taken as continuous.")
    if case.structure.model == "beam":
        notes.append(
            "A beam has no torsional modes, so torsion and a track off the deck's axis are left out."
        )
    return notes


def _entry(passage: CheckedPassage, found: RailwayCheck) -> dict[str, Any]:
    return {
        "vehicle": passage.vehicle,
        "lane": passage.lane,
        "reverse": passage.reverse,
        "speed_kmh": round(passage.speed / KMH, 6),
        "resonant": passage.resonant,
        "max_acceleration_ms2": passage.acceleration,
        "position_m": found.points[passage.point],
        "max_deflection_mm": 1e3 * passage.deflection,
    }


def _tables(found: RailwayCheck) -> list[SummaryTable]:
    columns = ["Train", "Track", "Reverse", "Speed (km/h)", "Acceleration (m/s²)", "Deflection (mm)"]
    every = [
        [p.vehicle, p.lane, "yes" if p.reverse else "no", p.speed / KMH, p.acceleration, 1e3 * p.deflection]
        for p in found.passages
    ]
    verdict: list[list[Any]] = [
        ["Dynamic analysis", "needed" if found.need.needed else "not needed"],
        ["Greatest acceleration (m/s²)", found.worst.acceleration],
        ["Limit (m/s²)", found.limit],
        ["Result", "pass" if found.passed else "fail"],
    ]
    answers = [[question, "yes" if answer else "no"] for question, answer in found.need.steps]
    return [
        SummaryTable("need", "Is a dynamic analysis needed?", ["Question", "Answer"], answers),
        SummaryTable("trains", "The worst passage of each train", *worst_by_train(found)),
        SummaryTable("verdict", "Deck acceleration", ["Item", "Value"], verdict),
        SummaryTable("passages", "Every passage", columns, every, printed=False),
    ]


def run(case: Case, job: Job) -> Outcome:
    setup, table = _prepare(case, job), case.check
    bridge = setup.bridge
    with job.source.at("structure"):
        modes = needed_modes(bridge.system, table.up_to_hz, job.progress("Modes"))
    with job.source.at("check"):
        found = check_railway(
            modes,
            bridge.lanes,
            line_speed=table.line_speed_kmh * KMH,
            spans=case.spans,
            damping=table.dynamics().damping_on(case.spans),
            track=table.track,
            maintenance=table.maintenance,
            simple=table.simple,
            vehicles=setup.vehicles,
            speed_step=table.speed_step_kmh * KMH,
            both_directions=table.both_directions,
            executor=job.executor,
            progress=job.progress("Passages"),
        )
    standards = [*_STANDARDS, *table.dynamics().standards]
    standards += [key for lane in bridge.lanes.values() if lane.spread for key in lane.spread.standards]
    standards += [key for each in setup.vehicles for key in each.standards] if setup.vehicles else ["hslm-a"]
    results = {
        "frequencies_hz": modes.frequencies_hz,
        "bending_hz": found.bending_hz,
        "torsion_hz": None if math.isinf(found.torsion_hz) else found.torsion_hz,
        "analysis_needed": found.need.needed,
        "reason": found.need.reason,
        "track_defect_factor": found.defect_factor,
        "limit_ms2": found.limit,
        "max_acceleration_ms2": found.worst.acceleration,
        "passed": found.passed,
        "first_excess_kmh": found.first_excess and found.first_excess / KMH,
        "worst": _entry(found.worst, found),
        "passages": [_entry(passage, found) for passage in found.passages],
        "unconfirmed": unconfirmed(standards),
    }
    report = rail_check_report(
        found,
        modes,
        bridge.lanes,
        table.line_speed_kmh,
        _assumptions(case) + caveats(standards),
        setup.inputs,
    )
    return Outcome(results, report, _tables(found))


def check(case: Case, job: Job) -> Outcome:
    setup = _prepare(case, job)
    bridge = setup.bridge
    rails = {name: lane.wheel_lines() for name, lane in bridge.lanes.items()}
    report = model_report(bridge.model, rails, {}, {}, setup.inputs, up=-bridge.track.down)
    rows = list(setup.inputs.items())
    return Outcome({}, report, [SummaryTable("check", "What the case describes", ["Item", "Value"], rows)])
