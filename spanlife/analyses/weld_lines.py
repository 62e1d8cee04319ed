"""What `spanlife check` adds for the welds that it finds."""

from dataclasses import replace

from numpy.typing import ArrayLike

from fem import Model
from spanlife.analyses import Job
from spanlife.assessment.ranking.ranked import FoundLine
from spanlife.assessment.ranking.tables import joint_table
from spanlife.cases.welds import WeldsTable
from spanlife.publishing import Outcome
from spanlife.report.weld_lines import found_section
from spanlife.runtime.summary_table import SummaryTable
from spanlife.tables.weld_edits import EDITED_COLUMNS, POINT_COLUMNS, TOLD_COLUMNS


def with_lines(
    outcome: Outcome, job: Job, welds: WeldsTable | None, model: Model, lines: list[FoundLine], up: ArrayLike
) -> Outcome:
    """The table of lines has empty columns for the user's edits, and never takes the place of the edited one."""
    rows = [
        [
            line.name,
            f"{line.joint} of {line.sets}; {line.length:.4g} m long; leg {1e3 * line.leg:.3g} mm",
            *line.anchor.round(5).tolist(),
        ]
        + [None] * len(EDITED_COLUMNS)
        for line in lines
    ]
    edited, name = welds and welds.edits_file(job.source), "weld-lines"
    if edited and edited.resolve() == (job.output.folder / f"{name}.csv").resolve():
        name = "weld-lines-found"
    table = SummaryTable(
        name, "Weld lines", [*TOLD_COLUMNS, *POINT_COLUMNS, *EDITED_COLUMNS], rows, printed=False
    )
    report = replace(outcome.report, sections=[found_section(model, lines, up), *outcome.report.sections])
    return Outcome(outcome.results, report, [*outcome.tables, joint_table(lines), table])
