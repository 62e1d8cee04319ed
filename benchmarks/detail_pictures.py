"""Draw the pictures of docs/details.md and docs/check-a-welded-detail.md.

python -m benchmarks.detail_pictures
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PIL import Image

from benchmarks.detail_examples import EXAMPLES

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def save(subject: Any, name: str, size: tuple[int, int], **options: Any) -> None:
    path = IMAGES / f"detail-{name}.png"
    subject.plot(save=path, size=size, **options)
    reduce_colours(path)


def reduce_colours(path: Path) -> None:
    """A palette makes the file a third of the size."""
    with Image.open(path) as picture:
        small = picture.convert("RGB").quantize(128, dither=Image.Dither.NONE)
    small.save(path, optimize=True)


def main() -> None:
    for name, description in EXAMPLES.items():
        if name != "cruciform-fused":
            save(description, name.replace("fillets", "joint"), (560, 360), towards_eye=(0.9, 1.0, 0.7))
    save(EXAMPLES["longitudinal-attachment"].specimen().solve(membrane=100e6), "hot-spot", (800, 480))
    joint: Any = EXAMPLES["cruciform-fillets"]
    rounded = replace(joint, plate_width=0.02, rounded=True)
    save(rounded.specimen().solve(membrane=50e6, method="notch"), "notch", (800, 480))


if __name__ == "__main__":
    main()
