"""Every value taken from a standard, and whether it was confirmed. The TOML files here hold them by key.

``python -m spanlife.standards`` lists them, as docs/standards.md does.
"""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

TOPICS = ("railway", "road", "fatigue", "checks")


@dataclass(frozen=True)
class StandardValue:
    """`basis` is "confirmed" if `source` shows all of it, "assumed" if no source gives it, else "recalled"."""

    topic: str
    what: str
    value: str
    clause: str
    basis: Literal["confirmed", "recalled", "assumed"]
    source: str = ""


@cache
def standard_values() -> dict[str, StandardValue]:
    return {
        key: StandardValue(topic, **row)
        for topic in TOPICS
        for key, row in tomllib.loads(Path(__file__).with_name(f"{topic}.toml").read_text("utf-8")).items()
    }


def curve_standards(*families: str) -> list[str]:
    """The keys of the curves of these families, as `SNCurve.family` names them. A user's own has none."""
    shared = {"ec3": "ec3-curve", "iiw": "iiw-curve", "iiw-shear": "iiw-curve"}
    return [key for family in families if (key := shared.get(family, family)) in standard_values()]


def unconfirmed(keys: Iterable[str]) -> list[str]:
    """Those of the keys whose values were not confirmed in a source, each once."""
    return [key for key in dict.fromkeys(keys) if standard_values()[key].basis != "confirmed"]


def caveats(keys: Iterable[str]) -> list[str]:
    """A sentence for a report on each unconfirmed value that a result rests on."""
    kinds = {"recalled": "a recalled value, not confirmed in a source", "assumed": "an assumed value"}
    values = (standard_values()[key] for key in unconfirmed(keys))
    return [f"This result rests on {kinds[v.basis]}. {v.what}: {v.value} ({v.clause})." for v in values]


def shear_standards(*families: str) -> list[str]:
    """The keys of the rules that add shear to these families of curves."""
    own = {"ec3": "ec3-shear", "iiw": "iiw-interaction"}
    return ["nominal", *(own.get(family, "borrowed-shear") for family in families)]
