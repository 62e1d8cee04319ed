"""What a draft has been given, all by position, until it is meshed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fem.sections import BeamSection, Section
from models.drafting.deck import DeckMass
from models.drafting.division import Zone
from models.drafting.lines import Points
from models.drafting.panels import Panel
from models.drafting.patches import Sheet

Stiffness = Mapping[str, float]


class Cells(NamedTuple):
    """Elements by their corners (elements, nodes, 3)."""

    kind: str
    corners: Points
    section: Section
    name: str


class Member(NamedTuple):
    name: str
    ends: Points
    section: BeamSection
    size: float
    joints: tuple[Stiffness | None, Stiffness | None]


class Bearing(NamedTuple):
    point: Points
    holds: str
    stiffness: Stiffness


@dataclass
class Pieces:
    """`links` has leaders and followers (2, n, 3) by their directions. A box is its low and its high corner."""

    plates: list[tuple[Points, Sheet]] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)
    cells: list[Cells] = field(default_factory=list)
    members: list[Member] = field(default_factory=list)
    marks: list[Points] = field(default_factory=list)
    zones: list[Zone] = field(default_factory=list)
    finer_boxes: list[Points] = field(default_factory=list)
    links: dict[str, list[Points]] = field(default_factory=dict)
    rigid_boxes: list[tuple[Points, Points]] = field(default_factory=list)
    studs: list[tuple[str, str]] = field(default_factory=list)
    bearings: list[Bearing] = field(default_factory=list)
    masses: list[tuple[str, DeckMass, tuple[float, float]]] = field(default_factory=list)
