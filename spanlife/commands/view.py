"""``spanlife view``: the results of a run in 3D."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from spanlife.errors import InputError


class Axis(StrEnum):
    X = "x"
    Y = "y"
    Z = "z"


class Face(StrEnum):
    TOP = "top"
    MID = "mid"
    BOTTOM = "bottom"


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder of a run, or one of its VTU files.")
    ],
    mode: Annotated[int | None, typer.Option(metavar="N", help="Show this mode, counted from 1.")] = None,
    detail: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Show this detail's stress, with its toe and read-out points."),
    ] = None,
    crossing: Annotated[
        bool,
        typer.Option("--crossing", help="Show the governing detail's worst passage, with the axles as dots."),
    ] = False,
    overview: Annotated[
        bool,
        typer.Option(
            "--overview",
            help="With --save, picture the bridge beside the governing submodel, or that of --detail.",
        ),
    ] = False,
    field: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Of a VTU file: displacement, principal, von-mises, xx, yy, zz, xy, yz or zx.",
        ),
    ] = None,
    face: Annotated[
        Face | None,
        typer.Option(
            help="Of a VTU file: where in a shell the stress is. The default, mid, has no plate bending in"
            " it."
        ),
    ] = None,
    up: Annotated[
        Axis | None, typer.Option(help="The axis that points up, if the view has it wrong.")
    ] = None,
    mesh: Annotated[
        bool | None, typer.Option("--mesh/--no-mesh", help="Show or hide the elements' edges.")
    ] = None,
    save: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Open no window, and write a .png; a .gif of a crossing or a mode; an .html page of all "
            "but a crossing; or a .pvd of a crossing, for ParaView.",
        ),
    ] = None,
    size: Annotated[tuple[int, int], typer.Option(metavar="WIDTH HEIGHT", help="In pixels.")] = (1280, 720),
) -> None:
    """Show the bridge with its lives, a mode, a submodel or the crossing in 3D.

    With no flag it shows the bridge, with each detail in the colour of its shortest life. A VTU file shows its
    modes, or its principal stress.

    In a window, drag to turn, Shift-drag to move, use the wheel to zoom, and press Q to close. A slider steps
    through modes and frames.
    """
    from spanlife.storage import open_results
    from spanlife.storage.store import RESULTS_FILE
    from spanlife.views.display import display
    from spanlife.views.overview import save_overview
    from spanlife.views.stored import mesh_file_view, run_view

    if (mode is not None) + (detail is not None or overview) + crossing + (field is not None) > 1:
        raise InputError("give only one of --mode, --detail or --overview, --crossing and --field")
    if not folder.exists():
        raise InputError(f"{folder}: there is no such folder; spanlife run CASE --out DIR makes one")
    is_run = (folder / RESULTS_FILE).is_file() or folder.suffix == ".h5"
    if is_run and (field or face):
        raise InputError(f"{folder}: --field and --face are for a VTU file; name one")
    if not is_run and (detail is not None or crossing or overview):
        raise InputError(
            f"{folder}: --detail, --overview and --crossing need the folder of a moving-load run"
        )
    if overview:
        if up or mesh is not None:
            raise InputError("--up and --mesh do not go with --overview")
        save_overview(open_results(folder), detail, save, size)
    else:
        subject = (
            run_view(open_results(folder), mode=mode, detail=detail, crossing=crossing)
            if is_run
            else mesh_file_view(_mesh_file(folder), mode=mode, field=field, face=face)
        )
        upwards = None if up is None else [float(axis == up) for axis in Axis]
        display(subject, save=save, size=size, up=upwards, edges=mesh)
    if save is not None:
        print(f"Saved: {save}")


def _mesh_file(path: Path) -> Path:
    files = sorted(path.glob("*.vtu")) if path.is_dir() else [path]
    if not files:
        raise InputError(f"{path}: there is nothing to show in 3D here; see its report.html, if it has one")
    if len(files) > 1:
        raise InputError(f"{path}: name one of its files: {', '.join(file.name for file in files[:12])}")
    return files[0]
