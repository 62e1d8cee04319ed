"""A deck once it is read, and the solving of its steps."""

import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

import numpy as np

from fem.errors import ModelError, ModelWarning
from fem.modal import Modes, solve_modes
from fem.model import Model
from fem.notebook import short_repr
from fem.static import Action, StaticResult, solve_load_cases
from fem.system import System


@dataclass(frozen=True, eq=False)
class DeckStep:
    """One step of a deck, with all that earlier ones carry into it.

    Attributes:
        kind: "static" or "frequency".
        name: As in the deck.
        place: Its file and line.
        model: With this step's supports.
        loads: Of a static step.
        mode_count: How many of the lowest modes a frequency step asks for. None is all.
        range_hz: Within which they lie.
    """

    kind: Literal["static", "frequency"]
    name: str
    place: str
    model: Model
    _: KW_ONLY
    loads: Sequence[Action] = ()
    mode_count: int | None = None
    range_hz: tuple[float, float] = (0.0, math.inf)

    __repr__ = short_repr


@dataclass(frozen=True, eq=False)
class Deck:
    """What `read_deck` returns, in the deck's own units.

    Attributes:
        model: With the supports of the first step.
        steps: Each a `DeckStep`.
        title: The deck's heading.
        instances: The nodes of each part instance.
    """

    model: Model
    steps: Sequence[DeckStep]
    title: str
    instances: Mapping[str, np.ndarray]

    __repr__ = short_repr

    def solve(self, *, progress: Callable[[int, int], None] | None = None) -> list[StaticResult | Modes]:
        """The result of each step. Steps with the same supports share one factorisation."""
        groups = defaultdict(list)
        for step in self.steps:
            groups[step.model].append(step)
        results: dict[DeckStep, StaticResult | Modes] = {}
        for model, steps in groups.items():
            system = _Resupported(model) if results else System(model)
            results |= _solve_static(system, [step for step in steps if step.kind == "static"])
            for step in steps:
                if step.kind == "frequency":
                    with _blamed(step):
                        results[step] = _solve_modes(system, step)
            if len(results) < len(self.steps):
                system.release()
            if progress:
                progress(len(results), len(self.steps))
        return [results[step] for step in self.steps]


class _Resupported(System):
    """Other supports on a mesh that has been checked. Its answers still are."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._unchecked = False


@contextmanager
def _blamed(step: DeckStep) -> Iterator[None]:
    try:
        with np.errstate(over="raise"):
            yield
    except ModelError as error:
        raise type(error)(f"{step.place}: {error}") from None
    except (FloatingPointError, np.linalg.LinAlgError):
        raise ModelError(f"{step.place}: the model's numbers are too large or too small to solve") from None


def _solve_static(system: System, steps: list[DeckStep]) -> dict[DeckStep, StaticResult]:
    if not steps:
        return {}
    try:
        with _blamed(steps[0]):
            return solve_load_cases(system, {step: step.loads for step in steps})
    except ModelError:
        for step in steps if len(steps) > 1 else ():  # One at a time, to name the step that is at fault.
            _solve_static(system, [step])
        raise


def _solve_modes(system: System, step: DeckStep) -> Modes:
    (lowest, highest), count = step.range_hz, step.mode_count
    if count is None:
        modes = solve_modes(system, up_to_hz=highest, rigid_body_modes=True)
    else:
        modes = solve_modes(system, count, up_to_hz=lowest or None, rigid_body_modes=True)
        if below := int((modes.frequencies_hz < lowest).sum()):
            modes = solve_modes(system, count + below, rigid_body_modes=True)
    frequencies = modes.frequencies_hz
    if system.model.supports and (free := (frequencies == 0).sum()):
        message = f"{step.place}: the supports leave the model free to move, in {free} modes at 0 Hz"
        warnings.warn(message, ModelWarning, stacklevel=3)
    kept = np.flatnonzero((frequencies >= lowest) & (frequencies <= highest))[:count]
    if not len(kept):
        raise ModelError(f"the model has no mode from {lowest:g} to {highest:g} Hz")
    if len(kept) == len(modes):
        return modes
    reach = float(frequencies[kept[-1]])
    return replace(modes, frequencies_hz=frequencies[kept], shapes=modes.shapes[:, kept], up_to_hz=reach)
