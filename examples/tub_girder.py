"""A kind of bridge that has no template: a composite steel tub with sloping webs, and its welds under lorries."""

import math

import spanlife as sl

SPAN, DEPTH, TOP, BOTTOM = 16.0, 1.2, 1.2, 0.8  # The last two are half-widths.
CONCRETE = sl.Material(35e9, 0.2, 2500.0, "concrete")
draft = sl.Draft(size=0.6, fine=0.2)
start, along = -0.3, (0, 0, SPAN + 0.6)

draft.plate("bottom", [(-1.0, 0, start), (1.0, 0, start)], along, 0.025)
for side in (-1, 1):
    draft.plate("webs", [(side * BOTTOM, 0, start), (side * TOP, DEPTH, start)], along, 0.014)
    draft.plate("tops", [(side * TOP + x, DEPTH, start) for x in (-0.2, 0.2)], along, 0.025)

manhole = [(0.3 * math.sin(k * math.pi / 5), 0.6 + 0.3 * math.cos(k * math.pi / 5)) for k in range(10)]
for z in (0.0, SPAN / 3, 2 * SPAN / 3, SPAN):
    outline = [(-BOTTOM, 0, z), (BOTTOM, 0, z), (TOP, DEPTH, z), (-TOP, DEPTH, z)]
    draft.panel("diaphragms", outline, 0.02, openings=[[(x, y, z) for x, y in manhole]])

level, ends = DEPTH + 0.14, (start, SPAN - start)
draft.plate("slab", [(-2.2, level, start), (2.2, level, start)], along, 0.25, material=CONCRETE)
draft.studs("slab", "tops")
draft.mass("slab", sl.DeckMass(-2.2, 2.2, 200.0))
draft.lane("slab", sl.DeckLane("road", 0.0, 2.0, spread=sl.Tyres(depth=0.2)), level, ends)
for x, z, holds in ((-BOTTOM, 0, "x y z"), (BOTTOM, 0, "y"), (-BOTTOM, SPAN, "x y"), (BOTTOM, SPAN, "y")):
    draft.bearing((x, 0, z), holds, plate=(0.4, 0.3))
bridge = draft.bridge(points={"midspan": (0, level, SPAN / 2)}, spans=[SPAN])

if __name__ == "__main__":
    lorries = sl.Crossings(sl.road_mix("medium", category=3), slow=True)
    print(sl.assess(bridge, lorries, "ec3:100", all_welds=sl.WeldSearch(solids=0)))
