"""What an element is made of and how thick it is."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from fem.dofs import parse_dofs
from fem.errors import ModelError
from fem.materials import Material, OrthotropicMaterial
from fem.notebook import short_repr


def _require_positive(owner: str, **values: ArrayLike) -> None:
    for name, value in values.items():
        array = np.atleast_1d(np.asarray(value, dtype=float))
        bad = ~(array > 0) | (np.isinf(array) & (not name.startswith("shear_area")))
        if bad.any():
            where = f" at entry {np.argwhere(bad)[0][0]}" if array.size > 1 else ""
            raise ModelError(f"{owner}: {name} is {array[bad][0]}{where}; it must be a positive number")


def _require_finite(owner: str, **values: ArrayLike) -> None:
    for name, value in values.items():
        if not np.isfinite(np.asarray(value, dtype=float)).all():
            raise ModelError(f"{owner}: {name} holds NaN or infinity")


@dataclass(frozen=True, eq=False)
class Section:
    material: Material

    # The fields that may differ by element, each with the number of axes that a common value has.
    varying: ClassVar[dict[str, int]] = {}

    def __post_init__(self) -> None:
        if not isinstance(self.material, Material):
            raise ModelError(f"a section needs a Material first, not {self.material!r}")
        if isinstance(self.material, OrthotropicMaterial) and "axes" not in self.varying:
            raise ModelError("a beam or a bar needs an isotropic material, not an orthotropic one")

    def by_element(self) -> dict[str, np.ndarray]:
        """The fields that were given element by element."""
        values = {name: np.asarray(getattr(self, name)) for name in self.varying}
        return {name: value for name, value in values.items() if value.ndim > self.varying[name]}

    def take(self, elements: np.ndarray | slice) -> Self:
        """The section of some of the block's elements."""
        changes: dict[str, Any] = {name: value[elements] for name, value in self.by_element().items()}
        return replace(self, **changes) if changes else self


@dataclass(frozen=True, eq=False)
class Oriented(Section):
    """`axes` are those of an orthotropic material as rows, (3, 3) or one for each element; by default x, y, z."""

    # A model without them keeps the fingerprint and the stored form that it had before there were any.
    axes: ArrayLike | None = field(default=None, kw_only=True, metadata={"omit_none": True})

    varying: ClassVar[dict[str, int]] = {"axes": 2}

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.axes is not None:
            axes = np.asarray(self.axes, dtype=float)
            shaped = axes.ndim in (2, 3) and axes.shape[-2:] == (3, 3)
            if not (shaped and np.allclose(axes @ axes.swapaxes(-1, -2), np.eye(3), rtol=0, atol=1e-5)):
                raise ModelError("a section's axes must be three rows of unit vectors, square to each other")


@dataclass(frozen=True, eq=False)
class SolidSection(Oriented):
    """The material of bricks, wedges and tetrahedra.

    Args:
        material: Its `Material`.
        axes: Those of an orthotropic material, as rows: one set for all elements, or one each.
    """


@dataclass(frozen=True, eq=False)
class ShellSection(Oriented):
    """A plate.

    Args:
        material: Its `Material`.
        thickness: In m. This and the next are one number, one per element, or one per node of each element.
        offset: From the nodes to the mid-surface, along the element's normal, in m.
        axes: Its first row, laid into the shell, is the first axis of an orthotropic material.
    """

    thickness: ArrayLike
    offset: ArrayLike = 0.0

    varying: ClassVar[dict[str, int]] = {"thickness": 0, "offset": 0, "axes": 2}

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_positive("shell section", thickness=self.thickness)
        _require_finite("shell section", offset=self.offset)

    __repr__ = short_repr

    def at_nodes(self, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        """Thickness and offset, each of the `shape` (elements, nodes) of the block's cells."""
        arrays = (np.asarray(value, dtype=float) for value in (self.thickness, self.offset))
        thickness, offset = (np.broadcast_to(a[:, None] if a.ndim == 1 else a, shape) for a in arrays)
        return thickness, offset


@dataclass(frozen=True, eq=False)
class BarSection(Section):
    """A pin-jointed bar.

    Args:
        material: Its `Material`.
        area: In m².
    """

    area: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_positive("bar section", area=self.area)


@dataclass(frozen=True, eq=False)
class BeamSection(Section):
    """A beam's section in its principal axes. Local x runs from the first node to the second.

    Infinite shear areas, with `rotary_inertia` off, give the Euler-Bernoulli beam.

    Args:
        material: Its `Material`.
        area: In m².
        inertia_y: ∫z² dA, in m⁴.
        inertia_z: ∫y² dA, in m⁴, which resists deflection along y.
        torsion_constant: In m⁴.
        shear_area_y: For shear along y, in m².
        shear_area_z: For shear along z, in m².
        y_axis: One vector, or one per element. Local y is its part square to x, and z = x × y.
        offset: From the nodes to the centroid, as local (y, z), in m.
        shear_centre: On from the centroid, as local (y, z), in m.
        releases: The local directions left free at the two ends, as ``("ry rz", "")``.
        rotary_inertia: Give the section its inertia against turning as it bends.
        polar_moment: For the inertia in torsion, in m⁴. By default the sum of the two second moments.
        outline: The y of the top and of the bottom from the centroid, and half the width at each, in m: 0 for a
            circle.
    """

    area: float
    inertia_y: float
    inertia_z: float
    torsion_constant: float
    _: KW_ONLY
    shear_area_y: float = math.inf
    shear_area_z: float = math.inf
    y_axis: ArrayLike = (0.0, 1.0, 0.0)
    offset: tuple[float, float] = (0.0, 0.0)
    shear_centre: tuple[float, float] = (0.0, 0.0)
    releases: tuple[str, str] = ("", "")
    rotary_inertia: bool = True
    polar_moment: float | None = field(default=None, metadata={"omit_none": True})
    """Times the density, the inertia against twisting. By default the sum of the two moments of inertia."""
    outline: tuple[float, ...] = ()

    varying: ClassVar[dict[str, int]] = {"y_axis": 1}

    def __post_init__(self) -> None:
        super().__post_init__()
        names = ("area", "inertia_y", "inertia_z", "torsion_constant", "shear_area_y", "shear_area_z")
        _require_positive("beam section", **{name: getattr(self, name) for name in names})
        _require_finite(
            "beam section", y_axis=self.y_axis, offset=self.offset, shear_centre=self.shear_centre
        )
        if np.shape(self.y_axis)[-1:] != (3,) or np.shape(self.offset) != (2,) or len(self.releases) != 2:
            raise ModelError("beam section: y_axis has three components; offset and releases have two")
        first, second = (set(parse_dofs(end).tolist()) for end in self.releases)
        both, either = first & second, first | second
        if both & {0, 1, 2, 3} or (5 in both and 1 in either) or (4 in both and 2 in either):
            raise ModelError(f"beam section: the releases {self.releases} leave the beam free to move")
