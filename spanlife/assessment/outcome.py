"""The verdict on a whole bridge, from those of its welds."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from spanlife.assessment.judgements import Judgement
from spanlife.assessment.ranking.ranked import WeldRanking


class Overall(NamedTuple):
    """By the check that leads. `name` is the governing weld, and `failing` counts those with a utilisation over 1.

    `open_because` says why passing welds do not yet show that the bridge passes.
    """

    name: str
    judgement: Judgement
    judged: int
    failing: int
    open_because: list[str]

    @property
    def passed(self) -> bool | None:
        return False if self.failing else None if self.open_because else True


def overall(judgements: Mapping[str, Judgement | None], ranking: WeldRanking | None) -> Overall | None:
    """The `judgements` are in the order of rank. None if no verdict was asked for."""
    known = {name: each for name, each in judgements.items() if each is not None}
    if not known:
        return None
    first = next(iter(known.values())).lead.key
    known = {name: each for name, each in known.items() if each.lead.key == first}
    used = (
        {weld.name: weld.utilisation for weld in ranking.welds if weld.utilisation is not None}
        if ranking
        else {}
    )
    used |= {name: each.utilisation for name, each in known.items()}
    reasons = []
    if unjudged := [name for name in judgements if name not in known]:
        reasons.append(
            f"{', '.join(f'“{name}”' for name in unjudged[:3])}{' and more' * (len(unjudged) > 3)} got no such check"
        )
    if ranking is not None:
        life = next(iter(known.values())).life
        aside = sum(
            weld.damage > weld.limit if weld.life_years is None else weld.life_years < life
            for weld in ranking.set_aside
        )
        reasons += [f"{aside:,} of the places that are set aside would fail"] * bool(aside)
        reasons += [f"only the places {ranking.within} are assessed"] * bool(ranking.within)
    name = next(iter(known))
    return Overall(name, known[name], len(used), sum(value > 1 for value in used.values()), reasons)


def verdict_summary(
    judgements: Mapping[str, Judgement | None], ranking: WeldRanking | None
) -> dict[str, Any]:
    """Under the key "verdict" of results.json."""
    if (found := overall(judgements, ranking)) is None:
        return {}
    figures = {
        "passed": found.passed,
        "open_because": found.open_because,
        "governing": found.name,
        "check": found.judgement.lead.key,
        "utilisation": found.judgement.utilisation,
        "design_life_years": found.judgement.life,
        "judged": found.judged,
        "failing": found.failing,
    }
    return {"verdict": figures}
