"""Checks that a mesh is the solid that was asked for."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fem.errors import ModelError, format_point
from fem.location import locate_all
from fem.model import Model
from submodel.patches.bodies import Body
from submodel.solids.placement import Placement

# Volume over that of a regular tetrahedron with the same root mean square edge: anywhere, and round the first toe.
_POOREST, _POOREST_AT_TOE = 1e-5, 5e-3
_PROBED = 40  # Triangles of each body.


class LostBody(ModelError):
    """The union lacks a plate or a weld."""


def check_mesh(model: Model, frame: Placement, volume: float, bodies: Sequence[Body]) -> None:
    """`volume` is that of the fused bodies, which are given in global axes."""
    cells = model.blocks[0].cells
    xyz = model.nodes[cells[:, :4]]
    volumes = np.linalg.det(xyz[:, 1:] - xyz[:, :1]) / 6
    if abs(volumes.sum() / volume - 1) > 1e-3 or volume > 1.001 * sum(body.volume for body in bodies):
        raise ModelError("its mesh does not have the volume of its plates and welds")
    edges = np.sqrt(((xyz[:, :, None] - xyz[:, None]) ** 2).sum(axis=(1, 2, 3)) / 12)
    quality, centres = 6 * np.sqrt(2) * volumes / edges**3, xyz.mean(axis=1)
    limits = np.full(len(cells), _POOREST)
    limits[KDTree(centres).query(np.zeros(3), min(20, len(cells)))[1]] = _POOREST_AT_TOE
    if (quality < limits).any():
        raise ModelError(
            f"its mesh has a flat element at {format_point(frame.to_global(centres[(quality / limits).argmin()]))}"
        )
    middles = cells[:, 4:]
    graph = sparse.coo_array(
        (np.ones(middles.size), (np.repeat(middles[:, 0], 6), middles.ravel())), shape=(len(model.nodes),) * 2
    )
    if np.ptp(connected_components(graph, directed=False)[1][middles]):
        raise ModelError("its mesh falls into pieces")
    # A boolean can drop a body and report nothing.
    faces = [body.vertices[body.triangles[:: 1 + len(body.triangles) // _PROBED]] for body in bodies]
    points = np.vstack(faces).mean(axis=1)
    found = locate_all(model, frame.to_detail(points), tolerance=2e-4).point
    if len(missing := np.setdiff1d(np.arange(len(points)), found)):
        raise LostBody(f"its mesh lacks the steel at {format_point(points[missing[0]])}")
