"""The colours of scenes, the same in the page and in PyVista."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spanlife.report.numbers import format_number
from spanlife.report.scene import Marker, Scene

# Red to blue after ColorBrewer's RdYlBu (Cynthia Brewer), which colour-blind readers can follow.
LIFE_BANDS = (
    (50, "under 50 years", "#a50026"),
    (100, "50 to 100 years", "#e34a33"),
    (300, "100 to 300 years", "#fd9e53"),
    (1e3, "300 to 1000 years", "#fee08b"),
    (1e4, "1000 to 10\u202f000 years", "#abd9e9"),
    (1e5, "10\u202f000 to 100\u202f000 years", "#649ac7"),
    (math.inf, "over 100\u202f000 years", "#313695"),
)
DAMAGE_BANDS = (
    (1.0, "damage over its limit", "#a50026"),
    (0.5, "0.5 to 1 of it", "#e34a33"),
    (0.1, "0.1 to 0.5", "#fd9e53"),
    (0.01, "0.01 to 0.1", "#fee08b"),
    (1e-3, "0.001 to 0.01", "#abd9e9"),
    (1e-4, "0.0001 to 0.001", "#649ac7"),
    (-1.0, "under 0.0001", "#313695"),
)
JOINTS = {
    "unsure": "#d7191c",
    "tee": "#0072b2",
    "cruciform": "#cc79a7",
    "corner": "#009e73",
    "butt": "#e69f00",
    "edge gusset": "#56b4e9",
}
SET_ASIDE = "set aside", "#98a2b3"
_RISING = ("#3b5aa6", "#5c9bcb", "#a9d6e8", "#f3efb4", "#fdb567", "#ea5c3b", "#a50026")
_SIGNED = ("#313695", "#5c9bcb", "#b5dcec", "#f2f0e6", "#fdc278", "#ea5c3b", "#a50026")
_KINDS = {
    "weld": ("weld", "#d55e00"),
    "point": ("output point", "#7b3294"),
    "support": ("support", "#137a4b"),
    "read-out": ("read-out point", "#101828"),
}
_LINES = ("#c2188b", "#00876c", "#8c510a", "#0072b2")
TOE = "#00d455"  # No scale of stress has a green.
BANDS = 16


@dataclass(frozen=True)
class Scale:
    """Bands of colour, as red, green and blue up to 255, between round values."""

    low: float
    high: float
    colours: list[list[int]]

    @property
    def ticks(self) -> list[str]:
        return [
            format_number(round(self.low / self.span + quarter / 4, 9) * self.span, 3) for quarter in range(5)
        ]

    @property
    def span(self) -> float:
        return self.high - self.low


def scale_of(values: ArrayLike) -> Scale:
    """A scale that holds all the values and zero.

    Where both signs matter it is even, with tension red. Otherwise the greatest magnitude is red.
    """
    array = np.asarray(values, dtype=float)
    array = array[np.isfinite(array)]
    below, above = -array.min(initial=0.0), array.max(initial=0.0)
    less, more = sorted((float(below), float(above)))
    end, third = _round_up(more), _round_up(more / 3)
    if less > third:
        return Scale(-end, end, _bands(_SIGNED))
    start, end = (0.0, end) if less <= 1e-6 * end else (-third, 3 * third)
    return Scale(-end, -start, _bands(_RISING[::-1])) if below > above else Scale(start, end, _bands(_RISING))


def _round_up(value: float) -> float:
    if value < 1e-300:
        return 1.0
    power = 10.0 ** math.floor(math.log10(value))
    steps = (1, 1.2, 1.4, 1.6, 2, 2.4, 2.8, 3.2, 3.6, 4, 5, 6, 7, 8, 9, 10)
    return next(step * power for step in steps if step * power >= value * (1 - 1e-9))


def _bands(stops: tuple[str, ...]) -> list[list[int]]:
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    places = np.linspace(0, len(stops) - 1, BANDS)
    mixed = [np.interp(places, range(len(stops)), channel) for channel in channels]
    return np.rint(mixed).T.astype(int).tolist()


def marker_key(marker: Marker) -> tuple[str, str]:
    """What a marker's colour means, and the colour."""
    if marker.life_years is None:
        return _KINDS[marker.kind]
    return life_key(marker.life_years)


def life_key(years: float) -> tuple[str, str]:
    return next((band for band in LIFE_BANDS if years < band[0]), LIFE_BANDS[-1])[1:]


def damage_key(used: float) -> tuple[str, str]:
    return next(band for band in DAMAGE_BANDS if used > band[0])[1:]


def line_colours(scene: Scene) -> dict[str, str]:
    named = {line.name: line for line in scene.lines}.values()
    return {line.name: TOE if line.is_toe else _LINES[k % len(_LINES)] for k, line in enumerate(named)}


def legend_of(scene: Scene) -> list[tuple[str, str, str]]:
    """The label, colour and kind of each entry, the lives first."""
    markers = sorted(scene.markers, key=lambda marker: (marker.life_years is None, marker.life_years or 0))
    keys = dict.fromkeys((*marker_key(marker), marker.kind) for marker in markers)
    welds = dict.fromkeys((*each.key, "line") for each in scene.stretches)
    others = [key for key in keys if (*key[:2], "line") not in welds]
    return [
        *welds,
        *others,
        *((name, colour, "line") for name, colour in line_colours(scene).items() if name),
    ]
