"""Solids that are built from shells, against whole structures in solids. Every option has its default."""

import numpy as np
import pytest

from submodel.junctions.finding import find_junctions
from submodel.junctions.places import find_places
from submodel.patches.solid import solid_at
from support import stiffened_girder, welded_girder
from support.spots import spot_near, spot_on
from support.twins import CrossGirderEnd, TroughOnDeck

pytestmark = pytest.mark.opengl


@pytest.mark.parametrize("place", ["stiffener", pytest.param("lug", marks=pytest.mark.long)])
def test_the_welded_girder_is_within_five_per_cent_of_its_reference(place):
    model, vectors = welded_girder.in_shells()
    junctions = find_junctions(model, leg=welded_girder.LEG)
    weld = solid_at(junctions, [spot_near(junctions, welded_girder.TOES[place], end=True)]).weld
    assert weld.points[0] == pytest.approx(welded_girder.TOES[place], abs=1e-4)
    expected = {load: stress for (name, load), stress in welded_girder.REFERENCE.items() if name == place}
    assert {load: abs(weld.probe.apply(vectors[load])[0]) for load in expected} == pytest.approx(
        expected, rel=0.05
    )


@pytest.mark.long
def test_the_stiffened_girder_is_within_five_per_cent_at_both_welds_in_all_loads():
    for weld in stiffened_girder.ORIGINS:
        errors = stiffened_girder.errors_of_built_solid(weld)
        assert errors == pytest.approx(dict.fromkeys(stiffened_girder.CASES, 0), abs=0.05), weld


@pytest.mark.long
@pytest.mark.calculix
@pytest.mark.parametrize(
    ("twin", "loads"), [(CrossGirderEnd, ["shear"]), (TroughOnDeck, ["beside", "over the wall"])]
)
def test_a_structure_in_shells_agrees_with_its_bricks_in_calculix(twin, loads, tmp_path):
    junctions, vectors, found = twin.junctions(), twin.in_shells()[1], {}
    for name, toe in twin.toes.items():
        probe = solid_at(junctions, [spot_on(junctions, *toe)]).probe
        found |= {(name, load): probe.apply(vectors[load])[0] for load in loads}
    expected, shell = twin.by_calculix(tmp_path, loads), find_places(junctions)
    assert found == pytest.approx(expected, rel=0.05)
    for (name, load), stress in expected.items():
        point, away, normal, _ = twin.toes[name]
        facing = (np.einsum("pki,ki->pk", shell.axes, [away, normal]) > 0.9).all(axis=1) & (
            shell.probe.angle_limits > 0
        )
        weld = shell.probe.select(
            np.where(facing, np.linalg.norm(shell.probe.points - point, axis=1), 9).argmin()
        )
        assert weld.worst(weld.probe.apply(vectors[load])).stress / stress > 0.9
