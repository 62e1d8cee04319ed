"""The slab over inner supports, where hogging cracks it and only its reinforcement carries (EN 1994-2, 5.4.2.3)."""

from dataclasses import replace

import numpy as np

from fem.errors import ModelError
from fem.model import Block, Model
from models.drafting.lines import rectangles
from models.plate_girder.layout import Layout


def _modulus(layout: Layout) -> float:
    return (layout.bridge.slab.reinforcement or 0.0) * layout.bridge.steel.young


def with_cracked_slab(model: Model, layout: Layout) -> Model:
    """The shells whose centres lie within the cracked length keep their mass and get the stiffness of the bars."""
    if not (length := layout.bridge.slab.cracked_length):
        return model
    (index,) = model.block_indices("slab")
    slab = model.blocks[index]
    centres = rectangles(layout.slab_x_lines, layout.slab_y, layout.slab_z_lines)[..., 2].mean(
        axis=1
    )  # As drafted.
    near = np.abs(centres[:, None] - layout.supports[1:-1]) <= length
    if not near.any(axis=0).all():
        raise ModelError(f"a cracked length of {length:g} m holds no shell of the slab; check its unit")
    bars = replace(slab.section.material, young=_modulus(layout), name="cracked concrete")
    cracked = near.any(axis=1)
    parts = [
        Block(slab.kind, slab.cells[rows], replace(slab.section.take(rows), material=material), slab.name)
        for material, rows in ((slab.section.material, ~cracked), (bars, cracked))
        if rows.any()
    ]
    return replace(model, blocks=[*model.blocks[:index], *parts, *model.blocks[index + 1 :]])


def slab_assumptions(layout: Layout) -> list[str]:
    slab = layout.bridge.slab
    if len(layout.supports) < 3:
        return []
    if not slab.cracked_length:
        return ["The slab is uncracked, also over the inner supports."]
    return [
        f"The slab is cracked for {slab.cracked_length:g} m on each side of the inner supports. There it has the "
        f"stiffness of {100 * (slab.reinforcement or 0.0):g} % of reinforcement, "
        f"{_modulus(layout) / 1e9:.3g} GPa in every direction, with no tension stiffening."
    ]
