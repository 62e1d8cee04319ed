"""This package's share of `fem.notebook`, which it may not import."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from fatigue.inputs import Floats

if TYPE_CHECKING:
    import pandas


def frame(columns: Mapping[str, Floats]) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame() needs pandas: pip install pandas") from None
    return pandas.DataFrame(columns)
