from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fem
from fem import ModelError
from models import DeckLane, DeckMass, DeckSlab, GirderSegment, TeeProfile, TubeProfile
from models.drafting.lines import graded_lines
from support.bridges import SMALL, small_bridge, uniform_girders


def blocks(model, name):
    return [block for block in model.blocks if block.name == name]


def shell_volume(model, name):
    (block,) = blocks(model, name)
    corners = model.nodes[block.cells]
    areas = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1) / 2
    return areas @ block.section.at_nodes(block.cells.shape)[0].mean(axis=1)


def bearing_reactions(bridge, point, force):
    forces = fem.displacement_probe(bridge.model, [point], (0, 1, 0), blocks="slab").matrix.T @ [-force]
    displacements = bridge.system.solve(forces)
    reactions = bridge.system.reactions(displacements, forces).reshape(-1, 6)
    return displacements, reactions[bridge.model.node_sets["bearings"], :3]


def stepped_girders():
    end = GirderSegment(length=4.5, web=0.025, top_flange=0.02, bottom_flange=0.03)
    middle = GirderSegment(length=9.0, web=0.015, top_flange=0.04, bottom_flange=0.06)
    return replace(SMALL.girders, segments=[end, middle, end])


def test_graded_lines_keep_the_required_ones_and_grow_from_fine_to_coarse():
    lines = graded_lines([0, 3.33, 10], 1.0, fine=0.1, zones=[(5, 6)], wanted=[3.34, 8])
    sizes, middles = np.diff(lines), (lines[1:] + lines[:-1]) / 2
    assert {0, 3.33, 5, 6, 8, 10} <= set(lines.round(9))
    assert sizes[(middles > 5) & (middles < 6)] == pytest.approx(0.1)
    assert sizes.min() > 0.09, "the wanted line at 3.34 would leave a sliver"
    assert 0.7 < sizes.max() < 1.45


def test_plates_have_the_described_volumes():
    slab = DeckSlab(width=5.5, thickness=0.3, edge_thickness=0.2)
    model = small_bridge(girders=stepped_girders(), slab=slab, mesh_size=0.25).model
    ends = 2 * (4.5 + 0.4)
    assert shell_volume(model, "slab") == pytest.approx(18 * (3 * 0.3 + 2.5 * 0.25))
    top, bottom = (shell_volume(model, f"{side}-flanges") for side in ("top", "bottom"))
    tapers = 0.02  # They add to the flanges over one element at each splice.
    assert top == pytest.approx(2 * 0.4 * (ends * 0.02 + 9 * 0.04), rel=tapers)
    assert bottom == pytest.approx(2 * 0.6 * (ends * 0.03 + 9 * 0.06), rel=tapers)
    assert shell_volume(model, "webs") == pytest.approx(2 * (ends * 1.45 * 0.025 + 9 * 1.4 * 0.015), rel=1e-3)
    assert shell_volume(model, "gussets") == pytest.approx(2 * 6 * 0.8 * 0.5 * 0.02)
    tees = (6 * 1.4 + 4 * 1.45) * (0.2 * 0.01 + 0.18 * 0.014) + 8 * 1.45 * (0.2 * 0.02 + 0.18 * 0.02)
    assert shell_volume(model, "stiffeners") == pytest.approx(tees)


@pytest.mark.parametrize(
    ("name", "face", "level"), [("bottom-flanges", -1, 0.0), ("top-flanges", 1, 1.5), ("slab", 1, 1.8)]
)
def test_outer_faces_stay_level_where_plates_change_thickness(name, face, level):
    slab = DeckSlab(width=5.5, thickness=0.3, edge_thickness=0.2)
    model = small_bridge(girders=stepped_girders(), slab=slab).model
    (block,) = blocks(model, name)
    corners = model.nodes[block.cells]
    thickness, offset = block.section.at_nodes(block.cells.shape)
    up = np.sign(np.cross(corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0])[:, 1:2])
    assert np.ptp(thickness) > 0
    assert corners[..., 1] + up * offset + face * thickness / 2 == pytest.approx(level, abs=1e-9)


def test_added_mass_is_vertical_and_keeps_its_total_and_its_centroid():
    model = small_bridge(added_mass=[DeckMass(0.13, 2.51, 700.0)]).model
    (added,) = model.masses
    assert added.directions == "y"
    assert added.mass.sum() == pytest.approx(700 * 2.38 * 18)
    assert np.average(model.nodes[added.nodes], weights=added.mass, axis=0)[[0, 2]] == pytest.approx(
        [1.32, 9]
    )


def test_a_slender_bridge_deflects_and_vibrates_as_a_composite_timoshenko_beam():
    length, force = 36.0, 1e5
    bridge = small_bridge(
        spans=[length],
        girders=uniform_girders(length),
        bracing=None,
        added_mass=[],
        cross_frames=replace(SMALL.cross_frames, spacing=6.0),
        fine_size=0.5,
    )
    # Rectangles in steel units, as (width, depth, centre).
    parts = np.array([(1.2, 0.04, 0.02), (0.04, 1.43, 0.755), (0.8, 0.03, 1.485), (5.5 / 6, 0.3, 1.65)])
    areas = parts[:, 0] * parts[:, 1]
    centroid = areas @ parts[:, 2] / areas.sum()
    bending = 210e9 * areas @ (parts[:, 1] ** 2 / 12 + (parts[:, 2] - centroid) ** 2)
    shear = (
        210e9 / 2.6 * 0.04 * 1.63
    )  # The webs carry the shear over the lever arm of slab and bottom flange.

    displacements, _ = bearing_reactions(bridge, (0, 1.65, length / 2), force)
    soffit = fem.displacement_probe(bridge.model, [(1.5, 0.02, length / 2)], (0, -1, 0)).apply(displacements)
    assert soffit[0] == pytest.approx(force * (length**3 / 48 / bending + length / 4 / shear), rel=0.03)

    mass = 7850 * areas[:3].sum() + 2500 * 5.5 * 0.3 + 75  # 75 kg/m of stiffeners and cross-frames.
    wave = np.pi / length
    frequency = wave**2 / (2 * np.pi) * np.sqrt(bending / mass / (1 + bending * wave**2 / shear))
    assert bridge.modes(count=1).frequencies_hz[0] == pytest.approx(frequency, rel=0.03)


def test_two_continuous_spans_share_a_load_as_the_three_moment_equation_says():
    bridge = small_bridge(
        spans=[30.0, 30.0],
        girders=uniform_girders(60.0),
        cross_frames=replace(SMALL.cross_frames, spacing=7.5),
        fixed_support=1,
        fine_size=0.5,
    )
    _, reactions = bearing_reactions(bridge, (0, 1.65, 15.0), 32.0)
    assert reactions[:, 1].reshape(3, 2).sum(axis=1) == pytest.approx([13, 22, -3], abs=0.2)
    assert np.all(reactions[[0, 1, 4, 5], 2] == 0), "only the middle support holds z"
    assert list(bridge.points) == ["midspan", "span-1", "span-2"]


def test_a_road_bridge_of_four_girders_carries_a_lane_load_to_its_bearings():
    bridge = small_bridge(
        girders=uniform_girders(positions=(-4.5, -1.5, 1.5, 4.5)),
        slab=DeckSlab(width=12.0, thickness=0.25),
        cross_frames=replace(SMALL.cross_frames, spacing=6.0),
        bracing=None,
        lanes=[DeckLane("slow", 2.0, 2.0), DeckLane("fast", -2.0, 2.0)],
        fine_size=0.5,
    )
    _, reactions = bearing_reactions(bridge, bridge.points["midspan"], 1.0)
    across = bridge.model.nodes[bridge.model.node_sets["bearings"], 0]
    assert reactions[:, 1].sum() == pytest.approx(1.0)
    assert reactions[:, 1] @ across == pytest.approx(2.0)
    assert list(bridge.lanes) == ["slow", "fast"]
    assert bridge.details["centre"] is bridge.welds["g3-stiffener-6.00"]


def test_bearings_and_brace_ends_converge_as_the_mesh_is_refined():
    """A force at one node of a shell would soften the model by as much again at every halving."""
    one_bay = {
        "spans": [5.0],
        "girders": uniform_girders(5.0),
        "cross_frames": replace(SMALL.cross_frames, spacing=5.0),
    }
    over_a_bearing, middle_of_the_bracing = (1.5, 1.65, 0.0), (0.0, 0.5, 2.5)
    sags = []
    for size in (0.2, 0.1, 0.05):
        bridge = small_bridge(**one_bay, mesh_size=4 * size, fine_size=size)
        result = fem.solve_static(bridge.system, fem.Gravity())
        sags.append(result.displacement_at([over_a_bearing, middle_of_the_bracing])[:, 1])
    first, second = np.abs(np.diff(sags, axis=0))
    assert np.all(second < 0.6 * first)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"spans": []}, "spans is empty"),
        ({"spans": 18.0}, "spans must be a list"),
        ({"lanes": [0.25]}, "must be a DeckLane"),
        ({"slab": 0.3}, "slab must be a DeckSlab"),
        ({"spans": [float("nan")]}, "each of spans must be a positive number"),
        ({"spans": [20.0]}, "add up to 18 m, but the spans to 20 m"),
        (
            {"spans": [18000.0], "girders": uniform_girders(18000.0), "fine_size": 0.05},
            "lengths are in metres",
        ),
        ({"fixed_support": 2}, "fixed_support must be a whole number from -2 to 1"),
        ({"fine_size": 2.0}, "must not exceed mesh_size"),
        ({"weld_leg": 8}, "weld_leg is 8 m"),
        ({"steel": fem.Material(210e3, 0.3, 7850)}, "in Pa, not MPa"),
        ({"lanes": []}, "at least one DeckLane"),
        ({"lanes": [DeckLane("up", 2.5, 1.435)]}, "lane 'up' reaches"),
        ({"added_mass": [DeckMass(-3, 0, 100)]}, "past the slab's edge"),
        ({"slab": DeckSlab(width=3.2, thickness=0.3)}, "top flange at x = -1.5"),
        ({"bearing_size": 0.7}, "bearing_size: .*; 0.6 m or less would fit"),
        ({"girders": replace(SMALL.girders, overhang=0.1)}, "girders.overhang: .*; 0.3 m or more would fit"),
        ({"stiffeners": replace(SMALL.stiffeners, per_bay=5)}, "too close"),
        ({"stiffeners": replace(SMALL.stiffeners, profile=TeeProfile(0.3, 0.1, 0.01, 0.01))}, "overhangs"),
        ({"cross_frames": replace(SMALL.cross_frames, bottom_level=0.1)}, "bottom_level"),
        ({"cross_frames": replace(SMALL.cross_frames, spacing=1e-9)}, "closer than half"),
        ({"bracing": replace(SMALL.bracing, gusset_length=0.3)}, "no room for the braces"),
        ({"girders": replace(SMALL.girders, segments=uniform_girders(9.0).segments * 2)}, "move the splice"),
    ],
)
def test_a_bridge_whose_parts_do_not_fit_is_refused(changes, message):
    with pytest.raises(ModelError, match=message):
        replace(SMALL, **changes)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: GirderSegment(length=5, web=16, top_flange=0.04, bottom_flange=0.06),
            "web .* not millimetres",
        ),
        (lambda: TubeProfile(0.1, 0.06), "thicker than its radius"),
        (lambda: TeeProfile(0.2, 0.01, 0.02, 0.01), "is no tee"),
        (lambda: DeckSlab(width=10, thickness=300), "use metres"),
        (lambda: replace(SMALL.bracing, profile=TubeProfile(0.1, 0.01)), "must be a TeeProfile"),
        (lambda: DeckMass(1, -1, 100), "greater x"),
        (lambda: DeckLane("up", "left", 1.435), "offset must be a finite number"),
        (lambda: uniform_girders(positions=(1.5, -1.5)), "rising order"),
    ],
)
def test_an_impossible_part_is_refused(make, message):
    with pytest.raises(ModelError, match=message):
        make()


@pytest.mark.long
def test_an_uneven_bridge_of_three_girders_is_in_equilibrium_and_its_welds_can_be_cut_out():
    segments = [
        GirderSegment(length=5.13, web=0.017, top_flange=0.031, bottom_flange=0.043),
        GirderSegment(length=8.24, web=0.014, top_flange=0.025, bottom_flange=0.035),
    ]
    bridge = small_bridge(
        spans=[7.3, 6.07],
        girders=replace(SMALL.girders, positions=(-2.2, 0.31, 2.43), depth=1.37, segments=segments),
        cross_frames=replace(SMALL.cross_frames, spacing=4.1, bottom_level=0.41, slab_ends="composite"),
        fixed_support=-1,
        fine_size=0.0625,
    )
    displacements, reactions = bearing_reactions(bridge, (1.1, 1.52, 3.0), 1e5)
    x, _, z = bridge.model.nodes[bridge.model.node_sets["bearings"]].T
    assert reactions[:, 1] @ np.column_stack([x**0, x, z]) == pytest.approx([1e5, 1.1e5, 3e5])

    at_one_frame = {name for name in bridge.welds if 3 < float(name.split("-")[2]) < 4.5}
    assert at_one_frame == {
        *(f"{girder}-gusset-{end}" for girder in ("g1", "g2a", "g2b", "g3") for end in ("3.25", "4.05")),
        *(f"{girder}-stiffener-3.65" for girder in ("g1", "g2", "g3")),
        *(f"{girder}-foot-3.65" for girder in ("g1", "g3")),
    }
    for name in ("g2b-gusset-4.05", "g2-stiffener-3.65", "g3-foot-3.65"):
        assert bridge.submodel(name).check(displacements).passed


def test_a_slab_end_is_stiffer_propped_than_free_and_stiffest_when_composite():
    sags = []
    for ends in ("free", "propped", "composite"):
        frames = replace(SMALL.cross_frames, spacing=5.0, slab_ends=ends)
        bridge = small_bridge(spans=[5.0], girders=uniform_girders(5.0), cross_frames=frames)
        displacements, _ = bearing_reactions(bridge, (0, 1.65, 0), 1e5)
        sags.append(fem.displacement_probe(bridge.model, (0, 1.65, 0), (0, -1, 0)).apply(displacements)[0])
    assert sags[0] > sags[1] > sags[2] > 0


@pytest.mark.long
def test_the_example_in_the_manual_runs():
    page = (Path(__file__).parents[2] / "docs" / "bridges.md").read_text(encoding="utf-8")
    names = {}
    exec(page.split("```python")[1].split("```")[0], names)
    assert list(names["bridge"].details) == ["support", "centre"]
    assert 1e6 < names["cycles"].max_range < 355e6
