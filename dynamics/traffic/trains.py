"""The built-in trains, each made up from its cars. docs/standards.md gives the sources."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynamics.inputs import KMH
from dynamics.traffic.vehicles import Vehicle
from fem.errors import ModelError


@dataclass(frozen=True)
class Car:
    """`gaps` run from the front end over each axle to the rear end, in m. Loads are in kN, one or one an
    axle.
    """

    gaps: tuple[float, ...]
    loads: float | tuple[float, ...]

    def turned(self) -> "Car":
        return Car(self.gaps[::-1], self.loads[::-1] if isinstance(self.loads, tuple) else self.loads)


def _bogie_car(overhang: float, wheelbase: float, between: float, loads: float | tuple[float, ...]) -> Car:
    return Car((overhang, wheelbase, between, wheelbase, overhang), loads)


def _shared_bogie(pitch: float, wheelbase: float, load: float) -> Car:
    """A bogie under two articulated coaches, with half of each."""
    return Car(((pitch - wheelbase) / 2, wheelbase, (pitch - wheelbase) / 2), load)


def _symmetric(head: Sequence[Car], middle: Sequence[Car]) -> list[Car]:
    return [*head, *middle, *(car.turned() for car in reversed(head))]


def _couple(name: str, cars: Sequence[Car], standards: str, speed_kmh: float | None = None) -> Vehicle:
    starts = np.cumsum([0.0, *(sum(car.gaps) for car in cars)])
    positions = np.concatenate([s + np.cumsum(car.gaps[:-1]) for s, car in zip(starts, cars, strict=False)])
    loads = np.concatenate([np.broadcast_to(car.loads, len(car.gaps) - 1) for car in cars])
    return Vehicle(
        name,
        (positions - positions[0]).round(6),
        1e3 * loads,
        length=round(float(starts[-1]), 6),
        speed=None if speed_kmh is None else speed_kmh * KMH,
        standards=tuple(standards.split()),
    )


# EN 1991-2 table 6.3: intermediate coaches N, coach length D, bogie wheelbase d, axle load P.
_HSLM_A = (
    (18, 18, 2.0, 170),
    (17, 19, 3.5, 200),
    (16, 20, 2.0, 180),
    (15, 21, 3.0, 190),
    (14, 22, 2.0, 170),
    (13, 23, 2.0, 180),
    (13, 24, 2.0, 190),
    (12, 25, 2.5, 190),
    (11, 26, 2.0, 210),
    (11, 27, 2.0, 210),
)


def _hslm_a(number: int, coaches: int, D: float, d: float, P: float) -> Vehicle:
    coupling = 3.525 / 2
    power_car = Car((0, 3, 11, 3, coupling), P)
    end_coach = Car((coupling, d, D / 2 - coupling - d), P)  # Its outer half; the rest is on a shared bogie.
    cars = _symmetric([power_car, end_coach], [_shared_bogie(D, d, P)] * (coaches + 1))
    return _couple(f"HSLM-A{number}", cars, "hslm-a")


def hslm_b(count: int, spacing: float) -> Vehicle:
    """HSLM-B of EN 1991-2: `count` loads of 170 kN, `spacing` metres apart."""
    if not (2 <= count <= 50 and 1 <= spacing <= 10):
        raise ModelError(
            f"HSLM-B cannot have {count} axles {spacing:g} m apart; N comes first, from 2 to 50, and then d, "
            "from 1 to 10 m"
        )
    positions = (spacing * np.arange(count)).round(6)
    return Vehicle(f"HSLM-B:{count}x{spacing:g}", positions, np.full(count, 170e3), standards=("hslm-b",))


def _fatigue_trains() -> list[Vehicle]:
    """EN 1991-2 Annex D.3, with a tonne taken as 10 kN."""
    locomotive = Car((1.4, 2.2, 2.2, 6.9, 2.2, 2.2, 1.4), 225)
    freight_locomotive = Car((2.0, 2.1, 2.1, 4.4, 2.1, 2.1, 2.0), 225)
    mixed = {
        "a": Car((1.9, 6.5, 1.9), 70),
        "b": _bogie_car(1.8, 1.8, 12.8, 225),
        "c": _bogie_car(1.6, 1.8, 8.0, 225),
    }
    articulated = [Car((3.5, 3, 11, 3, 1.65), 170), Car((1.65, 3, 7.85), 170)]
    suburban = _symmetric([_bogie_car(2.15, 2.5, 14.0, 130)], [_bogie_car(2.15, 2.5, 11.5, 110)])
    underground = [_bogie_car(1.75, 2.4, 7.9, (150, 100, 100, 150)), _bogie_car(1.75, 2.4, 7.9, 100)]
    formations = (
        (200, [locomotive] + [_bogie_car(1.8, 2.6, 11.5, 110)] * 12),
        (160, [_bogie_car(1.4, 3.3, 6.7, 225)] + [_bogie_car(2.5, 2.5, 16.5, 110)] * 10),
        (250, _symmetric([Car((4.7, 3, 8.46, 3, 2.0), 200)], [_bogie_car(2.45, 2.5, 16.5, 150)] * 13)),
        (250, _symmetric(articulated, [_shared_bogie(18.7, 3, 170)] * 9)),
        (80, [freight_locomotive] + [Car((2.0, 1.8, 1.8, 5.7, 1.8, 1.8, 2.0), 225)] * 15),
        (100, [freight_locomotive] + [mixed[wagon] for wagon in "aabaccabbbaaccabcaaccb"]),
        (120, [locomotive] + [_bogie_car(1.6, 1.8, 11.0, 225)] * 10),
        (100, [locomotive] + [Car((2.1, 5.5, 2.1), 225)] * 20),
        (120, suburban * 2),
        (120, _symmetric(underground, []) * 2),
        (120, [locomotive] + [_bogie_car(1.5, 2.0, 11.0, 250)] * 10),
        (100, [locomotive] + [Car((2.1, 5.5, 2.1), 250)] * 20),
    )
    return [
        _couple(f"EN-{number}", cars, "fatigue-trains fatigue-speeds", speed)
        for number, (speed, cars) in enumerate(formations, start=1)
    ]


def _real_trains() -> list[Vehicle]:
    """Their sources give axles only, so each is as long as from its first axle to its last."""
    ice = _symmetric([Car((0, 3, 8.46, 3, 2.4), 195)], [_bogie_car(2.45, 2.5, 16.5, 112)] * 12)
    head = (2.65, 8.35, 2.65)
    talgo = (*head, 5.48, 8.97, *[13.14] * 9, 8.97, 5.47, *head)
    ave_head = [Car((0, 3, 11, 3, 1.64), (172.1, 172.1, 170.7, 170.7)), Car((1.64, 3, 7.85), 131.6)]
    ave_head += [_shared_bogie(18.7, 3, load) for load in (161.9, 169.2, 167.9)]
    ave = _symmetric(ave_head, [_shared_bogie(18.7, 3, 160.5)])
    alfa = [Car((0, 2.7, 16.3, 2.7, 4.2), 132)] * 5 + [Car((0, 2.7, 16.3, 2.7, 0), 132)]
    return [
        _couple("alfa-pendular", alfa, "alfa-pendular"),
        _couple("ICE2", ice, "real-trains"),
        _couple("Talgo-350", [Car((0, *talgo, 7.15, *talgo, 0), 170)], "real-trains"),
        _couple("AVE", [*ave, Car((6.99,), ()), *ave], "real-trains"),
    ]


def built_in_trains() -> list[Vehicle]:
    hslm = [_hslm_a(number, *row) for number, row in enumerate(_HSLM_A, start=1)]
    return _real_trains() + hslm + _fatigue_trains()
