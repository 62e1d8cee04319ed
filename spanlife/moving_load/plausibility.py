"""Stress ranges that point to a slip in the case, told once for each detail and in the case's terms."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from fatigue.errors import UnitSlipWarning
from fatigue.inputs import MPA
from spanlife.assessment.results import PassageResult
from spanlife.moving_load.setup import Setup
from spanlife.moving_load.sites import Site
from spanlife.runtime.limits import UNLIKELY_RANGE_MPA

_LEAST_LIKELY_MPA = 0.01
_NOTCH_FACTOR = 3  # An effective notch stress is fictitious, and so many times the hot-spot stress.


@contextmanager
def without_unit_warnings() -> Iterator[None]:
    """The library doubts each passage alone, and speaks of Pa, which a case never gives."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitSlipWarning)
        yield


def warn_of_unlikely_ranges(setup: Setup, passages: list[PassageResult]) -> None:
    """Only for the details that the case lists: among all of a bridge's welds, some take no stress."""
    for table in setup.case.detail:
        site = setup.sites[table.name]
        histories = [passage.details[table.name] for passage in passages]
        greatest = max(history.max_range for history in histories) / MPA
        if greatest > UNLIKELY_RANGE_MPA * (_NOTCH_FACTOR if site.method == "notch" else 1):
            finding = "more than a bridge bears"
        elif greatest < _LEAST_LIKELY_MPA and not site.shear_curves:
            finding = "next to nothing"
        else:
            continue
        cause = f"its greatest range is {greatest:.4g} MPa, which is {finding}; check {_suspects(site)}"
        setup.source.warn(cause, *site.keys)


def _suspects(site: Site) -> str:
    if (nominal := site.table.nominal) is None:
        return "its place, the sizes and the loads"
    if nominal.along_m is not None:
        return "that the section modulus is in m³, and the loads"
    return "its position, direction and face, the sizes and the loads"
