"""Finding the faces of a solid beyond which the global model goes on.

The wall of a hole or the end of an attachment can lie in global material too, since a global model leaves out
small features. So a facet is a cut only if the ray along its normal never meets the solid again, and is still
in global material after it has left the solid's convex hull.
"""

import numpy as np
from scipy.spatial import ConvexHull

from fem.model import Model
from submodel.cut.hosts import BEAM, SHELL, SLACK, Hosts, best, candidates, facing
from submodel.solids.placement import Placement
from submodel.solids.surface import Surface


def ray_lengths(triangles: np.ndarray, origins: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """How far each ray runs before it leaves through or meets a triangle (Möller and Trumbore 1997), or infinity."""
    corner, first, second = (
        triangles[:, 0],
        triangles[:, 1] - triangles[:, 0],
        triangles[:, 2] - triangles[:, 0],
    )
    normal = np.cross(first, second)
    least = 1e-9 * np.linalg.norm(normal, axis=1)
    lengths = np.full(len(origins), np.inf)
    for start in range(0, len(origins), 64):
        origin, direction = origins[start : start + 64], directions[start : start + 64]
        moment = np.cross(origin, direction)
        det = -direction @ normal.T
        det[np.abs(det) <= least] = np.nan
        u = (moment @ second.T - direction @ np.cross(second, corner).T) / det
        v = (direction @ np.cross(first, corner).T - moment @ first.T) / det
        length = (origin @ normal.T - (corner * normal).sum(axis=1)) / det
        hit = (u >= -1e-9) & (v >= -1e-9) & (u + v <= 1 + 1e-9) & (length > 0)
        lengths[start : start + 64] = np.where(hit, length, np.inf).min(axis=1)
    return lengths


def _to_hull(surface: Surface, facets: np.ndarray) -> np.ndarray:
    """How far the ray from each facet runs inside the convex hull."""
    planes = np.unique(ConvexHull(surface.nodes[np.unique(surface.corners)]).equations.round(12), axis=0)
    rates, depths = surface.normals[facets] @ planes[:, :3].T, -surface.centres[facets] @ planes[:, :3].T
    lengths = np.where(rates > 1e-6, (depths - planes[:, 3]) / np.maximum(rates, 1e-6), np.inf)
    return np.maximum(lengths.min(axis=1), 0)


def _crossed(model: Model, points: np.ndarray, normals: np.ndarray) -> Hosts:
    """For the points that have one, an element that contains them and that a face with their normal cuts through."""
    pairs = candidates(model, points)
    cosine = facing(pairs, normals[:, None])
    through = np.select([pairs.family == SHELL, pairs.family == BEAM], [cosine < 0.9, cosine > 0.9], True)
    pairs = pairs.take(np.flatnonzero(pairs.inside & through))
    return best(pairs, pairs.family, pairs.thickness)


def find_cut_facets(model: Model, surface: Surface, placement: Placement) -> np.ndarray:
    centres, normals = placement.to_global(surface.centres), surface.normals @ placement.axes
    sizes = np.sqrt(surface.areas)
    hosts = _crossed(model, centres + 0.01 * sizes[:, None] * normals, normals)
    facets = hosts.point
    depth = _to_hull(surface, facets)
    beyond = depth + np.where(hosts.family == SHELL, 0.5, 0.05) * hosts.thickness
    goes_on = np.zeros(len(facets), dtype=bool)
    if len(facets):
        goes_on[
            _crossed(model, centres[facets] + beyond[:, None] * normals[facets], normals[facets]).point
        ] = True
    sunk = depth > 0.1 * sizes[facets]
    goes_on &= ~(sunk & (hosts.family == BEAM))
    doubtful = facets[goes_on & sunk]
    origins = surface.centres[doubtful] + 0.1 * sizes[doubtful, None] * surface.normals[doubtful]
    blocked = np.isfinite(ray_lengths(surface.triangles()[0], origins, surface.normals[doubtful]))
    found = np.setdiff1d(facets[goes_on], doubtful[blocked])

    # The rest of those faces, where the global model has no material: the ends of fillets, or a misfit to report.
    rest = np.setdiff1d(np.flatnonzero(np.isin(surface.faces, surface.faces[found])), found)
    if not len(rest):
        return found
    pairs = candidates(model, centres[rest])
    filled = pairs.point[(pairs.distance <= 1e-3 * SLACK * pairs.thickness) & (pairs.family != BEAM)]
    return np.union1d(found, np.delete(rest, filled))
