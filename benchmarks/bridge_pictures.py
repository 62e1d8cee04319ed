"""Draw the starters for the docs: ``python -m benchmarks.bridge_pictures [NAME ...]``."""

import sys

import spanlife as sl
from benchmarks.detail_pictures import IMAGES, reduce_colours
from spanlife.commands.new import STARTERS

EYES = {
    "half-through": (0.9, 0.7, -1.0),
    "haunched": (1.0, -0.4, -0.9),
    "orthotropic": (0.6, -0.5, -0.75),
    "box": (0.45, -0.22, -1.0),
    "truss": (1.0, 0.35, -0.55),
}


def main(names: list[str]) -> None:
    for name in names or EYES:
        path = IMAGES / f"bridge-{name}.png"
        sl.read_case(STARTERS[name])["bridge"].model.plot(save=path, size=(900, 480), towards_eye=EYES[name])
        reduce_colours(path)


if __name__ == "__main__":
    main(sys.argv[1:])
