"""What a report is made of. All text is plain text: the page escapes it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, TypeAlias

from spanlife.report.drawing import Drawing
from spanlife.report.plots import Plot
from spanlife.report.scene import Scene

Cell: TypeAlias = str | float | None
Status: TypeAlias = Literal["pass", "fail", "info"]


@dataclass(frozen=True)
class Finding:
    """A further sentence of a verdict, which passes or fails on its own."""

    text: str
    status: Status = "info"


@dataclass(frozen=True)
class Verdict:
    """The answer, in one sentence, with the few figures behind it (label to value with its unit).

    The status is "pass" or "fail" only where there is a limit to meet.
    """

    headline: str
    figures: Mapping[str, Cell] = field(default_factory=dict)
    _: KW_ONLY
    status: Status = "info"
    findings: Sequence[Finding] = ()
    note: str = ""

    def __str__(self) -> str:
        return " ".join([self.headline, *(finding.text for finding in self.findings), self.note]).strip()


@dataclass(frozen=True)
class Text:
    """A paragraph."""

    text: str


@dataclass(frozen=True)
class Facts:
    """Labels with their values."""

    items: Mapping[str, Cell]
    caption: str = ""


@dataclass(frozen=True)
class Table:
    """Rows under headings that carry the units. `highlight` lists the rows to stress.

    With `picks`, a click on a row acts as one on the marker of that name. Numbers show so many `digits`.
    """

    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    _: KW_ONLY
    highlight: Sequence[int] = ()
    picks: Sequence[str] = ()
    digits: int = 4

    def __post_init__(self) -> None:
        for number, row in enumerate(self.rows, 1):
            if len(row) != len(self.columns):
                raise ValueError(f"row {number} has {len(row)} cells under {len(self.columns)} headings")


@dataclass(frozen=True)
class Listing:
    """A table of any length that sorts and filters. A row goes by the name in its column `named`.

    Only the first `shown` columns are in the table. A click on a row, or on its name in a scene, shows them all.
    """

    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    _: KW_ONLY
    shown: int
    named: int = 0

    @property
    def head(self) -> Table:
        """What stands on the page without its script."""
        return Table(self.columns[: self.shown], [row[: self.shown] for row in self.rows[:25]], self.caption)


@dataclass(frozen=True)
class Columns:
    """Blocks side by side, two to a row, where the page is wide enough."""

    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Choice:
    """A drop-down list that shows one group of blocks at a time. The first six groups all print.

    A click on a marker of a scene selects the option of the marker's name.
    """

    label: str
    options: Mapping[str, Sequence["Block"]]


Block: TypeAlias = Text | Facts | Table | Listing | Plot | Scene | Drawing | Columns | Choice


@dataclass(frozen=True)
class Section:
    """A heading and its blocks. A section without blocks is left out."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    """A verdict, the sections that support it, and what a checker must know to accept it.

    `inputs` are the values that the analysis used, defaults included, with their units. One with a `title_block`
    is laid out for paper, to be signed. `links` lead to other pages, by the names of their files.
    """

    verdict: Verdict
    sections: Sequence[Section] = ()
    _: KW_ONLY
    assumptions: Sequence[str] = ()
    inputs: Mapping[str, Cell] = field(default_factory=dict)
    title_block: Mapping[str, str] = field(default_factory=dict)
    links: Mapping[str, str] = field(default_factory=dict)
