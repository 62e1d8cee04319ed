"""A whole ``load-cases`` case: the arguments of `assess_load_cases`."""

from typing import Annotated, Any

from pydantic import Field

from spanlife.assessment.ranking.load_cycles import LoadCycle
from spanlife.cases import CaseFile, CaseSource, NonNegative, Positive, Table, Vector
from spanlife.cases.assessment import CurveTable, Extrapolation, built_curves
from spanlife.cases.deck import DeckStructure
from spanlife.cases.design import DesignKeys, SheetTable
from spanlife.cases.welds import WeldsTable


class CycleTable(Table):
    """The keys are the arguments of `LoadCycle`."""

    steps: Annotated[list[Any], Field(min_length=1, max_length=1000)]
    count: Positive | None = None
    per_year: Positive | None = None


class CountingTable(DesignKeys):
    """The keys are the arguments of `assess_load_cases`."""

    extrapolation: Extrapolation = "quadratic"
    """How a solid's hot-spot stress is read."""
    thickness_correction: bool = True
    expansion_joints_m: list[list[Vector]] | None = None
    least_range_mpa: NonNegative = 0.0


class LoadCasesCase(CaseFile):
    """The welds of a deck are ranked under its own static steps."""

    structure: DeckStructure
    """The deck."""
    cycle: list[CycleTable] = Field(min_length=1, max_length=1000)
    """The cycles, whose damages add up. If two loads alternate, put both in one cycle."""
    curve: list[CurveTable] = Field(min_length=1, max_length=20)
    """The S-N curves."""
    welds: WeldsTable = Field(default_factory=WeldsTable)
    """How the welds are found."""
    assessment: CountingTable = Field(default_factory=CountingTable)
    """How stresses become damage, and what each weld is to meet."""
    sheet: SheetTable | None = None
    """The title block of the calculation sheets."""

    def arguments(self, source: CaseSource) -> dict[str, Any]:
        if self.assessment.given("extrapolation") and not self.welds.solids:
            source.warn("this changes nothing, as no solid is built", "assessment", "extrapolation")
        cycles = []
        for index, table in enumerate(self.cycle):
            with source.at("cycle", index):
                cycles.append(LoadCycle(table.steps, count=table.count, per_year=table.per_year))
        return {
            "curves": built_curves(self.curve, source),
            "all_welds": self.welds.build(source),
            "deck": self.structure.read_deck(source),
            "cycles": cycles,
            "units": self.structure.units,
            "up": 0.0 - self.structure.gravity,
            **self.assessment.others(),
            "design": self.assessment.design(source),
            "sheet": None if self.sheet is None else self.sheet.build(),
            "title": source.title,
            "report_units": self.report_units,
            "assumptions": list(self.assumptions),
        }
