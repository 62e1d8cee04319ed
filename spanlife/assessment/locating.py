"""Putting welds on their bridge. Only here does it matter in which way a stress is read."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dynamics.response.influence import probe_of
from fatigue import SNCurve
from fatigue.codes.catalogue import with_category
from fatigue.codes.iiw import NOTCH_CATEGORY
from fatigue.codes.interaction import shear_curve
from fatigue.inputs import MPA
from fem import Probe
from fem.section_forces import ForceProbe
from models import Bridge, NominalWeld, SlabBars, Studs, WeldSite
from models.details import WeldedDetail
from models.reinforcement import Reinforcement
from spanlife.assessment.aliases import alias_of
from spanlife.assessment.arguments import at, require_choice
from spanlife.assessment.composite import locate_composite
from spanlife.assessment.cracks import crack_site, crack_standards
from spanlife.assessment.nominal_checks import surroundings
from spanlife.assessment.weld import LocatedWeld, Solid, Weld
from spanlife.errors import ArgumentError, CaseWarning
from spanlife.runtime.limits import UNLIKELY_RANGE_MPA
from spanlife.standards import curve_standards, shear_standards
from submodel import Submodel, WeldProbe

_NOTCH_FACTOR = 3  # An effective notch stress is fictitious, and so many times the hot-spot stress.
_SOLID = (
    "Each passage is counted at the point of the weld toe that it stresses most, on the principal stress "
    "within 60° of the toe's normal. A hot-spot stress does not assess the weld's root."
)
_NOTCH = (
    "A notch stress covers the toes and the roots that are rounded, and is not held to IIW's least value of "
    "1.6 times the hot-spot stress: list the detail a second time, with a hot-spot method."
)
_NOMINAL = "A nominal stress gets no thickness correction; its category must allow for the plate."
_REINFORCEMENT = (
    "The bridge's forces are those of uncracked concrete. Reinforcement takes its stress from the cracked section, "
    "under the permanent load and the traffic together."
)


def own_place(weld: Weld, bridge: Bridge) -> object:
    """The weld's place, with a name looked up and a function called."""
    place = weld.place(bridge.model) if callable(weld.place) else weld.place
    if not isinstance(place, str | None):
        return place
    name = place or weld.name
    if not (bridge.welds or bridge.nominal_welds):
        raise ArgumentError("this model has no welds of its own; give the detail its `place`")
    return bridge.nominal_welds.get(name) or bridge.site(name)


def locate(
    weld: Weld, place: object, bridge: Bridge, curves: Mapping[str, SNCurve], defaults: Mapping[str, Any]
) -> LocatedWeld:
    """`defaults` holds the assessment's `extrapolation`, `coupled` and `thickness_correction`."""
    if isinstance(place, Studs | SlabBars):
        return locate_composite(weld, place, bridge, curves)
    if isinstance(place, Submodel):
        if place.global_model is not bridge.model:
            raise ArgumentError("this submodel is cut out of another model than the bridge's", "place")
        defaults = {
            **defaults,
            **{key: getattr(place, key) for key in ("extrapolation", "coupled", "tolerance")},
        }
        own = [site for site in bridge.welds.values() if site.placement is place.placement]
        place = own[0] if own and own[0].detail is place.detail else WeldSite(place.detail, place.placement)
    if isinstance(place, WeldSite):
        found = _solid(weld, place, defaults)
    else:
        for key in ("extrapolation", "coupled", "refine", "crack"):
            if getattr(weld, key):
                raise ArgumentError("this needs a submodel, and a nominal stress has none", key)
        found = _probed(weld, place, bridge)
    names = _curve_names(weld, place, curves)
    if weld.shear_category is not None and names and all(_is_for_studs(curves[name]) for name in names):
        found |= _shear_alone(found)
    found["description"] += alias_of(weld.name, place, bridge)
    found = {"likely_range": UNLIKELY_RANGE_MPA * MPA, **vars(weld), **found}
    found |= {key: value for key in ("description", "category") if (value := getattr(weld, key))}
    if weld.position is not None:
        found["position"] = np.array(weld.position, dtype=float)
    if weld.category or weld.reason:
        found["reason"] = weld.reason or "as given"
    located = _with_curves(LocatedWeld(**found), {name: curves[name] for name in names})
    if isinstance(place, Reinforcement):
        for name, curve in located.normal_curves.items():
            if curve.family in ("ec3", "iiw"):
                raise ArgumentError(
                    f"'{name}' is a curve for welds; give reinforcement that of a bar", "curves"
                )
    if isinstance(place, WeldSite) and located.category is None:
        _warn_of_high_category(located.normal_curves, place)
    return located


def _is_for_studs(curve: SNCurve) -> bool:
    return curve.family.endswith("-stud")


def _curve_names(weld: Weld, place: object, curves: Mapping[str, SNCurve]) -> list[str]:
    """Beside other curves, that of studs applies only where it is named."""
    usual = [name for name, curve in curves.items() if not _is_for_studs(curve)] or list(curves)
    if not isinstance(place, Reinforcement):
        usual = [name for name in usual if not curves[name].family.endswith("-bars")] or usual
    names = [weld.curves] if isinstance(weld.curves, str) else list(weld.curves or usual)
    for name in names:
        require_choice(name, curves, "curves", what="`curve` named")
        if _is_for_studs(curves[name]) and not isinstance(place, NominalWeld | Probe):
            raise ArgumentError(
                f"'{name}' is for the nominal shear stress in a stud, and this is none", "curves"
            )
    return names


def _shear_alone(found: dict[str, Any]) -> dict[str, Any]:
    """A stud's curve counts the shear, in place of the normal stress."""
    return {
        "source": WeldProbe.of_nominal(found["source"].probe[2], found["position"]),
        "description": found["description"].replace("stress", "shear stress"),
        "reported_rows": [0],
        "shear_category": None,
        "surroundings": None,
    }


def _with_curves(weld: LocatedWeld, curves: Mapping[str, SNCurve]) -> LocatedWeld:
    normal = {
        name: with_category(each, weld.category) if weld.category else each for name, each in curves.items()
    }
    shear = {}
    if weld.shear_category is not None:
        for name, curve in normal.items():
            if curve.family not in ("ec3", "iiw"):
                cause = "shear is added by the rule of EN 1993-1-9 or of IIW, so only with ec3 or iiw curves"
                raise ArgumentError(cause, "shear_category")
            shear[name] = shear_curve(curve, weld.shear_category)
    standards = [*curve_standards(*(curve.family for curve in normal.values())), *weld.standards]
    standards += shear_standards(*(curve.family for curve in normal.values())) if shear else []
    return replace(weld, normal_curves=normal, shear_curves=shear, standards=standards)


def _solid(weld: Weld, site: WeldSite, defaults: Mapping[str, Any]) -> dict[str, Any]:
    if weld.shear_category is not None:
        raise ArgumentError("a solid's stress holds its shear already", "shear_category")
    options: dict[str, Any] = {
        key: defaults.get(key) if getattr(weld, key) is None else getattr(weld, key)
        for key in ("extrapolation", "tolerance", "coupled")
    }
    method, kind, shape = options["extrapolation"], kind_of(site), site.description
    how = {"notch": "effective notch stress", "through-thickness": "stress linearised through the thickness"}
    found: dict[str, Any] = {
        "position": site.placement.origin,
        "description": f"{kind}; {how.get(method, f'hot-spot stress by {method} extrapolation')}",
        "suspects": "its place, the sizes and the loads",
        "standards": ["hot-spot", *["thickness"] * defaults["thickness_correction"]],
        "assumptions": [_SOLID],
    }
    if method == "notch":
        site = (
            replace(site, description=replace(shape, rounded=True))
            if isinstance(shape, WeldedDetail)
            else site
        )
        found |= {
            "category": NOTCH_CATEGORY,
            "reason": "IIW's for the effective notch stress",
            "likely_range": _NOTCH_FACTOR * UNLIKELY_RANGE_MPA * MPA,
            "standards": ["notch"],
            "assumptions": [_SOLID, _NOTCH],
        }
    elif isinstance(shape, WeldedDetail) and shape.unfused_root:
        advice = 'check the unfused root with extrapolation = "notch"'
        warnings.warn(
            f"{kind}: the hot-spot stress checks the toes alone; {advice}", CaseWarning, stacklevel=2
        )
    if weld.crack is not None:
        with at("crack"):
            crack_site(
                weld.crack, shape, thickness=0.01
            )  # Refuses now what it would refuse after the long work.
        found["standards"] += crack_standards(weld.crack)
    return found | {"source": Solid(site, options)}


def _probed(weld: Weld, place: object, bridge: Bridge) -> dict[str, Any]:
    """A place whose probe needs no solve."""
    shear = weld.shear_category is not None
    found: dict[str, Any] = {
        "description": "Nominal stress",
        "suspects": "that any section modulus is in m³, its place and the loads",
        "assumptions": [_NOMINAL],
    }
    if isinstance(place, NominalWeld):
        place = place if weld.tolerance is None else replace(place, tolerance=weld.tolerance)
        probe, position = place.probe(bridge.model, shear=shear), np.asarray(place.point, dtype=float)
        if place.kind == "Weld":  # A template has chosen the places of its own.
            found["surroundings"] = surroundings(place, bridge.model, 0.0 - bridge.track.down)
            position = found["surroundings"].position
        kind = "Nominal stress" if place.kind == "Weld" else f"{place.kind}; nominal stress"
        found["description"] = kind + (f", times {place.factor:g}" if place.factor != 1 else "")
        found["suspects"] = "its position, direction and face, the sizes and the loads"
        found["assumptions"] += [place.note] if place.note else []
        if place.category is not None:
            found |= {
                "category": place.category,
                "reason": "the weld's own for nominal stress",
                "standards": ["nominal"],
            }
    elif isinstance(place, Reinforcement):
        position, forces, permanent = place.on(bridge)
        probe = forces[place.force]
        found = {
            "description": type(place).__name__,
            "suspects": "its place, the section and the loads",
            "assumptions": [_REINFORCEMENT],
            "stress": lambda traffic: place.stress(permanent[place.force] + traffic),
        }
    elif isinstance(place, WeldProbe):
        _own_probe(place.probe, bridge)
        found |= {"description": f"Stress at a weld, by the method '{place.method}'", "assumptions": [_SOLID]}
        return found | {"source": place, "position": place.points.mean(axis=0), "standards": ["hot-spot"]}
    elif isinstance(place, ForceProbe):
        cause = (
            "this probe gives a force or a moment, not a stress; give beam_moment_probe its section_modulus"
        )
        raise ArgumentError(f"{cause}, or scale the probe to Pa with its combine", "place")
    elif isinstance(place, Probe):
        probe = _own_probe(place, bridge)
        position = bridge.model.nodes[np.unique(probe.matrix.indices // 6)].mean(axis=0)
    else:
        raise ArgumentError(
            f"a {type(place).__name__} is no place on a bridge; help(sl.Weld) lists them", "place"
        )
    if len(probe) != 1 + shear:
        cause = (
            f"the probe has {len(probe)} rows, where a nominal stress takes one, or two with a shear_category. "
            "For a hot spot give its weld or its submodel: a single row gets no thickness correction"
        )
        raise ArgumentError(cause, "place")
    source = WeldProbe.of_nominal(probe, position)
    return found | {"source": source, "position": position, "reported_rows": [0, 2] if shear else [0]}


def _own_probe(probe: Probe, bridge: Bridge) -> Probe:
    if probe_of(probe, bridge.model).stamp not in ("", bridge.model.stamp):
        advice = "make it on this one, or give a function of the model"
        raise ArgumentError(f"this probe was made on another model than the bridge's; {advice}", "place")
    return probe


def kind_of(site: WeldSite) -> str:
    """In words, such as "Web gusset"; a detail from a file goes by its name."""
    name = getattr(site.description, "name", None)
    return name or re.sub(r"(?<=.)(?=[A-Z])", " ", type(site.description).__name__).capitalize()


def _warn_of_high_category(curves: Mapping[str, SNCurve], site: WeldSite) -> None:
    if not isinstance(site.description, WeldedDetail):
        return
    category = site.description.hot_spot_category()
    for key, curve in curves.items():
        if curve.reference_range > with_category(curve, category).reference_range * (1 + 1e-9):
            message = (
                f"{kind_of(site)}: the curve '{key}' is above category {category:g}, which this weld has for "
                "hot-spot stress; lower the curve, or give the detail its own category"
            )
            warnings.warn(message, CaseWarning, stacklevel=2)
