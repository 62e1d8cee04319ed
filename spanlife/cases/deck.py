"""``model = "deck"``: the user's own model, from an Abaqus or CalculiX input file."""

from pathlib import Path
from typing import Literal

import numpy as np

from fem import Deck, Model, ModelError, read_deck, scaled_model
from spanlife.cases import CaseSource, Table

_MESH_ENDINGS = (".msh", ".bdf", ".nas", ".fem", ".blk", ".vtu", ".vtk", ".med", ".xdmf", ".mesh")


class FileStructure(Table):
    """A model that another program made."""

    model: str
    file: str
    up: Literal["x", "y", "z", "-x", "-y", "-z"]

    @property
    def gravity(self) -> np.ndarray:
        return np.eye(3)["xyz".index(self.up[-1])] * (1 if self.up[0] == "-" else -1) + 0.0


class DeckStructure(FileStructure):
    model: Literal["deck"]
    units: Literal["m-kg", "mm-t"]
    dialect: Literal["abaqus", "calculix"] | None = None

    def _deck(self, path: Path) -> Deck:
        """A deck may have any ending, so that of a mesh only explains a failure."""
        try:
            return read_deck(path, dialect=self.dialect)
        except ModelError as error:
            if not path.name.lower().removesuffix(".gz").endswith(_MESH_ENDINGS):
                raise
            raise ModelError(
                f'{path.name} looks like a mesh, not an Abaqus or CalculiX deck; use model = "mesh" '
                f"(read as a deck: {error})"
            ) from error

    def read(self, source: CaseSource) -> Model:
        """The model in SI."""
        with source.at("structure", "file"):
            deck = self._deck(source.file(self.file, "structure", "file"))
            model = next((step.model for step in deck.steps if step.kind == "frequency"), deck.model)
            if self.units == "mm-t":
                model = scaled_model(model, length=1e-3, mass=1e3)
        self._check_units(model, source)
        return model

    def _check_units(self, model: Model, source: CaseSource) -> None:
        """The stiffest material of a bridge is timber, concrete or metal, and its size is that of a bridge."""
        young = max(block.section.material.young for block in model.blocks)
        if not 1e9 <= young <= 1e14 or not 0.5 <= model.size <= 20_000:
            raise source.error(
                f"in these units the model is {model.size:.4g} m across and its stiffest material has "
                f"{young / 1e9:.4g} GPa; a deck is in m, kg, N and Pa, or in mm, t, N and MPa",
                "structure",
                "units",
            )
