"""Loggers' text files, and tables that invite a wrong reading. Expected ranges follow from the values written."""

import json
from pathlib import Path

import numpy as np
import pytest

from spanlife.cli import main
from spanlife.errors import CaseWarning, InputError
from spanlife.tables import read_record, read_spectrum, read_table

pytestmark = pytest.mark.filterwarnings("error::spanlife.errors.CaseWarning")
RECORDS = Path(__file__).parent / "records"
STRAIN = [0, 100, -50, 200, -100, 150]  # 300 microstrain at 210 GPa are 63 MPa.
LABVIEW = (RECORDS / "labview-unit-label.lvm").read_text(encoding="utf-8")
CATMAN = (RECORDS / "catman.asc").read_text(encoding="cp1252")


@pytest.fixture
def read(tmp_path):
    def read(text, *columns, encoding="utf-8", **options):
        (tmp_path / "r.dat").write_bytes(text.encode(encoding))
        return read_record(tmp_path / "r.dat", columns, **options)

    return read


def ranges(record):
    return {name: round(np.ptp(stress) / 1e6, 6) for name, stress in record.stress.items()}


def rows(pattern):
    return "".join(pattern.format(k=k, t=k / 100, a=a, b=a / 2) + "\n" for k, a in enumerate(STRAIN))


@pytest.mark.parametrize(
    ("arguments", "expected", "left_out"),
    [
        ("timestamp-comma.csv", [100.17], ["time"]),
        ("timestamp-refused.csv", [301.27], ["time"]),
        ("north-south.csv --all --unit microstrain", [52.5, 10.5, 0.21], ["Time"]),
        ("labview-unit-label.lvm --column Gauge1", [63], ["X_Value", "Gauge1b"]),
        ("labview-unit-label.lvm --all", [63, 31.5], ["X_Value"]),
        ("catman.asc --all", [63, 31.5], ["Time 1 - default sample rate"]),
        ("comment-words.txt --all", [300, 150], ["column 1"]),
        ("tilt-column.csv --all", [63], ["Time (s)", "Tilt 1 [deg]"]),
    ],
)
def test_the_command_counts_the_gauges_and_names_the_rest(capsys, arguments, expected, left_out):
    file, *options = arguments.split()
    assert main(["count", str(RECORDS / file), *options, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    channels = result.get("channels", [result])
    assert [each["max_range_mpa"] for each in channels] == pytest.approx(expected)
    assert [each["column"] for each in channels[0]["left_out"]] == left_out


def test_the_terminal_says_why_a_column_is_left_out(capsys):
    assert main(["count", str(RECORDS / "tilt-column.csv")]) == 0
    assert "Tilt 1 [deg]  'deg' is a unit of angle" in capsys.readouterr().out


def campbell(unit, processing="Smp"):
    return (
        '"TOA5","Pier 2","CR3000","1234","CR3000.Std.32","CPU:strain.CR3","5678","Fast"\n'
        '"TIMESTAMP","RECORD","SG(1)","SG(2)","BattV"\n'
        f'"TS","RN","{unit}","{unit}","Volts"\n"","","{processing}","Smp","Smp"\n'
    ) + rows('"2024-05-01 10:00:{t:05.2f}",{k},{a},{b},12.{k}')


def labview_segments(second):
    settings = second[second.index("Channels") : second.index("\n0.000000")]
    return LABVIEW.replace("\n0.050000", f"\n\t\n{settings}\n0.050000")


LOGGED = {
    "campbell": campbell("microstrain"),
    "campbell's uS": campbell("uS"),
    "campbell without its first line": campbell("µS").split("\n", 1)[1],
    "campbell through a spreadsheet": campbell("uE").replace('"', "").replace(",", ";").replace(".", ","),
    "labview": LABVIEW,
    "labview with decimal commas": LABVIEW.replace(".", ","),
    "labview with commas": LABVIEW.replace("\t", ",").replace("Tab", "Comma"),
    "labview in capitals": LABVIEW.upper(),
    "labview in segments": labview_segments(LABVIEW),
    "labview without times": LABVIEW.split("X_Value")[0] + "X_Value\ta\tb\tComment\n" + rows("\t{a}\t{b}"),
    "labview with a time for each": "LabVIEW Measurement\t\nChannels\t2\t\t\t\nY_Unit_Label\tStrain\t\tStrain\t\n"
    "X_Value\ta\tX_Value\tb\tComment\n" + rows("{t}\t{a}e-6\t{t}\t{b}e-6"),
    "catman": CATMAN,
    "catman with semicolons and points": CATMAN.replace("\t", ";").replace(",", "."),
    "catman with a setting that is only numbers": CATMAN.replace("-\tfg", "0\t2,1\t2,1\n-\tfg"),
    "catman with remarks and blank rows": CATMAN.replace("Time ", "# Site 4\nTime ").replace("T0", "\nT0", 1),
    "catman without its first line": CATMAN.split("\n", 1)[1],
    "labview with trailing tabs": LABVIEW.replace("\n", "\t\n"),
    "units far above the data": "Clock,a,b\ns,µε,µε\n"
    + "".join(f"A{k},B{k},C{k}\n" for k in range(6))
    + rows("{t},{a},{b}"),
    "settings under the headings": "Time,a,b\nUnit,µm/m,µm/m\nSerial,A17,A18\nRate,100,100\nOffset,3,4\n"
    + rows("{t},{a},{b}"),
    "settings over the headings": "".join(f"Key {k};{k};{k}\n" for k in range(30))
    + "Time (s);a (µε);b (µε)\n"
    + rows("{t};{a};{b}"),
    "names with numbers between spaces": "Time Gauge 1 ue Gauge 2 ue\n" + rows("{t} {a} {b}"),
    "a date and a time between spaces": "date time a_ue b_ue\n" + rows("2024-05-01 10:00:{t:05.2f} {a} {b}"),
    "headings after a percent sign": "% t a_ue b_ue\n" + rows("{t} {a} {b}"),
    "headings with another delimiter": "# time,a_ue,b_ue\n" + rows("{t} {a} {b}"),
    "a strain's power of ten": "time,strain a (×10⁻⁶),b [m/m x 1e-6]\n" + rows("{t},{a},{b}"),
}


@pytest.mark.parametrize("text", LOGGED.values(), ids=LOGGED)
@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_every_logger_gives_its_two_gauges_and_their_time(read, text, encoding, end):
    record = read(text.replace("\n", end), encoding=encoding)
    assert list(ranges(record).values()) == [63, 31.5]
    assert np.diff(record.time) == pytest.approx(0.01)


@pytest.mark.parametrize("unit", ["us", "ms", "mS", "s", ""])
def test_a_row_counter_is_never_the_channel(read, unit):
    assert ranges(read(campbell(unit), unit="microstrain")) == {"SG(1)": 63, "SG(2)": 31.5}
    if unit:
        with pytest.raises(InputError, match="give --unit"):
            read(campbell(unit))


def test_catmans_rounded_time_gives_way_to_its_stated_step(read):
    assert np.diff(read(CATMAN.replace("10 ms", "5 ms")).time) == pytest.approx(0.005)


@pytest.mark.parametrize(
    ("headings", "counted"),
    [("Web (N),Flange (S)", 2), ("SG1 (V),SG1 (H)", 2), ("SG (T),SG (B)", 2), ("SG (S),Load (N)", 1)],
)
def test_a_letter_in_brackets_may_be_a_side(read, headings, counted):
    assert len(read(f"Time,{headings}\n" + rows("{t},{a},{b}")).stress) == counted


@pytest.mark.parametrize(
    "heading",
    [
        *("stress x10 (MPa)", "stress (MPa) × 0.1", "stress (0.1 MPa)", "stress/10", "stress*100"),
        *("10*stress (MPa)", "stress x2 (MPa)"),
        *("stress [10^3 psi]", "stress_mpa_x10", "stress in 10 MPa", "stress (x10)", "stress 1e-2 MPa"),
    ],
)
def test_a_scale_in_a_heading_needs_the_users_word(read, heading):
    text = f"time,{heading}\n" + rows("{t},{a}")
    for unit in (None, "MPa"):
        with pytest.raises(InputError, match="has the scale"):
            read(text, unit=unit)
    assert ranges(read(text, unit="0.1 MPa")) == {heading: 30}


@pytest.mark.parametrize(
    "heading", ["X10", "Sxx10", "gauge 10 MPa", "S1E2", "L/4", "stress x=10 m", "SG 10-6"]
)
def test_a_gauges_number_is_no_scale(read, heading):
    assert ranges(read(f"time,{heading}\n" + rows("{t},{a}"))) == {heading: 300}


@pytest.mark.parametrize("headings", ["0,1,2", "0,901,905", ",0,1"])
def test_bare_numbers_that_may_be_headings_need_the_users_word(read, headings):
    text = f"{headings}\n" + rows("{t},{a:.1f},{b}")
    with pytest.raises(InputError, match=r"line 1.*--header-line 1"):
        read(text)
    assert list(ranges(read(text, header_line=1)).values()) == [300, 150]


REFUSED = {
    "headings of R, one short": ("time\tstress\n" + rows("{k}\t{t}\t{a}"), "fewer headings"),
    "a unit in a comment": ("# values in ksi\n" + rows("{t} {a} {b}"), "speak of ksi"),
    "one unit for several gauges": ("Unit,ksi\ntime,a,b\n" + rows("{t},{a},{b}"), "speak of ksi"),
    "a unit inside a name": ("time,ksi_web\n" + rows("{t},{a}"), "speaks of ksi"),
    "an unknown unit under the headings": ("time,a,b\nsec,qq,qq\n" + rows("{t},{a},{b}"), "'qq'"),
    "a scale under a heading": ("time,a (MPa)\n,x10\n" + rows("{t},{a}"), "has the scale"),
    "a damaged first time": ("time,a\nabout 0.5,7\n" + rows("1{t},{a}"), "line 2"),
    "a word for the first time": ("x,901,905\n" + rows("{t},{a},{b}"), "--header-line 1"),
    "only a counter": ("time,record\n" + rows("{t},{k}"), "only rises"),
    "two delimiters": ("id,loads\n1,70;130\n2,80;120\n", "--delimiter ';' or --delimiter ','"),
    "thousands or two columns": ("1 200\n1 100\n1 300\n", "one number or two"),
    "decimals or two columns": ("stress, web\n12,05\n3,25\n7,50\n", "one number or two"),
    "a segment in another unit": (labview_segments(LABVIEW.replace("uE", "MPa")), "other channels or units"),
}


@pytest.mark.parametrize(("text", "cause"), REFUSED.values(), ids=REFUSED)
def test_what_has_two_readings_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (campbell("uE", "Avg"), "sum up intervals"),
        ("time,a,b\nScale,0.1,0.1\n" + rows("{t},{a},{b}"), "factor, which is not applied"),
        ("time,a (MPa),b (q/r)\n" + rows("{t},{a},{b}"), "'b .q/r.' is left out"),
        ("time,a (µε),b\n" + rows("{t},{a},{b}"), "MPa is assumed for 'b'"),
        ("Stress x 10\ntime,a\n" + rows("{t},{a}"), "factor, which is not applied"),
        ("time (x10 ms),a\n" + rows("{k},{a}"), "holds no times"),
        ("t,T,B\n" + rows("{t},{a},{b}"), "'T' is left out"),
        ("Strain gauges\n" + rows("{t},{a},{b}"), "speak of strain"),
        ("time,a,b\nx,top,foot\n" + rows("{t},{a},{b}"), "taken for a row of settings"),
        ("0\n" + rows("{a:.1f}"), "taken for a sample"),
    ],
)
def test_a_doubt_is_voiced(read, text, cause):
    with pytest.warns(CaseWarning, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("above", "names"),
    [
        ("# Main girder record", ["column 2", "column 3"]),
        ("# x web rib", ["web", "rib"]),
        ("Sample 11 12", ["11", "12"]),
    ],
)
def test_a_sentence_is_told_from_headings(read, above, names):
    assert list(read(f"{above}\n" + rows("{k} {a} {b}")).stress) == names


def test_a_table_may_have_lists_words_and_empty_cells(tmp_path):
    (tmp_path / "t.csv").write_text(
        "time,lane,loads,gap_m\n2024-05-13 10:00:00,slow,70;130;90,\n2024-05-13 10:00:07,fast,60;110,4.5\n"
        "2024-05-13 10:00:09,slow,50;90,\n"
    )
    table = read_table(tmp_path / "t.csv")
    assert table.texts("loads") == ["70;130;90", "60;110", "50;90"]
    assert table.texts("gap_m") == ["", "4.5", ""]


def test_a_name_among_rising_numbers_keeps_its_row(tmp_path):
    (tmp_path / "t.csv").write_text("id\tloads\tspeed\nV\t7;9\t80\n2\t6;8\t70\n3\t5;9\t75\n4\t7;7\t90\n")
    assert read_table(tmp_path / "t.csv").texts("id") == ["V", "2", "3", "4"]


def test_a_spectrum_counted_in_thousands_is_refused(tmp_path):
    (tmp_path / "s.csv").write_text("range_mpa,cycles (x1000)\n80,5\n40,20\n")
    with pytest.raises(InputError, match="has the scale"):
        read_spectrum(tmp_path / "s.csv")
