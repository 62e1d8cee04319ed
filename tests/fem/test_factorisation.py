import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from threadpoolctl import threadpool_limits

import fem
from fem.factorisation import SOLVERS, Singular, count_negative, factorise, pardiso, solver_name
from fem.factorisation.ordering import fill_reducing_order
from fem.reduction import full_symmetric


@pytest.fixture(params=[(name, threads) for name in SOLVERS for threads in (1, 3)], scope="module", ids=str)
def solver(request):
    name, threads = request.param
    if name == "pardiso" and not pardiso.library():
        pytest.skip("MKL has no build for this machine")
    with pytest.MonkeyPatch.context() as patch, threadpool_limits(threads):
        patch.setenv("SPANLIFE_SOLVER", name)
        yield


def random_matrix(seed, size, per_row=3):
    """The upper triangle of a positive definite matrix with a random pattern, often in several pieces."""
    random = np.random.default_rng(seed)
    entries = sparse.random(
        size, size, min(1, per_row / size), random_state=random, data_rvs=lambda n: random.normal(size=n)
    )
    upper = sparse.triu(entries, 1)
    return (upper + sparse.diags(abs(upper + upper.T).sum(axis=1).A1 + random.uniform(0.1, 1, size))).tocsr()


@settings(max_examples=20)
@given(
    seed=st.integers(0, 1000),
    size=st.integers(1, 300),
    per_row=st.integers(0, 8),
    vectors=st.sampled_from([1, 5, 70]),
)
def test_solutions_and_inertia_are_those_of_the_dense_matrix(solver, seed, size, per_row, vectors):
    upper = random_matrix(seed, size, per_row)
    order = fill_reducing_order(upper, np.arange(size) // 2)
    dense, right = full_symmetric(upper).toarray(), np.random.default_rng(seed).normal(size=(size, vectors))
    np.testing.assert_allclose(
        factorise(upper, order).solve(right), np.linalg.solve(dense, right), atol=1e-10
    )
    lowered = (upper - 2.01 * sparse.identity(size)).tocsr()
    assert count_negative(lowered, order) == (np.linalg.eigvalsh(dense) < 2.01).sum()


@pytest.mark.parametrize(("per_row", "vectors"), [(0, 2), (1, 1), (2, 5), (6, 1)])
def test_a_solve_shared_out_by_subtrees_is_that_of_the_dense_matrix(solver, monkeypatch, per_row, vectors):
    monkeypatch.setattr("fem.factorisation.multifrontal.SHARED", 0)
    upper, right = random_matrix(1, 400, per_row), np.random.default_rng(0).normal(size=(400, vectors))
    found = factorise(upper, fill_reducing_order(upper, np.arange(400))).solve(right)
    np.testing.assert_allclose(full_symmetric(upper) @ found, right, atol=1e-10)


def test_an_indefinite_matrix_is_not_taken_for_a_definite_one(solver):
    with pytest.raises(Singular):
        factorise(sparse.csr_matrix([[1.0, 2], [0, 1]]), np.arange(2))


def test_without_metis_an_arrow_matrix_is_still_ordered_without_fill(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    arrow = sparse.identity(50, format="lil")
    arrow[3, 3:] = arrow[:3, 3] = 1
    order = fill_reducing_order(arrow.tocsr(), np.arange(50))
    assert sorted(order) == list(range(50))
    assert 3 in order[-2:]


def test_without_mkl_our_own_solver_is_used(monkeypatch):
    monkeypatch.delenv("SPANLIFE_SOLVER", raising=False)
    monkeypatch.setattr(pardiso, "library", lambda: None)
    assert solver_name() == "multifrontal"
    monkeypatch.setenv("SPANLIFE_SOLVER", "pardiso")
    with pytest.raises(fem.ModelError, match="MKL is not installed"):
        solver_name()
