"""Lorries spread across their lane: each offset is a lane of its own, with its share of the passages."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace

from dynamics import Lane, Tyres
from dynamics.response.influence import placed
from dynamics.traffic.lanes import ShiftedLane
from fem import ModelError
from models import Bridge
from spanlife.assessment.arguments import at, require_choice
from spanlife.assessment.traffic import Crossings
from spanlife.errors import ArgumentError, ArgumentWarning


def own_lane(lanes: Mapping[str, Lane], name: str) -> str:
    """The name of the user's lane that this one is, or is an offset of."""
    lane = lanes[name]
    return lane.origin if isinstance(lane, ShiftedLane) else name


def lane_shares(entry: Crossings, bridge: Bridge) -> dict[str, float]:
    """The lanes, by name, among which an entry's vehicles are shared."""
    name = _lane_of(entry, bridge)
    if _is_one_line(bridge, name):
        return {name: 1.0}
    return {_shifted_name(name, offset): share for offset, share in entry.offsets.items()}


def with_shifted_lanes(bridge: Bridge, entries: Sequence[Crossings]) -> Bridge:
    """The bridge with a lane for each offset of the traffic, and a note of the shares."""
    lanes, notes = dict(bridge.lanes), list(bridge.assumptions)
    for index, entry in enumerate(entries):
        if not entry.wander:
            continue
        with at("traffic", index):
            name = _lane_of(entry, bridge)
        if _is_one_line(bridge, name):
            cause = "this changes nothing, as the lane is a single line on beams"
            warnings.warn(ArgumentWarning(cause, "traffic", index, "wander"), stacklevel=2)
            continue
        with at("lanes", name):
            placed(bridge.model, lanes[name])
        with at("traffic", index, "wander"):
            for offset in filter(None, entry.offsets):
                _add_lane(lanes, name, offset, bridge)
        shares = ", ".join(f"{100 * share:.3g} % at {offset:g} m" for offset, share in entry.offsets.items())
        notes.append(f"Vehicles on the lane '{name}' are spread to the right of its line: {shares}.")
    return replace(bridge, lanes=lanes, assumptions=notes) if len(notes) > len(bridge.assumptions) else bridge


def _lane_of(entry: Crossings, bridge: Bridge) -> str:
    names = [name for name, lane in bridge.lanes.items() if not isinstance(lane, ShiftedLane)]
    name = names[0] if entry.lane is None else entry.lane
    require_choice(name, names, "lane", what="lane")
    return name


def _is_one_line(bridge: Bridge, name: str) -> bool:
    plated = any(block.element.shape.dimension > 1 for block in bridge.model.blocks)
    return not plated and not bridge.lanes[name].gauge


def _shifted_name(name: str, offset: float) -> str:
    return f"{name} {offset:+g} m" if offset else name


def _add_lane(lanes: dict[str, Lane], name: str, offset: float, bridge: Bridge) -> None:
    if not isinstance(lanes[name].spread, Tyres | None):
        raise ArgumentError(f"the lane '{name}' is a railway track, and trains keep to their rails")
    shifted = _shifted_name(name, offset)
    if shifted in bridge.lanes:
        raise ArgumentError(f"this makes a lane '{shifted}', and the bridge has one of that name; rename it")
    lanes.setdefault(shifted, lanes[name].shifted(offset, name))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The lane itself has warned of its ends.
            placed(bridge.model, lanes[shifted])
    except ModelError as error:
        side = "right" if offset > 0 else "left"
        raise ArgumentError(f"{abs(offset):g} m to the {side} of '{name}', {error}") from None
