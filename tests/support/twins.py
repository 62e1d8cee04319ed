"""Structures that are modelled twice: in shells, and wholly in quadratic bricks with their welds for CalculiX.

Each is symmetric about x = 0, loads included, so the bricks are those of x > 0. The bricks share no code with the
solids that are built from shells. `toes` has (point, away, normal, thickness) by name.
"""

from dataclasses import replace
from functools import cache

import numpy as np

import fem
from benchmarks.calculix import run_calculix
from models.details.meshing.cells import Section, fillet, grid, patch, sweep
from models.details.meshing.joint import Joint
from models.details.meshing.plan import Rectangle, welded_plate
from submodel.junctions.finding import find_junctions
from support.meshes import STEEL
from support.plated import lines, shell_model, solid_model

_READ_OUT, _WEIGHTS = (0.4, 0.9, 1.4), (2.52, -2.24, 0.72)


class _Joint(Joint):
    """Four elements before the first read-out point, and no lines for the other rules."""

    read_out_lines = tuple(0.012 * share for share in (0.4, 0.9, 1.4, 0.2, 0.3, 0.1))
    toe_width = 0.024


class Twin:
    not_welded = ()
    antisymmetric = False  # About y = 0. The bricks are then those of y > 0.

    @classmethod
    @cache
    def in_shells(cls):
        """The model, and its vector under each load."""
        model = cls.shells()
        model = replace(model, supports=[fem.Support(cls.clamped(*model.nodes.T))])
        results = fem.solve_load_cases(model, cls.loads(model, solid=False))
        return model, {name: result.vector for name, result in results.items()}

    @classmethod
    def junctions(cls):
        return find_junctions(cls.in_shells()[0], leg=cls.leg, not_welded=cls.not_welded)

    @classmethod
    def by_calculix(cls, folder, names):
        """The hot-spot stress across each toe, by (toe, load), from CalculiX's own nodal stresses."""
        model = solid_model(cls.bricks())
        supports = [fem.Support(cls.clamped(*model.nodes.T), "x y z"), fem.Support(model.nodes_at(x=0), "x")]
        if cls.antisymmetric:
            supports.append(fem.Support(model.nodes_at(y=0), "x z"))
        model = replace(model, supports=supports)
        loads = {name: cls.loads(model, solid=True)[name] for name in names}
        numbers = fem.write_deck(folder / "bricks.inp", model, loads)
        peer, found = run_calculix(folder / "bricks.inp"), {}
        for name, (point, away, _, thickness) in cls.toes.items():
            nodes = [model.nodes_at(*(point + share * thickness * np.array(away)))[0] for share in _READ_OUT]
            for step, load in enumerate(loads, start=1):
                tensors = fem.stresses.stress_tensors(peer.stresses(numbers[nodes], step))
                found[name, load] = float(_WEIGHTS @ (tensors @ away @ away))
        return found


class CrossGirderEnd(Twin):
    """A rolled I-section, 200 mm between its flanges' middles, welded all round to a web panel in the plane z = 0."""

    leg, web, flange, cross_web, length = 0.006, 0.012, 0.012, 0.010, 0.3
    antisymmetric = True
    not_welded = (("cross web", "cross flange"), ("cross web", "other flange"))
    toes = {  # noqa: RUF012
        "over the flange": ((0, 0.112, 0.006), (0, 1, 0), (0, 0, 1), web),
        "flange's tip": ((0.066, 0.1, 0.006), (1, 0, 0), (0, 0, 1), web),
    }

    @staticmethod
    def clamped(x, y, z):
        return np.isclose(np.abs(y), 0.3) | np.isclose(np.abs(x), 0.69)

    @classmethod
    def shells(cls):
        x, y, z = lines(-0.69, 0.69, 46), lines(-0.3, 0.3, 24), lines(0, cls.length, 10)
        flanges = {
            name: (x[21:26], level, z, cls.flange)
            for name, level in (("cross flange", 0.1), ("other flange", -0.1))
        }
        return shell_model(
            {"web": (x, y, 0, cls.web), "cross web": (0, y[8:17], z, cls.cross_web), **flanges}
        )

    @classmethod
    def bricks(cls):
        flange = Rectangle((0, 0.06), (0.1 - cls.flange / 2, 0.1 + cls.flange / 2))
        joint = _Joint(depth=cls.web, leg=cls.leg, height=cls.length - cls.web / 2, side_toes=True)
        footprints = [flange, Rectangle((0, cls.cross_web / 2), (0, 0.1))]
        return welded_plate(Rectangle((0, 0.69), (0, 0.3)), footprints, joint, y_lines=[0.1]).cells

    @classmethod
    def loads(cls, model, solid):
        """5 kN on each flange at the free end: along it, as a couple; and across it, as a shear force."""
        _, y, z = model.nodes.T

        def on_flange(level, force):
            nodes = np.isclose(z, cls.length) & (np.abs(y - level) < cls.flange / 2 + 1e-9)
            force = np.array(force) / 0.12
            return fem.Traction(force / cls.flange, nodes=nodes) if solid else fem.EdgeLoad(nodes, force)

        sides = (1,) if solid else (1, -1)
        return {
            "moment": [on_flange(0.1 * side, (0, 0, 5e3 * side)) for side in sides],
            "shear": [on_flange(0.1 * side, (0, -5e3, 0)) for side in sides],
        }


class TroughOnDeck(Twin):
    """A 6 mm trough along x under a 14 mm deck plate, welded from outside only."""

    leg, deck, wall, top, foot, depth = 0.005, 0.014, 0.006, 0.15, 0.075, 0.25
    down = np.array([foot - top, -depth]) / np.hypot(foot - top, depth)
    half = wall / 2 / -down[1]  # Half the wall's width, measured level.
    root = np.array([top + half, 0]) + down * deck / 2 / -down[1]
    toes = {  # noqa: RUF012
        "deck": ((0, root[0] + leg, root[1]), (0, 1, 0), (0, 0, -1), deck),
        "trough": ((0, *(root + leg * down)), (0, *down), (0, -down[1], down[0]), wall),
    }

    @staticmethod
    def clamped(x, y, z):
        return np.isclose(np.abs(y), 0.45) | np.isclose(np.abs(x), 0.9)

    @classmethod
    def shells(cls):
        x = lines(-0.9, 0.9, 36)
        corners = [(-cls.top, 0), (-cls.foot, -cls.depth), (cls.foot, -cls.depth), (cls.top, 0)]
        sections = {"deck": np.linspace((-0.45, 0), (0.45, 0), 37)}
        for name, start, count in (("wall", 0, 8), ("foot", 1, 4), ("other wall", 2, 8)):
            sections[name] = np.linspace(corners[start], corners[start + 1], count + 1)
        quads = {}
        for name, section in sections.items():
            net = np.stack(np.broadcast_arrays(x[:, None], *section.T), axis=-1)
            quads[name] = np.stack([net[:-1, :-1], net[1:, :-1], net[1:, 1:], net[:-1, 1:]], 2).reshape(-1, 3)
        nodes, numbers = np.unique(
            np.vstack(list(quads.values())).round(12) + 0.0, axis=0, return_inverse=True
        )
        pieces = np.split(numbers.ravel(), np.cumsum([len(each) for each in quads.values()])[:-1])
        blocks = [
            fem.Block(
                "shell4",
                cells.reshape(-1, 4),
                fem.ShellSection(STEEL, cls.deck if name == "deck" else cls.wall),
                name,
            )
            for name, cells in zip(quads, pieces, strict=True)
        ]
        return fem.Model(nodes, blocks)

    @classmethod
    def bricks(cls):
        ahead, weld = np.array([0.1, 0.2, 0.3, 0.4, 0.65, 0.9, 1.4]), cls.leg * np.array([0, 0.4, 0.75, 1])
        across, inner = 2 * cls.half * np.array([-1, -0.7, -0.25, 0]), cls.root[0] - 2 * cls.half
        y = np.r_[0, 0.05, 0.09, inner - np.array([0.025, 0.01, 0.003]), cls.root[0] + across[:-1]]
        y = np.r_[y, cls.root[0] + np.r_[weld, cls.leg + ahead * cls.deck], 0.2, 0.25, 0.32, 0.4, 0.435, 0.45]
        section = grid(y, cls.deck * np.array([-0.5, -0.4, -0.2, 0.15, 0.5]))

        def skew(points):
            return cls.root + points[..., :1] * (1, 0) + points[..., 1:] * cls.down

        along = np.r_[weld, cls.leg + ahead * cls.wall, 0.02, 0.035, 0.07, 0.13, 0.19, 0.23, 0]
        wall = skew(np.stack(np.meshgrid(across, along, indexing="ij"), axis=-1))
        levels = -cls.depth - cls.wall * (across / (2 * cls.half) + 0.5)
        wall[:, -1] = wall[:, 0] + ((levels - cls.root[1]) / cls.down[1])[:, None] * cls.down
        foot = np.stack([wall[:, -1] * (share, 1) for share in (1, 0.85, 0.5, 0)], axis=1)
        corner = fillet(weld, weld)
        section += patch(wall) + patch(foot) + Section(skew(corner.quads), skew(corner.triangles))
        stations = [0, 0.02, 0.055, 0.1, 0.15, 0.22, 0.32, 0.46, 0.62, 0.76, 0.86, 0.9]
        return sweep(section, stations, lambda y, z, x: (x, y, z)).with_mirror_image(1)

    @classmethod
    def loads(cls, model, solid):
        """A wheel of 20 kN on 200 by 200 mm: beside the trough, and over its wall."""
        x, y, z = model.nodes.T
        under = np.isclose(z, solid * cls.deck / 2) & (np.abs(x) < 0.1 + 1e-9)
        return {
            name: fem.Traction((0, 0, -5e5), nodes=under & (np.abs(y - middle) < 0.1 + 1e-9))
            for name, middle in (("beside", 0.3), ("over the wall", 0.15))
        }
