"""What the docstrings in the source say of arguments and of attributes."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any


def prose(subject: object) -> str:
    """Its own docstring up to the first section, on one line."""
    text = inspect.cleandoc(subject.__doc__ or "")
    return " ".join(re.split(r"^(?:Args|Attributes|Examples):$", text, flags=re.M)[0].split())


def described_arguments(subject: Callable[..., Any]) -> dict[str, str]:
    """The entries under Args or Attributes. A class has those of its bases too."""
    found = {}
    for owner in reversed(getattr(subject, "__mro__", [subject])):
        text = inspect.cleandoc(owner.__doc__ or "") + "\n"
        for section in re.findall(r"^(?:Args|Attributes):\n((?: {4}.*\n)+)", text, re.M):
            for name, words in re.findall(r"^ {4}\**(\w+): (.*(?:\n {8}.*)*)", section, re.M):
                found[name] = " ".join(words.split())
    return found


@cache
def attribute_docstrings(owner: type) -> dict[str, str]:
    """The strings that follow the fields of a class. Python keeps none, so they cost nothing at start-up."""
    definition = ast.parse(textwrap.dedent(inspect.getsource(owner))).body[0]
    assert isinstance(definition, ast.ClassDef)
    return {
        ast.unparse(field.target): " ".join(str(after.value.value).split())
        for field, after in pairwise(definition.body)
        if isinstance(field, ast.AnnAssign)
        and isinstance(after, ast.Expr)
        and isinstance(after.value, ast.Constant)
    }
