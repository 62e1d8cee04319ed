"""``[[detail]]``: the welds and the reinforcement to assess."""

from functools import partial
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fem import Model, ModelError
from fem.probes import unit_direction
from models import Bars, NominalWeld, Stirrups, WeldedDetail, WeldSite, beam_moment_probe
from spanlife.assessment.weld import Weld
from spanlife.cases import CaseSource, Name, NonNegative, Positive, Table, Vector, refuse
from spanlife.cases.assessment import Category, Extrapolation
from spanlife.cases.composite import SlabBarsTable, StudsTable
from spanlife.cases.crack import CrackTable
from spanlife.cases.geometry import Geometry
from spanlife.cases.reinforcement import CM2, SectionTable
from spanlife.cases.toes import ToeKeys
from spanlife.errors import InputError
from submodel import Detail, Placement, place_on

Face = Literal[
    "top", "mid", "bottom", "left", "right", "top-left", "top-right", "bottom-left", "bottom-right"
]


class NominalTable(Table):
    """A beam model takes `along_m` and `section_modulus_m3`. Any other takes a `direction`."""

    direction: Vector | None = None
    """Of the normal stress at the detail's `position_m`; on a shell, in its plane."""
    face: Face | None = None
    """A shell has "top", on the side of its normal, "mid" and "bottom". A beam's top is at its own +y, and its
    right at +z, seen from its first node; a face is read at its middle, and "mid" at the centroid. By default the
    stress is read at `position_m` itself. A channel, an angle and a section given by its constants have no faces:
    give the point, and a `tolerance_mm` that reaches it.
    """
    blocks: list[Name] | None = None
    """The element sets to read, where plates meet."""
    shear_direction: Vector | None = None
    """Add the damage of the shear stress in this direction, by EN 1993-1-9 or IIW, as the curve."""
    shear_category_mpa: Category = 80.0
    """The category for that shear."""
    along_m: float | None = None
    """On a beam model, where the moment is read."""
    section_modulus_m3: Positive | None = None
    """The stress is that moment over this."""
    factor: Positive = 1.0
    """A stress concentration."""

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        self.require_one_of("direction", "section_modulus_m3")
        for key in ("face", "blocks", "shear_direction"):
            self.require_one_of("section_modulus_m3", key, or_none=True)
        if len(self.given("along_m", "section_modulus_m3")) == 1:
            refuse("along_m and section_modulus_m3 go together")
        if self.given("shear_category_mpa") and self.shear_direction is None:
            refuse("this key needs shear_direction too", "shear_category_mpa")
        return self

    def arguments(self, position: Vector) -> dict[str, Any]:
        """Those of its `Weld`."""
        if self.along_m is not None and self.section_modulus_m3 is not None:
            return {
                "place": partial(
                    beam_moment_probe,
                    along=self.along_m,
                    section_modulus=self.section_modulus_m3 / self.factor,
                ),
                "position": (0.0, 0.0, self.along_m),
                "description": "Nominal stress" + (f", times {self.factor:g}" if self.factor != 1 else ""),
            }
        options = {key: getattr(self, key) for key in ("direction", "face", "blocks", "factor")}
        place = NominalWeld(point=position, across=self.shear_direction, **options)
        return {"place": place, "shear_category": self.shear_category_mpa if self.shear_direction else None}


class GirderPlace(Table):
    girder: Annotated[int, Field(ge=1, le=2)]
    """1, at negative x, or 2."""
    along_m: NonNegative
    """From the first support: a tenth of a span, or one of the bridge's `cuts_m`."""


class BarsTable(GirderPlace):
    section: SectionTable
    """The cracked section there."""
    layer: Annotated[int, Field(ge=1)] | None = None
    """Which of its layers, counted from 1. By default the lowest."""

    def build(self, source: CaseSource, *keys: str | int) -> Bars:
        section = self.section.build(source, *keys)
        if (self.layer or 0) > len(section.bars):
            raise source.error(f"the section has {len(section.bars)} layers of bars", *keys, "layer")
        return Bars(self.girder - 1, self.along_m, section, None if self.layer is None else self.layer - 1)


class StirrupsTable(GirderPlace):
    """The keys are the arguments of `Stirrups`."""

    effective_depth_m: Positive
    area_cm2_per_m: Positive
    """Asw/s, the stirrups' area per length of girder."""
    concrete_shear_kn: NonNegative
    strut_angle_deg: float = 45.0

    def build(self) -> Stirrups:
        sizes = self.si("girder", "area_cm2_per_m")
        return Stirrups(self.girder - 1, area_per_length=self.area_cm2_per_m * CM2, **sizes)


class DetailTable(ToeKeys):
    """Each entry gives at most one of `weld`, `geometry`, `nominal`, `bars`, `stirrups`, `studs` and `slab_bars`.
    One whose greatest range is under 10 kPa or over 900 MPa (2700 MPa of notch stress) gets a warning. The keys are
    the arguments of `Weld`.
    """

    name: Name
    weld: Name | None = None
    """A template's own weld: "support", "intermediate", "centre", or a name in the `welds.csv` of `spanlife check`.
    By default the `name`.
    """
    geometry: Geometry | None = None
    """A solid to place. Its x runs along the stressed plate, y across it and z out of it."""
    nominal: NominalTable | None = None
    """A stress read from the global model."""
    bars: BarsTable | None = None
    """The main bars of a concrete bridge."""
    stirrups: StirrupsTable | None = None
    """Its stirrups, by NBR 6118."""
    studs: StudsTable | None = None
    """The studs of a composite bridge."""
    slab_bars: SlabBarsTable | None = None
    """The lengthwise bars of its cracked slab."""
    position_m: Vector | None = None
    """The solid's origin, or where the nominal stress is read. On a shell, a built-in kind moves from either face
    to the mid-surface.
    """
    x_axis: Vector = Field(default_factory=lambda: [1.0, 0.0, 0.0])
    """The solid's x on the model, along the stress."""
    z_axis: Vector = Field(default_factory=lambda: [0.0, 0.0, 1.0])
    """Its z, out of the plate."""
    mirrored: bool = False
    """Reverse the solid's y."""
    tolerance_mm: NonNegative | None = None
    extrapolation: Literal[Extrapolation, "notch"] | None = None
    """By default that of `[assessment]`. "notch" gives the effective notch stress at toes and unfused roots; it
    needs gmsh and is slow.
    """
    coupled: bool | None = None
    """Let the solid act back on the model around it. By default as `[assessment]` says."""
    refine: bool = False
    category_mpa: Category | None = None
    reason: str = ""
    thickness_mm: Positive | None = None
    net_area_ratio: Annotated[float, Field(gt=0, le=1)] | None = None
    permanent_stress_mpa: Annotated[float, Field(ge=-2000, le=2000)] | None = None
    curves: Annotated[list[Name], Field(min_length=1)] | None = None
    crack: CrackTable | None = None
    """Asks for crack growth from the solid's toe. The crack grows under the stresses times the greatest partial
    factor. The traffic is the mix in its heaviest year of the coming century, or else the worst passage at the
    greatest of `passages_per_day`.
    """

    @model_validator(mode="after")
    def _keys_belong_together(self) -> Self:
        self.require_one_of(
            "weld", "geometry", "nominal", "bars", "stirrups", "studs", "slab_bars", or_none=True
        )
        placed = self.geometry is not None or (self.nominal is not None and self.nominal.along_m is None)
        if placed and self.position_m is None:
            refuse("this detail needs its place on the model", "position_m")
        if not placed and self.position_m is not None:
            refuse(
                "a position goes with [detail.geometry], or with a direction in [detail.nominal]",
                "position_m",
            )
        for key in self.given("x_axis", "z_axis", "mirrored") if self.geometry is None else ():
            refuse("this key goes with [detail.geometry]", key)
        return self

    def build(self, source: CaseSource, *keys: str | int) -> Weld:
        """A place that depends on the model is a function of it, so that it follows a study's other bridge."""
        with source.at(*keys, "crack"):
            crack = None if self.crack is None else self.crack.build()
        options = {
            key: getattr(self, key) for key in ("reason", "curves", "extrapolation", "coupled", "refine")
        }
        options |= {"category": self.category_mpa, "tolerance": self.si().get("tolerance"), "crack": crack}
        options |= {key: self.si().get(key) for key in ("thickness", "net_area_ratio", "permanent_stress")}
        options |= self.toe_arguments()
        with source.at(*keys):
            return Weld(self.name, **self._place(source, *keys), **options)

    def _place(self, source: CaseSource, *keys: str | int) -> dict[str, Any]:
        if self.geometry is not None:
            shape = self.geometry.build(source, *keys, "geometry")
            return {
                "place": partial(
                    _placed, shape, self.position_m or [], self.x_axis, self.z_axis, self.mirrored
                )
            }
        if self.bars is not None:
            return {"place": self.bars.build(source, *keys, "bars")}
        if table := self.stirrups or self.studs or self.slab_bars:
            return {"place": table.build()}
        return {"place": self.weld} if self.nominal is None else self.nominal.arguments(self.position_m or [])


def _placed(
    shape: WeldedDetail | Detail,
    position: Vector,
    x_axis: Vector,
    z_axis: Vector,
    mirrored: bool,
    model: Model,
) -> WeldSite:
    """A built-in detail snaps to the mid-surface of its shell. Any other stands exactly where it is put."""
    x, z = unit_direction(x_axis, "x_axis"), unit_direction(z_axis, "z_axis")
    if abs(x @ z) > 1e-4:
        angle = np.degrees(np.arccos(np.clip(x @ z, -1, 1)))
        raise InputError(
            f"x_axis and z_axis are {angle:.4g} degrees apart; they must be square to each other"
        )
    families = {block.element.family for block in model.blocks}
    if isinstance(shape, WeldedDetail) and "shell" in families:
        try:
            return WeldSite(shape, place_on(model, position, along=x, facing=z, mirror=mirrored))
        except ModelError:
            if "solid" not in families:
                raise
    return WeldSite(
        shape, Placement(np.array(position), np.array([x, np.cross(z, x) * (-1 if mirrored else 1), z]))
    )
