"""``spanlife new``: a commented case file to start from."""

from pathlib import Path
from typing import Annotated

import typer

from spanlife.errors import InputError, suggest

CASES = Path(__file__).parents[1] / "cases"
SAMPLE_DECK = "bridge.inp"
STARTERS = {
    path.stem: path for folder in ("starters", "built_in") for path in sorted((CASES / folder).glob("*.toml"))
}


def command(
    file: Annotated[Path, typer.Argument(help="The case file to write.")] = Path("case.toml"),
    starter: Annotated[
        str, typer.Option("--from", metavar="NAME", help=f"One of {', '.join(STARTERS)}.")
    ] = "girder",
) -> None:
    """Write a commented starter case.

    It never replaces a file, and each starter runs as it is.

    girder is an 18 m plate-girder span under a train, with a verdict. haunched is a curved road bridge, and
    half-through a skew railway span, each with every weld ranked. orthotropic is a steel deck and box a composite
    box girder, both under lorries. truss is a riveted railway truss with a past and a future. beam is a span as
    one beam, for a first answer. deck is an imported model under road traffic; it writes a sample bridge.inp too,
    unless you have one. alcacer is the built-in Alcácer do Sal span.
    """
    if starter not in STARTERS:
        raise InputError(f"--from: there is no starter '{starter}'; {suggest(starter, sorted(STARTERS))}")
    if file.is_dir():
        file /= "case.toml"
    elif not file.suffix:
        file = file.with_suffix(".toml")
    file.parent.mkdir(parents=True, exist_ok=True)
    if not _copy_unless_there(STARTERS[starter], file):
        raise InputError(f"{file}: this file exists, and is left as it is; choose another name")
    deck = file.with_name(SAMPLE_DECK)
    with_deck = starter == "deck" and _copy_unless_there(CASES / "starters" / SAMPLE_DECK, deck)
    print(f"Wrote {file}{f' and the sample {deck}' if with_deck else ''}. Edit the case, then:")
    print(f"  spanlife check {file}\n  spanlife run {file} --out {file.with_suffix('')}-out")


def _copy_unless_there(source: Path, target: Path) -> bool:
    try:
        stream = target.open("xb")
    except FileExistsError:
        return False
    try:
        with stream:
            stream.write(source.read_bytes())
    except OSError:
        target.unlink()
        raise
    return True
