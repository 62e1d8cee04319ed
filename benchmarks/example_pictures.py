"""Draw the examples for docs/gallery.md: ``python -m benchmarks.example_pictures``. It needs Chromium."""

import runpy
import subprocess
import tempfile
from pathlib import Path

import spanlife as sl
from benchmarks.detail_pictures import IMAGES, reduce_colours

EXAMPLES = Path(__file__).parents[1] / "examples"
SIZE = (640, 360)
OF_REPORTS = (
    "lambda-road",
    "beam-hslm",
    "rail-check",
    *(f"concrete-{job}" for job in ("check", "life", "design", "reliability")),
)


def _models() -> dict[str, sl.Model]:
    cases = {name: EXAMPLES / f"{name}.toml" for name in ("road-flm4", "flange-study", "concrete-bridge")}
    cases |= {name: EXAMPLES / name / "case.toml" for name in ("own-bridge", "own-mesh")}
    return {name: sl.read_case(case)["bridge"].model for name, case in cases.items()} | {
        "welded-girder": sl.read_deck(EXAMPLES / "welded-girder" / "girder.inp").model,
        "tub_girder": runpy.run_path(str(EXAMPLES / "tub_girder.py"))["bridge"].model,
        "measured_truss": runpy.run_path(str(EXAMPLES / "measured_truss.py"))["truss"]().model,
    }


def main() -> None:
    for name, model in _models().items():
        z_is_up = name in ("own-bridge", "own-mesh", "welded-girder")
        view = (
            {"up": (0, 0, 1), "towards_eye": (0.8, -1.0, -0.3)}
            if z_is_up
            else {"towards_eye": (1.0, -0.3, -0.8)}
        )
        model.plot(save=IMAGES / f"example-{name}.png", size=SIZE, **view)
        reduce_colours(IMAGES / f"example-{name}.png")
    for name in OF_REPORTS:
        with tempfile.TemporaryDirectory() as folder:
            sl.run_case(EXAMPLES / f"{name}.toml", folder)
            picture = IMAGES / f"example-{name}.png"
            flags = [
                "--headless",
                "--no-sandbox",
                "--hide-scrollbars",
                "--window-size=700,520",
                f"--screenshot={picture}",
            ]
            subprocess.run(
                ["chromium", *flags, Path(folder, "report.html").as_uri()], check=True, capture_output=True
            )
        reduce_colours(picture)


if __name__ == "__main__":
    main()
