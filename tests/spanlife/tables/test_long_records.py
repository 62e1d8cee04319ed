"""Several files as one record, the removal of drift and the filter."""

import json

import numpy as np
import pytest
import rainflow
from scipy.signal import butter, sosfiltfilt

from spanlife.cli import main
from spanlife.errors import CaseWarning, InputError
from spanlife.tables import read_record
from support.record_files import zipped

pytestmark = pytest.mark.filterwarnings("error::spanlife.errors.CaseWarning")


def text(time, stress, headings="time,web"):
    return headings + "\n" + "".join(f"{t},{s}\n" for t, s in zip(time, stress, strict=True))


def saved(folder, **texts):
    for name, content in texts.items():
        (folder / f"{name}.csv").write_text(content)
    return folder


def web(record):
    return record.stress["web"] / 1e6


@pytest.mark.parametrize("form", ["folder", "pattern", "files", "zip"])
def test_cycles_close_across_the_files_of_a_record(tmp_path, capsys, form):
    stress = np.random.default_rng(2).integers(-50, 50, 120)
    parts = {f"day{k + 1}": text(range(10), part) for k, part in enumerate(stress.reshape(12, 10))}
    (folder := tmp_path / "site").mkdir()
    saved(folder, **parts)
    zipped(tmp_path / "site.zip", parts)
    given = {"folder": [folder], "pattern": [folder / "day*.csv"], "files": sorted(folder.iterdir())}
    assert main(["count", *map(str, given.get(form, [tmp_path / "site.zip"])), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    expected = [(cycle[0], cycle[2]) for cycle in rainflow.extract_cycles(stress)]
    assert sorted((each["range_mpa"], each["count"]) for each in result["cycles"]) == sorted(expected)
    assert (len(result["files"]), result["duration_s"]) == (12, 119)


def test_timestamps_order_the_files_and_forbid_an_overlap(tmp_path):
    january = text(["31.01.2024 23:59:58", "31.01.2024 23:59:59"], [1, 5])
    saved(tmp_path, a=text(["01.02.2024 00:00:00", "01.02.2024 00:00:01"], [2, 7]), b=january)
    record = read_record(tmp_path)
    assert (web(record).tolist(), record.time.tolist()) == ([1, 5, 2, 7], [0, 1, 2, 3])
    with pytest.raises(InputError, match="count twice"):
        read_record(saved(tmp_path, copy=january))


def test_each_file_has_its_own_dialect_order_and_units(tmp_path):
    saved(
        tmp_path,
        a="t,web_mpa,rib_mpa\n0,1,2\n1,3,4\n",
        b="rib (kPa);t;web (kPa)\n6000,0;2;5000,0\n8000;3;7000\n",
    )
    (tmp_path / "README.txt").write_text("Site 4")
    with pytest.warns(CaseWarning, match="left out: README.txt"):
        record = read_record(tmp_path)
    assert np.array(list(record.stress.values())) / 1e6 == pytest.approx(
        np.array([[1, 3, 5, 7], [2, 4, 6, 8]])
    )


@pytest.mark.parametrize(
    ("headings", "cause"), [("time,rib", "its channels are"), ("time,web_ksi", "give --unit")]
)
def test_a_file_that_does_not_match_is_refused(tmp_path, headings, cause):
    with pytest.raises(InputError, match=f"b.csv.*{cause}"):
        read_record(saved(tmp_path, a=text([0, 1], [1, 2]), b=text([2, 3], [4, 2], headings)))


def test_drift_goes_and_the_trains_keep_their_height(tmp_path, monkeypatch):
    monkeypatch.setattr("spanlife.tables.rows.PIECE_CELLS", 1)
    time = np.arange(6000) / 10
    trains = 40 * np.clip(1 - np.abs(time % 75 - 30), 0, None)
    path = saved(tmp_path, r=text(time, trains + 100 + 0.05 * time))
    # A train covers 2 s of a window, which moves the median by the drift of 2 s at most.
    assert web(read_record(path, drift_window=60)) == pytest.approx(trains, abs=0.1 * 1.5)
    with pytest.warns(CaseWarning, match="may take load off"):
        read_record(path, drift_window=2)


def test_events_with_their_own_zeros_are_levelled_apart(tmp_path):
    pulse = np.where(np.arange(100) == 40, 30, 0)
    saved(tmp_path, a=text(range(100), pulse + 200), b=text(range(100), pulse - 50))
    assert web(read_record(tmp_path, drift_window=25)) == pytest.approx(np.tile(pulse, 2))


def test_the_filter_has_butterworths_gain_and_no_delay(tmp_path):
    time = np.arange(4000) / 200
    waves = {hz: np.sin(2 * np.pi * hz * time) * size for hz, size in ((1, 100), (10, 4), (50, 3))}
    gain = {hz: 1 / (1 + (np.tan(np.pi * hz / 200) / np.tan(np.pi * 10 / 200)) ** 8) for hz in waves}
    record = read_record(saved(tmp_path, r=text(time, sum(waves.values()))), low_pass_hz=10)
    assert web(record)[300:-300] == pytest.approx(
        sum(gain[hz] * waves[hz] for hz in waves)[300:-300], abs=1e-8
    )


def test_the_joints_of_files_do_not_show_in_a_filtered_record(tmp_path):
    stress = np.random.default_rng(3).normal(size=3000).cumsum()
    stress[1500] = (stress[1499] + stress[1501]) / 2
    whole = sosfiltfilt(butter(4, 20, fs=100, output="sos"), stress, padtype="even", padlen=500)
    stress[1500] = whole[1500] = np.nan
    for k, part in enumerate(np.split(stress, [7, 900, 1000, 2950])):
        np.savetxt(tmp_path / f"{k}.txt", part, header="web")
    assert web(read_record(tmp_path, low_pass_hz=20, rate_hz=100, gaps="skip")) == pytest.approx(
        whole, nan_ok=True
    )


def test_a_filter_that_takes_the_load_gets_a_warning(tmp_path):
    with pytest.warns(CaseWarning, match="off a greatest range"):
        read_record(saved(tmp_path, r=text(range(200), [0, 50] * 100)), low_pass_hz=0.1)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("web\n1\n5\n2\n", {"low_pass_hz": 1}, "give --rate-hz"),
        ("web\n1\n5\n2\n", {"drift_window": 1}, "give --rate-hz"),
        (text([0, 1, 5, 6, 20], [1, 5, 2, 6, 1]), {"low_pass_hz": 0.1}, "even steps"),
        (text(range(4), [1, 5, 2, 6]), {"low_pass_hz": 0.6}, "to 0.49 Hz"),
        (text(range(4), [1, 5, 2, 6]), {"low_pass_hz": 1, "rate_hz": 100}, "clock gives 1 samples"),
        (text(range(40), [1, 5] * 20), {"drift_window": 2}, "under 10 samples"),
        (text(range(4), [1, 5, 2, 6]), {"drift_window": -1}, "positive"),
    ],
)
def test_a_treatment_that_does_not_fit_the_record_is_refused(tmp_path, content, options, cause):
    with pytest.raises(InputError, match=cause):
        read_record(saved(tmp_path, r=content), **options)
