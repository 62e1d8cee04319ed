"""A welded detail, meshed in solids in its own axes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from fem.conditions import Nodes
from fem.errors import ModelError
from fem.model import Model
from fem.plotting import Plottable
from submodel.solids.toe import WeldToe


@dataclass(frozen=True, eq=False)
class Detail(Plottable):
    """A solid model and its weld toes. One detail serves any number of placements.

    Args:
        model: Of solids, in its own axes and in SI units.
        toes: Each a `WeldToe`.
        cut_nodes: All the nodes of the faces where the structure goes on. Without them those faces are found from
            the global model.
        notches: By name, the surface nodes of each rounded toe or root, for the effective notch stress.
        finer: Makes the same detail with elements half the size. Without it each element is split into eight when a
            finer mesh is asked for.
        name: For messages.
    """

    model: Model
    toes: Sequence[WeldToe] = ()
    _: KW_ONLY
    cut_nodes: Nodes | None = None
    notches: Mapping[str, Nodes] = field(default_factory=dict)
    finer: "Callable[[], Detail] | None" = None
    name: str = "detail"

    def __post_init__(self) -> None:
        label = f"detail '{self.name}'"
        for block in self.model.blocks:
            if block.element.family != "solid":
                raise ModelError(f"{label} holds {block.kind} elements; a detail is meshed in solids only")
        if not self.model.blocks:
            raise ModelError(f"{label} has no elements")
        toes = (self.toes,) if isinstance(self.toes, WeldToe) else tuple(self.toes)
        names = [toe.name for toe in toes]
        for name in {name for name in names if names.count(name) > 1}:
            raise ModelError(f"{label} has two weld toes named '{name}'; give each its own name")
        object.__setattr__(self, "toes", toes)
        if self.cut_nodes is not None:
            object.__setattr__(
                self, "cut_nodes", self.model.node_indices(self.cut_nodes, f"the cut of {label}")
            )
        notches = {
            name: self.model.node_indices(nodes, f"notch '{name}'") for name, nodes in self.notches.items()
        }
        object.__setattr__(self, "notches", notches)

    def __repr__(self) -> str:
        return (
            f"<Detail {self.name!r} of {self.model.element_starts[-1]:,} elements and {len(self.toes)} toes>"
        )
