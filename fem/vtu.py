"""Writing a model and its fields as a VTU file, which ParaView opens."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np

from fem.model import Model

# meshio mirrors linear wedges as it writes them, as VTK 9.3 wanted. VTK 9.7 finds those inside out; this undoes it.
_ORDERS = {"wedge6": [0, 2, 1, 3, 5, 4]}


def load_meshio() -> Any:
    import meshio
    from meshio._mesh import topological_dimension

    topological_dimension.setdefault(
        "wedge15", 3
    )  # meshio 5.3 reads and writes this cell but forgets it here.
    return meshio


def write_vtu(
    path: str | PathLike[str],
    model: Model,
    point_data: Mapping[str, np.ndarray] | None = None,
    *,
    compress: bool = True,
) -> None:
    """Write the mesh for ParaView. Cells carry the index of their `block`.

    Args:
        path: The file.
        model: The `Model`.
        point_data: Arrays of one row a node, by name.
        compress: Make the file smaller.
    """
    meshio = load_meshio()
    blocks = {index: block for index, block in enumerate(model.blocks) if len(block.cells)}
    mesh = meshio.Mesh(
        model.nodes,
        [
            (block.element.shape.name, block.cells[:, _ORDERS.get(block.kind, slice(None))])
            for block in blocks.values()
        ]
        or [("vertex", np.arange(len(model.nodes))[:, None])],  # Springs and masses alone.
        point_data={name: np.ascontiguousarray(values) for name, values in (point_data or {}).items()},
        cell_data={"block": [np.full(len(block.cells), index, np.int32) for index, block in blocks.items()]}
        if blocks
        else None,
    )
    meshio.vtu.write(path, mesh, compression="zlib" if compress else None)
