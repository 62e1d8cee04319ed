"""Studs and slab bars on their bridge, each with the curves that suit it."""

import warnings
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from fatigue import SNCurve
from fatigue.codes.catalogue import category_of
from fatigue.codes.en1994 import FLANGE_CATEGORY, studded_flange_curve
from fatigue.inputs import MPA
from fem import Probe
from models import Bridge, SlabBars, Studs
from spanlife.assessment.arguments import require_choice
from spanlife.assessment.corrections import Conditions, design_curve, standards_of
from spanlife.assessment.weld import LocatedWeld, Weld
from spanlife.errors import ArgumentError, ArgumentWarning
from spanlife.runtime.limits import UNLIKELY_RANGE_MPA
from spanlife.standards import curve_standards
from submodel import WeldProbe

_TAKEN = ("name", "place", "curves", "position", "description")
_STUDS = (
    "Studs share the shear flow of a rigid connection, along the girder only. Their pull and their shear across the "
    "girder are left out."
)
_BARS = (
    "A slab bar has the strain of the cracked slab at its level, with the slab's own bending. The cracks stay open "
    "under all the traffic."
)


def locate_composite(
    weld: Weld, place: Studs | SlabBars, bridge: Bridge, curves: Mapping[str, SNCurve], joints: Any
) -> LocatedWeld:
    """`joints` are the bridge's expansion joints, if it has any."""
    for item in fields(Weld):
        if item.name not in _TAKEN and getattr(weld, item.name) not in (None, False, ""):
            raise ArgumentError("studs and slab bars take their strength from their curves alone", item.name)
    names = [weld.curves] if isinstance(weld.curves, str) else list(weld.curves or ())
    for name in names:
        require_choice(name, curves, "curves", what="`curve` named")
    chosen = {name: curves[name] for name in names or curves}
    own = (
        _studs(weld, place, bridge, chosen)
        if isinstance(place, Studs)
        else _bars(weld, place, bridge, chosen)
    )
    if idle := [name for name in names if name not in own["curves"]]:
        raise ArgumentError(f"the curve '{idle[0]}' does not apply here", "curves")
    distance = None if joints is None else joints.distance(own["position"])
    conditions = own["conditions"] = Conditions(joint="", joint_distance=distance)
    for curve in own["normal_curves"].values():
        own["standards"] += standards_of(design_curve(curve, conditions, 1.0))
    sheared = own.get("shear_curves", {})
    own["shear_curves"] = {key: curve.scaled(1 / conditions.load_factor) for key, curve in sheared.items()}
    own["source"] = WeldProbe.of_nominal(own["source"], own["position"])
    own["position"] = np.array(own["position"] if weld.position is None else weld.position, dtype=float)
    own["description"] = weld.description or own["description"]
    return LocatedWeld(weld.name, place, likely_range=UNLIKELY_RANGE_MPA * MPA, **own)


def _doubt(weld: Weld, cause: str) -> None:
    warnings.warn(ArgumentWarning(cause, "welds", weld.name), stacklevel=4)


def _studs(weld: Weld, studs: Studs, bridge: Bridge, curves: Mapping[str, SNCurve]) -> dict[str, Any]:
    own = {name: curve for name, curve in curves.items() if curve.family == "ec3-stud"}
    own = own or {name: curve for name, curve in curves.items() if weld.curves and not curve.family}
    if curves and not own:
        raise ArgumentError('studs need their own `curve`, "ec3-stud:90"', "curves")
    found = studs.on(bridge)
    sizes = f"{studs.per_row} of {1e3 * studs.diameter:.4g} mm every {1e3 * studs.spacing:.4g} mm"
    located = {
        "position": found.position,
        "description": f"Studs, {sizes}; shear stress from the mean shear flow over {studs.length:.4g} m",
        "suspects": "its place, the studs' sizes and the loads",
        "source": found.shear,
        "reported_rows": [0],
        "curves": list(own),
        "normal_curves": own,
        "standards": [],
        "assumptions": [_STUDS],
    }
    if found.is_cracked:
        _doubt(
            weld,
            "the slab is cracked at these studs, and with no tension stiffening it gives them too little shear. "
            "EN 1994-2, 6.8.5.5 takes their shear from the uncracked slab: assess them on that as well",
        )
    if found.flange is None or not own:
        return located | {
            "assumptions": [_STUDS, f"The flange at '{weld.name}' is taken to stay in compression."]
        }
    steel = [name for name, curve in curves.items() if curve.family == "ec3"]
    if not steel or [curve.family for curve in own.values()] != ["ec3-stud"]:
        raise ArgumentError(
            'on a flange in tension, studs need one `curve` "ec3-stud:90", and one such as "ec3:80" for the '
            "flange's partial factor; if the flange stays in compression, say so with `flange_in_tension`",
            "curves",
        )
    key, (stud,) = max(steel, key=lambda name: curves[name].partial_factor), own.values()
    return located | {
        "description": f"{located['description']}, with the stress of the flange in tension",
        "source": Probe.stack([found.flange, found.shear]),
        "reported_rows": [0, 2],
        "curves": [*own, key],
        "category": FLANGE_CATEGORY,
        "reason": "the flange under a stud",
        "shear_category": category_of(stud),
        "normal_curves": {key: studded_flange_curve(curves[key])},
        "shear_curves": {key: stud},
        "standards": curve_standards("ec3", "ec3-stud"),
    }


def _bars(weld: Weld, bars: SlabBars, bridge: Bridge, curves: Mapping[str, SNCurve]) -> dict[str, Any]:
    own = {name: curve for name, curve in curves.items() if curve.family.endswith("-bars")}
    own = own or {name: curve for name, curve in curves.items() if not curve.family}
    if curves and not own:
        raise ArgumentError("slab bars need the `curve` of a bar", "curves")
    position, probe = bars.on(bridge)
    if bars.tension_stiffening is None:
        _doubt(
            weld,
            "concrete between the cracks raises a bar's range, often by a third, and none is allowed for. Give "
            "`tension_stiffening`, the factor 1 + Δσs / σs,max of EN 1994-2, 6.8.5.4",
        )
    factor = f", times {bars.tension_stiffening:g} for tension stiffening" if bars.tension_stiffening else ""
    return {
        "position": position,
        "description": f"Slab bars; the stress at a crack{factor}",
        "suspects": "its place, the slab's reinforcement and the loads",
        "source": probe,
        "reported_rows": [0],
        "curves": list(own),
        "normal_curves": own,
        "standards": ["slab-bars"],
        "assumptions": [_BARS],
    }
