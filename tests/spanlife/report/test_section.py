"""The dimensioned section has the sizes that the bridge was given."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np

import spanlife as sl
from spanlife.report import render
from spanlife.report.model_check import model_report
from spanlife.report.section import section_drawings
from spanlife.report.units import in_units
from spanlife.runtime.us_units import Units
from support.steel_bridges import COMPOSITE_BOX, DECK, ORTHOTROPIC, TRUSS


def drawn(bridge):
    lanes = {name: lane.wheel_lines() for name, lane in bridge.lanes.items()}
    return section_drawings(bridge.model, lanes, -bridge.track.down)


def words(bridge):
    (drawing,) = drawn(bridge)
    return {text.text.replace(" mm", "") for text in ElementTree.fromstring(drawing.svg).iter("text")}


def test_a_deck_shows_its_width_its_webs_and_each_kind_of_plate():
    assert words(replace(ORTHOTROPIC, deck=replace(DECK, width=2.4)).build()) >= {
        *("2400", "1200", "600", "819", "lane, 1000"),
        "deck: 2400 × 14",
        "ribs: 4 of 300 × 250, 6 thick, at 600",
        "webs: 2 of 800 × 12",
        "bottom-flanges: 2 of 400 × 24",
    }


def test_a_box_shows_both_its_widths_however_it_lies_in_space():
    bridge = replace(COMPOSITE_BOX, spans=[8.0], mesh_size=1.5, fine_size=1.5).build()
    assert words(bridge) >= {"3200", "2000", "1600", "1440", "slab: 3200 × 220", "webs: 2 of 1217 × 12"}
    turn = np.array([[0.6, 0.8, 0], [0, 0, 1], [0.8, -0.6, 0]])
    lane = replace(bridge.track, points=bridge.track.points @ turn, gravity=(0, 0, -1))
    turned = sl.Bridge(replace(bridge.model, nodes=bridge.model.nodes @ turn), lanes={"lane": lane})
    assert words(turned) == words(bridge)


def test_a_truss_shows_its_axes_and_a_name_cannot_break_the_page():
    bridge = replace(TRUSS, lanes=[sl.DeckLane("<b>", 0.0, 1.435)]).build()
    assert words(bridge) >= {"4000", "1350", "1800", "<b>, 1800", "top-chords: 2 of 300 × 300, 160 cm²"}
    page = render(model_report(bridge.model, {"<b>": bridge.track.wheel_lines()}, {}, {}, {}), title="")
    assert re.search("<svg role.*&lt;b&gt;, 1800", page)
    assert " mm" not in in_units(drawn(bridge), Units("us"))[0].svg


def test_a_bridge_as_one_beam_has_no_section():
    assert drawn(sl.beam_bridge([20.0], bending_stiffness=3e10, mass_per_length=14_000)) == []
