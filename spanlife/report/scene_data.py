"""Scenes packed for the page: scaled into the unit sphere, rounded to 16 bits, and deflated."""

import base64
import hashlib
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spanlife.report.colours import TOE, legend_of, line_colours, marker_key, scale_of
from spanlife.report.framing import Framing, frame
from spanlife.report.scene import SWING, Scene
from spanlife.report.surface import Surface, surface_of

_ASPECTS = (11 / 5, 5.0)  # The least and the greatest width of a canvas, over its height.
_FULL = 32767
_MOST_LABELS = 8


def _toe_segments(scene: Scene) -> np.ndarray:
    """Both ends of each segment."""
    toes = [
        np.repeat(np.asarray(line.points, dtype=float), 2, axis=0)[1:-1]
        for line in scene.lines
        if line.is_toe
    ]
    return np.vstack([np.empty((0, 3)), *toes])


class ScenePacker:
    """Packs the scenes of one page. An array that several of them use is kept once, in `arrays`."""

    def __init__(self) -> None:
        self.arrays: dict[str, dict[str, Any]] = {}

    def pack(self, scene: Scene) -> dict[str, Any]:
        model = scene.model
        surface = surface_of(model)
        centre, radius = (model.nodes.min(axis=0) + model.nodes.max(axis=0)) / 2, model.size / 2
        size = np.maximum(np.ptp(model.nodes, axis=0) / 2, 1e-9 * radius)

        def scaled(points: ArrayLike) -> list[Any]:
            return np.round((np.asarray(points, dtype=float) - centre) / radius, 6).tolist()

        def camera(view: Framing) -> dict[str, Any]:
            return {
                "up": view.up.tolist(),
                "eye": view.eye.tolist(),
                "target": scaled(view.target),
                "halfWidth": view.half_width / radius,
                "halfHeight": view.half_height / radius,
            }

        view, colours, labelled = frame(scene), line_colours(scene), scene.labelled(_MOST_LABELS)
        parts = {name: getattr(surface, name) for name in ("triangles", "edges", "outline", "members")}
        return {
            "size": (size / radius).tolist(),
            "mesh": {
                "positions": self._fractions((model.nodes[surface.nodes] - centre) / size),
                "toes": self._fractions((_toe_segments(scene) - centre) / size),
                **{name: self._store(part.astype("<u4"), "uint32") for name, part in parts.items()},
            },
            "camera": camera(frame(scene, whole=True)),
            "closeUp": scene.focus and camera(view),
            "aspect": float(np.clip(view.half_width / view.half_height, *_ASPECTS)),
            **self._fields(scene, surface),
            "swing": 2 * SWING,
            "markers": [
                {
                    "position": scaled(marker.position),
                    "name": marker.name,
                    "kind": marker.kind,
                    "colour": marker_key(marker)[1],
                    "facts": list(marker.facts.items()),
                    "label": marker.label,
                    "labelled": marker in labelled,
                }
                for marker in scene.markers
            ],
            "lines": [
                {"points": scaled(line.points), "colour": colours[line.name]}
                for line in scene.lines
                if not line.is_toe
            ],
            "stretches": [
                [each.name, each.key[1], scaled(each.position), scaled(np.reshape(each.points, (-1, 3)))]
                for each in scene.stretches
            ],
            "toeInk": [channel / 255 for channel in bytes.fromhex(TOE[1:] + "ff")],
            "keys": [dict(zip(("label", "colour", "kind"), key, strict=True)) for key in legend_of(scene)],
            "edges": scene.edges,
            "seeThrough": scene.see_through,
        }

    def _fields(self, scene: Scene, surface: Surface) -> dict[str, Any]:
        shapes = [
            {
                "name": scene.shape_label(name),
                "local": scene.is_local(name),
                "key": self._fractions(scene.unit_shape(name)[surface.nodes]),
            }
            for name in scene.shapes
        ]
        scale, values, label = scale_of([0.0, 1.0]), None, "Relative displacement" if shapes else ""
        if scene.values is not None and not shapes:
            shown = np.asarray(scene.values, dtype=float)[surface.nodes]
            scale, label = scale_of(shown), scene.value_label or "Value"
            values = self._fractions((shown[:, None] - scale.low) / scale.span)
        scales = [{"label": label, "colours": scale.colours, "ticks": scale.ticks}] if label else []
        return {"shapes": shapes, "values": values, "palette": scale.colours, "scales": scales}

    def _fractions(self, rows: np.ndarray) -> str:
        return self._store(np.rint(np.nan_to_num(rows).clip(-1, 1) * _FULL).astype("<i2"), "int16")

    def _store(self, rows: np.ndarray, kind: str) -> str:
        key = hashlib.sha256(kind.encode() + str(rows.shape).encode() + rows.tobytes()).hexdigest()[:16]
        if key not in self.arrays:
            # Neighbouring rows differ little, so their differences deflate well. Overflow undoes itself.
            steps = np.ascontiguousarray(np.diff(rows, axis=0, prepend=np.zeros_like(rows[:1])))
            planes = steps.view(np.uint8).reshape(-1, rows.itemsize).T  # The high bytes are mostly alike.
            packer = zlib.compressobj(1, strategy=zlib.Z_RLE if kind == "int16" else zlib.Z_DEFAULT_STRATEGY)
            data = base64.b64encode(packer.compress(planes.tobytes()) + packer.flush()).decode()
            self.arrays[key] = {"type": kind, "width": rows.shape[1], "data": data}
        return key
