"""The grid points and elements of Nastran bulk data, grouped by property.

meshio's reader stops at the optional fields of shells and at large-field elements, takes local coordinates for
global ones, and drops names. So this format is read here.
"""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fem.decks.rows import Row
from fem.decks.scope import Names, Numbering
from fem.errors import ModelWarning
from fem.mesh_files.cells import FileMesh
from fem.text import FilePath, read_text

_FIXED = {
    **dict.fromkeys(("CBAR", "CBEAM", "CROD", "CTUBE"), ("line", 2)),
    **dict.fromkeys(("CTRIA3", "CTRIAR"), ("triangle", 3)),
    **dict.fromkeys(("CQUAD4", "CQUADR"), ("quad", 4)),
    "CTRIA6": ("triangle6", 6),
    "CQUAD8": ("quad8", 8),
}
# The fields that would change an element: ZOFFS and the corners' thicknesses; pin flags and end offsets.
_OFFSETS = {
    **dict.fromkeys(("CTRIA3", "CTRIAR"), (7, 11, 12, 13)),
    **dict.fromkeys(("CQUAD4", "CQUADR"), (8, 11, 12, 13, 14)),
    **dict.fromkeys(("CBAR", "CBEAM"), range(9, 17)),
}
_SOLIDS = {
    "CTETRA": {4: "tetra", 10: "tetra10"},
    "CPENTA": {6: "wedge", 15: "wedge15"},
    "CHEXA": {8: "hexahedron", 20: "hexahedron20"},
}
# Nastran lists the middles of the upright edges before those of the top.
_TO_VTK = {
    "wedge15": [*range(9), 12, 13, 14, 9, 10, 11],
    "hexahedron20": [*range(12), 16, 17, 18, 19, 12, 13, 14, 15],
}
# Pre-processors keep a property's name in a comment: HyperMesh, Femap and NX, then Patran.
_NUMBER_THEN_NAME = re.compile(
    r'^\$(?:HMNAME PROP +(\d+) *"([^"\n]+)"| *Femap.* Property (\d+) : (.+))', re.M
)
_NAME_THEN_CARD = re.compile(
    r"^\$ Elements and Element Properties for region : (.+)\nP\w+\*?[ ,]+(\d+)", re.M
)
# Without these a mesh would have holes.
_UNREAD_CELL = re.compile(r"C(PYRA|QUAD|TRIA|TRAX|HEX|PENT|TET|PLST|SHEAR|ONROD|BEAM|BEND)\w*")
_OTHER_ELEMENT = re.compile(r"C(?!ORD)\w+|R(BE|BAR|ROD|SPLINE|TRPLT)\w*|MPC")


def read_nastran(path: FilePath) -> FileMesh:
    text = read_text(path)
    points: dict[int, list[float]] = {}
    cells, rows, left_out = defaultdict(list), defaultdict(list), set()
    for row in _entries(text, str(path)):
        name = row.fields[0]
        if name in ("GRID", "GRDSET"):
            _add_point(points, row)
        elif name in _FIXED or name in _SOLIDS:
            shape, cell = _cell(row)
            cells[shape].append(cell)
            rows[shape].append(row)
        elif name == "INCLUDE":
            raise row.error("INCLUDE is not supported; join the files")
        elif _UNREAD_CELL.fullmatch(name):
            raise row.error(f"{name} elements are not supported; these are: {', '.join([*_FIXED, *_SOLIDS])}")
        elif _is_offset_property(row):
            raise row.error(
                f"{name} {row.text(1)} has an offset, which a mesh does not keep; remove it, and give it in the section"
            )
        elif _OTHER_ELEMENT.fullmatch(name):
            left_out.add(name)
    if left_out:
        message = f"{path}: only the mesh is read; its {', '.join(sorted(left_out))} entries are left out"
        warnings.warn(message, ModelWarning, stacklevel=3)

    ids = np.array(sorted(points), dtype=np.int64)
    mesh = FileMesh(
        np.reshape([points[node] for node in ids], (-1, 3)), {}, node_ids=ids, all_are_elements=True
    )
    numbering, names = Numbering("node", Names("node set"), ids), _property_names(text)
    for shape, listed in cells.items():
        table = np.array(listed)
        indices = numbering.indices(table[:, 2:])
        for element, corner in np.argwhere(indices < 0)[:1]:
            raise rows[shape][element].error(
                f"element {table[element, 0]} names GRID {table[element, 2 + corner]}, which is not defined"
            )
        mesh.cells[shape], mesh.cell_ids[shape] = indices[:, _TO_VTK.get(shape, slice(None))], table[:, 0]
        for number in np.unique(table[:, 1]):
            group = mesh.groups.setdefault(f"property {number}", {})
            group[shape] = np.flatnonzero(table[:, 1] == number)
    for number, name in names.items():
        for shape, members in mesh.groups.get(f"property {number}", {}).items():
            group = mesh.groups.setdefault(name, {})
            group[shape] = np.union1d(group.get(shape, members), members)
    return mesh


def _entries(text: str, file: str) -> Iterator[Row]:
    """Each entry with its continuations, in small, large or free fields."""
    begin = re.search(r"^ *BEGIN +BULK", text, re.M | re.I)
    first = text.count("\n", 0, begin.start()) + 1 if begin else 0
    entry = None
    for number, whole in enumerate(text.split("\n")[first:], first + 1):
        line = whole.partition("$")[0].rstrip().upper()
        if line.lstrip().startswith("ENDDATA"):
            break
        if not line:
            continue
        if "," in line:
            name, *fields = (field.strip() for field in line.split(","))
            count = 4 if "*" in name else 8
            if len(fields) <= count + 1 and not fields[-1].isdigit():
                fields = fields[:count]
            fields += [""] * (count - len(fields))
        else:
            line = line.expandtabs(8)
            name, width = line[:8].strip(), 16 if "*" in line[:8] else 8
            fields = [line[at : at + width].strip() for at in range(8, 72, width)]
        if entry is not None and (not name or name[0] in "+*"):
            entry.fields.extend(fields)
            continue
        if entry is not None:
            yield entry
        entry = Row([name.rstrip("* "), *fields], file, number)
        if not re.fullmatch(r"[A-Z][A-Z0-9]*", entry.fields[0]) and (begin or name[:4] == "GRID"):
            raise entry.error("this is no bulk entry; fields are 8 or 16 columns wide, or lie between commas")
    if entry is not None:
        yield entry


def _with_exponent(field: str) -> str:
    """Nastran may write 1.5-3 for 1.5E-3."""
    return re.sub(r"(?<=[\d.])([-+])", r"E\1", field)


def _is_given(field: str) -> bool:
    """Whether a field holds a word, such as TOP, or a number other than zero."""
    return not re.fullmatch(r"([-+]?[0.]+([-+ED][-+]?\d+)?)?", field)


def _is_offset_property(row: Row) -> bool:
    """A PSHELL's ZOFFS; or a laminate's Z0, unless that is the underside of centred plies."""
    if row.fields[0] == "PSHELL":
        return _is_given(row.text(13))
    if row.fields[0] not in ("PCOMP", "PCOMPG") or not row.text(2):
        return False
    if row.text(2).isalpha():
        return True
    row.fields[1:] = map(_with_exponent, row.fields[1:])
    first, stride = (10, 4) if row.fields[0] == "PCOMP" else (11, 8)
    ply = total = 0.0
    for at in range(first, len(row.fields), stride):
        if any(row.fields[at - 1 : at + 3]):
            ply = row.number(at, "a ply's thickness", ply)
            total += ply * (2 if row.text(8).startswith("SY") else 1)
    return abs(row.number(2, "Z0") + total / 2) > 1e-3 * total


def _add_point(points: dict[int, list[float]], row: Row) -> None:
    if row.integer(2, "the coordinate system", 0):
        raise row.error("coordinates in a local system are not supported; export them in the basic one")
    if row.fields[0] == "GRID":
        row.fields[3:6] = map(_with_exponent, row.fields[3:6])
        number, point = row.integer(1, "the GRID's number"), row.numbers(3, 3, "a coordinate")
        if points.setdefault(number, point) != point:
            raise row.error(f"GRID {number} is defined twice, at different places")


def _cell(row: Row) -> tuple[str, list[int]]:
    """The shape; then the element's number, its property and its nodes."""
    name, number = row.fields[0], row.integer(1, "the element's number")
    if name in _FIXED:
        shape, count = _FIXED[name]
    else:
        count = sum(map(bool, row.fields[3:]))
        if count not in _SOLIDS[name]:
            counts = " or ".join(map(str, _SOLIDS[name]))
            raise row.error(f"element {number} has {count} nodes; a {name} is read with {counts}")
        shape = _SOLIDS[name][count]
    if any(_is_given(row.text(index)) for index in _OFFSETS.get(name, ())):
        raise row.error(
            f"element {number} has an offset, a release or thicknesses of its own, which a mesh does not keep; "
            "remove them, and give them in its section"
        )
    nodes = [row.integer(3 + index, f"a node of element {number}") for index in range(count)]
    return shape, [number, row.integer(2, "the property", number), *nodes]


def _property_names(text: str) -> dict[int, str]:
    names = {int(a or c): (b or d).strip() for a, b, c, d in _NUMBER_THEN_NAME.findall(text)}
    return names | {int(number): name.strip() for name, number in _NAME_THEN_CARD.findall(text)}
