"""The linear map from the displacements of the global model to those of the solid, and its transpose."""

import numpy as np

from fem.dofs import parse_dofs
from fem.loads import NodalLoad, PrescribedDisplacement
from fem.model import Model
from fem.static import Action
from submodel.cut.boundary import cut_boundary, outside_error
from submodel.cut.region import region_around
from submodel.cut.transfer import transfer_matrix
from submodel.drive.held_solid import held_solid
from submodel.drive.inner_loads import inner_loads
from submodel.solids.detail import Detail
from submodel.solids.placement import Placement
from submodel.toes.hot_spots import WeldProbe


class Drive:
    """Global vectors are columns over the dofs of `region`. The solid's are in the detail's axes."""

    def __init__(self, model: Model, detail: Detail, placement: Placement, tolerance: float | None) -> None:
        points = placement.to_global(detail.model.nodes)
        region = region_around(model, points, 0.01 * detail.model.size + (tolerance or 0))
        if region is None:
            raise outside_error(f"detail '{detail.name}'", points.mean(axis=0), model, "check its placement")
        self.region, self.detail, self.placement = region, detail, placement
        self.cut = cut_boundary(region, detail, placement, tolerance)
        self.transfer = transfer_matrix(region.model, self.cut.hosts, points[self.cut.nodes])
        self.loads = inner_loads(region, detail.model, placement, self.cut)
        self.solid = held_solid(detail, self.cut)

    def motion(self, columns: np.ndarray) -> np.ndarray:
        """That of the cut nodes: (cut nodes, 3, k)."""
        return self.placement.axes @ (self.transfer @ columns).reshape(-1, 3, columns.shape[1])

    def gather(self, cut_forces: np.ndarray) -> np.ndarray:
        """The transpose of `motion`: forces on the cut nodes as forces on the global nodes."""
        return self.transfer.T @ (self.placement.axes.T @ cut_forces).reshape(-1, cut_forces.shape[2])

    def solve(self, moved: np.ndarray, loaded: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The solid's vectors with its cut `moved` and with the inner loads of `loaded`, and what holds its cut."""
        shape = (len(self.detail.model.nodes), 3, moved.shape[1])
        forces = np.zeros(shape) if loaded is None else self.loads.forces(loaded)
        vectors = self.solid.solve(self.motion(moved), forces)
        return vectors, self.gather(self.solid.reactions(vectors, forces))

    def adjoint(self, weld: WeldProbe) -> tuple[np.ndarray, np.ndarray]:
        """The weld's rows per global displacement: the part that acts through the cut, and that of inner loads."""
        by_motion, by_force = self.solid.adjoint(weld)
        return self.gather(by_motion).T, self.loads.work(by_force)

    def load_case(self, moved: np.ndarray, loaded: np.ndarray) -> list[Action]:
        """What `solve` solves for one column, as ordinary loads on the solid's model."""
        motion, forces = self.motion(moved)[:, :, 0], self.loads.forces(loaded)[:, :, 0]
        loads: list[Action] = []
        for support in self.solid.system.model.supports:
            values = motion[np.searchsorted(self.cut.nodes, np.asarray(support.nodes))]
            if support.axes is not None:
                values = (np.asarray(support.axes) @ values[:, :, None])[:, :, 0]
            held = values[:, parse_dofs(support.dofs)]
            loads.append(PrescribedDisplacement(support.nodes, support.dofs, held, support.axes))
        # Where nothing acts, K u leaves round-off.
        if np.abs(self.loads.taken @ loaded).max() > 1e-12 * (abs(self.loads.taken) @ np.abs(loaded)).max():
            nodes = np.flatnonzero(np.abs(forces).max(axis=1) > 1e-9 * np.abs(forces).max())
            loads.append(NodalLoad(nodes, forces[nodes]))
        return loads
