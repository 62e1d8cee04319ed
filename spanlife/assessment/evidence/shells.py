"""What the shells at each weld make of bending in their own plane, under the weld's greatest range."""

import warnings

import numpy as np

from fem import Model, ModelError, ModelWarning, System, stress_probe
from fem.errors import format_point
from fem.in_plane import ADVICE, LIMIT, in_plane_error, locked_share
from fem.location import locate_all
from fem.stresses import stress_tensors
from spanlife.assessment.evidence.trials import Trials
from spanlife.assessment.ranking.rank import Ranked
from spanlife.assessment.ranking.scoring import Loading
from spanlife.assessment.response import Response
from spanlife.errors import CaseWarning

WARNED_PLACES = 3  # Of those that were found.
_AT_ONCE = 32

Locked = tuple[float, str]  # The share of the whole energy that locking adds, and where it adds most.


def shell_errors(response: Response, trials: Trials) -> tuple[dict[str, float], Locked]:
    """As shares of the stress, for the details of a model with shells. Bars read forces, and have none.

    Shells that lock anywhere stiffen the bridge, and draw stress away from the rest. That is measured in the state of
    the first detail, and counts for all.
    """
    model = response.system.model
    if not any(block.element.family == "shell" for block in model.blocks):
        return {}, (0.0, "")
    names = [name for name, each in trials.ranked.items() if each.weld.conditions.joint]
    errors, anywhere, place = {}, 0.0, model.nodes[0]
    for start in range(0, len(names), _AT_ONCE):
        # A direct integration has other steps than the modes, from which the states come.
        some = list(
            trials.run(
                trials.plain, {name: trials.worst[name] for name in names[start : start + _AT_ONCE]}
            ).values()
        )
        stresses = [each.histories[0].stress for each in some]
        ranges = [
            (each.trips[0], int(stress.argmax()), int(stress.argmin()))
            for each, stress in zip(some, stresses, strict=True)
        ]
        states = response.changes(ranges, by_modes=True).T
        if not start:
            anywhere, place = locked_share(response.system, states[0])
        for each, stress, state in zip(some, stresses, states, strict=True):
            point, size, read = each.probe.points[0], float(np.ptp(stress)), each.probe.method == "nominal"
            own = in_plane_error(model, point, state, size, at_point=read)
            if own is not None or anywhere:
                peak = _missed_peak(model, point, state, size) if read and own is not None else 0.0
                errors[each.weld.name] = max(own or 0.0, peak, anywhere)
    return errors, (anywhere, format_point(place))


def _missed_peak(model: Model, point: np.ndarray, state: np.ndarray, size: float) -> float:
    """A shell's stress is even along it, so a peak at a node reads low, by as much as the stress there stands over
    the mean of those one element to each side. It is a share of the range's `size`, or of the stress if more.
    """
    found = locate_all(model, point, tolerance=1e-3)
    block = model.blocks[index := int(found.block[0])]
    if block.element.family != "shell" or block.cells.shape[1] > 4:
        return 0.0

    def tensor(place: np.ndarray, face: str) -> np.ndarray:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ModelWarning)
            return stress_tensors(stress_probe(model, place, face=face, blocks=index).apply(state))

    try:
        middle = point - found.arm[0]
        faces = {face: np.linalg.eigh(tensor(middle, face)) for face in ("top", "bottom")}
        face = min(faces, key=lambda face: abs(np.abs(faces[face][0]).max() - size))
        values, axes = faces[face]
        own, along = values[np.abs(values).argmax()], axes[:, np.abs(values).argmax()]
        step = np.ptp(model.nodes[block.cells[found.element[0]]] @ along) * along
        sides = [along @ tensor(middle + way * step, face) @ along for way in (-1, 1)]
    except ModelError:  # The plate ends or changes there.
        return 0.0
    missed = max(float(np.sign(own) * (own - np.mean(sides))), 0.0)
    return missed / (max(abs(own), size) + missed or 1.0)


def warn_of_shells(errors: dict[str, float], points: dict[str, np.ndarray], locked: Locked) -> None:
    """Of the worst of the places that have these `points`."""
    share, place = locked
    if share > LIMIT:
        warnings.warn(
            f"the model is too stiff, and any stress may be off by about {share:.0%}, since plates such as that at "
            f"{place} bend in their own plane: {ADVICE}",
            CaseWarning,
            stacklevel=2,
        )
        points = {name: point for name, point in points.items() if errors.get(name, 0.0) > share}
    poor = sorted((name for name in points if errors.get(name, 0.0) > LIMIT), key=errors.__getitem__)
    if poor:
        more = f", and that of {len(poor) - 1} more" * (len(poor) > 1)
        warnings.warn(
            f"the stress of '{poor[-1]}' at {format_point(points[poor[-1]])} is off by about {errors[poor[-1]]:.0%}"
            f"{more}, most likely low, as its plate bends in its own plane or its stress has a peak: "
            f"{ADVICE}",
            CaseWarning,
            stacklevel=2,
        )


def check_first_places(system: System, ranked: Ranked, loading: Loading) -> None:
    """The same for the head of a ranking that has no details."""
    model, locked = system.model, (0.0, "")
    errors, points = dict[str, float](), {}
    for entry, weld in zip(ranked.entries[:WARNED_PLACES], ranked.ranking.welds, strict=False):
        state = loading.state(int(entry.score.event), int(entry.score.high), int(entry.score.low))
        if not errors:
            share, place = locked_share(system, state)
            locked = share, format_point(place)
        errors[weld.name] = in_plane_error(model, weld.toe, state, weld.max_range, at_point=False) or 0.0
        points[weld.name] = weld.toe
    warn_of_shells(errors, points, locked)
