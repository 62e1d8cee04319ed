"""What all parametric details share: checked sizes, and the step from bare cells to a `Detail`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache, partial
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from scipy.spatial import KDTree

from fatigue import CrackSite
from fem.errors import ModelError
from fem.materials import Material
from fem.model import Block, Model
from fem.plotting import Plottable
from fem.sections import SolidSection
from models.details.meshing.cells import COINCIDENT, Cells, Points
from models.details.meshing.joint import NOTCH_RADIUS, Joint
from models.details.meshing.plan import Rectangle, WeldedPlate
from models.details.specimen import Specimen
from submodel import Detail, WeldToe

STEEL = Material(210e9, 0.3, 7850.0, "steel")
MAY_BE_ZERO = {"may_be_zero": True}
_SMALLEST_SIZE = 1e-3  # m
_LARGEST_SIZE = 20.0  # m
_THICKEST = 0.5  # m
_FINEST = 16


@dataclass(frozen=True)
class Solid:
    """A detail before its nodes are numbered. ``cuts`` holds the planes, by axis, where the structure goes on.

    With a ``mirror_axis`` it is the positive half of a symmetric solid. Nominal bending stress varies along
    ``bending_axis``; a solid that ends in a built-up section has it at ``bending_level``.
    """

    cells: Cells
    toes: Sequence[WeldToe]
    notches: Mapping[str, Points]
    cuts: Mapping[str, Sequence[float]]
    mirror_axis: int | None = None
    bending_axis: int = 2
    bending_level: float | None = None

    @classmethod
    def of(
        cls, plate: WeldedPlate, joint: Joint, cuts: Mapping[str, Sequence[float]], *, halved: bool = False
    ) -> Self:
        """Name the toes by the way they face, and repeat them on the underside if that is welded too."""
        sides = {"": np.ones(3)} | ({" underside": np.array([1, 1, -1])} if joint.both_faces else {})
        toes: list[WeldToe] = []
        notches: dict[str, Points] = {}
        for side, flip in sides.items():
            for toe in sorted(plate.toes, key=lambda toe: (toe.axis, -toe.facing)):
                alike = [
                    other for other in plate.toes if (other.axis, other.facing) == (toe.axis, toe.facing)
                ]
                place = f" at y = {toe.points[[0, -1], 1].mean() * 1e3:.0f} mm" if len(alike) > 1 else ""
                name = f"toe {'+' if toe.facing > 0 else '-'}{'xy'[toe.axis]}{place}{side}"
                away, normal = toe.facing * np.eye(3, dtype=int)[toe.axis], np.array([0, 0, flip[2]])
                along, margin = 1 - toe.axis, 3 * joint.depth * (not joint.on_edge)
                points = toe.points[_clear_of_cuts(toe.points[:, along], cuts.get("xy"[along], ()), margin)]
                toes.append(WeldToe(points * flip, away, normal, joint.depth, name=name))
                for notch, nodes in toe.notches.items():
                    notches[notch] = np.vstack([notches.get(notch, np.empty((0, 3))), nodes * flip])
        # Rounding moves the surface off the toe's line, so a rounded weld has notches in place of toes.
        return cls(plate.cells, [] if joint.rounded else toes, notches, cuts, 1 if halved else None)


@dataclass(frozen=True, kw_only=True)
class WeldedDetail(Plottable, ABC):
    """The sizes that every built-in welded detail has. Equal descriptions share one mesh.

    x runs along the stressed plate, y across it and z out of it. On a bridge the two ends in x are always cuts,
    where the structure goes on.

    Args:
        weld_leg: Of the fillets, in m. They have a flat face at 45° and mitred corners.
        material: Its `Material`.
        refinement: Divides every element edge by this number.
        rounded: Give toes and unfused roots a radius of 1 mm, for the effective notch stress. It needs gmsh.
    """

    weld_leg: float
    material: Material = field(default=STEEL)
    refinement: int = 1
    rounded: bool = False

    def __post_init__(self) -> None:
        for item in fields(self):
            value = getattr(self, item.name)
            if item.type is bool and not isinstance(value, bool | np.bool_):
                raise self._error(f"{item.name} is {value!r}; it must be True or False")
            if item.type is float or (item.type == float | None and value is not None):
                check_size(f"{type(self).__name__}: {item.name}", value, **item.metadata)
            elif item.type == tuple[float, float]:
                if np.shape(value) != (2,):
                    raise self._error(f"{item.name} is {value!r}; it must be a pair of lengths")
                object.__setattr__(self, item.name, tuple(value))
                for size in value:
                    check_size(f"{type(self).__name__}: {item.name}", size)
        check_refinement(f"{type(self).__name__}: refinement", self.refinement)

    def mesh(self) -> Detail:
        """The solid model with its toes and cut faces, in 20-node bricks and 15-node wedges."""
        return self._detail(alone=False)

    def specimen(self) -> Specimen:
        """The detail on its own, to be loaded by nominal stress. Its symmetry keeps the model small."""
        return _meshed(self, True)

    @property
    def unfused_root(self) -> bool:
        """Whether a crack may start at a weld's root, which the hot-spot stress does not cover."""
        return False

    @abstractmethod
    def nominal_category(self) -> int:
        """The category of the toe in EN 1993-1-9, for nominal stress."""

    def hot_spot_category(self) -> int:
        """The toe's IIW category, as welded, for hot-spot stress."""
        return 100

    @property
    def misaligned_as(self) -> str:
        """Its joint among IIW's `MISALIGNMENTS`."""
        return "unknown"

    @abstractmethod
    def crack_site(self) -> CrackSite:
        """The plate and the weld's length, for growing a crack from the toe."""

    def refined(self) -> Self:
        """The same detail with elements half the size."""
        return replace(self, refinement=2 * self.refinement)

    def plot(self, *args: Any, **options: Any) -> Any:
        return self.mesh().plot(*args, **options)

    @abstractmethod
    def _solid(self, alone: bool) -> Solid:
        """The cells. A detail that stands ``alone`` may end on a plane of symmetry at its lowest x."""

    def _detail(self, alone: bool) -> Detail:
        return _meshed(self, alone).detail

    def _finer(self, alone: bool) -> Detail:
        return self.refined()._detail(alone)

    def _numbered(self, solid: Solid, alone: bool) -> Detail:
        nodes, bricks, wedges = solid.cells.numbered()
        section = SolidSection(self.material)
        blocks = [Block("brick20", bricks, section, "bricks"), Block("wedge15", wedges, section, "wedges")]
        on_cut = np.zeros(len(nodes), dtype=bool)
        for axis, planes in solid.cuts.items():
            for plane in planes:
                on_cut |= np.abs(nodes[:, "xyz".index(axis)] - plane) < COINCIDENT
        notches = {name: np.unique(KDTree(nodes).query(points)[1]) for name, points in solid.notches.items()}
        return Detail(
            Model(nodes, blocks),
            solid.toes,
            cut_nodes=np.flatnonzero(on_cut),
            notches=notches,
            finer=partial(self._finer, alone),
            name=type(self).__name__,
        )

    def _joint(self, depth: float, height: float, **options: Any) -> Joint:
        if height < self.weld_leg:
            raise ModelError(
                f"the attachment stands {height * 1e3:g} mm over the plate, less than the weld_leg of "
                f"{self.weld_leg * 1e3:g} mm"
            )
        if self.rounded and min(depth, 2 * self.weld_leg) < 5 * NOTCH_RADIUS:
            raise ModelError(
                "a notch radius of 1 mm holds only for plates from 5 mm and weld legs from 2.5 mm"
            )
        return Joint(
            depth=depth,
            leg=self.weld_leg,
            height=height,
            rounded=self.rounded,
            refinement=self.refinement,
            **options,
        )

    @staticmethod
    def _centred(size: float) -> tuple[float, float]:
        return -size / 2, size / 2

    @staticmethod
    def _plate(length: float, width: float, quarter: bool) -> Rectangle:
        return Rectangle((0.0 if quarter else -length, length), (0.0 if quarter else -width / 2, width / 2))

    def _require_inside(self, face: float, edge: float, part: str, plate: str) -> None:
        if face + self.weld_leg >= edge:
            raise ModelError(
                f"{part} and its weld reach {(face + self.weld_leg) * 1e3:g} mm from the origin, but {plate} "
                f"ends at {edge * 1e3:g} mm"
            )

    def _error(self, message: str) -> ModelError:
        return ModelError(f"{type(self).__name__}: {message}")


def check_size(name: str, value: Any, may_be_zero: bool = False) -> None:
    """Refuse what is no length, or is one in the wrong unit."""
    size = float(value) if isinstance(value, Real) and not isinstance(value, bool) else np.nan
    if not (size > 0 or (may_be_zero and size == 0)):
        raise ModelError(f"{name} is {value!r}; it must be a positive length")
    if size > (_THICKEST if name.endswith(("thickness", "leg")) else _LARGEST_SIZE):
        raise ModelError(f"{name} is {size:g} m, which is too large; were millimetres meant?")
    if size < _SMALLEST_SIZE and not may_be_zero:
        raise ModelError(f"{name} is {size * 1e3:g} mm, which is too small; check its unit")


def check_refinement(name: str, value: Any) -> None:
    if not isinstance(value, Integral) or not 1 <= int(value) <= _FINEST:
        raise ModelError(f"{name} is {value!r}; it must be a whole number from 1 to {_FINEST}")


def _clear_of_cuts(places: Points, planes: Sequence[float], margin: float) -> np.ndarray:
    """Of a toe that runs into a cut, mark the places that the cut does not disturb, or else the furthest ones."""
    cuts = [plane for plane in planes if plane]  # One through the origin is a plane of symmetry.
    nearest = np.abs(places[:, None] - np.array(cuts)).min(axis=1, initial=np.inf)
    least = min(margin, nearest.max()) if nearest.min() < COINCIDENT else 0.0
    return nearest > least - COINCIDENT


@lru_cache(maxsize=32)
def _meshed(description: WeldedDetail, alone: bool) -> Specimen:
    try:
        solid = description._solid(alone)
    except ModelError as error:
        raise description._error(str(error)) from error.__cause__
    detail = description._numbered(solid, alone)
    return Specimen(
        detail,
        mirror_axis=solid.mirror_axis,
        bending_axis=solid.bending_axis,
        bending_level=solid.bending_level,
    )
