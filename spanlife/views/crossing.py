"""A vehicle's crossing as frames: on the stage, and as a time series for ParaView."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from dynamics import Lane, Passage
from fem.vtu import load_meshio, write_vtu
from spanlife.errors import InputError
from spanlife.report.scene import SWING, Scene
from spanlife.runtime.output_folder import OutputFolder, atomic_path
from spanlife.views.stage import INK, Stage

MOST_FRAMES = 1000


@dataclass(frozen=True, eq=False)
class Crossing:
    """`displacements` are (frames, nodes, 3), and `axles` (frames, axles, 3), NaN while off the lane."""

    structure: Scene
    time: np.ndarray
    displacements: np.ndarray
    axles: np.ndarray

    @cached_property
    def _sizes(self) -> np.ndarray:
        return np.linalg.norm(self.displacements, axis=2)

    @property
    def peak_frame(self) -> int:
        return int(self._sizes.max(axis=1).argmax())

    @property
    def scene(self) -> Scene:
        """Coloured by the frame of the greatest displacement, so that one scale serves all."""
        values = self._sizes[self.peak_frame] * 1e3
        return replace(self.structure, values=values, value_label="Displacement (mm)", markers=(), lines=())

    def set_frame(self, stage: Stage, index: int) -> None:
        model = self.structure.model
        factor = float(f"{0.6 * SWING * model.size / (self._sizes.max() or 1.0):.1g}")
        moved = factor * self.displacements[index]
        stage.move(moved, self._sizes[index] * 1e3)
        axles = self._on_lane(index)
        nearest = [np.argmin(((model.nodes - axle) ** 2).sum(axis=1)) for axle in axles]
        stage.dots(axles + moved[np.array(nearest, dtype=int)], INK, 13, name="axles")
        stage.caption(f"{self.structure.caption}, {self.time[index]:.2f} s, displacements × {factor:g}")

    def _on_lane(self, index: int) -> np.ndarray:
        return self.axles[index][np.isfinite(self.axles[index]).all(axis=1)]

    def write_series(self, path: Path) -> None:
        """A .pvd file that lists VTU files in a folder beside it: the structure, and the axles."""
        folder = path.with_name(f"{path.stem}-frames")
        root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
        collection = ElementTree.SubElement(root, "Collection")
        meshio = load_meshio()
        with OutputFolder(folder) as output:
            for index, time in enumerate(self.time):
                names = [f"structure-{index:04}.vtu"]
                write_vtu(
                    output.stage(names[0]), self.structure.model, {"displacement": self.displacements[index]}
                )
                if len(axles := self._on_lane(index)):
                    names.append(f"axles-{index:04}.vtu")
                    dots = meshio.Mesh(axles, [("vertex", np.arange(len(axles))[:, None])])
                    meshio.vtu.write(output.stage(names[1]), dots)
                for part, name in enumerate(names):
                    entry = {
                        "timestep": repr(float(time)),
                        "part": str(part),
                        "file": f"{folder.name}/{name}",
                    }
                    ElementTree.SubElement(collection, "DataSet", entry, name=name.partition("-")[0])
        with atomic_path(path) as temporary:
            ElementTree.ElementTree(root).write(temporary, encoding="utf-8", xml_declaration=True)


def crossing_of(passage: Passage, frames: int) -> Crossing:
    """Evenly spaced frames, from the start until a little after the last axle has left."""
    if not isinstance(frames, int) or not 2 <= frames <= MOST_FRAMES:
        raise InputError(f"a crossing is shown in 2 to {MOST_FRAMES} frames, not {frames}")
    last = len(passage.time) - 1
    trials = np.linspace(0, last, 400).astype(int)
    loaded = [step for step in trials if np.isfinite(passage.axle_points(step)).any()]
    steps = np.unique(np.linspace(0, min(last, 1.15 * max(loaded, default=last)), frames).astype(int))
    displacements = [passage.displacements(step).reshape(-1, 6)[:, :3] for step in steps]
    lane = passage.runs[0].lane
    structure = Scene(
        passage.model,
        f"{passage.vehicle.name} at {3.6 * passage.speed:.4g} km/h",
        up=-lane.down if isinstance(lane, Lane) else (0, 1, 0),
    )
    axles = np.array([passage.axle_points(step) for step in steps])
    return Crossing(structure, passage.time[steps], np.array(displacements), axles)
