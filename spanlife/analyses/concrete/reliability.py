"""``analysis = "concrete-reliability"``: how well the NBR 6118 check of bars covers real scatter."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fatigue import (
    GirderFatigueFactor,
    code_adequacy,
    first_order_reliability,
    importance_sampling,
    load_model_adequacy,
)
from fatigue.inputs import MPA
from fatigue.reliability.adequacy import Adequacy
from fatigue.reliability.probability import Probability, reliability_index
from fatigue.reliability.sampling import MAX_SAMPLES
from fatigue.reliability.variables import Variable
from spanlife import report
from spanlife.analyses import Job
from spanlife.analyses.concrete.scatter import VARIABLES, Fraction, RandomTable, Weighing
from spanlife.analyses.concrete.tables import inputs_of, only_checked, section_assumption, section_facts
from spanlife.cases import CaseFile, NonNegative, Positive, Table, refuse
from spanlife.cases.reinforcement import KN, SectionTable
from spanlife.publishing import Outcome
from spanlife.report import format_number
from spanlife.runtime.summary_table import SummaryTable
from spanlife.standards import caveats


class Design(Table):
    permanent_moment_knm: NonNegative
    """The code's Mg."""
    traffic_moment_knm: Positive
    """The code's Mq, with impact."""
    combination_factor: Fraction = 0.5
    """ψ1."""
    fatigue_strength_mpa: Annotated[float, Field(gt=0, le=2000)]
    """The bars' range at 2e6 cycles."""
    target_beta: float | None = None
    """The reliability index to compare with."""


class Case(CaseFile):
    """The reliability of the fatigue check of a reinforced girder."""

    samples: Annotated[int, Field(ge=100, le=MAX_SAMPLES)] = 2_000_000
    """How many are drawn."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed gives the same draw."""
    importance_sampling: bool = False
    """Take the probability of failure from importance sampling, and add FORM."""
    section: SectionTable
    """The cracked section."""
    design: Design
    """The values that the code takes."""
    random: RandomTable
    """The quantities that scatter. The others keep their nominal values."""
    weighing: Weighing | None = None
    """Gives the heaviest lorry of some years. It does not change the moments."""

    @model_validator(mode="after")
    def _random_steel_is_all_the_steel(self) -> Self:
        if self.random.tension_steel_cm2 and (self.section.steel_loss_percent or self.section.layers):
            refuse(
                "a random area would replace the section's steel_loss_percent and layers; give the steel "
                "that is left as one tension_steel_cm2",
                "random",
                "tension_steel_cm2",
            )
        return self


def _margin(factor: GirderFatigueFactor, /, **samples: Any) -> Any:
    return 1 - factor(**samples)


def check(case: Case, job: Job) -> Outcome:
    trial = run(case.model_copy(update={"samples": 100, "importance_sampling": False}), job)
    inputs = {**trial.report.inputs, "samples": case.samples}
    return only_checked(replace(trial, report=replace(trial.report, inputs=inputs)))


def run(case: Case, job: Job) -> Outcome:
    section, design = case.section.build(job.source), case.design
    permanent, traffic = design.permanent_moment_knm * KN, design.traffic_moment_knm * KN
    with job.source.at("design"):
        section.bar_stress(permanent + design.combination_factor * traffic)
        factor = GirderFatigueFactor(
            section, traffic, design.fatigue_strength_mpa * MPA, design.combination_factor
        )
    variables = case.random.build(job, {**factor.nominal, "permanent_moment": permanent})
    girder = {name: variable for name, variable in variables.items() if name != "permanent_moment"}
    results: dict[str, Any] = {}
    if case.weighing is not None:
        results["heaviest_lorry_kn"] = case.weighing.heaviest_kn(job)

    options: dict[str, Any] = {"samples": case.samples, "seed": case.seed, "executor": job.executor}
    with job.source.at("random"):
        bars = code_adequacy(factor, girder, factor(), progress=job.progress("Sampling"), **options)
        failure = bars.failure
        estimates = {"Failure, P(U > 1)": failure, "Inadequacy, P(U > Ω)": bars.inadequacy}
        if case.importance_sampling:
            point = first_order_reliability(partial(_margin, factor), girder)
            alphas = {
                key: point.sensitivities[name] for key, (name, _) in VARIABLES.items() if name in girder
            }
            results["form"] = {"beta": point.beta, "sensitivities": alphas}
            failure = importance_sampling(
                partial(_margin, factor), girder, seed=case.seed, executor=job.executor
            )
            estimates["Failure, by importance sampling"] = failure
        if "traffic_moment" in variables:
            real = {
                "real_traffic": variables["traffic_moment"],
                "real_permanent": variables.get("permanent_moment"),
            }
            loads = load_model_adequacy(permanent, traffic, **real, **options)
            estimates["Inadequacy of the load model"] = loads.inadequacy
            results["load_model"] = _adequacy_results(loads)

    results = {
        "design_ratio": bars.design_value,
        "mean_ratio": bars.simulation.mean,
        "ratio_cov": bars.simulation.cov,
        "failure_probability": failure.value,
        "failure_probability_interval": [failure.lower, failure.upper],
        "beta": failure.beta,
        "beta_interval": list(failure.beta_interval),
        **_adequacy_results(bars),
        "samples": case.samples,
        **results,
    }
    rows = [[name, p.value, p.lower, p.upper, p.beta] for name, p in estimates.items()]
    columns = ["Event", "Probability", "95 % from", "95 % to", "Index (β or η)"]
    table = SummaryTable("probabilities", f"Probabilities, with Ω = {bars.design_value:.4f}", columns, rows)
    sections = [
        report.Section("Probabilities", [report.Table(columns, table.rows), _density(bars), _facts(results)]),
        report.Section(
            "Section and variables", [_variables(case, variables, results), section_facts(section)]
        ),
    ]
    inputs = inputs_of(case, "section", "design", "weighing")
    page = report.Report(
        _verdict(bars, failure, design.target_beta),
        sections,
        assumptions=[section_assumption(section), *ASSUMPTIONS, *caveats(["nbr6118-checks"])],
        inputs={"samples": case.samples, "seed": str(case.seed), **inputs},
    )
    return Outcome(results, page, [table])


ASSUMPTIONS = (
    "Ω is the code's fatigue factor, n ψ1 Mq (d - x) / (I Δf). U is the same formula with random inputs, so "
    "failure means that this check is exceeded, not that a bar breaks within some life.",
    "The variables are independent. With a random concrete strength or steel modulus, U takes "
    "n = Es / (0.85 · 5600 √fc), in MPa.",
    "The load model is judged by 1.35 Mg + 1.5 Mq.",
)


def _adequacy_results(adequacy: Adequacy) -> dict[str, Any]:
    sampled = adequacy.inadequacy
    return {
        "inadequacy_probability": sampled.value,
        "inadequacy_probability_interval": [sampled.lower, sampled.upper],
        "eta": sampled.beta,
        "fitted_inadequacy_probability": adequacy.fitted_inadequacy,
        "fitted_eta": reliability_index(adequacy.fitted_inadequacy),
        "bias": adequacy.bias,
    }


def _verdict(bars: Adequacy, failure: Probability, target: float | None) -> report.Verdict:
    least = failure.beta_interval[0]
    if failure.value > 0:
        chance = f"{format_number(failure.value, 3)} (β = {failure.beta:.2f})"
        headline = f"The bars' stress range exceeds their fatigue strength with a probability of {chance}."
    else:
        headline = (
            f"No sample fails: the probability is under {format_number(failure.upper, 2)} (β > {least:.2f})."
        )
    figures = {
        "The code's ratio Ω": bars.design_value,
        "Mean ratio": bars.simulation.mean,
        "Probability that Ω is too low": bars.inadequacy.value,
    }
    if target is None:
        return report.Verdict(headline, figures)
    if least < target < failure.beta_interval[1]:
        note = f"The target β of {target:g} lies inside the confidence interval; take more samples."
        return report.Verdict(headline, figures, note=note)
    return report.Verdict(
        headline, {**figures, "Target β": target}, status="pass" if least >= target else "fail"
    )


def _density(bars: Adequacy) -> report.Plot:
    result = bars.simulation
    centres = (result.bin_edges[:-1] + result.bin_edges[1:]) / 2
    density = result.bin_counts / (result.samples * np.diff(result.bin_edges))
    fitted = np.exp(-(((centres - result.mean) / result.std) ** 2) / 2) / (result.std * np.sqrt(2 * np.pi))
    return report.Plot(
        [
            report.Series(centres, density, "Samples", style="area"),
            report.Series(centres, fitted, "Normal fit", style="dashed"),
        ],
        "Fatigue factor U",
        "Probability density",
        "The fatigue factor with random inputs, beside the code's value",
        limits=[report.Limit(bars.design_value, "Ω", "x"), report.Limit(1.0, "Failure", "x")],
    )


def _facts(results: dict[str, Any]) -> report.Facts:
    items = {
        "Coefficient of variation of U": results["ratio_cov"],
        "λ, the mean of U over Ω": results["bias"],
        "Inadequacy, by integrating the normal fit": results["fitted_inadequacy_probability"],
        "β by FORM": results.get("form", {}).get("beta"),
        "Heaviest lorry of the period (kN)": results.get("heaviest_lorry_kn"),
    }
    return report.Facts({label: value for label, value in items.items() if value is not None})


def _variables(case: Case, variables: dict[str, Variable], results: dict[str, Any]) -> report.Table:
    alphas = results.get("form", {}).get("sensitivities")
    rows = []
    for key, (name, unit) in VARIABLES.items():
        if name in variables:
            mean, kind = variables[name].mean(), getattr(case.random, key).distribution or "mixture"
            rows.append(
                [key, kind, mean / unit, variables[name].std() / mean, *([alphas.get(key)] if alphas else [])]
            )
    columns = [
        "Variable",
        "Distribution",
        "Mean",
        "Coefficient of variation",
        *(["Sensitivity α"] if alphas else []),
    ]
    return report.Table(columns, rows)
