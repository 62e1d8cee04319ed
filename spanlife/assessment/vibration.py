"""How the bridge's vibration is followed."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, cast

import numpy as np

from dynamics import Rayleigh, code_damping
from dynamics.codes.en1991 import Deck
from dynamics.response.damping import Damping, damping_ratios
from dynamics.response.trips import RESONANCE_RULES, Resonances
from spanlife.assessment.arguments import at, require_choice, require_number, require_switches
from spanlife.errors import ArgumentError


@dataclass(frozen=True, eq=False)
class Dynamics:
    """The damping, the modes and the time steps of the passages that are not slow.

    Args:
        damping: A fraction of critical, a list of them by mode, or `Rayleigh`. Or a kind of deck, as `code_damping`
            takes it, for the damping of EN 1991-2.
        additional_damping: With a kind of deck, add the damping that stands in for a suspension that is not
            modelled.
        span: For the damping of a kind of deck, in m. By default the bridge's longest.
        modes: At least so many. Best leave out this and the next: the run then takes those of EN 1990, all up to 30
            Hz and at least three, and adds residual shapes until the welds' ranges settle.
        up_to_hz: All modes up to this frequency.
        check_higher_modes: Report what the modes left out would add to the ranges; with a cut-off, warn past 5 %.
        method: "exact" or "newmark" for each mode. "direct" integrates the whole model for stresses and
            deflections; it needs Rayleigh damping, and is slow.
        static_correction: Add the static response that the modes miss.
        free_vibration: The time to go on after the last axle, in s. By default until the vibration has fallen to a
            quarter, but from 1 to 20 s.
        time_step: In s. By default it follows from the modes and the mesh; one over twice as coarse gets a warning.
        resonances: Where the speeds step over one: "warn", "add" it, or "ignore" it.
    """

    damping: Damping | Deck
    _: KW_ONLY
    additional_damping: bool = False
    span: float | None = None
    modes: int | None = None
    up_to_hz: float | None = None
    check_higher_modes: bool = True
    method: Literal["exact", "newmark", "direct"] = "exact"
    static_correction: bool = True
    free_vibration: float | None = None
    time_step: float | None = None
    resonances: Resonances = "warn"

    def __post_init__(self) -> None:
        for name in ("span", "modes", "up_to_hz", "time_step", "free_vibration"):
            require_number(name, getattr(self, name), zero=name == "free_vibration")
        require_switches(self, "additional_damping", "check_higher_modes", "static_correction")
        require_choice(self.method, ("exact", "newmark", "direct"), "method")
        require_choice(self.resonances, RESONANCE_RULES, "resonances")
        if not isinstance(self.damping, str):
            with at("damping"):
                damping_ratios(self.damping, np.ones(np.size(cast(float, self.damping))))
            if self.span or self.additional_damping:
                cause = "this belongs to the code's damping, which a kind of deck asks for"
                raise ArgumentError(cause, "span" if self.span else "additional_damping")
        if self.method == "direct" and not isinstance(self.damping, Rayleigh):
            raise ArgumentError("direct integration has no modes to damp; give `Rayleigh` damping", "method")

    @property
    def is_completed(self) -> bool:
        """Whether residual shapes are added. Without static correction, the modes alone are asked for."""
        return not (self.modes or self.up_to_hz or self.method == "direct") and self.static_correction

    def damping_on(self, spans: Sequence[float]) -> Damping:
        """What `cross` takes, on a bridge with these spans."""
        if not isinstance(self.damping, str):
            return self.damping
        if not (span := self.span or max(spans, default=0.0)):
            raise ArgumentError(
                "the code's damping depends on the span, which this model does not tell; give `span`"
            )
        return code_damping(self.damping, span, additional=self.additional_damping)

    def describe_damping(self, spans: Sequence[float]) -> str:
        damping = self.damping_on(spans)
        if isinstance(damping, Rayleigh):
            return f"Rayleigh, C = {damping.mass_factor:.4g}/s M + {damping.stiffness_factor:.4g} s K"
        percents = ", ".join(f"{100 * ratio:.4g}" for ratio in np.ravel(damping))
        if isinstance(self.damping, str):
            return f"{percents} % (EN 1991-2 for a {self.damping} deck)"
        return f"{percents} %{', by mode' * np.ndim(damping)}"

    @property
    def standards(self) -> list[str]:
        """Keys in `spanlife.standards`."""
        return ["damping"] * isinstance(self.damping, str) + ["additional-damping"] * self.additional_damping
