"""Writing a model and its loads as a deck that CalculiX solves."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from fem.decks.calculix_form import CalculixForm
from fem.decks.limits import LARGEST_ID
from fem.decks.section_writer import SectionWriter
from fem.decks.sheet import Sheet, real
from fem.errors import ModelError
from fem.model import Model
from fem.static import LoadCase, load_vectors
from fem.system import System
from fem.text import FilePath


def write_deck(
    path: FilePath,
    model: Model,
    loads: LoadCase | Mapping[str, LoadCase] | None = None,
    *,
    mode_count: int | None = None,
    title: str = "",
) -> np.ndarray:
    """Write a model as a deck for CalculiX.

    Returns the number that each of the model's nodes has in the deck: its id, if those are distinct and
    positive, and else its index plus one. Loads are written as their consistent nodal forces.

    Args:
        path: The file.
        model: The `Model`.
        loads: Those of one static step, or a mapping with those of several named steps.
        mode_count: Add a frequency step for so many modes.
        title: The deck's heading.
    """
    if mode_count is not None and not (isinstance(mode_count, int | np.integer) and mode_count > 0):
        raise ModelError(f"the count of modes is {mode_count}; it must be a whole number above zero")
    cases = {} if loads is None else loads if isinstance(loads, Mapping) else {"": loads}
    forces, imposed = load_vectors(System(model, check=False), list(cases.values()))
    form = CalculixForm(model, forces, imposed, for_modes=bool(mode_count))
    ids = _numbers([model.node_ids], [len(model.nodes)], len(form.nodes))
    sheet = Sheet()
    sheet.heading(title)
    _write_nodes(sheet, model, form, ids)
    _write_elements(sheet, model, form, ids)
    _write_constraints(sheet, form, ids)
    output = _output_requests(sheet, model, form, ids)
    for column, name in enumerate(cases):
        sheet.comment([f"Load case {name}"] if name else [])
        _write_static_step(sheet, form, ids, column)
        sheet.add(*output, *(["*EL FILE", "S"] if form.blocks else []), "*END STEP")
    if mode_count:
        sheet.add("*STEP", "*FREQUENCY", str(mode_count), *output, "*END STEP")
    Path(path).write_text("\n".join(sheet.lines) + "\n", encoding="utf-8", newline="\n")
    return ids[: len(model.nodes)]


def _numbers(labels: Sequence[np.ndarray | None], counts: Sequence[int], total: int) -> np.ndarray:
    """The model's own labels if they will do, and further numbers after them."""
    given = [np.asarray(some) for some in labels if some is not None]
    own = np.concatenate([np.zeros(0, dtype=np.int64), *given])
    sound = own.dtype.kind in "iu" and len(np.unique(own)) == sum(counts)
    if not (sound and own.min(initial=1) > 0 and own.max(initial=0) + total <= LARGEST_ID):
        return np.arange(1, total + 1)
    return np.concatenate([own, own.max(initial=0) + np.arange(1, total - len(own) + 1)])


def _write_nodes(sheet: Sheet, model: Model, form: CalculixForm, ids: np.ndarray) -> None:
    lines = [
        f"{node}, {real(x)}, {real(y)}, {real(z)}"
        for node, (x, y, z) in zip(ids.tolist(), form.nodes.tolist(), strict=True)
    ]
    sheet.add("*NODE", *lines[: len(model.nodes)])
    if further := lines[len(model.nodes) :]:
        sheet.comment(
            [
                "These are not the model's: ends of stubs, rotations, and gauges for springs, masses and supports."
            ]
        )
        sheet.add("*NODE", *further)
    for name, members in model.node_sets.items():
        if len(members):
            sheet.members("NSET", sheet.name("NSET", name), ids[members])


def _write_elements(sheet: Sheet, model: Model, form: CalculixForm, node_ids: np.ndarray) -> None:
    counts = [len(block.cells) for block in model.blocks]
    stubs = form.blocks[sum(form.native) :]
    starts = np.cumsum(
        [0, *counts, *(len(stub.cells) for stub in stubs), *(len(part.cells) for part in form.discrete)]
    )
    ids = _numbers([block.ids for block in model.blocks], counts, starts[-1])
    pieces, writer = iter(np.split(ids, starts[1:])), SectionWriter(sheet, form.nodes, node_ids)
    sets = {name: np.unique(members) for name, members in model.element_sets.items()}
    for block, native, start in zip(model.blocks, form.native, starts, strict=False):
        own = next(pieces)
        if not native:
            sheet.comment(
                [f"Block '{block.name}' has no like element here; springs and masses on gauges stand for it."]
            )
            continue
        writer.block(block, own)
        if np.array_equal(sets.get(block.name, ()), start + np.arange(len(own))):
            del sets[block.name]
    for block in stubs:
        sheet.comment(
            ["Weightless stubs with a free end. Each makes a knot, which gives its node rotations."]
        )
        writer.block(block, next(pieces))
    writer.nodal_thickness()
    for part in form.discrete:
        writer.discrete(part, next(pieces))
    written = np.repeat(np.array(form.native, dtype=bool), counts)
    for name, members in sets.items():
        if len(members := members[written[members]] if len(members) else members):
            sheet.members("ELSET", sheet.name("ELSET", name), ids[members])


def _write_constraints(sheet: Sheet, form: CalculixForm, ids: np.ndarray) -> None:
    def labels(dofs: np.ndarray) -> list[str]:
        return [
            f"{node}, {dof}"
            for node, dof in zip(ids[dofs // 6].tolist(), (dofs % 6 + 1).tolist(), strict=True)
        ]

    if len(form.dependent):
        sheet.add("*EQUATION")
        rows = form.equations
        terms = [
            f"{label}, {real(-value)}"
            for label, value in zip(labels(rows.indices), rows.data.tolist(), strict=True)
        ]
        for first, start, end in zip(labels(form.dependent), rows.indptr[:-1], rows.indptr[1:], strict=True):
            own = [f"{first}, 1.0", *terms[start:end]]
            sheet.add(str(len(own)), *(", ".join(own[at : at + 3]) for at in range(0, len(own), 3)))
    if len(held := np.sort(form.held)):
        opens = np.flatnonzero((np.diff(held, prepend=-2) != 1) | (held % 6 == 0))
        closes = np.append(opens[1:], len(held)) - 1
        sheet.add("*BOUNDARY")
        sheet.table(np.column_stack([ids[held[opens] // 6], held[opens] % 6 + 1, held[closes] % 6 + 1]))


def _output_requests(sheet: Sheet, model: Model, form: CalculixForm, ids: np.ndarray) -> list[str]:
    """The .frd file has only the nodes of elements. The others go to the .dat file."""
    loose = np.ones(len(form.nodes), dtype=bool)
    loose[len(model.nodes) :] = False
    for block in form.blocks:
        loose[block.cells] = False
    requests = ["*NODE FILE, OUTPUT=2D", "U"]
    if loose.any():
        sheet.members("NSET", name := sheet.name("NSET", "printed"), ids[loose])
        requests += [f"*NODE PRINT, NSET={name}", "U"]
    return requests


def _write_static_step(sheet: Sheet, form: CalculixForm, ids: np.ndarray, column: int) -> None:
    sheet.add("*STEP", "*STATIC")
    if (moved := form.values.any(axis=1)).any():
        sheet.add("*BOUNDARY")
        for dof, value in zip(form.held[moved].tolist(), form.values[moved, column].tolist(), strict=True):
            sheet.add(f"{ids[dof // 6]}, {dof % 6 + 1}, {dof % 6 + 1}, {real(value)}")
    sheet.add("*CLOAD, OP=NEW")
    for dof in np.flatnonzero(form.forces[:, column]).tolist():
        sheet.add(f"{ids[dof // 6]}, {dof % 6 + 1}, {real(form.forces[dof, column])}")
