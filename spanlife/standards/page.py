"""The page docs/standards.md."""

from spanlife.standards import TOPICS, standard_values

_TITLES = {
    "railway": "Railway traffic",
    "road": "Road traffic",
    "fatigue": "Fatigue and concrete",
    "checks": "Code checks",
}
_INTRODUCTION = """\
# Values from standards

Every value that spanlife takes from a standard. The standards themselves were not at hand, so check each value,
its clause and your national annex before you design with it.

- **confirmed**: all of it was seen in the secondary source named, which is often another program and may share
  a mistake. The clause number may still be recalled. Where the source's name was not kept, the row says so.
- **recalled**: some or all of it is from memory. The last column says what was seen.
- **assumed**: no source gives it.

A report lists, among its assumptions, each recalled or assumed value that its results rest on. A script gets the
same sentences from `spanlife.standards.caveats(keys)`; a built-in vehicle's keys are in `vehicle.standards`.
"""


def page() -> str:
    lines = [_INTRODUCTION]
    for topic in TOPICS:
        lines += [
            f"## {_TITLES[topic]}\n",
            "| Key | What | Value | Clause | Basis | Seen in |",
            "|---" * 6 + "|",
        ]
        for key, row in standard_values().items():
            if row.topic == topic:
                basis = row.basis if row.basis == "confirmed" else f"**{row.basis}**"
                cells = (f"`{key}`", row.what, row.value, row.clause, basis, row.source)
                lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        lines.append("")
    return "\n".join(lines)
