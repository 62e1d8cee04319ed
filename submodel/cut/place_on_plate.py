"""Placing a detail by a position on a plate of the global model."""

import numpy as np
from numpy.typing import ArrayLike

from fem.elements.base import unit
from fem.errors import ModelError, format_point
from fem.location import as_points
from fem.model import Blocks, Model
from fem.probes import unit_direction
from submodel.cut.boundary import outside_error
from submodel.cut.hosts import SHELL, best, candidates
from submodel.cut.transfer import on_shell
from submodel.solids.placement import Placement


def _direction(value: ArrayLike | str, what: str) -> np.ndarray:
    if isinstance(value, str) and value[:1] in ("+", "-"):
        return unit_direction(value[1:], what) * (-1 if value[0] == "-" else 1)
    return unit_direction(value, what)


def place_on(
    model: Model,
    point: ArrayLike,
    *,
    along: ArrayLike | str,
    facing: ArrayLike | str,
    mirror: bool = False,
    blocks: Blocks = None,
) -> Placement:
    """Put a detail's origin on the mid-surface of a shell. Returns its `Placement`.

    A direction is a vector, or a name such as "z" or "-x".

    Args:
        model: The `Model`.
        point: On the shell or on either of its faces, in m.
        along: The detail's x runs in the plate as nearly this way as it can.
        facing: The side of the plate's normal that is the detail's z. Where plates meet, it also says which is
            meant.
        mirror: Reverse the detail's y.
        blocks: The names or indices of the blocks to look in. By default all.
    """
    place, x, z = as_points(point), _direction(along, "`along`"), _direction(facing, "`facing`")
    if len(place) != 1:
        raise ModelError(f"a detail is placed at one point, not {len(place)}")
    pairs = candidates(model, place)
    pairs = pairs.take(
        np.flatnonzero((pairs.family == SHELL) & np.isin(pairs.block, model.block_indices(blocks)))
    )
    pairs = pairs.take(np.flatnonzero(pairs.distance <= pairs.thickness / 2))
    if not len(pairs.point):
        chosen = Model(model.nodes, [model.blocks[index] for index in model.block_indices(blocks)])
        raise outside_error("the position", place[0], chosen, "give a point on one of its shells")
    pairs = pairs.take(np.flatnonzero(np.abs(pairs.direction @ z) > 0.75))
    if not len(pairs.point):
        raise ModelError(
            f"no plate at {format_point(place)} faces {format_point(z)}; give its normal as `facing`"
        )
    host = best(pairs, ~pairs.inside, pairs.distance.round(9), -pairs.thickness)
    normal = host.direction[0]
    if np.linalg.norm(np.cross(x, normal)) < 0.5:
        raise ModelError(
            f"`along` is {format_point(x)}, which does not run in the plate at {format_point(place)}"
        )
    height = on_shell(model.blocks[host.block[0]], model.nodes, host.element, place)[1]
    x, z = unit(x - normal * (x @ normal)), normal * np.sign(normal @ z)
    return Placement(place[0] - height * normal, np.array([x, np.cross(z, x) * (-1 if mirror else 1), z]))
