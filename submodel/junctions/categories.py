"""The category proposed for each kind of place, with its reason. The tables are those of EN 1993-1-9:2005."""

from typing import NamedTuple

from fatigue import nominal_category
from submodel.junctions.lines import Arm, WeldLine

THROAT_SHEAR, PLATE_SHEAR = 80.0, 100.0  # Table 8.5, detail 8, and table 8.1, detail 6
_SHORT_GUSSET = 0.1  # m


class Category(NamedTuple):
    """In MPa. `exponent` is that of the thickness correction. One that is not `sure` is the safer of two."""

    value: float
    reason: str
    exponent: float = 0.0
    shear: float | None = None
    sure: bool = True
    given: bool = False


def _unsure(value: float, why: str, exponent: float) -> Category:
    return Category(value, f"unsure, as {why}; the safer row of table B.1", exponent, sure=False)


def of_toe(line: WeldLine, arm: Arm, enclosed: bool) -> Category:
    plate = f"{1e3 * arm.thickness.mean():.3g} mm plate"
    if line.cover:
        thickness = float(
            min(each.thickness.mean() for each in line.arms if each.opposite is not None or each is arm)
        )
        value = nominal_category("cover-plate", thickness=thickness, cover_thickness=line.cover)
        sizes = f"a {1e3 * line.cover:.3g} mm cover on a {1e3 * thickness:.3g} mm plate"
        return Category(value, f"unsure, as {line.doubt}; table 8.5, detail 6: {sizes}", sure=False)
    if line.doubt:
        return _unsure(90, line.doubt, 0.3)
    if enclosed:
        return _unsure(90, f"the {plate} would crack from the root, inside a closed cell", 0.3)
    if line.joint in ("butt", "edge gusset"):
        return Category(100, f"table B.1, detail 2: a {plate}, taken as butt-welded from both sides", 0.2)
    if line.penetration == 1:
        return Category(100, f"table B.1, detail 3: a {plate} at a full-penetration weld", 0.3)
    if arm.attached:
        return Category(90, f"table B.1, detail 7: a {plate} whose force crosses the fillets", 0.3)
    return Category(100, f"table B.1, detail 4: a {plate} that runs on under the fillets", 0.3)


def of_end(line: WeldLine, thickness: float) -> Category:
    sizes = f"{1e3 * line.length:.0f} mm long, on a {1e3 * thickness:.3g} mm plate"
    if line.joint != "edge gusset":
        return Category(100, f"table B.1, detail 5: the end of an attachment {sizes}", 0.3)
    short = line.length <= _SHORT_GUSSET + 1e-9
    return Category(
        100 if short else 90,
        f"IIW, type b: an edge gusset {sizes}, so {'up to' if short else 'over'} 100 mm",
        0.1,
    )


def of_root(line: WeldLine, sides: int, throat: float, thickness: float) -> Category:
    found = _of_root(line, sides, throat, thickness)
    return (
        found._replace(reason=f"unsure, as {line.doubt}; {found.reason}", sure=False)
        if line.doubt and found.sure
        else found
    )


def _of_root(line: WeldLine, sides: int, throat: float, thickness: float) -> Category:
    sizes = f"a throat of {1e3 * throat:.2g} mm on a {1e3 * thickness:.3g} mm plate"
    if line.cover:
        return Category(36, f"table 8.5, detail 3: the fillet of a lap, {sizes}", shear=THROAT_SHEAR)
    if sides == 2:
        return Category(
            36, f"table 8.5, detail 3: the root of two fillets, each with {sizes}", shear=THROAT_SHEAR
        )
    if line.penetration > 0 and throat >= thickness:
        return Category(
            71, f"table 8.8, detail 7: welded from one side with penetration, {sizes}", shear=THROAT_SHEAR
        )
    doubt = "unsure, as it has room for one fillet only; " * (line.fillets is None)
    return Category(
        50, f"{doubt}table 8.8, detail 8: one fillet, {sizes}", shear=THROAT_SHEAR, sure=not doubt
    )


def along_weld() -> Category:
    return Category(
        100,
        "table 8.2, details 5 and 6: a continuous weld along the stress, taken as manual",
        shear=PLATE_SHEAR,
    )
