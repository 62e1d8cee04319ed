"""The user's own detail, from a solid mesh or a STEP file."""

import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from fem.errors import ModelError, ModelWarning
from fem.materials import Material
from fem.model import Block, Model
from fem.sections import SolidSection
from fem.text import FilePath
from models.details.description import STEEL, check_refinement, check_size
from models.details.meshing.cells import Points
from models.details.step_file import mesh_step
from models.details.toe_lines import chains, length_of, resampled
from submodel import Detail, WeldToe, trace_toe
from submodel.solids.toe import vectors

Toes = str | Sequence[str] | ArrayLike | Mapping[str, str | ArrayLike]

UNITS = {"m": 1.0, "mm": 1e-3, "in": 0.0254}
_EDGE_SCALE = 0.01  # m; the read-out points on an edge lie as they would on a plate this thick.
_SIZES = (0.01, 50.0)  # m; the least and the greatest plausible detail.


def read_detail(
    path: FilePath,
    toes: Toes = (),
    *,
    unit: str | None = None,
    thickness: float | None = None,
    on_edge: bool = False,
    notches: Sequence[str] = (),
    material: Material = STEEL,
    refinement: int = 1,
) -> Detail:
    """A detail from a mesh of solids, or from a STEP file, which gmsh meshes. Its cut faces are found later.

    Args:
        path: A STEP file, which is meshed in 10-node tetrahedra; or a mesh of solids, but not of 4-node tetrahedra.
        toes: Each the name of a curve or node set, or the corners of a polyline, in m. A mapping names them.
        unit: Of a mesh's coordinates: "m", "mm" or "in". A STEP file states its own.
        thickness: Of the plate under the toes, in m. A STEP file needs it, and in a mesh it is measured. One that
            is 5 % off the solid's gets a warning.
        on_edge: The toes are on a plate's edge, IIW's type b.
        notches: The node sets on the rounded surfaces of a mesh, for the effective notch stress.
        material: Its `Material`.
        refinement: Divides the elements of a STEP file's mesh by this number.
    """
    path, named = Path(path), _named(toes)
    step = path.suffix.lower() in (".step", ".stp")
    if not path.is_file():
        raise ModelError(f"{path}: there is no such file")
    try:
        if not (named or notches):
            raise ModelError("name a weld toe or give its points")
        check_refinement("refinement", refinement)
        if thickness is not None:
            check_size("thickness", thickness)
        if step:
            if thickness is None or unit or notches:
                raise ModelError("a STEP file needs the plate's thickness, and takes no unit and no notches")
            nodes, cells, lines = mesh_step(path, named, _EDGE_SCALE if on_edge else thickness, refinement)
            model = Model(nodes, [Block("tet10", cells, SolidSection(material))])
        else:
            if unit not in UNITS or refinement != 1:
                raise ModelError(f"a mesh needs its unit, one of {', '.join(UNITS)}, and takes no refinement")
            from fem.mesh_files import read_mesh  # Loaded on use: it brings the deck readers along.

            model = read_mesh(path, material, scale=UNITS[unit])
            _check_mesh(model)
            lines = {
                name: chains(model.nodes[model.node_indices(toe, f"weld toe '{name}'")], toe)
                if isinstance(toe, str)
                else [toe]
                for name, toe in named.items()
            }
        traced = [
            _traced(
                model,
                line,
                f"{name} {number}" if len(parts) > 1 else name,
                thickness,
                on_edge,
                polyline=not isinstance(named[name], str),
            )
            for name, parts in lines.items()
            for number, line in enumerate(parts, 1)
        ]
        again = partial(read_detail, path, named, thickness=thickness, on_edge=on_edge, material=material)
        finer = partial(again, refinement=2 * refinement) if step else None
        names = [notches] if isinstance(notches, str) else notches
        return Detail(model, traced, notches={name: name for name in names}, finer=finer, name=path.stem)
    except ModelError as error:
        if str(error).startswith(str(path)):
            raise
        raise ModelError(f"{path}: {error}") from error.__cause__


def _named(toes: Toes) -> dict[str, str | Points]:
    if isinstance(toes, str):
        return {toes: toes}
    if isinstance(toes, tuple | list) and all(isinstance(toe, str) for toe in toes):
        return {str(toe): str(toe) for toe in toes}
    given = toes if isinstance(toes, Mapping) else {"toe": toes}
    return {
        name: toe if isinstance(toe, str) else vectors(toe, f"weld toe '{name}'")
        for name, toe in given.items()
    }


def _check_mesh(model: Model) -> None:
    if not _SIZES[0] <= model.size <= _SIZES[1]:
        raise ModelError(f"the detail measures {model.size:.3g} m from corner to corner; check its unit")
    if any(block.kind == "tet4" for block in model.blocks):
        raise ModelError(
            "4-node tetrahedra are far too stiff for a hot-spot stress; mesh with second-order elements"
        )


def _traced(
    model: Model, line: Points, name: str, thickness: float | None, on_edge: bool, *, polyline: bool
) -> WeldToe:
    """The toe through these points. A ``polyline`` is also read between them, at least every half thickness."""
    kind, exponent = ("b", 0.1) if on_edge else ("a", 0.3)
    trace = partial(trace_toe, model, name=name, kind=kind, thickness_exponent=exponent)
    toe = trace(line, thickness=thickness)
    if thickness is not None and not on_edge:
        _compare_thickness(model, toe)
    if not polyline or not length_of(line):
        return toe
    quarters = np.ceil(length_of(line) / (2 * (_EDGE_SCALE if on_edge else toe.thickness)))
    return trace(resampled(line, length_of(line) / (4 * quarters)), thickness=toe.thickness)


def _compare_thickness(model: Model, toe: WeldToe) -> None:
    """The thickness places the read-out points, so a wrong one gives a plausible wrong stress."""
    try:
        measured = trace_toe(model, toe.points).thickness
    except ModelError:
        return  # It varies along the toe, which is what a given thickness is for.
    if abs(measured / toe.thickness - 1) > 0.05:
        warnings.warn(
            f"the solid under weld toe '{toe.name}' is {measured * 1e3:.4g} mm thick, but its stress is read as "
            f"on a plate of {toe.thickness * 1e3:g} mm; check the thickness",
            ModelWarning,
            stacklevel=2,
        )
