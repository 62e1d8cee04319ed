"""The truss template, against statics, virtual work, slope-deflection and CalculiX."""

from dataclasses import replace

import numpy as np
import pytest

import fem
import spanlife as sl
from support.steel_bridges import TRUSS, in_calculix, member, under

E, FORCE = 210e9, 1e5
MAIN = ("bottom_chords", "top_chords", "diagonals", "verticals")
ROD = sl.TrussMember(area=0.01, inertia=1e-8, other_inertia=1e-4, torsion_constant=1e-6, net_area=1.0)
# Members that hardly bend in the truss's plane, and a floor that takes nothing from the chords.
PINNED = replace(
    TRUSS,
    **dict.fromkeys(MAIN, (ROD,)),
    rakers=ROD,
    floor=replace(
        TRUSS.floor,
        cross_girder=replace(ROD, inertia=1e-3, other_inertia=1e-9, torsion_constant=1e-9),
        stringer=ROD,
    ),
)


def loaded_at_mid_span(description):
    bridge = description.build()
    return bridge, *under(bridge, [(x, 0, 12) for x in (-2.25, 2.25)], 2 * FORCE)


def stresses(bridge, result, name):
    """By the place's name."""
    weld = bridge.nominal_welds[name].weld_probe(bridge.model)
    return dict(zip(weld.toes.tolist(), result.response(weld.probe)[::3], strict=True))


@pytest.mark.parametrize(
    ("changes", "forces"),
    [
        (
            {},
            {
                "L2-L3": 1.0,
                "U2-U3": -1.5,
                "U1-L2": 0.5**0.5,
                "U2-L3": 0.5**0.5,
                "L2-U2": -0.5,
                "U5-L4": 0.5**0.5,
            },
        ),
        (
            {"pattern": "warren"},
            {"L2-L3": 1.5, "U2-U3": -1, "U3-L2": -(0.5**0.5), "U3-L4": -(0.5**0.5), "L3-U3": 1},
        ),
        ({"pattern": "warren", "verticals": ()}, {"L2-L3": 1.25, "U3-U4": -1.5, "U3-L3": 1.25**0.5 / 2}),
    ],
)
def test_slender_members_have_the_forces_of_the_method_of_sections(changes, forces):
    bridge, _, result = loaded_at_mid_span(replace(PINNED, **changes))
    for name, force in forces.items():
        assert list(stresses(bridge, result, f"t1-{name}").values()) == pytest.approx(
            [force * FORCE / 0.01] * 2, rel=2e-3
        )


def test_the_deflection_is_that_of_virtual_work():
    bridge, _, result = loaded_at_mid_span(PINNED)
    chords, verticals = 4 * (0.25 + 0.25 + 1 + 1 + 2.25), 4 * 0.25
    expected = 2 * (chords + verticals + 3 * 0.5 * 32**0.5) * FORCE / (E * 0.01)
    assert -result.displacement_at(bridge.points["midspan"])[1] == pytest.approx(expected, rel=2e-3)


def test_corners_add_the_secondary_moment_of_slope_deflection_on_the_net_section():
    chord = replace(ROD, inertia=1.5e-4, depth=0.3, width=0.3, net_area=None)
    bridge, _, result = loaded_at_mid_span(replace(TRUSS, bottom_chords=[chord]))
    ends = [bridge.model.nodes_at(-2.25, 0, z)[0] for z in (8, 12)]
    (_, rise, stretch), turns = np.diff(result.displacements[ends], axis=0)[0], -result.rotations[ends, 0]
    curvature = 2 / 4 * (turns[0] + 2 * turns[1] - 3 * rise / 4)
    found = stresses(bridge, result, "t1-L2-L3")
    for face, y in (("bottom", -0.15), ("top", 0.15)):
        mean = (found[f"{face}-left at L3"] + found[f"{face}-right at L3"]) / 2
        assert mean == pytest.approx(E * (stretch / 4 - y * curvature) / 0.85, rel=1e-3)
    assert abs(0.15 * curvature) > 0.2 * stretch / 4


@pytest.mark.parametrize("stiffness", [0.0, 5e7, None])
def test_a_stringer_between_stiff_cross_girders_has_the_end_moment_of_its_springs(stiffness):
    inertia, rigid = 5e-4, sl.TrussMember(area=1.9, inertia=10, other_inertia=10, torsion_constant=100)
    stringer = replace(ROD, inertia=inertia, depth=0.5, width=0.2, joint_stiffness=stiffness)
    floor = replace(TRUSS.floor, cross_girder=rigid, stringer=stringer)
    bridge = replace(TRUSS, **dict.fromkeys(MAIN, (rigid,)), rakers=rigid, floor=floor).build()
    found = stresses(bridge, under(bridge, [(-0.9, 0, 10)])[1], "s1-L2-L3-ends")
    fixity = 1.0 if stiffness is None else stiffness / (stiffness + 2 * E * inertia / 4)
    moment = (found["top-left at L2"] - found["bottom-left at L2"]) / 2 * inertia / 0.25
    assert moment == pytest.approx(fixity * FORCE * 4 / 8, abs=0.005 * FORCE * 4 / 8)


def test_an_h_is_an_i_on_its_side_and_the_track_has_its_mass():
    upright, turned = (
        member(*sizes).section(TRUSS.steel, (0, 1, 0)) for sizes in (("i", 0.4, 0.2), ("h", 0.2, 0.4))
    )
    assert (turned.inertia_z, turned.inertia_y) == (upright.inertia_y, upright.inertia_z)
    assert turned.outline == (0.1, -0.1, 0.2, 0.2)
    (mass,) = replace(TRUSS, floor=replace(TRUSS.floor, track_mass=200.0)).build().model.masses
    assert mass.mass.sum() == pytest.approx(2 * 24 * 200)


def test_a_run_counts_a_member_at_its_worst_corner():
    bridge = replace(TRUSS, connections="welded").build()
    axle, weld = sl.Vehicle("axle", [0.0], 2e5), bridge.nominal_welds["t1-L1-U1"]
    results = sl.assess(bridge, sl.Crossings(axle, slow=True), "ec3:80", welds={"hanger": weld})
    corners = [
        sl.NominalWeld(point=point, direction="y", face=face, blocks="verticals").probe(bridge.model)
        for point in weld.points
        for face in weld.faces
    ]
    ranges = np.ptp(
        sl.cross_slowly(bridge.system, bridge.track, axle).response(fem.Probe.stack(corners)), axis=0
    )
    assert results.passages[0].details["hanger"].max_range == pytest.approx(ranges.max())
    assert ranges.max() > 1.2 * ranges.min()
    assert results.details["hanger"].curves["ec3"].reference_range == sl.ec3_curve(40).reference_range


@pytest.mark.long
@pytest.mark.calculix
def test_calculix_agrees_on_deflection_modes_and_a_chord(tmp_path):
    stringer = replace(TRUSS.floor.stringer, joint_stiffness=5e7)
    bridge, loads, result = loaded_at_mid_span(
        replace(TRUSS, floor=replace(TRUSS.floor, stringer=stringer, level=0.3))
    )
    peer, numbers = in_calculix(bridge.model, loads, tmp_path)
    ends = [bridge.model.nodes_at(-2.25, 0, z)[0] for z in (8, 12)]
    moved = peer.displacements(numbers[ends])
    axial = 0.85 * np.mean(list(stresses(bridge, result, "t1-L2-L3").values()))
    assert result.displacements[ends[1], 1] == pytest.approx(moved[1, 1], rel=0.03)
    assert axial == pytest.approx(E * np.ptp(moved[:, 2]) / 4, rel=0.03)
    assert bridge.modes(count=3).frequencies_hz == pytest.approx(peer.frequencies_hz[0], rel=0.03)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"panels": 5}, "panels: .* 6 would fit"),
        ({"height": 4000.0}, "height: .* 1.334 to 16 m would fit"),
        ({"width": 2.0}, "width: .* 2.3 to 30 m would fit"),
        ({"verticals": ()}, "verticals: a Pratt truss needs them"),
        ({"bottom_chords": [ROD] * 2}, "bottom_chords: .* or 3 from the end"),
        ({"lanes": [sl.DeckLane("track", 0.2, 1.435)]}, "lanes.0.offset: .* 0 m would fit"),
        ({"lanes": [sl.DeckLane("track", 0, 1.435, spread=sl.Track(0.3))]}, "lanes.0.spread: .* no ballast"),
        (
            {"bracing": sl.TrussBracing(portals=TRUSS.rakers, knees=TRUSS.rakers, knee_reach=3.0)},
            "knee_reach: .* 0.2 to 1.8 m",
        ),
    ],
)
def test_a_misfit_names_its_key_and_what_would_fit(changes, words):
    with pytest.raises(sl.ModelError, match=words):
        replace(TRUSS, **changes)


def test_a_member_has_a_shape_or_constants_that_its_outline_can_hold():
    with pytest.raises(sl.ModelError, match="area: a member has a shape"):
        member("i", 0.4, 0.2, area=0.01)
    with pytest.raises(sl.ModelError, match=r"width: .* 0.2 m or more would fit"):
        replace(ROD, depth=0.1, width=0.1)
