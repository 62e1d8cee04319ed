"""The check of EN 1991-2 and EN 1990 on a railway deck's acceleration."""

import itertools
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from operator import methodcaller

import numpy as np

from dynamics.codes import en1991
from dynamics.codes.en1991 import AnalysisNeed, Maintenance, Track
from dynamics.inputs import KMH, check_sizes, check_speed, unknown
from dynamics.response.damping import Damping, damping_ratios
from dynamics.response.influence import Progress, placed
from dynamics.response.mode_kinds import bending_and_torsion_hz
from dynamics.response.reduced import ReducedBridge, reduce_bridge
from dynamics.response.resonance import main_modes, resonance_speeds
from dynamics.response.stepping import shortfall_of_modes, swinging_time
from dynamics.response.sweeping import listed_vehicles
from dynamics.response.trips import Trip, run_trips
from dynamics.traffic.catalogue import HSLM_B_ADVICE
from dynamics.traffic.lane_loads import nearest_elements
from dynamics.traffic.lanes import Lane
from dynamics.traffic.vehicles import Vehicle
from fem.errors import ModelError, ModelWarning
from fem.modal import Modes
from fem.model import Model
from fem.notebook import Columns, Tabular
from fem.probes import Probe, displacement_probe

LOWEST_SPEED = 40.0
SPEED_MARGIN = 1.2
SHORTEST_HSLM_A_SPAN = 7.0
POINTS_IN_A_SPAN = 24
RESONANT_SHARE = 0.04  # Low enough for the second mode of a beam, which has a sixteenth.
PEAKS_REFINED = 3


@dataclass(frozen=True)
class CheckedPassage:
    """A passage of the check. Its greatest `acceleration`, with track defects, is at deck point number
    `point`.
    """

    lane: str
    vehicle: str
    reverse: bool
    speed: float
    resonant: bool
    acceleration: float
    point: int
    deflection: float


@dataclass(frozen=True, eq=False)
class RailwayCheck(Tabular):
    """What `check_railway` returns.

    Attributes:
        need: Whether figure 6.9 asks for a dynamic analysis, and why.
        bending_hz: The first bending frequency.
        torsion_hz: The first torsional frequency.
        limit: Of the acceleration, in m/s².
        defect_factor: The factor for track defects.
        passages: Each train's passage at each speed.
        points: Where the deck was checked, in m.
        distances: Of those points along their tracks, in m.
        points_of: By a track's name, which of the points are its own.
        envelope: The greatest acceleration at each point, in m/s².
    """

    need: AnalysisNeed
    bending_hz: float
    torsion_hz: float
    limit: float
    defect_factor: float
    passages: list[CheckedPassage]
    points: np.ndarray
    distances: np.ndarray
    points_of: dict[str, slice]
    envelope: np.ndarray

    def __repr__(self) -> str:
        worst = self.worst
        return (
            f"<RailwayCheck {'passed' if self.passed else 'failed'}: {worst.acceleration:.3g} of {self.limit:g} "
            f"m/s² under {worst.vehicle} at {worst.speed / KMH:.4g} km/h>"
        )

    def _columns(self) -> Columns:
        return {
            "Track": [each.lane for each in self.passages],
            "Vehicle": [each.vehicle for each in self.passages],
            "Reverse": [each.reverse for each in self.passages],
            "Speed (km/h)": [each.speed / KMH for each in self.passages],
            "Resonant": [each.resonant for each in self.passages],
            "Acceleration (m/s²)": [each.acceleration for each in self.passages],
            "Deflection (mm)": [each.deflection * 1e3 for each in self.passages],
        }

    @property
    def worst(self) -> CheckedPassage:
        return max(self.passages, key=lambda passage: passage.acceleration)

    @property
    def passed(self) -> bool:
        return self.worst.acceleration <= self.limit

    @property
    def first_excess(self) -> float | None:
        """The lowest speed of the sweep at which the limit is exceeded."""
        return min((each.speed for each in self.passages if each.acceleration > self.limit), default=None)


def _under_rails(model: Model, lane: Lane, shortest_span: float) -> tuple[np.ndarray, np.ndarray, Probe]:
    """Points under a lane's rails, their distances along it, and their downward displacement."""
    placed(model, lane)  # Refuses a lane that leaves the deck.
    count = 2 * math.ceil(min(POINTS_IN_A_SPAN * lane.length / shortest_span, 400) / 2)
    along = np.linspace(0, lane.length, count + 1)
    points = lane.point_at(along[:, None], lane.wheel_offsets).reshape(-1, 3)
    held = nearest_elements(model, lane, points).point
    probe = displacement_probe(model, points[held], lane.down, blocks=lane.blocks, tolerance=lane.tolerance)
    return points[held], along[held // len(lane.wheel_offsets)], probe


def _around_peaks(by_speed: dict[float, float]) -> list[float]:
    """Two more speeds on each side of the highest maxima, as a peak lies a little off f D / k."""
    speeds, values = np.array(list(by_speed.items())).T
    padded = np.r_[-np.inf, values, -np.inf]
    tops = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    tops = tops[np.argsort(-values[tops])][:PEAKS_REFINED]
    gaps = sorted({gap for top in tops for gap in (top - 1, top) if 0 <= gap < len(speeds) - 1})
    return [
        float(speeds[gap] + part * (speeds[gap + 1] - speeds[gap])) for gap in gaps for part in (1 / 3, 2 / 3)
    ]


class _Sweeper:
    """Runs series of passages, each a track, a train and a direction, and keeps their peaks by speed."""

    def __init__(self, bridge: ReducedBridge, series: list[Trip], damping: Damping) -> None:
        self.bridge, self.series, self.damping = bridge, series, damping
        self.peaks: list[dict[float, tuple[np.ndarray, np.ndarray]]] = [{} for _ in series]

    def resonances(self, low: float, top: float) -> list[list[float]]:
        frequencies, speeds = self.bridge.frequencies_hz, []
        for trip in self.series:
            carrying = main_modes(frequencies, self.bridge.shapes(trip.lane), RESONANT_SHARE)
            speeds.append(resonance_speeds(frequencies[carrying], trip.vehicle, low, top).tolist())
        return speeds

    def refinements(self) -> list[list[float]]:
        return [_around_peaks({v: a.max() for v, (_, a) in sorted(each.items())}) for each in self.peaks]

    def run(
        self, speeds: list[list[float]], to_follow: int, executor: Executor | None, progress: Progress | None
    ) -> None:
        rows = [(k, speed) for k, each in enumerate(speeds) for speed in sorted(set(each))]
        before = sum(map(len, self.peaks))

        def report(done: int, total: int) -> None:
            if progress:
                progress(before + done, before + total + to_follow)

        trips = [self.series[k].at(speed) for k, speed in rows]
        options = {"damping": self.damping, "free_vibration": swinging_time(self.bridge.frequencies_hz)}
        found = run_trips(self.bridge, trips, options, methodcaller("peaks", "deck"), executor, report)
        for (k, speed), result in zip(rows, found, strict=True):
            self.peaks[k][speed] = result


def check_railway(
    modes: Modes,
    lanes: Lane | Mapping[str, Lane],
    *,
    line_speed: float,
    spans: float | Sequence[float],
    damping: Damping,
    track: Track = "ballasted",
    maintenance: Maintenance = "standard",
    simple: bool = True,
    vehicles: Vehicle | str | Iterable[Vehicle | str] | None = None,
    speed_step: float = 5 * KMH,
    both_directions: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> RailwayCheck:
    """The check of deck acceleration of EN 1991-2, on each track in turn, from 40 m/s to 1.2 times the line speed.

    The resonance speeds are added, and the speeds around the highest peaks are refined. The accelerations under all
    rails, times the factor for track defects, are set against the limit.

    Args:
        modes: The bridge's `Modes`. Every one counts.
        lanes: A track, or several by name.
        line_speed: In m/s.
        spans: In m. Several are continuous.
        damping: As for `cross`. `code_damping` gives the code's.
        track: "ballasted" has a limit of 3.5 m/s², and "direct" fastening one of 5.
        maintenance: "standard", or "careful", which halves φ''.
        simple: A single span acts as a beam or a plain slab, on rigid supports with little skew.
        vehicles: By default the HSLM-A trains. A simple span under 7 m takes HSLM-B, named with its N and d, as
            "HSLM-B:10x3.5".
        speed_step: From one speed to the next, in m/s.
        both_directions: Run each train both ways.
        executor: A ``concurrent.futures`` executor or a Dask client. By default this machine's cores.
        progress: Called with the work done and its total.
    """
    if track not in en1991.ACCELERATION_LIMITS:
        raise unknown("kind of track", track, en1991.ACCELERATION_LIMITS)
    if not isinstance(modes, Modes):
        raise ModelError("the check needs modes, such as bridge.modes(up_to_hz=30, count=3)")
    check_sizes("railway check", speed_step=speed_step)
    top, lengths = SPEED_MARGIN * check_speed(line_speed), en1991.span_lengths(spans)
    if shortfall := shortfall_of_modes(modes.frequencies_hz, modes.up_to_hz):
        raise ModelError(shortfall)
    damping_ratios(damping, modes.frequencies_hz)
    trains = listed_vehicles("HSLM-A" if vehicles is None else vehicles)
    models = {key for each in trains for key in each.standards} & {"hslm-a", "hslm-b"}
    if simple and len(lengths) == 1 and lengths[0] < SHORTEST_HSLM_A_SPAN and models == {"hslm-a"}:
        cause = (
            f"a simple span of {lengths[0]:g} m is under 7 m and takes HSLM-B, not HSLM-A; for the vehicles of the "
            f"check, {HSLM_B_ADVICE}"
        )
        if vehicles is None:
            raise ModelError(cause)
        warnings.warn(cause, ModelWarning, stacklevel=2)
    if lengths.max() >= SHORTEST_HSLM_A_SPAN and models == {"hslm-b"}:
        cause = (
            f"a span of {lengths.max():g} m is not under 7 m, so it takes HSLM-A; add that to the vehicles"
        )
        warnings.warn(cause, ModelWarning, stacklevel=2)
    tracks = dict(lanes) if isinstance(lanes, Mapping) else {"track": lanes}
    if not trains or not tracks:
        raise ModelError("the check needs at least one track and one vehicle")
    points, distances, probes = zip(
        *(_under_rails(modes.model, each, lengths.min()) for each in tracks.values()), strict=True
    )
    bending, torsion = bending_and_torsion_hz(modes, next(iter(tracks.values())))
    need = en1991.dynamic_analysis_need(line_speed, spans, bending, torsion, simple=simple)
    # From 22 m/s on, the factor does not depend on the speed.
    defects = en1991.track_defect_factor(en1991.determinant_length(spans), bending, top, maintenance)
    bridge = reduce_bridge(modes, tracks, {"deck": Probe.stack(probes)})

    low, ways = min(LOWEST_SPEED, top), (False, True) if both_directions else (False,)
    steps = [*np.arange(low, top - 1e-6 * speed_step, speed_step).tolist(), top]
    series = [Trip(lane, train, None, back) for lane, train, back in itertools.product(tracks, trains, ways)]
    sweeper = _Sweeper(bridge, series, damping)
    resonant = sweeper.resonances(low, top)
    to_refine = 4 * PEAKS_REFINED * len(resonant) if len(steps) > 1 else 0
    sweeper.run([steps + added for added in resonant], to_refine, executor, progress)
    sweeper.run(sweeper.refinements(), 0, executor, progress)
    passages = [
        CheckedPassage(
            trip.lane,
            trip.vehicle.name,
            trip.reverse,
            speed,
            speed in added,
            defects * float(a.max()),
            int(a.argmax()),
            defects * float(u.max()),
        )
        for trip, added, peaks in zip(series, resonant, sweeper.peaks, strict=True)
        for speed, (u, a) in sorted(peaks.items())
    ]
    envelope = defects * np.max([a for peaks in sweeper.peaks for _, a in peaks.values()], axis=0)
    ends = np.cumsum([0, *map(len, points)]).tolist()
    rows = dict(zip(tracks, map(slice, ends, ends[1:]), strict=True))
    limit = en1991.ACCELERATION_LIMITS[track]
    return RailwayCheck(
        need,
        bending,
        torsion,
        limit,
        defects,
        passages,
        np.vstack(points),
        np.concatenate(distances),
        rows,
        envelope,
    )
