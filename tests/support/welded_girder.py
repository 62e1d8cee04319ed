"""A clamped I-girder in 40 mm shells, with a web gap under a stiffener, a gusset and two lugs.

x runs along it from mid-span, and z up from the bottom flange's mid-surface. `REFERENCE` is from the whole girder
in quadratic tetrahedra with 6 mm fillets, solved by CalculiX 2.20: the stress across the toe at its middle, by
quadratic extrapolation. From 3.5 to 2.2 mm elements at the toes it fell by 1.5 to 2 %, and by 5 % at the gusset.
"""

from dataclasses import replace
from functools import cache

import numpy as np

import fem
from support.plated import lines, shell_model

LEG = 0.006
TOES = {"stiffener": (0, 0.006, 0.074), "lug": (0.234, 0.06, -0.01), "gusset": (0.166, -0.006, 0.3)}
REFERENCE = {
    ("stiffener", "brace"): 120.4e6,
    ("stiffener", "frame"): 54.2e6,
    ("lug", "weight"): 17.9e6,
    ("gusset", "brace"): 13.9e6,
}


def plates():
    x, y = lines(-1.2, 1.2, 60), np.array([-0.12, -0.1, -0.05, 0, 0.03, 0.06, 0.1, 0.12])
    z = np.r_[0, 0.04, lines(0.08, 0.3, 6), lines(0.3, 0.6, 8)[1:]]
    return {
        "web": (x, 0, z, 0.012),
        "bottom": (x, y, 0, 0.02),
        "top": (x, y, 0.6, 0.02),
        "stiffener": (0, y[3:7], z[2:], 0.012),
        "gusset": (x[26:35], y[1:4], 0.3, 0.012),
        "lug": (x[36:41], 0.06, lines(-0.06, 0, 2), 0.012),
        "other lug": (x[20:25], 0.06, lines(-0.06, 0, 2), 0.012),
    }


def loads(model):
    """400 kN on the top flange; 6 kN on the stiffener's edge, and 12 kN on the gusset's, both towards -y."""
    x, y, z = model.nodes.T
    return {
        "weight": fem.Traction((0, 0, -4e5 / (2.4 * 0.24)), blocks="top"),
        "frame": fem.EdgeLoad(np.isclose(x, 0) & np.isclose(y, 0.1) & (z > 0.07), (0, -6e3 / 0.52, 0)),
        "brace": fem.EdgeLoad(np.isclose(y, -0.1) & np.isclose(z, 0.3), (0, -12e3 / 0.32, 0)),
    }


@cache
def in_shells(triangles=False):
    """The model, and its vector under each load."""
    model = shell_model(plates(), triangles)
    model = replace(model, supports=[fem.Support(model.nodes_at(x=x)) for x in (-1.2, 1.2)])
    return model, {name: result.vector for name, result in fem.solve_load_cases(model, loads(model)).items()}
