"""Putting welds on their bridge. Only here does it matter in which way a stress is read."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dynamics.response.influence import probe_of
from fatigue import SNCurve
from fatigue.codes.catalogue import LETTERED, WELD_FAMILIES, WITH_CLASSES, category_of, classified
from fatigue.codes.en1993 import COMPRESSION_SHARE
from fatigue.codes.iiw import NOTCH_CATEGORY, thickness_factor
from fatigue.codes.improvement import Improvement
from fatigue.codes.lettered import Stress
from fatigue.inputs import MPA
from fem import Model, Probe, ShellSection, location
from fem.beam_faces import reaching_into_beam
from fem.section_forces import ForceProbe
from models import Bridge, NominalWeld, SlabBars, Studs, WeldSite
from models.details import WeldedDetail
from models.nominal_zone import NominalZone
from models.reinforcement import Reinforcement
from spanlife.assessment.aliases import alias_of
from spanlife.assessment.arguments import at, require_choice
from spanlife.assessment.composite import locate_composite
from spanlife.assessment.corrections import (
    Conditions,
    design_curve,
    design_shear_curve,
    plate_factor,
    standards_of,
)
from spanlife.assessment.cracks import crack_site, crack_standards
from spanlife.assessment.nominal_checks import surroundings
from spanlife.assessment.weld import LocatedWeld, Solid, Weld
from spanlife.errors import ArgumentError, ArgumentWarning, CaseWarning
from spanlife.runtime.limits import UNLIKELY_RANGE_MPA
from spanlife.standards import shear_standards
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
_NOMINAL = (
    "A nominal stress gets no thickness correction, unless its curve is DNV's or BS 7608's and its thickness is known; "
    "its category must allow for the plate."
)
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
    """`defaults` holds the assessment's `extrapolation`, `coupled`, `thickness_correction` and `expansion_joints`."""
    if isinstance(place, Studs | SlabBars):
        return locate_composite(weld, place, bridge, curves, defaults.get("expansion_joints"))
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
    found["conditions"] = _conditions(weld, place, found, defaults)
    if isinstance(place, NominalWeld) and weld.thickness is None:
        place = replace(place, tolerance=place.tolerance if weld.tolerance is None else weld.tolerance)
        found["conditions"] = replace(found["conditions"], thickness=_shell_thickness(place, bridge.model))
    if weld.permanent_stress is not None:
        found["stress"] = partial(_less_compression, weld.permanent_stress)
    located = _with_curves(LocatedWeld(**found), {name: curves[name] for name in names})
    if isinstance(place, Reinforcement):
        for name, curve in located.normal_curves.items():
            if curve.family in (*WELD_FAMILIES, "rivet"):
                raise ArgumentError(
                    f"'{name}' is a curve for welds; give reinforcement that of a bar", "curves"
                )
    if isinstance(place, WeldSite) and located.category is None:
        _warn_of_high_category(located.normal_curves, place)
    return located


def _is_for_studs(curve: SNCurve) -> bool:
    return curve.family.endswith("-stud")


def _curve_names(weld: Weld, place: object, curves: Mapping[str, SNCurve]) -> list[str]:
    """Beside other curves, that of studs applies only where it is named, and that of rivets to a net section too."""
    apart = ("ec3-stud",) if weld.net_area_ratio else ("ec3-stud", "rivet")
    usual = [name for name, curve in curves.items() if curve.family not in apart] or list(curves)
    if not isinstance(place, Reinforcement):
        usual = [name for name in usual if not curves[name].family.endswith("-bars")] or usual
    names = [weld.curves] if isinstance(weld.curves, str) else list(weld.curves or usual)
    uses = {"ec3-stud": "shear stress in a stud", "rivet": "stress at rivets"}
    for name in names:
        require_choice(name, curves, "curves", what="`curve` named")
        if curves[name].family in uses and not isinstance(place, NominalWeld | Probe):
            cause = f"'{name}' is for the nominal {uses[curves[name].family]}, and this is none"
            raise ArgumentError(cause, "curves")
    return names


def _conditions(
    weld: Weld, place: object, found: Mapping[str, Any], defaults: Mapping[str, Any]
) -> Conditions:
    source, joints = found["source"], defaults.get("expansion_joints")
    method = source.options["extrapolation"] if isinstance(source, Solid) else source.method
    stress: Stress = method if method in ("nominal", "notch") else "hot-spot"
    is_bar, joint = isinstance(place, Reinforcement), "nominal" if stress == "nominal" else "unknown"
    if isinstance(place, WeldSite) and isinstance(place.description, WeldedDetail):
        joint = place.description.misaligned_as
    for key in ("thickness", "net_area_ratio", *["misalignment", "improvement"] * is_bar):
        if getattr(weld, key) is not None and (is_bar or stress != "nominal"):
            raise ArgumentError("this is for a nominal stress in steel plates, and this is none", key)
    return Conditions(
        stress=stress,
        joint="" if is_bar else joint,
        misalignment=weld.misalignment,
        thickness=weld.thickness,
        thickness_correction=defaults["thickness_correction"],
        improvement=Improvement.of(weld.improvement, weld.yield_strength, weld.stress_ratio),
        net_area_ratio=weld.net_area_ratio,
        permanent_stress=weld.permanent_stress,
        joint_distance=None if joints is None else joints.distance(found["position"]),
    )


def _shell_thickness(place: NominalWeld, model: Model) -> float | None:
    """None if the stress is read in a beam or a solid."""
    point, blocks, tolerance = np.asarray(place.point, dtype=float), place.blocks, place.tolerance
    if tolerance is None:
        blocks, tolerance = reaching_into_beam(model, point, blocks)
    found = location.locate(model, point, blocks=blocks, tolerance=tolerance)
    section = model.blocks[found.block[0]].section.take(found.element)
    return float(np.max(section.thickness)) if isinstance(section, ShellSection) else None


def _less_compression(permanent: float, traffic: np.ndarray) -> np.ndarray:
    """EN 1993-1-9, 7.2.1. The order of the stresses stays, so the cycles are the same ones, each reduced."""
    total = permanent + np.asarray(traffic)
    return np.maximum(total, COMPRESSION_SHARE * total) - max(permanent, COMPRESSION_SHARE * permanent)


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
    normal, classes, shear, standards = {}, {}, {}, list[str]()
    conditions = weld.conditions
    # A solid's plate is known later. Any serves to refuse now what would be refused after the long work.
    plated = conditions if conditions.stress == "nominal" else replace(conditions, thickness=0.03)
    factor = (
        thickness_factor(0.03) if conditions.stress == "hot-spot" and conditions.thickness_correction else 1.0
    )
    for name, curve in curves.items():
        with at("curves"):
            normal[name], classes[name] = classified(curve, weld.category, conditions.stress)
        if normal[name].letter and plated.thickness is None and conditions.thickness_correction:
            _ask_for_thickness(weld.name, normal[name])
        plate = plate_factor(normal[name], plated, factor)
        standards += standards_of(design_curve(normal[name], plated, plate, classes[name]))
        if weld.shear_category is not None:
            if curve.family not in (*WELD_FAMILIES, "rivet", ""):
                raise ArgumentError(f"no shear is added on the curve '{name}'", "shear_category")
            shear[name] = design_shear_curve(normal[name], weld.shear_category, conditions)
            standards += shear_standards(normal[name].family)
    stated = [f"Misalignment: {conditions.misalignment_words}."] if conditions.joint and curves else []
    stated += [f"For a category in MPa, {words}." for words in classes.values() if words and weld.category]
    if conditions.stress == "hot-spot" and any(curve.family in WITH_CLASSES for curve in normal.values()):
        standards.append("lettered-classes")
    return replace(
        weld,
        normal_curves=normal,
        classes=classes,
        shear_curves=shear,
        standards=[*standards, *weld.standards],
        assumptions=[*weld.assumptions, *stated],
    )


def _ask_for_thickness(name: str, curve: SNCurve) -> None:
    if LETTERED[curve.family].exponent(curve.letter, "nominal"):
        cause = (
            f"{curve.name} is lower for a plate over 25 mm, and this one's is not known; give its `thickness`"
        )
        warnings.warn(ArgumentWarning(cause, "welds", name), stacklevel=2)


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
        "standards": ["hot-spot"],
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
    if isinstance(place, NominalZone) and not shear:
        return found | {"source": place.weld_probe(bridge.model), "position": position}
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
        own = classified(curve, category, "hot-spot", proposed=True)[0]
        if category_of(curve) > category_of(own) * (1 + 1e-9):
            grade = f"class {own.letter}" if curve.family in LETTERED else f"category {category:g}"
            message = (
                f"{kind_of(site)}: the curve '{key}' is above {grade}, which this weld has for "
                "hot-spot stress; lower the curve, or give the detail its own category"
            )
            warnings.warn(message, CaseWarning, stacklevel=2)
