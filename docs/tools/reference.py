"""Writes the pages of the manual that are made from the code: ``python docs/tools/reference.py``."""

import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1]


def pages() -> dict[str, str]:
    """The text of each page, by its path within docs."""
    import flags_page
    import keys_page
    import python_pages

    from spanlife.standards.page import page as standards_page

    texts = {
        "case-keys.md": keys_page.page(),
        "flags.md": flags_page.page(),
        "standards.md": standards_page(),
        **python_pages.pages(),
    }
    note = "<!-- Made from the code by `python docs/tools/reference.py`. Edit the code, not this page. -->"
    return {name: f"{text.rstrip()}\n\n{note}\n" for name, text in texts.items()}


if __name__ == "__main__":
    sys.path.insert(0, str(DOCS.parent))  # This checkout's code, whichever is installed.
    written = pages()
    for old in DOCS.glob("python/*.md"):
        old.unlink()
    for name, text in written.items():
        (DOCS / name).write_text(text, encoding="utf-8", newline="\n")
