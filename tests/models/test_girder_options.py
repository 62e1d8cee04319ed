import math
from dataclasses import replace

import numpy as np
import pytest

import fem
import spanlife as sl
from models import (
    CoverPlate,
    CrossGirders,
    FlatProfile,
    GirderSegment,
    GirderVariant,
    Haunch,
    WebStiffeners,
)
from models.drafting.checks import Misfit
from submodel.junctions.categories import of_toe
from submodel.junctions.finding import find_junctions
from support.bridges import SMALL, small_bridge, uniform_girders
from support.templates import beside_calculix, section_of

FLATS = WebStiffeners(flat=FlatProfile(0.2, 0.015), bearing_flat=FlatProfile(0.2, 0.025), per_bay=0)
CROSS = CrossGirders(spacing=6.0, level=0.4, depth=0.7, web=0.012, flange_width=0.3, flange=0.02)
LADDER = {"cross_frames": None, "bracing": None, "cross_girders": CROSS, "stiffeners": FLATS}
OPEN = {
    "bracing": None,
    "added_mass": [],
    "cross_frames": replace(SMALL.cross_frames, spacing=6.0),
    "fine_size": 0.5,
}
COVER = CoverPlate(start=4.5, end=13.5, width=0.5, thickness=0.008)


def girders(length=18.0, **changes):
    return replace(uniform_girders(length), **changes)


def section(depth=1.5, cover=0.0):
    """Of both girders and the slab, in steel, from the flanges' soffit."""
    steel = [(1.2, 0.04, 0.02), (0.04, depth - 0.07, depth / 2 + 0.005), (0.8, 0.03, depth - 0.015)]
    return section_of([*steel, (5.5 / 6, 0.3, depth + 0.15), (1.0, cover, -cover / 2)])


def loaded(model, points, force=1e5):
    return fem.solve_static(model, [fem.PointLoad(point, (0, -force, 0), blocks="slab") for point in points])


def reactions(result):
    return result.reactions[result.model.node_sets["bearings"], 1]


def flange_stress(result, point, block="bottom-flanges"):
    return result.response(fem.stress_probe(result.model, point, blocks=block))[2]


def test_a_haunch_draws_the_moment_that_beam_theory_gives_to_the_pier():
    haunch = Haunch(at=30.0, depth=2.5, length=12.0)
    slab = replace(SMALL.slab, cracked_length=0)
    model = small_bridge(
        spans=[30.0, 30.0], girders=girders(60.0, haunches=[haunch]), slab=slab, **OPEN
    ).model
    assert model.nodes[model.node_sets["bearings"], 1] == pytest.approx([0, 0, -1, -1, 0, 0])
    z = np.linspace(0.005, 29.995, 3000)
    depth = 1.5 + ((z - 18) / 12).clip(0) ** 2
    bending, shear = (
        210e9 * np.array([section(each)[1] for each in depth]),
        210e9 / 2.6 * 0.04 * (depth + 0.13),
    )
    # Each span is a cantilever from the pier, propped at its end. Equal depths would give 5/16.
    prop = np.sum(z * (z - 15).clip(0) / bending + (z > 15) / shear) / np.sum(z**2 / bending + 1 / shear)
    result = loaded(model, [(0, 1.65, 15), (0, 1.65, 45)])
    assert prop < 0.9 * 5 / 16
    assert reactions(result)[:2].sum() == pytest.approx(1e5 * prop, rel=0.02)


def test_a_curved_span_is_in_balance_and_its_braces_stay_straight():
    bridge = small_bridge(radius=60.0)
    model, half = bridge.model, 9 / 60
    result = loaded(model, [(60 - 60 * math.cos(half), 1.65, 60 * math.sin(half))])
    outer, inner = reactions(result).reshape(2, 2).sum(axis=0)
    assert (outer + inner) == pytest.approx(1e5)
    assert outer - inner == pytest.approx(1e5 * 60 * (1 / math.cos(half) - 1) / 1.5, rel=0.02)
    assert bridge.track.length == pytest.approx(18 * 59.75 / 60, rel=1e-4)
    (braces,) = (model.blocks[index] for index in model.block_indices("bracing"))
    steps = np.diff(model.nodes[braces.cells[:3]], axis=1)[:, 0]
    assert steps == pytest.approx(np.tile(steps[0], (3, 1)), abs=1e-9)


def test_skew_shifts_the_bearings_and_the_cracked_slab_with_them():
    slab = replace(SMALL.slab, cracked_length=2.0, reinforcement=0.015)
    square, model = (
        small_bridge(spans=[12.0, 12.0], girders=girders(24.0), slab=slab, skew=skew, **OPEN).model
        for skew in (0.0, math.pi / 4)
    )
    assert model.nodes[model.node_sets["bearings"], 2] == pytest.approx([-1.5, 1.5, 10.5, 13.5, 22.5, 25.5])
    assert model.blocks[1].section.material.name == "cracked concrete"
    assert np.array_equal(model.blocks[1].cells, square.blocks[1].cells)


def test_an_unequal_girder_has_its_own_plates_and_the_other_keeps_its():
    plates = [GirderSegment(length=18.0, web=0.025, top_flange=0.05, bottom_flange=0.06)]
    variant = GirderVariant(number=2, depth=1.9, bottom_width=0.8, segments=plates)
    model = small_bridge(girders=girders(variants=[variant])).model
    for name, volumes in (
        ("webs", (1.43 * 0.02, 1.79 * 0.025)),
        ("bottom-flanges", (0.6 * 0.04, 0.8 * 0.06)),
    ):
        (block,) = (model.blocks[index] for index in model.block_indices(name))
        xyz = model.nodes[block.cells]
        each = np.linalg.norm(np.cross(xyz[:, 2] - xyz[:, 0], xyz[:, 3] - xyz[:, 1]), axis=1) / 2
        each *= block.section.at_nodes(block.cells.shape)[0].mean(axis=1)
        assert np.bincount(xyz[:, 0, 0] > 0, each) == pytest.approx(18.8 * np.array(volumes))
    assert model.nodes[model.node_sets["bearings"], 1] == pytest.approx([0, -0.4, 0, -0.4])


def test_a_cover_plate_lowers_the_stress_as_beam_theory_says():
    cover = CoverPlate(start=7.5, end=28.5, width=0.5, thickness=0.03)
    model = small_bridge(spans=[36.0], girders=girders(36.0, cover_plates=[cover]), **OPEN).model
    centroid, inertia = section(cover=0.03)
    result = loaded(model, [(0, 1.65, 9), (0, 1.65, 27)])
    stress = flange_stress(result, (1.5, 0.005, 15.0), "bottom-cover-plates")
    assert stress == pytest.approx(9e5 * (centroid - 0.005) / inertia, rel=0.03)


def test_even_a_thin_cover_plates_end_is_no_splice():
    found = find_junctions(small_bridge(girders=girders(cover_plates=[COVER])).model)
    ends = [line for line in found.lines if line.cover and np.ptp(line.points[:, 2]) < 1e-6]
    assert all("'cross-frames'" in note for note in found.notes)
    assert sum(line.length for line in ends) == pytest.approx(4 * 0.5)
    assert {of_toe(line, line.arms[0], False).value for line in ends} == {
        45
    }  # EN 1993-1-9, table 8.5, detail 6


def test_elastic_bearings_sink_by_their_reactions():
    model = small_bridge(bearing_stiffness=1e8, **OPEN).model
    sunk = loaded(model, [(0, 1.65, 9)]).displacements[model.node_sets["bearings"], 1]
    assert sunk.sum() == pytest.approx(-1e5 / 1e8)


def test_a_web_gap_is_as_given_under_any_flange_and_its_stiffener_ends_on_the_web():
    plates = [
        GirderSegment(length=n, web=0.02, top_flange=0.03, bottom_flange=t)
        for n, t in ((7.5, 0.03), (10.5, 0.06))
    ]
    stiffeners = replace(FLATS, bottom_gap=0.06, top_gap=0.08)
    model = small_bridge(girders=girders(segments=plates), stiffeners=stiffeners).model
    found = find_junctions(model)
    assert all("'cross-frames'" in note for note in found.notes)
    for z, flange in ((3.0, 0.03), (12.0, 0.06)):
        heights = np.concatenate(
            [line.points[:, 1] for line in found.lines if np.allclose(line.points[:, 2], z)]
        )
        assert (heights.min(), heights.max()) == pytest.approx((flange + 0.06, 1.47 - 0.08))


def test_cross_girders_leave_the_bending_to_the_main_girders_and_the_finder_in_no_doubt():
    model = small_bridge(spans=[36.0], girders=girders(36.0), **LADDER).model
    centroid, inertia = section()
    stress = flange_stress(loaded(model, [(0, 1.65, 9), (0, 1.65, 27)]), (1.5, 0.02, 15.0))
    assert stress == pytest.approx(9e5 * (centroid - 0.02) / inertia, rel=0.03)
    assert find_junctions(model).notes == []


@pytest.mark.parametrize(
    "changes",
    [{"skew": 0.2}, {"radius": -200.0}, {"stiffeners": FLATS}, {"girders": girders(cover_plates=[COVER])}],
)
def test_named_welds_are_withheld_where_their_solids_would_be_false(changes):
    bridge = small_bridge(**changes)
    assert not (bridge.welds or bridge.details or bridge.nominal_welds)
    with pytest.raises(sl.InputError, match="centre"):
        sl.assess(bridge, sl.Crossings("ICE2", slow=True), "ec3:100", welds=["centre"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"radius": -5.0}, "radius: .* -11 m or less"),
        (
            {"girders": girders(haunches=[Haunch(at=9.0, depth=2.5, length=2.0)])},
            "haunches.0.length: .* 5 m or more",
        ),
        (
            {"girders": girders(haunches=[Haunch(at=9.0, depth=1.0, length=5.0)])},
            "haunches.0.depth: .* 1.5 m or more",
        ),
        ({"girders": girders(cover_plates=[replace(COVER, width=0.6)])}, "0.width: .* 0.568 m or less"),
        ({"girders": girders(cover_plates=[replace(COVER, start=3.0)])}, "0.start: .* 3.19 m or more"),
        ({"girders": girders(cover_plates=[COVER, replace(COVER, start=7.5)])}, "1.start: it overlaps"),
        ({"stiffeners": replace(FLATS, bottom_gap=0.5)}, "bottom_gap: .* 0.032 to 0.33 m"),
        (LADDER | {"cross_girders": replace(CROSS, depth=1.2)}, "cross_girders.depth: .* 0.97 m or less"),
        (LADDER | {"bracing": SMALL.bracing}, "bracing"),
        ({"cross_girders": CROSS}, "either"),
    ],
)
def test_a_misfit_names_its_key_and_what_would_fit(changes, words):
    with pytest.raises(Misfit, match=words):
        replace(SMALL, **changes)


@pytest.mark.calculix
@pytest.mark.long
def test_a_skew_curved_haunched_bridge_on_springs_agrees_with_calculix(tmp_path):
    own = girders(
        haunches=[Haunch(at=18.0, depth=2.0, length=6.0)], variants=[GirderVariant(number=1, depth=1.7)]
    )
    options = {"skew": 0.3, "radius": 150.0, "bearing_stiffness": 2e9, "mesh_size": 0.4, "fine_size": 0.125}
    model = small_bridge(girders=own, **options, **LADDER).model
    loads = [fem.PointLoad((0.5, 1.65, z), (0, -1e5, 0), blocks="slab") for z in (6.0, 12.0)]
    ratios = beside_calculix(model, loads, (1.95, 0.04, 9.3), "bottom-flanges", tmp_path)
    assert ratios == pytest.approx(1, rel=0.03)


@pytest.mark.long
def test_a_web_gap_under_a_cross_frame_governs_and_a_whole_stiffener_cures_it():
    lanes = [sl.DeckLane("road", 1.2, 2.0, spread=sl.Tyres(depth=0.15))]
    search, worst = sl.WeldSearch(solids=0, near=((1.5, 1.4, 9.0), 0.3)), {}
    for gap in (0.06, None):
        bridge = small_bridge(stiffeners=replace(FLATS, top_gap=gap), lanes=lanes, fine_size=0.125)
        results = sl.assess(bridge, sl.Crossings("FLM3", slow=True), "ec3:100", all_welds=search)
        worst[gap] = max(results.ranking.welds, key=lambda weld: weld.max_range)
    assert 1.40 < worst[0.06].toe[1] < 1.475
    assert worst[0.06].max_range > 1.5 * worst[None].max_range
