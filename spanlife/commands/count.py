"""``spanlife count``: the cycles and the damage of a record."""

import math
import sys
from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from spanlife.errors import InputError


class Residue(StrEnum):
    HALF = "half"
    REPEAT = "repeat"


class Gaps(StrEnum):
    ERROR = "error"
    SKIP = "skip"


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A record: a file, a zip archive, a folder or a pattern.")
    ],
    more: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]...", help="Its other files. Cycles close across the joints.", show_default=False
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        _option(
            "NAME",
            "The channel to count; repeat it for several. Case and unit may be left off the name. A "
            "record of one channel needs none.",
        ),
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Count every channel.")] = False,
    curve: Annotated[
        str | None,
        _option("CODE:CATEGORY", "The S-N curve, such as ec3:71 or iiw:90. Without it there is no damage."),
    ] = None,
    residue: Annotated[
        Residue,
        typer.Option(
            help="Count what stays open as half cycles, as ASTM E1049 does, or take the record as one "
            "block of an endless repetition."
        ),
    ] = Residue.HALF,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print every cycle and the damage as JSON.")
    ] = False,
    out: Annotated[
        Path | None,
        _option(
            "DIR",
            "Write report.html, results.json, channels.csv, left-out.csv and a cycles-NAME.csv for "
            "each channel.",
        ),
    ] = None,
    unit: Annotated[
        str | None,
        _option(
            "NAME",
            "The unit, such as ksi or microstrain, where the file gives none; by default MPa. One "
            "that contradicts the file is an error. '0.1 MPa' says that a value of 1 stands for 0.1 "
            "MPa.",
        ),
    ] = None,
    young_gpa: Annotated[
        float,
        typer.Option(metavar="E", help="Strain times this is the stress. It holds for uniaxial stress only."),
    ] = 210.0,
    partial_factor: Annotated[
        float, typer.Option(metavar="X", help="The partial factor on fatigue strength: 1 or more.")
    ] = 1.0,
    min_range_mpa: Annotated[
        float, typer.Option(metavar="X", help="Drop the cycles of a smaller range, such as noise.")
    ] = 0.0,
    per_day: Annotated[
        float | None,
        _option("N", "Give the life under N such records a day, up to the curve's damage limit."),
    ] = None,
    gaps: Annotated[
        Gaps, typer.Option(help="Stop at a missing value, or join its neighbours with a warning.")
    ] = Gaps.ERROR,
    drift_window_s: Annotated[
        float | None,
        _option(
            "T",
            "Take off a line through the medians of windows of T seconds, in which the bridge is "
            "mostly unloaded. It warns if the line bends by over 10 % of the greatest range.",
        ),
    ] = None,
    low_pass_hz: Annotated[
        float | None,
        _option(
            "F",
            "Filter out what is faster, by a Butterworth filter of order 4 run both ways: no delay, "
            "and a gain of 0.996 at F/2 and 0.5 at F. It warns if it takes over 10 % off a greatest "
            "range.",
        ),
    ] = None,
    rate_hz: Annotated[
        float | None,
        _option(
            "F",
            "Samples a second, for the filter and the drift, if the file has no time or too coarse a clock.",
        ),
    ] = None,
    compare: Annotated[
        Path | None,
        _option(
            "FILE",
            "A computed history of the same event, such as a run's history-NAME.csv. The flags for "
            "units, reading, drift and noise do not apply to it.",
        ),
    ] = None,
    compare_column: Annotated[
        list[str] | None, _option("NAME", "Its channel: one, or one for each that is counted.")
    ] = None,
    sheet: Annotated[
        str | None, _option("NAME", "The sheet, TDMS group or MATLAB variable, where several have numbers.")
    ] = None,
    encoding: Annotated[
        str | None, _option("NAME", "The encoding, such as cp1250, if a name comes out wrong.")
    ] = None,
    delimiter: Annotated[str | None, _option("SIGN", "One of , ; | tab space.")] = None,
    decimal: Annotated[str | None, _option("SIGN", "The decimal sign: a point or a comma.")] = None,
    header_line: Annotated[
        int | None, _option("N", "The line of the headings, or 0 for none. Numbers above it are no data.")
    ] = None,
) -> None:
    """Count the cycles of a stress or strain record, and sum their damage."""
    from fatigue import parse_curve
    from spanlife.counting import comparison, outputs
    from spanlife.counting.tally import count_file
    from spanlife.runtime.console import print_tables
    from spanlife.runtime.kept_warnings import collected_warnings
    from spanlife.tables.records import RecordFiles
    from spanlife.tables.treatment import Treatment

    faults = {
        "give --column or --all, not both": column and every,
        "--per-day and --partial-factor need --curve": not curve and (per_day or partial_factor != 1),
        "--partial-factor divides the strength, and is 1 or more": not 1 <= partial_factor < math.inf,
        "--per-day must be a positive number": per_day is not None and not 0 < per_day < math.inf,
        "--min-range-mpa must be zero or more": not 0 <= min_range_mpa < math.inf,
        "--compare-column needs --compare": compare_column and not compare,
    }
    for fault in filter(faults.__getitem__, faults):
        raise InputError(fault)
    strength = parse_curve(curve, partial_factor) if curve is not None else None
    rules: dict[str, Any] = {"curve": strength, "residue": residue.value, "least_range": min_range_mpa}
    young = young_gpa * 1e9
    with ExitStack() as stack:
        with collected_warnings() as notes:
            record = RecordFiles(
                [file, *(more or ())],
                () if every else column or None,
                unit=unit,
                young=young,
                skip_gaps=gaps == "skip",
                treatment=Treatment(drift_window_s, low_pass_hz, rate_hz),
                sheet=sheet,
                encoding=encoding,
                delimiter=delimiter,
                decimal=decimal,
                header_line=header_line,
            )
            other = (
                RecordFiles(compare, compare_column or None, young=young, option="--compare-column")
                if compare
                else None
            )
            if other and len(other.channels) not in (1, len(record.channels)):
                raise InputError("give one --compare-column, or one for each channel counted")
            tallies = count_file(record, stack, **rules)
            computed = count_file(other, stack, **rules) if other else []
        pairs = zip(tallies, computed * len(tallies), strict=False)
        comparisons = [comparison.compare(*pair) for pair in pairs]
        count = outputs.Count(
            str(file),
            tallies,
            comparisons,
            records_per_day=per_day,
            left_out=record.left_out,
            files=[source.name for source in record.sources],
            treatment=record.treatment,
            **rules,
        )
        if out is not None:
            from spanlife.analyses.count import write_count

            write_count(count, out, notes)
        if as_json:
            outputs.print_json(count, sys.stdout, by_channel=every or len(column or ()) > 1)
        else:
            print_tables(outputs.summary_tables(count))
            print(f"Report: {out / 'report.html'}" if out else "--json or --out DIR gives every cycle.")
