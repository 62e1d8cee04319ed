"""The page of `spanlife check`: what a case describes, before anything is solved."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from spanlife.report.blocks import Cell, Report, Section, Table, Verdict
from spanlife.report.framing import is_straight
from spanlife.report.model_scenes import format_position, structure_scene
from spanlife.report.scene import Marker
from spanlife.report.section import section_drawings

if TYPE_CHECKING:
    from fem import Model


def model_report(
    model: "Model",
    lanes: Mapping[str, Sequence[ArrayLike]],
    points: Mapping[str, ArrayLike],
    details: Mapping[str, ArrayLike],
    facts: Mapping[str, Cell],
    *,
    up: ArrayLike = (0.0, 1.0, 0.0),
) -> Report:
    """`lanes` holds polylines; `points` and `details` hold positions."""
    welds = [
        Marker(position, name, kind="weld", facts={"x, y, z (m)": format_position(position)})
        for name, position in details.items()
    ]
    scene = structure_scene(model, lanes=lanes, points=points, welds=welds, up=up)
    places = [
        [name, kind, *np.round(np.asarray(position, dtype=float), 3)]
        for kind, named in (("detail", details), ("output point", points))
        for name, position in named.items()
    ]
    figures = {
        "Nodes": len(model.nodes),
        "Elements": int(model.element_starts[-1]),
        "Lanes": len(lanes),
        "Details": len(details),
    }
    return Report(
        Verdict("The case is valid. Nothing has been solved.", figures),
        [
            Section("Structure", [scene, *section_drawings(model, lanes, up), *parts_tables(model)]),
            Section("Places", [Table(["Name", "Kind", "x (m)", "y (m)", "z (m)"], places)] if places else []),
        ],
        inputs=facts,
    )


def parts_tables(model: "Model") -> list[Table]:
    """The model's blocks, with those of one name and material together.

    A bridge as one beam has no table: its material only stands in for the given stiffness and mass.
    """
    if is_straight(model):
        return []
    counts: dict[tuple[str, str, float, float], int] = {}
    thicknesses: dict[tuple[str, str, float, float], list[float]] = {}
    for block in model.blocks:
        material = block.section.material
        key = (block.name, block.kind, material.young / 1e9, material.density)
        counts[key] = counts.get(key, 0) + len(block.cells)
        plate = np.ravel(getattr(block.section, "thickness", [])) * 1e3
        thicknesses.setdefault(key, []).extend([plate.min(), plate.max()] if plate.size else [])
    rows: list[list[Cell]] = []
    for key, count in counts.items():
        ends = (min(thicknesses[key]), max(thicknesses[key])) if thicknesses[key] else ()
        plates = " to ".join(dict.fromkeys(f"{end:.4g}" for end in ends))
        rows.append([key[0] or None, key[1], plates or None, count, key[2], key[3]])
    columns = ["Part", "Element", "Thickness (mm)", "Elements", "Young's modulus (GPa)", "Density (kg/m³)"]
    return [Table(columns, rows, "The parts of the model")]
