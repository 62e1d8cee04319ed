"""The formulas of EN 1991-2:2003 for railway bridges. Lengths are in m, speeds in m/s, frequencies in Hz.

docs/standards.md says which of them were confirmed in a source.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dynamics.inputs import KMH, check_sizes, numbers, unknown
from fem.errors import ModelError

Deck = Literal["steel", "composite", "prestressed", "reinforced", "filler-beam"]
Maintenance = Literal["standard", "careful"]
Track = Literal["ballasted", "direct"]

# Table 6.6, in per cent: the damping from a span of 20 m, and its rise for each metre less.
_DAMPING = {
    "steel": (0.5, 0.125),
    "composite": (0.5, 0.125),
    "prestressed": (1.0, 0.07),
    "reinforced": (1.5, 0.07),
    "filler-beam": (1.5, 0.07),
}
_SHARE_OF_DEFECTS = {"standard": 1.0, "careful": 0.5}
ACCELERATION_LIMITS = {"ballasted": 3.5, "direct": 5.0}


def span_lengths(spans: float | Sequence[float]) -> np.ndarray:
    lengths = np.atleast_1d(numbers(spans, "the spans"))
    if lengths.ndim != 1 or not len(lengths) or (lengths <= 0).any():
        raise ModelError(f"the spans are {spans}; give one or more lengths above zero")
    return lengths


def determinant_length(spans: float | Sequence[float]) -> float:
    """The determinant length of a main girder, in m (EN 1991-2, table 6.2).

    Args:
        spans: One, or several that are continuous, in m.
    """
    lengths = span_lengths(spans)
    factor = 1.0 if len(lengths) == 1 else 1 + min(len(lengths), 5) / 10
    return float(max(factor * lengths.mean(), lengths.max()))


def code_damping(deck: Deck, span: float, *, additional: bool = False) -> float:
    """The least damping of EN 1991-2, table 6.6, as a fraction of critical.

    Args:
        deck: "steel", "composite", "prestressed", "reinforced" or "filler-beam".
        span: In m.
        additional: Add the damping of 6.4.6.4, which stands in for a train's suspension on spans under 30 m. Leave
            it out where the suspension is modelled.

    Examples:
        >>> import spanlife as sl
        >>> sl.code_damping("steel", 25.0)
        0.005
    """
    if deck not in _DAMPING:
        raise unknown("kind of deck", deck, _DAMPING)
    check_sizes("damping", span=span)
    least, rise = _DAMPING[deck]
    percent = least + rise * max(20 - span, 0)
    if additional and span < 30:
        below = 1 - 0.0441 * span - 0.0044 * span**2 + 0.000255 * span**3
        percent += max((0.0187 * span - 0.00064 * span**2) / below, 0)
    return percent / 100


def _share_of_defects(maintenance: Maintenance) -> float:
    if maintenance not in _SHARE_OF_DEFECTS:
        raise unknown("track maintenance", maintenance, _SHARE_OF_DEFECTS)
    return _SHARE_OF_DEFECTS[maintenance]


def load_model_factor(length: float, maintenance: Maintenance = "standard") -> float:
    """Φ3, or on carefully maintained track Φ2 (EN 1991-2, 6.4.5.2). It is for load models, not for real trains.

    Args:
        length: The determinant length, in m.
        maintenance: Of the track: "standard" or "careful".
    """
    check_sizes("dynamic factor", length=length)
    top, rest, most = (2.16, 0.73, 2.0) if _share_of_defects(maintenance) == 1 else (1.44, 0.82, 1.67)
    return min(max(top / max(math.sqrt(length) - 0.2, 1e-9) + rest, 1.0), most)


def _speed_part(K: float) -> float:
    return K / (1 - K + K**4) if K < 0.76 else 1.325


def track_defect_factor(
    length: float, frequency_hz: float, speed: float, maintenance: Maintenance = "standard"
) -> float:
    """1 + φ'': the factor on a dynamic analysis for track defects (EN 1991-2, 6.4.6.4 and annex C).

    Args:
        length: The determinant length, in m.
        frequency_hz: The first bending frequency.
        speed: In m/s.
        maintenance: "standard", or "careful", which halves φ''.
    """
    check_sizes("dynamic factor", length=length, frequency_hz=frequency_hz, speed=speed)
    short = 56 * math.exp(-((length / 10) ** 2))
    stiff = 50 * (length * frequency_hz / 80 - 1) * math.exp(-((length / 20) ** 2))
    return 1 + _share_of_defects(maintenance) * max(min(speed / 22, 1) * (short + stiff) / 100, 0)


def real_train_factor(
    length: float, frequency_hz: float, speed: float, maintenance: Maintenance = "standard"
) -> float:
    """1 + φ' + φ'' on the static effects of a real train (EN 1991-2, annex C). It holds no resonance.

    Args:
        length: The determinant length, in m.
        frequency_hz: The first bending frequency.
        speed: In m/s.
        maintenance: "standard", or "careful", which halves φ''.
    """
    defects = track_defect_factor(length, frequency_hz, speed, maintenance)
    return defects + _speed_part(speed / (2 * length * frequency_hz))


def fatigue_train_factor(length: float, speed: float) -> float:
    """1 + (φ' + φ''/2)/2: the mean factor over a life, on the static effects of a fatigue train (Annex D.1).

    The annex states it up to 200 km/h. Its own trains 3 and 4 run at 250 km/h, so it is allowed that far.

    Args:
        length: The determinant length, in m.
        speed: In m/s.
    """
    check_sizes("dynamic factor", length=length, speed=speed)
    if speed > 250.001 * KMH:
        raise ModelError(
            f"the fatigue factor of Annex D does not hold at {speed / KMH:.0f} km/h; cross dynamically"
        )
    K = speed / (160 if length <= 20 else 47.16 * length**0.408)
    return 1 + (_speed_part(K) + 0.28 * math.exp(-(length**2) / 100)) / 2


def frequency_band(length: float) -> tuple[float, float] | None:
    """The limits of the first bending frequency in figure 6.10, which covers spans from 4 to 100 m."""
    if not 4 <= length <= 100:
        return None
    return 80 / length if length <= 20 else 23.58 * length**-0.592, 94.76 * length**-0.748


@dataclass(frozen=True)
class AnalysisNeed:
    """The way through figure 6.9: each question with its answer, and whether torsional modes must be
    included.
    """

    needed: bool
    steps: tuple[tuple[str, bool], ...]
    with_torsion: bool = False

    @property
    def conclusion(self) -> str:
        modes = "bending and torsional modes" if self.with_torsion else "bending modes"
        return f"A dynamic analysis is {f'needed, with {modes}' if self.needed else 'not needed'}."

    @property
    def reason(self) -> str:
        answers = (f"{question} {'Yes' if answer else 'No'}." for question, answer in self.steps)
        return " ".join([self.conclusion, *answers])


def dynamic_analysis_need(
    line_speed: float,
    spans: float | Sequence[float],
    bending_hz: float,
    torsion_hz: float = math.inf,
    *,
    simple: bool = True,
) -> AnalysisNeed:
    """Whether figure 6.9 of EN 1991-2 asks for a dynamic analysis.

    The last exemption, by tables F.1 and F.2, is not built in and is never granted.

    Args:
        line_speed: In m/s.
        spans: In m. Several are continuous.
        bending_hz: The first bending frequency.
        torsion_hz: The first torsional frequency.
        simple: A single span acts as a beam or a plain slab, on rigid supports with little skew.
    """
    check_sizes("railway check", line_speed=line_speed, bending_hz=bending_hz)
    lengths, steps = span_lengths(spans), []
    span, continuous = float(lengths.max()), len(lengths) > 1

    def ask(question: str, answer: bool) -> bool:
        steps.append((question, bool(answer)))
        return answer

    def in_band() -> bool:
        if (band := frequency_band(span)) is None:
            return ask(f"Does figure 6.10 cover a span of {span:g} m?", False)
        question = (
            f"Is the first bending frequency, {bending_hz:.3g} Hz, within {band[0]:.3g} to {band[1]:.3g} Hz?"
        )
        return ask(question, band[0] <= bending_hz <= band[1])

    if ask(
        f"Is the line speed, {line_speed / KMH:.4g} km/h, at most 200 km/h?", line_speed <= 200.000001 * KMH
    ):
        exempt = ask("Is the bridge continuous?", continuous) or in_band()
    elif ask("Is it a simple structure, on a single span?", simple and not continuous):
        exempt = ask(f"Is the span, {span:g} m, at least 40 m?", span >= 40) and in_band()
    else:
        return AnalysisNeed(True, tuple(steps), with_torsion=True)
    if exempt:
        return AnalysisNeed(False, tuple(steps))
    torsion = "beyond the modes" if math.isinf(torsion_hz) else f"{torsion_hz:.3g} Hz"
    if not ask(
        f"Is the first torsional frequency, {torsion}, over 1.2 times that of bending?",
        torsion_hz > 1.2 * bending_hz,
    ):
        return AnalysisNeed(True, tuple(steps), with_torsion=True)
    ask("Is an exemption by tables F.1 and F.2, which are not built in, shown?", False)
    return AnalysisNeed(True, tuple(steps))
