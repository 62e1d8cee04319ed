import math
from dataclasses import replace

import numpy as np
import pytest

import fem
import spanlife as sl
from fem import ModelError
from models import DeckLane, DeckMass, FlatProfile, FloorSlab
from models.drafting.checks import Misfit
from submodel.junctions.finding import find_junctions
from support.templates import HALF_THROUGH, beside_calculix, half_through, section_of

SLAB = {"deck_plate": None, "slab": FloorSlab(thickness=0.2)}


def thirds(span, force=1e5, shift=0.0):
    """On both top flanges, at the third points."""
    return [
        fem.PointLoad((x, 0.885, z + shift * x), (0, -force / 2, 0), blocks="top-flanges")
        for x in (-1.5, 1.5)
        for z in (span / 3, 2 * span / 3)
    ]


def test_it_bends_and_vibrates_as_a_timoshenko_beam_of_its_whole_section():
    span, force = 24.0, 1e5
    model = half_through(span=span, added_mass=[DeckMass(-1.0, 1.0, 300.0)]).model
    plates = [(0.8, 0.03, 0.015), (0.032, 0.84, 0.45), (0.8, 0.03, 0.885), (3.0, 0.03, 0.44)]
    centroid, inertia = section_of(plates)
    bending, shear = 210e9 * inertia, 210e9 / 2.6 * 0.032 * 0.87
    system = fem.System(model)
    result = fem.solve_static(system, thirds(span))
    sag = -result.response(fem.displacement_probe(model, (1.5, 0.015, 12.0), "y"))[0]
    assert sag == pytest.approx(force * (23 * span**3 / 648 / bending + span / 3 / shear), rel=0.03)
    stress = result.response(fem.stress_probe(model, (1.5, 0.015, 11.0), blocks="bottom-flanges"))[2]
    assert stress == pytest.approx(force * span / 3 * (centroid - 0.015) / inertia, rel=0.03)

    frames = 7850 * (3.0 * (0.28 * 0.012 + 0.2 * 0.02) + 2 * 0.43 * 0.2 * 0.015) / 2.0
    mass, wave = 7850 * sum(width * depth for width, depth, _ in plates) + frames + 600, math.pi / span
    theory = wave**2 * math.sqrt(bending / mass / (1 + bending * wave**2 / shear)) / (2 * math.pi)
    assert fem.solve_modes(system, 1).frequencies_hz[0] == pytest.approx(theory, rel=0.03)


def test_a_skew_span_bears_most_at_its_obtuse_corners():
    model = half_through(skew=math.radians(30), **SLAB).model
    bearings = model.node_sets["bearings"]
    assert model.nodes[bearings, 2] == pytest.approx(
        np.array([0, 12, 0, 12]) + np.repeat([-1, 1], 2) * 0.75**0.5
    )
    acute, obtuse, other_obtuse, other_acute = fem.solve_static(model, fem.Gravity((0, -9.81, 0))).reactions[
        bearings, 1
    ]
    assert (acute, obtuse) == pytest.approx((other_acute, other_obtuse), rel=0.01)
    assert obtuse > 1.02 * acute


@pytest.mark.parametrize("changes", [{}, SLAB | {"skew": 0.4}], ids=["plate", "skew slab"])
def test_the_finder_has_no_doubt_of_its_joints(changes):
    bridge = half_through(**changes)
    assert find_junctions(bridge.model).notes == []
    on_webs = [line.length for line in sl.find_welds(bridge) if line.sets == "webs on bottom-flanges"]
    assert on_webs == pytest.approx([12.8, 12.8])


def test_full_penetration_leaves_no_root():
    for fused in (False, True):
        bridge = half_through(full_penetration=fused, span=4.0)
        assert {line.penetration for line in sl.WeldSearch().on(bridge).junctions(bridge.model).lines} == {
            fused
        }


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("girders.depth", 0.5),
        ("girders.overhang", 0.1),
        ("girders.spacing", 0.5),
        ("cross_girders.level", 0.04),
        ("cross_girders.spacing", 0.21),
        ("cross_girders.spacing", 7.0),
        ("u_frames.flat.depth", 0.3),
        ("bearing_size", 0.5),
        ("bearing_stiffness", 2e6),
        ("skew", 30.0),
    ],
)
def test_a_misfit_names_its_key_and_a_size_that_fits(key, value):
    def changed(part, path, value):
        return replace(
            part, **{path[0]: changed(getattr(part, path[0]), path[1:], value) if path[1:] else value}
        )

    narrow = replace(HALF_THROUGH, lanes=[DeckLane("path", 0.0, 0.4)])
    with pytest.raises(Misfit, match="would fit") as caught:
        changed(narrow, key.split("."), value)
    assert caught.value.key == key
    changed(narrow, key.split("."), caught.value.most or caught.value.least)


def test_it_has_one_deck_and_the_lanes_stay_on_it():
    with pytest.raises(ModelError, match="either"):
        replace(HALF_THROUGH, slab=SLAB["slab"])
    with pytest.raises(ModelError, match=r"lanes.0.offset.*-0.4 to 0.4 m would fit"):
        replace(HALF_THROUGH, lanes=[DeckLane("road", 0.5, 1.8)], **SLAB)


@pytest.mark.calculix
@pytest.mark.long
@pytest.mark.parametrize("changes", [{}, SLAB], ids=["plate", "slab"])
def test_a_skew_span_agrees_with_calculix(tmp_path, changes):
    frames = replace(HALF_THROUGH.u_frames, flat=FlatProfile(0.2, 0.02))
    model = half_through(skew=0.3, mesh_size=0.25, fine_size=0.125, u_frames=frames, **changes).model
    ratios = beside_calculix(
        model, thirds(12.0, shift=math.tan(0.3)), (1.6, 0.03, 5.5), "bottom-flanges", tmp_path
    )
    assert ratios == pytest.approx(1, rel=0.03)
