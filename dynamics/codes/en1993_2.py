"""The damage equivalence factors λ of EN 1993-2:2006, 9.5. Lengths are in m, loads in N and lives in years."""

import numpy as np
from numpy.typing import ArrayLike

SLOPE = 5
ROAD_LENGTHS = (10.0, 80.0)
RAIL_LAMBDA_MAX = 1.4
# Tables 9.3 and 9.4: the length, then λ1 for the standard mix and for the mix with 25 t axles.
_RAIL_LAMBDA_1 = np.array(
    [
        *((1.5, 1.60, 1.65), (2, 1.46, 1.64), (2.5, 1.38, 1.55), (3, 1.35, 1.51), (3.5, 1.17, 1.31)),
        *((4, 1.07, 1.16), (4.5, 1.02, 1.08), (5, 1.03, 1.07), (6, 1.03, 1.04), (7, 0.97, 1.02)),
        *((8, 0.92, 0.99), (9, 0.88, 0.96), (10, 0.85, 0.93), (12.5, 0.82, 0.90), (15, 0.76, 0.92)),
        *((17.5, 0.70, 0.73), (20, 0.67, 0.68), (25, 0.66, 0.65), (30, 0.65, 0.64), (35, 0.64, 0.65)),
        *((45, 0.64, 0.65), (50, 0.63, 0.66), (60, 0.63, 0.66), (70, 0.62, 0.66), (80, 0.61, 0.66)),
        *((90, 0.61, 0.66), (100, 0.60, 0.66)),
    ]
)
RAIL_LENGTHS = (0.0, 100.0)
RAIL_COLUMNS = {"standard": 1, "heavy": 2}


def road_lambda_1(lengths: np.ndarray, at_support: ArrayLike) -> np.ndarray:
    """Figure 9.5. Beyond its ends the value is held, unless it is rising there."""
    over = np.maximum(np.subtract(lengths, 80), 0)
    support = np.interp(lengths, [10, 30, 80], [2.0, 1.7, 2.2]) + 0.5 * over / 50
    return np.where(at_support, support, np.interp(lengths, [10, 80], [2.55, 1.85]))


def road_lambda_max(lengths: np.ndarray, at_support: ArrayLike) -> np.ndarray:
    """Figure 9.6, continued in the same way."""
    support = 1.8 + 0.9 * np.maximum(np.subtract(lengths, 30), 0) / 50
    return np.where(at_support, support, np.interp(lengths, [10, 25], [2.5, 2.0]))


def road_lambda_2(lorries_per_year: ArrayLike, mean_lorry: ArrayLike) -> np.ndarray:
    return np.divide(mean_lorry, 480e3) * np.divide(lorries_per_year, 5e5) ** (1 / SLOPE)


def lambda_3(years: float) -> float:
    return float((years / 100) ** (1 / SLOPE))


def rail_lambda_1(lengths: np.ndarray, mix: str) -> np.ndarray:
    return np.interp(lengths, _RAIL_LAMBDA_1[:, 0], _RAIL_LAMBDA_1[:, RAIL_COLUMNS[mix]])


def rail_lambda_2(tonnes_per_year: float) -> float:
    return float((tonnes_per_year / 25e6) ** (1 / SLOPE))


def rail_lambda_4(share: ArrayLike, together: float) -> np.ndarray:
    """`share` is the range from one track over that from both. `together` of the trains meet another."""
    a = np.asarray(share)
    return (together + (1 - together) * (a**SLOPE + (1 - a) ** SLOPE)) ** (1 / SLOPE)
