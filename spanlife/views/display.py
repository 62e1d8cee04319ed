"""Show a scene or a crossing in a window or a notebook, or save it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spanlife.errors import InputError
from spanlife.report import Report, Scene, Section, Verdict, render
from spanlife.report.scene import SWING
from spanlife.runtime.output_folder import atomic_path
from spanlife.views.crossing import Crossing
from spanlife.views.stage import INK, Stage
from spanlife.views.window import can_show, check_size, new_plotter, show_plotter

_SWING_FRAMES = 24
_FRAME_MS = 70


def display(
    subject: Scene | Crossing,
    *,
    save: str | Path | None = None,
    show: bool = True,
    size: tuple[int, int] = (1280, 720),
    edges: bool | None = None,
    towards_eye: ArrayLike | None = None,
    up: ArrayLike | None = None,
) -> Any:
    """The options of every `.plot()`. With ``show=False`` the PyVista plotter is returned, not shown."""
    crossing = subject if isinstance(subject, Crossing) else None
    scene = subject.scene if isinstance(subject, Crossing) else subject
    changes: dict[str, Any] = {"edges": edges, "towards_eye": towards_eye, "up": up}
    scene = replace(scene, **{name: value for name, value in changes.items() if value is not None})
    check_size(size)
    path = None if save is None else _checked(Path(save), scene, crossing)
    suffix = path.suffix.lower() if path else ""
    if path and suffix == ".html":
        return _save_page(scene, path)
    if path and crossing and suffix == ".pvd":
        return crossing.write_series(path)
    stage = Stage(new_plotter(size, off_screen=path is not None or not (show or can_show())), scene)
    if crossing:
        crossing.set_frame(stage, crossing.peak_frame)
    if path is None:
        _add_slider(stage, scene, crossing)
        return show_plotter(stage.plotter) if show else stage.plotter
    try:
        _save_pictures(stage, scene, crossing, path)
    finally:
        stage.plotter.close()
    return None


def _checked(path: Path, scene: Scene, crossing: Crossing | None) -> Path:
    kinds = [".png", *([".gif", ".pvd"] if crossing else [".gif", ".html"] if scene.shapes else [".html"])]
    if path.suffix.lower() not in kinds:
        raise InputError(f"{path}: this view can be saved as {' or '.join(kinds)}")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; name a file")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _save_page(scene: Scene, path: Path) -> None:
    counts = f"{len(scene.model.nodes)} nodes and {scene.model.element_starts[-1]} elements"
    page = render(Report(Verdict(counts), [Section("View", [scene])]), title=path.stem, warnings=None)
    with atomic_path(path) as temporary:
        temporary.write_text(page, encoding="utf-8")


def _save_pictures(stage: Stage, scene: Scene, crossing: Crossing | None, path: Path) -> None:
    from PIL import Image

    with atomic_path(path) as temporary:
        first = stage.picture()
        if path.suffix.lower() == ".png":
            first.save(temporary, optimize=True)
            return
        palette, frames = first.quantize(255), []  # One palette for all frames, so that none flickers.
        for index in range(len(crossing.time) if crossing else _SWING_FRAMES):
            if crossing:
                crossing.set_frame(stage, index)
            else:
                shape = scene.unit_shape(next(iter(scene.shapes)))
                stage.move(SWING * scene.model.size * np.cos(2 * np.pi * index / _SWING_FRAMES) * shape)
            frames.append(stage.picture().quantize(palette=palette, dither=Image.Dither.NONE))
        frames[0].save(temporary, save_all=True, append_images=frames[1:], duration=_FRAME_MS, loop=0)


def _add_slider(stage: Stage, scene: Scene, crossing: Crossing | None) -> None:
    """In a window, a slider steps through the frames or the shapes."""
    names = list(scene.shapes)
    count, start = (len(crossing.time), crossing.peak_frame) if crossing else (len(names), 0)

    def choose(index: int) -> None:
        if crossing:
            crossing.set_frame(stage, index)
        else:
            stage.show_shape(scene, names[index])

    if count > 1:
        stage.plotter.add_slider_widget(
            lambda value: choose(round(value) - 1),
            (1, count),
            value=start + 1,
            pointa=(0.7, 0.92),
            pointb=(0.96, 0.92),
            style="modern",
            color=INK,
            fmt="%.0f",
            interaction_event="always",
        )
