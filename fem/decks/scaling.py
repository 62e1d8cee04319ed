"""A model in other units. Time stays in seconds, so its frequencies do not change."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fem.conditions import Equation
from fem.constraints import equation_terms
from fem.dofs import Dofs, parse_dofs
from fem.errors import ModelError
from fem.materials import OrthotropicMaterial
from fem.model import Model
from fem.sections import Section

# The power of length in each quantity of a section.
_POWERS = {
    "thickness": 1,
    "offset": 1,
    "shear_centre": 1,
    "outline": 1,
    "area": 2,
    "shear_area_y": 2,
    "shear_area_z": 2,
    "inertia_y": 4,
    "inertia_z": 4,
    "torsion_constant": 4,
    "polar_moment": 4,
}


def scaled_model(model: Model, *, length: float, mass: float) -> Model:
    """The model in other units. 1e-3 and 1e3 take millimetres and tonnes to SI.

    Args:
        model: The `Model`.
        length: The factor on its lengths.
        mass: That on its masses.
    """
    if not (0 < length < math.inf and 0 < mass < math.inf):
        raise ModelError(f"the factors of length and mass are {length} and {mass}; both must be positive")

    def halves(dofs: Dofs) -> Iterator[tuple[np.ndarray, float]]:
        """A mass or a stiffness against rotation carries two more lengths."""
        numbers = parse_dofs(dofs)
        for some, factor in ((numbers[numbers < 3], mass), (numbers[numbers > 2], mass * length**2)):
            if len(some):
                yield some, factor

    terms = [equation_terms(model, equation) for equation in model.equations]
    return replace(
        model,
        nodes=model.nodes * length,
        blocks=[replace(block, section=_section(block.section, length, mass)) for block in model.blocks],
        equations=[
            Equation(dofs // 6, dofs % 6, values * length ** (dofs % 6 // 3)) for dofs, values in terms
        ],
        masses=[
            replace(point, mass=np.multiply(point.mass, factor), directions=dofs)
            for point in model.masses
            for dofs, factor in halves(point.directions)
        ],
        springs=[
            replace(spring, stiffness=np.multiply(spring.stiffness, factor), dof=dofs)
            for spring in model.springs
            for dofs, factor in halves(spring.dof)
        ],
    )


def _section(section: Section, length: float, mass: float) -> Section:
    old = section.material
    names = old.moduli if isinstance(old, OrthotropicMaterial) else ["young"]
    moduli = {name: value * mass / length for name in names if (value := getattr(old, name)) is not None}
    material = replace(old, density=old.density * mass / length**3, **moduli)
    sizes = {}
    for name in _POWERS.keys() & {own for own, value in vars(section).items() if value is not None}:
        value = np.multiply(getattr(section, name), length ** _POWERS[name])
        sizes[name] = tuple(value.tolist()) if isinstance(getattr(section, name), tuple) else value
    return replace(section, material=material, **sizes)
