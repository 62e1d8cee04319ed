"""Spots of weld toes, chosen by where they are."""

from dataclasses import replace
from itertools import product

import numpy as np

from submodel.junctions.lines import STRAIGHT, Spot


def toe_spots(junctions, number):
    """Both toes of each fillet, at every node of a line."""
    line = junctions.lines[number]
    for corner in line.corners:
        if not (corner.welded and corner.angle < STRAIGHT):
            continue
        pair = [(corner.first, 1), (corner.second, -1)]
        for (own, side), (other, other_side) in (pair, pair[::-1]):
            a, b = line.arms[own], line.arms[other]
            for node, point in enumerate(line.points):
                k = min(node, len(line.tangents) - 1)
                normal, beside = side * a.normal[k], other_side * b.normal[k]
                on_face = (side * a.offset[k] + a.thickness[k] / 2) * normal
                root = (other_side * b.offset[k] + b.thickness[k] / 2 - on_face @ beside) / (
                    a.away[k] @ beside
                )
                toe = point + on_face + (root + line.leg) * a.away[k]
                yield Spot(number, own, toe, a.away[k], normal, a.thickness[k])


def end_spots(junctions, number):
    """The toes beyond both ends of a line, whether an attached plate has a tip there or not."""
    line = junctions.lines[number]
    own = next((k for k, arm in enumerate(line.arms) if not arm.attached), None)
    if own is None:
        return
    base = line.arms[own]
    for attached, (end, sign) in product([arm for arm in line.arms if arm.attached], ((0, -1), (-1, 1))):
        side, away = np.sign(base.normal[end] @ attached.away[end]), sign * line.tangents[end]
        face = (base.offset[end] + side * base.thickness[end] / 2) * base.normal[end]
        point = line.points[end] + face + line.leg * away
        yield Spot(number, own, point, away, side * base.normal[end], base.thickness[end], end=True)


def spot_near(junctions, point, *, end=False):
    found = (
        spot
        for number in range(len(junctions.lines))
        for spot in (end_spots if end else toe_spots)(junctions, number)
    )
    return min(found, key=lambda spot: np.linalg.norm(spot.point - point))


def spot_on(junctions, point, away, normal, thickness):
    """A spot of the nearest line with a toe that leads this way, put exactly at the point."""
    found = (
        spot
        for number in range(len(junctions.lines))
        for spot in (*toe_spots(junctions, number), *end_spots(junctions, number))
        if spot.away @ away > 0.99 and spot.normal @ normal > 0.99
    )
    nearest = min(found, key=lambda spot: np.linalg.norm(spot.point - point))
    return replace(nearest, point=np.array(point, dtype=float), thickness=thickness)
