"""Amplitudes. A linear static step gives the state at its end, so an amplitude comes down to one factor."""

import warnings

import numpy as np

from fem.decks.cards import Card
from fem.decks.rows import shown
from fem.decks.scope import Names
from fem.errors import ModelWarning

# A parameter may take these values, or any if there are none.
_UNDERSTOOD = {
    "NAME": (),
    "SMOOTH": (),
    "TIME": ("STEPTIME", "TOTALTIME"),
    "DEFINITION": ("TABULAR", "SMOOTHSTEP"),
    "VALUE": ("RELATIVE",),
}


class Amplitudes:
    """An amplitude is read only when something uses it."""

    def __init__(self, cards: list[Card]) -> None:
        self._cards: Names[list[Card]] = Names("amplitude")
        for card in cards:
            if card.keyword == "AMPLITUDE" and (name := card.parameters.get("NAME")):
                if name not in self._cards:
                    self._cards[name] = []
                self._cards[name].append(card)
        self._one_step = sum(card.keyword == "STEP" for card in cards) == 1

    def factor(self, user: Card, period: float | None) -> float:
        """What multiplies the values of a card. `period` is its step's; None where time does not run."""
        if "AMPLITUDE" not in user.parameters:
            return 1.0
        card, *again = self._cards.find(name := user.required("AMPLITUDE"), user)
        if again:
            raise again[0].error(f"amplitude {shown(name)} is defined twice")
        times, values = _table(card)
        if period is None and (values != 1).any():
            raise user.error(
                f"outside a general static step the amplitude {shown(name)} must be 1 throughout"
            )
        if period is None or (values == values[0]).all():
            return float(values[0])
        if card.choice("TIME") == "TOTALTIME" and not self._one_step:
            raise user.error(
                f"the amplitude {shown(name)} varies in total time; that is supported with one step only"
            )
        place = float(np.interp(period, times, np.arange(len(times))))
        if card.choice("DEFINITION") == "SMOOTHSTEP":
            part = place % 1
            place += part**3 * (10 - 15 * part + 6 * part**2) - part
        last = float(np.interp(place, np.arange(len(times)), values))
        passed = np.append(values[(times > 0) & (times < period)], np.interp(0, times, values))
        if len(beyond := passed[(passed < min(last, 0) - 1e-9) | (passed > max(last, 0) + 1e-9)]):
            message = (
                f"the amplitude {shown(name)} reaches {beyond[np.abs(beyond).argmax()]:g} during the step, "
                f"but only the step's end is solved, where it is {last:g}"
            )
            warnings.warn(str(user.error(message)), ModelWarning, stacklevel=2)
        return last


def _table(card: Card) -> tuple[np.ndarray, np.ndarray]:
    for name in card.parameters:
        if name not in _UNDERSTOOD or (_UNDERSTOOD[name] and card.choice(name) not in _UNDERSTOOD[name]):
            setting = f"{name}={card.choice(name)}".rstrip("=")
            raise card.error(
                f"{card.title} with {shown(setting)} is not supported; give a table of times and values"
            )
    numbers = []
    for row in card.rows():
        if len(row.fields) % 2:
            raise row.error(f"{card.title} takes pairs of a time and a value")
        numbers += row.numbers(0, len(row.fields), "a time or a value")
    times, values = np.reshape(numbers, (-1, 2)).T
    if not len(times) or (np.diff(times) < 0).any():
        raise card.error(f"{card.title} needs pairs of a time and a value, with rising times")
    return times, values
