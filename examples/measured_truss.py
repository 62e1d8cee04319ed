"""A railway truss of 45.7 m beside what was measured on it: first as drawn, then calibrated.

The sizes, the test train and the measurements of 30 May 2022 are from the repository aryanraj/Civ3d (commit
eeadd2c2), of a standard span of Indian Railways. docs/measured-truss.md has the results, and what is assumed.
x runs across, y up from the bottom chord, and z along the span from L0.
"""

import numpy as np

import spanlife as sl

PANEL, HEIGHT, WIDTH = 5.905, 7.315, 5.28

# The area in mm², and in 10⁶ mm⁴ the torsion constant and the inertias in and out of the main plane.
SECTIONS = {
    "end-chord": (15957, 3.23, 311, 839),
    "middle-chord": (25957, 7.95, 424, 1367),
    "end-top-chord": (16483, 5.00, 424, 729),
    "middle-top-chord": (20277, 5.00, 509, 799),
    "raker": (23117, 5.04, 495, 1098),
    "vertical": (8800, 0.444, 13.4, 332),
    "end-diagonal": (12757, 2.64, 304, 661),
    "diagonal": (9258, 2.64, 128, 481),
    "cross-girder": (25350, 4.32, 4330, 213),
    "stringer": (18310, 2.11, 1909, 105),
    "portal": (8300, 0.414, 260, 13.4),
    "sway-girder": (3845, 0.149, 144, 4.35),
    "bottom-lateral": (3832, 0.141, 7.92, 7.92),
    "top-lateral": (3606, 0.213, 13.0, 3.51),
    "knee": (2800, 0.093, 1.45, 3.55),
    "stringer-cross": (6378, 0.407, 152, 5.05),
    "stringer-lateral": (1402, 0.047, 0.714, 0.714),
}

WAGONS = [17.923 + 12 * wagon + axle for wagon in range(6) for axle in (0, 2.0, 7.47, 9.47)]
TRAIN = sl.Vehicle("test train", [0, 1.9, 3.8, 10.39, 12.29, 14.19, *WAGONS], [191.3e3] * 6 + [199.3e3] * 24)

# Each member's block, its ends as (panel point, 1 at the top), and the greatest range of each gauge in MPa.
GAUGES = {
    "raker L0-U1": ("rakers", (0, 0), (1, 1), [43.4, 50.4, 40.3, 39.7]),
    "chord L0-L1": ("bottom-chords", (0, 0), (1, 0), [22.5, 26.7]),
    "vertical L1-U1": ("verticals", (1, 0), (1, 1), [30.0, 30.4]),
    "diagonal U1-L2": ("diagonals", (1, 1), (2, 0), [58.8, 59.2, 62.0, 59.5]),
    "chord L3-L4": ("bottom-chords", (3, 0), (4, 0), [33.9, 31.9, 34.1]),
}
MEASURED = {"deflection": 24.9, "lateral mode": 2.67, "vertical mode": 5.37}
MEASURED |= {name: np.mean(gauged[3]) for name, gauged in GAUGES.items()}


def member(name):
    area, torsion, main, other = 1e-6 * np.array(SECTIONS[name])
    return sl.TrussMember(area=area, inertia=main, other_inertia=other, torsion_constant=torsion)


def truss(bearing_stiffness=0.0, mass_factor=1.0):
    """The joints are rigid. The bearings at L0 slide against `bearing_stiffness`, in N/m each."""
    return sl.TrussBridge(
        span=8 * PANEL,
        panels=8,
        height=HEIGHT,
        width=WIDTH,
        pattern="warren",
        connections="riveted",
        bottom_chords=[member("end-chord")] * 2 + [member("middle-chord")] * 2,
        top_chords=[member("end-top-chord")] * 2 + [member("middle-top-chord")],
        rakers=member("raker"),
        diagonals=[member("end-diagonal")] + [member("diagonal")] * 2,
        verticals=[member("vertical")],
        floor=sl.TrussFloor(
            cross_girder=member("cross-girder"),
            stringer=member("stringer"),
            positions=[-0.95, 0.95],
            level=0.29,
            track_mass=216.0,
        ),
        bracing=sl.TrussBracing(
            bottom_laterals=member("bottom-lateral"),
            top_laterals=member("top-lateral"),
            portals=member("portal"),
            sway_girders=member("sway-girder"),
            knees=member("knee"),
            knee_reach=1.0,  # It is assumed.
            stringer_crosses=member("stringer-cross"),
            stringer_laterals=member("stringer-lateral"),
        ),
        lanes=[sl.DeckLane("track", 0.0, 1.676, spread=sl.Track(0))],
        steel=sl.Material(200e9, 0.3, 9946.0 * mass_factor),
        fixed_support=1,
        sliding_stiffness=bearing_stiffness,
    ).build()


def gauge(block, start, end):
    """The axial stress in the middle of a member, since the source does not say where in the section a gauge sat."""
    start, end = (np.array([WIDTH / 2, top * HEIGHT, panel * PANEL]) for panel, top in (start, end))
    return sl.NominalWeld(point=(start + end) / 2, direction=end - start, blocks=block)


PLACES = {name: gauge(*gauged[:3]) for name, gauged in GAUGES.items()}


def computed(bridge):
    """The deflection in mm, the first two frequencies in Hz, and each gauge's range in MPa, at 40 km/h."""
    crossing = sl.Crossings(TRAIN, speeds=40 * sl.KMH)
    results = sl.assess(bridge, crossing, welds=PLACES, dynamics=sl.Dynamics("steel"))
    (passage,), modes = results.passages, results.modes
    vertical, lateral = modes.frequencies_hz[modes.effective_masses[:, [1, 0]].argmax(axis=0)]
    found = {
        "deflection": 1e3 * passage.points["midspan"].max_deflection,
        "lateral mode": lateral,
        "vertical mode": vertical,
    }
    return found | {name: passage.details[name].max_range / sl.MPA for name in GAUGES}


def show(title, found):
    print(f"{title}, in mm, Hz and MPa\n{'':16}{'Measured':>10}{'Computed':>10}")
    for name, value in MEASURED.items():
        print(f"{name:16}{value:10.3g}{found[name]:10.3g}{found[name] / value - 1:+8.1%}")


def calibrated():
    """To the vertical frequency and the gauges, at a crawl. The deflection and the lateral mode are left as checks."""
    return sl.calibrate(
        truss,
        {"bearing_stiffness": (1e6, 1e6, 1e10), "mass_factor": (0.8, 1, 1.5)},
        frequencies_hz={"vertical": MEASURED["vertical mode"]},
        ranges={name: np.multiply(gauged[3], sl.MPA) for name, gauged in GAUGES.items()},
        traffic=sl.Crossings(TRAIN, slow=True),
        gauges=PLACES,
        range_error=0.1,
    )


if __name__ == "__main__":
    show("As drawn", computed(truss()))
    fitted = calibrated()
    print(f"\n{fitted}\n")
    show("Calibrated", computed(fitted.bridge))
