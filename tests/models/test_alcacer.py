"""The Alcácer do Sal span against Viana (2019). docs/alcacer.md gives the figures that differ, and why."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import spanlife as sl
from dynamics.response.mode_kinds import section_shares
from support.cases import assert_same_run

EXAMPLE = Path(__file__).parents[2] / "examples" / "alcacer.py"


def test_the_packaged_case_and_the_python_call_are_one_model():
    case, bridge = sl.read_case("alcacer"), sl.alcacer()
    assert case["bridge"].template == sl.ALCACER
    assert case["bridge"].model.fingerprint() == bridge.model.fingerprint()
    assert [*case["assumptions"], *case["bridge"].assumptions] == list(bridge.assumptions)


def test_the_added_mass_is_the_published_total():
    (added,) = sl.alcacer().model.masses
    assert added.mass.sum() == pytest.approx(563.5e3, abs=50)


def test_both_girders_have_their_welds_listed_in_few_geometries():
    """Each has 7 frames, whose gussets have 12 free ends, and 13 stiffeners, of which 2 stand on bearings."""
    bridge = sl.alcacer()
    welds = bridge.welds
    for girder in ("g1", "g2"):
        kinds = [name.split("-")[1] for name in (*welds, *bridge.nominal_welds) if name.startswith(girder)]
        assert [kinds.count(kind) for kind in ("gusset", "stiffener", "foot", "head")] == [12, 13, 11, 11]
    assert len({site.description for site in welds.values()}) == 2 + 3 + 3


@pytest.mark.long
@pytest.mark.filterwarnings(
    "ignore:.*detail .intermediate.*bends out of its plane", "ignore::spanlife.CaseWarning"
)
def test_the_full_size_span_behaves_as_published_from_the_case_and_from_the_example(tmp_path, monkeypatch):
    results = sl.run_case("alcacer", tmp_path)
    assert results["frequencies_hz"][:3] == pytest.approx([2.4837, 3.0522, 3.5933], rel=0.05)
    for detail in results["details"].values():
        assert detail["error_budget"]["basis"]["stress_percent"] < 3
        assert all(each["life_band_years"][0] < each["life_years"] for each in detail["lives"])
    assert any("'intermediate'" in note and "too high" in note for note in results["warnings"])

    passages = results["passages"]
    speeds = np.array([passage["speed_kmh"] for passage in passages])
    assert speeds == pytest.approx(np.arange(140, 441, 10))
    centre, support = ([passage["details"][name] for passage in passages] for name in ("centre", "support"))
    for code in ("iiw", "ec3"):
        assert 210 <= speeds[np.argmax([each["damage"][code] for each in centre])] <= 240
    assert all(a["max_range_mpa"] > b["max_range_mpa"] for a, b in zip(centre, support, strict=True))

    monkeypatch.chdir(tmp_path)
    script = runpy.run_path(str(EXAMPLE))["results"]
    track = sl.alcacer().track

    # A one-mode beam of the same span, mass and frequency gives 4.4 mm at 140 km/h and 7.6 mm at 220 km/h.
    # It has no twist and no slab, so it stands for the mean of the two girders.
    webs = [(x, 1.3, 21.8) for x in sl.ALCACER.girders.positions]
    girders = sl.displacement_probe(script.model, webs, track.down, blocks="webs").combine([[0.5, 0.5]])
    passages = (
        sl.cross(script.modes, track, "alfa-pendular", speed=v * sl.KMH, damping=0.005) for v in (140, 220)
    )
    assert [1e3 * each.response(girders).max() for each in passages] == pytest.approx([4.4, 7.6], rel=0.1)

    _, lateral, twist = section_shares(script.modes, track)[:3].T
    assert twist[1] > 0.5
    assert lateral[2] + twist[2] > 0.5
    assert_same_run(tmp_path, tmp_path / "out/alcacer-script")
