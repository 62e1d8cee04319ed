"""The meshes and histories that a run leaves for other programs."""

import numpy as np

from fem import Model
from fem.stresses import von_mises
from fem.vtu import load_meshio, write_vtu
from spanlife.assessment.findings import SubmodelField
from spanlife.assessment.ranking.ranked import WeldRanking
from spanlife.assessment.ranking.tables import weld_figures
from spanlife.assessment.results import MovingLoadResults
from spanlife.assessment.steps import step_key
from spanlife.runtime.output_folder import OutputFolder, file_stem
from spanlife.runtime.us_units import Units


def write_exports(
    results: MovingLoadResults, output: OutputFolder, modes: int, details: int, units: Units
) -> None:
    """Of so many modes, and of so many details by rank."""
    shapes = results.shapes[:, :modes].T
    if len(shapes):
        arrays = {f"mode_{k}": shape.reshape(-1, 6)[:, :3] for k, shape in enumerate(shapes, 1)}
        _write_mesh(output, "modes.vtu", results.model, arrays, results.modes_stamp, len(shapes))
    heading, factor = units.key("stress_mpa")
    for name, detail in list(results.details.items())[:details]:
        passage = results.passages[detail.worst]
        rows = map(
            "{:.12g},{:.12g}\n".format,
            passage.time.tolist(),
            (passage.details[name].stress / 1e6 * factor).tolist(),
        )
        output.stage(f"history-{file_stem(name)}.csv").write_text(
            f"time_s,{heading}\n" + "".join(rows), "utf-8"
        )
        if detail.submodel is not None:
            write_solid(output, name, detail.submodel)
    if results.ranking is not None:
        write_ranking(output, results.ranking)


def write_solid(output: OutputFolder, name: str, field: SubmodelField) -> None:
    arrays = {
        "displacement_mm": field.displacements * 1e3,
        "stress_mpa": field.stress / 1e6,
        "von_mises_mpa": von_mises(field.stress) / 1e6,
    }
    _write_mesh(output, f"submodel-{file_stem(name)}.vtu", field.model, arrays, field.model.nodes, arrays)


def write_ranking(output: OutputFolder, ranking: WeldRanking) -> None:
    """A vertex for each place, and the edges of the lines, each with the figures of its worst place."""
    starts = np.cumsum([len(ranking.welds), *(len(line.points) for line in ranking.lines)])
    first, worst = (
        {line.name: start for line, start in zip(ranking.lines, starts, strict=False)},
        dict[int, int](),
    )
    for number, weld in enumerate(ranking.welds):
        for edge in range(*weld.stretch):
            worst.setdefault(first[weld.line] + edge, number)
    figures = list(map(weld_figures, ranking.welds))
    keys = "category_mpa", "max_range_mpa", "shell_range_mpa", "damage", "life_years"
    arrays = {key: np.array([each[key] for each in figures], dtype=float).clip(max=1e30) for key in keys}
    arrays |= {
        "rank": np.arange(1, len(figures) + 1),
        "solid": np.array([int(each["method"] == "solid") for each in figures]),
    }
    edges, owners = np.array(list(worst), dtype=int), list(worst.values())
    cells = [("vertex", np.arange(len(figures))[:, None]), ("line", np.column_stack([edges, edges + 1]))]
    meshio, parts = load_meshio(), 1 + bool(owners)
    mesh = meshio.Mesh(
        np.vstack([[weld.toe for weld in ranking.welds], *(line.points for line in ranking.lines)]),
        cells[:parts],
        cell_data={key: [values, values[owners]][:parts] for key, values in arrays.items()},
    )
    meshio.vtu.write(output.stage("welds.vtu"), mesh)


def _write_mesh(
    output: OutputFolder, name: str, model: Model, arrays: dict[str, np.ndarray], *inputs: object
) -> None:
    """Leave the file as it is if an earlier run made it from the same ``inputs``."""
    content = step_key("mesh", *inputs)
    if not output.still_holds(name, content):
        write_vtu(output.stage(name, content), model, arrays)
