"""``model = "mesh"``: the user's own mesh, with the sections, supports and masses that its file lacks."""

from dataclasses import replace
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

import fem
from fem.sections import Section
from spanlife.cases import CaseSource, Name, Positive, Table, Vector, refuse
from spanlife.cases.deck import FileStructure
from spanlife.cases.generated import Generated, MaterialTable, table_for
from spanlife.errors import suggest

_METRES = {"m": 1.0, "mm": 1e-3, "in": 0.0254, "ft": 0.3048}
_PROFILES = {
    "rectangle": fem.rectangle_section,
    "tube": fem.tube_section,
    "i": fem.i_section,
    "tee": fem.tee_section,
    "box": fem.box_section,
}


class LeftOut(Table):
    """The group is left out. One that the case never names gets a warning."""

    kind: Literal["none"]
    """The kind of section."""


class Solid(Table):
    """Bricks of 8 nodes get incompatible modes. Linear tetrahedra and wedges get a warning."""

    kind: Literal["solid"]
    """The kind of section."""
    material: Name
    """The name of one of the `materials`."""


class Shell(Table):
    kind: Literal["shell"]
    """The kind of section."""
    material: Name
    """The name of one of the `materials`."""
    thickness_mm: Annotated[float, Field(ge=1)]  # Less is a thickness in metres.
    """Of the plate."""
    offset_mm: float | None = None
    """From the nodes to the mid-surface, along the cell's normal. By default 0."""


class Beam(Generated):
    """The further keys of each kind are the arguments of its profile."""

    kind: str
    """The kind of section."""
    material: Name
    """The name of one of the `materials`."""
    y_axis: Vector | None = None
    """The direction of the beam's depth. By default `up`, so an upright member needs another."""
    offset_mm: list[float] = Field(default_factory=lambda: [0.0, 0.0], min_length=2, max_length=2)
    """From the nodes to the centroid, as `[y, z]` in the beam's own axes."""


if TYPE_CHECKING:
    Beams = Beam
else:
    Beams = reduce(
        or_,
        (table_for(each, Beam, "material", kind=(Literal[kind], ...)) for kind, each in _PROFILES.items()),
    )
SectionTable = Annotated[Shell | Solid | Beams | LeftOut, Field(discriminator="kind")]


class Place(Table):
    """The nodes of a group, or those on a plane, on a line or at a point."""

    group: Name | None = None
    """The name of a group in the file."""
    x_m: float | None = None
    """The nodes' x."""
    y_m: float | None = None
    """Their y."""
    z_m: float | None = None
    """Their z."""
    tolerance_mm: Positive = 0.1
    """How far a node may lie off those coordinates."""

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if not self.given("group", "x_m", "y_m", "z_m"):
            refuse("this table needs a group, or one or more of x_m, y_m and z_m")
        for key in ("x_m", "y_m", "z_m", "tolerance_mm"):
            self.require_one_of("group", key, or_none=True)
        return self

    def nodes(self, model: fem.Model) -> np.ndarray:
        """Only those of elements: a file may keep others, on which a support or a mass would be lost."""
        if self.group is None:
            found = model.nodes_at(self.x_m, self.y_m, self.z_m, tolerance=self.in_si("tolerance_mm"))
        else:
            found = model.node_indices(self.group, "the mesh")
        used = np.intersect1d(found, np.concatenate([block.cells.ravel() for block in model.blocks]))
        if not len(used):
            raise fem.ModelError("no node of this place belongs to an element that has a section")
        return used


class SupportTable(Place):
    """Each entry is a `group`, or the nodes at one or more of `x_m`, `y_m` and `z_m`: a plane, a line or a point."""

    holds: Annotated[list[Literal["x", "y", "z", "rx", "ry", "rz"]], Field(min_length=1)]
    """The directions that are held."""


class MassTable(Place):
    """Each entry is placed as a support is."""

    mass_kg: Positive
    """In all. The nodes share it equally."""


class MeshStructure(FileStructure):
    """Your own gmsh, Nastran or other mesh. The case gives its sections and supports."""

    model: Literal["mesh"]
    unit: Literal["m", "mm", "in", "ft"]
    """Of the file's coordinates. The case's own keys keep their units."""
    materials: dict[str, MaterialTable]
    """The materials, by name."""
    sections: dict[str, SectionTable]
    """The sections, by the name of a group."""
    supports: Annotated[list[SupportTable], Field(min_length=1)]
    """The places that are held."""
    masses: list[MassTable] = Field(default_factory=list)
    """The places that carry more mass."""

    def read(self, source: CaseSource) -> fem.Model:
        """The model in SI."""
        model = self._elements(source)
        if not 0.5 <= model.size <= 3000:
            cause = f"in this unit the mesh is {model.size:.4g} m across, which is not the size of a bridge"
            raise source.error(cause, "structure", "unit")
        supports = []
        for index, support in enumerate(self.supports):
            with source.at("structure", "supports", index):
                supports.append(fem.Support(support.nodes(model), " ".join(support.holds)))
        masses = []
        for index, mass in enumerate(self.masses):
            with source.at("structure", "masses", index):
                nodes = mass.nodes(model)
                masses.append(fem.PointMass(nodes, mass.mass_kg / len(nodes)))
        self._warn_of_cells(model, source)
        for name in self.materials.keys() - {
            getattr(each, "material", "") for each in self.sections.values()
        }:
            source.warn(
                "this changes nothing, as no section has this material", "structure", "materials", name
            )
        return replace(model, supports=supports, masses=masses)

    def _warn_of_cells(self, model: fem.Model, source: CaseSource) -> None:
        # To `read_mesh`, beams along the edges of shells only name nodes if they have no section.
        places = [place.group for place in (*self.supports, *self.masses)]
        used = {name.lower() for name in (*self.sections, *model.element_sets, *places) if name}
        idle = [
            name for name, nodes in model.node_sets.items() if len(nodes) > 1 and name.lower() not in used
        ]
        if (
            idle and ".inp" not in self.file.lower()
        ):  # There every cell needs a section, and node sets abound.
            cause = (
                f'these groups are left out: {", ".join(idle[:10])}; give each a section, or kind = "none"'
            )
            source.warn(cause, "structure", "sections")

    def _elements(self, source: CaseSource) -> fem.Model:
        """Bricks of 8 nodes get incompatible modes, as plain ones lock in bending."""
        sections = {group: self._section(group, source) for group in self.sections}
        path = source.file(self.file, "structure", "file")
        try:
            return fem.read_mesh(path, sections, scale=_METRES[self.unit], kinds=["brick8i"])
        except fem.ModelError as error:
            group = next((group for group in sections if f"group '{group}'" in str(error)), None)
            keys = ("file",) if group is None else ("sections", group)
            raise source.error(error, "structure", *keys) from error

    def _section(self, group: str, source: CaseSource) -> Section | None:
        table = self.sections[group]
        keys = ("structure", "sections", group)
        if isinstance(table, LeftOut):
            return None
        if (name := table.material) not in self.materials:
            cause = f"there is no material '{name}'; {suggest(name, self.materials)}"
            raise source.error(cause, *keys, "material")
        material = self.materials[name].material(name)
        if isinstance(table, Solid):
            return fem.SolidSection(material)
        if isinstance(table, Shell):
            return fem.ShellSection(material, **table.si("kind", "material"))
        y_axis = table.y_axis or -self.gravity
        return table.make(source, *keys, material=material, y_axis=y_axis, offset=table.in_si("offset_mm"))
