import math
import re
from pathlib import Path

import numpy as np
import pytest

import fem
import spanlife as sl
from dynamics.response.influence import placed
from fem import ModelError
from models import DeckLane, DeckMass, Draft
from models.details.description import STEEL

BAR = fem.rectangle_section(STEEL, 0.2, 0.1)


def area(model, name):
    xyz = np.concatenate([model.nodes[model.blocks[k].cells] for k in model.block_indices(name)])
    return np.linalg.norm(np.cross(xyz[:, 2] - xyz[:, 0], xyz[:, 3] - xyz[:, 1]), axis=1).sum() / 2


def free_length(model):
    cells = np.concatenate([block.cells for block in model.blocks if block.kind == "shell4"])
    edges = np.sort(np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    edges, counts = np.unique(edges, axis=0, return_counts=True)
    return np.linalg.norm(np.diff(model.nodes[edges[counts == 1]], axis=1), axis=2).sum()


def deflection(model, point, force=1e3):
    result = fem.solve_static(model, [fem.PointLoad(point, (0, -force, 0))])
    return -fem.displacement_probe(model, point, "y").apply(result.vector)[0]


def trough_deck(**options):
    draft = Draft(0.3, 0.08, **options)
    draft.plate("deck", [(-0.6, 0, 0), (0.6, 0, 0)], (0, 0, 4), 0.014)
    draft.plate(
        "trough", [(-0.15, 0, 0), (-0.08, -0.25, 0), (0.08, -0.25, 0), (0.15, 0, 0)], (0, 0, 4), 0.008
    )
    for z in (1, 3):
        inside = [(-0.15, 0, z), (-0.08, -0.25, z), (0.08, -0.25, z), (0.15, 0, z)]
        draft.panel("web", [(-0.6, 0, z), (0.6, 0, z), (0.6, -0.6, z), (-0.6, -0.6, z)], 0.012, [inside])
    return draft


@pytest.mark.parametrize("boxes", [0, 1, 2])
def test_plates_at_a_slant_meet_node_to_node_also_round_a_finer_panel(boxes):
    draft = trough_deck()
    for reach in (0.4, 0.15)[:boxes]:
        draft.refine((0.15 - reach, -reach, 1 - reach), (0.15 + reach, 0, 1 + reach))
    model = draft.model()
    walls = 2 * math.hypot(0.07, 0.25) + 0.16
    assert area(model, "web") == pytest.approx(2 * (1.2 * 0.6 - 0.23 * 0.25))
    assert area(model, "trough") == pytest.approx(4 * walls)
    assert free_length(model) == pytest.approx(2 * (1.2 + 4) + 2 * walls + 2 * 2.4)
    near = np.sort(np.linalg.norm(model.nodes - (0.15, 0, 1), axis=1))[1]
    assert 0.04 < near * 3**boxes < 0.1


def test_the_finder_takes_the_junctions_of_a_draft_without_a_doubt():
    found = sl.find_welds(trough_deck().model())

    assert sum(line.length for line in found if "deck" in line.sets) == pytest.approx(8 + 4 * 0.45)


def i_beam(length=12.0, stiffness=None, **options):
    draft = Draft(0.25, 0.15, **options)
    draft.plate("top", [(-0.15, 0.6, -0.2), (0.15, 0.6, -0.2)], (0, 0, length + 0.4), 0.02)
    draft.rib("beam", [(0, 0.6, -0.2), (0, 0.6, length + 0.2)], (0, -0.6, 0), 0.012, flange=(0.3, 0.02))
    for z, holds in ((0, "x y z rz"), (length, "x y rz")):
        draft.plate("stiffeners", [(-0.15, 0, z), (0.15, 0, z)], (0, 0.6, 0), 0.02)
        draft.bearing((0, 0, z), holds, plate=(0.3, 0.2), stiffness=stiffness)
    return draft


def test_a_drafted_beam_deflects_as_timoshenkos_and_by_its_springs():
    inertia = 0.012 * 0.6**3 / 12 + 2 * 0.3 * 0.02 * 0.3**2
    theory = 1e3 * (12**3 / (48 * 210e9 * inertia) + 12 / (4 * 210e9 / 2.6 * 0.012 * 0.6))
    rigid, elastic = (deflection(i_beam(stiffness=k).model(), (0, 0.6, 6)) for k in (None, {"y": 1e7}))
    assert rigid == pytest.approx(theory, rel=0.01)
    assert elastic - rigid == pytest.approx(1e3 / 2e7)


def test_a_sprung_joint_turns_by_its_moment_in_the_members_own_axes():
    tips = []
    for joint in (None, {"rz": 1e6}):
        draft = Draft(0.5)
        draft.member("arm", (0, 0, 0), (3, 0, 4), BAR, joints=(joint, None))
        draft.bearing((0, 0, 0), "x y z rx ry rz")
        tips.append(deflection(draft.model(), (3, 0, 4)))
    assert tips[1] - tips[0] == pytest.approx(1e3 * 5**2 / 1e6)


def test_a_member_takes_the_nodes_of_a_plate_that_it_lies_in_and_its_own_size_elsewhere():
    draft = trough_deck()
    draft.member("edge", (0.6, 0, 0), (0.6, 0, 4), BAR, size=0.01)
    draft.member("free", (0.6, -0.6, 1), (0.6, -0.6, 3), BAR, size=0.25)
    model = draft.model()
    edge, free = model.blocks[-2:]
    assert set(edge.cells.flat) == set(model.nodes_at(x=0.6, y=0)) <= set(model.blocks[0].cells.flat)
    assert len(free.cells) == 8


def test_mass_and_lanes_follow_a_curve():
    draft = i_beam(shapes=[Draft.curved(40.0)])
    draft.mass("top", DeckMass(0.0, 0.11, 500.0), along=(0, 12))
    draft.lane("top", DeckLane("road", 0.05, 0.1), 0.6, (0, 12))
    bridge = draft.bridge()
    assert np.sum(bridge.model.masses[0].mass) == pytest.approx(500 * 0.11 * 12 * 39.945 / 40, rel=1e-3)
    assert bridge.track.length == pytest.approx(12 * 39.95 / 40, rel=1e-4)
    assert bridge.model.supports[1].axes[2] == pytest.approx([math.sin(0.3), 0, math.cos(0.3)])


def test_studs_make_a_slab_and_a_beam_one_section():
    draft = i_beam()
    draft.plate(
        "slab",
        [(-0.5, 0.7, -0.2), (0.5, 0.7, -0.2)],
        (0, 0, 12.4),
        0.18,
        material=fem.Material(35e9, 0.2, 2500),
    )
    draft.studs("slab", "top")
    areas, levels = np.array([0.006, 0.0072, 0.006, 0.03]), np.array([0, 0.3, 0.6, 0.7])
    inertia = areas @ (levels - areas @ levels / areas.sum()) ** 2 + 0.012 * 0.6**3 / 12 + 0.18**3 / 72
    model = draft.model()
    result = fem.solve_static(model, [fem.PointLoad((0, 0.7, z), (0, -1e3, 0)) for z in (3, 9)])
    stress = fem.stress_probe(model, (0.07, 0, 6), blocks="beam").apply(result.vector)[2]
    assert stress == pytest.approx(3e3 * (areas @ levels / areas.sum()) / inertia, rel=0.01)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (lambda d: d.plate("twin", [(0, 0, 1), (0.5, 0, 1)], (0, 0, 1), 0.01), "lie in each other"),
        (lambda d: d.rib("askew", [(0.2, 0, 1.5), (0.5, 0, 2.5)], (0, 0.1, 0), 0.01), "at a slant"),
        (lambda d: d.plate("bow", [(0, 1, 0), (1, 1, 0)], [(1, 1, 1), (0, 1, 1)], 0.01), "crossed"),
        (lambda d: d.plate("flat", [(0, 1), (1, 1)], (0, 0, 1), 0.01), "points"),
        (lambda d: d.panel("bent", [(0, 1, 0), (1, 1, 0), (1, 1, 1), (0, 2, 1)], 0.01), "one plane"),
        (lambda d: d.member("askew", (0.2, 0, 1.5), (0.5, 0, 2.5), BAR), "at a slant"),
        (lambda d: d.bearing((5, 5, 5)), "on no plate"),
        (lambda d: d.mass("slab", DeckMass(0, 1, 100)), "no plate 'slab'"),
        (lambda d: d.refine((7, 7, 7), (8, 8, 8)), "holds no node"),
        (lambda d: d.zone((-1, -1, 0), (1, 1, 4), 1e-3), "the limit"),
    ],
)
def test_a_draft_that_cannot_be_meshed_says_why(more, words):
    draft = trough_deck()
    with pytest.raises(ModelError, match=words):
        more(draft)
        draft.model()


def test_the_example_of_the_page_can_be_loaded_and_solved():
    page = (Path(__file__).parents[2] / "docs" / "drafting.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names)
    bridge = names["bridge"]
    loads = placed(bridge.model, bridge.track).loads
    under_axle = loads.table(np.tile([0, -1.0, 0, 0, 0, 0], len(bridge.model.nodes)))
    assert under_axle.max() == pytest.approx(1)
    assert (
        0 < deflection(bridge.model, (0, 0.6, 4)) < 1e3 * 7.6**3 / (48 * 210e9 * 2 * 0.014 * 0.6**3 / 12)
    )  # The webs alone
