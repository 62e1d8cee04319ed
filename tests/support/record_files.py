"""One record in every binary format, and the check that fuzzing applies to any bytes.

To fuzz with atheris for a minute under 2 GB, from the project's root:

    pip install atheris
    PYTHONPATH=.:tests python -m support.record_files CORPUS -max_total_time=60 -rss_limit_mb=2000 -timeout=10
"""

import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np

STRAIN = np.array([0.0, 100, -50, 200, -100, 150])  # 300 microstrain at 210 GPa are 63 MPa.
TIME = np.arange(6) / 100
COLUMNS = {"time": TIME, "a_microstrain": STRAIN, "b_microstrain": STRAIN / 2}
CSV = "time,a (µε),b (µε)\n" + "".join(f"{t},{a},{a / 2}\n" for t, a in zip(TIME, STRAIN, strict=True))
TEXTS = Path(__file__).parents[1] / "spanlife" / "tables" / "records"


def tdms(path, groups=("Span",), values=STRAIN, **properties):
    from nptdms import ChannelObject, TdmsWriter

    notes = {"unit_string": "µm/m", "wf_increment": 0.01, **properties}
    with TdmsWriter(path) as writer:
        for part in np.array_split(values, 2):
            writer.write_segment(
                [
                    ChannelObject(each, name, part / by, notes)
                    for each in groups
                    for name, by in (("a", 1), ("b", 2))
                ]
            )


def parquet(path, columns=COLUMNS):
    import pandas as pd

    pd.DataFrame(columns).to_parquet(path, row_group_size=4)


def matlab(path, variables=COLUMNS, **options):
    from scipy.io import savemat

    savemat(path, variables, appendmat=False, **options)


def matlab_hdf5(path):
    import h5py

    with h5py.File(path, "w", userblock_size=512) as file:
        arrays = {"log/data": [STRAIN, STRAIN / 2], "log/fs": [[100.0]], "log/unit": np.uint16([[117], [69]])}
        for name, values in arrays.items():
            file[name] = values
            file[name].attrs["MATLAB_class"] = np.bytes_("char" if "unit" in name else "double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def xls(path, columns=COLUMNS):
    import xlwt

    book = xlwt.Workbook()
    book.add_sheet("Cover").write(0, 0, "Gauges")
    sheet = book.add_sheet("Data")
    for index, (name, values) in enumerate(columns.items()):
        for row, value in enumerate([name, *values]):
            sheet.write(row + 1, index + 1, value)
    book.save(str(path))


def xlsx(path):
    import pandas as pd

    with path.open("wb") as file:
        pd.DataFrame(COLUMNS).to_excel(file, index=False, engine="openpyxl")


def zipped(path, members=None):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (members or {"site/r.csv": CSV, "__MACOSX/site/._r.csv": "\0"}).items():
            archive.writestr(name, content)


def samples(folder, writers=(tdms, parquet, xlsx, zipped)):
    for write in writers:
        write(folder / "sample")
        yield (folder / "sample").read_bytes()
    yield from (file.read_bytes() for file in sorted(TEXTS.iterdir()))


def read_or_refuse(path, data):
    """Any error but an InputError passes through, and so does any warning that is not ours."""
    from spanlife.errors import CaseWarning, InputError
    from spanlife.tables import read_record, read_table

    path.write_bytes(data)
    options = [{}, {"gaps": "skip", "unit": "MPa"}, {"header_line": 1}, {"drift_window": 0.1}][len(data) % 4]
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        warnings.simplefilter("ignore", CaseWarning)
        for read in (lambda: read_record(path, **options), lambda: read_table(path).to_frame()):
            try:
                read()
            except InputError:
                continue


if __name__ == "__main__":
    import atheris

    with atheris.instrument_imports(include=["spanlife.tables"]):
        import spanlife.tables  # noqa: F401
    with tempfile.TemporaryDirectory() as scratch:
        Path(sys.argv[1]).mkdir(exist_ok=True)
        for number, sample in enumerate(samples(Path(scratch))):
            Path(sys.argv[1], f"seed-{number}").write_bytes(sample)
        atheris.Setup(sys.argv, lambda data: read_or_refuse(Path(scratch, "record"), data))
        atheris.Fuzz()
