"""A structural model: nodes, blocks of like elements, and what holds them."""

import difflib
import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, Field, dataclass, field, fields, is_dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fem.conditions import Equation, Nodes, PointMass, RigidLink, Spring, Support
from fem.dofs import NAMES
from fem.elements import ELEMENTS, Element
from fem.errors import ModelError, format_point
from fem.notebook import Columns, Tabular
from fem.plotting import Plottable
from fem.sections import Section

Blocks = str | int | Iterable[str | int] | None


def _unknown(what: str, name: str, known: Iterable[str]) -> ModelError:
    names = sorted(set(known) - {""})
    near = difflib.get_close_matches(name, names) or names[:12]
    return ModelError(f"there is no {what} '{name}'" + (f"; try {', '.join(near)}" if near else ""))


def _whole_numbers(values: Any, what: str) -> np.ndarray:
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise ModelError(f"{what} must be whole numbers, not {array.dtype} values such as {array.flat[0]}")
    return array.astype(np.int64)


@dataclass(frozen=True, eq=False)
class Block:
    """Elements of one kind and section.

    Args:
        kind: Such as "shell4", "beam2" or "brick20"; docs/finite-elements.md lists them.
        cells: A row of node indices for each element, in VTK's order.
        section: A `ShellSection`, `SolidSection`, `BeamSection` or `BarSection`.
        name: Several blocks may share one.
        ids: Labels of the elements, for messages and files.
    """

    kind: str
    cells: np.ndarray
    section: Section
    name: str = ""
    ids: np.ndarray | None = None

    def __post_init__(self) -> None:
        if self.kind not in ELEMENTS:
            raise _unknown("element kind", self.kind, ELEMENTS)
        label = f"block '{self.name}'" if self.name else f"a block of {self.kind} elements"
        cells, count = _whole_numbers(self.cells, f"the cells of {label}"), len(self.element.shape.nodes)
        if cells.ndim != 2 or cells.shape[1] != count:
            raise ModelError(f"{label}: cells have the shape {cells.shape}, not (elements, {count})")
        object.__setattr__(self, "cells", cells)
        if not isinstance(self.section, self.element.section_type):
            found = "no section" if self.section is None else f"a {type(self.section).__name__}"
            raise ModelError(f"{label} has {found}; it needs a {self.element.section_type.__name__}")
        for name, value in self.section.by_element().items():
            each = (3,) * self.section.varying[name]
            if value.shape not in ([(len(cells), *each)] if each else [cells.shape[:1], cells.shape]):
                raise ModelError(f"{label} has {len(cells)} elements, but {name} has the shape {value.shape}")
        if self.ids is not None:
            object.__setattr__(self, "ids", _whole_numbers(self.ids, f"the ids of {label}"))
            if np.shape(self.ids) != (len(cells),):
                raise ModelError(f"{label} has {len(cells)} elements but {np.size(self.ids)} ids")

    def __repr__(self) -> str:
        return f"<Block {self.name!r} of {len(self.cells):,} {self.kind} elements>"

    @property
    def element(self) -> Element:
        return ELEMENTS[self.kind]

    @property
    def corners(self) -> np.ndarray:
        """The `cells` without their mid-side nodes."""
        return self.cells[:, : self.element.shape.corners]


@dataclass(frozen=True, eq=False)
class Model(Plottable, Tabular):
    """A finite-element model, in SI or any other consistent units. Change one with `dataclasses.replace`.

    Args:
        nodes: Their coordinates (n, 3), in m.
        blocks: Each a `Block`.
        supports: Each a `Support`.
        links: Each a `RigidLink`.
        equations: Each an `Equation`.
        masses: Each a `PointMass`.
        springs: Each a `Spring`.
        node_sets: Indices of nodes, by name.
        element_sets: Indices of elements, by name, counted through the blocks in order.
        node_ids: Labels of the nodes, for messages and files.
    """

    nodes: np.ndarray
    blocks: Sequence[Block]
    _: KW_ONLY
    supports: Sequence[Support] = ()
    links: Sequence[RigidLink] = ()
    equations: Sequence[Equation] = ()
    masses: Sequence[PointMass] = ()
    springs: Sequence[Spring] = ()
    node_sets: Mapping[str, np.ndarray] = field(default_factory=dict)
    element_sets: Mapping[str, np.ndarray] = field(default_factory=dict)
    node_ids: np.ndarray | None = None

    def __post_init__(self) -> None:
        nodes = np.array(self.nodes, dtype=float)
        if nodes.ndim != 2 or nodes.shape[1] != 3 or not len(nodes):
            raise ModelError(f"nodes have the shape {nodes.shape}, not (nodes, 3)")
        object.__setattr__(self, "nodes", nodes)
        for name in ("blocks", "supports", "links", "equations", "masses", "springs"):
            items = getattr(self, name)
            object.__setattr__(self, name, (items,) if is_dataclass(items) else tuple(items))
        if self.node_ids is not None and np.shape(self.node_ids) != (len(nodes),):
            raise ModelError(f"there are {len(nodes)} nodes but {np.size(self.node_ids)} node ids")
        if len(faulty := np.flatnonzero(~np.isfinite(nodes).all(axis=1))):
            raise ModelError(f"{self.describe_node(faulty[0])} has a coordinate that is not a number")
        for index, block in enumerate(self.blocks):
            for element, corner in np.argwhere((block.cells < 0) | (block.cells >= len(nodes)))[:1]:
                raise ModelError(
                    f"{self._element_label(index, element)} names node {block.cells[element, corner]}, "
                    f"but the nodes run from 0 to {len(nodes) - 1}"
                )
        sets = {
            name: self.node_indices(members, f"node set '{name}'") for name, members in self.node_sets.items()
        }
        object.__setattr__(self, "node_sets", sets)

    def __repr__(self) -> str:
        return f"<Model of {len(self.nodes):,} nodes and {self.element_starts[-1]:,} elements>"

    def _columns(self) -> Columns:
        return {
            "Block": [block.name for block in self.blocks],
            "Kind": [block.kind for block in self.blocks],
            "Elements": [len(block.cells) for block in self.blocks],
            "Material": [block.section.material.name for block in self.blocks],
        }

    @property
    def n_dofs(self) -> int:
        """The length of this model's vectors: six a node."""
        return 6 * len(self.nodes)

    @cached_property
    def size(self) -> float:
        """The diagonal of the bounding box."""
        return float(np.linalg.norm(np.ptp(self.nodes, axis=0))) or 1.0

    @cached_property
    def element_starts(self) -> np.ndarray:
        """How many elements come before each block, and last of all their total."""
        return np.cumsum([0, *(len(block.cells) for block in self.blocks)])

    def node_indices(self, nodes: Nodes, owner: str = "a selection") -> np.ndarray:
        """Checked indices from an index, several, a mask over all nodes, or a node set's name."""
        if isinstance(nodes, str):
            if nodes not in self.node_sets:
                raise ModelError(f"{owner}: {_unknown('node set', nodes, self.node_sets)}")
            return self.node_sets[nodes]
        array = np.atleast_1d(nodes)
        if array.dtype == bool and array.shape == (len(self.nodes),):
            return np.flatnonzero(array)
        indices = _whole_numbers(array, f"the nodes of {owner}")
        for node in indices[(indices < 0) | (indices >= len(self.nodes))][:1]:
            raise ModelError(f"{owner} names node {node}, but the nodes run from 0 to {len(self.nodes) - 1}")
        return indices

    def nodes_at(
        self,
        x: float | None = None,
        y: float | None = None,
        z: float | None = None,
        *,
        tolerance: float | None = None,
    ) -> np.ndarray:
        """The nodes with these coordinates: on a plane, on a line or at a point. Finding none is an error."""
        given = {axis: value for axis, value in enumerate((x, y, z)) if value is not None}
        distance = np.linalg.norm(self.nodes[:, list(given)] - list(given.values()), axis=1)
        found = np.flatnonzero(distance <= (1e-7 * self.size if tolerance is None else tolerance))
        if not len(found):
            place = ", ".join(f"{NAMES[axis]} = {value:g}" for axis, value in given.items())
            raise ModelError(f"no node has {place}; the nearest is {self.describe_node(distance.argmin())}")
        return found

    def block_indices(self, blocks: Blocks = None) -> list[int]:
        """The blocks with these names or indices, or all of them. Several blocks may share a name."""
        if blocks is None:
            return list(range(len(self.blocks)))
        found: set[int] = set()
        for key in [blocks] if isinstance(blocks, str | int | np.integer) else blocks:
            matches = {index for index, block in enumerate(self.blocks) if key in (block.name, index)}
            if not matches and isinstance(key, str) and key in self.element_sets:  # A set of whole blocks.
                counts = np.diff(np.searchsorted(np.unique(self.element_sets[key]), self.element_starts))
                if ((counts == 0) | (counts == np.diff(self.element_starts))).all():
                    matches = set(np.flatnonzero(counts).tolist())
            if not matches:
                raise _unknown("block", str(key), (block.name for block in self.blocks))
            found |= matches
        return sorted(found)

    def describe_node(self, node: int | np.integer) -> str:
        label = node if self.node_ids is None else self.node_ids[node]
        return f"node {label} at {format_point(self.nodes[node])}"

    def describe_dof(self, dof: int | np.integer) -> str:
        return f"{self.describe_node(dof // 6)} in {NAMES[dof % 6]}"

    def describe_element(self, block: int, element: int | np.integer) -> str:
        centre = self.nodes[self.blocks[block].cells[element]].mean(axis=0)
        return f"{self._element_label(block, element)} near {format_point(centre)}"

    def _element_label(self, index: int, element: int | np.integer) -> str:
        block = self.blocks[index]
        label = element if block.ids is None else block.ids[element]
        return f"element {label} of block {repr(block.name) if block.name else index}"

    @cached_property
    def stamp(self) -> str:
        """The `fingerprint`, worked out once. Probes of stress and force carry it."""
        return self.fingerprint()

    def fingerprint(self) -> str:
        """A digest that changes with anything in the model."""
        digest = hashlib.sha256()
        _feed(digest, self)
        return digest.hexdigest()


def given_fields(value: Any) -> list[Field[Any]]:
    """A dataclass's fields, but for those that are None and marked to be left out then."""
    return [
        item
        for item in fields(value)
        if not (item.metadata.get("omit_none") and getattr(value, item.name) is None)
    ]


def _feed(digest: Any, value: Any) -> None:
    if is_dataclass(value):
        value = {item.name: getattr(value, item.name) for item in given_fields(value)}
    if isinstance(value, Mapping):
        value = sorted(value.items(), key=lambda item: item[0])
    if isinstance(value, list | tuple):
        digest.update(f"[{len(value)}".encode())
        for item in value:
            _feed(digest, item)
    elif value is None or isinstance(value, str):
        digest.update(repr(value).encode())
    else:
        array = np.asarray(value)
        digest.update(str(array.shape).encode())
        digest.update(array.tobytes() if array.dtype.kind == "U" else (array.astype("<f8") + 0.0).tobytes())
