"""What the code check finds of a weld, with all that its calculation sheet prints."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

MINER = "miner"


@dataclass(frozen=True)
class Line:
    """A line of a calculation. The `label` has the `value`'s unit, and `standard` is a key in `spanlife.standards`."""

    label: str
    value: float | str
    rule: str = ""
    standard: str = ""


@dataclass(frozen=True, eq=False)
class Tabulated:
    """The cycles of the design life in a few rows, each at the range in Pa that does that row's damage."""

    ranges: np.ndarray
    counts: np.ndarray
    endurances: np.ndarray

    @property
    def damages(self) -> np.ndarray:
        return self.counts / self.endurances


@dataclass(frozen=True)
class PeriodDamage:
    """The part of a period that lies within the design life. `yearly` is its passages in its first year."""

    start: float
    end: float
    yearly: float
    growth: float
    passages: float
    damage: float
    vehicles: str


@dataclass(frozen=True, eq=False)
class Check:
    """One check of a weld, on one of its curves. `key` is "miner" or a load model's, and `title` says it in words.

    A `utilisation` of 1 is just enough. `figures` are those of results.json. The `resistance` and the `steps` make its
    calculation, with the `periods` and the `spectra` of Miner's sum. One that is not `for_life` asks only whether the
    life is unlimited.
    """

    key: str
    title: str
    curve: str
    utilisation: float
    figures: dict[str, Any]
    resistance: list[Line]
    steps: list[Line]
    for_life: bool = True
    periods: list[PeriodDamage] = field(default_factory=list)
    spectra: dict[str, Tabulated] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Check by {self.title}: a utilisation of {self.utilisation:.3f}>"

    @property
    def passed(self) -> bool:
        return self.utilisation <= 1

    @property
    def verdict(self) -> str:
        """A life that is not shown to be unlimited may still be long enough."""
        return "pass" if self.passed else "fail" if self.for_life else "not shown"


@dataclass(frozen=True)
class JointShape:
    """A joint's section, in m. Each plate leaves it at one of the `angles`, in degrees, and the first may crack.

    `fillets` says of the corner after each plate whether it has one. The crack starts at the `place`: "toe", "end",
    "root" or "along". At an end the section runs along the attachment, whose length stands for its thickness.
    If it `is_cut`, that is only the length that a solid holds.
    """

    place: str
    angles: tuple[float, ...]
    thicknesses: tuple[float, ...]
    fillets: tuple[bool, ...]
    leg: float
    is_cut: bool = False

    @property
    def toe_to_toe(self) -> float:
        """Along the stress."""
        across = [
            size for angle, size in zip(self.angles, self.thicknesses, strict=True) if 30 < angle % 180 < 150
        ]
        return max(across, default=self.thicknesses[0]) + 2 * self.leg


@dataclass(frozen=True)
class Whereabouts:
    """A weld seen from a `lane`, in m: `along` it, to its `right` and `below` it, and the `supports` along it."""

    lane: str
    along: float
    right: float
    below: float
    supports: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Judgement:
    """A weld's verdict for a design `life` in years. The first of its `checks` leads: Miner's sum, if there is one.

    If that fails, `remedies` says what would make it pass, as in results.json. `notes` are the assumptions that
    bear on this weld alone, and `doubts` say where a method may not hold for it.
    """

    life: float
    checks: list[Check]
    remedies: dict[str, Any] = field(default_factory=dict)
    joint: JointShape | None = None
    whereabouts: Whereabouts | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return (
            f"<Judgement: {'passes' if self.passed else 'fails'}, at a utilisation of {self.utilisation:.3f}>"
        )

    @property
    def lead(self) -> Check:
        return self.checks[0]

    @property
    def utilisation(self) -> float:
        return self.lead.utilisation

    @property
    def passed(self) -> bool:
        return self.lead.passed

    @property
    def standards(self) -> list[str]:
        """The keys in `spanlife.standards` of all that it rests on."""
        keys = [line.standard for check in self.checks for line in (*check.resistance, *check.steps)]
        keys += [
            method for method, each in self.remedies.get("treatments", {}).items() if "latest_year" in each
        ]
        keys += ["crack-intensity", "crack-growth"] * (
            "interval_years" in self.remedies.get("inspection", {})
        )
        return list(filter(None, keys))

    def summary(self) -> dict[str, Any]:
        """Under the keys of results.json."""
        found = {
            "utilisation": self.utilisation,
            "passed": self.passed,
            "range_2e6_mpa": self.lead.figures.get("range_2e6_mpa"),
            "governing_check": self.lead.key,
            "governing_curve": self.lead.curve,
        }
        for check in self.checks:
            found[check.key] = check.figures | {"curve": check.curve, "passed": check.passed}
        return found | ({"remedies": self.remedies} if self.remedies else {})
