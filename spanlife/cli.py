"""The ``spanlife`` command. Nothing heavy is imported until a command runs."""

import atexit
import errno
import gc
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from spanlife import __version__
from spanlife.errors import InputError

COMMANDS = ("run", "new", "check", "view", "solve", "count")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"spanlife {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Global-local finite-element fatigue analysis of bridges.

    `python -m spanlife` is the same command, and `--help` lists a command's flags. Results go to standard output;
    progress and warnings go to standard error.

    The exit code is 0 if the job ran: a bridge that fails its check is a result, so read results.json. It is 2
    for bad input, with one message that names the file, the place and the cause. It is 1 if the machine gave out,
    with a full disk or no more memory.
    """


def _application() -> typer.Typer:
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_options)
    for name in COMMANDS:
        app.command(name)(import_module(f"spanlife.commands.{name}").command)
    return app


def _is_bad_input(error: ValueError) -> bool:
    if isinstance(error, InputError):
        return True
    from fatigue.errors import FatigueError
    from fem.errors import ModelError

    return isinstance(error, ModelError | FatigueError)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _fail(message: object, code: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return code


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code: 0, 2 for bad input, 1 when the machine gives out."""
    if (
        arguments is None
    ):  # The process is ours. Its imports make a million objects that never become garbage.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A Windows code page has no Δ or σ.
            stream.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            _application()(args=arguments, prog_name="spanlife")
    except SystemExit as stop:
        return int(stop.code or 0)
    except ValueError as error:
        if not _is_bad_input(error):
            raise
        return _fail(error, 2)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        return _fail(
            f"{place}{error.strerror or error}", 1 if full or isinstance(error, ChildProcessError) else 2
        )
    except MemoryError:
        return _fail("the machine ran out of memory; use a coarser mesh, fewer modes or fewer workers", 1)
    return 0
