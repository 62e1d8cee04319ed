"""How much of each found toe's stress is membrane stress, which misalignment and the master curve go by."""

from collections.abc import Callable

import numpy as np

from fatigue.inputs import MPA
from fem import Probe
from fem.threads import share_out
from spanlife.assessment.corrections import Split
from spanlife.assessment.ranking.scoring import Event, Loading
from spanlife.assessment.ranking.search import FoundWelds
from spanlife.assessment.steps import Resources, step_key
from submodel import WeldProbe
from submodel.junctions.places import Place
from submodel.toes.principal import counted_histories

_SAMPLES_AT_ONCE = 400_000
_LEAST_SHARE, _LEAST_RANGE = (
    0.25,
    10 * MPA,
)  # An event under both, of the greatest range and as such, does not count.


class Splitter:
    """`probe` has the `asked` points of the shells. `rows` are its rows, and then the membrane stress of some."""

    def __init__(self, found: FoundWelds, probe: WeldProbe, asked: np.ndarray) -> None:
        self._found, self._probe, curves = found, probe, list(found.curves.values())
        wanted = [
            place.kind == "toe" and found.conditions[place].needs_split(curves) for place in found.points
        ]
        self._places = [place for place, is_wanted in zip(found.points, wanted, strict=True) if is_wanted]
        self._points = np.flatnonzero(np.repeat(wanted, [len(own) for own in found.points.values()]))
        self.rows = probe.probe
        if self._places:
            in_threes = np.resize(asked[self._points], 3 * -(-len(self._points) // 3))
            self.rows = Probe.stack([probe.probe, found.shell.membrane[in_threes]])

    def splits(
        self, loading: Loading, events: Callable[[], Callable[[int, bool], Event]], resources: Resources
    ) -> dict[Place, Split]:
        """`events` reads the `rows`. Of the sampled events that matter to a place, that with most membrane counts."""
        if not self._places:
            return {}
        key = step_key("splitting", loading.key, self.rows, self._points)

        def compute() -> np.ndarray:
            source, found = events(), []
            progress = resources.progress("Membrane stresses")
            for number in loading.samples:
                found.append(self._ranges(source(number, True)))
                progress(len(found), len(loading.samples))
            return np.array(found)

        ranges = resources.steps.step(key, compute)
        ends = np.cumsum([len(self._found.points[place]) for place in self._places])[:-1]
        return {
            place: _split(own, self._found.conditions[place].on_membrane)
            for place, own in zip(self._places, np.split(ranges, ends, axis=2), strict=True)
        }

    def _ranges(self, event: Event) -> np.ndarray:
        """(3, points): of the membrane stress, the bending stress and the counted stress."""
        size = 3 * max(1, _SAMPLES_AT_ONCE // (3 * event.steps))

        def part(start: int) -> np.ndarray:
            points = self._points[start : start + size]
            threes = len(self._probe.points) + start // 3 + np.arange(-(-len(points) // 3))
            components, membrane = (
                event.read(points),
                event.read(threes).reshape(3 * len(threes), -1)[: len(points)],
            )
            counted = counted_histories(components, np.radians(self._probe.angle_limits[points]))[1]
            return np.ptp([membrane, components[:, 0] - membrane, counted], axis=2)

        return np.hstack(share_out(part, range(0, len(self._points), size)))


def _split(ranges: np.ndarray, misalignment: float) -> Split:
    """From (events, 3, points). Its factor takes the place's greatest range to its greatest with misalignment."""
    membrane, bending, counted = ranges.swapaxes(0, 1)
    added, events = misalignment - 1, np.arange(len(ranges))
    greatest, worst = counted.max(axis=1), (counted + added * membrane).argmax(axis=1)
    membrane, bending, counted = (each[events, worst] for each in (membrane, bending, counted))
    effective = membrane - (greatest - counted) / (added or 1.0)
    matter = np.flatnonzero(greatest >= min(_LEAST_SHARE * greatest.max(), _LEAST_RANGE))
    return Split(
        max(Split.of(effective[k], bending[k], greatest[k]).membrane for k in matter),
        min(Split.of(membrane[k], bending[k], counted[k]).bending for k in matter),
    )
