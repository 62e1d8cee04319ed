"""A calculation sheet as its reader has it: nothing but the printed text of its tables."""

import re
from html.parser import HTMLParser

_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


class _Tables(HTMLParser):
    def __init__(self):
        super().__init__()
        self.sections, self._text, self._rows = {}, "", []

    def handle_starttag(self, tag, attributes):
        if tag in ("h2", "figcaption", "td", "th"):
            self._text = ""
        if tag == "tr":
            self._rows.append([])

    def handle_data(self, data):
        self._text += data

    def handle_endtag(self, tag):
        if tag == "h2":
            self._tables = self.sections[self._text] = {}
        elif tag == "figcaption":
            self._rows = self._tables[self._text] = []
        elif tag in ("td", "th") and self._rows:
            self._rows[-1].append(self._text)
        elif tag == "figure":
            self._rows = []


def sheet_of(folder, weld):
    """Each table of the weld's section, by its caption, as rows of text."""
    parser = _Tables()
    parser.feed((folder / "sheet.html").read_text(encoding="utf-8"))
    return parser.sections[f"Detail “{weld}”"]


def table(sheet, start):
    return next(rows for caption, rows in sheet.items() if caption.startswith(start))


def number(text):
    return float(re.sub(r"\s", "", text).replace("×10", "e").replace("∞", "inf").translate(_RAISED))


def values(sheet, start):
    """By label, without its unit."""
    return {re.sub(r" \([^()]*\)$", "", row[0]): number(row[1]) for row in table(sheet, start)[1:] if row[1]}


def redone(sheet, kind="normal"):
    """Miner's sum from the printed curve and the printed ranges and counts. Each row's N and n/N must agree."""
    curve, s = values(sheet, "Resistance"), "Δσ" if kind == "normal" else "Δτ"
    strength, total = curve[f"Design strength {s}d"], 0.0
    if kind == "normal":
        labels = list(curve)
        product = curve["Category ΔσC"] / curve["γMf"] / curve["γFf"]
        for label in labels[labels.index("Category ΔσC") + 1 : labels.index("γMf")]:
            product *= curve[label]
        assert abs(product / strength - 1) < 3e-4
    *rows, last = table(sheet, f"The cycles of {kind}")[1:]
    for stress, count, endurance, damage in rows:
        stress, count = number(stress), number(count)
        if stress < curve.get(f"Cut-off {s}L", 0):
            assert (endurance, damage) == ("∞", "0")
            continue
        cycles = 2e6 * (strength / stress) ** curve[f"Slope m of {s}"]
        if stress < (knee := curve.get(f"Knee {s}k", 0)):
            cycles = curve[f"Cycles Nk at {s}k"] * (knee / stress) ** curve[f"Slope m2 of {s}"]
        assert abs(number(endurance) / cycles - 1) < 1e-3 and abs(number(damage) * cycles / count - 1) < 1e-3
        total += count / cycles
    assert abs(total - number(last[3])) <= 1e-3 * total
    return total
