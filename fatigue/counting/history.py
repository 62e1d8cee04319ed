"""A stress history that remembers its plate, so that no life is worked out without the thickness correction."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


class ThickPlateHistory(np.ndarray):
    """An array of stresses on a plate whose category must be multiplied by ``thickness_factor``.

    The values are the plain stresses. Counting hands the factor on to the cycles.
    """

    thickness_factor = 1.0

    def __array_finalize__(self, source: object) -> None:
        self.thickness_factor = thickness_factor_of(source)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False, /) -> Any:
        return array[()] if array.ndim == 0 else on_plate(array, self.thickness_factor)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        result = super().__array_function__(function, types, arguments, options)
        keeps = (
            function in (np.concatenate, np.hstack, np.append, np.interp, np.copy) and np.ndim(result) == 1
        )
        return on_plate(result, self.thickness_factor) if keeps else result

    def __reduce__(self) -> tuple[Any, ...]:
        return on_plate, (np.asarray(self), self.thickness_factor)


def on_plate(stress: ArrayLike, thickness_factor: float) -> np.ndarray:
    """The same stresses, marked if their plate needs a correction."""
    if thickness_factor == 1:
        return np.asarray(stress)
    history = np.asarray(stress).view(ThickPlateHistory)
    history.thickness_factor = thickness_factor
    return history


def thickness_factor_of(history: object) -> float:
    return history.thickness_factor if isinstance(history, ThickPlateHistory) else 1.0
