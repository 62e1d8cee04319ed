"""STEP files as a CAD program would export them."""

from submodel.solids.gmsh_session import gmsh_model


def draw_prism(path, half, direction):
    """An outline that is symmetric about x = 0, given by its corners at x > 0 and drawn out into a solid."""
    with gmsh_model("drawing", {}) as gmsh:
        occ = gmsh.model.occ
        corners = [occ.addPoint(*corner) for corner in half + [(-x, y, z) for x, y, z in reversed(half)]]
        outline = occ.addCurveLoop([occ.addLine(corners[k - 1], corners[k]) for k in range(len(corners))])
        occ.extrude([(2, occ.addPlaneSurface([outline]))], *direction)
        occ.synchronize()
        gmsh.write(str(path))
    return path


def draw_stiffener(path, scale=1, prefix=".MILLI."):
    """A 12 mm stiffener with 7 mm fillets on a strip of 16 mm plate. The prefix "$" states metres."""
    half = [(80, -8), (80, 8), (13, 8), (6, 15), (6, 88)]
    draw_prism(path, [(x * scale, -6 * scale, z * scale) for x, z in half], (0, 12 * scale, 0))
    path.write_text(path.read_text().replace(".MILLI.", prefix))
    return path
