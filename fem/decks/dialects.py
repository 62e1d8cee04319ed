"""Telling whether a deck is meant for Abaqus or for CalculiX."""

from fem.decks.cards import Card

SAY_WHOSE = "say whose deck this is, with dialect abaqus or calculix"
DIALECTS = ("abaqus", "calculix")

# Keywords, alone or with a parameter, that only one of the programs has.
_MARKS = {
    "abaqus": {
        "PART",
        "ASSEMBLY",
        "PREPRINT",
        "RELEASE",
        "STEP NAME",
        "FREQUENCY EIGENSOLVER",
        "OUTPUT FIELD",
    },
    "calculix": {
        "STATIC SOLVER",
        "FREQUENCY SOLVER",
        "FREQUENCY STORAGE",
        "RIGIDBODY NSET",
        "RIGIDBODY ROTNODE",
        "NODEFILE OUTPUT",
        "ELFILE OUTPUT",
        "BEAMSECTION OFFSET1",
        "BEAMSECTION OFFSET2",
    },
}


def shown_dialect(cards: list[Card]) -> str | None:
    found = {f"{card.keyword} {name}".strip() for card in cards for name in ("", *card.parameters)}
    dialects = [dialect for dialect, marks in _MARKS.items() if marks & found]
    return dialects[0] if len(dialects) == 1 else None
