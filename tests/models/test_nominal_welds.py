"""Stiffener heads and paired feet, against statics, beam theory and finer shells."""

from dataclasses import replace

import numpy as np
import pytest

import spanlife as sl
from support.bridges import SMALL, TEE, small_bridge, uniform_girders
from support.cases import changed, girder_case, run


def stress(bridge, name, displacements):
    return bridge.nominal_welds[name].probe(bridge.model).apply(displacements)[0]


def loaded(bridge, points, force, blocks):
    probe = sl.displacement_probe(bridge.model, points, "y", blocks=blocks)
    return bridge.system.solve(probe.matrix.T @ np.full(len(points), -force))


def test_a_couple_on_the_top_flange_stresses_the_head_as_statics_says():
    """The slab is a film, and every frame gets the same couple, so each head carries its own.

    The web is so much larger than the tee that the section turns about it.
    """
    girders = replace(SMALL.girders, segments=[replace(SMALL.girders.segments[0], top_flange=0.09)])
    bridge = small_bridge(
        girders=girders, slab=sl.DeckSlab(width=5.5, thickness=0.01), mesh_size=0.5, fine_size=0.1
    )
    tips, webs = ([(x, 1.41, z) for z in range(0, 19, 3)] for x in (1.5 - TEE.depth, 1.5))
    state = loaded(bridge, tips, 1e4, "top-flanges") - loaded(bridge, webs, 1e4, "top-flanges")
    modulus = TEE.width * TEE.flange * TEE.depth + TEE.web * TEE.depth**2 / 3
    assert stress(bridge, "g2-head-9.00", state) == pytest.approx(-1e4 * TEE.depth / modulus, rel=0.05)


def test_the_stress_at_a_frames_head_holds_when_the_shells_are_halved():
    found = []
    for sizes in ({}, {"mesh_size": 0.2, "fine_size": 0.04}):
        girders = replace(sl.ALCACER.girders, segments=[replace(sl.ALCACER.girders.segments[2], length=15.0)])
        bridge = sl.alcacer(spans=[15.0], girders=girders, bracing=None, **sizes)
        state = loaded(bridge, [(1.54, 2.8, 7.5), (3.21, 2.8, 7.5)], 66e3, "slab")
        found.append(stress(bridge, "g2-head-7.50", state))
    assert found[0] == pytest.approx(found[1], rel=0.02)


def test_the_feet_of_an_inner_girder_have_the_stress_of_a_composite_beam():
    bridge = small_bridge(girders=uniform_girders(positions=(-1.85, 0.0, 1.85)), bracing=None)
    state = loaded(bridge, [(x, 1.65, z) for x in (-1.85, 0.0, 1.85) for z in (3.0, 15.0)], 1e5, "slab")
    widths = np.array([3 * 0.6, 3 * 0.02, 3 * 0.4, 5.5 * 35 / 210])
    levels = np.array([0.0, 0.04, 1.47, 1.5, 1.8])
    area, first, second = (widths @ np.diff(levels**power) / power for power in (1, 2, 3))
    expected = 3e5 * 3.0 * (first / area - 0.04) / (second - first**2 / area)
    for name in ("g2a-foot-9.00", "g2b-foot-9.00"):
        assert stress(bridge, name, state) == pytest.approx(expected, rel=0.03)
        assert bridge.nominal_welds[name].category == 56  # Table 8.4, detail 1: over 100 mm long.
    assert not {"g1-foot-9.00", "g2a-foot-0.00", "g1-head-0.00"} & bridge.nominal_welds.keys()


def test_a_head_falls_in_category_as_the_top_flange_thickens():
    """Table 8.5, detail 1, for joints 56, 81 and 106 mm long."""
    welds = sl.alcacer().nominal_welds
    assert [welds[f"g1-head-{z}"].category for z in ("3.40", "6.80", "21.80")] == [71, 63, 56]


@pytest.mark.filterwarnings("ignore:the modes from")
def test_a_case_names_a_head_and_gets_its_own_category_or_a_given_one(tmp_path):
    details = 'name = "g2-head-9.00"\n[[detail]]\nname = "root"\nweld = "g2-head-9.00"\ncategory_mpa = 30'
    text = girder_case('name = "centre"', details, "[160, 175]", "175")
    run(tmp_path, text)
    results = sl.open_results(tmp_path / "out")
    assert {name: each.curves["ec3"].reference_range for name, each in results.details.items()} == {
        "g2-head-9.00": 80e6,
        "root": 30e6,
    }
    assert any("root" in note and "head" in note for note in results.assumptions)
    with pytest.raises(sl.InputError, match="refine: this needs a submodel"):
        run(tmp_path, changed(text, "category_mpa = 30", "refine = true"))


def test_a_nominal_weld_has_no_submodel_and_shares_no_name():
    bridge = small_bridge()
    with pytest.raises(sl.ModelError, match="has no solid"):
        bridge.submodel("g1-head-9.00")
    with pytest.raises(sl.ModelError, match=r"try g1-head-9\.00"):
        bridge.submodel("g1-head-9.0")
    with pytest.raises(sl.ModelError, match="both a solid weld and a nominal one"):
        replace(bridge, nominal_welds={"centre": bridge.nominal_welds["g1-head-9.00"]})
