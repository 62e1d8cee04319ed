"""The choice of one of the dynamic factors of EN 1991-2, to be worked out at each vehicle's speed."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, get_args

from dynamics.codes import en1991
from dynamics.inputs import unknown
from fem.errors import ModelError

Rule = Literal["fatigue", "real-train", "load-model", "track-defects"]


@dataclass(frozen=True)
class CodeFactor:
    """A dynamic factor of EN 1991-2, for `Crossings`. None of them holds a resonance.

    Args:
        rule: For a slow passage "fatigue" (annex D, up to 250 km/h), "real-train" (annex C) or "load-model" (Φ2 or
            Φ3). For a dynamic one "track-defects".
        length: The determinant length, in m. By default that of a main girder over the bridge's spans.
        frequency_hz: The first bending frequency, which "real-train" and "track-defects" need.
        maintenance: Of the track. "careful" halves φ'', and gives Φ2 in place of Φ3.
    """

    rule: Rule
    _: KW_ONLY
    length: float | None = None
    frequency_hz: float | None = None
    maintenance: en1991.Maintenance = "standard"

    def __post_init__(self) -> None:
        if self.rule not in get_args(Rule):
            raise unknown("rule for the dynamic factor", self.rule, get_args(Rule))
        needs_frequency = self.rule in ("real-train", "track-defects")
        if needs_frequency and self.frequency_hz is None:
            raise ModelError(f"the {self.rule} rule needs the first bending frequency, frequency_hz")
        if not needs_frequency and self.frequency_hz is not None:
            raise ModelError(f"the {self.rule} rule takes no frequency_hz")
        if self.rule == "fatigue" and self.maintenance != "standard":
            raise ModelError("the fatigue rule takes no maintenance")

    @property
    def is_for_slow_passage(self) -> bool:
        return self.rule != "track-defects"

    @property
    def standards(self) -> list[str]:
        """The keys in docs/standards.md of the values that it rests on."""
        own = [f"{self.rule}-factor"] * self.is_for_slow_passage
        own += ["track-defects", "defect-share"] if self.frequency_hz else []
        return own + ["determinant-length"] * (self.length is None)

    def at(self, speed: float | None, spans: Sequence[float] = ()) -> float:
        """The factor at a speed in m/s, on a bridge with these spans in m."""
        if self.length is None and not spans:
            raise ModelError("the factor depends on a length that this model does not tell; give `length`")
        length = en1991.determinant_length(spans) if self.length is None else self.length
        if self.rule == "load-model":
            return en1991.load_model_factor(length, self.maintenance)
        if speed is None:
            raise ModelError(f"the {self.rule} factor depends on the speed; give `speeds`")
        if self.frequency_hz is None:
            return en1991.fatigue_train_factor(length, speed)
        formula = en1991.real_train_factor if self.is_for_slow_passage else en1991.track_defect_factor
        return formula(length, self.frequency_hz, speed, self.maintenance)
