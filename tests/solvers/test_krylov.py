"""The Krylov method's promise, on each of its paths."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse

import psvd
from psvd.solvers.krylov import iterations
from psvd.solvers.krylov.basis import Basis
from psvd.solvers.krylov.plan import Plan
from tests.solvers.planted import assert_exact, planted, planted_sparse, skew


def with_tail(head, n, start=0.9):
    return np.concatenate([head, np.linspace(start, 0.1, n - len(head))])


SPECTRA = {
    "slow decay": lambda n: np.arange(1, n + 1) ** -0.5,
    "nearly flat": lambda n: np.linspace(1, 0.9, n),
    "down to 1e-12": lambda n: np.logspace(0, -12, n),
    "down to 1e-12 in 24": lambda n: np.pad(np.logspace(0, -12, 24), (0, n - 24)),
    "cliff": lambda n: np.concatenate([[1, 1], 1e-11 / np.arange(1, n - 1)]),
    "repeated": lambda n: with_tail([3] * 18 + [2] * 5 + [1] * 9, n),
    "repeated and small": lambda n: np.concatenate([[1e9], with_tail([2] * 11, n - 1)]),
    "three values": lambda n: np.repeat([3.0, 2.0, 1.0], [19, 20, n - 39]),
    "all equal": np.ones,
    "cluster at 1e-7": lambda n: with_tail(1 + 1e-7 * np.arange(30), n),
    "cluster at 2e-10": lambda n: with_tail(1 + 2e-10 * np.arange(40), n),
    "two close plateaus": lambda n: with_tail([1 + 1e-8] * 12 + [1] * 30, n),
    "rank 5": lambda n: np.pad([5.0, 4, 3, 2, 1], (0, n - 5)),
    "zero": np.zeros,
}


@pytest.mark.parametrize("r", [1, 6, 24, 160])
@pytest.mark.parametrize("name", SPECTRA)
def test_hard_spectra(either_path, name, r):
    X = planted(200, 160, SPECTRA[name](160))
    assert_exact(psvd.svd(X, r, method="krylov"), X)


@pytest.mark.parametrize("name", SPECTRA)
def test_hard_spectra_beyond_the_gram_limit(name):
    s = SPECTRA[name](4200)
    X = planted_sparse(4400, s)
    result = psvd.svd(X, 24, method="krylov")
    assert result.path.startswith("krylov")
    assert_exact(result, X, s)


def test_a_cluster_larger_than_the_first_basis():
    s = with_tail(1 + 1e-6 * np.random.default_rng(0).random(200), 4200)
    X = planted_sparse(4200, s)
    assert_exact(psvd.svd(X, 3, method="krylov"), X, s)


@pytest.mark.parametrize("seed", range(30))
def test_random_shapes_ranks_and_magnitudes(either_path, seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 150, 2)
    levels = 10 ** -rng.uniform(0, rng.choice([1, 5, 15]), rng.integers(1, 60))
    X = planted(m, n, rng.choice(levels, rng.integers(1, min(m, n) + 1)), seed)
    X *= rng.choice([1, 1e150, 1e-150])
    assert_exact(psvd.svd(X, rng.integers(1, min(m, n) + 1), method="krylov", seed=seed), X)


def test_raw_breast_cancer_in_full(either_path):
    X = psvd.datasets.load("breast_cancer").X
    assert_exact(psvd.svd(X, 30, method="krylov"), X)


def test_raw_mnist_in_full():
    result = psvd.svd(psvd.datasets.load("mnist").X, 784, method="krylov")
    assert result.converged
    np.testing.assert_allclose(result.s[:3], [385502.675, 130874.349, 120811.503], atol=1e-3)
    assert result.s[711] == pytest.approx(1.7744, abs=1e-4)
    assert np.count_nonzero(result.s == 0) == 72
    assert max(skew(result.U), skew(result.Vt.T)) <= 1e-10


@pytest.mark.parametrize(
    ("n", "decay", "path"),
    [(50, 0.9, "gram"), (50, 0.1, "gram-refined"), (4200, 0.9, "krylov"), (4200, 0.1, "krylov-two-sided")],
)
def test_the_result_names_its_path(n, decay, path):
    X = planted_sparse(n, decay ** np.minimum(np.arange(n), 100))
    assert psvd.svd(X, 8, method="krylov").path == path


def test_a_gram_matrix_in_hand_spares_every_product_but_the_check(monkeypatch):
    s = SPECTRA["slow decay"](1500)
    X = planted_sparse(1600, s).toarray()
    matrix = psvd.prepare(X)
    matrix.gram()
    monkeypatch.setattr(matrix, "both_products", None)
    assert_exact(psvd.svd(matrix, 5, method="krylov"), X, s)


def test_a_stalled_iteration_ends_in_the_whole_space():
    n = 1200
    X = scipy.sparse.diags_array([np.ones(n), -np.ones(n)], offsets=[0, -1], shape=(n + 1, n))
    run = psvd.Run(X, 3, method="krylov")
    assert [step.path for step in run][-2:] == ["krylov", "gram"]
    assert_exact(run.result(), X, 2 * np.sin(np.arange(1, n + 1) * np.pi / (2 * n + 2)))


def test_running_out_of_steps_warns_and_the_remedy_works():
    s = SPECTRA["slow decay"](4200)
    X = planted_sparse(4200, s)
    with pytest.warns(psvd.ConvergenceWarning, match="Raise itmax"):
        result = psvd.svd(X, 10, method="krylov", itmax=2)
    assert (result.n_iter, result.diagnosis.cause) == (2, "steps")
    assert max(skew(result.U), skew(result.Vt.T)) <= 1e-10
    assert_exact(psvd.svd(X, 10, method="krylov", **result.diagnosis.remedy), X, s)


@pytest.mark.parametrize("name", ["three values", "down to 1e-12 in 24", "two close plateaus"])
def test_no_step_on_the_way_claims_a_wrong_answer(either_path, name):
    X = planted(200, 160, SPECTRA[name](160))
    run = psvd.Run(X, 24, method="krylov")
    for _ in run:
        result = run.result()
        assert result.converged == run.finished
        assert max(skew(result.U), skew(result.Vt.T)) <= 1e-10
    assert_exact(result, X)


@pytest.mark.parametrize("tol", [0, 1e-20])
def test_a_tol_below_rounding_ends_early_with_a_remedy(either_path, tol):
    X = planted(200, 160, SPECTRA["slow decay"](160))
    result = psvd.Run(X, 5, method="krylov", tol=tol).finish()
    assert result.diagnosis.cause == "tol"
    assert result.n_iter < 50
    assert_exact(psvd.svd(X, 5, method="krylov", **result.diagnosis.remedy), X)


@pytest.mark.parametrize("tol", [1e-2, 1e-5, 1e-12])
def test_tol_bounds_each_residual(either_path, tol):
    X = planted(200, 160, SPECTRA["slow decay"](160))
    U, s, Vt = psvd.svd(X, 10, method="krylov", tol=tol)
    assert np.all(np.linalg.norm(X.T @ U - Vt.T * s, axis=0) <= tol * s)


def test_eta_and_q_change_nothing(either_path, rng):
    X = rng.standard_normal((60, 40))
    np.testing.assert_array_equal(
        psvd.svd(X, 3, method="krylov", eta=1e-9, q=6).U, psvd.svd(X, 3, method="krylov").U
    )


@pytest.mark.parametrize("solver", [iterations.lanczos, iterations.bidiagonalise])
def test_restarts_bound_the_memory(solver, rng):
    n, plan = 2000, Plan(2000, r=4, width=4, keep=16, growth=24)
    s = np.linspace(1, 0.5, n)
    matrix = psvd.prepare(planted_sparse(n, s))
    tracemalloc.start()
    estimate = next(estimate for estimate in solver(matrix, plan, rng) if estimate.delta < 1e-9)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_allclose(estimate.s[:4], s[:4], rtol=1e-12)
    assert estimate.products > 20 * plan.capacity
    assert peak < 6 * plan.capacity * n * 8


def test_a_basis_stays_orthonormal_when_given_nothing_new(rng):
    basis = Basis(14, 14, rng)
    basis.seed(4)
    for Z in (basis.rows.copy(), np.zeros((4, 14)), np.ones((4, 14))):
        np.testing.assert_allclose(basis.absorb(Z) @ basis.rows, Z, atol=1e-14)
    assert basis.size == 14
    assert skew(basis.rows.T) < 1e-14


def test_threads_can_share_one_prepared_matrix():
    X = scipy.sparse.random_array((5000, 4200), density=0.03, rng=0)
    matrix = psvd.prepare(X)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: psvd.svd(matrix, 1, method="krylov"), range(3)))
    for result in results:
        np.testing.assert_array_equal(result.U, psvd.svd(X, 1, method="krylov").U)
