"""The table that gives a welded detail's shape: a built-in kind with its sizes, or the user's own file."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fem.materials import Material
from models import details
from spanlife.cases.generated import Generated, table_for
from spanlife.cases.source import CaseSource
from spanlife.cases.table import Name, Positive, Table
from submodel import Detail

KINDS: dict[str, type[details.WeldedDetail]] = {
    "transverse-stiffener": details.TransverseStiffener,
    "longitudinal-attachment": details.LongitudinalAttachment,
    "web-gusset": details.WebGusset,
    "edge-gusset": details.EdgeGusset,
    "cover-plate-end": details.CoverPlateEnd,
    "cruciform-joint": details.CruciformJoint,
    "cope-hole": details.CopeHole,
    "stiffener-foot": details.StiffenerFoot,
}
_POINT = Annotated[list[float], Field(min_length=3, max_length=3)]


class Shape(Generated):
    """What every kind has. The keys of a built-in kind are its class's arguments, with lengths in mm."""

    kind: str
    """The kind of detail."""
    young_gpa: Annotated[float, Field(ge=1, le=1000)] = 210.0
    """Young's modulus."""
    poisson: Annotated[float, Field(ge=0, lt=0.5)] = 0.3
    """Poisson's ratio."""
    refinement: Annotated[int, Field(ge=1, le=8)] = 1

    @property
    def material(self) -> Material:
        return Material(self.young_gpa * 1e9, self.poisson, 7850.0)

    def build(
        self, source: CaseSource, *keys: str | int, rounded: bool = False
    ) -> details.WeldedDetail | Detail:
        """The detail of the table at ``keys``; ``rounded`` asks for the mesh of the notch stress."""
        return self.make(source, *keys, material=self.material, rounded=rounded)


class FileToe(Table):
    """One toe. It takes either `curve` or `points_mm`."""

    name: Name | None = None
    """What the results call it."""
    curve: Name | None = None
    """The name of edges in a STEP file, or of a node set in a mesh."""
    points_mm: Annotated[list[_POINT], Field(min_length=1)] | None = None
    """The corners of a polyline in the crease of the toe."""

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        self.require_one_of("curve", "points_mm")
        return self


class FileShape(Shape):
    """Your own solid with its welds. On a bridge its cut faces are found from the global model. Alone it must lie
    along x, with both ends square to x. The keys are the arguments of `read_detail`.
    """

    kind: Literal["file"]
    file: str
    """A STEP file, which is meshed in 10-node tetrahedra; or a mesh of solids, but not of 4-node tetrahedra."""
    toe: list[FileToe] = Field(default_factory=list)
    """The toes to read. Of the two faces that meet at one, the larger is taken for the plate."""
    unit: Literal["m", "mm", "in"] | None = None
    thickness_mm: Positive | None = None
    on_edge: bool = False
    notches: list[Name] = Field(default_factory=list)

    def build(self, source: CaseSource, *keys: str | int, rounded: bool = False) -> Detail:
        """The file's own ``notches`` serve for the notch stress, so ``rounded`` changes nothing."""
        toes: dict[str, Any] = {}
        for index, toe in enumerate(self.toe):
            name = toe.name or toe.curve or (f"toe {index + 1}" if len(self.toe) > 1 else "toe")
            if name in toes:
                raise source.error(f"two toes are named '{name}'", *keys, "toe", index)
            toes[name] = toe.curve or toe.si()["points"]
        path = source.file(self.file, *keys, "file")
        with source.at(*keys):
            options = self.si("kind", "young_gpa", "poisson", "file", "toe")
            return details.read_detail(path, toes, material=self.material, **options)


def table_of(kind: str) -> type[Shape]:
    """The keys of a built-in kind."""
    return table_for(KINDS[kind], Shape, "material", "rounded", kind=(Literal[kind], ...))


if TYPE_CHECKING:
    Geometry = Shape
else:
    Geometry = Annotated[reduce(or_, [*map(table_of, KINDS), FileShape]), Field(discriminator="kind")]
