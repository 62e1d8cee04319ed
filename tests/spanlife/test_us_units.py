"""Kips, feet, inches and ksi in a case and in its report. The factors are those of NIST SP 811, appendix B."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import spanlife as sl
from spanlife.assessment.load_cases import in_si
from spanlife.cases.us_keys import us_spellings
from spanlife.report.blocks import Choice, Facts, Table, Text
from spanlife.report.drawing import Sheet
from spanlife.report.plots import Limit, Plot, Series
from spanlife.report.units import in_units
from spanlife.runtime.us_units import Units
from support.case_keys import deck
from support.cases import changed, command, report_words, run, write_case
from support.plated import lines, shell_model

PAGE = (Path(__file__).parents[2] / "docs" / "us-units.md").read_text(encoding="utf-8")
CASE = re.search(r"```toml\n(.*?)```", PAGE, re.S)[1]
US, KSI = Units("us"), 6.894757


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize(
    ("key", "spelling", "factor"),
    [
        ("a_m", "a_in", 0.0254),
        ("a_mm", "a_ft", 304.8),
        ("a_mpa", "a_ksi", KSI),
        ("a_gpa", "a_psi", KSI * 1e-6),
        ("a_kn", "a_kips", 4.448222),
        ("a_per_kn", "a_per_kip", 1 / 4.448222),
        ("a_knm", "a_kip_ft", 1.355818),
        ("a_knm2", "a_kip_in2", 4.448222 * 6.4516e-4),
        ("a_kn_per_m", "a_kips_per_in", 175.1268),
        ("a_kns_per_m", "a_kip_s_per_ft", 14.59390),
        ("a_kg", "a_lb", 0.4535924),
        ("a_kg_per_m", "a_klf", 1488.164),
        ("a_kg_per_m2", "a_psf", 4.882428),
        ("a_kg_per_m3", "a_pcf", 16.01846),
        ("a_kgm2", "a_lb_ft2", 0.04214011),
        ("a_cm2_per_m", "a_in2_per_ft", 6.4516 / 0.3048),
        ("a_m3", "a_in3", 1.638706e-5),
        ("a_cm4", "a_in4", 41.62314),
        ("a_kmh", "a_mph", 1.609344),
        ("a_ms2", "a_ft_per_s2", 0.3048),
    ],
)
def test_a_us_key_has_its_published_factor(key, spelling, factor):
    assert us_spellings(key)[spelling] == approx(factor, rel=1e-6)


def test_the_case_of_the_page_gives_the_range_worked_by_hand(tmp_path, capsys):
    own = 'title = "A 30 m span"\nassumptions = ["The slab is 200 mm thick."]\n'
    case = own + changed(CASE, '"flange"', '"flange 40 mm", reason = "up to 80 mm"')
    code, printed, _ = command(capsys, "run", write_case(tmp_path, case), "--out", tmp_path / "out")
    assert code == 0 and "Range (ksi)" in printed and "MPa)" not in printed
    (row,) = rows_of(tmp_path / "out" / "ranking.csv")
    assert float(row["Range (ksi)"]) == approx(8.72, rel=5e-3) and row["Detail"] == "flange 40 mm"
    history = rows_of(next((tmp_path / "out").glob("history-*.csv")))
    assert max(float(each["stress_ksi"]) for each in history) == approx(8.72, rel=5e-3)
    words = " ".join(report_words(tmp_path / "out"))
    assert re.search(r"Its stress range 8.7\d ksi", words) and "100 ft long" in words
    assert not re.search(r"\((MPa|mm|m|km/h)\)", words)
    assert all(text in words for text in ("A 30 m span", "200 mm thick", "flange 40 mm"))
    assert run(tmp_path, case, "us") == run(tmp_path, changed(case, '"us"', '"si"'), "si")


def test_a_script_asks_for_us_units_and_its_results_stay_in_si(tmp_path):
    arguments = sl.read_case(write_case(tmp_path, CASE))
    assert arguments["units"] == "us"
    results = sl.assess(**arguments | {"welds": [replace(arguments["welds"][0], name="at 15 m")]})
    assert "Range (ksi)" in results.tables["ranking"].columns and "“at 15 m”" in str(results)
    assert results.passages[0].details["at 15 m"].max_range == approx(8.72e6 * KSI, rel=5e-3)
    with pytest.raises(sl.InputError, match="units"):
        sl.assess(**arguments | {"units": "imperial"})


def test_a_range_of_speeds_is_in_mph(tmp_path):
    case = changed(CASE, "per_day = 1000", "speeds_mph = { from = 50, to = 70, step = 10 }")
    speeds = sl.read_case(write_case(tmp_path, case))["traffic"][0].speeds
    assert speeds == approx(np.array([50, 60, 70]) * 0.44704)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[100]", "[-100]", r"line 4: structure.spans_ft\[1\]: should be greater than 0, not -100"),
        ("[100]", '"long"', "structure.spans_ft: should be a list"),
        ("mass_klf", "mass_kg_per_m = 2000, mass_klf", "mass_klf: give either mass_kg_per_m or mass_klf"),
        ("spans_ft", "span_ft", "did you mean 'spans_ft'"),
        ("per_day = 1000", "max_speed_mph = 700", "max_speed_mph: should be at most 621.37, not 700"),
        ("per_day = 1000", "speeds_mph = 50, max_speed_mph = 60", "either speeds_mph or max_speed_mph"),
        ("along_ft = 50, ", "", "along_m and section_modulus_in3 go together"),
        (
            "13.0",
            '13.0, curve = "ec3:71"',
            r"line 7: curve\[1\].reference_ksi: give either curve or reference_ksi",
        ),
    ],
)
def test_a_message_names_the_key_as_it_was_written(tmp_path, old, new, message):
    with pytest.raises(sl.InputError, match=message):
        sl.read_case(write_case(tmp_path, changed(CASE, old, new)))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("a range of 68.95 MPa at 96.56 km/h.", "a range of 10 ksi at 60 mph."),
        ("At x, y, z = −3.048, 0, 30.48 m.", "At x, y, z = −10, 0, 100 ft."),
        ("EN-1 at 100 to 200 km/h", "EN-1 at 62.1 to 124 mph"),
        ("21\u202f600 kN and 1.3\u00a0×\u00a010⁻⁶ mm", "4855.9 kips and 5.12e-08 in"),
        ("category 80, 50 mm long", None),
        ("63 MPa√m, 2 MPa m^0.5, 4 kN m², 3 modes, 0.4 t, class 3 m = 5", None),
    ],
)
def test_a_number_in_a_sentence_changes_only_with_its_unit(text, shown):
    assert in_units(Text(text), US).text == (shown or text)


def test_values_follow_the_unit_of_their_column_their_row_or_their_label():
    by_column = Table(["Range (MPa)", "n", "x, y (m)", "t (mm)"], [[KSI, 5, "0.3048, 3.048", "20, as drawn"]])
    shown = in_units(by_column, US)
    assert shown.columns == ["Range (ksi)", "n", "x, y (ft)", "t (mm)"]
    assert shown.rows == [[approx(1), 5, "1, 10", "20, as drawn"]]
    by_row = Table(
        ["Quantity", "Value", "Clause", "Share (%)"], [["Δσ (MPa)", 2 * KSI, "9.5", 3], ["λ", 2, "", 3]]
    )
    assert in_units(by_row, US).rows == [["Δσ (ksi)", approx(2), "9.5", 3], ["λ", 2, "", 3]]
    facts = Facts({"Depth (mm)": 50.8, "Mass": "45.36 t", "Slope per (kN)": 2.0, "gap (mm)": 1.0})
    assert in_units(Choice("Weld", {"toe_m": [facts]}), US.keeping("gap (mm)")).options == {
        "toe_m": [Facts({"Depth (in)": 2.0, "Mass": "100 kips", "Slope per (kN)": 2.0, "gap (mm)": 1.0})]
    }


def test_a_plot_changes_with_its_limits_and_its_ranges():
    plot = Plot(
        [Series([1, 2], [KSI, 2 * KSI])], "n", "Range (MPa)", limits=[Limit(KSI)], y_range=(KSI, 3 * KSI)
    )
    shown = in_units(plot, US)
    assert (shown.y_label, shown.series[0].x) == ("Range (ksi)", [1, 2])
    assert [*shown.series[0].y, shown.limits[0].value, *shown.y_range] == approx([1, 2, 1, 1, 3])


def test_a_sketch_is_dimensioned_in_inches():
    paper = Sheet((0, 0), (0.254, 0.1))
    paper.widths([0, 0.254])
    paper.notes([((0, 0), "the weld's legs of 12.7 mm")])
    shown = in_units(paper.drawing("At 3.048 m."), US)
    assert re.findall(r">([^<>]+)</text>", shown.svg) == ["10 in", "the weld&#x27;s legs of 0.5 in"]
    assert shown.caption == "At 10 ft." and "3.048" not in shown.svg


TEE = """analysis = "load-cases"
report_units = "us"
structure = { model = "deck", file = "tee.inp", units = "UNITS", up = "z" }
cycle = [{ steps = [1], count = 1e6 }]
curve = [{ curve = "ec3:100" }]
welds = { solids = 0, leg_in = 0.25 }
"""


def write_tee(folder, inch, kip):
    """A tee of 10 in², 160 in long, which 100 kips pull. `inch` and `kip` are these in the deck's units."""
    x = lines(0, 160 * inch, 16)
    model = shell_model(
        {"PLATE": (x, lines(-5 * inch, 5 * inch, 2), 0.0, 1), "STEM": (x, 0.0, lines(0, 10 * inch, 2), 1)}
    )
    sets = {"WEST": model.nodes_at(x=0), "EAST": model.nodes_at(x=160 * inch)}
    rest = f"*MATERIAL,NAME=STEEL\n*ELASTIC\n{29000 * kip / inch**2},0.3\n"
    rest += "".join(f"*SHELL SECTION,ELSET={name},MATERIAL=STEEL\n{inch / 2}\n" for name in ("PLATE", "STEM"))
    rest += "*BOUNDARY\nWEST,1,6\nEAST,2,6\n*STEP\n*STATIC\n*CLOAD\n"
    for node in sets["EAST"]:
        _, y, z = model.nodes[node] / inch
        rest += f"{node + 1},1,{(25 if z == approx(5) else 37.5 if y == z == 0 else 12.5) * kip}\n"
    (folder / "tee.inp").write_text(deck(replace(model, node_sets=sets), rest + "*END STEP\n"))


@pytest.mark.parametrize(
    ("units", "inch", "kip"), [("in-kip", 1, 1), ("in-lb", 1, 1e3), ("ft-kip", 1 / 12, 1)]
)
def test_a_deck_in_us_units_has_the_stress_of_its_force_over_its_area(tmp_path, units, inch, kip):
    write_tee(tmp_path, inch, kip)
    found = run(tmp_path, TEE.replace("UNITS", units))
    assert found["weld_lines"][0]["length_m"] == approx(160 * 0.0254)
    along = [row for row in rows_of(tmp_path / "out" / "welds.csv") if row["kind"] == "along"]
    assert float(along[-1]["max_range_ksi"]) == approx(100 / 10, rel=0.02)


def test_a_deck_in_other_units_than_it_is_said_to_be_is_doubted(tmp_path):
    write_tee(tmp_path, 1, 1)
    with pytest.raises(sl.InputError, match=r"structure\.units"):
        run(tmp_path, TEE.replace("UNITS", "in-lb"))
    with pytest.warns(sl.CaseWarning, match='in "in-kip" one is'):
        in_si(sl.read_deck(tmp_path / "tee.inp").model, "mm-t", least_size=0.1)


@pytest.mark.long
def test_the_table_of_weld_lines_in_us_units_is_read_back(tmp_path, capsys):
    write_tee(tmp_path, 1, 1)
    case = TEE.replace("UNITS", "in-kip")
    assert command(capsys, "check", write_case(tmp_path, case), "--out", tmp_path / "check")[0] == 0
    (row,) = rows_of(tmp_path / "check" / "weld-lines.csv")
    assert "x_ft" in row and "toe_category_mpa" in row
    with (tmp_path / "edits.csv").open("w", newline="") as file:
        csv.writer(file).writerows([row, (row | {"leg_in": "0.5"}).values()])
    found = run(tmp_path, changed(case, "solids = 0", 'solids = 0, edits = "edits.csv"'))
    assert found["weld_lines"][0]["leg_mm"] == approx(12.7)


def test_a_table_of_axles_may_be_in_feet_and_kips(tmp_path):
    (tmp_path / "truck.csv").write_text(
        "position_ft,load_kips,wheel\n0,8,aashto-front\n14,32,aashto\n44,32,aashto\n"
    )
    own, built_in = sl.read_vehicle(tmp_path / "truck.csv"), sl.vehicle("AASHTO-fatigue")
    assert [*own.positions, *own.loads] == approx([*built_in.positions, *built_in.loads])
