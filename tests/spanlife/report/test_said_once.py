"""A report tells its curves, its plots and its welds apart."""

import pytest

import spanlife as sl
from spanlife.assessment.aliases import alias_of
from spanlife.report.blocks import Choice, Columns
from spanlife.report.curves import curve_tables
from spanlife.report.moving_load import moving_load_report
from spanlife.report.plots import Plot
from spanlife.report.submodel_checks import check_blocks
from support.bridges import small_bridge
from support.cases import write_case

BEAM = sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3, elements_per_span=8)


def assessed(curves, categories):
    welds = [
        sl.Weld(f"at {at}", sl.beam_moment_probe(BEAM.model, at, section_modulus=0.02), category=category)
        for at, category in zip((10, 7.5, 5), categories, strict=False)
    ]
    traffic = sl.Crossings(["FLM3", "FLM4-3"], slow=True)
    return sl.assess(BEAM, traffic, curves, welds=welds, scatter=sl.Scatter(samples=0), frames=0)


def plots_in(blocks):
    for block in blocks:
        if isinstance(block, Plot):
            yield block
        elif isinstance(block, Columns | Choice):
            groups = block.options.values() if isinstance(block, Choice) else [block.blocks]
            yield from (plot for group in groups for plot in plots_in(group))


def test_each_category_has_a_key_of_its_own_and_no_damage_is_plotted_twice():
    results = assessed("ec3:71", (56, 71, 80))
    keys = [row[0] for row in curve_tables(results.details)[0].rows]
    assert keys == ["ec3 at “at 10”", "ec3 at “at 7.5”", "ec3 at “at 5”"]
    plots = [plot for section in moving_load_report(results).sections for plot in plots_in(section.blocks)]
    damages = [tuple(series.y) for plot in plots if plot.y_label == "Damage" for series in plot.series]
    assert len(damages) == len(set(damages)) == 3


def test_curves_of_one_code_need_no_names(tmp_path):
    curves = ["ec3:71", "ec3:90", "iiw:90"]
    assert list(assessed(curves, [None]).details["at 10"].curves) == ["ec3:71", "ec3:90", "iiw"]
    case = (
        'analysis = "moving-load"\ntraffic = [{ vehicle = "FLM3", slow = true }]\n'
        'structure = { model = "beam", spans_m = [20], bending_stiffness_knm2 = 3e7, mass_kg_per_m = 14000 }\n'
    ) + "".join(f'[[curve]]\ncurve = "{curve}"\n' for curve in curves)
    assert list(sl.read_case(write_case(tmp_path, case))["curves"]) == ["ec3:71", "ec3:90", "iiw"]
    with pytest.raises(sl.InputError, match="named 'ec3:71' too"):
        sl.read_case(write_case(tmp_path, case.replace("ec3:90", "ec3:71")))


def test_the_clearance_of_a_cut_is_in_the_unit_of_its_limit():
    cut = sl.CutCheck(0.01, 0.0, 0.0, 1.0, 1e6, [0, 0, 0], distance=0.1, clearance=5.0).figures()
    assert check_blocks({"cut": cut, "load": ""})[0].rows[-1] == [
        "The same, in plate thicknesses",
        5,
        "3 or more",
    ]


def test_an_alias_tells_the_name_of_its_weld():
    bridge = small_bridge()
    (own,) = (name for name, site in bridge.welds.items() if site is bridge.details["centre"])
    assert own in alias_of("centre", bridge.site("centre"), bridge)
    assert alias_of(own, bridge.site(own), bridge) == ""
