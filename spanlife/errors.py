"""The error of a file or a command that cannot be used, and the hint for a misspelt name."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A case, a table, an option or a folder cannot be used. The message names the place and the cause."""


class CaseWarning(UserWarning):
    """The case runs, but something in it deserves a look."""


class ArgumentFault(Exception):
    """A fault of the argument at ``path``, such as ``("traffic", 0, "speeds")``. A case file finds its line by it.

    The ``cause`` has other arguments between backticks, which a case file spells in its own way.
    """

    def __init__(self, cause: str, *path: str | int) -> None:
        super().__init__(cause, *path)
        self.cause, self.path = cause, path

    def __str__(self) -> str:
        steps = (f".{step}" if str(step).isidentifier() else f"[{step!r}]" for step in self.path)
        place = "".join(steps).lstrip(".")
        return f"{place}: {self.cause}" if place else self.cause


class ArgumentError(ArgumentFault, InputError):
    pass


class ArgumentWarning(ArgumentFault, CaseWarning):
    pass


def suggest(name: str, valid: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest valid one, or else all of them."""
    by_lower = {choice.lower(): choice for choice in valid}
    word = name.lower()
    near = get_close_matches(word, by_lower, n=1) or [c for c in by_lower if c.startswith(f"{word}_")]
    if near:
        return f"did you mean '{by_lower[near[0]]}'?"
    return "choose from " + ", ".join(by_lower.values()) if by_lower else "there are none to choose from"
