"""The largest job that a case may ask for, and whether it fits in this machine's memory."""

from typing import TYPE_CHECKING

from spanlife.errors import InputError

if TYPE_CHECKING:
    from fem import Model

UNLIKELY_RANGE_MPA = 900  # Only warned of. Twice the yield stress of S460, roughly.
MOST_ELEMENTS = 2_000_000
MOST_SPEEDS = 2_000
MOST_PASSAGES = 20_000
MOST_STEPS = 10_000_000
MOST_DETAILS = 5_000

# Matrices and factors for each unknown, rounded down from measured runs: an estimate that refuses must not be high.
_BYTES_PER_UNKNOWN = {"shell": 4_000, "solid": 10_000}
_COPIES_OF_A_MODE = 4


def machine_memory() -> float:
    """The bytes that this process can have."""
    from fem import machine  # Counting a record does not load the solver.

    return machine.machine_memory()


def check_elements(model: "Model") -> None:
    if (count := int(model.element_starts[-1])) > MOST_ELEMENTS:
        raise InputError(f"the model has {count:,} elements, and the limit is {MOST_ELEMENTS:,}")


def model_bytes(model: "Model", modes: int = 0) -> float:
    """About what it takes to factorise a model and find so many modes."""
    total = 8.0 * _COPIES_OF_A_MODE * modes * model.n_dofs
    for block in model.blocks:
        family = block.element.family
        nodes = len(model.nodes) * len(block.cells) / max(int(model.element_starts[-1]), 1)
        total += nodes * (3 if family == "solid" else 6) * _BYTES_PER_UNKNOWN.get(family, 500)
    return total


def check_memory(needs: dict[str, float], advice: str) -> None:
    """Refuse a job whose parts, each under what it is for, cannot all be held."""
    if sum(needs.values()) > (available := machine_memory()):
        parts = ", ".join(f"{size / 1e9:,.1f} GB for {part}" for part, size in needs.items() if size >= 5e7)
        raise InputError(
            f"this job needs about {sum(needs.values()) / 1e9:,.1f} GB of memory ({parts}), and the machine has "
            f"{available / 1e9:,.1f} GB; {advice}"
        )
