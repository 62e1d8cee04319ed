import random
import sys

import numpy as np
import pandas as pd
import pytest

from spanlife.errors import CaseWarning, InputError
from spanlife.tables import read_record, read_table
from support import record_files as files
from support.record_files import COLUMNS, CSV, STRAIN, TIME

pytestmark = pytest.mark.filterwarnings("error::spanlife.errors.CaseWarning")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "record.bin"


def zipped_tdms(path):
    files.tdms(path)
    files.zipped(path, {"R.TDMS": path.read_bytes(), "R.TDMS_INDEX": "TDSh"})


def with_headers(path):
    variables = {"Channel_1_Data": TIME, "Channel_2_Data": STRAIN, "Channel_3_Data": STRAIN / 2}
    for number, (name, unit) in enumerate([("Time 1", "s"), ("a", "um/m"), ("b", "um/m")], 1):
        variables[f"Channel_{number}_Header"] = {"SignalName": name, "Unit": unit}
    files.matlab(path, variables, do_compression=True, oned_as="column")


SCALED = {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Linear"}
SCALED |= {"NI_Scale[0]_Linear_Slope": 4.0, "NI_Scale[0]_Linear_Y_Intercept": 0.0}
WRITERS = {
    "tdms": files.tdms,
    "tdms in strain": lambda path: files.tdms(path, values=STRAIN / 1e6, unit_string="Strain"),
    "tdms with a scale": lambda path: files.tdms(path, values=STRAIN / 4, **SCALED),
    "parquet": files.parquet,
    "parquet with timestamps": lambda path: files.parquet(
        path, COLUMNS | {"time": pd.date_range("2024-05-01", periods=6, freq="10ms", tz="Europe/Lisbon")}
    ),
    "matlab 4, a matrix in rows": lambda path: files.matlab(
        path, {"sg_microstrain": np.array(list(COLUMNS.values()))}, format="4"
    ),
    "matlab with a header for each channel": with_headers,
    "matlab 7.3": files.matlab_hdf5,
    "xls": files.xls,
    "zip": files.zipped,
    "zipped tdms": zipped_tdms,
}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_every_format_gives_the_same_record_whatever_its_name(path, write):
    write(path)
    record = read_record(path)
    assert np.array(list(record.stress.values())) == pytest.approx(np.outer([210e3, 105e3], STRAIN))
    assert record.time == pytest.approx(TIME)


def test_the_zipped_sample_has_63_mpa():
    (stress,) = read_record(files.TEXTS / "zipped.csv.zip").stress.values()
    assert np.ptp(stress) == pytest.approx(63e6)


def test_a_long_tdms_file_is_read_whole(path, monkeypatch):
    monkeypatch.setattr("spanlife.tables.formats.arrays.HEAD_CELLS", 14)
    values = np.random.default_rng(0).normal(size=333)
    files.tdms(path, values=values, unit_string="Pa")
    assert read_record(path, "a").stress["a"] == pytest.approx(values)


def test_tdms_groups_need_a_choice_and_faults_are_not_passed_over(path):
    files.tdms(path, groups=("North", "South"))
    with pytest.raises(InputError, match=r"'North', 'South'.*--sheet"):
        read_record(path)
    assert list(read_record(path, sheet="south").stress) == ["a", "b"]
    files.tdms(path)
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.warns(CaseWarning, match="cut short"):
        read_record(path, "a")
    files.tdms(path, **SCALED | {"NI_Scale[0]_Scale_Type": "Unheard of"})
    with pytest.raises(InputError, match="cannot be scaled"):
        read_record(path)


def test_matlab_variables_of_two_lengths_need_a_choice(path):
    files.matlab(path, {"fast": np.tile(STRAIN, 20), "slow": np.tile(STRAIN, 10), "gains": [1, 2]})
    with pytest.raises(InputError, match="'fast', 'slow' differ in length"):
        read_record(path)
    record = read_record(path, sheet="slow")
    assert (list(record.stress), list(record.left_out)) == (["slow"], ["fast", "gains"])


def test_a_parquet_table_keeps_its_text_and_its_gaps(path):
    files.parquet(
        path, {"lane": ["slow", None, "fast"], "load_n": [1000, 2000, 500], "gap_m": [1.5, None, 2]}
    )
    table = read_table(path)
    assert (table.texts("lane"), table.texts("gap_m")) == (["slow", "", "fast"], ["1.5", "", "2"])
    assert table.numbers("load_kn").tolist() == [1, 2, 0.5]
    with pytest.raises(InputError, match="sample 2, column 'gap_m'"):
        table.numbers("gap_m")


def test_a_shuffled_index_of_pandas_is_no_channel(path):
    pd.DataFrame({"a": STRAIN}, index=[3, 1, 7, 4, 9, 2]).to_parquet(path)
    assert list(read_record(path).stress) == ["a"]


def test_a_factor_among_matlab_variables_gets_a_warning(path):
    files.matlab(path, {"a": STRAIN, "scale": 0.1})
    with pytest.warns(CaseWarning, match="factor, which is not applied"):
        read_record(path)


def test_percentages_in_an_old_workbook_get_a_warning(path):
    files.xls(path, {"share_percent": [0.125, 0.875]})
    with pytest.warns(CaseWarning, match="shown as 5 %"):
        read_table(path)


@pytest.mark.parametrize(
    ("write", "module", "package"),
    [
        (files.tdms, "nptdms", "npTDMS"),
        (files.parquet, "pyarrow.parquet", "pyarrow"),
        (files.xls, "python_calamine", "python-calamine"),
    ],
)
def test_a_missing_library_is_named(path, monkeypatch, write, module, package):
    write(path)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"pip install {package}"):
        read_record(path)


@pytest.mark.parametrize(
    ("write", "limit"),
    [
        (files.zipped, "sources.MOST_UNPACKED_BYTES"),
        (files.xlsx, "formats.workbook.MOST_SHEET_BYTES"),
        (files.xlsx, "formats.workbook.MOST_BYTES_HELD"),
        (files.xls, "formats.workbook.MOST_BYTES_HELD"),
        (files.matlab, "formats.matlab.MOST_BYTES"),
        (files.parquet, "formats.parquet.MOST_GROUP_BYTES"),
        (files.parquet, "formats.parquet.MOST_VALUES"),
        (files.tdms, "columns.MOST_COLUMNS"),
        (files.zipped, "columns.MOST_COLUMNS"),
    ],
)
def test_a_file_past_a_limit_is_refused(path, monkeypatch, write, limit):
    write(path)
    monkeypatch.setattr(f"spanlife.tables.{limit}", 1)
    with pytest.raises(InputError, match="limit"):
        read_record(path)


def test_a_fault_in_an_archive_is_placed_in_its_member(path):
    files.zipped(path, {"r.csv": CSV.replace("200.0", "x")})
    with pytest.raises(InputError, match=r"record\.bin/r\.csv, line 5"):
        read_record(path)
    files.zipped(path, {"inner.zip": path.read_bytes()})
    with pytest.raises(InputError, match="archive inside an archive"):
        read_record(path)


def test_a_matlab_file_with_an_unknown_type_of_data_is_refused(path):
    files.matlab(path, {"a": STRAIN})
    path.write_bytes(path.read_bytes().replace(b"\x09\0\0\0\x30\0\0\0", b"\x0e\0\0\0\x30\0\0\0"))
    with pytest.raises(InputError, match="damaged"):
        read_record(path)


def test_damaged_files_are_read_or_refused(tmp_path):
    pick = random.Random(0)
    scraps = [*(bytes([each]) for each in b'\0\xff\n\t ,;"#.-:(9'), b"", b"1e999", b"NaN", "²".encode()]
    for sample in list(files.samples(tmp_path)):
        for _ in range(20):
            data = bytearray(sample)
            for _ in range(pick.randint(1, 4)):
                at = pick.randrange(len(data))
                data[at : at + pick.choice([1, 1, 1, 12])] = pick.choice(scraps)
            files.read_or_refuse(tmp_path / "damaged", bytes(data))
