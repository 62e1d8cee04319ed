"""The basis of a verdict: the design life and the partial factors."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace

from fatigue import SNCurve
from spanlife.assessment.arguments import require_choice, require_number
from spanlife.errors import ArgumentError

# EN 1993-1-9, table 3.1.
STRENGTH_FACTORS = {"damage-tolerant": {"low": 1.0, "high": 1.15}, "safe-life": {"low": 1.15, "high": 1.35}}
_WITH_OWN_FACTORS = ("aashto", "ec3-stud")
_OF_THE_TABLE = ("ec3", "iiw", "rivet")


@dataclass(frozen=True)
class Design:
    """What each weld is to meet. With it, an assessment gives a verdict and writes calculation sheets.

    Args:
        life: The design life in years. Dated traffic counts it from the start of its first period.
        method: "damage-tolerant" or "safe-life". With `consequence` it gives γMf by EN 1993-1-9, table 3.1. Without
            them γMf is each curve's own partial factor, which studs, bars and AASHTO's curves always keep.
        consequence: Of a failure: "low" or "high".
        strength_factor: A national γMf, in place of the table's.
        load_factor: γFf, the partial factor on fatigue loads.
        yield_strength: Of the steel, in Pa, for the advice on HFMI treatment.
        detectable_depth: Of the crack that an inspection finds, in m, for the advice on its interval.
    """

    life: float
    _: KW_ONLY
    method: str | None = None
    consequence: str | None = None
    strength_factor: float | None = None
    load_factor: float = 1.0
    yield_strength: float = 355e6
    detectable_depth: float = 0.002

    def __post_init__(self) -> None:
        if self.life is None:
            raise ArgumentError("should be a number of years", "life")
        require_number("life", self.life, most=1000)
        require_number("detectable_depth", self.detectable_depth, most=0.05)
        require_number("yield_strength", self.yield_strength, most=1.5e9)
        if self.yield_strength < 1e8:
            raise ArgumentError(
                f"this is only {self.yield_strength / 1e6:g} MPa; check its unit", "yield_strength"
            )
        for name in ("strength_factor", "load_factor"):
            require_number(name, factor := getattr(self, name), most=5)
            if factor is not None and factor < 1:
                raise ArgumentError(f"a partial factor is at least 1, not {factor:g}", name)
        if (self.method is None) != (self.consequence is None):
            given = "consequence" if self.method is None else "method"
            raise ArgumentError("`method` and `consequence` give γMf together; state both", given)
        if self.method is not None:
            require_choice(self.method, STRENGTH_FACTORS, "method", what="method")
            require_choice(self.consequence, STRENGTH_FACTORS[self.method], "consequence", what="consequence")

    @property
    def stated_strength_factor(self) -> float | None:
        if self.strength_factor is None and self.method is not None and self.consequence is not None:
            return STRENGTH_FACTORS[self.method][self.consequence]
        return self.strength_factor

    def load_factor_on(self, curve: SNCurve) -> float:
        """AASHTO has load factors of its own."""
        return 1.0 if curve.family == "aashto" else self.load_factor

    def _sets(self, curve: SNCurve) -> bool:
        is_plain = curve.partial_factor == 1 or curve.family in _OF_THE_TABLE
        has_own = curve.family in _WITH_OWN_FACTORS or curve.family.endswith("-bars")
        return self.stated_strength_factor is not None and is_plain and not has_own

    def factored(self, curves: Mapping[str, SNCurve]) -> dict[str, SNCurve]:
        """The curves with γFf γMf as their partial factor."""
        found = {}
        for index, (name, curve) in enumerate(curves.items()):
            strength = (self._sets(curve) and self.stated_strength_factor) or curve.partial_factor
            if curve.partial_factor not in (1, strength):
                cause = (
                    f"this is {curve.partial_factor:g}, but the design's γMf is {strength:g}; state it once"
                )
                raise ArgumentError(cause, "curves", index, "partial_factor")
            found[name] = replace(curve, partial_factor=strength * self.load_factor_on(curve))
        return found

    def why_strength_factor(self, given: SNCurve) -> str:
        """Where the γMf of a curve comes from. `given` is the curve before it was `factored`."""
        if not self._sets(given):
            return "the curve's own" if given.partial_factor != 1 else "none was stated"
        choice = f"{self.method}, {self.consequence} consequence"
        if self.strength_factor is None:
            return choice
        return "as given" if self.method is None else f"as given, for {choice}"
