"""Where a deck's numbers and names hold: in one instance, or in the model as a whole."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from fem.decks.cards import Card
from fem.decks.rows import Quoted, Row, is_id, key, shown

Item = TypeVar("Item")


class Names(Generic[Item]):
    """Things by name, in any letter case. Each keeps the spelling that it was first given."""

    def __init__(self, what: str) -> None:
        self.what = what
        self._items: dict[str, tuple[str, Item]] = {}

    def key(self, name: str) -> str:
        """Blanks count in a name that was defined in quotes, and in no other."""
        exact, bare = name.upper(), key(name)
        if exact in self._items:
            return exact
        same = bare in self._items and self._items[bare][0].upper() == exact
        return exact if isinstance(name, Quoted) and not same else bare

    def __contains__(self, name: str) -> bool:
        return self.key(name) in self._items

    def __setitem__(self, name: str, item: Item) -> None:
        self._items[self.key(name)] = self._items.get(self.key(name), (str(name),))[0], item

    def __getitem__(self, name: str) -> Item:
        return self._items[self.key(name)][1]

    def items(self) -> Iterable[tuple[str, Item]]:
        return self._items.values()

    def define(self, card: Card, item: Item) -> None:
        if (name := card.required("NAME")) in self:
            raise card.error(f"{self.what} {shown(name)} is defined twice")
        self[name] = item

    def find(self, name: str, place: Row | Card) -> Item:
        if name not in self:
            near = [self._items[close][0] for close in get_close_matches(key(name)[:80], self._items, 1)]
            hint = f"; did you mean {shown(near[0])}?" if near else ""
            raise place.error(f"there is no {self.what} {shown(name)}{hint}")
        return self[name]


@dataclass(eq=False)
class Numbering:
    """A scope's nodes, or its elements. Their rising `ids` have the indices from `start` on."""

    what: str
    sets: Names[np.ndarray]
    ids: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    start: int = 0
    repeating: set[str] = field(default_factory=set)
    """The keys of the sets that list a member more than once."""

    def indices(self, ids: np.ndarray) -> np.ndarray:
        """-1 for a number that is not there."""
        if not len(self.ids):
            return np.full(ids.shape, -1)
        if self.ids[-1] - self.ids[0] == len(self.ids) - 1:
            places = ids - self.ids[0]
        else:
            places = np.searchsorted(self.ids, ids)
        places = np.clip(places, 0, len(self.ids) - 1)
        return np.where(self.ids[places] == ids, places + self.start, -1)

    @cached_property
    def _by_id(self) -> dict[int, int]:
        return dict(zip(self.ids.tolist(), range(self.start, self.start + len(self.ids)), strict=True))

    def find(self, digits: str) -> int | None:
        return self._by_id.get(int(digits)) if len(digits) < 20 else None


class Scope:
    """`rotation` and `shift` place an instance: x = rotation @ own + shift."""

    def __init__(self, name: str, cards: list[Card]) -> None:
        self.name, self.cards = name, cards
        self.rotation, self.shift = np.eye(3), np.zeros(3)
        self.instances: Names[Scope] = Names("instance")
        self.numberings = {what: Numbering(what, Names(f"{what} set")) for what in ("node", "element")}
        self.surfaces: Names[Card] = Names("surface")
        self.orientations: Names[Card] = Names("orientation")
        self._by_keyword = defaultdict(list)
        for card in cards:
            self._by_keyword[card.keyword].append(card)

    def all(self, keyword: str) -> list[Card]:
        return self._by_keyword.get(keyword, [])

    def full_name(self, name: str) -> str:
        return f"{self.name}.{name}" if self.name else name

    def owner(self, name: str) -> tuple["Scope", str]:
        """The scope that a name such as ``Deck-1.Top`` points into, and the rest of the name."""
        instance, dot, rest = name.partition(".")
        if not dot or instance not in self.instances:
            return self, name
        return self.instances[instance], Quoted(rest) if isinstance(name, Quoted) else rest

    def select(self, what: str, row: Row, index: int = 0) -> np.ndarray:
        """The nodes or elements that a field means: one by its number, or a set by its name."""
        if not (field := row.text(index)):
            raise row.error(f"the {what} or {what} set is missing")
        scope, name = (self, field) if is_id(field) else self.owner(field)
        numbering = scope.numberings[what]
        if is_id(name):
            if (found := numbering.find(name)) is None:
                raise row.error(f"there is no {what} {field[:80]}")
            return np.array([found])
        return self.members(what, field, row)

    def members(self, what: str, name: str, place: Row | Card) -> np.ndarray:
        """The members of a set that something acts on."""
        scope, rest = (self, name) if name in self.numberings[what].sets else self.owner(name)
        members = scope.numberings[what].sets.find(rest, place)
        if not len(members):
            raise place.error(f"the {what} set {shown(name)} is empty")
        return members

    def node(self, row: Row, index: int = 0) -> int:
        nodes = self.select("node", row, index)
        if len(nodes) != 1:
            raise row.error(f"one node is needed here, but {shown(row.text(index))} holds {len(nodes)}")
        return int(nodes[0])

    def refuse_if_turned(self, card: Card) -> None:
        if not np.array_equal(self.rotation, np.eye(3)):
            raise card.error(
                f"{card.title} names directions in the rotated instance {shown(self.name)}; "
                "move it to the assembly, where they are global"
            )
