"""A deck's static steps, made ready for a ranking of its welds."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fatigue import SNCurve
from fem import Deck, Model, StaticResult, scaled_model
from fem.decks.deck import DeckStep
from spanlife.assessment.arguments import at, require_choice, require_kind
from spanlife.assessment.deck_units import UNITS, doubt_units
from spanlife.assessment.expansion_joints import ExpansionJoints
from spanlife.assessment.ranking.load_cycles import LoadCycle
from spanlife.assessment.ranking.search import FoundWelds, WeldSearch, search_model
from spanlife.errors import ArgumentError, ArgumentWarning
from spanlife.runtime.limits import check_elements
from submodel.junctions.disturbances import point_loads
from submodel.junctions.shells import Shells

_SMALLEST_PART = 0.05  # m


def in_si(model: Model, units: str, least_size: float = 0.5) -> Model:
    """The stiffest material of a bridge is timber, concrete or metal, and it is at least `least_size` m across."""
    require_choice(units, UNITS, "units")
    length, mass = UNITS[units]
    given = model
    model = model if length == 1 else scaled_model(model, length=length, mass=mass)
    young = max(block.section.material.young for block in model.blocks)
    if not 1e9 <= young <= 1e14 or not least_size <= model.size <= 20_000:
        raise ArgumentError(
            f"in these units the model is {model.size:.4g} m across and its stiffest material has "
            f"{young / 1e9:.4g} GPa; a deck is in m, kg, N and Pa, or in mm, t, N and MPa, or in the US units "
            '"in-kip", "in-lb" or "ft-kip"',
            "units",
        )
    doubt_units(given, units)
    return model


@dataclass(frozen=True, eq=False)
class LoadCases:
    """`steps` are those that the `cycles` name. `model` is in SI, and has the supports of them all."""

    deck: Deck
    units: str
    cycles: list[LoadCycle]
    steps: dict[str | int, DeckStep]
    model: Model

    def solve(self) -> dict[DeckStep, StaticResult]:
        steps = list(dict.fromkeys(self.steps.values()))
        with at("deck"):
            solved = zip(steps, replace(self.deck, steps=steps).solve(), strict=True)
        results = {step: result for step, result in solved if isinstance(result, StaticResult)}
        for step, result in results.items():
            result.system.release()
            if not result.vector.any():
                warnings.warn(ArgumentWarning(f"{step.place}: this step moves nothing", "deck"), stacklevel=2)
        return results

    def states(self, results: dict[DeckStep, StaticResult]) -> dict[str | int, np.ndarray]:
        scale = np.tile(np.repeat([UNITS[self.units][0], 1.0], 3), len(self.model.nodes))
        return {0: 0 * scale} | {name: results[step].vector * scale for name, step in self.steps.items()}

    def search(
        self,
        search: WeldSearch,
        curves: dict[str, SNCurve],
        results: dict[DeckStep, StaticResult],
        correct: bool,
        joints: ExpansionJoints | None = None,
    ) -> FoundWelds:
        loaded = point_loads(Shells(self.model), np.column_stack([each.forces for each in results.values()]))
        return search_model(self.model, search, curves, loaded, correct, joints)


def load_cases(deck: Deck, cycles: LoadCycle | Sequence[LoadCycle], units: str) -> LoadCases:
    if not isinstance(deck, Deck):
        raise ArgumentError(f"should be what read_deck returns, not a {type(deck).__name__}", "deck")
    listed, steps = (
        list(cycles) if isinstance(cycles, list | tuple) else [cycles],
        dict[str | int, DeckStep](),
    )
    if not listed:
        raise ArgumentError("there is no cycle; give a LoadCycle", "cycles")
    checked: list[LoadCycle] = []
    for index, cycle in enumerate(listed):
        require_kind("cycles", cycle, LoadCycle)
        assert isinstance(cycle, LoadCycle)
        checked.append(cycle)
        if (cycle.count is None) != (checked[0].count is None):
            raise ArgumentError("give all cycles a count, or all a number per_year", "cycles", index)
        with at("cycles", index, "steps"):
            steps |= {name: _step(deck, name) for name in cycle.states if name != 0}
            if len({steps.get(name) for name in cycle.states}) < 2:
                raise ArgumentError("these are all one step, and make no cycle")
    models = list(dict.fromkeys(step.model for step in steps.values()))
    model = (
        replace(models[0], supports=[each for model in models for each in model.supports])
        if models[1:]
        else models[0]
    )
    with at("deck"):
        check_elements(model)
    return LoadCases(deck, units, checked, steps, in_si(model, units, _SMALLEST_PART))


def _step(deck: Deck, name: str | int) -> DeckStep:
    found = [
        step
        for number, step in enumerate(deck.steps, 1)
        if name == number or str(name).lower() == step.name.lower()
    ]
    if len(found) > 1:
        raise ArgumentError(f"{len(found)} steps are named '{name}'; give the number of one, from 1")
    if not found:
        names = ", ".join(f"{number} '{step.name}'" for number, step in enumerate(deck.steps[:12], 1))
        raise ArgumentError(f"the deck has no step {name!r}; it has {names or 'none'}")
    if found[0].kind != "static":
        raise ArgumentError(f"the step {name!r} finds frequencies; a cycle takes static steps")
    return found[0]
