"""A case file's text, and errors that point into it."""

import re
import tomllib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from fatigue.errors import FatigueError
from fem.errors import ModelError
from fem.text import detect_encoding, read_text
from spanlife.cases.lines import Keys, line_of
from spanlife.cases.messages import explain
from spanlife.cases.spelling import case_keys, case_words
from spanlife.cases.us_keys import keys_as_written, words_as_written
from spanlife.errors import ArgumentError, ArgumentFault, ArgumentWarning, CaseWarning, InputError, suggest

BUILT_IN = Path(__file__).parent / "built_in"
MAX_CASE_BYTES = 10_000_000

Case = TypeVar("Case", bound=BaseModel)


@dataclass(frozen=True)
class CaseSource:
    """A parsed case file. ``name`` is what the user called it, and what messages call it."""

    name: str
    folder: Path
    text: str
    data: dict[str, Any]

    @property
    def title(self) -> str:
        return str(self.data.get("title") or Path(self.name).stem)

    def error(self, cause: object, *keys: str | int) -> InputError:
        """An error that names the file, the line and the key, such as ``("traffic", 0, "vehicle")``."""
        keys = keys_as_written(keys, self.data)
        cause = words_as_written(str(cause), keys, self.data)
        line = line_of(self.text, keys)
        place = self.name if line is None else f"{self.name}, line {line}"
        return InputError(f"{place}: {_dotted(keys)}: {cause}" if keys else f"{place}: {cause}")

    def warn(self, cause: str, *keys: str | int) -> None:
        """Doubt a value, naming its place as `error` does."""
        warnings.warn(str(self.error(cause, *keys)), CaseWarning, stacklevel=3)

    @contextmanager
    def at(self, *keys: str | int) -> Iterator[None]:
        """Lay what the library refuses inside this block at the door of ``keys``."""
        try:
            yield
        except (ModelError, FatigueError, InputError) as error:
            if isinstance(error, InputError) and str(error).startswith((f"{self.name}:", f"{self.name},")):
                raise
            if isinstance(error, ArgumentError):
                raise self._error_of(error, *keys) from error
            raise self.error(case_words(str(error)), *keys) from error

    def placed(self, warning: Warning) -> Warning:
        """A warning of an argument of `assess`, with the line of the key behind it."""
        return CaseWarning(str(self._error_of(warning))) if isinstance(warning, ArgumentWarning) else warning

    def _error_of(self, fault: ArgumentFault, *keys: str | int) -> InputError:
        return self.error(case_words(fault.cause), *case_keys(self.data, keys, fault.path))

    def file(self, relative: str, *keys: str | int) -> Path:
        """The existing file that the value at ``keys`` names, relative to the case file."""
        for spelling in (relative, relative.replace("\\", "/")):
            if (self.folder / spelling).is_file():
                return self.folder / spelling
        raise self.error(f"there is no file {self.folder / relative}", *keys)

    def validate(self, model: type[Case]) -> Case:
        try:
            return model.model_validate(self.data)
        except ValidationError as error:
            keys, cause = explain(error, self.data)
            raise self.error(cause, *keys) from None


def built_in_cases() -> list[str]:
    return sorted(path.stem for path in BUILT_IN.glob("*.toml"))


def read_source(case: str | Path) -> CaseSource:
    """Read a TOML file in any common encoding, or a built-in case by its name."""
    name, path = str(case), Path(case)
    if not path.is_file():
        if name.lower() in built_in_cases():
            path = BUILT_IN / f"{name.lower()}.toml"
        elif path.is_dir():
            raise InputError(f"{name}: this is a folder; name a case file")
        elif path.suffix or len(path.parts) > 1:
            raise InputError(f"{name}: there is no such file")
        else:
            raise InputError(
                f"{name}: there is no such file or built-in case; {suggest(name, built_in_cases())}"
            )
    try:
        text = read_text(path, limit=MAX_CASE_BYTES)
    except ModelError as error:
        raise InputError(str(error)) from None
    if not (encoding := detect_encoding(path)).startswith("utf"):
        message = f"{name} is not UTF-8, and is read as {encoding}; if its names look wrong, save it as UTF-8"
        warnings.warn(message, CaseWarning, stacklevel=2)
    return CaseSource(name, path.parent, text, _parse(name, text))


def _parse(name: str, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{name}: arrays or tables are nested too deeply") from None
    except ValueError as error:
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error), re.S)
        if not found:
            raise InputError(f"{name}: not valid TOML: {error}") from None
        line = text.split("\n")[int(found[2]) - 1].strip()
        raise InputError(
            f"{name}, line {found[2]}: not valid TOML ({found[1].lower()}): {line[:80]}{_syntax_hint(line)}"
        ) from None


def _syntax_hint(line: str) -> str:
    hints = {
        r"=\s*[-+]?\d+,\d": "write decimals with a point, and no separator of thousands",
        r"[“”‘’„]": 'use straight quotes (")',
        r"[\u00a0\u202f\u200b]": "the line holds a no-break or zero-width space; retype its spaces",
        r'"[^"]*\\': "write a path with / or between single quotes",
        r"=\s*(True|False|TRUE|FALSE)\b": "write true and false in lower case",
        r"=\s*[-+]?[\d.]+\s*[A-Za-z%]{1,4}\s*$": "write the number alone; its unit is in the key's name",
        r"=\s*[A-Za-z]": "put text between quotes",
    }
    return next((f"; {hint}" for pattern, hint in hints.items() if re.search(pattern, line)), "")


def _dotted(keys: Keys) -> str:
    """``traffic[1].vehicle``, with entries counted from 1 as a reader counts them."""
    return "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")
