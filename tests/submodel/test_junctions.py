"""Finding weld lines, against lengths and joints that follow from each model's drawing."""

from dataclasses import replace

import numpy as np
import pytest

import fem
import spanlife as sl
from submodel.junctions.finding import find_junctions
from submodel.junctions.places import find_places
from support import welded_girder
from support.meshes import STEEL
from support.plated import lines, shell_model

X, Y, Z = lines(0, 1, 10), lines(-0.2, 0.2, 4), lines(0, 0.3, 3)
TEE = {"flange": (X, Y, 0, 0.02), "web": (X, 0, Z, 0.01)}


def found(model, **search):
    return sorted(
        (line.joint, round(line.length, 6)) for line in sl.find_welds(model, sl.WeldSearch(**search))
    )


@pytest.mark.parametrize("triangles", [False, True])
def test_the_girder_has_its_seven_lines(triangles):
    lengths = [0.1, 0.16, 0.16, 0.32, 0.52, 2.4, 2.4]
    assert found(shell_model(welded_girder.plates(), triangles)) == [("tee", each) for each in lengths]


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ((X, 0, lines(-0.3, 0.3, 6), 0.01), ("cruciform", 1)),
        ((X, 0.2, Z, 0.01), ("corner", 1)),
        ((X + 1, Y, 0, 0.03), ("butt", 0.4)),
        ((X[3:6], lines(0.2, 0.3, 2), 0, 0.02), ("edge gusset", 0.2)),
        ((X, 0, Z, 0.01, 0.005), ("tee", 1)),
    ],
)
def test_each_joint_is_told(other, expected):
    assert found(shell_model({"flange": TEE["flange"], "other": other})) == [expected]


def test_two_sets_of_one_plate_make_no_line():
    assert found(shell_model({"flange": TEE["flange"], "more": (X + 1, Y, 0, 0.02)})) == []


def test_a_skew_tapered_and_curved_tee_is_one_line():
    model = shell_model(TEE)
    x, y, z = model.nodes.T
    radius, angle = 2 + y + 0.4 * z, (x + 0.3 * y) / 2
    bent = np.c_[radius * np.sin(angle), radius * np.cos(angle), z * (1 - x / 2)]
    assert found(replace(model, nodes=bent)) == [("tee", round(10 * 4 * np.sin(0.025), 6))]


def test_concrete_and_excluded_pairs_give_none():
    model = shell_model(TEE | {"rib": (0.5, Y[2:], Z, 0.01)})
    assert found(model, not_welded=[("WEB", "flange")]) == [("tee", 0.2), ("tee", 0.3)]
    slab = replace(model.blocks[0], section=fem.ShellSection(replace(STEEL, young=34e9), 0.2))
    assert found(replace(model, blocks=[slab, *model.blocks[1:]])) == [("tee", 0.3)]
    with pytest.raises(sl.InputError, match=r"webb.*web"):
        found(model, not_welded=[("webb", "flange")])


def apart():
    """The web stands on the flange's face, with a mesh of its own."""
    return shell_model({"flange": TEE["flange"], "web": (lines(0, 1, 20), 0.03, Z + 0.01, 0.01)})


def test_plates_that_only_touch_are_reported_with_their_place():
    with pytest.warns(sl.CaseWarning, match=r"web.*flange.*0\.03, 0\.01\)|flange.*web.*0\.03, 0\.01\)"):
        assert found(apart()) == []


@pytest.mark.parametrize("count", [5, 20])
def test_a_web_that_shares_only_every_second_node_is_reported(count):
    with pytest.warns(sl.CaseWarning, match="neither shared nor tied"):
        assert found(shell_model(TEE | {"web": (lines(0, 1, count), 0, Z, 0.01)})) == []


def test_a_gusset_in_its_flanges_set_is_reported_as_a_notch():
    model = shell_model({"flange": TEE["flange"], "gusset": (X[3:6], lines(0.2, 0.3, 2), 0, 0.02)})
    with pytest.warns(sl.CaseWarning, match=r"2 sharp inner corners.*\(0\.3, 0\.2, 0\)"):
        assert found(replace(model, blocks=[replace(block, name="steel") for block in model.blocks])) == []


def categories(model, kind):
    shell = find_places(find_junctions(model, leg=0.006))
    return {(place.category.value, place.category.sure) for place in shell.places if place.kind == kind}


@pytest.mark.parametrize("layered", [True, False])
def test_a_cover_plate_has_its_nominal_category_however_it_is_modelled(layered):
    """Table 8.5, detail 6: 56 for a thinner cover on 20 mm."""
    model = shell_model({"flange": TEE["flange"], "cover": (X[3:8], Y[1:4], 0, 0.015, 0.0175)})
    if not layered:
        flange, cover = model.blocks
        bare = ~np.isin(flange.cells, cover.cells).all(axis=1)
        thicker = replace(cover, section=fem.ShellSection(STEEL, 0.035))
        model = replace(model, blocks=[replace(flange, cells=flange.cells[bare]), thicker])
    with pytest.warns(sl.CaseWarning, match="cover plate"):
        assert found(model) == [("unsure", length) for length in (0.2, 0.2, 0.4, 0.4)]
    assert categories(model, "toe") == {(56, False)}


@pytest.mark.parametrize(("height", "category"), [(1.0, (50, False)), (0.1, (36, True))])
def test_a_long_tube_is_welded_to_its_base_from_outside_only(height, category):
    x, y, z = X[4:7], Y[1:4], lines(0, height, 4)
    walls = [(x, y[0], z), (x, y[-1], z), (x[0], y, z), (x[-1], y, z)]
    model = shell_model(
        {"base": TEE["flange"]} | {f"wall {k}": (*wall, 0.008) for k, wall in enumerate(walls)}
    )
    model = replace(model, blocks=[replace(block, name=block.name[:4]) for block in model.blocks])
    shell = find_places(find_junctions(model, not_welded=[("wall", "wall")]))
    assert {(p.category.value, p.category.sure) for p in shell.places if p.kind == "root"} == {category}


def test_a_tied_web_is_a_tee():
    model = apart()
    foot, flange = model.nodes_at(z=0.01), model.nodes_at(z=0)
    nearest = flange[np.linalg.norm(model.nodes[foot, None] - model.nodes[flange], axis=2).argmin(axis=1)]
    assert found(replace(model, links=[fem.RigidLink(nearest, foot)])) == [("tee", 1)]


def test_a_joint_of_no_type_is_reported_and_called_unsure():
    model = shell_model(TEE | {"second": (X, 0.05, Z, 0.01), "third": (X, -0.05, Z, 0.01)})
    x, y, z = model.nodes.T
    fan = np.where((z > 0) | np.isclose(np.abs(y), 0.05), 20 * y * z, y)
    nodes, numbers = np.unique(np.c_[x, fan, z].round(9) + 0.0, axis=0, return_inverse=True)
    model = fem.Model(nodes, [replace(block, cells=numbers.ravel()[block.cells]) for block in model.blocks])
    with pytest.warns(sl.CaseWarning, match=r"L1 .* at \(0\.55, 0, 0\) fits no type"):
        assert found(model) == [("unsure", 1)]


@pytest.mark.parametrize("count", [4, 14])
def test_edits_survive_a_new_mesh(count):
    x = lines(0, 1, count)
    plates = {"flange": (x, Y, 0, 0.02), "web": (x, 0, Z, 0.01), "rib": (0.5, Y[2:], Z, 0.01)}
    edits = [sl.WeldEdit((0.13, 0, 0), leg=0.009, penetration=0.5), sl.WeldEdit((0.5, 0, 0.2), exclude=True)]
    kept = sl.find_welds(shell_model(plates), sl.WeldSearch(leg=0.005, edits=edits))
    assert {(line.sets, line.leg, line.penetration) for line in kept} == {
        ("web on flange", 0.009, 0.5),
        ("rib on flange", 0.005, 0),
    }


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([(0.2, 0.1, 0.1)], "meets no weld line"),
        ([(0.5, 0, 0)], "is as near to"),
        ([(0.1, 0, 0), (0.9, 0, 0)], "are both of"),
    ],
)
def test_an_edit_must_meet_one_line(points, message):
    model = shell_model(TEE | {"rib": (0.5, Y[2:], Z, 0.01)})
    with pytest.raises(sl.InputError, match=message):
        found(model, edits=[sl.WeldEdit(point, leg=0.005) for point in points])


def test_a_model_without_steel_shells_is_refused():
    with pytest.raises(fem.ModelError, match="no steel shells"):
        find_junctions(sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3).model)
