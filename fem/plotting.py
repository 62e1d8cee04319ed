"""The hook behind ``.plot()``.

Only the ``spanlife`` package draws. Its drawings register themselves on `draw` when the entry point
``spanlife.drawings`` is loaded, which waits for the first plot because 3D libraries import slowly.
"""

from functools import singledispatch
from importlib.metadata import entry_points
from typing import Any


@singledispatch
def draw(subject: object, *args: Any, **options: Any) -> Any:
    raise TypeError(f"nothing is set up to draw a {type(subject).__name__}; install spanlife with pip")


class Plottable:
    def plot(self, *args: Any, **options: Any) -> Any:
        """Show this in 3D, in a window or a notebook, or save a picture of it.

        Args:
            *args: What to show. Modes take a number from 1, or a list; by default the first 12. A static result
                takes a field: "displacement" (the default), "principal", "von-mises", or a stress such as "xx". A
                submodel takes a passage, for the stress of its greatest range, or a static result.
            **options: `save` writes a .png, .gif, .html or .pvd file and opens no window. ``show=False`` returns
                the ``pyvista.Plotter``. `size` is the width and the height in pixels, and `edges` draws the
                elements' edges. `up` is the direction that is up, and `towards_eye` that from the model to the
                camera. A static result also takes a shell's `face`, a passage its number of `frames`, and a bridge
                `all_welds`.
        """
        for drawings in entry_points(group="spanlife.drawings"):
            drawings.load()
        return draw(self, *args, **options)
