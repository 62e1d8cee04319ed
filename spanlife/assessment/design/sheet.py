"""What stands at the head of the calculation sheets, and which welds get one."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from spanlife.assessment.arguments import require_kind
from spanlife.errors import ArgumentError

FIELDS = ("project", "author", "checker", "date", "revision")


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """The title block of sheet.html. What is left out stays blank, to be filled in by hand.

    Args:
        project: Its name, which heads every page.
        author: Who made the calculation.
        checker: Who checked it.
        date: Text or a date.
        revision: Its letter or number.
        welds: How many of the first details get a sheet, or the names of those that do. The governing weld always
            has one.
    """

    project: str = ""
    author: str = ""
    checker: str = ""
    date: str | datetime.date = ""
    revision: str = ""
    welds: int | Sequence[str] = 3

    def __post_init__(self) -> None:
        if isinstance(self.date, datetime.date):
            object.__setattr__(self, "date", self.date.isoformat())
        for name in FIELDS:
            require_kind(name, getattr(self, name), str)
        if isinstance(self.welds, str):
            object.__setattr__(self, "welds", [self.welds])
        is_count = (
            isinstance(self.welds, Integral) and not isinstance(self.welds, bool) and int(self.welds) > 0
        )
        is_list = isinstance(self.welds, list | tuple) and all(isinstance(each, str) for each in self.welds)
        if not (is_count or (is_list and self.welds)):
            raise ArgumentError(
                f"should be a number from 1, or a list of names, not {self.welds!r:.60}", "welds"
            )

    @property
    def names(self) -> list[str]:
        return list(self.welds) if isinstance(self.welds, Sequence) else []

    def chosen(self, details: Sequence[str]) -> list[str]:
        """In the order of their rank. The governing weld always has a sheet."""
        if isinstance(self.welds, Sequence):
            return [name for name in details if name in self.welds or name == details[0]]
        return list(details[: self.welds])
