"""How well a code's figure Ω covers the same quantity U with random inputs (Braz 2019)."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import scipy
from numpy.typing import ArrayLike

from fatigue.errors import FatigueError
from fatigue.inputs import require_positive
from fatigue.reliability.probability import Probability
from fatigue.reliability.sampling import Progress, Simulation, monte_carlo
from fatigue.reliability.variables import Variable


@dataclass(frozen=True)
class Adequacy:
    """The code's ``design_value`` Ω beside the ``simulation`` of U. U fails where it exceeds ``limit``."""

    design_value: float
    limit: float | None
    simulation: Simulation

    @property
    def inadequacy(self) -> Probability:
        """``Pi = P(U > Ω)`` by sampling. Its ``beta`` is the adequacy index η."""
        return self.simulation.above(self.design_value)

    @property
    def fitted_inadequacy(self) -> float:
        """Pi by integrating the normal density that has the mean and the deviation of U."""
        if self.simulation.std == 0:
            return self.inadequacy.value
        return float(scipy.special.ndtr((self.simulation.mean - self.design_value) / self.simulation.std))

    @property
    def bias(self) -> float:
        """``λ = mean(U) / Ω``."""
        return self.simulation.mean / self.design_value

    @property
    def failure(self) -> Probability:
        """``Pf = P(U > limit)``, with its reliability index ``beta``."""
        if self.limit is None:
            raise FatigueError("this quantity has no limit, so it has no probability of failure")
        return self.simulation.above(self.limit)


def code_adequacy(
    function: Callable[..., ArrayLike],
    variables: Mapping[str, Variable],
    design_value: float,
    *,
    limit: float | None = 1.0,
    samples: int = 2_000_000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Adequacy:
    """Sample a quantity U, and compare it with the value Ω that a code gives it (Braz 2019).

    The result has `inadequacy`, which is P(U > Ω); `fitted_inadequacy`, the same from a normal fit to U; `bias`,
    which is mean(U) / Ω; and `failure`, which is P(U > limit).

    Args:
        function: Gives U. It is vectorised, and takes the variables as keyword arguments.
        variables: By name, each a number, a frozen scipy.stats distribution or a `Mixture`. They are independent.
        design_value: Ω, in the unit of U.
        limit: The U above which the check fails.
        samples: How many to draw.
        seed: The same seed gives the same draw.
        executor: A ``concurrent.futures`` executor or a Dask client. By default this machine's cores.
        progress: Called with the work done and its total.
    """
    require_positive(design_value=design_value)
    levels = [design_value] if limit is None else [design_value, limit]
    simulation = monte_carlo(
        function, variables, samples=samples, seed=seed, levels=levels, executor=executor, progress=progress
    )
    return Adequacy(design_value, limit, simulation)


def _factored_moment(permanent: Any, traffic: Any) -> Any:
    return 1.35 * permanent + 1.5 * traffic


def load_model_adequacy(
    permanent_moment: float,
    traffic_moment: float,
    *,
    real_traffic: Variable,
    real_permanent: Variable | None = None,
    samples: int = 2_000_000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Adequacy:
    """Judge a code's load model by ``1.35 Mg + 1.5 Mq``: with its own moments, and with the real ones.

    Args:
        permanent_moment: The code's Mg, in N m.
        traffic_moment: The code's Mq, in N m.
        real_traffic: The distribution of the real Mq, in N m.
        real_permanent: That of the real Mg, in N m. By default it is the code's.
        samples: How many to draw.
        seed: The same seed gives the same draw.
        executor: A ``concurrent.futures`` executor or a Dask client. By default this machine's cores.
        progress: Called with the work done and its total.
    """
    permanent = permanent_moment if real_permanent is None else real_permanent
    return code_adequacy(
        _factored_moment,
        {"permanent": permanent, "traffic": real_traffic},
        _factored_moment(permanent_moment, traffic_moment),
        limit=None,
        samples=samples,
        seed=seed,
        executor=executor,
        progress=progress,
    )
