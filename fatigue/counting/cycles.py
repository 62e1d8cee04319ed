"""Counted cycles: what a count gives, and what every damage rule takes."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from fatigue.errors import FatigueError
from fatigue.inputs import Floats, finite, require_not_negative
from fatigue.notebook import frame

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False)
class Cycles:
    """Counted cycles, in the unit of their record. Damage rules expect Pa.

    Args:
        ranges: From valley to peak; they are not amplitudes.
        means: The middle of each range.
        counts: How often each occurs.
        thickness_factor: That of the thick plate on which they were counted. A damage rule warns if the curve has
            not been scaled by it.

    Examples:
        >>> import spanlife as sl
        >>> cycles = sl.Cycles.from_ranges([80e6, 35e6], [1, 6])
        >>> print(cycles.at_least(50e6).repeated(10).counts)
        [10.]
    """

    ranges: Floats
    means: Floats
    counts: Floats
    thickness_factor: float = field(default=1.0, kw_only=True, metadata={"stored": False})

    def __post_init__(self) -> None:
        for name in ("ranges", "means", "counts"):
            object.__setattr__(self, name, np.asarray(getattr(self, name), dtype=np.float64))
        shapes = self.ranges.shape, self.means.shape, self.counts.shape
        if self.ranges.ndim != 1 or len(set(shapes)) != 1:
            raise FatigueError(f"ranges, means and counts must be flat and equally long, not {shapes}")

    def __repr__(self) -> str:
        return f"<Cycles: {self.counts.sum():.6g} in {len(self):,} ranges, up to {self.max_range:.4g}>"

    def _repr_html_(self) -> str:
        greatest = np.column_stack([self.ranges, self.means, self.counts])[np.argsort(-self.ranges)[:10]]
        rows = "".join(
            "<tr><td>{:.4g}</td><td>{:.4g}</td><td>{:g}</td></tr>".format(*row) for row in greatest
        )
        caption = f"<caption>The greatest {len(greatest)} of {len(self):,} ranges</caption>"
        return f"<table>{caption}<tr><th>Range</th><th>Mean</th><th>Count</th></tr>{rows}</table>"

    def to_frame(self) -> "pandas.DataFrame":
        """A pandas frame with a row for each range. Its headings take the record to be in Pa."""
        return frame({"Range (Pa)": self.ranges, "Mean (Pa)": self.means, "Count": self.counts})

    @classmethod
    def from_ranges(cls, ranges: ArrayLike, counts: ArrayLike = 1.0, *, means: ArrayLike = 0.0) -> Self:
        """A known spectrum.

        Args:
            ranges: In Pa, for a damage rule.
            counts: How often each occurs. One count, or one mean, serves all.
            means: Of each range, in the same unit.
        """
        columns = finite("ranges", ranges, least=0), finite("means", means), finite("counts", counts, least=0)
        try:
            columns_of_one_length = np.broadcast_arrays(*map(np.atleast_1d, columns))
        except ValueError:
            sizes = [column.size for column in columns]
            raise FatigueError(f"ranges, means and counts differ in length: {sizes}") from None
        return cls(*(column.copy() for column in columns_of_one_length))

    @classmethod
    def join(cls, parts: Iterable["Cycles"]) -> Self:
        """Several counts as one.

        Args:
            parts: Each a `Cycles`, in the same unit.
        """
        listed = list(parts)
        rows = [(np.empty(0),) * 3, *((part.ranges, part.means, part.counts) for part in listed)]
        factor = min((part.thickness_factor for part in listed), default=1.0)
        return cls(*(np.concatenate(column) for column in zip(*rows, strict=True)), thickness_factor=factor)

    def __len__(self) -> int:
        return len(self.ranges)

    @property
    def max_range(self) -> float:
        """The greatest range that occurs; zero if there is none."""
        return float(self.ranges.max(initial=0.0, where=self.counts > 0))

    def scaled(self, factor: float) -> "Cycles":
        """The cycles of the record times a factor: a change of unit, an impact or a load factor.

        Args:
            factor: On the ranges and the means.
        """
        finite("factor", factor)
        return replace(self, ranges=self.ranges * abs(factor), means=self.means * factor)

    def repeated(self, times: float) -> "Cycles":
        """The same cycles, each occurring so many times as often.

        Args:
            times: The factor on the counts.
        """
        require_not_negative(times=times)
        return replace(self, counts=self.counts * times)

    def at_least(self, least_range: float) -> "Cycles":
        """The cycles that are left when smaller ranges are dropped.

        Args:
            least_range: In the unit of the cycles.
        """
        require_not_negative(least_range=least_range)
        keep = ~(self.ranges < least_range)
        return replace(self, ranges=self.ranges[keep], means=self.means[keep], counts=self.counts[keep])

    def merged(self) -> "Cycles":
        """One row for each distinct pair of range and mean, the greatest range first. Nothing is binned."""
        pairs, row = np.unique(np.column_stack([-self.ranges, self.means]), axis=0, return_inverse=True)
        counts = np.bincount(row.ravel(), self.counts, len(pairs)).astype(np.float64)
        return replace(self, ranges=-pairs[:, 0], means=pairs[:, 1], counts=counts)
