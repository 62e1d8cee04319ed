"""The budgets and the bands of a run's details, and the warnings that follow from them."""

import warnings
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from dynamics import ReducedBridge
from dynamics.response.completion import UNSETTLED
from fem.parts import mesh_inertia
from spanlife.assessment.evidence.band import Band, bands
from spanlife.assessment.evidence.budget import (
    Budget,
    basis_entries,
    mesh_entry,
    solid_entries,
    step_entries,
    stress_error,
    vibration_errors,
)
from spanlife.assessment.evidence.drawn import PartedBridge, part_tables
from spanlife.assessment.evidence.shells import WARNED_PLACES, shell_errors, warn_of_shells
from spanlife.assessment.evidence.trials import Trials
from spanlife.assessment.findings import DetailResult
from spanlife.assessment.lives import WeldTraffic
from spanlife.assessment.response import Response
from spanlife.assessment.setup import Setup
from spanlife.assessment.steps import Resources, Value
from spanlife.errors import CaseWarning
from spanlife.runtime.kept_warnings import noted

MESH_LIMIT, BASIS_LIMIT, STEP_LIMIT = 5.0, 100 * UNSETTLED, 3.0  # Per cent of the stress.


def with_evidence(
    setup: Setup,
    resources: Resources,
    response: Response,
    ranked: dict[str, WeldTraffic],
    details: dict[str, DetailResult],
) -> dict[str, DetailResult]:
    """The details, with their error budgets and with a band on each life."""
    if not details:
        return details
    request, trips = setup.request, next(iter(ranked.values())).trips

    trials = Trials(response, ranked)
    banded = bool(request.scatter.samples) and any(each.lives for each in ranked.values())
    asked = [
        (name, each.worst, each.worst_point, trials.leading[name], details[name].checks)
        for name, each in ranked.items()
    ]
    key = response.trip_key(
        "evidence", trips, response.reduced_key, asked, banded, request.residue, request.least_range
    )
    # The warnings of a passage that is tried again have been given already, or are not the user's.
    found = resources.steps.step(
        key, lambda: noted(_measure, setup, resources, response, trials, details, banded)[0], checkpoint=False
    )
    drawn: dict[str, list[Band]] = {}
    if banded:
        trials.take(ReducedBridge.from_arrays(found["bridge"]))
        parted = PartedBridge(trials.plain.bridge, **found["parts"])
        errors = {
            name: stress_error(each, found["in_plane"].get(name, 0.0))
            for name, each in found["budgets"].items()
        }
        drawn = noted(bands, setup, parted, trials, errors, found["extra"], resources.progress("Bands"))[0]
    completed = {}
    for name, detail in details.items():
        lives = [
            replace(life, band=(low, high), mean_years=mean)
            for life, (low, high, mean) in zip(detail.lives, drawn.get(name, []), strict=False)
        ]
        checks = dict(detail.checks)
        if name in found["higher"] and request.dynamics and request.dynamics.check_higher_modes:
            checks["higher_modes"] = found["higher"][name]
        budget = found["budgets"][name]
        completed[name] = replace(detail, lives=lives or detail.lives, checks=checks, error_budget=budget)
    leading = [name for rank, name in enumerate(ranked) if rank < WARNED_PLACES or ranked[name].weld.path]
    warn_of_shells(found["in_plane"], {name: details[name].position for name in leading}, found["locked"])
    _warn({name: completed[name] for name in leading}, found["vibration"], setup, response)
    return completed


def _measure(
    setup: Setup,
    resources: Resources,
    response: Response,
    trials: Trials,
    details: dict[str, DetailResult],
    banded: bool,
) -> dict[str, Any]:
    """All that needs the model itself, so that other curves or another scatter need no solve."""
    progress, done = resources.progress("Error budget"), count(1)

    def counted(found: Value) -> Value:
        progress(next(done), 6)
        return found

    ranked = trials.ranked
    if extent := response.extent:
        # The run's tables may be stored ones, and shapes that are made again need not have the same signs.
        trials.take(response.completion.extended(trials.plain.bridge, trials.probes, *extent[:2]))
    higher = {
        name: each.checks["higher_modes"] for name, each in details.items() if "higher_modes" in each.checks
    }
    extra = counted(
        np.zeros((0, 0))
        if response.basis is None
        else mesh_inertia(setup.bridge.model, response.basis.shapes)
    )
    vibration = counted(vibration_errors(trials, extra))
    in_plane, locked = counted(shell_errors(response, trials))
    basis, higher = counted(basis_entries(setup, response, trials, higher))
    step = counted(step_entries(setup, trials))
    budgets: dict[str, Budget] = {}
    for name, each in ranked.items():
        checks = details[name].checks
        budgets[name] = {
            "global_mesh": mesh_entry(vibration.get(name), in_plane.get(name)),
            "basis": basis[name],
            "time_step": step[name],
            **solid_entries(each.weld.source, each.probe.method, checks),
        }
    return {
        "budgets": budgets,
        "bridge": trials.plain.bridge.to_arrays(),
        "parts": counted(part_tables(setup, response, trials) if banded else {}),
        "extra": extra,
        "locked": locked,
        "vibration": vibration,
        "in_plane": in_plane,
        "higher": higher,
    }


def _warn(
    details: dict[str, DetailResult], vibration: dict[str, float], setup: Setup, response: Response
) -> None:
    points = any(setup.bridge.lanes[lane].spread is None for lane in setup.used_lanes)
    spread = "; point loads ring such modes, so give the lane a spread" * points
    advice = {
        "global_mesh": (
            MESH_LIMIT,
            "the shells are too coarse to place a resonance that it feels; go by its band, or make them smaller"
            + spread,
        ),
        "basis": (
            BASIS_LIMIT,
            f"the higher modes have not settled{spread or '; raise up_to_hz in the dynamics'}",
        ),
        "time_step": (
            STEP_LIMIT,
            "the time step is too long for it; give a shorter time_step in the dynamics",
        ),
    }
    if setup.found and response.extent and response.extent.change > UNSETTLED:
        message = (
            f"some found welds' ranges changed by {response.extent.change:.0%} with the last residual shapes"
        )
        warnings.warn(f"{message}: {advice['basis'][1]}", CaseWarning, stacklevel=3)
    if response.extent is None:  # A cut-off has its own warning.
        del advice["basis"]
    for source, (limit, words) in advice.items():
        errors = {name: each.error_budget[source]["stress_percent"] or 0.0 for name, each in details.items()}
        if source == "global_mesh":  # Its other part has a warning of its own.
            errors = {name: 100 * vibration.get(name, 0.0) for name in details}
        if errors[name := max(errors, key=errors.__getitem__)] > limit:
            others = sum(error > limit for error in errors.values()) - 1
            more = f", and that of {others} more" * bool(others)
            message = f"the equivalent range of detail '{name}' may be off by about {errors[name]:.0f} %{more}: {words}"
            warnings.warn(message, CaseWarning, stacklevel=3)
