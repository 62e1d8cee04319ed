"""An orthotropic deck on its main girders or its box: fine shells in one panel, and coarse ones elsewhere."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dynamics.traffic.spreading import WHEELS, Tyres
from fem.sections import ShellSection
from models.bridge import Bridge, NominalWeld
from models.drafting.checks import Misfit, require_fit
from models.drafting.deck import DeckLane, DeckMass, require_on_deck
from models.drafting.division import MOST_SHELLS
from models.drafting.draft import Draft
from models.drafting.lines import Points, between, graded_lines
from models.drafting.patches import cells_of
from models.known_welds import FinePanel, Joint, KnownWelds
from models.nominal_zone import NominalZone
from models.orthotropic.cells import RibMesh
from models.orthotropic.nets import at, chain, fine_net, line, mirrored, swept, thirds, transition
from models.orthotropic.parts import CLEAR, OrthotropicDeck
from models.orthotropic.section import DeckSection
from models.spanning import Spanning

_FINE_SIZE = 0.1  # m
_SHELLS_UNDER_A_TYRE = 5  # With two, a trough's hot spots are up to 11 % low.
SURFACING_DENSITY = 2400.0  # kg/m³
CUT_OUT_CATEGORY = 112.0
_MARGIN = 0.5  # m of fine shells beyond the panel, which hold a solid that is built at its end.
_TRANSITION = 0.08  # m
_CUT_OUT = (
    "A cut-out's free edge is counted at its worst point, by the shells' stress along it, in the category 112 of "
    "EN 1993-1-9, table 8.8, detail 6. It is taken as machine-cut and free of notches."
)


class Plate(NamedTuple):
    """A coarse row that runs along the whole bridge, or with `stations` a coarse net that stands across it there."""

    name: str
    thickness: float
    points: Points
    stations: Sequence[float] | None = None


class Underside(NamedTuple):
    """What lies under the cross-beams. It meets their `flange` at its coarse nodes, which are given by their x."""

    flange: Points
    plates: list[Plate]


@dataclass(frozen=True)
class Steelwork:
    """`web` is the main webs' thickness."""

    bridge: Spanning
    section: DeckSection
    web: float

    @property
    def deck(self) -> OrthotropicDeck:
        return self.section.deck

    @cached_property
    def beams(self) -> Points:
        return self.bridge.stations("deck.cross_beams.spacing", self.deck.cross_beams.spacing)

    @cached_property
    def panel(self) -> tuple[float, float]:
        middle = float(self.beams[np.abs(self.beams - self.bridge.middle).argmin()])
        half = self.deck.cross_beams.spacing / 2
        return self.deck.panel or (max(middle - half, 0.0), middle + half)

    def check(self, depth_key: str) -> None:
        """`depth_key` names the depth of the main girders."""
        bridge, deck, webs = self.bridge, self.deck, self.section.webs
        beams, (start, end) = deck.cross_beams, bridge.ends
        require_on_deck(bridge.lanes, bridge.added_mass, -deck.width / 2, deck.width / 2)
        require_fit(
            "deck.width", deck.width, "the deck must stand out from the webs", least=2 * webs.top + 0.6
        )
        cause = "the cross-beams' flange must be clear of the bottom flange"
        require_fit(depth_key, webs.level, cause, least=beams.depth + 3 * CLEAR)
        cause = "the end cross-beam's flange must lie under the deck"
        require_fit("overhang", bridge.overhang, cause, least=beams.flange_width / 2 + CLEAR)
        room = 2 * webs.at(deck.ribs.depth)
        require_fit("deck.ribs.spacing", deck.ribs.spacing, "no rib fits between the webs", most=float(room))
        if webs.slope:
            beside = (deck.ribs.spacing - (deck.ribs.bottom_width or 0.0)) / 2 - (beams.cut_out or 0.0)
            reach = -RibMesh(deck, 1).levels[-1] - deck.ribs.depth
            if webs.slope * reach > beside - CLEAR / 2:
                raise Misfit(
                    "box.bottom_width",
                    "the webs lean so far that they meet the cut-outs",
                    least=2 * (webs.top - webs.level * (beside - CLEAR / 2) / reach),
                )
        for index, z in enumerate(self.panel if deck.panel else ()):
            require_fit(f"deck.panel.{index}", z, "the panel leaves the deck", least=start, most=end)
        fine = self.fine_size
        most = min(self._tyre_length / _SHELLS_UNDER_A_TYRE, 2 * _FINE_SIZE)
        require_fit("fine_size", fine, "the panel's shells must follow a tyre", least=0.02, most=most)
        require_fit("mesh_size", bridge.mesh_size, "the shells would be too slender", least=fine, most=1.5)
        across = 16 * deck.width / deck.ribs.spacing
        shells = across * (
            (end - start) / bridge.mesh_size + 3 * np.ptp(self.panel) / fine + 3 * len(self.beams)
        )
        if shells > MOST_SHELLS:
            raise Misfit(
                "spans", f"the deck would have about {shells:,.0f} shells; check that lengths are in metres"
            )

    @property
    def fine_size(self) -> float:
        if self.bridge.fine_size is None:
            return min(self._tyre_length / _SHELLS_UNDER_A_TYRE, _FINE_SIZE)
        return self.bridge.fine_size

    @property
    def _lanes(self) -> list[DeckLane]:
        tyres = Tyres(self.deck.surfacing + self.deck.thickness / 2)
        return [replace(lane, spread=lane.spread or tyres) for lane in self.bridge.lanes]

    @property
    def _tyre_length(self) -> float:
        """The shortest on the deck plate, of a fatigue lorry's and the lane's own."""
        tyres = [lane.spread for lane in self._lanes if isinstance(lane.spread, Tyres)]
        return min((min(each.length, WHEELS["A"][2]) + 2 * each.depth for each in tyres), default=np.inf)

    @cached_property
    def _fine_range(self) -> tuple[float, float]:
        """It ends clear of the cross-beams, or at the bridge's end."""
        clear = max(self.deck.cross_beams.flange_width, self.bridge.bearing_size) / 2 + 2 * _TRANSITION
        limits = []
        for way, z, last in zip((-1, 1), self.panel, self.bridge.ends, strict=True):
            z += way * _MARGIN
            beam = float(self.beams[np.abs(self.beams - z).argmin()])
            z = beam + way * clear if abs(z - beam) < clear else z
            limits.append(last if way * (last - z) < 2 * _TRANSITION else z)
        return limits[0], limits[1]

    def _split(self, z: float) -> int:
        return 3 if self._fine_range[0] < z < self._fine_range[1] else 1

    @property
    def _bearing_length(self) -> float:
        """One that is nearly as long as the cross-beam's flange is wide would leave slivers."""
        size, flange = self.bridge.bearing_size, self.deck.cross_beams.flange_width
        return flange if abs(size - flange) < 0.04 else size

    @cached_property
    def _stations(self) -> Points:
        (low, high), (start, end) = self._fine_range, self.bridge.ends
        half = self.deck.cross_beams.flange_width / 2
        required = [start, end, low, high, max(low - _TRANSITION, start), min(high + _TRANSITION, end)]
        for z in self.beams:
            close = min(self.fine_size, half) / 3 * (self._split(z) > 1)
            required += [z - half, z - close, z, z + close, z + half]
        required += (
            np.add.outer(self.bridge.supports, np.array([-0.5, 0.5]) * self._bearing_length).ravel().tolist()
        )
        return graded_lines(required, self.bridge.mesh_size, fine=self.fine_size, zones=[(low, high)])

    def _along(self, coarse: Points, fine: Points) -> Points:
        (low, high), stations = self._fine_range, self._stations
        cells = [swept(fine, between(stations, low, high))]
        for edge, rest in ((low, stations[stations < low - 1e-6]), (high, stations[stations > high + 1e-6])):
            if len(rest):
                cells += [
                    swept(coarse, rest),
                    transition(fine, edge, coarse, rest[np.abs(rest - edge).argmin()]),
                ]
        return np.concatenate(cells)

    def _shells(self, underside: Underside) -> Iterator[tuple[str, float, Points]]:
        deck, beams = self.deck, self.deck.cross_beams
        coarse, fine = self.section.rows(1), self.section.rows(3)
        level = self.section.webs.level - beams.depth
        flange = np.column_stack([underside.flange, np.full(len(underside.flange), level)])
        count = max(1, round((coarse.below[0, 1] - level) / 0.3))
        foot = (float(self.section.webs.at(beams.depth)), level)
        webs = [
            chain(rows.web, line(rows.web[-1], foot, split * count))
            for split, rows in ((1, coarse), (3, fine))
        ]

        yield "deck", deck.thickness, self._along(coarse.deck, fine.deck)[:, ::-1]
        for rib in zip(coarse.ribs, fine.ribs, strict=True):
            yield "ribs", deck.ribs.thickness, self._along(*rib)
        yield "webs", self.web, self._along(*webs)
        yield "webs", self.web, self._along(*map(mirrored, webs))
        for z in self.beams:
            rows, bottom = (fine, thirds(flange)) if self._split(z) > 1 else (coarse, flange)
            for net in (*rows.nets, line(rows.below, bottom, self._split(z) * count)):
                yield "cross-beams", beams.web, _across(net, z)
            stations = between(self._stations, z - beams.flange_width / 2, z + beams.flange_width / 2)
            yield "cross-beam-flanges", beams.flange, swept(bottom, stations)
        for name, thickness, points, places in underside.plates:
            if places is None:
                yield name, thickness, self._along(points, thirds(points))
            for z in () if places is None else places:
                yield name, thickness, _across(fine_net(points) if self._split(z) > 1 else points, z)

    def build(self, underside: Underside, bearing: float) -> Bridge:
        """The bearings are at x = ±`bearing`."""
        bridge, deck = self.bridge, self.deck
        draft = Draft(bridge.mesh_size, material=bridge.steel)
        blocks: dict[tuple[str, float], list[Points]] = {}
        for name, thickness, cells in self._shells(underside):
            blocks.setdefault((name, thickness), []).append(cells)
        for (name, thickness), parts in blocks.items():
            draft.elements(name, np.concatenate(parts), ShellSection(bridge.steel, thickness))
        if deck.surfacing:
            draft.mass("deck", DeckMass(-deck.width / 2, deck.width / 2, SURFACING_DENSITY * deck.surfacing))
        start, end = self.panel
        assumptions = [
            f"The welds of the deck plate, the ribs and the cross-beams are assessed from z = {start:g} to {end:g} m "
            "only, where the shells are fine. Move the panel to assess another part, such as that beside a joint.",
            "The surfacing spreads the tyres and adds its mass, but no stiffness.",
        ]
        return bridge.finish(
            draft,
            "deck",
            self.section.webs.level,
            bearing,
            self._lanes,
            length=self._bearing_length,
            nominal_welds=dict(self._cut_outs()),
            assumptions=assumptions,
        )

    def _cut_outs(self) -> Iterator[tuple[str, NominalWeld]]:
        """Each side of each one in the panel, named by its rib from -x, its side and its z."""
        if self.deck.cross_beams.cut_out is None:
            return
        edge = RibMesh(self.deck, 3).edge
        steps = np.gradient(np.vstack([edge, mirrored(edge[-2])]), axis=0)[1:-1]
        steps /= np.linalg.norm(steps, axis=1, keepdims=True)
        for z in between(self.beams, *self.panel):
            for number, axis in enumerate(np.concatenate(self.section.axes), start=1):
                for side, way in (("a", -1), ("b", 1)):
                    points = at(edge[1:] * (way, 1) + (axis, self.section.webs.level), z)
                    directions = at(steps * (way, 1), 0.0)
                    yield (
                        f"rib{number}{side}-cut-out-{z:.2f}",
                        NominalZone(
                            point=points[4],
                            direction=directions[4],
                            points=points,
                            directions=directions,
                            places=tuple(
                                f"{1e3 * x:.0f}, {1e3 * y:.0f} mm from the rib's top" for x, y in edge[1:]
                            ),
                            faces=("top", "bottom"),
                            blocks="cross-beams",
                            category=CUT_OUT_CATEGORY,
                            kind="Edge of a cut-out",
                            note=_CUT_OUT,
                        ),
                    )

    def known_welds(self, *joints: Joint) -> KnownWelds:
        """With those `joints` that are the underside's."""
        own = (
            Joint("ribs", "deck", self.deck.ribs.penetration),
            Joint("cross-beams", "ribs"),
            Joint("cross-beams", "webs"),
            Joint("cross-beam-flanges", "webs", 1.0),
        )
        panel = FinePanel(("deck", "ribs", "cross-beams", "cross-beam-flanges"), *self.panel)
        return KnownWelds((("ribs", "ribs"),), (*own, *joints), panel)


def _across(net: Points, z: float) -> Points:
    """All face +z, so that a face's name means one side of the plate."""
    cells = cells_of(at(net, z))
    facing = np.cross(cells[:, 2] - cells[:, 0], cells[:, 3] - cells[:, 1])[:, 2] > 0
    return np.where(facing[:, None, None], cells, cells[:, ::-1])
