"""How boundaries and loads pass from step to step.

Abaqus and CalculiX mostly agree. Where they do not and the deck does not show whose it is, it is refused.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fem.decks.dialects import DIALECTS, SAY_WHOSE
from fem.decks.distributed import Entry, Totals, totals
from fem.decks.history import NodalValues, StepInput
from fem.decks.mesh import DeckMesh

# Rising degrees of freedom, and the value at each.
Sparse = tuple[np.ndarray, np.ndarray]
_NONE: Sparse = (np.zeros(0, dtype=np.int64), np.zeros(0))


@dataclass(frozen=True)
class State:
    """All that acts in a step."""

    held: Sparse = _NONE
    forces: Sparse = _NONE
    entries: tuple[Entry, ...] = ()

    def unloaded(self) -> "State":
        return State((self.held[0], np.zeros(len(self.held[0]))))


def initial_state(mesh: DeckMesh, boundaries: NodalValues, dialect: str | None) -> State:
    if dialect == "abaqus" and len(moved := np.flatnonzero(boundaries.values)):
        raise boundaries.row(moved[0]).error(
            "before the first step Abaqus allows only a displacement of zero; move this line into a step"
        )
    return State(_held(mesh, boundaries, dialect))


def carried_states(
    mesh: DeckMesh, start: State, steps: list[StepInput], dialect: str | None
) -> Iterator[State]:
    """What acts in each step. In a frequency step that is its supports alone."""
    _refuse_preload(steps, dialect)
    held = [_held(mesh, step.boundaries, dialect) for step in steps]
    if dialect is not None:
        yield from _states(start, steps, held, dialect)
        return
    readings = (_states(start, steps, held, name) for name in DIALECTS)
    for step, abaqus, calculix in zip(steps, *readings, strict=True):
        # A static step that Abaqus would leave with no support at all cannot be Abaqus's.
        if step.is_static and len(calculix.held[0]) and not len(abaqus.held[0]):
            abaqus = replace(abaqus, held=calculix.held)
        if what := _difference(abaqus, calculix):
            raise step.card.error(f"Abaqus and CalculiX carry different {what} into this step; {SAY_WHOSE}")
        yield calculix


def _refuse_preload(steps: list[StepInput], dialect: str | None) -> None:
    loaded = False
    for step in steps:
        if loaded and "PERTURBATION" in step.card.parameters and dialect != "abaqus":
            raise step.card.error(
                "to CalculiX, PERTURBATION after a static step means a preload, which is not supported; "
                "remove it" + (f", or {SAY_WHOSE}" if dialect is None else "")
            )
        loaded |= step.is_static


def _states(base: State, steps: list[StepInput], held: list[Sparse], dialect: str) -> Iterator[State]:
    """In Abaqus a perturbation step, as every frequency step is, starts unloaded and leaves nothing behind.

    In CalculiX every step leaves its boundaries and its loads.
    """
    moved = False
    for step, own in zip(steps, held, strict=True):
        declared = "PERTURBATION" in step.card.parameters
        apart = dialect == "abaqus" and (declared or not step.is_static)
        before = base.unloaded() if apart else base
        if moved and not apart:
            own = _overlaid(own, _frozen(step.boundaries, before.held))
        dofs, places = np.unique(step.forces.dofs, return_inverse=True)
        forces = dofs, np.bincount(places, step.forces.values, len(dofs))
        state = State(
            own if "BOUNDARY" in step.renewed else _overlaid(before.held, own),
            forces if "CLOAD" in step.renewed else _overlaid(before.forces, forces),
            (*_remaining(before.entries, step, dialect), *step.entries),
        )
        if not apart:
            base = state
            loaded = state.held[1].any() or state.forces[1].any() or state.entries
            moved = bool(loaded) if step.is_static else moved
        yield state if step.is_static else state.unloaded()


def _frozen(given: NodalValues, held: Sparse) -> Sparse:
    """What FIXED holds after a loaded step. That is known beforehand only where a support was."""
    if len(free := np.flatnonzero(given.frozen & ~np.isin(given.dofs, held[0]))):
        raise given.row(free[0]).error(
            "*BOUNDARY with FIXED would hold this where an earlier step moved it, which is not supported"
        )
    dofs = np.unique(given.dofs[given.frozen])
    return dofs, held[1][np.searchsorted(held[0], dofs)]


def _held(mesh: DeckMesh, given: NodalValues, dialect: str | None) -> Sparse:
    """The last value of each degree of freedom. Only CalculiX lets it differ from an earlier one of the step."""
    dofs, last, places = np.unique(given.dofs[::-1], return_index=True, return_inverse=True)
    values = given.values[::-1][last]
    for entry in np.flatnonzero(given.values != values[places[::-1]])[:1] if dialect != "calculix" else ():
        place, dof = places[::-1][entry], given.dofs[entry]
        raise given.row(len(given.dofs) - 1 - last[place]).error(
            f"contradictory constraints: degree of freedom {dof % 6 + 1} of {mesh.describe_node(dof // 6)} "
            f"is given {values[place]:g} here and {given.values[entry]:g} in line {given.row(entry).line}"
            + ("; with dialect calculix the later one holds" if dialect is None else "")
        )
    return dofs, values


def _overlaid(old: Sparse, new: Sparse) -> Sparse:
    dofs, first = np.unique(np.concatenate([new[0], old[0]]), return_index=True)
    return dofs, np.concatenate([new[1], old[1]])[first]


def _remaining(entries: tuple[Entry, ...], step: StepInput, dialect: str) -> Iterator[Entry]:
    """The earlier distributed loads that a step neither removes nor replaces."""
    both = {"DLOAD", "DSLOAD"}
    removed = both if dialect == "calculix" and both & step.renewed else step.renewed
    pieces = defaultdict(list)
    for entry in step.entries if entries else ():
        pieces[entry.identity[dialect]].append(entry.elements)
    replaced = {identity: np.unique(np.concatenate(some)) for identity, some in pieces.items()}
    for entry in (entry for entry in entries if entry.keyword not in removed):
        if (new := replaced.get(entry.identity[dialect])) is not None:
            kept = new[np.minimum(np.searchsorted(new, entry.elements), len(new) - 1)] != entry.elements
            entry = entry._replace(elements=entry.elements[kept])
        if len(entry.elements):
            yield entry


def _difference(one: State, other: State) -> str:
    def acting(forces: Sparse) -> Sparse:
        return forces[0][forces[1] != 0], forces[1][forces[1] != 0]

    def same(first: Sparse, second: Sparse) -> bool:
        return np.array_equal(first[0], second[0]) and np.allclose(first[1], second[1], rtol=1e-12, atol=0)

    if not same(one.held, other.held):
        return "boundaries"
    first: Totals = totals(one.entries)
    second = totals(other.entries)
    alike = first.keys() == second.keys() and all(same(first[effect], second[effect]) for effect in first)
    return "" if alike and same(acting(one.forces), acting(other.forces)) else "loads"
