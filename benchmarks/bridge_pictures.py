"""Draw the pictures of docs/bridges.md from the starters.

python -m benchmarks.bridge_pictures
"""

from PIL import Image

import spanlife as sl
from benchmarks.detail_pictures import IMAGES
from spanlife.commands.new import STARTERS

EYES = {"half-through": (0.9, 0.7, -1.0), "haunched": (1.0, -0.4, -0.9)}


def main() -> None:
    for name, eye in EYES.items():
        path = IMAGES / f"bridge-{name}.png"
        sl.read_case(STARTERS[name])["bridge"].model.plot(save=path, size=(900, 480), towards_eye=eye)
        with Image.open(path) as picture:
            small = picture.convert("RGB").quantize(128, dither=Image.Dither.NONE)
        small.save(path, optimize=True)


if __name__ == "__main__":
    main()
