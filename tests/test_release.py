"""A program written against a release keeps working. ``releases/collect.py`` says what is pinned, and how."""

import inspect
import json
from pathlib import Path

import pytest
from releases.collect import breaks, collect, python_items

import spanlife as sl

RELEASES = {
    path.stem: [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    for path in (Path(__file__).parent / "releases").glob("*.jsonl")
}


def test_all_that_was_released_is_still_there():
    assert "c1534d7" in RELEASES
    found = collect([item for pinned in RELEASES.values() for item in pinned])
    faults = [f"{name}, {fault}" for name, pinned in RELEASES.items() for fault in breaks(pinned, found)]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("rule", "old", "new", "fault"),
    [
        ("takes", "a b=1", "a b=1 c=2 * d=3 **kwargs", None),
        ("takes", "a b", "a b=1", None),
        ("takes", "a * b=1 c=2", "a c=2 b=1", None),
        ("takes", "a b=1", "a", "b is gone"),
        ("takes", "a b=1", "a c=1", "b is gone"),
        ("takes", "a **kwargs", "a", "**kwargs is gone"),
        ("takes", "a b=1", "a c=2 b=1", "b has moved"),
        ("takes", "a b=1", "a * b=1", "b has moved"),
        ("takes", "a *args *", "a b=1 *args *", "*args has moved"),
        ("takes", "a", "a * b", "b is new and required"),
        ("takes", "a=1", "a=2", "the default of a was 1, and is 2"),
        ("takes", "a=1", "a", "the default of a was 1, and is gone"),
        ("has", "a b", "c b a", None),
        ("has", "a b", "a b()", "b is gone"),
        ("starts", "a b", "a b c", None),
        ("starts", "a", "c a", "was ['a'], and is ['c', 'a']"),
    ],
)
def test_only_a_change_that_could_stop_a_program_is_a_break(rule, old, new, fault):
    faults = list(breaks([(rule, "f", old.split())], [(rule, "f", new.split())]))
    assert faults == ([f"f: {fault}"] if fault else [])


def test_breaks_in_the_library_itself_are_found(monkeypatch):
    pinned = RELEASES["c1534d7"]
    before = set(breaks(pinned, python_items(pinned)))
    girder_cut = inspect.signature(sl.ConcreteBridge.build).return_annotation.girder_cut
    monkeypatch.setattr(girder_cut, "__code__", (lambda self, along, girder: None).__code__)
    monkeypatch.setitem(sl.run_case.__kwdefaults__, "fresh", True)
    monkeypatch.delattr("spanlife.api.read_vehicle")
    monkeypatch.setitem(vars(sl), "read_vehicle", lambda: None)
    assert set(breaks(pinned, python_items(pinned))) - before >= {
        "ConcreteBridge.build.girder_cut: girder has moved",
        "run_case: the default of fresh was False, and is True",
        "names of spanlife.api: read_vehicle is gone",
    }
