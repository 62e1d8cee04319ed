"""Nominal stress, read straight from the global model, for a check against the categories of EN 1993-1-9."""

import numpy as np
from numpy.typing import ArrayLike

from fem.beam_faces import reaching_into_beam
from fem.elements.base import unit
from fem.errors import ModelError, format_point
from fem.location import as_points, locate
from fem.model import Blocks, Model
from fem.probes import Probe, stress_probe, unit_direction
from submodel.toes.read_out import component_weights


def nominal_probe(
    model: Model,
    point: ArrayLike,
    direction: ArrayLike | str,
    *,
    across: ArrayLike | str | None = None,
    face: str | None = None,
    blocks: Blocks = None,
    tolerance: float | None = None,
) -> Probe:
    """Two rows: a direct stress in a shell or a solid, and a shear stress.

    Args:
        model: The `Model`.
        point: In m. Choose one that the detail's own stress concentration does not reach.
        direction: Of the direct stress.
        across: Of the shear. In a shell it lies in the plate, and need not be given.
        face: As for `stress_probe`.
        blocks: Which plate is meant, where several meet.
        tolerance: How far a point may lie off the elements, in m, as for `locate`.
    """
    return nominal_rows(model, point, direction, across, True, face=face, blocks=blocks, tolerance=tolerance)


def nominal_rows(
    model: Model,
    point: ArrayLike,
    direction: ArrayLike | str,
    across: ArrayLike | str | None,
    shear: bool,
    *,
    face: str | None,
    blocks: Blocks,
    tolerance: float | None,
) -> Probe:
    """As `nominal_probe`, but with the second row only if `shear` is wanted. Without it, a beam will do too."""
    place, first = as_points(point), unit_direction(direction, "the direction of a nominal stress")
    if len(place) != 1:
        raise ModelError(f"a nominal stress is read at one point, not {len(place)}")
    if tolerance is None:
        blocks, tolerance = reaching_into_beam(model, place, blocks)
    found = locate(model, place, blocks=blocks, tolerance=tolerance)
    block, where = model.blocks[found.block[0]], format_point(place)
    if shear and block.element.shape.dimension == 1:
        raise ModelError(
            f"a beam has no shear stress at {where}; use stress_probe for its direct stress, and section_force_probe"
        )
    stress = stress_probe(model, place, face=face, blocks=blocks, tolerance=tolerance)
    second = None if across is None else unit_direction(across, "the direction of the shear")
    if second is not None and abs(first @ second) > 0.1:
        raise ModelError(
            f"the direction of the shear must be square to that of the nominal stress at {where}"
        )
    if block.element.family == "shell":
        normal = block.element.normals_at(
            model.nodes[block.cells[found.element]], found.natural[:, None, :2]
        )[0, 0]
        for each in (first, second):
            if each is not None and abs(normal @ each) > 0.1:
                raise ModelError(
                    f"a direction must lie in the plate, whose normal is {format_point(normal)}; "
                    f"{format_point(each)} does not lie in the plate at {where}"
                )
        first = unit(first - normal * (normal @ first))
        second = np.cross(normal, first) if second is None else second
    if second is None:
        if shear:
            raise ModelError(
                f"the point {where} is in a solid, so give the direction of its shear stress as `across`"
            )
        second = np.eye(3)[np.abs(first).argmin()]
    rows = stress.combine(component_weights(np.array([[first, unit(second - first * (first @ second))]]))[0])
    return rows[[0, 2] if shear else [0]]
