"""What `.plot()` shows of each class. Further options go to `display`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dynamics import Passage
from fem import Model, Modes, StaticResult
from fem.plotting import draw
from models import Bridge
from spanlife.assessment.findings import SubmodelField
from spanlife.report import Line, Marker, Scene
from spanlife.report.model_scenes import deformed_scene, modes_scene, structure_scene
from spanlife.report.weld import submodel_scene
from spanlife.views.crossing import crossing_of
from spanlife.views.display import display
from spanlife.views.fields import mode_numbers, stress_field
from submodel import Detail, Submodel
from submodel.result import SubmodelResult

_UP = (0.0, 1.0, 0.0)


@draw.register
def _model(model: Model, **options: Any) -> Any:
    return display(structure_scene(model, edges=True), **options)


@draw.register
def _bridge(bridge: Bridge, *, all_welds: bool = False, **options: Any) -> Any:
    sites = bridge.welds if all_welds else bridge.details
    welds = [Marker(site.placement.origin, name, kind="weld") for name, site in sites.items()]
    if all_welds:
        welds += [
            Marker(np.asarray(weld.point), name, kind="weld") for name, weld in bridge.nominal_welds.items()
        ]
    lanes = {name: list(lane.wheel_lines()) for name, lane in bridge.lanes.items()}
    return display(structure_scene(bridge.model, lanes=lanes, points=bridge.points, welds=welds), **options)


@draw.register
def _modes(modes: Modes, mode: int | Sequence[int] | None = None, **options: Any) -> Any:
    numbers = mode_numbers(mode, len(modes))
    return display(modes_scene(modes.model, modes.frequencies_hz, modes.shapes, numbers=numbers), **options)


@draw.register
def _static(result: StaticResult, field: str = "displacement", *, face: str = "mid", **options: Any) -> Any:
    if field == "displacement":
        values, label = np.linalg.norm(result.displacements, axis=1) * 1e3, "Displacement (mm)"
    else:
        values, label = stress_field(result.stresses(face) / 1e6, field)
        label += " (MPa)"
    return display(deformed_scene(result.model, result.displacements, values, label), **options)


@draw.register
def _passage(passage: Passage, *, frames: int = 60, **options: Any) -> Any:
    return display(crossing_of(passage, frames), **options)


@draw.register
def _detail(detail: Detail, **options: Any) -> Any:
    toes = [Line(toe.points, "weld toe") for toe in detail.toes]
    return display(Scene(detail.model, detail.name, lines=toes, up=(0, 0, 1), edges=True), **options)


@draw.register
def _submodel_result(result: SubmodelResult, **options: Any) -> Any:
    return display(submodel_scene(SubmodelField.of(result, result.detail.name)), **options)


@draw.register
def _submodel(submodel: Submodel, load: Any = None, **options: Any) -> Any:
    """The mesh; its stress under a static result or a vector; or its greatest range in a passage."""
    if load is None:
        toes = [Line(submodel.placement.to_global(toe.points), "weld toe") for toe in submodel.detail.toes]
        outward = sum(np.reshape(toe.normal, (-1, 3))[0] for toe in submodel.detail.toes[:1])
        eye = (outward + np.array([0.6, 0.5, 0.1])) @ submodel.placement.axes
        scene = Scene(submodel.model, submodel.detail.name, lines=toes, towards_eye=eye, edges=True)
        return display(scene, **options)
    caption = submodel.detail.name
    if isinstance(load, Passage):
        lowest, highest = submodel.weld.worst(load.response(submodel.probe)).steps
        caption += f": the state at {load.time[highest]:.3f} s less that at {load.time[lowest]:.3f} s"
        load = load.displacements(highest) - load.displacements(lowest)
    return display(submodel_scene(SubmodelField.of(submodel.solve(load), caption), up=_UP), **options)
