"""Load gmsh on first use, and leave it as it was found."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from fem.errors import ModelError

_LIBRARIES = "libglu1-mesa libgl1 libxcursor1 libxext6 libxft2 libxinerama1 libxrender1 libgomp1"
TET10 = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]  # From gmsh's node order to VTK's.


class GmshMissing(ModelError):
    """gmsh, or a system library that it needs, is not installed."""


@contextmanager
def gmsh_model(purpose: str, options: Mapping[str, float | str]) -> Iterator[Any]:
    """The gmsh module with an empty model of its own. What gmsh refuses becomes a `ModelError`."""
    try:
        import gmsh
    except ImportError as error:
        raise GmshMissing(f"{purpose} needs gmsh; install it with: pip install gmsh") from error
    except OSError as error:
        raise GmshMissing(
            f"{purpose} needs gmsh, which cannot load its system libraries ({error}); on Debian or Ubuntu "
            f"install them with: apt-get install {_LIBRARIES}"
        ) from error

    borrowed = gmsh.isInitialized()
    if not borrowed:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    options = {"General.Terminal": 0, "General.NumThreads": 1, **options}
    before = {
        name: (gmsh.option.getString if isinstance(value, str) else gmsh.option.getNumber)(name)
        for name, value in options.items()
    }
    users_model = gmsh.model.getCurrent()
    _set(gmsh, options)
    gmsh.model.add("spanlife")
    try:
        yield gmsh
    except Exception as error:
        if type(error) is not Exception:  # gmsh raises nothing but the base class.
            raise
        raise ModelError(f"{purpose} failed in gmsh: {error}") from error
    finally:
        if borrowed:
            gmsh.model.remove()
            gmsh.model.setCurrent(users_model)
            _set(gmsh, before)
        else:
            gmsh.finalize()


def _set(gmsh: Any, options: Mapping[str, float | str]) -> None:
    for name, value in options.items():
        (gmsh.option.setString if isinstance(value, str) else gmsh.option.setNumber)(name, value)
