"""A weld: a named place, with its category and the way in which its stress is read."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fatigue import SNCurve
from fatigue.codes.iiw import check_misalignment
from fatigue.codes.improvement import Improvement
from fatigue.endurance.curves import category_range
from fatigue.inputs import require_thickness
from fem import Model, Probe
from models import NominalWeld, SlabBars, Studs, WeldSite
from models.reinforcement import Reinforcement
from spanlife.assessment.arguments import at, require_choice, require_kind, require_number, require_switches
from spanlife.assessment.corrections import Conditions
from spanlife.assessment.cracks import Crack
from spanlife.assessment.nominal_checks import Surroundings
from spanlife.errors import ArgumentError
from spanlife.runtime.summary_table import SummaryTable
from submodel import Submodel, WeldProbe

Place: TypeAlias = (
    WeldSite | Submodel | NominalWeld | Probe | WeldProbe | Reinforcement | Studs | SlabBars | str
)
EXTRAPOLATIONS = ("quadratic", "linear", "coarse", "through-thickness")


@dataclass(frozen=True, eq=False, repr=False)
class Weld:
    """A place whose life `assess` works out.

    Args:
        name: What the results call it.
        place: How its stress is read. By default it is the bridge's own weld of this name; a string names another.
            A `WeldSite` or a `Submodel` is a solid. A `NominalWeld`, or any `Probe` of one stress in Pa, is a
            nominal stress. `Bars` and `Stirrups` are reinforcement, and `Studs` and `SlabBars` parts of a composite
            bridge. A function of the model may return any of these.
        category: In MPa, on every curve. By default it is the place's own, or else each curve's, or 225 for notch
            stress. A lettered curve gives its code's strongest class that is not above it.
        reason: Why it has that category, for the report.
        shear_category: For a nominal stress, adds the damage of its shear, by the curve's code. A probe then has
            the shear as its second row.
        curves: The names of the curves that apply to it; by default all.
        extrapolation: As for `Submodel`, in place of the assessment's.
        coupled: Likewise.
        tolerance: How far the cut, or a nominal position, may lie outside the model, in m. For a cut it is by
            default a tenth of the plate.
        refine: Solve the solid once more with elements half the size, and report the change.
        crack: A `Crack` to grow from the solid's toe.
        misalignment: The factor on the membrane stress, from 1 to 3, in place of the default for its joint.
        improvement: A treatment of the toe: "grinding", or "hfmi" for high-frequency mechanical impact.
        yield_strength: For HFMI, that of the steel, in Pa.
        stress_ratio: For HFMI, the least stress over the greatest, with any permanent stress that comes after the
            treatment.
        thickness: Of the plate at a nominal stress, in m, for HFMI, DNV and BS 7608; by default its shell's.
        net_area_ratio: At rivets or bolts, the net section over the gross one, on which the stress is read.
        permanent_stress: On that gross section, in Pa, with tension positive. With it 60 % of compression counts.
        position: Where the report draws it, in m. By default the place's own.
        description: What the report says of it. By default the place's own.
    """

    name: str
    place: Place | Callable[[Model], Place] | None = None
    _: KW_ONLY
    category: float | None = None
    reason: str = ""
    shear_category: float | None = None
    curves: Sequence[str] | None = None
    extrapolation: str | None = None
    coupled: bool | None = None
    tolerance: float | None = None
    refine: bool = False
    crack: Crack | None = None
    misalignment: float | None = None
    improvement: str | None = None
    yield_strength: float | None = None
    stress_ratio: float | None = None
    thickness: float | None = None
    net_area_ratio: float | None = None
    permanent_stress: float | None = None
    position: ArrayLike | None = None
    description: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise ArgumentError("a weld's name comes first: Weld(name, place)")
        for name in ("category", "shear_category"):
            require_number(name, getattr(self, name))
            with at(name):
                category_range(getattr(self, name) or 1)
        require_switches(self, "coupled", "refine")
        require_kind("crack", self.crack, Crack)
        if self.position is not None and np.shape(self.position) != (3,):
            raise ArgumentError("should be three coordinates", "position")
        if self.extrapolation is not None:
            require_choice(self.extrapolation, (*EXTRAPOLATIONS, "notch"), "extrapolation")
        if self.extrapolation == "notch" and self.crack is not None:
            raise ArgumentError("a crack grows under the hot-spot stress, not the notch stress", "crack")
        self._check_corrections()

    def _check_corrections(self) -> None:
        for name in ("misalignment", "yield_strength", "thickness"):
            require_number(name, getattr(self, name))
        require_number("net_area_ratio", self.net_area_ratio, most=1)
        for name in ("stress_ratio", "permanent_stress"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and np.isfinite(float(value))):
                raise ArgumentError(f"should be a finite number, not {value!r:.60}", name)
        with at("misalignment"):
            check_misalignment(self.misalignment)
        with at("thickness"):
            require_thickness(thickness=self.thickness or 0.01)
        with at("improvement"):
            Improvement.of(self.improvement, self.yield_strength, self.stress_ratio)
        if self.improvement and self.net_area_ratio:
            raise ArgumentError("rivets and bolts have no toe to improve", "improvement")
        if self.permanent_stress is not None and self.net_area_ratio is None:
            cause = (
                "compression is reduced only away from welds, at rivets and bolts; give `net_area_ratio` too"
            )
            raise ArgumentError(cause, "permanent_stress")
        if self.permanent_stress and abs(self.permanent_stress) < 1e3:
            raise ArgumentError(
                f"this is only {self.permanent_stress:g} Pa; check its unit", "permanent_stress"
            )

    @property
    def _facts(self) -> dict[str, str]:
        place = self.place or self.name
        return {
            "place": f"the bridge's '{place}'" if isinstance(place, str) else type(place).__name__,
            "category": "its own" if self.category is None else f"{self.category:g}",
        }

    def __repr__(self) -> str:
        return f"<Weld '{self.name}': " + ", ".join(map(" ".join, self._facts.items())) + ">"

    def _repr_html_(self) -> str:
        return SummaryTable(
            "weld", "Weld", ["name", *self._facts], [[self.name, *self._facts.values()]]
        )._repr_html_()


@dataclass(frozen=True, eq=False)
class Solid:
    """A solid still to be solved for its probe. `options` are those of its `Submodel`."""

    site: WeldSite
    options: dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LocatedWeld(Weld):
    """A weld on its bridge, with all that was left to defaults filled in. Later steps ask nothing of its `place`.

    `source` is its probe, or the solid that gives it; the results keep the probe's `reported_rows`. `stress` turns
    the counted response into Pa. `path` is its place among the arguments, if it was listed there. A range over
    `likely_range`, or of next to nothing, casts doubt on its `suspects`. A nominal stress at a point is checked
    against its `surroundings`. The `normal_curves` are those of its category, before its `conditions` correct them;
    `classes` says how each one's letter was chosen. The `shear_curves` are corrected already.
    """

    source: WeldProbe | Solid
    position: np.ndarray
    likely_range: float
    suspects: str
    reported_rows: slice | list[int] = field(default_factory=lambda: slice(None))
    stress: Callable[[np.ndarray], np.ndarray] = np.asarray
    standards: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    normal_curves: dict[str, SNCurve] = field(default_factory=dict)
    shear_curves: dict[str, SNCurve] = field(default_factory=dict)
    classes: dict[str, str] = field(default_factory=dict)
    conditions: Conditions = field(default_factory=Conditions)
    surroundings: Surroundings | None = None
    path: tuple[str | int, ...] = ()
