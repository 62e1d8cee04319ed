"""The files that the cases in ``spanlife/keys`` name."""

from dataclasses import replace

import numpy as np

import spanlife as sl
from support.meshes import STEEL
from support.plated import box, lines, shell_model, solid_model
from support.weighed import WIDE

TABLES = {
    "axle.csv": "position_m,load_kn\n0,200\n",
    "light.csv": "position_m,load_kn\n0,5\n",
    "coach.csv": "position_m,load_kn\n0,150\n2.5,150\n12,150\n14.5,150\n",
    "wim.csv": WIDE,
    "wim-2.csv": WIDE.replace("150", "160"),
    "spectrum.csv": "moment_range_knm,share_percent\n300.5,70\n900,30\n",
    "spectrum-2.csv": "moment_range_knm,share_percent\n300,60\n900,40\n",
    "history.csv": "moment_knm\n0\n900.5\n300\n700\n0\n",
    "history-2.csv": "moment_knm\n0\n950\n0\n",
    "weights.csv": "weight_kn\n" + "".join(f"{100.5 + k**1.5}\n" for k in range(60)),
    "weights-2.csv": "weight_kn\n" + "".join(f"{100 + k**1.6}\n" for k in range(60)),
    "round.inp": "*NODE\n1,0,0,0\n2,4,0,0\n*ELEMENT,TYPE=B31,ELSET=ROD\n1,1,2\n"
    "*MATERIAL,NAME=S\n*ELASTIC\n210e9,0.3\n"
    "*BEAM SECTION,ELSET=ROD,MATERIAL=S,SECTION=RECT\n0.1,0.1\n0,1,0\n"
    "*NODE\n3,4,0,1\n*MPC\nBEAM,3,2\n*BOUNDARY\n1,1,6\n",
    "span.toml": 'analysis = "moving-load"\n[structure]\nmodel = "beam"\nspans_m = [20.0]\n'
    "bending_stiffness_knm2 = 3e7\nmass_kg_per_m = 14000\nelements_per_span = 4\n",
    "edits.csv": "x_m,y_m,z_m,leg_mm\n0.5,0,0,9\n",
}
STEPS = "".join(f"*STEP\n*STATIC\n*CLOAD,OP=NEW\nLOADED,3,{load}\n*END STEP\n" for load in (-9e4, 3e4))


def deck(model, rest=""):
    """Nodes, and the cells of each block as a set of its name."""
    types = {"shell4": "S4", "beam2": "B31", "brick20": "C3D20"}
    text = "*NODE\n" + "".join(f"{k},{x},{y},{z}\n" for k, (x, y, z) in enumerate(model.nodes.tolist(), 1))
    for block, start in zip(model.blocks, model.element_starts, strict=False):
        text += f"*ELEMENT,TYPE={types[block.kind]},ELSET={block.name or 'ALL'}\n"
        for number, cell in enumerate((block.cells + 1).tolist(), start + 1):
            row = list(map(str, [number, *cell]))
            text += ",\n".join(",".join(row[at : at + 16]) for at in range(0, len(row), 16)) + "\n"
    for name, nodes in model.node_sets.items():
        text += f"*NSET,NSET={name}\n" + "".join(f"{node + 1}\n" for node in nodes)
    return text + rest


def plated(plates, length):
    """Simply supported along x, with two static steps."""
    model = shell_model(plates)
    sets = {
        "WEST": model.nodes_at(x=0),
        "EAST": model.nodes_at(x=length),
        "LOADED": model.nodes_at(x=length / 2, z=0),
    }
    rest = "*MATERIAL,NAME=STEEL\n*ELASTIC\n210e9,0.3\n*DENSITY\n7850\n"
    rest += "".join(
        f"*SHELL SECTION,ELSET={name},MATERIAL=STEEL\n{each[3]}\n" for name, each in plates.items()
    )
    return deck(replace(model, node_sets=sets), f"{rest}*BOUNDARY\nWEST,1,3\nEAST,2,3\n{STEPS}")


def members():
    """A plate, a beam of each kind along it, and a solid."""
    plate = shell_model({"PLATE": (lines(0, 4, 2), lines(0, 5, 5), 0.0, 0.1)})
    section = sl.rectangle_section(STEEL, 0.1, 0.1)
    rows = {name: plate.nodes_at(y=y) for y, name in enumerate(("RECT", "TUBE", "I", "TEE", "BOX", "SPARE"))}
    beams = [
        sl.Block("beam2", np.column_stack([row[:-1], row[1:]]), section, name) for name, row in rows.items()
    ]
    solid = solid_model(box([0, 1], [0, 1], [-2, -1]))
    brick = replace(solid.blocks[0], cells=solid.blocks[0].cells + len(plate.nodes), name="BRICK")
    sets = {"WEST": plate.nodes_at(x=0), "EAST": plate.nodes_at(x=4)}
    return sl.Model(np.vstack([plate.nodes, solid.nodes]), [*plate.blocks, *beams, brick], node_sets=sets)


def composite():
    """A soft slab in two halves on two webs, with which it shares nodes."""
    x, z = lines(0, 4, 8), lines(-0.4, 0, 2)
    plates = {
        "SLAB": (x, lines(-0.6, 0, 2), 0.0, 0.2),
        "KERB": (x, lines(0, 0.6, 2), 0.0, 0.2),
        "WEB": (x, -0.3, z, 0.02),
        "OTHER": (x, 0.3, z, 0.02),
    }
    text = plated(plates, 4).replace("*BOUNDARY", "*MATERIAL,NAME=CRACKED\n*ELASTIC\n3e9,0.2\n*BOUNDARY")
    return text.replace("SLAB,MATERIAL=STEEL", "SLAB,MATERIAL=CRACKED").replace(
        "KERB,MATERIAL=STEEL", "KERB,MATERIAL=CRACKED"
    )


def own_solid(height):
    sizes = {"plate_thickness": 0.012, "plate_width": 0.02, "stiffener_thickness": 0.01, "weld_leg": 0.006}
    model = sl.TransverseStiffener(**sizes, stiffener_height=height).mesh().model
    text = deck(replace(model, blocks=model.blocks[:1]))
    wedges, start = model.blocks[1].cells + 1, len(model.blocks[0].cells) + 1
    text += "*ELEMENT,TYPE=C3D15,ELSET=wedges\n"
    text += "".join(f"{k},{','.join(map(str, cell))}\n" for k, cell in enumerate(wedges.tolist(), start))
    for name, x in (("EAST", 0.011), ("WEST", -0.011)):
        text += f"*NSET,NSET={name}\n" + "".join(f"{node + 1}\n" for node in model.nodes_at(x=x, z=0.006))
    return text


def write_files(folder):
    x = lines(0, 4, 8)
    ribbed = {
        "DECK": (x, lines(-0.6, 0.6, 4), 0.0, 0.03),
        "RIB": (x, 0.0, lines(-0.3, 0, 2), 0.02),
        "LUG": (lines(1, 1.5, 1), 0.3, lines(-0.15, 0, 1), 0.02),
    }
    decks = {
        "ribbed.inp": plated(ribbed, 4),
        "strip.inp": plated({"DECK": (x, lines(-0.05, 0.05, 2), 0.0, 0.06)}, 4),
        "composite.inp": composite(),
        "members.inp": deck(members()),
        "solid.inp": own_solid(0.02),
        "solid-2.inp": own_solid(0.03),
    }
    for name, text in (TABLES | decks).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder
