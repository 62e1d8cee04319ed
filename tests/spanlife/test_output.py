import csv
import errno
import json
import shutil

import numpy as np
import pytest

from spanlife.errors import InputError
from spanlife.runtime.output_folder import OutputFolder, atomic_path, file_stem, write_csv, write_json


def publish(folder, **files):
    with OutputFolder(folder) as output:
        for name, text in files.items():
            output.stage(name).write_text(text)


def visible(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def test_a_failed_run_replaces_no_file(tmp_path):
    publish(tmp_path, a="old", b="old")
    with pytest.raises(OSError, match="earlier results are whole"), OutputFolder(tmp_path) as output:
        output.stage("a").write_text("new")
        raise OSError(errno.ENOSPC, "full")
    assert visible(tmp_path) == {"a": "old", "b": "old"}


def test_a_foreign_file_is_neither_replaced_nor_removed(tmp_path):
    (tmp_path / "notes").write_text("mine")
    publish(tmp_path, a="ours")
    with pytest.raises(InputError, match="did not write this file"):
        publish(tmp_path, a="newer", notes="ours")
    assert visible(tmp_path) == {"a": "ours", "notes": "mine"}


def test_our_outdated_files_go_unless_the_user_has_edited_them(tmp_path):
    publish(tmp_path, a="1", b="1", c="1")
    (tmp_path / "c").write_text("with my remarks")
    publish(tmp_path, a="2")
    assert visible(tmp_path) == {"a": "2", "c": "with my remarks"}


def test_a_folder_copied_without_its_hidden_part_is_still_ours(tmp_path):
    results = json.dumps({"files": ["a"], "versions": {"spanlife": "0.1.0"}})
    publish(tmp_path, a="1", **{"results.json": results})
    shutil.rmtree(tmp_path / ".spanlife")
    publish(tmp_path, a="2", **{"results.json": results})
    assert visible(tmp_path)["a"] == "2"


def test_two_runs_cannot_share_a_folder(tmp_path):
    with OutputFolder(tmp_path), pytest.raises(InputError, match="another run"):
        publish(tmp_path, a="1")


def test_an_interrupted_file_keeps_its_old_content_and_leaves_nothing_behind(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(tmp_path / "a.txt") as path:
        path.write_text("half")
        raise KeyboardInterrupt
    assert visible(tmp_path) == {"a.txt": "old"}


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", " =1", "\r=1"])
def test_text_that_looks_like_a_formula_stays_text_and_negative_numbers_stay_numbers(tmp_path, text):
    write_csv(tmp_path / "t.csv", ["name", "value"], [[text, -2.5]])
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        name, value = list(csv.reader(file))[1]
    assert name.startswith("'")
    assert value == "-2.5"


def test_json_is_strict(tmp_path):
    write_json(tmp_path / "r.json", {"life": np.inf, "ranges": np.array([1.5, 2.0]), "count": np.int64(3)})
    assert json.loads((tmp_path / "r.json").read_text()) == {"life": None, "ranges": [1.5, 2.0], "count": 3}
    with pytest.raises(InputError, match="damage came out as not a number"):
        write_json(tmp_path / "r.json", {"damage": np.nan})


def test_file_names_from_users_names_are_plain_and_distinct():
    stems = [file_stem(name) for name in ("centre", "Centre", "../centre", "céntre", "a/b", "a:b")]
    assert stems[0] == "centre"
    assert len({stem.lower() for stem in stems}) == 6
    assert not any(mark in stem for stem in stems for mark in "/\\:.")
