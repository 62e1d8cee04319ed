import numpy as np
import pytest
from pytest import approx

from dynamics import (
    KMH,
    Vehicle,
    cross_slowly,
    rail_mix,
    road_mix,
    train,
    vehicle,
    vehicle_names,
    vehicle_set,
)
from fem import ModelError, ModelWarning
from models.beam_bridge import beam_bridge, beam_moment_probe

# Axles, load in kN and length in m: over the buffers for the fatigue trains and TB-450, else between end axles.
PUBLISHED = {
    "alfa-pendular": (24, 3168, 151.2),
    "ICE2": (56, 6936, 350.52),
    "Talgo-350": (40, 6800, 356.05),
    "AVE": (52, 8429.2, 393.31),
    "HSLM-A1": (50, 8500, 397.525),
    "HSLM-A2": (48, 9600, 398.525),
    "HSLM-A3": (46, 8280, 397.525),
    "HSLM-A4": (44, 8360, 394.525),
    "HSLM-A5": (42, 7140, 389.525),
    "HSLM-A6": (40, 7200, 382.525),
    "HSLM-A7": (40, 7600, 397.525),
    "HSLM-A8": (38, 7220, 387.525),
    "HSLM-A9": (36, 7560, 375.525),
    "HSLM-A10": (36, 7560, 388.525),
    "EN-1": (54, 6630, 262.1),
    "EN-2": (44, 5300, 281.1),
    "EN-3": (60, 9400, 385.52),
    "EN-4": (30, 5100, 237.6),
    "EN-5": (96, 21600, 270.3),
    "EN-6": (76, 14310, 333.1),
    "EN-7": (46, 10350, 196.5),
    "EN-8": (46, 10350, 212.5),
    "EN-9": (24, 2960, 134.8),
    "EN-10": (32, 3600, 129.6),
    "EN-11": (46, 11350, 198.5),
    "EN-12": (46, 11350, 212.5),
    "FLM2-1": (2, 280, 4.5),
    "FLM2-2": (3, 360, 5.5),
    "FLM2-3": (5, 630, 11.0),
    "FLM2-4": (4, 560, 11.2),
    "FLM2-5": (5, 610, 14.1),
    "FLM4-1": (2, 200, 4.5),
    "FLM4-2": (3, 310, 5.5),
    "FLM4-3": (5, 490, 11.0),
    "FLM4-4": (4, 390, 11.2),
    "FLM4-5": (5, 450, 14.1),
    "FLM3": (4, 480, 8.4),
    "FLM3-second": (4, 144, 8.4),
    "FLM3-pair": (8, 624, 48.4),
    "TB-450": (3, 450, 6.0),
    "AASHTO-fatigue": (3, 72 * 4.448222, 44 * 0.3048),
    "AASHTO-fatigue-orthotropic": (5, 72 * 4.448222, 46 * 0.3048),
}


@pytest.mark.parametrize("name", vehicle_names())
def test_each_built_in_vehicle_has_its_published_axles_load_and_length(name):
    found = vehicle(name)
    assert (len(found), found.total_load / 1e3, found.length) == pytest.approx(PUBLISHED[name])


def peak_moment(spans, at, name):
    bridge = beam_bridge(spans, bending_stiffness=3e10, mass_per_length=1e4, elements_per_span=100)
    moments = cross_slowly(bridge.system, bridge.track, name).response(beam_moment_probe(bridge.model, at))
    return np.abs(moments).max()


@pytest.mark.parametrize(
    ("name", "kip_feet"), [("AASHTO-fatigue", 1264), ("AASHTO-fatigue-orthotropic", 1256)]
)
def test_the_aashto_truck_gives_its_moment_at_the_middle_of_100_ft(name, kip_feet):
    """8 x 18 + 32 x 25 + 32 x 10; on tandems 8 x 17 + 16 x (23 + 25 + 12 + 10)."""
    # The probe is off by up to P h / 8, with elements of 1 ft.
    assert peak_moment(30.48, 15.24, name) / 1355.818 == approx(kip_feet, abs=32 / 8)


def test_the_second_vehicle_of_flm3_adds_to_the_moment_over_a_pier():
    """Clapeyron: a load a from the outer end of one of two equal spans gives P a (L² - a²) / 4 L²."""
    behind = np.array([0, 1.2, 7.2, 8.4, 40, 41.2, 47.2, 48.4])
    a = np.clip(50 - np.abs(np.arange(0, 150, 0.01)[:, None] - behind - 50), 0, None)
    by_hand = (a * (50**2 - a**2) / (4 * 50**2)) @ np.repeat([120e3, 36e3], 4)
    assert peak_moment([50, 50], 50, "FLM3-pair") == approx(by_hand.max(), rel=1e-3)


def test_hslm_b_is_named_by_its_axles_and_their_spacing():
    found = vehicle("hslm b: 12 x 3.25")
    assert (found.name, found.total_load, found.length, found.coach_length) == (
        "HSLM-B:12x3.25",
        2040e3,
        35.75,
        3.25,
    )
    for name, message in (
        ("HSLM-B", "figure 6.14"),
        ("HSLM-B:3.5x10", "6.14"),
        ("HSLM-B:3x15", "N comes first"),
    ):
        with pytest.raises(ModelError, match=message):
            vehicle(name)


def test_the_alfa_pendular_repeats_its_four_axles_every_car():
    expected = np.add.outer(25.9 * np.arange(6), [0, 2.7, 19.0, 21.7]).ravel()
    assert train("Alfa Pendular").positions == pytest.approx(expected)


def test_the_coach_length_is_found_from_the_axles():
    assert [each.coach_length for each in vehicle_set("hslm-a")] == list(range(18, 28))
    assert [vehicle(name).coach_length for name in ("alfa_pendular", "talgo350", "FLM3")] == [
        25.9,
        13.14,
        None,
    ]


def test_the_fatigue_trains_have_their_speeds():
    speeds = [each.speed / KMH for each in vehicle_set("fatigue-trains")]
    assert speeds == pytest.approx([200, 160, 250, 250, 80, 100, 120, 100, 120, 120, 120, 100])


@pytest.mark.parametrize(
    ("mix", "daily", "megatonnes"), [("standard", 67, 24.95), ("heavy", 51, 24.78), ("light", 207, 25.49)]
)
def test_each_rail_mix_carries_about_25_megatonnes_a_year(mix, daily, megatonnes):
    yearly = rail_mix(mix)
    assert sum(yearly.values()) == 365 * daily
    carried = sum(count * vehicle(name).total_load / 1e4 for name, count in yearly.items())
    assert carried / 1e6 == pytest.approx(megatonnes, abs=0.005)


@pytest.mark.parametrize(("distance", "third"), [("long", 0.5), ("medium", 0.3), ("local", 0.05)])
def test_a_road_mix_shares_out_the_lorries_of_its_category(distance, third):
    yearly = road_mix(distance, category=2)
    assert (sum(yearly.values()), yearly["FLM4-3"]) == pytest.approx((5e5, third * 5e5))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("HSLM-A11", "did you mean HSLM-A1"),
        ("alfa", "alfa-pendular"),
        ("zzz", "choose from .*TB-450"),
        ("FLM4", "set of 5"),
    ],
)
def test_an_unknown_vehicle_lists_the_near_names(name, message):
    with pytest.raises(ModelError, match=message):
        vehicle(name)


@pytest.mark.parametrize(
    ("positions", "loads", "message"),
    [
        ([0, 3, 3], 1e5, "axle 3 .* not spacings"),
        ([0, 3], [1e5], "2 axle positions and 1 loads"),
        ([], 1e5, "at least one"),
        ([0, 3], [1e5, -1e5], "axle 2 carries"),
        ([0, np.nan], 1e5, "finite"),
    ],
)
def test_impossible_axles_are_refused(positions, loads, message):
    with pytest.raises(ModelError, match=message):
        Vehicle("mine", positions, loads)


@pytest.mark.parametrize(("positions", "loads", "slip"), [([0, 3], 170, "kN"), ([0, 3000], 170e3, "mm")])
def test_a_unit_slip_in_a_vehicle_is_named(positions, loads, slip):
    with pytest.warns(ModelWarning, match=slip):
        Vehicle("mine", positions, loads)
