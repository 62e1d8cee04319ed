"""The files of `spanlife count`."""

from pathlib import Path

from spanlife.counting.outputs import Count, summary_tables
from spanlife.publishing import Outcome, stage_outcome
from spanlife.report.record import record_report
from spanlife.runtime.output_folder import OutputFolder, file_stem, write_csv


def write_count(count: Count, folder: Path, warnings: list[str]) -> None:
    with OutputFolder(folder) as output:
        for tally in count.tallies:
            rows = (row for piece in tally.cycles() for row in piece.tolist())
            write_csv(
                output.stage(f"cycles-{file_stem(tally.channel.name)}.csv"),
                ("range_mpa", "mean_mpa", "count"),
                rows,
            )
        outcome = Outcome(
            count.settings() | {"channels": count.summaries()}, record_report(count), summary_tables(count)
        )
        stage_outcome(
            output, outcome, "count", title=f"Rainflow count of {Path(count.file).name}", warnings=warnings
        )
