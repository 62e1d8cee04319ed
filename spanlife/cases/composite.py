"""``studs`` and ``slab_bars`` of a ``[[detail]]``: the arguments of `Studs` and `SlabBars`."""

from typing import Annotated, Any

from pydantic import Field

from models import SlabBars, Studs
from spanlife.cases import Name, NonNegative, Positive, Table, Vector


class SlabPlaceTable(Table):
    """A place in a slab: `girder` and `along_m`, or `position_m` and `direction`."""

    girder: Annotated[int, Field(ge=1)] | None = None
    """On a girder bridge, the girder, counted from 1."""
    along_m: NonNegative | None = None
    position_m: Vector | None = None
    """On any model: for studs a point on top of the flange, and for bars the centre of one."""
    direction: Vector | None = None
    """With `position_m`, the direction of the girder."""
    slab: Annotated[list[Name], Field(min_length=1)] | None = None
    length_m: Positive | None = None

    def arguments(self) -> dict[str, Any]:
        girder = None if self.girder is None else self.girder - 1
        return self.si("position_m") | {"girder": girder, "point": self.position_m}


class StudsTable(SlabPlaceTable):
    """They lie at `girder` and `along_m`, or `position_m` and `direction`. The keys are the arguments of `Studs`."""

    diameter_mm: Positive
    per_row: Annotated[int, Field(ge=1, le=50)]
    spacing_mm: Positive
    width_m: Positive | None = None
    flange_in_tension: bool | None = None

    def build(self) -> Studs:
        return Studs(**self.arguments())


class SlabBarsTable(SlabPlaceTable):
    """They are placed as studs are, where the slab is cracked. The keys are the arguments of `SlabBars`."""

    depth_mm: Positive | None = None
    tension_stiffening: float | None = None
    young_gpa: Positive | None = None

    def build(self) -> SlabBars:
        return SlabBars(**self.arguments())
