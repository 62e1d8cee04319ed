"""A stiffened girder with gussets, modelled twice: wholly in solids with its welds, and in shells with submodels.

It runs along x, with y up and its web in the plane z = 0. The stiffeners stand at x = 0 on both faces, and the
gussets run from them to GUSSET_END. The girder is clamped at one end and has a rigid plate on the other.

``PYTHONPATH=tests python -m support.stiffened_girder`` prints the comparison.
"""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np

import fem
from fem.elements.shapes import BRICK20, WEDGE15
from models.details.meshing.cells import Cells
from models.details.meshing.joint import Joint
from models.details.meshing.plan import Rectangle, welded_plate
from submodel import Detail, Placement, Submodel, WeldToe, weld_probe
from submodel.junctions.finding import find_junctions
from submodel.patches.solid import solid_at
from support.plated import lines, shell_model, solid_model
from support.spots import spot_on

ENDS, HALF_DEPTH, HALF_WIDTH = (-0.8, 1.0), 0.4, 0.125
WEB, FLANGE, PLATE, LEG = 0.016, 0.025, 0.012, 0.006
GUSSET_END, GUSSET_LEVEL, PATCH_LEVEL = 0.35, -0.15, 0.15
CASES = ("bending", "shear", "torsion", "pull on the gussets", "load across the web")

# A submodel is a slice of the whole girder between two values of x, with both welds in it, or a patch of the web
# around one weld, with a half length and a half depth.
SLICES = {"nearest": (-0.2, 0.55), "near": (-0.3, 0.65), "far": (-0.4, 0.75)}
PATCHES = {
    "stiffener": {"near": (0.25, 0.14), "far": (0.35, 0.20)},
    "gusset": {"near": (0.15, 0.15), "far": (0.25, 0.22)},
}
ORIGINS = {"stiffener": (0, PATCH_LEVEL, 0), "gusset": (GUSSET_END, GUSSET_LEVEL, 0)}
_TOE_POINTS = {
    "stiffener": [(side * (PLATE / 2 + LEG), y, WEB / 2) for side in (-1, 1) for y in (-0.06, 0, 0.06)],
    "gusset": [(LEG, y, WEB / 2) for y in (-PLATE / 2, 0, PLATE / 2)],
}


class _LightJoint(Joint):
    """Elements of 0.2 t at the toe and 3 t along it keep the whole girder small. Both models have them."""

    read_out_lines = tuple(WEB * share for share in (0.4, 0.9, 1.4, 0.2))
    reach = 0.8 * WEB
    toe_width = 3 * WEB


class _FineJoint(_LightJoint):
    """Four elements before the first read-out point. Finer meshes move the stresses by under 1.5 %."""

    read_out_lines = tuple(WEB * share for share in (0.4, 0.9, 1.4, 0.2, 0.3, 0.1))
    reach = 0.4 * WEB


def _shortened(cells, shape, longest=0.07):
    """Halve along x the cells that are longer than this: long bricks are too stiff in plate bending."""
    long = np.ptp(cells[:, :, 0], axis=1) > longest
    if not long.any():
        return cells
    axes = np.abs(cells[:, :, 0] @ shape.derivatives(shape.centre)).argmax(axis=1)
    pieces = [cells[~long]]
    for axis in np.unique(axes[long]):
        for side in (-1, 1):
            natural = shape.nodes.copy()
            natural[:, axis] = (natural[:, axis] + side) / 2
            pieces.append(shape.values(natural) @ cells[long & (axes == axis)])
    return _shortened(np.concatenate(pieces), shape, longest)


def _welded(plate, footprints, kind=_LightJoint):
    joint = kind(depth=WEB, leg=LEG, height=HALF_WIDTH - WEB / 2, both_faces=True)
    cells = welded_plate(plate, footprints, joint).cells
    return Cells(_shortened(cells.bricks, BRICK20), _shortened(cells.wedges, WEDGE15))


def _toe(weld, origin=(0, 0, 0)):
    points = np.array(_TOE_POINTS[weld])
    return WeldToe(points + origin, np.sign(points[:, :1]) * (1, 0, 0), (0, 0, 1), WEB, name=weld)


def _held(model):
    end, tip = model.nodes_at(x=ENDS[1]), len(model.nodes)
    model = replace(model, nodes=np.vstack([model.nodes, (ENDS[1], 0, 0)]), node_sets={"tip": [tip]})
    return replace(model, supports=[fem.Support(model.nodes_at(x=ENDS[0]))], links=[fem.RigidLink(tip, end)])


def _loads(model, share):
    """`share` is the part of the girder that the model holds."""
    x, y, z = model.nodes.T
    edge = np.isclose(np.abs(z), HALF_WIDTH) & (np.abs(y - GUSSET_LEVEL) < PLATE / 2 + 1e-9) & (x > -1e-9)
    pull = np.array([0, 0, 2e4])
    loads = [
        fem.NodalLoad("tip", moment=(0, 0, share * 5e5)),
        fem.NodalLoad("tip", (0, share * 5e5, 0), (0, 0, share * -2e5)),
        fem.NodalLoad("tip", moment=(share * 5e4, 0, 0)),
        fem.EdgeLoad(edge, pull) if share == 1 else fem.Traction(pull / PLATE, nodes=edge),
        fem.Gravity((0, 0, 300)),
    ]
    return dict(zip(CASES, loads, strict=True))


def _length_in_solids(ends, kind=_LightJoint):
    top = HALF_DEPTH + FLANGE
    footprints = [
        Rectangle(ENDS, (HALF_DEPTH, top)),
        Rectangle(ENDS, (-top, -HALF_DEPTH)),
        Rectangle((-PLATE / 2, PLATE / 2), (-top, top)),
        Rectangle((0, GUSSET_END), (GUSSET_LEVEL - PLATE / 2, GUSSET_LEVEL + PLATE / 2)),
    ]
    return _welded(Rectangle(ends, (-top, top)), footprints, kind)


@cache
def in_solids(fine=False):
    """The half with z > 0 and its vectors, a column a case. Two cases are symmetric, the rest antisymmetric."""
    half = solid_model(
        _length_in_solids(ENDS, _FineJoint if fine else _LightJoint).where(lambda at: at[:, 2] > 0)
    )
    model, vectors = _held(half), []
    loads = list(_loads(model, 0.5).items())
    plane = np.setdiff1d(model.nodes_at(z=0), model.nodes_at(x=ENDS[1]))
    for cases, on_plane, on_tip in ((loads[:2], "z", "z rx ry"), (loads[2:], "x y", "x y rz")):
        supports = [*model.supports, fem.Support(plane, on_plane), fem.Support("tip", on_tip)]
        system = fem.System(replace(model, supports=supports), check=False)
        vectors += [result.vector[:-6] for result in fem.solve_load_cases(system, dict(cases)).values()]
    return half, np.column_stack(vectors)


@cache
def in_shells(size=0.025):
    """The model and its vectors. The flanges' nodes lie on their inner faces."""
    spans = (ENDS, (-HALF_DEPTH, HALF_DEPTH), (-HALF_WIDTH, HALF_WIDTH))
    x, y, z = (lines(start, end, round((end - start) / size)) for start, end in spans)
    plates = {
        "web": (x, y, 0, WEB),
        "top": (x, HALF_DEPTH, z, FLANGE, -FLANGE / 2),
        "bottom": (x, -HALF_DEPTH, z, FLANGE, FLANGE / 2),
        "stiffener": (0, y, z, PLATE),
        "gusset": (x[(x > -1e-9) & (x < GUSSET_END + 1e-9)], GUSSET_LEVEL, z, PLATE),
    }
    model = _held(shell_model(plates))
    results = fem.solve_load_cases(model, _loads(model, 1))
    return model, np.column_stack([result.vector for result in results.values()])


def _ranges(weld, values):
    """The hot-spot stress at each toe's worst point, by (weld, case)."""
    return {
        (str(name), case): weld.select(name).worst(row[np.repeat(weld.toes == name, 3)]).stress_range
        for name in dict.fromkeys(weld.toes)
        for case, row in zip(CASES, values, strict=True)
    }


def _with_both_toes(model):
    return Detail(model, [_toe(weld, origin) for weld, origin in ORIGINS.items()])


@cache
def _solid_ranges(fine=False):
    model, vectors = in_solids(fine)
    weld = weld_probe(_with_both_toes(model))
    return _ranges(weld, weld.probe.apply(vectors).T)


def errors(submodel):
    """By how much its stresses exceed those of the girder in solids, by (weld, case)."""
    found = _ranges(submodel.weld, submodel.probe.apply(in_shells()[1]).T)
    return {key: stress / _solid_ranges()[key] - 1 for key, stress in found.items()}


def errors_of_built_solid(weld):
    """Of the solid that is built from the shells round a weld, against the finely meshed girder, by case.

    Like the girder in solids, it has fillets on the web alone.
    """
    model, vectors = in_shells()
    junctions = find_junctions(model, leg=LEG)
    bare = [
        replace(line, corners=tuple(c._replace(welded=False) for c in line.corners))
        for line in junctions.lines
    ]
    welded = [
        line if "web" in line.sets else other for line, other in zip(junctions.lines, bare, strict=True)
    ]
    junctions, toe = replace(junctions, lines=welded), _toe(weld, ORIGINS[weld])
    order = [1, 0, 2, *range(3, len(toe.points))]  # The middle first.
    spots = [spot_on(junctions, toe.points[k], toe.away[k], toe.normal[k], WEB) for k in order]
    built = solid_at(junctions, spots).weld
    found = [built.worst(values).stress_range for values in built.probe.apply(vectors).T]
    return {
        case: stress / _solid_ranges(True)[weld, case] - 1 for case, stress in zip(CASES, found, strict=True)
    }


def girder_slice(cut):
    """The cut faces of each submodel are left to be found."""
    return Submodel(in_shells()[0], _with_both_toes(solid_model(_length_in_solids(SLICES[cut]))))


def web_patch(weld, cut, **options):
    length, depth = PATCHES[weld][cut]
    plate, sides = Rectangle((-length, length), (-depth, depth)), (-PLATE / 2, PLATE / 2)
    footprint = Rectangle(sides, plate.y) if weld == "stiffener" else Rectangle((-length, 0), sides)
    detail = Detail(solid_model(_welded(plate, [footprint])), _toe(weld), name=weld)
    return Submodel(in_shells()[0], detail, Placement(ORIGINS[weld]), **options)


def _patch_columns(weld):
    plain, coupled = (
        [errors(web_patch(weld, cut, coupled=both)) for cut in PATCHES[weld]] for both in (False, True)
    )
    far, states = web_patch(weld, "far"), zip(CASES, in_shells()[1].T, strict=True)
    return [*plain, {(weld, case): far.check(state).least_error for case, state in states}, *coupled]


if __name__ == "__main__":
    warnings.simplefilter("ignore", fem.ModelWarning)
    print("Weld, load, MPa in solids; slices; patches; the check of the far patch; coupled patches")
    slices = [errors(girder_slice(cut)) for cut in SLICES]
    for name in PATCHES:
        columns = slices + _patch_columns(name)
        for case in CASES:
            figures = (f"{100 * column[name, case]:+.1f} |" for column in columns)
            print(f"| {name} | {case} | {_solid_ranges()[name, case] / 1e6:.1f} |", *figures)
