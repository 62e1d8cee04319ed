"""A bridge as one Euler-Bernoulli beam over simple or continuous spans, for a quick first answer."""

from collections.abc import Sequence

import numpy as np

from dynamics.codes.en1991 import span_lengths
from dynamics.inputs import GRAVITY, check_sizes
from dynamics.traffic.lanes import Lane
from dynamics.traffic.spreading import Spread
from fem.conditions import Support
from fem.errors import ModelError
from fem.materials import Material
from fem.model import Block, Model
from fem.probes import Probe
from fem.section_forces import ForceProbe, section_force_probe
from fem.sections import BeamSection
from models.bridge import Bridge

_YOUNG = 210e9
_DENSITY = 7850.0


def beam_bridge(
    spans: float | Sequence[float],
    bending_stiffness: float,
    mass_per_length: float,
    *,
    elements_per_span: int = 40,
    spread: Spread | None = None,
) -> Bridge:
    """A `Bridge` of one beam, along z from zero with y up.

    It only bends vertically, so it has no torsional or lateral modes. Its lane is "track". Its point
    "midspan" is in the longest span; several spans also have "span-1" and so on.

    Args:
        spans: In m. Several are continuous.
        bending_stiffness: EI, in N m².
        mass_per_length: With ballast and track, in kg/m.
        elements_per_span: How many beam elements each span has.
        spread: How the lane spreads an axle, as for `Lane`.

    Examples:
        >>> import spanlife as sl
        >>> bridge = sl.beam_bridge(20.0, bending_stiffness=3e10, mass_per_length=14e3)
        >>> print(bridge.modes(count=3).frequencies_hz[0].round(2))  # π √(EI/m) / 2 L²
        5.75
    """
    lengths = span_lengths(spans)
    check_sizes("beam bridge", bending_stiffness=bending_stiffness, mass_per_length=mass_per_length)
    if not isinstance(elements_per_span, int | np.integer) or elements_per_span < 4:
        raise ModelError(f"beam bridge: elements_per_span is {elements_per_span}; use a whole number from 4")
    sag = 5 * GRAVITY * mass_per_length * lengths.max() ** 4 / (384 * bending_stiffness)
    if sag > lengths.max() / 10:
        raise ModelError(
            f"the beam would sag {sag:.3g} m under its own weight; check that the spans are in m, the bending "
            "stiffness is in the unit asked for, and the mass is in kg/m"
        )

    supports = np.r_[0.0, np.cumsum(lengths)]
    count = len(lengths) * elements_per_span
    nodes = np.zeros((count + 1, 3))
    nodes[:, 2] = np.interp(np.arange(count + 1) / elements_per_span, np.arange(len(supports)), supports)
    inertia = bending_stiffness / _YOUNG
    section = BeamSection(
        Material(_YOUNG, 0.3, _DENSITY),
        mass_per_length / _DENSITY,
        inertia,
        inertia,
        inertia,
        rotary_inertia=False,
    )
    every = np.arange(count + 1)
    model = Model(
        nodes,
        [Block("beam2", np.column_stack([every[:-1], every[1:]]), section, "beam")],
        supports=[Support(every, "x z ry rz"), Support(every[::elements_per_span], "y")],
    )
    middles = supports[:-1] + lengths / 2
    places = {"midspan": middles[lengths.argmax()]}
    if len(lengths) > 1:
        places |= {f"span-{number}": middle for number, middle in enumerate(middles, start=1)}
    return Bridge(
        model,
        lanes={"track": Lane(nodes[[0, -1]], spread=spread)},
        points={name: (0.0, 0.0, z) for name, z in places.items()},
        spans=lengths.tolist(),
        description=(
            f"a beam with spans of {', '.join(f'{span:g}' for span in lengths)} m, "
            f"EI {bending_stiffness / 1e3:.10g} kN m² and {mass_per_length:.10g} kg/m"
        ),
    )


def beam_moment_probe(model: Model, along: float, *, section_modulus: float | None = None) -> Probe:
    """The sagging moment in a `beam_bridge`, in N m, or the bottom fibre's stress, in Pa.

    An axle P on the element of length h at that place is off by at most P h/8. At a node the peak is exact.

    Args:
        model: The `Model`.
        along: The distance from the first support, in m.
        section_modulus: In m³. With it the probe gives the stress.
    """
    end = float(model.nodes[:, 2].max())
    if not 0 < along < end:
        raise ModelError(f"{along:g} m is not between the ends of the beam, which runs from 0 to {end:g} m")
    if section_modulus is not None:
        check_sizes("beam bridge", section_modulus=section_modulus)
    # From one side alone, the nodal moment of an axle beside the cut would overshoot the peak.
    sides = [section_force_probe(model, (0, 0, along), (0, 0, way))[3] for way in (1, -1)]
    probe = Probe.stack(sides).combine(np.array([[-0.5, 0.5]]) / (section_modulus or 1.0))
    return probe if section_modulus else ForceProbe(probe.matrix, stamp=probe.stamp)
