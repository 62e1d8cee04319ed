"""Turn what pydantic found into the one message that a user should read first."""

import re
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from spanlife.cases.lines import Keys
from spanlife.cases.us_keys import as_written, scaled, us_spellings
from spanlife.errors import suggest

_KINDS = {
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text between quotes",
    "bool_type": "true or false",
    "list_type": "a list in [ ]",
    "dict_type": "a table",
    "model_type": "a table",
    "model_attributes_type": "a table",
}
_BOUNDS = {"gt": "greater than", "ge": "at least", "lt": "less than", "le": "at most"}


def explain(error: ValidationError, data: dict[str, Any]) -> tuple[Keys, str]:
    """The keys at fault and the cause."""
    found = [_as_written(details, data) for details in error.errors(include_url=False)]
    # A value that may take several forms fails once for each; the form that got furthest is the one meant.
    first = found[0][0]
    keys = max((keys for keys, _ in found if keys[: len(first)] == first), key=len)
    here = [details for place, details in found if place == keys]
    specific = [details for details in here if details["type"] not in _KINDS]
    if specific:
        return keys, _cause(specific[0])
    kinds = " or ".join(dict.fromkeys(_KINDS[details["type"]] for details in here))
    given = here[0]["input"]
    if isinstance(given, dict) and kinds == _KINDS["list_type"]:
        kinds += ", or tables headed [[ ]]"
    return keys, f"should be {kinds}, not {_shown(given)}"


def _as_written(details: ErrorDetails, data: Any) -> tuple[Keys, ErrorDetails]:
    """The keys of a fault, and its value and its bounds in the unit that the user chose."""
    keys, factor = _keys(details, data)
    if factor == 1:
        return keys, details
    context = details.get("ctx", {})
    bounds = {key: float(f"{context[key] / factor:.5g}") for key in _BOUNDS if key in context}
    given = scaled(details["input"], 1 / factor)
    details = details.copy()
    details["input"] = float(f"{given:.12g}") if isinstance(given, float) else given
    for key, bound in bounds.items():
        details["msg"] = f"should be {_BOUNDS[key]} {bound:g}"
    return keys, details


def _keys(details: ErrorDetails, data: Any) -> tuple[Keys, float]:
    """Pydantic's location without the labels of union members, which are not in the file.

    Also the factor by which a value in US units was converted.
    """
    keys: list[str | int] = []
    location, context = details["loc"], details.get("ctx", {})
    label, factor = None, 1.0
    for own in location[:-1] if details["type"] == "missing" else location:
        if (step := as_written(own, data)) != own:
            factor = us_spellings(str(own))[str(step)]
        if step == label:  # The structure whose model is "concrete" may have a key of that name too.
            label = None
        elif (isinstance(data, dict) and step in data) or (isinstance(data, list) and isinstance(step, int)):
            keys.append(step)
            data = data[step]  # type: ignore[index]
            label = data.get("model") if isinstance(data, dict) else None
    if details["type"] == "missing":
        keys.append(location[-1])
    if details["type"] in ("union_tag_invalid", "union_tag_not_found") and isinstance(data, dict):
        tag = context["discriminator"].strip("'")
        keys.append(tag if tag in data else next(iter(get_close_matches(tag, data, n=1)), tag))
    return (*keys, *context.get("keys", ())), factor


def _cause(details: ErrorDetails) -> str:
    kind, context, given = details["type"], details.get("ctx", {}), details["input"]
    if kind == "refused":
        return details["msg"]
    if kind == "missing":
        return "this key is needed and is missing"
    if kind == "union_tag_not_found":
        return f"this table needs the key {context['discriminator']}"
    if kind in ("value_error", "assertion_error"):
        return str(context["error"])
    if kind == "union_tag_invalid":
        return (
            f"unknown value '{context['tag']}'; {suggest(context['tag'], _quoted(context['expected_tags']))}"
        )
    if kind == "literal_error" and isinstance(given, str) and _quoted(context["expected"]):
        return f"unknown value '{given}'; {suggest(given, _quoted(context['expected']))}"
    if kind in ("too_short", "too_long"):
        bound = (
            f"at least {context['min_length']}" if kind == "too_short" else f"at most {context['max_length']}"
        )
        return f"should have {bound} {'entry' if bound.endswith(' 1') else 'entries'}, not {len(given)}"
    return f"{re.sub(r'^(Input|String|Value) ', '', details['msg'])}, not {_shown(given)}"


def _quoted(text: str) -> list[str]:
    return re.findall(r"'([^']*)'", text)


def _shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, bool):
        return str(value).lower()
    return f'"{value[:60]}"' if isinstance(value, str) else str(value)[:60]
