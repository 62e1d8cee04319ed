"""``model = "deck"``: the user's own model, from a file of Abaqus, CalculiX, Nastran or ANSYS."""

from pathlib import Path
from typing import Literal

import numpy as np

from fem import Deck, Model, ModelError, read_deck
from fem.decks.nastran import MeshOnly
from spanlife.assessment.load_cases import in_si
from spanlife.cases import CaseSource, Table

_MESH_ENDINGS = (".msh", ".vtu", ".vtk", ".med", ".xdmf", ".mesh")


class FileStructure(Table):
    """A model that another program made."""

    model: str
    """The kind of structure."""
    file: str
    """A deck's .inp, .bdf or .cdb file, whose loads traffic does not use; or a mesh, of which only the nodes, cells
    and groups are read.
    """
    up: Literal["x", "y", "z", "-x", "-y", "-z"]
    """The model's axis that points up."""

    @property
    def gravity(self) -> np.ndarray:
        return np.eye(3)["xyz".index(self.up[-1])] * (1 if self.up[0] == "-" else -1) + 0.0


class DeckStructure(FileStructure):
    """Your own Abaqus, CalculiX, Nastran or ANSYS model, with its supports and masses."""

    model: Literal["deck"]
    units: Literal["m-kg", "mm-t", "in-kip", "in-lb", "ft-kip"]
    """The deck's: "m-kg" is m, kg, N and Pa, and "mm-t" is mm, tonne, N and MPa. The case's own keys keep their
    units.
    """
    dialect: Literal["abaqus", "calculix"] | None = None
    """For a deck that these two programs read differently."""

    def _deck(self, path: Path) -> Deck:
        """A deck may have any ending, so that of a mesh only explains a failure."""
        try:
            return read_deck(path, dialect=self.dialect)
        except ModelError as error:
            if isinstance(error, MeshOnly):
                raise ModelError(f'{error}; use model = "mesh" to give the sections in the case') from error
            if not path.name.lower().removesuffix(".gz").endswith(_MESH_ENDINGS):
                raise
            raise ModelError(
                f'{path.name} looks like a mesh, not a deck; use model = "mesh" (read as a deck: {error})'
            ) from error

    def read(self, source: CaseSource) -> Model:
        """The model in SI."""
        deck = self.read_deck(source)
        taken = next((step for step in deck.steps if step.kind == "frequency"), next(iter(deck.steps), None))
        if taken is not None and (others := [step for step in deck.steps if step.model is not taken.model]):
            cause = (
                f"the supports of the step '{taken.name}' are taken, and those of '{others[0].name}' differ. "
                "A case takes those of the first frequency step, or else of the first step"
            )
            source.warn(cause, "structure", "file")
        with source.at("structure"):
            return in_si(
                deck.model if taken is None or taken.kind != "frequency" else taken.model, self.units
            )

    def read_deck(self, source: CaseSource) -> Deck:
        with source.at("structure", "file"):
            return self._deck(source.file(self.file, "structure", "file"))
