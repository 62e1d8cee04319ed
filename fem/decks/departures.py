"""Warnings where a deck is solved as Abaqus reads it, and CalculiX would give another answer."""

import warnings

import numpy as np

from fem.decks.cards import Card
from fem.decks.history import NodalValues
from fem.decks.mesh import DeckMesh
from fem.decks.rows import Row, key, shown
from fem.decks.ties import read_equations
from fem.errors import ModelWarning
from fem.model import Model


def _warn(row: Row, ours: str, theirs: str) -> None:
    warnings.warn(
        str(row.error(f"{ours}, as in Abaqus; CalculiX would {theirs}")), ModelWarning, stacklevel=4
    )


def warn_of_offsets(
    model: Model, held: list[NodalValues], forces: list[NodalValues], *, with_beams: bool
) -> None:
    """CalculiX loads and pins an offset shell or beam at its centre, except where unlike elements meet."""
    offset, blocks = np.zeros((2, len(model.nodes)), dtype=np.int64)
    for block in model.blocks:
        if block.element.family == "shell" or (with_beams and block.element.family == "beam"):
            offset[block.cells] |= np.any(vars(block.section)["offset"])
        blocks[block.cells] += 1
    directions = np.unique(np.hstack([given.dofs for given in held]))
    moved = (offset > 0) & (blocks == 1) & (np.bincount(directions // 6, minlength=len(offset)) < 6)
    for given in held + forces:
        if len(faulty := np.flatnonzero(moved[given.dofs // 6])):
            node = model.describe_node(given.dofs[faulty[0]] // 6)
            _warn(
                given.row(faulty[0]),
                f"{node} is held or loaded where it lies",
                "ignore its section's offset here",
            )
            return


def warn_of_rotations(mesh: DeckMesh, model: Model) -> None:
    """CalculiX has no rotation for a spring or an equation to act on, except where unlike elements meet."""
    blocks = np.zeros(len(model.nodes), dtype=np.int64)
    for block in model.blocks:
        blocks[block.cells] += block.element.dofs == 6
    named = []
    for card in mesh.root.all("EQUATION"):
        for terms in read_equations(mesh.root, card):
            named += [(card, nodes) for nodes, dof, _ in terms if dof > 2]
    for card in mesh.root.all("SPRING"):
        springs = mesh.root.members("element", card.required("ELSET"), card)
        rows = list(card.rows())
        if len(rows) > 1 and {"4", "5", "6"} & set(rows[0].fields):
            named.append((card, mesh.nodes_of(springs)))
    for card, nodes in named:
        if len(lone := nodes[blocks[nodes] == 1]):
            ours = f"{card.title} acts on the rotation of {model.describe_node(lone[0])}"
            _warn(card.row(), ours, "leave that rotation free")
            return


def warn_of_repeats(mesh: DeckMesh, steps: list[Card]) -> None:
    for keyword, what in (("CLOAD", "node"), ("DLOAD", "element")):
        if (numbering := mesh.root.numberings[what]).repeating:
            cards = (card for step in steps for card in step.options if card.keyword == keyword)
            rows = (row for card in cards for row in card.rows() if key(row.text(1)) != "GRAV")
            for row in (row for row in rows if numbering.sets.key(row.text(0)) in numbering.repeating):
                ours = f"the set {shown(row.text(0))} lists some {what}s twice; each is loaded once"
                _warn(row, ours, "load those twice")
