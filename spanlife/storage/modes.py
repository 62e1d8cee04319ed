"""The mode shapes, in a file of their own: they are most of what a run stores."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fem import Modes, System
from spanlife.errors import InputError
from spanlife.storage.hdf5 import checksum, read_entry
from spanlife.storage.packing import Rounding

MODES_FILE = "modes.h5"


@dataclass(frozen=True, eq=False)
class ModesOutline:
    """All but the shapes. With a ``rounding`` they are stored packed. Formats 1 and 2 have ``drawn``.

    ``stamp`` tells these shapes from those of another solve, whose signs may differ.
    """

    key: str
    stamp: str
    frequencies_hz: np.ndarray
    up_to_hz: float
    mass: float
    rounding: Rounding | None = None
    drawn: np.ndarray | None = field(default=None, metadata={"stored": False})

    @classmethod
    def of(cls, key: str, modes: Modes, rounding: Rounding | None) -> "ModesOutline":
        stamp, mass = f"{key}-{checksum(modes.shapes):08x}", float(modes.total_mass[:3].max())
        return cls(key, stamp, modes.frequencies_hz, modes.up_to_hz, mass, rounding)

    def modes(self, system: System, stored: np.ndarray) -> Modes:
        shapes = stored if self.rounding is None else self.rounding.unpacked(stored)
        return Modes(system, self.frequencies_hz, shapes, self.up_to_hz)


def stamp_in(path: Path) -> str | None:
    """That of the modes in a file, if it is there and sound."""
    try:
        return str(read_entry(path, "outline")[0].stamp)
    except (OSError, LookupError, InputError):
        return None


def read_modes(path: Path, system: System, stamp: str) -> Modes | None:
    """The modes of this stamp, if the file is there and holds them."""
    try:
        outline: ModesOutline = read_entry(path, "outline")[0]
    except (FileNotFoundError, LookupError):
        return None
    if outline.stamp != stamp:
        return None
    return outline.modes(system, read_entry(path, "shapes"))
