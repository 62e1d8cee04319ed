"""What each step of a deck says, before anything is carried over from the steps before it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from fem.decks.amplitudes import Amplitudes
from fem.decks.cards import Card
from fem.decks.distributed import Entry, read_entries
from fem.decks.mesh import DeckMesh
from fem.decks.properties import Properties
from fem.decks.rows import Row, key

_HELD = {
    "ENCASTRE": (0, 1, 2, 3, 4, 5),
    "PINNED": (0, 1, 2),
    "XSYMM": (0, 4, 5),
    "YSYMM": (1, 3, 5),
    "ZSYMM": (2, 3, 4),
    "XASYMM": (1, 2, 3),
    "YASYMM": (0, 2, 4),
    "ZASYMM": (0, 1, 5),
}


class NodalValues(NamedTuple):
    """Values in the order of the deck, at ``6 * node + dof`` in the nodes' own axes. Each has its line.

    `frozen` marks the boundaries that stay where the step before left them; their values are zero.
    """

    dofs: np.ndarray
    values: np.ndarray
    rows: list[Row]
    row_of: np.ndarray
    frozen: np.ndarray

    def row(self, entry: int | np.integer) -> Row:
        return self.rows[self.row_of[entry]]


@dataclass
class StepInput:
    """`renewed` holds the keywords that have OP=NEW."""

    card: Card
    procedure: Card
    boundaries: NodalValues
    forces: NodalValues
    entries: list[Entry]
    renewed: set[str] = field(default_factory=set)

    @property
    def is_static(self) -> bool:
        return self.procedure.keyword == "STATIC"


def read_step(
    mesh: DeckMesh, properties: Properties, amplitudes: Amplitudes, step: Card, dialect: str | None
) -> StepInput:
    step.few_rows(0, 2)  # Its description.
    procedures = [card for card in step.options if card.keyword in ("STATIC", "FREQUENCY")]
    if len(procedures) != 1:
        raise (procedures[1] if procedures else step).error("a step needs one *STATIC or one *FREQUENCY")
    period = None
    if procedures[0].keyword == "STATIC":
        (times,) = procedures[0].few_rows(0, 1)
        times.numbers(0, len(times.fields), "a time of *STATIC")
        if "PERTURBATION" not in step.parameters and not procedures[0].number("TOTALTIMEATSTART", 0.0):
            period = times.number(1, "the step's period", 0.0) or 1.0
    factor = cache(partial(amplitudes.factor, period=period))
    first: dict[str, Card] = {}
    for card in step.options:
        if first.setdefault(card.keyword, card).choice("OP") != "NEW" and card.choice("OP") == "NEW":
            raise card.error(f"OP=NEW must stand on the step's first {card.title}")
    distributed = [card for card in step.options if card.keyword in ("DLOAD", "DSLOAD")]
    if dialect != "abaqus":
        _refuse_mixed_amplitudes(mesh, properties, step, factor)
    return StepInput(
        step,
        procedures[0],
        nodal_values(mesh, step.options, "BOUNDARY", factor),
        nodal_values(mesh, step.options, "CLOAD", factor),
        [
            entry._replace(value=entry.value * factor(card))
            for card in distributed
            for entry in read_entries(mesh, properties, card)
        ],
        {keyword for keyword, card in first.items() if card.choice("OP") == "NEW"},
    )


def _refuse_mixed_amplitudes(
    mesh: DeckMesh, properties: Properties, step: Card, factor: Callable[[Card], float]
) -> None:
    """Where one step loads a place twice, CalculiX gives both loads the later amplitude."""
    cards = [card for card in step.options if card.keyword in ("CLOAD", "DLOAD", "DSLOAD")]
    if len({factor(card) for card in cards}) < 2:
        return
    seen: dict[tuple[object, int], float] = {}
    for card in cards:
        places: list[tuple[object, np.ndarray]]
        if card.keyword == "CLOAD":
            places = [("CLOAD", nodal_values(mesh, [card], "CLOAD", factor).dofs)]
        else:
            places = [
                (entry.identity["calculix"], entry.elements) for entry in read_entries(mesh, properties, card)
            ]
        own = factor(card)
        if any(seen.setdefault((what, at), own) != own for what, some in places for at in some.tolist()):
            raise card.error(
                "this loads a place again under another amplitude, which CalculiX would give to both loads; "
                "use one amplitude, or dialect abaqus"
            )


def nodal_values(
    mesh: DeckMesh, cards: list[Card], keyword: str, factor: Callable[[Card], float]
) -> NodalValues:
    """`factor` gives the amplitude of a card."""
    lines = [(card, row) for card in cards if card.keyword == keyword for row in card.rows()]
    rows = [row for _, row in lines]
    dofs: list[int] = []
    directions: tuple[int, ...]
    values, counts = [], []
    for card, row in lines:
        nodes = mesh.root.select("node", row).tolist()
        if keyword == "CLOAD":
            row.at_most(3, "*CLOAD")
            directions, value = (row.dof(1),), row.number(2, "the load")
        elif named := _HELD.get(key(row.text(1))):
            row.at_most(2, f"*BOUNDARY with {key(row.text(1))}")
            directions, value = named, 0.0
        else:
            row.at_most(4, "*BOUNDARY")
            directions, value = tuple(row.dof_range(1)), row.number(3, "the displacement", 0.0)
        dofs += [6 * node + dof for node in nodes for dof in directions]
        values.append(value * factor(card) if value and "FIXED" not in card.parameters else 0.0)
        counts.append(len(nodes) * len(directions))
    row_of = np.repeat(np.arange(len(rows)), counts)
    frozen = np.array(["FIXED" in card.parameters for card, _ in lines], dtype=bool)[row_of]
    return NodalValues(np.array(dofs, dtype=np.int64), np.array(values)[row_of], rows, row_of, frozen)


def wanted_modes(card: Card) -> tuple[int | None, float, float]:
    """The count of modes that *FREQUENCY asks for, and its lowest and highest frequency."""
    row = card.few_rows(1, 2)[0]
    count = row.integer(0, "the count of modes", 0) or None
    subspace = card.choice("EIGENSOLVER") == "SUBSPACE"
    lowest = 0.0 if subspace else max(row.number(1, "the lowest frequency", 0.0), 0.0)
    highest = row.number(1 if subspace else 2, "the highest frequency", 0.0) or math.inf
    if count is None and highest == math.inf:
        raise row.error("*FREQUENCY needs a count of modes or a highest frequency")
    if highest <= lowest:
        raise row.error(f"the range of frequencies from {lowest:g} to {highest:g} is empty")
    return count, lowest, highest
