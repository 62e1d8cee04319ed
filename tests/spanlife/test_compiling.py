import importlib
import os
import sys
from pathlib import Path
from unittest import mock

import pytest

from spanlife.runtime import compiling


def test_the_tiny_problems_can_be_solved():
    compiling._solve_tiny_problems()
    assert compiling.gradients_at.__globals__["_gradients"].signatures


@pytest.mark.parametrize("first", [True, False])
def test_only_a_first_run_starts_a_helper_and_it_ends_with_the_run(monkeypatch, first):
    monkeypatch.setattr(compiling, "available_cores", lambda: 2)
    monkeypatch.setattr(compiling, "_is_first_run", lambda: first)
    monkeypatch.setattr(compiling, "_remove_outdated", lambda: None)
    with mock.patch("subprocess.Popen") as start, pytest.raises(KeyError), compiling.compiling_ahead():
        raise KeyError
    assert start.call_count == start.return_value.kill.call_count == first


def test_code_older_than_its_source_is_outdated(tmp_path, monkeypatch):
    source = tmp_path / "doubling.py"
    source.write_text("from fem.jit import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n")
    monkeypatch.syspath_prepend(tmp_path)
    twice = importlib.import_module("doubling").twice
    del sys.modules["doubling"]
    assert not compiling._cached(twice, fresh=True)
    twice(1)
    (file,) = compiling._cached(twice, fresh=True)
    os.utime(source, (Path(file).stat().st_mtime + 1,) * 2)
    assert compiling._cached(twice, fresh=False) == [file]
