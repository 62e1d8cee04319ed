"""How objects show themselves in a notebook: a short repr, an HTML table and a pandas frame."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields
from html import escape
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas

ROWS_SHOWN = 10
_LONGEST_REPR = 200

Columns = Mapping[str, Collection[Any]]


def brief(value: Any) -> str:
    """A value in a few characters: a long array or list goes by its size."""
    if isinstance(value, np.ndarray | np.generic):
        return brief(value.tolist()) if value.size <= 3 else f"<{'×'.join(map(str, value.shape))} array>"
    if isinstance(value, list | tuple | Mapping):
        return f"[{', '.join(map(brief, value))}]" if len(value) <= 3 else f"<{len(value):,} items>"
    return f"{value:.4g}" if isinstance(value, float) else repr(value)


def short_repr(self: Any) -> str:
    """A dataclass's ``__repr__`` of two lines at most, without the fields that are at their default."""
    given = (each.name for each in fields(self) if getattr(self, each.name) is not each.default)
    text = ", ".join(f"{name}={brief(getattr(self, name))}" for name in given)
    return f"{type(self).__name__}({text[:_LONGEST_REPR]}{'…' * (len(text) > _LONGEST_REPR)})"


def html_table(title: str, headings: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    """A table with all its text escaped."""

    def line(tag: str, cells: Iterable[Any]) -> str:
        texts = (cell if isinstance(cell, str) else brief(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><caption>{escape(title)}</caption>{line('th', headings)}{body}</table>"


def html_columns(title: str, columns: Columns) -> str:
    """The first rows, with a title that says so."""
    if (total := max(map(len, columns.values()))) > ROWS_SHOWN:
        title += f"; the first {ROWS_SHOWN} of {total:,} rows"
    return html_table(title, columns, islice(zip(*columns.values(), strict=True), ROWS_SHOWN))


def html_facts(title: str, facts: Mapping[str, Any]) -> str:
    """Labels over their values, less those that are None or empty text."""
    given = {label: [value] for label, value in facts.items() if brief(value) not in ("None", "''")}
    return html_columns(title, given)


def frame(
    data: Columns | Sequence[Sequence[Any]], headings: Sequence[str] | None = None
) -> "pandas.DataFrame":
    """A frame of named columns, or of rows under `headings`."""
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame() needs pandas: pip install pandas") from None
    return pandas.DataFrame(data, columns=headings)


class Tabular:
    """What is a table: its `_columns`, with units in their names, give the HTML and the frame."""

    def _columns(self) -> Columns:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return html_columns(repr(self).strip("<>"), self._columns())

    def to_frame(self) -> "pandas.DataFrame":
        """The table as a pandas frame."""
        return frame(self._columns())
