"""The report of a counted record."""

from spanlife.counting.comparison import Comparison
from spanlife.counting.outputs import Count, summary_tables
from spanlife.counting.tally import Tally
from spanlife.report.blocks import Block, Cell, Choice, Report, Section, Table, Verdict
from spanlife.report.fatigue_plots import spectrum_plot
from spanlife.report.numbers import format_number, format_years
from spanlife.report.plots import Plot, Series
from spanlife.runtime.summary_table import for_readers
from spanlife.standards import caveats

_RESIDUES = {
    "half": "Reversals that close no cycle count as half cycles, as in ASTM E1049.",
    "repeat": "The record is one block of an endless repetition, so all cycles are whole.",
}
_MOST_CHANNELS = 60


def record_report(count: Count) -> Report:
    ranked = sorted(count.tallies, key=lambda tally: (-tally.damage, -tally.equivalent_range))
    comparisons = {comparison.measured: comparison for comparison in count.comparisons}
    options = {
        each.channel.name: _channel(count, each, comparisons.get(each)) for each in ranked[:_MOST_CHANNELS]
    }
    tables = [
        Table(list(map(for_readers, table.columns)), table.rows, table.title)
        for table in summary_tables(count)
    ]
    inputs: dict[str, Cell] = {"File": count.file, "Residue": count.residue}
    if len(count.files) > 1:
        inputs["Files"] = f"{len(count.files):,}, from {count.files[0]} to {count.files[-1]}"
    if count.least_range:
        inputs["Ranges dropped under (MPa)"] = count.least_range
    if count.curve:
        inputs |= {"Curve": count.curve.name, "Partial factor": count.curve.partial_factor}
        inputs["Damage limit"] = count.curve.damage_limit
    assumptions = [
        _RESIDUES[count.residue],
        "The damage comes from the exact ranges. Only the plot rounds them, up by 1.2 % at most.",
        "The one-cycle range is (Σ n Δσ³)^⅓: one cycle of it does the record's damage on a slope of 3.",
        *(f"Before the count, {step}." for step in count.treatment.steps()),
        *caveats(count.standards),
    ]
    sections = [Section("Count", tables), Section("Channels", [Choice("Channel", options)])]
    return Report(_verdict(count, ranked[0]), sections, assumptions=assumptions, inputs=inputs)


def _verdict(count: Count, worst: Tally) -> Verdict:
    subject = f"The worst channel, “{worst.channel.name}”," if len(count.tallies) > 1 else "The record"
    figures: dict[str, Cell] = {
        "Cycles": worst.count,
        "Greatest range": f"{format_number(worst.max_range)} MPa",
    }
    if worst.duration is not None:
        figures["Duration"] = f"{format_number(worst.duration)} s"
    if count.curve is None:
        headline = f"{subject} has a one-cycle range of {format_number(worst.equivalent_range)} MPa."
        return Verdict(headline, figures, note="Give --curve for the damage.")
    if count.records_per_day:
        figures[f"Life at {count.records_per_day:g} a day"] = format_years(worst.life(count.records_per_day))
    return Verdict(
        f"{subject} does a damage of {format_number(worst.damage, 3)} under {count.curve.name}.", figures
    )


def _channel(count: Count, tally: Tally, comparison: Comparison | None) -> list[Block]:
    lines, caption = [Series(tally.trace[:, 0], tally.trace[:, 1], "Measured")], "The record"
    if comparison is not None and comparison.shift is not None:
        lines.append(Series(*comparison.overlay(), "Computed"))
        caption += f", and the computed history shifted by {format_number(comparison.shift, 3)} s"
        caption += " and moved to the gauge's zero"
    repeats, amount = 1.0, "The record's spectrum"
    if count.records_per_day:
        repeats, amount = (
            36500 * count.records_per_day,
            f"100 years of {count.records_per_day:g} such records a day",
        )
    spectrum = spectrum_plot(
        tally.spectrum(),
        {count.curve.name: count.curve} if count.curve else {},
        repeats=repeats,
        caption=amount + (" against the S-N curve" if count.curve else ""),
        beside={"Computed": comparison.computed.spectrum()} if comparison else {},
    )
    return [Plot(lines, "Time (s)" if tally.timed else "Sample", "Stress (MPa)", caption), spectrum]
