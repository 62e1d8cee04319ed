"""A reinforced concrete deck on two girders, and the moment and shear that each girder carries."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

import fem
from dynamics import Lane, Passage
from fem.errors import ModelError
from models.bridge import Bridge
from models.design_lorry import design_lorry_extremes
from models.drafting.checks import COORDINATE, LENGTH, require_finite, require_positive, require_whole
from models.drafting.deck import DeckLane
from models.drafting.lines import TOLERANCE, graded_lines

CONCRETE = fem.Material(25e9, 0.2, 2500.0, "concrete")
_SLAB = ("slab 0", "slab 1")
MOST_SHELLS = 1_000_000
# From the forces on a cut that faces +z: the sagging moment, and the shear that is positive at a span's start.
_MOMENT_AND_SHEAR = np.array([[0, 0, 0, -1, 0, 0], [0, -1, 0, 0, 0, 0]], dtype=float)


@dataclass(frozen=True, eq=False)
class GirderCut:
    """A section through one girder and its half of the slab. ``probe`` gives moment and shear, in that order."""

    probe: fem.Probe
    permanent_moment: float
    permanent_shear: float

    def moment(self, passage: Passage) -> np.ndarray:
        """The history of the sagging moment, in N m, with the permanent load included."""
        return self.permanent_moment + passage.response(self.probe)[:, 0]

    def shear(self, passage: Passage) -> np.ndarray:
        """The history of the shear, in N, with the permanent load included."""
        return self.permanent_shear + passage.response(self.probe)[:, 1]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TwoGirderBridge(Bridge):
    """What ``ConcreteBridge.build`` gives: a bridge whose girders can be cut."""

    centroids: tuple[tuple[float, float], ...] = field(default=())

    @cached_property
    def permanent(self) -> fem.StaticResult:
        """The bridge under its own weight and its surfacing."""
        return fem.solve_static(self.system, [fem.Gravity()])

    def girder_cut(self, girder: int, along: float) -> GirderCut:
        """A cut through one web and half of the slab. Its `moment` and `shear` include the permanent load.

        Args:
            girder: 0, at negative x, or 1.
            along: From the first support, in m, on a mesh line. Over a pier the cut is just before it.
        """
        require_whole("girder", girder, 0, 1)
        require_finite("along", along)
        lines = np.unique(self.model.nodes[:, 2])
        if not -TOLERANCE < along < lines[-1] + TOLERANCE:
            raise ModelError(f"a cut at {along:g} m is off the bridge, which runs from 0 to {lines[-1]:g} m")
        nearest = lines[np.abs(lines - along).argmin()]
        if abs(nearest - along) > TOLERANCE:
            raise ModelError(
                f"the mesh has no line at {along:g} m (the nearest is at {nearest:.6g} m); "
                f"describe the bridge with cuts=[{along:g}]"
            )
        point, blocks = (*self.centroids[girder], nearest), [f"slab {girder}", f"web {girder}"]
        probe = fem.section_force_probe(self.model, point, "z", blocks=blocks).combine(_MOMENT_AND_SHEAR)
        moment, shear = _MOMENT_AND_SHEAR @ self.permanent.section_forces(point, "z", blocks=blocks)
        return GirderCut(probe, float(moment), float(shear))

    def design_traffic(
        self, cut: GirderCut, lane: Lane, *, roadway: tuple[float, float]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The least and greatest moment, and the same of the shear, under TB-450 of NBR 7188, without impact.

        The lorry runs along ``lane``. Outside its 3 by 6 m, 5 kN/m² stand wherever they do harm on the
        ``roadway``, which lies between these two x.

        Args:
            cut: What `girder_cut` returns.
            lane: The lorry's. Put it where it is worst for the girder.
            roadway: The least and the greatest x of the roadway, in m.
        """
        moments, shears = design_lorry_extremes(self.system, cut.probe, lane, roadway, _SLAB).T
        return moments, shears


@dataclass(frozen=True, kw_only=True)
class ConcreteBridge:
    """A straight slab on two girders with cross-beams, uncracked and in SI units. ``build`` meshes it.

    x runs across from the deck's axis, y up from the slab's mid-plane, z along from the first support. The slab is
    of shells; the webs and the cross-beams are beams that hang under it.

    Args:
        spans: The length of each, in m. Several are continuous.
        deck_width: Of the whole slab, in m.
        slab_thickness: The same all across, in m.
        girder_spacing: Between the two webs' axes, in m.
        girder_depth: With the slab, in m.
        web_width: Of each girder, in m.
        lanes: Each a `DeckLane`.
        surfacing: The mass of pavement, ballast and the like, in kg/m².
        cross_beams_per_span: Besides those at the supports. They are as wide as a web, and 0.8 as deep.
        concrete: The concrete's material.
        torsion_share: The share of its torsional stiffness that a cracked beam keeps. The default is assumed.
        cuts: The z of mesh lines besides each tenth of a span, in m. A girder can be cut only on such a line.
        mesh_size: The length of the largest shells, in m.
    """

    spans: tuple[float, ...] = field(metadata=LENGTH)
    deck_width: float = field(metadata=LENGTH)
    slab_thickness: float
    girder_spacing: float = field(metadata=LENGTH)
    girder_depth: float
    web_width: float
    lanes: tuple[DeckLane, ...]
    surfacing: float = field(default=0.0, metadata={"unit": "kg_per_m2", "may_be_zero": True})
    cross_beams_per_span: int = 1
    concrete: fem.Material = CONCRETE
    torsion_share: float = field(default=0.15, metadata={"unit": ""})
    cuts: tuple[float, ...] = field(default=(), metadata=COORDINATE)
    mesh_size: float = 0.25

    def __post_init__(self) -> None:
        for name in ("spans", "lanes", "cuts"):
            if not np.iterable(getattr(self, name)):
                raise ModelError(f"{name} must be a list, such as [{getattr(self, name)!r}]")
            object.__setattr__(self, name, tuple(getattr(self, name)))
        self._check_numbers()
        self._check_fit()

    def _check_numbers(self) -> None:
        if not self.spans:
            raise ModelError("spans is empty; give the length of each span")
        for span in self.spans:
            require_positive("each of spans", span)
        sizes = "deck_width slab_thickness girder_spacing girder_depth web_width torsion_share mesh_size"
        for name in sizes.split():
            require_positive(name, getattr(self, name))
        require_whole("cross_beams_per_span", self.cross_beams_per_span, 0, 100)
        if not 0 <= self.surfacing < np.inf:
            raise ModelError(f"surfacing is a mass in kg/m², zero or more, not {self.surfacing!r}")
        if self.concrete.young < 1e9:
            raise ModelError(
                f"the concrete has a Young's modulus of {self.concrete.young:g} Pa; give it in Pa"
            )
        if (shells := sum(self.spans) * self.deck_width / self.mesh_size**2) > MOST_SHELLS:
            raise ModelError(
                f"the slab would have {shells:,.0f} shells, and the limit is {MOST_SHELLS:,}; check that "
                "lengths are in metres, or raise mesh_size"
            )

    def _check_fit(self) -> None:
        if not self.slab_thickness < self.girder_depth < min(self.spans):
            raise ModelError(
                f"girder_depth ({self.girder_depth:g} m) includes the slab ({self.slab_thickness:g} m), and "
                f"must lie between that and the shortest span ({min(self.spans):g} m)"
            )
        if not self.web_width < self.girder_spacing <= self.deck_width - self.web_width:
            raise ModelError(
                f"webs {self.web_width:g} m wide and {self.girder_spacing:g} m apart do not fit side by side "
                f"under a deck {self.deck_width:g} m wide"
            )
        for lane in self.lanes:
            if max(map(abs, lane.lines)) > self.deck_width / 2:
                raise ModelError(
                    f"lane '{lane.name}' runs off the deck, whose edges are at ±{self.deck_width / 2:g} m"
                )
        if len({lane.name for lane in self.lanes}) < len(self.lanes):
            raise ModelError("two lanes have the same name; rename one")
        for cut in self.cuts:
            if not 0 <= cut <= sum(self.spans):
                raise ModelError(f"a cut at {cut:g} m is off the bridge, which is {sum(self.spans):g} m long")

    def build(self) -> TwoGirderBridge:
        """The model, with its lanes and a point at each girder's mid-span."""
        supports = np.cumsum([0.0, *self.spans])
        girders = (-self.girder_spacing / 2, self.girder_spacing / 2)
        hanging = self.girder_depth - self.slab_thickness
        web_area, slab_area = hanging * self.web_width, self.slab_thickness * self.deck_width / 2
        centroid = -self.girder_depth / 2 * web_area / (web_area + slab_area)
        return TwoGirderBridge(
            self._mesh(supports, girders),
            lanes={
                lane.name: Lane(
                    [(lane.offset, 0, 0), (lane.offset, 0, supports[-1])],
                    gauge=lane.gauge,
                    spread=lane.spread,
                    blocks=_SLAB,
                )
                for lane in self.lanes
            },
            points={
                f"span {span} girder {girder}": (x, 0.0, (start + end) / 2)
                for span, (start, end) in enumerate(pairwise(supports))
                for girder, x in enumerate(girders)
            },
            spans=self.spans,
            template=self,
            centroids=tuple((x, centroid) for x in girders),
        )

    def _beam(self, hanging: float) -> fem.BeamSection:
        """A web that reaches this far under the slab."""
        offset = (-(self.slab_thickness + hanging) / 2, 0.0)
        section = fem.rectangle_section(self.concrete, hanging, self.web_width, offset=offset)
        return replace(section, torsion_constant=self.torsion_share * section.torsion_constant)

    def _mesh(self, supports: np.ndarray, girders: tuple[float, float]) -> fem.Model:
        def dividing(parts: int) -> np.ndarray:
            return np.unique([np.linspace(start, end, parts + 1) for start, end in pairwise(supports)])

        cross_beams = dividing(self.cross_beams_per_span + 1)
        xs = graded_lines([-self.deck_width / 2, *girders, 0.0, self.deck_width / 2], self.mesh_size)
        zs = graded_lines([*dividing(10), *cross_beams, *self.cuts], self.mesh_size)
        nodes = np.array([(x, 0.0, z) for x in xs for z in zs])
        grid = np.arange(len(nodes)).reshape(len(xs), len(zs))
        first, middle, second = (int(np.abs(xs - x).argmin()) for x in (girders[0], 0.0, girders[1]))
        bearings, crossings = (np.abs(zs[:, None] - at).argmin(axis=0) for at in (supports, cross_beams))

        density = self.concrete.density + self.surfacing / self.slab_thickness
        slab = fem.ShellSection(replace(self.concrete, density=density), self.slab_thickness)
        quads = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
        hanging = self.girder_depth - self.slab_thickness
        across = np.stack([grid[first:second, crossings], grid[first + 1 : second + 1, crossings]], axis=-1)
        blocks = [fem.Block("beam2", across.reshape(-1, 2), self._beam(0.8 * hanging), "cross-beams")]
        for girder, (half, line) in enumerate(
            ((quads[:middle], grid[first]), (quads[middle:], grid[second]))
        ):
            blocks.append(fem.Block("shell4", half.reshape(-1, 4), slab, f"slab {girder}"))
            blocks.append(
                fem.Block("beam2", np.c_[line[:-1], line[1:]], self._beam(hanging), f"web {girder}")
            )
        held = [
            fem.Support(grid[[first, second]][:, bearings].ravel(), "y"),
            fem.Support(grid[[first, second], 0], "z"),
            fem.Support(grid[first, bearings], "x"),
        ]
        return fem.Model(nodes, blocks, supports=held)
