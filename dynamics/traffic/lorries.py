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


def built_in_lorries() -> list[Vehicle]:
    lorries = []
    for model, column in (("FLM2", 0), ("FLM4", 1)):
        for number, (spacings, wheels, *loads) in enumerate(_SILHOUETTES, start=1):
            positions, axles = np.cumsum([0, *spacings]).round(6), 1e3 * np.array(loads[column])
            lorries.append(
                Vehicle(f"{model}-{number}", positions, axles, wheels=wheels, standards=(model.lower(),))
            )
    tandems, three_axles = np.array([0, 1.2, 7.2, 8.4]), np.array([0, 1.5, 3.0])
    return [
        *lorries,
        Vehicle("FLM3", tandems, np.full(4, 120e3), wheels=["FLM3"] * 4, standards=("flm3",)),
        Vehicle(
            "TB-450", three_axles, np.full(3, 150e3), length=6.0, wheels=["TB"] * 3, standards=("tb-450",)
        ),
    ]
