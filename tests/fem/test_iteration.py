"""The ways in which large models are solved, tried on small ones against exact factors."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from scipy import sparse

import fem
from benchmarks.grids import grid
from benchmarks.structures import CONCRETE, STEEL, pier
from fem import factorisation
from fem.factorisation import Singular, pardiso, solver_name
from fem.factorisation.iteration import Iterated, Stage
from fem.factorisation.multifrontal import Multifrontal, Plan
from fem.factorisation.multigrid import TwoGrids
from fem.mechanisms import MechanismError

PIER, LOAD = pier((6, 3, 3))


@pytest.fixture(autouse=True)
def all_models_are_large(monkeypatch):
    monkeypatch.delenv("SPANLIFE_SOLVER", raising=False)
    monkeypatch.setattr(factorisation, "LARGE", 0)
    monkeypatch.setattr(factorisation, "DENSE", 0)


@pytest.fixture(params=["single", "multigrid"])
def way(request, monkeypatch):
    if request.param == "multigrid":
        monkeypatch.setattr(factorisation, "machine_memory", lambda: 1)
    else:  # Small factors are not worth any patience.
        monkeypatch.setattr(factorisation, "PATIENCE", 1e9)
    return request.param


def way_of(system):
    factors = system.factorisation
    factors = factors._solver if isinstance(factors, Iterated) else factors
    if isinstance(factors, TwoGrids):
        return "multigrid"
    return "single" if isinstance(factors, Multifrontal) and factors._single else "double"


def exactly(model, loads):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPANLIFE_SOLVER", "multifrontal")
        return fem.solve_static(model, loads).vector


def assert_same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9 * np.abs(expected).max())


def clamped(kind, counts, size, section):
    nodes, cells = grid(kind, counts, np.array(size))
    supports = [fem.Support(np.flatnonzero(nodes[:, 0] == 0))]
    return fem.Model(nodes, [fem.Block(kind, cells, section)], supports=supports)


@pytest.mark.parametrize("kind", ["brick20", "brick8", "tet10", "wedge15"])
def test_iteration_gives_the_answer_of_exact_factors(way, kind):
    model = clamped(kind, (5, 3, 3), (4, 1, 2), fem.SolidSection(CONCRETE))
    cases = {"weight": fem.Gravity(), "none": np.zeros(model.n_dofs), "tiny": fem.Gravity((1e-30, 0, 0))}
    results = fem.solve_load_cases(model, cases)
    assert way_of(results["weight"].system) == way
    for name, load in cases.items():
        assert_same(results[name].vector, exactly(model, load))


@pytest.mark.parametrize("young", [1e-40, 1e50])
def test_single_precision_serves_in_any_units(way, young):
    block = replace(PIER.blocks[0], section=fem.SolidSection(replace(CONCRETE, young=young)))
    system = fem.System(replace(PIER, blocks=[block]), check=False)
    assert_same(fem.solve_static(system, LOAD).vector * young / CONCRETE.young, exactly(PIER, LOAD))
    assert way_of(system) == way


def test_a_mechanism_is_still_named(way):
    loose = replace(PIER, supports=[fem.Support(PIER.supports[0].nodes, "x y")])
    with pytest.raises(MechanismError, match="in z moves without resistance"):
        fem.solve_static(loose, fem.Gravity((1, 0, 0)))


def test_a_model_too_slender_for_single_precision_is_factorised_in_double(monkeypatch):
    monkeypatch.setattr(factorisation, "PATIENCE", 1e9)
    strip = clamped("shell4", (600, 1), (20, 0.04), fem.ShellSection(STEEL, 0.02))
    result = fem.solve_static(strip, fem.Gravity((0, 0, 1e-3)))
    assert way_of(result.system) == "double"
    assert result.displacements[:, 2].max() == pytest.approx(1.5 * 7.85 * 20**4 / (210e9 * 0.02**2), rel=0.01)


def test_many_loads_get_exact_factors_at_once_or_in_the_end(monkeypatch):
    monkeypatch.setattr(factorisation, "PATIENCE", 1)
    loads = np.outer(LOAD.vector(PIER), np.ones(40))
    system = fem.System(PIER)
    system.solve(loads)
    assert not isinstance(system.factorisation, Iterated)
    system = fem.System(PIER)
    first = system.solve(loads[:, 0])
    assert way_of(system) == "single"
    for _ in range(6):
        later = system.solve(loads)
    assert way_of(system) == "double"
    assert_same(later[:, -1], first)


def test_single_factors_are_taken_where_only_they_fit(monkeypatch):
    system = fem.System(PIER)
    plan = Plan(system.reduced_stiffness, system.order)
    monkeypatch.setattr(factorisation, "_BESIDE", 0)
    monkeypatch.setattr(factorisation, "PATIENCE", 1e9)
    monkeypatch.setattr(factorisation, "machine_memory", lambda: 8 * (plan.entries + plan.room))
    assert way_of(system) == "single"


def test_an_iteration_that_does_not_converge_is_refused(monkeypatch):
    monkeypatch.setenv("SPANLIFE_SOLVER", "multigrid")
    rubber = fem.SolidSection(replace(CONCRETE, poisson=0.499999))
    with pytest.raises(fem.ModelError, match="did not converge"):
        fem.solve_static(clamped("tet10", (3, 2, 2), (4, 1, 1), rubber), fem.Gravity())


def test_a_failure_of_single_factors_is_not_called_a_mechanism():
    upper, order = sparse.csr_matrix([[1, 1 - 1e-10], [0, 1]]), np.arange(2)
    single = Stage(lambda: Multifrontal(upper, order, True, None, np.float32), 30, rounded=True)
    with mock.patch.object(Multifrontal, "_factorise", side_effect=Singular), pytest.raises(fem.ModelError):
        Iterated(upper, order, [single]).solve(np.ones(2))


def test_modes_by_multigrid_are_those_of_exact_factors(monkeypatch):
    model = pier((3, 1, 2))[0]
    expected = fem.solve_modes(model, 3).frequencies_hz
    monkeypatch.setenv("SPANLIFE_SOLVER", "multigrid")
    assert fem.solve_modes(model, 3).frequencies_hz == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("amd", "name"), [(True, "multifrontal"), (False, "pardiso")])
def test_the_processor_chooses_the_solver(monkeypatch, amd, name):
    monkeypatch.setattr(pardiso, "library", lambda: "MKL")
    monkeypatch.setattr(factorisation, "has_amd_processor", lambda: amd)
    assert solver_name() == name
