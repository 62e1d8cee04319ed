"""The meshes and histories that a run leaves for other programs."""

import numpy as np

from fem import Model
from fem.stresses import von_mises
from fem.vtu import write_vtu
from spanlife.assessment.results import MovingLoadResults
from spanlife.assessment.steps import step_key
from spanlife.runtime.output_folder import OutputFolder, file_stem


def write_exports(results: MovingLoadResults, output: OutputFolder, modes: int, details: int) -> None:
    """Of so many modes, and of so many details by rank."""
    shapes = results.shapes[:, :modes].T
    if len(shapes):
        arrays = {f"mode_{k}": shape.reshape(-1, 6)[:, :3] for k, shape in enumerate(shapes, 1)}
        _write_mesh(output, "modes.vtu", results.model, arrays, results.modes_stamp, len(shapes))
    for name, detail in list(results.details.items())[:details]:
        passage = results.passages[detail.worst]
        rows = map(
            "{:.12g},{:.12g}\n".format, passage.time.tolist(), (passage.details[name].stress / 1e6).tolist()
        )
        output.stage(f"history-{file_stem(name)}.csv").write_text(
            "time_s,stress_mpa\n" + "".join(rows), "utf-8"
        )
        if (field := detail.submodel) is not None:
            arrays = {
                "displacement_mm": field.displacements * 1e3,
                "stress_mpa": field.stress / 1e6,
                "von_mises_mpa": von_mises(field.stress) / 1e6,
            }
            _write_mesh(
                output, f"submodel-{file_stem(name)}.vtu", field.model, arrays, field.model.nodes, arrays
            )


def _write_mesh(
    output: OutputFolder, name: str, model: Model, arrays: dict[str, np.ndarray], *inputs: object
) -> None:
    """Leave the file as it is if an earlier run made it from the same ``inputs``."""
    content = step_key("mesh", *inputs)
    if not output.still_holds(name, content):
        write_vtu(output.stage(name, content), model, arrays)
