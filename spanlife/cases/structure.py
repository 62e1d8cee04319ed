"""The tables that describe a bridge: its structure, its lanes and the points whose motion is wanted."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from dynamics import Ballast, Lane, Sleepers, Track, Tyres
from dynamics.codes.en1991 import frequency_band
from dynamics.traffic.spreading import Spread
from models import Bridge, DeckLane
from models.beam_bridge import beam_bridge
from spanlife.cases import CaseFile, CaseSource, Name, NonNegative, Positive, Table, Vector, refuse
from spanlife.cases.adjust import AdjustTable, adjustment_notes, with_adjustments
from spanlife.cases.deck import DeckStructure
from spanlife.cases.mesh import MeshStructure
from spanlife.cases.templates import TEMPLATES, Template
from spanlife.runtime.limits import check_elements


class BeamStructure(Table):
    """One beam, simple or continuous, along z with y up. The keys are the arguments of `beam_bridge`."""

    model: Literal["beam"]
    """The kind of structure."""
    spans_m: Annotated[list[Positive], Field(min_length=1, max_length=200)]
    """The length of each span."""
    bending_stiffness_knm2: Positive
    mass_kg_per_m: Positive
    """With ballast and track."""
    elements_per_span: Annotated[int, Field(ge=4, le=1000)] = 40

    def build(self, source: CaseSource, spreads: dict[str, Spread | None]) -> Bridge:
        """The beam, with a lane along it for each of the ``spreads``."""
        values = self.si("model")
        beam = beam_bridge(mass_per_length=values.pop("mass"), **values)
        self._warn_of_unit_slip(source)
        return replace(
            beam, lanes={name: replace(beam.track, spread=spread) for name, spread in spreads.items()}
        )

    def _warn_of_unit_slip(self, source: CaseSource) -> None:
        """A stiffness in N m² or a mass in t/m raises the frequency 32 times, and so hides every resonance."""
        span = max(self.spans_m)
        frequency = np.pi / (2 * span**2) * np.sqrt(1e3 * self.bending_stiffness_knm2 / self.mass_kg_per_m)
        if (band := frequency_band(span)) and frequency > 4 * band[1]:
            cause = (
                f"a simple span of {span:g} m with this stiffness and mass vibrates at {frequency:.3g} Hz, and "
                f"bridges at up to about {band[1]:.2g} Hz; check that the stiffness is in kN m² and the mass in kg/m"
            )
            source.warn(cause, "structure")


class SleeperSpread(Table):
    """Each rail puts 25, 50 and 25 % of a wheel on three fastenings. The keys are the arguments of `Sleepers`."""

    kind: Literal["sleepers"]
    """The kind of spreading."""
    spacing_mm: Positive | None = None


class BallastSpread(Table):
    """25, 50 and 25 % of an axle on three sleepers, then down at 4 to 1. The keys are the arguments of `Ballast`."""

    kind: Literal["ballast"]
    """The kind of spreading."""
    depth_mm: Positive
    sleeper_spacing_mm: Positive | None = None
    sleeper_width_mm: Positive | None = None
    sleeper_length_mm: Positive | None = None


class TrackSpread(Table):
    """Rails that bend on fixed sleepers: the one for a railway. The keys are the arguments of `Track`."""

    kind: Literal["track"]
    """The kind of spreading."""
    depth_mm: NonNegative
    sleeper_spacing_mm: Positive | None = None
    sleeper_width_mm: Positive | None = None
    sleeper_length_mm: Positive | None = None
    rail_inertia_cm4: Positive | None = None
    seat_stiffness_kn_per_m: Positive | None = None

    @model_validator(mode="after")
    def _sleepers_bear_on_ballast(self) -> Self:
        if not self.depth_mm and (keys := self.given("sleeper_width_mm", "sleeper_length_mm")):
            refuse("without ballast the rails bear at their fastenings, and this changes nothing", keys[0])
        return self


class TyreSpread(Table):
    """Each axle's own tyre patches, widened at 1 to 1. The keys are the arguments of `Tyres`."""

    kind: Literal["tyres"]
    """The kind of spreading."""
    depth_mm: NonNegative | None = None
    width_mm: Positive | None = None
    length_mm: Positive | None = None


_SPREADS: dict[str, Any] = {"track": Track, "sleepers": Sleepers, "ballast": Ballast, "tyres": Tyres}

# For each model, the keys that a lane must have and those that mean nothing to it.
_LANE_KEYS = {
    "beam": ((), ("offset_m", "gauge_m", "path_m", "blocks", "tolerance_mm")),
    "girder": (("offset_m", "gauge_m"), ("path_m", "blocks", "tolerance_mm")),
    "deck": (("path_m", "gauge_m"), ("offset_m",)),
}
_LANE_KEYS |= dict.fromkeys(TEMPLATES, _LANE_KEYS["girder"]) | {"mesh": _LANE_KEYS["deck"]}

if TYPE_CHECKING:
    Structure = BeamStructure | Template | DeckStructure | MeshStructure
else:
    Structure = reduce(or_, [BeamStructure, *TEMPLATES.values(), DeckStructure, MeshStructure])


class LaneTable(Table):
    name: Name
    """What traffic calls it."""
    offset_m: float = 0.0
    """The x of the centre line. A template needs it."""
    gauge_m: NonNegative = 0.0
    """Between the rails or the wheel lines. All models but a beam need it."""
    path_m: list[Vector] = Field(default_factory=list)
    """The corners of the centre line. A deck or a mesh needs it."""
    blocks: list[Name] | None = None
    """On a deck or a mesh, the element sets or groups that the wheels bear on. By default any."""
    tolerance_mm: NonNegative | None = None
    """How far a wheel may lie off those elements."""
    spread: (
        Annotated[TrackSpread | SleeperSpread | BallastSpread | TyreSpread, Field(discriminator="kind")]
        | None
    ) = None
    """How an axle is spread. By default wheels are point loads."""


class PointTable(Table):
    name: Name
    """What the results call it."""
    along_m: float | None = None
    """A distance along a lane."""
    lane: Name | None = None
    """That lane. By default the first."""
    position_m: Vector | None = None
    """In place of those, a position on the model."""

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        self.require_one_of("along_m", "position_m")
        self.require_one_of("position_m", "lane", or_none=True)
        return self


def require_distinct(names: Sequence[str], table: str) -> None:
    seen: set[str] = set()
    for index, name in enumerate(names):
        if name in seen:
            refuse(
                f"an earlier [[{table}]] is named '{name}' too; give each its own name", table, index, "name"
            )
        seen.add(name)


class BridgeCase(CaseFile):
    """What every analysis of a whole bridge starts from."""

    structure: Annotated[Structure, Field(discriminator="model")]
    """The bridge. Its `model` says which kind."""
    lane: list[LaneTable] = Field(default_factory=list, max_length=100)
    """The tracks and road lanes. A beam needs none: it has one named "track"."""
    adjust: list[AdjustTable] = Field(default_factory=list, max_length=100)
    """Factors on properties of a deck or a mesh."""
    point: list[PointTable] = Field(default_factory=list, max_length=1000)
    """Where deflection and acceleration are reported. Without any, a beam or a template has its own at mid-span.
    The railway check takes none.
    """

    @property
    def lane_names(self) -> list[str]:
        return [lane.name for lane in self.lane] or ["track"]

    @model_validator(mode="after")
    def _lanes_suit_the_structure(self) -> Self:
        model = self.structure.model
        needed, unused = _LANE_KEYS[model]
        if self.adjust and model not in ("deck", "mesh"):
            refuse(f"this is for a model from a file; a {model} model has keys for its own sizes", "adjust")
        if needed and not self.lane:
            refuse(
                f"a {model} model needs at least one [[lane]], with name, {' and '.join(needed)}", "structure"
            )
        for index, lane in enumerate(self.lane):
            for key in lane.given(*unused):
                refuse(f"a lane on a {model} model takes no {key}", "lane", index, key)
            for key in (key for key in needed if not lane.given(key)):
                refuse(f"a lane on a {model} model needs this key", "lane", index, key)
        require_distinct(self.lane_names, "lane")
        require_distinct([point.name for point in self.point], "point")
        return self

    def _require_lanes_on(self, width: float, source: CaseSource) -> None:
        for index, lane in enumerate(self.lane):
            if (reach := abs(lane.offset_m) + lane.gauge_m / 2) > width / 2 + 1e-9:
                cause = (
                    f"with a gauge_m of {lane.gauge_m:g} the lane reaches {reach:g} m from the axis, past the "
                    f"slab's edge at {width / 2:g} m"
                )
                raise source.error(cause, "lane", index, "gauge_m" if lane.gauge_m > width else "offset_m")

    def bridge(self, source: CaseSource) -> Bridge:
        """The model with its lanes."""
        structure, lanes = self.structure, dict[str, Any]()
        for index, table in enumerate(self.lane):
            with source.at("lane", index, "spread"):
                spread = (
                    None if table.spread is None else _SPREADS[table.spread.kind](**table.spread.si("kind"))
                )
            with source.at("lane", index):
                if isinstance(structure, Template):
                    lanes[table.name] = DeckLane(table.name, table.offset_m, table.gauge_m, spread=spread)
                elif isinstance(structure, BeamStructure):
                    lanes[table.name] = spread
                else:
                    options = table.si("name", "offset_m", "path_m", "spread")
                    lanes[table.name] = Lane(
                        table.path_m, gravity=structure.gravity, spread=spread, **options
                    )
        with source.at("structure"):
            if isinstance(structure, Template):
                if structure.width is not None:
                    self._require_lanes_on(structure.width, source)
                bridge = structure.describe(source, list(lanes.values())).build()
            elif isinstance(structure, BeamStructure):
                bridge = structure.build(source, lanes or {"track": None})
            else:
                model = with_adjustments(structure.read(source), self.adjust, source)
                bridge = Bridge(model, lanes=lanes, assumptions=adjustment_notes(self.adjust))
            check_elements(bridge.model)
        return bridge
