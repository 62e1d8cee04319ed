"""From a mesh file and the user's sections to a model."""

import math
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from fem.decks.formats import ENDINGS
from fem.decks.limits import LARGEST_NUMBER
from fem.elements import ELEMENTS
from fem.errors import ModelError, ModelWarning, format_point
from fem.materials import Material
from fem.mesh_files.abaqus import read_abaqus
from fem.mesh_files.ansys import read_ansys
from fem.mesh_files.cells import FileMesh, in_our_order
from fem.mesh_files.nastran import read_nastran
from fem.mesh_files.through_meshio import meshio_formats, read_through_meshio
from fem.model import Block, Model
from fem.sections import Section, SolidSection
from fem.text import FilePath

Sections = Material | Section | Mapping[str, Material | Section | None]

_OURS = {"abaqus": read_abaqus, "nastran": read_nastran, "ansys": read_ansys}
_DIMENSIONS = {"vertex": 0, "line": 1, "triangle": 2, "quad": 2, "polygon": 2}
_UNCLAIMED, _LEFT_OUT = -1, -2


def read_mesh(
    path: FilePath,
    sections: Sections,
    *,
    scale: float = 1.0,
    kinds: Iterable[str] = (),
    file_format: str | None = None,
) -> Model:
    """A model of the file's mesh, with each named group as a node set and as an element set.

    Args:
        path: The file.
        sections: One section for the cells of the highest dimension, or one for each of some groups. A `Material`
            stands for a solid section, and None leaves a group out. Faces and edges that get no section only name
            their nodes.
        scale: Multiplies the coordinates: 1e-3 takes millimetres to metres.
        kinds: Picks among elements of one shape, as ``["brick20r"]``. Otherwise integration is full.
        file_format: Overrules the file's ending.
    """
    if not 0 < scale < math.inf:
        raise ModelError(f"the scale is {scale}; it must be a positive number")
    preferred = [kinds] if isinstance(kinds, str) else list(kinds)
    for kind in set(preferred) - ELEMENTS.keys():
        raise ModelError(f"there is no element kind '{kind}'; try {', '.join(ELEMENTS)}")
    mesh = _read(Path(path), file_format)
    try:
        return _model(mesh, sections, scale, [*preferred, *ELEMENTS], str(path))
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None


def _read(path: Path, file_format: str | None) -> FileMesh:
    name = path.name.lower().removesuffix(".gz")
    if file_format is None and (own := next((own for own in _OURS if name.endswith(ENDINGS[own])), None)):
        return _OURS[own](path)
    if file_format in ("abaqus", "nastran", "cdb"):  # meshio's "ansys" is the mesh of Fluent.
        return _OURS.get(file_format, read_ansys)(path)
    if not (formats := [file_format] if file_format else meshio_formats(name)):
        raise ModelError(
            f"{path}: the name does not tell the format; use an ending such as .msh, .bdf, .inp or .vtu"
        )
    return read_through_meshio(path, name, formats)


def _dimension(shape: str) -> int:
    return _DIMENSIONS.get(shape.rstrip("0123456789"), 3)


def _model(mesh: FileMesh, sections: Sections, scale: float, kinds: list[str], file: str) -> Model:
    mesh.cells = {shape: cells for shape, cells in mesh.cells.items() if len(cells)}
    if not any(map(_dimension, mesh.cells)):
        raise ModelError("the file has no elements")
    if len(faulty := np.flatnonzero(~(np.abs(mesh.nodes) <= LARGEST_NUMBER).all(axis=1))):
        raise ModelError(f"a node has the coordinates {format_point(mesh.nodes[faulty[0]])}")
    given, owners = _claims(mesh, sections)
    blocks: list[Block] = []
    numbers = {shape: np.full(len(cells), -1) for shape, cells in mesh.cells.items()}
    for shape, cells in mesh.cells.items():
        for index in np.unique(owners[shape][owners[shape] >= 0]):
            (name, section), rows = given[index], np.flatnonzero(owners[shape] == index)
            kind = _kind(shape, section, name, kinds)
            numbers[shape][rows] = sum(len(block.cells) for block in blocks) + np.arange(len(rows))
            ordered = in_our_order(ELEMENTS[kind].shape, mesh.nodes, cells[rows])
            blocks.append(
                Block(kind, ordered, section, name, mesh.cell_ids[shape][rows] if mesh.cell_ids else None)
            )
    if not blocks:
        raise ModelError("every group is left out")
    _check_unclaimed(mesh, owners, blocks, file)
    for block in blocks:
        if block.kind in ("tet4", "wedge6"):
            place = f"{file}, group '{block.name}'" if block.name else file
            cause = f"linear {block.kind} cells are too stiff in bending; mesh to second order"
            warnings.warn(f"{place}: {cause}", ModelWarning, stacklevel=3)
    node_sets = {name: mesh.nodes_of(group) for name, group in mesh.groups.items()} | mesh.node_sets
    element_sets = {}
    for name, group in mesh.groups.items():
        members = np.concatenate([[], *(numbers[shape][rows] for shape, rows in group.items())]).astype(
            np.int64
        )
        if (members >= 0).any():
            element_sets[name] = np.sort(members[members >= 0])
    return Model(
        mesh.nodes * scale, blocks, node_sets=node_sets, element_sets=element_sets, node_ids=mesh.node_ids
    )


def _claims(mesh: FileMesh, sections: Sections) -> tuple[list[tuple[str, Section]], dict[str, np.ndarray]]:
    """The named sections, and for each cell which of them it has."""
    owners = {shape: np.full(len(cells), _UNCLAIMED) for shape, cells in mesh.cells.items()}
    given: list[tuple[str, Section]] = []
    if isinstance(sections, Mapping):
        groups = {name: _group(mesh, name) for name in sections}
    else:
        highest = max(map(_dimension, mesh.cells))
        groups = {
            "": {
                shape: np.arange(len(rows)) for shape, rows in owners.items() if _dimension(shape) == highest
            }
        }
        sections = {"": sections}
    for name, section in sections.items():
        for shape, rows in groups[name].items():
            for other in np.unique(owners[shape][rows]):
                if other >= 0 and section is not None:
                    raise ModelError(
                        f"the groups '{given[other][0]}' and '{name}' share cells; give one a section"
                    )
            owners[shape][rows] = _LEFT_OUT if section is None else len(given)
        if section is not None:
            given.append((name, SolidSection(section) if isinstance(section, Material) else section))
    return given, owners


def _group(mesh: FileMesh, name: str) -> dict[str, np.ndarray]:
    alike = [name] if name in mesh.groups else [own for own in mesh.groups if own.lower() == name.lower()]
    if len(alike) != 1:
        raise ModelError(f"there is no group '{name}'; {_listing(mesh.groups)}")
    return {shape: rows for shape, rows in mesh.groups[alike[0]].items() if len(rows)}


def _listing(groups: Iterable[str]) -> str:
    names = [f"'{name}'" for name in groups]
    return (
        f"the groups are {', '.join(names[:30])}{', ...' * (len(names) > 30)}"
        if names
        else "there are no groups"
    )


def _kind(shape: str, section: Section, group: str, kinds: list[str]) -> str:
    fitting = [kind for kind in kinds if ELEMENTS[kind].shape.name == shape]
    owner = f"group '{group}'" if group else "the mesh"
    if not fitting:
        raise ModelError(
            f"{owner} has {shape} cells, for which there is no element; mesh beams with linear cells, "
            "shells with 3, 4, 6 or 8 nodes, and solids with tetrahedra, wedges, and bricks of 8 or 20 nodes"
        )
    for kind in fitting:
        if isinstance(section, ELEMENTS[kind].section_type):
            return kind
    wanted = " or a ".join(sorted({ELEMENTS[kind].section_type.__name__ for kind in fitting}))
    raise ModelError(f"{owner} has {shape} cells, which need a {wanted}, not a {type(section).__name__}")


def _check_unclaimed(mesh: FileMesh, owners: dict[str, np.ndarray], blocks: list[Block], file: str) -> None:
    used = np.zeros(len(mesh.nodes), dtype=bool)
    for block in blocks:
        used[block.cells] = True
    highest = max(_dimension(shape) for shape, owner in owners.items() if (owner != _LEFT_OUT).any())
    for shape, cells in mesh.cells.items():
        bare = np.flatnonzero(owners[shape] == _UNCLAIMED)
        needed = mesh.all_are_elements or _dimension(shape) == highest
        if len(bare := bare if needed else bare[~used[cells[bare]].all(axis=1)]) and _dimension(shape):
            holders = [name for name, group in mesh.groups.items() if bare[0] in group.get(shape, ())]
            place = format_point(mesh.nodes[cells[bare[0]]].mean(axis=0))
            message = (
                f"{len(bare):,} {shape} cells have no section, such as one near {place}; "
                f"of that one {_listing(holders)}"
            )
            if needed:
                raise ModelError(message)
            warnings.warn(f"{file}: {message}. They are left out", ModelWarning, stacklevel=4)
