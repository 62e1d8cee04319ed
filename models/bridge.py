"""A finite-element model together with what a bridge analysis needs to know about it."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from dynamics.inputs import check_sizes
from dynamics.response.completion import complete_modes
from dynamics.traffic.lanes import Lane
from fem.errors import ModelError, format_point
from fem.modal import Modes, solve_modes
from fem.model import Blocks, Model
from fem.notebook import brief, html_facts, short_repr
from fem.plotting import Plottable
from fem.probes import Probe
from fem.system import System
from submodel.solids.detail import Detail
from submodel.solids.placement import Placement
from submodel.submodel import Submodel
from submodel.toes.nominal import nominal_rows


class Meshable(Protocol):
    def mesh(self) -> Detail: ...


@runtime_checkable
class Template(Protocol):
    def build(self) -> "Bridge": ...


@dataclass(frozen=True, eq=False)
class WeldSite:
    """A welded detail and where it stands.

    Sites with equal descriptions share one mesh and one factorisation.

    Args:
        description: A built-in detail, or a meshed `Detail`.
        placement: Its `Placement` on the bridge.
    """

    description: Meshable | Detail
    placement: Placement

    def __repr__(self) -> str:
        return f"<WeldSite of a {type(self.description).__name__} at {format_point(self.placement.origin)}>"

    def _repr_html_(self) -> str:
        return html_facts(
            repr(self).strip("<>"), {"Description": self.description, "Axes": self.placement.axes.tolist()}
        )

    @property
    def detail(self) -> Detail:
        """The solid mesh, which is made on first use."""
        return self.description if isinstance(self.description, Detail) else self.description.mesh()


@dataclass(frozen=True, eq=False, kw_only=True)
class NominalWeld:
    """A weld that is checked by a stress of the global model, with no solid.

    Args:
        point: Where the stress is read, in m.
        direction: Of that normal stress.
        category: Its detail category for nominal stress, in MPa.
        kind: What it is, in words.
        blocks: Which plate is meant, where several meet.
        face: As for `stress_probe`.
        across: The direction of the shear, as for `nominal_probe`.
        tolerance: How far a point may lie off the elements, in m, as for `locate`.
        factor: A stress concentration.
        note: A sentence for the report.
    """

    point: ArrayLike
    direction: ArrayLike | str
    category: float | None = None
    kind: str = "Weld"
    blocks: Blocks = None
    face: str | None = None
    across: ArrayLike | str | None = None
    tolerance: float | None = None
    factor: float = 1.0
    note: str = ""

    __repr__ = short_repr

    def _repr_html_(self) -> str:
        facts = {"Point (m)": self.point, "Direction": self.direction, "Category (MPa)": self.category}
        return html_facts(self.kind, {**facts, "Stress concentration": self.factor, "Note": self.note})

    def probe(self, model: Model, *, shear: bool = False) -> Probe:
        """One row, the nominal stress; with `shear` a second."""
        check_sizes("nominal weld", factor=self.factor)
        search: dict[str, Any] = {"face": self.face, "blocks": self.blocks, "tolerance": self.tolerance}
        rows = nominal_rows(model, self.point, self.direction, self.across, shear, **search)
        return rows.combine(self.factor * np.eye(len(rows)))


@dataclass(frozen=True, eq=False)
class Bridge(Plottable):
    """Any model, with its lanes, the points whose motion is wanted and its welds, each by name.

    A bridge keeps its factorisation and its modes once it has them.

    Args:
        model: In SI units.
        lanes: Each a `Lane`.
        points: Positions, in m.
        details: The few welds that a run checks unless told otherwise, each a `WeldSite`.
        welds: All that have a solid; by default the same. A ranking covers them and the next.
        nominal_welds: Each a `NominalWeld`.
        spans: In m. Code rules take their lengths from these.
        description: For the report.
        assumptions: Sentences for the report.
        template: What built the bridge, such as a `PlateGirderBridge`. Change that for a variant.
    """

    model: Model
    _: KW_ONLY
    lanes: Mapping[str, Lane] = field(default_factory=dict)
    points: Mapping[str, ArrayLike] = field(default_factory=dict)
    details: Mapping[str, WeldSite] = field(default_factory=dict)
    welds: Mapping[str, WeldSite] = field(default_factory=dict)
    nominal_welds: Mapping[str, NominalWeld] = field(default_factory=dict)
    spans: Sequence[float] = ()
    description: str = ""
    assumptions: Sequence[str] = ()
    template: Template | None = None
    _modes: dict[tuple[float | None, int | None], Modes] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.model, Model):
            raise ModelError(f"a Bridge needs a Model first, not a {type(self.model).__name__}")
        for name in ("lanes", "points", "details", "welds", "nominal_welds"):
            if not isinstance(getattr(self, name), Mapping):
                raise ModelError(f"a bridge's {name} go by name: give {name}={{'name': ...}}")
        points = {name: np.array(point, dtype=float) for name, point in self.points.items()}
        for name, point in points.items():
            if point.shape != (3,) or not np.isfinite(point).all():
                raise ModelError(f"point '{name}' must be three finite coordinates, not {point.tolist()}")
        for name, lane in self.lanes.items():
            if not isinstance(lane, Lane):
                raise ModelError(f"lane '{name}' must be a Lane, not a {type(lane).__name__}")
        for name, site in (*self.details.items(), *self.welds.items()):
            if not isinstance(site, WeldSite):
                raise ModelError(f"weld '{name}' must be a WeldSite(description, placement)")
            if self.details.get(name, site) is not site:
                raise ModelError(f"'{name}' names one weld in details and another in welds; rename one")
        for name, weld in self.nominal_welds.items():
            if not isinstance(weld, NominalWeld):
                raise ModelError(f"nominal weld '{name}' must be a NominalWeld, not a {type(weld).__name__}")
            if name in self.details or name in self.welds:
                raise ModelError(f"'{name}' names both a solid weld and a nominal one; rename one")
        object.__setattr__(self, "points", points)
        object.__setattr__(self, "spans", tuple(np.ravel(self.spans).tolist()))
        object.__setattr__(self, "welds", dict(self.welds or self.details))

    def __repr__(self) -> str:
        names = ", ".join(f"{name} {brief(getattr(self, name))}" for name in ("lanes", "points", "details"))
        count = len(self.welds) + len(self.nominal_welds)
        return f"<Bridge of {self.model.element_starts[-1]:,} elements and {count} welds: {names}>"

    def _repr_html_(self) -> str:
        parts = {"Model": self.model, "Spans (m)": self.spans, "Lanes": self.lanes, "Details": self.details}
        counts = {"Welds with a solid": len(self.welds), "Nominal welds": len(self.nominal_welds)}
        return html_facts(self.description or "Bridge", parts | counts)

    @property
    def track(self) -> Lane:
        """The first lane."""
        if not self.lanes:
            raise ModelError("this bridge has no lane; give it one with Bridge(model, lanes={'name': lane})")
        return next(iter(self.lanes.values()))

    @cached_property
    def system(self) -> System:
        """The assembled model, which holds the factorisation."""
        return System(self.model)

    def modes(self, *, up_to_hz: float | None = None, count: int | None = None) -> Modes:
        """The bridge's modes.

        With no argument it gives a basis that is complete for stresses under traffic on its lanes: the modes of EN
        1990, and residual shapes above them.

        Args:
            up_to_hz: All modes up to this frequency.
            count: The lowest so many.
        """
        if (up_to_hz, count) not in self._modes:
            if up_to_hz is None and count is None and self.lanes:
                self._modes[None, None] = complete_modes(self.system, self.lanes)
            else:
                self._modes[up_to_hz, count] = solve_modes(self.system, up_to_hz=up_to_hz, count=count)
        return self._modes[up_to_hz, count]

    def site(self, name: str) -> WeldSite:
        """The weld of this name, among `details` or `welds`."""
        sites = {**self.details, **self.welds}
        if name in self.nominal_welds:
            raise ModelError(f"the weld '{name}' has no solid; use nominal_welds['{name}'].probe(model)")
        if name not in sites:
            near = difflib.get_close_matches(name, [*sites, *self.nominal_welds], n=5) or list(sites)[:5]
            raise ModelError(
                f"this bridge has no weld '{name}'" + (f"; try {', '.join(near)}" if near else "")
            )
        return sites[name]

    def submodel(self, name: str, **options: Any) -> Submodel:
        """The solid submodel of a named weld.

        Args:
            name: One of `details` or `welds`.
            **options: Those of `Submodel`, such as `extrapolation`.
        """
        site = self.site(name)
        return Submodel(self.model, site.detail, site.placement, **options)
