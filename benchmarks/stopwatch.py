"""The time of each step that an assessment announces."""

import time
from collections import Counter
from itertools import pairwise

from spanlife.runtime.console import Progress, no_progress


class Stopwatch:
    """Give it as `progress`. A step lasts until the next one starts."""

    def __init__(self) -> None:
        self._starts: list[tuple[str, float]] = []

    def __call__(self, label: str) -> Progress:
        self._starts.append((label, time.perf_counter()))
        return no_progress(label)

    def seconds(self) -> Counter[str]:
        steps: Counter[str] = Counter()
        for (label, began), (_, ended) in pairwise([*self._starts, ("", time.perf_counter())]):
            steps[label] += ended - began
        return steps
