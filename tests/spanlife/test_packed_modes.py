from pathlib import Path

import numpy as np
import pytest

import spanlife as sl
from spanlife.storage import packing
from spanlife.storage.packing import Rounding
from support.cases import FAST_BEAM, changed, girder_case, run

FORMAT_3 = Path(__file__).parent / "format-3"


@pytest.fixture
def small_modes_too(monkeypatch):
    monkeypatch.setattr(packing, "LEAST_BYTES", 0)


def lives(results):
    own = [life for detail in results["details"].values() for life in detail["lives"]]
    return [years for life in own for years in (life["life_years"], *life["life_band_years"])]


@pytest.mark.parametrize("elements", [20, 1000])
def test_rounding_takes_the_same_share_of_the_strain_on_any_mesh(small_modes_too, elements):
    modes = sl.beam_bridge(20.0, 3e10, 14e3, elements_per_span=elements).modes(count=3)
    rounding = Rounding.of(modes)
    rounded = rounding.rounded(modes).shapes
    error = rounded - modes.shapes
    shares = np.sqrt((error * (modes.system.stiffness @ error)).sum(axis=0)) / (
        2 * np.pi * modes.frequencies_hz
    )
    assert (shares > 0).all() and (shares < 1e-5).all()
    assert rounding.unpacked(rounding.packed(rounded)).tobytes() == rounded.tobytes()


def test_a_rerun_on_packed_modes_gives_the_lives_of_a_fresh_run(small_modes_too, tmp_path):
    run(tmp_path, FAST_BEAM)
    other = changed(FAST_BEAM, "ICE2", "HSLM-A1")
    again, fresh = run(tmp_path, other), run(tmp_path, other, "fresh")
    assert "modes" in again["reused"] and np.isfinite(lives(fresh)).all()
    assert lives(again) == pytest.approx(lives(fresh), rel=1e-9)


@pytest.mark.long
def test_packed_modes_take_under_half_the_room_and_change_no_life(monkeypatch, tmp_path):
    text, found = changed(girder_case(), "up_to_hz = 30\n", "", "ec3:90", "ec3:36"), {}
    for name, least in (("whole", np.inf), ("packed", 0)):
        monkeypatch.setattr(packing, "LEAST_BYTES", least)
        found[name] = lives(run(tmp_path, text, name))
    assert found["packed"] == pytest.approx(found["whole"], rel=1e-5)
    assert (tmp_path / "packed" / "modes.h5").stat().st_size < 0.5 * sl.open_modes(
        tmp_path / "whole"
    ).shapes.nbytes


def test_the_packed_modes_of_format_3_are_a_beams_sine():
    modes = sl.open_modes(FORMAT_3)
    along = np.linalg.norm(modes.model.nodes - modes.model.nodes[0], axis=1)
    sine = np.sqrt(2 / (20 * 14000)) * np.sin(np.pi * along / 20)
    assert np.abs(modes.displacements(0)[:, 1]) == pytest.approx(sine, rel=1e-3, abs=1e-12)
