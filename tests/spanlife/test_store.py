import json
import shutil
import signal
import subprocess
import sys
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import sparse

import spanlife as sl
from spanlife.assessment.request import Request
from spanlife.assessment.setup import prepare
from spanlife.assessment.steps import Resources
from spanlife.assessment.submodels import Submodels
from spanlife.storage import Store
from spanlife.storage.hdf5 import FORMAT, read_entry, write_entries
from submodel.solids.gmsh_session import gmsh_model
from support.cases import (
    FAST_BEAM,
    SLOW_BEAM,
    STARTERS,
    changed,
    close_to,
    contents,
    flat,
    read_results,
    run,
    write_case,
)

FORMAT_1, FORMAT_2, FORMAT_3 = (Path(__file__).parent / f"format-{number}" for number in (1, 2, 3))
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("beam")
    run(folder, FAST_BEAM)
    return folder / "out"


@pytest.fixture
def out(first, tmp_path):
    return shutil.copytree(first, tmp_path / "out")


def in_a_process(prelude, case, out):
    script = f"{prelude}\nimport sys\nfrom spanlife.cli import main\nsys.exit(main(sys.argv[1:]))"
    arguments = [sys.executable, "-B", "-c", script, "run", case, "--out", out]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=300)


def test_python_reopens_the_histories_the_probes_and_the_modes(first):
    stored, modes = sl.open_results(first), sl.open_modes(first)
    assert modes.frequencies_hz[0] == pytest.approx(np.pi / (2 * 20**2) * np.sqrt(3e10 / 14000), rel=1e-4)
    assert stored.mass_kg == pytest.approx(20 * 14000)
    track = sl.Lane(stored.lanes["track"][0], gauge=0.0)
    passage = sl.cross(modes, track, "ICE2", speed=50.0, damping=0.01, free_vibration=1.0)
    stress = passage.stress(stored.details["flange"].probe)
    assert stored.passages[1].details["flange"].stress == pytest.approx(stress, abs=1.0)


def test_a_slow_crossing_is_drawn_from_its_stored_forces(tmp_path):
    run(tmp_path, SLOW_BEAM + "[output]\nframes = 3\n")
    frames = sl.open_results(tmp_path / "out").crossing
    assert -frames.displacements[1, :, 1].min() == pytest.approx(200e3 * 20**3 / (48 * 3e10), rel=1e-3)
    with pytest.raises(sl.InputError, match="has no modes"):
        sl.open_modes(tmp_path / "out")


@pytest.mark.parametrize(
    ("old", "new", "reused"),
    [
        ("ec3:71", "iiw:80", ["evidence", "higher-modes", "influence", "modes", "passages"]),
        (
            "passages_per_day = 10",
            "passages_per_day = 20\nresidue = 'repeat'",
            ["higher-modes", "influence", "modes", "passages"],
        ),
        ('"ICE2"', '"HSLM-A1"', ["influence", "modes"]),
        ('"ICE2"', '"ICE2"\nload_factor = 1.1', ["influence", "modes"]),
        ("damping_percent = 1.0", "damping_percent = 2.0", ["influence", "modes"]),
        ("along_m = 10.0,", "along_m = 7.0,", ["modes"]),
        ("[dynamics]", "[[lane]]\nname = 'track'\nspread = { kind = 'sleepers' }\n[dynamics]", ["modes"]),
        ("[dynamics]", "[dynamics]\nmodes = 5", []),
        ("14000", "14000.001", []),
    ],
)
def test_a_rerun_reuses_just_what_still_holds_and_equals_a_fresh_run(out, old, new, reused):
    text = changed(FAST_BEAM, old, new)
    again, fresh = run(out.parent, text), run(out.parent, text, fresh=True)
    assert (again["reused"], fresh["reused"]) == (reused, [])
    bands = [each["details"]["flange"]["lives"][0]["life_band_years"] for each in (again, fresh)]
    assert bands[0] == pytest.approx(bands[1], rel=1e-6)
    for one, other in zip(again["passages"], fresh["passages"], strict=True):
        assert one["points"]["midspan"] == pytest.approx(other["points"]["midspan"], rel=1e-9)
        assert one["details"]["flange"]["damage"] == pytest.approx(
            other["details"]["flange"]["damage"], rel=1e-9
        )


def test_a_change_in_a_file_that_the_deck_includes_or_in_a_vehicles_table_is_seen(tmp_path):
    mesh, _, rest = (STARTERS / "bridge.inp").read_text().partition("*MATERIAL")
    (tmp_path / "bridge.inp").write_text(f"{mesh}*INCLUDE, INPUT=steel.inp\n")
    text = changed((STARTERS / "deck.toml").read_text(), 'mix = "FLM4-long"', 'vehicle = "lorry.csv"')

    def deflection(properties, load_kn, reused):
        (tmp_path / "steel.inp").write_text(f"*MATERIAL{properties}")
        (tmp_path / "lorry.csv").write_text(f"position_m,load_kn\n0,{load_kn}\n")
        results = run(tmp_path, text)
        assert results["reused"] == reused
        return results["passages"][0]["points"]["midspan"]["max_deflection_mm"]

    once = deflection(rest, 100, [])
    assert deflection(rest, 300, ["influence"]) == pytest.approx(3 * once)
    assert deflection(changed(rest, "210000", "105000", "35000", "17500"), 300, []) == pytest.approx(6 * once)


@pytest.mark.opengl
def test_a_change_in_a_step_file_makes_its_weld_stale(tmp_path):
    def key(height):
        with gmsh_model("drawing", {}) as gmsh:
            gmsh.model.occ.addBox(-40, -10, -8, 80, 20, 16)
            gmsh.model.occ.addBox(-8, -10, 8, 16, 20, height)
            gmsh.model.occ.synchronize()
            gmsh.write(str(tmp_path / "lug.step"))
        setup = prepare(Request(**sl.read_case(write_case(tmp_path, text))))
        return Submodels(setup, Resources(Store(None), print)).keys["lug"]

    shutil.copy(STARTERS / "bridge.inp", tmp_path)
    text = (STARTERS / "deck.toml").read_text() + (
        '[[detail]]\nname = "lug"\nposition_m = [9, 1.5, -0.6]\n[detail.geometry]\nkind = "file"\n'
        'file = "lug.step"\nthickness_mm = 16\ntoe = [{ points_mm = [[8, -10, 8], [8, 10, 8]] }]\n'
    )
    assert key(10) == key(10) != key(11)


@pytest.mark.parametrize("folder", [FORMAT_1, FORMAT_2, FORMAT_3], ids=["1", "2", "3"])
def test_a_stored_run_of_each_format_opens_whole(folder):
    """Its case.toml has a slow and a fast passage of one 200 kN axle over a 20 m beam; theory gives the values."""
    stored, modes = sl.open_results(folder), sl.open_modes(folder)
    slow, fast = stored.passages
    assert modes.frequencies_hz[0] == pytest.approx(np.pi / (2 * 20**2) * np.sqrt(3e10 / 14000), rel=1e-3)
    assert np.array_equal(stored.shapes, modes.shapes) and len(stored.model.nodes) == 9
    assert slow.points["midspan"].max_deflection == pytest.approx(200e3 * 20**3 / (48 * 3e10), rel=1e-4)
    assert slow.details["flange"].max_range == pytest.approx(100e6)
    assert fast.points["midspan"].acceleration.shape == fast.time.shape
    flange = stored.details["flange"]
    assert flange.lives[0].years == pytest.approx(2e6 * 0.71**3 / 36_500)
    assert sl.damage(flange.mix_cycles, flange.curves["ec3"]) == pytest.approx(1 / flange.lives[0].years)
    assert len(flange.probe) == 1 and len(flange.reliability["beta"]) == 100
    assert stored.crossing.displacements.shape == (4, 9, 3)


def test_what_format_2_adds_opens_and_is_empty_in_format_1():
    old, new = (sl.open_results(folder).details["flange"] for folder in (FORMAT_1, FORMAT_2))
    assert (old.lives[0].band, old.error_budget) == (None, {})
    assert new.lives[0].band[0] < new.lives[0].years < new.lives[0].band[1]
    assert new.error_budget["cut"]["status"] == "does not apply"
    shell, beam = read_entry(FORMAT_2 / "classes.h5", "sections")
    assert (shell.material.young_2, shell.axes[0].tolist()) == (10e9, [0, 1, 0])
    assert beam.outline


def test_a_stored_submodel_and_every_step_of_format_1_open():
    with h5py.File(FORMAT_1 / "results.h5") as file:
        names = list(file["steps"])
    assert (
        all(read_entry(FORMAT_1 / "results.h5", f"steps/{name}")[0] is not None for name in names) and names
    )
    field, model = read_entry(FORMAT_1 / "classes.h5", "others")
    assert (
        field.model.blocks[0].kind == "brick20"
        and field.stress.shape == (20, 6)
        and field.hot_spot_stress == 1e6
    )
    assert [type(block.section).__name__ for block in model.blocks] == ["ShellSection", "BarSection"]
    assert [len(part) for part in (model.links, model.equations, model.masses, model.springs)] == [1, 1, 1, 1]


def test_a_rerun_leaves_the_file_of_the_modes_as_it_is(out):
    before = (out / "modes.h5").stat()
    assert "modes.h5" in run(out.parent, changed(FAST_BEAM, "ICE2", "AVE"))["files"]
    assert (out / "modes.h5").stat().st_mtime_ns == before.st_mtime_ns


def test_results_open_without_the_file_of_the_modes_and_a_run_makes_it_again(out):
    (out / "modes.h5").unlink()
    assert len(sl.open_results(out / "results.h5").passages) == 3
    with pytest.raises(sl.InputError, match=r"modes\.h5: this file is missing"):
        sl.open_modes(out)
    assert "modes" not in run(out.parent, FAST_BEAM)["reused"]
    assert len(sl.open_modes(out)) == 3


@posix
def test_a_kill_in_mid_run_leaves_the_earlier_results_whole_and_the_run_resumes(out):
    (out / "notes.txt").write_text("mine")
    before = contents(out)
    text = changed(FAST_BEAM, "14000", "15000", "[160, 180, 200]", "{ from = 200, to = 319, step = 1 }")
    case = write_case(out.parent, text)
    kill = """
import os, signal
from dynamics.response import trips
run = trips._run
trips._run = lambda *a: os.kill(os.getpid(), signal.SIGKILL) if 3.6 * a[2].speed > 310 else run(*a)
"""
    assert in_a_process(kill, case, out).returncode == -signal.SIGKILL
    assert contents(out) == before
    resumed, whole = sl.run_case(case, out), sl.run_case(case, out.parent / "whole")
    assert resumed["reused"] == ["higher-modes", "influence", "modes", "passages"]
    assert flat(resumed["passages"]) == close_to(
        whole["passages"], rel=1e-9
    )  # Two processes differ by round-off.
    assert (out / "notes.txt").read_text() == "mine"
    assert {path.name for path in (out / ".spanlife").iterdir()} == {"lock", "files.json"}


@posix
@pytest.mark.parametrize("room", [4_000, 200_000, 3_000_000], ids=["modes", "results", "report"])
def test_a_full_disk_is_one_message_and_leaves_the_earlier_results_whole(out, room):
    before, case = contents(out), write_case(out.parent, changed(FAST_BEAM, "14000", "15000"))
    done = in_a_process(
        f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))", case, out
    )
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert done.stderr.splitlines()[-1].endswith("earlier results are whole: make room and run again")
    assert contents(out) == before


@pytest.mark.parametrize("name", ["results.json", "report.html", "results.h5", "modes.h5", "lives.csv"])
def test_a_foreign_file_of_one_of_our_names_stops_the_run_and_stays(tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_bytes(b"mine")
    with pytest.raises(sl.InputError, match="did not write this file"):
        run(tmp_path, FAST_BEAM)
    assert contents(tmp_path / "out") == {name: b"mine"}


@pytest.mark.parametrize("name", ["results.h5", "modes.h5"])
def test_a_file_cut_short_is_refused_by_python_and_passed_over_by_a_run(out, name):
    expected = read_results(out)["passages"]
    (out / name).write_bytes((out / name).read_bytes()[:5000])
    with pytest.raises(sl.InputError, match=f"{name}: the file is damaged"):
        sl.open_results(out)
    with pytest.warns(sl.CaseWarning, match="damaged"):
        assert flat(run(out.parent, FAST_BEAM)["passages"]) == close_to(expected, rel=1e-9)


def test_one_changed_number_fails_its_checksum(out):
    with h5py.File(out / "results.h5", "r+") as file:
        file["arrays/0"][1, 100] += 1e-9
    with pytest.raises(sl.InputError, match="fails its checksum"):
        sl.open_results(out)


def test_a_later_format_asks_for_an_upgrade_and_is_not_written_over(out):
    with h5py.File(out / "results.h5", "r+") as file:
        file.attrs["format"] = FORMAT + 1
    before = contents(out)
    for use in (lambda: sl.open_results(out), lambda: run(out.parent, FAST_BEAM)):
        with pytest.raises(sl.InputError, match=f"has format {FORMAT + 1}"):
            use()
    assert contents(out) == before


def test_loading_unpickles_nothing_and_builds_only_listed_classes(out):
    script = f"""
import sys, spanlife as sl
sl.open_results
sys.addaudithook(lambda event, _: sys.exit(event) if event == "pickle.find_class" else None)
print(len(sl.open_results({str(out)!r}).passages))
"""
    assert subprocess.check_output([sys.executable, "-c", script], timeout=300).strip() == b"3"
    tree = np.frombuffer(json.dumps({"class": "Fraction", "fields": {}}).encode(), np.uint8)
    with h5py.File(out / "results.h5", "r+") as file:
        del file["results/tree"]
        file.create_dataset("results/tree", data=tree).attrs["crc32"] = zlib.crc32(tree)
    with pytest.raises(sl.InputError, match="the class Fraction has no place"):
        sl.open_results(out)


def test_arrays_come_back_exactly_and_the_rows_of_one_are_stored_once(tmp_path):
    block = np.random.default_rng(1).normal(size=(20, 10_000))
    parts = [block[3], block[5:7], block.T, block[:, :2], block[2, ::-1], block[:0], np.array(["a", "é"])]
    matrix = sparse.csr_array(block[:2] > 2)
    write_entries(tmp_path / "a.h5", {"whole": block, "parts": (parts, {"life": np.inf, 3: matrix})})
    read, others = read_entry(tmp_path / "a.h5", "parts")
    assert all(np.array_equal(one, other) for one, other in zip(read, parts, strict=True))
    assert others["life"] == np.inf and (others[3] != matrix).nnz == 0
    assert (tmp_path / "a.h5").stat().st_size < 1.1 * block.nbytes
