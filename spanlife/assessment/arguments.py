"""Checks of the arguments of an assessment, with errors that say which one is at fault."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Real

import numpy as np

from fatigue import FatigueError
from fem import ModelError
from spanlife.errors import ArgumentError, InputError, suggest


@contextmanager
def at(*path: str | int) -> Iterator[None]:
    """Lay what the library refuses inside this block at the door of an argument."""
    try:
        yield
    except ArgumentError as error:
        raise ArgumentError(error.cause, *path, *error.path) from error.__cause__
    except (ModelError, FatigueError, InputError) as error:
        raise ArgumentError(str(error), *path) from error


def require_number(name: str, value: object, *, zero: bool = False, most: float = math.inf) -> None:
    """None passes, as an argument that was left out."""
    if value is None:
        return
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not 0 <= number < math.inf or (number == 0 and not zero):
        raise ArgumentError(f"should be a number {'from' if zero else 'above'} zero, not {value!r:.60}", name)
    if number > most:
        raise ArgumentError(f"should be at most {most:g}, not {number:g}; check its unit", name)


def require_choice(value: object, choices: Iterable[str], *path: str | int, what: str = "value") -> None:
    known = list(choices)
    if value not in known:
        raise ArgumentError(f"there is no {what} '{value}'; {suggest(str(value), known)}", *path)


def require_kind(name: str, value: object, kind: type) -> None:
    if value is not None and not isinstance(value, kind):
        raise ArgumentError(f"should be a {kind.__name__}, not {value!r:.60}", name)


def require_switches(owner: object, *names: str) -> None:
    for name in names:
        if not isinstance(value := getattr(owner, name), bool | np.bool_ | None):
            raise ArgumentError(f"should be True or False, not {value!r:.60}", name)


def require_distinct(names: Iterable[str], argument: str) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            raise ArgumentError(
                f"an earlier one is named '{name}' too; give each its own name", argument, index, "name"
            )
        seen.add(name)
