"""What a crossing needs of a bridge: modes and influence lines along its lanes, for its probes."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from dynamics.inputs import unknown
from dynamics.response.influence import (
    Progress,
    Structure,
    direct_part,
    flexibility,
    placed,
    probe_of,
    system_of,
)
from dynamics.traffic.lane_loads import Stations
from dynamics.traffic.lanes import Lane
from fem.errors import ModelError
from fem.modal import Modes
from fem.notebook import brief
from fem.probes import Probe


class WholeBridge:
    """A model, with or without modes, that works out the tables of any lane and any probe when asked."""

    def __init__(self, structure: Structure) -> None:
        self.system = system_of(structure)
        self.model = self.system.model
        self.frequencies_hz, self.up_to_hz = np.zeros(0), 0.0
        self.vectors = np.zeros((self.model.n_dofs, 0))
        if isinstance(structure, Modes):
            self.frequencies_hz, self.up_to_hz = structure.frequencies_hz, structure.up_to_hz
            self.vectors = structure.shapes

    def stations(self, lane: Any) -> Stations:
        return placed(self.model, lane).loads.stations

    def shapes(self, lane: Any) -> np.ndarray:
        return placed(self.model, lane).loads.table(self.vectors)

    def modal(self, probe: Any) -> np.ndarray:
        return (probe_of(probe, self.model).matrix @ self.vectors).T

    def influence(self, lane: Any, probe: Any) -> np.ndarray:
        return placed(self.model, lane).influence(self.system, probe_of(probe, self.model))

    def direct(self, lane: Any, probe: Any) -> np.ndarray | None:
        return direct_part(placed(self.model, lane).loads, probe_of(probe, self.model))


@dataclass(frozen=True, eq=False)
class ReducedBridge:
    """A bridge as small arrays, which any traffic can cross without the model or a factorisation.

    It stands in for the modes in `cross`, `cross_slowly` and `sweep`; lanes and probes then go by name.

    Attributes:
        frequencies_hz: Of its modes.
        up_to_hz: The bridge has no other mode below this.
        lanes: The stations along each lane, by name.
        tables: Keyed ("shapes", lane), ("modal", probe), ("influence", lane, probe) and ("direct", lane, probe).
    """

    frequencies_hz: np.ndarray
    up_to_hz: float
    lanes: dict[str, Stations]
    tables: dict[tuple[str, ...], np.ndarray]

    def __repr__(self) -> str:
        return f"<ReducedBridge of {len(self.frequencies_hz):,} modes, with the lanes {brief(self.lanes)}>"

    @property
    def probes(self) -> list[str]:
        return [key[1] for key in self.tables if key[0] == "modal"]

    def stations(self, lane: Any) -> Stations:
        if lane not in self.lanes:
            raise _not_kept("lane", lane, list(self.lanes))
        return self.lanes[lane]

    def shapes(self, lane: Any) -> np.ndarray:
        """The deflection under the axle in each mode: (stations, modes)."""
        self.stations(lane)
        return self.tables["shapes", lane]

    def modal(self, probe: Any) -> np.ndarray:
        """The probe's responses in each mode: (modes, responses)."""
        if ("modal", probe) not in self.tables:
            raise _not_kept("probe", probe, self.probes)
        return self.tables["modal", probe]

    def influence(self, lane: Any, probe: Any) -> np.ndarray:
        if ("influence", lane, probe) not in self.tables:
            raise ModelError("this bridge was reduced without influence lines, which static responses need")
        return self.tables["influence", lane, probe]

    def direct(self, lane: Any, probe: Any) -> np.ndarray | None:
        return self.tables.get(("direct", lane, probe))

    def to_arrays(self) -> dict[str, np.ndarray]:
        """All of it as numeric arrays under plain names, which HDF5 and `numpy.savez` both take."""
        lanes = [[name, each.wheels, each.detail] for name, each in self.lanes.items()]
        contents = {"up_to_hz": self.up_to_hz, "lanes": lanes, "tables": list(self.tables)}
        return {
            "contents": np.frombuffer(json.dumps(contents).encode(), dtype=np.uint8),
            "frequencies_hz": self.frequencies_hz,
            **{f"stations_{k}": each.distances for k, each in enumerate(self.lanes.values())},
            **{f"table_{k}": table for k, table in enumerate(self.tables.values())},
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, ArrayLike]) -> Self:
        """The inverse of `to_arrays`."""
        try:
            contents = json.loads(np.asarray(arrays["contents"]).tobytes())
            lanes = {
                name: Stations(np.asarray(arrays[f"stations_{k}"]), tuple(wheels), detail)
                for k, (name, wheels, detail) in enumerate(contents["lanes"])
            }
            tables = {
                tuple(key): np.asarray(arrays[f"table_{k}"]) for k, key in enumerate(contents["tables"])
            }
            return cls(np.asarray(arrays["frequencies_hz"]), contents["up_to_hz"], lanes, tables)
        except (KeyError, ValueError) as error:
            raise ModelError(f"the stored bridge is incomplete or damaged: {error}") from None


Basis = WholeBridge | ReducedBridge


def _not_kept(what: str, name: Any, known: list[str]) -> ModelError:
    if isinstance(name, str):
        return unknown(what, name, known)
    return ModelError(f"a reduced bridge knows each {what} by name only; choose from {', '.join(known)}")


def basis_of(structure: Structure | ReducedBridge) -> Basis:
    return structure if isinstance(structure, ReducedBridge) else WholeBridge(structure)


def reduce_bridge(
    structure: Structure,
    lanes: Mapping[str, Lane],
    probes: Mapping[str, Any],
    *,
    influence_lines: bool = True,
    progress: Progress | None = None,
) -> ReducedBridge:
    """Keep what the named probes or welds do under traffic on the named lanes.

    All influence lines come from one set of solves: for the probes' rows or for the lanes' loads, whichever are fewer.

    Args:
        structure: The `Modes`, or for slow passages alone the `Model`.
        lanes: Each a `Lane`, by name.
        probes: Probes or welds, by name.
        influence_lines: Without them nothing is solved, and there can be no static correction.
        progress: Called with the work done and its total.
    """
    if not (isinstance(lanes, Mapping) and isinstance(probes, Mapping) and lanes):
        raise ModelError("lanes and probes go by name: give {'name': lane} and {'name': probe}")
    whole = WholeBridge(structure)
    loads = {name: placed(whole.model, lane).loads for name, lane in lanes.items()}
    rows: dict[str, Probe] = {name: probe_of(probe, whole.model) for name, probe in probes.items()}
    tables: dict[tuple[str, ...], np.ndarray] = {
        ("shapes", name): whole.shapes(lanes[name]) for name in lanes
    }
    tables |= {("modal", name): np.ascontiguousarray(whole.modal(probe)) for name, probe in rows.items()}
    for lane, each in loads.items():
        for name, probe in rows.items():
            if (direct := direct_part(each, probe)) is not None:
                tables["direct", lane, name] = direct
    if influence_lines and rows:
        patterns = sparse.vstack([each.patterns for each in loads.values()], format="csr")
        responses = sparse.vstack([probe.matrix for probe in rows.values()], format="csr")
        values = flexibility(whole.system, patterns, responses, progress)
        by_lane = np.split(values, np.cumsum([each.patterns.shape[0] for each in loads.values()])[:-1])
        ends = np.cumsum([len(probe) for probe in rows.values()])[:-1]
        for (lane, each), part in zip(loads.items(), by_lane, strict=True):
            for name, columns in zip(rows, np.split(part, ends, axis=1), strict=True):
                tables["influence", lane, name] = each.weights @ columns
    stations = {name: each.stations for name, each in loads.items()}
    return ReducedBridge(whole.frequencies_hz, whole.up_to_hz, stations, tables)
