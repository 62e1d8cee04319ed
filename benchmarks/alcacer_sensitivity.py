"""How the results of the Alcácer span depend on its assumptions and on its mesh.

    python -m benchmarks.alcacer_sensitivity [NAME ...]

Prints the table of docs/alcacer.md. Each row changes one thing, and runs all 31 speeds.
"""

import argparse
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

import spanlife as sl
from dynamics.response.mode_kinds import section_shares
from spanlife import ALCACER

SPEEDS_KMH = np.arange(140, 441, 10)
CURVE = sl.ec3_curve(90, 1.35)
COLUMNS = (
    "Change",
    "Bending, Hz",
    "Torsion, Hz",
    "Lateral, Hz",
    "Acceleration, m/s² (km/h)",
    "Range at a crawl, MPa",
    "Range at 220 km/h, MPa",
    "Damage (km/h)",
)


@dataclass(frozen=True)
class Variant:
    label: str
    bridge: sl.PlateGirderBridge = ALCACER
    up_to_hz: float = 30.0
    spread: sl.Ballast | None = None


def _changed(part: str, **changes: Any) -> sl.PlateGirderBridge:
    return replace(ALCACER, **{part: replace(getattr(ALCACER, part), **changes)})


def _spaced(spacing: float) -> sl.PlateGirderBridge:
    return _changed("girders", positions=(-spacing / 2, spacing / 2))


def _meshed(factor: float) -> sl.PlateGirderBridge:
    return replace(ALCACER, mesh_size=factor * ALCACER.mesh_size, fine_size=factor * ALCACER.fine_size)


VARIANTS = {
    "assumed": Variant("None"),
    "ballast": Variant("Axles spread by sleepers and 0.35 m of ballast", spread=sl.Ballast(0.35)),
    "modes-10": Variant("Modes to 10 Hz", up_to_hz=10.0),
    "spacing-6.42": Variant("Girders 6.42 m apart, under the outer rails", _spaced(6.418)),
    "spacing-7.1": Variant("Girders 7.1 m apart", _spaced(7.1)),
    "half-bracing": Variant(
        "Braces of half the area", _changed("bracing", profile=sl.TeeProfile(0.195, 0.3, 0.0055, 0.0095))
    ),
    "no-bracing": Variant("No bracing (the weld is the stiffener's)", replace(ALCACER, bracing=None)),
    "free-ends": Variant("Slab ends free", _changed("cross_frames", slab_ends="free")),
    "composite-ends": Variant("Slab ends composite", _changed("cross_frames", slab_ends="composite")),
    "short-gussets": Variant("Gussets 0.8 m long", _changed("bracing", gusset_length=0.8)),
    "coarse": Variant("Shells 1.5 times the size", _meshed(1.5)),
    "fine": Variant("Shells 2/3 of the size", _meshed(2 / 3)),
}


@lru_cache(maxsize=1)
def _built(description: sl.PlateGirderBridge) -> tuple[sl.Bridge, sl.WeldProbe]:
    bridge = description.build()
    return bridge, bridge.submodel("centre").weld


def row(variant: Variant) -> list[str]:
    bridge, weld = _built(variant.bridge)
    modes, lane = bridge.modes(up_to_hz=variant.up_to_hz), replace(bridge.track, spread=variant.spread)
    midspan = sl.displacement_probe(bridge.model, bridge.points["midspan"], lane.down, blocks="slab")
    reduced = sl.reduce_bridge(modes, {"track": lane}, {"midspan": midspan, "centre": weld})
    found = sl.sweep(
        reduced,
        "track",
        "alfa-pendular",
        SPEEDS_KMH * sl.KMH,
        probes=["midspan"],
        welds={"centre": weld},
        damping=0.005,
        free_vibration=5.0,
        needed_hz=0.0,
        resonances="ignore",
    )
    slow = weld.worst(sl.cross_slowly(reduced, "track", "alfa-pendular").response("centre"))

    # Each kind of motion goes by the first mode that is mostly of that kind.
    bending, lateral, torsion = modes.frequencies_hz[(section_shares(modes, lane) > 0.5).argmax(axis=0)]
    speeds, accelerations = found.speeds / sl.KMH, found.accelerations["midspan"][:, 0]
    damages = np.array([sl.damage(cycles, CURVE) for cycles in found.cycles["centre"]])
    return [
        variant.label,
        *(f"{frequency:.3f}" for frequency in (bending, torsion, lateral)),
        f"{accelerations.max():.2f} ({speeds[accelerations.argmax()]:.0f})",
        f"{slow.stress_range / sl.MPA:.1f}",
        f"{found.cycles['centre'][np.abs(speeds - 220).argmin()].max_range / sl.MPA:.1f}",
        f"{damages.max():.1e} ({speeds[damages.argmax()]:.0f})" if damages.any() else "0",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(VARIANTS)}")
    names = parser.parse_args().names or list(VARIANTS)
    for name in set(names) - set(VARIANTS):
        parser.error(f"there is no variant '{name}'")
    print("|", " | ".join(COLUMNS), "|")
    print("|---" * len(COLUMNS) + "|")
    for name in names:
        print("|", " | ".join(row(VARIANTS[name])), "|", flush=True)


if __name__ == "__main__":
    main()
