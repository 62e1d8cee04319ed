"""Draw the starters for the docs: ``python -m benchmarks.bridge_pictures [NAME ...]``."""

import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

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


def weld_lines(out: str) -> None:
    """The README's picture: the first view in the report of a run of the half-through starter."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1100, "height": 900})
        page.goto(Path(out, "report.html").resolve().as_uri())
        scene = page.locator(".scene").first
        scene.scroll_into_view_if_needed()
        page.wait_for_timeout(3000)
        scene.screenshot(path=IMAGES / "weld-lines.png")


def main(names: list[str]) -> None:
    for name in names or EYES:
        path = IMAGES / f"bridge-{name}.png"
        sl.read_case(STARTERS[name])["bridge"].model.plot(save=path, size=(900, 480), towards_eye=EYES[name])
        reduce_colours(path)


if __name__ == "__main__":
    main(sys.argv[1:])
    if not sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            sl.run_case(STARTERS["half-through"], folder)
            weld_lines(folder)
