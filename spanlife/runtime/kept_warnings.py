"""Warnings as data, so that they reach the report from a stored step or from a worker."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from fatigue.errors import FatigueWarning
from fem.errors import ModelWarning
from spanlife.errors import CaseWarning

OUR_WARNINGS = (ModelWarning, FatigueWarning, CaseWarning)

Value = TypeVar("Value")
Noted = tuple[Value, list[str]]


@contextmanager
def collected_warnings(
    *, raise_again: bool = True, reword: Callable[[Warning], Warning] = lambda same: same
) -> Iterator[list[str]]:
    """Keep the text of each of our warnings once, whatever the caller's filters. Others pass through.

    Ours are raised again when the block ends well, so that a failure is reported by its one message alone.
    ``reword`` may put another warning in the place of each.
    """
    notes: list[str] = []
    caught: list[Warning] = []
    with warnings.catch_warnings():
        show = warnings.showwarning

        def keep(message: Warning | str, category: type[Warning], *rest: Any) -> None:
            if not issubclass(category, OUR_WARNINGS):
                show(message, category, *rest)
                return
            message = reword(message if isinstance(message, Warning) else category(message))
            if str(message) not in notes:
                notes.append(str(message))
                caught.append(message)

        for ours in OUR_WARNINGS:
            warnings.simplefilter("always", ours)
        warnings.showwarning = keep  # type: ignore[assignment]
        yield notes
    for message in caught if raise_again else ():
        warnings.warn(message, stacklevel=3)


def noted(function: Callable[..., Value], *arguments: Any) -> Noted[Value]:
    """A function's value with the warnings that it would have raised."""
    with collected_warnings(raise_again=False) as notes:
        return function(*arguments), notes


def raise_notes(result: Noted[Value]) -> Value:
    value, notes = result
    for note in notes:
        warnings.warn(note, ModelWarning, stacklevel=2)
    return value
