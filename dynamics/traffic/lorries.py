"""The built-in lorries. docs/standards.md gives the sources."""

import numpy as np

from dynamics.traffic.vehicles import Vehicle

# EN 1991-2 tables 4.6 and 4.7 share five silhouettes: axle spacings, wheel types, then the frequent axle
# loads of FLM2 and the equivalent ones of FLM4, in kN.
_SILHOUETTES = (
    ((4.5,), "AB", (90, 190), (70, 130)),
    ((4.2, 1.3), "ABB", (80, 140, 140), (70, 120, 120)),
    ((3.2, 5.2, 1.3, 1.3), "ABCCC", (90, 180, 120, 120, 120), (70, 150, 90, 90, 90)),
    ((3.4, 6.0, 1.8), "ABBB", (90, 190, 140, 140), (70, 140, 90, 90)),
    ((4.8, 3.6, 4.4, 1.3), "ABCCC", (90, 180, 120, 110, 110), (70, 130, 90, 80, 80)),
)

# EN 1991-2 figure 4.6: the share of the lorries at each distance from the lane's line, in m.
WANDER = {-0.2: 0.07, -0.1: 0.18, 0.0: 0.5, 0.1: 0.18, 0.2: 0.07}
SECOND_FLM3_GAP = 40.0  # The least, from centre to centre.
AASHTO_GAUGE = 1.8288
_FOOT, _KIP = 0.3048, 4448.2216152605


def _flm3() -> list[Vehicle]:
    tandems, wheels = np.array([0, 1.2, 7.2, 8.4]), ["FLM3"] * 4
    first = Vehicle("FLM3", tandems, np.full(4, 120e3), wheels=wheels, standards=("flm3",))
    keys = ("flm3", "flm3-second")
    second = Vehicle("FLM3-second", tandems, np.full(4, 36e3), wheels=wheels, standards=keys)
    positions, loads = np.r_[tandems, SECOND_FLM3_GAP + tandems], np.r_[first.loads, second.loads]
    return [first, second, Vehicle("FLM3-pair", positions, loads, wheels=wheels * 2, standards=keys)]


def _aashto() -> list[Vehicle]:
    """For an orthotropic deck each heavy axle becomes two, 2 ft before and behind its place."""
    return [
        Vehicle(
            "AASHTO-fatigue",
            _FOOT * np.array([0, 14, 44]),
            _KIP * np.array([8, 32, 32]),
            wheels=["AASHTO"] * 3,
            standards=("aashto-truck",),
        ),
        Vehicle(
            "AASHTO-fatigue-orthotropic",
            _FOOT * np.array([0, 12, 16, 42, 46]),
            _KIP * np.array([8, 16, 16, 16, 16]),
            wheels=["AASHTO-FRONT"] + ["AASHTO"] * 4,
            standards=("aashto-truck", "aashto-tandems"),
        ),
    ]


def built_in_lorries() -> list[Vehicle]:
    lorries = []
    for model, column in (("FLM2", 0), ("FLM4", 1)):
        for number, (spacings, wheels, *loads) in enumerate(_SILHOUETTES, start=1):
            positions, axles = np.cumsum([0, *spacings]).round(6), 1e3 * np.array(loads[column])
            lorries.append(
                Vehicle(f"{model}-{number}", positions, axles, wheels=wheels, standards=(model.lower(),))
            )
    three_axles = np.array([0, 1.5, 3.0])
    return [
        *lorries,
        *_flm3(),
        Vehicle(
            "TB-450", three_axles, np.full(3, 150e3), length=6.0, wheels=["TB"] * 3, standards=("tb-450",)
        ),
        *_aashto(),
    ]
