"""The cut boundary of a placed detail: its facets, what each node follows, and in which directions."""

from dataclasses import dataclass

import numpy as np

from fem.elements.base import unit
from fem.errors import ModelError, format_point
from fem.model import Model
from submodel.cut.finding import find_cut_facets
from submodel.cut.hosts import SHELL, Hosts, best, candidates, find_hosts
from submodel.cut.region import Region
from submodel.cut.transfer import on_shell
from submodel.solids.detail import Detail
from submodel.solids.placement import Placement
from submodel.solids.surface import Surface, surface_of


@dataclass(frozen=True, eq=False)
class CutBoundary:
    """`hosts` and `free` have a row for each of `nodes`.

    `free` is the direction, in the detail's axes, in which a node is not held, or zero. Off a shell's
    mid-surface that is the thickness direction: holding it would add a false Poisson stress.
    """

    facets: np.ndarray
    nodes: np.ndarray
    hosts: Hosts
    free: np.ndarray


def outside_error(what: str, point: np.ndarray, model: Model, advice: str) -> ModelError:
    """The error for a point that no element hosts, with its distance from the nearest one."""
    nearest = float(np.linalg.norm(model.nodes - point, axis=1).min())
    pairs = candidates(model, point[None], margin=nearest)
    message = f"{what} at {format_point(point)} lies outside the global model"
    if len(pairs.point):
        host = best(pairs, pairs.distance)
        message += f", {host.distance[0]:.4g} m from {model.describe_element(host.block[0], host.element[0])}"
    return ModelError(f"{message}; {advice}")


def _given_facets(detail: Detail, surface: Surface, nodes: np.ndarray) -> np.ndarray:
    facets = surface.facets_of(nodes)
    # A free face one element wide between two cuts would count too, if it had no mid-side nodes; that is harmless.
    if len(faulty := np.setdiff1d(nodes, surface.cells[facets])):
        raise ModelError(
            f"cut {detail.model.describe_node(faulty[0])} of detail '{detail.name}' is not part of a cut face; "
            "give all the nodes of each face on the cut, mid-side nodes too"
        )
    return facets


def _node_normals(surface: Surface, facets: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Two normals (nodes, 2, 3) of each node's cut facets: they differ where two cut faces meet."""
    touching = surface.incidence(facets)[nodes]
    normals = surface.normals[facets[touching.indices]]
    first, owner = touching.indptr[:-1], np.repeat(np.arange(len(nodes)), np.diff(touching.indptr))
    other = np.lexsort(((normals * normals[first][owner]).sum(axis=1), owner))[first]
    return np.stack([normals[first], normals[other]], axis=1)


def _free_directions(model: Model, hosts: Hosts, points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The shell's normal, except at the nodes nearest to the mid-surface in each facet that it runs through."""
    shell = hosts.family == SHELL
    height = np.zeros(len(points))
    for block, rows in hosts.by_block(model):
        if block.element.family == "shell":
            height[rows] = on_shell(block, model.nodes, hosts.element[rows], points[rows])[1]
    # Seen from the plate of each node of a facet, the height of each of its nodes.
    heights = np.einsum("fix,fjx->fij", hosts.direction[cells], points[cells] - points[cells[:, :1]])
    heights += (height[cells] - np.einsum("fii->fi", heights))[:, :, None]
    close = 1e-3 * hosts.thickness[cells]
    crossed = (heights.min(axis=2) <= close) & (heights.max(axis=2) >= -close)
    nearest = np.abs(height[cells]) <= np.abs(heights).min(axis=2) + close
    shell[cells[crossed & nearest]] = False
    return hosts.direction * shell[:, None]


def cut_boundary(
    region: Region, detail: Detail, placement: Placement, tolerance: float | None
) -> CutBoundary:
    surface = surface_of(detail.model)
    if detail.cut_nodes is None:
        facets = find_cut_facets(region.model, surface, placement)
    else:
        facets = _given_facets(detail, surface, np.asarray(detail.cut_nodes))
    if not len(facets):
        raise ModelError(
            f"detail '{detail.name}' at {format_point(placement.origin)} has no cut face: the global model goes "
            "on beyond none of its faces; check its placement and its units, or give its cut_nodes"
        )
    nodes, cells = np.unique(surface.cells[facets], return_inverse=True)
    points = placement.to_global(surface.nodes[nodes])

    # Where two plates touch, a node is told from its twin by the side on which its own facets lie. On a line of
    # the global mesh, it follows the element inside the cut.
    touching = surface.incidence(facets)[nodes]
    behind = surface.centres - np.sqrt(surface.areas)[:, None] * surface.normals
    inward = touching @ behind[facets] / touching.sum(axis=1)[:, None] - surface.nodes[nodes]
    nudged, normals = points + 1e-3 * inward @ placement.axes, _node_normals(surface, facets, nodes)
    hosts, accepted = find_hosts(region.model, nudged, normals @ placement.axes, placement.axes, tolerance)
    if not accepted.all():
        distances = np.full(len(nodes), np.inf)
        distances[hosts.point] = hosts.distance
        worst = np.where(accepted, -1, distances).argmax()
        raise outside_error(
            f"cut node {nodes[worst]} of detail '{detail.name}'",
            points[worst],
            region.whole,
            f"{(~accepted).sum()} cut nodes do so. Check the placement and the plates' sizes",
        )
    free = _free_directions(region.model, hosts, points, cells.reshape(-1, 8)) @ placement.axes.T
    free[np.abs(free) < 1e-7] = 0
    return CutBoundary(facets, nodes, hosts, unit(free))
