"""Global-local finite-element fatigue analysis of bridges.

``import spanlife as sl`` offers every public name of every package, flat. They load on first use, so that the
command line starts quickly.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

_PACKAGES = ("fatigue", "fem", "dynamics", "submodel", "models")
_SOURCES = (*_PACKAGES, "spanlife.api")


def _refuse_shadows() -> None:
    """The packages have plain names, so a user's own ``models.py`` can stand in the way of ours."""
    home = Path(__file__).resolve().parents[1]
    for name in _PACKAGES:
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            origin = getattr(find_spec(name), "origin", None)
        if origin and Path(origin).resolve().parent != home / name:
            raise ImportError(
                f"{origin} hides spanlife's own package '{name}'; rename it, or move it off Python's path"
            )


_refuse_shadows()

if TYPE_CHECKING:  # Editors and type checkers see the same names.
    from dynamics import *  # noqa: F403
    from fatigue import *  # noqa: F403
    from fem import *  # noqa: F403
    from models import *  # noqa: F403
    from spanlife.api import *  # noqa: F403
    from submodel import *  # noqa: F403


def __dir__() -> list[str]:
    return sorted(name for source in _SOURCES for name in import_module(source).__all__)


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return __dir__()
    # `from spanlife import errors` asks here first, and must not load the whole library.
    if not name.startswith("_") and not (name.isidentifier() and find_spec(f"{__name__}.{name}")):
        for source in _SOURCES:
            module = import_module(source)
            if name in module.__all__:
                globals()[name] = getattr(module, name)
                return globals()[name]
    raise AttributeError(f"module 'spanlife' has no attribute {name!r}", name=name, obj=sys.modules[__name__])
