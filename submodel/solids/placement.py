"""Where a detail stands in the global model."""

from dataclasses import dataclass, field, replace

import numpy as np

from fem.errors import ModelError, format_point
from fem.model import Model
from fem.notebook import short_repr
from submodel.solids.toe import vectors


@dataclass(frozen=True, eq=False)
class Placement:
    """Where a detail stands, in global coordinates.

    Args:
        origin: The detail's, in m.
        axes: Its x, y and z, as rows. Left-handed axes mirror the detail.
    """

    origin: np.ndarray = field(default_factory=lambda: np.zeros(3))
    axes: np.ndarray = field(default_factory=lambda: np.eye(3))

    def __post_init__(self) -> None:
        origin, axes = vectors(self.origin, "a placement's origin"), vectors(self.axes, "a placement's axes")
        if len(origin) != 1 or len(axes) != 3:
            raise ModelError("a placement has one origin and three axes")
        if np.abs(axes @ axes.T - np.eye(3)).max() > 1e-4:
            raise ModelError(
                f"the axes of the placement at {format_point(origin)} must be of length one and square to "
                f"each other, not {', '.join(format_point(axis) for axis in axes)}"
            )
        # Axes typed to a few digits would turn a large rigid motion into strain.
        left, _, right = np.linalg.svd(axes)
        exact = np.abs(axes @ axes.T - np.eye(3)).max() < 1e-15
        object.__setattr__(self, "origin", origin[0])
        object.__setattr__(self, "axes", axes if exact else left @ right)

    __repr__ = short_repr

    @property
    def mirrored(self) -> bool:
        return bool(np.linalg.det(self.axes) < 0)

    def to_global(self, points: np.ndarray) -> np.ndarray:
        """Global coordinates of points (..., 3) of the detail."""
        return self.origin + np.asarray(points) @ self.axes

    def to_detail(self, points: np.ndarray) -> np.ndarray:
        """The detail's coordinates of global points (..., 3)."""
        return (np.asarray(points) - self.origin) @ self.axes.T

    def place(self, model: Model) -> Model:
        """The elements and sets of a solid model in global coordinates. Mirrored cells are turned right side out."""
        blocks = list(model.blocks)
        for index, block in enumerate(blocks if self.mirrored else ()):
            natural = block.element.shape.nodes
            order = (natural[:, None, [1, 0, 2]] == natural).all(axis=2).argmax(axis=1)
            blocks[index] = replace(block, cells=block.cells[:, order])
        return Model(
            self.to_global(model.nodes),
            blocks,
            node_sets=model.node_sets,
            element_sets=model.element_sets,
            node_ids=model.node_ids,
        )
