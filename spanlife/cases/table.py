"""The base of every table of a case file."""

from typing import Annotated, Any, Literal, NoReturn, get_args

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError

from spanlife.cases.us_keys import US_ENDINGS, scaled, us_spellings
from spanlife.errors import suggest

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
Vector = Annotated[list[float], Field(min_length=3, max_length=3)]

# A suffix comes before any shorter one that ends it.
_UNITS = {
    "_kg_per_m3": (1, 1),
    "_kg_per_m2": (1, 1),
    "_kg_per_m": (1, 1),
    "_kns_per_m": (1e3, 1),
    "_kn_per_m": (1e3, 1),
    "_knm_per_rad": (1e3, 1),
    "_mm2": (1, 1e6),
    "_cm4": (1, 1e8),
    "_kgm2": (1, 1),
    "_knm2": (1e3, 1),
    "_percent": (1, 100),
    "_gpa": (1e9, 1),
    "_mpa": (1e6, 1),
    "_kmh": (1, 3.6),
    "_kn": (1e3, 1),
    "_kg": (1, 1),
    "_mm": (1, 1e3),
    "_m": (1, 1),
    "_s": (1, 1),
}


def refuse(cause: str, *keys: str | int) -> NoReturn:
    """Stop a validator. ``keys`` lead from the table being validated to the value at fault."""
    raise PydanticCustomError("refused", "{cause}", {"cause": cause, "keys": keys})


class Table(BaseModel):
    """A TOML table. No type is converted (``"5"`` is no number, an array is a ``list``), and no key passed over."""

    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _has_known_keys(cls, data: Any) -> Any:
        """Those in US units become their SI twins."""
        if not isinstance(data, dict):
            return data
        valid = {field.alias or name: field.annotation for name, field in cls.model_fields.items()}
        converted, written = {}, dict[str, str]()
        for key, value in data.items():
            own = key if key in valid else _si_key(key, list(valid))
            if own in written:
                refuse(f"give either {written[own]} or {key}, not both", key)
            if own != key and _has_keys_of_its_own(valid[own]):
                refuse(f"this key is in SI only; name it '{own}'", key)
            written[own] = key
            converted[own] = value if own == key else scaled(value, us_spellings(own)[key])
        return converted

    def si(self, *left_out: str) -> dict[str, Any]:
        """The values that are not None, in SI units, under their keys without the unit."""
        return {
            key.removesuffix(_unit(key)): self.in_si(key)
            for key, value in self
            if value is not None and key not in left_out
        }

    def in_si(self, key: str) -> Any:
        """The value of one key in SI units."""
        value = getattr(self, key)
        return _converted(value, *_UNITS[unit]) if (unit := _unit(key)) else value

    def given(self, *keys: str) -> list[str]:
        """Those of these keys that the file sets."""
        return [key for key in keys if key in self.model_fields_set]

    def require_one_of(self, *keys: str, or_none: bool = False) -> None:
        given = self.given(*keys)
        if len(given) > 1:
            refuse(f"give either {given[0]} or {given[1]}, not both", given[1])
        if not given and not or_none:
            refuse(f"this table needs one of the keys {', '.join(keys)}")


def _has_keys_of_its_own(annotation: Any) -> bool:
    """Whether it may hold a table, other than a range, not all of whose numbers are in its unit."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return "step" not in annotation.model_fields
    return any(map(_has_keys_of_its_own, get_args(annotation)))


def _si_key(key: str, valid: list[str]) -> str:
    twins = [own for own in valid if key in us_spellings(own)]
    if len(twins) > 1:
        refuse(f"this may be {' or '.join(twins)}; give it in SI", key)
    if not twins:
        if key.endswith(US_ENDINGS):
            valid = [spelling for own in valid for spelling in us_spellings(own) or [own]]
        refuse(f"unknown key; {suggest(key, valid)}", key)
    return twins[0]


def _unit(key: str) -> str:
    return next((unit for unit in _UNITS if key.endswith(unit)), "")


def _converted(value: Any, times: float, over: float) -> Any:
    if isinstance(value, list):
        return tuple(_converted(item, times, over) for item in value)
    if isinstance(value, dict):
        return {name: _converted(item, times, over) for name, item in value.items()}
    converted = value * times / over
    # 193.7 mm is to be the very number that a script writes as 0.1937, so that both have one fingerprint.
    return converted if over in (1, 3.6) else float(f"{converted:.15g}")


class CaseFile(Table):
    """The top level of a case file. Each analysis adds its own tables."""

    title: str = ""
    """Heads the report. By default the file's name."""
    analysis: str
    """The job."""
    report_units: Literal["si", "us"] = "si"
    """"us" gives the report and the tables in kips, feet, inches and ksi."""
    assumptions: list[str] = Field(default_factory=list)
    """Sentences of your own for the report."""
