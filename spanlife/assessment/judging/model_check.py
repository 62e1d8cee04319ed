"""One weld's check by a load model, at the point where it is least safe."""

from dataclasses import replace
from typing import Any

import numpy as np

from fatigue import SNCurve
from spanlife.assessment.design.basis import Design
from spanlife.assessment.design.load_model import Figures, Resistance, Step
from spanlife.assessment.findings import Correction
from spanlife.assessment.judgements import Check, Line
from spanlife.assessment.judging.influences import Loaded
from spanlife.assessment.judging.subject import Subject


def figures_on(loaded: Loaded, subject: Subject, curve: SNCurve, scales: np.ndarray) -> Figures:
    """`scales` take the curve to each point's plate."""
    shear = subject.shear_curve and loaded.model.shear_curve(curve, subject.shear_curve)
    return loaded.against(Resistance.of([curve] * len(scales), scales), Resistance.of([shear] * len(scales)))


def model_check(loaded: Loaded, subject: Subject, design: Design, scales: np.ndarray) -> Check:
    model, everywhere = loaded.model, figures_on(loaded, subject, subject.curve, scales)
    point = int(everywhere["utilisation"].argmax())
    figures: dict[str, Any] = {key: values[point].item() for key, values in everywhere.items()}
    steps = [*model.steps(loaded.life), Step("utilisation", "Utilisation", f"{model.rule()}, at most 1")]
    if "shear_utilisation" in figures:
        steps[-1:] = [
            Step("normal_utilisation", "Utilisation in normal stress", model.rule()),
            Step("shear_range_mpa", "Range of shear Δτ (MPa)", "under the same load model"),
            Step(
                "shear_utilisation",
                "Utilisation in shear",
                "in the same way, from its own influence line and curve",
            ),
            Step(
                "utilisation",
                "Utilisation",
                f"{model.rule_with_shear()}, at most 1",
                "ec3-interaction" * (model.key == "lambda"),
            ),
        ]
    # A load model's range is not reduced for compression.
    corrections = [each for each in subject.corrections if each.standard != "compression"]
    if (scale := float(scales[point])) != 1:
        corrections.append(
            Correction("Thickness at this point", scale, "the load model governs on another plate")
        )
    resistance = replace(subject, curve=subject.curve.scaled(scale), corrections=corrections).resistance(
        design
    )
    lines = [
        Line(step.label, figures[step.key], step.rule.format_map(figures), step.standard) for step in steps
    ]
    return Check(
        model.key,
        model.title,
        subject.key,
        figures["utilisation"],
        figures,
        resistance,
        lines,
        model.is_for_life,
    )
