"""A three-dimensional scene. The report draws it in the page, and `spanlife.views` with PyVista."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from spanlife.errors import InputError
from spanlife.report.numbers import format_years

if TYPE_CHECKING:
    import fem

SWING = 0.05  # The greatest displacement of a shape as it is drawn, in model sizes.


@dataclass(frozen=True, eq=False)
class Marker:
    """A place on the model. One with `life_years` takes its colour from it; a click shows its `facts`."""

    position: ArrayLike
    name: str = ""
    _: KW_ONLY
    kind: Literal["weld", "point", "support", "read-out"] = "point"
    life_years: float | None = None
    facts: Mapping[str, str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return self.name if self.life_years is None else f"{self.name}: {format_years(self.life_years)}"


@dataclass(frozen=True, eq=False)
class Line:
    """A polyline of (n, 3) points, such as a rail or a weld toe. Lines of one name share a colour.

    A toe is hidden where metal stands before it. Other lines show through the model.
    """

    points: ArrayLike
    name: str = ""

    @property
    def is_toe(self) -> bool:
        return self.name == "weld toe"


@dataclass(frozen=True, eq=False)
class Stretch:
    """A part of a weld line that can be clicked. It is drawn through `points`, if any, and marked at `position`.

    `key` is what its colour means, and the colour.
    """

    points: ArrayLike
    name: str
    position: ArrayLike
    key: tuple[str, str]


@dataclass(frozen=True, eq=False)
class Scene:
    """A model with what is to be seen on it.

    `values` colours it, one value a node, in the unit that `value_label` names. `shapes` are (nodes, 3)
    displacements to choose from, which swing to and fro. A `focus`, a centre and a radius, is shown
    close up, and on a page beside the whole model. `towards_eye` points to the camera. Markers and stretches
    come in order of importance.
    """

    model: "fem.Model"
    caption: str = ""
    _: KW_ONLY
    values: ArrayLike | None = None
    value_label: str = ""
    shapes: Mapping[str, ArrayLike] = field(default_factory=dict)
    markers: Sequence[Marker] = ()
    lines: Sequence[Line] = ()
    stretches: Sequence[Stretch] = ()
    up: ArrayLike = (0.0, 1.0, 0.0)
    towards_eye: ArrayLike | None = None
    focus: tuple[ArrayLike, float] | None = None
    edges: bool = False
    see_through: bool = False

    def __post_init__(self) -> None:
        count = len(self.model.nodes)
        for name in ("up", "towards_eye"):
            given = getattr(self, name)
            if given is not None and not (np.shape(given) == (3,) and 0 < np.linalg.norm(given) < np.inf):
                raise InputError(
                    f"{name} must be a direction of three numbers, such as (0, 0, 1), not {given}"
                )
        if self.values is not None and np.shape(self.values) != (count,):
            raise ValueError(f"a model of {count} nodes cannot show values of shape {np.shape(self.values)}")

    @cached_property
    def _sizes(self) -> dict[str, np.ndarray]:
        return {
            name: np.sqrt(np.einsum("ni,ni->n", *[np.asarray(shape)] * 2))
            for name, shape in self.shapes.items()
        }

    def unit_shape(self, name: str) -> np.ndarray:
        """A shape, scaled so that its greatest displacement is one."""
        return np.asarray(self.shapes[name]) / (self._sizes[name].max() or 1.0)

    def is_local(self, name: str) -> bool:
        """Whether nine nodes in ten hardly move in a shape, as when one brace sways. It is drawn see-through."""
        return bool(np.mean(self._sizes[name] < 0.1 * self._sizes[name].max()) > 0.9)

    def shape_label(self, name: str) -> str:
        return name + ", local" * self.is_local(name)

    def labelled(self, most: int) -> list[Marker]:
        """The markers whose names show from the start: among many, only the first three."""
        named = [marker for marker in self.markers if marker.name and marker.kind in ("weld", "point")]
        return named if len(named) <= most else named[:3]
