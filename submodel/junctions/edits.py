"""The user's changes to found weld lines. They are keyed by place, so that they survive a new mesh."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from fatigue.codes.iiw import check_misalignment
from fatigue.codes.improvement import Improvement
from fatigue.endurance.curves import category_range
from fem.errors import ModelError, format_point
from submodel.junctions.lines import Junctions, WeldLine
from submodel.junctions.places import Kind

_NEAR = 0.02  # m, or twice the thinnest plate if that is more


def check_leg(leg: float | None) -> None:
    if leg is not None and not 0.002 <= leg <= 0.05:
        raise ModelError(f"a fillet's leg lies between 2 and 50 mm, not at {leg * 1e3:g} mm; check its unit")


@dataclass(frozen=True, eq=False)
class WeldEdit:
    """What is known of one weld line.

    Args:
        point: A point on the line, in m. One that meets no line, or two, is an error.
        leg: That of its fillets, in m.
        penetration: The fused share of the attached plate's thickness. With 1 there is no root.
        fillets: 1 if it is welded from one side, or 2.
        toe_category: Of its toes, in MPa, in place of the one proposed and whatever the curve.
        end_category: The same of its ends.
        root_category: The same of its roots.
        along_category: The same for the stress along it.
        misalignment: The factor on the membrane stress at its toes and ends, in place of the joint's default.
        improvement: "grinding" or "hfmi". Its toes and ends gain, and its roots do not.
        yield_strength: For HFMI, that of the steel, in Pa.
        stress_ratio: For HFMI, the least stress over the greatest, with any permanent stress that comes after the
            treatment.
        exclude: There is no weld here.
    """

    point: ArrayLike
    _: KW_ONLY
    leg: float | None = None
    penetration: float | None = None
    fillets: float | None = None
    toe_category: float | None = None
    end_category: float | None = None
    root_category: float | None = None
    along_category: float | None = None
    misalignment: float | None = None
    improvement: str | None = None
    yield_strength: float | None = None
    stress_ratio: float | None = None
    exclude: bool = False

    def __post_init__(self) -> None:
        if np.shape(self.point) != (3,) or not np.isfinite(self.point).all():
            raise ModelError(f"an edit's point must be three coordinates, not {self.point!r:.60}")
        check_leg(self.leg)
        if self.penetration is not None and not 0 <= self.penetration <= 1:
            raise ModelError(f"a penetration is a share of the plate from 0 to 1, not {self.penetration:g}")
        if self.fillets not in (None, 1, 2):
            raise ModelError(f"a plate is welded by 1 or 2 fillets, not by {self.fillets!r}")
        for _, category in self.categories:
            category_range(category)
        check_misalignment(self.misalignment)
        Improvement.of(self.improvement, self.yield_strength, self.stress_ratio)

    @property
    def categories(self) -> list[tuple[str, float]]:
        given = ((kind, getattr(self, f"{kind}_category")) for kind in get_args(Kind))
        return [(kind, float(value)) for kind, value in given if value is not None]

    def applied_to(self, line: WeldLine) -> WeldLine:
        penetration = line.penetration if self.penetration is None else self.penetration
        return replace(
            line,
            leg=self.leg or line.leg,
            penetration=penetration,
            categories=tuple(self.categories),
            fillets=int(self.fillets or 0) or None,
        )


def edits_by_line(lines: list[WeldLine], edits: Iterable[WeldEdit]) -> dict[int, WeldEdit]:
    """An edit that meets no line, or several, is refused."""
    changed: dict[int, WeldEdit] = {}
    starts = np.vstack([np.zeros((0, 3)), *(line.points[:-1] for line in lines)])
    chords = np.vstack([np.zeros((0, 3)), *(np.diff(line.points, axis=0) for line in lines)])
    firsts = np.cumsum([0, *(len(line.tangents) for line in lines)])[:-1]
    for edit in edits if lines else ():
        rays, place = np.asarray(edit.point) - starts, format_point(edit.point)
        shares = ((rays * chords).sum(axis=1) / (chords**2).sum(axis=1)).clip(0, 1)
        distances = np.minimum.reduceat(np.linalg.norm(rays - shares[:, None] * chords, axis=1), firsts)
        nearest, *others = np.argsort(distances)[:2].tolist()
        line = lines[nearest]
        if distances[nearest] > max(_NEAR, 2 * min(arm.thickness.min() for arm in line.arms)):
            raise ModelError(
                f"the edit at {place} meets no weld line; the nearest is {line.name}, {line.sets}, "
                f"{distances[nearest]:.3g} m away"
            )
        if others and distances[others[0]] < distances[nearest] + 1e-4:
            raise ModelError(
                f"the edit at {place} is as near to {lines[others[0]].name} as to {line.name}; move it along its line"
            )
        if nearest in changed:
            raise ModelError(
                f"the edits at {format_point(changed[nearest].point)} and {place} are both of {line.name}"
            )
        changed[nearest] = edit
    return changed


def edited(junctions: Junctions, edits: Iterable[WeldEdit]) -> Junctions:
    """The lines keep their names."""
    changed = edits_by_line(junctions.lines, edits)
    kept = [
        changed[k].applied_to(line) if k in changed else line
        for k, line in enumerate(junctions.lines)
        if not (k in changed and changed[k].exclude)
    ]
    return replace(junctions, lines=kept)
