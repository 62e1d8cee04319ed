"""The verdict on the first places of a ranking under load cases."""

from collections.abc import Mapping

import numpy as np

from fatigue import Cycles, SNCurve, Traffic, rainflow
from spanlife.assessment.arguments import require_choice
from spanlife.assessment.design.basis import Design
from spanlife.assessment.design.sheet import Sheet
from spanlife.assessment.judgements import Judgement
from spanlife.assessment.judging import joints, remedies
from spanlife.assessment.judging.miner import miner_check
from spanlife.assessment.judging.rows import shear_curve_of
from spanlife.assessment.judging.subject import Exposure, Subject
from spanlife.assessment.promoting import HEAD
from spanlife.assessment.ranking.load_cycles import CycleLoading
from spanlife.assessment.ranking.rank import Ranked
from spanlife.assessment.ranking.screening import Entry, probe_of
from spanlife.assessment.ranking.search import FoundWelds
from submodel import WeldProbe
from submodel.toes.principal import counted_histories


def _exposure(probe: WeldProbe, loading: CycleLoading, is_sheared: bool) -> Exposure:
    events, normal, shear = loading.events(probe.probe), list[Cycles](), list[Cycles]()
    for number, count in enumerate(loading.yearly):
        components = events(number, False).read(np.zeros(1, dtype=int))
        history = counted_histories(components, np.radians(probe.angle_limits))[1][0]
        for counted, values in ((normal, history), (shear, components[0, 2])):
            counted.append(rainflow(values, loading.residue).at_least(loading.least_range).repeated(count))
    words = "; ".join(
        f"{name}: {count:,.6g}" for name, count in zip(loading.names, loading.yearly, strict=True)
    )
    return Exposure(
        Traffic(float(loading.yearly.sum())),
        Cycles.join(normal),
        Cycles.join(shear) if is_sheared else None,
        words,
    )


def _judgement(
    found: FoundWelds, entry: Entry, key: str, given: SNCurve, loading: CycleLoading, design: Design
) -> Judgement:
    place, probe, shear = entry.place, probe_of(found, entry), shear_curve_of(found, entry, key)
    curve, corrections = found.design(place, key, float(found.shell.probe.thickness_factors[entry.points[0]]))
    joint, reason = joints.of_entry(found, entry), found.category(place, key).reason
    exposures, in_phase = [_exposure(probe, loading, shear is not None)], bool(loading.in_phase.all())
    subject = Subject(
        key, curve, shear, given, reason, corrections, found.conditions[place], joint, exposures, in_phase
    )
    check = miner_check(subject, design, "the cycles of the load cases")
    advice = {} if check.passed else remedies.under_traffic(subject, design, None)
    return Judgement(design.life, [check], advice, joint)


def judged_head(
    found: FoundWelds,
    ranked: Ranked,
    loading: CycleLoading,
    design: Design,
    given: Mapping[str, SNCurve],
    sheet: Sheet,
) -> dict[str, Judgement]:
    """Of the first places, and those that get a sheet. `given` has the curves without the design's factors."""
    known = [entry.name for entry in ranked.entries]
    for name in sheet.names:
        require_choice(name, known, "sheet", "welds", what="weld")
    names = {*known[:HEAD], *sheet.chosen(known)}
    return {
        entry.name: _judgement(found, entry, row.curve, given[row.curve], loading, design)
        for entry, row in zip(ranked.entries, ranked.ranking.welds, strict=True)
        if entry.name in names
    }
