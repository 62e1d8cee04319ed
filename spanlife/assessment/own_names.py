"""A template's names for its welds, put on the places that are found there."""

import numpy as np

from models import Bridge
from spanlife.assessment.ranking.search import FoundWelds
from submodel.junctions.places import Place

_NEAR = 0.06  # m. A template's toe and the shells' differ by the plates' thickness at most.


def places_by_name(bridge: Bridge, names: list[str], found: FoundWelds) -> dict[str, list[Place]]:
    """The toes and ends that reach each weld's toes and face the same way. A weld with none is left out."""
    places = [place for place in found.points if place.kind in ("toe", "end") and not place.disturbed_by]
    points = np.concatenate([np.zeros(0, dtype=int), *(found.points[place] for place in places)])
    owners = np.repeat(np.arange(len(places)), [len(found.points[place]) for place in places])
    positions, axes = found.shell.probe.points[points], found.shell.axes[points]
    named, taken = {}, set[int]()
    for name in names:
        site, own = bridge.welds[name], set[int]()
        for toe in site.detail.toes:
            along = site.placement.to_global(toe.points)
            near = np.flatnonzero(
                np.linalg.norm(positions - along.mean(axis=0), axis=1) < _NEAR + np.ptp(along, axis=0).sum()
            )
            fits = np.linalg.norm(positions[near, None] - along, axis=2) < _NEAR
            for k, directions in enumerate((toe.away, toe.normal)):
                fits &= axes[near, k] @ (directions @ site.placement.axes).T > 0.9
            own.update(owners[near[fits.any(axis=1)]].tolist())
        if own - taken:
            named[name] = [places[k] for k in sorted(own - taken)]
            taken |= own
    return named
