"""What is asked of the search for welds, and the places that it finds before anything is solved."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from fatigue import SNCurve, ec3_curve
from fatigue.codes.catalogue import LETTERED, WELD_FAMILIES, category_of, classified, of_two_fillets
from fatigue.codes.iiw import check_misalignment
from fem import Model
from fem.errors import format_point
from fem.notebook import short_repr
from models import Bridge
from models.known_welds import KnownWelds
from spanlife.assessment.arguments import at, require_kind, require_number
from spanlife.assessment.corrections import Conditions, Design, Split, design_curve, plate_factor
from spanlife.assessment.expansion_joints import ExpansionJoints
from spanlife.assessment.likely import doubt_category
from spanlife.assessment.ranking.conditions import conditions_of
from spanlife.assessment.ranking.ranked import FoundLine
from spanlife.errors import ArgumentError, ArgumentWarning
from submodel.junctions.categories import Category
from submodel.junctions.edits import WeldEdit, check_leg, edited
from submodel.junctions.finding import find_junctions
from submodel.junctions.lines import Junctions
from submodel.junctions.places import Place, ShellWelds, find_places
from submodel.junctions.throats import Throat


@dataclass(frozen=True, eq=False, kw_only=True)
class WeldSearch:
    """How the welds of a shell model are found and refined. Give it to `assess` as `all_welds`.

    Args:
        leg: Of the fillets where no edit gives it, in m. By default a template's, or else 0.7 of the thinnest
            plate, from 4 to 8 mm.
        solids: So many of the worst places get a solid, and more until the worst place has one. 0 gives the shells'
            ranking alone.
        most_solids: The search stops here, with a warning if the worst place still has no solid.
        near: A position and a radius, in m. Only the places within that ball are assessed.
        not_welded: Pairs of names of blocks or element sets that meet without a weld, as in a rolled section.
        edits: Each a `WeldEdit`.
        misalignment: The factor on the membrane stress at every toe and end, in place of each joint's default.
    """

    leg: float | None = None
    solids: int = 3
    most_solids: int = 12
    near: tuple[ArrayLike, float] | None = None
    not_welded: Sequence[Sequence[str]] = ()
    edits: Sequence[WeldEdit] = ()
    misalignment: float | None = None
    _known: KnownWelds = field(default=KnownWelds(), repr=False)

    __repr__ = short_repr

    def __post_init__(self) -> None:
        require_number("leg", self.leg)
        with at("leg"):
            check_leg(self.leg)
        require_number("misalignment", self.misalignment)
        with at("misalignment"):
            check_misalignment(self.misalignment)
        for name in ("solids", "most_solids"):
            require_number(name, getattr(self, name), zero=True, most=1000)
            if not isinstance(getattr(self, name), Integral):
                raise ArgumentError(f"should be a whole number, not {getattr(self, name)!r}", name)
        object.__setattr__(
            self, "edits", [self.edits] if isinstance(self.edits, WeldEdit) else list(self.edits)
        )
        for edit in self.edits:
            require_kind("edits", edit, WeldEdit)
        if self.near is not None:
            if (
                not isinstance(self.near, tuple | list)
                or len(self.near) != 2
                or np.shape(self.near[0]) != (3,)
            ):
                raise ArgumentError("should be a position and a radius: ((x, y, z), radius)", "near")
            require_number("near", self.near[1])

    def on(self, bridge: Bridge) -> "WeldSearch":
        known = getattr(bridge.template, "known_welds", KnownWelds())
        return replace(self, leg=self.leg or getattr(bridge.template, "weld_leg", None), _known=known)

    def junctions(self, model: Model) -> Junctions:
        """What cannot be assessed is warned of."""
        with at("all_welds"):
            found = find_junctions(
                model,
                leg=self.leg,
                not_welded=[*self.not_welded, *self._known.folds],
                members=self._known.members,
            )
        for note in found.notes:
            warnings.warn(ArgumentWarning(note, "all_welds"), stacklevel=2)
        if self.most_solids != WeldSearch.most_solids and not self.solids:
            cause = "this changes nothing, as no solid is built"
            warnings.warn(ArgumentWarning(cause, "all_welds", "most_solids"), stacklevel=2)
        for edit in self.edits:
            for kind in ("toe", "end", "root", "along"):
                if (category := getattr(edit, f"{kind}_category")) is not None:
                    doubt_category(category, "all_welds", "edits")
        with at("all_welds", "edits"):
            return edited(self._known.applied_to(found), self.edits)


def find_welds(structure: Model | Bridge, search: WeldSearch | None = None) -> list[FoundLine]:
    """The weld lines of a shell model in SI units, each with its `name`, `joint`, `sets`, `points` and `length`.

    Args:
        structure: A `Model` or a `Bridge`.
        search: A `WeldSearch`, for its edits and the sets that are not welded.
    """
    require_kind("search", search, WeldSearch)
    if not isinstance(structure, Model | Bridge):
        raise ArgumentError(f"should be a Model or a Bridge, not a {type(structure).__name__}", "structure")
    bridge = structure if isinstance(structure, Bridge) else Bridge(structure)
    return list(map(FoundLine.of, (search or WeldSearch()).on(bridge).junctions(bridge.model).lines))


@dataclass(frozen=True, eq=False)
class FoundWelds:
    """`points` has, for each of the `shell` places that is asked for, those of its points that are.

    A place's stress counts as all membrane, which is the safe side, until a screening has `split` it.
    """

    search: WeldSearch
    shell: ShellWelds
    points: dict[Place, np.ndarray]
    curves: dict[str, SNCurve]
    conditions: dict[Place, Conditions]
    _classes: dict[tuple[object, ...], tuple[SNCurve, str, Category]] = field(
        default_factory=dict, repr=False
    )
    _designs: dict[tuple[object, ...], Design] = field(default_factory=dict, repr=False)

    def split(self, splits: Mapping[Place, Split]) -> None:
        for place, split in splits.items():
            self.conditions[place] = replace(self.conditions[place], split=split)

    def category(self, place: Place, curve: str) -> Category:
        """Under the curve of this name. One in MPa that lies under the proposed category of a toe stands."""
        return self.classified(place, curve)[2]

    def classified(self, place: Place, curve: str) -> tuple[SNCurve, str, Category]:
        """The place's curve before any correction, how its letter was chosen, and its `category`."""
        key = curve, place.line, place.arm, place.kind, place.category
        if key not in self._classes:
            self._classes[key] = self._classify(place, self.curves[curve])
        return self._classes[key]

    def _classify(self, place: Place, curve: SNCurve) -> tuple[SNCurve, str, Category]:
        own, most, line = place.category, category_of(curve), self.shell.junctions.lines[place.line]
        if (
            curve.family not in LETTERED
            and place.kind in ("toe", "end")
            and not own.given
            and own.value > most
        ):
            own = own._replace(
                value=most, reason=f"the curve's own, which is under the {own.value:g} of {own.reason}"
            )
        throat = Throat(line, place.arm)
        if place.kind == "root" and curve.letter and throat.sides == 2 and not (own.given or line.cover):
            chosen, words = of_two_fillets(curve, throat.thickness, line.leg, line.penetration, throat.size)
        else:
            chosen, words = classified(
                curve, own.value, self.conditions[place].stress, proposed=not own.given
            )
        if words:
            value = round(category_of(chosen) * chosen.scale / curve.scale, 1)
            own = own._replace(
                value=value,
                reason=f"{words}; in EN 1993-1-9, {own.reason}"
                if not own.given
                else f"{words}, {own.reason}",
            )
        return chosen, words, own

    def design(self, place: Place, curve: str, factor: float = 1.0) -> Design:
        """With all its corrections, at a point of this thickness `factor`. A lettered code takes its own instead."""
        (chosen, words, category), conditions = self.classified(place, curve), self.conditions[place]
        key = curve, category, conditions, factor
        if key not in self._designs:
            self._designs[key] = design_curve(
                chosen, conditions, plate_factor(chosen, conditions, factor), words
            )
        return self._designs[key]

    @property
    def lines(self) -> list[FoundLine]:
        return list(map(FoundLine.of, self.shell.junctions.lines))


def weld_curves(curves: Mapping[str, SNCurve]) -> dict[str, SNCurve]:
    """Those of a code for welds, and the user's own."""
    return {name: curve for name, curve in curves.items() if curve.family in (*WELD_FAMILIES, "")}


def search_model(
    model: Model,
    search: WeldSearch,
    curves: Mapping[str, SNCurve],
    loaded: np.ndarray,
    thickness_correction: bool,
    joints: ExpansionJoints | None = None,
) -> FoundWelds:
    """`loaded` marks the nodes under point loads. Without a curve for welds, they take that of EN 1993-1-9."""
    junctions = search.junctions(model)
    if not junctions.lines:
        raise ArgumentError(
            "; ".join(["no weld line is found, or none is left", *junctions.notes[:1]]), "all_welds"
        )
    shell = find_places(junctions, loaded)
    kinds = {(place.line, place.kind) for place in shell.places}
    for number, line in enumerate(junctions.lines):
        for kind in (kind for kind, _ in line.categories if (number, kind) not in kinds):
            cause = f"{line.name} at {format_point(line.anchor)} has no {kind}, so its {kind}_category changes nothing"
            warnings.warn(ArgumentWarning(cause, "all_welds", "edits"), stacklevel=2)
    if not thickness_correction:
        shell = replace(shell, probe=replace(shell.probe, thickness_factors=np.ones(len(shell.sources))))
    points = {place: np.array(place.points) for place in shell.places}
    for place, own in points.items():
        points[place] = own[search._known.assessed(junctions.lines[place.line], shell.probe.points[own])]
    points = {place: own for place, own in points.items() if len(own)}
    if search.near is not None:
        distances = np.linalg.norm(shell.probe.points - search.near[0], axis=1)
        points = {place: own[distances[own] <= search.near[1]] for place, own in points.items()}
        if not (points := {place: own for place, own in points.items() if len(own)}):
            nearest = format_point(shell.probe.points[distances.argmin()])
            cause = f"no place lies within it; the nearest is at {nearest}, {distances.min():.3g} m away"
            raise ArgumentError(cause, "all_welds", "near")
    if all(place.disturbed_by for place in points):
        place = next(iter(points))
        raise ArgumentError(
            f"every place lies where the stress is false, as at {place.disturbed_by}", "all_welds"
        )
    for_welds = weld_curves(curves)
    factor = shell.probe.thickness_factors.min()
    for name, curve in for_welds.items():
        if factor < 1 and curve.scale < 1:
            raise ArgumentError(
                f"'{name}' is already scaled by {curve.scale:.3f}, and each found weld gets its own thickness factor. "
                "So that none is applied twice, give the plain curve, or thickness_correction=False",
                "curves",
            )
    shared = Conditions(misalignment=search.misalignment, thickness_correction=thickness_correction)
    conditions = conditions_of(shell, points, search.edits, shared, joints)
    found = FoundWelds(search, shell, points, for_welds or {"ec3": ec3_curve(160)}, conditions)
    for place in (place for place in points if conditions[place].improvement):
        for name in found.curves:
            try:
                found.design(place, name)
            except ArgumentError as error:
                raise ArgumentError(f"at '{place.name}', {error.cause}", "all_welds", "edits") from None
    return found
