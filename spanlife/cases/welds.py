"""``[welds]``: how the welds of the shells are found, and the user's table of edits."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from spanlife.assessment.ranking.search import WeldSearch
from spanlife.cases import CaseSource, Name, Positive, Table, Vector
from spanlife.cases.assessment import Category
from spanlife.cases.toes import Misalignment, ToeKeys
from spanlife.tables.weld_edits import read_weld_edits
from submodel.junctions.edits import WeldEdit

Count = Annotated[int, Field(ge=0, le=1000)]


class NearTable(Table):
    position_m: Vector
    """The ball's centre."""
    radius_m: Positive
    """Its radius."""


class EditTable(ToeKeys):
    """The keys are the arguments of `WeldEdit`."""

    position_m: Vector
    """A point on the weld line. One that meets no line, or two, is an error."""
    leg_mm: Positive | None = None
    penetration: float | None = None
    fillets: int | None = None
    toe_category_mpa: Category | None = None
    end_category_mpa: Category | None = None
    root_category_mpa: Category | None = None
    along_category_mpa: Category | None = None
    exclude: bool = False

    def build(self) -> WeldEdit:
        given = {key.removesuffix("_mpa"): value for key, value in self if key.endswith("category_mpa")}
        leg = self.leg_mm and self.in_si("leg_mm")
        return WeldEdit(
            self.position_m,
            leg=leg,
            penetration=self.penetration,
            fillets=self.fillets,
            exclude=self.exclude,
            **given,
            **self.toe_arguments(),
        )


class WeldsTable(Table):
    """The keys are the arguments of `WeldSearch`."""

    leg_mm: Positive | None = None
    misalignment: Misalignment | None = None
    solids: Count = 3
    most_solids: Count = 12
    near: NearTable | None = None
    """Assess only the places within a ball."""
    not_welded: list[Annotated[list[Name], Field(min_length=2, max_length=2)]] = Field(default_factory=list)
    """Pairs of sets that meet with no weld, as in a rolled section or a fold: `[["WEB", "FLANGE"]]`."""
    edits: str | None = None
    """A table of edits, as CSV or xlsx: a filled-in `weld-lines.csv`. It has `x_m`, `y_m` and `z_m`, and the keys
    of an edit as columns. `exclude` takes "yes"; `line`, `found_as` and `note` change nothing.
    """
    edit: list[EditTable] = Field(default_factory=list, max_length=10_000)
    """What is known of single weld lines."""

    def edits_file(self, source: CaseSource) -> Path | None:
        return None if self.edits is None else source.file(self.edits, "welds", "edits")

    def build(self, source: CaseSource) -> WeldSearch:
        with source.at("welds", "edits"):
            edits = [] if (file := self.edits_file(source)) is None else read_weld_edits(file)
        for index, table in enumerate(self.edit):
            with source.at("welds", "edit", index):
                edits.append(table.build())
        values: dict[str, Any] = self.si("near", "edits", "edit")
        near = None if self.near is None else (self.near.position_m, self.near.radius_m)
        with source.at("welds"):
            return WeldSearch(**values, near=near, edits=edits)
