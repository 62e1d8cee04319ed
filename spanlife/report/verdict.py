"""The verdict of a moving-load run: the governing detail first, then whatever else decides."""

import math

from spanlife.assessment.findings import DetailLife, PassageResult, PointHistory
from spanlife.assessment.outcome import overall
from spanlife.assessment.results import MovingLoadResults
from spanlife.report.blocks import Cell, Finding, Verdict
from spanlife.report.checks import check_figures, check_findings, overall_sentence, overall_status
from spanlife.report.detail_blocks import describe_passage, format_year
from spanlife.report.endless import endless_findings
from spanlife.report.evidence import band_findings, budget_blocks
from spanlife.report.model_scenes import format_position
from spanlife.report.numbers import format_life, format_number, format_years
from spanlife.report.sheet import JudgedWeld
from spanlife.report.weld_lines import ranking_findings


def roughest_passages(results: MovingLoadResults) -> dict[str, PassageResult]:
    """The worst passage of each point, the worst point first."""
    worst = {at: max(results.passages, key=lambda each: _severity(each.points[at])) for at in results.points}
    return dict(sorted(worst.items(), key=lambda item: _severity(item[1].points[item[0]]), reverse=True))


def _severity(history: PointHistory) -> tuple[float, float]:
    """A slow passage has no acceleration, and ranks by its deflection."""
    return history.max_acceleration or 0.0, history.max_deflection


def moving_load_verdict(results: MovingLoadResults) -> Verdict:
    motion, peaks = _motion(results)
    if len(results.frequencies_hz):
        peaks["First frequency"] = f"{format_number(results.frequencies_hz[0], 3)} Hz"
    if not results.details:
        only = motion[0] if motion else Finding("The case names no detail and no point.")
        return Verdict(only.text, peaks, status=only.status)
    name, detail = next(iter(results.details.items()))
    passage, life, count = results.passages[detail.worst], detail.shortest_life, len(results.details)
    figures: dict[str, Cell] = {
        "Worst passage": describe_passage(results, passage),
        "Its stress range": f"{format_number(passage.details[name].max_range / 1e6, 3)} MPa",
    }
    among = f"Of the {count} details assessed, “{name}”" if count > 1 else f"The detail “{name}”"
    if results.ranking is not None:
        among = f"Of the {len(results.ranking.welds):,} places assessed, “{name}”"
    if life is None:
        headline = f"{among} is the most stressed." if count > 1 else f"{among} has no life worked out."
        basis = "A life needs a curve, and a mix or a number of passages a day."
    else:
        years = format_life(life.years, life.band, detail.judgement.life if detail.judgement else None)
        headline = f"{among} {'governs, with' if count > 1 else 'has'} a life of {years}."
        if math.isinf(life.years):
            headline = f"No detail assessed reaches its damage limit; “{name}” is the most stressed."
        basis = _basis(life, detail.curves[life.curve].name)
        if math.isinf(life.years) and life.band and life.band[0] < math.inf:
            headline += f" Its life is {format_life(life.years, life.band)}."
    found = band_findings(detail, life) + (ranking_findings(results.ranking) if results.ranking else [])
    findings = [
        Finding(basis),
        *found,
        *endless_findings(results),
        *_crack(results),
        *_reliability(results),
        *motion,
    ]
    judgements = {name: each.judgement for name, each in results.details.items()}
    if (judged := overall(judgements, results.ranking)) is None:
        return Verdict(headline, figures | peaks, findings=findings)
    of_life = [Finding(f"{headline} {basis}")] if life else []
    if life is not None and life.band and life.band[0] < judged.judgement.life < life.band[1]:
        of_life.append(Finding("The design life lies within that band, so the verdict could go either way."))
    findings = [*of_life, *check_findings(judged, judgements, results.ranking), *findings[1:]]
    figures = check_figures(judged.judgement) | (figures if life else {}) | (peaks if life else {})
    return Verdict(overall_sentence(judged), figures, status=overall_status(judged), findings=findings)


def judged_welds(results: MovingLoadResults) -> dict[str, JudgedWeld]:
    found = {}
    for name, detail in results.details.items():
        if detail.judgement is not None:
            facts: dict[str, Cell] = {
                "What": detail.description,
                "x, y, z (m)": format_position(detail.position),
            }
            if (life := detail.shortest_life) is not None:
                facts["Life"] = format_life(life.years, life.band)
            found[name] = JudgedWeld(detail.judgement, facts, budget_blocks(detail))
    return found


def _basis(life: DetailLife, curve: str) -> str:
    text = f"The curve is {curve}, and the traffic is {life.traffic}."
    if life.end_year is not None and math.isfinite(life.years):
        text += f" It counts from that year, and ends in {format_year(life.end_year)}."
    if life.damage_so_far is not None:
        text += f" The damage so far is {format_number(life.damage_so_far, 3)}."
    return text


def _crack(results: MovingLoadResults) -> list[Finding]:
    cracks = {name: detail.crack for name, detail in results.details.items() if detail.crack}
    if not cracks:
        return []
    name = min(cracks, key=lambda name: cracks[name]["remaining_life_years"])
    depth, years = cracks[name]["initial_depth_mm"], cracks[name]["remaining_life_years"]
    fate = "stops growing" if math.isinf(years) else f"leaves {format_years(years)}"
    return [Finding(f"A crack {format_number(depth, 3)} mm deep at “{name}” {fate}.")]


def _reliability(results: MovingLoadResults) -> list[Finding]:
    found = {name: detail.reliability for name, detail in results.details.items() if detail.reliability}
    if not found:
        return []
    lasts = {name: each["years_to_target"] for name, each in found.items()}
    name = min(lasts, key=lambda name: math.inf if lasts[name] is None else lasts[name])
    year, target = lasts[name], found[name]["target_beta"]
    if year is None:
        period = format_years(found[name]["years"][-1])
        return [Finding(f"The reliability index stays over its target of {target:g} for {period}.", "pass")]
    text = f"The reliability index at “{name}” is under its target of {target:g} after {format_years(year)}."
    return [Finding(text, "fail")]


def _motion(results: MovingLoadResults) -> tuple[list[Finding], dict[str, Cell]]:
    if not results.points:
        return [], {}
    point, passage = next(iter(roughest_passages(results).items()))
    peak, limit = passage.points[point].max_acceleration, results.acceleration_limit
    deflection = max(at.max_deflection for each in results.passages for at in each.points.values())
    figures: dict[str, Cell] = {"Peak deflection": f"{format_number(deflection * 1e3, 3)} mm"}
    under = f"under {describe_passage(results, passage)}"
    if peak is None:
        return [
            Finding(f"The deflection at “{point}” reaches {figures['Peak deflection']} {under}.")
        ], figures
    figures["Peak acceleration"] = f"{format_number(peak, 3)} m/s²"
    reached = f"The acceleration at “{point}” reaches {figures['Peak acceleration']} {under}"
    if limit is None:
        return [Finding(f"{reached}.")], figures
    if peak > limit:
        return [Finding(f"{reached}, over the limit of {limit:g} m/s².", "fail")], figures
    return [Finding(f"{reached}, within the limit of {limit:g} m/s².", "pass")], figures
