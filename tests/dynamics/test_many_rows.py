import numpy as np
import pytest

import spanlife as sl
from dynamics.response import many_rows
from dynamics.response.many_rows import ManyRows, responses


@pytest.fixture(scope="module")
def reduced():
    """Only the moments have a direct part."""
    bridge = sl.beam_bridge(20.0, 3e10, 14e3)
    moments = sl.Probe.stack([sl.beam_moment_probe(bridge.model, at) for at in (3.3, 5.0, 10.0, 12.1, 17.0)])
    moments = sl.Probe(moments.matrix, load_matrix=1e-9 * moments.matrix)
    probes = {"sag": sl.displacement_probe(bridge.model, bridge.points["midspan"], "y"), "moments": moments}
    found = sl.reduce_bridge(bridge.modes(count=4), {"track": bridge.track}, probes)
    assert found.direct("track", "sag") is None and found.direct("track", "moments") is not None
    return found


@pytest.fixture(params=["fast", "modes alone", "two in reverse", "slow"])
def passage(request, reduced):
    if request.param == "slow":
        return sl.cross_slowly(reduced, "track", "FLM3")
    options = {
        "modes alone": {"static_correction": False},
        "two in reverse": {"reverse": True, "others": [sl.Companion("track", "FLM3", speed=9.0, offset=5.0)]},
    }
    return sl.cross(reduced, "track", "FLM3", speed=40.0, damping=0.02, **options.get(request.param, {}))


@pytest.mark.parametrize(("least", "error"), [(np.inf, 1e-12), (0, 1e-6)], ids=["double", "single"])
def test_some_rows_are_those_of_the_whole_response(passage, monkeypatch, least, error):
    monkeypatch.setattr(many_rows, "LEAST_SINGLE", least)
    for name, rows in (("moments", np.array([2, 0])), ("sag", np.array([0]))):
        whole = passage.response(name).T
        assert np.abs(ManyRows(passage, name)[rows] - whole[rows]).max() < error * np.abs(whole).max()


@pytest.mark.parametrize("at_once", [1e9, 1.0])
def test_probes_read_together_are_as_each_alone(passage, monkeypatch, at_once):
    monkeypatch.setattr(many_rows, "_VALUES_AT_ONCE", at_once)
    names = ["sag", "moments"]
    for name, values in zip(names, responses(passage, names), strict=True):
        alone = passage.response(name)
        assert np.abs(values - alone).max() < 1e-12 * np.abs(alone).max()
