"""The verdict by Miner's sum over the design life, with the tables from which it is redone by hand."""

import math

import numpy as np

from fatigue import Cycles, SNCurve
from fatigue.codes import en1994
from fatigue.inputs import MPA
from spanlife.assessment.design.basis import Design
from spanlife.assessment.judgements import MINER, Check, Line, PeriodDamage, Tabulated
from spanlife.assessment.judging.subject import Subject, design_strength

MOST_ROWS = 14


def utilisation_of(used: float, curve: SNCurve) -> float:
    """EN 1993-1-9, A.6: the ratio of stresses that goes with a damage over its limit."""
    return float(used ** (1 / curve.slopes[0]))


def tabulated(cycles: Cycles, curve: SNCurve) -> Tabulated:
    """Bands of equal width, split at the knee, and one row, at their greatest, for all ranges under the cut-off."""
    keep = (cycles.counts > 0) & (cycles.ranges > 1e-9 * cycles.max_range)
    ranges, counts = cycles.ranges[keep], cycles.counts[keep]
    harmless = ranges < curve.cutoff_range
    bands = np.round(1e6 * ranges / (cycles.max_range or 1.0))
    if len(np.unique(bands[~harmless])) > MOST_ROWS:
        bands = np.ceil(
            (MOST_ROWS - 1) * (ranges - curve.cutoff_range) / (cycles.max_range - curve.cutoff_range)
        )
    bands = np.where(harmless, -1, 2 * bands + (ranges >= curve.knee_range))
    rows = []
    for band in np.unique(bands)[::-1]:
        own, number = ranges[bands == band], counts[bands == band]
        slope = curve.slopes[0] if own[0] >= curve.knee_range else curve.slopes[-1]
        mean = own.max() * np.average((own / own.max()) ** slope, weights=number) ** (1 / slope)
        rows.append((own.max() if band < 0 else np.clip(mean, own.min(), own.max()), number.sum()))
    middles, sums = np.reshape(rows, (-1, 2)).T
    return Tabulated(middles, sums, curve.cycles_to_failure(middles))


def _curve_lines(curve: SNCurve, symbol: str) -> list[Line]:
    """All that gives N for a range."""
    knee, (first, *second) = curve.knee_cycles or curve.reference_cycles, curve.slopes
    formula = f"N = 2 000 000 ({symbol}d / {symbol})^m"
    lines = [Line(f"Slope m of {symbol}", first, formula + " down to the knee" * bool(second))]
    if second:
        lines += [
            Line(f"Knee {symbol}k (MPa)", curve.knee_range / MPA, "on that line at Nk"),
            Line(f"Cycles Nk at {symbol}k", knee),
            Line(f"Slope m2 of {symbol}", second[0], f"N = Nk ({symbol}k / {symbol})^m2 under the knee"),
        ]
    if curve.cutoff_range:
        lines.append(
            Line(f"Cut-off {symbol}L (MPa)", curve.cutoff_range / MPA, "smaller ranges do no damage")
        )
    return lines


def _periods(subject: Subject, years: float) -> list[PeriodDamage]:
    life, end = subject.under(), subject.start + years
    starts = [each.period.start for each in subject.exposures]
    found = []
    for (period, *_, vehicles), last in zip(subject.exposures, [*starts[1:], math.inf], strict=True):
        last = max(min(last, end), period.start)
        damage = float(np.diff(life.damage_by([period.start, last]))[0])
        passages = float(period.passages_within(last - period.start))
        found.append(
            PeriodDamage(period.start, last, period.total, period.growth, passages, damage, vehicles)
        )
    return found


def _spectra(subject: Subject, periods: list[PeriodDamage]) -> dict[str, Tabulated]:
    times = [each.passages / (each.yearly or 1.0) for each in periods]
    normal = Cycles.join(each.normal.repeated(k) for each, k in zip(subject.exposures, times, strict=True))
    spectra = {"normal": tabulated(normal, subject.curve)}
    if subject.shear_curve is not None:
        parts = zip(subject.exposures, times, strict=True)
        shear = Cycles.join(each.shear.repeated(k) for each, k in parts if each.shear is not None)
        spectra["shear"] = tabulated(shear, subject.shear_curve)
    return spectra


def _with_shear(subject: Subject) -> tuple[str, str]:
    """The rule of `with_shear` in words, and its standard."""
    if subject.curve.family == en1994.STUDDED_FLANGE:
        return f"{en1994.RULE}, in each period", en1994.STUDDED_FLANGE
    if subject.curve.family != "iiw":
        return "their sum", "ec3-interaction"
    rule = (
        f"the D of (normal / D)^(2/m) + (shear / D)^(2/5) = {1 if subject.in_phase else 0.5}, in each period"
    )
    return f"{rule}; the greater of the two if one range is under 15 % of the other", "iiw-interaction"


def miner_check(subject: Subject, design: Design, traffic: str, present_year: float | None = None) -> Check:
    """`traffic` is the counted traffic in words."""
    curve, life, periods = subject.curve, subject.under(), _periods(subject, design.life)
    damage, spectra = sum(each.damage for each in periods), _spectra(subject, periods)
    utilisation = utilisation_of(damage / curve.damage_limit, curve)
    equivalent = utilisation * design_strength(curve)
    ending = [
        Line("ΔσE,2 (MPa)", equivalent, "Δσd (D / limit)^(1/m)", "equivalent-range"),
        Line("Utilisation", utilisation, "ΔσE,2 / Δσd, at most 1"),
    ]
    if curve.family == en1994.STUDDED_FLANGE:
        used = (float(each.damages.sum()) / curve.damage_limit for each in spectra.values())
        flange, stud, utilisation = en1994.stud_ratios(*used)
        equivalent = flange * design_strength(curve)
        ending = [
            Line("Ratio of the flange", flange, "(normal / limit)^(1/3)", "equivalent-range"),
            Line("Ratio of the stud", stud, "(shear / limit)^(1/8)", "equivalent-range"),
            Line("Utilisation", utilisation, "the greatest of the two and their sum over 1.3", curve.family),
        ]
    figures = {
        "traffic": traffic,
        "damage": damage,
        "damage_limit": curve.damage_limit,
        "range_2e6_mpa": equivalent,
        "strength_mpa": design_strength(curve),
        "utilisation": utilisation,
        "life_years": life.years,
    }
    resistance, steps, rule = subject.resistance(design) + _curve_lines(curve, "Δσ"), [], "Σ n/N"
    standard = ""
    if subject.shear_curve is not None:
        strength = Line(
            "Design strength Δτd (MPa)", design_strength(subject.shear_curve), subject.shear_curve.name
        )
        resistance += [strength, *_curve_lines(subject.shear_curve, "Δτ")]
        steps += [
            Line(f"Damage of the {kind} stress", float(each.damages.sum()), rule)
            for kind, each in spectra.items()
        ]
        rule, standard = _with_shear(subject)
    steps += [
        Line("Damage D", damage, rule, standard),
        Line("Damage limit", curve.damage_limit),
        Line("Life (years)", life.years, "until the damage reaches its limit"),
    ]
    if present_year is not None:
        figures |= {
            "damage_so_far": float(life.damage_by(present_year)),
            "years_left": life.end_year - present_year,
        }
        steps += [
            Line("Damage so far", float(life.damage_by(present_year)), f"by {present_year:g}"),
            Line("Years left", life.end_year - present_year, f"from {present_year:g}"),
        ]
    steps += ending
    within = [each for each in periods if each.end > each.start]
    return Check(
        MINER, "Miner's sum", subject.key, utilisation, figures, resistance, steps, True, within, spectra
    )
