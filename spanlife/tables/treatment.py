"""A low-pass filter and the removal of drift, a piece at a time and with no shift in time."""

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, groupby, pairwise
from typing import NamedTuple

import numpy as np

from spanlife.errors import CaseWarning, InputError

MOST_SAMPLES_HELD = 50_000_000
_ORDER = 4
_LEAST_IN_A_WINDOW = 10
_LOST_SHARE = 0.1

Part = tuple[np.ndarray, np.ndarray]


class Samples(NamedTuple):
    """Seconds from the start, if known, and a row of MPa for each channel. A skipped gap is NaN.

    `restarted` says that these open a file whose clock does not follow on from the one before.
    """

    time: np.ndarray | None
    stress: np.ndarray
    restarted: bool = False


@dataclass(frozen=True)
class Treatment:
    """`drift_window` is in seconds. `rate_hz` is the rate of sampling, where the user gives it."""

    drift_window: float | None = None
    low_pass_hz: float | None = None
    rate_hz: float | None = None

    def __post_init__(self) -> None:
        given = {"drift's window": self.drift_window, "cut-off": self.low_pass_hz, "rate": self.rate_hz}
        for name, value in given.items():
            if value is not None and not 1e-9 < value < 1e12:
                raise InputError(f"the {name} must be a positive number, not {value:g}")

    def steps(self) -> list[str]:
        steps = [f"a low-pass filter cuts at {self.low_pass_hz:g} Hz"] if self.low_pass_hz else []
        return steps + ([f"drift over {self.drift_window:g} s is taken off"] if self.drift_window else [])

    def apply(self, pieces: Iterator[Samples], name: str) -> Iterator[Samples]:
        """Each unbroken stretch of the record is treated by itself."""
        if self.rate_hz:
            pieces = _timed(pieces, self.rate_hz, name)
        if self.low_pass_hz:
            pieces = _filtered(pieces, self.low_pass_hz, self.rate_hz, name)
        if self.drift_window:
            pieces = _levelled(pieces, self.drift_window, name)
        return pieces


def _time_of(piece: Samples, name: str) -> np.ndarray:
    if piece.time is None:
        raise InputError(f"{name}: a filter and the removal of drift need the time; give --rate-hz")
    return piece.time


def _even_rate(time: np.ndarray) -> float | None:
    """Of a clock whose steps are alike, but for rounding and a few breaks."""
    steps = np.diff(time)
    usual = np.sort(steps)[(len(steps) - 1) // 2] if len(steps) else 0
    alike = np.abs(steps - usual) < 0.35 * usual
    return float(1 / steps[alike].mean()) if usual > 1e-12 and alike.mean() > 0.9 else None


def _timed(pieces: Iterator[Samples], rate: float, name: str) -> Iterator[Samples]:
    done = 0
    for piece in pieces:
        count = piece.stress.shape[1]
        if piece.time is None:
            piece = piece._replace(time=np.arange(done, done + count) / rate)
        elif (own := _even_rate(piece.time)) and abs(own / rate - 1) > 0.02:
            raise InputError(
                f"{name}: its clock gives {own:.6g} samples a second, not {rate:g}; drop --rate-hz"
            )
        done += count
        yield piece


def _stretches(
    pieces: Iterable[tuple[Samples, float]], name: str
) -> Iterator[tuple[float, bool, Iterator[Part]]]:
    """Each piece comes with the longest step that is no break. Each stretch has that, and whether it restarted."""

    def numbered() -> Iterator[tuple[tuple[int, float, bool], Part]]:
        key, latest = (0, math.nan, False), math.nan
        for piece, longest in pieces:
            time = _time_of(piece, name)
            steps = np.diff(time, prepend=latest)
            breaks = ~((steps >= 0) & (steps <= longest))
            breaks[0] |= piece.restarted or not math.isclose(longest, key[1], rel_tol=0.02)
            for start, end in pairwise(sorted({0, *np.flatnonzero(breaks).tolist(), len(time)})):
                if breaks[start]:
                    key = (key[0] + 1, longest, piece.restarted and not start)
                yield key, (time[start:end], piece.stress[:, start:end])
            latest = time[-1]

    for (_, longest, restarted), group in groupby(numbered(), lambda pair: pair[0]):
        yield longest, restarted, (part for _, part in group)


def _joined(parts: list[Part]) -> Part:
    return np.concatenate([time for time, _ in parts]), np.hstack([stress for _, stress in parts])


class _Extent:
    """The greatest range of each channel so far."""

    def __init__(self) -> None:
        self._least = self._greatest = np.array(np.nan)

    def add(self, stress: np.ndarray) -> None:
        self._least = np.fmin(self._least, np.fmin.reduce(stress, axis=1))
        self._greatest = np.fmax(self._greatest, np.fmax.reduce(stress, axis=1))

    @property
    def ranges(self) -> np.ndarray:
        return self._greatest - self._least


def _filtered(pieces: Iterator[Samples], cut_off: float, given: float | None, name: str) -> Iterator[Samples]:
    before, after = _Extent(), _Extent()

    def with_breaks() -> Iterator[tuple[Samples, float]]:
        rate = given
        for piece in pieces:
            time = _time_of(piece, name)
            if not given and (rate is None or len(time) > 20):
                rate = _even_rate(time)
            if rate is None:
                raise InputError(
                    f"{name}: a filter needs even steps in time; if they are only rounded, give --rate-hz"
                )
            before.add(piece.stress)
            ticks = np.diff(np.unique(time)) if given else np.empty(0)  # A rounded clock has longer steps.
            yield piece, 1.75 * max(1 / rate, float(np.median(ticks)) if len(ticks) else 0)

    for longest, restarted, parts in _stretches(with_breaks(), name):
        for time, stress in _low_passed(parts, cut_off, given or 1.75 / longest, name):
            after.add(stress)
            yield Samples(time, stress, restarted)
            restarted = False
    if np.any(after.ranges < (1 - _LOST_SHARE) * before.ranges):
        lost = np.nanmax(1 - after.ranges / before.ranges.clip(1e-300), where=before.ranges > 0, initial=0)
        message = (
            f"{name}: the filter takes {lost:.0%} off a greatest range; see that this is noise, not load"
        )
        warnings.warn(message, CaseWarning, stacklevel=2)


def _low_passed(parts: Iterator[Part], cut_off: float, rate: float, name: str) -> Iterator[Part]:
    """Butterworth, forwards and backwards, so the gain is 1 / (1 + (f / cut_off)⁸) well below half the rate.

    Blocks overlap by the time in which the filter forgets, so their joints do not show.
    """
    from scipy.signal import butter, sosfiltfilt

    if not rate * 1e-5 <= cut_off <= rate * 0.49:
        raise InputError(
            f"{name}: at {rate:.6g} samples a second the cut-off is from {rate * 1e-5:.3g} to {rate * 0.49:.3g} Hz"
        )
    sections = butter(_ORDER, cut_off, fs=rate, output="sos")
    margin = math.ceil(math.log(1e-12) / math.log(math.sqrt(sections[:, 5].max())))
    held: list[Part] = []
    count = given = 0
    for part in chain(parts, [None]):
        if part is not None:
            held.append(part)
            count += len(part[0])
            _check_held(count * len(part[1]), name, "raise the cut-off")
            if count < 4 * margin:
                continue
        time, stress = _joined(held)
        gaps = np.isnan(stress)
        bridged = np.array([_bridged(row) for row in stress]) if gaps.any() else stress
        smooth = sosfiltfilt(sections, bridged, padtype="even", padlen=min(margin, count - 1))
        smooth[gaps] = np.nan
        end = count if part is None else count - margin
        yield time[given:end], smooth[:, given:end]
        held, count, given = [(time[-2 * margin :], stress[:, -2 * margin :])], 2 * margin, margin


def _bridged(values: np.ndarray) -> np.ndarray:
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else np.zeros(len(values))


def _check_held(count: int, name: str, advice: str) -> None:
    if count > MOST_SAMPLES_HELD:
        raise InputError(f"{name}: over {MOST_SAMPLES_HELD:,} samples would be held at once; {advice}")


def _windows(parts: Iterator[Part], length: float, name: str) -> Iterator[Part]:
    """The last one is from a half to one and a half times as long as the others."""
    held: list[Part] = []
    count = 0
    for part in parts:
        held.append(part)
        count += part[1].size
        _check_held(count, name, "shorten the drift's window")
        if part[0][-1] - held[0][0][0] >= 1.5 * length:
            time, stress = _joined(held)
            while time[-1] - time[0] >= 1.5 * length:
                end = max(1, int(np.searchsorted(time, time[0] + length * (1 - 1e-9))))
                yield time[:end], stress[:, :end]
                time, stress = time[end:], stress[:, end:]
            held, count = [(time, stress)], stress.size
    yield _joined(held)


def _levelled(pieces: Iterator[Samples], length: float, name: str) -> Iterator[Samples]:
    """The baseline joins the medians of the windows, and runs straight on at the ends.

    A median stays at the unloaded level while a vehicle passes, where a mean or a high-pass filter would sag.
    """
    extent, kink = _Extent(), np.array(0.0)
    samples = windows = stretches = 0
    for _, _, parts in _stretches(((piece, length) for piece in pieces), name):
        knots: list[tuple[float, np.ndarray]] = []
        waiting: list[Part] = []
        stretches += 1
        for window in chain(_windows(parts, length, name), [None]):
            if window is not None:
                knots = [*knots[-2:], _knot(*window, knots[-1][1] if knots else None)]
                waiting.append(window)
                samples, windows = samples + len(window[0]), windows + 1
                if windows >= 100 and samples < _LEAST_IN_A_WINDOW * windows:
                    break
                if len(knots) == 3:
                    kink = np.fmax(
                        kink, np.abs(knots[1][1] - _line(knots[::2], np.array([knots[1][0]]))[:, 0])
                    )
                if len(knots) == 1:
                    continue
            time, stress = _joined(waiting)
            end = len(time) if window is None else int(np.searchsorted(time, knots[-1][0]))
            waiting = [(time[end:], stress[:, end:])]
            if end:
                level = stress[:, :end] - _line(knots[-2:], time[:end])
                extent.add(level)
                yield Samples(time[:end], level)
        if windows >= 100 and samples < _LEAST_IN_A_WINDOW * windows:
            break
    if samples < _LEAST_IN_A_WINDOW * windows:
        raise InputError(
            f"{name}: a window of {length:g} s holds under {_LEAST_IN_A_WINDOW} samples; lengthen it"
        )
    notes = {
        "the record is too short for two windows, so only its zero is taken off": windows == stretches,
        "the baseline is not smooth, so it may take load off with the drift; lengthen the window": np.any(
            kink > _LOST_SHARE * extent.ranges + 1e-9
        ),
    }
    for note in filter(notes.__getitem__, notes):
        warnings.warn(f"{name}: {note}", CaseWarning, stacklevel=2)


def _knot(time: np.ndarray, stress: np.ndarray, before: np.ndarray | None) -> tuple[float, np.ndarray]:
    """A window's middle and its medians. A channel that is all gaps here keeps its level."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        medians = np.nanmedian(stress, axis=1)
    return (time[0] + time[-1]) / 2, medians if before is None else np.where(
        np.isnan(medians), before, medians
    )


def _line(knots: list[tuple[float, np.ndarray]], time: np.ndarray) -> np.ndarray:
    (start, first), (end, last) = knots[0], knots[-1]
    first = np.where(np.isnan(first), last, first)
    share = (time - start) / (end - start) if end > start else np.zeros(len(time))
    return first[:, None] + np.outer(last - first, share)
