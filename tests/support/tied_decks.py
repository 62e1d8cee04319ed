"""Cantilevers 400 long of two parts with unmatched meshes, which a tie joins. Loads go on the surface TIP."""

import numpy as np

from support.decks import STEEL, part

TIE = "*TIE, NAME=T\nSECONDARY, MAIN\n"


def section(name, type_name, thickness=10.0):
    if type_name.startswith("S"):
        return f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL\n{thickness}\n"
    return f"*SOLID SECTION, ELSET={name}, MATERIAL=STEEL\n"


def end_to_end(inner, outer, counts, others, depth=40.0, gap=0.0):
    """The outer half is the secondary one. Both are 100 wide, and centred on z = 0."""
    text = ""
    for name, kind, divisions, first, start, surfaces in (
        ("A", inner, counts, 0, 0, {"ROOT": lambda x, y, z: x == 0, "MAIN": lambda x, y, z: x == 200}),
        (
            "B",
            outer,
            others,
            5000,
            200 + gap,
            {"SECONDARY": lambda x, y, z: x == 0, "TIP": lambda x, y, z: x == 200},
        ),
    ):
        shift = np.array([start, 0, -depth / 2 * (len(divisions) == 3)])
        text += part(
            name, kind, divisions, (200, 100, depth)[: len(divisions)], first, shift.__add__, **surfaces
        )
    return text + STEEL + section("A", inner, depth) + section("B", outer, depth)


def on_a_plate(lower, upper, counts, others, *, upright):
    """A plate 10 thick with a second one upon it: lying flat, or upright on its middle as a web 60 high."""

    def place(nodes):
        if upright:
            return nodes[:, [0, 2, 1]] + (0, 50, 5)
        return nodes + np.array([0, 0, 10 - 5 * (len(others) == 3)])

    shift = np.array([0, 0, -5 * (len(counts) == 3)])
    ends = {"ROOT": lambda x, y, z: x == 0, "TIP": lambda x, y, z: x == 400}
    top = {"MAIN": lambda x, y, z: z == 10} if len(counts) == 3 else {}
    text = part("A", lower, counts, (400, 100, 10)[: len(counts)], 0, shift.__add__, **ends, **top)
    text += "" if top else "*SURFACE, NAME=MAIN\nA, SPOS\n"
    foot = {"SECONDARY": lambda x, y, z: (y if upright else z) == 0} if upright or len(others) == 3 else {}
    size = (400, 60) if upright else (400, 100, 10)[: len(others)]
    text += part("B", upper, others, size, 5000, place, **foot, BACK=lambda x, y, z: x == 0)
    text += "" if foot else "*SURFACE, NAME=SECONDARY\nB, SNEG\n"
    return text + STEEL + section("A", lower) + section("B", upper)
