"""Springs under a vehicle's axle loads, so that it interacts with the bridge.

The masses follow from the axle loads, so the vehicle weighs what it did as a row of moving forces.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from dynamics.inputs import GRAVITY, check_sizes
from dynamics.traffic.catalogue import as_vehicle
from dynamics.traffic.vehicles import Suspension, Vehicle
from fem.errors import ModelError

WHEEL_ON_RAIL = 2.8e9  # Two Hertz springs of 1.4e9 N/m, as linearised under a usual wheel load.
LONGEST_BOGIE = 4.5


def _springs(stretches: np.ndarray, constants: np.ndarray) -> np.ndarray:
    """The matrix of springs or dampers, each of which is stretched by a row of `stretches`."""
    return stretches.T @ (constants[:, None] * stretches)


def _sprung_masses(vehicle: Vehicle, unsprung: float) -> np.ndarray:
    masses = vehicle.loads / GRAVITY - unsprung
    if len(faulty := np.flatnonzero(masses <= 0)):
        raise ModelError(
            f"axle {faulty[0] + 1} of {vehicle.name} weighs {vehicle.loads[faulty[0]] / GRAVITY:.0f} kg, but its "
            f"running gear alone {unsprung:.0f} kg"
        )
    return masses


def with_springs(
    vehicle: Vehicle | str,
    stiffness: float,
    damping: float = 0.0,
    *,
    wheel_mass: float = 0.0,
    contact_stiffness: float | None = None,
) -> Vehicle:
    """The vehicle with a sprung mass on each axle.

    The unknowns are the sprung masses from the front, then the wheels if they have mass.

    Args:
        vehicle: A `Vehicle`, or a built-in name.
        stiffness: Of a whole axle's springs, in N/m.
        damping: Of a whole axle's dampers, in N s/m.
        wheel_mass: Of an axle below its springs, in kg. It needs `contact_stiffness`.
        contact_stiffness: Of an axle's tyres, in N/m.
    """
    vehicle = as_vehicle(vehicle)
    check_sizes("suspension", stiffness=stiffness)
    check_sizes("suspension", zero=True, damping=damping, wheel_mass=wheel_mass)
    if bool(wheel_mass) != (contact_stiffness is not None):
        raise ModelError("suspension: give wheel_mass and contact_stiffness together, or neither")
    masses, each, unit = _sprung_masses(vehicle, wheel_mass), np.ones(len(vehicle)), np.eye(len(vehicle))
    if contact_stiffness is None:
        suspension = Suspension(np.diag(masses), 0 * unit, 0 * unit, unit, stiffness * each, damping * each)
    else:
        check_sizes("suspension", contact_stiffness=contact_stiffness)
        stretches = np.hstack([unit, -unit])
        suspension = Suspension(
            np.diag(np.r_[masses, wheel_mass * each]),
            _springs(stretches, damping * each),
            _springs(stretches, stiffness * each),
            np.hstack([0 * unit, unit]),
            contact_stiffness * each,
            0 * each,
        )
    return replace(vehicle, suspension=suspension)


def _check_cars(vehicle: Vehicle) -> None:
    gaps = np.r_[np.diff(vehicle.positions), 0.0]
    if len(vehicle) % 4 == 0:
        front, between, rear, to_next = gaps.reshape(-1, 4).T
        if (np.maximum(front, rear) <= np.minimum(LONGEST_BOGIE, between)).all() and (
            to_next < between - 1e-6
        ).all():
            return
    raise ModelError(
        f"{vehicle.name} is not made of cars on two two-axle bogies each; put a spring on each of its axles"
    )


def with_bogies(
    vehicle: Vehicle | str,
    *,
    bogie_mass: float,
    bogie_inertia: float,
    wheelset_mass: float,
    primary_stiffness: float,
    primary_damping: float,
    secondary_stiffness: float,
    secondary_damping: float,
    body_inertia: float | None = None,
    contact_stiffness: float = WHEEL_ON_RAIL,
) -> Vehicle:
    """The train with every four axles as a car: a body on two bogies on two wheelsets each.

    Each car has ten unknowns: bounce and pitch of the body, of the front bogie and of the rear one, then its four
    wheelsets. The body's mass follows from the axle loads.

    Args:
        vehicle: A `Vehicle`, or a built-in name.
        bogie_mass: Of one bogie, in kg.
        bogie_inertia: Of one bogie in pitching, in kg m².
        wheelset_mass: Of one wheelset, in kg.
        primary_stiffness: Between a wheelset and its bogie, in N/m.
        primary_damping: Between a wheelset and its bogie, in N s/m.
        secondary_stiffness: Between a bogie and the body, in N/m.
        secondary_damping: Between a bogie and the body, in N s/m.
        body_inertia: Of the body in pitching, in kg m². By default it is a uniform bar that ends 2 m beyond its
            outer axles.
        contact_stiffness: Between a wheelset and the rails, in N/m.
    """
    vehicle = as_vehicle(vehicle)
    check_sizes(
        "suspension",
        bogie_mass=bogie_mass,
        bogie_inertia=bogie_inertia,
        wheelset_mass=wheelset_mass,
        primary_stiffness=primary_stiffness,
        secondary_stiffness=secondary_stiffness,
        contact_stiffness=contact_stiffness,
    )
    if body_inertia is not None:
        check_sizes("suspension", body_inertia=body_inertia)
    check_sizes("suspension", zero=True, primary_damping=primary_damping, secondary_damping=secondary_damping)
    _check_cars(vehicle)
    shares = _sprung_masses(vehicle, wheelset_mass + bogie_mass / 2).reshape(-1, 4)
    masses, cars = [], []
    for axles, share in zip(vehicle.positions.reshape(-1, 4), shares, strict=True):
        body, pivots = share.sum(), axles.reshape(2, 2).mean(axis=1)
        inertia = body_inertia or body * (axles[3] - axles[0] + 4) ** 2 / 12
        masses.append([body, inertia, *[bogie_mass, bogie_inertia] * 2, *[wheelset_mass] * 4])
        stretches = np.zeros((6, 10))
        for bogie, pivot in enumerate(pivots):
            stretches[bogie, [0, 1, 2 + 2 * bogie]] = 1, pivot - share @ axles / body, -1
            for axle in (2 * bogie, 2 * bogie + 1):
                stretches[2 + axle, [2 + 2 * bogie, 3 + 2 * bogie, 6 + axle]] = 1, axles[axle] - pivot, -1
        cars.append(stretches)

    def stages(secondary: float, primary: float) -> np.ndarray:
        return block_diag(*(_springs(car, np.repeat([secondary, primary], [2, 4])) for car in cars))

    suspension = Suspension(
        np.diag(np.ravel(masses)),
        stages(secondary_damping, primary_damping),
        stages(secondary_stiffness, primary_stiffness),
        block_diag(*[np.eye(10)[6:]] * len(cars)),
        np.full(len(vehicle), contact_stiffness),
        np.zeros(len(vehicle)),
    )
    return replace(vehicle, suspension=suspension)
