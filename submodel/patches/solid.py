"""A solid with fillets round any place of a shell model's welds."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fem.elements.base import unit
from fem.errors import ModelError, ModelWarning, format_point
from fem.model import Block, Model
from fem.sections import SolidSection
from submodel.junctions.lines import Junctions, Spot
from submodel.patches.bodies import Body, flat_faces
from submodel.patches.extent import Patch, patch_of, shells_in_box
from submodel.patches.fillets import weld_bodies
from submodel.patches.inlaid import InlaidSubmodel
from submodel.patches.meshing import Grading, Job
from submodel.patches.plates import plate_bodies
from submodel.patches.reading import readable_toe, scale_of
from submodel.patches.soundness import LostBody, check_mesh
from submodel.patches.worker import mesh_apart
from submodel.solids.detail import Detail
from submodel.solids.gmsh_session import GmshMissing
from submodel.solids.placement import Placement
from submodel.solids.toe import WeldToe
from submodel.submodel import Submodel
from submodel.toes.read_out import RULES, read_out_distances, weld_probe

# In thicknesses of the toe's plate: how far the patch reaches if it can, and how far at least.
REACH, LEAST_REACH = 36.0, 8.0
# The elements' size at a toe and far from it, in plate thicknesses, and its growth with distance.
AT_TOE, LARGEST, GROWTH = 0.12, 7.0, 0.5
AT_READ_OUT = 0.075  # The size there, over its distance from the toe.
_AFFORDABLE, _MOST_ELEMENTS = 4_000, 60_000
_MOST_SAG = 0.3  # Of a curved shell, in thicknesses.
_ATTEMPTS = (1.0, 0.7, 0.4)  # Shares of the reach. Another cut often mends a boolean or a mesh that failed.


class _Unreadable(ModelError):
    """No other patch would help."""


def solid_at(junctions: Junctions, spots: Sequence[Spot], *, extrapolation: str = "quadratic") -> Submodel:
    """The shells round `spots[0]` as a solid with its fillets, coupled both ways to the rest of the model.

    Its toes are named by the index of their spot. A neighbour that cannot be read is left out. A `ModelError` says
    why no solid can be built.
    """
    if not spots:
        raise ModelError("a solid needs a spot to be built round")
    if extrapolation not in RULES:  # Tetrahedra scatter by 20 % on the line under a toe.
        raise ModelError(f"a solid built from shells is read by {', '.join(RULES)}, not by {extrapolation!r}")
    first, sections = spots[0], {str(k) for k, spot in enumerate(spots) if spot.for_forces}
    normal = unit(first.normal)
    away = unit(first.away - normal * (first.away @ normal))
    frame = Placement(first.point, np.array([away, np.cross(normal, away), normal]))
    reach, reasons = _affordable_reach(junctions, spots, frame), []
    for share in _ATTEMPTS:
        try:
            patch = _patch(junctions, spots, frame, share * reach)
            return InlaidSubmodel(
                patch, _detail(patch, spots, frame, extrapolation), frame, extrapolation, sections
            )
        except (GmshMissing, _Unreadable) as error:
            reasons = [str(error)]
            break
        except ModelError as error:
            reasons.append(str(error))
    raise ModelError(f"no solid can be built at {format_point(first.point)}: {reasons[0]}")


def _patch(junctions: Junctions, spots: Sequence[Spot], frame: Placement, reach: float) -> Patch:
    shells, points = junctions.shells, np.array([spot.point for spot in spots])
    own = junctions.lines[spots[0].line].arms[spots[0].arm].shells
    seed = int(own[np.linalg.norm(shells.centre[own] - points[0], axis=1).argmin()])
    chosen = shells_in_box(shells, frame, points, reach, LEAST_REACH * spots[0].thickness)
    chosen[seed] = True
    return patch_of(junctions, chosen, seed)


def _largest(patch: Patch) -> float:
    """The size of the elements far from the toes. The thin plates set it."""
    return LARGEST * patch.typical_thickness


def _affordable_reach(junctions: Junctions, spots: Sequence[Spot], frame: Placement) -> float:
    reach = REACH * spots[0].thickness
    while reach > LEAST_REACH * spots[0].thickness:
        patch = _patch(junctions, spots, frame, reach)
        welds = sum(np.diff(line.distances) @ patch.inside[line.arms[0].shells] for line in patch.lines)
        if 8 * patch.areas.sum() / _largest(patch) ** 2 + 20 * welds / _largest(patch) < _AFFORDABLE:
            break
        reach *= 0.85
    return reach


def _gradings(toe: WeldToe, scale: float, method: str) -> list[Grading]:
    """Extrapolation magnifies the scatter at the read-out points, so each is a node among very small elements."""
    along = toe.points + scale * np.linspace(-0.4, 0.4, 5)[:, None] * toe.axes[0, 1]
    distances = read_out_distances(toe, method)
    read = [Grading(toe.points + each * toe.away, AT_READ_OUT * each, pinned=True) for each in distances]
    return [Grading(along, AT_TOE * scale), *read]


def _require_flat(patch: Patch) -> None:
    """The solid has a flat facet between the corners of each shell."""
    shells, members = patch.shells, patch.members
    corners, middles = (shells.model.nodes[each[members]] for each in (shells.cells, shells.middles))
    sags = (middles - (corners + np.roll(corners, -1, axis=1)) / 2) * (shells.middles != shells.cells)[
        members, :, None
    ]
    heights = np.abs(np.einsum("skx,sx->sk", sags, shells.normal[members])).max(axis=1) / patch.thickness
    if heights.max() > _MOST_SAG:
        raise ModelError(
            f"the shell at {format_point(shells.centre[members[heights.argmax()]])} curves by {heights.max():.2g} of "
            "its thickness, and a solid is built of flat facets; refine the shells there"
        )


def _detail(patch: Patch, spots: Sequence[Spot], frame: Placement, method: str) -> Detail:
    blocks = patch.shells.model.blocks
    materials = [blocks[index].section.material for index in np.unique(patch.shells.block[patch.members])]
    if np.ptp([material.young for material in materials]) > 0.06 * materials[0].young:
        raise ModelError("its plates differ in Young's modulus")
    _require_flat(patch)
    plates, welds = plate_bodies(patch), weld_bodies(patch)
    corners = np.vstack([body.vertices[body.triangles] for body in plates + welds])
    toes, gradings = [], []
    for index, spot in enumerate(spots):
        toe = readable_toe(corners, patch.junctions.lines[spot.line], spot, frame, str(index), method)
        if toe is not None:
            toes.append(toe)
            gradings += _gradings(toe, scale_of(spot), method)
        elif not index:
            raise _Unreadable("its toe has no bare plate ahead of it for the read-out points")
    bodies = [flat_faces(Body(frame.to_detail(body.vertices), body.triangles)) for body in plates + welds]

    def meshed(exact: bool) -> Model:
        job = Job(bodies, gradings, GROWTH, _largest(patch), _MOST_ELEMENTS, exact)
        nodes, cells, volume = mesh_apart(job)
        model = Model(nodes, [Block("tet10", cells, SolidSection(materials[0]), "solid")])
        check_mesh(model, frame, volume, plates + welds)
        return model

    try:
        model = meshed(exact=False)
    except LostBody:  # A loose boolean drops fillets that meet at a slight skew.
        model = meshed(exact=True)
    return _with_sound_toes(Detail(model, toes, name="solid from shells"), method)


def _with_sound_toes(detail: Detail, method: str) -> Detail:
    def fault(trial: Detail) -> str:
        with warnings.catch_warnings():
            warnings.simplefilter("error", ModelWarning)
            try:
                weld_probe(trial, method=method)
            except (ModelError, ModelWarning) as error:
                return str(error)
        return ""

    if not fault(detail):
        return detail
    faults = [fault(replace(detail, toes=[toe])) for toe in detail.toes]
    if faults[0]:
        raise ModelError(faults[0])
    return replace(detail, toes=[toe for toe, found in zip(detail.toes, faults, strict=True) if not found])
