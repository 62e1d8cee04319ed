"""What the modes above the cut-off would add to the stress ranges of the worst details."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from dynamics.response.reduced import ReducedBridge, reduce_bridge
from dynamics.response.residual_modes import REACH, add_residual_modes
from fatigue import equivalent_range, rainflow
from fem import ModelError, Probe
from spanlife.analyses import Job
from spanlife.errors import CaseWarning
from spanlife.moving_load.passages import detail_key, make_passage
from spanlife.moving_load.response import Response
from spanlife.moving_load.setup import Setup
from spanlife.moving_load.trips import Trip
from spanlife.runtime.kept_warnings import noted
from spanlife.storage import Store, step_key
from submodel.toes.hot_spots import WeldProbe

MOST_DETAILS = 3
LIMIT_PERCENT = 5.0


class Worst(NamedTuple):
    """A detail's worst passage and, of a weld, its governing point there."""

    trip: Trip
    weld: WeldProbe | None
    point: int


def check_higher_modes(
    setup: Setup, job: Job, store: Store, response: Response, ranked: dict[str, Worst]
) -> dict[str, dict[str, Any]]:
    """For the first details by rank, the change in equivalent range. A rise past the limit is a warning.

    The residual modes are stored, and serve other traffic for as long as the same details lead.
    """
    dynamic = {name: worst for name, worst in ranked.items() if not worst.trip.slow}
    table = setup.case.dynamics
    if not dynamic or response.modes is None or table is None or not table.check_higher_modes:
        return {}
    modes, leading = response.modes, dict(list(dynamic.items())[:MOST_DETAILS])

    def compute() -> dict[str, Any]:
        progress = job.progress("Higher modes")
        progress(0, 1)
        probes = {
            name: setup.sites[name].nominal if weld is None else weld.select(point).probe
            for name, (_, weld, point) in leading.items()
        }
        more = add_residual_modes(modes.whole, Probe.stack([probe[0] for probe in probes.values() if probe]))
        lanes = {name: setup.bridge.lanes[name] for name in response.reduced.lanes}
        arrays = reduce_bridge(more, lanes, probes, influence_lines=table.static_correction).to_arrays()
        progress(1, 1)
        return {"points": {name: worst.point for name, worst in leading.items()}, "bridge": arrays}

    def will_do(stored: dict[str, Any]) -> bool:
        lanes = ReducedBridge.from_arrays(stored["bridge"]).lanes
        return next(iter(leading)) in stored["points"] and set(setup.used_lanes) <= set(lanes)

    key = step_key("higher-modes", response.reduced_key)
    stored = store.find(key, accept=will_do) or store.keep(key, noted(compute))
    bridge, reach = ReducedBridge.from_arrays(stored["bridge"]), REACH * modes.outline.up_to_hz
    found = {}
    for name in (name for name in dynamic if name in stored["points"]):
        worst = dynamic[name]._replace(point=stored["points"][name])
        try:
            change = _change(name, worst, response, bridge)
        except ModelError as error:
            _warn(f"the effect of higher modes on detail '{name}' is not estimated: {error}")
            continue
        found[name] = {"up_to_hz": reach, "range_change_percent": change}
    name = max(found, key=lambda name: found[name]["range_change_percent"], default="")
    if found and (change := found[name]["range_change_percent"]) > LIMIT_PERCENT:
        points = any(setup.bridge.lanes[lane].spread is None for lane in dynamic[name].trip.lanes)
        _warn(
            f"the modes from {modes.outline.up_to_hz:.3g} to {reach:.3g} Hz are left out, and would raise the "
            f"equivalent range of detail '{name}' under {dynamic[name].trip} by about {change:.0f} %; raise up_to_hz "
            f"in [dynamics]{', or give the lane a spread: point loads excite such modes' * points}"
        )
    return found


def _change(name: str, worst: Worst, response: Response, bridge: ReducedBridge) -> float:
    """In per cent. The warnings of these two passages have been given already, or are not the user's."""
    trip, weld, point = worst
    finer = response.options | {"time_step": None, "method": "exact"}
    plain = noted(make_passage, response.reduced, trip, response.options)[0].response(detail_key(name))
    fuller = noted(make_passage, bridge, trip, finer)[0].response(name)

    def severity(values: np.ndarray) -> float:
        if weld is None:
            return equivalent_range(rainflow(values[:, 0]))
        return weld.select(point).worst(values).equivalent_range

    before = severity(plain if weld is None else plain[:, 3 * point : 3 * point + 3])
    return 100 * (severity(fuller) / before - 1) if before else 0.0


def _warn(message: str) -> None:
    warnings.warn(message, CaseWarning, stacklevel=3)
