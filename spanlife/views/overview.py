"""One picture of a run: the bridge with its lives, beside the stress in a submodel."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from spanlife.assessment.results import MovingLoadResults
from spanlife.errors import InputError
from spanlife.report.moving_load import bridge_scene
from spanlife.report.numbers import format_number
from spanlife.report.scene import Scene
from spanlife.report.weld import submodel_scene
from spanlife.runtime.output_folder import atomic_path
from spanlife.views.stage import Stage
from spanlife.views.stored import solid_field
from spanlife.views.window import check_size, new_plotter

_BRIDGE_SHARE = 0.62


def save_overview(
    results: MovingLoadResults, detail: str | None, path: Path | None, size: tuple[int, int]
) -> None:
    """The submodel is that of `detail`, or else the first by rank that was kept."""
    if path is None or path.suffix.lower() != ".png":
        raise InputError("the overview is a picture; give --save FILE.png")
    check_size(size)
    kept = [name for name, each in results.details.items() if each.submodel is not None]
    if detail is None and not kept:
        raise InputError("the run kept no submodel to set beside the bridge; leave out --overview")
    name = kept[0] if detail is None else detail
    field, (width, height) = solid_field(results, name), size
    caption = f"{name}: a hot-spot range of {format_number(abs(field.hot_spot_stress) / 1e6, 3)} MPa"
    scale = 2 if max(size) <= 4000 else 1  # Drawn large and then reduced, which smooths the lines.
    split = round(_BRIDGE_SHARE * width)
    scene = bridge_scene(results)
    marks = [marker for marker in scene.markers if marker.kind != "point"]
    bridge = _picture(replace(scene, caption=results.title, markers=marks), (split, height), scale)
    solid = replace(submodel_scene(field, up=results.up), caption=caption)
    picture = bridge.crop((0, 0, width, height))
    picture.paste(_picture(solid, (width - split, height), scale), (split, 0))
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as temporary:
        picture.save(temporary, optimize=True)


def _picture(scene: Scene, size: tuple[int, int], scale: int) -> Any:
    stage = Stage(new_plotter((scale * size[0], scale * size[1]), off_screen=True), scene)
    try:
        return stage.picture().reduce(scale)
    finally:
        stage.plotter.close()
